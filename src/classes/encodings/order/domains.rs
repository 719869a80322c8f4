//! The values that each coordinate needs.
//!
//! Push every box back until a wall, its fixed start, another box or an order stops it. Then it
//! starts at 0 or at some fixed start, plus the lengths of a chain of other boxes (Lemma 1).

use crate::classes::encodings::coordinates::{MAX_CLAUSES, too_large};
use crate::model::{Invariants, Length, Task};
use crate::support::budget::{Budget, Stop};
use crate::support::sums::{reachable_by_choices, reachable_sums};

/// The starts of each box on each axis, rising.
pub(super) type Domains = Vec<Vec<Vec<Length>>>;

/// Lists the starts, or gives `None` if some box has no place. An order narrows them only if it `holds` whatever is
/// packed.
pub(super) fn domains(
    task: &Task,
    order_holds: bool,
    budget: &Budget,
) -> Result<Option<Domains>, Stop> {
    // Each value costs about one clause per other box.
    let mut allowed = MAX_CLAUSES / task.len().max(1);
    if task.len() * task.dimension() > allowed {
        return Err(too_large());
    }
    let mut narrowed = task.clone();
    narrowed.constraints.order.retain(|_| order_holds);
    let mut domains = vec![Vec::new(); task.len()];
    for axis in 0..task.dimension() {
        let Some(windows) = narrowed.windows(axis) else { return Ok(None) };
        let steps = task.steps(axis);
        let is_plain = !task.is_ordered_on(axis) && !task.has_turns();
        let bases = task.chain_starts(axis);
        for (index, window) in windows.iter().enumerate() {
            let others =
                steps.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1);
            let values = if !task.keeps(Invariants::GAPLESS) {
                (window.latest < allowed as Length).then(|| (0..=window.latest).collect())
            } else if is_plain {
                reachable_sums(others.map(|lengths| lengths[0]), window.latest, allowed)
            } else {
                reachable_by_choices(&bases, others, window.latest, allowed)
            };
            let mut values = values.ok_or_else(too_large)?;
            budget.spend(
                (values.len() * (150 + task.len() * if is_plain { 1 } else { 30 })) as u64,
            )?;
            values.retain(|&value| value >= window.earliest);
            allowed -= values.len();
            if values.is_empty() {
                return Ok(None);
            }
            domains[index].push(values);
        }
    }
    Ok(Some(domains))
}
