//! Several searches for one task: the first answer counts.

use std::rc::Rc;

use crate::budget::{Budget, Lane, Scheduler, Stop};
use crate::engine::{Engine, Options, Run, Verdict, guard, threads};
use crate::model::Task;

/// The work per share in the first round, and in the longest.
const FIRST_SLICE: u64 = 8_000;
const LONGEST_SLICE: u64 = 1_000_000;
/// The work after which the members change to their next share.
const STAGES: [u64; 3] = [2_000_000, 100_000_000, 800_000_000];

/// A member's share of the work in each stage. The last is never 0, so that all go on to the end.
pub(crate) type Shares = [u64; STAGES.len() + 1];

#[derive(Clone, Copy)]
enum Method {
    Engine(&'static dyn Engine),
    Plain(fn(&Task, &Run) -> Result<Verdict, Stop>),
}

#[derive(Clone)]
pub(crate) struct Member {
    pub name: &'static str,
    shares: Shares,
    method: Method,
    options: Options,
}

impl Member {
    pub fn engine(
        name: &'static str,
        shares: Shares,
        engine: &'static dyn Engine,
        options: Options,
    ) -> Self {
        Self { name, shares, method: Method::Engine(engine), options }
    }

    pub fn plain(
        name: &'static str,
        shares: Shares,
        search: fn(&Task, &Run) -> Result<Verdict, Stop>,
    ) -> Self {
        Self::with_options(name, shares, search, Options::default())
    }

    pub fn with_options(
        name: &'static str,
        shares: Shares,
        search: fn(&Task, &Run) -> Result<Verdict, Stop>,
        options: Options,
    ) -> Self {
        Self { name, shares, method: Method::Plain(search), options }
    }

    fn search(
        &self,
        task: &Rc<Task>,
        run: &Run,
    ) -> impl FnOnce(&Budget) -> Result<Verdict, Stop> + use<> {
        let (task, method) = (task.clone(), self.method);
        let own =
            Run { options: self.options.clone(), threads: 1, lane: Lane::ONLY, ..run.clone() };
        move |budget| match method {
            Method::Engine(engine) => guard::ask(engine, &task, &own.within(budget)),
            Method::Plain(search) => search(&task, &own.within(budget)),
        }
    }
}

/// The first answer of any member.
pub(crate) fn share_work(
    mut members: Vec<Member>,
    task: &Task,
    run: &Run,
) -> Result<Verdict, Stop> {
    let threads = run.threads.max(run.lane.of).min(members.len());
    if threads <= 1 {
        return alternate(&members, task, run);
    }
    // Largest share first, each to the thread with the least so far.
    members.sort_by_key(|member| std::cmp::Reverse(member.shares[STAGES.len()]));
    let mut teams = vec![Vec::<Member>::new(); threads];
    for member in members {
        if let Some(team) = teams
            .iter_mut()
            .min_by_key(|team| team.iter().map(|member| member.shares[STAGES.len()]).sum::<u64>())
        {
            team.push(member);
        }
    }
    if run.lane.of > 1 {
        return alternate(&teams[run.lane.number % threads], task, run);
    }
    threads::race(run, threads, |number, run| alternate(&teams[number], task, run).map(Some))?
        .ok_or(Stop::Interrupted)
}

fn alternate(members: &[Member], task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let task = Rc::new(task.clone());
    let mut scheduler = Scheduler::new(&run.budget, FIRST_SLICE, LONGEST_SLICE);
    members.iter().for_each(|member| scheduler.add(member, member.search(&task, run)));
    let mut refusal = Stop::Declined("no member of the portfolio takes this instance".into());
    let (mut stage, start) = (0, run.budget.spent());
    while !scheduler.is_empty() {
        if scheduler.starts_round() {
            let reached = STAGES.partition_point(|&end| end <= run.budget.spent() - start);
            // Those that are left must not wait for members that have dropped out.
            let is_staffed =
                |&stage: &usize| scheduler.labels().any(|member| member.shares[stage] > 0);
            stage = (reached..STAGES.len()).find(is_staffed).unwrap_or(STAGES.len());
        }
        match scheduler.advance(|member| member.shares[stage])? {
            Some((member, Ok(verdict))) => {
                run.count(&format!("decided_by_{}", member.name), 1);
                return Ok(verdict);
            }
            Some((_, Err(stop))) => refusal = stop,
            None => {}
        }
    }
    Err(refusal)
}
