//! The formula for an outside SAT solver, by our encoder or by the user's, and the way back.

use std::io::{BufRead, BufReader};

use super::launch::Launch;
use super::reading::Printed;
use crate::format::dimacs;
use crate::format::export::{Export, Language, Said};
use crate::format::files::write_atomically;
use crate::lab::sweep::command::mentions;
use crate::lab::sweep::measured::{Measured, RunStatus};
use crate::lab::sweep::supervisor::{End, Finished};
use crate::model::Instance;
use crate::model::error::{Error, Result, refuse};
use crate::support::budget::Stopwatch;

pub(super) enum Formula<'a> {
    /// The solver reads the instance itself.
    Unused,
    Ours(Box<Export<'a>>),
    Users {
        variables: usize,
    },
}

impl<'a> Formula<'a> {
    /// Writes `{cnf}`, `{wcnf}` or `{mzn}`, and enters its size and time. If there is no formula, `run` says why, and
    /// the inner error has the user's encoder as it ended.
    pub fn write(
        launch: &Launch,
        instance: Option<&'a Instance>,
        run: &mut Measured,
    ) -> Result<Result<Self, Option<Finished>>> {
        let method = launch.method();
        let stopwatch = Stopwatch::start(method.limits_cpu);
        let path = launch.scratch_file(method.language().unwrap_or(Language::Dimacs).extension());
        let (formula, size) = if let Some((instance, exporter)) =
            instance.zip(method.exporter(launch.site.template)?)
        {
            let export = match exporter
                .export(instance, launch.case().question.optimisation().unwrap_or_default())
            {
                Ok(export) => export,
                Err(too_large) => {
                    let status = if too_large.is_failed_check() {
                        RunStatus::Error
                    } else {
                        RunStatus::Unknown
                    };
                    run.status = status;
                    run.note = too_large.to_string();
                    return Ok(Err(None));
                }
            };
            write_atomically(&path, export.text())?;
            run.encode_s = Some(stopwatch.micros() as f64 / 1e6);
            let size = export.size();
            (Self::Ours(Box::new(export)), size)
        } else if method.encoder.is_empty() {
            return Ok(Ok(Self::Unused));
        } else {
            let finished = launch.outside(&method.encoder, None)?;
            run.encode_s = Some((launch.seconds_of(&finished) * 1e6).round() / 1e6);
            if !mentions(&method.encoder, "cnf") {
                write_atomically(&path, &finished.output)?;
            }
            match succeeded(&finished, "encoder").and_then(|()| size_of_file(&path)) {
                Ok(size) => (Self::Users { variables: size.0 }, Some(size)),
                Err(fault) => {
                    run.note = fault.to_string();
                    return Ok(Err(Some(finished)));
                }
            }
        };
        if let Some((variables, clauses)) = size {
            run.stats.add("variables", variables as u64);
            run.stats.add("clauses", clauses as u64);
        }
        Ok(Ok(formula))
    }

    pub fn decode(&self, launch: &Launch, text: String) -> Result<Printed> {
        let variables = match self {
            Self::Unused => return Ok(Printed::Text(text)),
            Self::Ours(encoding) => {
                return encoding.decode(&text).map(Box::new).map(Printed::Decoded);
            }
            Self::Users { variables } => *variables,
        };
        let answer = dimacs::parse_answer(&text, variables)?;
        let dimacs::SatOutput::Satisfiable(model) = &answer else {
            return Ok(Printed::Decoded(Box::new(
                Said::from(&answer).without_packing(Language::Dimacs),
            )));
        };
        let literals = (1..=variables)
            .map(|variable| format!("{}{variable} ", if model[variable] { "" } else { "-" }));
        write_atomically(&launch.scratch_file("model"), literals.collect::<String>() + "0\n")?;
        let finished = launch.outside(&launch.method().decoder, None)?;
        succeeded(&finished, "decoder")?;
        launch.answer(&finished).map(Printed::Text)
    }
}

fn succeeded(finished: &Finished, role: &str) -> Result<()> {
    if finished.end != End::Exited(0) {
        refuse!("the {role} failed: {}", finished.cause());
    }
    Ok(())
}

/// The variables and clauses that the header announces.
fn size_of_file(path: &std::path::Path) -> Result<(usize, usize)> {
    let mut lines = std::fs::File::open(path)
        .into_iter()
        .flat_map(|file| BufReader::new(file).lines())
        .map_while(Result::ok);
    let header = lines.find(|line| !line.trim().is_empty() && !line.starts_with('c'));
    let header = header.ok_or_else(|| Error::input("the encoder wrote no formula"))?;
    dimacs::header_within(&header, [i32::MAX as usize; 2])
        .map_err(|fault| fault.with_note("in the encoder's formula"))
}
