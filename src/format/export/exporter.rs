//! The settings of an export.

use super::language::Language;
use crate::classes::encodings::{Encoder, Supplied};
use crate::classes::extend::{Extensions, Promises};
use crate::model::error::{Result, refuse};
use crate::model::{EngineOption, Options, Problem};
use crate::search::solver::Solver;

/// How instances are to be written.
pub(crate) struct Exporter {
    pub(super) language: Language,
    pub(super) encoder: std::sync::Arc<dyn Encoder>,
    pub options: Options,
    pub extensions: Extensions,
}

impl Exporter {
    /// The options of all encodings, with those of `chosen` first, and the options of the families.
    pub fn options(
        Solver { registry, extensions, .. }: &Solver,
        chosen: &dyn Encoder,
    ) -> Vec<EngineOption> {
        let names = Vec::from_iter(registry.encoders.iter().map(|encoder| encoder.name()));
        let mut known = vec![EngineOption::text("encoding", names[0], |_| Ok(()), "")];
        known[0].help = format!("one of {}", names.join(", ")).into();
        let others = registry
            .encoders
            .iter()
            .flat_map(|other| other.options())
            .map(|option| option.needs("encoding", &[]));
        for option in chosen
            .options()
            .into_iter()
            .chain(others)
            .chain(extensions.without_branchers().options())
        {
            if known.iter().all(|other| other.name != option.name) {
                known.push(option);
            }
        }
        known
    }

    /// `template` knows the encodings and the families.
    pub fn new(
        template: &Solver,
        language: Language,
        settings: &[(String, String)],
    ) -> Result<Self> {
        let named = settings.iter().rfind(|&(name, _)| name == "encoding");
        let encoder = template.registry.encoder(named.map_or("order", |(_, value)| value))?;
        let mut options = Options::new(&Self::options(template, &*encoder), settings)?;
        let extensions = template.extensions.without_branchers().switched_on(&options);
        if let Some((name, _)) = settings.first().filter(|_| language == Language::Minizinc) {
            refuse!("option `{name}` is about clauses, and a MiniZinc model has none");
        }
        if !(encoder.supplied(&options) - Supplied::EAGER_P2).is_empty() {
            refuse!("the encoding `{}` has lazy checks, which a file cannot hold", encoder.name());
        }
        if extensions.lacking(Promises::VALID).is_some() {
            options = options.with("symmetry", "false");
        }
        Ok(Self { language, encoder, options, extensions })
    }

    pub fn check(&self, problem: Problem) -> Result<()> {
        if self.language == Language::Dimacs && problem != Problem::Opp {
            refuse!(
                "DIMACS has no objective, so it can only take the problem `opp`; WCNF and MiniZinc take `{problem}`"
            );
        }
        if let Some(family) =
            self.extensions.separators().next().filter(|_| problem != Problem::Opp)
        {
            refuse!(
                "the clauses of `{}` are about one set of boxes in one container, so a formula for `{problem}` cannot hold them",
                family.name()
            );
        }
        if problem == Problem::Knapsack
            && self.encoder.name() != "order"
            && !self.encoder.states(problem, &self.options)
        {
            refuse!(
                "the encoding `{}` cannot leave boxes out; a knapsack takes encoding=order",
                self.encoder.name()
            );
        }
        Ok(())
    }
}
