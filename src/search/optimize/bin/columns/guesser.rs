//! Column generation for a caller that does the exact pricing itself, as a certificate must.

use super::{ColumnPool, DualCut, Goal, MasterLp, SmoothedMaster, tuning};
use crate::model::{BinType, Layout, Task};
use crate::search::optimize::bin::value_correction::ValueCorrection;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

pub(crate) struct CutGuesser<'a> {
    pool: &'a ColumnPool,
    master: Option<MasterLp<'a>>,
    /// The pivots before the last guess, if columns have been added since.
    pivots: Option<usize>,
    random: Random,
    budget: &'a Budget,
}

/// A dual cut that holds for all known columns.
pub(crate) struct GuessedCut {
    pub duals_by_box: Vec<u128>,
    /// The limit to the sum of the dual values in one bin of each type.
    pub most: Vec<u128>,
    /// Whether the cut rules the bins out, if it is valid.
    pub refutes: bool,
}

impl CutGuesser<'_> {
    pub fn with<T>(
        task: &Task,
        types: &[BinType],
        decider: &Decider,
        user: impl FnOnce(CutGuesser) -> T,
    ) -> Result<T, Stop> {
        let budget = &decider.run.budget;
        let seed = decider.run.seed;
        let pool = ColumnPool::new(task, types.to_vec(), budget)?;
        if pool.kinds.len() <= tuning::MAX_KINDS {
            let mut correction = ValueCorrection::new(&pool, seed);
            let best = Best::new(false, |_, _| {});
            (0..tuning::SEEDING_ROUNDS).try_for_each(|_| correction.round(&best, budget))?;
            // In the plane, exact pricing finds good columns by itself.
            if SmoothedMaster::suits(&pool) && task.dimension() > 2 {
                SmoothedMaster::solved(&pool, &mut Random::new(seed), budget)?;
            }
        }
        let random = Random::new(seed);
        Ok(user(CutGuesser { pool: &pool, master: None, pivots: None, random, budget }))
    }

    /// Guesses a cut for so many bins of each type. With `only_refuting` it stops once it has a fractional packing.
    /// There is none if the program is too large, or the added columns have not changed it.
    pub fn guess(
        &mut self,
        vector: &[usize],
        only_refuting: bool,
    ) -> Result<Option<GuessedCut>, Stop> {
        let pool = self.pool;
        if pool.kinds.len() > tuning::MAX_KINDS {
            return Ok(None);
        }
        self.master.take_if(|master| master.pivots() > tuning::MAX_PIVOTS);
        let fresh = || MasterLp::new(pool, vector.to_vec(), Goal::Multiple, self.budget);
        let master = self.master.get_or_insert_with(fresh);
        if master.stock != vector {
            master.restock(vector);
        }
        let enough = |master: &MasterLp| only_refuting && master.excess() <= 0.0;
        let duals =
            master.generate_columns(tuning::QUICK_PRICING_FAILURES, enough, &mut self.random)?;
        if self.pivots.take() == Some(master.pivots()) {
            return Ok(None);
        }
        let margin = master.refuting_margin();
        let cut = DualCut::guessed(pool, &duals, margin.unwrap_or(tuning::LOOSE_MARGIN));
        Ok(Some(GuessedCut {
            duals_by_box: pool.kind_of.iter().map(|&kind| cut.duals[kind]).collect(),
            most: cut.most,
            refutes: margin.is_some(),
        }))
    }

    /// Adds a column that violates the last guess.
    pub fn add(&mut self, bin: usize, layout: &Layout) {
        self.pool.add(bin, layout);
        self.pivots = self.master.as_ref().map(MasterLp::pivots);
    }
}
