//! The idea of Fekete and Schepers (2004) as a formula, and nothing else: P3 up front, and P1 and P2 on demand.
//!
//! It breaks no symmetry and knows nothing of area, so it is the baseline for any family or encoding.

use super::{Encoding, Supplied};
use crate::classes::extend::Cuts;
use crate::classes::partial::apart;
use crate::model::{Features, Options, Task};

#[derive(Clone)]
pub(super) struct Lazy;

impl Encoding for Lazy {
    fn name(&self) -> &str {
        "lazy"
    }

    fn summary(&self) -> &str {
        "a packing class and nothing else: P3 up front, P1 and P2 on demand"
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::ORDER | Features::FIXED | Features::LEEWAY
    }

    fn supplied(&self, _: &Options) -> Supplied {
        Supplied::LAZY_P1 | Supplied::LAZY_P2 | Supplied::LAZY_ORDER
    }

    fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
        write_p3(task, cuts);
    }

    /// Nothing is to be added, since only what is supplied depends on the container.
    fn lower(&mut self, _: &Task, _: u128, _: &mut Cuts) -> bool {
        true
    }

    fn keeps_all_packings(&self) -> bool {
        true
    }
}

/// Each pair is apart on some axis.
pub(super) fn write_p3(task: &Task, cuts: &mut Cuts) {
    for (a, b) in task.pairs() {
        cuts.add((0..task.dimension()).map(|axis| apart(axis, a, b)));
    }
}
