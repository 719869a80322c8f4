//! What the search has learned about which variables matter.

use crate::classes::partial::{ClassSpace, Lit};
use crate::support::random::Random;

/// How much more each conflict counts than the one before.
const GROWTH: f64 = 1.02;

/// A measure of how much each variable has had to do with conflicts.
pub(super) struct Weights {
    pub size: Vec<f64>,
    pub learned: Vec<f64>,
    step: f64,
}

impl Weights {
    pub fn new(space: &ClassSpace, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let size_of = |edge: Lit| {
            if let Some(task) = space.task.as_ref().filter(|_| !space.is_pair(edge)) {
                return task.share(space.turns.owner(edge).0);
            }
            let (index, u, v) = space.locate(edge);
            let layer = &space.layers[index];
            let share = |v: usize| {
                let length = layer
                    .lengths
                    .get(v)
                    .map_or(1.0, |&length| length as f64 / layer.capacity as f64);
                length
                    * layer
                        .sections
                        .get(v)
                        .map_or(1.0, |&section| section as f64 / layer.section_capacity as f64)
            };
            // The seed breaks ties.
            share(u) * share(v) * (1.0 + 0.01 * random.fraction())
        };
        let size: Vec<f64> =
            std::iter::once(0.0).chain((1..=space.variables() as Lit).map(size_of)).collect();
        Self { learned: size.clone(), size, step: 1e-3 }
    }

    /// A variable that an extension adds has no size, and gets its weight from conflicts.
    pub fn grow(&mut self, last: usize) {
        self.size.resize(last + 1, 0.0);
        self.learned.resize(last + 1, 0.0);
    }

    pub fn bump(&mut self, lit: Lit) {
        self.learned[lit.unsigned_abs() as usize] += self.step;
    }

    pub fn blame(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|&lit| self.bump(lit));
        self.step *= GROWTH;
        if self.step > 1e100 {
            self.learned.iter_mut().for_each(|weight| *weight /= self.step);
            self.step = 1.0;
        }
    }
}
