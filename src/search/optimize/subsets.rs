//! "Does this subset of the boxes fit?", with answers reused for subsets and supersets.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Decider;
use super::subset_cache::{MAX_STORED_BOXES, SubsetCache};
use crate::model::{Invariants, Load, Task};
use crate::search::heuristics::Layout;
use crate::support::budget::Stop;
use crate::support::graph::{Bits, MAX_VERTICES, with_words};

pub(super) use super::subset_cache::Fit;

/// Past so many cores the oldest half goes, and past so many words of answers all do.
const MAX_CORES: usize = 100_000;
const MAX_ANSWER_WORDS: usize = 1_000_000;
/// So many of the newest packings are searched for a superset.
const RECENT_PACKINGS: usize = 500;
/// Comparing two boxes takes the product of their numbers of shapes.
const MAX_COMPARED_SHAPES: usize = 24;

pub(super) struct Subsets<const W: usize> {
    /// The task without its weights, so that all that is stored is about shapes alone.
    task: Task,
    load: Option<Load>,
    decider: Decider,
    /// The boxes whose place each box can take in any packing, once that has been asked.
    covers: Vec<OnceCell<Bits<W>>>,
    answers: FxHashMap<Bits<W>, Fit>,
    /// Small sets that do not fit.
    cores: Vec<Bits<W>>,
    packings: Vec<(Bits<W>, Arc<Layout>)>,
    /// The number of boxes in the packings that `answers` holds.
    stored_boxes: usize,
    /// The workers' cache, and the number of its cores that are among those here.
    cache: Option<(SubsetCache, usize)>,
    /// The same tests without the side constraint, if more boxes can meet it where fewer do not.
    relaxed: Option<Box<Self>>,
}

impl<const W: usize> Subsets<W> {
    pub fn new(task: &Task, decider: &Decider) -> Self {
        Self {
            covers: vec![OnceCell::new(); task.len()],
            task: task.weightless(),
            load: task.load().cloned(),
            decider: decider.clone(),
            answers: FxHashMap::default(),
            cores: Vec::new(),
            packings: Vec::new(),
            stored_boxes: 0,
            cache: None,
            relaxed: (task.has_side_constraint() && !task.keeps(Invariants::SUBSETS))
                .then(|| Box::new(Self::new(&task.relaxed(), &decider.relaxed()))),
        }
    }

    /// All who share a cache must have the same task.
    pub fn sharing(self, cache: Option<SubsetCache>) -> Self {
        Self { cache: cache.map(|cache| (cache, 0)), ..self }
    }

    pub fn test(&mut self, set: Bits<W>, work: u64) -> Result<Fit, Stop> {
        self.decider.run.spend(30)?;
        if self.load.as_ref().is_some_and(|load| !load.allows(set)) {
            return Ok(Fit::No);
        }
        match self.answers.get(&set) {
            Some(&Fit::Unknown(tried)) if tried < work => {}
            Some(known) => return Ok(known.clone()),
            None => {}
        }
        let fit = match self.inferred(set)? {
            Some(fit) => fit,
            None => self.settle(set, work)?,
        };
        let budget = &self.decider.run.budget;
        if W * self.answers.len() > budget.store_size(MAX_ANSWER_WORDS)
            || self.stored_boxes > budget.store_size(MAX_STORED_BOXES)
        {
            self.answers.clear();
            self.stored_boxes = 0;
        }
        self.answers.insert(set, fit.clone());
        Ok(fit)
    }

    pub fn has_tried(&self, set: Bits<W>) -> bool {
        self.answers.contains_key(&set)
    }

    /// Says `false` only if neither the set nor any superset fits.
    pub fn may_extend(&mut self, set: Bits<W>, work: u64) -> Result<bool, Stop> {
        let fit = match &mut self.relaxed {
            Some(relaxed) => relaxed.test(set, work),
            None => self.test(set, work),
        };
        Ok(!matches!(fit?, Fit::No))
    }

    /// Searches, unless another worker has done so or is at it.
    fn settle(&mut self, set: Bits<W>, work: u64) -> Result<Fit, Stop> {
        let boxes = Vec::from_iter(set);
        let before = self.decider.run.budget.spent();
        if let Some(fit) = self.cache.as_ref().and_then(|(cache, _)| cache.claim(&boxes, work)) {
            return Ok(fit);
        }
        let fit = self.search(set, &boxes, work)?;
        self.cache.iter().for_each(|(cache, _)| cache.record(&boxes, &fit));
        if matches!(fit, Fit::No) && self.task.keeps(Invariants::SUBSETS) {
            self.learn_core(set, self.decider.run.budget.spent() - before)?;
        }
        Ok(fit)
    }

    fn covering(&self, small: usize) -> Bits<W> {
        let task = &self.task;
        let holds = |large: &[u128]| {
            task.shapes(small).any(|size| large.iter().zip(size).all(|(a, b)| a >= b))
        };
        *self.covers[small].get_or_init(|| {
            match task.keeps(Invariants::SMALLER_BOXES)
                && task.shapes(small).len() <= MAX_COMPARED_SHAPES
            {
                true => (0..task.len()).filter(|&large| task.shapes(large).all(holds)).collect(),
                false => Bits::single(small),
            }
        })
    }

    fn inferred(&mut self, set: Bits<W>) -> Result<Option<Fit>, Stop> {
        if let Some((cache, taken)) = &mut self.cache {
            for core in cache.cores_from(*taken) {
                store(&mut self.cores, MAX_CORES, Bits::from_iter(core));
                *taken += 1;
            }
        }
        if !self.task.keeps(Invariants::SUBSETS) {
            return Ok(None);
        }
        if self.core_in(set)?.is_some() {
            return Ok(Some(Fit::No));
        }
        let superset = self
            .packings
            .iter()
            .rev()
            .take(RECENT_PACKINGS)
            .find(|&&(boxes, _)| (set - boxes).is_empty());
        Ok(superset.map(|(_, layout)| Fit::Yes(layout.clone())))
    }

    /// A set does not fit if it holds, for each box of a core, a different one that covers it.
    fn core_in(&mut self, set: Bits<W>) -> Result<Option<Bits<W>>, Stop> {
        let holds = |core: &Bits<W>| {
            let mut unused = set;
            core.into_iter().all(|member| {
                (unused & self.covering(member))
                    .next_back()
                    .map(|cover| unused.remove(cover))
                    .is_some()
            })
        };
        let found = self.cores.iter().rposition(holds);
        self.decider.run.spend((12 * W * (self.cores.len() - found.unwrap_or(0))) as u64 + 300)?;
        Ok(found.map(|place| {
            // Useful cores drift to where the scan starts.
            let nearer = place.midpoint(self.cores.len());
            self.cores.swap(place, nearer);
            self.cores[nearer]
        }))
    }

    fn search(&mut self, set: Bits<W>, boxes: &[usize], work: u64) -> Result<Fit, Stop> {
        self.decider.run.spend(2_000 + 500 * boxes.len() as u64)?;
        Ok(match self.decider.attempt(&self.task.subset(boxes), work)? {
            Some(Some(packing)) => {
                let layout = Arc::new(boxes.iter().copied().zip(packing.boxes).collect::<Layout>());
                store(&mut self.packings, 2 * RECENT_PACKINGS, (set, layout.clone()));
                self.stored_boxes += layout.len();
                Fit::Yes(layout)
            }
            Some(None) => Fit::No,
            None => Fit::Unknown(work),
        })
    }

    /// Drops boxes, smallest first, while the rest is quickly seen not to fit.
    fn learn_core(&mut self, set: Bits<W>, work: u64) -> Result<(), Stop> {
        let mut core = set;
        let mut undecided = 0;
        for member in set.rev() {
            let rest = core.without(member);
            let fit = match self.answers.get(&rest) {
                Some(known) => known.clone(),
                None => self.search(rest, &Vec::from_iter(rest), work + 20_000)?,
            };
            match fit {
                Fit::No => core = rest,
                Fit::Unknown(_) if undecided == 1 => break,
                Fit::Unknown(_) => undecided += 1,
                Fit::Yes(_) => drop(self.answers.insert(rest, fit)),
            }
        }
        self.decider.run.count("cores", 1);
        if !self.cache.as_ref().is_some_and(|(cache, _)| cache.add_core(core.collect())) {
            store(&mut self.cores, MAX_CORES, core);
        }
        Ok(())
    }
}

/// The answer of a [`SubsetTest`].
pub(crate) enum Tested {
    Fits(Layout),
    /// These boxes do not fit, and each is no larger than a different one of the set.
    Core(Vec<usize>),
    Undecided,
}

/// Gets some boxes and the work that it may take. It looks at their sizes only.
pub(crate) type SubsetTest = Box<dyn FnMut(&[usize], u64) -> Result<Tested, Stop>>;

pub(crate) fn subset_test(task: &Task, decider: &Decider) -> Result<SubsetTest, Stop> {
    if task.len() > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for tests of subsets: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(task.len(), W => {
        let mut subsets = Subsets::<W>::new(&task.weightless(), decider);
        Ok(Box::new(move |boxes: &[usize], work| {
            let set = boxes.iter().copied().collect();
            Ok(match subsets.test(set, work)? {
                Fit::Yes(layout) => Tested::Fits(restricted(&layout, set)),
                Fit::No => Tested::Core(subsets.core_in(set)?.unwrap_or(set).collect()),
                Fit::Unknown(_) => Tested::Undecided,
            })
        }))
    })
}

fn store<T>(list: &mut Vec<T>, most: usize, entry: T) {
    if list.len() == most {
        list.drain(..most / 2);
    }
    list.push(entry);
}

/// The part of a layout that places `set`.
pub(super) fn restricted<const W: usize>(layout: &Layout, set: Bits<W>) -> Layout {
    layout.iter().filter(|&&(index, _)| set.contains(index)).cloned().collect()
}
