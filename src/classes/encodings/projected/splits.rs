//! Branching on splits of the ranges of starts (Simonis and O'Sullivan 2008).
//!
//! A box need not have its place to be in the way of others: a range that is shorter than the box gives it a
//! compulsory part. So the rule cuts the range that adds most volume to such a part, and tries the lowest piece first.

use crate::classes::extend::Brancher;
use crate::classes::partial::{Literal, PartialClass, starts_from};
use crate::model::{Length, Options, Task};

/// A piece has this many fifths of the box's length as starts, in the plane and beyond it.
const LOOSE_FIFTHS: [Length; 2] = [3, 2];

const FEW_BOXES: usize = 16;

/// With many boxes in the plane, the solver's own choices find a model far sooner. Boxes that turn need their shapes
/// decided first, which the solver does better too.
pub(super) fn splits_pay(task: &Task) -> bool {
    !task.has_turns() && (task.dimension() > 2 || task.len() <= FEW_BOXES)
}

pub(super) struct Splits {
    axes: Vec<usize>,
    /// The share of the container that each box takes.
    shares: Vec<f64>,
}

impl Splits {
    pub fn on(axes: Vec<usize>) -> Self {
        Self { axes, shares: Vec::new() }
    }
}

impl Brancher for Splits {
    fn name(&self) -> &str {
        "splits"
    }

    fn start(&mut self, task: &Task, _: &Options) {
        self.shares = (0..task.len()).map(|index| task.share(index)).collect();
    }

    fn choose(&mut self, class: &PartialClass) -> Option<Literal> {
        let loose_fifths = LOOSE_FIFTHS[usize::from(self.axes.len() > 1)];
        let mut best = None;
        let mut most = -1.0;
        for (index, &share) in self.shares.iter().enumerate() {
            for &axis in &self.axes {
                // No split adds more than the whole box.
                if share <= most {
                    break;
                }
                let earliest = class.earliest_start(axis, index);
                let starts = class.latest_start(axis, index) - earliest + 1;
                if starts == 1 {
                    continue;
                }
                let length = class.length(axis, index);
                let pieces = starts.div_ceil(length * loose_fifths / 5 + 1).max(2);
                let piece = starts.div_ceil(pieces);
                let added = (starts - 1).min(length) + 1 - piece;
                let gain = share * added as f64 / length as f64;
                if gain > most {
                    best = Some(!starts_from(axis, index, earliest + piece));
                    most = gain;
                }
            }
        }
        best
    }
}
