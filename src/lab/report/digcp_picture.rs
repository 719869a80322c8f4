//! Pictures for DIGCP: the two graphs of a reduction, and a completion as rectangles.

use std::f64::consts::TAU;

use plotters::prelude::{BLACK, Color, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Point, rectangle, text_width, tint};
use super::escape::shortened;
use super::route::route;
use crate::digcp::{Completion, Graphs, Reduction};
use crate::model::error::Result;

const CLAUSE: i32 = 900;
const VARIABLE: i32 = 450;
const HEADING: i32 = 90;
/// The distance from the centre of a vertex to an edge that passes it.
const CLEARANCE: f64 = 60.0;

fn label(name: &str) -> String {
    shortened(&name.replace("zbar", "z̄").replace(['_', '{', '}'], ""), 16)
}

/// Draws both graphs, one above the other, with the same place for each vertex.
pub(crate) fn reduction(reduction: &Reduction) -> Result<String> {
    let graphs = reduction.graphs();
    let clauses = reduction.clauses.len();
    let variables = reduction.variables();
    let columns = clauses.max(variables.div_ceil(2)).clamp(1, 4.max(clauses.isqrt()));
    let clauses_height = CLAUSE * clauses.div_ceil(columns) as i32;
    let height = HEADING + clauses_height + VARIABLE * variables.div_ceil(2 * columns) as i32;
    // Each gadget: its corner, its side and its title.
    let clause_cell = |j: usize| {
        (
            (CLAUSE * (j % columns) as i32, HEADING + CLAUSE * (j / columns) as i32),
            CLAUSE,
            format!("clause {}: {:?}", j + 1, reduction.clauses[j]),
        )
    };
    let variable_cell = |i: usize| {
        (
            (
                VARIABLE * (i % (2 * columns)) as i32,
                HEADING + clauses_height + VARIABLE * (i / (2 * columns)) as i32,
            ),
            VARIABLE,
            format!("variable {}", i + 1),
        )
    };
    let place = |vertex: usize| -> Point {
        let (((left, top), side, _), turn, radius) = if vertex < 12 * clauses {
            let (swing, radius) =
                [(0.0, 120.0), (0.02, 350.0), (-0.075, 270.0), (0.095, 250.0)][vertex % 4];
            (clause_cell(vertex / 12), (vertex % 12 / 4) as f64 / 3.0 + swing, radius)
        } else {
            (
                variable_cell(vertex / 4 - 3 * clauses),
                [0.875, 0.375, 0.125, 0.625][vertex % 4],
                150.0,
            )
        };
        (
            left + side / 2 + (radius * (TAU * turn).sin()) as i32,
            top + side / 2 + 30 - (radius * (TAU * turn).cos()) as i32,
        )
    };
    canvas::draw((CLAUSE * columns as i32, 2 * height), |canvas| {
        for (axis, edges) in graphs.graphs.iter().take(2).enumerate() {
            let shifted = |(x, y): Point| (x, y + axis as i32 * height);
            canvas.text(
                &format!("graph {}", axis + 1),
                shifted((20, HEADING / 2)),
                10.0,
                HPos::Left,
            )?;
            for ((left, top), side, title) in
                (0..clauses).map(clause_cell).chain((0..variables).map(variable_cell))
            {
                canvas.fill(
                    &rectangle(
                        shifted((left + 10, top + 10)),
                        shifted((left + side - 10, top + side - 10)),
                    ),
                    RGBColor(243, 243, 243),
                )?;
                canvas.text(&title, shifted((left + 25, top + 40)), 7.0, HPos::Left)?;
            }
            for &(u, v) in edges {
                let others = Vec::from_iter(
                    (0..graphs.vertices.len()).filter(|&other| other != u && other != v).map(place),
                );
                let between_gadgets = (u < 12 * clauses) != (v < 12 * clauses);
                canvas.line(
                    route(place(u), place(v), &others, CLEARANCE)
                        .into_iter()
                        .map(shifted)
                        .collect(),
                    tint(axis, if between_gadgets { 0.45 } else { 1.0 }),
                    if between_gadgets { 0.5 } else { 1.0 },
                )?;
            }
            for (vertex, name) in graphs.vertices.iter().enumerate() {
                canvas.circle(shifted(place(vertex)), 42, WHITE.filled())?;
                canvas.circle(shifted(place(vertex)), 42, BLACK.stroke_width(2))?;
                canvas.text(&label(name), shifted(place(vertex)), 6.0, HPos::Center)?;
            }
        }
        Ok(())
    })
}

/// Each vertex as the product of its first two intervals. With two axes, no rectangles overlap.
pub(crate) fn completion(graphs: &Graphs, completion: &Completion) -> Result<String> {
    let span = |axis: usize, vertex: usize| {
        completion.intervals.get(axis).map_or([0, 1], |spans| spans[vertex])
    };
    let cells = |axis: usize| {
        (0..graphs.vertices.len()).map(|vertex| span(axis, vertex)[1]).max().unwrap_or(1) as f64
    };
    let cell = ((5000.0 / cells(0)).min(90.0), (5000.0 / cells(1)).min(50.0));
    let height = (cells(1) * cell.1) as i32 + 60;
    canvas::draw(((cells(0) * cell.0) as i32 + 60, height), |canvas| {
        for (vertex, name) in graphs.vertices.iter().enumerate() {
            let [left, right] = span(0, vertex).map(|x| 30 + (x as f64 * cell.0) as i32);
            let [bottom, top] = span(1, vertex).map(|y| height - 30 - (y as f64 * cell.1) as i32);
            let corners = rectangle((left, top), (right, bottom));
            canvas.fill(&corners, tint(name.bytes().next().map_or(0, usize::from) % 3, 0.4))?;
            canvas.outline(&corners, BLACK, 0.4)?;
            if text_width(&label(name), 6.0) < right - left && bottom - top > 26 {
                canvas.text(
                    &label(name),
                    ((left + right) / 2, (top + bottom) / 2),
                    6.0,
                    HPos::Center,
                )?;
            }
        }
        Ok(())
    })
}
