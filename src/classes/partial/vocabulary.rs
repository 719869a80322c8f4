//! The variables that extensions have added to a search, and what any literal comes to in it.
//!
//! Pairs and turns have their variables from the start. Any other statement gets one when a clause
//! first names it, so a search pays only for the axes and boxes that are named.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{ClassSpace, Lit, Literal, Statement};
use crate::model::Task;
use crate::model::error::printable;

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
    /// The added variables run from here. A SAT solver may have others between the turns' and these.
    first: Lit,
    added: Vec<Statement>,
    named: BTreeMap<Statement, Lit>,
    /// Each fresh variable, in the order of their numbers, with its name if it has one.
    fresh: Vec<(Lit, Option<Box<str>>)>,
}

impl Vocabulary {
    pub const EMPTY: Self = Self {
        search: 0,
        first: Lit::MAX,
        added: Vec::new(),
        named: BTreeMap::new(),
        fresh: Vec::new(),
    };

    pub fn starting_at(first: Lit) -> Self {
        static SEARCHES: AtomicU64 = AtomicU64::new(1);
        // A literal may be sent to another process.
        let search =
            SEARCHES.fetch_add(1, Ordering::Relaxed) ^ (u64::from(std::process::id()) << 40);
        Self { search, first, ..Self::EMPTY }
    }

    pub fn variables(&self) -> std::ops::Range<Lit> {
        self.first..self.first + self.added.len() as Lit
    }

    /// The statement behind an added variable, or behind its negation.
    pub fn statement(&self, lit: Lit) -> Option<Statement> {
        self.added.get(usize::try_from(lit.abs() - self.first).ok()?).copied()
    }

    /// The added variables that speak of the boxes.
    pub fn named(&self) -> &BTreeMap<Statement, Lit> {
        &self.named
    }

    pub fn add_fresh(&mut self, name: Option<Box<str>>) {
        let number = self.fresh.len() as u32;
        self.fresh.push((self.variables().end, name));
        self.added.push(Statement::Fresh { search: self.search, number });
    }

    /// The variable of a statement about the boxes, which is made if there is none.
    pub fn name(&mut self, statement: Statement) -> Lit {
        let next = self.variables().end;
        *self.named.entry(statement).or_insert_with(|| {
            self.added.push(statement);
            next
        })
    }

    /// `None` if the task has no such axis or box, a pair is one box twice, or a fresh variable is
    /// from another search.
    #[inline]
    pub fn meaning(&self, task: &Task, space: &ClassSpace, literal: Literal) -> Option<Meaning> {
        let Literal { statement, holds } = literal;
        let sign = if literal.holds { 1 } else { -1 };
        let exists = |axis: usize, index: usize| axis < task.dimension() && index < task.len();
        let added = || {
            self.named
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
            Statement::StartsFrom { axis, index, start } => exists(axis, index).then(|| {
                let latest = task.container()[axis].saturating_sub(task.least_length(index, axis));
                if (1..=latest).contains(&start) {
                    added()
                } else {
                    Meaning::Constant((start == 0) == holds)
                }
            }),
            Statement::Fresh { search, number } => (search == self.search).then(|| {
                self.fresh
                    .get(number as usize)
                    .map_or(Meaning::Unnamed, |&(variable, _)| Meaning::Variable(sign * variable))
            }),
        }
    }

    /// A clause in the search's variables, of which it makes those that are missing. `None` if it is
    /// always true. The error says what is wrong with a literal.
    pub fn translate(
        &mut self,
        task: &Task,
        space: &ClassSpace,
        clause: &[Literal],
    ) -> Result<Option<Vec<Lit>>, String> {
        let mut lits = Vec::with_capacity(clause.len());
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
            return Ok(None);
        }
        lits.extend(
            unnamed
                .into_iter()
                .map(|literal| self.name(literal.statement) * if literal.holds { 1 } else { -1 }),
        );
        lits.sort_unstable_by_key(|&lit| (lit.abs(), lit));
        lits.dedup();
        Ok(lits.windows(2).all(|pair| pair[0] != -pair[1]).then_some(lits))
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
