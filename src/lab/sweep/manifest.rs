//! The file that makes a folder a result folder, and the one that says that it has all its runs.

use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::hash;
use crate::format::files::write_atomically;
use crate::model::error::{Error, InFile, Result};

pub(super) const MANIFEST: &str = "manifest.json";
/// It has the hash of the last plan of which no run was missing.
const COMPLETE: &str = "complete";
pub(super) const FORMAT_VERSION: u64 = 1;

pub(super) fn has_manifest(folder: &Path) -> bool {
    folder.join(MANIFEST).exists()
}

/// Records that the folder has all runs of its manifest.
pub(super) fn mark_complete(folder: &Path) -> Result<()> {
    let manifest = folder.join(MANIFEST);
    write_atomically(&folder.join(COMPLETE), hash(fs::read(&manifest).in_file(&manifest)?))
}

/// Whether the folder has once had all runs of its present manifest.
pub(super) fn was_complete(folder: &Path) -> bool {
    let manifest = fs::read(folder.join(MANIFEST)).unwrap_or_default();
    fs::read_to_string(folder.join(COMPLETE)).is_ok_and(|marked| marked == hash(manifest))
}

/// The plan, or a part of it.
pub(super) fn read_manifest<T: DeserializeOwned>(folder: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Version {
        format_version: u64,
    }
    if !has_manifest(folder) {
        return Err(Error::input(format!("this is no result folder: it has no {MANIFEST}")))
            .in_file(folder);
    }
    let path = folder.join(MANIFEST);
    let text = fs::read_to_string(&path).in_file(&path)?;
    let Version { format_version } = serde_json::from_str(&text).in_file(&path)?;
    if format_version != FORMAT_VERSION {
        return Err(Error::input(format!("format version {format_version} is not known to this release, which reads version {FORMAT_VERSION}"))).in_file(&path);
    }
    serde_json::from_str(&text).in_file(&path)
}
