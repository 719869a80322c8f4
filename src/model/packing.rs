//! Packings of a task, in its whole numbers.

pub(crate) type Length = u128;
/// The corner of each box that is nearest the origin.
pub(crate) type Positions = Vec<Vec<Length>>;
/// A packing of some of the boxes, each with its number.
pub(crate) type Layout = Vec<(usize, Placed)>;
/// The pairs of boxes that overlap on each axis.
pub(crate) type EdgeLists = Vec<Vec<(usize, usize)>>;

/// The parts of a unit in which a side constraint can place boxes. There are more than boxes.
pub(crate) const TICKS: Length = 1 << 12;

/// The place of one box, and how it is turned.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Placed {
    /// The corner, then the size.
    numbers: Vec<Length>,
    dimension: usize,
    /// The ticks by which the box lies beyond its corner on each axis. Empty if there are none, as always but under a
    /// side constraint.
    ticks: Box<[u16]>,
}

impl Placed {
    /// A box with its corner nearest the origin, and its sides as placed.
    pub fn new(corner: &[u128], size: &[u128]) -> Self {
        Self { numbers: [corner, size].concat(), dimension: corner.len(), ticks: Box::default() }
    }

    /// Places a box at a corner that is given in ticks.
    pub(crate) fn in_ticks(corner: &[Length], size: &[Length]) -> Self {
        let whole = Self::new(&Vec::from_iter(corner.iter().map(|start| start / TICKS)), size);
        let ticks = Box::from_iter(corner.iter().map(|start| (start % TICKS) as u16));
        if ticks.iter().all(|&ticks| ticks == 0) { whole } else { Self { ticks, ..whole } }
    }

    pub(crate) fn ticks(&self, axis: usize) -> Length {
        self.ticks.get(axis).map_or(0, |&ticks| ticks.into())
    }

    /// Whether it ends no later than `other` starts.
    pub(crate) fn precedes(&self, other: &Self, axis: usize) -> bool {
        (self.end(axis), self.ticks(axis)) <= (other.corner()[axis], other.ticks(axis))
    }

    /// The corner nearest the origin. A side constraint can put a box between two whole numbers, and
    /// this is then rounded down.
    pub fn corner(&self) -> &[u128] {
        &self.numbers[..self.dimension]
    }

    /// The sides as placed.
    pub fn size(&self) -> &[u128] {
        &self.numbers[self.dimension..]
    }

    /// The coordinate at which the box ends on an axis.
    pub fn end(&self, axis: usize) -> u128 {
        self.corner()[axis] + self.size()[axis]
    }

    pub(crate) fn rounded_end(&self, axis: usize) -> Length {
        self.end(axis) + Length::from(self.ticks(axis) > 0)
    }

    pub(crate) fn corner_mut(&mut self) -> &mut [Length] {
        &mut self.numbers[..self.dimension]
    }

    pub(crate) fn overlaps(&self, other: &Self, axis: usize) -> bool {
        !self.precedes(other, axis) && !other.precedes(self, axis)
    }

    /// Reverses the order of the axes.
    pub(crate) fn transpose(&mut self) {
        self.numbers.chunks_mut(self.dimension).for_each(<[_]>::reverse);
    }
}

/// A place for every box of a task.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// The places of the task's boxes, in their order.
    pub boxes: Vec<Placed>,
    /// The class that it was built from, where that has met a user's clauses and the packing's own
    /// projections may not: per axis, the pairs that overlap.
    pub class: Option<Vec<Vec<(usize, usize)>>>,
}

impl Packing {
    /// The packing with these boxes.
    pub fn new(boxes: Vec<Placed>) -> Self {
        Self { boxes, class: None }
    }

    /// Makes a packing of a layout that holds all boxes.
    pub(crate) fn of(mut layout: Layout) -> Self {
        layout.sort_unstable_by_key(|&(index, _)| index);
        Self::new(layout.into_iter().map(|(_, placed)| placed).collect())
    }

    pub(crate) fn into_layout(self) -> Layout {
        self.boxes.into_iter().enumerate().collect()
    }

    pub(crate) fn corners(&self) -> Positions {
        self.boxes.iter().map(|placed| placed.corner().to_vec()).collect()
    }

    /// The end of the topmost box on the last axis.
    pub fn height(&self) -> u128 {
        self.boxes.iter().map(|placed| placed.rounded_end(placed.dimension - 1)).max().unwrap_or(0)
    }
}
