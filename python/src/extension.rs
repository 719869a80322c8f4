//! An extension as Python defines it, and the ways to put it to work.

use std::ffi::OsString;
use std::path::PathBuf;

use packclass::{
    EngineOption, Features, Json, Packing, Program, Promises, Solver, SoundnessTest, Supplied,
    embedding,
};
use pyo3::prelude::*;

use crate::callback::{Callback, Definition, Failure};
use crate::errors::{Error, raised};
use crate::instance::Options;
use crate::view::Task;

#[derive(Clone, Copy)]
enum Kind {
    Separator,
    Brancher,
    Encoder,
}

#[pyclass(frozen, module = "packclass._core")]
pub struct Extension {
    callback: Callback,
    kind: Kind,
}

fn option(name: Bound<PyAny>, default: Bound<PyAny>) -> PyResult<EngineOption> {
    // Options name static texts. An extension is defined once, so this little is never freed.
    let kept = |text: String| &*text.leak();
    let help = "an option of a Python extension";
    let name = kept(name.extract()?);
    Ok(
        match (
            default.extract::<bool>(),
            default.extract::<u64>(),
            default.extract::<Vec<String>>(),
        ) {
            (Ok(default), _, _) => EngineOption::flag(name, default, help),
            (_, Ok(default), _) => EngineOption::number(name, default, help),
            (_, _, Ok(choices)) if !choices.is_empty() => EngineOption::choice(
                name,
                Vec::from_iter(choices.into_iter().map(kept)).leak(),
                help,
            ),
            _ => {
                return Err(Error::new_err(format!(
                    "option `{name}` must be a bool, a whole number from 0 up, or a list of texts"
                )));
            }
        },
    )
}

fn flags<F: FromIterator<F>>(
    names: &[String],
    named: impl Fn(&str) -> Option<F>,
    known: &str,
) -> PyResult<F> {
    let unknown = |name| Error::new_err(format!("unknown name `{name}`. Known: {known}"));
    names.iter().map(|name| named(&name.to_uppercase()).ok_or_else(|| unknown(name))).collect()
}

/// The size and the corner of each box.
type Boxes = Vec<(Vec<u128>, Vec<u128>)>;

fn boxes_of(packing: &Packing) -> Boxes {
    packing.boxes.iter().map(|placed| (placed.size().to_vec(), placed.corner().to_vec())).collect()
}

#[pymethods]
impl Extension {
    #[new]
    fn new(py: Python, definition: Definition, kind: &str) -> PyResult<Self> {
        let can_be_stated = |name: &&String| matches!(name.as_str(), "strip" | "bin" | "knapsack");
        if let Some(name) = definition.problems.keys().find(|name| !can_be_stated(name)) {
            return Err(Error::new_err(format!(
                "`problems` cannot have `{name}`. Known: strip, bin, knapsack"
            )));
        }
        let callback = Callback {
            options: definition
                .options
                .bind(py)
                .iter()
                .map(|(name, default)| option(name, default))
                .collect::<PyResult<_>>()?,
            promises: flags(
                &definition.promises,
                |name| Promises::from_name(name).filter(|_| name != "REASONS"),
                "valid, symmetry, early, presolve, subsets, dominance",
            )?,
            handles: flags(
                &definition.handles,
                Features::from_name,
                "turns, order, fixed, leeway",
            )?,
            supplied: flags(
                &definition.supplied,
                Supplied::from_name,
                "lazy_p1, lazy_p2, eager_p2, lazy_order",
            )?,
            definition: definition.into(),
            failure: Failure::default(),
            search: None,
        };
        let kind = match kind {
            "brancher" => Kind::Brancher,
            "encoder" => Kind::Encoder,
            _ => Kind::Separator,
        };
        Ok(Self { callback, kind })
    }

    /// A counterexample in words, with its container and its boxes. `data` is JSON.
    fn test(
        &self,
        py: Python,
        options: Options,
        tasks: (Option<usize>, usize, u64),
        data: Vec<String>,
        allows: Option<Py<PyAny>>,
    ) -> PyResult<Option<(String, Vec<u128>, Boxes)>> {
        let (dimension, cases, seed) = tasks;
        let data = data
            .iter()
            .map(|text| text.parse::<Json>())
            .collect::<Result<Vec<_>, _>>()
            .map_err(|fault| Error::new_err(fault.to_string()))?;
        let callback = self.reporting_to(&Failure::default());
        let test = SoundnessTest::new().cases(cases).seed(seed).data(data);
        let test = options.iter().fold(
            dimension.into_iter().fold(test, SoundnessTest::dimension),
            |test, (name, value)| test.set(name, value),
        );
        let run = || match (self.kind, &allows) {
            (Kind::Encoder, _) => test.run_encoding(callback.clone()),
            (_, None) => test.run(callback.clone()),
            (_, Some(allows)) => test.run_side_constraint(callback.clone(), |task, packing| {
                callback.failure.guard(|py| {
                    allows
                        .bind(py)
                        .call1((
                            Task::new(task, None, callback.definition.options.bind(py))?,
                            boxes_of(packing),
                        ))?
                        .is_truthy()
                })
            }),
        };
        // An exception in the predicate unwinds to here.
        let found = py.detach(|| std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)));
        callback.failure.take()?;
        let found =
            found.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(raised)?;
        Ok(found.map(|found| {
            (found.to_string(), found.task.container().to_vec(), boxes_of(&found.packing))
        }))
    }
}

impl Extension {
    fn reporting_to(&self, failure: &Failure) -> Callback {
        Callback { failure: failure.clone(), ..self.callback.clone() }
    }

    pub fn added_to(&self, solver: Solver, failure: &Failure) -> Solver {
        match self.kind {
            Kind::Separator => solver.separator(self.reporting_to(failure)),
            Kind::Brancher => solver.brancher(self.reporting_to(failure)),
            Kind::Encoder => solver.encoding(self.reporting_to(failure)),
        }
    }
}

/// The command line, with these extensions.
#[pyfunction]
pub fn run_command(
    py: Python,
    arguments: Vec<OsString>,
    command: Vec<OsString>,
    code: Vec<PathBuf>,
    extensions: Vec<PyRef<Extension>>,
) -> u8 {
    let add = |program: Program, extension: &PyRef<Extension>| match extension.kind {
        Kind::Separator => program.separator(extension.callback.clone()),
        Kind::Brancher => program.brancher(extension.callback.clone()),
        Kind::Encoder => program.encoding(extension.callback.clone()),
    };
    let program = extensions.iter().fold(Program::new(), add);
    py.detach(|| embedding::run(program, arguments, command, code))
}
