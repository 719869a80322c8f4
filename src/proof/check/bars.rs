//! Confirms a bar cut (Belov and Rohling 2013): if its clause were false, no line along the axis
//! would be as heavy as the mean, which cannot be.
//!
//! A box is met by the share of all lines that its cross-section has of the container's. That gives
//! the mean weight on a line. The boxes on one line fit along the axis, and no two of them are a pair
//! that the false clause separates. A depth-first search goes through all such sets.

use num_bigint::BigInt;

use super::boxes::{Boxes, cross_section};
use super::exact::converted;
use crate::model::error::{Error, Result, ensure};

const MAX_NODES: usize = 2_000_000;

struct Candidate {
    index: usize,
    length: u128,
    weight: u128,
}

struct Search<'a> {
    /// The candidates, by falling weight per length.
    candidates: Vec<Candidate>,
    /// Whether no line meets both of two boxes.
    separated: &'a [Vec<bool>],
    mean: u128,
    nodes: usize,
}

#[expect(clippy::arithmetic_side_effects, reason = "Each factor has at most 64 bits.")]
pub(super) fn refute(
    boxes: &Boxes,
    axis: usize,
    weights: &[usize],
    separated: &[Vec<bool>],
) -> Result<()> {
    let sizes = boxes.sizes()?;
    let whole = cross_section(&boxes.container, axis);
    ensure!(weights.len() == sizes.len(), "there must be one weight per box");
    let small = |length: &BigInt| {
        u64::try_from(length)
            .map(u128::from)
            .map_err(|_| Error::check("a side is too long for a bar cut"))
    };
    let total: BigInt =
        sizes.iter().zip(weights).map(|(size, &weight)| cross_section(size, axis) * weight).sum();
    let mut candidates = Vec::new();
    for (index, &weight) in weights.iter().enumerate().filter(|&(_, weight)| *weight > 0) {
        candidates.push(Candidate {
            index,
            length: small(&sizes[index][axis])?,
            weight: converted::<_, u32>(weight)?.into(),
        });
    }
    candidates.sort_by(|a, b| (b.weight * a.length).cmp(&(a.weight * b.length)));
    let mean = small(&((total + &whole - 1) / whole))?;
    Search { candidates, separated, mean, nodes: 0 }.extend(
        &mut Vec::new(),
        0,
        0,
        small(&boxes.container[axis])?,
    )
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Up to 2,048 weights of 32 bits meet lengths of 64, and only what fits is subtracted."
)]
impl Search<'_> {
    /// Fails if `bar` can grow to the mean with candidates from `from` on.
    fn extend(
        &mut self,
        bar: &mut Vec<usize>,
        from: usize,
        weight: u128,
        room: u128,
    ) -> Result<()> {
        ensure!(weight < self.mean, "a line can meet the boxes {bar:?}, which are heavy enough");
        self.nodes += 1;
        ensure!(self.nodes <= MAX_NODES, "the search for bars is past its limit");
        let joins = |next: &Candidate| {
            next.length <= room && bar.iter().all(|&index| !self.separated[index][next.index])
        };
        let open = Vec::from_iter(
            (from..self.candidates.len()).filter(|&place| joins(&self.candidates[place])),
        );
        for (skipped, &place) in open.iter().enumerate() {
            if weight + self.most_weight(&open[skipped..], room) < self.mean {
                break;
            }
            let Candidate { index, length, weight: own } = self.candidates[place];
            bar.push(index);
            self.extend(bar, place + 1, weight + own, room - length)?;
            bar.pop();
        }
        Ok(())
    }

    /// What these candidates could add if they could be cut.
    fn most_weight(&self, places: &[usize], mut room: u128) -> u128 {
        let share = |&place: &usize| {
            let Candidate { length, weight, .. } = self.candidates[place];
            let taken = length.min(room);
            room -= taken;
            weight * taken / length
        };
        places.iter().map(share).sum()
    }
}
