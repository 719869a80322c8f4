//! Shares one thread among several searches by counted work, so that it always takes the same course.
//!
//! In each round every search gets its share times the current slice. The slice grows from round
//! to round: an easy question is answered before much is spent, and a hard one is seldom paused.

use super::fiber::Fiber;
use super::{Budget, Stop};

type Search<T> = Box<dyn FnOnce(&Budget) -> Result<T, Stop>>;

struct Entry<L, T> {
    label: L,
    /// Until its first slice: many a search never gets one.
    unstarted: Option<Search<T>>,
    fiber: Option<Fiber<T>>,
}

/// A search that has ended by itself, with its label.
pub(crate) type Ended<L, T> = (L, Result<T, Stop>);

pub(crate) struct Scheduler<L, T> {
    entries: Vec<Entry<L, T>>,
    next: usize,
    slice: u64,
    longest_slice: u64,
    budget: Budget,
}

impl<L, T: 'static> Scheduler<L, T> {
    pub fn new(budget: &Budget, first_slice: u64, longest_slice: u64) -> Self {
        Self {
            entries: Vec::new(),
            next: 0,
            slice: first_slice,
            longest_slice,
            budget: budget.clone(),
        }
    }

    /// `search` must spend from the budget it is given and no other.
    pub fn add(&mut self, label: L, search: impl FnOnce(&Budget) -> Result<T, Stop> + 'static) {
        self.entries.push(Entry { label, unstarted: Some(Box::new(search)), fiber: None });
    }

    /// Winds up the searches that are no longer wanted.
    pub fn retain(&mut self, wanted: impl Fn(&L) -> bool) {
        self.next = self.labels().take(self.next).filter(|label| wanted(label)).count();
        self.entries.retain(|entry| wanted(&entry.label));
    }

    pub fn labels(&self) -> impl Iterator<Item = &L> {
        self.entries.iter().map(|entry| &entry.label)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn starts_round(&self) -> bool {
        self.next == 0 || self.next >= self.entries.len()
    }

    /// Gives the next search its share. An error is a limit or a bug, and ends all searches.
    pub fn advance(&mut self, share_of: impl Fn(&L) -> u64) -> Result<Option<Ended<L, T>>, Stop> {
        if self.next >= self.entries.len() {
            self.next = 0;
            self.slice = (self.slice + self.slice / 4).min(self.longest_slice);
        }
        let Some(entry) = self.entries.get_mut(self.next) else { return Ok(None) };
        let work = self.slice * share_of(&entry.label);
        if let Some(search) = entry.unstarted.take_if(|_| work > 0) {
            entry.fiber = Some(Fiber::new(&self.budget, search)?);
        }
        if let Some(fiber) = &mut entry.fiber
            && let Some(result) = fiber.resume(work, &self.budget)?
        {
            return Ok(Some((self.entries.remove(self.next).label, result)));
        }
        self.next += 1;
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_larger_share_ends_first_and_a_bug_ends_all() {
        let mut scheduler = Scheduler::new(&Budget::unlimited(), 10, 10);
        for share in [1, 3] {
            scheduler.add(share, |budget| (0..100).try_for_each(|_| budget.spend(1)));
        }
        let first =
            std::iter::repeat_with(|| scheduler.advance(|&share| share).unwrap()).flatten().next();
        assert_eq!(first, Some((3, Ok(()))));
        scheduler.add(1, |_| Err(Stop::bug("planted")));
        assert_eq!(scheduler.advance(|&share| share), Err(Stop::bug("planted")));
    }
}
