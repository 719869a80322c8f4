//! What makes an instance infeasible at a glance, in the user's terms.

use crate::model::{Item, Number, Problem, Scaled};

pub(super) fn find(scaled: &Scaled) -> Option<String> {
    if let Some(index) = scaled.oversized {
        let item = &scaled.instance.items[index];
        return Some(match item.at.iter().all(Option::is_none) {
            _ if !scaled.instance.containers.is_empty() => {
                format!("item {index} is larger than every container")
            }
            _ if scaled.instance.is_too_heavy(item) => {
                format!("item {index} weighs more than the capacity")
            }
            false => format!("item {index} leaves the container where it is fixed"),
            true if fits_turned(item, scaled) => format!(
                "item {index} is larger than the container; it fits when turned, which --rotate allows"
            ),
            true => format!("item {index} is larger than the container"),
        });
    }
    if let Some(capacity) = &scaled.instance.capacity
        && scaled.problem != Problem::Bin
        && let Ok(weight) = scaled.instance.least_weight(scaled.problem)
        && weight > *capacity
    {
        return Some(format!(
            "the boxes that must be packed weigh {weight}, and the capacity is {capacity}"
        ));
    }
    if scaled.task.order().is_empty() && scaled.task.fixed().is_empty() {
        return None;
    }
    // A knapsack can leave out all that is not required.
    let task = &match scaled.problem {
        Problem::Knapsack => scaled.task.subset(&scaled.required_boxes()),
        _ => scaled.task.clone(),
    };
    for axis in 0..task.dimension() {
        if let Err(cycle) = task.sorted_order(axis) {
            let items: Vec<_> = cycle
                .iter()
                .chain(&cycle[..1])
                .map(|&index| task.item(index).to_string())
                .collect();
            return Some(format!(
                "`before` has a cycle on axis {axis}: items {}",
                items.join(" < ")
            ));
        }
    }
    if let Some((a, b)) = task.collision() {
        return Some(format!(
            "items {} and {} collide where they are fixed",
            task.item(a),
            task.item(b)
        ));
    }
    let axis = (0..task.dimension()).find(|&axis| task.windows(axis).is_none())?;
    Some(format!("on axis {axis}, a chain of `before` is longer than the room that it has"))
}

fn fits_turned(item: &Item, scaled: &Scaled) -> bool {
    let mut sides: Vec<&Number> = item.size.iter().collect();
    let mut walls = scaled.instance.walls(scaled.problem).unwrap_or_default();
    sides.sort();
    walls.sort();
    !walls.is_empty() && sides.iter().zip(walls).all(|(side, wall)| *side <= wall)
}
