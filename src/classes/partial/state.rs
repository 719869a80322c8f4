//! A partial packing class: the required edges E+ and the excluded edges E-, with a trail.

use std::rc::Rc;

use super::edges::Edges;
use super::forcing::{Forced, Forcing, Rules};
use super::implication::ImplicationClasses;
use super::variable::{Values, value_of};
use super::{ClassSpace, Kind, Lit, Model, Obstruction};
use crate::model::Length;
use crate::support::graph::{self, Graph};

pub(crate) struct Partial<const W: usize> {
    pub space: Rc<ClassSpace>,
    rules: Rules,
    edges: Vec<Edges<W>>,
    /// The length of each vertex of each layer, as far as the turns are decided.
    lengths: Vec<Vec<Length>>,
    values: Vec<i8>,
    trail: Vec<Lit>,
    classes: ImplicationClasses,
    /// The trail's length and the number of joins at the time when each literal of the trail was examined.
    examined: Vec<(usize, usize)>,
    work: u64,
}

/// What examining one literal showed.
pub(crate) enum Finding {
    /// Every literal of the trail has been examined.
    Settled,
    /// The consequences, if any, have been added to the list.
    Examined,
    /// With this literal, the non-edges of its layer can no longer be oriented.
    OddCycle(Lit),
}

impl<const W: usize> Partial<W> {
    pub fn new(space: Rc<ClassSpace>, rules: Rules) -> Self {
        let slots = space.variables() + 1;
        Self {
            edges: space.layers.iter().map(|layer| Edges::undecided(layer.len())).collect(),
            lengths: space.layers.iter().map(|layer| layer.lengths.clone()).collect(),
            values: vec![0; slots],
            trail: Vec::with_capacity(slots),
            classes: ImplicationClasses::new(slots),
            examined: Vec::with_capacity(slots),
            work: 0,
            space,
            rules,
        }
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        value_of(&self.values, lit)
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Makes room for the variables that extensions have added, up to `last`.
    pub fn grow(&mut self, last: usize) {
        self.values.resize(last + 1, 0);
    }

    /// The literal that [`examine_next`](Self::examine_next) takes next.
    pub fn unexamined(&self) -> Option<Lit> {
        self.trail.get(self.examined.len()).copied()
    }

    /// Makes a literal true. That gives `false` if its negation holds already.
    #[inline]
    pub fn assign(&mut self, lit: Lit) -> bool {
        if let Some(holds) = self.value(lit) {
            return holds;
        }
        self.values[lit.unsigned_abs() as usize] = lit.signum() as i8;
        self.trail.push(lit);
        self.reflect(lit);
        true
    }

    /// Brings the edges or the lengths in line with a literal that was just assigned or taken back.
    #[inline]
    fn reflect(&mut self, lit: Lit) {
        if self.space.is_pair(lit) {
            let (layer, u, v) = self.space.locate(lit);
            self.edges[layer].toggle(u, v, lit > 0);
        } else if let Some((layer, v)) = self.lengthened_by(lit) {
            self.lengths[layer][v] = self.space.layers[layer]
                .length_under(v, |variable| self.values[variable as usize] > 0);
        }
    }

    fn lengthened_by(&self, lit: Lit) -> Option<(usize, usize)> {
        if lit.unsigned_abs() as usize > self.space.variables() || !self.rules.stable_sets {
            return None;
        }
        let (index, axis) = self.space.turns.owner(lit);
        axis.filter(|_| lit > 0).map(|axis| self.space.home(axis, index))
    }

    pub fn assigned(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, assigned: usize) {
        while self.trail.len() > assigned
            && let Some(lit) = self.trail.pop()
        {
            self.values[lit.unsigned_abs() as usize] = 0;
            self.reflect(lit);
        }
        // An examination may have used any literal that was on the trail at its time.
        let kept = self.examined.partition_point(|&(length, _)| length <= assigned);
        if let Some(&(_, joins)) = self.examined.get(kept) {
            self.classes.undo_to(joins);
            self.examined.truncate(kept);
        }
    }

    /// Applies the rules to the oldest literal that has not had them.
    /// A forced literal that is already false is a conflict.
    pub fn examine_next(&mut self, forced: &mut Vec<Forced>) -> Finding {
        let Some(lit) = self.unexamined() else { return Finding::Settled };
        self.examined.push((self.trail.len(), self.classes.joins()));
        if !self.space.is_pair(lit) {
            if let Some((index, v)) = self.lengthened_by(lit) {
                self.force(index, forced, |forcing| forcing.apply_turn(v));
            }
            return Finding::Examined;
        }
        let (index, u, v) = self.space.locate(lit);
        if lit > 0 && self.rules.overlap {
            let mut others =
                self.space.across_axes(lit).filter(|&edge| self.value(edge) != Some(true));
            let last = others.next().unwrap_or(lit);
            if others.next().is_none()
                && !self.space.across_axes(lit).is_empty()
                && self.value(last) != Some(false)
            {
                forced.push((-last, Obstruction::new(Kind::Overlap, index, [u, v])));
            }
        }
        let rules = self.rules;
        self.force(index, forced, |forcing| forcing.apply(rules, lit > 0, u, v));
        if self.rules.odd_cycles && !self.tie_directions(lit) {
            return Finding::OddCycle(lit);
        }
        Finding::Examined
    }

    #[inline]
    fn force(
        &mut self,
        index: usize,
        forced: &mut Vec<Forced>,
        rule: impl FnOnce(&mut Forcing<W>),
    ) {
        let layer = &self.space.layers[index];
        let edges = &self.edges[index];
        let lengths = &self.lengths[index];
        let mut forcing = Forcing { index, layer, edges, lengths, forced, steps: 0 };
        rule(&mut forcing);
        self.work += (150 + 16 * forcing.steps) * W as u64;
    }

    /// Two non-edges at one vertex, whose other ends overlap, both leave it or both enter it.
    fn tie_directions(&mut self, lit: Lit) -> bool {
        let (index, u, v) = self.space.locate(lit);
        let layer = &self.space.layers[index];
        let Edges { plus, minus, .. } = &self.edges[index];
        let mut tie = |centre: usize, a: usize, b: usize| {
            self.work += 25;
            let first = layer.edge(centre, a);
            let second = layer.edge(centre, b);
            self.classes.join(first as usize, second as usize, (centre < a) != (centre < b))
        };
        if lit > 0 {
            return (minus[u] & minus[v]).all(|w| tie(w, u, v));
        }
        (minus[u] & plus[v]).all(|w| tie(u, v, w)) && (minus[v] & plus[u]).all(|w| tie(v, u, w))
    }

    /// The witness of a [`Finding::OddCycle`].
    pub fn odd_walk(&mut self, lit: Lit) -> Option<Obstruction> {
        let (layer, ..) = self.space.locate(lit);
        let Edges { plus, minus, .. } = &self.edges[layer];
        self.work += (40 * W * plus.len().pow(2)) as u64;
        let shortest = graph::odd_walks(minus, plus, 2).into_iter().min_by_key(Vec::len)?;
        Some(Obstruction::new(Kind::OddWalk, layer, shortest))
    }

    /// The graph E+ of a layer, and the lengths so far.
    pub fn required(&self, layer: usize) -> (&Graph<W>, &[Length]) {
        (&self.edges[layer].plus, &self.lengths[layer])
    }

    /// E+, with every open pair taken as apart.
    pub fn model(&self) -> Model {
        self.values.iter().map(|&value| value > 0).collect()
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
