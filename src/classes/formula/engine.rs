//! Any encoding as an engine, with every family as an option.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Formula, Recipe, for_encoding, recipe};
use crate::classes::backend;
use crate::classes::encodings::order::Order;
use crate::classes::encodings::projected::Projected;
use crate::classes::encodings::{Encoder, Question, Supplied};
use crate::classes::extend::Promises;
use crate::classes::shared::searched;
use crate::engine::{
    Engine, Lower, NextProbe, Offer, Probe, Run, SatEngine, Verdict, probe_afresh, probes_downwards,
};
use crate::model::{EngineOption, Features, Problem, Task, WholeProblem};
use crate::support::budget::Stop;

pub(crate) struct EncodingEngine {
    encoder: Arc<dyn Encoder>,
    /// Our `order` has fill limits in the plane by default.
    is_order: bool,
    /// Whether its option `symmetry` also drops the turns that only mirror others.
    drops_turns: bool,
}

impl EncodingEngine {
    pub fn new(encoder: Arc<dyn Encoder>) -> Self {
        Self { encoder, is_order: false, drops_turns: false }
    }

    pub fn order() -> Self {
        Self { encoder: Arc::new(Order::default()), is_order: true, drops_turns: true }
    }

    pub fn projected() -> Self {
        Self { drops_turns: true, ..Self::new(Arc::new(Projected::default())) }
    }

    /// Whether anything but the encoding and the checks that it asks for speaks of the pairs.
    fn has_families(&self, task: &Task, run: &Run) -> bool {
        let added = Recipe::of_encoding(Supplied::empty(), task, &run.options).on_back_end(run);
        // Our `order` has the starts that fill limits need.
        added.checks_classes()
            || added.families.bars.is_some()
            || (added.has_fill_limits && !self.is_order)
            || task.is_guillotine()
            || !run.extensions().is_empty()
            || run.trace.is_some()
    }

    /// The formula for "the boxes fit".
    pub fn start(&self, task: &Task, run: &Run) -> Result<Formula, Stop> {
        if let Some(family) =
            run.extensions().lacking(Promises::VALID).filter(|_| !self.encoder.keeps_all_packings())
        {
            return Err(Stop::Declined(format!(
                "`{family}` rules packings out, and the encoding `{}` does not promise to keep all the others",
                self.name()
            )));
        }
        let task = for_encoding(task, run.extensions());
        self.write(
            if self.has_families(&task, run) {
                Question::Linked(&task)
            } else {
                Question::Alone(&task)
            },
            run,
        )
    }

    fn write(&self, question: Question, run: &Run) -> Result<Formula, Stop> {
        let stopwatch = run.budget.stopwatch();
        let recipe =
            Recipe::of_encoding(self.encoder.supplied(&run.options), question.task(), &run.options);
        let written = Formula::of_encoding(&*self.encoder, question, recipe, run);
        run.count("encode_us", stopwatch.micros());
        written
    }
}

impl Engine for EncodingEngine {
    fn name(&self) -> &str {
        self.encoder.name()
    }

    fn summary(&self) -> &str {
        self.encoder.summary()
    }

    fn options(&self) -> Vec<EngineOption> {
        [backend::options(), self.encoder.options(), recipe::options(self.is_order)].concat()
    }

    fn handles(&self) -> Features {
        self.encoder.admits()
    }

    fn as_sat_engine(&self) -> Option<&dyn SatEngine> {
        Some(self)
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let task = if self.drops_turns { searched(task, run) } else { Cow::Borrowed(task) };
        Ok(self.start(&task, run)?.find_packing()?.map_or(Verdict::Infeasible, Verdict::Packed))
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        probes_downwards(task, lower, |first, next| self.probe(task, first, run, next))
    }
}

impl SatEngine for EncodingEngine {
    fn probe(&self, task: &Task, first: Probe, run: &Run, next: NextProbe) -> Result<(), Stop> {
        // Only a valid clause is sure to hold at a lower side too.
        if run.extensions().lacking(Promises::VALID).is_some() {
            return probe_afresh(self, task, first, run, next);
        }
        super::probe(&|task| self.start(task, run), task, first, run, next)
    }

    fn states(&self, problem: Problem, run: &Run) -> bool {
        self.encoder.states(problem, &run.options)
    }

    fn minimise(&self, whole: &WholeProblem, run: &Run, offer: Offer) -> Result<u128, Stop> {
        if self.has_families(whole.task(), run) {
            return Err(Stop::Declined(format!(
                "`{}` states the problem `{}` in one formula, which takes no family of clauses, no guillotine cuts and no trace",
                self.name(),
                whole.problem()
            )));
        }
        run.count("solvers", 1);
        self.write(Question::Whole(whole), run)?.minimise(whole, offer)
    }
}
