//! The command line: one file per command, each with its arguments and its printing only.

mod arguments;
mod audit;
mod callbacks;
mod classes;
mod compare;
mod convert;
mod digcp;
mod digcp_test;
#[doc(hidden)]
pub mod embedding;
mod encode;
mod engines;
mod exit;
mod generate;
mod init;
mod output;
mod report;
mod solve;
mod summary;
mod sweep;
mod trace;
mod verify;
mod watchdog;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser, Subcommand};

use crate::classes::encodings::Encoding;
use crate::classes::extend::{Brancher, Separator};
use crate::engine::Engine;
use crate::lab::sweep::{Launcher, supervisor};
use crate::model::error::Result;
use crate::search::solver::Solver;
use exit::Exit;

#[derive(Parser)]
#[command(name = "packclass", version = VERSION, about = "Exact orthogonal packing: do these boxes fit into that container?", after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const VERSION: &str =
    concat!(env!("CARGO_PKG_VERSION"), " (commit ", env!("PACKCLASS_COMMIT"), ")");

const EXAMPLES: &str = "Examples:
  packclass solve boxes.csv --container 120x80 --draw packing.svg
  packclass init study && packclass sweep study/sweep.toml

Exit status: 0 done (also for infeasible and unknown), 1 a check failed, 2 bad input, 130 interrupted.";

#[derive(Subcommand)]
enum Command {
    Solve(Box<solve::Solve>),
    Verify(verify::Verify),
    Trace(trace::Trace),
    Classes(classes::Classes),
    Convert(convert::Convert),
    Encode(encode::Encode),
    Decode(encode::Decode),
    Generate(generate::Generate),
    Init(init::Init),
    Sweep(sweep::Sweep),
    #[command(hide = true)]
    SlurmTask(sweep::SlurmTask),
    Report(report::Report),
    Audit(audit::Audit),
    Compare(compare::Compare),
    /// Interval graph completion, and the paper's reduction to it from 3SAT
    #[command(subcommand)]
    Digcp(digcp::Digcp),
    /// List the engines, and every option with its default
    Engines,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(packclass completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The `packclass` command line, with any engines and extensions of your own. They work in every command,
/// sweeps too, since a sweep starts its runs as the same program.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     packclass::Program::new().run()
/// }
/// ```
#[derive(Default)]
#[must_use]
pub struct Program {
    /// The settings that every search starts from.
    template: Solver,
    pub(crate) launcher: Launcher,
}

impl Program {
    /// The program with the built-in engines.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an engine.
    pub fn engine(mut self, engine: impl Engine + 'static) -> Self {
        self.template.registry.engines.push(Arc::new(engine));
        self
    }

    /// Adds an encoding, as an engine and as an `encoding=` for outside solvers.
    pub fn encoding(mut self, encoding: impl Encoding + Clone + Send + Sync + 'static) -> Self {
        self.template.registry.add_encoding(encoding);
        self
    }

    /// Adds a family of clauses to `sat` and `bnb`. It is off until `--set NAME=true`.
    pub fn separator(mut self, family: impl Separator + Clone + Send + Sync + 'static) -> Self {
        self.template.extensions.add_separator(family);
        self
    }

    /// Adds a branching rule to `sat` and `bnb`. It is off until `--set NAME=true`.
    pub fn brancher(mut self, rule: impl Brancher + Clone + Send + Sync + 'static) -> Self {
        self.template.extensions.add_brancher(rule);
        self
    }

    /// Runs the command that the process's arguments name.
    pub fn run(self) -> ExitCode {
        ExitCode::from(self.run_with(std::env::args_os().collect()))
    }

    /// The first argument is the program's name.
    pub(crate) fn run_with(self, arguments: Vec<OsString>) -> u8 {
        let ended = if arguments.get(1).is_some_and(|first| first == supervisor::ARGUMENT) {
            supervisor::serve().map(|()| Exit::Done)
        } else {
            self.dispatch(Cli::parse_from(arguments).command)
        };
        ended.unwrap_or_else(|error| {
            output::tell(&format!("error: {error}"));
            if error.is_failed_check() { Exit::CheckFailed } else { Exit::BadInput }
        }) as u8
    }

    fn dispatch(&self, command: Command) -> Result<Exit> {
        match command {
            Command::Solve(command) => command.run(&self.template),
            Command::Verify(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Classes(command) => command.run(),
            Command::Convert(command) => command.run(),
            Command::Encode(command) => command.run(&self.template),
            Command::Decode(command) => command.run(&self.template),
            Command::Generate(command) => command.run(),
            Command::Init(command) => command.run(),
            Command::Sweep(command) => command.run(&self.template, &self.launcher),
            Command::SlurmTask(command) => command.run(&self.template, &self.launcher),
            Command::Report(command) => command.run(),
            Command::Audit(command) => command.run(&self.template),
            Command::Compare(command) => command.run(),
            Command::Digcp(command) => command.run(&self.template),
            Command::Engines => engines::run(&self.template),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "packclass", &mut script);
                output::print(&String::from_utf8_lossy(&script))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }
}
