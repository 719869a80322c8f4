//! The best-first search over subsets (Fekete, Schepers and van der Veen 2007).
//! A node adds one box, smaller than those above it.
//!
//! The relaxation is far cheaper than the question whether a set fits. So a set is tested only
//! once the work spent below it has paid for a test, and again whenever that work has doubled.
//! On several threads, each worker walks the whole tree, and they divide the tests as they come.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::relaxation::Relaxation;
use super::slices::Slices;
use super::tuning;
use crate::model::{Invariants, Task};
use crate::search::cells;
use crate::search::optimize::subsets::{Fit, Subsets, restricted};
use crate::search::optimize::{Best, Decider};
use crate::support::budget::{Budget, Stop};
use crate::support::graph::Bits;

const MAX_NODES: usize = 6_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// It fits, or at least a superset may.
    Settled,
    Misfit,
    /// The set is open after so many tests.
    Open(u8),
}

struct Node {
    parent: u32,
    added: u16,
    state: State,
    /// The work spent below it since its last test.
    credit: u64,
}

pub(super) struct Tree<'a, const W: usize> {
    task: &'a Task,
    relaxed: Task,
    values: &'a [u128],
    /// The credit for seeking scales for sets that a test has left open, where they are cheap beside the next test.
    /// It rises when they refute one, and falls when they fail.
    learning_credit: i32,
    /// The work at which to seek scales again for untested sets, where they cost far more than the test.
    learn_again_at: u64,
    groups: Vec<usize>,
    relaxation: Relaxation,
    /// Built when it is first asked.
    slices: Option<Slices<'a, W>>,
    subsets: Subsets<W>,
    decider: &'a Decider,
    best: &'a Best,
    /// The boxes that cannot share the container with each box.
    clashes: Vec<Bits<W>>,
    nodes: Vec<Node>,
    /// The nodes by their bounds, each to be tested as it is (true) or to be extended.
    frontier: BinaryHeap<(u128, bool, u32)>,
    /// Sets that would be the best packing but are undecided, by their `turn` and then least valuable first.
    waiting: BinaryHeap<Reverse<(u32, u128, u32)>>,
}

impl<'a, const W: usize> Tree<'a, W> {
    pub fn new(
        task: &'a Task,
        values: &'a [u128],
        relaxation: Relaxation,
        decider: &'a Decider,
        best: &'a Best,
    ) -> Self {
        Self {
            clashes: (0..task.len())
                .map(|a| (0..task.len()).filter(|&b| task.clash(a, b)).collect())
                .collect(),
            subsets: Subsets::new(task, decider).sharing(best.cache()),
            nodes: vec![Node { parent: 0, added: 0, state: State::Settled, credit: 0 }],
            frontier: BinaryHeap::from([(best.bound(), false, 0)]),
            waiting: BinaryHeap::new(),
            task,
            values,
            learning_credit: tuning::LEARNING_CREDIT,
            learn_again_at: tuning::FIRST_LEARNING,
            // A side constraint sees no difference between one copy of an item and another in its place.
            groups: if task.keeps(Invariants::TWINS) {
                task.group_numbers()
            } else {
                task.items.clone()
            },
            relaxed: task.relaxed(),
            relaxation,
            slices: None,
            decider,
            best,
        }
    }

    pub fn search(mut self) -> Result<(), Stop> {
        let budget = &self.decider.run.budget;
        self.relaxation.tabulate_first(budget)?;
        let weigh = |budget: &Budget| cells::least_weights(&self.relaxed, budget);
        if self.decider.presolves()
            && let Some((least, total)) = budget.attempt(tuning::CELL_WORK, weigh)?.flatten()
        {
            let whole = u128::from(self.relaxation.whole());
            let volume = |least: u64| (u128::from(least) * whole / u128::from(total)) as u64;
            self.relaxation.add(least.into_iter().map(volume).collect());
        }

        // Work spent on the frontier, less work spent on the waiting sets.
        let mut lead = 0i64;
        let most_nodes = budget.store_size(MAX_NODES);
        for step in 0u64.. {
            if step % 256 == 0 || self.frontier.is_empty() {
                self.update_bound()?;
            }
            if self.best.is_closed() {
                break;
            }
            let before = budget.spent();
            let can_grow = self.nodes.len() < most_nodes && !self.frontier.is_empty();
            if (lead > 0 || !can_grow)
                && let Some(Reverse((_, value, node))) = self.waiting.pop()
            {
                self.try_as_packing(node, value)?;
                lead -= (budget.spent() - before) as i64;
            } else if can_grow {
                self.advance()?;
                lead = if self.waiting.is_empty() {
                    0
                } else {
                    lead + (budget.spent() - before) as i64
                };
            } else {
                self.update_bound()?;
                return if self.best.is_closed() {
                    Ok(())
                } else {
                    Err(Stop::Declined(format!(
                        "the search reached its limit of {most_nodes} subsets"
                    )))
                };
            }
        }
        Ok(())
    }

    /// Every better packing is on the frontier, below it, or waiting.
    fn update_bound(&mut self) -> Result<(), Stop> {
        let waiting = self.waiting.iter().map(|entry| entry.0.1);
        self.best.prove(
            waiting
                .chain(self.frontier.peek().map(|&(bound, _, _)| bound))
                .fold(self.best.to_beat(), u128::max),
        );
        self.decider.run.spend(self.waiting.len() as u64)
    }

    fn advance(&mut self) -> Result<(), Stop> {
        match self.frontier.pop() {
            Some((bound, _, _)) if bound <= self.best.to_beat() => self.frontier.clear(),
            Some((value, true, node)) => self.try_as_packing(node, value)?,
            Some((bound, false, node)) => self.extend(node, bound)?,
            None => {}
        }
        Ok(())
    }

    /// The nodes from below the root down to `node`; `None` if one of them does not fit.
    fn path(&self, node: u32) -> Option<Vec<u32>> {
        let upward =
            std::iter::successors(Some(node), |&node| Some(self.nodes[node as usize].parent));
        let mut path: Vec<u32> = upward.take_while(|&node| node != 0).collect();
        path.reverse();
        path.iter().all(|&node| self.nodes[node as usize].state != State::Misfit).then_some(path)
    }

    fn boxes(&self, path: &[u32]) -> Vec<usize> {
        path.iter().map(|&node| self.nodes[node as usize].added.into()).collect()
    }

    fn extend(&mut self, node: u32, bound: u128) -> Result<(), Stop> {
        self.decider.run.spend(250)?;
        let Some(path) = self.path(node) else { return Ok(()) };
        let set = self.boxes(&path);
        let Some(rooms) = self.relaxation.rooms(&set) else { return Ok(()) };
        let first = set.last().map_or(0, |last| last + 1);
        let work = (300 + 4 * rooms.len() * (set.len() + self.values.len() - first)) as u64;
        self.decider.run.spend(work)?;
        if !self.pay(&path, 8 * work)? {
            return Ok(());
        }
        let value: u128 = set.iter().map(|&index| self.values[index]).sum();
        if value > self.best.to_beat() {
            self.frontier.push((value, true, node));
        }
        let candidates =
            set.iter().fold(Bits::below(self.values.len()) - Bits::below(first), |rest, &index| {
                rest - self.clashes[index]
            });
        for next in candidates {
            // Copies are alike, so they are taken in their order.
            if next > first
                && self.values[next] == self.values[next - 1]
                && self.groups[next] == self.groups[next - 1]
            {
                continue;
            }

            let reach = self.relaxation.gain(&rooms, next).map(|gain| bound.min(value + gain));
            if let Some(reach) = reach.filter(|&reach| reach > self.best.to_beat()) {
                self.frontier.push((reach, false, self.nodes.len() as u32));
                self.nodes.push(Node {
                    parent: node,
                    added: next as u16,
                    state: State::Open(0),
                    credit: 0,
                });
            }
        }
        Ok(())
    }

    fn try_as_packing(&mut self, node: u32, value: u128) -> Result<(), Stop> {
        self.decider.run.spend(250)?;
        let Some(path) = self.path(node).filter(|_| value > self.best.to_beat()) else {
            return Ok(());
        };
        let State::Open(tests) = self.nodes[node as usize].state else { return Ok(()) };
        let set = self.boxes(&path);
        if self.relaxation.refutes(&set, &self.decider.run.budget)? || self.learns(&set, tests)? {
            self.nodes[node as usize].state = State::Misfit;
        } else if self.pay(&path[..path.len() - 1], price(tests))?
            && let State::Open(tests) = self.test(&path)?
        {
            self.waiting.push(Reverse((self.turn(tests, value), value, node)));
        }
        Ok(())
    }

    /// The least tested go first. Those near the bound hold it up and have most to give, so they are some tests ahead.
    fn turn(&self, tests: u8, value: u128) -> u32 {
        let gap = self.best.bound().saturating_sub(self.best.to_beat()).max(1);
        let distance = (self.best.bound().saturating_sub(value) as f64 / gap as f64).min(1.0);
        (100.0 * (f64::from(tests) + tuning::HEAD_START * distance.sqrt())) as u32
    }

    /// Tries to refute a set by new scales: once a test has left it open, and in a long search now and then at first sight.
    fn learns(&mut self, set: &[usize], tests: u8) -> Result<bool, Stop> {
        let budget = &self.decider.run.budget;
        let before = budget.spent();
        let is_tried = match tests {
            0 => before > self.learn_again_at,
            // Without credit, one set in sixteen still gets a try.
            _ => self.learning_credit > 0 || self.learning_credit % 16 == 0,
        };
        let work = price(if tests == 0 { 4 } else { tests.saturating_add(2) });
        let learned = is_tried
            && (self.relaxation.learn(&self.relaxed, set, work, budget)?
                || self.learn_from_slices(set, work)?);

        if tests > 0 {
            self.learning_credit = if learned {
                self.learning_credit.max(0) + tuning::LEARNING_CREDIT
            } else {
                self.learning_credit - 1
            };
        } else if is_tried && !learned {
            self.learn_again_at =
                budget.spent() + tuning::REST_FROM_LEARNING * (budget.spent() - before);
        }
        Ok(learned)
    }

    fn learn_from_slices(&mut self, set: &[usize], work: u64) -> Result<bool, Stop> {
        if !Slices::<W>::suit(self.task) || !self.decider.presolves() {
            return Ok(false);
        }
        let slices = match &mut self.slices {
            Some(slices) => slices,
            none => none.insert(Slices::new(self.task, self.decider)?),
        };
        let volumes = slices.refuting_volumes(
            set,
            self.relaxation.whole(),
            work.saturating_mul(tuning::SLICE_WORK_FACTOR),
        )?;
        Ok(volumes.map(|volumes| self.relaxation.add(volumes)).is_some())
    }

    /// Credits `work` to the open sets on a path, and tests those that can pay. False on a misfit.
    fn pay(&mut self, path: &[u32], mut work: u64) -> Result<bool, Stop> {
        for end in 1..=path.len() {
            let node = &mut self.nodes[path[end - 1] as usize];
            let State::Open(tests) = node.state else { continue };
            node.credit = node.credit.saturating_add(work);
            match if node.credit >= price(tests) { self.test(&path[..end])? } else { node.state } {
                State::Misfit => return Ok(false),
                State::Open(1..) => work /= 2,
                _ => {}
            }
        }
        Ok(true)
    }

    fn test(&mut self, path: &[u32]) -> Result<State, Stop> {
        let set: Bits<W> = self.boxes(path).into_iter().collect();
        let node = &mut self.nodes[path[path.len() - 1] as usize];
        let State::Open(tests) = node.state else { return Ok(node.state) };
        node.credit = 0;
        node.state = match self.subsets.test(set, price(tests))? {
            Fit::Yes(layout) => {
                let value = set.map(|index| self.values[index]).sum();
                if value > self.best.to_beat() {
                    self.best.offer(value, || vec![restricted(&layout, set)]);
                }
                State::Settled
            }
            Fit::No
                if self.task.has_side_constraint()
                    && self.subsets.may_extend(set, price(tests))? =>
            {
                State::Settled
            }
            Fit::No => State::Misfit,
            Fit::Unknown(_) => State::Open(tests.saturating_add(1)),
        };
        Ok(node.state)
    }
}

fn price(tests: u8) -> u64 {
    tuning::FIRST_TEST.saturating_mul(3u64.saturating_pow(tests.into()))
}
