//! Finds the obstructions of a graph in which every pair is decided.

use super::{ClassSpace, Kind, Layer, Obstruction};
use crate::model::Length;
use crate::support::budget::{Budget, Stop};
use crate::support::graph::{self, Bits, Graph, HeavyClique, Orientation, with_words};

/// Odd walks tried per implication class when the shortest are wanted.
const WALK_STARTS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Inspector {
    /// The most obstructions of one kind from one graph.
    pub limit: usize,
    /// Whether to make them small: minimal stable sets, and the shortest of several walks.
    pub shrink: bool,
    /// Whether a C4 counts when it is the only fault. A packing can be built despite it.
    pub strict: bool,
}

impl Inspector {
    /// The obstructions of all graphs of a model.
    pub fn inspect_model(
        &self,
        space: &ClassSpace,
        model: &[bool],
        budget: &Budget,
    ) -> Result<Vec<Obstruction>, Stop> {
        let mut found = Vec::new();
        for (index, layer) in space.layers.iter().enumerate() {
            with_words!(layer.len(), W => self.inspect(index, layer, &layer.graph::<W>(model), &layer.lengths_in(model), budget, &mut found)?);
        }
        Ok(found)
    }

    /// Adds none exactly when the graph has P1 and P2, or P2 and all of P1 that a packing needs.
    pub fn inspect<const W: usize>(
        &self,
        index: usize,
        layer: &Layer,
        graph: &Graph<W>,
        lengths: &[Length],
        budget: &Budget,
        found: &mut Vec<Obstruction>,
    ) -> Result<(), Stop> {
        let before = found.len();
        let apart = graph::complement(graph);
        let pass = (layer.len().pow(2) * W) as u64;
        budget.spend(500 + 25 * pass)?;
        let order = Orientation::transitive(&apart);
        if !layer.lengths.is_empty() {
            let chain = order.as_ref().and_then(|order| order.chain_above(lengths, layer.capacity));
            if chain.is_some() || order.is_none() {
                let sets = self.stable_sets(lengths, layer.capacity, &apart, chain, budget)?;
                found.extend(sets.into_iter().map(|set| {
                    Obstruction::new(Kind::StableSet, index, set)
                        .with_lengths(layer, |v| lengths[v])
                }));
            }
        }
        // With one obstruction wanted, the cheaper kinds come first.
        let satisfied = |found: &Vec<_>| self.limit == 1 && found.len() > before;
        if !satisfied(found) && (self.strict || order.is_none() || found.len() > before) {
            let cycles =
                graph::edges(&apart).filter_map(|(u, v)| graph::c4_through(graph, &apart, u, v));
            found.extend(
                cycles.take(self.limit).map(|cycle| Obstruction::new(Kind::C4, index, cycle)),
            );
        }
        if !satisfied(found) && order.is_none() {
            let starts = if self.shrink && layer.len() <= 256 { WALK_STARTS } else { 1 };
            budget.spend(40 * pass * starts as u64)?;
            let mut walks = graph::odd_walks(&apart, graph, starts);
            walks.sort_by_key(Vec::len);
            let shortest = walks.first().map_or(0, Vec::len);
            let short = walks.into_iter().take_while(|walk| walk.len() <= shortest + 2);
            found.extend(
                short.take(self.limit).map(|walk| Obstruction::new(Kind::OddWalk, index, walk)),
            );
        }
        Ok(())
    }

    /// Finds stable sets that are too long: `chain`, and one through each non-edge that no earlier set covers.
    fn stable_sets<const W: usize>(
        &self,
        lengths: &[Length],
        capacity: Length,
        apart: &Graph<W>,
        chain: Option<Bits<W>>,
        budget: &Budget,
    ) -> Result<Vec<Bits<W>>, Stop> {
        let tidy = |set| if self.shrink { minimal(set, lengths, capacity) } else { set };
        let mut sets = Vec::new();
        let mut uncovered = apart.to_vec();
        for (u, v) in graph::edges(apart) {
            if sets.len() >= self.limit {
                break;
            }
            if !uncovered[u].contains(v) {
                continue;
            }
            let mut search = HeavyClique::new(apart, lengths);
            let rest = search.above(capacity, lengths[u] + lengths[v], apart[u] & apart[v]);
            budget.spend(20 * W as u64 * search.steps)?;
            if let Some(set) = rest.map(|rest| rest.with(u).with(v)) {
                set.for_each(|w| uncovered[w] = uncovered[w] - set);
                sets.push(tidy(set));
            }
        }
        // The search above may give up; the chain is exact.
        if sets.is_empty() {
            sets.extend(chain.map(tidy));
        }
        sets.sort_unstable();
        sets.dedup();
        Ok(sets)
    }
}

/// Drops members while the rest stays heavier than `capacity`, the highest-numbered first.
pub(super) fn minimal<const W: usize>(set: Bits<W>, weights: &[u128], capacity: u128) -> Bits<W> {
    let mut excess = set.map(|v| weights[v]).sum::<u128>() - capacity;
    let mut kept = set;
    while let Some(v) = kept.into_iter().rfind(|&v| weights[v] < excess) {
        excess -= weights[v];
        kept.remove(v);
    }
    kept
}
