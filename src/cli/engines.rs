//! `packclass engines`.

use super::Exit;
use super::output::print;
use crate::format::export::Exporter;
use crate::lab::report::Table;
use crate::model::EngineOption;
use crate::model::error::Result;
use crate::search::options_of;
use crate::search::solver::Solver;

fn section(name: &str, summary: &str, options: Vec<EngineOption>) -> String {
    let row = |option: EngineOption| {
        vec![format!("  {}", option.with_default()), option.values(), option.help.into()]
    };
    let table = Table::plain(&["  default", "values", "meaning"], options.into_iter().map(row));
    format!("{name}: {summary}\n{}", table.text())
}

pub(super) fn run(template: &Solver) -> Result<Exit> {
    let Solver { registry, extensions, .. } = template;
    let engines = registry
        .engines
        .iter()
        .map(|engine| section(engine.name(), engine.summary(), options_of(&**engine, extensions)));
    let encode = section(
        "encode, decode",
        "the options of these two commands",
        Exporter::options(template, &*registry.encoders[0]),
    );
    print(&engines.chain([encode]).collect::<Vec<_>>().join("\n"))
}
