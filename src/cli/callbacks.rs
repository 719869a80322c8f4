//! What the Python binding needs for extensions. A callback runs off the search's stack, and may keep what it
//! is given, so it gets copies.

use std::sync::Arc;

use crate::classes::encodings::Model;
use crate::classes::extend::Cuts;
use crate::classes::partial::variable::values_of;
use crate::classes::partial::vocabulary::fault;
use crate::classes::partial::{ClassSpace, Literal, PartialClass, Statement, Vocabulary};
use crate::model::error::Result;
use crate::model::{Packing, Task};
use crate::support::budget::{self, Limits};

/// Runs `call` on the thread's own stack, where a search may be on one of its own.
pub fn on_thread_stack<T>(call: impl FnOnce() -> T + Send) -> T {
    budget::on_thread_stack(call)
}

/// Whether a call of `refine` is only to find out that there is one, so that its model is none.
pub fn is_probe(cuts: &Cuts) -> bool {
    cuts.is_probe
}

/// Writes a literal as text, for pickling.
pub fn literal_to_text(literal: Literal) -> Result<String> {
    Ok(serde_json::to_string(&(literal.statement, literal.holds))?)
}

/// The way back.
pub fn literal_from_text(text: &str) -> Result<Literal> {
    let (statement, holds) = serde_json::from_str(text)?;
    Ok(Literal { statement, holds })
}

/// Lets a callback make variables and look at the limits without its [`Cuts`].
pub struct Permit {
    first: (u64, u32),
    names: Vec<Option<String>>,
    limits: Limits,
}

impl Permit {
    /// `cuts` must make no variable before it is [settled](Self::settle).
    pub fn new(cuts: &Cuts) -> Self {
        Self { first: cuts.next_variable(), names: Vec::new(), limits: cuts.budget.limits() }
    }

    /// Does what [`Cuts::new_variable`] does.
    pub fn new_variable(&mut self, name: Option<String>) -> Literal {
        self.names.push(name);
        Statement::Fresh {
            search: self.first.0,
            number: self.first.1 + self.names.len() as u32 - 1,
        }
        .literal()
    }

    /// Whether the search has reached a limit, so that no more clauses are needed.
    pub fn has_expired(&self) -> bool {
        self.limits.reached().is_some()
    }

    /// Makes the variables, and stops the search if the permit has expired.
    pub fn settle(self, cuts: &mut Cuts) {
        for name in self.names {
            match name {
                Some(name) => cuts.named_variable(name),
                None => cuts.new_variable(),
            };
        }
        // The budget keeps the error.
        let _ = cuts.budget.poll();
    }
}

/// A [`PartialClass`] or a [`Model`] that owns its content.
#[derive(Clone)]
pub struct ClassCopy {
    boxes: Arc<(Task, ClassSpace)>,
    vocabulary: Arc<Vocabulary>,
    values: Vec<i8>,
    packing: Option<Packing>,
}

impl ClassCopy {
    /// The class again.
    pub fn view(&self) -> PartialClass<'_> {
        let (task, space) = &*self.boxes;
        PartialClass {
            task,
            space,
            values: &self.values,
            vocabulary: &self.vocabulary,
            packing: self.packing.as_ref(),
        }
    }

    /// Does what [`PartialClass::value`] does, with an error in place of a panic.
    pub fn value(&self, literal: Literal) -> Result<Option<bool>, String> {
        let (task, space) = &*self.boxes;
        self.vocabulary
            .meaning(task, space, literal)
            .map(|_| self.view().value(literal))
            .ok_or_else(|| fault(task, literal))
    }

    /// Does what [`Model::value`] does.
    pub fn value_in_model(&self, literal: Literal) -> Result<bool, String> {
        Ok(self.value(literal)?.unwrap_or(!literal.holds))
    }
}

type SharedParts = (Arc<(Task, ClassSpace)>, Arc<Vocabulary>);

/// Copies the classes of one search, and only once what they share.
#[derive(Clone, Default)]
pub struct ClassCopier(Option<SharedParts>);

impl ClassCopier {
    /// A copy of a class.
    pub fn class(
        &mut self,
        &PartialClass { task, space, values, vocabulary, packing }: &PartialClass,
    ) -> ClassCopy {
        let (boxes, known) = self.0.get_or_insert_with(|| {
            (Arc::new((task.clone(), space.clone())), Arc::new(vocabulary.clone()))
        });
        if known.variables() != vocabulary.variables() {
            *known = Arc::new(vocabulary.clone());
        }
        ClassCopy {
            boxes: boxes.clone(),
            vocabulary: known.clone(),
            values: values.to_vec(),
            packing: packing.cloned(),
        }
    }

    /// A copy of a model.
    pub fn model(&Model { task, space, vocabulary, values }: &Model) -> ClassCopy {
        Self::default().class(&PartialClass {
            task,
            space,
            values: &values_of(values),
            vocabulary,
            packing: None,
        })
    }
}
