//! What a whole encoding is.

use crate::classes::extend::{Brancher, Cuts};
use crate::classes::partial::vocabulary::fault;
use crate::classes::partial::{ClassSpace, Literal, Meaning, PartialClass, Vocabulary};
use crate::model::{EngineOption, Features, Options, Packing, Problem, Task, WholeProblem};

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
        /// The class has starts that keep the task's order and its fixed boxes. A clause is added when it has none.
        const LAZY_ORDER = 1 << 3;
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
    /// The boxes in each container of a [whole problem](Encoding::encode_problem), each as its number and its corner.
    Containers(Vec<Vec<(usize, Vec<u128>)>>),
}

/// A formula for "the boxes fit", and the way back from a model. It is an engine on every back end, and an
/// `encoding=` for `encode`, `decode` and the outside solvers of a sweep.
///
/// Every [`Literal`] is a plain variable here, which means only what the clauses say of it. The exception is
/// [`at_least`](crate::at_least): those of one box always describe one of its shapes. Packings are verified, and
/// "unsatisfiable" is believed, so run a [`SoundnessTest`](crate::SoundnessTest::run_encoding).
///
/// Every [family of clauses](crate::Separator) is an option of it. A family shares the variables of `overlap`, `before`
/// and `starts_from` with the encoding, so use them for what their names say. To be exact, a packing that the encoding
/// keeps must have a model in which each of them has its value in that packing.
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
    ///
    /// If the side turns out too low, its clauses are taken back, and a clone from before this call gets the next one.
    fn lower(&mut self, _task: &Task, _side: u128, _cuts: &mut Cuts) -> bool {
        false
    }

    /// Ties variables of your own to `overlap`, `before` or `starts_from`, so that families prune in them. It is called
    /// after `encode`, and only if a family is switched on. Starts are best given by [`Cuts::restrict_starts`].
    fn link(&mut self, _task: &Task, _cuts: &mut Cuts) {}

    /// Whether it can take guillotine cuts, and families that rule packings out, such as side constraints.
    ///
    /// That needs a model for every packing at [`normal_starts`](Task::normal_starts), in which `overlap` may be true and
    /// `before` false for boxes that only touch. Under an option called `symmetry`, it may drop mirror images and swaps
    /// of twins, since such a family switches that off.
    fn keeps_all_packings(&self) -> bool {
        false
    }

    /// Adds lazy clauses whenever propagation has settled, or without CaDiCaL for each model. A clause counts if the
    /// assignment violates it or leaves one literal open. Any other is dropped, unless it has a new variable.
    fn propagate(&mut self, _class: &PartialClass, cuts: &mut Cuts) {
        cuts.no_lazy_clauses();
    }

    /// Looks at a model before it is decoded, and rejects it by adding a clause that it violates. That is how a
    /// relaxation is refined, and how Benders cuts come in. All clauses are kept.
    fn refine(&mut self, _model: &Model, cuts: &mut Cuts) {
        cuts.no_lazy_clauses();
    }

    /// A branching rule that belongs to the encoding. It is asked for after `encode`, and a user's rules come before it.
    fn brancher(&self) -> Option<Box<dyn Brancher>> {
        None
    }

    /// Whether [`encode_problem`](Self::encode_problem) takes this problem. Any other is solved by many calls of `encode`.
    fn states(&self, _problem: Problem, _options: &Options) -> bool {
        false
    }

    /// Writes one formula for a strip, a bin packing or a knapsack, with [soft clauses](Cuts::add_soft). A packing
    /// must have a model whose violated weights sum to its cost, and none where they sum to less.
    fn encode_problem(&mut self, _whole: &WholeProblem, _options: &Options, cuts: &mut Cuts) {
        cuts.decline("it has no `encode_problem`");
    }
}

/// An encoding as it is registered.
pub(crate) trait Encoder: Encoding + Send + Sync {
    fn copy(&self) -> Box<dyn Encoder>;

    /// What a task may have. Guillotine cuts and side constraints come as families.
    fn admits(&self) -> Features {
        let as_families = Features::GUILLOTINE | Features::SIDE_CONSTRAINT;
        (self.handles() & Features::all())
            | if self.keeps_all_packings() { as_families } else { Features::empty() }
    }
}

impl<E: Encoding + Clone + Send + Sync + 'static> Encoder for E {
    fn copy(&self) -> Box<dyn Encoder> {
        Box::new(self.clone())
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
