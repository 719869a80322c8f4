//! The pairs that a search has to decide, numbered as SAT variables.

use std::cmp::Reverse;

use super::turns::{Longer, Turns};
use super::{Lit, Model};
use crate::model::{EdgeLists, Length, Method, Packing, Positions, Task, method};
use crate::support::budget::Stop;
use crate::support::graph::{self, Bits, Orientation, with_words};

const PACKING_CLASSES: Method = method!(
    "a search for a packing class",
    TURNS,
    ORDER,
    FIXED,
    LEEWAY,
    SIDE_CONSTRAINT,
    GUILLOTINE
);

const MAX_VARIABLES: usize = 1_000_000;

/// One graph under construction. A packing has one per axis, DIGCP one per axis and component.
/// Its vertices are numbered from 0, longest first.
#[derive(Clone)]
pub(crate) struct Layer {
    pub axis: usize,
    /// The box that each vertex stands for.
    pub members: Vec<usize>,
    /// The least, of boxes that turn. Empty where lengths do not count.
    pub lengths: Vec<Length>,
    /// The literals for the lengths of boxes that turn. The list is empty without turns.
    pub longer: Vec<Longer>,
    pub capacity: Length,
    /// Each box's cross-section across this axis. Empty with turns, and where volumes could overflow.
    pub sections: Vec<u128>,
    pub section_capacity: u128,
    variables: Vec<Lit>,
}

impl Layer {
    pub fn unweighted(axis: usize, members: Vec<usize>) -> Self {
        let variables = vec![0; members.len().pow(2)];
        let lengths = Vec::new();
        let sections = Vec::new();
        Self {
            axis,
            members,
            lengths,
            longer: Vec::new(),
            capacity: 0,
            sections,
            section_capacity: 0,
            variables,
        }
    }

    fn of_axis(task: &Task, axis: usize) -> Self {
        let mut members: Vec<usize> = (0..task.len()).collect();
        members.sort_by_key(|&index| Reverse(task.least_length(index, axis)));
        let mut layer = Self::unweighted(axis, members);
        layer.lengths = layer.members.iter().map(|&index| task.least_length(index, axis)).collect();
        layer.capacity = task.container()[axis];
        let positive = task
            .boxes()
            .all(|size| size.iter().zip(task.container()).all(|(w, c)| (1..=*c).contains(w)));
        if positive && !task.has_turns() && task.excess_bits(110).iter().all(|&bits| bits == 0) {
            let across = |sides: &[Length]| sides.iter().product::<u128>() / sides[axis];
            layer.sections = layer.members.iter().map(|&index| across(task.size(index))).collect();
            layer.section_capacity = across(task.container());
        }
        layer
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The length of `v` where these turn variables hold.
    pub fn length_under(&self, v: usize, holds: impl Fn(Lit) -> bool) -> Length {
        let reached = self
            .longer
            .get(v)
            .and_then(|longer| longer.iter().rfind(|&&(_, variable)| holds(variable)));
        reached.map_or(self.lengths[v], |&(length, _)| length)
    }

    pub fn lengths_in(&self, model: &[bool]) -> Vec<Length> {
        (0..self.lengths.len())
            .map(|v| self.length_under(v, |variable| model[variable as usize]))
            .collect()
    }

    /// The literal "`u` and `v` overlap on this axis".
    #[inline]
    pub fn edge(&self, u: usize, v: usize) -> Lit {
        self.variables[u * self.members.len() + v]
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.len()).flat_map(|v| (0..v).map(move |u| (u, v)))
    }

    pub fn graph<const W: usize>(&self, model: &[bool]) -> Vec<Bits<W>> {
        graph::from_edges(
            self.len(),
            self.pairs().filter(|&(u, v)| model[self.edge(u, v) as usize]),
        )
    }
}

/// What a variable stands for.
#[derive(Clone, Copy, Default)]
struct Pair {
    layer: u32,
    u: u16,
    v: u16,
    /// The first of the pair's variables, one per axis, if it has all of them; else 0.
    first: Lit,
}

#[derive(Clone)]
pub(crate) struct ClassSpace {
    pub dimension: usize,
    /// DIGCP has no task.
    pub task: Option<Task>,
    pub layers: Vec<Layer>,
    /// Edges that every solution must have.
    pub given: Vec<Lit>,
    /// Interchangeable boxes.
    pub twins: Vec<(usize, usize)>,
    /// Interchangeable axes. Only a search whose container will not shrink has any.
    pub equal_axes: Vec<(usize, usize)>,
    /// The variables of the turns follow those of the pairs.
    pub turns: Turns,
    pairs: Vec<Pair>,
    /// The layer of each box on each axis, and its vertex there.
    homes: Vec<Vec<(usize, usize)>>,
}

impl ClassSpace {
    pub fn of_task(task: &Task) -> Result<Self, Stop> {
        PACKING_CLASSES.admit(task)?;
        let dimension = task.dimension();
        Self::check_size(std::iter::repeat_n(task.len(), dimension))?;
        let layers = (0..dimension).map(|axis| Layer::of_axis(task, axis)).collect();
        let mut space = Self::new(dimension, task.len(), layers);
        let turns = Turns::new(task, space.pair_variables() as Lit + 1);
        for layer in space.layers.iter_mut().filter(|_| task.has_turns()) {
            layer.longer = layer
                .members
                .iter()
                .map(|&index| turns.longer(index, layer.axis).to_vec())
                .collect();
        }
        Ok(Self { twins: task.twins(), task: Some(task.clone()), turns, ..space })
    }

    /// Makes a space with no layers and the turns' variables from 1 on, for an encoding that has no use for most
    /// pairs.
    pub fn without_pairs(task: &Task) -> Self {
        Self {
            task: Some(task.clone()),
            turns: Turns::new(task, 1),
            ..Self::new(task.dimension(), 0, Vec::new())
        }
    }

    /// Declines layers of these sizes if they have too many pairs.
    pub fn check_size(sizes: impl Iterator<Item = usize>) -> Result<(), Stop> {
        let pairs: usize = sizes.map(|size| size * size.saturating_sub(1) / 2).sum();
        if pairs <= MAX_VARIABLES {
            return Ok(());
        }
        Err(Stop::Declined(format!(
            "too large for a packing-class search: {pairs} pair variables, the limit is {MAX_VARIABLES}"
        )))
    }

    /// On each axis the layers must partition the boxes. Boxes in different layers are apart.
    pub fn new(dimension: usize, boxes: usize, layers: Vec<Layer>) -> Self {
        let mut homes = vec![vec![(0, 0); boxes]; dimension];
        for (index, layer) in layers.iter().enumerate() {
            for (vertex, &member) in layer.members.iter().enumerate() {
                homes[layer.axis][member] = (index, vertex);
            }
        }
        let given = Vec::new();
        let twins = Vec::new();
        let mut space = Self {
            dimension,
            task: None,
            layers,
            given,
            twins,
            equal_axes: Vec::new(),
            turns: Turns::default(),
            pairs: vec![Pair::default()],
            homes,
        };
        for b in 0..boxes {
            let mates = |axis: usize| &space.layers[space.homes[axis][b].0].members;
            let mut earlier: Vec<usize> =
                (0..dimension).flat_map(mates).copied().filter(|&a| a < b).collect();
            earlier.sort_unstable();
            earlier.dedup();
            earlier.into_iter().for_each(|a| space.number_pair(a, b));
        }
        space
    }

    fn number_pair(&mut self, a: usize, b: usize) {
        let everywhere = self.homes.iter().all(|homes| homes[a].0 == homes[b].0);
        let first = if everywhere { self.pairs.len() as Lit } else { 0 };
        for homes in self.homes.iter().filter(|homes| homes[a].0 == homes[b].0) {
            let (index, u) = homes[a];
            let (_, v) = homes[b];
            let layer = &mut self.layers[index];
            for cell in [u * layer.len() + v, v * layer.len() + u] {
                layer.variables[cell] = self.pairs.len() as Lit;
            }
            self.pairs.push(Pair { layer: index as u32, u: u as u16, v: v as u16, first });
        }
    }

    pub fn variables(&self) -> usize {
        self.pair_variables() + self.turns.variables()
    }

    /// The layer and the vertex of a box on an axis.
    pub fn home(&self, axis: usize, index: usize) -> (usize, usize) {
        self.homes[axis][index]
    }

    pub fn pair_variables(&self) -> usize {
        self.pairs.len() - 1
    }

    pub fn is_pair(&self, lit: Lit) -> bool {
        (lit.unsigned_abs() as usize) < self.pairs.len()
    }

    pub fn largest_layer(&self) -> usize {
        self.layers.iter().map(Layer::len).max().unwrap_or(0)
    }

    pub fn is_weighted(&self) -> bool {
        self.layers.iter().any(|layer| !layer.lengths.is_empty())
    }

    /// The layer and the two vertices of a literal.
    #[inline]
    pub fn locate(&self, lit: Lit) -> (usize, usize, usize) {
        let pair = self.pairs[lit.unsigned_abs() as usize];
        (pair.layer as usize, pair.u.into(), pair.v.into())
    }

    /// The variables that P3 forbids to be all true, `lit`'s among them; or none.
    #[inline]
    pub fn across_axes(&self, lit: Lit) -> std::ops::Range<Lit> {
        let first = self.pairs[lit.unsigned_abs() as usize].first;
        first..if first == 0 { 0 } else { first + self.dimension as Lit }
    }

    /// The literal "boxes `a` and `b` overlap on `axis`". They must share a layer there.
    pub fn edge(&self, axis: usize, a: usize, b: usize) -> Lit {
        let (layer, u) = self.homes[axis][a];
        let (_, v) = self.homes[axis][b];
        self.layers[layer].edge(u, v)
    }

    /// The variables that swapping twins `a < b` exchanges, in rising order.
    ///
    /// Swaps map classes to classes. So the class that is greatest as a word in all variables
    /// survives the demand, for all twins at once, that `a`'s word here is at least `b`'s.
    pub fn exchanged(&self, a: usize, b: usize) -> impl Iterator<Item = (Lit, Lit)> {
        let others = (0..self.homes[0].len()).filter(move |&c| c != a && c != b);
        others.flat_map(move |c| {
            (0..self.dimension).map(move |axis| (self.edge(axis, a, c), self.edge(axis, b, c)))
        })
    }

    /// The gapless packing of Lemma 1. It needs no more of P1 than that the complements can be
    /// oriented: the longest chain of a transitive order is a stable set, so P2 bounds it.
    pub fn positions(&self, model: &[bool]) -> Option<Positions> {
        let mut positions = vec![vec![0; self.dimension]; self.homes[0].len()];
        for layer in &self.layers {
            let starts = with_words!(layer.len(), W => {
                let apart = graph::complement(&layer.graph::<W>(model));
                Orientation::transitive(&apart)?.earliest_starts(&layer.lengths_in(model))
            });
            for (&member, start) in layer.members.iter().zip(starts) {
                positions[member][layer.axis] = start;
            }
        }
        Some(positions)
    }

    /// The pairs of boxes that overlap on each axis in `model`.
    pub fn edge_lists(&self, model: &[bool]) -> EdgeLists {
        let mut lists = vec![Vec::new(); self.dimension];
        for (pair, _) in self.pairs.iter().zip(model).skip(1).filter(|&(_, holds)| *holds) {
            let layer = &self.layers[pair.layer as usize];
            let [a, b] = [pair.u, pair.v].map(|v| layer.members[usize::from(v)]);
            lists[layer.axis].push((a.min(b), a.max(b)));
        }
        lists.iter_mut().for_each(|edges| edges.sort_unstable());
        lists
    }

    /// The class of a packing: the boxes' projections on each axis.
    pub fn model_of(&self, packing: &Packing) -> Model {
        let overlaps = |pair: &Pair| {
            let layer = &self.layers[pair.layer as usize];
            let placed = |v: u16| &packing.boxes[layer.members[usize::from(v)]];
            placed(pair.u).overlaps(placed(pair.v), layer.axis)
        };
        let turns = self.task.iter().flat_map(|task| self.turns.values_in(task, packing));
        std::iter::once(false).chain(self.pairs[1..].iter().map(overlaps)).chain(turns).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classes::partial::Inspector;
    use crate::model::oracle::{is_packing, place, undecided_tasks};
    use crate::support::budget::Budget;

    #[test]
    fn a_packing_gives_a_class_and_that_a_gapless_packing() {
        for (task, _) in undecided_tasks().iter().filter(|&&(_, fits)| fits) {
            let space = ClassSpace::of_task(task).unwrap();
            let given = place(task).unwrap();
            let class = space.model_of(&given);
            let mut found = Vec::new();
            for (index, layer) in space.layers.iter().enumerate() {
                let inspector = Inspector { limit: 1, shrink: false, strict: true };
                inspector
                    .inspect(
                        index,
                        layer,
                        &layer.graph::<1>(&class),
                        &layer.lengths,
                        &Budget::unlimited(),
                        &mut found,
                    )
                    .unwrap();
            }
            assert_eq!(found, []);
            let gapless = space.positions(&class).unwrap();
            assert!(is_packing(task, &task.packing(&gapless)));
            for (at, axis) in
                gapless.iter().flat_map(|at| (0..at.len()).map(move |axis| (at, axis)))
            {
                let mut ends =
                    gapless.iter().zip(task.boxes()).map(|(other, size)| other[axis] + size[axis]);
                assert!(at[axis] == 0 || ends.any(|end| end == at[axis]));
            }
        }
    }
}
