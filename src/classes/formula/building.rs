//! Puts a formula together: first the encoding, then any clauses of the caller's, and last the families.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use super::clause_log::ClauseLog;
use super::fill::Fill;
use super::theory::{self, Checks};
use super::{Followers, Formula, Recipe};
use crate::classes::backend::{self, Clauses, Cnf, Derivation};
use crate::classes::encodings::{Encoder, Question, RunningEncoding, eager};
use crate::classes::extend::{Cut, Extensions, Linking, Origin, Promises, RunningExtensions};
use crate::classes::partial::{ClassSpace, Lit, Obstruction, Statement, Vocabulary};
use crate::classes::shared::{add_turns, start_extensions};
use crate::engine::Run;
use crate::model::{Features, Invariants, Task};
use crate::support::budget::Stop;

/// Passes an encoding's clauses on to the solver. For a certificate, they hold for the starts of two boxes.
struct Justified<'a> {
    solver: &'a mut dyn Clauses,
    log: &'a RefCell<ClauseLog>,
}

impl Clauses for Justified<'_> {
    fn new_variables(&mut self, count: usize) -> Lit {
        self.solver.new_variables(count)
    }

    fn add(&mut self, clause: &[Lit]) {
        self.log.borrow_mut().justify(clause, format_args!("starts"));
        self.solver.add(clause);
    }
}

/// The task as an encoding gets it. A family that is not valid keeps some packing, but perhaps none that is gapless,
/// or that lies the way that the encoding prefers among mirror images. So the task forbids both shortcuts.
pub(crate) fn for_encoding<'a>(task: &'a Task, extensions: &Extensions) -> Cow<'a, Task> {
    let mut task = Cow::Borrowed(task);
    if extensions.lacking(Promises::VALID).is_some() && task.constraints.unlisted.is_none() {
        task.to_mut().constraints.unlisted =
            Some((Features::empty(), Invariants::all() - Invariants::GAPLESS));
    }
    task
}

impl Formula {
    /// A formula with the variables of a space, and no clause yet.
    pub fn new(space: Rc<ClassSpace>, recipe: Recipe, run: &Run) -> Result<Self, Stop> {
        let recipe = recipe.on_back_end(run);
        run.trace(|trace| trace.start(&space));
        let derivation = run.certifying.then(Derivation::default);
        let mut solver = backend::open_for(run, derivation.clone())?;
        solver.new_variables(space.variables());
        let follows = recipe.followers != Followers::Nobody || recipe.has_fill_limits;
        let linking = if follows { Linking::Full } else { Linking::Sparse };
        let checks = Checks {
            recipe,
            extensions: RunningExtensions::new(&space, linking, &run.budget, run.certifying).into(),
            log: ClauseLog::new(run).into(),
            run: run.clone(),
            is_paused: solver.pause_switch(),
        };
        Ok(Self {
            space,
            run: run.clone(),
            solver,
            checks: Rc::new(checks),
            encoding: None,
            fill: None,
            theory: None,
            watches_all: false,
            first_orientation: None,
            trial: None,
            derivation,
        })
    }

    /// The formula of an encoding and the recipe's families, ready to be solved.
    pub fn of_encoding(
        encoder: &dyn Encoder,
        question: Question,
        recipe: Recipe,
        run: &Run,
    ) -> Result<Self, Stop> {
        let space = RunningEncoding::space(encoder, question, &run.options)?;
        let mut formula = Self::new(Rc::new(space), recipe, run)?;
        formula.encode(encoder, question, true)?;
        formula.forbid(formula.obstructions_at_root())?;
        formula.start_families().map(|()| formula)
    }

    /// Writes an encoding, its links to the families' literals, and the fill limits. With `needs_p3`, pairs of which
    /// the encoding does not speak get P3.
    pub fn encode(
        &mut self,
        encoder: &dyn Encoder,
        question: Question,
        needs_p3: bool,
    ) -> Result<(), Stop> {
        let checks = self.checks.clone();
        let mut extensions = checks.extensions.borrow_mut();
        let solver = &mut Justified { solver: &mut *self.solver, log: &checks.log };
        let encoding =
            RunningEncoding::write(encoder, question, &self.run.options, &mut extensions, solver)?;
        let task = question.task();
        let has_limits = checks.recipe.has_fill_limits && Fill::suits(task);
        let has_pairs = !self.space.layers.is_empty();
        if has_pairs && matches!(question, Question::Linked(_)) {
            let needs_p3 = needs_p3 && encoding.used_pairs[1..].contains(&false)
                || task.is_guillotine()
                || task.has_side_constraint();
            if !extensions.link_to_encoding(task, &encoding.used_pairs, needs_p3) {
                self.run.options.note(format!(
                    "on some axis `{}` has no `overlap`, `before` or `starts_from`, so the families prune nothing in it, and are checked on whole models only",
                    encoding.name
                ));
            }
        }
        self.encoding = Some(encoding);
        let mut definitions = Vec::new();
        let mut covers = String::new();
        if has_limits {
            let recorder = checks.clone();
            let record = move |clause: &[Lit], axis, position| {
                recorder.log.borrow_mut().enter_fill(clause, axis, position)
            };
            let fill;
            (fill, definitions) = Fill::new(task, &mut extensions, Box::new(record))?;
            for (variable, (axis, index, position)) in
                fill.variables().zip(fill.meanings()).filter(|_| self.run.certifying)
            {
                // Writing to memory cannot fail.
                let _ = writeln!(covers, "{variable} covers {axis} {index} {position}");
            }
            self.fill = Some((fill.variables(), Rc::new(RefCell::new(fill))));
        }
        drop(extensions);
        self.take_additions()?;
        definitions.iter().for_each(|clause| self.add_because(clause, format_args!("starts")));
        if let Some(refutation) = &mut checks.log.borrow_mut().refutation {
            refutation.meanings =
                positions_in_certificate(&checks.extensions.borrow().vocabulary) + &covers;
        }
        Ok(())
    }

    /// The obstructions that need no decision, of the kinds that this formula forbids.
    pub fn obstructions_at_root(&self) -> Vec<Obstruction> {
        let recipe = &self.checks.recipe;
        let mut found =
            if recipe.checks_classes() { recipe.rules.at_root(&self.space) } else { Vec::new() };
        found.retain(|obstruction| recipe.forbids(obstruction.kind));
        found
    }

    /// Starts the families, and lets those that have a use for it follow the search. The formula is then ready.
    pub fn start_families(&mut self) -> Result<(), Stop> {
        let checks = self.checks.clone();
        let Recipe { followers, families, .. } = checks.recipe;
        let mut extensions = checks.extensions.borrow_mut();
        add_turns(&mut extensions);
        start_extensions(&mut extensions, families, &self.run)?;
        let branches = self.start_own_brancher(&mut extensions)?;
        let has_ours = checks.recipe.checks_classes() || extensions.has_family_of(Origin::BuiltIn);
        let propagates = extensions.has_family_of(Origin::Encoding);
        let follows_anyway = followers == Followers::All && has_ours;
        let has_users = !follows_anyway
            && (extensions.has_other_checks() || extensions.first_lazy(Origin::User)?.is_some());
        if followers == Followers::Nobody
            && (has_users
                || propagates
                || (has_ours && self.encoding.is_some() && !checks.recipe.takes_any_model))
        {
            let why = if self.run.option("backend") == "cadical" {
                "`partial` is off"
            } else {
                "only CaDiCaL shows partial assignments"
            };
            self.run
                .options
                .note(format!("lazy clauses are checked on whole models only, since {why}"));
        }
        self.watches_all = propagates || branches || !self.run.extensions().is_empty();
        let known = extensions.vocabulary.variables();
        drop(extensions);

        let mut theories = Vec::from_iter(self.fill.take());
        if follows_anyway || (followers != Followers::Nobody && (has_users || propagates)) {
            let theory = theory::new(&self.space, &checks);
            theory.borrow_mut().grow(known.end as usize - 1);
            theories.push((1..known.start, theory.clone()));
            self.theory = Some(theory);
        }
        if !theories.is_empty() {
            self.solver.attach(theories);
        }
        self.declare_variables();
        self.watch(known);
        self.take_additions()
    }

    /// Says whether the encoding has a branching rule that the solver can follow.
    pub(super) fn start_own_brancher(
        &self,
        extensions: &mut RunningExtensions,
    ) -> Result<bool, Stop> {
        let encoding =
            self.encoding.as_ref().filter(|_| self.checks.recipe.followers != Followers::Nobody);
        let Some(rule) = encoding.map(RunningEncoding::brancher).transpose()?.flatten() else {
            return Ok(false);
        };
        extensions.add_brancher(rule, &self.run.options).map(|()| true)
    }

    /// Lets each variable for "before" equal that of the [orientations](eager::orientations) from `first` on.
    pub fn share_orientation(&mut self, first: Lit) {
        self.first_orientation = Some(first);
        let extensions = self.checks.extensions.borrow();
        let vocabulary = &extensions.vocabulary;
        let cuts = vocabulary
            .variables()
            .flat_map(|variable| self.tie_to_orientation(vocabulary, variable))
            .collect();
        drop(extensions);
        self.add_cuts(cuts);
    }

    /// The clauses by which a variable for "before" equals the one that the option `orientation` has made.
    pub(super) fn tie_to_orientation(&self, vocabulary: &Vocabulary, variable: Lit) -> Vec<Cut> {
        let Some((Statement::Before { axis, first, then }, start)) =
            vocabulary.statement(variable).zip(self.first_orientation)
        else {
            return Vec::new();
        };
        let own = eager::orientation(&self.space, start, axis, first, then);
        [vec![-variable, own], vec![variable, -own]].map(Cut::of_positions).into()
    }

    /// Collects the clauses that a call writes in the encoding's name. There are none without an encoding.
    pub(super) fn written_by(
        &mut self,
        write: impl FnOnce(&mut RunningEncoding, &mut RunningExtensions, &mut Cnf) -> Result<(), Stop>,
    ) -> Result<Cnf, Stop> {
        let mut written = Cnf { variables: self.solver.variable_count(), clauses: Vec::new() };
        if let Some(encoding) = &mut self.encoding {
            write(encoding, &mut self.checks.extensions.borrow_mut(), &mut written)?;
        }
        Ok(written)
    }

    /// Adds further clauses of the encoding. While a side is only tried, they may rest on it, and go with it.
    pub(super) fn add_written(&mut self, written: Cnf) -> Result<(), Stop> {
        self.take_additions()?;
        for mut clause in written.clauses {
            clause.extend(self.trial.as_ref().map(|trial| -trial.selector));
            self.solver.add(&clause);
        }
        Ok(())
    }
}

/// The lines of a certificate's `variables.txt` for the starts and the directions.
fn positions_in_certificate(vocabulary: &Vocabulary) -> String {
    let line = |variable| match vocabulary.statement(variable)? {
        Statement::StartsFrom { axis, index, start } => {
            Some(format!("{variable} from {axis} {index} {start}\n"))
        }
        Statement::Before { axis, first, then } => {
            Some(format!("{variable} before {axis} {first} {then}\n"))
        }
        _ => None,
    };
    vocabulary.variables().filter_map(line).collect()
}
