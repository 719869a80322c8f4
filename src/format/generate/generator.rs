//! The library's way to the generators.

use super::{Family, Generated};
use crate::model::Instance;
use crate::model::error::{Error, refuse};

/// Makes the same seeded instances as `packclass generate`, whose help lists the families and their parameters.
///
/// ```
/// use packclass::{Generator, Solver, Status};
/// let cut_up = Generator::new("guillotine").set("boxes", 9).set("side", 12);
/// let instance = cut_up.instance(7)?;
/// assert_eq!(instance, cut_up.instance(7)?);
/// assert_eq!(Solver::new().solve(&instance)?.status, Status::Feasible);
///
/// let clauses = Generator::new("3sat").set("variables", 5).set("ratio", 2.0).clauses(7)?;
/// assert_eq!(clauses.len(), 10);
/// assert!(cut_up.set("waste", 0.1).instance(7).is_err());
/// # Ok::<(), packclass::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Generator {
    family: String,
    settings: Vec<(String, String)>,
}

impl Generator {
    /// A family with its default parameters. An unknown name is an error once something is generated.
    pub fn new(family: &str) -> Self {
        Self { family: family.to_owned(), settings: Vec::new() }
    }

    /// Sets a parameter. An unknown one, or a value out of its range, is an error once something is generated.
    pub fn set(mut self, parameter: &str, value: impl Into<f64>) -> Self {
        self.settings.push((parameter.to_owned(), value.into().to_string()));
        self
    }

    /// The instance for a seed.
    pub fn instance(&self, seed: u64) -> Result<Instance, Error> {
        match self.generate(seed)? {
            Generated::Instance(instance, _) => Ok(instance),
            Generated::Formula(_) => {
                refuse!("the family `{}` makes clauses, and no instance", self.family)
            }
        }
    }

    /// The clauses of the family `3sat` for a seed, with literals as in DIMACS.
    pub fn clauses(&self, seed: u64) -> Result<Vec<Vec<i32>>, Error> {
        match self.generate(seed)? {
            Generated::Formula(formula) => Ok(formula.clauses),
            Generated::Instance(..) => {
                refuse!("the family `{}` makes instances, and no clauses", self.family)
            }
        }
    }

    fn generate(&self, seed: u64) -> Result<Generated, Error> {
        let family = Family::named(&self.family)?;
        let (_, generated) = family.generate(&family.values(&self.settings)?, seed)?;
        Ok(generated)
    }
}
