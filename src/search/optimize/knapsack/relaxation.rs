//! Upper bounds on value: under any conservative scales, the packed volumes fit the container's. So do their weights.

use num_bigint::BigUint;

use super::tuning;
use crate::model::Task;
use crate::search::bounds::{ScaledVolumes, refuting_volumes};
use crate::support::budget::{Budget, Stop};

/// One ordinary knapsack, solved for every suffix of the boxes and every room.
struct Table {
    scale: usize,
    /// The table, ordered by first box and then by room in cells. Volumes are rounded down to cells, which only adds
    /// value.
    values: Vec<u128>,
}

pub(super) struct Relaxation {
    values: Vec<u128>,
    /// The boxes' volumes under each choice of scales: the identity, then the tightest first.
    volumes: Vec<Vec<u64>>,
    /// The tables from this number on have been learned from sets.
    first_learned: usize,
    whole: u64,
    /// The binary places dropped from a volume to get its cell.
    shift: u32,
    tables: Vec<Table>,
}

impl Relaxation {
    pub fn new(task: &Task, values: &[u128], budget: &Budget) -> Result<Self, Stop> {
        let scaled = ScaledVolumes::new(task, tuning::PRODUCTS_FOR_SCALES);
        let whole = scaled.whole();
        let mut volumes = Vec::new();
        // These few products take well under the time in which a search must stop.
        scaled.for_each(&Budget::unlimited(), &mut |_, scaled| volumes.push(scaled.to_vec()))?;
        volumes.extend(task.load().map(|load| load.parts_of(whole)));
        volumes[1..]
            .sort_by_cached_key(|volumes| fractional_estimate(values, volumes, whole) as u128);
        let _ = budget.spend(20 * (volumes.len() * values.len()) as u64);
        let cells = (tuning::MAX_CELLS / tuning::MAX_TABLES / (values.len() + 1)).clamp(1, 2048);
        let shift = whole.ilog2().saturating_sub(cells.ilog2());
        Ok(Self {
            values: values.to_vec(),
            first_learned: volumes.len(),
            volumes,
            whole,
            shift,
            tables: Vec::new(),
        })
    }

    /// Dantzig's bound, in exact arithmetic, under the identity and the tightest scales.
    pub fn root_bound(&self) -> u128 {
        let bound = |volumes: &Vec<u64>| {
            // By weak duality any price per volume gives a bound; the critical box's gives the best.
            let Some(critical) = critical_box(&self.values, volumes, self.whole) else {
                return u128::MAX;
            };
            let price = BigUint::from(self.values[critical]);
            let per = volumes[critical];
            let surplus = |(&value, &volume): (&u128, &u64)| {
                let worth = BigUint::from(value) * per;
                let cost = &price * volume;
                if worth > cost { worth - cost } else { BigUint::ZERO }
            };
            let total =
                &price * self.whole + self.values.iter().zip(volumes).map(surplus).sum::<BigUint>();
            u128::try_from(total / per).unwrap_or(u128::MAX)
        };
        self.volumes.iter().take(2).map(bound).min().unwrap_or(u128::MAX)
    }

    pub fn tabulate_first(&mut self, budget: &Budget) -> Result<(), Stop> {
        (0..self.volumes.len().min(tuning::FIRST_TABLES))
            .try_for_each(|scale| self.tabulate(scale, budget))
    }

    fn cells(&self) -> usize {
        (self.whole >> self.shift) as usize + 1
    }

    fn tabulate(&mut self, scale: usize, budget: &Budget) -> Result<(), Stop> {
        let cells = self.cells();
        let boxes = self.values.len();
        budget.spend(6 * (cells * boxes) as u64)?;
        let mut values = vec![0; (boxes + 1) * cells];
        for first in (0..boxes).rev() {
            let (row, later) = values[first * cells..].split_at_mut(cells);
            let volume = (self.volumes[scale][first] >> self.shift) as usize;
            row.copy_from_slice(&later[..cells]);
            for (with, without) in row.iter_mut().skip(volume).zip(later.iter()) {
                *with = (without + self.values[first]).max(*with);
            }
        }
        self.tables.push(Table { scale, values });
        Ok(())
    }

    /// Whether some scales refute the set. The first few that do get a table from then on.
    pub fn refutes(&mut self, set: &[usize], budget: &Budget) -> Result<bool, Stop> {
        budget.spend((self.volumes.len() * set.len()) as u64)?;
        let load = |scale: &usize| {
            set.iter().map(|&index| u128::from(self.volumes[*scale][index])).sum::<u128>()
        };
        let Some(scale) = (0..self.volumes.len())
            .max_by_key(load)
            .filter(|scale| load(scale) > self.whole.into())
        else {
            return Ok(false);
        };
        let most = if scale < self.first_learned {
            tuning::MAX_TABLES - tuning::LEARNED_TABLES
        } else {
            tuning::MAX_TABLES
        };
        if self.tables.len() < most && self.tables.iter().all(|table| table.scale != scale) {
            self.tabulate(scale, budget)?;
        }
        Ok(true)
    }

    /// Whether so much `work` finds scales that refute the set. Those then serve for all others.
    pub fn learn(
        &mut self,
        task: &Task,
        set: &[usize],
        work: u64,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let found =
            budget.attempt(work, |budget| refuting_volumes(task, set, self.whole, budget))?;
        Ok(found.flatten().map(|volumes| self.add(volumes)).is_some())
    }

    pub fn whole(&self) -> u64 {
        self.whole
    }

    /// The boxes of every packing must have at most `whole` of these volumes.
    pub fn add(&mut self, volumes: Vec<u64>) {
        if self.volumes.len() * volumes.len() < tuning::MAX_VOLUMES {
            self.volumes.push(volumes);
        }
    }

    /// The room that `set` leaves in each table; `None` if it overflows one.
    pub fn rooms(&self, set: &[usize]) -> Option<Vec<u64>> {
        let room = |table: &Table| {
            set.iter().try_fold(self.whole, |room, &index| {
                room.checked_sub(self.volumes[table.scale][index])
            })
        };
        self.tables.iter().map(room).collect()
    }

    /// The most that `next` and the boxes after it can add, if `next` is taken and can be.
    pub fn gain(&self, rooms: &[u64], next: usize) -> Option<u128> {
        let mut least = u128::MAX;
        for (table, room) in self.tables.iter().zip(rooms) {
            let room = room.checked_sub(self.volumes[table.scale][next])?;
            least =
                least.min(table.values[(next + 1) * self.cells() + (room >> self.shift) as usize]);
        }
        Some(least + self.values[next])
    }
}

/// The boxes by falling value per volume, each with the room left before it.
fn by_density(values: &[u128], volumes: &[u64], whole: u64) -> impl Iterator<Item = (usize, u64)> {
    let mut order: Vec<(f64, usize)> =
        (0..values.len()).map(|k| (values[k] as f64 / volumes[k] as f64, k)).collect();
    order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    order.into_iter().scan(Some(whole), |room, (_, index)| {
        let before = (*room)?;
        *room = before.checked_sub(volumes[index]);
        Some((index, before))
    })
}

fn critical_box(values: &[u128], volumes: &[u64], whole: u64) -> Option<usize> {
    by_density(values, volumes, whole)
        .find(|&(index, room)| volumes[index] > room)
        .map(|(index, _)| index)
}

fn fractional_estimate(values: &[u128], volumes: &[u64], whole: u64) -> f64 {
    by_density(values, volumes, whole)
        .map(|(k, room)| values[k] as f64 * (room as f64 / volumes[k] as f64).min(1.0))
        .sum()
}
