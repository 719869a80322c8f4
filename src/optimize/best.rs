//! The best packing and bound so far. They outlive a search that is cut short.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::heuristic::Layout;

/// Clones share their state. Objectives are in whole units: of height, bins or value.
#[derive(Clone)]
pub(crate) struct Best(Rc<Shared>);

struct Shared {
    maximise: bool,
    objective: Cell<u128>,
    bound: Cell<u128>,
    /// Whether there is a packing, once that is known.
    is_feasible: Cell<Option<bool>>,
    /// One layout per container.
    containers: RefCell<Vec<Layout>>,
    on_change: Box<dyn Fn(u128, u128)>,
}

impl Best {
    /// `on_change` gets the objective and the bound.
    pub fn new(maximise: bool, on_change: impl Fn(u128, u128) + 'static) -> Self {
        let (objective, bound) = if maximise { (0, u128::MAX) } else { (u128::MAX, 0) };
        let (objective, bound, on_change) =
            (Cell::new(objective), Cell::new(bound), Box::new(on_change));
        Self(Rc::new(Shared {
            maximise,
            objective,
            bound,
            is_feasible: Cell::new(None),
            containers: RefCell::default(),
            on_change,
        }))
    }

    fn beats(&self, a: u128, b: u128) -> bool {
        if self.0.maximise { a > b } else { a < b }
    }

    pub fn objective(&self) -> u128 {
        self.0.objective.get()
    }

    pub fn bound(&self) -> u128 {
        self.0.bound.get()
    }

    pub fn is_closed(&self) -> bool {
        !self.beats(self.bound(), self.objective())
    }

    /// Keeps a packing if it is better.
    pub fn offer(&self, objective: u128, containers: impl FnOnce() -> Vec<Layout>) {
        if self.0.is_feasible.replace(Some(true)).is_none()
            || self.beats(objective, self.objective())
        {
            self.0.objective.set(objective);
            self.0.containers.replace(containers());
            self.announce();
        }
    }

    /// Records that no packing is better than `bound`.
    pub fn prove(&self, bound: u128) {
        if self.beats(self.bound(), bound) {
            self.0.bound.set(bound);
            self.announce();
        }
    }

    pub fn refute(&self) {
        self.0.is_feasible.set(Some(false));
    }

    pub fn is_feasible(&self) -> Option<bool> {
        self.0.is_feasible.get()
    }

    fn announce(&self) {
        if self.is_feasible() == Some(true) && self.objective().max(self.bound()) < u128::MAX {
            (self.0.on_change)(self.objective(), self.bound());
        }
    }

    /// The boxes of the best packing.
    pub fn boxes(&self) -> Vec<usize> {
        self.0.containers.borrow().iter().flatten().map(|entry| entry.0).collect()
    }

    pub fn take_containers(&self) -> Vec<Layout> {
        self.0.containers.take()
    }
}
