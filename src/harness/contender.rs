//! A solver of a sweep: one of our engines with its options, or any other program.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::spec::{Clock, Settings, SolverSpec, expand};
use crate::engine::Options;
use crate::error::{Result, refuse};
use crate::proof::Encoding;
use crate::solver::Solver;

const SCRIPT_EXTENSIONS: [&str; 8] = ["py", "sh", "jl", "jar", "js", "pl", "rb", "R"];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contender {
    pub name: String,
    pub method: Method,
    pub clock: Clock,
    /// SHA-256 over the program and the scripts among its arguments.
    pub binary: String,
}

/// All that decides how a solver is started.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Method {
    pub engine: Option<String>,
    pub command: Vec<String>,
    pub options: Settings,
    pub threads: usize,
    pub encoding: Option<String>,
    pub certify: bool,
}

impl Contender {
    /// One contender for each point of the grid of options. `binary` is the hash of this program.
    pub(super) fn all_of(
        spec: &SolverSpec,
        certify: bool,
        base: &Path,
        binary: &str,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let command = spec.command.clone().unwrap_or_default();
        let binary = match (&spec.engine, command.first()) {
            (Some(_), None) if spec.encoding.is_none() => binary.to_owned(),
            (None, Some(program)) => {
                let found = find_program(program, base);
                warnings.extend(found.is_none().then(|| {
                    format!("the program `{program}` is not found; its runs will be errors")
                }));
                hash_program(found, &command[1..], base)
            }
            _ => refuse!(
                "a solver has either `engine` or `command`, and `encoding` only with `command`"
            ),
        };
        let mentions =
            |name: &str| command.iter().any(|argument| argument.contains(&format!("{{{name}}}")));
        if let Some(unused) =
            spec.options.keys().find(|option| spec.engine.is_none() && !mentions(option))
        {
            refuse!("the command has no placeholder `{{{unused}}}` for its option `{unused}`");
        }
        let encoding = spec.encoding.clone().or(mentions("cnf").then(|| "order".into()));
        if let Some(encoding) = &encoding {
            Options::new(&Encoding::options(), &[("encoding".into(), encoding.clone())])?;
            if !mentions("cnf") {
                refuse!("with `encoding`, the command needs the placeholder `{{cnf}}`");
            }
        }
        if spec.engine.is_none() && spec.certify == Some(true) {
            refuse!("only engines can certify their answers, not commands");
        }
        let stem = spec
            .name
            .as_ref()
            .or(spec.engine.as_ref())
            .or(command.first())
            .cloned()
            .unwrap_or_default();
        let contender = |options: Settings| {
            let varied = options.iter().filter(|(key, _)| {
                spec.options[key].as_array().is_some_and(|values| values.len() > 1)
            });
            let name =
                varied.fold(stem.clone(), |name, (key, value)| format!("{name} {key}={value}"));
            let certify = spec.engine.is_some() && spec.certify.unwrap_or(certify);
            let (engine, threads) = (spec.engine.clone(), spec.threads.unwrap_or(1));
            let method = Method {
                engine,
                command: command.clone(),
                options,
                threads,
                encoding: encoding.clone(),
                certify,
            };
            Self { name, method, clock: spec.clock, binary: binary.clone() }
        };
        Ok(expand(&spec.options)?.into_iter().map(contender).collect())
    }
}

impl Method {
    /// `template` set up as this engine would be; `None` for a command.
    pub(super) fn solver(&self, template: &Solver) -> Option<Solver> {
        let solver = template.clone().engine(self.engine.as_ref()?).threads(self.threads);
        Some(self.options.iter().fold(solver, |solver, (key, value)| solver.set(key, value)))
    }

    /// The command with its known placeholders replaced. What is put in is not looked at again.
    pub(super) fn command_with(&self, values: &[(&str, String)]) -> Vec<String> {
        let options = self.options.iter().map(|(key, value)| (key.as_str(), value));
        let known: Vec<_> =
            values.iter().map(|(key, value)| (*key, value)).chain(options).collect();
        let fill = |argument: &String| {
            let mut parts = argument.split('{');
            let start = parts.next().unwrap_or("").to_owned();
            parts.fold(start, |filled, part| {
                let replaced = part.split_once('}').and_then(|(name, rest)| {
                    Some(format!("{}{rest}", known.iter().find(|entry| entry.0 == name)?.1))
                });
                filled + &replaced.unwrap_or_else(|| format!("{{{part}"))
            })
        };
        self.command.iter().map(fill).collect()
    }
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

fn find_program(program: &str, base: &Path) -> Option<PathBuf> {
    if program.contains('/') {
        return Some(base.join(program)).filter(|path| is_executable(path));
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(program))
        .find(|path| is_executable(path))
}

/// Other files among the arguments are left out: they may be the solver's own output.
fn hash_program(program: Option<PathBuf>, arguments: &[String], base: &Path) -> String {
    let is_script = |path: &PathBuf| {
        path.extension().is_some_and(|found| SCRIPT_EXTENSIONS.iter().any(|known| found == *known))
    };
    let scripts = arguments
        .iter()
        .map(|argument| base.join(argument))
        .filter(|path| (is_script(path) && path.is_file()) || is_executable(path));
    super::hash(
        program
            .into_iter()
            .chain(scripts)
            .map(|path| super::hash(std::fs::read(path).unwrap_or_default()))
            .collect::<String>(),
    )
}
