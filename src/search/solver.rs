//! From an instance to a verified outcome: the library's front door.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::optimize::{Decider, Known};
use super::solving::{Watcher, solve_with};
use super::{Registry, configure};
use crate::classes::encodings::Encoding;
use crate::classes::extend::{Brancher, Extensions, Separator};
use crate::engine::{Engine, Run};
use crate::model::error::{Error, Result, refuse};
use crate::model::{Improvement, Instance, Number, Outcome, Placement, Problem};
use crate::support::budget::{Budget, Limits};

const MAX_THREADS: usize = 1024;

type Listener = dyn Fn(&Improvement) + Send + Sync;

/// The settings of a search. Every packing that it returns has passed [`verify`](crate::verify).
///
/// ```
/// use packclass::{Instance, Item, Problem, Solver, Status};
/// let instance = Instance::new([5, 5], vec![Item::new([3, 2]).times(2), Item::new([2, 3]).times(2)]);
/// let outcome = Solver::new().engine("sat").set("c4", "eager").solve(&instance)?;
/// assert_eq!(outcome.status, Status::Feasible);
/// let outcome = Solver::new().problem(Problem::Strip).solve(&instance)?;
/// assert_eq!(outcome.objective, Some(5.into()));
/// # Ok::<(), packclass::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Solver {
    pub(crate) registry: Registry,
    pub(crate) extensions: Extensions,
    pub(crate) engine: String,
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) problem: Option<Problem>,
    time_limit: Option<Duration>,
    pub(crate) counts_cpu: bool,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    interrupt: Arc<AtomicBool>,
    known: Arc<Known>,
    listener: Option<Arc<Listener>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// The engine `auto`, one thread, seed 0 and no limit.
    pub fn new() -> Self {
        Self {
            registry: Registry::default(),
            extensions: Extensions::default(),
            engine: "auto".into(),
            settings: Vec::new(),
            problem: None,
            time_limit: None,
            counts_cpu: false,
            work_limit: None,
            threads: 1,
            seed: 0,
            interrupt: Arc::default(),
            known: Arc::default(),
            listener: None,
        }
    }

    /// Chooses an engine by name. An unknown name is an error of [`solve`](Self::solve).
    pub fn engine(self, name: &str) -> Self {
        Self { engine: name.to_owned(), ..self }
    }

    /// Adds an engine of your own, and chooses it.
    pub fn custom_engine(mut self, engine: impl Engine + 'static) -> Self {
        self.engine = engine.name().to_owned();
        self.registry.engines.push(Arc::new(engine));
        self
    }

    /// Adds an encoding of your own, and chooses it as the engine.
    pub fn encoding(mut self, encoding: impl Encoding + Clone + Send + Sync + 'static) -> Self {
        self.engine = encoding.name().to_owned();
        self.registry.add_encoding(encoding);
        self
    }

    /// Adds a family of clauses, and switches it on. `auto` takes none, so it gives way to `sat`.
    pub fn separator(mut self, family: impl Separator + Clone + Send + Sync + 'static) -> Self {
        self.extensions.add_separator(family.clone());
        self.switch_on(family.name())
    }

    /// Adds a branching rule, and switches it on. `auto` takes none, so it gives way to `sat`.
    pub fn brancher(mut self, rule: impl Brancher + Clone + Send + Sync + 'static) -> Self {
        self.extensions.add_brancher(rule.clone());
        self.switch_on(rule.name())
    }

    fn switch_on(self, extension: &str) -> Self {
        if self.engine == "auto" { self.engine("sat") } else { self }.set(extension, "true")
    }

    /// Sets an option of the engine; `packclass engines` lists them.
    pub fn set(mut self, option: &str, value: &str) -> Self {
        self.settings.push((option.to_owned(), value.to_owned()));
        self
    }

    /// Solves this problem instead of the one that the instance states.
    pub fn problem(self, problem: Problem) -> Self {
        Self { problem: Some(problem), ..self }
    }

    /// Limits the wall time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Limits counted work. On one thread the outcome is then the same on every machine.
    pub fn work_limit(self, units: u64) -> Self {
        Self { work_limit: Some(units), ..self }
    }

    /// Sets the number of threads, from 1 to 1024.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets the seed of all random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts from a packing, so that the answer is at least as good. One that is not valid is an
    /// error of [`solve`](Self::solve).
    pub fn start_from(mut self, placements: impl IntoIterator<Item = Placement>) -> Self {
        Arc::make_mut(&mut self.known).start = Some(placements.into_iter().collect());
        self
    }

    /// Counts only packings whose objective is better than this. If there is none, the status is
    /// `infeasible`, with a bound. The proof of that is often far shorter than one of an optimum.
    ///
    /// ```
    /// use packclass::{Instance, Item, Problem, Solver, Status};
    /// let instance = Instance::new([5, 5], vec![Item::new([3, 3]).times(2)]);
    /// let knapsack = Solver::new().problem(Problem::Knapsack);
    /// assert_eq!(knapsack.clone().cutoff(8).solve(&instance)?.objective, Some(9.into()));
    /// assert_eq!(knapsack.cutoff(9).solve(&instance)?.status, Status::Infeasible);
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn cutoff(mut self, objective: impl Into<Number>) -> Self {
        Arc::make_mut(&mut self.known).cutoff = Some(objective.into());
        self
    }

    /// Ends the search, as a limit would, once `flag` is set.
    pub fn interrupt_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// Calls `listener` whenever the objective or the bound of an optimisation improves. The search waits for it.
    ///
    /// ```
    /// use packclass::{Instance, Item, Problem, Solver};
    /// let instance = Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]);
    /// let (sender, heights) = std::sync::mpsc::channel();
    /// let strip = Solver::new().problem(Problem::Strip);
    /// let outcome = strip.on_improvement(move |step| sender.send(step.objective.clone()).unwrap()).solve(&instance)?;
    /// assert_eq!(heights.try_iter().last(), outcome.objective);
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn on_improvement(self, listener: impl Fn(&Improvement) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn watcher(&self) -> Watcher {
        let listener = self.listener.clone();
        Rc::new(move |step| listener.iter().for_each(|listener| listener(step)))
    }

    /// Searches until the answer is known or a limit is reached.
    pub fn solve(&self, instance: &Instance) -> Result<Outcome, Error> {
        solve_with(&self.start()?, instance, self.problem_for(instance), self.watcher())
    }

    pub(crate) fn problem_for(&self, instance: &Instance) -> Problem {
        instance.problem_or(self.problem)
    }

    /// A run with these settings, for calling an engine yourself; see [`engine`](crate::engine()).
    /// The clock starts now.
    pub fn run(&self) -> Result<Run, Error> {
        Ok(self.start()?.run)
    }

    /// Checks the settings and starts the clock.
    pub(crate) fn start(&self) -> Result<Decider> {
        let engine = self.registry.get(&self.engine)?;
        let (options, extensions) =
            configure(&*engine, &self.registry, &self.extensions, &self.settings)?;
        if !(1..=MAX_THREADS).contains(&self.threads) {
            refuse!("the number of threads must be from 1 to {MAX_THREADS}");
        }
        let run = Run::new(options, self.seed, self.budget()).with_extensions(extensions);
        let run = Run { threads: self.threads, ..run };
        Ok(Decider { engine, run, known: self.known.clone() })
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget::new(
            Limits::starting_now(self.time_limit)
                .counting_cpu(self.counts_cpu)
                .interrupted_by(self.interrupt.clone()),
            self.work_limit,
        )
    }
}
