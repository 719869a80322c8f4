//! What a family or an encoding writes its clauses to.

use std::cell::RefCell;
use std::rc::Rc;

use crate::classes::partial::{ClassSpace, Lit, Literal, Statement, Vocabulary};
use crate::model::{Stats, Task};
use crate::support::budget::{Budget, Stop};

/// An encoding's clauses are passed on in batches of about so many literals.
const BATCH: usize = 1 << 12;

/// Takes the clauses, the variables and the counts of a family or an encoding.
pub struct Cuts {
    pub(crate) batch: Batch,
    pub(crate) counts: Stats,
    pub(crate) budget: Budget,
    pub(crate) sink: Option<Rc<RefCell<dyn Sink>>>,
    /// Set by a family that has no `separate` of its own.
    pub(crate) is_up_front: bool,
    /// Whether the writer is an encoding, whose clauses will stay for good.
    pub(crate) may_restrict: bool,
    /// Whether a call is only to show that there are lazy clauses, and its model is none.
    pub(crate) is_probe: bool,
    /// The literals whose falsity costs, each with its weight. There is a list only while soft clauses may be written.
    pub(crate) soft: Option<Vec<(u128, Literal)>>,
    search: u64,
    fresh_count: u32,
    certifying: bool,
}

/// What has been written since it was last taken.
#[derive(Default)]
pub(crate) struct Batch {
    literals: Vec<Literal>,
    /// The end of each clause among the literals, and its reason.
    ends: Vec<(usize, Option<String>)>,
    /// The names of the new variables.
    names: Vec<Option<Box<str>>>,
    restrictions: Vec<Restriction>,
    /// The first reason to stop. The writer's name is yet to be put before it.
    pub stop: Option<Stop>,
}

/// The only starts that a box may have on an axis, rising.
struct Restriction {
    axis: usize,
    index: usize,
    starts: Vec<u128>,
}

/// Takes the clauses of an encoding as they come, since they may be millions.
pub(crate) trait Sink {
    fn take(&mut self, batch: &mut Batch);

    /// Why it wants no more.
    fn stop(&self) -> Option<Stop>;
}

impl Cuts {
    pub(crate) fn new(vocabulary: &Vocabulary, budget: &Budget, certifying: bool) -> Self {
        Self {
            batch: Batch::default(),
            counts: Stats::default(),
            budget: budget.clone(),
            sink: None,
            is_up_front: false,
            may_restrict: false,
            is_probe: false,
            soft: None,
            search: vocabulary.search,
            fresh_count: 0,
            certifying,
        }
    }

    /// Demands that at least one of these literals is true.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.push(clause, None);
    }

    /// Adds a clause as [`add`](Self::add) does, with a line of `reasons.txt` (see `docs/certificates.md`), which is
    /// asked for only if a certificate is being written.
    pub fn add_because(
        &mut self,
        clause: impl IntoIterator<Item = Literal>,
        reason: impl FnOnce() -> String,
    ) {
        self.push(clause, self.certifying.then(reason));
    }

    fn push(&mut self, clause: impl IntoIterator<Item = Literal>, reason: Option<String>) {
        self.batch.literals.extend(clause);
        self.batch.ends.push((self.batch.literals.len(), reason));
        if let Some(sink) = self.sink.as_ref().filter(|_| self.batch.literals.len() >= BATCH) {
            sink.borrow_mut().take(&mut self.batch);
        }
    }

    /// Says that on this axis a box starts at one of these points. Only an encoding may, in
    /// [`encode`](crate::Encoding::encode) or [`link`](crate::Encoding::link), or if it has no `lower` in `refine`.
    ///
    /// The box gets a [`starts_from`](crate::starts_from) variable for each point, with the clauses by which each
    /// implies the one before. Any other `starts_from` then stands for that of the next point.
    pub fn restrict_starts(
        &mut self,
        axis: usize,
        index: usize,
        starts: impl IntoIterator<Item = u128>,
    ) {
        if !self.may_restrict {
            return self.fail(
                "only an encoding can restrict starts, and not for a height that may be taken back",
            );
        }
        let mut starts = Vec::from_iter(starts);
        starts.sort_unstable();
        starts.dedup();
        // A batch has its restrictions first, and the clauses so far must not get after this one.
        self.sink.iter().for_each(|sink| sink.borrow_mut().take(&mut self.batch));
        self.batch.restrictions.push(Restriction { axis, index, starts });
    }

    /// Adds a clause that a model may violate, at the cost of `weight`. Only
    /// [`encode_problem`](crate::Encoding::encode_problem) may. An empty clause is a cost that every model has.
    pub fn add_soft(&mut self, weight: u128, clause: impl IntoIterator<Item = Literal>) {
        if self.soft.is_none() {
            return self.fail("only a whole problem can have soft clauses");
        }
        let clause = Vec::from_iter(clause);
        let holds = match clause[..] {
            [only @ Literal { statement: Statement::Fresh { .. }, .. }] => only,
            _ => {
                let holds = self.new_variable();
                self.add(clause.into_iter().chain([!holds]));
                holds
            }
        };
        self.soft.iter_mut().filter(|_| weight > 0).for_each(|soft| soft.push((weight, holds)));
    }

    /// Says that this method of a family or an encoding will never have a clause, so that the search need not ask it.
    /// One that is left at its default says so by itself.
    pub fn no_lazy_clauses(&mut self) {
        self.is_up_front = true;
    }

    fn fail(&mut self, fault: &str) {
        self.batch.stop.get_or_insert(Stop::Bug(fault.into()));
    }

    /// A variable that means only what your clauses say of it. It belongs to this search alone.
    pub fn new_variable(&mut self) -> Literal {
        self.fresh(None)
    }

    /// Makes a [new variable](Self::new_variable) with a name, which traces and exported formulas show.
    pub fn named_variable(&mut self, name: impl Into<String>) -> Literal {
        self.fresh(Some(name.into().into()))
    }

    fn fresh(&mut self, name: Option<Box<str>>) -> Literal {
        let variable = Statement::Fresh { search: self.search, number: self.fresh_count };
        self.batch.names.push(name);
        self.fresh_count += 1;
        variable.literal()
    }

    /// The search and the number of the next fresh variable.
    pub(crate) fn next_variable(&self) -> (u64, u32) {
        (self.search, self.fresh_count)
    }

    /// Gives the task up, for example as too large. The answer is `unknown`, with this reason.
    pub fn decline(&mut self, reason: impl Into<String>) {
        self.batch.stop.get_or_insert(Stop::Declined(reason.into()));
    }

    /// Adds to a statistic of the result.
    pub fn count(&mut self, name: &str, amount: u64) {
        self.counts.add(name, amount);
    }

    /// Reports work, in units of very roughly a nanosecond. A call that may take over a
    /// millisecond must do so as it goes, and return once this fails.
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        let refused = self.batch.stop.clone().or_else(|| self.sink.as_ref()?.borrow().stop());
        refused.map_or_else(|| self.budget.spend(work), Err)
    }
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
            && self.names.is_empty()
            && self.restrictions.is_empty()
            && self.stop.is_none()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Literal]> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|&(end, _)| end));
        starts.zip(&self.ends).map(|(start, end)| &self.literals[start..end.0])
    }

    /// Empties the batch of the extension `name`. Its variables go to `vocabulary`, and each clause that
    /// is not always true to `take`, with its reason.
    pub fn translate(
        &mut self,
        name: &str,
        task: &Task,
        space: &ClassSpace,
        vocabulary: &mut Vocabulary,
        mut take: impl FnMut(&[Lit], Option<String>),
    ) -> Result<(), Stop> {
        let failed = |fault: String| Stop::bug(format_args!("`{name}` failed: {fault}"));
        self.names.drain(..).for_each(|name| vocabulary.add_fresh(name));
        let restricted =
            self.restrictions.drain(..).try_for_each(|Restriction { axis, index, starts }| {
                vocabulary
                    .restrict(task, axis, index, &starts, |lits| take(lits, None))
                    .map_err(failed)
            });
        let mut start = 0;
        let mut lits = Vec::new();
        let translated = self.ends.drain(..).try_for_each(|(end, reason)| {
            let clause = &self.literals[std::mem::replace(&mut start, end)..end];
            if vocabulary.translate(task, space, clause, &mut lits).map_err(failed)? {
                take(&lits, reason);
            }
            Ok(())
        });
        self.literals.clear();
        match self.stop.take() {
            Some(Stop::Declined(reason)) => {
                Err(Stop::Declined(format!("`{name}` declined: {reason}")))
            }
            Some(Stop::Bug(fault)) => Err(failed(fault.to_string())),
            Some(fault) => Err(failed(fault.to_string())),
            None => restricted.and(translated),
        }
    }
}
