//! Best fit in two dimensions (Burke, Kendall and Whitwell 2004):
//! fill the lowest gap of the skyline with the box that suits it best.

use super::{Grid, Packer};
use crate::support::budget::{Budget, Stop};

/// Of the boxes that fit a gap, only this many are compared, which keeps large tasks fast.
const CANDIDATES: usize = 64;

#[derive(Clone, Copy)]
struct Segment {
    width: u64,
    level: u64,
}

/// A segment of the skyline that is lower than both neighbours. Walls count as full height.
#[derive(Clone, Copy)]
struct Gap {
    index: usize,
    x: u64,
    width: u64,
    level: u64,
    left: u64,
    right: u64,
}

impl Gap {
    fn at(skyline: &[Segment], index: usize, height: u64) -> Self {
        let level_of =
            |neighbour: usize| skyline.get(neighbour).map_or(height, |segment| segment.level);
        let Segment { width, level } = skyline[index];
        let x = skyline[..index].iter().map(|segment| segment.width).sum();
        Self {
            index,
            x,
            width,
            level,
            left: level_of(index.wrapping_sub(1)),
            right: level_of(index + 1),
        }
    }

    fn lowest(skyline: &[Segment], height: u64) -> Self {
        Self::at(
            skyline,
            (0..skyline.len()).min_by_key(|&index| skyline[index].level).unwrap_or(0),
            height,
        )
    }

    /// Raises `width` of the gap, at one end, to `level`. Returns where that part starts.
    fn raise(&self, skyline: &mut Vec<Segment>, width: u64, level: u64, at_right: bool) -> u64 {
        let mut index = self.index;
        if width < self.width {
            skyline[index].width -= width;
            index += usize::from(at_right);
            skyline.insert(index, Segment { width, level });
        }
        skyline[index].level = level;
        for right in [index + 1, index] {
            if (1..skyline.len()).contains(&right)
                && skyline[right - 1].level == skyline[right].level
            {
                skyline[right - 1].width += skyline.remove(right).width;
            }
        }
        if at_right { self.x + self.width - width } else { self.x }
    }

    /// Gives the gap up, as far as its lower neighbour.
    fn abandon(&self, skyline: &mut Vec<Segment>) {
        self.raise(skyline, self.width, self.left.min(self.right), false);
    }
}

#[derive(Clone, Copy)]
struct Waiting {
    size: [u64; 2],
    index: u32,
    shape: u32,
}

pub(super) struct Skyline {
    container: [u64; 2],

    skyline: Vec<Segment>,
    /// An entry for each shape, those of one box side by side.
    waiting: Vec<Waiting>,
    placed: Vec<usize>,
    positions: Vec<(usize, [u64; 2])>,
}

impl Skyline {
    pub fn new(grid: &Grid) -> Self {
        Self {
            container: [grid.container[0], grid.container[1]],

            skyline: Vec::new(),
            waiting: Vec::new(),
            placed: Vec::new(),
            positions: vec![(0, [0; 2]); grid.task.len()],
        }
    }

    /// The place in `waiting` of the box that leaves the smoothest skyline and no sliver too
    /// thin for any box. The order breaks ties.
    fn best_fit(&self, gap: &Gap, smallest: [u64; 2]) -> Option<usize> {
        let headroom = self.container[1] - gap.level;
        let mut best = None;
        let mut best_score = i32::MIN;
        let mut seen = 0;
        for (place, &Waiting { size: [width, height], .. }) in self.waiting.iter().enumerate() {
            if width > gap.width || height > headroom {
                continue;
            }
            let top = gap.level + height;
            let sliver = |left: u64, least: u64| i32::from(left.wrapping_sub(1) < least - 1);
            let score = 2 * i32::from(width == gap.width)
                + i32::from(top == gap.left || top == gap.right || height == headroom)
                - 3 * sliver(gap.width - width, smallest[0])
                - 3 * sliver(headroom - height, smallest[1]);
            if score > best_score {
                best = Some(place);
                best_score = score;
            }
            seen += 1;
            if score == 3 || seen == CANDIDATES {
                break;
            }
        }
        best
    }
}

impl Packer for Skyline {
    fn pack(
        &mut self,
        grid: &Grid,
        order: &[usize],
        preferred: &[usize],
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.skyline.clear();
        self.skyline.push(Segment { width: self.container[0], level: 0 });
        self.placed.clear();
        self.waiting.clear();
        for &index in order {
            let entry = |shape: usize| Waiting {
                size: [grid.shapes[shape][0], grid.shapes[shape][1]],
                index: index as u32,
                shape: shape as u32,
            };
            self.waiting.extend(grid.shapes_from(index, preferred[index]).map(entry));
        }
        let smallest_of = |waiting: &[Waiting]| {
            waiting.iter().fold([u64::MAX; 2], |least, Waiting { size, .. }| {
                [least[0].min(size[0]), least[1].min(size[1])]
            })
        };
        let mut smallest = smallest_of(&self.waiting);
        while !self.waiting.is_empty() {
            budget.spend(60 + 5 * (self.waiting.len() + self.skyline.len()) as u64)?;
            let gap = Gap::lowest(&self.skyline, self.container[1]);
            if self.container[1] - gap.level < smallest[1] {
                break;
            }
            let Some(place) = self.best_fit(&gap, smallest) else {
                gap.abandon(&mut self.skyline);
                continue;
            };
            let Waiting { size: [width, height], index, shape } = self.waiting.remove(place);
            let is_sibling =
                |other: &usize| self.waiting.get(*other).is_some_and(|entry| entry.index == index);
            let turned = [place.wrapping_sub(1), place]
                .into_iter()
                .find(is_sibling)
                .map(|other| self.waiting.remove(other).size);
            let index = index as usize;
            let top = gap.level + height;
            let at_right = top != gap.left && (top == gap.right || gap.right > gap.left);
            self.positions[index] =
                (shape as usize, [gap.raise(&mut self.skyline, width, top, at_right), gap.level]);
            self.placed.push(index);
            if turned
                .into_iter()
                .chain([[width, height]])
                .any(|size| size[0] == smallest[0] || size[1] == smallest[1])
            {
                smallest = smallest_of(&self.waiting);
            }
        }
        Ok(())
    }

    fn placed(&self) -> &[usize] {
        &self.placed
    }

    fn position(&self, index: usize) -> (usize, &[u64]) {
        (self.positions[index].0, &self.positions[index].1)
    }
}
