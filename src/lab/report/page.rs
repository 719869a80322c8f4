//! The report as one HTML page that needs no other file.

use std::collections::BTreeMap;

use serde_json::json;

use super::escape::{render_page, script_data};
use super::figure::{COLOURS, Figure};
use super::packing_picture;
use super::plot::Frame;
use super::table::Table;
use crate::lab::sweep::Results;
use crate::model::error::Result;

const MAX_PICTURES: usize = 500;
const MAX_PICTURE_BYTES: usize = 16 << 20;

/// The most boxes in a packing that the reader can turn, since their order takes quadratic time.
const MAX_TURNED: usize = 600;

/// Each point that stands for a run: its place in the drawing, and its row.
fn points(results: &Results, figure: &Figure, frame: &Frame) -> Vec<(i32, i32, usize)> {
    let placed = figure
        .series
        .iter()
        .flat_map(|series| series.points.iter().map(|spot| frame.place(spot)).zip(&series.runs));
    let with_row = |((x, y), cell)| {
        Some((x, y, results.rows.binary_search_by_key(cell, |row| row.cell).ok()?))
    };
    placed.filter(|point| frame.contains(point.0)).filter_map(with_row).collect()
}

pub(super) fn html(
    results: &Results,
    labels: &BTreeMap<String, String>,
    tables: &[Table],
    figures: &[(&Figure, Frame, String)],
) -> Result<String> {
    let mut pictures = Vec::new();
    let mut bytes = 0;
    let mut left_out = 0;
    let mut scenes = Vec::new();
    let label = |name: &String| labels.get(name).unwrap_or(name).clone();
    let mut runs = Vec::with_capacity(results.rows.len());
    for row in &results.rows {
        let case = results.case(row);
        let run = &row.run;
        let mut picture = None;
        if let Some(problem) = Option::from(case.question).filter(|_| run.has_packing()) {
            let draw = || {
                let (instance, placements) = results.packing(row)?;
                crate::model::verify(&instance, problem, &placements)?;
                let arranged = packing_picture::arrange(&instance, problem, &placements)?;
                let scene = (instance.dimension() == 3 && placements.len() <= MAX_TURNED)
                    .then_some(arranged);
                packing_picture::svg(&instance, problem, &placements).map(|svg| (svg, scene))
            };
            match (pictures.len() < MAX_PICTURES && bytes < MAX_PICTURE_BYTES).then(draw) {
                Some(Ok((svg, scene))) => {
                    scenes.push(scene);
                    picture = Some(pictures.len());
                    bytes += svg.len();
                    pictures.push(svg);
                }
                _ => left_out += 1,
            }
        }
        let [objective, bound] =
            [&run.objective, &run.bound].map(|number| number.as_ref().map(ToString::to_string));
        let seconds = (results.seconds(row) * 1e4).round() / 1e4;
        let solver = label(&results.plan.solvers[row.cell.solver].name);
        runs.push(serde_json::to_string(&(
            label(&case.suite),
            label(&case.name),
            solver,
            row.cell.seed.to_string(),
            run.status,
            objective,
            bound,
            seconds,
            run.peak_rss_kb.div_ceil(1024),
            &run.note,
            picture,
            row.cell.case,
        ))?);
    }
    let plan = &results.plan;
    let context = json!({
        "name": plan.name,
        "version": plan.version,
        "commit": plan.commit,
        "limits": plan.limits,
        "seeds": plan.seeds.len(),
        "machines": results.machines,
        "warnings": Vec::from_iter(results.what_is_missing().into_iter().chain(results.warnings.clone()).chain(results.reading_warnings())),
        "tables": tables,
        "figures": Vec::from_iter(figures.iter().map(|(figure, _, svg)| json!({"name": figure.name, "caption": figure.caption, "svg": svg}))),
        "pictures": pictures,
        "left_out": left_out,
        "data": script_data(&format!(
            "{{\"runs\": [{}],\n\"points\": {},\n\"scenes\": {},\n\"colours\": {}}}",
            runs.join(",\n"),
            json!(Vec::from_iter(figures.iter().map(|(figure, frame, _)| points(results, figure, frame)))),
            json!(scenes),
            json!(COLOURS)
        )),
        "turning": include_str!("turning.js"),
    });
    render_page(include_str!("page.html"), &context)
}
