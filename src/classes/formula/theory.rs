//! P1, P2 and the extensions as a theory that follows the SAT solver's partial assignments.
//!
//! The partial class always holds exactly the solver's assigned class variables. A forced literal
//! is handed over without its clause; the obstruction behind it is kept until the solver asks.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::clause_log::ClauseLog;
use super::recipe::{Followers, Recipe};
use crate::classes::backend::Theory;
use crate::classes::extend::{Cut, RunningExtensions, Stage};
use crate::classes::partial::variable::slot;
use crate::classes::partial::{ClassSpace, Finding, Forced, Lit, Obstruction, Partial, Rules};
use crate::engine::Run;
use crate::support::budget::Stop;
use crate::support::graph::with_words;

/// One check in this many is timed: reading the clock costs as much as a check.
const TIMED_EVERY: u64 = 61;

/// What the formula and its theory both use.
pub(super) struct Checks {
    pub recipe: Recipe,
    pub extensions: RefCell<RunningExtensions<'static>>,
    pub log: RefCell<ClauseLog>,
    pub run: Run,
    /// Stops the solver, so that it can take the extensions' additions.
    pub is_paused: Rc<Cell<bool>>,
}

pub(super) trait ClassTheory: Theory {
    /// Goes on in a smaller container.
    fn tighten(&mut self, space: Rc<ClassSpace>);

    /// Takes in the variables up to `last`.
    fn grow(&mut self, last: usize);
}

pub(super) fn new(space: &Rc<ClassSpace>, checks: &Rc<Checks>) -> Rc<RefCell<dyn ClassTheory>> {
    let rules = if checks.recipe.followers == Followers::All {
        checks.recipe.rules
    } else {
        Rules::default()
    };
    with_words!(space.largest_layer(), W => Rc::new(RefCell::new(Propagator::<W> {
        partial: Partial::new(space.clone(), rules),
        levels: Vec::new(),
        forced: Vec::new(),
        reasons: vec![Obstruction::default(); 2 * space.variables() + 2],
        violated: Vec::new(),
        cuts: Vec::new(),
        pushes: Vec::new(),
        push_reasons: Vec::new(),
        has_changed: true,
        calls: 0,
        checks: checks.clone(),
    })))
}

struct Propagator<const W: usize> {
    partial: Partial<W>,
    /// The length of the trail at each decision.
    levels: Vec<usize>,
    forced: Vec<Forced>,
    /// The reason of each forced literal. Most are never asked for, and so never become clauses.
    reasons: Vec<Obstruction>,
    violated: Vec<Obstruction>,
    cuts: Vec<Cut>,
    /// The encoding's own clauses that force a literal, each with that literal. They too are given only when asked for.
    pushes: Vec<(Lit, Cut)>,
    push_reasons: Vec<Option<Cut>>,
    /// Whether the extensions have yet to see this assignment.
    has_changed: bool,
    calls: u64,
    checks: Rc<Checks>,
}

impl<const W: usize> Propagator<W> {
    fn next_implied(&mut self) -> Option<Lit> {
        while self.violated.is_empty() {
            while let Some((lit, reason)) = self.forced.pop() {
                if self.partial.value(lit) != Some(true) {
                    self.reasons[slot(lit)] = reason;
                    self.push_reasons.get_mut(slot(lit)).map(Option::take);
                    return Some(lit);
                }
            }
            if let Some(lit) = self.next_push() {
                return Some(lit);
            }
            self.checks.run.spend(200 + self.partial.take_work()).ok()?;
            match self.partial.examine_next(&mut self.forced) {
                Finding::Settled => {
                    if std::mem::take(&mut self.has_changed) {
                        self.separate(Stage::Searching);
                        self.hold_back_pushes();
                    }
                    return self.next_push();
                }
                Finding::Examined => {}
                // Any other conflict has a shorter clause.
                Finding::OddCycle(_)
                    if self
                        .forced
                        .iter()
                        .any(|(lit, _)| self.partial.value(*lit) == Some(false)) => {}
                Finding::OddCycle(lit) => self.violated.extend(self.partial.odd_walk(lit)),
            }
        }
        None
    }

    /// Keeps the waiting clauses back as reasons, if all are the encoding's and force a literal. One that has waited
    /// through a backtrack may force nothing any more.
    fn hold_back_pushes(&mut self) {
        let values = self.partial.values();
        let is_push = |cut: &Cut| {
            self.checks.extensions.borrow().is_of_encoding(cut) && cut.forced(values).is_some()
        };
        if self.cuts.iter().all(is_push) {
            self.pushes
                .extend(self.cuts.drain(..).filter_map(|cut| Some((cut.forced(values)?, cut))));
        }
    }

    fn next_push(&mut self) -> Option<Lit> {
        let mut waiting = std::iter::from_fn(|| self.pushes.pop());
        let (lit, cut) = waiting.find(|&(lit, _)| self.partial.value(lit) != Some(true))?;
        self.push_reasons.resize(self.push_reasons.len().max(slot(lit) + 1), None);
        self.push_reasons[slot(lit)] = Some(cut);
        Some(lit)
    }

    fn enter_cut(&self, cut: Cut, clause: &mut Vec<Lit>) {
        self.checks.run.trace(|trace| trace.observe(self.partial.values()));
        self.checks.log.borrow_mut().enter_cut(&cut, &self.partial.space);
        *clause = cut.lits;
    }

    fn separate(&mut self, stage: Stage) {
        let mut extensions = self.checks.extensions.borrow_mut();
        let separated = extensions.separate(self.partial.values(), stage, &mut self.cuts);
        self.or_halt(separated);
        self.checks.is_paused.set(extensions.has_additions());
    }

    /// The solver takes no errors, but asks the budget whether to go on.
    fn or_halt<T>(&self, result: Result<T, Stop>) -> Option<T> {
        result.map_err(|stop| self.checks.run.budget.halt(stop)).ok()
    }

    fn enter(&self, obstruction: &Obstruction, clause: &mut Vec<Lit>) {
        self.checks.run.trace(|trace| {
            trace.observe(self.partial.values());
            trace.obstruction(&self.partial.space, obstruction);
        });
        self.checks.log.borrow_mut().enter(obstruction, &self.partial.space, clause);
    }
}

impl<const W: usize> Theory for Propagator<W> {
    fn assign(&mut self, lit: Lit) {
        let is_decision = self.levels.last() == Some(&self.partial.assigned());
        self.partial.assign(lit);
        self.has_changed = true;
        if is_decision {
            self.checks.run.trace(|trace| {
                trace.observe(self.partial.values());
                trace.decision(&self.partial.space, lit, self.levels.len());
            });
        }
    }

    fn open_level(&mut self) {
        self.levels.push(self.partial.assigned());
    }

    fn backtrack(&mut self, level: usize) {
        if let Some(&assigned) = self.levels.get(level) {
            self.partial.undo_to(assigned);
            self.levels.truncate(level);
        }
        self.forced.clear();
        self.pushes.clear();
    }

    fn implied(&mut self) -> Option<Lit> {
        self.calls += 1;
        if !self.calls.is_multiple_of(TIMED_EVERY) {
            return self.next_implied();
        }
        let stopwatch = self.checks.run.budget.stopwatch();
        let implied = self.next_implied();
        let nanos = stopwatch.elapsed().as_nanos() as u64;
        self.checks.log.borrow_mut().check_micros += nanos * TIMED_EVERY / 1000;
        implied
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) {
        match self.push_reasons.get(slot(lit)) {
            Some(Some(cut)) => self.enter_cut(cut.clone(), clause),
            _ => self.enter(&self.reasons[slot(lit)], clause),
        }
    }

    fn decide(&mut self) -> Option<Lit> {
        let choice = self.checks.extensions.borrow_mut().choose(self.partial.values());
        self.or_halt(choice)?
    }

    /// Accepting too much is safe, since the caller inspects every model again.
    fn accepts(&mut self) -> bool {
        let Checks { recipe, run, .. } = &*self.checks;
        let inspects = recipe.followers == Followers::All && recipe.checks_classes();
        for (index, layer) in self.partial.space.layers.iter().enumerate().filter(|_| inspects) {
            let (graph, lengths) = self.partial.required(index);
            if recipe
                .inspector
                .inspect(index, layer, graph, lengths, &run.budget, &mut self.violated)
                .is_err()
            {
                break;
            }
        }
        self.violated.retain(|obstruction| recipe.forbids(obstruction.kind));
        if self.violated.is_empty() {
            // Unless this is a packing class, only the caller can read a packing from the model.
            let is_class = inspects && recipe.checks_p1 && recipe.rules.stable_sets;
            self.separate(if is_class {
                Stage::Accepting { near: None }
            } else {
                Stage::Searching
            });
        }
        self.violated.is_empty() && self.cuts.is_empty()
    }

    fn violated(&mut self, clause: &mut Vec<Lit>) -> bool {
        if let Some(obstruction) = self.violated.pop() {
            self.enter(&obstruction, clause);
            return true;
        }
        self.cuts.pop().map(|cut| self.enter_cut(cut, clause)).is_some()
    }
}

impl<const W: usize> ClassTheory for Propagator<W> {
    fn tighten(&mut self, space: Rc<ClassSpace>) {
        self.partial.space = space;
    }

    fn grow(&mut self, last: usize) {
        self.partial.grow(last);
    }
}
