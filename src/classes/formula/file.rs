//! A formula for a file: an encoding and the families' clauses, with nothing left to be added lazily.

use std::rc::Rc;

use crate::classes::backend::{Clauses, Cnf};
use crate::classes::encodings::{Encoder, Question, RunningEncoding};
use crate::classes::extend::{Demands, Extensions, Linking, Origin, Promises, RunningExtensions};
use crate::classes::partial::{Lit, Meaning, Statement};
use crate::classes::shared::add_turns;
use crate::model::{Layout, Length, Number, Options, Packing, Task};
use crate::support::budget::{Budget, Stop};

pub(crate) struct FileFormula {
    pub clauses: Cnf,
    task: Task,
    encoding: RunningEncoding,
    extensions: RunningExtensions<'static>,
}

/// Variables that are made in this way mean nothing to the encoding.
impl Clauses for FileFormula {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.clauses.new_variables(count);
        self.extensions.vocabulary.reserve(count)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.clauses.add(clause);
    }
}

impl FileFormula {
    /// It declines an encoding or a family that has lazy clauses. With `families`, the question must be a linked one.
    pub fn new(
        encoder: &dyn Encoder,
        question: Question,
        options: &Options,
        families: &Extensions,
    ) -> Result<Self, Stop> {
        let name = encoder.name();
        if let Some(family) =
            families.lacking(Promises::VALID).filter(|_| !encoder.keeps_all_packings())
        {
            return Err(Stop::Declined(format!(
                "`{family}` rules packings out, and the encoding `{name}` does not promise to keep all the others"
            )));
        }
        let space = Rc::new(RunningEncoding::space(encoder, question, options)?);
        let mut clauses = Cnf::default();
        let mut extensions =
            RunningExtensions::new(&space, Linking::Full, &Budget::unlimited(), false);
        let encoding =
            RunningEncoding::write(encoder, question, options, &mut extensions, &mut clauses)?;
        let mut formula = Self { clauses, task: question.task().clone(), encoding, extensions };
        if formula.extensions.has_family_of(Origin::Encoding) || formula.refines() {
            return Err(Stop::Declined(format!(
                "the encoding `{name}` has lazy clauses, which a file cannot hold"
            )));
        }
        add_turns(&mut formula.extensions);
        if matches!(question, Question::Linked(_)) {
            formula.add_families(families, options)?;
        }
        let (variables, cuts) = formula.extensions.take_additions();
        formula.clauses.variables = variables.end as usize - 1;
        formula.clauses.clauses.extend(cuts.into_iter().map(|cut| cut.lits));
        Ok(formula)
    }

    /// Shows the encoding values that are no model. Whatever it does with them, it has a `refine` of its own.
    fn refines(&mut self) -> bool {
        self.extensions.cuts.is_probe = true;
        self.encoding
            .refine(&vec![false; self.clauses.variables + 1], &mut self.extensions)
            .unwrap_or(true)
    }

    fn add_families(&mut self, families: &Extensions, options: &Options) -> Result<(), Stop> {
        let Self { task, encoding, extensions, .. } = self;
        extensions.link_to_encoding(
            task,
            &encoding.used_pairs,
            encoding.used_pairs[1..].contains(&false),
        );
        extensions.demands = families.last_axis.as_ref().map(Demands::new);
        families
            .separators()
            .try_for_each(|family| extensions.add_separator(family, Origin::User, options))?;
        if let Some(name) = extensions.first_lazy(Origin::User)? {
            return Err(Stop::Declined(format!(
                "`{name}` adds clauses during the search, and a file holds only those of `start`"
            )));
        }
        extensions.link_exactly(task).map_err(|axis| {
            Stop::Declined(format!(
                "the encoding `{}` has no variables for the starts on axis {axis}, which a side constraint needs in a file; use encoding=order",
                encoding.name
            ))
        })
    }

    /// Adds the clauses by which all boxes end by `side` if the `selector` is true. Says whether the encoding has any.
    pub fn lower_under(&mut self, selector: Lit, side: Length) -> Result<bool, Stop> {
        let known = self.clauses.clauses.len();
        let is_lowered = self.encoding.lower(side, &mut self.extensions, &mut self.clauses)?;
        self.clauses.clauses[known..].iter_mut().for_each(|clause| clause.push(-selector));
        Ok(is_lowered)
    }

    /// The encoding's soft clauses, each as its weight and one literal.
    pub fn soft(&self) -> Vec<(u128, Lit)> {
        let RunningExtensions { space, vocabulary, .. } = &self.extensions;
        let unit = |&(weight, literal)| match vocabulary.meaning(&self.task, space, literal)? {
            Meaning::Variable(lit) => Some((weight, lit)),
            _ => None,
        };
        self.encoding.soft.iter().filter_map(unit).collect()
    }

    /// The containers that a model stands for, which are yet to be verified.
    pub fn decode(&self, model: &[bool]) -> Result<Vec<Layout>, Stop> {
        self.encoding.decode(model, &self.task, &self.extensions)
    }

    /// The packing that a model stands for, which is yet to be verified.
    pub fn decode_packing(&self, model: &[bool]) -> Result<Packing, Stop> {
        self.encoding.decode_packing(model, &self.task, &self.extensions)
    }

    /// What the variables say, with lengths as the instance has them.
    pub fn meanings(&self, gap: &Number) -> Vec<(Lit, String)> {
        let RunningExtensions { space, vocabulary, .. } = &self.extensions;
        let task = &self.task;
        let mut meanings = space.turns.meanings(task, gap);
        for axis in (0..task.dimension()).filter(|_| !space.layers.is_empty()) {
            let words =
                |(a, b)| (space.edge(axis, a, b), Statement::Overlap { axis, a, b }.in_words(task));
            meanings.extend(task.pairs().map(words));
        }
        meanings.extend(
            vocabulary
                .variables()
                .filter_map(|variable| Some((variable, vocabulary.in_words(task, variable)?))),
        );
        meanings
    }
}
