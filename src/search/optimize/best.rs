//! The best packing and bound so far. They outlive a search that is cut short.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use super::subset_cache::SubsetCache;
use crate::search::heuristics::Layout;
use crate::support::budget::Worker;

/// One container of a packing.
#[derive(Clone)]
pub(crate) struct PackedBin {
    pub bin_type: usize,
    pub layout: Layout,
}

impl PackedBin {
    pub fn empty(bin_type: usize) -> Self {
        Self { bin_type, layout: Vec::new() }
    }

    pub fn boxes(&self) -> impl Iterator<Item = usize> {
        self.layout.iter().map(|&(index, _)| index)
    }
}

/// Clones share their state. Objectives are in whole units: of height, bins, cost, value or volume.
#[derive(Clone)]
pub(crate) struct Best(Rc<Shared>);

/// Gets the type and the layout of each container.
type PackingWatcher = Box<dyn Fn(&[usize], &[Layout])>;
struct Shared {
    maximise: bool,
    objective: Cell<u128>,
    bound: Cell<u128>,
    /// Whether there is a packing, once that is known.
    is_feasible: Cell<Option<bool>>,
    /// One layout per container.
    containers: RefCell<Vec<Layout>>,
    /// The type of each container. Empty where there is one type.
    types: RefCell<Vec<usize>>,
    on_change: Box<dyn Fn(u128, u128)>,
    on_packing: OnceCell<PackingWatcher>,
    /// Only a packing that is better than this counts.
    cutoff: Cell<Option<u128>>,
    /// A packing of more value than this is enough.
    goal: Cell<Option<u128>>,
    worker: RefCell<Option<(Worker, Arc<Mutex<Common>>)>>,
}

/// What the workers of one optimisation have told each other.
pub(super) struct Common {
    packing: Option<(u128, Vec<PackedBin>)>,
    bound: u128,
    /// No packing in a worker's part of the search is better than its entry here.
    parts: Vec<u128>,
    cache: SubsetCache,
}

impl Best {
    /// `on_change` gets the objective and the bound.
    pub fn new(maximise: bool, on_change: impl Fn(u128, u128) + 'static) -> Self {
        let (objective, bound) = if maximise { (0, u128::MAX) } else { (u128::MAX, 0) };
        let objective = Cell::new(objective);
        let bound = Cell::new(bound);
        let on_change = Box::new(on_change);
        Self(Rc::new(Shared {
            maximise,
            objective,
            bound,
            is_feasible: Cell::new(None),
            containers: RefCell::default(),
            types: RefCell::default(),
            on_change,
            on_packing: OnceCell::new(),
            cutoff: Cell::new(None),
            goal: Cell::new(None),
            worker: RefCell::new(None),
        }))
    }

    /// Tells `watcher` of each better packing, before `on_change`.
    pub fn watch_packings(&self, watcher: impl Fn(&[usize], &[Layout]) + 'static) {
        self.0.on_packing.get_or_init(|| Box::new(watcher));
    }

    /// The start of a search that ends at the first packing of more value than `floor`.
    pub fn beyond(floor: u128) -> Self {
        let best = Self::new(true, |_, _| {});
        best.offer(floor, Vec::new);
        best.0.goal.set(Some(floor));
        best
    }

    pub(super) fn common(&self, workers: usize) -> Arc<Mutex<Common>> {
        Arc::new(Mutex::new(Common {
            packing: None,
            bound: self.bound(),
            parts: vec![self.bound(); workers],
            cache: SubsetCache::default(),
        }))
    }

    pub(super) fn join(&self, worker: Worker, common: &Arc<Mutex<Common>>) {
        self.0.worker.replace(Some((worker, common.clone())));
    }

    pub fn maximises(&self) -> bool {
        self.0.maximise
    }

    pub fn worker(&self) -> Worker {
        self.0.worker.borrow().as_ref().map_or(Worker::ONLY, |&(worker, _)| worker)
    }

    fn with_common<T>(&self, visit: impl FnOnce(Worker, &mut Common) -> T) -> Option<T> {
        let (worker, common) = self.0.worker.borrow().clone()?;
        Some(visit(worker, &mut common.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Gives the other workers what is better here, and takes what is better there.
    pub fn exchange(&self) {
        self.with_common(|_, common| {
            match &common.packing {
                Some((objective, containers)) if !self.beats(self.objective(), *objective) => {
                    self.offer_bins(*objective, || containers.clone())
                }
                _ if self.is_feasible() == Some(true) => {
                    common.packing = Some((self.objective(), self.bins()))
                }
                _ => {}
            }
            self.prove(common.bound);
            common.bound = self.bound();
        });
    }

    /// Records that no packing in this worker's part of the search is better than `bound`.
    pub fn prove_for_worker(&self, bound: u128) {
        let weakest = self.with_common(|worker, common| {
            let parts = &mut common.parts;
            parts[worker.number] = bound;
            parts.iter().fold(
                bound,
                |weakest, &part| if self.beats(part, weakest) { part } else { weakest },
            )
        });
        self.prove(weakest.unwrap_or(bound));
    }

    /// The cache in which the workers share their answers on subsets of the boxes.
    pub(super) fn cache(&self) -> Option<SubsetCache> {
        self.with_common(|_, common| common.cache.clone())
    }

    fn beats(&self, a: u128, b: u128) -> bool {
        if self.0.maximise { a > b } else { a < b }
    }

    pub fn objective(&self) -> u128 {
        self.0.objective.get()
    }

    /// The objective, or the cutoff if that is better. An exact search may skip all that does not beat it.
    pub fn to_beat(&self) -> u128 {
        self.cutoff()
            .filter(|&cutoff| self.beats(cutoff, self.objective()))
            .unwrap_or(self.objective())
    }

    pub fn cutoff(&self) -> Option<u128> {
        self.0.cutoff.get()
    }

    pub fn cut_off(&self, cutoff: u128) {
        if self.cutoff().is_none_or(|earlier| self.beats(cutoff, earlier)) {
            self.0.cutoff.set(Some(cutoff));
        }
    }

    pub fn bound(&self) -> u128 {
        self.0.bound.get()
    }

    pub fn is_closed(&self) -> bool {
        !self.beats(self.bound(), self.to_beat())
            || self.0.goal.get().is_some_and(|goal| self.objective() > goal)
    }

    /// Keeps a packing if it is better.
    pub fn offer(&self, objective: u128, containers: impl FnOnce() -> Vec<Layout>) {
        self.offer_typed(objective, || (Vec::new(), containers()));
    }

    /// Keeps a packing into bins of several types if it is better.
    pub fn offer_bins(&self, objective: u128, bins: impl FnOnce() -> Vec<PackedBin>) {
        let apart = |bin: PackedBin| (bin.bin_type, bin.layout);
        self.offer_typed(objective, || bins().into_iter().map(apart).unzip());
    }

    /// With one type of container, the list of types may be empty.
    pub fn offer_typed(&self, objective: u128, bins: impl FnOnce() -> (Vec<usize>, Vec<Layout>)) {
        if self.0.is_feasible.replace(Some(true)).is_none()
            || self.beats(objective, self.objective())
        {
            self.0.objective.set(objective);
            let (types, containers) = bins();
            self.0.on_packing.get().inspect(|watcher| watcher(&types, &containers));
            self.0.types.replace(types);
            self.0.containers.replace(containers);
            self.announce();
        }
    }

    /// Keeps a packing unless it is worse.
    pub fn prefer(&self, objective: u128, containers: Vec<Layout>) {
        self.offer(objective, || containers.clone());
        if objective == self.objective() {
            self.0.containers.replace(containers);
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

    /// The containers of the best packing, each with its type.
    pub fn bins(&self) -> Vec<PackedBin> {
        let types = self.types().into_iter().chain(std::iter::repeat(0));
        let layouts = self.0.containers.borrow().clone();
        types.zip(layouts).map(|(bin_type, layout)| PackedBin { bin_type, layout }).collect()
    }

    pub fn types(&self) -> Vec<usize> {
        self.0.types.borrow().clone()
    }

    pub fn take_containers(&self) -> Vec<Layout> {
        self.0.containers.take()
    }
}
