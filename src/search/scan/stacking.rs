//! The second phase: y positions for boxes whose x positions are fixed.
//!
//! It fills the lowest niche of the skyline, as in the y-check of Côté, Dell'Amico and Iori (2014).

use crate::engine::Run;
use crate::model::Placed;
use crate::support::budget::Stop;

#[derive(Clone, Copy)]
pub(super) struct Started {
    pub kind: usize,
    pub x: u64,
    pub end: u64,
    pub height: u64,
}

impl Started {
    pub fn placed_at(&self, y: u64) -> Placed {
        Placed::new(&[self.x, y].map(u128::from), &[self.end - self.x, self.height].map(u128::from))
    }
}

#[derive(Clone, Copy)]
struct Column {
    level: u64,
    /// The height that may still be left empty.
    slack: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Piece {
    from: usize,
    to: usize,
    height: u64,
}

struct Stacker<'a> {
    run: &'a Run,
    pieces: Vec<Piece>,
    levels: Vec<Option<u64>>,
    /// One copy of the columns for each depth.
    columns: Vec<Column>,
    count: usize,
}

/// The y position of each box, looking only at what lies left of `until`.
pub(super) fn stack(
    started: &[Started],
    until: u64,
    height: u64,
    run: &Run,
) -> Result<Option<Vec<u64>>, Stop> {
    run.spend(100 * started.len() as u64)?;
    let started = &started[..started.partition_point(|one| one.x < until)];
    // Boxes that overlap in x share the start of one of them, so the starts are all the columns.
    let mut starts: Vec<u64> = started.iter().map(|one| one.x).collect();
    starts.dedup();
    let column = |x: u64| starts.partition_point(|&start| start < x);
    let pieces: Vec<_> = started
        .iter()
        .map(|one| Piece { from: column(one.x), to: column(one.end), height: one.height })
        .collect();
    let mut columns = vec![Column { level: 0, slack: height }; starts.len()];
    for piece in &pieces {
        columns[piece.from..piece.to].iter_mut().for_each(|column| column.slack -= piece.height);
    }
    let mut stacker =
        Stacker { run, levels: vec![None; pieces.len()], count: columns.len(), pieces, columns };
    Ok(stacker.fill(started.len())?.then(|| stacker.levels.into_iter().flatten().collect()))
}

impl Stacker<'_> {
    /// With every box pushed down, either some box is the leftmost on the floor of the lowest
    /// niche, or none is there. Floor that stays bare is lost up to its lower rim.
    fn fill(&mut self, left: usize) -> Result<bool, Stop> {
        if left == 0 {
            return Ok(true);
        }
        self.run.spend(30 + 3 * (self.pieces.len() + self.count) as u64)?;
        let base = self.columns.len() - self.count;
        let columns = &self.columns[base..];
        let from = (0..self.count).min_by_key(|&column| columns[column].level).unwrap_or(0);
        let floor = columns[from].level;
        let to = from + columns[from..].iter().take_while(|column| column.level == floor).count();
        let rim = |column: usize| columns.get(column).map_or(u64::MAX, |column| column.level);
        let left_rim = rim(from.wrapping_sub(1));
        let right_rim = rim(to);
        let mut tried = None;
        for index in 0..self.pieces.len() {
            let piece = self.pieces[index];
            if self.levels[index].is_some()
                || piece.from < from
                || piece.to > to
                || tried.replace(piece) == Some(piece)
            {
                continue;
            }
            let top = floor + piece.height;
            if self.branch(from..piece.from, top.min(left_rim)) {
                self.columns[base + self.count..][piece.from..piece.to]
                    .iter_mut()
                    .for_each(|column| column.level = top);
                self.levels[index] = Some(floor);
                if self.fill(left - 1)? {
                    return Ok(true);
                }
                self.levels[index] = None;
                self.columns.truncate(base + self.count);
            }
        }
        let found = self.branch(from..to, left_rim.min(right_rim)) && self.fill(left)?;
        self.columns.truncate(base + self.count);
        Ok(found)
    }

    /// Pushes a copy of the columns with `bare` raised to `level`, if they can spare that.
    fn branch(&mut self, bare: std::ops::Range<usize>, level: u64) -> bool {
        let base = self.columns.len() - self.count;
        if self.columns[base..][bare.clone()]
            .iter()
            .any(|column| column.slack < level - column.level)
        {
            return false;
        }
        self.columns.extend_from_within(base..);
        for column in &mut self.columns[base + self.count..][bare] {
            *column = Column { level, slack: column.slack - (level - column.level) };
        }
        true
    }
}
