//! The search for a clique heavier than a given weight.

use super::{Bits, Graph};

/// The problem is NP-hard, so one search gives up after this many steps.
const STEPS_PER_SEARCH: u64 = 500;

/// A search that may miss a clique but never reports a wrong one.
/// It is fastest when lower vertices are heavier.
pub(crate) struct HeavyClique<'a, const W: usize> {
    graph: &'a Graph<W>,
    weights: &'a [u128],
    /// The steps of all searches so far.
    pub steps: u64,
}

impl<'a, const W: usize> HeavyClique<'a, W> {
    pub fn new(graph: &'a Graph<W>, weights: &'a [u128]) -> Self {
        Self { graph, weights, steps: 0 }
    }

    /// A clique among `candidates` that brings the weight `taken` above `capacity`.
    #[inline]
    pub fn above(&mut self, capacity: u128, taken: u128, candidates: Bits<W>) -> Option<Bits<W>> {
        self.steps += 1;
        match capacity.checked_sub(taken) {
            Some(room) => self.extend(room, candidates, self.steps + STEPS_PER_SEARCH),
            None => Some(Bits::EMPTY),
        }
    }

    fn extend(&mut self, room: u128, mut candidates: Bits<W>, last_step: u64) -> Option<Bits<W>> {
        let mut available: u128 = candidates.map(|v| self.weights[v]).sum();
        while available > room && self.steps < last_step {
            self.steps += 1;
            let v = candidates.next()?;
            available -= self.weights[v];
            let Some(left) = room.checked_sub(self.weights[v]) else {
                return Some(Bits::single(v));
            };
            if let Some(rest) = self.extend(left, candidates & self.graph[v], last_step) {
                return Some(rest.with(v));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::graph::all_graphs;

    #[test]
    fn agrees_with_all_subsets_on_small_graphs() {
        let weights = [5, 3, 3, 2, 1];
        let weight = |set: Bits<1>| set.map(|v| weights[v]).sum::<u128>();
        for graph in all_graphs(5) {
            let is_clique =
                |set: &Bits<1>| set.into_iter().all(|v| (set.without(v) - graph[v]).is_empty());
            let subsets = (0..32).map(|mask| (0..5).filter(|v| mask >> v & 1 == 1).collect());
            let heaviest = subsets.filter(is_clique).map(weight).max().unwrap();
            let mut search = HeavyClique::new(&graph, &weights);
            let found = search.above(heaviest - 1, 0, Bits::below(5)).unwrap();
            assert!(is_clique(&found) && weight(found) == heaviest);
            assert_eq!(search.above(heaviest, 0, Bits::below(5)), None);
        }
    }
}
