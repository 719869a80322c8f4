//! CaDiCaL, which can also run a [`Theory`] on partial assignments through IPASIR-UP.

use std::cell::{Cell, RefMut};
use std::rc::Rc;

use cadical_sys::{CaDiCal, ExternalPropagator, Learner, ProofTracer, Status, Terminator};

use super::{Backend, Clauses, Derivation, Theory, Watching};
use crate::classes::partial::{Lit, Model};
use crate::support::budget::{Budget, Stop, guarded};
use crate::support::random::Random;

/// A starting phase holds for so many conflicts, by when the solver has saved it as its own.
const GUIDED_CONFLICTS: i32 = 100;
/// With our options CaDiCaL draws no random number. So a seed makes this share of the variables start as false.
const REVERSED_PHASES: f64 = 0.125;

/// The work of a question whether to stop, which comes about once a decision.
const WORK_PER_STEP: u64 = 600;
/// The work of handing one assigned literal to the theories.
const WORK_PER_NOTICE: u64 = 60;

/// What CaDiCaL has been seen to do. It says nothing of its propagations while it runs, so their work is estimated.
#[derive(Default)]
struct Activity {
    variables: Cell<u64>,
    clauses: Cell<u64>,
    conflicts: Cell<u64>,
    /// The work that is not charged yet.
    work: Cell<u64>,
}

impl Activity {
    /// The propagation up to a conflict takes longer in a larger formula, and with the learned clauses that are kept.
    fn note_conflict(&self) {
        self.conflicts.update(|count| count + 1);
        let learned = self.conflicts.get().min(20_000);
        let formula = (3 * self.variables.get() + self.clauses.get() / 2).min(400_000);
        self.work.update(|work| work + 6_000 + formula + learned);
    }

    fn note_clause(&self) {
        self.clauses.update(|count| count + 1);
    }
}

pub(super) struct Cadical {
    solver: CaDiCal,
    budget: Budget,
    variables: usize,
    activity: Rc<Activity>,
    /// CaDiCaL keeps a phase until it is taken back. These are still to be.
    starting_phases: Vec<Lit>,
    /// Until the first search, unless the seed is 0.
    random: Option<Random>,
    is_paused: Rc<Cell<bool>>,
    assumption: Option<Lit>,
    /// The first of the variables that a theory has been given later, if there is a theory.
    first_observed: Option<Rc<Cell<Lit>>>,
}

impl Cadical {
    /// The `chosen` options take the place of ours.
    pub fn new(
        seed: u64,
        chosen: &[(&str, i32)],
        budget: &Budget,
        derivation: Option<Derivation>,
    ) -> Self {
        let mut solver = CaDiCal::new();
        let random = (seed != 0).then(|| Random::new(seed));
        // `factor` would add variables of its own. Inprocessing removes clauses and restores them when
        // new ones arrive, which plain DRAT cannot express, and gained nothing on these formulas.
        // Stable mode alone finds packings several times sooner.
        let seed = (seed % 2_000_000_000) as i32;
        let ours = [
            ("factor", 0),
            ("inprocessing", 0),
            ("lucky", 0),
            ("stabilizeonly", 1),
            ("terminateint", 0),
            ("seed", seed),
        ];
        for &(option, value) in ours.iter().chain(chosen) {
            solver.set(option, value);
        }
        if let Some(derivation) = derivation {
            solver.connect_proof_tracer1(Tracer(derivation), true, false);
        }
        let activity = Rc::<Activity>::default();
        let is_paused = Rc::new(Cell::new(false));
        solver.connect_learner(ConflictCounter(activity.clone()));
        solver.connect_terminator(Meter {
            budget: budget.clone(),
            activity: activity.clone(),
            is_paused: is_paused.clone(),
        });
        Self {
            solver,
            budget: budget.clone(),
            variables: 0,
            activity,
            starting_phases: Vec::new(),
            random,
            is_paused,
            assumption: None,
            first_observed: None,
        }
    }

    /// CaDiCaL forgets its assumptions after each call.
    fn call_solver(&mut self) -> Status {
        self.assumption.into_iter().for_each(|lit| self.solver.assume(lit));
        self.solver.solve()
    }
}

impl Clauses for Cadical {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        self.solver.resize(self.variables as Lit);
        (self.variables - count + 1) as Lit
    }

    fn add(&mut self, clause: &[Lit]) {
        self.activity.note_clause();
        self.solver.clause6(clause);
    }
}

impl Backend for Cadical {
    fn solve(&mut self) -> Result<Option<Model>, Stop> {
        self.budget.spend(100_000 + 50 * self.variables as u64)?;
        self.activity.variables.set(self.variables as u64);
        if let Some(mut random) = self.random.take() {
            let reversed = (1..=self.variables as Lit).filter(|_| random.chance(REVERSED_PHASES));
            self.prefer(reversed.map(|variable| -variable).collect(), false);
        }
        let mut status = Status::UNKNOWN;
        if !self.starting_phases.is_empty() {
            self.solver.limit("conflicts", GUIDED_CONFLICTS);
            status = self.call_solver();
        }
        if status == Status::UNKNOWN {
            self.starting_phases.drain(..).for_each(|lit| self.solver.unphase(lit));
            status = self.call_solver();
        }
        if let Some(bug) = self.budget.bug() {
            return Err(bug);
        }
        match status {
            Status::SATISFIABLE => {
                let value = |variable| variable > 0 && self.solver.val(variable) > 0;
                Ok(Some((0..=self.variables as Lit).map(value).collect()))
            }
            Status::UNSATISFIABLE => Ok(None),
            Status::UNKNOWN => Err(self.budget.spend(0).err().unwrap_or(Stop::Interrupted)),
        }
    }

    fn assume(&mut self, lit: Option<Lit>) {
        self.assumption = lit;
    }

    fn counts(&self) -> Vec<(&'static str, u64)> {
        let own = |name| (name, self.solver.get_statistic_value(name).max(0) as u64);
        vec![
            ("clauses", self.activity.clauses.get()),
            own("conflicts"),
            own("decisions"),
            own("propagations"),
        ]
    }

    fn prefer(&mut self, lits: Vec<Lit>, for_good: bool) {
        self.random = None;
        lits.iter().for_each(|&lit| self.solver.phase(lit));
        self.starting_phases = if for_good { Vec::new() } else { lits };
    }

    fn attach(&mut self, theories: Vec<Watching>) {
        let watched = Vec::from_iter(theories.iter().flat_map(|(variables, _)| variables.clone()));
        self.solver.connect_external_propagator(Propagator {
            theories,
            clause: Vec::new(),
            reading: false,
            budget: self.budget.clone(),
            activity: self.activity.clone(),
            first_observed: self.first_observed.insert(Rc::new(Cell::new(Lit::MAX))).clone(),
        });
        watched.into_iter().for_each(|variable| self.solver.add_observed_var(variable));
    }

    fn observe(&mut self, variables: &[Lit]) {
        if let Some(first) = &self.first_observed {
            first.set(variables.iter().copied().fold(first.get(), Lit::min));
            variables.iter().for_each(|&variable| self.solver.add_observed_var(variable));
        }
    }

    fn pause_switch(&self) -> Rc<Cell<bool>> {
        self.is_paused.clone()
    }
}

/// CaDiCaL asks at each decision whether to stop, and its work is charged then.
struct Meter {
    budget: Budget,
    is_paused: Rc<Cell<bool>>,
    activity: Rc<Activity>,
}

impl Terminator for Meter {
    fn terminated(&mut self) -> bool {
        self.budget.spend(WORK_PER_STEP + self.activity.work.take()).is_err()
            || self.is_paused.get()
    }
}

struct ConflictCounter(Rc<Activity>);

impl Learner for ConflictCounter {
    fn learning(&mut self, _size: i32) -> bool {
        self.0.note_conflict();
        false
    }

    fn learn(&mut self, _: Lit) {}
}

struct Propagator {
    theories: Vec<Watching>,
    /// The rest of the clause that the solver is reading, one literal a call.
    clause: Vec<Lit>,
    reading: bool,
    first_observed: Rc<Cell<Lit>>,
    budget: Budget,
    activity: Rc<Activity>,
}

impl Propagator {
    fn each(&self) -> impl Iterator<Item = RefMut<'_, dyn Theory + 'static>> {
        self.theories.iter().map(|(_, theory)| theory.borrow_mut())
    }

    /// Runs a callback. A panic cannot unwind through CaDiCaL, and would end the process. So it ends the search
    /// as a bug instead, and until the solver has stopped it gets the default answers of a propagator with no theory.
    fn guarded<T: Default>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        guarded("the propagator", || call(self)).unwrap_or_else(|bug| {
            self.budget.halt(bug);
            self.theories.clear();
            T::default()
        })
    }
}

impl ExternalPropagator for Propagator {
    fn are_reasons_forgettable(&mut self) -> bool {
        true
    }

    fn notify_assignment(&mut self, lits: &[Lit]) {
        self.activity.work.update(|work| work + WORK_PER_NOTICE * lits.len() as u64);
        self.guarded(|this| {
            for (number, (variables, theory)) in (1..).zip(&this.theories) {
                let is_last = number == this.theories.len();
                let first_observed = if is_last { this.first_observed.get() } else { Lit::MAX };
                let mut theory = theory.borrow_mut();
                lits.iter()
                    .filter(|lit| variables.contains(&lit.abs()) || lit.abs() >= first_observed)
                    .for_each(|&lit| theory.assign(lit));
            }
        });
    }

    fn notify_new_decision_level(&mut self) {
        self.guarded(|this| this.each().for_each(|mut theory| theory.open_level()));
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.guarded(|this| this.each().for_each(|mut theory| theory.backtrack(level)));
    }

    fn cb_check_found_model(&mut self, model: &[Lit]) -> bool {
        self.notify_assignment(model);
        !self.guarded(|this| this.each().any(|mut theory| !theory.accepts()))
    }

    fn cb_decide(&mut self) -> Lit {
        self.guarded(|this| this.each().find_map(|mut theory| theory.decide())).unwrap_or(0)
    }

    fn cb_propagate(&mut self) -> Lit {
        self.guarded(|this| this.each().find_map(|mut theory| theory.implied())).unwrap_or(0)
    }

    fn cb_add_reason_clause_lit(&mut self, implied: Lit) -> Lit {
        if !self.reading {
            self.activity.note_clause();
            let is_explained = self.guarded(|this| {
                let owner =
                    this.theories.iter().find(|(variables, _)| variables.contains(&implied.abs()));
                // The last theory also has the variables that came later.
                owner
                    .or(this.theories.last())
                    .map(|(_, theory)| theory.borrow_mut().explain(implied, &mut this.clause))
                    .is_some()
            });
            // After a panic the solver still needs some reason. Its answer is no longer believed.
            if !is_explained {
                self.clause = vec![implied];
            }
        }
        self.reading = !self.clause.is_empty();
        self.clause.pop().unwrap_or(0)
    }

    fn cb_has_external_clause(&mut self, is_forgettable: &mut bool) -> bool {
        *is_forgettable = true;
        let found = self.guarded(|this| {
            this.theories.iter().any(|(_, theory)| theory.borrow_mut().violated(&mut this.clause))
        });
        if found {
            self.activity.note_clause();
        }
        found
    }

    fn cb_add_external_clause_lit(&mut self) -> Lit {
        self.clause.pop().unwrap_or(0)
    }
}

struct Tracer(Derivation);

impl ProofTracer for Tracer {
    fn add_derived_clause(&mut self, id: i64, _: bool, _: Lit, clause: &[Lit], hints: &[i64]) {
        self.0.borrow_mut().add(id as usize, clause, hints);
    }

    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[Lit], _: bool) {
        self.0.borrow_mut().add(id as usize, clause, &[]);
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[Lit]) {}
    fn weaken_minus(&mut self, _: i64, _: &[Lit]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[Lit]) {}
    fn add_assumption(&mut self, _: Lit) {}
    fn add_constraint(&mut self, _: &[Lit]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[Lit], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[Lit]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[Lit]) {}
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    /// It implies the first variable, and panics at the call with this number.
    struct Failing {
        calls_left: usize,
        is_implied: bool,
    }

    impl Failing {
        fn call(&mut self) {
            self.calls_left = self.calls_left.checked_sub(1).expect("a planted fault");
        }
    }

    impl Theory for Failing {
        fn assign(&mut self, _: Lit) {
            self.call();
        }

        fn open_level(&mut self) {
            self.call();
            self.is_implied = true;
        }

        fn backtrack(&mut self, _: usize) {
            self.call();
        }

        fn implied(&mut self) -> Option<Lit> {
            self.call();
            std::mem::take(&mut self.is_implied).then_some(1)
        }

        fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) {
            self.call();
            *clause = vec![lit];
        }

        fn decide(&mut self) -> Option<Lit> {
            self.call();
            None
        }

        fn accepts(&mut self) -> bool {
            self.call();
            true
        }

        fn violated(&mut self, _: &mut Vec<Lit>) -> bool {
            self.call();
            false
        }
    }

    #[test]
    fn a_panic_in_any_callback_ends_the_search_as_a_bug() {
        let solve = |calls_left| {
            let mut solver = Cadical::new(0, &[], &Budget::unlimited(), None);
            solver.new_variables(4);
            let theory = Failing { calls_left, is_implied: false };
            solver.attach(vec![(1..5, Rc::new(RefCell::new(theory)))]);
            for clause in [[-1, -4, 2], [-1, -4, -2], [2, 3, 4]] {
                solver.add(&clause);
            }
            solver.solve()
        };
        let failures = (0..).map(solve).take_while(|answer| answer.is_err());
        let failures = Vec::from_iter(failures);
        assert!(failures.len() > 10);
        assert!(failures.iter().all(
            |answer| matches!(answer, Err(Stop::Bug(fault)) if fault.contains("a planted fault"))
        ));
    }
}
