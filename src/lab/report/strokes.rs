//! The lines and marks of a series.

use plotters::prelude::{Color, RGBColor};

use super::canvas::{Canvas, PT, Point, rectangle, tint};
use super::figure::{DASHES, Look, MARKS};
use crate::model::error::Result;

const GREY: RGBColor = RGBColor(110, 110, 110);

pub(super) fn stroke(canvas: &Canvas, points: &[Point], look: Look) -> Result<()> {
    let stepped = || {
        Vec::from_iter(
            points
                .windows(2)
                .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)])
                .chain(points.last().copied()),
        )
    };
    let pattern = |index: usize| DASHES[index % DASHES.len()];
    let (points, pattern, colour, width) = match look {
        Look::Marks(_) | Look::Beyond(_) => return Ok(()),
        Look::Spread(index) => {
            return points
                .chunks(2)
                .try_for_each(|ends| canvas.line(ends.to_vec(), tint(index, 0.7), 0.5));
        }
        Look::Guide => (points.to_vec(), None, RGBColor(150, 150, 150), 0.5),
        Look::Limit => (points.to_vec(), Some((2.5, 1.5)), GREY, 0.5),
        Look::Envelope => (points.to_vec(), None, RGBColor(190, 190, 190), 2.8),
        Look::Line(index) => (points.to_vec(), pattern(index), tint(index, 1.0), 0.9),
        Look::Steps(index) => (stepped(), pattern(index), tint(index, 1.0), 0.9),
        Look::Bound(index) => (stepped(), pattern(index), tint(index, 1.0), 0.4),
    };
    let pieces = pattern
        .map_or_else(|| vec![points.clone()], |(dash, gap)| dashes(&points, dash * PT, gap * PT));
    pieces.into_iter().try_for_each(|piece| canvas.line(piece, colour, width))
}

/// The parts of a path that are drawn.
fn dashes(points: &[Point], dash: f64, gap: f64) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = vec![points.first().copied().into_iter().collect()];
    let mut drawing = true;
    let mut left = dash;
    for pair in points.windows(2) {
        let across = f64::from(pair[1].0 - pair[0].0);
        let down = f64::from(pair[1].1 - pair[0].1);
        let length = across.hypot(down);
        let mut done = 0.0;
        while length - done > left {
            done += left;
            let point = (
                pair[0].0 + (across * done / length).round() as i32,
                pair[0].1 + (down * done / length).round() as i32,
            );
            match pieces.last_mut().filter(|_| drawing) {
                Some(piece) => piece.push(point),
                None => pieces.push(vec![point]),
            }
            drawing = !drawing;
            left = if drawing { dash } else { gap };
        }
        left -= length - done;
        pieces.last_mut().filter(|_| drawing).into_iter().for_each(|piece| piece.push(pair[1]));
    }
    pieces
}

/// Draws a mark, with the same shapes in the same order as in the pgfplots source.
pub(super) fn mark(canvas: &Canvas, (x, y): Point, look: Look) -> Result<()> {
    if let Look::Beyond(index) = look {
        return canvas.fill(&[(x, y - 16), (x + 9, y + 4), (x - 9, y + 4)], tint(index, 1.0));
    }
    let (Look::Line(index) | Look::Steps(index) | Look::Marks(index)) = look else { return Ok(()) };
    let colour = tint(index, 1.0);
    let at = |offsets: &[Point]| {
        offsets.iter().map(|&(right, down)| (x + right, y + down)).collect::<Vec<_>>()
    };
    let cross = |a: [Point; 2], b: [Point; 2]| {
        canvas.line(at(&a), colour, 0.7).and(canvas.line(at(&b), colour, 0.7))
    };
    match index % MARKS {
        0 => canvas.circle((x, y), 8, colour.stroke_width(3)),
        1 => cross([(-8, -8), (8, 8)], [(-8, 8), (8, -8)]),
        2 => canvas.outline(&at(&[(0, -10), (9, 6), (-9, 6)]), colour, 0.7),
        3 => canvas.outline(&at(&rectangle((-7, -7), (7, 7))), colour, 0.7),
        4 => canvas.outline(&at(&[(0, -10), (8, 0), (0, 10), (-8, 0)]), colour, 0.7),
        _ => cross([(-10, 0), (10, 0)], [(0, -10), (0, 10)]),
    }
}
