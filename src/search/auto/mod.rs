//! `auto`: no method wins everywhere, so heuristics, bounds and engines share the work.

mod members;
mod shares;

use super::heuristics::Weights;
use crate::engine::portfolio::share_work;
use crate::engine::{Engine, Run, Verdict};
use crate::model::{EngineOption, Features, FormerValue, Task};
use crate::support::budget::Stop;
pub(crate) use members::SAT;
use members::members;

const CELLS: FormerValue = FormerValue {
    value: "cells",
    now: "cell_weights",
    fate: "the member has that name now, since `cells` is an encoding",
};

const FORMER_ONLY: &[FormerValue] = &[
    CELLS,
    FormerValue {
        value: "columns",
        now: "ranges",
        fate: "the member `columns` is gone, and `ranges` takes thin boxes last too",
    },
];

const FORMER_WITHOUT: &[FormerValue] = &[
    CELLS,
    FormerValue {
        value: "exchange",
        now: "none",
        fate: "the member `exchange` is gone, since it gained nothing",
    },
];

pub(crate) struct Auto;

impl Engine for Auto {
    fn name(&self) -> &str {
        "auto"
    }

    fn summary(&self) -> &str {
        "bounds, heuristics and all engines, taking turns or side by side"
    }

    fn options(&self) -> Vec<EngineOption> {
        const ONLY: &[&str] = &[
            "all",
            "bounds",
            "blocks",
            "reorder",
            "beam",
            "separate",
            "scan",
            "bnb",
            "sat",
            "order",
            "projected",
            "ranges",
            "patterns",
            "refill",
            "cell_weights",
        ];
        // Then those that only bin packing and the knapsack have.
        const WITHOUT: &[&str] = &[
            "none",
            "bounds",
            "blocks",
            "reorder",
            "beam",
            "separate",
            "scan",
            "bnb",
            "sat",
            "order",
            "projected",
            "ranges",
            "patterns",
            "refill",
            "cell_weights",
            "assignments",
            "ruin",
            "correction",
            "covering",
            "diving",
            "subsets",
        ];
        vec![
            EngineOption::flag("presolve", true, "try bounds, lifting and heuristics first"),
            EngineOption::choice("only", ONLY, "run a single member, to measure it")
                .with_former_values(FORMER_ONLY),
            EngineOption::choice("without", WITHOUT, "leave a member out, to measure it")
                .with_former_values(FORMER_WITHOUT),
            Weights::option(),
        ]
    }

    fn handles(&self) -> Features {
        Features::TURNS
            | Features::ORDER
            | Features::FIXED
            | Features::LEEWAY
            | Features::GUILLOTINE
    }

    fn can_certify(&self, _: &Run) -> Result<(), String> {
        Ok(())
    }

    fn decide(&self, task: &Task, run: &Run) -> Result<Verdict, Stop> {
        let group = shares::group(task);
        if run.option("only") != "all" {
            run.count(&format!("group_{group}"), 1);
        }
        let mut members = members(task, group, run);
        members.retain(|member| [member.name, "all"].contains(&run.option("only")));
        members.retain(|member| member.name != run.option("without"));
        share_work(members, task, run)
    }
}
