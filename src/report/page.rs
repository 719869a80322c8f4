//! The report as one HTML page that needs no other file.

use serde_json::json;

use super::escape::{render_page, script_data};
use super::figure::Figure;
use super::packing_picture;
use super::table::Table;
use crate::error::Result;
use crate::harness::Results;

const MAX_PICTURES: usize = 500;
const MAX_PICTURE_BYTES: usize = 16 << 20;

pub(super) fn html(
    results: &Results,
    tables: &[&Table],
    figures: &[(Figure, String)],
) -> Result<String> {
    let (mut pictures, mut bytes, mut left_out) = (Vec::new(), 0, 0);
    let mut runs = Vec::with_capacity(results.rows.len());
    for row in &results.rows {
        let (case, run) = (results.case(row), &row.run);
        let mut picture = None;
        if let Some(problem) = Option::from(case.question).filter(|_| run.status.has_packing()) {
            let draw = || {
                let (instance, placements) = results.packing(row)?;
                crate::model::verify(&instance, problem, &placements)?;
                packing_picture::svg(&instance, problem, &placements)
            };
            match (pictures.len() < MAX_PICTURES && bytes < MAX_PICTURE_BYTES).then(draw) {
                Some(Ok(svg)) => {
                    (picture, bytes) = (Some(pictures.len()), bytes + svg.len());
                    pictures.push(svg);
                }
                _ => left_out += 1,
            }
        }
        let [objective, bound] =
            [&run.objective, &run.bound].map(|number| number.as_ref().map(ToString::to_string));
        let seconds = (results.seconds(row) * 1e4).round() / 1e4;
        let solver = &results.plan.solvers[row.cell.solver].name;
        runs.push(serde_json::to_string(&(
            &case.suite,
            &case.name,
            solver,
            row.cell.seed.to_string(),
            run.status,
            objective,
            bound,
            seconds,
            run.peak_rss_kb.div_ceil(1024),
            &run.note,
            picture,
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
        "warnings": Vec::from_iter(results.what_is_missing().iter().chain(&results.warnings)),
        "tables": tables,
        "figures": Vec::from_iter(figures.iter().map(|(figure, svg)| json!({"name": figure.name, "caption": figure.caption, "svg": svg}))),
        "pictures": pictures,
        "left_out": left_out,
        "runs": script_data(&format!("[{}]", runs.join(",\n"))),
    });
    render_page(include_str!("page.html"), &context)
}
