//! A partial packing, and the evaluation of its free region that says what it is worth.

use super::piece_table::{Need, PieceTable, Waiting};
use super::region::{Lines, Niche, Region};
use super::score::Score;
use super::sums::Sums;
use crate::support::sums::waste_in_lines;

#[derive(Clone, Copy)]
pub(super) struct State<const W: usize> {
    pub waiting: Waiting<W>,
    /// The value of the placed boxes.
    pub value: f64,

    pub free: u64,
    pub evaluation: Evaluation,
}

/// What an evaluation finds.
#[derive(Clone, Copy, Default)]
pub(super) struct Evaluation {
    /// The narrowest for the boxes at hand, which has the fewest ways to be filled.
    pub niche: Niche,
    /// What the goal takes at the least, and the usable area beyond that.
    pub need: Need,
    pub slack: f64,
    /// The room to spare under the scale, if there is one.
    pub scaled_slack: f64,
    pub score: f32,
}

#[derive(Default)]
pub(super) struct Evaluator {
    pub region: Region,
    borders: Vec<u32>,
    lines: [Vec<Lines>; 2],
    niches: Vec<Niche>,
    /// Since it was last taken.
    pub work: u64,
}

impl Evaluator {
    /// Brings a state up to date with `region`. `None` if it cannot reach the value `goal`.
    pub fn update<const W: usize>(
        &mut self,
        state: &mut State<W>,
        table: &PieceTable,
        goal: f64,
        weights: &Score,
    ) -> Option<()> {
        self.drop_useless(state, table, goal)?;
        let waiting = &state.waiting;
        let need = table.needed(waiting, goal - state.value)?;
        let mut slack = f64::MAX;
        let mut score = weights.of_totals(need.totals);
        for axis in 0..2 {
            let waste = self.waste(table, waiting, axis);
            slack = slack.min((state.free - waste) as f64 - need.totals.area);
            if slack < 0.0 {
                return None;
            }

            let edges = self
                .region
                .edges(axis)
                .map(|edge| weights.of_edge(table, waiting, axis, edge.length()));
            score += edges.sum::<f32>();
        }
        self.work += 8 * waiting.totals.boxes as u64;
        for niche in &self.niches {
            score += weights.of_niche(table, waiting, niche.axis, niche.floor.length());
        }
        let niche = *self.niches.iter().min_by_key(|niche| weights.rank(niche))?;
        let scaled_slack = self.scaled_slack(table, waiting)?;
        score += weights.of_slack(slack) + weights.of_scaled_slack(scaled_slack);
        state.evaluation = Evaluation { niche, need, slack, scaled_slack, score };
        Some(())
    }

    /// Drops the niches that no box fits, and the boxes that are longer than any line.
    fn drop_useless<const W: usize>(
        &mut self,
        state: &mut State<W>,
        table: &PieceTable,
        goal: f64,
    ) -> Option<()> {
        let shortest =
            |axis: usize| Some(table.sides[axis][state.waiting.sides[axis].first()?].least);
        let shortest = [shortest(0)?, shortest(1)?];
        loop {
            self.niches.clear();
            self.work += 100 + 55 * self.region.corners().len() as u64;
            for (axis, lines) in self.lines.iter_mut().enumerate() {
                self.region.sweep(axis, &mut self.borders, lines, &mut self.niches);
            }
            let is_useless = |niche: &&Niche| niche.floor.length() < shortest[niche.axis];
            let Some(&niche) = self.niches.iter().find(is_useless) else { break };
            state.free -= self.region.abandon(niche);
            // Where all boxes are needed, too little area ends the evaluation early.
            if state.value + state.waiting.totals.value <= goal
                && (state.free as f64) < state.waiting.totals.area
            {
                return None;
            }
        }
        for axis in 0..2 {
            let longest = self.lines[axis].last()?.length;
            let sides = state.waiting.sides[axis].rev().map(|rank| &table.sides[axis][rank]);
            for side in sides.take_while(|side| side.least > longest) {
                table.remove(&mut state.waiting, side.piece);
            }
        }
        Some(())
    }

    fn scaled_slack<const W: usize>(
        &self,
        table: &PieceTable,
        waiting: &Waiting<W>,
    ) -> Option<f64> {
        let Some(scale) = &table.scale else { return Some(0.0) };
        let lines = self.lines[scale.axis].iter();
        let room: f64 =
            lines.map(|lines| scale.holds[lines.length as usize] * lines.count as f64).sum();
        // Half a unit of area covers rounding.
        Some(room - waiting.load + 0.5).filter(|&slack| slack >= 0.0)
    }

    /// The waste that the lines along an axis are bound to have.
    fn waste<const W: usize>(&self, table: &PieceTable, waiting: &Waiting<W>, axis: usize) -> u64 {
        let longest = self.lines[axis].last().map_or(0, |lines| lines.length);
        let mut sums = Sums::new(table, waiting, axis, longest);
        let sides = waiting.sides[axis]
            .map(|rank| &table.sides[axis][rank])
            .map(|side| (side.least.into(), side.area.into()));
        // Room that is left when all boxes are in is slack, not waste.
        let plenty = waiting.sides[axis]
            .into_iter()
            .next_back()
            .map_or(0, |rank| table.sides[axis][rank].least);
        let lines = self.lines[axis].iter().map(|lines| (lines.length.into(), lines.count));
        waste_in_lines(lines, sides.chain([(plenty.into(), u128::MAX / 2)]), |room| {
            sums.unfillable(room as u32).into()
        }) as u64
    }
}
