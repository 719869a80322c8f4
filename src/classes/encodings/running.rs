//! Runs an [`Encoding`](super::Encoding), which may be a user's and faulty. It shares its variables with the families.

use std::cell::RefCell;
use std::rc::Rc;

use super::contract::{Decoded, Encoder, Model, Supplied};
use super::eager::LongSetClauses;
use super::translator::{Translator, WORK_PER_LITERAL};
use crate::classes::backend::Clauses;
use crate::classes::extend::{Brancher, Cuts, Linking, Origin, RunningExtensions, Separator, Sink};
use crate::classes::partial::{
    ClassSpace, Lit, Literal, PartialClass, Vocabulary, at_least, packing_of,
};
use crate::model::{Layout, Length, Method, Options, Packing, Placed, Task, WholeProblem};
use crate::support::budget::{Budget, Stop, guarded};

/// What an encoding is asked to write.
#[derive(Clone, Copy)]
pub(crate) enum Question<'a> {
    /// Whether the boxes fit, in a formula that has no family.
    Alone(&'a Task),
    /// Whether the boxes fit, in a formula whose families speak of its literals.
    Linked(&'a Task),
    Whole(&'a WholeProblem),
}

impl<'a> Question<'a> {
    pub fn task(self) -> &'a Task {
        match self {
            Self::Alone(task) | Self::Linked(task) => task,
            Self::Whole(whole) => whole.task(),
        }
    }
}

type Shared = Rc<RefCell<Box<dyn Encoder>>>;

pub(crate) struct RunningEncoding {
    pub name: String,
    pub supplied: Supplied,
    encoding: Shared,
    /// The task that was encoded. Its literals keep their meanings when the container is lowered.
    task: Task,
    space: Rc<ClassSpace>,
    long_sets: LongSetClauses,
    /// Whether each pair variable occurs in its clauses.
    pub used_pairs: Vec<bool>,
    /// The literals whose falsity costs, each with its weight.
    pub soft: Vec<(u128, Literal)>,
}

/// The state of an encoding, to go back to.
pub(crate) struct Snapshot {
    encoding: Box<dyn Encoder>,
    long_sets: LongSetClauses,
}

/// An encoding's lazy clauses, in the form of a family.
struct Propagating {
    name: String,
    encoding: Shared,
}

impl Separator for Propagating {
    fn name(&self) -> &str {
        &self.name
    }

    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        self.encoding.borrow_mut().propagate(class, cuts);
    }
}

/// Gives a formula all variables of a vocabulary.
fn declare(vocabulary: &Vocabulary, formula: &mut dyn Clauses) {
    let missing = vocabulary.variables().end as usize - 1 - formula.variable_count();
    formula.new_variables(missing);
}

impl RunningEncoding {
    /// The variables that a formula for this question needs from the start.
    pub fn space(
        encoder: &dyn Encoder,
        question: Question,
        options: &Options,
    ) -> Result<ClassSpace, Stop> {
        let task = question.task();
        Method { name: &format!("the encoding `{}`", encoder.name()), handles: encoder.admits() }
            .admit(task)?;
        match question {
            Question::Linked(_) => ClassSpace::of_task(task),
            _ if !encoder.supplied(options).is_empty() => ClassSpace::of_task(task),
            _ => Ok(ClassSpace::without_pairs(task)),
        }
    }

    /// Writes the clauses to `formula`. The `extensions` are new, and have the [space](Self::space) of the question.
    pub fn write(
        encoder: &dyn Encoder,
        question: Question,
        options: &Options,
        extensions: &mut RunningExtensions,
        formula: &mut dyn Clauses,
    ) -> Result<Self, Stop> {
        let space = extensions.space.clone();
        let mut running = Self {
            name: encoder.name().to_owned(),
            supplied: encoder.supplied(options),
            encoding: Rc::new(RefCell::new(encoder.copy())),
            task: question.task().clone(),
            long_sets: LongSetClauses::default(),
            used_pairs: vec![false; space.pair_variables() + 1],
            soft: Vec::new(),
            space,
        };
        if !matches!(question, Question::Linked(_)) {
            extensions.linking = Linking::None;
        }
        let budget = extensions.cuts.budget.clone();
        let written = running.encode(question, options, extensions)?;
        declare(&extensions.vocabulary, formula);
        running.add_long_sets(&running.space.clone(), &budget, formula)?;
        for clause in written.split_inclusive(|&lit| lit == 0) {
            formula.add(&clause[..clause.len() - 1]);
            budget.spend(WORK_PER_LITERAL * clause.len() as u64)?;
        }
        for lit in written.into_iter().filter(|&lit| running.space.is_pair(lit)) {
            running.used_pairs[lit.unsigned_abs() as usize] = true;
        }
        extensions.leave_to_encoding();
        let propagating =
            Propagating { name: running.name.clone(), encoding: running.encoding.clone() };
        extensions.add_separator(Box::new(propagating), Origin::Encoding, options)?;
        extensions.first_lazy(Origin::Encoding)?;
        Ok(running)
    }

    /// Returns the clauses, each ended by 0.
    fn encode(
        &mut self,
        question: Question,
        options: &Options,
        extensions: &mut RunningExtensions,
    ) -> Result<Vec<Lit>, Stop> {
        let cuts = &mut extensions.cuts;
        let translator = Rc::new(RefCell::new(Translator {
            name: self.name.clone(),
            task: self.task.clone(),
            space: self.space.clone(),
            vocabulary: std::mem::replace(&mut extensions.vocabulary, Vocabulary::EMPTY),
            budget: cuts.budget.clone(),
            written: Vec::new(),
            stop: None,
        }));
        cuts.sink = Some(translator.clone());
        cuts.may_restrict = true;
        cuts.soft = matches!(question, Question::Whole(_)).then(Vec::new);
        let encoding = &mut **self.encoding.borrow_mut();
        let called = guarded(&self.name, || match question {
            Question::Whole(whole) => encoding.encode_problem(whole, options, cuts),
            Question::Alone(task) => encoding.encode(task, options, cuts),
            Question::Linked(task) => {
                encoding.encode(task, options, cuts);
                if cuts.spend(0).is_ok() {
                    encoding.link(task, cuts);
                }
            }
        });
        cuts.sink = None;
        cuts.may_restrict = false;
        self.soft = cuts.soft.take().unwrap_or_default();
        let mut translator = translator.borrow_mut();
        translator.take(&mut cuts.batch);
        std::mem::swap(&mut extensions.vocabulary, &mut translator.vocabulary);
        called.and(translator.stop().map_or(Ok(()), Err))?;
        Ok(std::mem::take(&mut translator.written))
    }

    fn add_long_sets(
        &mut self,
        space: &ClassSpace,
        budget: &Budget,
        formula: &mut dyn Clauses,
    ) -> Result<(), Stop> {
        if !self.supplied.contains(Supplied::EAGER_P2) {
            return Ok(());
        }
        self.long_sets.write(space, budget, |clause| formula.add(clause))
    }

    /// Passes on what has been written to the extensions' `cuts` in this encoding's name.
    pub fn flush(
        &self,
        extensions: &mut RunningExtensions,
        formula: &mut dyn Clauses,
    ) -> Result<(), Stop> {
        let mut clauses = Vec::new();
        let take = |lits: &[Lit], _| clauses.push(lits.to_vec());
        extensions.cuts.batch.translate(
            &self.name,
            &self.task,
            &self.space,
            &mut extensions.vocabulary,
            take,
        )?;
        declare(&extensions.vocabulary, formula);
        clauses.iter().try_for_each(|clause| {
            formula.add(clause);
            extensions.cuts.budget.spend(2 * WORK_PER_LITERAL * (1 + clause.len() as u64))
        })
    }

    /// Writes the clauses by which all boxes end by `side` on the last axis. Says whether the encoding has any.
    pub fn lower(
        &mut self,
        side: Length,
        extensions: &mut RunningExtensions,
        formula: &mut dyn Clauses,
    ) -> Result<bool, Stop> {
        let cuts = &mut extensions.cuts;
        if !guarded(&self.name, || self.encoding.borrow_mut().lower(&self.task, side, cuts))? {
            return Ok(false);
        }
        let last = self.task.last_axis();
        (0..self.task.len()).for_each(|index| cuts.add([!at_least(last, index, side + 1)]));
        if self.supplied.contains(Supplied::EAGER_P2) {
            let lowered = ClassSpace::of_task(&self.task.with_side_and_all_shapes(last, side))?;
            self.add_long_sets(&lowered, &cuts.budget, formula)?;
        }
        self.flush(extensions, formula).map(|()| true)
    }

    pub fn brancher(&self) -> Result<Option<Box<dyn Brancher>>, Stop> {
        guarded(&self.name, || self.encoding.borrow().brancher())
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { encoding: self.encoding.borrow().copy(), long_sets: self.long_sets.clone() }
    }

    pub fn restore(&mut self, Snapshot { encoding, long_sets }: Snapshot) {
        self.encoding.replace(encoding);
        self.long_sets = long_sets;
    }

    pub fn model<'a>(&'a self, values: &'a [bool], vocabulary: &'a Vocabulary) -> Model<'a> {
        Model { task: &self.task, space: &self.space, vocabulary, values }
    }

    /// Lets the encoding write clauses against a model, which are yet to be [flushed](Self::flush).
    /// Says whether it has a way of its own to do so.
    pub fn refine(
        &self,
        values: &[bool],
        extensions: &mut RunningExtensions,
    ) -> Result<bool, Stop> {
        let model = self.model(values, &extensions.vocabulary);
        let cuts = &mut extensions.cuts;
        cuts.is_up_front = false;
        guarded(&self.name, || self.encoding.borrow_mut().refine(&model, cuts))?;
        // An encoding that was cut short may have missed a clause, so its silence must not count.
        cuts.budget.poll().map(|()| !cuts.is_up_front)
    }

    /// The containers that a model stands for, which are yet to be verified. `task` has the container as it is now.
    pub fn decode(
        &self,
        values: &[bool],
        task: &Task,
        extensions: &RunningExtensions,
    ) -> Result<Vec<Layout>, Stop> {
        let model = self.model(values, &extensions.vocabulary);
        let placed = |(index, corner): (usize, Vec<Length>)| {
            (index, Placed::new(&corner, if index < task.len() { model.size(index) } else { &[] }))
        };
        let mut containers: Vec<Layout> =
            match guarded(&self.name, || self.encoding.borrow().decode(&model))? {
                Decoded::Packing(packing) => vec![packing.into_layout()],
                Decoded::Corners(corners) => {
                    vec![corners.into_iter().enumerate().map(placed).collect()]
                }
                Decoded::Containers(all) => {
                    all.into_iter().map(|boxes| boxes.into_iter().map(placed).collect()).collect()
                }
                Decoded::Class => {
                    let class = ClassSpace::of_task(task)?;
                    let packing =
                        packing_of(&class, &class_in(&model, &class), &extensions.cuts.budget)?;
                    packing.into_iter().map(Packing::into_layout).collect()
                }
            };
        containers.retain(|layout| !layout.is_empty());
        Ok(containers)
    }

    /// The packing that a model stands for, which is yet to be verified. It has no boxes if some are missing or twice there.
    pub fn decode_packing(
        &self,
        values: &[bool],
        task: &Task,
        extensions: &RunningExtensions,
    ) -> Result<Packing, Stop> {
        let mut layout = self.decode(values, task, extensions)?.concat();
        layout.sort_unstable_by_key(|&(index, _)| index);
        let is_numbered = layout.iter().enumerate().all(|(place, &(index, _))| place == index);
        Ok(if is_numbered { Packing::of(layout) } else { Packing::default() })
    }

    /// The sum of the weights of the soft clauses that a model violates.
    pub fn cost(&self, values: &[bool], vocabulary: &Vocabulary) -> u128 {
        let model = self.model(values, vocabulary);
        let violated = self.soft.iter().filter(|&&(_, literal)| !model.value(literal));
        violated.fold(0, |sum, &(weight, _)| sum.saturating_add(weight))
    }
}

/// The model in the variables of a search for a class.
fn class_in(model: &Model, class: &ClassSpace) -> Vec<bool> {
    let pairs = (1..=class.pair_variables() as Lit)
        .filter_map(|edge| Vocabulary::EMPTY.literal(class, edge));
    let turns =
        model.values[1 + model.space.pair_variables()..=model.space.variables()].iter().copied();
    std::iter::once(false).chain(pairs.map(|pair| model.value(pair))).chain(turns).collect()
}
