//! Interval graphs: no C4, and the complement is transitively orientable (Gilmore and Hoffman).

use super::{Bits, Graph, Orientation, complement, edges};

/// A chordless 4-cycle in which the non-edge `uv` is a chord, in cycle order.
pub(crate) fn c4_through<const W: usize>(
    graph: &Graph<W>,
    absent: &Graph<W>,
    u: usize,
    v: usize,
) -> Option<[usize; 4]> {
    // From above `u` only, so that a cycle is found at one of its two chords.
    let common = (graph[u] & graph[v]) - Bits::below(u);
    common.into_iter().find_map(|x| (common & absent[x]).first().map(|y| [u, x, v, y]))
}

/// Half-open intervals that meet exactly along the edges, if there are any.
pub(crate) fn intervals<const W: usize>(graph: &Graph<W>) -> Option<Vec<[usize; 2]>> {
    let absent = complement(graph);
    if edges(&absent).any(|(u, v)| c4_through(graph, &absent, u, v).is_some()) {
        return None;
    }
    // With no C4 the sets of predecessors are nested, so their sizes serve as coordinates.
    let before = Orientation::transitive(&absent)?.before;
    let mut spans: Vec<_> = before.iter().map(|set| [set.count(), graph.len()]).collect();
    for (v, &set) in before.iter().enumerate() {
        set.for_each(|u| spans[u][1] = spans[u][1].min(spans[v][0]));
    }
    Some(spans)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::support::graph::{all_graphs, lekkerkerker_boland};

    /// The definition itself: the graphs of all orders in which intervals can open and close.
    fn interval_graphs(vertices: usize) -> HashSet<Vec<Bits<1>>> {
        let start = (Bits::<1>::below(vertices), Bits::EMPTY, vec![Bits::EMPTY; vertices]);
        let mut states = HashSet::from([start]);
        for _ in 0..2 * vertices {
            let mut next = HashSet::new();
            for (waiting, open, graph) in states {
                next.extend(open.map(|v| (waiting, open.without(v), graph.clone())));
                for v in waiting {
                    let mut graph = graph.clone();
                    graph[v] = open;
                    open.for_each(|u| graph[u].insert(v));
                    next.insert((waiting.without(v), open.with(v), graph));
                }
            }
            states = next;
        }
        states.into_iter().map(|(_, _, intervals)| intervals).collect()
    }

    #[test]
    fn both_recognisers_agree_with_the_definition_up_to_six_vertices() {
        for vertices in 1..=6 {
            let by_definition = interval_graphs(vertices);
            for graph in all_graphs(vertices) {
                let model = intervals(&graph);
                assert_eq!(model.is_some(), by_definition.contains(&graph));
                assert_eq!(model.is_some(), lekkerkerker_boland(&graph).is_ok());
                let Some(spans) = model else { continue };
                for (u, v) in (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))) {
                    let meet = spans[u][0].max(spans[v][0]) < spans[u][1].min(spans[v][1]);
                    assert_eq!(meet, graph[u].contains(v));
                }
            }
        }
    }
}
