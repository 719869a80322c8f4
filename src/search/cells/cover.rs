//! The search for a packing on the grid, steered by the weights.
//!
//! The weights leave a *slack*: their total, less what all boxes cover at the least. A place that covers more
//! than the least uses up the difference, and a cell that stays empty uses up its weight. So with little slack,
//! most places are out of the question and most cells must be covered. The search branches on the cell with the
//! fewest places, as Knuth's Algorithm X does for exact covers, and restarts with other ties.

use super::grid::CellGrid;
use super::weights::CellWeights;
use crate::model::{Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop};

use crate::support::random::Random;

const COVER: Method = method!("the search on cells", TURNS);
/// The limit on the cells of all places together.
const MAX_ENTRIES: usize = 3_000_000;
/// The search goes one call deeper for each box.
const MAX_BOXES: usize = 2_000;
/// The nodes of the shortest run, for each box. Each doubling is half as frequent.
const NODES_PER_BOX: u64 = 10;

struct Place {
    shape: usize,
    number: usize,
    kind: usize,
    cells: Vec<usize>,
    excess: u64,
}

struct Cover<'a> {
    weights: &'a [u64],
    places: Vec<Place>,
    /// Each cell has the places that cover it, and the number of those that are open.
    covering: Vec<Vec<usize>>,
    choices: Vec<u32>,
    is_open: Vec<bool>,
    /// The places that have been closed, in that order.
    trail: Vec<usize>,
    /// The weight of the cells that no open place covers, those of the chosen places included.
    closed_weight: u64,

    /// The copies of each kind that are not placed.
    left: Vec<usize>,
    least: &'a [u64],
    chosen: Vec<usize>,
    nodes_left: u64,
    work: u64,
    random: Random,
    budget: &'a Budget,
}

/// It gives up where its tree ends, since that is no proof that a certificate can hold.
pub(super) fn cover(
    task: &Task,
    grid: &CellGrid,
    weights: &CellWeights,
    seed: u64,
    budget: &Budget,
) -> Result<Packing, Stop> {
    COVER.admit(task)?;
    let slack = u128::from(weights.total).saturating_sub(weights.needed) as u64;
    let mut places = Vec::new();
    let mut covering = vec![Vec::new(); weights.by_cell.len()];
    let mut entries = 0;
    for (shape, turned) in grid.shapes.iter().enumerate() {
        for (number, covered) in grid.covered(turned, &weights.by_cell).into_iter().enumerate() {
            let kind = turned.kind;
            let excess = covered - weights.least[turned.kind];
            if excess <= slack {
                let cells = grid.cells_of(turned, number);
                cells.iter().for_each(|&cell| covering[cell].push(places.len()));
                entries += cells.len();
                budget.spend(200 + 10 * cells.len() as u64)?;
                places.push(Place { shape, number, kind, cells, excess });
            }
            if entries > MAX_ENTRIES || task.len() > MAX_BOXES {
                return Err(Stop::Declined(format!("too large for {}", COVER.name)));
            }
        }
    }
    let uncovered = covering.iter().zip(&weights.by_cell).filter(|&(places, _)| places.is_empty());
    let mut search = Cover {
        weights: &weights.by_cell,
        closed_weight: uncovered.map(|(_, weight)| weight).sum(),
        choices: covering.iter().map(|places| places.len() as u32).collect(),
        is_open: vec![true; places.len()],
        trail: Vec::new(),

        left: grid.kinds.iter().map(Vec::len).collect(),
        least: &weights.least,
        chosen: Vec::new(),
        nodes_left: 0,
        work: 0,
        random: Random::new(seed),
        places,
        covering,
        budget,
    };
    for run in 1u64.. {
        search.nodes_left = (NODES_PER_BOX * task.len() as u64) << run.trailing_zeros();

        if search.extend(slack)? {
            break;
        } else if search.nodes_left > 0 {
            return Err(Stop::Declined(format!("{} has found no packing", COVER.name)));
        }
    }
    let mut kinds = grid.kinds.clone();
    let placed = |&place: &usize| {
        let Place { shape, number, kind, .. } = search.places[place];
        Some((kinds[kind].pop()?, grid.placed(&grid.shapes[shape], number)))
    };
    Ok(Packing::of(search.chosen.iter().filter_map(placed).collect()))
}

impl Cover<'_> {
    /// Whether the other boxes can be placed while `closed_weight` stays within `allowed`: the slack, and the
    /// least weight of each chosen box.
    fn extend(&mut self, allowed: u64) -> Result<bool, Stop> {
        if self.left.iter().all(|&left| left == 0) {
            return Ok(true);
        }
        let start = self.trail.len();
        while self.closed_weight <= allowed && self.nodes_left > 0 {
            self.nodes_left -= 1;
            self.budget
                .spend(100 + 2 * self.choices.len() as u64 + std::mem::take(&mut self.work))?;
            let Some(place) = self.next_place(allowed - self.closed_weight) else { break };
            let before = self.trail.len();
            let kind = self.places[place].kind;
            self.choose(place);
            if self.extend(allowed + self.least[kind])? {
                return Ok(true);
            }
            self.chosen.pop();
            self.left[kind] += 1;
            self.reopen(before);
            self.close(place);
        }
        self.reopen(start);
        Ok(false)
    }

    /// Chooses a place with little excess, on the cell that has the fewest places. Cells that may stay empty come
    /// last.
    fn next_place(&mut self, slack: u64) -> Option<usize> {
        let open = (0..self.choices.len()).filter(|&cell| self.choices[cell] > 0);
        let cell = open.min_by_key(|&cell| {
            (self.weights[cell] <= slack, self.weights[cell] == 0, self.choices[cell])
        })?;

        let places = self.covering[cell].iter().copied().filter(|&place| self.is_open[place]);
        places
            .min_by_key(|&place| (self.places[place].excess / (1 + slack / 8), self.random.word()))
    }

    fn choose(&mut self, place: usize) {
        let kind = self.places[place].kind;
        self.chosen.push(place);
        self.left[kind] -= 1;
        for at in 0..self.places[place].cells.len() {
            let cell = self.places[place].cells[at];
            self.work += 2 * self.covering[cell].len() as u64;
            for other in 0..self.covering[cell].len() {
                self.close(self.covering[cell][other]);
            }
        }
        for other in 0..if self.left[kind] == 0 { self.places.len() } else { 0 } {
            if self.places[other].kind == kind {
                self.close(other);
            }
        }
    }

    fn close(&mut self, place: usize) {
        if std::mem::take(&mut self.is_open[place]) {
            self.trail.push(place);
            self.work += 10 + 3 * self.places[place].cells.len() as u64;
            for &cell in &self.places[place].cells {
                self.choices[cell] -= 1;
                self.closed_weight += u64::from(self.choices[cell] == 0) * self.weights[cell];
            }
        }
    }

    fn reopen(&mut self, length: usize) {
        for place in self.trail.drain(length..) {
            self.is_open[place] = true;
            for &cell in &self.places[place].cells {
                self.closed_weight -= u64::from(self.choices[cell] == 0) * self.weights[cell];
                self.choices[cell] += 1;
            }
        }
    }
}
