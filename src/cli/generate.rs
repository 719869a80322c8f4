//! `packclass generate`.

use std::path::PathBuf;

use super::Exit;
use super::arguments::Constraints;
use super::output::{print, tell};
use crate::format::files::write_atomically;
use crate::format::generate::{FAMILIES, Family, Generated};
use crate::format::write;
use crate::model::error::Result;

fn families() -> String {
    let describe = |family: &Family| {
        let defaults: String = family
            .parameters
            .iter()
            .map(|parameter| format!(" --{} {}", parameter.name, parameter.default))
            .collect();
        format!("  {:15} {}\n  {:15} defaults:{defaults}\n", family.name, family.summary, "")
    };
    let examples = "  packclass generate tight --boxes 14 --waste 0.03 --seed 7\n  packclass generate bwmv --class 5 --boxes 40 --count 10 --out suite";
    format!(
        "Families:\n{}\nExamples:\n{examples}",
        FAMILIES.iter().map(describe).collect::<String>()
    )
}

/// Make seeded random instances
#[derive(clap::Args)]
#[command(after_help = families())]
pub(super) struct Generate {
    /// One of the families below
    family: String,
    /// The number of boxes
    #[arg(long)]
    boxes: Option<String>,
    /// The number of axes
    #[arg(long)]
    dimension: Option<String>,
    /// The side of the container
    #[arg(long)]
    side: Option<String>,
    /// The share of the container that stays empty
    #[arg(long)]
    waste: Option<String>,
    /// The number of the class
    #[arg(long)]
    class: Option<String>,
    /// The number of a formula's variables
    #[arg(long)]
    variables: Option<String>,
    /// Clauses per variable
    #[arg(long)]
    ratio: Option<String>,
    /// The chance that a job comes before a given later one
    #[arg(long)]
    density: Option<String>,
    /// The share of the jobs that have their place on the floor
    #[arg(long)]
    fixed: Option<String>,
    #[command(flatten)]
    constraints: Constraints,
    /// The seed of the first instance; further ones count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The number of instances
    #[arg(long, default_value_t = 1, requires = "out", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: u32,
    /// Write files to this folder instead of printing
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Generate {
    pub fn run(self) -> Result<Exit> {
        let given = [
            ("boxes", self.boxes),
            ("dimension", self.dimension),
            ("side", self.side),
            ("waste", self.waste),
            ("class", self.class),
            ("variables", self.variables),
            ("ratio", self.ratio),
            ("density", self.density),
            ("fixed", self.fixed),
        ];
        let family = Family::named(&self.family)?;
        let values = family.values(&Vec::from_iter(
            given.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))),
        ))?;
        for seed in (self.seed..=u64::MAX).take(self.count as usize) {
            let (file, text) = match family.generate(&values, seed)? {
                (name, Generated::Instance(mut instance, _)) => {
                    self.constraints.reader().constrain(&mut instance)?;
                    (name + ".json", write::native(&instance)?)
                }
                (name, Generated::Formula(formula)) => (name + ".cnf", formula.to_string()),
            };
            let Some(folder) = &self.out else { return print(&text) };
            write_atomically(&folder.join(file), text)?;
        }
        tell(&format!(
            "wrote {} file(s) to {}",
            self.count,
            self.out.unwrap_or_default().display()
        ));
        Ok(Exit::Done)
    }
}
