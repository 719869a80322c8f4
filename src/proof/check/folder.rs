//! Reads the files of a certificate, and reports how far the check has got.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::certificate::{CERTIFICATE, Certificate, FORMAT_VERSION, PARTS};
use crate::model::error::{InFile, Result, ensure};

pub(super) struct Folder<'a> {
    pub path: PathBuf,
    /// Gets the number of bytes that have just been checked.
    pub progress: &'a dyn Fn(usize),
}

impl Folder<'_> {
    pub fn part(&self, number: usize) -> Self {
        Self { path: self.path.join(PARTS).join(number.to_string()), progress: self.progress }
    }

    pub fn read(&self, name: &str) -> Result<String> {
        std::fs::read_to_string(self.path.join(name)).in_file(&self.path.join(name))
    }

    /// Checks a file's text. A fault names that file.
    pub fn check<T>(&self, name: &str, check: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        check(&self.read(name)?).in_file(&self.path.join(name))
    }

    /// The lines of a text, each with its number, counted from 1.
    pub fn lines<'t>(&self, text: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
        (1..).zip(text.lines().inspect(|line| (self.progress)(line.len().saturating_add(1))))
    }

    /// The words of a text, each with its number, counted from 1.
    pub fn words<'t>(&self, text: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
        (1..).zip(
            text.split_ascii_whitespace()
                .inspect(|word| (self.progress)(word.len().saturating_add(1))),
        )
    }
}

pub(super) fn read_certificate(folder: &Path) -> Result<Certificate> {
    #[derive(Deserialize)]
    struct Version {
        format_version: u64,
    }
    let text = std::fs::read_to_string(folder.join(CERTIFICATE))?;
    let Version { format_version } = serde_json::from_str(&text)?;
    ensure!(
        (1..=FORMAT_VERSION).contains(&format_version),
        "format version {format_version} is not known to this release"
    );
    Ok(serde_json::from_str(&text)?)
}
