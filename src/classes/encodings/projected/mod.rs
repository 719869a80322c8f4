//! Coordinates on all axes but one. That axis is *projected away*: at first the formula only says that the boxes over
//! each point of the others fit it in a row.
//!
//! In the plane this is [time-tabling](timetabling). Otherwise the axis is a packing class with [P2 alone](long_sets).
//! Most tasks that do not fit fail here already, in a smaller search. Once this relaxation has a model, the axis gets its
//! coordinates, in the same solver, and the formula is *complete*. The idea is that of Clautiaux, Jouglet, Carlier
//! and Moukrim (2008), and of Côté, Dell'Amico and Iori (2014).
//!
//! The [starts] meet in the middle, and the solver branches on [splits] of their ranges.

mod long_sets;
mod splits;
mod starts;
#[cfg(test)]
mod tests;
mod timetabling;

use super::coordinates::{Coordinates, keep_within};
use super::lazy::write_p3;
use super::{Decoded, Encoding, Model};
use crate::classes::extend::{Brancher, Cuts};
use crate::classes::partial::{PartialClass, apart, before, overlap, starts_from};
use crate::model::{EngineOption, Features, Method, Options, Task, method};
use crate::support::budget::Stop;
use splits::{Splits, splits_pay};
use starts::Rules;

const PROJECTION: Method = method!("the projected encoding", TURNS);

/// After so many models with sets that are too long, completing the formula is the shorter way.
const MAX_ROUNDS: usize = 50;

/// The options of the encoding. Each of its ideas is one, so that a study can take it away.
fn options() -> Vec<EngineOption> {
    use EngineOption as O;
    let ideas = [
        O::flag("project", true, "leave one axis without coordinates until the rest has a model"),
        O::choice("axis", &["least", "first", "last"], "the axis to project away. `least` is that on which the bulky boxes are shortest"),
        O::flag("timetable", true, "in the plane, limit the boxes over each point by time-tabling, and not by P2"),
        O::number("sets", 6, "list the sets that are too long up to this size, and add larger ones lazily"),
        O::flag("middle", true, "starts that meet in the middle, in place of sums from the origin"),
        O::flag("walls", true, "in the plane, skip starts so near a wall that the box could as well touch it").needs("middle", &["true"]),
        O::choice("splits", &["auto", "true", "false"], "branch on splits of the ranges of starts. `auto` does so where no box turns, and in the plane only for up to 16 boxes")
            .needs("backend", &["cadical"]),
    ];
    let symmetry =
        O::flag("symmetry", true, "order identical boxes, and keep the largest from mirroring");
    ideas.map(O::giving_way).into_iter().chain([symmetry]).collect()
}

#[derive(Clone, Default)]
pub(crate) struct Projected {
    /// Whether it runs inside another engine, of whose options it reads `symmetry` alone.
    has_defaults: bool,
    /// The axis that is projected away.
    axis: usize,
    /// The other axes. Twins are in order on the first of them.
    kept: Vec<usize>,
    starts: Coordinates,
    breaks_symmetry: bool,
    has_timetable: bool,
    has_splits: bool,
    rounds: usize,
    is_complete: bool,
}

impl Encoding for Projected {
    fn name(&self) -> &str {
        "projected"
    }

    fn summary(&self) -> &str {
        "coordinates on all axes but one, which gets its own once the rest has a model"
    }

    fn options(&self) -> Vec<EngineOption> {
        options()
    }

    fn handles(&self) -> Features {
        PROJECTION.handles
    }

    fn encode(&mut self, task: &Task, chosen: &Options, cuts: &mut Cuts) {
        self.breaks_symmetry = chosen.flag("symmetry");
        let defaults = self.has_defaults.then(|| Options::defaults(&options()));
        // The budget and `cuts` keep any other reason for a stop.
        if let Err(Stop::Declined(reason)) =
            self.write(task, defaults.as_ref().unwrap_or(chosen), cuts)
        {
            cuts.decline(reason);
        }
    }

    fn link(&mut self, task: &Task, cuts: &mut Cuts) {
        write_p3(task, cuts);
    }

    fn brancher(&self) -> Option<Box<dyn Brancher>> {
        self.has_splits.then(|| Box::new(Splits::on(self.kept.clone())) as _)
    }

    fn propagate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        match self.kept[..] {
            [kept] if self.has_timetable => timetabling::propagate(class, kept, self.axis, cuts),
            _ => cuts.no_lazy_clauses(),
        }
    }

    fn refine(&mut self, model: &Model, cuts: &mut Cuts) {
        if self.is_complete {
            return cuts.no_lazy_clauses();
        }
        self.rounds += 1;
        let start = |axis, index| self.starts.start(axis, index, model);
        let asks_again = !self.has_timetable && self.rounds <= MAX_ROUNDS;
        if !(asks_again && long_sets::forbid_in_model(model, &self.kept, self.axis, &start, cuts)) {
            // The budget and `cuts` keep the reason for a stop.
            let _ = self.complete(model.task(), cuts);
        }
    }

    fn decode(&self, model: &Model) -> Decoded {
        Decoded::Corners(
            (0..model.task().len()).map(|index| self.starts.corner(index, model)).collect(),
        )
    }
}

impl Projected {
    pub fn suits(task: &Task) -> bool {
        PROJECTION.takes(task)
    }

    /// The encoding for a formula whose options are another engine's.
    pub fn with_defaults() -> Self {
        Self { has_defaults: true, ..Self::default() }
    }

    fn write(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) -> Result<(), Stop> {
        let is_on = |name| options.built_in(name) == "true";
        let is_plane = task.dimension() == 2;
        self.axis = match options.built_in("axis") {
            "first" => 0,
            "last" => task.last_axis(),
            _ => axis_of_short_boxes(task),
        };
        self.kept = (0..task.dimension()).filter(|&axis| axis != self.axis).collect();
        self.has_timetable = is_on("timetable") && is_plane;
        self.has_splits =
            is_on("splits") || (options.built_in("splits") == "auto" && splits_pay(task));
        let rules = Rules {
            meet_in_middle: is_on("middle"),
            wall_axis: Some(self.first_axis())
                .filter(|_| is_on("walls") && is_plane && !task.has_turns()),
        };
        self.starts = starts::list(task, rules, &cuts.budget)?;
        self.kept.iter().for_each(|&axis| self.write_axis(task, axis, cuts));
        if !self.has_timetable {
            self.keep_apart(task, cuts)?;
            long_sets::forbid_up_to(
                task,
                self.axis,
                options.built_in("sets").parse().unwrap_or(usize::MAX),
                cuts,
            )?;
        }
        if is_on("project") { Ok(()) } else { self.complete(task, cuts) }
    }

    fn first_axis(&self) -> usize {
        self.kept.first().copied().unwrap_or(self.axis)
    }

    /// Writes the starts on one axis. [`starts`] says why the symmetries may be broken beside them.
    fn write_axis(&self, task: &Task, axis: usize, cuts: &mut Cuts) {
        let side = task.container()[axis];
        (0..task.len()).for_each(|index| self.starts.declare(axis, index, cuts));
        keep_within(task, axis, side, cuts);
        if !self.breaks_symmetry || task.is_empty() {
            return;
        }
        if task.can_mirror(axis) {
            cuts.add([!starts_from(axis, 0, (side - task.least_length(0, axis)) / 2 + 1)]);
        }
        for (a, b) in task.twins().into_iter().filter(|_| axis == self.first_axis()) {
            self.starts.push(&[], axis, a, b, 0, cuts);
        }
    }

    /// Each pair is apart on an axis with coordinates, or else on the projected one.
    fn keep_apart(&self, task: &Task, cuts: &mut Cuts) -> Result<(), Stop> {
        let groups = task.group_numbers();
        for (a, b) in task.pairs() {
            let mut ways = vec![apart(self.axis, a, b)];
            for &axis in &self.kept {
                ways.extend(self.starts.way_apart(task, axis, a, b, cuts));
                if self.breaks_symmetry && axis == self.first_axis() && groups[a] == groups[b] {
                    cuts.add([!before(axis, b, a)]);
                } else {
                    ways.extend(self.starts.way_apart(task, axis, b, a, cuts));
                }
            }
            cuts.add(ways);
            cuts.spend(0)?;
        }
        Ok(())
    }

    /// Adds the rest of the order encoding.
    fn complete(&mut self, task: &Task, cuts: &mut Cuts) -> Result<(), Stop> {
        self.is_complete = true;
        cuts.count("completions", 1);
        self.write_axis(task, self.axis, cuts);
        if self.has_timetable {
            self.keep_apart(task, cuts)?;
        }
        for (a, b) in task.pairs() {
            let ways = [(a, b), (b, a)]
                .map(|(first, then)| self.starts.way_apart(task, self.axis, first, then, cuts));
            cuts.add(ways.into_iter().flatten().chain([overlap(self.axis, a, b)]));
            cuts.spend(0)?;
        }
        Ok(())
    }
}

/// The axis with the least sum of volume × length / side over the boxes. There the places matter least.
fn axis_of_short_boxes(task: &Task) -> usize {
    let weight = |axis: usize| {
        let mean_length = |index| {
            task.shapes(index).map(|size| size[axis] as f64).sum::<f64>()
                / task.shapes(index).len() as f64
        };
        (0..task.len()).map(|index| task.share(index) * mean_length(index)).sum::<f64>()
            / task.container()[axis] as f64
    };
    (0..task.dimension()).rev().min_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or(0)
}
