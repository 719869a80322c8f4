//! How a sweep starts this same program again, for its supervisors and its engines' runs.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::{hash, system};
use crate::format::files::write_atomically;
use crate::model::error::{InFile, Result};

/// The running executable, unless a host such as an interpreter says otherwise.
#[derive(Clone, Default)]
pub(crate) struct Launcher {
    /// The command is empty for the running executable.
    pub command: Vec<OsString>,
    /// The files that hold the code of that command, if there is one.
    pub code: Vec<PathBuf>,
}

impl Launcher {
    pub(super) fn command(&self) -> Result<Vec<OsString>> {
        Ok(if self.command.is_empty() {
            vec![system::own_program()?.into()]
        } else {
            self.command.clone()
        })
    }

    /// SHA-256 of the code.
    pub(super) fn digest(&self) -> Result<String> {
        if self.command.is_empty() {
            return Ok(hash(fs::read(system::own_program()?)?));
        }
        let parts = self.code.iter().map(|path| fs::read(path).map(hash).in_file(path));
        Ok(hash(parts.collect::<Result<String>>()?))
    }

    /// The command for a copy in `folder`, which outlives this process and any rebuild.
    pub(super) fn copied_to(&self, folder: &Path) -> Result<Vec<OsString>> {
        if !self.command.is_empty() {
            return self.command();
        }
        let program = fs::read(system::own_program()?)?;
        let copy = folder.join("packclass");
        write_atomically(&copy, program)?;
        fs::set_permissions(&copy, fs::Permissions::from_mode(0o755)).in_file(&copy)?;
        Ok(vec![copy.into()])
    }
}
