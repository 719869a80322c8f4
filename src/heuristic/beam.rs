//! Beam search over skylines, for tight packings in two dimensions.
//!
//! All skylines with the same number of boxes compete. Those survive that have wasted least, or
//! are bound to waste least, and that keep small boxes for the end. The beam widens after each failure.

use rustc_hash::FxHashSet;

use super::Grid;
use super::skyline::{Gap, Segment};
use crate::bounds::SumSet;
use crate::budget::{Budget, Stop};
use crate::graph::Bits;
use crate::model::{Features, Packing, Task};
use crate::random::Random;

const MAX_BOXES: usize = 128;
const MAX_WIDTH: usize = 30_000;
/// Gaps up to this size are checked against the subset sums of the waiting boxes.
const SUM_BITS: u64 = 128;

/// Which of its two shapes a box takes, and where.
type Corner = (usize, [u64; 2]);

#[derive(Clone)]
struct State {
    skyline: Vec<Segment>,
    waiting: Bits<2>,
    merit: f64,
    waste: f64,
    /// The last move, as an index into the history.
    last: usize,
}

#[derive(Clone, Copy)]
struct Move {
    previous: usize,
    index: usize,
    corner: Corner,
}

struct Candidate {
    rank: f32,
    parent: u32,
    index: u8,
    turned: u8,
    at_right: bool,
}

struct Beam {
    container: [u64; 2],
    /// The two shapes of each box, which are the same unless it turns.
    sizes: Vec<[[u64; 2]; 2]>,
    /// How good it is to have a box placed: large and long ones are hard to place late.
    merits: Vec<f64>,
    slack: f64,
    history: Vec<Move>,
    scratch: Vec<Segment>,
    /// What each step of the skyline, and each unit of merit, is worth in waste.
    step_cost: f64,
    merit_weight: f64,
    /// Whether a box is tried at both ends of its gap.
    both_sides: bool,
}

/// The sums that the waiting boxes can make on one axis.
#[derive(Clone, Copy)]
struct Sums(u128);

impl Sums {
    fn unfillable(self, room: u64) -> u64 {
        if room >= SUM_BITS { 0 } else { self.0.unfillable(room) }
    }
}

/// Runs until all boxes are placed.
pub(crate) fn beam_search(task: &Task, seed: u64, budget: &Budget) -> Result<Packing, Stop> {
    if task.len() > MAX_BOXES || !task.suits(Features::TURNS) {
        return Err(Stop::Declined(
            "the beam search takes 128 boxes, with no order and none fixed".into(),
        ));
    }
    let grid = Grid::new(task);
    let mut random = Random::new(seed);
    let mut width = 4;
    for round in 0.. {
        let (x, y) = (round % 2, 1 - round % 2);
        let size = |shape: usize| [grid.shapes[shape][x], grid.shapes[shape][y]];
        let sizes = (0..task.len())
            .map(|index| [size(grid.shapes_of(index).start), size(grid.shapes_of(index).end - 1)]);
        let mut beam =
            Beam::new([grid.container[x], grid.container[y]], sizes.collect(), random.word());
        if let Some(corners) = beam.run(width, budget)? {
            let placed = corners.iter().enumerate().map(|(index, (turned, at))| {
                grid.placed(index, grid.shapes_of(index).start + turned, &[at[x], at[y]])
            });
            return Ok(Packing::new(placed.collect()));
        }
        width = (width + width / 4 + 1).min(MAX_WIDTH);
    }
    Err(Stop::WorkLimit)
}

fn area([width, height]: [u64; 2]) -> f64 {
    width as f64 * height as f64
}

impl Beam {
    /// No one ranking suits all tasks, so each beam draws its own.
    fn new(container: [u64; 2], sizes: Vec<[[u64; 2]; 2]>, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let slack = area(container) - sizes.iter().map(|shapes| area(shapes[0])).sum::<f64>();
        let mean = area(container) / sizes.len() as f64;
        let long = 3.0 * random.fraction();
        let merit = |[size, _]: &[[u64; 2]; 2]| {
            let shares = [0, 1].map(|axis| size[axis] as f64 / container[axis] as f64);
            shares[0] * shares[1] + long * (shares[0] * shares[0] + shares[1] * shares[1]) / 2.0
        };
        let merits = sizes.iter().map(merit).collect();
        let step_cost = 0.06 * mean * random.fraction();
        let merit_weight =
            (1.0 + 11.0 * random.fraction() * random.fraction()) * (slack + 0.1 * mean);
        Self {
            container,
            sizes,
            merits,
            slack,
            history: Vec::new(),
            scratch: Vec::new(),
            step_cost,
            merit_weight,
            both_sides: random.chance(0.25),
        }
    }

    fn run(&mut self, width: usize, budget: &Budget) -> Result<Option<Vec<Corner>>, Stop> {
        let waiting = Bits::below(self.sizes.len());
        let skyline = vec![Segment { width: self.container[0], level: 0 }];
        let mut states = vec![State { skyline, waiting, merit: 0.0, waste: 0.0, last: usize::MAX }];
        let (mut candidates, mut seen) = (Vec::new(), FxHashSet::default());
        for _ in 0..self.sizes.len() {
            candidates.clear();
            for (parent, state) in states.iter_mut().enumerate() {
                let work = self.expand(parent, state, &mut candidates);
                budget.spend(3 * work / 2)?;
            }
            let by_rank = |a: &Candidate, b: &Candidate| a.rank.total_cmp(&b.rank);
            if candidates.len() > 2 * width {
                candidates.select_nth_unstable_by(2 * width, by_rank);
                candidates.truncate(2 * width);
            }
            candidates.sort_unstable_by(by_rank);
            seen.clear();
            let mut next = Vec::with_capacity(width);
            for candidate in &candidates {
                budget.spend(300)?;
                let child = self.child(&states[candidate.parent as usize], candidate);
                if seen.insert(std::hash::BuildHasher::hash_one(
                    &rustc_hash::FxBuildHasher,
                    (&child.skyline, child.waiting),
                )) {
                    next.push(child);
                }
                if next.len() == width {
                    break;
                }
            }
            states = next;
        }
        Ok(states.first().map(|done| {
            let mut corners = vec![(0, [0; 2]); self.sizes.len()];
            let moves = std::iter::successors(self.history.get(done.last), |step| {
                self.history.get(step.previous)
            });
            moves.for_each(|step| corners[step.index] = step.corner);
            corners
        }))
    }

    /// The narrowest gap: it has the fewest ways to be filled.
    fn next_gap(&self, skyline: &[Segment]) -> Gap {
        let level = |index: usize| skyline.get(index).map_or(u64::MAX, |segment| segment.level);
        let is_gap =
            |&index: &usize| level(index) < level(index.wrapping_sub(1)).min(level(index + 1));
        let narrowest = (0..skyline.len()).filter(is_gap).min_by_key(|&index| skyline[index].width);
        Gap::at(skyline, narrowest.unwrap_or(0), self.container[1])
    }

    fn expand(&mut self, parent: usize, state: &mut State, candidates: &mut Vec<Candidate>) -> u64 {
        let height = self.container[1];
        let fits =
            |size: [u64; 2], gap: &Gap| size[0] <= gap.width && gap.level + size[1] <= height;
        let mut gap = self.next_gap(&state.skyline);
        while !state
            .waiting
            .into_iter()
            .any(|index| self.shapes(index).iter().any(|&size| fits(size, &gap)))
        {
            state.waste += area([gap.width, gap.left.min(gap.right) - gap.level]);
            if state.skyline.len() == 1 || state.waste > self.slack {
                return 100;
            }
            gap.abandon(&mut state.skyline);
            gap = self.next_gap(&state.skyline);
        }
        let mut sums = [Sums(u128::ZERO); 2];
        let mut work = 100;
        for index in state.waiting {
            let shapes = self.shapes(index);
            if !shapes.iter().any(|&size| self.has_room(&state.skyline, size)) {
                return work;
            }
            work += 15 * shapes.len() as u64;
            for (axis, Sums(sums)) in sums.iter_mut().enumerate() {
                let short = shapes.iter().filter(|size| size[axis] < SUM_BITS);
                *sums = short.fold(*sums, |all, size| all | sums.with(size[axis]));
            }
        }
        let (mut previous, mut is_twin) = (None, false);
        let shapes = state.waiting.flat_map(|index| [(index, 0), (index, 1)]);
        for (index, turned) in shapes {
            let size = self.sizes[index][turned];
            let is_repeated = if turned == 1 {
                size == self.sizes[index][0] || is_twin
            } else {
                is_twin = previous.replace(self.sizes[index]) == Some(self.sizes[index]);
                is_twin
            };
            if is_repeated || !fits(size, &gap) {
                continue;
            }
            let top = gap.level + size[1];
            let smoother = top != gap.left && (top == gap.right || gap.right > gap.left);
            let sides = if self.both_sides && size[0] < gap.width && state.skyline.len() > 1 {
                2
            } else {
                1
            };
            for at_right in [smoother, !smoother].into_iter().take(sides) {
                self.scratch.clone_from(&state.skyline);
                gap.raise(&mut self.scratch, size[0], top, at_right);
                work += 40 + 10 * self.scratch.len() as u64;
                let waste = state.waste + self.forced_waste(&self.scratch, sums);
                if waste <= self.slack {
                    let steps = self.scratch.len() as f64;
                    let rank = waste + self.step_cost * steps
                        - self.merit_weight * (state.merit + self.merits[index]);
                    candidates.push(Candidate {
                        rank: rank as f32,
                        parent: parent as u32,
                        index: index as u8,
                        turned: turned as u8,
                        at_right,
                    });
                }
            }
        }
        work
    }

    #[inline]
    fn shapes(&self, index: usize) -> &[[u64; 2]] {
        let shapes = &self.sizes[index];
        &shapes[..if shapes[0] == shapes[1] { 1 } else { 2 }]
    }

    fn has_room(&self, skyline: &[Segment], size: [u64; 2]) -> bool {
        let mut run = 0;
        skyline.iter().any(|segment| {
            run =
                if segment.level + size[1] <= self.container[1] { run + segment.width } else { 0 };
            run >= size[0]
        })
    }

    /// The area that no sum of heights can fill above the skyline, or no sum of widths in its gaps.
    fn forced_waste(&self, skyline: &[Segment], [widths, heights]: [Sums; 2]) -> f64 {
        let height = self.container[1];
        let (mut above, mut beside) = (0.0, 0.0);
        let mut left = height;
        for (index, segment) in skyline.iter().enumerate() {
            above += area([segment.width, heights.unfillable(height - segment.level)]);
            let rim = left.min(skyline.get(index + 1).map_or(height, |next| next.level));
            beside += area([widths.unfillable(segment.width), rim.saturating_sub(segment.level)]);
            left = segment.level;
        }
        f64::max(above, beside)
    }

    fn child(&mut self, parent: &State, candidate: &Candidate) -> State {
        let index = usize::from(candidate.index);
        let turned = usize::from(candidate.turned);
        let (size, gap) = (self.sizes[index][turned], self.next_gap(&parent.skyline));
        let mut skyline = Vec::with_capacity(parent.skyline.len() + 1);
        skyline.extend_from_slice(&parent.skyline);
        let x = gap.raise(&mut skyline, size[0], gap.level + size[1], candidate.at_right);
        self.history.push(Move { previous: parent.last, index, corner: (turned, [x, gap.level]) });
        State {
            skyline,
            waiting: parent.waiting.without(index),
            merit: parent.merit + self.merits[index],
            waste: parent.waste,
            last: self.history.len() - 1,
        }
    }
}
