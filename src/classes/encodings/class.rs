//! A packing class with every clause up front: P3, P2 by all minimal sets that are too long, and P1 by a
//! transitive orientation of each complement and, if asked, by all 4-cycles.

use super::lazy::write_p3;
use super::{Encoding, Supplied};
use crate::classes::extend::Cuts;
use crate::classes::partial::{apart, before, overlap};
use crate::model::{EngineOption, Features, Options, Task};
use crate::support::budget::Stop;

const MAX_CLAUSES: u128 = 3_000_000;

#[derive(Clone)]
pub(super) struct Class;

impl Encoding for Class {
    fn name(&self) -> &str {
        "class"
    }

    fn summary(&self) -> &str {
        "a packing class with every clause up front"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::choice(
            "c4",
            &["eager", "none"],
            "4-cycle clauses, without which a model still gives a packing",
        )]
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::ORDER
    }

    fn supplied(&self, _: &Options) -> Supplied {
        Supplied::EAGER_P2
    }

    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts) {
        let has_cycles = options.get("c4") == "eager";
        let ways = |count: usize| {
            (0..count).map(|k| task.len().saturating_sub(k) as u128).product::<u128>()
        };
        let per_axis = ways(3).max(if has_cycles { ways(4) / 8 } else { 0 });
        let clauses = per_axis * task.dimension() as u128;
        if clauses > MAX_CLAUSES {
            return cuts
                .decline(format!("too large: over {clauses} clauses, the limit is {MAX_CLAUSES}"));
        }
        write_p3(task, cuts);
        for arc in task.order() {
            cuts.add((arc.first != arc.then).then(|| before(arc.axis, arc.first, arc.then)));
        }
        // `cuts` keeps the reason for a stop.
        let _ = (0..task.dimension()).try_for_each(|axis| {
            write_orientation(task, axis, cuts)?;
            if has_cycles { forbid_four_cycles(task, axis, cuts) } else { Ok(()) }
        });
    }

    /// Nothing is to be added, since only P2 depends on the container.
    fn lower(&mut self, _: &Task, _: u128, _: &mut Cuts) -> bool {
        true
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }
}

/// Two boxes that are apart have one direction, and directions are transitive.
fn write_orientation(task: &Task, axis: usize, cuts: &mut Cuts) -> Result<(), Stop> {
    for (u, v) in task.pairs() {
        cuts.add([overlap(axis, u, v), before(axis, u, v), before(axis, v, u)]);
        cuts.add([!before(axis, u, v), !before(axis, v, u)]);
        for (a, c) in [(u, v), (v, u)] {
            cuts.add([apart(axis, a, c), !before(axis, a, c)]);
            for b in (0..task.len()).filter(|&b| b != a && b != c) {
                cuts.add([!before(axis, a, b), !before(axis, b, c), before(axis, a, c)]);
            }
        }
        cuts.spend(0)?;
    }
    Ok(())
}

/// A 4-cycle is known by its two chords, which have no box in common.
fn forbid_four_cycles(task: &Task, axis: usize, cuts: &mut Cuts) -> Result<(), Stop> {
    for (u, v) in task.pairs() {
        for (x, y) in task.pairs().take_while(|&(_, y)| y < v).filter(|&(x, y)| x != u && y != u) {
            let edges = [(u, x), (x, v), (v, y), (y, u)].map(|(a, b)| apart(axis, a, b));
            cuts.add(edges.into_iter().chain([overlap(axis, u, v), overlap(axis, x, y)]));
        }
        cuts.spend(0)?;
    }
    Ok(())
}
