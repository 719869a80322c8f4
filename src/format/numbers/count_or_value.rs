//! Columns that could be counts as well as values.
//!
//! Only the file's name, a total in its header, or values that are the volumes settle that. Otherwise the usual
//! layout is read with a warning if its numbers look the part, and the reader stops if they do not.

use super::known::Known;
use super::layout::Layout;
use super::read::read;
use crate::format::{Reading, Source};
use crate::model::error::{Result, refuse};
use crate::model::{Instance, Item, Number, Problem};

/// A count is seldom more than so many times the copies that could fit. A value that follows the volume
/// is seldom further from it, or from the value per volume of another item.
const FACTOR: f64 = 4.0;

pub(super) fn has_volumes_as_values(instance: &Instance) -> bool {
    instance.items.iter().all(|item| item.value.as_ref() == Some(&Number::product(&item.size)))
}

/// Estimates by volume how many copies fit, which is 0 if the box fits in no turn.
pub(super) fn copies_that_fit(item: &Item, instance: &Instance) -> f64 {
    let mut sides: Vec<f64> = item.size.iter().map(Number::to_f64).collect();
    let walls =
        instance.container.iter().map(|wall| wall.as_ref().map_or(f64::INFINITY, Number::to_f64));
    let mut walls = Vec::from_iter(walls);
    sides.sort_by(f64::total_cmp);
    walls.sort_by(f64::total_cmp);
    sides
        .iter()
        .zip(walls)
        .map(|(&side, wall)| if side > wall { 0.0 } else { wall / side })
        .product()
}

pub(super) fn has_large_value(item: &Item, instance: &Instance) -> bool {
    item.worth().to_f64() > FACTOR * copies_that_fit(item, instance)
}

fn values_follow_volumes(instance: &Instance) -> bool {
    let ratios = instance
        .items
        .iter()
        .map(|item| item.worth().to_f64() / Number::product(&item.size).to_f64());
    let (least, most) = ratios
        .fold((f64::INFINITY, 0.0), |(least, most), ratio| (ratio.min(least), ratio.max(most)));
    least * FACTOR >= most.max(1.0)
}

fn has_values(instance: &Instance) -> bool {
    instance.items.iter().any(|item| item.value.is_some())
}

/// Whether `usual` is the likelier of two readings of the same numbers.
fn is_likelier(usual: &Instance, rival: &Instance, problem: Option<Problem>) -> bool {
    let are_small =
        |valued: &Instance| valued.items.iter().all(|item| !has_large_value(item, valued));
    let has_counts = |instance: &Instance| instance.items.iter().any(|item| item.count != 1);
    let is_counted_value =
        |(counted, valued): (&Item, &Item)| valued.worth() == counted.count.into();
    let is_one_column =
        !has_counts(rival) && usual.items.iter().zip(&rival.items).all(is_counted_value);
    match (has_values(usual), has_values(rival)) {
        // Bins have no use for values.
        (true, false) => {
            values_follow_volumes(usual)
                || !has_counts(rival)
                || !(are_small(usual) || problem == Some(Problem::Bin))
        }
        (false, true) if is_one_column => are_small(rival) || !values_follow_volumes(rival),
        // Of two columns, that of the counts has the smaller numbers.
        _ => usual.boxes() <= rival.boxes(),
    }
}

fn only_instance(source: &Source, layout: &str) -> Option<Instance> {
    read(source, &Layout::parse(layout).ok()?).ok()?.pop()?.ok()
}

pub(super) fn choice(name: Option<&str>, layout: &str) -> Option<String> {
    let name = name.map(|name| format!("`{name}`, which is ")).unwrap_or_default();
    Some(format!("read as {name}--layout \"{layout}\""))
}

/// `reading` is by the layout `known`, which the file's content alone has chosen.
pub(super) fn weigh_rivals(
    source: &Source,
    known: &Known,
    mut reading: Reading,
) -> Result<Reading> {
    // A knapsack would take another column of `ins2d` for the count.
    let plain = Source { problem: None, ..*source };
    let usual = (!known.rivals.is_empty()).then(|| only_instance(&plain, known.text)).flatten();
    let Some(usual) = usual.filter(|usual| !has_volumes_as_values(usual)) else {
        return Ok(reading);
    };
    let rivals =
        known.rivals.iter().filter_map(|&layout| Some((layout, only_instance(source, layout)?)));
    let rivals = Vec::from_iter(rivals.filter(|(_, rival)| rival.items != usual.items));
    if let Some((layout, rival)) = rivals.iter().find(|(_, rival)| has_volumes_as_values(rival)) {
        return Ok(Reading::of_all(vec![Ok(rival.clone())], choice(None, layout)));
    }
    let shown = |layout: &str, instance: &Instance| {
        format!("--layout \"{layout}\" gives {} box(es)", instance.boxes())
    };
    let others =
        Vec::from_iter(rivals.iter().map(|(layout, rival)| shown(layout, rival))).join(", and ");
    if !rivals.iter().all(|(_, rival)| is_likelier(&usual, rival, source.problem)) {
        refuse!(
            "nothing in the file says which numbers are counts and which are values; choose: {}, and {others}",
            shown(known.text, &usual)
        );
    }
    let layouts =
        Vec::from_iter(rivals.iter().map(|rival| format!("--layout \"{}\"", rival.0))).join(" or ");
    for instance in reading.instances.iter_mut().flatten().filter(|_| !rivals.is_empty()) {
        instance.warn(format!(
            "nothing in the file says which numbers are counts and which are values; it is read as `{}`, but may be meant as {layouts}",
            known.text
        ));
    }
    Ok(reading)
}
