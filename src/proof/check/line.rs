//! Confirms a clause about order: if it were false, the boxes would have no positions on one axis.
//!
//! A false clause says of some pairs that they are apart, and of some that they overlap. One of two
//! boxes that are apart comes first, so the search tries both. A case is closed if it puts a box before
//! itself, or before one that it overlaps, or if its earliest starts leave the container or pass a
//! fixed start. Directions spread by the rules of Fekete, Köhler and Teich (2006).

use num_bigint::BigInt;

use super::boxes::Boxes;
use super::variables::Pairs;
use crate::model::error::{Result, ensure};

const MAX_BOXES: usize = 256;
const MAX_GUESSES: usize = 200_000;

/// Whether the first of two boxes ends before the second starts.
type Arcs = Vec<Vec<bool>>;

pub(super) struct Line<'a> {
    pub boxes: &'a Boxes,
    pub axis: usize,
    pub lengths: Vec<BigInt>,
    pub pairs: Pairs,
}

impl Line<'_> {
    /// Tries both directions of each pair that is apart, after what follows from the choices so far.
    pub fn refute(&self) -> Result<()> {
        let count = self.lengths.len();
        ensure!(count <= MAX_BOXES, "an order is checked for up to {MAX_BOXES} boxes");
        let mut given = vec![vec![false; count]; count];
        for (first, then, _) in self.order().filter(|&(_, _, leeway)| *leeway == BigInt::ZERO) {
            given[first][then] = true;
        }
        let mut cases = vec![given];
        let mut guesses = 0..MAX_GUESSES;
        while let Some(mut arcs) = cases.pop() {
            if !self.settle(&mut arcs) {
                continue;
            }
            let undirected = self.pairs[0].iter().find(|&&(a, b)| !arcs[a][b] && !arcs[b][a]);
            ensure!(guesses.next().is_some(), "the search for positions is past its limit");
            let Some(&(a, b)) = undirected else {
                return Err(crate::model::error::Error::check(
                    "the order leaves these boxes positions",
                ));
            };
            for (first, then) in [(a, b), (b, a)] {
                let mut case = arcs.clone();
                case[first][then] = true;
                cases.push(case);
            }
        }
        Ok(())
    }

    fn order(&self) -> impl Iterator<Item = (usize, usize, &BigInt)> {
        self.boxes
            .order
            .iter()
            .filter(|entry| entry.0.2 == self.axis)
            .map(|(&(first, then, _), leeway)| (first, then, leeway))
    }

    /// Adds the arcs that follow. False on a contradiction.
    fn settle(&self, arcs: &mut Arcs) -> bool {
        let [apart, overlapping] = &self.pairs;
        let both_ways = |pairs: &[(usize, usize)]| {
            Vec::from_iter(pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
        };
        let apart = both_ways(apart);
        let overlapping = both_ways(overlapping);
        loop {
            let known = arcs.clone();
            for middle in 0..arcs.len() {
                let after = arcs[middle].clone();
                for row in arcs.iter_mut().filter(|row| row[middle]) {
                    row.iter_mut().zip(&after).for_each(|(arc, follows)| *arc |= follows);
                }
            }
            // Two boxes that overlap lie on the same side of one that is apart from both.
            for &(a, c) in &apart {
                for &(b, _) in overlapping.iter().filter(|&&(_, other)| other == c) {
                    arcs[a][c] |= arcs[a][b];
                    arcs[c][a] |= arcs[b][a];
                }
            }
            if (0..arcs.len()).any(|a| arcs[a][a]) || overlapping.iter().any(|&(a, b)| arcs[a][b]) {
                return false;
            }
            if *arcs == known {
                return self.has_starts(arcs);
            }
        }
    }

    /// Longest paths, by Bellman and Ford. Starts that still move after as many rounds as there
    /// are boxes lie on a cycle that never ends.
    fn has_starts(&self, arcs: &Arcs) -> bool {
        let count = arcs.len();
        let zero = BigInt::ZERO;
        let fixed = |index: usize| self.boxes.fixed[index][self.axis].as_ref();
        let mut starts: Vec<BigInt> =
            (0..count).map(|index| fixed(index).cloned().unwrap_or_default()).collect();
        let pairs = (0..count).flat_map(|first| (0..count).map(move |then| (first, then)));
        let tight = pairs
            .filter(|&(first, then)| arcs[first][then])
            .map(|(first, then)| (first, then, &zero));
        let all: Vec<_> = tight.chain(self.order()).collect();
        let settles = (0..=count).any(|_| {
            let mut moved = false;
            for &(first, then, leeway) in &all {
                let end = &starts[first] + &self.lengths[first] - leeway;
                if end > starts[then] {
                    starts[then] = end;
                    moved = true;
                }
            }
            !moved
        });
        let is_in_place = |index: usize| {
            &starts[index] + &self.lengths[index] <= self.boxes.container[self.axis]
                && fixed(index).is_none_or(|start| *start == starts[index])
        };
        settles && (0..count).all(is_in_place)
    }
}
