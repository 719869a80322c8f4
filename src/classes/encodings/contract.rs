//! What a whole encoding is.

use crate::classes::extend::Cuts;
use crate::classes::partial::vocabulary::fault;
use crate::classes::partial::{ClassSpace, Literal, Meaning, Vocabulary};
use crate::model::{EngineOption, Features, Options, Packing, Task};

bitflags::bitflags! {
    /// The clauses that packclass adds to an encoding. They speak of its [`overlap`](crate::overlap) literals.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Supplied: u32 {
        /// Each axis has an interval graph. A clause is added when a model violates it.
        const LAZY_P1 = 1;
        /// Boxes that are pairwise apart on an axis fit it in a row. A clause is added when a model violates it.
        const LAZY_P2 = 1 << 1;
        /// P2 holds by clauses that are written up front, one for each minimal set that is too long.
        const EAGER_P2 = 1 << 2;
    }
}

/// What a model of an encoding stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decoded {
    /// Its [`overlap`](crate::overlap) literals are a packing class.
    Class,
    /// The corner of each box that is nearest the origin. It has its [`size`](Model::size) in the model.
    Corners(Vec<Vec<u128>>),
    /// Each box with its corner and its size.
    Packing(Packing),
}

/// A formula for "the boxes fit", and the way back from a model. It is an engine on every back end, and an
/// `encoding=` for `encode`, `decode` and the outside solvers of a sweep.
///
/// Every [`Literal`] is a plain variable here, which means only what the clauses say of it. The exception is
/// [`at_least`](crate::at_least): those of one box always describe one of its shapes. Packings are verified, and
/// "unsatisfiable" is believed, so run a [`SoundnessTest`](crate::SoundnessTest::run_encoding).
///
/// ```
/// use packclass::{Cuts, Encoding, Options, SoundnessTest, Supplied, Task, apart};
///
/// /// P3 up front, and the other two properties on demand.
/// #[derive(Clone)]
/// struct Pairs;
///
/// impl Encoding for Pairs {
///     fn name(&self) -> &str { "pairs" }
///     fn supplied(&self, _: &Options) -> Supplied { Supplied::LAZY_P1 | Supplied::LAZY_P2 }
///     fn encode(&mut self, task: &Task, _: &Options, cuts: &mut Cuts) {
///         for (a, b) in task.pairs() {
///             cuts.add((0..task.dimension()).map(|axis| apart(axis, a, b)));
///         }
///     }
/// }
///
/// assert!(SoundnessTest::new().run_encoding(Pairs)?.is_none());
/// # Ok::<(), packclass::Error>(())
/// ```
pub trait Encoding {
    /// The name for `--engine` and for `encoding=`.
    fn name(&self) -> &str;

    /// One line for `packclass engines`.
    fn summary(&self) -> &str {
        "an encoding"
    }

    /// The options that [`encode`](Self::encode) gets, and that a sweep can vary.
    fn options(&self) -> Vec<EngineOption> {
        Vec::new()
    }

    /// The features that a task may have. With any other, the encoding is not asked.
    fn handles(&self) -> Features {
        Features::empty()
    }

    /// What it leaves to packclass. With a lazy check it is still an engine, but no formula for a file.
    fn supplied(&self, _options: &Options) -> Supplied {
        Supplied::empty()
    }

    /// Writes the clauses. Each task gets a clone of the value that you register, so keep your variables in it.
    fn encode(&mut self, task: &Task, options: &Options, cuts: &mut Cuts);

    /// Reads a model.
    fn decode(&self, _model: &Model) -> Decoded {
        Decoded::Class
    }

    /// Adds clauses by which all boxes end by `side` on the last axis, and returns true. One solver then serves all
    /// heights of a strip. Otherwise each height is encoded afresh.
    fn lower(&mut self, _task: &Task, _side: u128, _cuts: &mut Cuts) -> bool {
        false
    }
}

/// Values that satisfy an encoding's clauses.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub(crate) task: &'a Task,
    pub(crate) space: &'a ClassSpace,
    pub(crate) vocabulary: &'a Vocabulary,
    pub(crate) values: &'a [bool],
}

impl<'a> Model<'a> {
    /// The task that was encoded.
    pub fn task(&self) -> &'a Task {
        self.task
    }

    /// Whether a literal is true. A variable that is in no clause may have either value.
    ///
    /// # Panics
    /// If the task has no such axis or box, or a variable is from another search.
    pub fn value(&self, literal: Literal) -> bool {
        match self.vocabulary.meaning(self.task, self.space, literal) {
            Some(Meaning::Variable(lit)) => self.values[lit.unsigned_abs() as usize] == (lit > 0),
            Some(Meaning::Constant(holds)) => holds,
            Some(Meaning::Unnamed) => !literal.holds,
            None => panic!("{}", fault(self.task, literal)),
        }
    }

    /// The sides of a box as it is turned.
    pub fn size(&self, index: usize) -> &'a [u128] {
        self.space.turns.size(self.task, index, self.values)
    }
}
