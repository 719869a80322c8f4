//! The depth-first search over the sets that one container might hold, which writes its own tree.
//!
//! A bound is far cheaper than the question whether a set fits. So a set is tested only when it would
//! break the claim, or when much has been tried below it. A core then replaces the highest node that covers it.

use std::rc::Rc;

use super::sets::{SetFit, Sets};
use super::tuning;
use crate::model::Layout;
use crate::proof::check::filling::{Filling, Profits};
use crate::support::budget::Stop;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Split,
    Core(u32),
    Bound {
        limit: u16,
        cut: u32,
    },
    Shortage(u32),
    /// A set that could not be decided. The tree is of no use with it.
    Undecided,
}

pub(super) enum End {
    /// The node has its subtree.
    Done,
    /// The node is a leaf by this core, which may serve nodes above too.
    Misfit(usize),
    /// A set that is sought fits.
    Fits,
    /// The deadline has passed.
    Late,
}

/// Sets with less profit are of no interest.
pub(super) struct Floor {
    pub cut: usize,
    pub profits: Rc<Profits>,
    pub least: u128,
}

/// Says whether the other bins can hold what a node leaves.
pub(super) trait Rest {
    /// A shortage that is known, and takes no search to find.
    fn known(&mut self, node: &Filling) -> Option<usize>;
    /// Searches for a shortage. If it finds none, it ends with [`End::Fits`] or [`End::Late`].
    fn shortage(&mut self, node: &Filling, sets: &mut Sets) -> Result<Result<usize, End>, Stop>;
}

pub(super) enum Sought<'a> {
    /// A set that reaches the floor.
    Any,
    /// The most profitable sets. Each that is found goes here and raises the floor.
    MostProfitable(&'a mut Vec<Layout>),
    /// A set that leaves no shortage.
    Completing(&'a mut dyn Rest),
}

pub(super) struct Tree {
    bin: usize,
    pub floors: Vec<Floor>,
    /// Each is a floor and a limit.
    bounds: Vec<(usize, usize)>,
    pub steps: Vec<Step>,
    nodes: u64,
}

impl Tree {
    pub fn new(bin: usize, floors: Vec<Floor>, root: &Filling, sets: &Sets) -> Self {
        let holder = &sets.holders[bin];
        let pairs = (0..floors.len())
            .flat_map(|floor| (0..holder.rooms.len()).map(move |limit| (floor, limit)));
        let mut bounds = Vec::from_iter(pairs.filter(|&(floor, _)| floors[floor].least > 0));
        // The plain volume is tight deep in the tree, however loose it is at the root.
        bounds.sort_by_cached_key(|&(floor, limit)| {
            let ratio = floors[floor].profits.most(root, bin, holder, limit) as f64
                / floors[floor].least as f64;
            (ratio >= 1.0, (floor, limit) != (0, 0), ratio.to_bits())
        });
        bounds.truncate(tuning::BOUNDS_PER_TREE);
        Self { bin, floors, bounds, steps: Vec::new(), nodes: 0 }
    }

    pub fn is_complete(&self) -> bool {
        !self.steps.contains(&Step::Undecided)
    }

    fn bounded(&mut self, node: &Filling, sets: &Sets) -> Option<Step> {
        let place = self.bounds.iter().position(|&(floor, limit)| {
            let Floor { profits, least, .. } = &self.floors[floor];
            profits.most(node, self.bin, &sets.holders[self.bin], limit) < *least
        })?;
        self.bounds[..=place].rotate_right(1);
        let (floor, limit) = self.bounds[0];
        Some(Step::Bound { limit: limit as u16, cut: self.floors[floor].cut as u32 })
    }

    fn leaf(&mut self, step: Step) -> End {
        self.steps.push(step);
        End::Done
    }

    pub fn explore(
        &mut self,
        mut node: Filling,
        sets: &mut Sets,
        sought: &mut Sought,
    ) -> Result<End, Stop> {
        let start = self.steps.len();
        let born = self.nodes;
        let mut due = tuning::NODES_BEFORE_TEST;
        loop {
            self.nodes += 1;
            sets.decider.run.spend(150 + 8 * node.open.len() as u64)?;
            if self.steps.len() > tuning::MAX_STEPS {
                return Err(Stop::Declined(format!(
                    "a tree is past the limit of {} nodes",
                    tuning::MAX_STEPS
                )));
            } else if sets.decider.run.budget.spent() > sets.deadline {
                return Ok(End::Late);
            } else if let Some(step) = self.bounded(&node, sets) {
                return Ok(self.leaf(step));
            }
            let is_sought = match sought {
                Sought::Completing(rest) => match rest.known(&node) {
                    Some(shortage) => return Ok(self.leaf(Step::Shortage(shortage as u32))),
                    None => false,
                },
                _ => self.floors[0].profits.of(&node.taken) >= self.floors[0].least,
            };
            let core = if let Some(kind) = node.first_open().filter(|_| !is_sought) {
                self.steps.push(Step::Split);
                let child = node.clone().with(&sets.holders[self.bin], kind);
                node.open[kind] = 0;
                match child.map_or(Ok(End::Done), |child| self.explore(child, sets, sought))? {
                    End::Misfit(core)
                        if sets.holders[self.bin].covers(&node.taken, &sets.cores[core].1) =>
                    {
                        core
                    }
                    End::Done | End::Misfit(_)
                        if self.nodes - born >= due && !node.taken.is_empty() =>
                    {
                        let work = (tuning::FIRST_TEST * (due / tuning::NODES_BEFORE_TEST))
                            .min(sets.most_work);
                        due = 4 * (self.nodes - born);
                        let SetFit::Core(core) = sets.test(self.bin, &node.taken, work)? else {
                            continue;
                        };
                        core
                    }
                    End::Done | End::Misfit(_) => continue,
                    end => return Ok(end),
                }
            } else {
                match self.settle(&node, sets, sought)? {
                    Some(End::Misfit(core)) => core,
                    Some(end) => return Ok(end),
                    None => continue,
                }
            };
            self.steps.truncate(start);
            self.steps.push(Step::Core(core as u32));
            return Ok(End::Misfit(core));
        }
    }

    /// Decides a set that breaks the claim if it fits. That gives `None` if the floor has risen.
    fn settle(
        &mut self,
        node: &Filling,
        sets: &mut Sets,
        sought: &mut Sought,
    ) -> Result<Option<End>, Stop> {
        if let Sought::Completing(rest) = sought {
            if let SetFit::Core(core) = sets.test(self.bin, &node.taken, tuning::FIRST_TEST)? {
                return Ok(Some(End::Misfit(core)));
            }
            match rest.shortage(node, sets)? {
                Ok(shortage) => return Ok(Some(self.leaf(Step::Shortage(shortage as u32)))),
                Err(End::Fits) => {}
                Err(late) => return Ok(Some(late)),
            }
        }
        Ok(match (sets.decide(self.bin, &node.taken)?, sought) {
            (SetFit::Core(core), _) => Some(End::Misfit(core)),
            (SetFit::Undecided, Sought::Completing(_)) => Some(End::Late),
            (SetFit::Undecided, _) => Some(self.leaf(Step::Undecided)),
            (SetFit::Fits(layout), Sought::MostProfitable(found)) => {
                found.push(layout);
                self.floors[0].least = self.floors[0].profits.of(&node.taken) + 1;
                sets.deadline =
                    sets.deadline.min(sets.decider.run.budget.spent() + tuning::WORK_AFTER_A_FIND);
                None
            }
            (SetFit::Fits(_), _) => Some(End::Fits),
        })
    }
}
