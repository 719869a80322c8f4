//! The least cost of a formula with soft clauses, by a linear search from above.
//!
//! After each model, the solver keeps what it has learned and is told to violate less weight. The last model is
//! then optimal for the formula. That it is optimal for the problem too is the encoding's claim, of which each model
//! checks a part: its packing must not cost more than it does, and the last must cost just as much.

use super::Formula;
use crate::classes::extend::Counting;
use crate::engine::Offer;
use crate::model::WholeProblem;
use crate::support::budget::Stop;

/// Up to this limit on the cost, a totalizer stays small enough.
const MAX_TOTALIZER_LIMIT: u128 = 1_000;

impl Formula {
    /// Offers ever better packings. Returns a bound on the cost, which is the optimum unless the offers were ended.
    pub fn minimise(&mut self, whole: &WholeProblem, offer: Offer) -> Result<u128, Stop> {
        let name = self.encoding.as_ref().map_or(String::new(), |encoding| encoding.name.clone());
        let fault = |what: String| Err(Stop::bug(format_args!("the formula of `{name}` {what}")));
        let mut least_cost = whole.most_cost;
        let mut limit = Some(whole.most_cost);
        while let Some(most) = limit {
            self.limit_cost(most)?;
            let Some((accepted, encoding)) = self.find_class()?.zip(self.encoding.as_ref()) else {
                break;
            };
            let extensions = self.checks.extensions.borrow();
            let containers = encoding.decode(&accepted.class, whole.task(), &extensions)?;
            let weight = encoding.cost(&accepted.class, &extensions.vocabulary);
            let Some(cost) = whole.cost_of(&containers) else {
                return fault("has a model that gives no valid packing".into());
            };
            if cost > weight {
                return fault(format!(
                    "has a model of the weight {weight} whose packing costs {cost}"
                ));
            }
            least_cost = least_cost.min(cost);
            if !offer(cost, containers) {
                return Ok(whole.least_cost);
            }
            limit = weight.checked_sub(1);
        }
        match limit {
            Some(refuted) if refuted >= least_cost => fault(format!(
                "has no model of a weight up to {refuted}, though a packing costs {least_cost}"
            )),
            _ => Ok(least_cost),
        }
    }

    fn limit_cost(&mut self, most: u128) -> Result<(), Stop> {
        let counting =
            if most <= MAX_TOTALIZER_LIMIT { Counting::Totalizer } else { Counting::Watchdog };
        let written = self.written_by(|encoding, extensions, clauses| {
            let violated = encoding.soft.iter().map(|&(weight, holds)| (weight, !holds));
            extensions.cuts.sum_at_most(most, violated, counting);
            encoding.flush(extensions, clauses)
        })?;
        self.add_written(written)
    }
}
