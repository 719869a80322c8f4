//! A packer whose packings can be cut from wall to wall.
//!
//! It keeps a tree whose leaves are boxes, and whose other nodes put two parts side by side. A new box goes beside
//! any part where the whole still fits. No cut has a place until the end, so earlier boxes move over to make room.

use super::{Grid, Packer};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

/// A place costs its room, and the waste beside the box so many times.
const WASTE_WEIGHTS: [f32; 6] = [3.0, 0.0, 1.0, 3.0, 10.0, 40.0];

#[derive(Clone, Copy)]
enum Content {
    Box(usize),
    Pair { axis: usize, parts: [usize; 2] },
}

#[derive(Clone, Copy)]
struct Node<const D: usize> {
    size: [u64; D],
    parent: Option<usize>,
    content: Content,
}

/// What a box may take beside a node.
struct Place<const D: usize> {
    room: [u64; D],
    node: usize,
    axis: usize,
}

/// Axes past the task's have sides of 1.
pub(super) struct Slicing<const D: usize> {
    container: [u64; D],
    shapes: Vec<[u64; D]>,
    /// The shortest side of any box on each axis.
    least: [u64; D],
    /// The root is the first.
    nodes: Vec<Node<D>>,
    places: Vec<Place<D>>,
    waiting: Vec<(usize, [u64; D], [u64; D])>,
    waste_weight: f32,
    placed: Vec<usize>,
    /// The shape and the corner of each box.
    positions: Vec<(usize, [u64; D])>,
}

impl<const D: usize> Slicing<D> {
    pub fn new(grid: &Grid) -> Self {
        let padded =
            |sides: &[u64]| std::array::from_fn(|axis| sides.get(axis).copied().unwrap_or(1));
        let shapes = Vec::from_iter(grid.shapes.iter().map(|size| padded(size)));
        Self {
            container: padded(&grid.container),
            least: std::array::from_fn(|axis| {
                shapes.iter().map(|size| size[axis]).min().unwrap_or(1)
            }),
            shapes,
            nodes: Vec::new(),
            places: Vec::new(),
            waiting: Vec::new(),
            waste_weight: WASTE_WEIGHTS[0],
            placed: Vec::new(),
            positions: vec![(0, [0; D]); grid.task.len()],
        }
    }

    fn share(&self, size: [u64; D]) -> f32 {
        size.iter()
            .zip(&self.container)
            .map(|(&side, &wall)| side as i64 as f32 / wall as i64 as f32)
            .product()
    }

    fn cost(&self, place: &Place<D>, size: [u64; D]) -> f32 {
        let beside = self.nodes[place.node].size;
        let waste =
            self.share(joined(beside, size, place.axis)) - self.share(beside) - self.share(size);
        self.share(place.room) + self.waste_weight * waste
    }

    fn insert(&mut self, index: usize, size: [u64; D], at: usize, axis: usize) {
        let moved = self.nodes.len();
        let old = self.nodes[at];
        self.nodes.push(Node { parent: Some(at), ..old });
        self.nodes.push(Node { size, parent: Some(at), content: Content::Box(index) });
        if let Content::Pair { parts, .. } = old.content {
            parts.into_iter().for_each(|part| self.nodes[part].parent = Some(moved));
        }
        self.nodes[at].content = Content::Pair { axis, parts: [moved, moved + 1] };
        let mut next = Some(at);
        while let Some(node) = next
            && let Content::Pair { axis, parts: [a, b] } = self.nodes[node].content
        {
            self.nodes[node].size = joined(self.nodes[a].size, self.nodes[b].size, axis);
            next = self.nodes[node].parent;
        }
    }

    /// Finds the corners, and the places. A part may grow into all that the parts beside it do not need.
    fn survey(&mut self) {
        self.places.clear();
        self.waiting.push((0, [0; D], self.container));
        while let Some((node, corner, most)) = self.waiting.pop() {
            let Node { size, content, .. } = self.nodes[node];
            for axis in (0..D).filter(|&axis| most[axis] - size[axis] >= self.least[axis]) {
                let mut room = most;
                room[axis] -= size[axis];
                self.places.push(Place { room, node, axis });
            }
            match content {
                Content::Box(index) => self.positions[index].1 = corner,
                Content::Pair { axis, parts: [a, b] } => {
                    let mut first = (a, corner, most);
                    let mut second = (b, corner, most);
                    first.2[axis] -= self.nodes[b].size[axis];
                    second.2[axis] -= self.nodes[a].size[axis];
                    second.1[axis] += self.nodes[a].size[axis];
                    self.waiting.extend([first, second]);
                }
            }
        }
    }
}

/// The size of two parts side by side.
pub(crate) fn joined<const D: usize>(a: [u64; D], b: [u64; D], along: usize) -> [u64; D] {
    std::array::from_fn(|axis| if axis == along { a[axis] + b[axis] } else { a[axis].max(b[axis]) })
}

impl<const D: usize> Packer for Slicing<D> {
    fn pack(
        &mut self,
        grid: &Grid,
        order: &[usize],
        preferred: &[usize],
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.nodes.clear();
        self.placed.clear();
        self.places.clear();
        for &index in order {
            let mut best = None;
            let mut least = f32::INFINITY;
            let mut work = 10;
            for shape in grid.shapes_from(index, preferred[index]) {
                let size = self.shapes[shape];
                work += D * self.places.len();
                for place in self
                    .places
                    .iter()
                    .filter(|place| (0..D).all(|axis| size[axis] <= place.room[axis]))
                {
                    let cost = self.cost(place, size);
                    work += 5 * D;
                    if cost < least {
                        best = Some((shape, (place.node, place.axis)));
                        least = cost;
                    }
                }
            }
            budget.spend(work as u64)?;
            self.positions[index].0 = match best {
                _ if self.nodes.is_empty() => {
                    self.nodes.push(Node {
                        size: self.shapes[preferred[index]],
                        parent: None,
                        content: Content::Box(index),
                    });
                    preferred[index]
                }
                Some((shape, (at, axis))) => {
                    self.insert(index, self.shapes[shape], at, axis);
                    shape
                }
                None => continue,
            };
            self.placed.push(index);
            self.survey();
            budget.spend((30 + 5 * D * self.nodes.len()) as u64)?;
        }
        Ok(())
    }

    fn vary(&mut self, random: &mut Random) {
        self.waste_weight = WASTE_WEIGHTS[random.below(WASTE_WEIGHTS.len())];
    }

    fn placed(&self) -> &[usize] {
        &self.placed
    }

    fn position(&self, index: usize) -> (usize, &[u64]) {
        (self.positions[index].0, &self.positions[index].1)
    }
}
