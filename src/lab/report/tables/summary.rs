//! How each solver did, and how it compares with the first.

use std::collections::BTreeMap;

use crate::lab::report::selection::Selection;
use crate::lab::report::statistics::{mean, shifted_log, speed_up, unshifted, wilcoxon};
use crate::lab::report::table::{Column, Table, rounded};
use crate::lab::sweep::{Row, RunStatus};

/// Each suite, and then each problem that has several. With a grouping, its groups within each problem.
pub(super) fn sections<'a>(runs: &Selection<'a>, by: Option<&str>) -> Vec<(String, Selection<'a>)> {
    let problems = runs.grouped(|row| runs.results.case(row).question.to_string());
    let mut sections = if by.is_none() { runs.grouped_by("suite") } else { Vec::new() };
    let mut pooled = Vec::new();
    for (problem, own) in &problems {
        let named =
            |name: &str| if problems.len() > 1 { format!("{name} {problem}") } else { name.into() };
        match by {
            Some(by) => sections
                .extend(own.grouped_by(by).into_iter().map(|(name, group)| (named(&name), group))),
            None if own.grouped_by("suite").len() > 1 => {
                pooled.push((format!("({})", named("all")), own.clone()))
            }
            None => {}
        }
    }
    sections.into_iter().chain(pooled).collect()
}

/// Each solver's label and runs, and perhaps last those of the virtual best.
fn rows_of<'a>(
    runs: &Selection<'a>,
    with_best: bool,
) -> impl Iterator<Item = (String, Selection<'a>)> {
    let solvers =
        runs.solvers.iter().map(|&solver| (runs.solver_label(solver), runs.of_solver(solver)));
    solvers.chain(with_best.then(|| (runs.label("virtual best"), runs.virtual_best())))
}

/// The measure of each run, with `penalty` for one that is unsolved.
fn penalised(runs: &Selection, rows: &[&Row], penalty: f64) -> Vec<f64> {
    rows.iter()
        .filter_map(|row| runs.value(row))
        .map(|value| if value.is_finite() { value } else { penalty })
        .collect()
}

pub(super) fn summary(runs: &Selection, by: Option<&str>, with_best: bool) -> Table {
    let optimises = runs.optimises();
    let unit = runs.unit();
    let penalty = 2.0 * runs.ceiling();
    let caption = format!(
        "Runs solved within {}, and their {}. {}, in {} and in the geometric mean, which is shifted by {}. Faults are errors, memouts and wrong answers.{}",
        runs.limits_text(),
        runs.measure_label(),
        runs.penalty_text(),
        if runs.is_size() { "the arithmetic mean" } else { "PAR-2" },
        runs.shift(),
        if optimises {
            " The gap is the arithmetic mean of |objective - bound| over the larger of the two, and 100 % for a run without either. Instances with no known packing have none."
        } else {
            ""
        }
    );
    let mean_name = if runs.is_size() { "mean" } else { "PAR-2" };
    let mut columns = vec![Column::section(by.unwrap_or("suite")), Column::name("solver")];
    columns.extend(["runs", "solved", "faults"].map(Column::number));
    columns.extend([
        Column::number(&format!("{mean_name}{unit}")).in_print(mean_name),
        Column::number(&format!("geo. mean{unit}")).in_print("geo. mean"),
        Column::number("peak (MB)").in_print("MB"),
    ]);
    columns.extend(
        [Column::number("optimal").not_in_print(), Column::number("gap (%)").in_print("gap %")]
            .into_iter()
            .filter(|_| optimises),
    );
    let mut table = Table::new(caption, columns);
    for (section, group) in sections(runs, by) {
        for (label, own) in rows_of(&group, with_best) {
            if !own.rows.is_empty() {
                table.push([section.clone(), label].into_iter().chain(measures(&own, penalty)));
            }
        }
    }
    table
}

fn measures(runs: &Selection, penalty: f64) -> [String; 8] {
    let rows = &runs.rows;
    let shift = runs.shift();
    let count =
        |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count().to_string();
    let values = penalised(runs, rows, penalty);
    let gaps: Vec<f64> = rows.iter().filter_map(|row| runs.gap_percent(row)).collect();
    let logs = Vec::from_iter(values.iter().map(|&value| shifted_log(value, shift)));
    // A mean of efforts must have every run, or its penalties would weigh more than another solver's.
    let is_comparable = !values.is_empty() && (runs.is_size() || values.len() == rows.len());
    let if_measured = |value: f64| if is_comparable { rounded(value, 3) } else { String::new() };
    let peak_kb = rows.iter().map(|row| row.run.peak_rss_kb).max().filter(|&peak| peak > 0);
    [
        rows.len().to_string(),
        count(&|row| runs.is_solved(row)),
        count(&|row| {
            matches!(row.run.status, RunStatus::Error | RunStatus::Memout | RunStatus::Wrong)
        }),
        if_measured(mean(&values)),
        if_measured(unshifted(mean(&logs), shift)),
        peak_kb.map_or(String::new(), |peak| peak.div_ceil(1024).to_string()),
        count(&|row| row.run.status == RunStatus::Optimal && runs.is_solved(row)),
        if gaps.is_empty() { String::new() } else { format!("{:.2}", mean(&gaps)) },
    ]
}

pub(super) fn comparison(runs: &Selection, by: Option<&str>, with_best: bool) -> Table {
    let first = runs.solvers.first().map(|&first| runs.solver_label(first)).unwrap_or_default();
    let caption = format!(
        "The {} over {first} in the shifted geometric mean of {}, with a 95 % bootstrap interval over instances, and the two-sided p-value of a paired Wilcoxon test on shifted logarithms. {}. Seeds are averaged per instance first. The p-values are not corrected for multiple comparisons.",
        runs.ratio_name(),
        runs.measure_name(),
        runs.penalty_text()
    );
    let mut columns = vec![
        Column::section(by.unwrap_or("suite")),
        Column::name("solver"),
        Column::name("against").not_in_print(),
        Column::number("instances").in_print("n"),
    ];
    columns.extend([runs.ratio_name(), "95 % interval", "p"].map(Column::number));
    let mut table = Table::new(caption, columns);
    let penalty = 2.0 * runs.ceiling();
    for (section, group) in sections(runs, by) {
        for (label, own) in rows_of(&group, with_best).skip(1) {
            if let Some(cells) = against(&group.of_solver(runs.solvers[0]), &own, penalty) {
                table.push([section.clone(), label, first.clone()].into_iter().chain(cells));
            }
        }
    }
    table
}

/// The mean shifted logarithm of the measure on each instance. The seeds of one instance are no independent samples.
pub(super) fn mean_logs(runs: &Selection, penalty: f64) -> BTreeMap<usize, f64> {
    let average = |rows: &[&Row]| {
        let logs = Vec::from_iter(
            penalised(runs, rows, penalty)
                .into_iter()
                .map(|value| shifted_log(value, runs.shift())),
        );
        (!logs.is_empty()).then(|| (rows[0].cell.case, mean(&logs)))
    };
    runs.instances().filter_map(average).collect()
}

/// One pair for each instance that both have.
pub(in crate::lab::report) fn paired_logs(
    baseline: &Selection,
    runs: &Selection,
    penalty: f64,
) -> Vec<(f64, f64)> {
    let own = mean_logs(runs, penalty);
    mean_logs(baseline, penalty)
        .into_iter()
        .filter_map(|(case, value)| Some((value, *own.get(&case)?)))
        .collect()
}

fn against(baseline: &Selection, runs: &Selection, penalty: f64) -> Option<[String; 4]> {
    let pairs = paired_logs(baseline, runs, penalty);
    let [ratio, low, high] =
        (!pairs.is_empty()).then(|| speed_up(&pairs, runs.shift()))?.map(|value| rounded(value, 3));
    let p = wilcoxon(&Vec::from_iter(pairs.iter().map(|(a, b)| a - b)));
    let if_several = |text: String| if pairs.len() > 1 { text } else { String::new() };
    Some([
        pairs.len().to_string(),
        ratio,
        if_several(format!("{low} to {high}")),
        if_several(if p < 0.001 { "<0.001".into() } else { format!("{p:.3}") }),
    ])
}
