//! The settings of one search, and the searches themselves.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use packclass::{Solver, embedding};
use pyo3::prelude::*;

use crate::callback::Failure;
use crate::errors::{Error, raised};
use crate::extension::Extension;
use crate::instance::{Instance, Options};
use crate::worker::{self, Reporter};

/// Good for one search.
#[pyclass(frozen, module = "packclass._core")]
pub struct Search {
    solver: Solver,
    interrupt: Arc<AtomicBool>,
    failure: Failure,
}

impl Search {
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        callback: Option<Bound<PyAny>>,
        search: impl FnOnce(Solver, Reporter) -> Result<T, packclass::Error> + Send + 'static,
    ) -> PyResult<T> {
        let solver = self.solver.clone();
        let on_improvement = |objective, bound| {
            callback
                .as_ref()
                .map_or(Ok(()), |callback| callback.call1((objective, bound)).map(drop))
        };
        let answer = worker::run(py, &self.interrupt, on_improvement, move |reporter| {
            search(solver, reporter)
        })?;
        self.failure.take()?;
        answer.map_err(raised)
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        engine: &str,
        options: Options,
        limits: (Option<f64>, Option<u64>),
        threads: usize,
        seed: u64,
        extensions: Vec<PyRef<Extension>>,
    ) -> PyResult<Self> {
        let interrupt = Arc::<AtomicBool>::default();
        let failure = Failure::default();
        let time = limits.0.map(Duration::try_from_secs_f64).transpose();
        let time =
            time.map_err(|_| Error::new_err("time_limit: expected a number of seconds from 0 up"))?;
        let mut solver = Solver::new()
            .engine(engine)
            .threads(threads)
            .seed(seed)
            .interrupt_on(interrupt.clone());
        solver = time.into_iter().fold(solver, Solver::time_limit);
        solver = limits.1.into_iter().fold(solver, Solver::work_limit);
        solver = extensions
            .iter()
            .fold(solver, |solver, extension| extension.added_to(solver, &failure));
        if engine != "auto" {
            solver = solver.engine(engine);
        }
        solver = options.iter().fold(solver, |solver, (name, value)| solver.set(name, value));
        Ok(Self { solver, interrupt, failure })
    }

    fn solve(
        &self,
        py: Python,
        instance: &Instance,
        files: (Option<PathBuf>, Option<PathBuf>),
        callback: Option<Bound<PyAny>>,
        known: (Option<String>, Option<String>),
    ) -> PyResult<String> {
        let instance = instance.0.clone();
        let is_watched = callback.is_some();
        let (start, cutoff) = known;
        self.run(py, callback, move |mut solver, reporter| {
            if let Some(placements) = start {
                solver = embedding::start_from(solver, &placements)?;
            }
            if let Some(cutoff) = cutoff {
                solver = solver.cutoff(cutoff.parse::<packclass::Number>()?);
            }
            let proof = files.0.as_deref();
            let checkpoint = files.1.as_deref();
            if is_watched {
                solver = solver.on_improvement(move |step| {
                    reporter.report(step.objective.to_string(), step.bound.to_string())
                });
            }
            embedding::solve(&solver, &instance, proof, checkpoint)
        })
    }

    /// The options of an engine, each with its default and its choices.
    fn options(&self, engine: &str) -> PyResult<Vec<(String, String, Vec<String>)>> {
        embedding::engine_options(&self.solver, engine).map_err(raised)
    }

    fn explain(&self, py: Python, instance: &Instance) -> PyResult<String> {
        let instance = instance.0.clone();
        self.run(py, None, move |solver, _| embedding::explain(&solver, &instance))
    }

    /// The text for another solver, or with its `output` the result.
    fn export(
        &self,
        py: Python,
        instance: &Instance,
        options: Options,
        target: (String, Option<String>),
        output: Option<String>,
    ) -> PyResult<(String, Vec<String>)> {
        let instance = instance.0.clone();
        self.run(py, None, move |solver, _| {
            let (language, problem) = target;
            let problem = problem.map(|name| name.parse()).transpose()?;
            embedding::Exporting {
                solver: &solver,
                language: Some(&language),
                problem,
                options: &options,
            }
            .run(&instance, output.as_deref())
        })
    }

    fn complete(&self, py: Python, graphs: String) -> PyResult<String> {
        self.run(py, None, move |solver, _| embedding::complete(&solver, &graphs))
    }
}
