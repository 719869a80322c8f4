//! The input and the answer of DIGCP, and the verifier that holds one against the other.

use serde::{Deserialize, Serialize};

use crate::format::json::{self, Json};
use crate::model::error::{Error, Result, refuse};
use crate::model::limits;

const MAX_EDGES: usize = 1_000_000;

pub(crate) type Edge = (usize, usize);

/// One graph per axis on the same vertices.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Graphs {
    /// The names of the vertices.
    pub vertices: Vec<String>,
    /// The edges on each axis, as pairs of indices into `vertices`.
    pub graphs: Vec<Vec<(usize, usize)>>,
}

impl Graphs {
    /// Graphs with these vertex names and edge lists.
    pub fn new(vertices: Vec<String>, graphs: Vec<Vec<(usize, usize)>>) -> Self {
        Self { vertices, graphs }
    }

    pub(crate) fn parse(text: &str) -> Result<Self> {
        let document = json::prepare(text)?;
        let object = Json::parse(&document)?.object()?;
        object.allow_only(&["vertices", "graphs"])?;
        let vertices: Vec<String> = object
            .need("vertices")?
            .list(limits::BOXES, "vertices")?
            .iter()
            .map(Json::text)
            .collect::<Result<_>>()?;
        let edge = |json: &Json| {
            let edge = json.read("an edge like [0, 1]")?;
            check_edge(edge, vertices.len()).map(|()| edge).map_err(|error| json.place(error))
        };
        let edges = |json: &Json| json.list(MAX_EDGES, "edges")?.iter().map(edge).collect();
        let listed = object.need("graphs")?;
        let graphs =
            listed.list(limits::DIMENSION, "graphs")?.iter().map(edges).collect::<Result<_>>()?;
        let graphs = Self { vertices, graphs };
        graphs.validate().map(|()| graphs).map_err(|error| listed.place(error))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.graphs.is_empty() {
            refuse!("there must be at least one graph");
        }
        self.graphs.iter().flatten().try_for_each(|&edge| check_edge(edge, self.vertices.len()))
    }
}

fn check_edge((u, v): Edge, vertices: usize) -> Result<()> {
    if u == v || u.max(v) >= vertices {
        refuse!(
            "the edge [{u}, {v}] does not join two of the {vertices} vertices, which count from 0"
        );
    }
    Ok(())
}

/// Interval supergraphs with no edge common to all, given by their intervals.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Completion {
    /// A half-open interval for each vertex, axis by axis.
    pub intervals: Vec<Vec<[usize; 2]>>,
}

impl Completion {
    /// A completion with these intervals, not yet verified.
    pub fn new(intervals: Vec<Vec<[usize; 2]>>) -> Self {
        Self { intervals }
    }

    pub(crate) fn meet(&self, axis: usize, (u, v): Edge) -> bool {
        let [u_start, u_end] = self.intervals[axis][u];
        let [v_start, v_end] = self.intervals[axis][v];
        u_start.max(v_start) < u_end.min(v_end)
    }

    /// Checks that every given edge is there and that no two vertices meet on every axis.
    pub fn verify(&self, graphs: &Graphs) -> Result<(), Error> {
        graphs.validate()?;
        let names = &graphs.vertices;
        let axes = graphs.graphs.len();
        let is_whole = |axis: &Vec<[usize; 2]>| {
            axis.len() == names.len() && axis.iter().all(|span| span[0] < span[1])
        };
        if self.intervals.len() != axes || !self.intervals.iter().all(is_whole) {
            return Err(Error::check("there must be one non-empty interval per axis and vertex"));
        }
        for (axis, edges) in graphs.graphs.iter().enumerate() {
            if let Some(&(u, v)) = edges.iter().find(|&&edge| !self.meet(axis, edge)) {
                return Err(Error::check(format!(
                    "the given edge {} {} is missing on axis {axis}",
                    names[u], names[v]
                )));
            }
        }
        let mut by_start: Vec<usize> = (0..names.len()).collect();
        by_start.sort_by_key(|&v| self.intervals[0][v]);
        for (place, &u) in by_start.iter().enumerate() {
            let mut met = by_start[place + 1..].iter().take_while(|&&v| self.meet(0, (u, v)));
            if let Some(&v) = met.find(|&&v| (1..axes).all(|axis| self.meet(axis, (u, v)))) {
                return Err(Error::check(format!(
                    "{} and {} meet on every axis",
                    names[u], names[v]
                )));
            }
        }
        Ok(())
    }
}
