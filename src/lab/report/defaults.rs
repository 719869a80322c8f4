//! The entries of a report whose spec has none. Different problems are never pooled.

use std::collections::BTreeSet;

use super::selection::Selection;
use super::spec::{Entry, FigureKind, TableKind};
use crate::format::files::file_name;

/// The names that may end with a problem, and the starts of all others.
const NAMES: [&str; 12] = [
    "contribution",
    "cactus",
    "profile",
    "progress",
    "gap",
    "obstructions",
    "prunes",
    "comparison",
    "summary-by-answer",
    "gaps",
    "improved",
    "instances",
];
const PREFIXES: [&str; 4] = ["scatter-", "time-by-", "feasible-by-", "heatmap-"];
/// Up to this many solvers, every pair gets a scatter plot. Beyond, each is set against the first.
const ALL_PAIRS: usize = 5;
const MAX_SCATTERS: usize = 24;
/// The most values of a second parameter that get a line each.
const MAX_LINES: usize = 6;
/// Up to so many instances get a row each.
const MAX_LISTED: usize = 200;

/// Whether some report without a spec has an entry of this name.
pub(super) fn is_name(name: &str) -> bool {
    let problems = ["-opp", "-strip", "-bin", "-knapsack", "-enclose", "-digcp"];
    let stem = problems.iter().find_map(|problem| name.strip_suffix(problem)).unwrap_or(name);
    NAMES.contains(&stem) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

pub(super) fn figures(all: &Selection) -> Vec<Entry<FigureKind>> {
    let mut entries = Vec::new();
    let names = Vec::from_iter(all.results.plan.solvers.iter().map(|solver| solver.name.clone()));
    let problems = all.grouped(|row| all.results.case(row).question.to_string());
    for (problem, _) in &problems {
        let suffix = if problems.len() > 1 { format!("-{problem}") } else { String::new() };
        let entry = |name: &str, kind| Entry {
            name: format!("{name}{suffix}"),
            kind,
            problem: Some(problem.clone()),
            ..Entry::default()
        };
        entries
            .extend([entry("cactus", FigureKind::Cactus), entry("profile", FigureKind::Profile)]);
        let pairs = (0..if names.len() <= ALL_PAIRS { names.len() } else { 1 })
            .flat_map(|a| (a + 1..names.len()).map(move |b| (a, b)));
        for (a, b) in pairs.take(MAX_SCATTERS).map(|(a, b)| (names[a].clone(), names[b].clone())) {
            entries.push(Entry {
                solvers: Some(vec![a.clone(), b.clone()]),
                ..entry(&format!("scatter-{a}-vs-{b}"), FigureKind::Scatter)
            });
        }
        let others = [
            ("progress", FigureKind::Progress),
            ("gap", FigureKind::Gap),
            ("obstructions", FigureKind::Clauses),
            ("prunes", FigureKind::Prunes),
        ];
        entries.extend(others.map(|(name, kind)| entry(name, kind)));
    }
    for (suite, runs) in all.grouped(|row| all.results.case(row).suite.clone()) {
        entries.extend(by_parameter(&suite, &runs, &names));
    }
    let mut taken = BTreeSet::new();
    for (index, entry) in entries.iter_mut().enumerate() {
        entry.name = file_name(&entry.name).replace('.', "_");
        if !taken.insert(entry.name.to_lowercase()) {
            entry.name += &format!("-{index}");
        }
    }
    entries
}

fn by_parameter(suite: &str, runs: &Selection, solvers: &[String]) -> Vec<Entry<FigureKind>> {
    let names = BTreeSet::from_iter(
        runs.rows.iter().flat_map(|row| runs.results.case(row).parameters.keys()),
    );
    let varied = Vec::from_iter(names.into_iter().filter(|name| runs.levels(name).len() > 1));
    let entry = |name: String, kind, parameter: &String| Entry {
        name,
        kind,
        suites: Some(vec![suite.into()]),
        parameter: Some(parameter.clone()),
        ..Entry::default()
    };
    let mut entries = Vec::new();
    for &name in &varied {
        entries.push(entry(format!("time-by-{name}-{suite}"), FigureKind::Parameter, name));
        let other = varied
            .iter()
            .find(|&&other| other != name)
            .filter(|other| runs.levels(other).len() <= MAX_LINES);
        let share = Entry {
            by: other.map(|&other| other.clone()),
            ..entry(format!("feasible-by-{name}-{suite}"), FigureKind::Feasible, name)
        };
        entries.extend((!runs.optimises()).then_some(share));
    }
    if let [up, across] = varied[..] {
        for solver in solvers.iter().take(ALL_PAIRS) {
            let map = entry(format!("heatmap-{solver}-{suite}"), FigureKind::Heatmap, across);
            entries.push(Entry {
                by: Some(up.clone()),
                solvers: Some(vec![solver.clone()]),
                ..map
            });
        }
    }
    entries
}

pub(super) fn tables(all: &Selection) -> Vec<Entry<TableKind>> {
    let entry = |name: &str, kind| Entry { name: name.into(), kind, ..Entry::default() };
    let mut entries =
        vec![entry("summary", TableKind::Summary), entry("comparison", TableKind::Comparison)];
    if all.grouped_by("answer").len() > 1 && !all.optimises() {
        entries.push(Entry {
            by: Some("answer".into()),
            ..entry("summary-by-answer", TableKind::Summary)
        });
    }
    entries.extend([entry("gaps", TableKind::Gaps), entry("improved", TableKind::Improved)]);
    entries.extend((all.solvers.len() > 1).then(|| entry("contribution", TableKind::Contribution)));
    let by = (all.instances().count() > MAX_LISTED).then(|| "class".to_owned());
    if by.as_ref().is_none_or(|by| all.grouped_by(by).len() <= MAX_LISTED) {
        entries.push(Entry { by, ..entry("instances", TableKind::Instances) });
    }
    entries
}
