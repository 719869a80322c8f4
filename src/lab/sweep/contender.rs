//! A solver of a sweep: one of our engines with its options, or any other program.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::command::{self, mentions};
use super::hash;
use super::spec::{Clock, Settings, SolverSpec, Spec, expand};
use crate::classes::extend::Extensions;
use crate::format::export::{Exporter, Language};
use crate::model::Options;
use crate::model::error::{Result, refuse};
use crate::search::solver::Solver;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contender {
    pub name: String,
    pub method: Method,
    pub clock: Clock,
    /// SHA-256 over the program and the scripts among its arguments.
    pub binary: String,
    /// The names of the side constraints, with their options. A solver that has any answers another question than
    /// those without.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub side_constraints: String,
    /// What its extensions switch off, and the warnings about its options.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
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
    // A journal knows a method by the hash of this text, so what is unused must not be written.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub limits_cpu: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub encoder: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub decoder: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stdin: Option<String>,
}

/// Beside the names of a solver's options.
const PLACEHOLDERS: [&str; 10] = [
    "instance",
    "problem",
    "time_limit",
    "memory_limit",
    "seed",
    "threads",
    "cnf",
    "wcnf",
    "mzn",
    "result",
];

impl Contender {
    /// One contender for each point of the grid of options. `binary` is the hash of this program.
    pub(super) fn all_of(
        spec: &SolverSpec,
        sweep: &Spec,
        base: &Path,
        template: &Solver,
        binary: &str,
    ) -> Result<Vec<Self>> {
        let command = spec.command.clone().unwrap_or_default();
        let clock = spec.clock.unwrap_or(sweep.clock);
        let stdin = match &spec.stdin {
            None | Some(toml::Value::Boolean(false)) => None,
            Some(toml::Value::Boolean(true)) if spec.engine.is_none() => {
                Some("{instance}".to_owned())
            }
            Some(toml::Value::String(file)) if spec.engine.is_none() => Some(file.clone()),
            _ => refuse!(
                "`stdin` goes with a `command`, and is `true` for the instance, or a file such as \"{{cnf}}\""
            ),
        };
        let words = Vec::from_iter(command.iter().chain(&stdin).cloned());
        let takes =
            |language: &Language| takes(&words, *language, |name| spec.options.contains_key(name));
        if Language::ALL.iter().filter(|language| takes(language)).count() > 1 {
            refuse!("a command takes only one of `{{cnf}}`, `{{wcnf}}` and `{{mzn}}`");
        }
        let takes_formula = takes(&Language::Dimacs) || takes(&Language::Wcnf);
        if spec.engine.is_some() != command.is_empty() {
            refuse!("a solver has either `engine` or `command`");
        }
        if (!takes_formula && spec.encoding.is_some())
            || (!takes(&Language::Dimacs) && spec.encoder.is_some())
        {
            refuse!(
                "`encoding` and `encoder` need a `command` with the placeholder `{{cnf}}`; `encoding` also goes with `{{wcnf}}`"
            );
        }
        if spec.encoder.is_some() != spec.decoder.is_some()
            || (spec.encoder.is_some() && spec.encoding.is_some())
        {
            refuse!("`encoder` and `decoder` come together, and in place of `encoding`");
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
        let contender = |mut options: Settings| {
            let varied = options.iter().filter(|(key, _)| {
                spec.options[key].as_array().is_some_and(|values| values.len() > 1)
            });
            let name =
                varied.fold(stem.clone(), |name, (key, value)| format!("{name} {key}={value}"));
            // A path in a spec is relative to the spec, and a library is part of the solver.
            let mut binary = binary.to_owned();
            for (_, path) in options.iter_mut().filter(|(name, value)| {
                *name == "library" && spec.engine.is_some() && base.join(value).is_file()
            }) {
                *path = base.join(&path).display().to_string();
                binary = hash(binary + &hash(std::fs::read(path).unwrap_or_default()));
            }
            let method = Method {
                engine: spec.engine.clone(),
                command: command.clone(),
                options,
                threads: spec.threads.unwrap_or(1),
                encoding: spec
                    .encoding
                    .clone()
                    .or((takes_formula && spec.encoder.is_none()).then(|| "order".into())),
                certify: spec.engine.is_some() && spec.certify.unwrap_or(sweep.certify),
                limits_cpu: clock == Clock::Cpu,
                encoder: spec.encoder.clone().unwrap_or_default(),
                decoder: spec.decoder.clone().unwrap_or_default(),
                stdin: stdin.clone(),
            };
            if method.engine.is_none() {
                method.check_commands(base)?;
                binary = command::digest(method.commands(), base);
            }
            let (extensions, options) = method.extensions(template)?;
            Ok(Self {
                name,
                method,
                clock,
                binary,
                side_constraints: extensions.question(&options),
                notes: [extensions.notes, options.warnings()].concat(),
            })
        };
        expand(&spec.options)?.into_iter().map(contender).collect()
    }
}

/// An option that is called `wcnf` or `mzn` keeps its placeholder.
fn takes(words: &[String], language: Language, is_option: impl Fn(&str) -> bool) -> bool {
    mentions(words, language.extension())
        && (language == Language::Dimacs || !is_option(language.extension()))
}

impl Method {
    /// Whether it starts from a formula or model that is written before its clock runs.
    pub fn gets_a_formula(&self) -> bool {
        self.language().is_some() || !self.encoder.is_empty()
    }

    /// Whether its work is counted by our own code, in units of about a nanosecond.
    pub fn has_comparable_work(&self) -> bool {
        let is_ipasir = |(name, value): &(String, String)| name == "backend" && value == "ipasir";
        self.engine.is_some() && !self.options.iter().any(is_ipasir)
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.commands().chain([self.stdin.as_slice()]).any(|words| mentions(words, name))
    }

    fn commands(&self) -> impl Iterator<Item = &[String]> {
        [&self.command, &self.encoder, &self.decoder]
            .into_iter()
            .map(Vec::as_slice)
            .filter(|words| !words.is_empty())
    }

    fn unmentioned_options(&self) -> impl Iterator<Item = &(String, String)> {
        self.options.iter().filter(|(name, _)| !self.mentions(name))
    }

    /// What our own exporter writes for this solver, if anything.
    pub(super) fn language(&self) -> Option<Language> {
        let words = [&self.command, self.stdin.as_slice()].concat();
        let is_option = |name: &str| self.options.iter().any(|(option, _)| option == name);
        Language::ALL
            .into_iter()
            .find(|&language| takes(&words, language, is_option))
            .filter(|_| self.encoder.is_empty())
    }

    /// Its settings are the options that no command takes.
    pub(super) fn exporter(&self, template: &Solver) -> Result<Option<Exporter>> {
        let encoding = self.encoding.clone().map(|name| ("encoding".to_owned(), name));
        let settings =
            Vec::from_iter(encoding.into_iter().chain(self.unmentioned_options().cloned()));
        self.language().map(|language| Exporter::new(template, language, &settings)).transpose()
    }

    /// The extensions that are switched on, with the options that they get.
    pub(super) fn extensions(&self, template: &Solver) -> Result<(Extensions, Options)> {
        if let Some(solver) = self.solver(template) {
            let run = solver.run()?;
            return Ok((run.extensions().clone(), run.options));
        }
        let Some(Exporter { mut extensions, options, .. }) = self.exporter(template)? else {
            return Ok(Default::default());
        };
        extensions.notes.extend(extensions.note(&options));
        Ok((extensions, options))
    }

    fn check_commands(&self, base: &Path) -> Result<()> {
        if let Some((unused, _)) =
            self.unmentioned_options().next().filter(|_| self.encoding.is_none())
        {
            refuse!("the command has no placeholder `{{{unused}}}` for its option `{unused}`");
        }
        let mut known = Vec::from_iter(
            PLACEHOLDERS.into_iter().chain(self.options.iter().map(|(name, _)| name.as_str())),
        );
        command::check_placeholders(&self.command, &known)?;
        command::check_placeholders(&self.encoder, &known)?;
        command::check_placeholders(self.stdin.as_slice(), &known)?;
        known.push("model");
        command::check_placeholders(&self.decoder, &known)?;
        self.commands().try_for_each(|words| {
            let words = command::filled(words, &self.options)
                .into_iter()
                .map(|word| word.display().to_string());
            command::check_startable(&Vec::from_iter(words), base)
        })
    }

    /// `template` set up as this engine would be; `None` for a command.
    pub(super) fn solver(&self, template: &Solver) -> Option<Solver> {
        let solver = template.clone().engine(self.engine.as_ref()?).threads(self.threads);
        Some(self.options.iter().fold(solver, |solver, (key, value)| solver.set(key, value)))
    }
}
