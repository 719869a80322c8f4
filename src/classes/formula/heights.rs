//! One solver for many heights of a strip.
//!
//! A valid clause for one height holds at all lower ones, so going down keeps all that the solver has learned. A height
//! that may be followed by a greater one is only *tried*: its clauses get a selector, which the solver assumes.
//! If it fails, the selector is made false. Meanwhile the families stay at the greater height.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Formula, Trial};
use crate::classes::backend::Clauses;
use crate::classes::encodings::Supplied;
use crate::classes::extend::Origin;
use crate::classes::partial::ClassSpace;
use crate::classes::shared::start_extensions;
use crate::engine::{NextProbe, Probe, Run};
use crate::model::{Length, Task};
use crate::support::budget::Stop;

/// Answers probes with as few formulas as it can. `start` makes one for a task.
pub(crate) fn probe(
    start: &dyn Fn(&Task) -> Result<Formula, Stop>,
    task: &Task,
    first: Probe,
    run: &Run,
    next: NextProbe,
) -> Result<(), Stop> {
    let last = task.last_axis();
    let start_at = |side| {
        run.count("solvers", 1);
        start(&task.with_side(last, side))
    };
    let mut kept = (!first.is_highest).then(|| start_at(task.container()[last])).transpose()?;
    let mut probe = Some(first);
    while let Some(Probe { side, is_highest }) = probe {
        let is_moved =
            kept.as_mut().map_or(Ok(false), |formula| formula.move_to(side, is_highest))?;
        let mut formula = match kept.take().filter(|_| is_moved) {
            Some(formula) => formula,
            None => start_at(side)?,
        };
        let found = formula.find_packing()?;
        let fits = found.is_some();
        probe = next(found);
        if probe.is_some() && formula.end_trial(fits)? {
            kept = Some(formula);
        }
    }
    Ok(())
}

impl Formula {
    /// Asks about a lower side from now on: for good, or else so that it can be taken back if the formula allows that.
    /// Says whether the encoding can be lowered at all.
    pub fn move_to(&mut self, side: Length, for_good: bool) -> Result<bool, Stop> {
        let Some(task) = &self.space.task else { return Ok(false) };
        if side == task.container()[task.last_axis()] {
            return Ok(true);
        }
        let task = task.with_side_and_all_shapes(task.last_axis(), side);
        let snapshot = self
            .encoding
            .as_ref()
            .filter(|_| !for_good && self.can_try())
            .map(|encoding| encoding.snapshot());
        let mut is_lowered = true;
        let written = self.written_by(|encoding, extensions, clauses| {
            encoding.lower(side, extensions, clauses).map(|could| is_lowered = could)
        })?;
        if !is_lowered {
            return Ok(false);
        }
        if let Some(snapshot) = snapshot {
            let selector = self.new_variables(1);
            self.solver.assume(Some(selector));
            self.trial = Some(Trial { task, selector, snapshot });
            return self.add_written(written).map(|()| true);
        }
        self.add_written(written)?;
        self.lower_families(&task).map(|()| true)
    }

    /// A side can be tried if no lazy clause is needed to keep the boxes below it.
    fn can_try(&self) -> bool {
        let needs_lazy =
            |supplied: Supplied| supplied.intersects(Supplied::LAZY_P2 | Supplied::LAZY_ORDER);
        self.solver.can_assume()
            && self.encoding.as_ref().is_some_and(|encoding| !needs_lazy(encoding.supplied))
            && self.space.task.as_ref().is_some_and(|task| !task.is_guillotine())
            && !self.checks.extensions.borrow().has_family_of(Origin::Encoding)
    }

    /// Keeps the side that was tried if the boxes fit it, and else takes it back. Says whether the formula is of further use.
    fn end_trial(&mut self, fits: bool) -> Result<bool, Stop> {
        let Some(Trial { task, selector, snapshot }) = self.trial.take() else { return Ok(fits) };
        self.solver.assume(None);
        self.solver.add(&[if fits { selector } else { -selector }]);
        match &mut self.encoding {
            Some(encoding) if !fits => encoding.restore(snapshot),
            _ => self.lower_families(&task)?,
        }
        Ok(true)
    }

    /// Starts the families afresh in a smaller container. The fill limits stay those of the first.
    fn lower_families(&mut self, task: &Task) -> Result<(), Stop> {
        let has_pairs = !self.space.layers.is_empty();
        let space = Rc::new(if has_pairs {
            ClassSpace::of_task(task)?
        } else {
            ClassSpace::without_pairs(task)
        });
        if let Some(theory) = &self.theory {
            theory.borrow_mut().tighten(space.clone());
        }
        let mut extensions = self.checks.extensions.borrow_mut();
        extensions.clear_for(&space);
        if has_pairs {
            extensions.link_to_walls(task);
        }
        start_extensions(&mut extensions, self.checks.recipe.families, &self.run)?;
        self.start_own_brancher(&mut extensions)?;
        drop(extensions);
        self.take_additions()?;
        let known = BTreeSet::from_iter(self.obstructions_at_root());
        self.space = space;
        self.forbid(self.obstructions_at_root().into_iter().filter(|fact| !known.contains(fact)))
    }
}
