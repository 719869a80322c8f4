//! A Python function as a family of clauses or a branching rule.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use packclass::{
    Brancher, Cuts, EngineOption, Features, Options, Program, Promises, Separator, Solver,
    SoundnessTest, embedding,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Error, raised};
use crate::view::{Literal, PartialClass, Task};

/// The first exception that an extension has raised in a search.
#[derive(Clone, Default)]
pub struct Failure(Arc<Mutex<Option<PyErr>>>);

impl Failure {
    pub fn take(&self) -> PyResult<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    /// Calls Python. An exception unwinds to the search, which takes that as the end of it.
    fn guard<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> T {
        let described = Python::attach(|py| {
            py.check_signals().and_then(|()| call(py)).map_err(|error| (error.to_string(), error))
        });
        described.unwrap_or_else(|(message, error)| {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
            std::panic::resume_unwind(Box::new(message))
        })
    }
}

/// The attributes of a `Separator` or `Brancher` in Python.
#[derive(FromPyObject)]
struct Definition {
    name: String,
    summary: String,
    function: Py<PyAny>,
    start: Option<Py<PyAny>>,
    options: Py<PyDict>,
    promises: Vec<String>,
    handles: Vec<String>,
    whole_only: bool,
}

#[pyclass(frozen, module = "packclass._core")]
pub struct Extension {
    callback: Callback,
    branches: bool,
}

#[derive(Clone)]
struct Callback {
    definition: Arc<Definition>,
    options: Vec<EngineOption>,
    promises: Promises,
    handles: Features,
    failure: Failure,
    /// Of the search that has started.
    task: Option<Arc<Py<Task>>>,
}

fn option(name: Bound<PyAny>, default: Bound<PyAny>) -> PyResult<EngineOption> {
    // Options name static texts. An extension is defined once, so this little is never freed.
    let (kept, help) = (|text: String| &*text.leak(), "an option of a Python extension");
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

#[pymethods]
impl Extension {
    #[new]
    fn new(py: Python, definition: Definition, branches: bool) -> PyResult<Self> {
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
                "valid, symmetry, early, presolve",
            )?,
            handles: flags(
                &definition.handles,
                Features::from_name,
                "turns, order, fixed, leeway",
            )?,
            definition: definition.into(),
            failure: Failure::default(),
            task: None,
        };
        Ok(Self { callback, branches })
    }

    /// A counterexample in words, with its container, sizes and corners.
    #[allow(clippy::type_complexity)]
    fn test(
        &self,
        py: Python,
        options: Vec<(String, String)>,
        dimension: Option<usize>,
        cases: usize,
        seed: u64,
    ) -> PyResult<Option<(String, Vec<u128>, Vec<(Vec<u128>, Vec<u128>)>)>> {
        let (callback, test) =
            (self.reporting_to(&Failure::default()), SoundnessTest::new().cases(cases).seed(seed));
        let test = options.iter().fold(
            dimension.into_iter().fold(test, SoundnessTest::dimension),
            |test, (name, value)| test.set(name, value),
        );
        let found = py.detach(|| test.run(callback.clone()));
        callback.failure.take()?;
        Ok(found.map_err(raised)?.map(|found| {
            let boxes = found
                .packing
                .boxes
                .iter()
                .map(|placed| (placed.size().to_vec(), placed.corner().to_vec()));
            (found.to_string(), found.task.container().to_vec(), boxes.collect())
        }))
    }
}

impl Extension {
    fn reporting_to(&self, failure: &Failure) -> Callback {
        Callback { failure: failure.clone(), ..self.callback.clone() }
    }

    pub fn added_to(&self, solver: Solver, failure: &Failure) -> Solver {
        if self.branches {
            solver.brancher(self.reporting_to(failure))
        } else {
            solver.separator(self.reporting_to(failure))
        }
    }
}

fn add_clauses(clauses: &Bound<PyAny>, cuts: &mut Cuts) -> PyResult<()> {
    if clauses.is_none() {
        return Ok(());
    }
    for clause in clauses.try_iter()? {
        let literals =
            clause?.try_iter()?.map(|literal| Ok(literal?.extract::<Literal>()?.literal));
        cuts.add(literals.collect::<PyResult<Vec<_>>>()?);
    }
    Ok(())
}

/// The work of one call into Python. It makes a search look at its limits every few calls.
const CALL_WORK: u64 = 20_000;

impl Callback {
    /// Returns what the extension's `start` does.
    fn begin<'py>(
        &mut self,
        py: Python<'py>,
        task: &packclass::Task,
        options: &Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        let task = Bound::new(py, Task::new(task, options, self.definition.options.bind(py))?)?;
        self.task = Some(Arc::new(task.clone().unbind()));
        self.definition
            .start
            .as_ref()
            .map_or(Ok(py.None().into_bound(py)), |start| start.bind(py).call1((task,)))
    }

    fn view<'py>(
        &self,
        py: Python<'py>,
        class: &packclass::PartialClass,
    ) -> PyResult<Bound<'py, PartialClass>> {
        let task =
            self.task.as_ref().ok_or_else(|| Error::new_err("the search has not started"))?;
        Bound::new(py, PartialClass::new(class, task.bind(py)))
    }
}

impl Separator for Callback {
    fn name(&self) -> &str {
        &self.definition.name
    }

    fn summary(&self) -> &str {
        &self.definition.summary
    }

    fn options(&self) -> Vec<EngineOption> {
        self.options.clone()
    }

    fn promises(&self) -> Promises {
        self.promises
    }

    fn handles(&self) -> Features {
        self.handles
    }

    fn whole_only(&self) -> bool {
        self.definition.whole_only
    }

    fn start(&mut self, task: &packclass::Task, options: &Options, cuts: &mut Cuts) {
        self.failure.clone().guard(|py| add_clauses(&self.begin(py, task, options)?, cuts));
    }

    fn separate(&mut self, class: &packclass::PartialClass, cuts: &mut Cuts) {
        if cuts.spend(CALL_WORK).is_err() {
            return;
        }
        // Spending can pause a search, which must not happen while it holds the interpreter.
        self.failure.guard(|py| {
            let view = self.view(py, class)?;
            add_clauses(&self.definition.function.bind(py).call1((&view,))?, cuts)?;
            for (name, count) in view.get().counts.bind(py) {
                cuts.count(&name.extract::<String>()?, count.extract()?);
            }
            Ok(())
        });
    }
}

impl Brancher for Callback {
    fn name(&self) -> &str {
        &self.definition.name
    }

    fn summary(&self) -> &str {
        &self.definition.summary
    }

    fn options(&self) -> Vec<EngineOption> {
        self.options.clone()
    }

    fn start(&mut self, task: &packclass::Task, options: &Options) {
        self.failure.clone().guard(|py| self.begin(py, task, options).map(drop));
    }

    fn choose(&mut self, class: &packclass::PartialClass) -> Option<packclass::Literal> {
        self.failure.guard(|py| {
            let choice: Option<Literal> =
                self.definition.function.bind(py).call1((self.view(py, class)?,))?.extract()?;
            Ok(choice.map(|choice| choice.literal))
        })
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
    let add = |program: Program, extension: &PyRef<Extension>| match extension.branches {
        true => program.brancher(extension.callback.clone()),
        false => program.separator(extension.callback.clone()),
    };
    let program = extensions.iter().fold(Program::new(), add);
    py.detach(|| embedding::run(program, arguments, command, code))
}
