//! `packclass init`.

use std::path::PathBuf;

use super::Exit;
use super::output::print_lines;
use crate::format::files::write_atomically;
use crate::model::error::{Error, Result};

const FILES: [(&str, &str); 3] = [
    ("sweep.toml", include_str!("starter.toml")),
    ("instances/example1.json", include_str!("../../data/example1.json")),
    (
        "instances/expected.csv",
        "instance,status,objective,source\nexample1,feasible,,Fekete and Schepers\n",
    ),
];

/// Write a starter experiment that runs as it is
#[derive(clap::Args)]
#[command(after_help = "Example:\n  packclass init study && packclass sweep study/sweep.toml")]
pub(super) struct Init {
    /// The folder; no file in it is replaced
    dir: PathBuf,
}

impl Init {
    pub fn run(self) -> Result<Exit> {
        if let Some(taken) = FILES
            .iter()
            .map(|&(name, _)| self.dir.join(name))
            .find(|path| path.symlink_metadata().is_ok())
        {
            return Err(
                Error::input("the file is already there, so nothing is written").in_file(&taken)
            );
        }
        FILES
            .iter()
            .try_for_each(|(name, content)| write_atomically(&self.dir.join(name), content))?;
        print_lines([format!(
            "Wrote {}. Run it with `packclass sweep`.",
            self.dir.join(FILES[0].0).display()
        )])
    }
}
