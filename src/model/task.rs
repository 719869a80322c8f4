//! One packing question in whole numbers: what an engine sees.

use std::slice::ChunksExact;
use std::sync::Arc;

use serde_json::Value as Json;

use super::guillotine::is_cuttable;
use super::{
    Constraints, Features, Fixed, Invariants, Length, Load, Number, Packing, Placed, Positions,
    Precedence,
};

/// Do these boxes fit into this container?
///
/// Every side is at least 1, every box fits alone in each of its shapes, and the sides of all
/// boxes on one axis can be added without overflow. Products of sides may overflow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Task {
    container: Vec<Length>,
    /// The first shape of each box. Tasks that differ only in their containers share this and the next.
    sides: Arc<[Length]>,
    /// The shortest side of each box on each axis, over its shapes. Empty if no box turns.
    least_sides: Arc<[Length]>,
    pub(crate) constraints: Constraints,
    pub(crate) items: Vec<usize>,
    /// The unit of each axis. The list is empty for a task that was built by hand.
    pub(super) units: Arc<[Number]>,
}

impl Task {
    pub(crate) fn new<S: AsRef<[Length]>>(
        container: Vec<Length>,
        boxes: impl IntoIterator<Item = S>,
    ) -> Self {
        let mut sides = Vec::new();
        boxes.into_iter().for_each(|size| sides.extend_from_slice(size.as_ref()));
        let items = (0..sides.len() / container.len()).collect();
        Self {
            container,
            sides: sides.into(),
            least_sides: Arc::default(),
            constraints: Constraints::default(),
            items,
            units: Arc::default(),
        }
    }

    /// Each box comes as the sides of its distinct shapes, one after another.
    pub(crate) fn turning(container: Vec<Length>, shapes: Vec<Arc<[Length]>>) -> Self {
        let dimension = container.len();
        let mut task = Self::new(container, shapes.iter().map(|sides| &sides[..dimension]));
        if shapes.iter().any(|sides| sides.len() > dimension) {
            let least = shapes.iter().flat_map(|sides| {
                (0..dimension).filter_map(|axis| sides[axis..].iter().step_by(dimension).min())
            });
            task.least_sides = least.copied().collect();
            task.constraints.shapes = shapes.into();
        }
        task
    }

    /// The container's side on each axis.
    pub fn container(&self) -> &[u128] {
        &self.container
    }

    /// The sides of each box; of one that turns, in its first shape.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = &[u128]> + Clone {
        self.first_shapes().chunks_exact(self.dimension())
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.container.len()
    }

    /// The number of boxes.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there is no box.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// All pairs of boxes, each with the lower number first.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.len()).flat_map(|b| (0..b).map(move |a| (a, b)))
    }

    /// The sides of one box; of one that turns, in its first shape.
    pub fn size(&self, index: usize) -> &[u128] {
        &self.first_shapes()[index * self.dimension()..][..self.dimension()]
    }

    /// The item of the instance that a box is a copy of.
    pub fn item(&self, index: usize) -> usize {
        self.items[index]
    }

    /// The [`data`](crate::Item::data) of a box's item.
    pub fn data(&self, index: usize) -> &Json {
        static NONE: Json = Json::Null;
        assert!(index < self.len(), "the task has no box {index}");
        self.constraints.data.get(index).map_or(&NONE, |data| data)
    }

    /// The length, in the instance's numbers, that counts as 1 on an axis. It is the same in all
    /// tasks of one solve.
    pub fn unit(&self, axis: usize) -> Number {
        self.units.get(axis).cloned().unwrap_or_else(|| 1.into())
    }

    /// The sizes that a box may take. All have the same volume.
    pub fn shapes(&self, index: usize) -> ChunksExact<'_, u128> {
        self.all_sides(index).chunks_exact(self.dimension())
    }

    /// Whether the container's volume is below `limit`.
    pub(crate) fn is_smaller_than(&self, limit: u128) -> bool {
        let volume =
            self.container.iter().try_fold(1u128, |volume, &side| volume.checked_mul(side));
        volume.is_some_and(|volume| volume < limit)
    }

    pub(super) fn all_sides(&self, index: usize) -> &[Length] {
        self.constraints.shapes.get(index).map_or(self.size(index), |sides| &sides[..])
    }

    /// Every look at a box passes here, so a test can see a method that has got round the gate.
    #[inline]
    fn first_shapes(&self) -> &[Length] {
        #[cfg(test)]
        assert!(
            self.constraints.unlisted.is_none_or(|(features, _)| features != Features::UNDECLARED),
            "a method has looked at a task with an undeclared constraint"
        );
        &self.sides
    }

    /// Which boxes come before which.
    pub fn order(&self) -> &[Precedence] {
        &self.constraints.order
    }

    /// The coordinates that are given.
    pub fn fixed(&self) -> &[Fixed] {
        &self.constraints.fixed
    }

    /// What the task asks for beyond its sizes.
    pub fn features(&self) -> Features {
        self.constraints.features() & Features::PUBLIC
    }

    pub(crate) fn has_turns(&self) -> bool {
        !self.constraints.shapes.is_empty()
    }

    /// Whether some box has a place in an order, or a fixed coordinate, on this axis.
    pub(crate) fn is_ordered_on(&self, axis: usize) -> bool {
        self.order().iter().any(|arc| arc.axis == axis)
            || self.fixed().iter().any(|at| at.axis == axis)
    }

    /// Whether any axis has an order or a fixed box.
    pub(crate) fn is_ordered(&self) -> bool {
        !self.order().is_empty() || !self.fixed().is_empty()
    }

    /// Whether these changes to a packing always give a packing.
    pub(crate) fn keeps(&self, invariants: Invariants) -> bool {
        self.constraints.invariants().contains(invariants)
    }

    pub(crate) fn load(&self) -> Option<&Load> {
        self.constraints.load.as_ref()
    }

    pub(crate) fn weightless(&self) -> Self {
        let mut task = self.clone();
        task.constraints.load = None;
        task
    }

    /// The share of the container that a box takes, by volume or by weight. It only steers.
    pub(crate) fn bulk(&self, index: usize) -> f64 {
        let by_weight = |load: &Load| load.weights[index] as f64 / load.capacity.max(1) as f64;
        self.share(index).max(self.load().map_or(0.0, by_weight))
    }

    pub(crate) fn is_guillotine(&self) -> bool {
        self.constraints.guillotine
    }

    pub(crate) fn has_side_constraint(&self) -> bool {
        self.constraints.features().contains(Features::SIDE_CONSTRAINT)
    }

    /// The task without its side constraint. What is refuted or bounded there is so here too.
    pub(crate) fn relaxed(&self) -> Self {
        let mut task = self.clone();
        task.constraints.unlisted.take_if(|(features, _)| *features == Features::SIDE_CONSTRAINT);
        task
    }

    /// The shortest side that a box can have on an axis.
    pub fn least_length(&self, index: usize, axis: usize) -> u128 {
        self.least_size(index)[axis]
    }

    #[inline]
    fn least_size(&self, index: usize) -> &[Length] {
        let sides = if self.has_turns() { &self.least_sides } else { self.first_shapes() };
        &sides[index * self.dimension()..][..self.dimension()]
    }

    /// The distinct sides that a box can have on an axis, rising.
    pub(crate) fn possible_lengths(&self, index: usize, axis: usize) -> Vec<Length> {
        let mut lengths: Vec<Length> = self.shapes(index).map(|size| size[axis]).collect();
        lengths.sort_unstable();
        lengths.dedup();
        lengths
    }

    /// The least length of each box.
    pub(crate) fn lengths(&self, axis: usize) -> Vec<Length> {
        (0..self.len()).map(|index| self.least_length(index, axis)).collect()
    }

    pub(crate) fn last_axis(&self) -> usize {
        self.dimension() - 1
    }

    /// Whether this is a packing of the task, with all listed constraints. It compares all pairs.
    pub(crate) fn is_packed_by(&self, Packing { boxes, .. }: &Packing) -> bool {
        let Constraints { order, fixed, guillotine: _, load, shapes: _, data: _, unlisted: _ } =
            &self.constraints;
        let axes = || 0..self.dimension();
        let is_inside = |b: usize| {
            boxes[b].corner().len() == self.dimension()
                && self.shapes(b).any(|size| size == boxes[b].size())
                && axes().all(|k| {
                    boxes[b].corner()[k] < self.container[k]
                        && boxes[b].rounded_end(k) <= self.container[k]
                })
        };
        let is_apart = |b: usize| (0..b).all(|a| axes().any(|k| !boxes[a].overlaps(&boxes[b], k)));
        boxes.len() == self.len()
            && load.is_none()
            && (0..self.len()).all(|b| is_inside(b) && is_apart(b))
            && (!self.is_guillotine() || is_cuttable(boxes))
            && fixed.iter().all(|at| boxes[at.index].corner()[at.axis] == at.start)
            && order.iter().all(|arc| {
                boxes[arc.first].end(arc.axis) <= boxes[arc.then].corner()[arc.axis] + arc.leeway
            })
    }

    /// The packing with these corners, and each box in its first shape.
    pub(crate) fn packing(&self, corners: &Positions) -> Packing {
        let size = |index: usize| if index < self.len() { self.size(index) } else { &[] };
        Packing::new(
            corners.iter().enumerate().map(|(index, at)| Placed::new(at, size(index))).collect(),
        )
    }

    /// The task of these boxes, with the constraints among them.
    pub(crate) fn subset(&self, boxes: &[usize]) -> Self {
        let dimension = self.dimension();
        let picked = |all: &[Length]| {
            let mut sides = Vec::with_capacity(boxes.len() * dimension);
            boxes
                .iter()
                .for_each(|&index| sides.extend_from_slice(&all[index * dimension..][..dimension]));
            Arc::from(sides)
        };
        let constraints = self.constraints.among(boxes, self.len(), dimension);
        Self {
            container: self.container.clone(),
            sides: picked(&self.sides),
            least_sides: if constraints.shapes.is_empty() {
                Arc::default()
            } else {
                picked(&self.least_sides)
            },
            constraints,
            items: boxes.iter().map(|&index| self.items[index]).collect(),
            units: self.units.clone(),
        }
    }

    /// Puts the same boxes and constraints into another container, with the shapes that `sides_of` gives.
    pub(crate) fn reshaped(
        &self,
        container: Vec<Length>,
        sides_of: impl Fn(usize) -> Vec<Length>,
    ) -> Self {
        let mut shapes = Vec::<Arc<[Length]>>::with_capacity(self.len());
        for sides in (0..self.len()).map(sides_of) {
            // Copies lie side by side, and share their shapes.
            let equal = shapes.last().filter(|last| last[..] == sides).cloned();
            shapes.push(equal.unwrap_or_else(|| sides.into()));
        }
        let bare = Self::turning(container, shapes);
        let constraints = self.constraints.with_shapes(bare.constraints.shapes);
        Self { constraints, items: self.items.clone(), units: self.units.clone(), ..bare }
    }

    /// Adds an axis, on which the container is `count` long and each box 1. Its layers are bins.
    pub(crate) fn in_layers(&self, count: Length) -> Self {
        let extended = |sides: &[Length], last: Length| [sides, &[last]].concat();
        self.reshaped(extended(self.container(), count), |index| {
            self.shapes(index).flat_map(|size| extended(size, 1)).collect()
        })
    }

    /// Puts the same boxes into a container that each of their shapes fits.
    pub(super) fn in_container(&self, container: Vec<Length>) -> Self {
        Self { container, ..self.clone() }
    }

    /// Changes a side and keeps all shapes, for a search that has numbered them and rules out the misfits itself.
    pub(crate) fn with_side_and_all_shapes(&self, axis: usize, side: Length) -> Self {
        let mut task = self.clone();
        task.container[axis] = side;
        task
    }

    /// Each box must keep a shape that fits.
    pub(crate) fn with_side(&self, axis: usize, side: Length) -> Self {
        let task = self.with_side_and_all_shapes(axis, side);
        let fits = |size: &&[Length]| size[axis] <= side;
        if !self.has_turns()
            || (0..self.len()).all(|index| self.shapes(index).all(|size| fits(&size)))
        {
            return task;
        }
        self.reshaped(task.container, |index| {
            self.shapes(index).filter(fits).flatten().copied().collect()
        })
    }

    /// Puts the boxes into another container, with the shapes that fit it. `None` if a box has none.
    pub(crate) fn within(&self, container: &[Length]) -> Option<Self> {
        let fits = |size: &&[Length]| size.iter().zip(container).all(|(side, wall)| side <= wall);
        (0..self.len()).all(|index| self.shapes(index).any(|size| fits(&size))).then(|| {
            container
                .iter()
                .enumerate()
                .fold(self.clone(), |task, (axis, &side)| task.with_side(axis, side))
        })
    }

    /// No box may turn.
    pub(crate) fn set_lengths(&mut self, axis: usize, lengths: &[Length]) {
        let dimension = self.dimension();
        for (size, &length) in
            Arc::make_mut(&mut self.sides).chunks_exact_mut(dimension).zip(lengths)
        {
            size[axis] = length;
        }
    }

    /// Reverses the order of the axes.
    pub(crate) fn transposed(&self) -> Self {
        let mut task = self.clone();
        task.container.reverse();
        for sides in [&mut task.sides, &mut task.least_sides] {
            Arc::make_mut(sides).chunks_mut(self.dimension()).for_each(<[_]>::reverse);
        }
        task.units = self.units.iter().rev().cloned().collect();
        task.constraints.transpose(self.dimension());
        task
    }

    /// Whether two boxes, however turned, are too long to lie one after the other on every axis.
    pub(crate) fn clash(&self, a: usize, b: usize) -> bool {
        let a = self.least_size(a);
        let b = self.least_size(b);
        (0..a.len()).all(|axis| a[axis] + b[axis] > self.container[axis])
    }

    /// The share of the container that a box fills. It steers searches and decides nothing.
    pub(crate) fn share(&self, index: usize) -> f64 {
        let sides = self.size(index).iter().zip(&self.container);
        sides.map(|(&side, &wall)| side as f64 / wall as f64).product()
    }

    /// The bits to drop on each axis, so that the container's volume stays below `2^bits`.
    pub(crate) fn excess_bits(&self, bits: u32) -> Vec<u32> {
        let mut kept: Vec<u32> =
            self.container.iter().map(|side| 128 - side.leading_zeros()).collect();
        let mut dropped = vec![0; kept.len()];
        while kept.iter().sum::<u32>() > bits {
            let widest = (0..kept.len()).max_by_key(|&axis| kept[axis]).unwrap_or(0);
            kept[widest] -= 1;
            dropped[widest] += 1;
        }
        dropped
    }
}
