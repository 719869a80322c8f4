//! The variables that extensions have added to a search, and what any literal comes to in it.
//!
//! Pairs and turns have their variables from the start. Any other statement gets one when a clause
//! first names it, so a search pays only for the axes and boxes that are named.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{ClassSpace, Ladder, Lit, Literal, Rung, Statement, Step};
use crate::model::error::printable;
use crate::model::{Length, Task};

pub(crate) enum Meaning {
    Variable(Lit),
    Constant(bool),
    /// No clause has named it yet.
    Unnamed,
}

#[derive(Clone)]
pub(crate) struct Vocabulary {
    /// No two searches have the same, so a fresh variable cannot pass for one of another.
    pub search: u64,
    /// The added variables run from here.
    first: Lit,
    /// What each of them stands for. One that only packclass itself uses has no statement.
    added: Vec<Option<Statement>>,
    /// The variables of `before`, and of `overlap` in a space that has no pairs.
    relations: FxHashMap<Statement, Lit>,
    /// The variables of `starts_from`, by axis and then by box. The lists grow as they are needed.
    ladders: Vec<Vec<Ladder>>,
    /// Each fresh variable, in the order of their numbers, with its name if it has one.
    fresh: Vec<(Lit, Option<Box<str>>)>,
    /// It has a bit for each axis on which an extension has asked for a box's earliest or latest start.
    /// Copies share it, since a Python function sees only those.
    wanted_starts: Option<Arc<AtomicU64>>,
}

impl Vocabulary {
    pub const EMPTY: Self = Self {
        search: 0,
        first: Lit::MAX,
        added: Vec::new(),
        relations: FxHashMap::with_hasher(FxBuildHasher),
        ladders: Vec::new(),
        fresh: Vec::new(),
        wanted_starts: None,
    };

    pub fn starting_at(first: Lit) -> Self {
        static SEARCHES: AtomicU64 = AtomicU64::new(1);
        // A literal may be sent to another process.
        let search =
            SEARCHES.fetch_add(1, Ordering::Relaxed) ^ (u64::from(std::process::id()) << 40);
        Self { search, first, wanted_starts: Some(Arc::default()), ..Self::EMPTY }
    }

    pub fn variables(&self) -> std::ops::Range<Lit> {
        self.first..self.first + self.added.len() as Lit
    }

    /// The statement behind an added variable, or behind its negation.
    pub fn statement(&self, lit: Lit) -> Option<Statement> {
        *self.added.get(usize::try_from(lit.abs() - self.first).ok()?)?
    }

    /// The variable of "`first` is before `then`", if it has one.
    pub fn before(&self, axis: usize, first: usize, then: usize) -> Option<Lit> {
        self.relations.get(&Statement::Before { axis, first, then }).copied()
    }

    /// Each `before` on an axis that has a variable: its first box, the other box, and the variable.
    pub fn befores(&self, axis: usize) -> impl Iterator<Item = (usize, usize, Lit)> {
        self.relations.iter().filter_map(move |(&statement, &variable)| match statement {
            Statement::Before { axis: own, first, then } if own == axis => {
                Some((first, then, variable))
            }
            _ => None,
        })
    }

    #[inline]
    pub fn ladder(&self, axis: usize, index: usize) -> &Ladder {
        static EMPTY: Ladder = Ladder::EMPTY;
        self.ladders.get(axis).and_then(|ladders| ladders.get(index)).unwrap_or(&EMPTY)
    }

    fn ladder_mut(&mut self, axis: usize, index: usize) -> &mut Ladder {
        self.ladders.resize(self.ladders.len().max(axis + 1), Vec::new());
        let ladders = &mut self.ladders[axis];
        ladders.resize(ladders.len().max(index + 1), Ladder::EMPTY);
        &mut ladders[index]
    }

    /// Notes that an extension wants to know the starts on an axis.
    pub fn want_starts(&self, axis: usize) {
        if let Some(axes) = &self.wanted_starts {
            axes.fetch_or(1 << axis, Ordering::Relaxed);
        }
    }

    /// The axes whose starts are wanted, one bit each.
    pub fn wanted_starts(&self) -> u64 {
        self.wanted_starts.as_ref().map_or(0, |axes| axes.load(Ordering::Relaxed))
    }

    pub fn add_fresh(&mut self, name: Option<Box<str>>) {
        let number = self.fresh.len() as u32;
        self.fresh.push((self.variables().end, name));
        self.added.push(Some(Statement::Fresh { search: self.search, number }));
    }

    /// Makes variables that no extension can name, and returns the first.
    pub fn reserve(&mut self, count: usize) -> Lit {
        let first = self.variables().end;
        self.added.resize(self.added.len() + count, None);
        first
    }

    /// The variable of a statement about the boxes, which is made if there is none.
    pub fn name(&mut self, statement: Statement) -> Lit {
        let next = self.variables().end;
        let variable = match statement {
            Statement::StartsFrom { axis, index, start } => {
                let ladder = self.ladder_mut(axis, index);
                let rank = ladder.rank(start);
                if ladder.steps.get(rank).is_none_or(|step| step.start != start) {
                    ladder.steps.insert(rank, Step { start, variable: next });
                }
                ladder.steps[rank].variable
            }
            _ => *self.relations.entry(statement).or_insert(next),
        };
        if variable == next {
            self.added.push(Some(statement));
        }
        variable
    }

    /// What "the box starts at `start` or later" comes to, unless that needs a new variable.
    #[inline]
    fn start(&self, task: &Task, axis: usize, index: usize, start: Length) -> Option<Rung> {
        let ladder = self.ladder(axis, index);
        if start == 0 {
            Some(Rung::Always)
        } else if start > task.container()[axis].saturating_sub(task.least_length(index, axis)) {
            Some(Rung::Never)
        } else {
            ladder.equivalent(start)
        }
    }

    /// What "the box starts at `start` or later" comes to, with a new variable if it needs one.
    pub fn name_start(&mut self, task: &Task, axis: usize, index: usize, start: Length) -> Rung {
        self.start(task, axis, index, start)
            .unwrap_or_else(|| Rung::Step(self.name(Statement::StartsFrom { axis, index, start })))
    }

    /// Gives a box a complete ladder with these rising starts, and passes its clauses to `add`. The error says what is wrong.
    pub fn restrict(
        &mut self,
        task: &Task,
        axis: usize,
        index: usize,
        starts: &[Length],
        mut add: impl FnMut(&[Lit]),
    ) -> Result<(), String> {
        if axis >= task.dimension() || index >= task.len() {
            return Err(format!("the task has no box {index} on axis {axis}"));
        }
        if self.ladder(axis, index).least.is_some() {
            return Err(format!("it restricts the starts of box {index} on axis {axis} twice"));
        }
        let length = task.least_length(index, axis);
        let inside =
            starts.partition_point(|&start| start.saturating_add(length) <= task.container()[axis]);
        let Some((&least, later)) = starts[..inside].split_first() else {
            add(&[]);
            return Ok(());
        };
        let steps = later
            .iter()
            .zip(self.variables().end..)
            .map(|(&start, variable)| Step { start, variable });
        let ladder = Ladder::complete(least, steps.collect());
        self.added
            .extend(later.iter().map(|&start| Some(Statement::StartsFrom { axis, index, start })));
        ladder.steps.windows(2).for_each(|steps| add(&[steps[0].variable, -steps[1].variable]));
        // A start that has been named before now says the same as the next that is allowed.
        for &Step { start, variable } in &self.ladder(axis, index).steps {
            match ladder.implied(start) {
                Rung::Always => add(&[variable]),
                Rung::Never => add(&[-variable]),
                Rung::Step(next) => {
                    [[-variable, next], [variable, -next]].iter().for_each(|clause| add(clause))
                }
            }
        }
        *self.ladder_mut(axis, index) = ladder;
        Ok(())
    }

    /// `None` if the task has no such axis or box, a pair is one box twice, or a fresh variable is
    /// from another search.
    #[inline]
    pub fn meaning(&self, task: &Task, space: &ClassSpace, literal: Literal) -> Option<Meaning> {
        let Literal { statement, holds } = literal;
        let sign = if literal.holds { 1 } else { -1 };
        let exists = |axis: usize, index: usize| axis < task.dimension() && index < task.len();
        let added = || {
            self.relations
                .get(&statement)
                .map_or(Meaning::Unnamed, |variable| Meaning::Variable(sign * variable))
        };
        match statement {
            Statement::Overlap { axis, a, b } => {
                (exists(axis, b) && a < b).then(|| match space.layers.is_empty() {
                    true => added(),
                    false => Meaning::Variable(sign * space.edge(axis, a, b)),
                })
            }
            Statement::AtLeast { axis, index, length } => exists(axis, index).then(|| {
                let is_always = task.least_length(index, axis) >= length;
                match space
                    .turns
                    .longer(index, axis)
                    .iter()
                    .find(|&&(reached, _)| reached >= length)
                {
                    Some(&(_, variable)) if !is_always => Meaning::Variable(sign * variable),
                    _ => Meaning::Constant(is_always == holds),
                }
            }),
            Statement::Before { axis, first, then } => {
                (exists(axis, first.max(then)) && first != then).then(added)
            }
            Statement::StartsFrom { axis, index, start } => {
                exists(axis, index).then(|| match self.start(task, axis, index, start) {
                    Some(Rung::Step(variable)) => Meaning::Variable(sign * variable),
                    Some(constant) => Meaning::Constant((constant == Rung::Always) == holds),
                    None => Meaning::Unnamed,
                })
            }
            Statement::Fresh { search, number } => (search == self.search).then(|| {
                self.fresh
                    .get(number as usize)
                    .map_or(Meaning::Unnamed, |&(variable, _)| Meaning::Variable(sign * variable))
            }),
        }
    }

    /// Writes a clause into `lits` in the search's variables, of which it makes those that are missing. It says
    /// whether the clause can be false at all. The error says what is wrong with a literal.
    pub fn translate(
        &mut self,
        task: &Task,
        space: &ClassSpace,
        clause: &[Literal],
        lits: &mut Vec<Lit>,
    ) -> Result<bool, String> {
        lits.clear();
        let mut unnamed = Vec::new();
        let mut is_true = false;
        for &literal in clause {
            match (self.meaning(task, space, literal), literal.statement) {
                (None | Some(Meaning::Unnamed), Statement::Fresh { .. }) | (None, _) => {
                    return Err(fault(task, literal));
                }
                (Some(Meaning::Variable(lit)), _) => lits.push(lit),
                (Some(Meaning::Constant(holds)), _) => is_true |= holds,
                (Some(Meaning::Unnamed), _) => unnamed.push(literal),
            }
        }
        if is_true {
            return Ok(false);
        }
        lits.extend(
            unnamed
                .into_iter()
                .map(|literal| self.name(literal.statement) * if literal.holds { 1 } else { -1 }),
        );
        lits.sort_unstable_by_key(|&lit| (lit.abs(), lit));
        lits.dedup();
        Ok(lits.windows(2).all(|pair| pair[0] != -pair[1]))
    }

    /// The way back. `None` for a variable that no extension can name.
    pub fn literal(&self, space: &ClassSpace, lit: Lit) -> Option<Literal> {
        let statement = if space.is_pair(lit) {
            let (layer, u, v) = space.locate(lit);
            let layer = &space.layers[layer];
            super::overlap(layer.axis, layer.members[u], layer.members[v]).statement
        } else if lit.unsigned_abs() as usize <= space.variables() {
            let (index, axis) = space.turns.owner(lit);
            let length = space
                .turns
                .longer(index, axis?)
                .iter()
                .find(|&&(_, variable)| variable == lit.abs())?
                .0;
            Statement::AtLeast { axis: axis?, index, length }
        } else {
            self.statement(lit)?
        };
        Some(Literal { statement, holds: lit > 0 })
    }

    /// What an added variable says, unless it is a fresh one with no name.
    pub fn in_words(&self, task: &Task, variable: Lit) -> Option<String> {
        match self.statement(variable)? {
            Statement::Fresh { number, .. } => {
                self.fresh[number as usize].1.as_deref().map(printable)
            }
            statement => Some(statement.in_words(task)),
        }
    }

    /// A literal as text, by its own name if it has one.
    pub fn describe(&self, literal: Literal) -> String {
        let name = match literal.statement {
            Statement::Fresh { number, .. } => {
                self.fresh.get(number as usize).and_then(|(_, name)| name.as_deref())
            }
            _ => None,
        };
        name.map_or_else(
            || literal.to_string(),
            |name| format!("{}{name}", if literal.holds { "" } else { "!" }),
        )
    }
}

/// Why a literal has no meaning.
pub(crate) fn fault(task: &Task, literal: Literal) -> String {
    match literal.statement {
        Statement::Fresh { .. } => format!("`{literal}` is a variable from another search"),
        Statement::Overlap { a, b, .. } | Statement::Before { first: a, then: b, .. } if a == b => {
            format!("`{literal}` names one box twice")
        }
        _ => format!(
            "`{literal}` is not in this task of {} boxes and {} axes, counted from 0",
            task.len(),
            task.dimension()
        ),
    }
}
