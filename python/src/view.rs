//! What a Python extension sees. Python may keep these objects, so they are copies.

use packclass::Options;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::collections::HashMap;

/// A statement about a packing class; `~` gives its opposite.
#[pyclass(frozen, eq, hash, from_py_object, module = "packclass")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Literal {
    pub literal: packclass::Literal,
    subject: Subject,
    holds: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    /// The axis, the lower box and the higher.
    Pair(usize, usize, usize),
    /// The axis, the box and the length.
    Length(usize, usize, u128),
}

#[pymethods]
impl Literal {
    fn __invert__(&self) -> Self {
        Self { literal: !self.literal, holds: !self.holds, ..*self }
    }

    fn __repr__(&self) -> String {
        self.literal.to_string().replace('!', "~")
    }
}

/// Boxes `a` and `b` overlap on this axis: the pair is in E+.
#[pyfunction]
pub fn overlap(axis: usize, a: usize, b: usize) -> Literal {
    Literal {
        literal: packclass::overlap(axis, a, b),
        subject: Subject::Pair(axis, a.min(b), a.max(b)),
        holds: true,
    }
}

/// Boxes `a` and `b` lie one after the other on this axis: the pair is in E-.
#[pyfunction]
pub fn apart(axis: usize, a: usize, b: usize) -> Literal {
    overlap(axis, a, b).__invert__()
}

/// As it is turned, the box is at least this long on this axis.
#[pyfunction]
pub fn at_least(axis: usize, index: usize, length: u128) -> Literal {
    Literal {
        literal: packclass::at_least(axis, index, length),
        subject: Subject::Length(axis, index, length),
        holds: true,
    }
}

/// The boxes of one search, in whole units, with the options and a dictionary for the extension's own use.
#[pyclass(frozen, get_all, module = "packclass")]
pub struct Task {
    /// The sides of the container.
    container: Vec<u128>,
    /// The size of each box.
    boxes: Vec<Vec<u128>>,
    /// The sizes that each box may take.
    shapes: Vec<Vec<Vec<u128>>>,
    /// The instance's item of each box.
    items: Vec<usize>,
    /// Each (first, then, axis, leeway).
    order: Vec<(usize, usize, usize, u128)>,
    /// Each (box, axis, start).
    fixed: Vec<(usize, usize, u128)>,
    dimension: usize,
    /// The extension's options, by name.
    options: Py<PyDict>,
    /// Starts empty in each search.
    state: Py<PyDict>,
}

impl Task {
    /// `defaults` gives the options their types.
    pub fn new(
        task: &packclass::Task,
        options: &Options,
        defaults: &Bound<PyDict>,
    ) -> PyResult<Self> {
        let (py, boxes) = (defaults.py(), 0..task.len());
        let values = PyDict::new(py);
        for (name, default) in defaults {
            let name: String = name.extract()?;
            match (default.extract::<bool>(), default.extract::<u64>()) {
                (Ok(_), _) => values.set_item(&name, options.flag(&name)),
                (_, Ok(_)) => values.set_item(&name, options.number(&name)),
                _ => values.set_item(&name, options.get(&name)),
            }?;
        }
        Ok(Self {
            container: task.container().to_vec(),
            boxes: task.boxes().map(<[_]>::to_vec).collect(),
            shapes: boxes
                .clone()
                .map(|index| task.shapes(index).map(<[_]>::to_vec).collect())
                .collect(),
            items: boxes.map(|index| task.item(index)).collect(),
            order: task
                .order()
                .iter()
                .map(|arc| (arc.first, arc.then, arc.axis, arc.leeway))
                .collect(),
            fixed: task.fixed().iter().map(|at| (at.index, at.axis, at.start)).collect(),
            dimension: task.dimension(),
            options: values.unbind(),
            state: PyDict::new(py).unbind(),
        })
    }
}

/// What a search has decided so far: on each axis, the pairs that overlap, are apart, or are open.
#[pyclass(frozen, module = "packclass")]
pub struct PartialClass {
    /// The boxes and the container.
    #[pyo3(get)]
    task: Py<Task>,
    /// Whether nothing is open.
    #[pyo3(get)]
    is_whole: bool,
    /// By axis, then by `a * boxes + b`.
    pairs: Vec<Vec<Option<bool>>>,
    /// By axis and box.
    lengths: Vec<Vec<u128>>,
    /// For each length of a box that turns, by axis, box and length: whether it is reached.
    reached: HashMap<(usize, usize, u128), Option<bool>>,
    /// Added to the statistics of the result.
    #[pyo3(get)]
    pub counts: Py<PyDict>,
}

impl PartialClass {
    pub fn new(class: &packclass::PartialClass, task: &Bound<Task>) -> Self {
        let (own, boxes) = (class.task(), class.task().len());
        let (mut pairs, mut reached) =
            (vec![vec![None; boxes * boxes]; own.dimension()], HashMap::new());
        for (axis, pairs) in pairs.iter_mut().enumerate() {
            class.overlapping(axis).for_each(|(a, b)| pairs[a * boxes + b] = Some(true));
            class.apart(axis).for_each(|(a, b)| pairs[a * boxes + b] = Some(false));
            for index in (0..boxes).filter(|&index| own.shapes(index).len() > 1) {
                let value = |length| class.value(packclass::at_least(axis, index, length));
                reached.extend(
                    own.shapes(index).map(|size| ((axis, index, size[axis]), value(size[axis]))),
                );
            }
        }
        let lengths = (0..own.dimension())
            .map(|axis| (0..boxes).map(|index| class.length(axis, index)).collect())
            .collect();
        Self {
            task: task.clone().unbind(),
            is_whole: class.is_whole(),
            pairs,
            lengths,
            reached,
            counts: PyDict::new(task.py()).unbind(),
        }
    }

    fn having(&self, axis: usize, state: Option<bool>) -> PyResult<Vec<(usize, usize)>> {
        let (states, boxes) = (
            self.pairs.get(axis).ok_or_else(|| missing(format!("axis {axis}")))?,
            self.task.get().boxes.len(),
        );
        Ok((0..boxes)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .filter(|(a, b)| states[a * boxes + b] == state)
            .collect())
    }
}

fn missing(what: String) -> PyErr {
    PyIndexError::new_err(format!("the task has no {what}"))
}

#[pymethods]
impl PartialClass {
    /// E+ on an axis, each pair with the lower number first.
    fn overlapping(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.having(axis, Some(true))
    }

    /// E- on an axis.
    fn apart(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.having(axis, Some(false))
    }

    /// The pairs that are not yet decided on an axis.
    fn open(&self, axis: usize) -> PyResult<Vec<(usize, usize)>> {
        self.having(axis, None)
    }

    /// The least length that a box can still have on an axis. Only turns change it.
    fn length(&self, axis: usize, index: usize) -> PyResult<u128> {
        self.lengths
            .get(axis)
            .and_then(|lengths| lengths.get(index))
            .copied()
            .ok_or_else(|| missing(format!("box {index} on axis {axis}")))
    }

    /// Whether a literal is true; `None` while it is open.
    fn value(&self, literal: Literal) -> PyResult<Option<bool>> {
        let task = self.task.get();
        let value = match literal.subject {
            Subject::Pair(axis, a, b) if axis < task.dimension && a < b && b < task.boxes.len() => {
                self.pairs[axis][a * task.boxes.len() + b]
            }
            Subject::Pair(..) => return Err(missing(literal.__repr__())),
            Subject::Length(axis, index, length) if self.length(axis, index)? >= length => {
                Some(true)
            }
            Subject::Length(axis, index, length) => {
                let next = task.shapes[index]
                    .iter()
                    .map(|size| size[axis])
                    .filter(|&side| side >= length)
                    .min();
                next.and_then(|side| self.reached.get(&(axis, index, side)).copied())
                    .unwrap_or(Some(false))
            }
        };
        Ok(value.map(|value| value == literal.holds))
    }
}
