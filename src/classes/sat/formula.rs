//! The growing formula: solve, inspect the model, forbid what is wrong with it, and solve again.

use std::cell::RefCell;
use std::rc::Rc;

use super::clause_log::ClauseLog;
use super::coordinates::{is_tied, orders_twins, tie};
use super::theory::{self, Checks, ClassTheory};
use crate::classes::backend::{self, Backend, Derivation};
use crate::classes::encodings::eager;
use crate::classes::encodings::order::OrderEncoding;
use crate::classes::extend::{Cut, RunningExtensions, Stage};
use crate::classes::partial::variable::values_of;
use crate::classes::partial::{ClassSpace, Inspector, Lit, Model, Obstruction, Rules, Statement};
use crate::classes::shared::{Accepted, start_extensions};
use crate::engine::Run;
use crate::engine::evidence::{Evidence, Grounds, Refutation};
use crate::model::Packing;
use crate::support::budget::Stop;
use crate::support::random::Random;

pub(crate) struct Formula {
    space: Rc<ClassSpace>,
    run: Run,
    solver: Box<dyn Backend>,
    theory: Option<Rc<RefCell<dyn ClassTheory>>>,
    checks: Rc<Checks>,
    derivation: Option<Derivation>,
    coordinates: Option<OrderEncoding>,
    first_orientation: Option<Lit>,
}

impl Formula {
    pub fn new(space: Rc<ClassSpace>, run: &Run) -> Result<Self, Stop> {
        run.trace(|trace| trace.start(&space));

        let rules = Rules {
            overlap: false,
            c4: run.option("c4") == "lazy",
            odd_cycles: !run.flag("orientation"),
            stable_sets: true,
            cross_sections: run.flag("sections"),
            slabs: run.flag("slabs"),
        };
        let inspector = Inspector {
            limit: usize::try_from(run.number("cuts"))
                .ok()
                .filter(|&cuts| cuts > 0)
                .unwrap_or(usize::MAX),
            shrink: run.flag("shrink"),
            strict: !(run.flag("early") && space.is_weighted()),
        };
        let derivation = run.certifying.then(Derivation::default);
        let mut solver = backend::open_for(run, derivation.clone())?;
        let extensions = RunningExtensions::new(&space, 0, &run.budget, run.certifying).into();
        let log = ClauseLog::new(run).into();
        let is_paused = solver.pause_switch();
        let checks =
            Rc::new(Checks { rules, inspector, extensions, log, run: run.clone(), is_paused });
        solver.new_variables(space.variables());
        let follows = run.flag("partial") && run.option("backend") == "cadical";
        let theory = follows.then(|| theory::new(&space, &checks));
        let mut theories = Vec::from_iter(
            theory.clone().map(|theory| (1..space.variables() as Lit + 1, theory as _)),
        );
        let mut coordinates = None;
        if let Some(task) = space.task.as_ref().filter(|_| is_tied(run)) {
            let (encoding, fill) = tie(&space, task, &mut *solver, &checks)?;
            coordinates = Some(encoding);
            theories.splice(..0, fill);
        }
        if !theories.is_empty() {
            solver.attach(theories);
        }
        let mut formula = Self {
            space,
            run: run.clone(),
            solver,
            theory,
            checks,
            derivation,
            coordinates,
            first_orientation: None,
        };
        formula.add_up_front()?;
        // The extensions' variables come after all of ours.
        let first = formula.solver.variable_count() as Lit + 1;
        formula.checks.extensions.replace(RunningExtensions::new(
            &formula.space,
            first,
            &run.budget,
            run.certifying,
        ));
        start_extensions(&mut formula.checks.extensions.borrow_mut(), &formula.space, run)?;
        formula.take_additions()?;
        Ok(formula)
    }

    /// Adds the variables and the lasting clauses that extensions have made.
    fn take_additions(&mut self) -> Result<(), Stop> {
        let checks = self.checks.clone();
        let mut extensions = checks.extensions.borrow_mut();
        let (variables, mut cuts) = extensions.take_additions();
        checks.is_paused.set(false);
        if !variables.is_empty() {
            if self.run.certifying {
                return Err(Stop::Declined(
                    "a certificate cannot hold `before`, `starts_from` or a fresh variable".into(),
                ));
            }
            self.solver.new_variables(variables.len());
            self.theory
                .iter()
                .for_each(|theory| theory.borrow_mut().grow(extensions.last_variable()));
            self.solver.observe(variables.clone());
            self.run.trace(|trace| trace.name(&extensions.vocabulary, variables.clone()));
        }
        for variable in variables {
            let own = extensions
                .vocabulary
                .statement(variable)
                .and_then(|statement| self.own_literal(statement));
            cuts.extend(own.into_iter().flat_map(|own| {
                [vec![-variable, own], vec![variable, -own]].map(Cut::of_positions)
            }));
        }
        // The solver calls the theory while it takes clauses.
        drop(extensions);
        self.add_cuts(cuts);
        Ok(())
    }

    /// Translates a statement into the variables of the options `orientation` and `fill`, if they have it.
    fn own_literal(&self, statement: Statement) -> Option<Lit> {
        match (statement, self.first_orientation) {
            (Statement::Before { axis, first, then }, Some(variable)) => {
                Some(eager::orientation(&self.space, variable, axis, first, then))
            }
            _ => self.coordinates.as_ref()?.literal(statement),
        }
    }

    fn add_up_front(&mut self) -> Result<(), Stop> {
        let space = self.space.clone();
        let run = self.run.clone();
        let mut overlaps = eager::overlaps(&space);
        if run.seed != 0 {
            Random::new(run.seed).shuffle(&mut overlaps);
        }
        self.forbid(overlaps)?;
        self.forbid(self.checks.rules.at_root(&space))?;
        space.given.iter().for_each(|&edge| self.solver.add(&[edge]));
        if run.option("c4") == "eager" {
            self.forbid(eager::four_cycles(&space)?)?;
        }
        if run.flag("symmetry") && !orders_twins(&space, &run) {
            self.break_symmetries()?;
        }
        if run.flag("orientation") {
            self.first_orientation = Some(self.solver.variable_count() as Lit + 1);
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

    /// Of the classes that differ only by swaps of twins and of equal axes, the lexicographically greatest is enough.
    fn break_symmetries(&mut self) -> Result<(), Stop> {
        let space = self.space.clone();
        for &(a, b) in &space.twins {
            self.order_lexicographically(space.exchanged(a, b).collect(), a, b)?;
        }
        for (&(i, j), task) in space.equal_axes.iter().zip(space.task.iter().cycle()) {
            let word = task.pairs().map(|(a, b)| (space.edge(i, a, b), space.edge(j, a, b)));
            self.order_lexicographically(word.collect(), i, j)?;
        }
        Ok(())
    }

    /// The first literals of `word` are at least the second, with a variable for "equal so far".
    fn order_lexicographically(
        &mut self,
        word: Vec<(Lit, Lit)>,
        a: usize,
        b: usize,
    ) -> Result<(), Stop> {
        self.run.spend(600 * word.len() as u64)?;
        self.run.count("clauses_symmetry", 3 * word.len() as u64);
        let first = self.solver.new_variables(word.len());
        for (place, &(of_a, of_b)) in word.iter().enumerate() {
            let equal = first + place as Lit;
            for (part, tail) in [[of_a, -of_b], [of_a, equal], [-of_b, equal]].iter().enumerate() {
                let clause = &[-(equal - 1), tail[0], tail[1]][usize::from(place == 0)..];
                self.checks
                    .log
                    .borrow_mut()
                    .justify(clause, format_args!("symmetry {a} {b} {first} {place} {part}"));
                self.solver.add(clause);
            }
        }
        Ok(())
    }

    pub fn start_from(&mut self, model: &Model, for_good: bool) {
        let lits =
            (1..model.len() as Lit).map(|edge| if model[edge as usize] { edge } else { -edge });
        self.solver.prefer(lits.collect(), for_good);
    }

    /// A packing, or `None` if there is none.
    pub fn find_packing(&mut self) -> Result<Option<Packing>, Stop> {
        if self.coordinates.is_some() && self.run.flag("early") {
            let model = self.next_model()?;
            return Ok(self
                .coordinates
                .as_ref()
                .zip(model)
                .map(|(coordinates, model)| coordinates.packing(&model)));
        }
        self.find_class()?.map(|class| class.into_packing(&self.space, &self.run)).transpose()
    }

    /// A model with no obstruction, or `None` if there is none.
    pub fn find_class(&mut self) -> Result<Option<Accepted>, Stop> {
        while let Some(candidate) = self.next_model()? {
            let last = self.checks.extensions.borrow().last_variable();
            let values = values_of(&candidate[..=last]);
            let obstructions = self.obstructions(&candidate)?;
            self.run.trace(|trace| {
                trace.observe(&values);
                trace.mark(&self.space, "round");
                obstructions
                    .iter()
                    .for_each(|obstruction| trace.obstruction(&self.space, obstruction));
            });
            let stage = if obstructions.is_empty() { Stage::Accepting } else { Stage::Searching };
            let mut cuts = Vec::new();
            self.checks.extensions.borrow_mut().separate(&values, stage, &mut cuts)?;
            if obstructions.is_empty()
                && cuts.is_empty()
                && !self.checks.extensions.borrow().has_additions()
            {
                self.run.trace(|trace| trace.mark(&self.space, "class"));
                return Ok(Some(Accepted::new(
                    candidate,
                    &mut self.checks.extensions.borrow_mut(),
                )));
            }
            self.forbid(obstructions)?;
            self.add_cuts(cuts);
            self.take_additions()?;
        }
        Ok(None)
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) {
        for cut in cuts {
            self.checks.log.borrow_mut().enter_cut(&cut, &self.space);
            self.solver.add(&cut.lits);
        }
    }

    /// Goes on in a smaller container, with the extensions started afresh.
    pub fn tighten(&mut self, space: Rc<ClassSpace>) -> Result<(), Stop> {
        if let Some(theory) = &self.theory {
            theory.borrow_mut().tighten(space.clone());
        }
        self.checks.extensions.borrow_mut().clear_for(&space);
        start_extensions(&mut self.checks.extensions.borrow_mut(), &space, &self.run)?;
        self.take_additions()?;
        let known = std::collections::BTreeSet::from_iter(self.checks.rules.at_root(&self.space));
        self.space = space;
        let new =
            self.checks.rules.at_root(&self.space).into_iter().filter(|fact| !known.contains(fact));
        self.forbid(new.collect::<Vec<_>>())
    }

    fn next_model(&mut self) -> Result<Option<Model>, Stop> {
        self.run.count("rounds", 1);
        let stopwatch = self.run.budget.stopwatch();
        let checks_before = self.checks.log.borrow().check_micros;
        let mut model = self.solver.solve();
        while self.checks.is_paused.get() && matches!(model, Ok(Some(_)) | Err(Stop::Interrupted)) {
            model = self.take_additions().and_then(|()| self.solver.solve());
        }
        let checks = self.checks.log.borrow().check_micros - checks_before;
        self.run.count("solver_us", stopwatch.micros().saturating_sub(checks));
        self.run.budget.bug().map_or(model, Err)
    }

    fn obstructions(&self, model: &Model) -> Result<Vec<Obstruction>, Stop> {
        let stopwatch = self.run.budget.stopwatch();
        let mut found =
            self.checks.inspector.inspect_model(&self.space, model, &self.run.budget)?;
        if !found.is_empty() && (self.checks.rules.slabs || self.checks.rules.cross_sections) {
            found.extend(self.checks.rules.volume_cuts(
                &self.space,
                model,
                self.checks.inspector.limit,
                &self.run.budget,
            )?);
        }
        self.checks.log.borrow_mut().check_micros += stopwatch.micros();
        Ok(found)
    }

    fn forbid(&mut self, obstructions: impl IntoIterator<Item = Obstruction>) -> Result<(), Stop> {
        let mut clause = Vec::new();
        for obstruction in obstructions {
            self.run.spend(300)?;
            self.checks.log.borrow_mut().enter(&obstruction, &self.space, &mut clause);
            self.solver.add(&clause);
        }
        Ok(())
    }

    /// The refutation once no class is left, if the run asks for one.
    pub fn evidence(&mut self) -> Option<Evidence> {
        let variables = self.solver.variable_count();
        let derivation = self.derivation.take()?.take();
        let clauses = self.checks.log.borrow_mut().refutation.take()?;
        Some(Grounds::Clauses(derivation.complete(Refutation { variables, ..clauses })).into())
    }
}

/// However the search ends, its counts reach the result.
impl Drop for Formula {
    fn drop(&mut self) {
        self.run.count_solver(&mut *self.solver);
        self.run.stats.lock().merge(self.checks.extensions.borrow().counts());
    }
}
