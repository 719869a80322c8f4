//! What one newly decided pair forces: each rule finds obstructions that lack one literal.
//!
//! This is Example 2 of Fekete and Schepers (2004). With three boxes of length 2 on an axis of 5, of which
//! `a` is apart from `b`, deciding that `a` is apart from `c` forces `b` and `c` to overlap. A rule looks only at
//! obstructions through the new pair, since the others were seen when their own last pair was decided.
//! It may miss one, since whole classes are inspected again, but what it forces always holds.

use std::collections::BTreeSet;

use super::edges::Edges;
use super::inspect::minimal;
use super::{ClassSpace, Kind, Layer, Lit, Obstruction};
use crate::model::Length;
use crate::support::budget::{Budget, Stop};
use crate::support::graph::{self, Bits, Graph, HeavyClique, with_words};

/// A literal, and the obstruction that its opposite would complete.
pub(crate) type Forced = (Lit, Obstruction);

/// Which obstructions are watched while a class is partial.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    pub overlap: bool,
    pub c4: bool,
    pub odd_cycles: bool,
    pub stable_sets: bool,
    pub cross_sections: bool,
    pub slabs: bool,
}

impl Rules {
    /// The obstructions that need no decision: their clauses have at most one literal.
    pub fn at_root(self, space: &ClassSpace) -> Vec<Obstruction> {
        let mut found = Vec::new();
        for (index, layer) in space.layers.iter().enumerate() {
            let mut add = |kind, vertices: &[usize]| {
                found.push(Obstruction::new(kind, index, vertices.iter().copied()))
            };
            for (u, v) in layer.pairs() {
                let exceed = |weights: &[u128], capacity| {
                    !weights.is_empty() && weights[u] + weights[v] > capacity
                };
                if space.dimension == 1 {
                    add(Kind::Overlap, &[u, v]);
                } else if self.cross_sections && exceed(&layer.sections, layer.section_capacity) {
                    add(Kind::CrossSection, &[u, v]);
                }
                if exceed(&layer.lengths, layer.capacity) {
                    add(Kind::StableSet, &[u, v]);
                }
            }
            for v in (0..layer.sections.len()).filter(|_| self.slabs) {
                let Some(room) = slab_room(layer, v) else {
                    add(Kind::Slab, &[v]);
                    continue;
                };
                let too_large =
                    (0..layer.len()).filter(|&u| u != v && slab_weight(layer, v, u) > room);
                too_large.for_each(|u| add(Kind::Slab, &[v, u]));
            }
            for (v, longer) in layer.longer.iter().enumerate() {
                let too_long = longer.iter().find(|&&(length, _)| length > layer.capacity);
                found.extend(too_long.map(|&(length, _)| {
                    Obstruction::new(Kind::StableSet, index, [v]).with_lengths(layer, |_| length)
                }));
            }
        }
        found
    }

    /// The slabs and cross-sections that a complete assignment violates, `limit` per layer at most.
    pub fn volume_cuts(
        self,
        space: &ClassSpace,
        model: &[bool],
        limit: usize,
        budget: &Budget,
    ) -> Result<Vec<Obstruction>, Stop> {
        let mut cuts = Vec::new();
        for (index, layer) in
            space.layers.iter().enumerate().filter(|(_, layer)| !layer.sections.is_empty())
        {
            let mut forced = Vec::new();
            with_words!(layer.len(), W => {
                let edges = Edges::decided(layer.graph::<W>(model));
                let mut forcing = Forcing { index, layer, edges: &edges, lengths: &layer.lengths, forced: &mut forced, steps: 0 };
                (0..layer.len()).filter(|_| self.slabs).for_each(|v| forcing.slab(v));
                for (u, v) in graph::edges(&edges.plus).filter(|_| self.cross_sections) {
                    forcing.heavy_cliques(Kind::CrossSection, &edges.plus, &layer.sections, layer.section_capacity, u, v);
                    budget.spend(6 * std::mem::take(&mut forcing.steps))?;
                }
            });
            let distinct = BTreeSet::from_iter(forced.into_iter().map(|(_, cut)| cut));
            cuts.extend(distinct.into_iter().take(limit));
        }
        Ok(cuts)
    }
}

/// The slab of `v` is the slice of the container that `v` spans on this axis. What sticks out of
/// it must fit the rest of the container: all of a box that is apart from `v`, and of any other
/// at least the length by which it exceeds `v`. This is the room left by the second kind.
fn slab_room(layer: &Layer, v: usize) -> Option<u128> {
    let length = layer.lengths[v];
    let always_outside = (0..v).map(|u| (layer.lengths[u] - length) * layer.sections[u]).sum();
    ((layer.capacity - length) * layer.section_capacity).checked_sub(always_outside)
}

/// How much more of `u` sticks out of the slab of `v` once the two are apart.
fn slab_weight(layer: &Layer, v: usize, u: usize) -> u128 {
    layer.lengths[u.max(v)] * layer.sections[u]
}

pub(super) struct Forcing<'a, const W: usize> {
    pub index: usize,
    pub layer: &'a Layer,
    pub edges: &'a Edges<W>,
    /// The lengths, as far as the turns are decided.
    pub lengths: &'a [Length],
    pub forced: &'a mut Vec<Forced>,
    pub steps: u64,
}

impl<const W: usize> Forcing<'_, W> {
    pub fn apply(&mut self, rules: Rules, is_edge: bool, u: usize, v: usize) {
        let layer = self.layer;
        let edges = self.edges;
        let has_volumes = !layer.sections.is_empty();
        if is_edge {
            if rules.c4 {
                self.c4_with_edge(u, v);
            }
            if rules.cross_sections && has_volumes {
                self.heavy_cliques(
                    Kind::CrossSection,
                    &edges.plus,
                    &layer.sections,
                    layer.section_capacity,
                    u,
                    v,
                );
            }
            return;
        }
        if rules.c4 {
            self.c4_with_chord(u, v);
        }
        if rules.stable_sets && !layer.lengths.is_empty() {
            self.heavy_cliques(Kind::StableSet, &edges.minus, self.lengths, layer.capacity, u, v);
            if !layer.longer.is_empty() {
                self.forbid_turns(u, v);
            }
        }
        if rules.slabs && has_volumes {
            self.slab(u);
            self.slab(v);
        }
    }

    /// `v` has been turned so that it is longer on this axis.
    pub fn apply_turn(&mut self, v: usize) {
        let layer = self.layer;
        let edges = self.edges;
        let lengths = self.lengths;
        for u in edges.open[v].filter(|&u| lengths[u] + lengths[v] > layer.capacity) {
            let pair = Obstruction::new(Kind::StableSet, self.index, [u, v]);
            self.forced.push((layer.edge(u, v), pair.with_lengths(layer, |w| lengths[w])));
        }
        for u in edges.minus[v] {
            self.heavy_cliques(Kind::StableSet, &edges.minus, lengths, layer.capacity, u, v);
            self.forbid_turns(u, v);
        }
    }

    /// The turns that would make a stable set through `uv` too long.
    fn forbid_turns(&mut self, u: usize, v: usize) {
        let layer = self.layer;
        let minus = &self.edges.minus;
        let lengths = self.lengths;
        let common = minus[u] & minus[v];
        let mut search = HeavyClique::new(minus, lengths);
        for w in common.with(u).with(v) {
            let core = Bits::<W>::single(u).with(v).with(w);
            let others: Length = core.without(w).map(|other| lengths[other]).sum();
            for &(length, variable) in
                layer.longer[w].iter().filter(|&&(length, _)| length > lengths[w])
            {
                if let Some(rest) = search.above(layer.capacity, others + length, common & minus[w])
                {
                    let set = Obstruction::new(Kind::StableSet, self.index, core | rest);
                    self.forced.push((
                        -variable,
                        set.with_lengths(layer, |x| if x == w { length } else { lengths[x] }),
                    ));
                    break;
                }
            }
        }
        self.steps += 2 * search.steps;
    }

    fn force_c4(&mut self, lit: Lit, cycle: [usize; 4]) {
        self.forced.push((lit, Obstruction::new(Kind::C4, self.index, cycle)));
    }

    /// Cycles `u v x y` in which five of the six pairs are as in a C4 (Example 2).
    fn c4_with_edge(&mut self, u: usize, v: usize) {
        let layer = self.layer;
        let Edges { plus, minus, open } = self.edges;
        for (u, v) in [(u, v), (v, u)] {
            for x in plus[v] & minus[u] {
                self.steps += 1;
                for y in (plus[u] & minus[v]) - minus[x] {
                    if u < v {
                        self.force_c4(-layer.edge(x, y), [u, v, x, y]);
                    }
                }
                for y in plus[x] & open[u] & minus[v] {
                    self.force_c4(-layer.edge(u, y), [u, v, x, y]);
                }
                for y in plus[x] & plus[u] & open[v] {
                    self.force_c4(layer.edge(v, y), [u, v, x, y]);
                }
            }
        }
    }

    /// Cycles `u x v y` in which five of the six pairs are as in a C4.
    fn c4_with_chord(&mut self, u: usize, v: usize) {
        let layer = self.layer;
        let Edges { plus, minus, open } = self.edges;
        let common = plus[u] & plus[v];
        for x in common {
            self.steps += 1;
            for y in (common & Bits::below(x)) - plus[x] {
                self.force_c4(layer.edge(x, y), [u, x, v, y]);
            }
            for (near, far) in [(u, v), (v, u)] {
                for y in minus[x] & plus[near] & open[far] {
                    self.force_c4(-layer.edge(far, y), [u, x, v, y]);
                }
            }
        }
    }

    /// Cliques of `graph` through `uv` that are heavier than `capacity`, or would be with one
    /// more pair. In E- these are the paper's infeasible cliques.
    fn heavy_cliques(
        &mut self,
        kind: Kind,
        graph: &Graph<W>,
        weights: &[u128],
        capacity: u128,
        u: usize,
        v: usize,
    ) {
        let open = &self.edges.open;
        let sign = if kind == Kind::StableSet { 1 } else { -1 };
        let mut search = HeavyClique::new(graph, weights);
        let common = graph[u] & graph[v];
        let base = weights[u] + weights[v];
        let mut force = |a: usize, b: usize, rest: Bits<W>| {
            let set = minimal(rest.with(u).with(v).with(a).with(b), weights, capacity);
            // The search may have given up on a smaller set that does without the pair.
            let set = set.with(a).with(b);
            self.forced.push((
                sign * self.layer.edge(a, b),
                Obstruction::new(kind, self.index, set).with_lengths(self.layer, |v| weights[v]),
            ));
        };
        if let Some(rest) = search.above(capacity, base, common) {
            force(u, v, rest);
        } else {
            for (near, far) in [(u, v), (v, u)] {
                for w in graph[near] & open[far] {
                    if let Some(rest) = search.above(capacity, base + weights[w], common & graph[w])
                    {
                        force(far, w, rest);
                    }
                }
            }
            let promising = base + common.map(|w| weights[w]).sum::<u128>() > capacity;
            for a in common.filter(|_| promising) {
                for b in common & open[a] & Bits::below(a) {
                    let taken = base + weights[a] + weights[b];
                    if let Some(rest) = search.above(capacity, taken, common & graph[a] & graph[b])
                    {
                        force(a, b, rest);
                    }
                }
            }
        }
        self.steps += 2 * search.steps;
    }

    /// Boxes that must overlap `v` because no room is left outside its slab; see [`slab_room`].
    fn slab(&mut self, v: usize) {
        let layer = self.layer;
        let apart = self.edges.minus[v];
        let Some(room) = slab_room(layer, v) else { return };
        let weight = |u: usize| slab_weight(layer, v, u);
        let used: u128 = apart.map(weight).sum();
        self.steps += layer.len() as u64 / 2;
        let mut force = |u: usize, total: u128| {
            let mut excess = total - room;
            let needed = apart.without(u).filter(|&w| {
                let spare = weight(w) < excess;
                excess -= if spare { weight(w) } else { 0 };
                !spare
            });
            let slab = Obstruction::new(Kind::Slab, self.index, [v, u].into_iter().chain(needed));
            self.forced.push((layer.edge(v, u), slab));
        };
        match apart.max_by_key(|&u| weight(u)).filter(|_| used > room) {
            Some(heaviest) => force(heaviest, used),
            None => self.edges.open[v]
                .filter(|&u| used + weight(u) > room)
                .for_each(|u| force(u, used + weight(u))),
        }
    }
}
