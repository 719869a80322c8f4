//! What the engines ask of a SAT solver, and what it asks of them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::classes::partial::{Lit, Model};
use crate::support::budget::Stop;

/// A theory with its variables. It implies no others.
pub(crate) type Watching = (std::ops::Range<Lit>, Rc<RefCell<dyn Theory>>);

/// Anything that an encoding can be written to.
pub(crate) trait Clauses {
    /// Makes `count` new variables and returns the first.
    fn new_variables(&mut self, count: usize) -> Lit;
    fn add(&mut self, clause: &[Lit]);

    fn variable_count(&mut self) -> usize {
        self.new_variables(0) as usize - 1
    }
}

/// An incremental solver: it keeps what it has learned when clauses are added.
pub(crate) trait Backend: Clauses {
    /// A model, or `None` if there is none. After an error other than a pause, the solver must not be used again.
    fn solve(&mut self) -> Result<Option<Model>, Stop>;

    /// The solver's clauses so far and, if it counts them, its conflicts, decisions and propagations.
    fn counts(&self) -> Vec<(&'static str, u64)>;

    /// Whether it can solve under an assumption.
    fn can_assume(&self) -> bool {
        true
    }

    /// All calls of `solve` assume this literal, until another or none is given.
    fn assume(&mut self, lit: Option<Lit>);

    /// Tries these literals first, if the solver can be told so: at the start, or for good.
    fn prefer(&mut self, _lits: Vec<Lit>, _for_good: bool) {}

    /// Lets each theory watch its variables during the search, if the solver can. Call it once.
    fn attach(&mut self, _theories: Vec<Watching>) {}

    /// Lets the last theory watch these variables too, which are the newest.
    fn observe(&mut self, _variables: &[Lit]) {}

    /// While the cell is true, `solve` returns [`Stop::Interrupted`]. So a theory can have variables added.
    fn pause_switch(&self) -> Rc<Cell<bool>> {
        Rc::default()
    }
}

/// Constraints that follow a solver's search and give their clauses only when asked.
#[cfg_attr(not(feature = "cadical"), allow(dead_code))]
pub(crate) trait Theory {
    fn assign(&mut self, lit: Lit);
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    /// A literal that the assignment implies. If it is false already, that is a conflict.
    fn implied(&mut self) -> Option<Lit>;
    /// The clause that made `implied` return `lit`.
    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>);
    /// The literal to decide next, unless the choice is the solver's.
    fn decide(&mut self) -> Option<Lit>;
    /// Whether the search may end with the current assignment, which is complete.
    fn accepts(&mut self) -> bool;
    /// The next clause that the assignment violates, if one is waiting.
    fn violated(&mut self, clause: &mut Vec<Lit>) -> bool;
}
