//! Which of our own families a formula has, and the options that choose them for an encoding.

use crate::classes::encodings::Supplied;
use crate::classes::partial::{Inspector, Kind, Rules};
use crate::classes::shared::{BARS_HELP, OwnFamilies, bar_schedule};
use crate::engine::Run;
use crate::model::{EngineOption, Options, Task};

/// Who sees the solver's partial assignments, where the solver shows them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Followers {
    Nobody,
    /// Only a user's families and branching rules do. Ours see whole models.
    Users,
    All,
}

#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// What is forced in a partial class.
    pub rules: Rules,
    /// Whether a whole class must have P1. It must have P2 if the rules have stable sets.
    pub checks_p1: bool,
    pub inspector: Inspector,
    pub families: OwnFamilies,
    pub has_fill_limits: bool,
    pub followers: Followers,
    /// Whether the first model is taken, with no check of its class. The encoding alone must make it a packing.
    pub takes_any_model: bool,
}

/// The options that add our families to any encoding. With `fills_planes`, fill limits are on in two dimensions.
pub(super) fn options(fills_planes: bool) -> Vec<EngineOption> {
    let fill: &[&str] =
        if fills_planes { &["plane", "true", "false"] } else { &["false", "true", "plane"] };
    let options = [
        EngineOption::choice("bars", &["false", "true", "phases"], BARS_HELP),
        EngineOption::choice(
            "fill",
            fill,
            "limits on the sum of the boxes across each column and row. `plane` has them up to two dimensions",
        )
        .needs("backend", &["cadical"]),
        EngineOption::flag("lazy_p1", false, "forbid 4-cycles and odd walks as they appear"),
        EngineOption::flag("lazy_p2", false, "forbid stable sets that are too long as they appear"),
        EngineOption::flag("slabs", false, "area cuts: what lies outside a box's slab must fit there"),
        EngineOption::flag("partial", true, "show the families partial assignments too").needs("backend", &["cadical"]),
    ];
    options.map(EngineOption::giving_way).into()
}

impl Recipe {
    /// None of our families, so that there is only the encoding and what the user adds.
    pub fn bare() -> Self {
        Self {
            rules: Rules::default(),
            checks_p1: false,
            inspector: Inspector { limit: 64, shrink: true, strict: true },
            families: OwnFamilies::default(),
            has_fill_limits: false,
            followers: Followers::All,
            takes_any_model: false,
        }
    }

    /// The families that the options add to an encoding, and those that it leaves to us.
    pub fn of_encoding(supplied: Supplied, task: &Task, options: &Options) -> Self {
        let is_on = |name| options.built_in(name) == "true";
        let checks_p1 = supplied.contains(Supplied::LAZY_P1) || is_on("lazy_p1");
        let rules = Rules {
            c4: checks_p1,
            odd_cycles: checks_p1,
            stable_sets: supplied.contains(Supplied::LAZY_P2) || is_on("lazy_p2"),
            slabs: is_on("slabs"),
            ..Rules::default()
        };
        let families = OwnFamilies {
            bars: bar_schedule(options.built_in("bars"), task.dimension()),
            keep_order: supplied.contains(Supplied::LAZY_ORDER),
        };
        Self {
            rules,
            checks_p1,
            families,
            has_fill_limits: is_on("fill")
                || (options.built_in("fill") == "plane" && task.dimension() <= 2),
            followers: if is_on("partial") { Followers::All } else { Followers::Nobody },
            ..Self::bare()
        }
    }

    /// Only CaDiCaL shows partial assignments, and fill limits are of no use without those.
    pub(super) fn on_back_end(self, run: &Run) -> Self {
        match run.option("backend") {
            "cadical" => self,
            _ => Self { followers: Followers::Nobody, has_fill_limits: false, ..self },
        }
    }

    pub(super) fn checks_classes(&self) -> bool {
        self.checks_p1 || self.rules.stable_sets || self.rules.slabs
    }

    /// Whether the formula forbids obstructions of this kind.
    pub(super) fn forbids(&self, kind: Kind) -> bool {
        match kind {
            Kind::C4 | Kind::OddWalk => self.checks_p1,
            Kind::StableSet => self.rules.stable_sets,
            _ => true,
        }
    }
}
