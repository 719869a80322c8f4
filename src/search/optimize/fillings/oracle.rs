//! "Does the container hold these boxes?", with conservative scales in front of the engine.

use super::tuning;
use crate::model::Task;
use crate::search::bounds::ScaledVolumes;
use crate::search::optimize::Decider;
use crate::search::optimize::subsets::{Fit, Subsets};
use crate::support::budget::Stop;
use crate::support::graph::Bits;

/// The volume of the container under any scale.
pub(super) const WHOLE: i32 = 1 << 29;

pub(crate) struct FitOracle<'a, const W: usize> {
    pub decider: &'a Decider,
    subsets: Subsets<W>,
    /// The volume of each box under each scale. The first is the identity, and then come those that have refuted a set of late.
    pub volumes: Vec<Vec<i32>>,
    /// The boxes that cannot share the container with each box.
    pub clashes: Vec<Bits<W>>,
}

impl<'a, const W: usize> FitOracle<'a, W> {
    pub fn new(task: &Task, decider: &'a Decider) -> Result<Self, Stop> {
        let scaled = ScaledVolumes::new(
            task,
            if decider.presolves() { tuning::PRODUCTS_FOR_SCALES } else { 0 },
        );
        let narrowed = |volumes: &[u64]| {
            let narrow = |&volume: &u64| {
                (u128::from(volume) * WHOLE as u128 / u128::from(scaled.whole())) as i32
            };
            Vec::from_iter(volumes.iter().map(narrow))
        };
        let mut volumes = Vec::new();
        scaled.for_each(&decider.run.budget, &mut |_, scaled| volumes.push(narrowed(scaled)))?;
        volumes[1..].sort_by_cached_key(|volumes| {
            -volumes.iter().map(|&volume| i64::from(volume)).sum::<i64>()
        });
        volumes.splice(1..1, task.load().map(|load| narrowed(&load.parts_of(scaled.whole()))));
        decider.run.spend((10 * task.len() * (task.len() + volumes.len())) as u64)?;
        let clashes = (0..task.len())
            .map(|a| (0..task.len()).filter(|&b| task.clash(a, b)).collect())
            .collect();
        Ok(Self { decider, subsets: Subsets::new(task, decider), volumes, clashes })
    }

    pub fn test(&mut self, set: Bits<W>, work: u64) -> Result<Fit, Stop> {
        if !self.subsets.has_tried(set) {
            let boxes = Vec::from_iter(set);
            self.decider.run.spend((self.volumes.len() * (2 + boxes.len())) as u64)?;
            let overflows = |volumes: &Vec<i32>| {
                boxes.iter().map(|&index| i64::from(volumes[index])).sum::<i64>() > WHOLE.into()
            };
            if let Some(scale) = self.volumes.iter().position(overflows) {
                self.volumes[scale.min(2)..=scale].rotate_right(1);
                return Ok(Fit::No);
            }
        }
        self.subsets.test(set, work)
    }
}
