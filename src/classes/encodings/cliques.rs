//! Packing classes by their maximal cliques, after Grandcolas and Pinto (2010).
//!
//! A graph is an interval graph exactly when its maximal cliques can be put in a row in which those of each vertex
//! are consecutive (Fulkerson and Gross 1965). There are no more of them than vertices. So each axis has a row of
//! as many slots as boxes, and two boxes overlap when they share a slot. That gives P1. P2 and P3 are as in `class`.

use super::lazy::write_p3;
use super::{Encoding, Supplied};
use crate::classes::extend::Cuts;
use crate::classes::partial::{Literal, apart, overlap};
use crate::model::{EngineOption, Features, Options, Task};
use crate::support::budget::Stop;

const MAX_CLAUSES: u128 = 5_000_000;

#[derive(Clone)]
pub(super) struct Cliques;

impl Encoding for Cliques {
    fn name(&self) -> &str {
        "cliques"
    }

    fn summary(&self) -> &str {
        "a packing class by each axis's row of maximal cliques"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![
            EngineOption::flag(
                "symmetry",
                true,
                "keep the cliques maximal, and identical boxes in order",
            ),
            EngineOption::choice(
                "p2",
                &["eager", "lazy"],
                "forbid all sets that are too long up front, or as they appear",
            ),
        ]
    }

    fn handles(&self) -> Features {
        Features::TURNS
    }

    fn supplied(&self, options: &Options) -> Supplied {
        if options.get("p2") == "lazy" { Supplied::LAZY_P2 } else { Supplied::EAGER_P2 }
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let clauses = 3 * (task.len() as u128).pow(3) / 2 * task.dimension() as u128;
        if clauses > MAX_CLAUSES {
            return cuts.decline(format!(
                "too large: about {clauses} clauses, the limit is {MAX_CLAUSES}"
            ));
        }
        write_p3(task, cuts);
        // `cuts` keeps the reason for a stop.
        let _ = (0..task.dimension())
            .try_for_each(|axis| write_row(task, axis, options.flag("symmetry"), cuts));
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }

    /// Nothing is to be added, since only P2 depends on the container.
    fn lower(&mut self, _: &Task, _: u128, _: &mut Cuts) -> bool {
        true
    }
}

fn write_row(task: &Task, axis: usize, symmetry: bool, cuts: &mut Cuts) -> Result<(), Stop> {
    let mut row = |index| {
        Vec::from_iter((0..task.len()).map(|slot| {
            cuts.named_variable(format!("box {index} is in clique {slot} on axis {axis}"))
        }))
    };
    let members = Vec::from_iter((0..task.len()).map(&mut row));
    members.iter().for_each(|slots| write_consecutive(slots, cuts));
    for (a, b) in task.pairs() {
        let shared = Vec::from_iter(members[a].iter().zip(&members[b]).map(|(&of_a, &of_b)| {
            cuts.add([!of_a, !of_b, overlap(axis, a, b)]);
            implying([of_a, of_b], cuts)
        }));
        cuts.add(shared.into_iter().chain([apart(axis, a, b)]));
        cuts.spend(0)?;
    }
    if !symmetry {
        return Ok(());
    }
    // Empty slots come last. Between two maximal cliques, one box leaves and another enters.
    for slot in 1..task.len() {
        let is_used = cuts.new_variable();
        members.iter().for_each(|slots| cuts.add([!slots[slot], is_used]));
        for (has, lacks) in [(slot - 1, slot), (slot, slot - 1)] {
            let changes = Vec::from_iter(
                members.iter().map(|slots| implying([slots[has], !slots[lacks]], cuts)),
            );
            cuts.add(changes.into_iter().chain([!is_used]));
        }
    }
    // Twins can be numbered by their first slots on one axis.
    for (a, b) in task.twins().into_iter().filter(|_| axis == 0) {
        (0..task.len()).for_each(|slot| {
            cuts.add(members[a][..=slot].iter().copied().chain([!members[b][slot]]))
        });
    }
    Ok(())
}

/// Some of `slots` are true, and they are consecutive.
fn write_consecutive(slots: &[Literal], cuts: &mut Cuts) {
    cuts.add(slots.iter().copied());
    let has_left = Vec::from_iter(slots.iter().map(|_| cuts.new_variable()));
    for slot in 1..slots.len() {
        cuts.add([!slots[slot - 1], slots[slot], has_left[slot]]);
        cuts.add([!has_left[slot - 1], has_left[slot]]);
        cuts.add([!has_left[slot], !slots[slot]]);
    }
}

/// A variable that is true only if both literals are.
fn implying(literals: [Literal; 2], cuts: &mut Cuts) -> Literal {
    let both = cuts.new_variable();
    literals.into_iter().for_each(|literal| cuts.add([!both, literal]));
    both
}
