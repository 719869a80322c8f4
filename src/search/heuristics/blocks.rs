//! Block patterns for equal boxes, as in pallet loading (Morabito and Morales 1998).
//!
//! A block is filled with one shape in rows, or cut in two, or cut into a pinwheel of five, and so
//! on within. Only sums of sides are tried as cuts, and each size of block is worked out once for
//! each depth of pinwheels.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Grid, Layout};
use crate::model::{Length, Method, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::sums::reachable_sums;

const BLOCKS: Method = method!("block patterns", TURNS);

const MAX_CUTS: usize = 600;
const MAX_DEPTH: u8 = 4;
/// Keeps the memo near 100 MB.
const MAX_BLOCKS: usize = 500_000;

type Size = [u64; 3];

enum Filling {
    Rows {
        shape: usize,
        copies: Size,
    },
    /// Each part with its corner.
    Parts(Vec<(Size, Rc<BlockPattern>)>),
}

struct BlockPattern {
    boxes: u64,
    filling: Filling,
}

struct Blocks<'a> {
    shapes: Vec<Size>,
    /// The sums of sides on each axis.
    cuts: [Vec<u64>; 3],
    wanted: u64,
    /// The best pattern of a block, and the depth of pinwheels that it has been tried with.
    known: FxHashMap<Size, (Rc<BlockPattern>, u8)>,
    budget: &'a Budget,
}

pub(crate) fn suits_blocks(task: &Task) -> bool {
    BLOCKS.takes(task)
        && task.has_turns()
        && task.dimension() <= 3
        && task.len() > 4
        && task.groups().len() == 1
}

/// Gives ever fuller layouts to `offer`, until one has all boxes or the patterns are exhausted.
pub(crate) fn block_patterns(
    task: &Task,
    budget: &Budget,
    mut offer: impl FnMut(Layout),
) -> Result<(), Stop> {
    BLOCKS.admit(task)?;
    let grid = Grid::within(task, 20);
    let padded = |sides: &[u64]| -> Size {
        std::array::from_fn(|axis| sides.get(axis).copied().unwrap_or(1))
    };
    let container = padded(&grid.container);
    let shapes = Vec::from_iter(grid.shapes_of(0).map(|shape| padded(&grid.shapes[shape])));
    let mut cuts: [Vec<u64>; 3] = Default::default();
    for (axis, &wall) in container.iter().enumerate() {
        let sides = shapes.iter().flat_map(|size| {
            std::iter::repeat_n(
                Length::from(size[axis]),
                (wall / size[axis]).min(MAX_CUTS as u64) as usize,
            )
        });
        let sums = reachable_sums(sides, wall.into(), MAX_CUTS)
            .ok_or_else(|| Stop::Declined("too many cuts for block patterns".into()))?;
        cuts[axis] = sums.into_iter().map(|sum| sum as u64).collect();
    }
    let mut blocks =
        Blocks { shapes, cuts, wanted: task.len() as u64, known: FxHashMap::default(), budget };
    for depth in 0..=MAX_DEPTH {
        let pattern = blocks.best(container, depth)?;
        let mut corners = Vec::new();
        blocks.unfold(&pattern, [0; 3], &mut corners);
        let placed = |(index, (shape, corner)): (usize, (usize, Size))| {
            (index, grid.placed(index, grid.shapes_of(index).start + shape, &corner))
        };
        offer(corners.into_iter().enumerate().map(placed).collect());
        if pattern.boxes >= blocks.upper_bound(blocks.trimmed(container)) {
            break;
        }
    }
    Ok(())
}

impl Blocks<'_> {
    /// The part of a block that a gapless packing can reach.
    fn trimmed(&self, block: Size) -> Size {
        std::array::from_fn(|axis| {
            self.cuts[axis][self.cuts[axis].partition_point(|&cut| cut <= block[axis]) - 1]
        })
    }

    fn upper_bound(&self, block: Size) -> u64 {
        (block.iter().product::<u64>() / self.shapes[0].iter().product::<u64>()).min(self.wanted)
    }

    fn rows(&self, block: Size) -> Rc<BlockPattern> {
        let copies = |shape: usize| -> Size {
            std::array::from_fn(|axis| block[axis] / self.shapes[shape][axis])
        };
        let shape = (0..self.shapes.len())
            .max_by_key(|&shape| copies(shape).iter().product::<u64>())
            .unwrap_or(0);
        Rc::new(BlockPattern {
            boxes: copies(shape).iter().product(),
            filling: Filling::Rows { shape, copies: copies(shape) },
        })
    }

    fn inner_cuts(&self, block: Size, axis: usize) -> Vec<u64> {
        self.cuts[axis][1..].iter().copied().take_while(|&cut| cut < block[axis]).collect()
    }

    fn best(&mut self, block: Size, depth: u8) -> Result<Rc<BlockPattern>, Stop> {
        self.budget.spend(60)?;
        let block = self.trimmed(block);
        let mut best = match self.known.get(&block) {
            Some((pattern, tried)) if *tried >= depth => return Ok(pattern.clone()),
            Some((pattern, _)) => pattern.clone(),
            None if self.known.len() > MAX_BLOCKS => {
                return Err(Stop::Declined("too many block patterns".into()));
            }
            None => self.rows(block),
        };
        let most = if best.boxes == 0 { 0 } else { self.upper_bound(block) };
        for axis in 0..3 {
            for cut in
                self.inner_cuts(block, axis).into_iter().take_while(|&cut| 2 * cut <= block[axis])
            {
                if best.boxes < most {
                    let parts = [[0, cut], [cut, block[axis]]].map(|span| [(axis, span); 2]);
                    self.try_parts(block, &parts, depth.saturating_sub(1), &mut best)?;
                }
            }
        }
        for (x, y) in [(0, 1), (0, 2), (1, 2)].into_iter().filter(|_| depth > 0) {
            self.try_pinwheels(block, x, y, depth - 1, most, &mut best)?;
        }
        self.known.insert(block, (best.clone(), depth));
        Ok(best)
    }

    fn try_pinwheels(
        &mut self,
        block: Size,
        x: usize,
        y: usize,
        depth: u8,
        most: u64,
        best: &mut Rc<BlockPattern>,
    ) -> Result<(), Stop> {
        let across = self.inner_cuts(block, x);
        let up = self.inner_cuts(block, y);
        for [left, right] in pairs(&across) {
            for [low, high] in pairs(&up) {
                if best.boxes >= most {
                    return Ok(());
                }
                let spans = [
                    ([0, right], [0, low]),
                    ([right, block[x]], [0, high]),
                    ([left, block[x]], [high, block[y]]),
                    ([0, left], [low, block[y]]),
                    ([left, right], [low, high]),
                ];
                self.try_parts(
                    block,
                    &spans.map(|(along_x, along_y)| [(x, along_x), (y, along_y)]),
                    depth,
                    best,
                )?;
            }
        }
        Ok(())
    }

    /// Each part is the block narrowed to a span on two axes.
    fn try_parts<const N: usize>(
        &mut self,
        block: Size,
        parts: &[[(usize, [u64; 2]); 2]; N],
        depth: u8,
        best: &mut Rc<BlockPattern>,
    ) -> Result<(), Stop> {
        self.budget.spend(40 * N as u64)?;
        let parts = parts.map(|spans| {
            let mut corner = [0; 3];
            let mut size = block;
            spans
                .into_iter()
                .for_each(|(axis, [start, end])| (corner[axis], size[axis]) = (start, end - start));
            (corner, size, self.upper_bound(self.trimmed(size)))
        });
        let mut boxes = parts.iter().map(|&(_, _, boxes)| boxes).sum::<u64>();
        let mut filled = Vec::new();
        for (corner, size, most) in parts {
            if boxes <= best.boxes {
                return Ok(());
            }
            let pattern = self.best(size, depth)?;
            boxes = boxes - most + pattern.boxes;
            filled.push((corner, pattern));
        }
        if boxes > best.boxes {
            *best = Rc::new(BlockPattern { boxes, filling: Filling::Parts(filled) });
        }
        Ok(())
    }

    /// Adds the shape and the corner of its boxes, as far as they are wanted.
    fn unfold(&self, pattern: &BlockPattern, origin: Size, corners: &mut Vec<(usize, Size)>) {
        match pattern.filling {
            Filling::Parts(ref parts) => {
                parts.iter().for_each(|(corner, part)| {
                    self.unfold(
                        part,
                        std::array::from_fn(|axis| origin[axis] + corner[axis]),
                        corners,
                    )
                });
            }
            Filling::Rows { shape, copies } => {
                for copy in 0..pattern.boxes.min(self.wanted - corners.len() as u64) {
                    let place = [
                        copy % copies[0],
                        copy / copies[0] % copies[1],
                        copy / copies[0] / copies[1],
                    ];
                    corners.push((
                        shape,
                        std::array::from_fn(|axis| {
                            origin[axis] + place[axis] * self.shapes[shape][axis]
                        }),
                    ));
                }
            }
        }
    }
}

fn pairs(cuts: &[u64]) -> impl Iterator<Item = [u64; 2]> {
    cuts.iter()
        .enumerate()
        .flat_map(|(place, &first)| cuts[place + 1..].iter().map(move |&second| [first, second]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Item, Packing, Problem, Scaled};

    #[test]
    fn pallets_are_loaded_in_full() {
        for (container, size, count) in [
            (&[114u64, 120][..], &[24u64, 18][..], 31),
            (&[22, 16], &[5, 3], 23),
            (&[250, 250, 200], &[200, 60, 50], 20),
            (&[5, 5, 3], &[3, 2, 3], 4),
        ] {
            let instance = Instance::new(
                container.to_vec(),
                vec![Item::new(size.to_vec()).times(count).turning()],
            );
            let task = Scaled::new(&instance, Problem::Opp).unwrap().task;
            let mut last = Vec::new();
            block_patterns(&task, &Budget::unlimited(), |layout| last = layout).unwrap();
            assert!(crate::model::oracle::is_packing(&task, &Packing::of(last)), "{container:?}");
        }
    }
}
