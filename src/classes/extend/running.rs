//! Runs the extensions of one search, and translates between their literals and its variables.
//!
//! An extension may be a user's, and faulty. A literal that does not exist, or a panic, which
//! must not unwind through a SAT solver's C++ frames, ends the search as a bug.
//!
//! Most clauses go straight to the search, which may forget them. New variables, and clauses that must
//! last, are *additions*: they wait here until the search can take them, and no family is asked meanwhile.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::demands::Demands;
use super::{Brancher, Cuts, Separator};
use crate::classes::partial::variable::{Values, value_of};
use crate::classes::partial::{
    ClassSpace, Lit, Meaning, PartialClass, Statement, Vocabulary, starts,
};
use crate::model::{Features, Method, Options, Packing, Stats, Task};
use crate::support::budget::{Budget, Stop, guarded};

/// A family's clause, in the variables of the search.
#[derive(Clone)]
pub(crate) struct Cut {
    pub family: Rc<str>,
    pub lits: Vec<Lit>,
    pub reason: Option<String>,
}

impl Cut {
    /// One of the clauses that give `before`, `starts_from` and a side constraint's overlaps their meaning.
    pub fn of_positions(lits: Vec<Lit>) -> Self {
        Self { family: "positions".into(), lits, reason: None }
    }

    pub fn is_violated(&self, values: &Values) -> bool {
        self.lits.iter().all(|&lit| value_of(values, lit) == Some(false))
    }

    /// Whether it is violated, or forces its only open literal.
    fn has_effect(&self, values: &Values) -> bool {
        let mut unfalsified = self.lits.iter().filter(|&&lit| value_of(values, lit) != Some(false));
        unfalsified.next().and_then(|&lit| value_of(values, lit)).is_none()
            && unfalsified.next().is_none()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Searching,
    /// The class is whole, and will be the answer unless a family objects.
    Accepting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    BuiltIn,
    User,
}

pub(crate) struct RunningExtensions<'f> {
    pub space: Rc<ClassSpace>,
    pub vocabulary: Vocabulary,
    families: Vec<(Rc<str>, Box<dyn Separator + 'f>, Origin)>,
    branchers: Vec<(String, Box<dyn Brancher>)>,
    pub cuts: Cuts,
    /// The first variable that the search does not have yet, and the clauses that wait with it.
    first_waiting: Lit,
    waiting: Vec<Cut>,
    /// The lasting clauses that came during the search, since a family may repeat them.
    lasting: FxHashSet<Vec<Lit>>,
    /// Set under a side constraint.
    pub demands: Option<Demands>,
    /// Whether to pass on also the clauses that say nothing yet, as a test wants them.
    pub keeps_all: bool,
}

impl<'f> RunningExtensions<'f> {
    /// Added variables are numbered from `first` on.
    pub fn new(space: &Rc<ClassSpace>, first: Lit, budget: &Budget, certifying: bool) -> Self {
        let vocabulary = Vocabulary::starting_at(first);
        Self {
            space: space.clone(),
            cuts: Cuts::new(&vocabulary, budget, certifying),
            vocabulary,
            families: Vec::new(),
            branchers: Vec::new(),
            first_waiting: first,
            waiting: Vec::new(),
            lasting: FxHashSet::default(),
            demands: None,
            keeps_all: false,
        }
    }

    /// Drops the extensions, which are to be added afresh for a smaller container. The variables stay.
    pub fn clear_for(&mut self, space: &Rc<ClassSpace>) {
        self.space = space.clone();
        self.families.clear();
        self.branchers.clear();
    }

    fn task<'a>(space: &'a ClassSpace, name: &str) -> Result<&'a Task, Stop> {
        space
            .task
            .as_ref()
            .ok_or_else(|| Stop::Declined(format!("`{name}` needs boxes, and DIGCP has none")))
    }

    /// Starts a family. Its up-front clauses are additions.
    pub fn add_separator(
        &mut self,
        mut family: Box<dyn Separator + 'f>,
        origin: Origin,
        options: &Options,
    ) -> Result<(), Stop> {
        let name: Rc<str> = family.name().into();
        let space = self.space.clone();
        let task = Self::task(&space, &name)?;
        // Families do not see one another, so a side constraint is nothing for them to handle. Nor are guillotine cuts.
        let handles =
            (family.handles() & Features::all()) | Features::SIDE_CONSTRAINT | Features::GUILLOTINE;
        Method { name: &format!("`{name}`"), handles }.admit(task)?;
        guarded(&name, || family.start(task, options, &mut self.cuts))?;
        let up_front = self.take_clauses(&name, task, origin)?;
        self.families.push((name, family, origin));
        self.cuts.spend(100 * up_front.len() as u64)?;
        self.waiting.extend(up_front);
        Ok(())
    }

    pub fn add_brancher(
        &mut self,
        mut rule: Box<dyn Brancher>,
        options: &Options,
    ) -> Result<(), Stop> {
        let name = rule.name().to_owned();
        let task = Self::task(&self.space, &name)?;
        guarded(&name, || rule.start(task, options))?;
        self.branchers.push((format!("decisions_{name}"), rule));
        Ok(())
    }

    pub fn add_for_good(&mut self, cut: Cut) {
        self.waiting.push(cut);
    }

    pub fn has_separators(&self) -> bool {
        !self.families.is_empty()
    }

    /// The last variable that has a value in a [`PartialClass`].
    pub fn last_variable(&self) -> usize {
        self.vocabulary.variables().next_back().map_or(self.space.variables(), |last| last as usize)
    }

    pub fn has_additions(&self) -> bool {
        !self.waiting.is_empty() || self.first_waiting < self.vocabulary.variables().end
    }

    /// The new variables, and the clauses to add for good.
    pub fn take_additions(&mut self) -> (std::ops::Range<Lit>, Vec<Cut>) {
        let mut variable = self.first_waiting;
        while let Some(statement) = self.vocabulary.statement(variable) {
            self.link(variable, statement);
            variable += 1;
        }
        (
            std::mem::replace(&mut self.first_waiting, variable)..variable,
            std::mem::take(&mut self.waiting),
        )
    }

    /// Ties a new variable to those that its meaning touches at once. [`starts`] finds the rest lazily.
    fn link(&mut self, variable: Lit, statement: Statement) {
        let mut add = |lits: &[Lit]| self.waiting.push(Cut::of_positions(lits.to_vec()));
        match statement {
            Statement::Before { axis, first, then } => {
                let edge = self.space.edge(axis, first, then);
                let reverse =
                    self.vocabulary.name(Statement::Before { axis, first: then, then: first });
                add(&[-variable, -edge]);
                if variable < reverse {
                    add(&[edge, variable, reverse]);
                    add(&[-variable, -reverse]);
                }
            }
            Statement::StartsFrom { axis, index, .. } => {
                let named = self.vocabulary.named();
                let from = |start| Statement::StartsFrom { axis, index, start };
                if let Some((_, &sooner)) = named.range(from(0)..statement).next_back() {
                    add(&[-variable, sooner]);
                }
                // A new neighbour links to this one by itself.
                if let Some((_, &later)) = named
                    .range(statement..=from(u128::MAX))
                    .nth(1)
                    .filter(|&(_, place)| *place < self.first_waiting)
                {
                    add(&[-later, variable]);
                }
            }
            _ => {}
        }
    }

    fn take_clauses(
        &mut self,
        family: &Rc<str>,
        task: &Task,
        origin: Origin,
    ) -> Result<Vec<Cut>, Stop> {
        if let Some(demands) = self.demands.as_mut().filter(|_| origin == Origin::User) {
            self.cuts.batch.clauses().flatten().for_each(|&literal| demands.note(task, literal));
        }
        let mut found = Vec::new();
        self.cuts.batch.translate(
            family,
            task,
            &self.space,
            &mut self.vocabulary,
            |lits, reason| found.push(Cut { family: family.clone(), lits, reason }),
        )?;
        Ok(found)
    }

    /// Adds to `found` the clauses that `values` violates or leaves one open literal of. The search must
    /// then look for additions too.
    pub fn separate(
        &mut self,
        values: &Values,
        stage: Stage,
        found: &mut Vec<Cut>,
    ) -> Result<(), Stop> {
        let known = found.len();
        self.ask(values, None, stage, found)?;
        if found.len() > known || self.has_additions() {
            return Ok(());
        }
        match stage {
            Stage::Accepting if self.demands.is_some() => self.place(values, found),
            Stage::Searching if !self.vocabulary.named().is_empty() => {
                self.check_directions(values, found)
            }
            _ => Ok(()),
        }
    }

    /// Asks one family after another, until one has something to say. With a `packing`, only those of users.
    pub fn ask(
        &mut self,
        values: &Values,
        packing: Option<&Packing>,
        stage: Stage,
        found: &mut Vec<Cut>,
    ) -> Result<(), Stop> {
        let space = self.space.clone();
        let known = found.len();
        let Some(task) = &space.task else { return Ok(()) };
        for number in 0..self.families.len() {
            if found.len() > known || self.has_additions() {
                break;
            }
            let (name, family, origin) = &mut self.families[number];
            if (stage == Stage::Searching && family.whole_only())
                || (packing.is_some() && *origin == Origin::BuiltIn)
            {
                continue;
            }
            let class =
                PartialClass { task, space: &space, values, vocabulary: &self.vocabulary, packing };
            guarded(name, || family.separate(&class, &mut self.cuts))?;
            let origin = *origin;
            if !self.cuts.batch.is_empty() {
                let name = name.clone();
                for cut in self.take_clauses(&name, task, origin)? {
                    self.sort(cut, values, found);
                }
            }
            // A family that was cut short may have missed a clause, so its silence must not count. Asking
            // a user's family is free, or switching it on would change how searches take turns.
            match origin {
                Origin::BuiltIn => self.cuts.spend(50 + (space.variables() as u64 + 1) / 4)?,
                Origin::User => self.cuts.budget.poll()?,
            }
        }
        Ok(())
    }

    /// A clause with a fresh variable may define it, so that dropping it would lose its meaning.
    fn sort(&mut self, cut: Cut, values: &Values, found: &mut Vec<Cut>) {
        let must_last = |&lit: &Lit| {
            lit.abs() >= self.first_waiting
                || matches!(self.vocabulary.statement(lit), Some(Statement::Fresh { .. }))
        };
        if cut.lits.iter().any(must_last) {
            if self.lasting.insert(cut.lits.clone()) {
                self.waiting.push(cut);
            }
        } else if self.keeps_all || cut.has_effect(values) {
            found.push(cut);
        }
    }

    /// Whether the `before` and `starts_from` that are decided leave starts on their axes.
    fn check_directions(&self, values: &Values, found: &mut Vec<Cut>) -> Result<(), Stop> {
        let Some(task) = &self.space.task else { return Ok(()) };
        let class = PartialClass {
            task,
            space: &self.space,
            values,
            vocabulary: &self.vocabulary,
            packing: None,
        };
        for axis in 0..task.dimension() {
            let is_here = |statement: &Statement| matches!(*statement, Statement::Before { axis: named, .. } | Statement::StartsFrom { axis: named, .. } if named == axis);
            if self.vocabulary.named().keys().any(is_here) {
                found.extend(
                    starts::conflict(&class, axis, &self.cuts.budget)?.map(Cut::of_positions),
                );
            }
        }
        Ok(())
    }

    /// The choice of the first rule that makes one.
    pub fn choose(&mut self, values: &Values) -> Result<Option<Lit>, Stop> {
        let Some(task) = self
            .space
            .task
            .as_ref()
            .filter(|_| !self.branchers.is_empty() && !self.has_additions())
        else {
            return Ok(None);
        };
        let class = PartialClass {
            task,
            space: &self.space,
            values,
            vocabulary: &self.vocabulary,
            packing: None,
        };
        for (count, rule) in &mut self.branchers {
            self.cuts.spend(51 + self.space.variables() as u64)?;
            let name = &count["decisions_".len()..];
            let Some(literal) = guarded(name, || rule.choose(&class))? else { continue };
            self.cuts.count(count, 1);
            return match self.vocabulary.meaning(task, &self.space, literal) {
                Some(Meaning::Variable(lit)) if value_of(values, lit).is_none() => Ok(Some(lit)),
                Some(Meaning::Unnamed) => Err(Stop::bug(format_args!(
                    "`{name}` chose `{literal}` though no clause has named it"
                ))),
                _ => {
                    Err(Stop::bug(format_args!("`{name}` chose `{literal}` though it is not open")))
                }
            };
        }
        Ok(None)
    }

    /// What the extensions have counted.
    pub fn counts(&self) -> &Stats {
        &self.cuts.counts
    }
}
