//! Jobs that share a floor over time: the last axis is time, and some jobs wait for others.

use super::{Generated, Values, instance};
use crate::model::error::Result;
use crate::model::{Before, Problem};
use crate::support::random::Random;

const LONGEST_JOB: u64 = 12;

pub(super) fn generate(values: &Values, random: &mut Random) -> Result<Generated> {
    let jobs = values.whole("boxes") as usize;
    let time = values.whole("dimension") as usize - 1;
    let side = values.whole("side");
    let mut size = || {
        let mut sides = Vec::from_iter(
            (0..time).map(|_| random.between(side.div_ceil(7), (5 * side).div_ceil(8))),
        );
        sides.push(random.between(1, LONGEST_JOB));
        sides
    };
    let sizes: Vec<Vec<u64>> = (0..jobs).map(|_| size()).collect();
    let mut instance = instance(vec![side; time + 1], sizes.clone(), Some(Problem::Strip));
    instance.container[time] = None;
    for (then, size) in sizes.iter().enumerate() {
        instance.before.extend(
            (0..then)
                .filter(|_| random.chance(values.0["density"]))
                .map(|first| Before::new(first, then, time)),
        );
        if random.chance(values.0["fixed"]) {
            instance.items[then].at = size[..time]
                .iter()
                .map(|length| Some(random.between(0, side - length).into()))
                .chain([None])
                .collect();
        }
    }
    Ok(Generated::Instance(instance, false))
}
