//! What a family is given, and what it makes.

use std::collections::BTreeMap;

use crate::classes::backend::Cnf;
use crate::model::{Instance, Item, Problem};

#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
pub(crate) enum Generated {
    /// An instance, and whether it is known to fit.
    Instance(Instance, bool),
    Formula(Cnf),
}

/// A checked value for every parameter of a family.
#[derive(Clone)]
pub(crate) struct Values(pub BTreeMap<&'static str, f64>);

impl Values {
    pub(super) fn whole(&self, name: &str) -> u64 {
        self.0[name] as u64
    }
}

pub(super) fn instance(
    container: Vec<u64>,
    sizes: Vec<Vec<u64>>,
    problem: Option<Problem>,
) -> Instance {
    Instance { problem, ..Instance::new(container, sizes.into_iter().map(Item::new).collect()) }
}
