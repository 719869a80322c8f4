//! The packing class as a SAT problem: one variable per pair and axis, P1 and P2 added lazily.

pub(crate) mod eager;
mod formula;
mod ledger;
mod theory;

use std::rc::Rc;

use super::hosting::{accepted, searched};
use super::{Engine, EngineOption, Lower, Run, Verdict, decide_downwards};
use crate::budget::Stop;
use crate::class::ClassSpace;
use crate::extend::Promises;
use crate::heuristic;
use crate::model::{Features, Task};
use crate::sat::BACKENDS;
pub(crate) use formula::Formula;

pub(crate) struct Sat;

impl Engine for Sat {
    fn name(&self) -> &str {
        "sat"
    }

    fn summary(&self) -> &str {
        "packing classes in an incremental SAT solver, with lazy interval-graph checks"
    }

    fn options(&self) -> Vec<EngineOption> {
        use EngineOption as O;
        vec![
            O::choice("backend", BACKENDS, "the SAT solver"),
            O::choice("c4", &["lazy", "eager"], "forbid 4-cycles as they appear, or all up front"),
            O::number("cuts", 64, "clauses per kind, axis and round; 0 for no limit"),
            O::flag("shrink", true, "cut stable sets down to minimal ones, and seek short walks"),
            O::flag("symmetry", true, "keep identical boxes in lexicographic order"),
            O::flag("theorem2", false, "demand the cliques of Theorem 2 up front"),
            O::flag("partial", true, "check partial assignments too")
                .needs("backend", &["cadical"]),
            O::flag("slabs", true, "area cuts: what lies outside a box's slab must fit there"),
            O::flag("sections", false, "cross-section cuts: a clique's cross-sections must fit"),
            O::flag("orientation", false, "variables for \"before\", with transitivity up front"),
            O::choice(
                "phases",
                &["false", "true", "keep"],
                "start from the class of a greedy packing, or keep returning to it",
            )
            .needs("backend", &["cadical"]),
            O::flag("early", true, "accept a model whose only faults are 4-cycles: it packs too"),
        ]
    }

    fn handles(&self) -> Features {
        Features::KNOWN
    }

    fn searches_classes(&self) -> bool {
        true
    }

    fn can_certify(&self, run: &Run) -> Result<(), String> {
        if let Some(family) = run.extensions.lacking(Promises::REASONS) {
            return Err(format!("the clauses of `{family}` have no reasons"));
        }
        let unjustified = ["theorem2", "orientation"].into_iter().find(|option| run.flag(option));
        unjustified.map_or(Ok(()), |option| Err(format!("not with {option}=true")))
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let mut formula = start(&searched(task, run), run)?;
        Ok(match formula.find_class()? {
            Some(class) => Verdict::Packed(accepted(formula.space(), &class, run)?),
            None => formula.evidence().map_or(Verdict::Infeasible, Verdict::Refuted),
        })
    }

    /// A valid clause for one height holds at all lower ones, so one solver serves them all.
    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        if run.extensions.lacking(Promises::VALID).is_some() {
            return decide_downwards(self, task, run, lower);
        }
        let mut formula = start(task, run)?;
        while let Some(class) = formula.find_class()? {
            let Some(side) = lower(accepted(formula.space(), &class, run)?) else { break };
            formula.tighten(Rc::new(ClassSpace::of_task(
                &task.with_side_and_all_shapes(task.last_axis(), side),
            )?))?;
        }
        Ok(())
    }
}

fn start(task: &Task, run: &Run) -> Result<Formula, Stop> {
    let space = Rc::new(ClassSpace::of_task(task)?);
    let mut formula = Formula::new(space.clone(), run)?;
    if run.option("phases") != "false"
        && let Some(packing) = heuristic::greedy_strip(task, &run.budget)?
    {
        formula.start_from(&space.model_of(&packing), run.option("phases") == "keep");
    }
    Ok(formula)
}
