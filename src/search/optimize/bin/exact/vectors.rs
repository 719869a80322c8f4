//! The numbers of bins of each type that no dual cut rules out, cheapest first.

use std::collections::BinaryHeap;
use std::rc::Rc;

use super::tuning;
use crate::model::BinType;
use crate::search::optimize::bin::columns::DualCut;
use crate::support::budget::{Budget, Stop};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Vector {
    pub cost: u128,
    pub counts: Vec<usize>,
}

/// What the types from some number on can do for a cut.
struct Rest {
    room: u128,
    /// The cost of the type that is cheapest for its limit.
    cost: u128,
    /// The limit of that type.
    limit: u128,
}

struct Listing<'a> {
    types: &'a [BinType],
    /// Each cut has a `Rest` for every number of a type, and one past the last.
    cuts: Vec<(&'a DualCut, Vec<Rest>)>,
    after: Option<&'a Vector>,
    /// Only a vector that costs less is wanted.
    limit: u128,
    vector: Vector,
    found: BinaryHeap<Vector>,
    budget: &'a Budget,
}

/// The first vectors behind `after` that cost less than `limit`, in their order. None is left only if this is empty.
pub(crate) fn cheapest(
    types: &[BinType],
    cuts: &[Rc<DualCut>],
    after: Option<&Vector>,
    limit: u128,
    budget: &Budget,
) -> Result<Vec<Vector>, Stop> {
    let rests = |cut: &DualCut| {
        let order = cut.types_by_unit_cost(types);
        let rest = |first: usize| {
            let stock = (0..types.len()).map(|bin| if bin < first { 0 } else { types[bin].count });
            let cheapest = order.iter().find(|&&bin| bin >= first);
            Rest {
                room: cut.room(&Vec::from_iter(stock)),
                cost: cheapest.map_or(0, |&bin| types[bin].cost),
                limit: cheapest.map_or(1, |&bin| cut.most[bin]),
            }
        };
        (0..=types.len()).map(rest).collect()
    };
    let cuts = Vec::from_iter(cuts.iter().rev().map(|cut| (&**cut, rests(cut))));
    let needs = Vec::from_iter(cuts.iter().map(|(cut, _)| cut.total));
    let vector = Vector { cost: 0, counts: Vec::new() };
    let mut listing =
        Listing { types, cuts, after, limit, vector, found: BinaryHeap::new(), budget };
    listing.extend(&needs)?;
    Ok(listing.found.into_sorted_vec())
}

impl Listing<'_> {
    /// `needs` has, for each cut, the part of its total that the bins so far leave over.
    fn extend(&mut self, needs: &[u128]) -> Result<(), Stop> {
        let bin = self.vector.counts.len();
        let Some(&BinType { cost, count, .. }) = self.types.get(bin) else {
            self.keep();
            return self.budget.spend(100);
        };
        // All that cost nothing may as well be there. And the later types must be able to hold the rest.
        let mut least = if cost == 0 { count as u128 } else { 0 };
        for ((cut, rests), need) in self.cuts.iter().zip(needs) {
            least = match (need.saturating_sub(rests[bin + 1].room), cut.most[bin]) {
                (0, _) => least,
                (_, 0) => u128::MAX,
                (short, limit) => least.max(short.div_ceil(limit)),
            };
        }
        self.budget.spend(20 + 8 * needs.len() as u64)?;
        let before = self.vector.cost;
        let mut left = Vec::new();
        for taken in least..=count as u128 {
            let Some(spare) = self.limit.checked_sub(before + taken * cost + 1) else { break };
            left.clear();
            let is_affordable = self.cuts.iter().zip(needs).all(|((cut, rests), need)| {
                let need = need.saturating_sub(cut.most[bin].saturating_mul(taken));
                let rest = &rests[bin + 1];
                left.push(need);
                need.saturating_mul(rest.cost) <= spare.saturating_mul(rest.limit)
            });
            self.budget.spend(10 + 8 * left.len() as u64)?;
            if is_affordable {
                self.vector.cost = before + taken * cost;
                self.vector.counts.push(taken as usize);
                self.extend(&left)?;
                self.vector.counts.pop();
            }
        }
        Ok(())
    }

    /// Vectors come in the order of their counts, so a later one of the same cost never displaces an earlier.
    fn keep(&mut self) {
        if self.after.is_none_or(|after| *after < self.vector) {
            self.found.push(self.vector.clone());
        }
        if self.found.len() > tuning::LISTED_VECTORS {
            self.limit = self.found.pop().map_or(self.limit, |dearest| dearest.cost);
        }
    }
}
