//! The ways to put one more box into a state's niche, each with a quick guess at its score.

use smallvec::SmallVec;

use super::piece_table::PieceTable;
use super::region::{Edge, Niche, Region};
use super::score::Score;
use super::state::{Evaluation, State};
use super::sums::Sums;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub piece: u16,
    pub shape: u8,
    /// The start of the box on the niche's floor.
    pub from: u32,
}

/// Calls `visit` with each move and the change in score that the edges around it suggest.
pub(super) fn for_each<const W: usize>(
    state: &State<W>,
    region: &Region,
    table: &PieceTable,
    weights: &Score,
    mut visit: impl FnMut(Move, f32),
) {
    let mut moves = NicheMoves::new(state, region, table, weights);
    let Niche { axis, floor, .. } = state.evaluation.niche;
    let mut previous = None;
    for piece in state.waiting.pieces {
        let entry = &table.pieces[piece];
        if previous.replace(entry) == Some(entry) {
            continue;
        }
        let (gain, surplus) = moves.gain(piece);
        let shapes = if entry.shapes[0] == entry.shapes[1] { 1 } else { 2 };
        for (shape, &size) in entry.shapes[..shapes].iter().enumerate() {
            let Some(rest) = floor.length().checked_sub(size[axis]) else { continue };
            let gain = gain + moves.scaled_change(piece, size);
            // A box goes to the end with the higher wall, and to the other if it is flush with that wall.
            let higher = usize::from(moves.walls[1] > moves.walls[0]);
            let is_flush = rest > 0 && size[1 - axis] == moves.walls[1 - higher];
            for end in [higher, 1 - higher].into_iter().take(1 + usize::from(is_flush)) {
                if let Some(change) = moves.change([size[axis], size[1 - axis]], end, gain, surplus)
                {
                    visit(
                        Move {
                            piece: piece as u16,
                            shape: shape as u8,
                            from: floor.from + rest * end as u32,
                        },
                        change,
                    );
                }
            }
        }
    }
}

/// A state's niche, with what all moves into it have in common.
struct NicheMoves<'a, const W: usize> {
    state: &'a State<W>,
    table: &'a PieceTable,
    weights: &'a Score,
    /// The heights of the walls at its two ends, and the edges over it at their distances.
    walls: [u32; 2],
    ceilings: SmallVec<[Edge; 8]>,
    /// Along its floor, and away from it.
    lengths: Sums<'a, W>,
    depths: Sums<'a, W>,
    /// What no sum fills of the floor.
    miss: u32,
    /// The parts of the state's score that a move changes.
    of_floor: f32,
    of_walls: [f32; 2],
    of_slack: f32,
}

impl<'a, const W: usize> NicheMoves<'a, W> {
    #[inline]
    fn new(
        state: &'a State<W>,
        region: &Region,
        table: &'a PieceTable,
        weights: &'a Score,
    ) -> Self {
        let niche = state.evaluation.niche;
        let waiting = &state.waiting;
        let Niche { axis, floor, .. } = niche;
        let mut ceilings: SmallVec<[Edge; 8]> = region.facing(niche).collect();
        let walls = [floor.from, floor.to]
            .map(|end| nearest(ceilings.iter().filter(|edge| edge.from <= end && end <= edge.to)));
        ceilings.retain(|edge| edge.from < floor.to && edge.to > floor.from);
        let deepest = ceilings.iter().map(|edge| edge.level).max().unwrap_or(0);
        let mut lengths = Sums::new(table, waiting, axis, floor.length());
        Self {
            state,
            table,
            weights,
            walls,
            ceilings,
            miss: lengths.unfillable(floor.length()),
            lengths,
            depths: Sums::new(table, waiting, 1 - axis, deepest),
            of_floor: weights.of_edge(table, waiting, axis, floor.length())
                + weights.of_niche(table, waiting, axis, floor.length()),
            of_walls: walls.map(|wall| weights.of_edge(table, waiting, 1 - axis, wall)),
            of_slack: weights.of_slack(state.evaluation.slack),
        }
    }

    /// The gain of having a piece placed, and the slack that it takes. One that the goal does not
    /// need stands in for its value of the last one that it does.
    #[inline]
    fn gain(&self, piece: usize) -> (f32, f64) {
        let totals = &self.table.totals;
        let last = self.state.evaluation.need.last;
        if piece <= last {
            return (-self.weights.of_totals(totals[piece]), 0.0);
        }
        let part = totals[piece].value / totals[last].value;
        (
            -part as f32 * self.weights.of_totals(totals[last]),
            totals[piece].area - part * totals[last].area,
        )
    }

    #[inline]
    fn scaled_change(&self, piece: usize, size: [u32; 2]) -> f32 {
        let Evaluation { niche, scaled_slack: slack, .. } = self.state.evaluation;
        let scale = self.table.scale.as_ref().filter(|scale| scale.axis == niche.axis);
        let loss = scale
            .map(|scale| scale.loss(piece, size, niche.floor.length()))
            .filter(|&loss| loss > 0.0);
        loss.map_or(0.0, |loss| {
            self.weights.of_scaled_slack((slack - loss).max(0.0))
                - self.weights.of_scaled_slack(slack)
        })
    }

    /// The change that a box makes at one `end` of the floor. `None` if it has no room there, or wastes too much.
    #[inline]
    fn change(
        &mut self,
        [length, depth]: [u32; 2],
        end: usize,
        gain: f32,
        surplus: f64,
    ) -> Option<f32> {
        let Evaluation { niche: Niche { axis, floor, .. }, slack, .. } = self.state.evaluation;
        let rest = floor.length() - length;
        let from = floor.from + rest * end as u32;
        let room = nearest(
            self.ceilings.iter().filter(|edge| edge.from < from + length && edge.to > from),
        );
        let headroom = room.checked_sub(depth)?;
        let miss = self.lengths.unfillable(rest);
        let beside =
            f64::from(miss.saturating_sub(self.miss)) * f64::from(depth.min(self.walls[1 - end]));
        let above = self.depths.unfillable(headroom).saturating_sub(self.depths.unfillable(room));
        let waste = surplus + beside + f64::from(above) * f64::from(length);
        if waste > slack {
            return None;
        }
        let table = self.table;
        let waiting = &self.state.waiting;
        let weights = self.weights;
        let edge = |axis: usize, length: u32| weights.of_edge(table, waiting, axis, length);
        let top = edge(axis, length);
        // Flush with a wall, the top joins the edge that the wall ends at.
        let at_wall = |end: usize| match depth.abs_diff(self.walls[end]) {
            0 => -self.of_walls[end] - top,
            step => edge(1 - axis, step) - self.of_walls[end],
        };
        let open_side = match miss == rest {
            true => at_wall(1 - end),
            false => {
                edge(1 - axis, depth)
                    + (edge(axis, rest) + weights.of_niche(table, waiting, axis, rest))
            }
        };
        let of_waste =
            if waste > 0.0 { weights.of_slack(slack - waste) - self.of_slack } else { 0.0 };
        Some(gain + top - self.of_floor + at_wall(end) + open_side + of_waste)
    }
}

fn nearest<'a>(edges: impl Iterator<Item = &'a Edge>) -> u32 {
    edges.map(|edge| edge.level).min().unwrap_or(0)
}
