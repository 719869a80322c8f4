//! The certificate checker. It shares the instance model with the engines, and nothing else.

mod boxes;
mod reasons;
mod replay;

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, InFile, Result, ensure};
use crate::model::{Instance, Number, Outcome, Problem, common_unit, verify};
use boxes::Boxes;

pub(crate) const FORMAT_VERSION: u64 = 1;
pub(crate) const CERTIFICATE: &str = "certificate.json";
pub(crate) const PACKING: &str = "packing.json";
pub(crate) const FORMULA: &str = "formula.cnf";
pub(crate) const REASONS: &str = "reasons.txt";
pub(crate) const DERIVATION: &str = "refutation.drat";

/// The most sums that are listed to show that no height lies in a gap.
const MAX_HEIGHTS: usize = 200_000;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    pub format_version: u64,
    pub problem: Problem,
    pub claim: Claim,
    /// For an optimal strip: the height that `refutation` is about.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refuted_height: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refutation: Option<Argument>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Claim {
    Feasible,
    Infeasible,
    Optimal,
}

/// `boxes` names the item of each box, and `units` gives the unit of each axis.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Argument {
    Oversized { item: usize },
    Volume { boxes: Vec<usize>, units: Vec<Number>, scales: Vec<String> },
    Clauses { boxes: Vec<usize>, units: Vec<Number> },
}

/// What the certificate in `folder` proves about the instance, in words.
pub(crate) fn check(instance: &Instance, folder: &Path) -> Result<String> {
    check_claim(instance, folder)
        .map_err(Error::into_failed_check)
        .in_file(&folder.join(CERTIFICATE))
}

fn read(folder: &Path, name: &str) -> Result<String> {
    std::fs::read_to_string(folder.join(name)).in_file(&folder.join(name))
}

fn check_claim(instance: &Instance, folder: &Path) -> Result<String> {
    #[derive(Deserialize)]
    struct Version {
        format_version: u64,
    }
    let text = read(folder, CERTIFICATE)?;
    let Version { format_version } = serde_json::from_str(&text)?;
    ensure!(
        format_version == FORMAT_VERSION,
        "format version {format_version} is not known to this release"
    );
    let certificate: Certificate = serde_json::from_str(&text)?;
    let (problem, refutation) = (certificate.problem, certificate.refutation.as_ref());
    let mut walls: Vec<Number> = instance.walls(problem)?.into_iter().cloned().collect();
    if certificate.claim == Claim::Infeasible {
        ensure!(
            problem == Problem::Opp || problem == Problem::Strip,
            "`{problem}` has no such certificate"
        );
        refute(instance, &walls, refutation, folder)?;
        return Ok("the boxes do not fit".into());
    }
    let packing = serde_json::from_str::<Outcome>(&read(folder, PACKING)?).map_err(Error::from);
    let objective = packing
        .and_then(|packing| verify(instance, problem, &packing.placements))
        .in_file(&folder.join(PACKING))?;
    let (Claim::Optimal, Some(height)) = (certificate.claim, objective.clone()) else {
        ensure!(certificate.claim == Claim::Feasible, "`{problem}` has no optimum");
        return Ok(objective.map_or("the boxes fit".into(), |objective| {
            format!("the objective {objective} is reachable")
        }));
    };
    ensure!(problem == Problem::Strip, "only a strip's optimum has a certificate");
    if !height.is_zero() {
        let refuted = certificate
            .refuted_height
            .ok_or_else(|| Error::check("the refuted height is missing"))?;
        ensure!(
            no_height_between(instance, &refuted, &height),
            "sums of heights may lie between {refuted} and {height}"
        );
        walls.push(refuted);
        refute(instance, &walls, refutation, folder)?;
    }
    Ok(format!("the least height is {height}"))
}

/// Closing the gaps of a packing makes its height a sum of the boxes' heights.
fn no_height_between(instance: &Instance, low: &Number, high: &Number) -> bool {
    let heights = || {
        instance
            .items
            .iter()
            .filter(|item| item.count > 0)
            .filter_map(|item| Some((item.size.last()?, item.count)))
    };
    let Some(unit) = common_unit(heights().map(|entry| entry.0), u128::MAX >> 20) else {
        return false;
    };
    let first_above = low.in_units(&unit).saturating_add(1);
    if unit.times(first_above) >= *high {
        return true;
    }
    let (last, mut sums) = (high.in_units(&unit), BTreeSet::from([0u128]));
    for (height, count) in heights().map(|(height, count)| (height.in_units(&unit), count)) {
        for _ in 0..count {
            let known = sums.len();
            sums.extend(Vec::from_iter(
                sums.iter().filter_map(|sum| sum.checked_add(height)).filter(|&sum| sum <= last),
            ));
            if sums.len() > MAX_HEIGHTS {
                return false;
            } else if sums.len() == known {
                break;
            }
        }
    }
    sums.range(first_above..).all(|&sum| unit.times(sum) >= *high)
}

fn refute(
    instance: &Instance,
    walls: &[Number],
    argument: Option<&Argument>,
    folder: &Path,
) -> Result<()> {
    match argument.ok_or_else(|| Error::check("the refutation is missing"))? {
        Argument::Oversized { item } => {
            let sticks_out = |found: &crate::model::Item| {
                found.count > 0 && found.size.iter().zip(walls).any(|(side, wall)| side > wall)
            };
            ensure!(
                instance.items.get(*item).is_some_and(sticks_out),
                "item {item} is not larger than the container"
            );
            Ok(())
        }
        Argument::Volume { boxes, units, scales } => {
            Boxes::new(instance, walls, boxes, units)?.check_scaled_volume(scales)
        }
        Argument::Clauses { boxes, units } => {
            let boxes = Boxes::new(instance, walls, boxes, units)?;
            let formula =
                replay::parse_formula(&read(folder, FORMULA)?).in_file(&folder.join(FORMULA))?;
            reasons::check(&boxes, &formula, &read(folder, REASONS)?)
                .in_file(&folder.join(REASONS))?;
            replay::check(&formula, &read(folder, DERIVATION)?).in_file(&folder.join(DERIVATION))
        }
    }
}
