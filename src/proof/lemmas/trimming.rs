//! Keeps the lemmas that the claim rests on, numbers them anew, and writes their trees as text.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::bins::BinLemmas;
use super::sets::Sets;
use super::tree::Step;
use crate::engine::Evidence;
use crate::proof::check::certificate::{Core, DualCut, Lemmas, Shortage};
use crate::proof::refuting::Unproved;

/// Maps a lemma's number in the search to that in the certificate.
type Numbers = BTreeMap<u32, usize>;

#[derive(Default)]
pub(super) struct Trimmed {
    lemmas: Lemmas,
    /// They are numbered in the order in which the trees first name them.
    cores: Numbers,
    shortages: Numbers,
}

impl Trimmed {
    pub fn of_knapsack(tree: Vec<Step>) -> Self {
        let mut trimmed = Self::default();
        trimmed.lemmas.tree = trimmed.text(&tree, &Numbers::new());
        trimmed
    }

    pub fn of_bins(BinLemmas { dual_cuts, shortages }: BinLemmas) -> Self {
        let mut used_cuts = BTreeSet::from_iter(
            (0..).zip(&dual_cuts).filter(|(_, cut)| cut.is_final).map(|(number, _)| number),
        );
        let mut is_used = Vec::from_iter(shortages.iter().map(|shortage| shortage.is_final));
        for (number, shortage) in shortages.iter().enumerate().rev() {
            let trees = if is_used[number] { &shortage.trees[..] } else { &[] };
            for step in trees.iter().flatten() {
                match *step {
                    Step::Shortage(earlier) => is_used[earlier as usize] = true,
                    Step::Bound { cut, .. } => drop(used_cuts.insert(cut)),
                    _ => {}
                }
            }
        }
        let mut trimmed = Self::default();
        let numbers = Numbers::from_iter(used_cuts.into_iter().zip(0..));
        for found in numbers.keys().map(|&number| &dual_cuts[number as usize]) {
            let trees =
                found.trees.iter().map(|tree| trimmed.text(tree, &Numbers::new())).collect();
            trimmed.lemmas.dual_cuts.push(DualCut {
                duals: found.profits.by_kind.clone(),
                most: found.most.clone(),
                trees,
            });
        }
        for (number, found) in (0..).zip(shortages).filter(|&(number, _)| is_used[number as usize])
        {
            let trees = found.trees.iter().map(|tree| trimmed.text(tree, &numbers)).collect();
            trimmed.shortages.insert(number, trimmed.lemmas.shortages.len());
            trimmed.lemmas.shortages.push(Shortage {
                bins: found.bins,
                boxes: found.boxes,
                first: found.first,
                trees,
            });
        }
        trimmed
    }

    /// A tree about profits of its own names no `dual_cuts`.
    fn text(&mut self, tree: &[Step], dual_cuts: &Numbers) -> String {
        let mut text = String::new();
        for step in tree {
            let next_core = self.cores.len();
            // Writing to memory cannot fail.
            let _ = match *step {
                Step::Split => text.write_str("+ "),
                Step::Core(core) => {
                    write!(text, "c{} ", self.cores.entry(core).or_insert(next_core))
                }
                Step::Bound { limit, cut } => match dual_cuts.get(&cut) {
                    Some(cut) => write!(text, "w{limit}:{cut} "),
                    None => write!(text, "w{limit} "),
                },
                Step::Shortage(shortage) => write!(text, "s{} ", self.shortages[&shortage]),
                Step::Undecided => text.write_str("? "),
            };
        }
        text.pop();
        text
    }

    pub fn with_cores(mut self, sets: &Sets) -> Result<(Lemmas, Vec<Option<Evidence>>), Unproved> {
        let mut parts = Vec::new();
        for core in
            BTreeMap::from_iter(self.cores.into_iter().map(|(old, new)| (new, old as usize)))
                .into_values()
        {
            let (refutation, clauses) = sets.refute_core(core)?;
            self.lemmas.cores.push(Core { bin_type: sets.cores[core].0, refutation });
            parts.push(clauses);
        }
        sets.decider.run.count("certified_cores", parts.len() as u64);
        Ok((Lemmas { scales: sets.scales.clone(), ..self.lemmas }, parts))
    }
}
