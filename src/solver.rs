//! From an instance to a verified outcome: the library's front door.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::budget::{Budget, Limits, Stop};
use crate::engine::{self, Engine, Evidence, Registry, Run, Verdict, configure};
use crate::error::{Error, Result, refuse};
use crate::extend::{Brancher, Extensions, Separator};
use crate::model::{
    ClassGraphs, Improvement, Instance, Number, Outcome, Packing, Problem, Scaled, Stats, Status,
    common_unit, limits,
};
use crate::optimize::{self, Best, Decider};

const MAX_THREADS: usize = 1024;

/// Is told the objective and the bound whenever one improves.
pub(crate) type Watcher = Rc<dyn Fn(&Number, &Number)>;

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
    settings: Vec<(String, String)>,
    problem: Option<Problem>,
    time_limit: Option<Duration>,
    pub(crate) counts_cpu: bool,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    interrupt: Arc<AtomicBool>,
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
        }
    }

    /// Chooses an engine by name. An unknown name is an error of [`solve`](Self::solve).
    pub fn engine(self, name: &str) -> Self {
        Self { engine: name.to_owned(), ..self }
    }

    /// Adds an engine of your own, and chooses it.
    pub fn custom_engine(mut self, engine: impl Engine + 'static) -> Self {
        self.engine = engine.name().to_owned();
        self.registry.0.push(Arc::new(engine));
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

    /// Ends the search, as a limit would, once `flag` is set.
    pub fn interrupt_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// Searches until the answer is known or a limit is reached.
    pub fn solve(&self, instance: &Instance) -> Result<Outcome, Error> {
        solve_with(&self.start()?, instance, instance.problem_or(self.problem), Rc::new(|_, _| {}))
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
        let run = Run {
            threads: self.threads,
            extensions,
            ..Run::new(options, self.seed, self.budget())
        };
        Ok(Decider { engine, run })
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

pub(crate) fn solve_with(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    watcher: Watcher,
) -> Result<Outcome> {
    Ok(solve_scaled(decider, instance, problem, &Scaled::new(instance, problem)?, watcher)?.0)
}

/// The verified outcome, and for a decision the evidence of "infeasible" if the run asks for it.
pub(crate) fn solve_scaled(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    scaled: &Scaled,
    watcher: Watcher,
) -> Result<(Outcome, Option<Evidence>)> {
    let (mut outcome, evidence) = match scaled.oversized.filter(|_| problem != Problem::Knapsack) {
        Some(item) => {
            let reason = Some(format!("item {item} is larger than the container"));
            (Outcome { status: Status::Infeasible, reason, ..Outcome::default() }, None)
        }
        None if problem == Problem::Opp => decide(decider, instance, scaled),
        None => (optimise(decider, instance, problem, scaled, watcher)?, None),
    };
    if outcome.status.has_packing() {
        outcome.verify(instance, problem).map_err(|fault| wrong_answer(decider, fault))?;
    }
    if problem != Problem::Bin && decider.run.option("bins") == "strip" {
        decider.run.options.warn(format!("option `bins` has no effect on the problem `{problem}`"));
    }
    outcome.problem = Some(problem);
    outcome.warnings = [instance.warnings.clone(), decider.run.options.warnings()].concat();
    (outcome.seconds, outcome.stats) = decider.measures();
    Ok((outcome, evidence))
}

impl Decider {
    /// The seconds and the counts so far.
    pub(crate) fn measures(&self) -> (f64, Stats) {
        let mut stats = self.run.stats.borrow().clone();
        stats.add("work", self.run.budget.spent());
        (self.run.budget.seconds(), stats)
    }
}

fn wrong_answer(decider: &Decider, fault: Error) -> Error {
    Error::check(format!(
        "engine `{}` gave a wrong answer, which is a bug: {fault}",
        decider.engine.name()
    ))
}

fn decide(decider: &Decider, instance: &Instance, scaled: &Scaled) -> (Outcome, Option<Evidence>) {
    let infeasible = Outcome { status: Status::Infeasible, ..Outcome::default() };
    match engine::decide(&*decider.engine, &scaled.task, &decider.run) {
        Ok(Verdict::Refuted(evidence)) => (infeasible, Some(evidence)),
        Ok(verdict) => {
            let feasible = |packing: Packing| {
                let placements = scaled.placements_of(&packing);
                let class = match &packing.class {
                    Some(edges) => Some(scaled.class_graphs(edges)),
                    None => decider
                        .engine
                        .searches_classes()
                        .then(|| ClassGraphs::of(instance, &placements))
                        .flatten(),
                };
                Outcome { status: Status::Feasible, placements, class, ..Outcome::default() }
            };
            (verdict.into_packing(&scaled.task).map_or(infeasible, feasible), None)
        }
        Err(stop) => (Outcome::default().stopped(&stop), None),
    }
}

/// Turns an objective of the task into one of the instance, whose flat boxes count too.
type Measure = Rc<dyn Fn(u128) -> Number>;

fn optimise(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    scaled: &Scaled,
    watcher: Watcher,
) -> Result<Outcome> {
    let (task, last) = (&scaled.task, scaled.task.last_axis());
    let flat = scaled.flat.iter().map(|&(item, count)| (&instance.items[item], count));
    let mut values = Vec::new();
    let measure: Measure = match problem {
        Problem::Strip => {
            let tallest = flat.map(|(item, _)| item.size[last].clone()).max().unwrap_or_default();
            let unit = scaled.units[last].clone();
            Rc::new(move |height| unit.times(height).max(tallest.clone()))
        }
        Problem::Knapsack => {
            let free = flat.fold(Number::default(), |sum, (item, count)| {
                sum.plus(&item.worth().times(count as u128))
            });
            let unit;
            (values, unit) = whole_values(instance, scaled)?;
            Rc::new(move |value| unit.times(value).plus(&free))
        }
        _ => {
            let least = u128::from(!scaled.flat.is_empty());
            Rc::new(move |bins| Number::whole(bins.max(least)))
        }
    };
    let (shown, budget) = (measure.clone(), decider.run.budget.clone());
    let history = Rc::new(RefCell::new(Vec::new()));
    let recorded = history.clone();
    let best = Best::new(problem == Problem::Knapsack, move |objective, bound| {
        let step = Improvement {
            seconds: budget.seconds(),
            objective: shown(objective),
            bound: shown(bound),
        };
        watcher(&step.objective, &step.bound);
        step.append_to(&mut recorded.borrow_mut());
    });
    let ended: Result<(), Stop> = match problem {
        Problem::Strip => optimize::minimise_height(task, decider, &best),
        Problem::Knapsack => optimize::maximise_value(task, &values, decider, &best),
        _ => optimize::minimise_bins(task, decider, &best),
    };
    let containers = best.take_containers();
    let bin = |number: usize| (problem == Problem::Bin).then_some(number);
    let boxes = containers.iter().enumerate().flat_map(|(number, layout)| {
        layout.iter().map(move |(index, at)| (*index, at, bin(number)))
    });
    let (objective, bound) = (measure(best.objective()), measure(best.bound()));
    let optimal = objective == bound;
    let outcome = Outcome {
        status: if optimal { Status::Optimal } else { Status::Feasible },
        placements: scaled.placements(boxes, bin(0)),
        objective: Some(objective),
        bound: Some(bound),
        improvements: history.take(),
        ..Outcome::default()
    };
    Ok(match ended {
        Err(stop) if !optimal || matches!(stop, Stop::Bug(_)) => outcome.stopped(&stop),
        _ => outcome,
    })
}

/// The value of each box of the task as a multiple of a common unit, and that unit.
fn whole_values(instance: &Instance, scaled: &Scaled) -> Result<(Vec<u128>, Number)> {
    let worth: Vec<Number> =
        scaled.task.items.iter().map(|&item| instance.items[item].worth()).collect();
    let scaled_values = common_unit(worth.iter(), limits::VALUE_UNITS).and_then(|unit| {
        let values: Vec<u128> = worth.iter().map(|value| value.in_units(&unit)).collect();
        let total = values.iter().try_fold(0u128, |sum, &value| sum.checked_add(value))?;
        (total <= limits::VALUE_UNITS).then_some((values, unit))
    });
    scaled_values.ok_or_else(|| {
        Error::input(
            "the values sum to more than the limit of 10^38 multiples of their common unit",
        )
    })
}
