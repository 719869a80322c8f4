//! The picture of cell weights that refute an instance: one grid for each layer, and the sum to check.

use plotters::style::BLACK;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, Point, rectangle, text_width, tint};
use super::escape::shortened;
use crate::engine::evidence::WeightedPoints;
use crate::model::error::Result;
use crate::model::{Instance, Problem, Scaled, Task};
use crate::search::cells::weighted_points;
use crate::support::budget::Budget;

const MARGIN: i32 = 40;
const TITLE: i32 = 200;
/// The room beside and under a grid for its coordinates, and above it for its layer.
const LABELS: i32 = 70;
const FONT: f64 = 6.0;
/// The most work for finding the weights again.
const WORK: u64 = 5_000_000_000;

/// Draws the cell weights that show that the boxes do not fit, if there are such.
pub(crate) fn svg(instance: &Instance, problem: Problem) -> Result<Option<String>> {
    if problem != Problem::Opp || instance.dimension() > 3 {
        return Ok(None);
    }
    let scaled = Scaled::new(instance, problem)?;
    let found =
        Budget::unlimited().attempt(WORK, |budget| weighted_points(&scaled.task, 2, budget));
    let grid = found.ok().flatten().flatten().filter(|_| scaled.oversized.is_none());
    grid.map(|grid| draw(&instance.name, &scaled.task, &grid)).transpose()
}

fn sums(WeightedPoints { weights, least, .. }: &WeightedPoints) -> String {
    let terms = Vec::from_iter(least.iter().map(|(copies, least)| format!("{copies} × {least}")));
    let needed: u128 =
        least.iter().map(|&(copies, least)| copies as u128 * u128::from(least)).sum();
    format!(
        "The boxes cover at least {} = {needed}, but all cells weigh {}.",
        terms.join(" + "),
        weights.iter().sum::<u64>()
    )
}

fn draw(name: &str, task: &Task, grid: &WeightedPoints) -> Result<String> {
    let coordinates = |(axis, points): (usize, &Vec<u128>)| {
        Vec::from_iter(
            points.iter().map(|&point| shortened(&task.unit(axis).times(point).to_string(), 6)),
        )
    };
    let labels = Vec::from_iter(grid.points.iter().enumerate().map(coordinates));
    let heaviest = grid.weights.iter().copied().fold(1, u64::max);
    let widest =
        labels[0].iter().chain([&heaviest.to_string()]).map(|text| text_width(text, FONT)).max();
    let cell = widest.unwrap_or(0).max(30) + 14;
    let left = labels[1].iter().map(|text| text_width(text, FONT) + MARGIN).fold(LABELS, i32::max);
    let layers = Vec::from_iter(grid.weights.chunks(labels[0].len() * labels[1].len()));
    let columns = (layers.len() as f64).sqrt().ceil() as usize;
    let panel = (left + cell * labels[0].len() as i32, 2 * LABELS + cell * labels[1].len() as i32);
    let lines = [
        shortened(name, 70),
        "A box covers the cells whose coordinates are at its start or inside it.".into(),
        sums(grid),
    ];
    let width =
        lines.iter().map(|line| text_width(line, 8.0)).fold(panel.0 * columns as i32, i32::max);
    canvas::draw(
        (width + 2 * MARGIN, TITLE + panel.1 * layers.len().div_ceil(columns) as i32),
        |canvas| {
            (0..).zip(&lines).try_for_each(|(row, line)| {
                canvas.text(line, (MARGIN, 40 + 50 * row), 8.0, HPos::Left)
            })?;
            for (layer, weights) in layers.iter().enumerate() {
                let x = MARGIN + left + panel.0 * (layer % columns) as i32;
                let top = TITLE + panel.1 * (layer / columns) as i32;
                if let Some(heights) = labels.get(2) {
                    canvas.text(
                        &format!("z = {}", heights[layer]),
                        (x, top + 20),
                        FONT,
                        HPos::Left,
                    )?;
                }
                draw_layer(
                    canvas,
                    (x, top + panel.1 - LABELS - 20),
                    cell,
                    &labels,
                    weights,
                    heaviest,
                )?;
            }
            Ok(())
        },
    )
}

/// `origin` is its lower left corner.
fn draw_layer(
    canvas: &Canvas,
    origin: Point,
    cell: i32,
    labels: &[Vec<String>],
    weights: &[u64],
    heaviest: u64,
) -> Result<()> {
    let centre = |column: i32, row: i32| {
        (origin.0 + column * cell + cell / 2, origin.1 - row * cell - cell / 2)
    };
    for (column, label) in (0..).zip(&labels[0]) {
        canvas.text(label, (centre(column, 0).0, origin.1 + 22), FONT, HPos::Center)?;
    }
    for ((row, label), weights) in (0..).zip(&labels[1]).zip(weights.chunks(labels[0].len())) {
        canvas.text(label, (origin.0 - 10, centre(0, row).1), FONT, HPos::Right)?;
        for (column, &weight) in (0..).zip(weights) {
            let x = origin.0 + column * cell;
            let y = origin.1 - row * cell;
            let corners = rectangle((x, y - cell), (x + cell, y));
            canvas.fill(&corners, tint(0, 0.55 * weight as f64 / heaviest as f64))?;
            canvas.outline(&corners, BLACK, 0.25)?;
            if weight > 0 {
                canvas.text(&weight.to_string(), centre(column, row), FONT, HPos::Center)?;
            }
        }
    }
    Ok(())
}
