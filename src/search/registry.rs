//! The engines that can be named.

use std::sync::Arc;

use super::{auto, presolve, ranges, scan};
use crate::classes::bnb;
use crate::classes::encodings::{self, Encoder, Encoding};
use crate::classes::formula::EncodingEngine;
use crate::engine::{Engine, Lower, Run, Verdict, guard};
use crate::model::error::{Error, Result, unknown_name};
use crate::model::{EngineOption, Features, Task};
use crate::support::budget::Stop;

/// The engines and the encodings that can be named.
#[derive(Clone)]
pub(crate) struct Registry {
    pub engines: Vec<Arc<dyn Engine>>,
    pub encoders: Vec<Arc<dyn Encoder>>,
}

impl Default for Registry {
    fn default() -> Self {
        let mut engines: Vec<Arc<dyn Engine>> = vec![
            Arc::new(auto::Auto),
            Arc::new(auto::SAT),
            Arc::new(bnb::Bnb),
            Arc::new(scan::Scan),
            Arc::new(EncodingEngine::order()),
            Arc::new(EncodingEngine::projected()),
            Arc::new(ranges::Ranges),
            Arc::new(super::patterns::Patterns),
        ];
        let encoders = encodings::built_in();
        for encoder in &encoders {
            if engines.iter().all(|engine| engine.name() != encoder.name()) {
                engines.push(Arc::new(EncodingEngine::new(encoder.clone())));
            }
        }
        Self { engines, encoders }
    }
}

impl Registry {
    pub fn get(&self, name: &str) -> Result<Arc<dyn Engine>> {
        last_named("engine", name, &self.engines, |engine| engine.name())
    }

    pub fn encoder(&self, name: &str) -> Result<Arc<dyn Encoder>> {
        last_named("value of `encoding`:", name, &self.encoders, |encoder| encoder.name())
    }

    pub fn add_encoding(&mut self, encoding: impl Encoding + Clone + Send + Sync + 'static) {
        let encoder = Arc::new(encoding);
        self.engines.push(Arc::new(EncodingEngine::new(encoder.clone())));
        self.encoders.push(encoder);
    }
}

/// Looks a name up from the back, so that a user's engine keeps its name if a later release takes it too.
fn last_named<T: ?Sized>(
    kind: &str,
    name: &str,
    all: &[Arc<T>],
    name_of: fn(&T) -> &str,
) -> Result<Arc<T>> {
    let found = all.iter().rev().find(|entry| name_of(entry) == name).cloned();
    found.ok_or_else(|| {
        unknown_name(kind, name, &Vec::from_iter(all.iter().map(|entry| name_of(entry))))
    })
}

/// A built-in engine by its name, to call in a test or to wrap in an engine of your own.
/// Options that the [`Run`] lacks have their defaults. No presolve runs in front of it.
///
/// ```
/// use packclass::{Solver, Task, engine};
/// let task = Task::build([5, 5], [[3, 2], [3, 2], [2, 3], [2, 3]])?;
/// let run = Solver::new().engine("bnb").set("probing", "0").run()?;
/// let verdict = engine("bnb")?.decide(&task, &run).unwrap();
/// assert_eq!(verdict.into_packing(&task).unwrap().height(), 5);
/// # Ok::<(), packclass::Error>(())
/// ```
pub fn engine(name: &str) -> Result<Arc<dyn Engine>, Error> {
    Ok(Arc::new(Guarded(Registry::default().get(name)?)))
}

/// A built-in engine behind the checks that the solver makes for it otherwise.
struct Guarded(Arc<dyn Engine>);

impl Guarded {
    fn completed(&self, run: &Run) -> Run {
        Run { options: run.options.clone().completed(&self.options()), ..run.clone() }
    }
}

impl Engine for Guarded {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn summary(&self) -> &str {
        self.0.summary()
    }

    fn options(&self) -> Vec<EngineOption> {
        self.0.options()
    }

    fn handles(&self) -> Features {
        self.0.handles()
    }

    fn searches_classes(&self) -> bool {
        self.0.searches_classes()
    }

    fn can_certify(&self, run: &Run) -> Result<(), String> {
        self.0.can_certify(&self.completed(run))
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        presolve::decide_alone(&*self.0, task, &self.completed(run))
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        guard::descend(&*self.0, task, &self.completed(run), lower)
    }
}
