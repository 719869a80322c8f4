//! Several searches for one task: the first answer counts.

use std::rc::Rc;
use std::sync::Arc;

use super::favourites::Key;
use super::{Engine, Run, Verdict, guard, threads};
use crate::model::{Options, Task};
use crate::support::budget::{Budget, Scheduler, Stop, Worker};

/// The work per share in the first round, and in the longest.
const FIRST_SLICE: u64 = 8_000;
const LONGEST_SLICE: u64 = 1_000_000;
/// The work after which the members change to their next share.
const STAGES: [u64; 3] = [2_000_000, 100_000_000, 800_000_000];

/// A member's share of the work in each stage. The last is never 0, so that all go on to the end.
pub(crate) type Shares = [u64; STAGES.len() + 1];

type Search = Arc<dyn Fn(&Task, &Run) -> Result<Verdict, Stop> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Member {
    pub name: &'static str,
    shares: Shares,
    search: Search,
    options: Options,
    /// Whether a second seed is as good as twice the work.
    is_random: bool,
}

impl Member {
    pub fn new(
        name: &'static str,
        shares: Shares,
        search: impl Fn(&Task, &Run) -> Result<Verdict, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            shares,
            search: Arc::new(search),
            options: Options::default(),
            is_random: false,
        }
    }

    pub fn engine(
        name: &'static str,
        shares: Shares,
        engine: &'static dyn Engine,
        options: Options,
    ) -> Self {
        Self::new(name, shares, move |task, run| guard::ask(engine, task, run))
            .with_options(options)
    }

    pub fn random(self) -> Self {
        Self { is_random: true, ..self }
    }

    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    fn key(&self) -> Key {
        (self.name, self.options.find("axis").map(String::from))
    }

    fn started(
        &self,
        task: &Rc<Task>,
        run: &Run,
    ) -> impl FnOnce(&Budget) -> Result<Verdict, Stop> + use<> {
        let task = task.clone();
        let search = self.search.clone();
        let own = Run {
            options: self.options.clone(),
            threads: 1,
            worker: Worker::ONLY,
            favourites: None,
            ..run.clone()
        };
        move |budget| search(&task, &own.within(budget))
    }
}

/// The first answer of any member.
pub(crate) fn share_work(members: Vec<Member>, task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let most =
        if members.iter().any(|member| member.is_random) { usize::MAX } else { members.len() };
    let threads = run.threads.max(run.worker.of).min(most);
    if threads <= 1 {
        return alternate(&members, task, run);
    }
    let portfolios = deal(members, threads);
    if run.worker.of > 1 {
        return alternate(&portfolios[run.worker.number % threads], task, run);
    }
    let search = |number: usize, run: &Run| {
        let run = Run { seed: run.seed.wrapping_add(number as u64), ..run.clone() };
        alternate(&portfolios[number], task, &run).map(Some)
    };
    threads::race(run, threads, search)?.ok_or(Stop::Interrupted)
}

/// Every thread gets the random members. Each other member goes to one thread with the shares of
/// all: the largest first, to the thread with the least so far.
fn deal(members: Vec<Member>, threads: usize) -> Vec<Vec<Member>> {
    let last_share = |member: &Member| member.shares[STAGES.len()];
    let (everywhere, mut once): (Vec<_>, Vec<_>) =
        members.into_iter().partition(|member| member.is_random);
    once.sort_by_key(|member| std::cmp::Reverse(last_share(member)));
    let mut portfolios = vec![everywhere; threads];
    for member in once {
        if let Some(portfolio) = portfolios
            .iter_mut()
            .min_by_key(|portfolio| portfolio.iter().map(last_share).sum::<u64>())
        {
            portfolio.push(Member {
                shares: member.shares.map(|share| share * threads as u64),
                ..member
            });
        }
    }
    portfolios
}

fn alternate(members: &[Member], task: &Task, run: &Run) -> Result<Verdict, Stop> {
    let task = Rc::new(task.clone());
    let mut scheduler = Scheduler::new(&run.budget, FIRST_SLICE, LONGEST_SLICE);
    let start = run.budget.spent();
    for member in members {
        let shares = member.shares;
        let factor = run.favourites.as_ref().map_or(1, |known| known.factor(&member.key()));
        let share = move |spent| factor * shares[STAGES.partition_point(|&end| end <= spent)];
        scheduler.add(member, share, member.started(&task, run));
    }
    let answer = scheduler.run(|_, ended| {
        let Some((member, Ok(verdict))) = ended else { return Ok(None) };
        run.count(&format!("decided_by_{}", member.name), 1);
        if let Some(known) =
            run.favourites.as_ref().filter(|_| run.budget.spent() - start > STAGES[0])
        {
            known.reward(member.key());
        }
        Ok(Some(verdict))
    })?;
    answer.ok_or_else(|| Stop::Declined("no member of the portfolio takes this instance".into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Refutes any task after so much work, or with no `work` declines it.
    fn member(name: &'static str, shares: Shares, work: Option<u64>) -> Member {
        Member::new(name, shares, move |_, run| {
            let work = work.ok_or_else(|| Stop::Declined(name.into()))?;
            (0..work / 1_000).try_for_each(|_| run.spend(1_000)).map(|()| Verdict::Infeasible)
        })
    }

    fn winner(members: Vec<Member>, threads: usize) -> Result<String, Stop> {
        let run = Run { threads, ..Run::new(Options::default(), 0, Budget::unlimited()) };
        share_work(members, &Task::new(vec![1], [[1]]), &run)?;
        Ok(run.stats.lock().clone().iter().map(|(name, _)| name).collect())
    }

    #[test]
    fn each_stage_has_its_own_shares() {
        let race = |work| {
            winner(
                vec![
                    member("early", [9, 0, 0, 1], Some(work)),
                    member("late", [0, 1, 1, 1], Some(work)),
                ],
                1,
            )
        };
        assert_eq!(race(STAGES[0] / 2).unwrap(), "decided_by_early");
        assert_eq!(race(STAGES[0] * 2).unwrap(), "decided_by_late");
    }

    #[test]
    fn a_refusal_is_the_answer_only_if_all_refuse() {
        for threads in [1, 2] {
            let beside = |work| {
                winner(
                    vec![member("no", [1; 4], None), member("last", [0, 0, 0, 1], work)],
                    threads,
                )
            };
            assert_eq!(beside(Some(50_000)).unwrap(), "decided_by_last");
            assert!(matches!(beside(None), Err(Stop::Declined(_))));
        }
    }

    #[test]
    fn each_thread_gets_the_random_members_and_one_thread_each_other() {
        let members = vec![
            member("a", [3; 4], None),
            member("r", [1; 4], None).random(),
            member("b", [2; 4], None),
            member("c", [2; 4], None),
        ];
        let listed = |members: &Vec<Member>| {
            Vec::from_iter(members.iter().map(|member| (member.name, member.shares[0])))
        };
        assert_eq!(
            Vec::from_iter(deal(members, 2).iter().map(listed)),
            [vec![("r", 1), ("a", 6)], vec![("r", 1), ("b", 4), ("c", 4)]]
        );
    }
}
