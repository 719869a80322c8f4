//! Literals, and what an extension may yield beside clauses.

use packclass::{Counting, Cuts, embedding};
use pyo3::prelude::*;

use crate::errors::raised;

/// A statement about a packing or its class; `~` gives its opposite.
#[pyclass(frozen, eq, hash, from_py_object, module = "packclass")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Literal(pub packclass::Literal);

#[pymethods]
impl Literal {
    /// Only `pickle` calls this.
    #[new]
    fn new(pickled: &str) -> PyResult<Self> {
        embedding::literal_from_text(pickled).map(Self).map_err(raised)
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((embedding::literal_to_text(self.0).map_err(raised)?,))
    }

    fn __invert__(&self) -> Self {
        Self(!self.0)
    }

    fn __repr__(&self) -> String {
        self.0.to_string().replace('!', "~")
    }
}

/// Boxes `a` and `b` overlap on this axis: the pair is in E+.
#[pyfunction]
pub fn overlap(axis: usize, a: usize, b: usize) -> Literal {
    Literal(packclass::overlap(axis, a, b))
}

/// Boxes `a` and `b` lie one after the other on this axis: the pair is in E-.
#[pyfunction]
pub fn apart(axis: usize, a: usize, b: usize) -> Literal {
    Literal(packclass::apart(axis, a, b))
}

/// As it is turned, the box is at least this long on this axis.
#[pyfunction]
pub fn at_least(axis: usize, index: usize, length: u128) -> Literal {
    Literal(packclass::at_least(axis, index, length))
}

/// On this axis, box `first` ends no later than box `then` starts.
#[pyfunction]
pub fn before(axis: usize, first: usize, then: usize) -> Literal {
    Literal(packclass::before(axis, first, then))
}

/// On this axis, the box starts at `start` or later, in the task's units.
#[pyfunction]
pub fn starts_from(axis: usize, index: usize, start: u128) -> Literal {
    Literal(packclass::starts_from(axis, index, start))
}

/// A limit on the weights of the true literals. Yield it like a clause.
#[pyclass(frozen, from_py_object, module = "packclass")]
#[derive(Clone)]
pub struct Sum {
    terms: Vec<(u128, packclass::Literal)>,
    limit: u128,
    is_upper: bool,
    encoding: Counting,
}

impl Sum {
    fn new(
        limit: u128,
        terms: impl Iterator<Item = PyResult<(u128, Literal)>>,
        is_upper: bool,
        encoding: &str,
    ) -> PyResult<Self> {
        let terms = terms
            .map(|term| term.map(|(weight, literal)| (weight, literal.0)))
            .collect::<PyResult<_>>()?;
        Ok(Self { terms, limit, is_upper, encoding: encoding.parse().map_err(raised)? })
    }

    pub fn write(self, cuts: &mut Cuts) {
        match self.is_upper {
            true => cuts.sum_at_most(self.limit, self.terms, self.encoding),
            false => cuts.sum_at_least(self.limit, self.terms, self.encoding),
        }
    }
}

/// At most `limit` of the literals are true.
#[pyfunction]
#[pyo3(signature = (limit, literals, encoding = "totalizer"))]
pub fn at_most(limit: u128, literals: Bound<PyAny>, encoding: &str) -> PyResult<Sum> {
    Sum::new(
        limit,
        literals.try_iter()?.map(|literal| Ok((1, literal?.extract()?))),
        true,
        encoding,
    )
}

/// The true literals among these pairs (weight, literal) weigh at most `limit`.
#[pyfunction]
#[pyo3(signature = (limit, terms, encoding = "totalizer"))]
pub fn sum_at_most(limit: u128, terms: Bound<PyAny>, encoding: &str) -> PyResult<Sum> {
    Sum::new(limit, terms.try_iter()?.map(|term| term?.extract()), true, encoding)
}

/// The true literals among these pairs (weight, literal) weigh at least `limit`.
#[pyfunction]
#[pyo3(signature = (limit, terms, encoding = "totalizer"))]
pub fn sum_at_least(limit: u128, terms: Bound<PyAny>, encoding: &str) -> PyResult<Sum> {
    Sum::new(limit, terms.try_iter()?.map(|term| term?.extract()), false, encoding)
}

/// The only points at which a box may start. An encoding yields it like a clause.
#[pyclass(frozen, from_py_object, module = "packclass")]
#[derive(Clone)]
pub struct Starts {
    pub axis: usize,
    pub index: usize,
    pub starts: Vec<u128>,
}

/// On this axis, the box starts at one of these points, each of which gets a `starts_from` variable.
#[pyfunction]
pub fn restrict_starts(axis: usize, index: usize, starts: Bound<PyAny>) -> PyResult<Starts> {
    let starts = starts.try_iter()?.map(|start| start?.extract()).collect::<PyResult<_>>()?;
    Ok(Starts { axis, index, starts })
}

/// A clause that a model may violate at a cost. A whole problem yields it like any other.
#[pyclass(frozen, from_py_object, module = "packclass")]
#[derive(Clone)]
pub struct Soft {
    pub weight: u128,
    pub clause: Vec<packclass::Literal>,
}

/// A model that makes none of these literals true costs `weight` more.
#[pyfunction]
pub fn soft(weight: u128, clause: Bound<PyAny>) -> PyResult<Soft> {
    Ok(Soft { weight, clause: literals(&clause)? })
}

pub fn literals(clause: &Bound<PyAny>) -> PyResult<Vec<packclass::Literal>> {
    clause.try_iter()?.map(|literal| Ok(literal?.extract::<Literal>()?.0)).collect()
}
