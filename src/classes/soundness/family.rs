//! Holds a family's clauses against the packings of one task.

use super::projections::AllProjections;
use super::tasks::moved;
use super::{Counterexample, Fault};
use crate::classes::extend::{Origin, RunningExtensions, Separator, Stage};
use crate::classes::partial::{ClassSpace, at_least, overlap};
use crate::model::{Options, Packing, Task};
use crate::support::budget::{Budget, Stop};
use crate::support::random::Random;

/// The classes that a family is shown for each task, and the packings that they are made from.
const CLASSES: usize = 40;

/// Whether a packing meets a side constraint.
pub(super) type Predicate<'a> = &'a mut dyn FnMut(&Task, &Packing) -> bool;

pub(super) struct FamilyTrial<'a> {
    pub options: Options,
    /// Without one, every packing must meet the clauses.
    pub predicate: Option<Predicate<'a>>,
    /// The clauses so far, and the packings that the predicate has refused and allowed.
    pub clauses: usize,
    pub verdicts: [usize; 2],
}

impl FamilyTrial<'_> {
    pub fn run(
        &mut self,
        family: Box<dyn Separator + '_>,
        task: &Task,
        random: &mut Random,
    ) -> Result<Option<Counterexample>, Stop> {
        let projections = AllProjections::of(task);
        if projections.packing_with(&[]).is_none() {
            return Ok(None);
        }
        let packings =
            Vec::from_iter((0..CLASSES).map(|_| random_packing(task, &projections, random)));
        let mut running = RunningExtensions::for_checks(task, &Budget::unlimited())?;
        let whole_only = family.whole_only();
        running.keeps_all = true;
        running.add_separator(family, Origin::User, &self.options)?;
        let mut clauses = running.take_additions().1;
        for packing in &packings {
            let values =
                blurred(running.projected(packing, &[]), &running.space, whole_only, random);
            let mut found = Vec::new();
            running.ask(&values, None, Stage::Accepting { near: None }, &mut found)?;
            clauses.extend(found.into_iter().chain(running.take_additions().1));
        }
        clauses.sort_by(|a, b| (a.lits.len(), &a.lits).cmp(&(b.lits.len(), &b.lits)));
        clauses.dedup_by(|a, b| a.lits == b.lits);
        let found = |fault, clause, packing| {
            Ok(Some(Counterexample { fault, task: task.clone(), clause, packing }))
        };
        // A clause about pairs and turns alone can be held against all packings at once.
        for clause in
            clauses.iter().filter(|_| self.predicate.is_none()).map(|cut| running.literals(cut))
        {
            if let Some(packing) =
                projections.packing_with(&Vec::from_iter(clause.iter().map(|&literal| !literal)))
            {
                return found(Fault::CutsOff, clause, packing);
            }
        }
        for packing in packings {
            let is_allowed = self.predicate.as_mut().is_none_or(|allows| allows(task, &packing));
            self.verdicts[usize::from(is_allowed)] += 1;
            match running.objection(&packing, &mut clauses)? {
                Some(cut) if is_allowed => {
                    return found(Fault::CutsOff, running.literals(&cut), packing);
                }
                None if !is_allowed => return found(Fault::LetsThrough, Vec::new(), packing),
                _ => {}
            }
        }
        self.clauses += clauses.len();
        Ok(None)
    }
}

/// The task must have one.
fn random_packing(task: &Task, projections: &AllProjections, random: &mut Random) -> Packing {
    let mut wishes = Vec::new();
    for _ in (0..3).filter(|_| task.len() > 1) {
        let axis = random.below(task.dimension());
        let a = random.below(task.len());
        let b = (a + 1 + random.below(task.len() - 1)) % task.len();
        let wish = if task.shapes(a).len() > 1 {
            at_least(axis, a, task.least_length(a, axis) + 1)
        } else {
            overlap(axis, a, b)
        };
        wishes.push(if random.chance(0.5) { wish } else { !wish });
    }
    let packing = (0..=wishes.len())
        .find_map(|dropped| projections.packing_with(&wishes[dropped..]))
        .unwrap_or_default();
    if random.chance(0.5) { moved(task, packing, random) } else { packing }
}

/// The values of a packing, with a random share of all but its turns reversed, and of all variables open.
fn blurred(mut values: Vec<i8>, space: &ClassSpace, whole: bool, random: &mut Random) -> Vec<i8> {
    let wrong = [0.0, 0.1, 0.25, 0.5][random.below(4)];
    let open = if whole || random.chance(0.3) { 0.0 } else { random.fraction() };
    let turns = space.pair_variables() + 1..=space.variables();
    for (variable, value) in values.iter_mut().enumerate() {
        let is_reversed =
            random.chance(if *value == 0 { 0.5 } else { wrong }) && !turns.contains(&variable);
        *value = match (random.chance(open), (*value >= 0) != is_reversed) {
            (true, _) => 0,
            (false, true) => 1,
            (false, false) => -1,
        };
    }
    values
}
