//! The commands of one run, and the files that they exchange.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::format::Reader;
use crate::format::files::{read_text_within, remove_drafts};
use crate::lab::sweep::contender::Method;
use crate::lab::sweep::journal::Line;
use crate::lab::sweep::measured::Measured;
use crate::lab::sweep::plan::{Cell, Plan, with_grace};
use crate::lab::sweep::supervisor::{Finished, Request, Supervisor};
use crate::lab::sweep::{Case, Question, command};
use crate::model::Instance;
use crate::model::error::Result;
use crate::search::solver::Solver;

const MAX_RESULT_BYTES: u64 = 32 << 20;

/// The placeholders that name a file of the run, which is removed after it.
const SCRATCH_FILES: [&str; 5] = ["cnf", "wcnf", "mzn", "result", "model"];
const CHECKPOINT: &str = "checkpoint";

/// What all runs of a sweep share.
pub(in crate::lab::sweep) struct Site<'a> {
    pub plan: &'a Plan,
    pub folder: &'a Path,
    /// The folder of the spec, in which solvers run.
    pub base: &'a Path,
    /// The command that starts this program.
    pub program: Vec<OsString>,
    /// It knows the encodings and the families.
    pub template: &'a Solver,
}

pub(in crate::lab::sweep) struct Launch<'a> {
    pub site: &'a Site<'a>,
    cell: Cell,
    supervisor: &'a Supervisor,
    /// A name for the run's files, which no other run has.
    pub stem: String,
}

impl<'a> Launch<'a> {
    pub fn new(site: &'a Site<'a>, cell: Cell, supervisor: &'a Supervisor) -> Self {
        let launch = Self {
            site,
            cell,
            supervisor,
            stem: Line::new(site.plan, cell, Measured::default(), Vec::new()).stem(),
        };
        // A sweep that was killed may have left a result, which must not pass for this run's.
        launch.remove_scratch_files();
        launch
    }

    pub fn case(&self) -> &Case {
        &self.site.plan.instances[self.cell.case]
    }

    pub fn method(&self) -> &Method {
        &self.site.plan.solvers[self.cell.solver].method
    }

    pub fn instance_path(&self) -> PathBuf {
        self.site.folder.join(self.case().file())
    }

    pub fn instance(&self) -> Result<Instance> {
        Reader::new().format("json").read(self.instance_path())
    }

    pub fn scratch_file(&self, placeholder: &str) -> PathBuf {
        self.site.folder.join(format!(".{}.{placeholder}", self.stem))
    }

    fn remove_scratch_files(&self) {
        let placeholders =
            if self.method().engine.is_some() { &[CHECKPOINT][..] } else { &SCRATCH_FILES };
        for placeholder in placeholders {
            let _ = std::fs::remove_file(self.scratch_file(placeholder));
        }
        remove_drafts(&self.scratch_file(CHECKPOINT));
    }

    /// The time of a step beside the run, such as encoding, by the run's own clock.
    pub fn seconds_of(&self, finished: &Finished) -> f64 {
        if self.method().limits_cpu { finished.cpu_s } else { finished.wall_s }
    }

    pub fn proof_folder(&self) -> PathBuf {
        self.site.folder.join("proofs").join(&self.stem)
    }

    fn start(
        &self,
        command: Vec<OsString>,
        input: Option<PathBuf>,
        limit_factor: f64,
    ) -> Result<Finished> {
        let limits = self.site.plan.limits;
        let clock = self.site.plan.solvers[self.cell.solver].clock;
        self.supervisor.run(&Request {
            command,
            folder: self.site.base.to_owned(),
            input,
            seconds: limits.killed_after(clock, limit_factor),
            cpu_seconds: self
                .method()
                .limits_cpu
                .then(|| with_grace(limit_factor * limits.seconds)),
            memory_kb: limits.memory_mb << 10,
        })
    }

    /// Runs one of the user's commands.
    pub fn outside(&self, words: &[String], input: Option<&String>) -> Result<Finished> {
        let limits = self.site.plan.limits;
        let values = [
            ("instance", self.instance_path().display().to_string()),
            ("problem", self.case().question.to_string()),
            ("time_limit", limits.seconds.to_string()),
            ("memory_limit", limits.memory_mb.to_string()),
            ("seed", self.cell.seed.to_string()),
            ("threads", self.method().threads.to_string()),
        ];
        let files = SCRATCH_FILES.map(|name| (name, self.scratch_file(name).display().to_string()));
        let owned = |(name, value): (&str, String)| (name.to_owned(), value);
        // An option that is called `result` or `model` keeps its name.
        let values = values
            .into_iter()
            .map(owned)
            .chain(self.method().options.clone())
            .chain(files.map(owned));
        let values = Vec::from_iter(values);
        let input =
            input.and_then(|name| command::filled(std::slice::from_ref(name), &values).pop());
        self.start(
            command::filled(words, &values),
            input.map(|path| self.site.base.join(path)),
            1.0,
        )
    }

    pub fn solver(&self) -> Result<Finished> {
        let method = self.method();
        let limits = self.site.plan.limits;
        let Some(engine) = &method.engine else {
            return self.outside(&method.command, method.stdin.as_ref());
        };
        let mut command = self.site.program.clone();
        command.extend((self.case().question == Question::Digcp).then(|| "digcp".into()));
        command.extend([
            "solve".into(),
            self.instance_path().into(),
            "--json".into(),
            "--quiet".into(),
        ]);
        let mut flags = vec![
            format!("--engine={engine}"),
            format!("--time-limit={}", limits.seconds),
            format!("--seed={}", self.cell.seed),
            format!("--threads={}", method.threads),
        ];
        flags.extend(method.options.iter().map(|(key, value)| format!("--set={key}={value}")));
        flags.extend(limits.work.map(|work| format!("--work-limit={work}")));
        flags.extend(method.limits_cpu.then(|| "--clock=cpu".into()));
        command.extend(flags.into_iter().map(Into::into));
        if self.case().question.optimisation().is_some() {
            command.extend(["--sweep-checkpoint".into(), self.scratch_file(CHECKPOINT).into()]);
        }
        if method.certify {
            command.extend(["--proof".into(), self.proof_folder().into()]);
        }
        self.start(command, None, 1.0)
    }

    pub fn checker(&self, limit_factor: f64) -> Result<Finished> {
        let arguments = [
            "verify".into(),
            self.instance_path().into(),
            "--proof".into(),
            self.proof_folder().into(),
        ];
        self.start([&self.site.program[..], &arguments].concat(), None, limit_factor)
    }

    /// The last result that one of our engines has saved, if it ran long enough.
    pub fn checkpoint(&self) -> Option<String> {
        read_text_within(&self.scratch_file(CHECKPOINT), MAX_RESULT_BYTES).ok()
    }

    /// What a program has written to `{result}`, or else printed.
    pub fn answer(&self, finished: &Finished) -> Result<String> {
        let file = self.scratch_file("result");
        if self.method().engine.is_some() || !file.exists() {
            return Ok(finished.output.clone());
        }
        let text = read_text_within(&file, MAX_RESULT_BYTES);
        let _ = std::fs::remove_file(file);
        text
    }
}

impl Drop for Launch<'_> {
    fn drop(&mut self) {
        self.remove_scratch_files();
    }
}
