//! Strip packing under a side constraint, which can lift boxes to any height, and between whole numbers.
//!
//! A class bounds the differences of starts by whole numbers, some of them strictly. So the heights of its packings
//! have a whole infimum, which need not be reached. The search descends by whole heights, and then asks once more
//! whether the boxes can stay strictly below the last.

use super::{Best, Decider};
use crate::classes::extend::{Cuts, LastAxis, Separator};
use crate::classes::partial::{at_least, starts_from};
use crate::model::{Features, Length, Method, Options, Packing, Task, limits, method};
use crate::search::bounds;
use crate::support::budget::Stop;

const SIDE_STRIP: Method =
    method!("the search over heights", TURNS, ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT, GUILLOTINE);

/// A family whose `starts_from` rise with the container would have it grow for ever.
const MAX_ENLARGEMENTS: usize = 3;

pub(super) fn minimise_height(task: &Task, decider: &Decider, best: &Best) -> Result<(), Stop> {
    SIDE_STRIP.admit(task)?;
    let last = task.last_axis();
    let said = decider.run.extensions().last_axis.clone().unwrap_or_default();
    let offer = |packing: Packing| best.prefer(packing.height(), vec![packing.into_layout()]);
    best.prove(bounds::first_height(&task.relaxed()));
    if best.is_feasible().is_none() {
        let Some(first) = first_packing(task, decider, &said)? else {
            best.refute();
            return Ok(());
        };
        offer(first);
    }
    while !best.is_closed() {
        // A box that `starts_from` has lifted far up comes down in few steps.
        let is_far = best.to_beat() > task.container()[last];
        let side =
            if is_far { best.bound().midpoint(best.to_beat() - 1) } else { best.to_beat() - 1 };
        match decider.decide(&task.with_side(last, side))? {
            Some(packing) => offer(packing),
            None if !said.has_strict_literal() => best.prove(side + 1),
            None => {
                best.prove(side);
                if let Some(packing) =
                    below_wall(decider).decide(&task.with_side(last, side + 1))?
                {
                    offer(packing);
                    return Err(Stop::Declined(
                        "there is no least height: under the side constraint, packings come ever nearer to the bound".into(),
                    ));
                }
                best.prove(side + 1);
            }
        }
    }
    Ok(())
}

/// The task has room for all boxes in a row. That is enough from the latest start on that a clause has asked for.
fn first_packing(task: &Task, decider: &Decider, said: &LastAxis) -> Result<Option<Packing>, Stop> {
    let last: usize = task.last_axis();
    let mut floor: Length = 0;
    for _ in 0..=MAX_ENLARGEMENTS {
        let found = decider.decide(&task.with_side(last, floor + task.container()[last]))?;
        if found.is_some() || said.latest_start() <= floor {
            return Ok(found);
        }
        floor = said.latest_start();
        if floor > limits::AXIS_UNITS - task.container()[last] {
            break;
        }
    }
    Err(Stop::Declined("the side constraint asks for ever later starts on the last axis".into()))
}

fn below_wall(decider: &Decider) -> Decider {
    let mut extensions = decider.run.extensions().clone();
    extensions.add_separator(BelowWall);
    Decider::new(decider.engine.clone(), decider.run.clone().with_extensions(extensions))
}

/// No box touches the end of the last axis.
#[derive(Clone)]
struct BelowWall;

impl Separator for BelowWall {
    fn name(&self) -> &str {
        "below_wall"
    }

    fn handles(&self) -> Features {
        Features::all()
    }

    fn start(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        let last = task.last_axis();
        for index in 0..task.len() {
            for length in task.possible_lengths(index, last) {
                cuts.add([
                    !at_least(last, index, length),
                    !starts_from(last, index, task.container()[last] - length),
                ]);
            }
        }
    }
}
