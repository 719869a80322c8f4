//! Runs an [`Encoding`], which may be a user's and faulty, and adds the clauses that it leaves to us.

use std::cell::RefCell;
use std::rc::Rc;

use super::contract::{Decoded, Encoding, Model, Supplied};
use super::eager::LongSetClauses;
use super::written::{Encoder, Written};
use crate::classes::backend::Clauses;
use crate::classes::extend::{Batch, Cuts, Sink};
use crate::classes::partial::{ClassSpace, Inspector, Kind, Lit, Vocabulary, at_least, packing_of};
use crate::model::{EngineOption, Features, Length, Number, Options, Packing, Placed, Stats, Task};
use crate::support::budget::{Budget, Stop, guarded};

/// A formula this large takes about a gigabyte in a SAT solver.
const MAX_LITERALS: usize = 40_000_000;

pub(crate) struct Plugged<E>(pub E);

impl<E: Encoding + Clone + Send + Sync + 'static> Encoder for Plugged<E> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn summary(&self) -> &str {
        self.0.summary()
    }

    fn options(&self) -> Vec<EngineOption> {
        self.0.options()
    }

    fn handles(&self) -> Features {
        self.0.handles() & Features::all()
    }

    fn is_lazy(&self, options: &Options) -> bool {
        self.0.supplied(options).intersects(Supplied::LAZY_P1 | Supplied::LAZY_P2)
    }

    fn encode(
        &self,
        task: &Task,
        options: &Options,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Box<dyn Written>, Stop> {
        let space = ClassSpace::without_pairs(task);
        let supplied = self.0.supplied(options);
        let vocabulary = Vocabulary::starting_at(space.variables() as Lit + 1);
        let turns = space
            .turns
            .clauses(task)
            .into_iter()
            .flat_map(|(_, clause)| clause.into_iter().chain([0]))
            .collect();
        let mut cuts = Cuts::new(&vocabulary, budget, false);
        let name = self.name().to_owned();
        let budget = budget.clone();
        let translator = Rc::new(RefCell::new(Translator {
            name,
            task: task.clone(),
            space,
            vocabulary,
            budget,
            waiting: turns,
            stop: None,
        }));
        cuts.sink = Some(translator.clone());
        let mut running = Running {
            encoding: self.0.clone(),
            supplied,
            class: (!supplied.is_empty()).then(|| ClassSpace::of_task(task)).transpose()?,
            long_sets: LongSetClauses::default(),
            cuts,
            translator,
            variables: vec![0],
        };
        running.add_long_sets()?;
        guarded(self.name(), || running.encoding.encode(task, options, &mut running.cuts))?;
        running.flush(formula)?;
        Ok(Box::new(running))
    }
}

/// Numbers the literals of clauses as they come.
struct Translator {
    name: String,
    task: Task,
    space: ClassSpace,
    vocabulary: Vocabulary,
    budget: Budget,
    /// Clauses, each ended by 0.
    waiting: Vec<Lit>,
    stop: Option<Stop>,
}

impl Sink for Translator {
    fn take(&mut self, batch: &mut Batch) {
        let known = self.waiting.len();
        let is_stopped = self.stop.is_some();
        let taken = batch.translate(
            &self.name,
            &self.task,
            &self.space,
            &mut self.vocabulary,
            |lits, _| {
                self.waiting.extend(lits.into_iter().chain([0]).filter(|_| !is_stopped));
            },
        );
        let too_large = || {
            Stop::Declined(format!(
                "too large: `{}` has written over the limit of {MAX_LITERALS} literals",
                self.name
            ))
        };
        let fault =
            taken.and_then(|()| self.budget.spend(50 * (self.waiting.len() - known) as u64)).err();
        self.stop = self
            .stop
            .take()
            .or(fault)
            .or_else(|| (self.waiting.len() > MAX_LITERALS).then(too_large));
    }

    fn stop(&self) -> Option<Stop> {
        self.stop.clone()
    }
}

struct Running<E> {
    encoding: E,
    supplied: Supplied,
    /// All pairs, in the container as it is now, if we supply clauses about them.
    class: Option<ClassSpace>,
    long_sets: LongSetClauses,
    cuts: Cuts,
    translator: Rc<RefCell<Translator>>,
    /// The formula's variable for each of the translator's. Others may add to the formula too.
    variables: Vec<Lit>,
}

impl<E: Encoding> Running<E> {
    fn flush(&mut self, formula: &mut dyn Clauses) -> Result<(), Stop> {
        let mut translator = self.translator.borrow_mut();
        translator.take(&mut self.cuts.batch);
        translator.stop().map_or(Ok(()), Err)?;
        let count = translator.vocabulary.variables().end as usize - self.variables.len();
        self.variables.extend((formula.new_variables(count)..).take(count));
        for clause in std::mem::take(&mut translator.waiting).split_inclusive_mut(|&lit| lit == 0) {
            clause
                .iter_mut()
                .for_each(|lit| *lit = lit.signum() * self.variables[lit.unsigned_abs() as usize]);
            formula.add(&clause[..clause.len() - 1]);
            translator.budget.spend(30 * clause.len() as u64)?;
        }
        Ok(())
    }

    fn add_long_sets(&mut self) -> Result<(), Stop> {
        let Some(class) =
            self.class.as_ref().filter(|_| self.supplied.contains(Supplied::EAGER_P2))
        else {
            return Ok(());
        };
        let budget = self.cuts.budget.clone();
        self.long_sets
            .write(class, &budget, |clause| add_class_clause(class, clause, &mut self.cuts))
    }

    fn with_model<T>(&self, model: &[bool], read: impl FnOnce(&Model) -> T) -> Result<T, Stop> {
        let Translator { name, task, space, vocabulary, .. } = &*self.translator.borrow();
        let values =
            Vec::from_iter(self.variables.iter().map(|&variable| model[variable as usize]));
        guarded(name, || read(&Model { task, space, vocabulary, values: &values }))
    }
}

fn add_class_clause(class: &ClassSpace, clause: &[Lit], cuts: &mut Cuts) {
    cuts.add(clause.iter().filter_map(|&lit| Vocabulary::EMPTY.literal(class, lit)));
}

/// The model in the variables of a search for a class.
fn class_in(model: &Model, class: &ClassSpace) -> Vec<bool> {
    let pairs = (1..=class.pair_variables() as Lit)
        .filter_map(|edge| Vocabulary::EMPTY.literal(class, edge));
    let turns = model.values[1..=class.turns.variables()].iter().copied();
    std::iter::once(false).chain(pairs.map(|pair| model.value(pair))).chain(turns).collect()
}

impl<E: Encoding> Written for Running<E> {
    fn refine(&mut self, model: &[bool], formula: &mut dyn Clauses) -> Result<bool, Stop> {
        let Some(class) = &self.class else { return Ok(false) };
        let inspector = Inspector { limit: 64, shrink: true, strict: true };
        let mut found = inspector.inspect_model(
            class,
            &self.with_model(model, |model| class_in(model, class))?,
            &self.cuts.budget,
        )?;
        found.retain(|obstruction| {
            self.supplied.contains(if obstruction.kind == Kind::StableSet {
                Supplied::LAZY_P2
            } else {
                Supplied::LAZY_P1
            })
        });
        let mut clause = Vec::new();
        for obstruction in &found {
            obstruction.write_clause(class, &mut clause);
            add_class_clause(class, &clause, &mut self.cuts);
            self.cuts.count(&format!("clauses_{}", obstruction.kind.name()), 1);
        }
        self.flush(formula).map(|()| !found.is_empty())
    }

    fn decode(&self, model: &[bool]) -> Result<Option<Packing>, Stop> {
        self.with_model(model, |model| match self.encoding.decode(model) {
            Decoded::Packing(packing) => Ok(Some(packing)),
            Decoded::Corners(corners) => {
                let placed = |(index, corner): (usize, &Vec<_>)| {
                    Placed::new(
                        corner,
                        if index < model.task.len() { model.size(index) } else { &[] },
                    )
                };
                Ok(Some(Packing::new(corners.iter().enumerate().map(placed).collect())))
            }
            Decoded::Class => {
                let class = ClassSpace::of_task(model.task)?;
                packing_of(&class, &class_in(model, &class), &self.cuts.budget)
            }
        })?
    }

    fn lower(&mut self, side: Length, formula: &mut dyn Clauses) -> Result<bool, Stop> {
        let name = self.encoding.name().to_owned();
        let task = self.translator.borrow().task.clone();
        if !guarded(&name, || self.encoding.lower(&task, side, &mut self.cuts))? {
            return Ok(false);
        }
        let last = task.last_axis();
        (0..task.len()).for_each(|index| self.cuts.add([!at_least(last, index, side + 1)]));
        if self.class.is_some() {
            self.class = Some(ClassSpace::of_task(&task.with_side_and_all_shapes(last, side))?);
        }
        self.add_long_sets()?;
        self.flush(formula).map(|()| true)
    }

    fn meanings(&self, gap: &Number) -> Vec<(Lit, String)> {
        let Translator { task, space, vocabulary, .. } = &*self.translator.borrow();
        let added = vocabulary
            .variables()
            .filter_map(|variable| Some((variable, vocabulary.in_words(task, variable)?)));
        space
            .turns
            .meanings(task, gap)
            .into_iter()
            .chain(added)
            .map(|(variable, words)| (self.variables[variable as usize], words))
            .collect()
    }

    fn counts(&self) -> Stats {
        self.cuts.counts.clone()
    }
}
