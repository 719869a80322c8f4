//! The packing class as a SAT problem: one variable per pair and axis, with P1 and P2 added lazily.
//!
//! P1 and P2 have exponentially many clauses, of which a search meets few. So the formula starts with P3,
//! and gets the clause of an obstruction when the solver first violates it. Every clause holds for the class
//! of every packing, up to symmetry. So "unsatisfiable" is final at any time, and a model is final once it has no
//! obstruction.

mod coordinates;

mod clause_log;
mod formula;
mod theory;

use std::rc::Rc;

use super::backend;
use super::encodings::order::OrderEncoding;
use super::extend::Promises;
use super::partial::ClassSpace;
use super::shared::{bars_option, searched};
use crate::engine::portfolio::{Member, Shares, share_work};
use crate::engine::{Engine, Lower, Run, Verdict, decide_downwards};
use crate::model::{EngineOption, Features, Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop, Worker};

/// The certificate checker knows coordinates for plain boxes only.
const CERTIFIED_COORDINATES: Method = method!("certified coordinates");

pub(crate) use formula::Formula;

const MAX_BOXES_BESIDE: usize = 64;
/// The second formula is large, and most tasks are decided before it is built.
const COORDINATE_SHARES: Shares = [0, 0, 1, 1];
/// It gains on the first where its sides are short, and far more beyond two dimensions, where bar cuts do little.
const LARGER_COORDINATE_SHARES: Shares = [0, 1, 3, 3];
const SOLID_COORDINATE_SHARES: Shares = [0, 8, 12, 12];
const SHORT_SIDE: u128 = 200;

#[derive(Clone, Copy)]
pub(crate) struct Sat {
    /// Packs all boxes as a strip, for the option `phases`.
    pub greedy: fn(&Task, &Budget) -> Result<Option<Packing>, Stop>,
}

impl Engine for Sat {
    fn name(&self) -> &str {
        "sat"
    }

    fn summary(&self) -> &str {
        "packing classes in an incremental SAT solver, with lazy interval-graph checks"
    }

    fn options(&self) -> Vec<EngineOption> {
        use EngineOption as O;
        let own = vec![
            O::choice("c4", &["lazy", "eager"], "forbid 4-cycles as they appear, or all up front"),
            O::number("cuts", 64, "clauses per kind, axis and round; 0 for no limit"),
            O::flag("shrink", true, "cut stable sets down to minimal ones, and seek short walks"),
            O::flag(
                "symmetry",
                true,
                "keep identical boxes and axes in lexicographic order, and coordinates from mirroring",
            ),
            O::flag("theorem2", false, "demand the cliques of Theorem 2 up front"),
            O::flag("partial", true, "check partial assignments too")
                .needs("backend", &["cadical"]),
            O::flag("slabs", true, "area cuts: what lies outside a box's slab must fit there"),
            bars_option(),
            O::choice(
                "fill",
                &["beside", "true", "coordinates", "false"],
                "coordinates with fill limits: in a second formula that takes turns with the first, in the only one, there without the limits, or not at all",
            ),
            O::flag("sections", false, "cross-section cuts: a clique's cross-sections must fit"),
            O::flag("orientation", false, "variables for \"before\", with transitivity up front"),
            O::choice(
                "phases",
                &["false", "true", "keep"],
                "start from the class of a greedy packing, or keep returning to it",
            )
            .needs("backend", &["cadical"]),
            O::flag("early", true, "accept a model whose only faults are 4-cycles: it packs too"),
        ];
        [backend::options(), own].concat()
    }

    fn handles(&self) -> Features {
        Features::TURNS
            | Features::ORDER
            | Features::FIXED
            | Features::LEEWAY
            | Features::GUILLOTINE
    }

    fn searches_classes(&self) -> bool {
        true
    }

    fn can_certify(&self, run: &Run) -> Result<(), String> {
        if let Some(family) = run.extensions().lacking(Promises::REASONS) {
            return Err(format!("the clauses of `{family}` have no reasons"));
        }
        backend::can_prove(&run.options)?;
        let unjustified = ["theorem2", "orientation"].into_iter().find(|option| run.flag(option));
        unjustified.map_or(Ok(()), |option| Err(format!("not with {option}=true")))
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let task = searched(task, run);

        // The order encoding of many boxes would take much memory and decide nothing.
        let is_small = task.len() <= MAX_BOXES_BESIDE;
        if run.option("fill") == "beside"
            && run.flag("partial")
            && run.option("backend") == "cadical"
            && is_small
            && has_coordinates(&task, run)
        {
            return self.take_turns(&task, run);
        }
        self.search(&task, run)
    }

    /// A valid clause for one height holds at all lower ones, so one solver serves them all.
    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        if run.extensions().lacking(Promises::VALID).is_some() || coordinates::is_tied(run) {
            return decide_downwards(self, task, run, lower);
        }
        let mut formula = self.start(ClassSpace::of_task(task)?, task, run)?;
        while let Some(packing) = formula.find_packing()? {
            let Some(side) = lower(packing) else { break };
            formula.tighten(Rc::new(ClassSpace::of_task(
                &task.with_side_and_all_shapes(task.last_axis(), side),
            )?))?;
        }
        Ok(())
    }
}

fn has_coordinates(task: &Task, run: &Run) -> bool {
    let can_certify = || {
        CERTIFIED_COORDINATES.takes(task) && task.container().iter().all(|&side| side <= 100_000)
    };
    OrderEncoding::suits(task) && (!run.certifying || can_certify())
}

impl Sat {
    fn search(self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let mut run = run.clone();
        if !has_coordinates(task, &run) {
            run.options = run.options.with("fill", "false");
        }
        // The certificate checker knows no reason for swapping axes.
        let equal_axes = if run.certifying { Vec::new() } else { task.equal_axes() };
        let mut space = ClassSpace::of_task(task)?;
        space.equal_axes = equal_axes;
        let mut formula = self.start(space, task, &run)?;
        Ok(match formula.find_packing()? {
            Some(packing) => Verdict::Packed(packing),
            None => formula.evidence().map_or(Verdict::Infeasible, Verdict::Refuted),
        })
    }

    /// Bar cuts refute, and coordinates find packings. In one formula each slows the other.
    fn take_turns(self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let classes = run.options.clone().with("fill", "false");
        // Beyond the plane fill limits cost more than they prune, and the checks of partial classes pay.
        let (coordinates, shares) = match task.dimension() {
            3.. => (run.options.clone().with("fill", "coordinates"), SOLID_COORDINATE_SHARES),
            _ => {
                let is_short = task.container().iter().all(|&side| side <= SHORT_SIDE);
                let shares = if is_short { LARGER_COORDINATE_SHARES } else { COORDINATE_SHARES };
                (run.options.clone().with("fill", "true").with("partial", "false"), shares)
            }
        };

        let search = move |task: &Task, run: &Run| self.search(task, run);
        // A trace has room for one search.
        let untraced =
            move |task: &Task, run: &Run| search(task, &Run { trace: None, ..run.clone() });
        let members = vec![
            Member::new("classes", [1; 4], search).with_options(classes),
            Member::new("coordinates", shares, untraced).with_options(coordinates),
        ];
        share_work(members, task, &Run { threads: 1, worker: Worker::ONLY, ..run.clone() })
    }

    fn start(self, space: ClassSpace, task: &Task, run: &Run) -> Result<Formula, Stop> {
        let space = Rc::new(space);
        let mut formula = Formula::new(space.clone(), run)?;
        if run.option("phases") != "false"
            && let Some(packing) = (self.greedy)(task, &run.budget)?
        {
            formula.start_from(&space.model_of(&packing), run.option("phases") == "keep");
        }
        Ok(formula)
    }
}
