//! An upper bound on any packing that holds a pattern, by Lagrangian relaxation of the counts.
//!
//! Each kind gets a multiplier, and a box *gains* its value less that. A packing is worth at most its gains and the
//! multipliers of all boxes that there are. The gains beside a pattern are bounded as if there were copies without end.

use super::cuts::Cells;
use super::kinds::{Kinds, VALUE_BITS};

enum Rest {
    /// No box gains more for its volume than this, in 2^-32.
    Density(u64),
    Table(Cells, Vec<u32>),
}

pub(super) struct Bound {
    /// The multiplier of each kind, which is no more than its value.
    pub multipliers: Vec<u32>,
    offset: u32,
    rest: Rest,
}

pub(super) fn offset(kinds: &Kinds, multipliers: &[u32]) -> u32 {
    kinds
        .all
        .iter()
        .zip(multipliers)
        .map(|(kind, multiplier)| multiplier * kind.boxes.len() as u32)
        .sum()
}

impl Bound {
    /// The multipliers of the knapsack of volumes: what a box is worth beyond the density of the last that gets in.
    pub fn by_volume(kinds: &Kinds) -> Self {
        let mut room = Some(kinds.room_beside(&[0]));
        let last = kinds.all.iter().position(|kind| {
            room = room.and_then(|room| room.checked_sub(kind.volume * kind.boxes.len() as u64));
            room.is_none()
        });
        Self::at_density_of(kinds, last.unwrap_or(kinds.all.len().saturating_sub(1)))
    }

    /// Makes a bound that has next to no multipliers.
    pub fn by_density(kinds: &Kinds) -> Self {
        Self::at_density_of(kinds, kinds.all.iter().position(|kind| kind.volume > 0).unwrap_or(0))
    }

    fn at_density_of(kinds: &Kinds, kind: usize) -> Self {
        let density = kinds
            .all
            .get(kind)
            .map_or(0, |kind| (u64::from(kind.coarse_value) << 32).div_ceil(kind.volume.max(1)));
        let beyond = kinds
            .all
            .iter()
            .map(|kind| kind.coarse_value.saturating_sub(times(density, kind.volume)));
        let multipliers = Vec::from_iter(beyond);
        Self { offset: offset(kinds, &multipliers), multipliers, rest: Rest::Density(density) }
    }

    pub fn of_table(
        kinds: &Kinds,
        multipliers: Vec<u32>,
        cells: &Cells,
        complement: Vec<u32>,
    ) -> Self {
        Self {
            offset: offset(kinds, &multipliers),
            multipliers,
            rest: Rest::Table(cells.clone(), complement),
        }
    }

    pub fn has_table(&self) -> bool {
        matches!(self.rest, Rest::Table(..))
    }

    /// What the bound adds to the gain of a pattern of this size.
    #[inline]
    pub fn beside(&self, kinds: &Kinds, size: &[u64]) -> u32 {
        self.offset
            + match &self.rest {
                Rest::Density(density) => times(*density, kinds.room_beside(size)),
                Rest::Table(cells, values) => values[cells.of(size)],
            }
    }
}

fn times(density: u64, volume: u64) -> u32 {
    ((u128::from(density) * u128::from(volume)) >> 32).min(1 << (VALUE_BITS + 1)) as u32
}
