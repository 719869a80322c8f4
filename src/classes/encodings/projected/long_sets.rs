//! P2 on the projected axis: boxes that are pairwise apart on it must fit it in a row.

use std::cmp::Reverse;

use crate::classes::encodings::Model;
use crate::classes::extend::Cuts;
use crate::classes::partial::{at_least, overlap};
use crate::model::{Length, Task};
use crate::support::budget::Stop;

/// Listing ends after so many sets have been looked at, or so many forbidden. The rest come lazily.
const MAX_VISITED: usize = 50_000;
const MAX_LISTED: usize = 3_000;
/// One model gives at most so many clauses.
const MAX_PER_MODEL: usize = 64;

/// A box with one of its lengths on the projected axis.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Member {
    index: usize,
    length: Length,
}

/// Two of these boxes overlap on the axis, or one is turned to be shorter.
fn forbid(set: &[Member], axis: usize, cuts: &mut Cuts) {
    let pairs = set
        .iter()
        .enumerate()
        .flat_map(|(rank, a)| set[..rank].iter().map(move |b| overlap(axis, a.index, b.index)));
    cuts.add(pairs.chain(set.iter().map(|member| !at_least(axis, member.index, member.length))));
}

/// Forbids the minimal sets that are too long, the smaller first, up to the size `largest`.
pub(super) fn forbid_up_to(
    task: &Task,
    axis: usize,
    largest: usize,
    cuts: &mut Cuts,
) -> Result<(), Stop> {
    let of_box = |index| {
        task.possible_lengths(index, axis).into_iter().map(move |length| Member { index, length })
    };
    let mut members = Vec::from_iter((0..task.len()).flat_map(of_box));
    members.sort_by_key(|member| Reverse(member.length));
    let mut listing = Listing { axis, chosen: Vec::new(), visited: 0, listed: 0, cuts };
    for size in 2..=largest.min(task.len()) {
        listing.grow(&members, size, task.container()[axis]);
    }
    listing.cuts.spend(20 * listing.visited as u64)
}

struct Listing<'a> {
    axis: usize,
    chosen: Vec<Member>,
    visited: usize,
    listed: usize,
    cuts: &'a mut Cuts,
}

impl Listing<'_> {
    /// Chooses so many more members, of which only the last overflows the `room`. It is the shortest, so the set is minimal.
    fn grow(&mut self, candidates: &[Member], missing: usize, room: Length) {
        for (rank, &member) in candidates.iter().enumerate() {
            if member.length * missing as Length <= room
                || self.visited >= MAX_VISITED
                || self.listed >= MAX_LISTED
            {
                return;
            }
            self.visited += 1;
            if self.chosen.iter().any(|chosen| chosen.index == member.index) {
                continue;
            }
            self.chosen.push(member);
            match room.checked_sub(member.length) {
                Some(room) => self.grow(&candidates[rank + 1..], missing - 1, room),
                None if missing == 1 => {
                    self.listed += 1;
                    forbid(&self.chosen, self.axis, self.cuts);
                }
                None => {}
            }
            self.chosen.pop();
        }
    }
}

/// Forbids the sets that lie over one point of the `kept` axes in a model, and are too long. Says whether there are any.
pub(super) fn forbid_in_model(
    model: &Model,
    kept: &[usize],
    axis: usize,
    start: &dyn Fn(usize, usize) -> Length,
    cuts: &mut Cuts,
) -> bool {
    let task = model.task();
    let side = task.container()[axis];
    let mut all = Vec::from_iter(
        (0..task.len()).map(|index| Member { index, length: model.size(index)[axis] }),
    );
    all.sort_by_key(|member| Reverse(member.length));
    let is_too_long =
        |set: &Vec<Member>| set.iter().map(|member| member.length).sum::<Length>() > side;
    let mut sets = Vec::from_iter(Some(all).filter(is_too_long));
    // The most boxes over a point of an axis are over the start of one of them.
    for &kept in kept {
        let starts = Vec::from_iter((0..task.len()).map(|index| start(kept, index)));
        let covers = |member: &Member, point| {
            (starts[member.index]..starts[member.index] + model.size(member.index)[kept])
                .contains(&point)
        };
        let over = |set: &[Member], point| {
            Vec::from_iter(set.iter().copied().filter(|member| covers(member, point)))
        };
        let subsets =
            sets.iter().flat_map(|set| set.iter().map(|member| over(set, starts[member.index])));
        let subsets = Vec::from_iter(subsets.filter(is_too_long).take(MAX_PER_MODEL));
        // The budget keeps the error.
        let _ = cuts.spend((5 * sets.len() * task.len().pow(2)) as u64);
        sets = subsets;
    }
    for set in &mut sets {
        let mut sum = 0;
        let fitting = set
            .iter()
            .take_while(|member| {
                sum += member.length;
                sum <= side
            })
            .count();
        set.truncate(fitting + 1);
    }
    sets.dedup();
    sets.iter().for_each(|set| forbid(set, axis, cuts));
    !sets.is_empty()
}
