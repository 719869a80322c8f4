//! DIGCP by the packing-class engines: the same search, with edges given and no lengths.
//!
//! Deleting the edges between the components of a given graph leaves an interval graph one, and
//! adds no common edge. So each component of each graph is completed by itself.

use std::collections::HashSet;
use std::rc::Rc;

use serde::Serialize;

use super::graphs::{Completion, Edge, Graphs};
use crate::classes::bnb;
use crate::classes::partial::{ClassSpace, Layer};
use crate::classes::sat;
use crate::classes::shared::Accepted;
use crate::engine::Run;
use crate::model::error::{Error, Result, unknown_name};
use crate::model::{Stats, Status};
use crate::search::optimize::Decider;
use crate::search::solver::Solver;
use crate::support::budget::{Stop, StoppedBy};
use crate::support::graph::{self, with_words};

/// The result of [`solve`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Feasible, infeasible or unknown.
    pub status: Status,
    /// Why the search ended early, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The kind of that reason.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StoppedBy>,
    /// The wall time of the search.
    pub seconds: f64,
    /// A verified completion, if feasible.
    #[serde(rename = "intervals", skip_serializing_if = "Option::is_none")]
    pub completion: Option<Completion>,
    /// The counts of the search.
    pub stats: Stats,
}

/// Completes the graphs with the solver's options and limits. Its engine must be `sat` or `bnb`;
/// `auto` stands for `sat`.
pub fn solve(graphs: &Graphs, solver: &Solver) -> Result<Answer, Error> {
    graphs.validate()?;
    let decider = start(solver)?;
    let (status, stop, completion) = match complete(graphs, decider.engine.name(), &decider.run) {
        Ok(Some(completion)) => (Status::Feasible, None, Some(completion)),
        Ok(None) => (Status::Infeasible, None, None),
        Err(Stop::Bug(fault)) => return Err(Error::check(fault)),
        Err(stop) => (Status::Unknown, Some(stop), None),
    };
    completion.as_ref().map(|completion| completion.verify(graphs)).transpose()?;
    let (seconds, stats) = decider.measures();
    Ok(Answer {
        status,
        reason: stop.as_ref().map(Stop::to_string),
        stopped_by: stop.as_ref().map(Stop::kind),
        seconds,
        completion,
        stats,
    })
}

pub(crate) fn start(solver: &Solver) -> Result<Decider> {
    let engine = if solver.engine == "auto" { "sat" } else { &solver.engine };
    if !["sat", "bnb"].contains(&engine) {
        return Err(unknown_name("engine for DIGCP:", engine, &["sat", "bnb"]));
    }
    solver.clone().engine(engine).start()
}

fn complete(graphs: &Graphs, engine: &str, run: &Run) -> Result<Option<Completion>, Stop> {
    let vertices = graphs.vertices.len();
    // A complete graph separates nothing and has nothing to decide. One axis stays in any case.
    let mut axes: Vec<usize> = (0..graphs.graphs.len())
        .filter(|&axis| !is_complete(&graphs.graphs[axis], vertices))
        .collect();
    if axes.is_empty() {
        axes.push(0);
    }
    let parts: Vec<_> =
        axes.iter().map(|&axis| components(&graphs.graphs[axis], vertices)).collect();
    ClassSpace::check_size(parts.iter().flatten().map(Vec::len))?;
    let layers = parts.into_iter().enumerate().flat_map(|(axis, parts)| {
        parts.into_iter().map(move |members| Layer::unweighted(axis, members))
    });
    let mut space = ClassSpace::new(axes.len(), vertices, layers.collect());
    for (kept, &axis) in axes.iter().enumerate() {
        let given: Vec<_> =
            graphs.graphs[axis].iter().map(|&(u, v)| space.edge(kept, u, v)).collect();
        space.given.extend(given);
    }
    let space = Rc::new(space);
    let class = if engine == "sat" {
        sat::formula(space.clone(), run)?.find_class()?
    } else {
        bnb::find_class(&space, run)?
    };
    let Some(Accepted { class, .. }) = class else { return Ok(None) };
    let mut intervals = vec![vec![[0, 1]; vertices]; graphs.graphs.len()];
    for (kept, &axis) in axes.iter().enumerate() {
        let layers = space.layers.iter().filter(|layer| layer.axis == kept);
        let edges = layers.flat_map(|layer| {
            layer
                .pairs()
                .filter(|&(u, v)| class[layer.edge(u, v) as usize])
                .map(|(u, v)| (layer.members[u], layer.members[v]))
        });
        let found = interval_model(&edges.collect::<Vec<_>>(), vertices);
        intervals[axis] = found.ok_or_else(|| Stop::bug("a completion is no interval graph"))?;
    }
    Ok(Some(Completion { intervals }))
}

fn is_complete(edges: &[Edge], vertices: usize) -> bool {
    let all = vertices * vertices.saturating_sub(1) / 2;
    edges.len() >= all
        && edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect::<HashSet<_>>().len() == all
}

fn neighbours(edges: &[Edge], vertices: usize) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); vertices];
    for &(u, v) in edges {
        neighbours[u].push(v);
        neighbours[v].push(u);
    }
    neighbours
}

fn components(edges: &[Edge], vertices: usize) -> Vec<Vec<usize>> {
    let neighbours = neighbours(edges, vertices);
    let mut seen = vec![false; vertices];
    let mut components = Vec::new();
    for start in 0..vertices {
        let mut component = Vec::new();
        let mut stack = vec![start];
        while let Some(v) = stack.pop() {
            if !std::mem::replace(&mut seen[v], true) {
                component.push(v);
                stack.extend(&neighbours[v]);
            }
        }
        component.sort_unstable();
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}

/// Intervals for a graph, one component after another; `None` if it is no interval graph.
pub(super) fn interval_model(edges: &[Edge], vertices: usize) -> Option<Vec<[usize; 2]>> {
    let neighbours = neighbours(edges, vertices);
    let mut intervals = vec![[0; 2]; vertices];
    let mut offset = 0;
    for members in components(edges, vertices) {
        if members.len() > graph::MAX_VERTICES {
            return None;
        }
        let local = |v: &usize| members.partition_point(|member| member < v);
        let inside = members
            .iter()
            .enumerate()
            .flat_map(|(u, &member)| neighbours[member].iter().map(move |v| (u, local(v))));
        let spans = with_words!(members.len(), W => graph::intervals(&graph::from_edges::<W>(members.len(), inside))?);
        // Only the coordinates in use are kept, which makes pictures compact.
        let mut used = spans.concat();
        used.sort_unstable();
        used.dedup();
        for (&member, span) in members.iter().zip(spans) {
            intervals[member] = span.map(|x| offset + used.partition_point(|&other| other < x));
        }
        offset += used.len() - 1;
    }
    Some(intervals)
}
