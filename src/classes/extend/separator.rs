//! A family of clauses over the class variables.

use super::Cuts;
use crate::classes::partial::PartialClass;
use crate::model::{EngineOption, Features, Options, Task};

bitflags::bitflags! {
    /// What stays sound beside a family's clauses. Whatever is not promised is switched off.
    ///
    /// A family that does not promise `PRESOLVE` is a *side constraint*: every packing that is
    /// returned meets its clauses, and "infeasible" and "optimal" hold among the packings that do.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Promises: u32 {
        /// If a class meets the clauses, so does each that swaps equal boxes, or the axes of a
        /// square container.
        const SYMMETRY = 1;
        /// A packing will do, even if it was built from graphs that are not quite a class.
        const EARLY = 1 << 1;
        /// A packing or a refutation will do that was found without the clauses, or with lifted sizes.
        const PRESOLVE = 1 << 2;
        /// Every clause holds in the class of every packing, as [`SoundnessTest`](crate::SoundnessTest)
        /// checks. This gives the three above, and lets a strip keep its clauses at lower heights.
        const VALID = 1 << 3 | Self::SYMMETRY.bits() | Self::EARLY.bits() | Self::PRESOLVE.bits();
        /// Every clause comes with a reason that the certificate checker knows; see [`Cuts::add_because`].
        const REASONS = 1 << 4;
        /// A side constraint still holds when some boxes are taken out of a packing. Bin packing and the knapsack
        /// then reuse an answer for subsets and supersets.
        const SUBSETS = 1 << 5;
        /// Beside `SUBSETS`: a packing still meets it with a smaller box in the place of a larger.
        const DOMINANCE = 1 << 6;
    }
}

impl Promises {
    pub(crate) fn is_side_constraint(self) -> bool {
        !self.contains(Self::PRESOLVE)
    }
}

/// A family of clauses. The same code works in `sat`, on both back ends, and in `bnb`.
///
/// Each search works on a clone of the value that you register, so state is per search.
///
/// ```
/// use packclass::{Cuts, PartialClass, Promises, Separator, SoundnessTest, X, Y, apart};
///
/// /// Boxes too tall to lie above one another are apart on X.
/// #[derive(Clone)]
/// struct TallPairs;
///
/// impl Separator for TallPairs {
///     fn name(&self) -> &str { "tall_pairs" }
///     fn promises(&self) -> Promises { Promises::VALID }
///     fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
///         for (a, b) in class.overlapping(X).filter(|_| class.task().dimension() == 2) {
///             if class.length(Y, a) + class.length(Y, b) > class.task().container()[Y] {
///                 cuts.add([apart(X, a, b)]);
///             }
///         }
///     }
/// }
///
/// assert!(SoundnessTest::new().run(TallPairs)?.is_none());
/// # Ok::<(), packclass::Error>(())
/// ```
pub trait Separator {
    /// The option that switches the family on. Its counts are `clauses_NAME` and `prunes_NAME`.
    fn name(&self) -> &str;

    /// One line for `packclass engines`.
    fn summary(&self) -> &str {
        "a family of clauses"
    }

    /// Further options, which [`start`](Self::start) gets and a sweep can vary.
    fn options(&self) -> Vec<EngineOption> {
        Vec::new()
    }

    /// What stays sound beside these clauses.
    fn promises(&self) -> Promises {
        Promises::empty()
    }

    /// The features that a task may have. With any other, the search declines.
    fn handles(&self) -> Features {
        Features::empty()
    }

    /// Whether to be asked only about whole classes that are otherwise accepted.
    fn whole_only(&self) -> bool {
        false
    }

    /// Called before the search. Clauses added here are up front, and kept throughout.
    fn start(&mut self, _task: &Task, _options: &Options, _cuts: &mut Cuts) {}

    /// Called whenever propagation has settled, and before a class is accepted. A clause that the
    /// class violates is a conflict, and one with a single open literal forces that. Any other
    /// says nothing yet and is dropped, so add it again when it does. Only a clause with a
    /// [fresh variable](Cuts::new_variable) is always kept.
    fn separate(&mut self, _class: &PartialClass, cuts: &mut Cuts) {
        cuts.no_lazy_clauses();
    }
}
