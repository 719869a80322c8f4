//! What a Python extension sees. Python may keep these objects, so they are copies.

use std::sync::{Mutex, MutexGuard, PoisonError};

use packclass::Options;
use packclass::embedding::{ClassCopy, Permit};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::errors::Error;
use crate::literal::Literal;

/// The boxes of one search, in whole units, with the options and a dictionary for the extension's own use.
#[pyclass(frozen, module = "packclass")]
pub struct Task {
    own: packclass::Task,
    /// The `data` of each box's item.
    #[pyo3(get)]
    data: Py<PyList>,
    /// The extension's options, by name.
    #[pyo3(get)]
    options: Py<PyDict>,
    /// Starts empty in each search.
    #[pyo3(get)]
    state: Py<PyDict>,
    writing: Mutex<Writing>,
}

/// What a call that gives clauses has done beside that.
#[derive(Default)]
pub struct Writing {
    /// There is no permit outside of such a call.
    pub permit: Option<Permit>,
    pub declined: Option<String>,
}

impl Task {
    /// `defaults` gives the options their types.
    pub fn new(
        task: &packclass::Task,
        options: Option<&Options>,
        defaults: &Bound<PyDict>,
    ) -> PyResult<Self> {
        let py = defaults.py();
        let values = PyDict::new(defaults.py());
        for ((name, default), options) in defaults.iter().zip(options.iter().cycle()) {
            let name: String = name.extract()?;
            match (default.extract::<bool>(), default.extract::<u64>()) {
                (Ok(_), _) => values.set_item(&name, options.flag(&name)),
                (_, Ok(_)) => values.set_item(&name, options.number(&name)),
                _ => values.set_item(&name, options.get(&name)),
            }?;
        }
        let data =
            packclass::Json::from_iter((0..task.len()).map(|index| task.data(index).clone()));
        Ok(Self {
            own: task.clone(),
            data: py.import("json")?.call_method1("loads", (data.to_string(),))?.extract()?,
            options: values.unbind(),
            state: PyDict::new(py).unbind(),
            writing: Mutex::default(),
        })
    }

    /// The same task, with a state that later changes to this one's do not reach.
    pub fn with_copied_state(&self, py: Python) -> PyResult<Self> {
        Ok(Self {
            own: self.own.clone(),
            data: self.data.clone_ref(py),
            options: self.options.clone_ref(py),
            state: py.import("copy")?.call_method1("deepcopy", (&self.state,))?.extract()?,
            writing: Mutex::default(),
        })
    }

    pub fn writing(&self) -> MutexGuard<'_, Writing> {
        self.writing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn check(&self, axis: usize, index: Option<usize>) -> PyResult<()> {
        match index {
            _ if axis >= self.own.dimension() => {
                Err(PyIndexError::new_err(format!("the task has no axis {axis}")))
            }
            Some(index) if index >= self.own.len() => {
                Err(PyIndexError::new_err(format!("the task has no box {index}")))
            }
            _ => Ok(()),
        }
    }
}

#[pymethods]
impl Task {
    /// The sides of the container.
    #[getter]
    fn container(&self) -> Vec<u128> {
        self.own.container().to_vec()
    }

    /// The size of each box.
    #[getter]
    fn boxes(&self) -> Vec<Vec<u128>> {
        self.own.boxes().map(<[_]>::to_vec).collect()
    }

    /// The sizes that each box may take.
    #[getter]
    fn shapes(&self) -> Vec<Vec<Vec<u128>>> {
        (0..self.own.len())
            .map(|index| self.own.shapes(index).map(<[_]>::to_vec).collect())
            .collect()
    }

    /// The instance's item of each box.
    #[getter]
    fn items(&self) -> Vec<usize> {
        (0..self.own.len()).map(|index| self.own.item(index)).collect()
    }

    /// Each (first, then, axis, leeway).
    #[getter]
    fn order(&self) -> Vec<(usize, usize, usize, u128)> {
        self.own.order().iter().map(|arc| (arc.first, arc.then, arc.axis, arc.leeway)).collect()
    }

    /// Each (box, axis, start).
    #[getter]
    fn fixed(&self) -> Vec<(usize, usize, u128)> {
        self.own.fixed().iter().map(|at| (at.index, at.axis, at.start)).collect()
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.own.dimension()
    }

    /// All pairs of boxes, each with the lower number first.
    #[getter]
    fn pairs(&self) -> Vec<(usize, usize)> {
        self.own.pairs().collect()
    }

    /// Pairs of boxes that can swap places in every packing.
    #[getter]
    fn twins(&self) -> Vec<(usize, usize)> {
        self.own.twins()
    }

    /// The length, in the instance's numbers, that counts as 1 on an axis.
    fn unit<'py>(&self, py: Python<'py>, axis: usize) -> PyResult<Bound<'py, PyAny>> {
        self.check(axis, None)?;
        py.import("packclass._exact")?.call_method1("number", (self.own.unit(axis).to_string(),))
    }

    /// The sums of other boxes' sides at which a box can start; `None` if there are more than `limit`.
    #[pyo3(signature = (index, axis, limit = 10_000))]
    fn normal_starts(
        &self,
        index: usize,
        axis: usize,
        limit: usize,
    ) -> PyResult<Option<Vec<u128>>> {
        self.check(axis, Some(index)).map(|()| self.own.normal_starts(index, axis, limit))
    }

    /// A variable that means only what your clauses say of it. The name is for traces and exported formulas.
    #[pyo3(signature = (name = None))]
    fn new_variable(&self, name: Option<String>) -> PyResult<Literal> {
        let variable =
            self.writing().permit.as_mut().map(|permit| Literal(permit.new_variable(name)));
        variable.ok_or_else(|| {
            Error::new_err("a variable can be made only while this task's search asks for clauses")
        })
    }

    /// Gives the task up, for example as too large. The answer is "unknown", with this reason.
    fn decline(&self, reason: String) {
        self.writing().declined.get_or_insert(reason);
    }
}

/// What a search has decided so far: on each axis, the pairs that overlap, are apart, or are open.
#[pyclass(frozen, module = "packclass")]
pub struct PartialClass {
    /// The boxes and the container.
    #[pyo3(get)]
    task: Py<Task>,
    class: ClassCopy,
    /// Added to the statistics of the result.
    #[pyo3(get)]
    pub counts: Py<PyDict>,
}

impl PartialClass {
    pub fn new(class: ClassCopy, task: &Bound<Task>) -> Self {
        Self { task: task.clone().unbind(), class, counts: PyDict::new(task.py()).unbind() }
    }
}

#[pymethods]
impl PartialClass {
    /// Whether nothing is open.
    #[getter]
    fn is_whole(&self) -> bool {
        self.class.view().is_whole()
    }

    /// E+ on an axis, each pair with the lower number first.
    fn overlapping(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.task.get().check(axis, None).map(|()| self.class.view().overlapping(axis).collect())
    }

    /// E- on an axis.
    fn apart(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.task.get().check(axis, None).map(|()| self.class.view().apart(axis).collect())
    }

    /// The pairs that are not yet decided on an axis.
    fn open(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.task.get().check(axis, None).map(|()| self.class.view().open(axis).collect())
    }

    /// The least length that a box can still have on an axis. Only turns change it.
    fn length(&self, axis: usize, index: usize) -> PyResult<u128> {
        self.task.get().check(axis, Some(index)).map(|()| self.class.view().length(axis, index))
    }

    /// The earliest that a box can still start on an axis.
    fn earliest_start(&self, axis: usize, index: usize) -> PyResult<u128> {
        self.task
            .get()
            .check(axis, Some(index))
            .map(|()| self.class.view().earliest_start(axis, index))
    }

    /// The latest that a box can still start on an axis.
    fn latest_start(&self, axis: usize, index: usize) -> PyResult<u128> {
        self.task
            .get()
            .check(axis, Some(index))
            .map(|()| self.class.view().latest_start(axis, index))
    }

    /// Whether a literal is true; `None` while it is open.
    fn value(&self, literal: Literal) -> PyResult<Option<bool>> {
        self.class.value(literal.0).map_err(PyIndexError::new_err)
    }

    /// Does what `Task.new_variable` does.
    #[pyo3(signature = (name = None))]
    fn new_variable(&self, name: Option<String>) -> PyResult<Literal> {
        self.task.get().new_variable(name)
    }
}

/// Values that satisfy an encoding's clauses.
#[pyclass(frozen, module = "packclass")]
pub struct Model {
    /// The task that was encoded.
    #[pyo3(get)]
    pub task: Py<Task>,
    pub values: ClassCopy,
}

#[pymethods]
impl Model {
    /// Whether a literal is true.
    fn value(&self, literal: Literal) -> PyResult<bool> {
        self.values.value_in_model(literal.0).map_err(PyIndexError::new_err)
    }

    /// The sides of a box as it is turned.
    fn size(&self, index: usize) -> PyResult<Vec<u128>> {
        self.task.get().check(0, Some(index))?;
        Ok((0..self.task.get().dimension())
            .map(|axis| self.values.view().length(axis, index))
            .collect())
    }
}

/// A strip, a bin packing or a knapsack. Its cost is the height, the number of bins, or the value left out.
#[pyclass(frozen, get_all, module = "packclass")]
pub struct WholeProblem {
    /// All boxes, and one container. A strip's is as high as `most_cost`.
    task: Py<Task>,
    /// What it costs to leave each box out. That is `None` for one that must be packed.
    values: Vec<Option<u128>>,
    /// No packing costs less.
    least_cost: u128,
    /// The formula need not allow a packing that costs more.
    most_cost: u128,
}

impl WholeProblem {
    pub fn new(whole: &packclass::WholeProblem, task: &Bound<Task>) -> Self {
        Self {
            task: task.clone().unbind(),
            values: (0..whole.task().len()).map(|index| whole.value(index)).collect(),
            least_cost: whole.least_cost(),
            most_cost: whole.most_cost(),
        }
    }
}
