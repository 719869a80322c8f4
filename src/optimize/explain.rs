//! Shrinks boxes that do not fit to a minimal set that already does not.

use super::Decider;
use crate::budget::Stop;

use crate::model::Task;

/// Removes boxes from `misfit`, which does not fit, while that stays so. When it returns without
/// an error, every proper subset fits. Hard questions wait until the easy ones have shrunk the set.
pub(crate) fn minimal_misfit(
    task: &Task,
    decider: &Decider,
    misfit: &mut Vec<usize>,
) -> Result<(), Stop> {
    // A box without which a set fits is needed in every subset of it too.
    let mut needed = vec![false; task.len()];
    let mut work = 1_000_000u64;
    while misfit.iter().any(|&index| !needed[index]) {
        for place in (0..misfit.len()).rev() {
            if needed[misfit[place]] {
                continue;
            }
            let mut rest = misfit.clone();
            let index = rest.remove(place);
            decider.run.spend(100 * rest.len() as u64)?;
            match decider.attempt(&task.subset(&rest), work)? {
                Some(None) => *misfit = rest,
                Some(Some(_)) => needed[index] = true,
                None => {}
            }
        }
        work = work.saturating_mul(4);
    }
    Ok(())
}
