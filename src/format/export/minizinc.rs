//! An instance as a MiniZinc model: its data, then `model.mzn`.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Deserialize;

use super::Said;
use super::objective::range;
use crate::model::error::{Error, Result, excerpt, refuse, reject};
use crate::model::{Layout, Length, Method, Options, Placed, Problem, Scaled, method};

const MINIZINC: Method = method!("the MiniZinc model", TURNS, ORDER, FIXED, LEEWAY);

/// Gecode's and Chuffed's largest number. Past it, the model has no products of sides.
const SMALL: Length = (1 << 31) - 2;
/// MiniZinc's own, with room for a sum.
const LARGE: Length = 1 << 62;

fn list<T: Display>(entries: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(entries.into_iter().map(|entry| entry.to_string())).join(", "))
}

fn table(name: &str, columns: usize, entries: Vec<Length>) -> String {
    let ranges = format!("1..{}, 1..{columns}", entries.len() / columns);
    format!("array[{ranges}] of int: {name} = array2d({ranges}, {});", list(entries))
}

/// What only some solvers can take becomes a warning of the `options`.
pub(super) fn model(scaled: &Scaled, options: &Options) -> Result<String> {
    let task = &scaled.task;
    let problem = scaled.problem;
    MINIZINC.admit(task).map_err(Error::input)?;
    if scaled.oversized.is_some() {
        return Ok(
            "% A box is larger than the container.\nconstraint false;\nsolve satisfy;\n".into()
        );
    }
    let values =
        if problem == Problem::Knapsack { scaled.whole_values()?.0 } else { vec![0; task.len()] };
    let (least, most) = if matches!(problem, Problem::Strip | Problem::Bin) {
        range(scaled)
    } else {
        (0, values.iter().sum())
    };
    let mut container = task.container().to_vec();
    let bins = if problem == Problem::Bin { most.max(1) } else { 1 };
    if problem == Problem::Strip {
        container[task.last_axis()] = most;
    }
    if container.iter().any(|side| side.saturating_mul(bins) > LARGE) || most > LARGE {
        refuse!(
            "in whole units the sides or the values pass 2^62, which is too large for MiniZinc"
        );
    }
    // A constraint adds a box's side to its place.
    let largest = container.iter().map(|side| side * (bins + 1)).fold(most, Length::max);
    if largest > SMALL {
        options.warn(format!(
            "in whole units the model has numbers up to {largest}, but Gecode and Chuffed take only {SMALL}; \
             use a solver with 64-bit numbers, such as CP-SAT, or coarser sides and values"
        ));
    }
    let boxes = 0..task.len();
    let required = scaled.required_boxes();
    let counts = Vec::from_iter(boxes.clone().map(|index| task.shapes(index).len()));
    let ends = Vec::from_iter(
        counts.iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count) + count)),
    );
    let from_one = |index: usize| index as Length + 1;
    let lines = [
        "% Lengths include the gap. Boxes and axes count from 1, and items from 0.".into(),
        format!("% The unit of each axis: {}", list(&scaled.units)),
        format!("string: problem = \"{problem}\";"),
        format!(
            "int: boxes = {};\nint: axes = {};\nint: bins = {bins};",
            task.len(),
            task.dimension()
        ),
        format!(
            "% The cost is the height, the number of bins, or the value left out.\nint: least = {least};\nint: most = {most};"
        ),
        format!(
            "bool: has_cumulatives = {};",
            container.iter().fold(bins, |volume, &side| volume.saturating_mul(side)) <= SMALL
        ),
        format!("array[1..axes] of int: container = {};", list(&container)),
        format!("array[1..boxes] of int: item = {};", list(&task.items)),
        format!("array[1..boxes] of int: value = {};", list(values)),
        format!(
            "array[1..boxes] of bool: required = {};",
            list(
                boxes
                    .clone()
                    .map(|index| problem != Problem::Knapsack || required.contains(&index))
            )
        ),
        format!(
            "array[1..boxes] of int: first_shape = {};",
            list(ends.iter().zip(&counts).map(|(end, count)| end - count + 1))
        ),
        format!("array[1..boxes] of int: last_shape = {};", list(&ends)),
        table(
            "shapes",
            task.dimension(),
            boxes.flat_map(|index| task.shapes(index).flatten().copied()).collect(),
        ),
        "% Box, axis and start.".into(),
        table(
            "fixed",
            3,
            task.fixed()
                .iter()
                .flat_map(|at| [from_one(at.index), from_one(at.axis), at.start])
                .collect(),
        ),
        "% First box, second box, axis, and by how much they may overlap on it.".into(),
        table(
            "order",
            4,
            task.order()
                .iter()
                .flat_map(|arc| {
                    [from_one(arc.first), from_one(arc.then), from_one(arc.axis), arc.leeway]
                })
                .collect(),
        ),
        format!("\n{}", include_str!("model.mzn")),
        format!(
            "solve :: search {};\n",
            if problem == Problem::Opp { "satisfy" } else { "minimize cost" }
        ),
    ];
    Ok(lines.join("\n"))
}

/// A solution as the model's `output` prints it.
#[derive(Deserialize)]
struct Solution {
    shape: Vec<usize>,
    packed: Vec<bool>,
    bin: Vec<u64>,
    start: Vec<u64>,
}

/// Takes the last solution that is printed in full.
pub(super) fn read(output: &str, scaled: &Scaled) -> Result<Said> {
    let mut newest = None;
    let mut solution = None;
    let mut is_optimal = false;
    let mut stray = None;
    for (number, line) in (1..).zip(output.trim_start_matches('\u{feff}').lines().map(str::trim)) {
        match line {
            "=====UNSATISFIABLE=====" if solution.is_none() => return Ok(Said::Infeasible),
            "=====UNKNOWN=====" if solution.is_none() => return Ok(Said::Nothing),
            "=====ERROR=====" if solution.is_none() => refuse!("the MiniZinc solver has failed"),
            "==========" => is_optimal = true,
            "----------" => solution = newest,
            _ if line.starts_with("{\"shape\"") => newest = Some((number, line)),
            _ if line.is_empty() || line.starts_with('%') => {}
            _ => drop(stray.get_or_insert((number, line))),
        }
    }
    match (solution, stray) {
        (Some((number, line)), _) => {
            let solution = serde_json::from_str(line)
                .map_err(|fault| Error::from(fault).without_place().at_line(number))?;
            Ok(Said::Packed { containers: containers(&solution, scaled)?, is_optimal })
        }
        (None, Some((number, line))) => Err(Error::input(format!(
            "`{}` is no output of this model; run MiniZinc without --output-mode",
            excerpt(line)
        ))
        .at_line(number)),
        (None, None) => Ok(Said::Nothing),
    }
}

fn containers(
    Solution { shape, packed, bin, start }: &Solution,
    Scaled { task, .. }: &Scaled,
) -> Result<Vec<Layout>> {
    if [shape.len(), packed.len(), bin.len()] != [task.len(); 3]
        || start.len() != task.len() * task.dimension()
    {
        reject!("the solution is not for the {} boxes of this instance", task.len());
    }
    let mut bins = BTreeMap::<u64, Layout>::new();
    let mut first_shape = 1;
    for (index, corner) in start.chunks(task.dimension()).enumerate() {
        let Some(size) =
            shape[index].checked_sub(first_shape).and_then(|shape| task.shapes(index).nth(shape))
        else {
            reject!("the solution gives box {index} a shape of another box");
        };
        first_shape += task.shapes(index).len();
        if packed[index] {
            bins.entry(bin[index]).or_default().push((
                index,
                Placed::new(&Vec::from_iter(corner.iter().map(|&start| start.into())), size),
            ));
        }
    }
    Ok(bins.into_values().collect())
}
