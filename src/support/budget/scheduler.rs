//! Shares one thread among several searches by counted work, so that it always takes the same course.
//!
//! The searches take turns in rounds. In a round each gets its share times the current slice. The
//! slice grows from round to round: an easy question is answered before much is spent, and a hard
//! one is seldom paused. A search that is added during a round waits for the next, so no stream of
//! short searches can keep a long one from its turn.

use std::collections::VecDeque;

use super::fiber::Fiber;
use super::{Budget, Stop};

/// A longer turn is taken in parts, so that the caller sees news from other threads in time.
const MAX_WORK_BETWEEN_REVIEWS: u64 = 50_000_000;

type Search<T> = Box<dyn FnOnce(&Budget) -> Result<T, Stop>>;

struct Entry<L, T> {
    label: L,
    share: Box<dyn Fn(u64) -> u64>,
    /// What is left of its turn in this round.
    work_left: u64,
    /// The search waits here until its first turn, since many never get one.
    unstarted: Option<Search<T>>,
    fiber: Option<Fiber<T>>,
}

/// A search that has ended by itself, with its label.
pub(crate) type Ended<L, T> = (L, Result<T, Stop>);

pub(crate) struct Scheduler<L, T> {
    this_round: VecDeque<Entry<L, T>>,
    next_round: VecDeque<Entry<L, T>>,
    slice: u64,
    longest_slice: u64,
    budget: Budget,
}

impl<L, T: 'static> Scheduler<L, T> {
    pub fn new(budget: &Budget, first_slice: u64, longest_slice: u64) -> Self {
        Self {
            this_round: VecDeque::new(),
            next_round: VecDeque::new(),
            slice: first_slice,
            longest_slice,
            budget: budget.clone(),
        }
    }

    /// `share` gets the work that all searches have done before a round. `search` must spend from
    /// the budget it is given and no other.
    pub fn add(
        &mut self,
        label: L,
        share: impl Fn(u64) -> u64 + 'static,
        search: impl FnOnce(&Budget) -> Result<T, Stop> + 'static,
    ) {
        self.next_round.push_back(Entry {
            label,
            share: Box::new(share),
            work_left: 0,
            unstarted: Some(Box::new(search)),
            fiber: None,
        });
    }

    /// Winds up the searches that are no longer wanted.
    pub fn retain(&mut self, wanted: impl Fn(&L) -> bool) {
        self.this_round.retain(|entry| wanted(&entry.label));
        self.next_round.retain(|entry| wanted(&entry.label));
    }

    pub fn labels(&self) -> impl Iterator<Item = &L> {
        self.this_round.iter().chain(&self.next_round).map(|entry| &entry.label)
    }

    /// Gives out turns until `review` has an answer. It is called at the start and after each turn,
    /// with the search that has ended in that, and may add and drop searches.
    ///
    /// If all searches end without an answer, the result is the last refusal, or else `None`.
    /// A limit or a bug ends them all.
    pub fn run<R>(
        mut self,
        mut review: impl FnMut(&mut Self, Option<Ended<L, T>>) -> Result<Option<R>, Stop>,
    ) -> Result<Option<R>, Stop> {
        let start = self.budget.spent();
        let mut ended = None;
        let mut refusal = None;
        loop {
            if let Some(answer) = review(&mut self, ended)? {
                return Ok(Some(answer));
            }
            if self.this_round.is_empty() {
                self.start_round(self.budget.spent() - start);
            }
            let Some(entry) = self.this_round.pop_front() else {
                return refusal.map_or(Ok(None), Err);
            };
            ended = self.take_turn(entry)?;
            if let Some((_, Err(stop))) = &ended {
                refusal = Some(stop.clone());
            }
        }
    }

    fn start_round(&mut self, spent: u64) {
        std::mem::swap(&mut self.this_round, &mut self.next_round);
        for entry in &mut self.this_round {
            entry.work_left = self.slice * (entry.share)(spent);
        }
        // Searches that would join later must not wait for others that have ended.
        if self.this_round.iter().all(|entry| entry.work_left == 0) {
            self.this_round.iter_mut().for_each(|entry| entry.work_left = self.slice);
        }
        self.slice = (self.slice + self.slice / 4).min(self.longest_slice);
    }

    fn take_turn(&mut self, mut entry: Entry<L, T>) -> Result<Option<Ended<L, T>>, Stop> {
        let work = entry.work_left.min(MAX_WORK_BETWEEN_REVIEWS);
        entry.work_left -= work;
        if let Some(search) = entry.unstarted.take_if(|_| work > 0) {
            entry.fiber = Some(Fiber::new(&self.budget, search)?);
        }
        if let Some(fiber) = &mut entry.fiber
            && let Some(result) = fiber.resume(work, &self.budget)?
        {
            return Ok(Some((entry.label, result)));
        }
        match entry.work_left {
            0 => self.next_round.push_back(entry),
            _ => self.this_round.push_front(entry),
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::budget::Limits;
    use crate::support::random::Random;

    fn spending(work: u64) -> impl FnOnce(&Budget) -> Result<(), Stop> {
        move |budget| (0..work).try_for_each(|_| budget.spend(1))
    }

    fn first_to_end<L>(scheduler: Scheduler<L, ()>) -> Result<Option<L>, Stop> {
        scheduler.run(|_, ended| Ok(ended.and_then(|(label, result)| result.ok().map(|()| label))))
    }

    #[test]
    fn the_larger_share_ends_first_and_shares_follow_the_work() {
        let race = |late_share: u64| {
            let mut scheduler = Scheduler::new(&Budget::unlimited(), 10, 10);
            scheduler.add("steady", |_| 2, spending(200));
            scheduler.add("late", move |spent| late_share * u64::from(spent > 90), spending(200));
            first_to_end(scheduler)
        };
        assert_eq!([race(3), race(9)], [Ok(Some("steady")), Ok(Some("late"))]);
    }

    #[test]
    fn a_refusal_counts_only_at_the_end_and_a_bug_at_once() {
        let beside = |stop: Stop, others: usize| {
            let mut scheduler = Scheduler::new(&Budget::unlimited(), 10, 10);
            scheduler.add("failing", |_| 1, |_| Err(stop));
            (0..others).for_each(|_| scheduler.add("resting", |_| 0, spending(100)));
            first_to_end(scheduler)
        };
        let refusal = Stop::Declined("no".into());
        assert_eq!(beside(refusal.clone(), 1), Ok(Some("resting")));
        assert_eq!(beside(refusal.clone(), 0), Err(refusal));
        assert_eq!(beside(Stop::bug("planted"), 1), Err(Stop::bug("planted")));
    }

    /// Short searches come and go at random. Each that is there gets a turn in every round.
    #[test]
    fn no_search_starves() {
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let mut turns = 0;
            let short = 1 + random.below(4);
            let place = random.below(2);
            let mut scheduler = Scheduler::new(&Budget::unlimited(), 10, 10);
            (0..place).for_each(|_| scheduler.add(0, |_| 1, spending(1)));
            scheduler.add(usize::MAX, |_| 1, spending(95));
            let ended = scheduler.run(|scheduler, ended| {
                let dropped = random.below(12);
                scheduler.retain(|&label| label != dropped);
                while scheduler.labels().count() <= short {
                    scheduler.add(random.below(4), |_| 1, spending(random.between(0, 15)));
                }
                turns += 1;
                assert!(turns <= 1 + 10 * (short + 1), "{seed}");
                Ok(ended.map(|ended| ended.0).filter(|&label| label == usize::MAX))
            });
            assert_eq!(ended, Ok(Some(usize::MAX)));
        }
    }

    #[test]
    fn searches_that_end_within_their_turns_keep_the_work_limit() {
        let budget = Budget::new(Limits::starting_now(None), Some(1_000));
        let mut added = 0;
        let ended = Scheduler::new(&budget, 100, 100).run(|scheduler, _| {
            scheduler.add((), |_| 1, spending(8));
            added += 1;
            Ok((added > 1_000).then_some(()))
        });
        assert_eq!((ended, budget.spent()), (Err(Stop::WorkLimit), 1_000));
    }

    #[test]
    fn a_long_turn_is_reviewed_in_parts() {
        let budget = Budget::unlimited();
        let mut scheduler = Scheduler::<_, ()>::new(&budget, 1 << 40, 1 << 40);
        scheduler.add((), |_| 256, |budget| (0..2_000).try_for_each(|_| budget.spend(100_000)));
        let first_review =
            scheduler.run(|_, _| Ok(Some(budget.spent()).filter(|&spent| spent > 0)));
        assert_eq!(first_review, Ok(Some(MAX_WORK_BETWEEN_REVIEWS)));
    }
}
