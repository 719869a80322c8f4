//! What a soundness test finds.

use std::fmt::{self, Display};

use crate::classes::partial::Literal;
use crate::model::{Packing, Task};

/// The ways to fail a [`SoundnessTest`](crate::SoundnessTest).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A family has a clause against a packing that it should allow.
    CutsOff,
    /// A side constraint has no clause against a packing that its predicate refuses.
    LetsThrough,
    /// An encoding has no model though there is a packing.
    Loses,
    /// A model of an encoding gives no valid packing.
    Invents,
}

/// A task on which a family or an encoding is wrong.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Counterexample {
    /// What is wrong.
    pub fault: Fault,
    /// Shrunk: with a box fewer or a side shorter, the test finds no fault.
    pub task: Task,
    /// The clause by which a family cuts the packing off. No literal of it is true in the packing, or else no values
    /// of the fresh variables meet both it and the other clauses.
    pub clause: Vec<Literal>,
    /// A valid packing of the task, unless an encoding has invented it.
    pub packing: Packing,
}

impl Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clause = Vec::from_iter(self.clause.iter().map(Literal::to_string));
        let container = self.task.container();
        match self.fault {
            Fault::CutsOff => write!(
                f,
                "the clause [{}] cuts off this packing in {container:?}:",
                clause.join(", ")
            ),
            Fault::LetsThrough => write!(
                f,
                "no clause cuts off this packing in {container:?}, which the predicate refuses:"
            ),
            Fault::Loses => {
                write!(f, "the formula has no model, but there is this packing in {container:?}:")
            }
            Fault::Invents => write!(
                f,
                "a model gives no valid packing of {:?} in {container:?}:",
                Vec::from_iter(self.task.boxes())
            ),
        }?;
        for (index, placed) in self.packing.boxes.iter().enumerate() {
            write!(f, "\n  box {index}: {:?} at {:?}", placed.size(), placed.corner())?;
            if index < self.task.len() && !self.task.data(index).is_null() {
                write!(f, " with data {}", self.task.data(index))?;
            }
        }
        Ok(())
    }
}
