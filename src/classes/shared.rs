//! What `sat` and `bnb` share: starting their extensions, and turning a class into a packing.

use std::borrow::Cow;

use super::extend::{
    BarCuts, Cut, Demands, Guillotine, Ordering, Origin, Promises, RunningExtensions, Schedule,
    Separator,
};
use super::partial::{ClassSpace, MAX_ORDERED_BOXES, Model, packing_of};
use crate::engine::Run;
use crate::model::{EngineOption, Features, Packing, Task};
use crate::support::budget::Stop;

/// The built-in families that a search has, beside that for guillotine cuts.
#[derive(Clone, Copy, Default)]
pub(crate) struct OwnFamilies {
    pub bars: Option<Schedule>,
    /// Whether families keep the task's order and its fixed boxes, since no encoding does.
    pub keep_order: bool,
}

impl OwnFamilies {
    /// The families of `sat` and `bnb`.
    pub fn of_class_search(space: &ClassSpace, run: &Run) -> Self {
        Self { bars: bar_schedule(run.option("bars"), space.dimension), keep_order: true }
    }

    fn list(self, task: &Task, run: &Run) -> Result<Vec<Box<dyn Separator>>, Stop> {
        let mut families: Vec<Box<dyn Separator>> = Vec::new();
        if self.keep_order && task.is_ordered() {
            if task.len() > MAX_ORDERED_BOXES {
                return Err(Stop::Declined(format!(
                    "too large for a packing-class search with {}: the limit is {MAX_ORDERED_BOXES} boxes",
                    task.features() - Features::TURNS - Features::GUILLOTINE
                )));
            }
            families.extend([Box::new(Ordering::Rules) as _, Box::new(Ordering::Search) as _]);
        }
        if task.is_guillotine() {
            families.push(Box::new(Guillotine));
        }
        // The certificate checker knows bars of boxes with one shape only.
        let has_bars = BarCuts::suits(task) && !(run.certifying && task.has_turns());
        families.extend(
            self.bars.filter(|_| has_bars).map(|schedule| Box::new(BarCuts::new(schedule)) as _),
        );
        Ok(families)
    }
}

/// What a value of the option `bars` asks for.
pub(super) fn bar_schedule(value: &str, dimension: usize) -> Option<Schedule> {
    match value {
        "true" => Some(Schedule::Always),
        "phases" if dimension <= 2 => Some(Schedule::Phases),
        _ => None,
    }
}

/// Adds the clauses by which each box that turns takes one shape. They wait as additions.
pub(super) fn add_turns(extensions: &mut RunningExtensions) {
    let space = extensions.space.clone();
    for (index, lits) in space.task.iter().flat_map(|task| space.turns.clauses(task)) {
        extensions.add_for_good(Cut {
            family: "turn".into(),
            lits,
            reason: Some(format!("turn {index}")),
        });
    }
}

/// Starts the families and the branching rules of a search. Their up-front clauses wait as additions.
pub(super) fn start_extensions(
    extensions: &mut RunningExtensions,
    own: OwnFamilies,
    run: &Run,
) -> Result<(), Stop> {
    extensions.demands = run.extensions().last_axis.as_ref().map(Demands::new);
    let task = extensions.space.task.as_ref();
    for family in task.map_or(Ok(Vec::new()), |task| own.list(task, run))? {
        extensions.add_separator(family, Origin::BuiltIn, &run.options)?;
    }
    for family in run.extensions().separators() {
        extensions.add_separator(family, Origin::User, &run.options)?;
    }
    run.extensions().branchers().try_for_each(|rule| extensions.add_brancher(rule, &run.options))
}

pub(super) const BARS_HELP: &str = "bar cuts on up to 64 boxes, or lengths of boxes that turn. `phases` has them in two dimensions only, in every other phase";

pub(super) fn bars_option() -> EngineOption {
    EngineOption::choice("bars", &["phases", "true", "false"], BARS_HELP)
}

/// The task that a decision searches: without turns that only mirror others, where the run allows it.
pub(crate) fn searched<'a>(task: &'a Task, run: &Run) -> Cow<'a, Task> {
    if task.has_turns() && run.flag("symmetry") && !run.certifying {
        Cow::Owned(task.without_turn_symmetry())
    } else {
        Cow::Borrowed(task)
    }
}

/// A class that a search has accepted.
pub(crate) struct Accepted {
    pub class: Model,
    /// The packing that side constraints have been shown, or that an encoding has read from the model.
    pub(super) packing: Option<Packing>,
}

impl Accepted {
    pub(super) fn new(class: Model, extensions: &mut RunningExtensions) -> Self {
        Self {
            class,
            packing: extensions.demands.as_mut().and_then(|demands| demands.packing.take()),
        }
    }

    pub(super) fn into_packing(self, space: &ClassSpace, run: &Run) -> Result<Packing, Stop> {
        if let Some(packing) = self.packing {
            return Ok(packing);
        }
        let packing = packing_of(space, &self.class, &run.budget)?
            .ok_or_else(|| Stop::bug("a class that passed its checks has no packing"))?;
        Ok(Packing {
            class: run.extensions().lacking(Promises::EARLY).map(|_| space.edge_lists(&self.class)),
            ..packing
        })
    }
}
