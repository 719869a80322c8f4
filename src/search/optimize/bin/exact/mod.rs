//! The exact search over *vectors*, which say how many bins of each type there are. It refutes those that are
//! cheaper than the best packing, in order of cost, or packs one.
//!
//! For a vector, the master program asks what multiple of it holds the boxes. If that is over 1, its duals are a cut
//! that the vector violates. Once exact pricing has shown the cut to be valid, it rules out many other vectors too.
//! Otherwise a dive tries to pack the vector, and then [bin completion](completion) decides.

mod completion;
mod pricing;
mod tuning;
pub(super) mod vectors;

use std::collections::VecDeque;
use std::rc::Rc;

use super::columns::{ColumnPool, DualCut, Goal, LOOSE_MARGIN, MAX_PIVOTS, MasterLp};
use super::diving;
use super::pools::Pools;
use crate::search::optimize::fillings::FitOracle;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::graph::{MAX_VERTICES, with_words};
use crate::support::random::Random;
use completion::{BinCompletion, Completed};
use pricing::Validity;
use vectors::Vector;

struct VectorSearch<'a, const W: usize> {
    pools: &'a Pools,
    columns: &'a ColumnPool,
    /// There is one for each type.
    oracles: Vec<FitOracle<'a, W>>,
    /// The program of the last vector, which is a start for the next.
    master: Option<MasterLp<'a>>,
    /// The vectors that are neither refuted nor too dear, up to `listed`, in their order.
    open: VecDeque<Vector>,
    listed: Option<Vector>,
    is_all_listed: bool,
    pass: u32,
    random: Random,
    decider: &'a Decider,
    best: &'a Best,
}

pub(super) fn search(pools: &Pools, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let boxes = pools.columns.task.len();
    if boxes > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for the search over container types: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(boxes, W => VectorSearch::<W>::new(pools, decider, best)?.run())
}

impl<'a, const W: usize> VectorSearch<'a, W> {
    fn new(pools: &'a Pools, decider: &'a Decider, best: &'a Best) -> Result<Self, Stop> {
        let oracles = pools.columns.types.iter().map(|bin| FitOracle::new(&bin.task, decider));
        Ok(Self {
            pools,
            columns: &pools.columns,
            oracles: oracles.collect::<Result<_, _>>()?,
            master: None,
            open: VecDeque::new(),
            listed: None,
            is_all_listed: false,
            pass: 0,
            random: Random::new(decider.run.seed),
            decider,
            best,
        })
    }

    fn run(mut self) -> Result<(), Stop> {
        let stock = self.columns.stock();
        if self.pools.has_master && stock.len() > 1 {
            let budget = &self.decider.run.budget;
            let mut master = MasterLp::new(self.columns, stock.clone(), Goal::Cost, budget);
            self.prove_cut(&mut master, |_| Some(LOOSE_MARGIN))?;
        }
        while !self.best.is_closed() {
            if self.best.to_beat() < u128::MAX {
                self.go_through_vectors()?;
            } else if matches!(self.decide(&stock)?, Completed::Refuted | Completed::Misfit) {
                self.best.prove(u128::MAX);
            }
            self.pass += 1;
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        tuning::FIRST_WORK << (2 * self.pass).min(32)
    }

    fn go_through_vectors(&mut self) -> Result<(), Stop> {
        let mut undecided = 0;
        while undecided < tuning::FIRST_UNDECIDED << self.pass.min(20) {
            if undecided >= self.open.len() && !self.is_all_listed {
                self.list_more()?;
            }
            // Another search may have raised the bound.
            while undecided == 0
                && self.open.front().is_some_and(|vector| vector.cost < self.best.bound())
            {
                self.open.pop_front();
            }
            if self.open.is_empty() && !self.is_all_listed {
                continue;
            }
            let limit = self.best.to_beat();
            self.best.prove(self.open.front().map_or(limit, |cheapest| cheapest.cost.min(limit)));
            let Some(vector) =
                self.open.get(undecided).filter(|vector| vector.cost < limit).cloned()
            else {
                break;
            };
            let known_cuts = self.pools.cuts.borrow().len();
            self.decider.run.count("vectors", 1);
            if self.decide(&vector.counts)? != Completed::Undecided {
                self.open.remove(undecided);
            }
            for cut in &self.pools.cuts.borrow()[known_cuts..] {
                self.open.retain(|vector| cut.allows(&vector.counts));
            }
            undecided = self.open.partition_point(|other| *other <= vector);
            self.decider.run.spend(10 * self.open.len() as u64)?;
        }
        Ok(())
    }

    fn list_more(&mut self) -> Result<(), Stop> {
        let cuts = self.pools.cuts.borrow().clone();
        let more = vectors::cheapest(
            &self.columns.types,
            &cuts,
            self.listed.as_ref(),
            self.best.to_beat(),
            &self.decider.run.budget,
        )?;
        self.listed = more.last().cloned();
        self.is_all_listed = more.len() < tuning::LISTED_VECTORS;
        self.open.extend(more);
        Ok(())
    }

    /// The master program for a vector, which goes on from the last one while that is sound in its numbers.
    fn master_for(&mut self, vector: &[usize]) -> Result<MasterLp<'a>, Stop> {
        let mut master = match self.master.take().filter(|master| master.pivots() < MAX_PIVOTS) {
            Some(master) => master,
            None => {
                let budget = &self.decider.run.budget;
                let fresh = MasterLp::new(self.columns, vector.to_vec(), Goal::Multiple, budget);
                if vector.len() == 1 { fresh.with_substitutions()? } else { fresh }
            }
        };
        master.restock(vector);
        Ok(master)
    }

    fn decide(&mut self, vector: &[usize]) -> Result<Completed, Stop> {
        let before = self.best.objective();
        if self.pools.has_master {
            let mut master = self.master_for(vector)?;
            // From the second pass on, a cut is worth its proof even if it only guides the completion.
            let guiding = (self.pass > 0).then_some(0.0);
            self.prove_cut(&mut master, |master| master.refuting_margin().or(guiding))?;
            let fits_in_fractions = master.excess() <= 0.0;
            self.master = Some(master);
            if !self.pools.cuts.borrow().iter().all(|cut| cut.allows(vector)) {
                return Ok(Completed::Refuted);
            }
            if fits_in_fractions {
                let round = self.pass as usize;
                let Self { columns, decider, best, .. } = *self;
                diving::into_vector(columns, vector, round, &mut self.random, decider, best)?;
            }
            let objective = self.best.objective();
            if objective < before && objective <= self.columns.cost_of_vector(vector) {
                return Ok(Completed::Packed);
            }
        }
        let cuts = self.pools.cuts.borrow().clone();
        let work = self.work();
        BinCompletion::decide(self.columns, &mut self.oracles, cuts, vector, work, self.best)
    }

    /// Generates columns until the program's duals are a valid cut. `margin` says by what share a bin may
    /// exceed its price there, or that no cut is wanted.
    fn prove_cut(
        &mut self,
        master: &mut MasterLp,
        margin: impl Fn(&MasterLp) -> Option<f64>,
    ) -> Result<(), Stop> {
        let budget = &self.decider.run.budget;
        let deadline =
            budget.spent().saturating_add(tuning::PRICING_FACTOR.saturating_mul(self.work()));
        let mut failures = tuning::PRICING_FAILURES;
        loop {
            let needs_no_cut = |master: &MasterLp| margin(master).is_none();
            let duals = master.generate_columns(failures, needs_no_cut, &mut self.random)?;
            let Some(margin) = margin(master) else { return Ok(()) };
            let cut = DualCut::guessed(self.columns, &duals, margin);
            let start = budget.spent();
            let mut validity = Validity::Valid;
            for (bin, oracle) in self.oracles.iter_mut().enumerate() {
                let limit = cut.most[bin];
                let found = pricing::price(self.columns, bin, oracle, &cut.duals, limit, deadline)?;
                validity = validity.max(found);
            }
            self.decider.run.count("pricings", 1);
            if validity == Validity::Valid {
                self.best.prove(cut.least_cost(&self.columns.types));
                self.pools.cuts.borrow_mut().push(Rc::new(cut));
                return Ok(());
            }
            // The heuristic is of use only where exact pricing is slow.
            let is_slow = budget.spent() - start > tuning::SLOW_PRICING;
            failures = if is_slow { tuning::PRICING_FAILURES } else { 0 };
            if !master.takes_new_columns()? {
                return Ok(());
            }
        }
    }
}
