//! What is known of the sets of boxes that one container might hold: its limits, and the cores found so far.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tuning;
use crate::model::{BinType, Instance, Layout, Problem, Scaled, Task};
use crate::proof::check::kinds::{Holder, Kinds};
use crate::proof::refuting::{Refuted, Unproved, declined, refute};
use crate::search::bounds::ScaledVolumes;
use crate::search::optimize::{Decider, SubsetTest, Tested, subset_test};
use crate::support::budget::Stop;

/// A type of container, and the kind of each box.
type Core = (usize, Vec<usize>);

pub(super) enum SetFit {
    Fits(Layout),
    Core(usize),
    Undecided,
}

/// Tests sets for one type, on as many copies of each kind as its limits allow.
struct Tester {
    test: SubsetTest,
    /// The box of the whole task behind each of those that are tested.
    boxes: Vec<usize>,
    /// The places of each kind in `boxes`.
    places: Vec<Vec<usize>>,
}

pub(super) struct Sets<'a> {
    pub kinds: &'a Kinds<'a>,
    pub decider: &'a Decider,
    pub task: Task,
    /// The kind of each box of the task.
    pub kind_of: Vec<usize>,
    /// These and the next three are by type.
    pub types: Vec<BinType>,
    pub scales: Vec<Vec<Vec<String>>>,
    pub holders: Vec<Holder>,
    testers: Vec<Option<Tester>>,
    pub cores: Vec<Core>,
    numbers: FxHashMap<Core, usize>,
    /// The most work for deciding one set.
    pub most_work: u64,
    /// The work at which a tree is given up.
    pub deadline: u64,
}

/// Merges the items, so that the first of each kind has all its copies.
pub(super) fn one_item_per_kind(kinds: &Kinds) -> Instance {
    let mut merged = kinds.instance.clone();
    for kind in &kinds.list {
        let least = kind.items.iter().map(|&item| merged.items[item].min_count).sum();
        for &item in &kind.items {
            let item = &mut merged.items[item];
            item.count = 0;
            item.min_count = 0;
            item.data = serde_json::Value::Null;
        }
        let first = &mut merged.items[kind.items[0]];
        first.count = kind.count;
        first.min_count = least;
    }
    merged
}

impl<'a> Sets<'a> {
    /// `scaled` has [one item per kind](one_item_per_kind).
    pub fn new(kinds: &'a Kinds, scaled: &Scaled, decider: &'a Decider) -> Result<Self, Unproved> {
        let types = if scaled.instance.containers.is_empty() {
            vec![BinType::only(&scaled.task)]
        } else {
            scaled.bin_types()?.0
        };
        let mut scales = Vec::new();
        let mut holders = Vec::new();
        for bin in kinds.types() {
            let mut holder = Holder::new(kinds, &bin).map_err(declined)?;
            // Each of these passes over all sides is in numbers of any length.
            let sides: usize =
                holder.shapes.iter().map(|shapes| shapes.len() * bin.size.len()).sum();
            let spend_pass = || decider.run.spend(tuning::WORK_PER_SIDE * sides as u64);
            spend_pass()?;
            let chosen = choose_scales(kinds, &holder, decider)?;
            for scales in &chosen {
                spend_pass()?;
                holder.limit_volume(scales).map_err(declined)?;
            }
            holder.limit_weight(kinds, &bin).map_err(declined)?;
            holders.push(holder);
            scales.push(chosen);
        }
        Ok(Self {
            kind_of: scaled.task.items.iter().filter_map(|&item| kinds.of_item[item]).collect(),
            task: scaled.task.clone(),
            testers: types.iter().map(|_| None).collect(),
            cores: Vec::new(),
            numbers: FxHashMap::default(),
            most_work: u64::MAX,
            deadline: u64::MAX,
            kinds,
            decider,
            types,
            scales,
            holders,
        })
    }

    fn tester(&self, bin: usize) -> Result<Tester, Stop> {
        let holder = &self.holders[bin];
        let mut boxes = Vec::new();
        let mut places = vec![Vec::new(); self.kinds.list.len()];
        for (index, &kind) in
            self.kind_of.iter().enumerate().filter(|&(index, _)| self.types[bin].takes[index])
        {
            let copies = holder
                .rooms
                .iter()
                .zip(&holder.amounts[kind])
                .filter_map(|(room, amount)| room.checked_div(*amount));
            if copies.min().is_none_or(|most| most > places[kind].len() as u64) {
                places[kind].push(boxes.len());
                boxes.push(index);
            }
        }
        Ok(Tester {
            test: subset_test(&self.types[bin].task.subset(&boxes), self.decider)?,
            boxes,
            places,
        })
    }

    /// `taken` has the kind of each box.
    pub fn test(&mut self, bin: usize, taken: &[usize], work: u64) -> Result<SetFit, Stop> {
        let tester = self.testers[bin].take().map_or_else(|| self.tester(bin), Ok)?;
        let Tester { test, boxes, places } = self.testers[bin].insert(tester);
        let mut set = Vec::new();
        for (before, &kind) in taken.iter().enumerate() {
            let copy = taken[..before].iter().filter(|&&other| other == kind).count();
            // A knapsack's task leaves out the copies beyond those that can fit.
            let Some(&place) = places[kind].get(copy) else {
                return Ok(self.core(bin, vec![kind; copy + 1]));
            };
            set.push(place);
        }
        Ok(match test(&set, work)? {
            // The limits keep the leading bits of a capacity only, so they may let a set pass that is too heavy.
            Tested::Fits(_)
                if self.types[bin]
                    .task
                    .load()
                    .is_some_and(|load| !load.allows(set.iter().map(|&place| boxes[place]))) =>
            {
                return Err(Stop::Declined(
                    "the capacity is past a certificate's limit of 2^62 multiples of the weights' common unit".into(),
                ));
            }
            Tested::Fits(layout) => SetFit::Fits(
                layout.into_iter().map(|(place, placed)| (boxes[place], placed)).collect(),
            ),
            Tested::Undecided => SetFit::Undecided,
            Tested::Core(core) => {
                let core = Vec::from_iter(core.into_iter().map(|place| self.kind_of[boxes[place]]));
                let is_covered = self.holders[bin].covers(taken, &core);
                self.core(bin, if is_covered { core } else { taken.to_vec() })
            }
        })
    }

    fn core(&mut self, bin: usize, mut kinds: Vec<usize>) -> SetFit {
        kinds.sort_unstable();
        SetFit::Core(*self.numbers.entry((bin, kinds)).or_insert_with_key(|core| {
            self.cores.push(core.clone());
            self.cores.len() - 1
        }))
    }

    /// Tests a set with ever more work, up to the most. The larger boxes alone are often refuted far sooner than all.
    pub fn decide(&mut self, bin: usize, taken: &[usize]) -> Result<SetFit, Stop> {
        let mut work = tuning::FIRST_TEST;
        loop {
            for length in (1..=taken.len()).rev() {
                match self.test(bin, &taken[..length], work)? {
                    SetFit::Undecided => {}
                    SetFit::Fits(_) if length < taken.len() => break,
                    answer => return Ok(answer),
                }
            }
            if taken.is_empty() {
                return Ok(SetFit::Fits(Vec::new()));
            } else if work >= self.most_work {
                return Ok(SetFit::Undecided);
            }
            work = work.saturating_mul(4);
        }
    }

    pub fn refute_core(&self, number: usize) -> Result<Refuted, Unproved> {
        let (bin, boxes) = &self.cores[number];
        let whole = self.kinds.instance;
        let mut part = whole.as_for_subsets();
        part.container = self.kinds.types().swap_remove(*bin).size.into_iter().map(Some).collect();
        part.containers.clear();
        part.capacity = None;
        for item in &mut part.items {
            item.count = 0;
            item.min_count = 0;
        }
        for &kind in boxes {
            let has_spare = |&&item: &&usize| part.items[item].count < whole.items[item].count;
            if let Some(&item) = self.kinds.list[kind].items.iter().find(has_spare) {
                part.items[item].count += 1;
            }
        }
        refute(self.decider, &part, Problem::Opp)
    }
}

/// The identity, and then the choices under which the boxes have the most volume.
fn choose_scales(
    kinds: &Kinds,
    holder: &Holder,
    decider: &Decider,
) -> Result<Vec<Vec<String>>, Stop> {
    let fitting = || holder.shapes.iter().zip(&kinds.list).filter(|(shapes, _)| !shapes.is_empty());
    let task = Task::turning(
        holder.walls.clone(),
        fitting().map(|(shapes, _)| Arc::from(shapes.concat())).collect(),
    );
    let mut choices = Vec::new();
    ScaledVolumes::new(&task, tuning::PRODUCTS_FOR_SCALES).for_each(
        &decider.run.budget,
        &mut |scales, volumes| {
            let total: f64 = volumes
                .iter()
                .zip(fitting())
                .map(|(&volume, (_, kind))| volume as f64 * kind.count as f64)
                .sum();
            choices.push((total, scales.to_vec()));
        },
    )?;
    choices[1..].sort_by(|(a, _), (b, _)| b.total_cmp(a));
    Ok(choices
        .iter()
        .take(tuning::LIMITS)
        .map(|(_, scales)| scales.iter().map(ToString::to_string).collect())
        .collect())
}
