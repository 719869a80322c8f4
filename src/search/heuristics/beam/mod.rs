//! Beam search in two dimensions, for all boxes or for the most value.
//!
//! A step fills the narrowest niche of the free region, on whichever of its four sides that is. So
//! the region stays compact, and the small boxes that are kept for the end can fill it. The beam
//! widens from pass to pass.

mod moves;
mod pass_weights;
mod piece;
mod piece_table;
mod region;
mod scaled_slack;
mod score;
mod search;
mod state;
mod sums;
mod tuning;
mod weights;

use super::{Grid, Layout};
use crate::model::{Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;
use piece::Piece;
use piece_table::PieceTable;
use scaled_slack::ScaledSlack;
use search::{Beam, Placement};

pub(crate) use weights::Weights;

const BEAM: Method = method!("the beam search", TURNS);

const MAX_BOXES: usize = 512;
/// Any area within the container is then exact in `f64`.
const SIDE_BITS: u32 = 26;

pub(crate) struct BeamSearch {
    grid: Grid,
    table: PieceTable,
    /// The box of each piece.
    boxes: Vec<usize>,
    random: Random,
    width: f32,
}

impl BeamSearch {
    pub fn suits(task: &Task) -> bool {
        task.dimension() == 2 && BEAM.takes(task) && !task.is_empty()
    }

    /// `values` are whole numbers. Of too many boxes it takes those with most value for their area.
    pub fn new(task: &Task, values: &[f64], weights: Weights, seed: u64) -> Result<Self, Stop> {
        BEAM.admit(task)?;
        Ok(Self::on(Grid::within(task, SIDE_BITS), |index, _| values[index], weights, seed))
    }

    fn on(grid: Grid, value_of: impl Fn(usize, f64) -> f64, weights: Weights, seed: u64) -> Self {
        let pair = |sides: &[u64]| [sides[0] as u32, sides[1] as u32];
        let piece = |index: usize| {
            let shapes = grid.shapes_of(index);
            let shapes = [shapes.start, shapes.end - 1].map(|shape| pair(&grid.shapes[shape]));
            let area = f64::from(shapes[0][0]) * f64::from(shapes[0][1]);
            (index, Piece { shapes, value: value_of(index, area) })
        };
        let mut pieces = Vec::from_iter((0..grid.task.len()).map(piece));
        pieces.retain(|(_, piece)| piece.value > 0.0);
        let density = |piece: &Piece| piece.value / piece.area() as f64;
        pieces.sort_by(|(_, a), (_, b)| {
            density(b).total_cmp(&density(a)).then((b.area(), b.shapes).cmp(&(a.area(), a.shapes)))
        });
        let (boxes, pieces) = pieces.into_iter().take(MAX_BOXES).unzip();
        let table = PieceTable::new(pair(&grid.container), pieces, weights);
        Self { grid, table, boxes, random: Random::new(seed), width: 1.0 }
    }

    /// One more pass, for a layout of the value `goal` or more.
    pub fn pass(&mut self, goal: f64, budget: &Budget) -> Result<Option<Layout>, Stop> {
        budget.spend(2_000 + 40 * self.boxes.len() as u64)?;
        let table = &self.table;
        let random = &mut self.random;
        let width = self.width;
        let found = match self.boxes.len() {
            ..=64 => Beam::<1>::new(table, goal, random, budget).run(width),
            65..=192 => Beam::<3>::new(table, goal, random, budget).run(width),
            _ => Beam::<{ MAX_BOXES / 64 }>::new(table, goal, random, budget).run(width),
        }?;
        self.width = (width * tuning::WIDTH_GROWTH[usize::from(found.is_none())]).min(1e6);
        let placed = |Placement { piece, shape, corner }| {
            let index = self.boxes[usize::from(piece)];
            let shape = self.grid.shapes_of(index).start + usize::from(shape);
            (index, self.grid.placed(index, shape, &corner.map(u64::from)))
        };
        Ok(found.map(|placements| placements.into_iter().map(placed).collect()))
    }
}

/// Runs until all boxes are placed.
pub(crate) fn beam_search(
    task: &Task,
    weights: Weights,
    seed: u64,
    budget: &Budget,
) -> Result<Packing, Stop> {
    BEAM.admit(task)?;
    if task.len() > MAX_BOXES || !BeamSearch::suits(task) {
        return Err(Stop::Declined(format!(
            "the beam search takes {MAX_BOXES} boxes in two dimensions"
        )));
    }
    let mut search = BeamSearch::on(Grid::within(task, SIDE_BITS), |_, area| area, weights, seed);
    let all = search.table.pieces.iter().map(|piece| piece.value).sum();
    let mut scale_from = (!task.has_turns()).then(|| budget.spent() + tuning::SCALE_AFTER);
    loop {
        if scale_from.take_if(|work| budget.spent() > *work).is_some() {
            search.table.scale =
                ScaledSlack::best(search.table.container, &search.table.pieces, budget)?;
        }
        if let Some(layout) = search.pass(all, budget)?.filter(|layout| layout.len() == task.len())
        {
            return Ok(Packing::of(layout));
        }
    }
}
