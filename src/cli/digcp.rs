//! `packclass digcp`.

use std::path::PathBuf;

use super::Exit;
use super::arguments::Search;
use super::digcp_test::Test;
use super::output::{Interrupt, print_json, print_lines, stats_line, status_line, tell, warn};
use crate::classes::backend::Cnf;
use crate::digcp::check::check;
use crate::digcp::{self, Answer, Graphs, Reduction, Variant};
use crate::format::dimacs;
use crate::format::files::read_text;
use crate::lab::report::{digcp_picture, image};
use crate::model::error::{InFile, Result};
use crate::search::solver::Solver;

#[derive(clap::Subcommand)]
pub(super) enum Digcp {
    Reduce(Reduce),
    Solve(Solve),
    Check(Check),
    Test(Test),
}

#[derive(clap::Args)]
struct FormulaFile {
    /// A formula in DIMACS
    formula: PathBuf,
    /// The number of graphs; those past the second are complete
    #[arg(long, default_value_t = 2, value_name = "D")]
    dimension: usize,
    /// The construction, or one with a planted fault
    #[arg(long, value_enum, default_value_t)]
    variant: Variant,
}

/// Print the graphs that a formula reduces to
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  packclass digcp reduce formula.cnf --draw gadgets.svg > graphs.json"
)]
pub(super) struct Reduce {
    #[command(flatten)]
    file: FormulaFile,
    /// Draw the two graphs, as .svg, .pdf or .png
    #[arg(long, value_name = "PICTURE")]
    draw: Option<PathBuf>,
}

/// Find interval supergraphs with no common edge, or show that there are none
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  packclass digcp solve graphs.json --engine bnb --draw rectangles.svg"
)]
pub(super) struct Solve {
    /// The graphs, in JSON
    graphs: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Draw the completion as rectangles, as .svg, .pdf or .png
    #[arg(long, value_name = "PICTURE")]
    draw: Option<PathBuf>,
}

/// Solve a formula and its graphs, and map the witnesses both ways
#[derive(clap::Args)]
#[command(
    after_help = "It exits with 1 if anything disagrees.\n\nExample:\n  packclass digcp check formula.cnf --engine sat"
)]
pub(super) struct Check {
    #[command(flatten)]
    file: FormulaFile,
    #[command(flatten)]
    search: Search,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Digcp {
    pub fn run(self, template: &Solver) -> Result<Exit> {
        match self {
            Self::Reduce(command) => command.run(),
            Self::Solve(command) => command.run(template),
            Self::Check(command) => command.run(template),
            Self::Test(command) => command.run(template),
        }
    }
}

impl FormulaFile {
    fn read(&self) -> Result<Cnf> {
        dimacs::parse(&read_text(&self.formula)?).in_file(&self.formula)
    }
}

impl Reduce {
    fn run(self) -> Result<Exit> {
        self.draw.as_deref().map(image::format_of).transpose()?;
        let formula = self.file.read()?;
        let reduction = Reduction::with_variant(
            formula.variables,
            &formula.clauses,
            self.file.dimension,
            self.file.variant,
        )
        .in_file(&self.file.formula)?;
        reduction.notes.iter().for_each(|note| tell(&format!("note: {note}")));
        if let Some(picture) = &self.draw {
            image::save(&digcp_picture::reduction(&reduction)?, picture)?;
        }
        print_json(reduction.graphs())
    }
}

impl Solve {
    fn run(self, template: &Solver) -> Result<Exit> {
        self.draw.as_deref().map(image::format_of).transpose()?;
        let graphs = Graphs::parse(&read_text(&self.graphs)?).in_file(&self.graphs)?;
        let interrupt = Interrupt::catch()?;
        let answer = digcp::solve(&graphs, &self.search.solver(template, &interrupt))?;
        if self.json { print_json(&answer) } else { print_lines(summary(&graphs, &answer)) }?;
        match (&self.draw, &answer.completion) {
            (Some(picture), Some(completion)) => {
                image::save(&digcp_picture::completion(&graphs, completion)?, picture)?
            }
            (Some(_), None) => warn("there is no completion, so no picture is drawn"),
            _ => {}
        }
        Ok(interrupt.exit_or(Exit::Done))
    }
}

fn summary(graphs: &Graphs, answer: &Answer) -> Vec<String> {
    let mut lines = vec![status_line(answer.status, answer.reason.as_deref(), answer.seconds)];
    if let Some(completion) = &answer.completion {
        for (vertex, name) in graphs.vertices.iter().enumerate() {
            let spans: Vec<_> = completion
                .intervals
                .iter()
                .map(|axis| format!("[{}, {})", axis[vertex][0], axis[vertex][1]))
                .collect();
            lines.push(format!("  {name}: {}", spans.join(" x ")));
        }
    }
    lines.push(stats_line(&answer.stats));
    lines
}

impl Check {
    fn run(self, template: &Solver) -> Result<Exit> {
        let formula = self.file.read()?;
        let interrupt = Interrupt::catch()?;
        let checked = check(
            &formula,
            self.file.dimension,
            self.file.variant,
            &self.search.solver(template, &interrupt),
        )?;
        checked.notes.iter().for_each(|note| tell(&format!("note: {note}")));
        let answers = [
            ("satisfiable", checked.satisfiable),
            ("completable", checked.completable),
            ("agree", checked.agree),
        ];
        let lines = answers.map(|(question, answer)| match answer {
            Some(true) => format!("{question}: yes"),
            Some(false) => format!("{question}: no"),
            None => {
                format!("{question}: unknown ({})", checked.reason.as_deref().unwrap_or_default())
            }
        });
        if self.json {
            print_json(&checked)
        } else {
            print_lines(lines.into_iter().chain(checked.faults.iter().cloned()))
        }?;
        Ok(interrupt.exit_or(if checked.agree == Some(false) {
            Exit::CheckFailed
        } else {
            Exit::Done
        }))
    }
}
