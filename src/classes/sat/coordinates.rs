//! Coordinates with fill limits, tied to the class variables.
//!
//! A pair is apart on an axis exactly when one of its two "before" variables is true, and those
//! move the coordinates. The class of a gapless packing meets all of it, with that packing's starts.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::theory::Checks;
use crate::classes::backend::{Clauses, Watching};
use crate::classes::encodings::order::{Fill, OrderEncoding};
use crate::classes::partial::{ClassSpace, Lit};
use crate::engine::Run;
use crate::model::Task;
use crate::support::budget::Stop;

/// Passes clauses on to the solver, with the reason that they hold for the starts of two boxes.
struct Justified<'a> {
    solver: &'a mut dyn Clauses,
    checks: &'a Checks,
}

impl Clauses for Justified<'_> {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.solver.new_variables(count)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.checks.log.borrow_mut().justify(clause, format_args!("starts"));
        self.solver.add(clause);
    }
}

/// Whether the formula of this run has coordinates.
pub(super) fn is_tied(run: &Run) -> bool {
    matches!(run.option("fill"), "true" | "coordinates")
}

/// Whether twins are kept from left to right. That prunes more than the class's own order, which it would contradict.
pub(super) fn orders_twins(space: &ClassSpace, run: &Run) -> bool {
    is_tied(run) && run.flag("symmetry") && !run.certifying && !space.twins.is_empty()
}

/// The encoding and, where they apply, the fill limits as a theory.
pub(super) fn tie(
    space: &ClassSpace,
    task: &Task,
    solver: &mut dyn Clauses,
    checks: &Rc<Checks>,
) -> Result<(OrderEncoding, Option<Watching>), Stop> {
    let run = &checks.run;
    let formula = &mut Justified { solver, checks };
    let orders_twins = orders_twins(space, run);
    let encoding =
        OrderEncoding::with_turns(task, space.turns.clone(), orders_twins, formula, &run.budget)?;
    // Renumbering twins leaves a box without one where it is. The certificate checker knows no reason for this.
    let single = task.groups().into_iter().find(|group| group.len() == 1);
    if let Some(group) = single.filter(|_| {
        run.flag("symmetry") && !run.certifying && !orders_twins && !encoding.coordinates.is_empty()
    }) {
        encoding.keep_from_mirroring(group[0], formula);
    }
    let mut ways: BTreeMap<Lit, Vec<Lit>> =
        (1..=space.pair_variables() as Lit).map(|edge| (edge, vec![edge])).collect();
    for relation in &encoding.relations {
        let edge = space.edge(relation.axis, relation.first, relation.then);
        formula.add(&[-relation.variable, -edge]);
        ways.entry(edge).or_default().push(relation.variable);
    }
    // A pair with a given order has no such variables.
    for arc in task.order().iter().filter(|arc| arc.leeway == 0 && arc.first != arc.then) {
        (0..task.dimension())
            .for_each(|axis| drop(ways.remove(&space.edge(axis, arc.first, arc.then))));
    }
    ways.values().for_each(|clause| formula.add(clause));
    let recorder = checks.clone();
    let record = Box::new(move |clause: &[Lit], axis, position| {
        recorder.log.borrow_mut().enter_fill(clause, axis, position)
    });
    let fill = match run.option("backend") {
        "cadical" if run.option("fill") == "true" => {
            Fill::new(task, &encoding, formula, record, &run.budget)?
        }
        _ => None,
    };
    if let Some(refutation) = &mut checks.log.borrow_mut().refutation {
        refutation.meanings = meanings(&encoding, fill.as_ref());
    }
    Ok((encoding, fill.map(|fill| (fill.variables(), Rc::new(RefCell::new(fill)) as _))))
}

/// The lines of a certificate's `variables.txt`.
fn meanings(encoding: &OrderEncoding, fill: Option<&Fill>) -> String {
    let mut lines = Vec::new();
    for (index, axes) in encoding.coordinates.iter().enumerate() {
        for (axis, coordinate) in axes.iter().enumerate() {
            let variables = (coordinate.first..).zip(&coordinate.values[1..]);
            lines.extend(
                variables
                    .map(|(variable, value)| format!("{variable} from {axis} {index} {value}\n")),
            );
        }
    }
    for relation in &encoding.relations {
        lines.push(format!(
            "{} before {} {} {}\n",
            relation.variable, relation.axis, relation.first, relation.then
        ));
    }
    for (variable, (axis, index, position)) in
        fill.into_iter().flat_map(|fill| fill.variables().zip(fill.meanings()))
    {
        lines.push(format!("{variable} covers {axis} {index} {position}\n"));
    }
    lines.concat()
}
