//! Graphs as rows of bits, and the algorithms on them that packing classes need.

mod asteroidal;
mod bits;
mod clique;
mod counting;
mod interval;
mod orientation;

pub(crate) use asteroidal::{NotInterval, lekkerkerker_boland};
pub(crate) use bits::{Bits, MAX_VERTICES, with_words};
pub(crate) use clique::HeavyClique;
pub(crate) use counting::count_orientations;
pub(crate) use interval::{c4_through, intervals};
pub(crate) use orientation::{Orientation, odd_walks};

/// One row of neighbours per vertex.
pub(crate) type Graph<const W: usize> = [Bits<W>];

pub(crate) fn from_edges<const W: usize>(
    vertices: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Bits<W>> {
    let mut rows = vec![Bits::EMPTY; vertices];
    for (u, v) in edges {
        rows[u].insert(v);
        rows[v].insert(u);
    }
    rows
}

pub(crate) fn complement<const W: usize>(graph: &Graph<W>) -> Vec<Bits<W>> {
    let all = Bits::below(graph.len());
    graph.iter().enumerate().map(|(v, &row)| (all - row).without(v)).collect()
}

/// Each edge once, the smaller vertex first.
pub(crate) fn edges<const W: usize>(graph: &Graph<W>) -> impl Iterator<Item = (usize, usize)> {
    graph.iter().enumerate().flat_map(|(u, &row)| (row - Bits::below(u)).map(move |v| (u, v)))
}

/// The vertices that paths inside `within` reach from `start`.
pub(crate) fn reach<const W: usize>(graph: &Graph<W>, start: usize, within: Bits<W>) -> Bits<W> {
    let mut reached = Bits::single(start);
    let mut frontier = Bits::single(start);
    while let Some(v) = frontier.next() {
        let new = (graph[v] & within) - reached;
        reached = reached | new;
        frontier = frontier | new;
    }
    reached
}

/// Every graph on `vertices` labelled vertices.
#[cfg(test)]
pub(crate) fn all_graphs(vertices: usize) -> impl Iterator<Item = Vec<Bits<1>>> {
    let pairs: Vec<_> = (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
    (0u32..1 << pairs.len()).map(move |mask| {
        from_edges(vertices, (0..pairs.len()).filter(|k| mask >> k & 1 == 1).map(|k| pairs[k]))
    })
}
