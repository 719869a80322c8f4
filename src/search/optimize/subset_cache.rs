//! The answers on subsets that the workers of one optimisation share, so that no two do the same test.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::search::heuristics::Layout;

/// Past this many answers all are forgotten, and no more cores are taken. That only costs time.
const MAX_STORED: usize = 200_000;
/// The limit on the boxes in all stored packings, which then take about 100 MB.
pub(super) const MAX_STORED_BOXES: usize = 600_000;

#[derive(Clone)]
pub(super) enum Fit {
    /// A packing of the subset, or of more.
    Yes(Arc<Layout>),
    No,
    /// The set was not decided with this much work. It never counts as "no".
    Unknown(u64),
}

/// Clones share their entries. A set is its boxes in rising order.
#[derive(Clone, Default)]
pub(super) struct SubsetCache(Arc<Mutex<Entries>>);

#[derive(Default)]
struct Entries {
    answers: FxHashMap<Vec<usize>, Fit>,
    cores: Vec<Vec<usize>>,
    stored_boxes: usize,
}

impl SubsetCache {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The answer of a test with so much work, or `Unknown` while another worker is at it.
    /// With `None`, the test is the caller's.
    pub fn claim(&self, set: &[usize], work: u64) -> Option<Fit> {
        let answers = &mut self.entries().answers;
        match answers.get(set) {
            Some(&Fit::Unknown(tried)) if tried < work => {}
            Some(known) => return Some(known.clone()),
            None if answers.len() == MAX_STORED => answers.clear(),
            None => {}
        }
        answers.insert(set.to_vec(), Fit::Unknown(work));
        None
    }

    pub fn record(&self, set: &[usize], fit: &Fit) {
        let mut entries = self.entries();
        match fit {
            Fit::Unknown(_) => return,
            Fit::Yes(layout) => entries.stored_boxes += layout.len(),
            Fit::No => {}
        }
        if entries.stored_boxes > MAX_STORED_BOXES {
            (entries.answers, entries.stored_boxes) = Default::default();
        }
        if let Some(entry) = entries.answers.get_mut(set) {
            *entry = fit.clone();
        }
    }

    /// Stores a core, and says whether there was room for it.
    pub fn add_core(&self, core: Vec<usize>) -> bool {
        let cores = &mut self.entries().cores;
        (cores.len() < MAX_STORED).then(|| cores.push(core)).is_some()
    }

    pub fn cores_from(&self, first: usize) -> Vec<Vec<usize>> {
        self.entries().cores[first..].to_vec()
    }
}
