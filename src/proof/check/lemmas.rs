//! Confirms the optimum of a knapsack or a bin packing, from lemmas about sets of boxes.
//!
//! A *core* does not fit one container. A *dual cut* bounds the sum of some dual values in one bin. A
//! *shortage* is a no-good: some bins do not hold some boxes. The last two, and a knapsack's optimum, each come with trees over the sets
//! that one container might hold. A node takes one more box of its first open kind, or closes that kind. A leaf
//! names the core that its sets contain, the profit that they cannot reach, or the shortage that they leave.

use super::certificate::{DualCut, Lemmas, Shortage};
use super::exact::{converted, exact};
use super::filling::{Filling, Profits, total};
use super::folder::Folder;
use super::kinds::{Holder, Kinds, whole};
use super::refutation::refute;
use crate::model::error::{Error, Result, ensure, excerpt};
use crate::model::{ContainerType, Instance, Number, Problem, limits, sum_of};

const MAX_VECTORS: usize = 20_000_000;
/// The most boxes in a core, and in a set of a tree.
const MAX_BOXES: usize = 2048;

struct Facts<'a> {
    holders: Vec<Holder>,
    /// Each core has a type of container, and the kinds of its boxes.
    cores: Vec<(usize, Vec<usize>)>,
    folder: &'a Folder<'a>,
}

/// What a tree must rule out: the sets that reach the floor under each list of profits, and leave none of the shortages.
struct Goal<'a> {
    floor: &'a dyn Fn(usize) -> Option<(&'a Profits, u128)>,
    leaves_shortage: &'a dyn Fn(usize, &Filling) -> bool,
}

/// The sets of a knapsack that are worth more than some objective.
pub(crate) struct Better {
    /// The value of each kind, in a common unit.
    pub values: Vec<u128>,
    pub floor: u128,
    /// The node with the boxes that must be packed, unless those break a limit.
    pub root: Option<Filling>,
}

impl Better {
    pub fn than(objective: &Number, kinds: &Kinds, holder: &Holder) -> Result<Self> {
        let instance = kinds.instance;
        let worth = Vec::from_iter(kinds.items().map(|item| item.worth()));
        let (values, unit) = whole(worth.iter(), limits::VALUE_UNITS)?;
        let walls = instance.limits(Problem::Knapsack)?;
        let mut copies = kinds.counts();
        let mut required = Vec::new();
        // Of a kind with no value, only the copies that must be packed matter.
        copies
            .iter_mut()
            .zip(&values)
            .filter(|(_, value)| **value == 0)
            .for_each(|(copies, _)| *copies = 0);
        let mut free_values = Vec::new();
        for (item, kind) in instance.items.iter().zip(&kinds.of_item) {
            let least = item.least_count(Problem::Knapsack).min(converted(MAX_BOXES)?);
            match *kind {
                Some(kind) => {
                    if values[kind] == 0 {
                        copies[kind] = exact(copies[kind].checked_add(least))?;
                    }
                    required.extend((0..least).map(|_| kind));
                }
                // What takes no room is worth its value beside any set.
                None if item.fitting_shapes(&walls)?.is_empty() || instance.is_too_heavy(item) => {}
                None => free_values.push(item.worth().times(item.count.into())),
            }
        }
        let needed = &objective.0 - sum_of("values", free_values)?.0;
        let floor = ((needed / &unit.0).floor().to_integer() + 1u8).max(0.into());
        let root = required
            .into_iter()
            .try_fold(Filling::empty(holder, copies), |root, kind| root.with(holder, kind));
        Ok(Self { values, floor: converted(floor)?, root })
    }
}

pub(super) fn no_better_subset(
    instance: &Instance,
    objective: &Number,
    lemmas: &Lemmas,
    folder: &Folder,
) -> Result<()> {
    let kinds = Kinds::new(instance, Problem::Knapsack)?;
    let facts = Facts::new(&kinds, lemmas, folder)?;
    let Better { values, floor, root } = Better::than(objective, &kinds, &facts.holders[0])?;
    facts.walk_below(0, root, (&Profits::new(values, &facts.holders), floor), &lemmas.tree)
}

/// With no `objective`, no bins in stock will do at any cost.
pub(super) fn no_cheaper_bins(
    instance: &Instance,
    objective: Option<&Number>,
    lemmas: &Lemmas,
    folder: &Folder,
) -> Result<()> {
    let kinds = Kinds::new(instance, Problem::Bin)?;
    let facts = Facts::new(&kinds, lemmas, folder)?;
    let boxes = kinds.counts();
    let mut dual_cuts = Vec::new();
    for (number, cut) in lemmas.dual_cuts.iter().enumerate() {
        let profits = facts
            .confirm_dual_cut(cut, &boxes)
            .map_err(|fault| fault.about(format_args!("dual cut {number}")))?;
        dual_cuts.push((profits, &cut.most[..]));
    }
    for (number, shortage) in lemmas.shortages.iter().enumerate() {
        facts
            .confirm_shortage(shortage, &boxes, &dual_cuts, &lemmas.shortages[..number])
            .map_err(|fault| fault.about(format_args!("shortage {number}")))?;
    }
    let totals = Vec::from_iter(
        dual_cuts.iter().map(|(profits, most)| (total(&profits.by_kind, &boxes), *most)),
    );
    cheaper_vectors(&kinds, objective, &mut |bins| {
        let is_short = totals.iter().any(|(needed, most)| *needed > total(most, bins))
            || lemmas.shortages.iter().rev().any(|shortage| at_most(bins, &shortage.bins));
        ensure!(is_short, "no lemma rules out the numbers of bins {bins:?}");
        Ok(())
    })
}

pub(crate) fn at_most(fewer: &[u64], more: &[u64]) -> bool {
    fewer.iter().zip(more).all(|(fewer, more)| fewer <= more)
}

/// Visits the numbers of bins of each type that cost less than `objective`, and to which no bin can be added.
#[expect(
    clippy::arithmetic_side_effects,
    reason = "The bins so far are within the budget, and only a positive number is lowered."
)]
pub(crate) fn cheaper_vectors(
    kinds: &Kinds,
    objective: Option<&Number>,
    visit: &mut dyn FnMut(&[u64]) -> Result<()>,
) -> Result<()> {
    let types = kinds.types();
    let boxes = exact(kinds.counts().into_iter().try_fold(0, u64::checked_add))?;
    let price = |bin: &ContainerType| objective.map(|_| bin.price()).unwrap_or_default();
    let (costs, unit) = whole(Vec::from_iter(types.iter().map(price)).iter(), limits::COST_UNITS)?;
    let stock = Vec::from_iter(types.iter().map(|bin| bin.count.unwrap_or(u64::MAX).min(boxes)));
    let limit = objective
        .map_or(Ok(u128::MAX), |cost| converted((&cost.0 / &unit.0).ceil().to_integer()))?;
    let (Some(budget), mut bins) = (limit.checked_sub(1), Vec::new()) else { return Ok(()) };
    for _ in 0..MAX_VECTORS {
        let spare = |bins: &[u64]| budget - total(&costs, bins);
        for bin in bins.len()..types.len() {
            let affordable = spare(&bins).checked_div(costs[bin]).unwrap_or(u128::MAX);
            bins.push(converted(affordable.min(stock[bin].into()))?);
        }
        if (0..types.len()).all(|bin| bins[bin] == stock[bin] || costs[bin] > spare(&bins)) {
            visit(&bins)?;
        }
        // Fewer bins of the last type, or of one that is free, would only leave one to be added.
        let lowered = (0..types.len() - 1).rfind(|&bin| bins[bin] > 0 && costs[bin] > 0);
        let Some(lowered) = lowered else { return Ok(()) };
        bins.truncate(lowered + 1);
        bins[lowered] -= 1;
    }
    Err(Error::check("the cheaper numbers of bins are past the limit"))
}

impl<'a> Facts<'a> {
    fn new(kinds: &Kinds, lemmas: &Lemmas, folder: &'a Folder) -> Result<Self> {
        let types = kinds.types();
        let instance = kinds.instance.as_for_subsets();
        ensure!(
            lemmas.scales.len() == types.len(),
            "there must be scales for each type of container"
        );
        let holders = types.iter().zip(&lemmas.scales).map(|(bin, choices)| {
            let mut holder = Holder::new(kinds, bin)?;
            choices.iter().try_for_each(|scales| holder.limit_volume(scales))?;
            holder.limit_weight(kinds, bin).map(|()| holder)
        });
        let mut facts =
            Self { holders: holders.collect::<Result<_>>()?, cores: Vec::new(), folder };
        for (number, core) in lemmas.cores.iter().enumerate() {
            let confirm = || {
                let boxes = core.refutation.boxes().filter(|(items, _)| items.len() <= MAX_BOXES);
                let (bin, (items, _)) = types
                    .get(core.bin_type)
                    .zip(boxes)
                    .ok_or_else(|| Error::check("this is no core"))?;
                refute(&instance, &bin.size, 1, Some(&core.refutation), &folder.part(number))?;
                items
                    .iter()
                    .map(|&item| {
                        kinds.of_item[item].ok_or_else(|| Error::check("a box takes no room"))
                    })
                    .collect::<Result<Vec<_>>>()
            };
            facts.cores.push((
                core.bin_type,
                confirm().map_err(|fault: Error| fault.about(format_args!("core {number}")))?,
            ));
        }
        Ok(facts)
    }

    fn confirm_dual_cut(
        &self,
        DualCut { duals, most, trees }: &DualCut,
        boxes: &[u64],
    ) -> Result<Profits> {
        let types = self.holders.len();
        ensure!(
            [duals.len(), most.len(), trees.len()] == [boxes.len(), types, types],
            "a list has the wrong length"
        );
        let profits = Profits::new(duals.clone(), &self.holders);
        for (bin, holder) in self.holders.iter().enumerate() {
            let root = Filling::empty(holder, profits.profitable(boxes));
            self.walk_below(
                bin,
                Some(root),
                (&profits, exact(most[bin].checked_add(1))?),
                &trees[bin],
            )?;
        }
        Ok(profits)
    }

    /// Some bin has a box of the first kind. The other bins must hold what it leaves, so under each cut it needs some profit.
    fn confirm_shortage(
        &self,
        claim: &Shortage,
        all: &[u64],
        dual_cuts: &[(Profits, &[u128])],
        earlier: &[Shortage],
    ) -> Result<()> {
        let Shortage { bins, boxes, first, trees } = claim;
        let types = self.holders.len();
        ensure!(
            [bins.len(), boxes.len(), trees.len()] == [types, all.len(), types],
            "a list has the wrong length"
        );
        ensure!(at_most(boxes, all) && boxes.get(*first) > Some(&0), "there are no such boxes");
        for (bin, holder) in self.holders.iter().enumerate().filter(|&(bin, _)| bins[bin] > 0) {
            let mut others = bins.clone();
            others[bin] = exact(bins[bin].checked_sub(1))?;
            let floors = Vec::from_iter(dual_cuts.iter().map(|(profits, most)| {
                (profits, total(&profits.by_kind, boxes).saturating_sub(total(most, &others)))
            }));
            let leaves_shortage = |number: usize, node: &Filling| {
                earlier.get(number).is_some_and(|known| {
                    at_most(&others, &known.bins) && at_most(&known.boxes, &node.least_left(boxes))
                })
            };
            let goal = Goal {
                floor: &|number| floors.get(number).copied(),
                leaves_shortage: &leaves_shortage,
            };
            self.walk(
                bin,
                Filling::empty(holder, boxes.clone()).with(holder, *first),
                &goal,
                &trees[bin],
            )?;
        }
        Ok(())
    }

    fn walk_below(
        &self,
        bin: usize,
        root: Option<Filling>,
        floor: (&Profits, u128),
        tree: &str,
    ) -> Result<()> {
        self.walk(
            bin,
            root,
            &Goal {
                floor: &|number| (number == 0).then_some(floor),
                leaves_shortage: &|_, _| false,
            },
            tree,
        )
    }

    fn walk(&self, bin: usize, root: Option<Filling>, goal: &Goal, tree: &str) -> Result<()> {
        let holder = &self.holders[bin];
        let mut waiting = Vec::from_iter(root);
        for (place, word) in self.folder.words(tree) {
            let fault = |what: &str| {
                Error::check(format!("node {place} of the tree, `{}`, {what}", excerpt(word)))
            };
            let mut node = waiting.pop().ok_or_else(|| fault("comes after its end"))?;
            let (letter, rest) = word.split_at_checked(1).unwrap_or_default();
            let (first, second) = rest.split_once(':').unwrap_or((rest, "0"));
            let is_confirmed = match (letter, first.parse::<usize>(), second.parse::<usize>()) {
                ("+", ..) => {
                    let kind = node
                        .first_open()
                        .filter(|_| node.taken.len() < MAX_BOXES)
                        .ok_or_else(|| fault("has no box to take"))?;
                    let with = node.clone().with(holder, kind);
                    node.open[kind] = 0;
                    waiting.extend([node].into_iter().chain(with));
                    true
                }
                ("c", Ok(core), _) => self.cores.get(core).is_some_and(|(bin_type, kinds)| {
                    *bin_type == bin && holder.covers(&node.taken, kinds)
                }),
                ("w", Ok(limit), Ok(cut)) if limit < holder.rooms.len() => (goal.floor)(cut)
                    .is_some_and(|(profits, floor)| {
                        profits.most(&node, bin, holder, limit) < floor
                    }),
                ("s", Ok(shortage), _) => (goal.leaves_shortage)(shortage, &node),
                _ => return Err(fault("is no node")),
            };
            ensure!(is_confirmed, "{}", fault("is a leaf whose reason does not hold"));
        }
        ensure!(waiting.is_empty(), "the tree ends before its last leaf");
        Ok(())
    }
}
