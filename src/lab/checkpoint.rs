//! A file with the best packing and bound so far, from which a later solve goes on.
//!
//! It is a result as `solve --json` prints it, with one more key that says which question it answers.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::digest::hash;
use crate::format::files::{check_writable, read_text_within, remove_drafts, write_atomically};
use crate::format::write;
use crate::model::error::{Error, InFile, Result, refuse};
use crate::model::{Instance, Number, Outcome, Problem, verify};
use crate::proof;
use crate::search::optimize::{Decider, Saver};
use crate::search::solver::Solver;
use crate::search::solving::Watcher;

const FORMAT_VERSION: u64 = 1;
const MAX_BYTES: u64 = 1 << 30;
/// The least time between two saves.
const PAUSE: Duration = Duration::from_millis(50);
/// A sweep's run saves less often, and a short one never, so that its time stays that of the search.
const PAUSE_IN_A_SWEEP: Duration = Duration::from_millis(250);

#[derive(Clone, Serialize, Deserialize)]
struct Question {
    format_version: u64,
    instance_sha256: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    side_constraints: String,
}

#[derive(Clone, Copy)]
pub(crate) enum Checkpoint<'a> {
    /// Read if it is there, and kept up to date.
    Resuming(&'a Path),
    /// The file is only written, and only for the case that the process is killed.
    ForSweep(&'a Path),
}

struct File {
    path: PathBuf,
    /// The instance without its name, which a copy of the file may change.
    instance: Instance,
    side_constraints: String,
    question: OnceLock<Result<Question>>,
    /// A bound that was read and that the search does not know of.
    unused_bound: OnceLock<Number>,
    last_failure: Mutex<Option<Error>>,
}

impl Solver {
    /// Solves as [`solve`](Self::solve) does, but writes the best packing and bound to `file` whenever they improve,
    /// and starts from that file if it exists. One for another instance or problem is an error.
    ///
    /// ```
    /// use packclass::{Instance, Item, Problem, Solver, Status};
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let file = &folder.path().join("best.json");
    /// let instance = Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]);
    /// let strip = Solver::new().problem(Problem::Strip);
    /// strip.solve_with_checkpoint(&instance, file)?;
    /// assert_eq!(strip.work_limit(1).solve_with_checkpoint(&instance, file)?.status, Status::Optimal);
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn solve_with_checkpoint(
        &self,
        instance: &Instance,
        file: impl AsRef<Path>,
    ) -> Result<Outcome, Error> {
        let checkpoint = Some(Checkpoint::Resuming(file.as_ref()));
        solve(
            &self.start()?,
            instance,
            self.problem_for(instance),
            self.watcher(),
            None,
            checkpoint,
        )
    }
}

/// A solve with a certificate and a checkpoint, as far as they are asked for.
pub(crate) fn solve(
    decider: &Decider,
    instance: &Instance,
    problem: Problem,
    watcher: Watcher,
    proof: Option<&Path>,
    checkpoint: Option<Checkpoint>,
) -> Result<Outcome> {
    let (path, resumes) = match checkpoint {
        Some(Checkpoint::Resuming(path)) => (path, true),
        Some(Checkpoint::ForSweep(path)) => (path, false),
        None => return proof::solve(decider, instance, problem, watcher, proof),
    };
    let file = Arc::new(File {
        path: path.to_owned(),
        instance: Instance { name: String::new(), problem: None, ..instance.clone() },
        side_constraints: decider.run.extensions().question(&decider.run.options),
        question: OnceLock::new(),
        unused_bound: OnceLock::new(),
        last_failure: Mutex::default(),
    });
    let mut decider = decider.clone();
    let known = Arc::make_mut(&mut decider.known);
    if resumes && let Some(saved) = file.read(problem).in_file(path)? {
        // An invalid packing to start from is left for the solve to refuse.
        let is_better = |start: &Vec<_>| {
            let objectives =
                verify(instance, problem, start).ok().map(|own| own.zip(saved.objective.as_ref()));
            objectives
                .is_none_or(|both| both.is_some_and(|(own, saved)| problem.prefers(&own, saved)))
        };
        known.start = known.start.take().filter(is_better).or(Some(saved.placements));
        match saved.bound {
            // A certificate proves all over again.
            Some(bound) if proof.is_some() => drop(file.unused_bound.set(bound)),
            bound => known.bound = bound,
        }
    }
    let saving = file.clone();
    known.saver = Some(Arc::new(Saver {
        save: Box::new(move |outcome| saving.write(outcome, problem)),
        pauses: if resumes {
            (Duration::ZERO, PAUSE)
        } else {
            (PAUSE_IN_A_SWEEP, PAUSE_IN_A_SWEEP)
        },
        saves_at_end: resumes,
    }));
    let mut outcome = proof::solve(&decider, instance, problem, watcher, proof)?;
    if resumes && problem == Problem::Opp && outcome.status.has_packing() {
        file.write(&outcome, problem);
    }
    if let Some(fault) = file.last_failure.lock().unwrap_or_else(PoisonError::into_inner).take() {
        let warning = format!("the checkpoint is out of date: {fault}");
        decider.run.options.warn(warning.clone());
        outcome.warnings.push(warning);
    }
    Ok(outcome)
}

impl File {
    fn question(&self) -> Result<Question> {
        let question = || {
            Ok(Question {
                format_version: FORMAT_VERSION,
                instance_sha256: hash(write::native(&self.instance)?),
                side_constraints: self.side_constraints.clone(),
            })
        };
        self.question.get_or_init(question).clone()
    }

    /// Reads the saved result, or gives `None` if there is no file yet, or an empty one.
    fn read(&self, problem: Problem) -> Result<Option<Outcome>> {
        #[derive(Deserialize)]
        struct Marked {
            checkpoint: Question,
        }
        check_writable(&self.path)?;
        remove_drafts(&self.path);
        if !self.path.metadata().is_ok_and(|file| file.len() > 0) {
            return Ok(None);
        }
        let text = read_text_within(&self.path, MAX_BYTES)?;
        let asked = self.question()?;
        let Marked { checkpoint: saved } = serde_json::from_str(&text).map_err(|fault| {
            Error::from(fault).about("this is no checkpoint, so it is left as it is")
        })?;
        if saved.format_version != FORMAT_VERSION {
            refuse!("format version {} is not known to this release", saved.format_version);
        }
        let mut outcome = Outcome::parse(&text)?;
        let stated = outcome.problem.unwrap_or(problem);
        if stated != problem {
            refuse!("this checkpoint is for the problem `{stated}`, not `{problem}`");
        } else if saved.instance_sha256 != asked.instance_sha256 {
            refuse!(
                "this checkpoint is for another instance, or for other turns, gap or container"
            );
        } else if saved.side_constraints != asked.side_constraints {
            refuse!("this checkpoint is for other side constraints");
        }
        outcome.objective = outcome.verify(&self.instance, problem).map_err(|fault| {
            Error::input(format!("the checkpoint's packing is not valid: {fault}"))
        })?;
        Ok(Some(outcome))
    }

    /// A failure does not end the search, whose result is still worth having.
    fn write(&self, outcome: &Outcome, problem: Problem) {
        #[derive(Serialize)]
        struct Marked<'a> {
            checkpoint: Question,
            #[serde(flatten)]
            outcome: &'a Outcome,
        }
        let is_tighter = |read: &&Number| {
            let values = outcome.bound.as_ref().zip(outcome.objective.as_ref());
            values.is_some_and(|(bound, objective)| {
                problem.prefers(bound, read) && !problem.prefers(objective, read)
            })
        };
        let tighter = self
            .unused_bound
            .get()
            .filter(is_tighter)
            .map(|read| Outcome { bound: Some(read.clone()), ..outcome.clone() });
        let outcome = tighter.as_ref().unwrap_or(outcome);
        let write = || {
            outcome.verify(&self.instance, problem)?;
            let text = serde_json::to_string(&Marked { checkpoint: self.question()?, outcome })?;
            write_atomically(&self.path, text + "\n")
        };
        *self.last_failure.lock().unwrap_or_else(PoisonError::into_inner) = write().err();
    }
}
