//! One packing question in whole numbers: what an engine sees.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) type Length = u128;
/// For each box, its corner nearest the origin.
pub(crate) type Positions = Vec<Vec<Length>>;

/// A packing of some of the boxes: each with its position.
pub(crate) type Layout = Vec<(usize, Vec<Length>)>;

/// Do these boxes fit into this container?
///
/// Every side is at least 1, every box fits alone, and the sides of all boxes on one axis can be
/// added without overflow. Products of sides may overflow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Task {
    container: Vec<Length>,
    sides: Vec<Length>,
}

impl Task {
    pub(crate) fn new<S: AsRef<[Length]>>(
        container: Vec<Length>,
        boxes: impl IntoIterator<Item = S>,
    ) -> Self {
        let mut sides = Vec::new();
        boxes.into_iter().for_each(|size| sides.extend_from_slice(size.as_ref()));
        Self { container, sides }
    }

    /// The container's side on each axis.
    pub fn container(&self) -> &[u128] {
        &self.container
    }

    /// The sides of each box.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = &[u128]> + Clone {
        self.sides.chunks_exact(self.dimension())
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.container.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.sides.len() / self.dimension()
    }

    pub(crate) fn size(&self, index: usize) -> &[Length] {
        &self.sides[index * self.dimension()..][..self.dimension()]
    }

    pub(crate) fn lengths(&self, axis: usize) -> Vec<Length> {
        self.boxes().map(|size| size[axis]).collect()
    }

    pub(crate) fn last_axis(&self) -> usize {
        self.dimension() - 1
    }

    pub(crate) fn subset(&self, boxes: &[usize]) -> Self {
        Self::new(self.container.clone(), boxes.iter().map(|&index| self.size(index)))
    }

    pub(crate) fn with_side(&self, axis: usize, side: Length) -> Self {
        let mut task = self.clone();
        task.container[axis] = side;
        task
    }

    pub(crate) fn set_lengths(&mut self, axis: usize, lengths: &[Length]) {
        let dimension = self.dimension();
        for (size, &length) in self.sides.chunks_exact_mut(dimension).zip(lengths) {
            size[axis] = length;
        }
    }

    /// The same task with its axes in reverse order.
    pub(crate) fn transposed(&self) -> Self {
        let reversed = |sides: &[Length]| sides.iter().rev().copied().collect::<Vec<_>>();
        Self::new(reversed(&self.container), self.boxes().map(reversed))
    }

    /// The boxes grouped by equal size, in order of first appearance.
    pub(crate) fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of = FxHashMap::default();
        for (index, size) in self.boxes().enumerate() {
            let group = *group_of.entry(size).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(index);
        }
        groups
    }

    /// Each box with the next one of equal size.
    pub(crate) fn twins(&self) -> Vec<(usize, usize)> {
        self.groups().iter().flat_map(|group| group.windows(2).map(|w| (w[0], w[1]))).collect()
    }

    /// Whether two boxes are too long to lie one after the other on every axis.
    pub(crate) fn clash(&self, a: usize, b: usize) -> bool {
        let (a, b) = (self.size(a), self.size(b));
        (0..self.dimension()).all(|axis| a[axis] + b[axis] > self.container[axis])
    }

    /// The share of the container that a box fills. It steers searches and decides nothing.
    pub(crate) fn share(&self, index: usize) -> f64 {
        let sides = self.size(index).iter().zip(&self.container);
        sides.map(|(&side, &wall)| side as f64 / wall as f64).product()
    }

    /// The number of containers that the volume of the boxes needs.
    pub(crate) fn containers_by_volume(&self) -> usize {
        let volume = |sides: &[Length]| sides.iter().product::<BigUint>();
        let (boxes, room) = (self.boxes().map(volume).sum::<BigUint>(), volume(&self.container));
        if boxes == BigUint::ZERO {
            return 0;
        }
        usize::try_from((boxes + &room - 1u32) / room).unwrap_or(usize::MAX)
    }

    /// The end of the topmost box on the last axis.
    pub(crate) fn height(&self, positions: &Positions) -> Length {
        let last = self.last_axis();
        self.boxes().zip(positions).map(|(size, at)| at[last] + size[last]).max().unwrap_or(0)
    }

    /// Per axis, the bits to drop so that the container's volume stays below `2^bits`.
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
