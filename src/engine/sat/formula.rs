//! The growing formula: solve, inspect the model, forbid what is wrong with it, and solve again.

use std::cell::RefCell;
use std::rc::Rc;

use super::eager;
use super::ledger::Ledger;
use super::theory::{self, ClassTheory};
use crate::budget::Stop;
use crate::class::{ClassSpace, Inspector, Kind, Lit, Model, Obstruction, Rules};
use crate::engine::Run;
use crate::engine::evidence::{Evidence, Grounds, Refutation};
use crate::graph::with_words;
use crate::random::Random;
use crate::sat::{self, Backend, Derivation};

pub(crate) struct Formula {
    space: Rc<ClassSpace>,
    run: Run,
    solver: Box<dyn Backend>,
    theory: Option<Rc<RefCell<dyn ClassTheory>>>,
    rules: Rules,
    inspector: Inspector,
    ledger: Rc<RefCell<Ledger>>,
    derivation: Option<Derivation>,
}

impl Formula {
    pub fn new(space: Rc<ClassSpace>, run: &Run) -> Result<Self, Stop> {
        let derivation = run.certifying.then(Derivation::default);
        let refutation = derivation.as_ref().map(|_| Refutation::default());
        let mut formula = Self {
            solver: sat::backend(run.option("backend"), run.seed, &run.budget, derivation.clone()),
            theory: None,
            rules: Rules {
                overlap: false,
                c4: run.option("c4") == "lazy",
                odd_cycles: !run.flag("orientation"),
                stable_sets: true,
                cross_sections: run.flag("sections"),
                slabs: run.flag("slabs"),
            },
            inspector: Inspector {
                limit: usize::try_from(run.number("cuts"))
                    .ok()
                    .filter(|&cuts| cuts > 0)
                    .unwrap_or(usize::MAX),
                shrink: run.flag("shrink"),
                strict: !(run.flag("early") && space.is_weighted()),
            },
            ledger: Rc::new(RefCell::new(Ledger { refutation, ..Ledger::default() })),
            run: run.clone(),
            derivation,
            space,
        };
        formula.solver.new_variables(formula.space.variables());
        if run.flag("partial") && run.option("backend") == "cadical" {
            let theory = theory::new(
                &formula.space,
                formula.rules,
                formula.inspector,
                &formula.ledger,
                &run.budget,
            );
            formula.solver.attach(theory.clone(), formula.space.variables());
            formula.theory = Some(theory);
        }
        formula.add_up_front()?;
        Ok(formula)
    }

    fn add_up_front(&mut self) -> Result<(), Stop> {
        let (space, run) = (self.space.clone(), self.run.clone());
        let mut overlaps = eager::overlaps(&space);
        if run.seed != 0 {
            Random::new(run.seed).shuffle(&mut overlaps);
        }
        self.forbid(overlaps)?;
        self.forbid(self.rules.at_root(&space))?;
        space.given.iter().for_each(|&edge| self.solver.add(&[edge]));
        if run.option("c4") == "eager" {
            self.forbid(eager::four_cycles(&space)?)?;
        }
        if run.flag("symmetry") {
            self.order_twins()?;
        }
        if run.flag("orientation") {
            run.count(
                "clauses_orientation",
                eager::orientations(&space, &mut *self.solver, &run.budget)?,
            );
        }
        if run.flag("theorem2") {
            run.count(
                "clauses_theorem2",
                eager::theorem_2(&space, &mut *self.solver, &run.budget)?,
            );
        }
        Ok(())
    }

    /// The lexicographic order of [`ClassSpace::exchanged`], with a variable for "equal so far".
    fn order_twins(&mut self) -> Result<(), Stop> {
        for &(a, b) in &self.space.twins {
            let word: Vec<_> = self.space.exchanged((a, b)).collect();
            self.run.spend(600 * word.len() as u64)?;
            self.run.count("clauses_symmetry", 3 * word.len() as u64);
            let first = self.solver.new_variables(word.len());
            for (place, &(of_a, of_b)) in word.iter().enumerate() {
                let equal = first + place as Lit;
                for (part, tail) in
                    [[of_a, -of_b], [of_a, equal], [-of_b, equal]].iter().enumerate()
                {
                    let clause = &[-(equal - 1), tail[0], tail[1]][usize::from(place == 0)..];
                    self.ledger
                        .borrow_mut()
                        .justify(clause, format_args!("symmetry {a} {b} {first} {place} {part}"));
                    self.solver.add(clause);
                }
            }
        }
        Ok(())
    }

    pub fn start_from(&mut self, model: &Model) {
        (1..model.len() as Lit)
            .for_each(|edge| self.solver.prefer(if model[edge as usize] { edge } else { -edge }));
    }

    /// A model with no obstruction, or `None` if there is none.
    pub fn find_class(&mut self) -> Result<Option<Model>, Stop> {
        while let Some(candidate) = self.next_model()? {
            let obstructions = self.obstructions(&candidate)?;
            if obstructions.is_empty() {
                return Ok(Some(candidate));
            }
            self.forbid(obstructions)?;
        }

        Ok(None)
    }

    /// Goes on in a smaller container.
    pub fn tighten(&mut self, space: Rc<ClassSpace>) {
        if let Some(theory) = &self.theory {
            theory.borrow_mut().tighten(space.clone());
        }
        let known = std::collections::BTreeSet::from_iter(self.rules.at_root(&self.space));
        self.space = space;
        let new = self.rules.at_root(&self.space).into_iter().filter(|fact| !known.contains(fact));
        // A spent budget shows again at the next solve.
        let _ = self.forbid(new.collect::<Vec<_>>());
    }

    fn next_model(&mut self) -> Result<Option<Model>, Stop> {
        self.run.count("rounds", 1);
        let (start, checks_before) = (self.run.budget.elapsed(), self.ledger.borrow().check_micros);
        let model = self.solver.solve();
        let checks = self.ledger.borrow().check_micros - checks_before;
        let total = (self.run.budget.elapsed() - start).as_micros() as u64;
        self.run.count("solver_us", total.saturating_sub(checks));
        model
    }

    fn obstructions(&self, model: &Model) -> Result<Vec<Obstruction>, Stop> {
        let (start, mut found) = (self.run.budget.elapsed(), Vec::new());
        for (index, layer) in self.space.layers.iter().enumerate() {
            with_words!(layer.len(), W => {
                self.inspector.inspect((index, layer), &layer.graph::<W>(model), &self.run.budget, &mut found)?
            });
        }
        if !found.is_empty() && (self.rules.slabs || self.rules.cross_sections) {
            found.extend(self.rules.volume_cuts(
                &self.space,
                model,
                self.inspector.limit,
                &self.run.budget,
            )?);
        }
        self.ledger.borrow_mut().check_micros +=
            (self.run.budget.elapsed() - start).as_micros() as u64;
        Ok(found)
    }

    fn forbid(&mut self, obstructions: impl IntoIterator<Item = Obstruction>) -> Result<(), Stop> {
        let mut clause = Vec::new();
        for obstruction in obstructions {
            self.run.spend(300)?;
            self.ledger.borrow_mut().enter(&obstruction, &self.space, &mut clause);
            self.solver.add(&clause);
        }
        Ok(())
    }

    pub fn space(&self) -> &ClassSpace {
        &self.space
    }

    /// Once no class is left: the refutation, if the run asks for one.
    pub fn evidence(&mut self) -> Option<Evidence> {
        let (variables, derivation) =
            (self.solver.variable_count(), self.derivation.take()?.take());
        let clauses = self.ledger.borrow_mut().refutation.take()?;
        Some(Grounds::Clauses(Refutation { variables, derivation, ..clauses }).into())
    }
}

/// However the search ends, its counts reach the result.
impl Drop for Formula {
    fn drop(&mut self) {
        self.run.count("variables", self.solver.variable_count() as u64);
        let ledger = self.ledger.borrow();
        self.run.count("checks_us", ledger.check_micros);
        for (kind, &count) in Kind::ALL.iter().zip(&ledger.by_kind) {
            self.run.count(&format!("clauses_{}", kind.name()), count);
        }
    }
}
