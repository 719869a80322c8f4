//! The extensions that a program has registered, and those that a run has switched on.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Brancher, LastAxis, Promises, Separator};
use crate::model::{EngineOption, Features, Invariants, Options};

/// Makes a fresh copy for each search.
type Maker<T> = Arc<dyn Fn() -> Box<T> + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Extensions {
    separators: Vec<Maker<dyn Separator>>,
    branchers: Vec<Maker<dyn Brancher>>,
    /// Set once a side constraint is switched on.
    pub last_axis: Option<Arc<LastAxis>>,
    /// What these extensions switch off, for the result.
    pub notes: Vec<String>,
}

impl Extensions {
    pub const NONE: Self =
        Self { separators: Vec::new(), branchers: Vec::new(), last_axis: None, notes: Vec::new() };

    pub fn add_separator(&mut self, family: impl Separator + Clone + Send + Sync + 'static) {
        self.separators.push(Arc::new(move || Box::new(family.clone())));
    }

    pub fn add_brancher(&mut self, rule: impl Brancher + Clone + Send + Sync + 'static) {
        self.branchers.push(Arc::new(move || Box::new(rule.clone())));
    }

    pub fn is_empty(&self) -> bool {
        self.separators.is_empty() && self.branchers.is_empty()
    }

    pub fn without_branchers(&self) -> Self {
        Self { branchers: Vec::new(), ..self.clone() }
    }

    pub fn separators(&self) -> impl Iterator<Item = Box<dyn Separator>> {
        self.separators.iter().map(|make| make())
    }

    pub fn branchers(&self) -> impl Iterator<Item = Box<dyn Brancher>> {
        self.branchers.iter().map(|make| make())
    }

    /// Lists the switch of each extension, and then its own options.
    pub fn declared(&self) -> Vec<Vec<EngineOption>> {
        let declare = |switch: EngineOption, own: Vec<EngineOption>| {
            let name = switch.name.clone();
            let own = own.into_iter().map(|option| option.needs_named(name.clone(), &["true"]));
            std::iter::once(switch).chain(own).collect()
        };
        let families = self.separators().map(|family| {
            declare(EngineOption::switch(family.name(), family.summary()), family.options())
        });
        let rules = self.branchers().map(|rule| {
            let switch = EngineOption::switch(rule.name(), rule.summary());
            declare(
                switch.needs("backend", &["cadical"]).needs("partial", &["true"]),
                rule.options(),
            )
        });
        families.chain(rules).collect()
    }

    pub fn options(&self) -> Vec<EngineOption> {
        self.declared().concat()
    }

    /// Leaves out each extension whose switch or option has one of these names.
    pub fn without_names(&self, names: &[Cow<str>]) -> Self {
        let mut is_free = self
            .declared()
            .into_iter()
            .map(|options| options.iter().all(|option| !names.contains(&option.name)));
        let mut kept = self.clone();
        kept.separators.retain(|_| is_free.next() == Some(true));
        kept.branchers.retain(|_| is_free.next() == Some(true));
        kept
    }

    pub fn switched_on(&self, options: &Options) -> Self {
        let mut on = self.clone();
        on.separators.retain(|make| options.flag(make().name()));
        on.branchers.retain(|make| options.flag(make().name()));
        on.last_axis = on.lacking(Promises::PRESOLVE).map(|_| Arc::default());
        on
    }

    /// The families' clauses as a constraint of a task, unless a packing without them will do.
    pub fn side_constraint(&self) -> Option<(Features, Invariants)> {
        let kept = |promises: Promises| {
            let mut kept = Invariants::empty();
            kept.set(
                Invariants::TWINS | Invariants::AXIS_SWAPS,
                promises.contains(Promises::SYMMETRY),
            );
            kept.set(Invariants::SUBSETS, promises.contains(Promises::SUBSETS));
            kept.set(
                Invariants::SMALLER_BOXES,
                promises.contains(Promises::SUBSETS | Promises::DOMINANCE),
            );
            kept
        };
        let all = self
            .separators()
            .map(|family| family.promises())
            .filter(|promises| promises.is_side_constraint());
        all.map(kept).reduce(Invariants::intersection).map(|kept| (Features::SIDE_CONSTRAINT, kept))
    }

    /// The side constraints with their options. Runs with the same text answer the same question.
    pub fn question(&self, options: &Options) -> String {
        let described = self
            .separators()
            .filter(|family| family.promises().is_side_constraint())
            .map(|family| {
                let settings = family
                    .options()
                    .into_iter()
                    .map(|option| format!(" {}={}", option.name, options.get(&option.name)));
                format!("{}{}", family.name(), String::from_iter(settings))
            });
        Vec::from_iter(described).join(", ")
    }

    /// The note that tells in a result what question it answers, if that is not the usual one.
    pub fn note(&self, options: &Options) -> Option<String> {
        let question = self.question(options);
        (!question.is_empty())
            .then(|| format!("the answer holds under the side constraint `{question}`"))
    }

    /// The first family that does not make this promise.
    pub fn lacking(&self, promise: Promises) -> Option<String> {
        self.separators()
            .find(|family| !family.promises().contains(promise))
            .map(|family| family.name().to_owned())
    }
}
