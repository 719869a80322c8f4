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
    /// The family of the clauses that link positions.
    pub const POSITIONS: &str = "positions";

    /// One of the clauses that give `before`, `starts_from` and a side constraint's overlaps their meaning.
    pub fn of_positions(lits: Vec<Lit>) -> Self {
        Self { family: Self::POSITIONS.into(), lits, reason: None }
    }

    pub fn is_violated(&self, values: &Values) -> bool {
        self.lits.iter().all(|&lit| value_of(values, lit) == Some(false))
    }

    /// Its only open literal, if all others are false.
    pub fn forced(&self, values: &Values) -> Option<Lit> {
        let mut unfalsified =
            self.lits.iter().copied().filter(|&lit| value_of(values, lit) != Some(false));
        unfalsified
            .next()
            .filter(|&lit| value_of(values, lit).is_none() && unfalsified.next().is_none())
    }

    fn has_effect(&self, values: &Values) -> bool {
        self.forced(values).is_some() || self.is_violated(values)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Stage<'a> {
    Searching,
    /// The class is whole, and will be the answer unless a family objects. An encoding has read it as the packing `near`.
    Accepting {
        near: Option<&'a Packing>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    BuiltIn,
    User,
    /// The lazy clauses of the formula's own encoding.
    Encoding,
}

/// How much is [linked](super::links) by clauses. That depends on what the search pays for a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linking {
    /// The formula has no family, so each literal means what its encoding says.
    None,
    /// Only `before` is tied to `overlap`, and each start to its neighbours. This suits `bnb`, which branches on
    /// every variable, and a solver that shows whole models only.
    Sparse,
    /// As `Sparse`, but a view that asks for starts gets them. This is for tests of a family.
    SparseWithStarts,
    Full,
}

struct Family<'f> {
    name: Rc<str>,
    separator: Box<dyn Separator + 'f>,
    origin: Origin,
    /// Whether it has turned out to have no clauses but those of its start.
    is_up_front: bool,
}

pub(crate) struct RunningExtensions<'f> {
    pub space: Rc<ClassSpace>,
    pub vocabulary: Vocabulary,
    families: Vec<Family<'f>>,
    branchers: Vec<(String, Box<dyn Brancher>)>,
    pub cuts: Cuts,
    pub linking: Linking,
    /// The first variable that the search does not have yet.
    pub(super) first_waiting: Lit,
    /// The clauses that wait with the new variables.
    pub(super) waiting: Vec<Cut>,
    /// The lasting clauses that came during the search, since a family may repeat them.
    lasting: FxHashSet<Vec<Lit>>,
    /// The axes on which the starts that views have asked for have their variables, one bit each.
    pub(super) granted_starts: u64,
    /// The axes whose positions a family's clauses speak of, one bit each.
    named_axes: u64,
    /// Whether a family has used a literal other than those of pairs and turns.
    pub has_further_literals: bool,
    /// Whether the formula has an encoding, whose `overlap` may be true, and `before` false, for no reason.
    has_encoding: bool,
    /// It is set under a side constraint.
    pub demands: Option<Demands>,
    /// Whether to pass on also the clauses that say nothing yet, as a test wants them.
    pub keeps_all: bool,
}

impl<'f> RunningExtensions<'f> {
    /// Added variables are numbered on from those of the space.
    pub fn new(
        space: &Rc<ClassSpace>,
        linking: Linking,
        budget: &Budget,
        certifying: bool,
    ) -> Self {
        let first = space.variables() as Lit + 1;
        let vocabulary = Vocabulary::starting_at(first);
        Self {
            space: space.clone(),
            cuts: Cuts::new(&vocabulary, budget, certifying),
            vocabulary,
            families: Vec::new(),
            branchers: Vec::new(),
            linking,
            first_waiting: first,
            waiting: Vec::new(),
            lasting: FxHashSet::default(),
            granted_starts: 0,
            named_axes: 0,
            has_further_literals: false,
            has_encoding: false,
            demands: None,
            keeps_all: false,
        }
    }

    /// Notes that the variables so far are an encoding's, which has given them their meaning and to the search.
    pub fn leave_to_encoding(&mut self) {
        self.first_waiting = self.vocabulary.variables().end;
        self.has_encoding = true;
    }

    /// Drops the extensions, which are to be added afresh for a smaller container. The variables stay.
    pub fn clear_for(&mut self, space: &Rc<ClassSpace>) {
        self.space = space.clone();
        self.families.retain(|family| family.origin == Origin::Encoding);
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
        if origin != Origin::Encoding {
            Method { name: &format!("`{name}`"), handles }.admit(task)?;
        }
        guarded(&name, || family.start(task, options, &mut self.cuts))?;
        let up_front = self.take_clauses(&name, task, origin)?;
        self.families.push(Family { name, separator: family, origin, is_up_front: false });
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

    /// Asks the families of an origin about the class in which all is open, and says which is the first that has lazy clauses.
    pub fn first_lazy(&mut self, origin: Origin) -> Result<Option<Rc<str>>, Stop> {
        for number in 0..self.families.len() {
            let family = &self.families[number];
            if family.origin != origin {
                continue;
            }
            if !family.separator.whole_only() {
                let clauses = self.ask_one(number, &vec![0; self.last_variable() + 1], None)?;
                self.waiting.extend(clauses);
            }
            if !self.families[number].is_up_front {
                return Ok(Some(self.families[number].name.clone()));
            }
        }
        Ok(None)
    }

    /// Whether anything beside the families has a use for partial assignments.
    pub fn has_other_checks(&self) -> bool {
        let checks_axis =
            |task: &Task| (0..task.dimension()).any(|axis| self.checks_directions(task, axis));
        !self.branchers.is_empty()
            || self.demands.is_some()
            || self.space.task.as_ref().is_some_and(checks_axis)
    }

    pub fn has_family_of(&self, origin: Origin) -> bool {
        self.families.iter().any(|family| family.origin == origin && !family.is_up_front)
    }

    pub fn is_of_encoding(&self, cut: &Cut) -> bool {
        let is_its = |family: &Family| {
            family.origin == Origin::Encoding && Rc::ptr_eq(&family.name, &cut.family)
        };
        self.families.first().is_some_and(is_its)
    }

    pub fn has_separators(&self) -> bool {
        !self.families.is_empty()
    }

    /// The last variable that has a value in a [`PartialClass`].
    pub fn last_variable(&self) -> usize {
        self.vocabulary.variables().end as usize - 1
    }

    pub fn has_additions(&self) -> bool {
        !self.waiting.is_empty()
            || self.first_waiting < self.vocabulary.variables().end
            || self.lacks_wanted_starts()
    }

    /// The new variables, and the clauses to add for good.
    pub fn take_additions(&mut self) -> (std::ops::Range<Lit>, Vec<Cut>) {
        if let Some(task) = &self.space.clone().task {
            self.link_new_variables(task);
        }
        let end = self.vocabulary.variables().end;
        (std::mem::replace(&mut self.first_waiting, end)..end, std::mem::take(&mut self.waiting))
    }

    fn take_clauses(
        &mut self,
        family: &Rc<str>,
        task: &Task,
        origin: Origin,
    ) -> Result<Vec<Cut>, Stop> {
        if origin == Origin::User {
            self.note_literals(task);
        }
        let mut found = Vec::new();
        self.cuts.batch.translate(
            family,
            task,
            &self.space,
            &mut self.vocabulary,
            |lits, reason| found.push(Cut { family: family.clone(), lits: lits.to_vec(), reason }),
        )?;
        Ok(found)
    }

    /// Notes what the clauses that a user's family has just written speak of.
    fn note_literals(&mut self, task: &Task) {
        for &literal in self.cuts.batch.clauses().flatten() {
            self.demands.iter_mut().for_each(|demands| demands.note(task, literal));
            let axis = match literal.statement {
                Statement::Before { axis, .. } | Statement::StartsFrom { axis, .. } => {
                    self.has_further_literals = true;
                    axis
                }
                // Only the starts can show that two boxes cannot be made to overlap.
                Statement::Overlap { axis, .. }
                    if literal.holds && self.has_encoding && self.demands.is_some() =>
                {
                    axis
                }
                Statement::Fresh { .. } => {
                    self.has_further_literals = true;
                    continue;
                }
                _ => continue,
            };
            self.named_axes |= 1 << axis.min(task.dimension());
        }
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
            Stage::Accepting { near } if self.demands.is_some() => self.place(values, near, found),
            Stage::Searching if self.named_axes != 0 => self.check_directions(values, found),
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
        let known = found.len();
        for number in 0..self.families.len() {
            if found.len() > known || self.has_additions() {
                break;
            }
            let Family { separator, origin, is_up_front, .. } = &self.families[number];
            let origin = *origin;
            // A family may pass the question on to one that is up front, and still have clauses of its own.
            if (matches!(stage, Stage::Searching) && (*is_up_front || separator.whole_only()))
                || (packing.is_some() && origin != Origin::User)
            {
                continue;
            }
            for cut in self.ask_one(number, values, packing)? {
                self.sort(cut, origin, values, found);
            }
            // A family that was cut short may have missed a clause, so its silence must not count. Asking
            // a user's family is free, or switching it on would change how searches take turns.
            match origin {
                Origin::BuiltIn => self.cuts.spend(50 + (self.space.variables() as u64 + 1) / 4)?,
                Origin::User | Origin::Encoding => self.cuts.budget.poll()?,
            }
        }
        Ok(())
    }

    fn ask_one(
        &mut self,
        number: usize,
        values: &Values,
        packing: Option<&Packing>,
    ) -> Result<Vec<Cut>, Stop> {
        let space = self.space.clone();
        let Some(task) = &space.task else { return Ok(Vec::new()) };
        let family = &mut self.families[number];
        let class =
            PartialClass { task, space: &space, values, vocabulary: &self.vocabulary, packing };
        self.cuts.is_up_front = false;
        guarded(&family.name, || family.separator.separate(&class, &mut self.cuts))?;
        family.is_up_front = self.cuts.is_up_front;
        if self.cuts.batch.is_empty() {
            return Ok(Vec::new());
        }
        let name = family.name.clone();
        let origin = family.origin;
        self.take_clauses(&name, task, origin)
    }

    /// A family's clause with a fresh variable may define it, so that dropping it would lose its meaning. An encoding
    /// has little but fresh variables, and defines them when it makes them.
    fn sort(&mut self, cut: Cut, origin: Origin, values: &Values, found: &mut Vec<Cut>) {
        let must_last = |&lit: &Lit| {
            lit.abs() >= self.first_waiting
                || (origin != Origin::Encoding
                    && matches!(self.vocabulary.statement(lit), Some(Statement::Fresh { .. })))
        };
        if cut.lits.iter().any(must_last) {
            if self.lasting.insert(cut.lits.clone()) {
                self.waiting.push(cut);
            }
        } else if self.keeps_all || cut.has_effect(values) {
            found.push(cut);
        }
    }

    /// Whether the links by clauses may leave a conflict on this axis unseen.
    fn checks_directions(&self, task: &Task, axis: usize) -> bool {
        self.named_axes >> axis & 1 == 1
            && (self.demands.is_some() || !self.has_all_starts(task, axis))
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
        let counts = |lit| {
            !self.has_encoding
                || self.is_demanded(lit)
                || matches!(self.vocabulary.statement(lit), Some(Statement::StartsFrom { .. }))
        };
        for axis in (0..task.dimension()).filter(|&axis| self.checks_directions(task, axis)) {
            found.extend(
                starts::conflict(&class, axis, counts, &self.cuts.budget)?.map(Cut::of_positions),
            );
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
