//! The bars along one axis: which the class still allows, and weights under which those are too light.

use super::search::{Bars, Set, members};
use super::tuning;
use crate::classes::extend::Cuts;
use crate::classes::partial::{Literal, PartialClass, apart, at_least, overlap};
use crate::model::Task;
use crate::support::simplex::Simplex;

/// The weight that stands for a dual value of 1.
const PRECISION: f64 = (1 << 20) as f64;

/// Two pieces, the lower first. A piece is paired with itself if its box can no longer be so long.
type Pair = (usize, usize);

/// Bars are made of *pieces*: a box has one for each length that it can have on the axis, the shortest first.
#[derive(Clone)]
pub(super) struct Axis {
    pub number: usize,
    /// The box of each piece.
    owners: Vec<usize>,
    lengths: Vec<u64>,
    /// Each box has some pieces, and a cross-section in its shortest.
    pieces: Vec<Set>,
    sections: Vec<u128>,
    side: u64,
    section: u128,
    /// Covers each cross-section with bars. It keeps its basis from one class to the next.
    program: Simplex<Set>,
    /// The pieces that no line along this axis meets together with each piece.
    conflicts: Vec<Set>,
    /// The call that first saw the present conflict of each pair, indexed with the higher piece first.
    since: Vec<Vec<u64>>,
}

impl Axis {
    /// Sets an axis up, or gives `None` if there are too many pieces.
    pub fn new(task: &Task, number: usize) -> Option<Self> {
        let mut owners = Vec::new();
        let mut lengths = Vec::new();
        let mut pieces = Vec::new();
        let mut sections = Vec::new();
        let volume = task.container().iter().product::<u128>();
        let side = task.container()[number];
        for index in 0..task.len() {
            let own = task.possible_lengths(index, number);
            let first = lengths.len();
            sections.push(task.size(index).iter().product::<u128>() / own[0]);
            owners.extend(own.iter().map(|_| index));
            lengths.extend(own.iter().map(|&length| length as u64));
            if lengths.len() > Set::BITS as usize {
                return None;
            }
            pieces.push((first..lengths.len()).map(|piece| 1 << piece).sum());
        }
        let mut axis = Self {
            number,
            side: side as u64,
            section: volume / side,
            program: Simplex::new(&[], |_| 0),
            conflicts: vec![0; lengths.len()],
            since: (0..lengths.len()).map(|b| vec![0; b + 1]).collect(),
            owners,
            lengths,
            pieces,
            sections,
        };
        axis.restart();
        Some(axis)
    }

    fn shortest(&self, index: usize) -> usize {
        self.pieces[index].trailing_zeros() as usize
    }

    fn restart(&mut self) {
        let demands =
            Vec::from_iter(self.sections.iter().map(|&part| part as f64 / self.section as f64));
        self.program = Simplex::new(&demands, |index| 1 << self.shortest(index));
    }

    pub fn observe(&mut self, class: &PartialClass, call: u64) {
        let known = std::mem::replace(&mut self.conflicts, vec![0; self.lengths.len()]);
        let others = (0..class.task().dimension()).filter(|&other| other != self.number);
        let enter = |(a, b): Pair| {
            members(self.pieces[a]).for_each(|piece| self.conflicts[piece] |= self.pieces[b]);
            members(self.pieces[b]).for_each(|piece| self.conflicts[piece] |= self.pieces[a]);
        };
        class
            .overlapping(self.number)
            .chain(others.flat_map(|other| class.apart(other)))
            .for_each(enter);
        for (piece, known) in known.into_iter().enumerate() {
            let siblings = self.pieces[self.owners[piece]];
            let own = 1 << piece;
            let is_ruled_out =
                siblings != own && self.opposite_of_conflict(class, (piece, piece)).is_some();
            self.conflicts[piece] |= if is_ruled_out { siblings } else { siblings - own };
            for lower in members(self.conflicts[piece] & !known & up_to(piece)) {
                self.since[piece][lower] = call;
            }
        }
    }

    /// The false literal that keeps a pair out of the bars.
    pub fn opposite_of_conflict(
        &self,
        class: &PartialClass,
        (first, second): Pair,
    ) -> Option<Literal> {
        let axis = self.number;
        let a = self.owners[first];
        let b = self.owners[second];
        let is_false = |literal: &Literal| class.value(*literal) == Some(false);
        if first == second {
            let length = self.lengths[first].into();
            return [at_least(axis, a, length), !at_least(axis, a, length + 1)]
                .into_iter()
                .find(is_false);
        }
        let others = (0..class.task().dimension()).filter(|&other| other != axis);
        others.map(|other| overlap(other, a, b)).chain([apart(axis, a, b)]).find(is_false)
    }

    /// A longer piece has a smaller cross-section, and so more weight. Their product is no less than the shortest piece's.
    fn by_piece(&self, weights: &[u64]) -> Vec<u64> {
        let weight = |(&owner, &length): (&usize, &u64)| {
            (weights[owner] * length).div_ceil(self.lengths[self.shortest(owner)])
        };
        self.owners.iter().zip(&self.lengths).map(weight).collect()
    }

    /// Weights by box, and conflicts that leave no bar as heavy as the mean.
    pub fn refutation(&mut self, cuts: &Cuts) -> Option<(Vec<u64>, Vec<Pair>)> {
        let weights = self.guess_weights(cuts)?;
        let total: u128 = weights
            .iter()
            .zip(&self.sections)
            .map(|(&weight, section)| u128::from(weight) * section)
            .sum();
        let mean = u64::try_from(total.div_ceil(self.section)).ok().filter(|&mean| mean > 0)?;
        // The earliest conflict makes for the longest jump back.
        let earliest = |bar: Set| {
            let pairs = members(bar)
                .flat_map(|b| members(bar & self.conflicts[b] & up_to(b)).map(move |a| (a, b)));
            pairs.min_by_key(|&(a, b)| self.since[b][a])
        };
        let siblings =
            self.owners.iter().enumerate().map(|(piece, &owner)| self.pieces[owner] - (1 << piece));
        let mut bars = Bars::new(&self.lengths, &self.by_piece(&weights), self.side);
        let pairs = bars.block_all(mean, siblings, earliest);
        cuts.spend(bars.work()).ok()?;
        Some((weights, pairs?))
    }

    /// Column generation, until the bars cover all cross-sections or the duals say that they cannot.
    fn guess_weights(&mut self, cuts: &Cuts) -> Option<Vec<u64>> {
        let count = self.pieces.len();
        if self.program.pivots > tuning::PIVOTS_PER_BASIS {
            self.restart();
        }
        for basic in &mut self.program.basis {
            let is_forbidden =
                members(basic.label).any(|piece| self.conflicts[piece] & basic.label != 0);
            basic.cost = if is_forbidden { tuning::FORBIDDEN_COST } else { 1.0 };
        }
        cuts.spend(4 * (count * count) as u64).ok()?;
        for _ in 0..8 * count {
            if self.program.objective() <= 1.0 + 1e-7 {
                break;
            }
            let weights = Vec::from_iter(
                self.program.duals().iter().map(|dual| (dual.clamp(0.0, 8.0) * PRECISION) as u64),
            );
            let mut bars = Bars::new(&self.lengths, &self.by_piece(&weights), self.side);
            let heavy = bars.heavier_than(PRECISION as u64 + 8, &self.conflicts);
            cuts.spend(bars.work() + (count * count) as u64).ok()?;
            let Some(bar) = heavy else { return bars.is_complete().then_some(weights) };
            let owners = &self.owners;
            let lengths = &self.lengths;
            let pieces = &self.pieces;
            let amount = |piece: usize| {
                lengths[piece] as f64
                    / lengths[pieces[owners[piece]].trailing_zeros() as usize] as f64
            };
            if !self.program.enter(
                bar,
                1.0,
                members(bar).map(|piece| (owners[piece], amount(piece))),
            ) {
                self.restart();
            }
        }
        None
    }
}

/// The pieces up to this one, and itself.
fn up_to(piece: usize) -> Set {
    Set::MAX >> (Set::BITS as usize - 1 - piece)
}
