//! The packing class as a SAT problem: one variable per pair and axis, with P1 and P2 added lazily.
//!
//! P1 and P2 have exponentially many clauses, of which a search meets few. So the formula starts with P3,
//! and gets the clause of an obstruction when the solver first violates it. Every clause holds for the class
//! of every packing, up to symmetry.
//!
//! `sat` is two such [formulas](super::formula) that take turns. The first has bar cuts, and refutes. The second has
//! coordinates. It is the [projected encoding](Projected), or where that cannot be, the order encoding beside the class.

mod up_front;

use std::rc::Rc;

use super::backend;
use super::encodings::Question;
use super::encodings::order::{Order, Symmetry};
use super::encodings::projected::Projected;
use super::extend::Promises;
use super::formula::{self, Followers, Formula, Recipe, for_encoding};
use super::partial::{ClassSpace, Inspector, Rules};
use super::shared::{OwnFamilies, bars_option, searched};
use crate::engine::portfolio::{Member, Shares, share_work};
use crate::engine::{
    Engine, Lower, NextProbe, Probe, Run, SatEngine, Verdict, probe_afresh, probes_downwards,
};
use crate::model::{EngineOption, Features, Method, Packing, Task, method};
use crate::support::budget::{Budget, Stop, Worker};

/// The certificate checker knows coordinates for plain boxes only.
const CERTIFIED_COORDINATES: Method = method!("certified coordinates");

const MAX_BOXES_BESIDE: usize = 64;
/// The shares of the second formula, beside 1 for the first. In the plane, bar cuts refute many tasks at once.
const PROJECTED_SHARES: Shares = [0, 2, 8, 8];
const SOLID_PROJECTED_SHARES: Shares = [1, 30, 30, 30];
/// The order encoding beside the class is large, and most tasks are decided before it is built.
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
            O::flag(
                "projection",
                true,
                "let the second formula be the encoding `projected`, where that takes the task",
            )
            .needs("fill", &["beside"])
            .giving_way(),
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

    fn as_sat_engine(&self) -> Option<&dyn SatEngine> {
        Some(self)
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let task = searched(task, run);

        // The order encoding of many boxes would take much memory and decide nothing.
        let is_small = task.len() <= MAX_BOXES_BESIDE;
        if run.option("fill") == "beside"
            && run.flag("partial")
            && run.option("backend") == "cadical"
            && is_small
            && can_have_coordinates(&task, run)
        {
            return self.take_turns(&task, run);
        }
        self.search(&task, followers(run), run)
    }

    fn descend_packed(&self, task: &Task, run: &Run, lower: Lower) -> Result<(), Stop> {
        probes_downwards(task, lower, |first, next| self.probe(task, first, run, next))
    }
}

impl SatEngine for Sat {
    fn probe(&self, task: &Task, first: Probe, run: &Run, next: NextProbe) -> Result<(), Stop> {
        // Only a valid clause is sure to hold at a lower side too.
        if run.extensions().lacking(Promises::VALID).is_some() {
            return probe_afresh(self, task, first, run, next);
        }
        let start = |task: &Task| self.start(ClassSpace::of_task(task)?, task, followers(run), run);
        formula::probe(&start, task, first, run, next)
    }
}

fn can_have_coordinates(task: &Task, run: &Run) -> bool {
    let can_certify = || {
        CERTIFIED_COORDINATES.takes(task) && task.container().iter().all(|&side| side <= 100_000)
    };
    Order::suits(task) && (!run.certifying || can_certify())
}

/// The starts that meet in the middle have no reasons in a certificate, and may lose the packing that a family keeps.
fn can_project(task: &Task, run: &Run) -> bool {
    run.options.built_in("projection") == "true"
        && Projected::suits(task)
        && !run.certifying
        && run.extensions().lacking(Promises::VALID).is_none()
}

fn projected_member(task: &Task, run: &Run) -> Member {
    let search = |task: &Task, run: &Run| {
        // A trace has room for one search.
        let run = Run { trace: None, ..run.clone() };
        let question = if run.extensions().is_empty() {
            Question::Alone(task)
        } else {
            Question::Linked(task)
        };
        let encoding = Projected::with_defaults();
        let found =
            Formula::of_encoding(&encoding, question, Recipe::bare(), &run)?.find_packing()?;
        Ok(found.map_or(Verdict::Infeasible, Verdict::Packed))
    };
    let shares = if task.dimension() > 2 { SOLID_PROJECTED_SHARES } else { PROJECTED_SHARES };
    Member::new("projected", shares, search).with_options(run.options.clone())
}

fn followers(run: &Run) -> Followers {
    if run.flag("partial") { Followers::All } else { Followers::Nobody }
}

/// The formula for a space, which may be DIGCP's, with the families that the run's options ask for.
pub(crate) fn formula(space: Rc<ClassSpace>, run: &Run) -> Result<Formula, Stop> {
    formula_with(space, followers(run), run)
}

fn formula_with(space: Rc<ClassSpace>, followers: Followers, run: &Run) -> Result<Formula, Stop> {
    let wants_coordinates = matches!(run.option("fill"), "true" | "coordinates");
    let tied =
        space.task.as_ref().filter(|task| wants_coordinates && can_have_coordinates(task, run));
    let rules = Rules {
        overlap: false,
        c4: run.option("c4") == "lazy",
        odd_cycles: !run.flag("orientation"),
        stable_sets: true,
        cross_sections: run.flag("sections"),
        slabs: run.flag("slabs"),
    };
    let inspector = Inspector {
        limit: usize::try_from(run.number("cuts"))
            .ok()
            .filter(|&cuts| cuts > 0)
            .unwrap_or(usize::MAX),
        shrink: run.flag("shrink"),
        strict: !(run.flag("early") && space.is_weighted()),
    };
    let recipe = Recipe {
        rules,
        checks_p1: true,
        inspector,
        families: OwnFamilies::of_class_search(&space, run),
        has_fill_limits: tied.is_some() && run.option("fill") == "true",
        followers,
        takes_any_model: tied.is_some() && run.flag("early"),
    };
    let mut formula = Formula::new(space.clone(), recipe, run)?;
    let mut orders_classes = run.flag("symmetry");
    if let Some(task) = tied {
        let symmetry = symmetry_of_coordinates(task, run);
        orders_classes &= symmetry != Symmetry::TwinsAndMirrors;
        let task = for_encoding(task, run.extensions());
        formula.encode(&Order::breaking(symmetry), Question::Linked(&task), false)?;
    }
    up_front::write(&mut formula, orders_classes, run)?;
    formula.start_families().map(|()| formula)
}

/// Twins from left to right prune more than the class's own order, which they would contradict. Without twins, that
/// order stays, and one box is kept from mirroring. The certificate checker knows no reason for either.
fn symmetry_of_coordinates(task: &Task, run: &Run) -> Symmetry {
    if !run.flag("symmetry") || run.certifying || task.is_empty() {
        Symmetry::Unbroken
    } else if task.twins().is_empty() {
        Symmetry::Mirrors(0)
    } else {
        Symmetry::TwinsAndMirrors
    }
}

impl Sat {
    fn search(self, task: &Task, followers: Followers, run: &Run) -> Result<Verdict, Stop> {
        // The certificate checker knows no reason for swapping axes.
        let equal_axes = if run.certifying { Vec::new() } else { task.equal_axes() };
        let mut space = ClassSpace::of_task(task)?;
        space.equal_axes = equal_axes;
        let mut formula = self.start(space, task, followers, run)?;
        Ok(match formula.find_packing()? {
            Some(packing) => Verdict::Packed(packing),
            None => formula.evidence().map_or(Verdict::Infeasible, Verdict::Refuted),
        })
    }

    /// Bar cuts refute, and coordinates find packings. In one formula each slows the other.
    fn take_turns(self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let classes = run.options.clone().with("fill", "false");
        let search = move |task: &Task, run: &Run| self.search(task, Followers::All, run);
        let classes = Member::new("classes", [1; 4], search).with_options(classes);
        let second = if can_project(task, run) {
            projected_member(task, run)
        } else {
            self.coordinates_member(task, run)
        };
        share_work(
            vec![classes, second],
            task,
            &Run { threads: 1, worker: Worker::ONLY, ..run.clone() },
        )
    }

    /// The order encoding beside the class. It takes all constraints and families, and can be certified.
    fn coordinates_member(self, task: &Task, run: &Run) -> Member {
        // Beyond the plane fill limits cost more than they prune, and the checks of partial classes pay.
        let (coordinates, shares) = match task.dimension() {
            3.. => (run.options.clone().with("fill", "coordinates"), SOLID_COORDINATE_SHARES),
            _ => {
                let is_short = task.container().iter().all(|&side| side <= SHORT_SIDE);
                let shares = if is_short { LARGER_COORDINATE_SHARES } else { COORDINATE_SHARES };
                (run.options.clone().with("fill", "true").with("bars", "false"), shares)
            }
        };

        let second = if task.dimension() > 2 { Followers::All } else { Followers::Users };

        // A trace has room for one search.
        let untraced = move |task: &Task, run: &Run| {
            self.search(task, second, &Run { trace: None, ..run.clone() })
        };
        Member::new("coordinates", shares, untraced).with_options(coordinates)
    }

    fn start(
        self,
        space: ClassSpace,
        task: &Task,
        followers: Followers,
        run: &Run,
    ) -> Result<Formula, Stop> {
        let space = Rc::new(space);
        let mut formula = formula_with(space.clone(), followers, run)?;
        if run.option("phases") != "false"
            && let Some(packing) = (self.greedy)(task, &run.budget)?
        {
            formula.start_from(&space.model_of(&packing), run.option("phases") == "keep");
        }
        Ok(formula)
    }
}
