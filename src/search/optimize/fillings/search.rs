//! Lists the sets of boxes whose profit reaches some floor, and may fit one container.
//!
//! A depth-first search adds boxes from the largest down. A branch ends when a scaled volume overflows, or when
//! an ordinary knapsack over the later boxes cannot reach the floor. Whether a set really fits is far dearer to
//! ask, so that waits until its profit is high enough, or until much has been tried below it.

use super::oracle::{FitOracle, WHOLE};
use super::tuning::{self, ACTIVE_SCALES};
use crate::search::optimize::subsets::Fit;
use crate::support::budget::Stop;
use crate::support::graph::Bits;

type Volumes = [i32; ACTIVE_SCALES];

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub index: usize,
    pub kind: usize,
    pub profit: u128,
}

/// How hard to bound: by so many knapsacks, each with up to 2 to this power of cells.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub tables: usize,
    pub bits: u32,
}

struct Node<const W: usize> {
    set: Bits<W>,
    clashing: Bits<W>,
    rooms: Volumes,
    profit: i32,
    /// The places of the first candidate that it may add, and of the next to try.
    first: usize,
    next: usize,
    /// It is tested once the search has so many nodes, and only once.
    due: u64,
}

pub(crate) struct Fillings<const W: usize> {
    candidates: Vec<Candidate>,
    /// These two have an entry for each candidate. Profits are rounded up and volumes down, which loses no set.
    profits: Vec<i32>,
    volumes: Vec<Volumes>,
    floor: i32,
    /// Some scales have a table. By place and then by room in cells, it holds the most profit from there on.
    tables: Vec<(usize, Vec<i32>)>,
    cells: usize,
    shift: u32,
    path: Vec<Node<W>>,
    nodes: u64,
}

impl<const W: usize> Fillings<W> {
    /// Copies of one kind must be neighbours. With `needs_first`, every set has the first candidate.
    pub fn new(
        oracle: &FitOracle<W>,
        candidates: Vec<Candidate>,
        floor: u128,
        needs_first: bool,
        precision: Precision,
    ) -> Result<Self, Stop> {
        let total: u128 = candidates.iter().map(|candidate| candidate.profit).sum();
        let coarse =
            |profit: u128| profit.div_ceil(total / (1 << 30) + 1).min(i32::MAX as u128) as i32;
        let active = &oracle.volumes[..oracle.volumes.len().min(ACTIVE_SCALES)];
        let volumes_of = |at: &Candidate| {
            std::array::from_fn(|scale| active.get(scale).map_or(0, |volumes| volumes[at.index]))
        };
        let bits = precision
            .bits
            .min((tuning::MAX_CELLS / precision.tables / (candidates.len() + 1)).max(1).ilog2());
        let root = Node {
            set: Bits::EMPTY,
            clashing: Bits::EMPTY,
            rooms: [WHOLE; _],
            profit: 0,
            first: 0,
            next: 0,
            due: u64::MAX,
        };
        let mut fillings = Self {
            profits: candidates.iter().map(|candidate| coarse(candidate.profit)).collect(),
            volumes: candidates.iter().map(volumes_of).collect(),
            floor: coarse(floor),
            tables: Vec::new(),
            cells: (1 << bits) + 1,
            shift: WHOLE.ilog2() - bits,
            path: vec![root],
            nodes: 0,
            candidates,
        };
        let mut scales = Vec::from_iter(0..active.len());
        if precision.tables > 1 {
            scales[1..].sort_by_cached_key(|&scale| fillings.estimate(scale));
        }
        fillings.tables = scales
            .iter()
            .take(precision.tables)
            .map(|&scale| (scale, fillings.table(scale)))
            .collect();
        if needs_first {
            fillings.path = vec![fillings.child(oracle, 0)];
        }
        let per_box = 60 + precision.tables * (fillings.cells / 2 + 150);
        oracle
            .decider
            .run
            .spend((500 + per_box * fillings.candidates.len()) as u64)
            .map(|()| fillings)
    }

    /// Estimates the most profit that fits under a scale.
    fn estimate(&self, scale: usize) -> i64 {
        let mut boxes = Vec::from_iter(
            self.profits
                .iter()
                .zip(&self.volumes)
                .map(|(&profit, volumes)| (profit as f32, volumes[scale] as f32 + 1.0)),
        );
        let density = |(profit, volume): &(f32, f32)| profit / volume;
        boxes.sort_unstable_by(|a, b| density(b).total_cmp(&density(a)));
        let take = |(sum, room): (f32, f32), (profit, volume): (f32, f32)| {
            (sum + profit * (room / volume).clamp(0.0, 1.0), room - volume)
        };
        boxes.into_iter().fold((0.0, WHOLE as f32), take).0 as i64
    }

    fn table(&self, scale: usize) -> Vec<i32> {
        let mut table = vec![0; (self.profits.len() + 1) * self.cells];
        for (place, profit) in self.profits.iter().enumerate().rev() {
            let (row, later) = table[place * self.cells..].split_at_mut(self.cells);
            row.copy_from_slice(&later[..self.cells]);
            let volume = (self.volumes[place][scale] >> self.shift) as usize;
            row[volume..]
                .iter_mut()
                .zip(&*later)
                .for_each(|(with, without)| *with = (without + profit).max(*with));
        }
        table
    }

    /// Whether the candidates from `place` on may add `profit` within the rooms.
    fn may_add(&self, place: usize, room: impl Fn(usize) -> i32, profit: i32) -> bool {
        self.tables.iter().all(|(scale, table)| {
            table[place * self.cells + (room(*scale) >> self.shift) as usize] >= profit
        })
    }

    fn child(&self, oracle: &FitOracle<W>, place: usize) -> Node<W> {
        let parent = &self.path[self.path.len() - 1];
        let index = self.candidates[place].index;
        Node {
            set: parent.set.with(index),
            clashing: parent.clashing | oracle.clashes[index],
            rooms: std::array::from_fn(|scale| parent.rooms[scale] - self.volumes[place][scale]),
            profit: parent.profit + self.profits[place],
            first: place + 1,
            next: place + 1,
            due: self.nodes + tuning::NODES_BEFORE_TEST,
        }
    }

    fn has_room(&self, node: &Node<W>, place: usize) -> bool {
        !node.clashing.contains(self.candidates[place].index)
            && node.rooms[0] >= self.volumes[place][0]
            && node
                .rooms
                .iter()
                .zip(&self.volumes[place])
                .fold(0, |signs, (room, volume)| signs | (room - volume))
                >= 0
    }

    /// The place of the next candidate that is worth adding to a node.
    fn next_place(&self, node: &Node<W>) -> Option<usize> {
        let missing = self.floor - node.profit;
        let hopeful = (node.next..self.profits.len())
            .take_while(|&place| self.may_add(place, |scale| node.rooms[scale], missing));
        hopeful.into_iter().find(|&place| {
            // Copies are alike, so they are taken in their order.
            (place == node.first || self.candidates[place].kind != self.candidates[place - 1].kind)
                && self.has_room(node, place)
                && self.may_add(
                    place + 1,
                    |scale| node.rooms[scale] - self.volumes[place][scale],
                    missing - self.profits[place],
                )
        })
    }

    /// Tests the sets on the path that are due by then, and cuts it at the first that does not fit.
    fn test_path(&mut self, oracle: &mut FitOracle<W>, by: u64) -> Result<(), Stop> {
        for depth in 0..self.path.len() {
            if self.path[depth].due <= by {
                self.path[depth].due = u64::MAX;
                if matches!(oracle.test(self.path[depth].set, tuning::FIRST_TEST)?, Fit::No) {
                    self.path.truncate(depth);
                    break;
                }
            }
        }
        Ok(())
    }

    /// The next set that a first test has not refuted. It comes after its supersets that add only later
    /// candidates. There is none once the work has reached `deadline`, which [`is_done`](Self::is_done) tells apart.
    pub fn next(
        &mut self,
        oracle: &mut FitOracle<W>,
        deadline: u64,
    ) -> Result<Option<Bits<W>>, Stop> {
        while let Some(node) =
            self.path.last().filter(|_| oracle.decider.run.budget.spent() < deadline)
        {
            let found = self.next_place(node);
            oracle
                .decider
                .run
                .spend(30 + 4 * (found.unwrap_or(self.profits.len()) - node.next) as u64)?;
            if let Some(place) = found {
                let child = self.child(oracle, place);
                let depth = self.path.len() - 1;
                self.path[depth].next = place + 1;
                self.path.push(child);
                self.nodes += 1;
                self.test_path(oracle, self.nodes)?;
            } else if let Some(node) = self.path.pop().filter(|node| node.profit >= self.floor) {
                if !matches!(oracle.test(node.set, tuning::FIRST_TEST)?, Fit::No) {
                    return Ok(Some(node.set));
                }
                self.test_path(oracle, u64::MAX - 1)?;
            }
        }
        Ok(None)
    }

    pub fn is_done(&self) -> bool {
        self.path.is_empty()
    }

    /// Whether one more candidate is known to fit beside `set`.
    pub fn can_extend(&self, oracle: &mut FitOracle<W>, set: Bits<W>) -> Result<bool, Stop> {
        let places = || (0..self.candidates.len()).map(|place| (place, self.candidates[place]));
        let inside = || places().filter(|(_, candidate)| set.contains(candidate.index));
        let room = WHOLE - inside().map(|(place, _)| self.volumes[place][0]).sum::<i32>();
        let is_next_copy = |place: usize| {
            place == 0
                || self.candidates[place - 1].kind != self.candidates[place].kind
                || set.contains(self.candidates[place - 1].index)
        };
        oracle.decider.run.spend(5 * self.candidates.len() as u64)?;
        for (place, Candidate { index, .. }) in places().rev() {
            if !set.contains(index)
                && self.volumes[place][0] <= room
                && is_next_copy(place)
                && (set & oracle.clashes[index]).is_empty()
                && matches!(oracle.test(set.with(index), tuning::FIRST_TEST)?, Fit::Yes(_))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
