//! One run: starts the solver, reads what it printed, and verifies it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::journal::{Measured, RunStatus};
use super::plan::{Cell, Plan};
use super::suite::Case;
use super::supervisor::{End, Finished, Request, Supervisor};
use crate::digcp::{Completion, Graphs};
use crate::error::{Error, InFile, Result, excerpt, printable, refuse};
use crate::format::Reader;
use crate::format::files::file_name;
use crate::format::files::{read_text, write_atomically};
use crate::model::{Outcome, Placement, Problem, Status};
use crate::proof::Encoding;

/// The exit codes by which SAT solvers say "satisfiable" and "unsatisfiable".
const SAT_EXIT_CODES: [i32; 2] = [10, 20];
const KEPT_LOG_CHARS: usize = 64 << 10;
/// Of an outside solver, which could otherwise add any number of columns.
const MAX_STATS: usize = 100;

pub(super) struct Attempt<'a> {
    pub plan: &'a Plan,
    pub cell: Cell,
    pub folder: &'a Path,
    /// Where solvers run: the folder of the spec.
    pub base: &'a Path,
    pub supervisor: &'a Supervisor,
}

impl Attempt<'_> {
    fn case(&self) -> &Case {
        &self.plan.instances[self.cell.case]
    }

    fn instance_path(&self) -> PathBuf {
        self.folder.join(self.case().file())
    }

    /// A name for the run's log and certificate, which no other run has.
    fn stem(&self) -> String {
        let (case, solver, seed) =
            (self.case(), &self.plan.solvers[self.cell.solver].name, self.cell.seed);
        let identity = serde_json::to_string(&(
            &case.suite,
            &case.name,
            solver,
            seed,
            super::journal::Key::of(self.plan, self.cell),
        ));
        format!(
            "{}-{}",
            file_name(&format!("{}-{solver}-{seed}", case.name)),
            &super::hash(identity.unwrap_or_default())[..8]
        )
    }

    /// An error is the sweep's own, such as a full disk. The solver's faults are in the status.
    pub fn run(&self) -> Result<(Measured, Vec<Placement>)> {
        let method = &self.plan.solvers[self.cell.solver].method;
        let instance = method
            .encoding
            .as_ref()
            .map(|_| Reader::new().format("json").read(self.instance_path()))
            .transpose()?;
        let encoded = instance
            .as_ref()
            .zip(method.encoding.clone())
            .map(|(instance, name)| Encoding::new(instance, &[("encoding".into(), name)]));
        let encoding = match encoded.transpose() {
            Ok(encoding) => encoding,
            Err(too_large) => {
                return Ok((
                    Measured {
                        status: RunStatus::Unknown,
                        note: too_large.to_string(),
                        ..Measured::default()
                    },
                    Vec::new(),
                ));
            }
        };
        let formula = self.folder.join(format!(".{}.cnf", self.stem()));
        encoding
            .as_ref()
            .map(|encoding| write_atomically(&formula, encoding.dimacs()))
            .transpose()?;
        let finished = self.start(self.command(&formula)?, self.plan.limits.seconds);
        if encoding.is_some() {
            std::fs::remove_file(&formula).in_file(&formula)?;
        }
        let finished = finished?;
        let Finished { wall_s, cpu_s, peak_rss_kb, .. } = finished;
        let (mut run, mut placements) =
            (Measured { wall_s, cpu_s, peak_rss_kb, ..Measured::default() }, Vec::new());
        match &finished.end {
            End::Timeout => run.status = RunStatus::Timeout,
            End::Memout => run.status = RunStatus::Memout,
            End::Failed(cause) => run.note = cause.clone(),
            End::Exited(code) if *code == 0 || SAT_EXIT_CODES.contains(code) => {
                match self.read(&finished.output, encoding.as_ref(), &mut run) {
                    Ok(verified) => placements = verified,
                    Err(fault) => {
                        (run.status, run.note) = (
                            if fault.is_failed_check() {
                                RunStatus::Wrong
                            } else {
                                RunStatus::Error
                            },
                            fault.to_string(),
                        )
                    }
                }
            }
            End::Exited(code) => {
                // Our own binary exits with 1 when an engine's packing fails the verifier.
                run.status = if *code == 1 && method.engine.is_some() {
                    RunStatus::Wrong
                } else {
                    RunStatus::Error
                };
                run.note = format!(
                    "exit status {code}: {}",
                    finished.errors.lines().next_back().unwrap_or("")
                );
            }
        }
        if method.certify && matches!(run.status, RunStatus::Infeasible | RunStatus::Optimal) {
            self.check_certificate(&mut run)?;
        }
        run.note = printable(&run.note).chars().take(300).collect();
        if matches!(
            run.status,
            RunStatus::Timeout | RunStatus::Memout | RunStatus::Error | RunStatus::Wrong
        ) || !finished.errors.is_empty()
        {
            run.log = format!("logs/{}.log", self.stem());
            let output: String = finished.output.chars().take(KEPT_LOG_CHARS).collect();
            let log = format!(
                "{}: {}\n--- standard output\n{output}\n--- standard error\n{}",
                run.status.name(),
                run.note,
                finished.errors
            );
            write_atomically(&self.folder.join(&run.log), log)?;
        }
        Ok((run, placements))
    }

    /// A solver is killed a little after its limit, so that it can stop and report by itself.
    fn start(&self, command: Vec<OsString>, seconds: f64) -> Result<Finished> {
        let (seconds, memory_kb) =
            (seconds + 1.0 + seconds / 20.0, self.plan.limits.memory_mb << 10);
        self.supervisor.run(&Request { command, folder: self.base.to_owned(), seconds, memory_kb })
    }

    fn proof_folder(&self) -> PathBuf {
        self.folder.join("proofs").join(self.stem())
    }

    fn command(&self, formula: &Path) -> Result<Vec<OsString>> {
        let (method, limits) = (&self.plan.solvers[self.cell.solver].method, self.plan.limits);
        let Some(engine) = &method.engine else {
            let values = [
                ("instance", self.instance_path().display().to_string()),
                ("cnf", formula.display().to_string()),
                ("problem", self.case().problem_name()),
                ("time_limit", limits.seconds.to_string()),
                ("memory_limit", limits.memory_mb.to_string()),
                ("seed", self.cell.seed.to_string()),
                ("threads", method.threads.to_string()),
            ];
            return Ok(method.command_with(&values).into_iter().map(Into::into).collect());
        };
        let mut command: Vec<OsString> = vec![std::env::current_exe()?.into()];
        command.extend(self.case().problem.is_none().then(|| "digcp".into()));
        command.extend([
            "solve".into(),
            self.instance_path().into(),
            "--json".into(),
            "--quiet".into(),
        ]);
        let flags = [
            format!("--engine={engine}"),
            format!("--time-limit={}", limits.seconds),
            format!("--seed={}", self.cell.seed),
            format!("--threads={}", method.threads),
        ];
        let options = method.options.iter().map(|(key, value)| format!("--set={key}={value}"));
        command.extend(
            flags
                .into_iter()
                .chain(options)
                .chain(limits.work.map(|work| format!("--work-limit={work}")))
                .map(Into::into),
        );
        if method.certify {
            command.extend(["--proof".into(), self.proof_folder().into()]);
        }
        Ok(command)
    }

    /// Enters the answer into `run`, and returns its verified placements.
    fn read(
        &self,
        output: &str,
        encoding: Option<&Encoding>,
        run: &mut Measured,
    ) -> Result<Vec<Placement>> {
        let mut outcome = match encoding {
            Some(encoding) => encoding.decode(output)?,
            None => serde_json::from_str::<Outcome>(result_text(output)?)
                .map_err(|fault| Error::input(format!("the output is no result: {fault}")))?,
        };
        if outcome.stats.iter().count() > MAX_STATS {
            outcome.stats = Default::default();
        }
        let problem = self.case().problem;
        let optimises = problem.is_some_and(|problem| problem != Problem::Opp);
        match problem.filter(|_| outcome.status.has_packing()) {
            Some(problem) => {
                let instance = Reader::new().format("json").read(self.instance_path())?;
                outcome.objective = outcome.verify(&instance, problem)?;
            }
            None if outcome.status.has_packing() => self.verify_completion(output)?,
            None => (outcome.objective, outcome.placements) = (None, Vec::new()),
        }
        run.status = if outcome.status == Status::Optimal && !optimises {
            RunStatus::Feasible
        } else {
            outcome.status.into()
        };
        run.objective = outcome.objective.filter(|_| optimises);
        run.bound = if run.status == RunStatus::Optimal {
            run.objective.clone()
        } else {
            outcome.bound.filter(|_| optimises)
        };
        run.seconds = Some(outcome.seconds).filter(|&seconds| seconds > 0.0);
        (run.note, run.stats) = (outcome.reason.unwrap_or_default(), outcome.stats);
        Ok(outcome.placements)
    }

    fn verify_completion(&self, output: &str) -> Result<()> {
        #[derive(Deserialize)]
        struct WithIntervals {
            intervals: Completion,
        }
        let WithIntervals { intervals } =
            serde_json::from_str(result_text(output)?).map_err(Error::check)?;
        intervals.verify(&Graphs::parse(&read_text(&self.instance_path())?)?)
    }

    fn check_certificate(&self, run: &mut Measured) -> Result<()> {
        let proof = self.proof_folder();
        run.proof_bytes = Some(
            std::fs::read_dir(&proof)
                .into_iter()
                .flatten()
                .flatten()
                .filter_map(|file| file.metadata().ok())
                .map(|file| file.len())
                .sum(),
        );
        let command = vec![
            std::env::current_exe()?.into(),
            "verify".into(),
            self.instance_path().into(),
            "--proof".into(),
            proof.into(),
        ];
        let checked = self.start(command, 10.0 * self.plan.limits.seconds)?;
        run.check_s = Some((checked.wall_s * 1e6).round() / 1e6);
        match checked.end {
            End::Exited(0) => {}
            End::Exited(1) => (run.status, run.note) = (RunStatus::Wrong, checked.errors),
            _ => {
                (run.status, run.note) =
                    (RunStatus::Error, "the check of the certificate did not finish".into())
            }
        }
        Ok(())
    }
}

/// The last JSON object that starts a line. A solver may print a log around it.
fn result_text(output: &str) -> Result<&str> {
    let starts =
        output.rmatch_indices("\n{").map(|found| found.0 + 1).take(100).chain(output.find('{'));
    let object_at = |start: usize| {
        serde_json::Deserializer::from_str(&output[start..])
            .into_iter::<&serde_json::value::RawValue>()
            .next()?
            .ok()
    };
    match starts.filter_map(object_at).find(|object| object.get().contains("\"status\"")) {
        Some(object) => Ok(object.get()),
        None => refuse!("the output holds no result as JSON: `{}`", excerpt(output)),
    }
}
