//! The linear program over slices (Scheithauer 1999): a scale that knows which boxes fit side by side.
//!
//! A plane across an axis cuts a *slice*: boxes whose cross-sections are packed in the container's. Give each
//! box a weight such that no slice weighs more than `most`. Summed over all planes, the boxes' weights times
//! their lengths come to at most `most` times the wall. The program guesses weights under which a set breaks
//! that. The bound on the slices is established in whole numbers, and a set that is not refuted counts as a slice.

use super::tuning;
use crate::model::{Method, Task, method};
use crate::search::optimize::Decider;
use crate::search::optimize::fillings::{Candidate, Fillings, FitOracle, Precision};
use crate::support::budget::Stop;
use crate::support::graph::Bits;
use crate::support::simplex::Simplex;

const SLICES: Method =
    method!("the program over slices", ORDER, FIXED, LEEWAY, WEIGHTS, GUILLOTINE);
/// The weight that stands for a dual value of 1.
const PRECISION: f64 = (1 << 20) as f64;
const BOUNDING: Precision = Precision { tables: 2, bits: 7 };

struct Axis<'a, const W: usize> {
    lengths: Vec<u128>,
    wall: u128,
    oracle: FitOracle<'a, W>,
    /// The slices that have been found so far.
    pool: Vec<Bits<W>>,
}

pub(super) struct Slices<'a, const W: usize> {
    axes: Vec<Axis<'a, W>>,
    groups: Vec<usize>,
    decider: &'a Decider,
}

impl<'a, const W: usize> Slices<'a, W> {
    /// The limit on the walls keeps all products within their types.
    pub fn suit(task: &Task) -> bool {
        SLICES.takes(task)
            && task.dimension() == 3
            && task.len() <= tuning::FEW_BOXES
            && task.container().iter().all(|&wall| wall < 1 << 32)
    }

    pub fn new(task: &Task, decider: &'a Decider) -> Result<Self, Stop> {
        SLICES.admit(task)?;
        let axis = |axis: usize| {
            let across = |sides: &[u128]| [&sides[..axis], &sides[axis + 1..]].concat();
            let sections = Task::new(across(task.container()), task.boxes().map(across));
            let lengths = task.lengths(axis);
            let wall = task.container()[axis];
            Ok(Axis {
                lengths,
                wall,
                oracle: FitOracle::new(&sections, decider)?,
                pool: Vec::new(),
            })
        };
        Ok(Self {
            axes: (0..task.dimension()).map(axis).collect::<Result<_, _>>()?,
            groups: task.group_numbers(),
            decider,
        })
    }

    /// Volumes of all boxes, in a container of `whole`, under which `set` overflows it. They hold for all other sets too.
    pub fn refuting_volumes(
        &mut self,
        set: &[usize],
        whole: u64,
        work: u64,
    ) -> Result<Option<Vec<u64>>, Stop> {
        let budget = &self.decider.run.budget;
        for number in 0..self.axes.len() {
            let axis = &mut self.axes[number];
            let deadline = budget.spent().saturating_add(work / 3);
            if let Some((weights, most)) = axis.weights_against(set, &self.groups, deadline)? {
                let volume = |(weight, length): (&u128, &u128)| {
                    (weight * length * u128::from(whole) / (most * axis.wall)) as u64
                };
                let volumes = weights.iter().zip(&axis.lengths).map(volume).collect();
                self.axes[..=number].rotate_right(1);
                self.decider.run.count("slice_scales", 1);
                return Ok(Some(volumes));
            }
        }
        Ok(None)
    }
}

impl<const W: usize> Axis<'_, W> {
    /// The weight of each box, and the most that a slice weighs. Boxes of one group share a row.
    fn weights_against(
        &mut self,
        set: &[usize],
        groups: &[usize],
        deadline: u64,
    ) -> Result<Option<(Vec<u128>, u128)>, Stop> {
        let budget = &self.oracle.decider.run.budget;
        let rows = groups.iter().max().map_or(0, |last| last + 1);
        let mut demands = vec![0.0; rows];
        for (index, &length) in self.lengths.iter().enumerate() {
            let count = if set.contains(&index) { 1.0 } else { tuning::OUTSIDER_DEMAND };
            demands[groups[index]] += count * length as f64 / self.wall as f64;
        }
        let mut program = Simplex::new(&demands, drop);
        let start = self.pool.len().saturating_sub(tuning::KEPT_SLICES);
        self.pool.drain(..start);
        while program.objective() > 1.0 && budget.spent() < deadline {
            budget.spend((2 * rows * rows + 15 * self.pool.len()) as u64)?;
            let duals = program.duals();
            if let Some(surplus) = duals.iter().position(|&dual| dual < -1e-7) {
                program.enter((), 0.0, [(surplus, -1.0)].into_iter());
                continue;
            }
            let weights = Vec::from_iter(
                groups.iter().map(|&group| (duals[group].min(2.0) * PRECISION) as u128),
            );
            let weight_of = |slice: &Bits<W>| slice.map(|index| weights[index]).sum::<u128>();
            let known = self.pool.iter().copied().max_by_key(weight_of);
            let slice = match known.filter(|slice| weight_of(slice) > PRECISION as u128 + 8) {
                Some(slice) => slice,
                None => {
                    // With slices of this weight or less, the set would be too long.
                    let total: u128 =
                        set.iter().map(|&index| weights[index] * self.lengths[index]).sum();
                    let Some(room) = total.div_ceil(self.wall).checked_sub(PRECISION as u128 + 10)
                    else {
                        break;
                    };
                    let most = PRECISION as u128 + 8 + (room as f64 * tuning::SLICE_MARGIN) as u128;
                    match self.heavier_than(most, &weights, groups, deadline)? {
                        Some(found) if found.is_empty() => return Ok(Some((weights, most))),
                        Some(found) => self.pool.extend(found),
                        None => break,
                    }
                    continue;
                }
            };
            if !program.enter((), 1.0, slice.map(|index| (groups[index], 1.0))) {
                break;
            }
        }
        Ok(None)
    }

    /// A few such slices, or none if there is none. `None` if the work has run out.
    fn heavier_than(
        &mut self,
        most: u128,
        weights: &[u128],
        groups: &[usize],
        deadline: u64,
    ) -> Result<Option<Vec<Bits<W>>>, Stop> {
        let weighty = (0..weights.len()).filter(|&index| weights[index] > 0);
        let mut candidates = Vec::from_iter(weighty.map(|index| Candidate {
            index,
            kind: groups[index],
            profit: weights[index],
        }));
        candidates.sort_by_key(|candidate| (std::cmp::Reverse(candidate.profit), candidate.kind));
        let mut fillings = Fillings::new(&self.oracle, candidates, most + 1, false, BOUNDING)?;
        let mut found = Vec::new();
        while found.len() < tuning::SLICES_PER_PRICING
            && let Some(slice) = fillings.next(&mut self.oracle, deadline)?
        {
            found.extend((slice.map(|index| weights[index]).sum::<u128>() > most).then_some(slice));
        }
        Ok((fillings.is_done() || !found.is_empty()).then_some(found))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::random_task;
    use crate::search::optimize::tests::fitting_subsets;
    use crate::search::solver::Solver;
    use crate::support::random::Random;

    #[test]
    fn volumes_that_refute_one_set_refute_none_that_fits() {
        let mut random = Random::new(12);
        let decider = Solver::new().start().unwrap();
        let whole = 1 << 40;
        let mut beyond_volume = 0;
        for _ in 0..120 {
            let base = random_task(&mut random, 3, (3, 5), 5);
            let task = base.subset(&Vec::from_iter((0..7).map(|_| random.below(base.len()))));
            let fits = fitting_subsets(&task);
            let mut slices = Slices::<1>::new(&task, &decider).unwrap();
            let boxes = |mask: usize| (0..task.len()).filter(move |index| mask >> index & 1 == 1);
            for mask in (0..8).map(|_| random.below(fits.len())) {
                let found =
                    slices.refuting_volumes(&Vec::from_iter(boxes(mask)), whole, 30_000_000);
                let Some(volumes) = found.unwrap() else { continue };
                let overflows = |mask| boxes(mask).map(|index| volumes[index]).sum::<u64>() > whole;
                assert!(
                    overflows(mask) && (0..fits.len()).all(|set| !(fits[set] && overflows(set))),
                    "{task:?}"
                );
                beyond_volume +=
                    usize::from(boxes(mask).map(|index| task.share(index)).sum::<f64>() < 1.0);
            }
        }
        assert!(beyond_volume > 50, "{beyond_volume}");
    }
}
