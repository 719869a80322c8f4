//! Draws a figure as SVG, one column (3.3 inches) wide, with text of 7 and 8 points.

use plotters::prelude::{BLACK, Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, PT, Point, rectangle, text_width, tint};
use super::escape::shortened;
use super::figure::{DASHES, Figure, Look, MARKS, Tick};
use crate::error::Result;

const WIDTH: i32 = 990;
const PLOT_HEIGHT: i32 = 600;
const LEGEND_ROW: i32 = 42;
/// The length of a line in the legend.
const SAMPLE: i32 = 84;
const SMALL: f64 = 7.0;
const LARGE: f64 = 8.0;
const GRID: RGBColor = RGBColor(226, 226, 226);

fn tick_text(tick: &Tick) -> String {
    let raised = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    match tick {
        Tick::Text(text) => shortened(text, 20),
        Tick::PowerOfTen(power) => {
            format!("10{}", power.to_string().chars().map(raised).collect::<String>())
        }
    }
}

pub(super) fn svg(figure: &Figure) -> Result<String> {
    let tick_width =
        figure.y.ticks.iter().map(|tick| text_width(&tick_text(&tick.1), SMALL)).max().unwrap_or(0);
    let (left, right, top) =
        (tick_width + if figure.y.label.is_empty() { 30 } else { 80 }, WIDTH - 45, 25);
    let is_square = figure.x.log && figure.y.log;
    let bottom = top + if is_square { right - left } else { PLOT_HEIGHT };
    let place = |&(x, y): &(f64, f64)| {
        (
            left + (figure.x.share(x) * f64::from(right - left)).round() as i32,
            bottom - (figure.y.share(y) * f64::from(bottom - top)).round() as i32,
        )
    };

    let legend: Vec<_> = figure
        .series
        .iter()
        .filter(|series| !series.label.is_empty())
        .map(|series| (shortened(&series.label, 44), series.look))
        .collect();
    let entry_width =
        SAMPLE + 44 + legend.iter().map(|entry| text_width(&entry.0, SMALL)).max().unwrap_or(0);
    let columns = ((WIDTH / entry_width).max(1) as usize).min(legend.len().max(1));
    let (legend_left, legend_top) =
        (((WIDTH - columns as i32 * entry_width) / 2).max(0) + 15, bottom + 135);

    canvas::draw(
        (WIDTH, legend_top - 15 + LEGEND_ROW * legend.len().div_ceil(columns) as i32),
        |canvas| {
            for (value, tick) in &figure.x.ticks {
                let x = place(&(*value, figure.y.range.0)).0;
                canvas.line(vec![(x, top), (x, bottom)], GRID, 0.4)?;
                canvas.text(&tick_text(tick), (x, bottom + 32), SMALL, HPos::Center)?;
            }
            for (value, tick) in &figure.y.ticks {
                let y = place(&(figure.x.range.0, *value)).1;
                canvas.line(vec![(left, y), (right, y)], GRID, 0.4)?;
                canvas.text(&tick_text(tick), (left - 12, y), SMALL, HPos::Right)?;
            }
            canvas.outline(&rectangle((left, top), (right, bottom)), BLACK, 0.5)?;
            canvas.text(
                &shortened(&figure.x.label, 40),
                ((left + right) / 2, bottom + 80),
                LARGE,
                HPos::Center,
            )?;
            canvas.sideways_text(
                &shortened(&figure.y.label, 38),
                (28, (top + bottom) / 2),
                LARGE,
            )?;
            for series in &figure.series {
                let points: Vec<Point> = series.points.iter().map(place).collect();
                stroke(canvas, &points, series.look)?;
                points
                    .iter()
                    .step_by(series.mark_every())
                    .try_for_each(|&point| mark(canvas, point, series.look))?;
            }
            for (index, (label, look)) in legend.iter().enumerate() {
                let (x, y) = (
                    legend_left + (index % columns) as i32 * entry_width,
                    legend_top + (index / columns) as i32 * LEGEND_ROW,
                );
                stroke(canvas, &[(x, y), (x + SAMPLE, y)], *look)?;
                mark(canvas, (x + SAMPLE / 2, y), *look)?;
                canvas.text(label, (x + SAMPLE + 12, y), SMALL, HPos::Left)?;
            }
            Ok(())
        },
    )
}

fn stroke(canvas: &Canvas, points: &[Point], look: Look) -> Result<()> {
    let (index, points) = match look {
        Look::Marks(_) => return Ok(()),
        Look::Guide => return canvas.line(points.to_vec(), RGBColor(130, 130, 130), 0.5),
        Look::Envelope => return canvas.line(points.to_vec(), RGBColor(190, 190, 190), 2.8),
        Look::Line(index) => (index, points.to_vec()),
        Look::Steps(index) => (
            index,
            points
                .windows(2)
                .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)])
                .chain(points.last().copied())
                .collect(),
        ),
    };
    let pieces = DASHES[index % DASHES.len()]
        .map_or_else(|| vec![points.clone()], |(dash, gap)| dashes(&points, dash * PT, gap * PT));
    pieces.into_iter().try_for_each(|piece| canvas.line(piece, tint(index, 1.0), 0.9))
}

/// The parts of a path that are drawn.
fn dashes(points: &[Point], dash: f64, gap: f64) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = vec![points.first().copied().into_iter().collect()];
    let (mut drawing, mut left) = (true, dash);
    for pair in points.windows(2) {
        let (across, down) = (f64::from(pair[1].0 - pair[0].0), f64::from(pair[1].1 - pair[0].1));
        let (length, mut done) = (across.hypot(down), 0.0);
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

/// The same shapes, in the same order, as in the pgfplots source.
fn mark(canvas: &Canvas, (x, y): Point, look: Look) -> Result<()> {
    let (Look::Line(index) | Look::Steps(index) | Look::Marks(index)) = look else { return Ok(()) };
    let colour = tint(index, 1.0);
    let at = |offsets: &[Point]| {
        offsets.iter().map(|offset| (x + offset.0, y + offset.1)).collect::<Vec<_>>()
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
