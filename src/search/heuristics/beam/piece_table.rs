//! The boxes of a beam search, in the three orders that it looks at them in.

use super::Weights;
use super::piece::{Piece, Totals};
use super::scaled_slack::ScaledSlack;
use crate::support::graph::Bits;

/// Lengths below this are checked against subset sums, and ranked by a table.
pub(super) const SHORT: usize = 1024;

/// A piece as one axis sees it.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub least: u32,
    pub most: u32,
    pub area: u64,
    pub piece: usize,
}

pub(super) struct PieceTable {
    pub container: [u32; 2],
    pub weights: Weights,
    /// The pieces by falling value per area, with copies side by side.
    pub pieces: Vec<Piece>,
    pub totals: Vec<Totals>,
    /// The sides on each axis, by rising length.
    pub sides: [Vec<Side>; 2],
    pub scale: Option<ScaledSlack>,
    /// The places of each piece in those two lists.
    ranks: Vec<[usize; 2]>,
    /// For each axis and short length, the number of sides that are no longer.
    at_most: [Vec<u16>; 2],
}

/// The pieces that are not placed yet.
#[derive(Clone, Copy)]
pub(super) struct Waiting<const W: usize> {
    pub pieces: Bits<W>,
    /// The pieces, by their places in [`PieceTable::sides`].
    pub sides: [Bits<W>; 2],
    pub totals: Totals,
    /// The area of these pieces under the scale.
    pub load: f64,
}

/// The waiting pieces that a goal takes at the least.
#[derive(Clone, Copy, Default)]
pub(super) struct Need {
    pub totals: Totals,
    /// The one with the least value per area.
    pub last: usize,
}

impl PieceTable {
    pub fn new(container: [u32; 2], pieces: Vec<Piece>, weights: Weights) -> Self {
        let mut ranks = vec![[0; 2]; pieces.len()];
        let sides = [0, 1].map(|axis| {
            let side = |(piece, entry): (usize, &Piece)| {
                let [a, b] = entry.shapes.map(|size| size[axis]);
                Side { least: a.min(b), most: a.max(b), area: entry.area(), piece }
            };
            let mut sides = Vec::from_iter(pieces.iter().enumerate().map(side));
            sides.sort_by_key(|side| side.least);
            sides.iter().enumerate().for_each(|(rank, side)| ranks[side.piece][axis] = rank);
            sides
        });
        let at_most = [0, 1].map(|axis| {
            let count = |length| sides[axis].partition_point(|side| side.least <= length) as u16;
            (0..=container[axis]).take(SHORT).map(count).collect()
        });
        Self {
            container,
            weights,
            scale: None,
            totals: pieces.iter().map(|piece| Totals::of(piece, container)).collect(),
            pieces,
            sides,
            ranks,
            at_most,
        }
    }

    pub fn all<const W: usize>(&self) -> Waiting<W> {
        let all = Bits::below(self.pieces.len());
        Waiting {
            pieces: all,
            sides: [all; 2],
            load: all.map(|piece| self.load(piece)).sum(),

            totals: self
                .totals
                .iter()
                .fold(Totals::default(), |sum, &totals| sum.plus(1.0, totals)),
        }
    }

    pub fn remove<const W: usize>(&self, waiting: &mut Waiting<W>, piece: usize) {
        waiting.pieces.remove(piece);
        waiting.load -= self.load(piece);
        (0..2).for_each(|axis| waiting.sides[axis].remove(self.ranks[piece][axis]));

        waiting.totals = waiting.totals.plus(-1.0, self.totals[piece]);
    }

    fn load(&self, piece: usize) -> f64 {
        self.scale.as_ref().map_or(0.0, |scale| scale.load(piece, self.pieces[piece].shapes[0]))
    }

    /// What the longest waiting side that fits `length` leaves of it.
    #[inline]
    pub fn shortfall<const W: usize>(
        &self,
        waiting: &Waiting<W>,
        axis: usize,
        length: u32,
    ) -> Option<u32> {
        let fitting = match self.at_most[axis].get(length as usize) {
            Some(&count) => count.into(),
            None => self.sides[axis].partition_point(|side| side.least <= length),
        };
        let longest = (waiting.sides[axis] & Bits::below(fitting)).next_back()?;
        Some(length - self.sides[axis][longest].least)
    }

    /// The waiting pieces that reach `value` in the least area, the last of them in part.
    pub fn needed<const W: usize>(&self, waiting: &Waiting<W>, value: f64) -> Option<Need> {
        let mut spare = waiting.totals.value - value;
        let mut totals = waiting.totals;
        if spare < 0.0 {
            return None;
        }
        for last in waiting.pieces.rev() {
            let part = (spare / self.pieces[last].value).min(1.0);
            totals = totals.plus(-part, self.totals[last]);
            if part < 1.0 {
                return Some(Need { totals, last });
            }
            spare -= self.pieces[last].value;
        }
        None
    }
}
