//! What an engine has at hand while it searches.

use std::any::Any;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::favourites::Favourites;
use crate::model::{Options, Stats};
use crate::support::budget::{Budget, Stop, Worker};

/// The counts of a search. Another thread can read them, should the search not end in time.
#[derive(Clone, Default)]
pub(crate) struct SharedStats(Arc<Mutex<Stats>>);

impl SharedStats {
    pub fn lock(&self) -> MutexGuard<'_, Stats> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The options, seed, budget and statistics of one search.
#[derive(Clone)]
pub struct Run {
    pub(crate) options: Options,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    /// The part of a portfolio that is this run's, in a strip on several threads.
    pub(crate) worker: Worker,
    pub(crate) favourites: Option<Rc<Favourites>>,
    pub(crate) budget: Budget,
    pub(crate) stats: SharedStats,
    /// Whether "infeasible" must come with evidence.
    pub(crate) certifying: bool,
    /// A run only carries these two to the searches for a class, which know their types.
    pub(crate) extensions: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) trace: Option<Rc<dyn Any>>,
}

impl Run {
    pub(crate) fn new(options: Options, seed: u64, budget: Budget) -> Self {
        Self {
            options,
            seed,
            threads: 1,
            worker: Worker::ONLY,
            favourites: None,
            budget,
            stats: SharedStats::default(),
            certifying: false,
            extensions: None,
            trace: None,
        }
    }

    /// Makes the runs of other threads, each with a budget and statistics of its own.
    pub(crate) fn spawner(&self) -> impl Fn(Budget) -> Self + Sync + use<> {
        let options = self.options.clone();
        let seed = self.seed;
        let certifying = self.certifying;
        let extensions = self.extensions.clone();
        move |budget| Self {
            certifying,
            extensions: extensions.clone(),
            ..Self::new(options.clone(), seed, budget)
        }
    }

    /// The same run under another budget, as a fiber needs it.
    pub(crate) fn within(&self, budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..self.clone() }
    }

    /// Reports `work` done, in units of very roughly a nanosecond. Call it at least every
    /// millisecond, and return its error when it fails: a limit has been reached.
    #[inline]
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        self.budget.spend(work)
    }

    /// The seed of all random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The value of one of the engine's options. An undeclared one gives a warning in the result.
    pub fn option(&self, name: &str) -> &str {
        self.options.get(name)
    }

    /// The value of an option declared with [`EngineOption::flag`](crate::EngineOption::flag).
    pub fn flag(&self, name: &str) -> bool {
        self.options.flag(name)
    }

    /// The value of an option declared with [`EngineOption::number`](crate::EngineOption::number).
    pub fn number(&self, name: &str) -> u64 {
        self.options.number(name)
    }

    /// Adds to a statistic of the result.
    pub fn count(&self, name: &str, amount: u64) {
        self.stats.lock().add(name, amount);
    }
}
