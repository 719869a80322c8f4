//! A result of `solve`, as JSON and in words.

use serde::Serialize;

use super::output::{stats_line, status_line};
use crate::model::{Instance, Number, Outcome, Problem};
use crate::search::explain::Explanation;

/// The summary lists this many placements; `--json` has all.
const LISTED: usize = 50;

#[derive(Serialize)]
pub(super) struct Printed {
    #[serde(flatten)]
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
}

fn joined(numbers: &[Number], between: &str) -> String {
    numbers.iter().map(Number::to_string).collect::<Vec<_>>().join(between)
}

pub(super) fn summary(
    instance: &Instance,
    problem: Problem,
    Printed { outcome, explanation }: &Printed,
) -> Vec<String> {
    let describe = |index: usize, size: &[Number]| {
        let item = &instance.items[index];
        format!(
            "item {index}{} ({}{})",
            item.name.as_ref().map(|name| format!(" {name}")).unwrap_or_default(),
            joined(size, " x "),
            if size == item.size { "" } else { ", turned" }
        )
    };
    let status = status_line(outcome.status, outcome.reason.as_deref(), outcome.seconds);
    let mut lines = vec![format!("{}: {status}", instance.name)];
    if let Some((objective, bound)) = outcome.objective.as_ref().zip(outcome.bound.as_ref()) {
        lines.push(format!("{} {objective}, bound {bound}", problem.measure(instance)));
    }
    lines.extend(
        outcome.container.iter().map(|sides| format!("container {}", joined(sides, " x "))),
    );
    for (bin, &number) in outcome.bins.iter().enumerate().take(LISTED) {
        let kind = &instance.containers[number];
        let name = kind.name.as_ref().map(|name| format!(" {name}")).unwrap_or_default();
        lines
            .push(format!("  bin {bin} is of type {number}{name} ({})", joined(&kind.size, " x ")));
    }
    for placement in outcome.placements.iter().take(LISTED) {
        let bin = placement.bin.map(|bin| format!(" in bin {bin}")).unwrap_or_default();
        lines.push(format!(
            "  {} at ({}){bin}",
            describe(placement.item, placement.sides(instance)),
            joined(&placement.position, ", ")
        ));
    }
    lines.extend(
        outcome
            .placements
            .len()
            .checked_sub(LISTED + 1)
            .map(|more| format!("  and {} more; --json lists all", more + 1)),
    );
    for (number, cut) in (1..).zip(&outcome.cuts).take(LISTED) {
        let bin = cut.bin.map(|bin| format!(" in bin {bin}")).unwrap_or_default();
        let from = joined(&cut.from, ", ");
        let to = joined(&cut.to, ", ");
        lines
            .push(format!("  cut {number}{bin} across axis {}, from ({from}) to ({to})", cut.axis));
    }
    lines.extend(
        outcome
            .cuts
            .len()
            .checked_sub(LISTED + 1)
            .map(|more| format!("  and {} more cuts; --json lists all", more + 1)),
    );
    if let Some(explanation) = explanation {
        lines.push(
            if explanation.minimal {
                "A minimal set of boxes that does not fit:"
            } else {
                "These boxes do not fit; a limit cut the search for a minimal set short:"
            }
            .into(),
        );
        lines.extend(explanation.items.iter().map(|copies| {
            format!(
                "  {} of {}",
                copies.count,
                describe(copies.item, &instance.items[copies.item].size)
            )
        }));
    }
    lines.extend(outcome.notes.iter().map(|note| format!("note: {note}")));
    lines.push(stats_line(&outcome.stats));
    lines
}
