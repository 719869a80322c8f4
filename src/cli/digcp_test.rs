//! `packclass digcp test`.

use std::path::PathBuf;

use super::Exit;
use super::arguments::Search;
use super::output::{Interrupt, print_lines, progress_bar};
use crate::digcp::campaign::{judge, shrink, small_formulas, threshold_formula};
use crate::digcp::{Variant, clause_gadget_triple};
use crate::format::files::write_atomically;
use crate::format::write::csv_text;
use crate::model::error::{Error, Result};
use crate::search::solver::Solver;
use crate::support::random::Random;

const MAX_SMALL_FORMULAS: usize = 100_000;

/// Test the reduction on all small formulas and on random ones
#[derive(clap::Args)]
#[command(
    after_help = "It stops at the first disagreement, saves it shrunk to a minimal formula, and exits with 1.

Examples:
  packclass digcp test --random 1000
  packclass digcp test --variant witness-as-printed"
)]
pub(super) struct Test {
    /// The variables of the small formulas, which are all tried up to symmetry
    #[arg(long, default_value_t = 3, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=4))]
    small_variables: u8,
    /// The most clauses of a small formula
    #[arg(long, default_value_t = 3, value_name = "N")]
    small_clauses: u8,
    /// The number of random formulas
    #[arg(long, default_value_t = 100, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    random: u32,
    /// The most variables of a random formula
    #[arg(long, default_value_t = 8, value_name = "N", value_parser = clap::value_parser!(u16).range(3..=1000))]
    variables: u16,
    /// The construction, or one with a planted fault
    #[arg(long, value_enum, default_value_t)]
    variant: Variant,
    /// The folder for formulas.csv and counterexample.cnf
    #[arg(long, default_value = "results/digcp-test", value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    search: Search,
}

impl Test {
    pub fn run(self, template: &Solver) -> Result<Exit> {
        let small = small_formulas(
            self.small_variables.into(),
            self.small_clauses.into(),
            MAX_SMALL_FORMULAS,
        );
        let small = small.ok_or_else(|| {
            Error::input(format!("the small formulas are past the limit of {MAX_SMALL_FORMULAS}"))
        })?;
        let mut lines = vec![format!(
            "clause gadget: {} are an asteroidal triple, and each edge x x' repairs it",
            clause_gadget_triple()?.join(", ")
        )];
        let interrupt = Interrupt::catch()?;
        let solver = self.search.solver(template, &interrupt);
        let mut random = Random::new(self.search.seed);
        let bar = if self.search.quiet {
            indicatif::ProgressBar::hidden()
        } else {
            progress_bar(small.len() + self.random as usize)
        };
        let random = (0..self.random)
            .map(|_| ("random", threshold_formula(self.variables.into(), &mut random)));
        let mut rows = vec![
            [
                "kind",
                "variables",
                "clauses",
                "vertices",
                "satisfiable",
                "completable",
                "agree",
                "seconds",
                "formula",
            ]
            .map(String::from),
        ];
        let mut exit = Exit::Done;
        for (kind, formula) in bar
            .wrap_iter(small.into_iter().map(|formula| ("small", formula)).chain(random))
            .take_while(|_| !interrupt.happened())
        {
            let check = judge(&formula, self.variant, &solver)?;
            let [satisfiable, completable, agree] =
                [check.satisfiable, check.completable, check.agree]
                    .map(|answer| answer.map_or("unknown".into(), |answer| answer.to_string()));
            let [variables, clauses, vertices] =
                [formula.variables, formula.clauses.len(), check.vertices]
                    .map(|count| count.to_string());
            rows.push([
                kind.into(),
                variables,
                clauses,
                vertices,
                satisfiable,
                completable,
                agree,
                check.seconds.to_string(),
                format!("{:?}", formula.clauses),
            ]);
            if check.agree == Some(false) {
                let path = self.out.join("counterexample.cnf");
                write_atomically(&path, shrink(formula, self.variant, &solver)?.to_string())?;
                lines.extend([
                    format!("disagreement: {}", check.faults.join("; ")),
                    format!("minimal formula: {}", path.display()),
                ]);
                exit = Exit::CheckFailed;
                break;
            }
        }
        bar.finish_and_clear();
        for kind in ["small", "random"] {
            let count = |column: usize, value: &str| {
                rows.iter().filter(|row| row[0] == kind && row[column] == value).count()
            };
            let all = count(0, kind);
            let unsatisfiable = count(4, "false");
            let agree = count(6, "true");
            let undecided = count(6, "unknown");
            lines.push(format!("{all} {kind} formulas, {unsatisfiable} unsatisfiable: {agree} agree, {undecided} undecided"));
        }
        let path = self.out.join("formulas.csv");
        write_atomically(&path, csv_text(rows)?)?;
        print_lines(lines.into_iter().chain([format!("rows: {}", path.display())]))?;
        Ok(interrupt.exit_or(exit))
    }
}
