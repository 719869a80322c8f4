//! Holds families and encodings against brute force, and shrinks what it finds.

mod counterexample;
mod encoding;
mod family;
mod projections;
mod tasks;

use std::sync::Arc;

use serde_json::Value as Json;

use super::encodings::{Encoder, Encoding};
use super::extend::Separator;
use super::formula::EncodingEngine;
use crate::engine::Engine;
use crate::model::error::{Error, Result, refuse};
use crate::model::{EngineOption, Features, Options, Packing, Settings, Task};
use crate::support::budget::Stop;
use crate::support::random::Random;
use family::{FamilyTrial, Predicate};
use tasks::{small_task, smaller_tasks};

pub use counterexample::{Counterexample, Fault};

/// Tests a family or an encoding on small seeded tasks, with the features that it handles.
///
/// A family is shown partial and whole classes: those of packings, slightly wrong ones, and random ones. A clause
/// about pairs and turns is held against every packing of the task, and any other against a sample.
#[derive(Debug, Clone)]
#[must_use]
pub struct SoundnessTest {
    settings: Settings,
    dimensions: Vec<usize>,
    data: Vec<Json>,
    cases: usize,
    seed: u64,
}

impl Default for SoundnessTest {
    fn default() -> Self {
        Self { settings: Vec::new(), dimensions: vec![2, 3], data: Vec::new(), cases: 200, seed: 0 }
    }
}

impl SoundnessTest {
    /// 200 tasks in two and three dimensions, seed 0, and default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option of the family or the encoding.
    pub fn set(mut self, option: &str, value: &str) -> Self {
        self.settings.push((option.into(), value.into()));
        self
    }

    /// Uses tasks of this dimension only, from 1 to 4.
    pub fn dimension(self, dimension: usize) -> Self {
        Self { dimensions: vec![dimension], ..self }
    }

    /// Gives each box one of these values as its [`data`](Task::data).
    pub fn data(self, values: impl IntoIterator<Item = impl Into<Json>>) -> Self {
        Self { data: values.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the number of tasks.
    pub fn cases(self, cases: usize) -> Self {
        Self { cases, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Tests whether a family deserves [`Promises::VALID`](crate::Promises::VALID), which one that breaks symmetry
    /// does not. `None` if every clause holds. It is an error if the family fails, or adds no clause at all, since
    /// then nothing was tested.
    pub fn run<S: Separator + Clone>(&self, family: S) -> Result<Option<Counterexample>, Error> {
        self.run_family(family, None)
    }

    /// Tests whether a side constraint accepts exactly the packings that `allows` does. It is an error if that gives
    /// the same answer for all.
    pub fn run_side_constraint<S: Separator + Clone>(
        &self,
        family: S,
        mut allows: impl FnMut(&Task, &Packing) -> bool,
    ) -> Result<Option<Counterexample>, Error> {
        self.run_family(family, Some(&mut allows))
    }

    fn run_family<S: Separator + Clone>(
        &self,
        family: S,
        predicate: Option<Predicate>,
    ) -> Result<Option<Counterexample>> {
        let mut trial = FamilyTrial {
            options: Options::new(&family.options(), &self.settings)?,
            predicate,
            clauses: 0,
            verdicts: [0; 2],
        };
        let found = self.search(family.handles(), |task, random| {
            trial.run(Box::new(family.clone()), task, random)
        })?;
        if found.is_none() && trial.clauses == 0 {
            refuse!(
                "`{}` added no clause on {} small tasks, so nothing was tested",
                family.name(),
                self.cases
            );
        }
        if found.is_none() && trial.predicate.is_some() && trial.verdicts.contains(&0) {
            refuse!(
                "the predicate gave the same answer for all packings, so `{}` was tested one way only",
                family.name()
            );
        }
        Ok(found)
    }

    /// Tests whether an encoding has a model exactly when the boxes fit, and whether its models give valid packings.
    /// It does so again after each [`lower`](Encoding::lower). A [setting](Self::set) such as `bars=true` adds that family.
    pub fn run_encoding<E: Encoding + Clone + Send + Sync + 'static>(
        &self,
        encoding: E,
    ) -> Result<Option<Counterexample>, Error> {
        self.run_encoder(Arc::new(encoding))
    }

    pub(crate) fn run_encoder(&self, encoder: Arc<dyn Encoder>) -> Result<Option<Counterexample>> {
        let engine = EncodingEngine::new(encoder.clone());
        let mut known = engine.options();
        // The encoding's own options come first, whatever they are called.
        known.splice(..0, encoder.options());
        EngineOption::settle_names(&mut known);
        let options = Options::new(&known, &self.settings)?;
        let mut declined = Vec::new();
        let found = self.search(encoder.handles(), |task, random| {
            match encoding::run(&engine, &options, task, random) {
                Err(Stop::Declined(reason)) => {
                    declined.push(reason);
                    Ok(None)
                }
                ended => ended,
            }
        })?;
        if found.is_none() && declined.len() >= self.cases {
            refuse!(
                "`{}` took none of {} small tasks, so nothing was tested: {}",
                encoder.name(),
                self.cases,
                declined.pop().unwrap_or_default()
            );
        }
        Ok(found)
    }

    fn search(
        &self,
        features: Features,
        mut trial: impl FnMut(&Task, &mut Random) -> Result<Option<Counterexample>, Stop>,
    ) -> Result<Option<Counterexample>> {
        if self.dimensions.iter().any(|dimension| !(1..=4).contains(dimension)) {
            refuse!("the soundness test takes 1 to 4 dimensions");
        }
        let mut trial =
            |task: &Task| trial(task, &mut Random::new(self.seed)).map_err(Error::check);
        let mut random = Random::new(self.seed);
        for case in 0..self.cases {
            let mut task =
                small_task(self.dimensions[case % self.dimensions.len()], features, &mut random)?;
            for index in (0..task.len()).filter(|_| !self.data.is_empty()) {
                task = task.with_data(index, self.data[random.below(self.data.len())].clone())?;
            }
            let Some(mut found) = trial(&task)? else { continue };
            while let Some(smaller) = smaller_tasks(&task)
                .into_iter()
                .find_map(|task| Some((trial(&task).transpose()?, task)))
            {
                found = smaller.0?;
                task = smaller.1;
            }
            return Ok(Some(found));
        }
        Ok(None)
    }
}
