//! The graph algorithms behind packing classes, on plain edge lists.
//!
//! ```
//! use packclass::toolkit::{Graph, NotInterval};
//!
//! let path = Graph::new(3, [(0, 1), (1, 2)])?;
//! assert_eq!(path.intervals().unwrap().len(), 3);
//! let square = Graph::new(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
//! assert_eq!(square.intervals(), Err(NotInterval::FourCycle([0, 1, 2, 3])));
//! # Ok::<(), packclass::Error>(())
//! ```

use crate::model::error::{Error, Result, ensure, refuse};
use crate::model::{Method, Packing, Task, method};
use crate::support::graph::{self, Bits, MAX_VERTICES, Orientation, with_words};

const LEMMA_1: Method = method!("a class alone");

/// An undirected graph on up to 2,048 vertices, numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    vertices: usize,
    edges: Vec<(usize, usize)>,
}

/// Why a graph is no interval graph (Gilmore and Hoffman).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum NotInterval {
    /// A chordless 4-cycle, in cycle order.
    FourCycle([usize; 4]),
    /// The complement has no transitive orientation.
    OddWalk(OddWalk),
}

/// An odd closed walk in which no edge joins vertices two steps apart. Vertices may repeat.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OddWalk(pub Vec<usize>);

impl Graph {
    /// A graph with these edges, in any order and direction.
    pub fn new(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        if vertices > MAX_VERTICES {
            refuse!("{vertices} vertices are past the limit of {MAX_VERTICES}");
        }
        let mut edges: Vec<_> = edges.into_iter().map(|(u, v)| (u.min(v), u.max(v))).collect();
        if let Some((u, v)) = edges.iter().find(|(u, v)| u == v || *v >= vertices) {
            refuse!("the edge ({u}, {v}) does not join two of the {vertices} vertices");
        }
        edges.sort_unstable();
        edges.dedup();
        Ok(Self { vertices, edges })
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// Each edge once, sorted, the lower vertex first.
    pub fn edges(&self) -> &[(usize, usize)] {
        &self.edges
    }

    fn rows<const W: usize>(&self) -> Vec<Bits<W>> {
        graph::from_edges(self.vertices, self.edges.iter().copied())
    }

    /// The graph with exactly the other edges.
    #[must_use]
    pub fn complement(&self) -> Self {
        let edges = with_words!(self.vertices, W => graph::edges(&graph::complement(&self.rows::<W>())).collect());
        Self { vertices: self.vertices, edges }
    }

    /// One arc for each edge, such that `a → b` and `b → c` imply `a → c`.
    pub fn transitive_orientation(&self) -> Result<Vec<(usize, usize)>, OddWalk> {
        with_words!(self.vertices, W => {
            let rows = self.rows::<W>();
            let Some(Orientation { before }) = Orientation::transitive(&rows) else {
                let walks = graph::odd_walks(&rows, &graph::complement(&rows), 1);
                return Err(OddWalk(walks.into_iter().min_by_key(Vec::len).unwrap_or_default()));
            };
            Ok(self.edges.iter().map(|&(u, v)| if before[v].contains(u) { (u, v) } else { (v, u) }).collect())
        })
    }

    /// Finds a half-open interval for each vertex, such that two meet exactly along the edges.
    pub fn intervals(&self) -> Result<Vec<[usize; 2]>, NotInterval> {
        with_words!(self.vertices, W => {
                    let rows = self.rows::<W>();
        let absent = graph::complement(&self.rows::<W>());
                    if let Some(cycle) = graph::edges(&absent).find_map(|(u, v)| graph::c4_through(&rows, &absent, u, v)) {
                        return Err(NotInterval::FourCycle(cycle));
                    }
                    self.complement().transitive_orientation().map_err(NotInterval::OddWalk)?;
                    Ok(graph::intervals(&rows).unwrap_or_default())
                })
    }
}

/// The class of a packing: on each axis, the graph of the boxes that overlap there.
pub fn class_of(packing: &Packing) -> Result<Vec<Graph>, Error> {
    let boxes = &packing.boxes;
    let dimension = boxes.first().map_or(0, |placed| placed.corner().len());
    if boxes
        .iter()
        .any(|placed| placed.corner().len() != dimension || placed.size().len() != dimension)
    {
        refuse!("the boxes differ in their number of axes");
    }
    let pairs = || (0..boxes.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    (0..dimension)
        .map(|axis| {
            Graph::new(boxes.len(), pairs().filter(|&(a, b)| boxes[a].overlaps(&boxes[b], axis)))
        })
        .collect()
}

/// The gapless packing of a class (Lemma 1), for a task without turns, order or fixed boxes.
/// The error names the property that the graphs lack. Four-cycles do no harm here.
pub fn packing_of(task: &Task, class: &[Graph]) -> Result<Packing, Error> {
    LEMMA_1.admit(task).map_err(Error::input)?;
    if class.len() != task.dimension() || class.iter().any(|graph| graph.vertices != task.len()) {
        refuse!("the class needs one graph per axis, with one vertex per box");
    }
    let is_common =
        |edge: &&(usize, usize)| class.iter().all(|graph| graph.edges.binary_search(edge).is_ok());
    if let Some((a, b)) = class[0].edges.iter().find(is_common) {
        return Err(Error::check(format!("P3 fails: boxes {a} and {b} overlap on every axis")));
    }
    let mut corners = vec![Vec::new(); task.len()];
    for (axis, graph) in class.iter().enumerate() {
        let lengths = task.lengths(axis);
        let starts = with_words!(task.len(), W => Orientation::transitive(&graph::complement(&graph.rows::<W>())).map(|order| order.earliest_starts(&lengths)));
        let starts = starts.ok_or_else(|| Error::check(format!("P1 fails on axis {axis}")))?;
        for (index, start) in starts.into_iter().enumerate() {
            ensure!(start + lengths[index] <= task.container()[axis], "P2 fails on axis {axis}");
            corners[index].push(start);
        }
    }
    Ok(task.packing(&corners))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::oracle::{is_packing, place, undecided_tasks};

    #[test]
    fn a_packing_goes_to_its_class_and_back() {
        for (task, _) in undecided_tasks().iter().filter(|(task, fits)| *fits && task.len() > 1) {
            let mut class = class_of(&place(task).unwrap()).unwrap();
            assert!(class.iter().all(|graph| graph.intervals().is_ok()));
            assert!(is_packing(task, &packing_of(task, &class).unwrap()));
            class.fill(Graph::new(task.len(), [(0, 1)]).unwrap());
            assert!(packing_of(task, &class).unwrap_err().to_string().starts_with("P3"));
        }
    }

    #[test]
    fn the_witness_is_a_walk_of_the_complement() {
        let net = Graph::new(6, [(0, 1), (1, 2), (0, 2), (0, 3), (1, 4), (2, 5)]).unwrap();
        let Err(NotInterval::OddWalk(OddWalk(walk))) = net.intervals() else { panic!() };
        let joins = |a: usize, b: usize| net.edges().contains(&(a.min(b), a.max(b)));
        assert!(
            walk.len() % 2 == 1
                && (0..walk.len()).all(|k| !joins(walk[k], walk[(k + 1) % walk.len()]))
        );
    }
}
