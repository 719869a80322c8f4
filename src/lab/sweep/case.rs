//! One instance of a sweep.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Question;
use super::known::Expected;
use crate::format::files::file_name;
use crate::model::error::{Error, InFile, Result};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    pub suite: String,
    pub name: String,
    #[serde(rename = "problem")]
    pub question: Question,
    /// SHA-256 of the copy in the result folder.
    pub hash: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<Expected>,
    /// What the reader has skipped or guessed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Case {
    /// The path at which the result folder keeps the instance.
    pub fn file(&self) -> PathBuf {
        Path::new("instances")
            .join(file_name(self.hash.get(..16).unwrap_or("")))
            .join(file_name(&self.name) + ".json")
    }

    /// Reads the instance's copy in a result folder, which must be unchanged.
    pub(super) fn content_in(&self, folder: &Path) -> Result<String> {
        let path = folder.join(self.file());
        let content = std::fs::read_to_string(&path).in_file(&path)?;
        match super::hash(&content) == self.hash {
            true => Ok(content),
            false => Err(Error::input("its SHA-256 is not the one in the manifest").in_file(&path)),
        }
    }
}
