//! Writes the folder of a certificate, whole or not at all.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use super::check::certificate::{
    CERTIFICATE, Certificate, DRAT, FORMULA, LRAT, PACKING, PARTS, REASONS, VARIABLES,
};
use crate::engine::evidence::{Evidence, Grounds};
use crate::format::files::parent_of;
use crate::model::Outcome;
use crate::model::error::{Result, refuse};

const FILES: [&str; 7] = [CERTIFICATE, PACKING, FORMULA, REASONS, VARIABLES, DRAT, LRAT];

pub(super) struct Proof {
    pub certificate: Certificate,
    /// The clauses of the certificate's refutation.
    pub clauses: Option<Evidence>,
    /// The clauses of each core or container.
    pub parts: Vec<Option<Evidence>>,
}

/// Only an earlier certificate is replaced, never other files.
pub(super) fn check_replaceable(folder: &Path) -> Result<()> {
    let check = |inner: &Path| {
        for entry in fs::read_dir(inner)? {
            let name = entry?.file_name();
            let is_known =
                FILES.iter().any(|known| name == *known) || (name == PARTS && inner == folder);
            if !is_known || !folder.join(CERTIFICATE).exists() {
                refuse!(
                    "the folder holds `{}`, which is no part of a certificate; choose another",
                    name.display()
                );
            }
        }
        Ok(())
    };
    let parts =
        fs::read_dir(folder.join(PARTS)).into_iter().flatten().flatten().map(|part| part.path());
    folder
        .exists()
        .then(|| folder.to_owned())
        .into_iter()
        .chain(parts)
        .try_for_each(|inner| check(&inner))
}

pub(super) fn write(folder: &Path, proof: &Proof, outcome: &Outcome) -> Result<()> {
    let folder = &fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
    fs::create_dir_all(parent_of(folder))?;
    let scratch = || {
        tempfile::Builder::new()
            .prefix(".draft")
            .permissions(fs::Permissions::from_mode(0o777))
            .tempdir_in(parent_of(folder))
    };
    let draft = scratch()?;
    fs::write(draft.path().join(CERTIFICATE), serde_json::to_string(&proof.certificate)?)?;
    if outcome.status.has_packing() {
        fs::write(draft.path().join(PACKING), serde_json::to_string(outcome)?)?;
    }
    write_clauses(draft.path(), proof.clauses.as_ref())?;
    for (number, part) in proof.parts.iter().enumerate() {
        write_clauses(&draft.path().join(PARTS).join(number.to_string()), part.as_ref())?;
    }
    check_replaceable(folder)?;
    let old = scratch()?;
    if folder.exists() {
        fs::rename(folder, old.path().join("old"))?;
    }
    Ok(fs::rename(draft.path(), folder)?)
}

fn write_clauses(folder: &Path, evidence: Option<&Evidence>) -> Result<()> {
    let Some(Grounds::Clauses(refutation)) = evidence.map(|evidence| &*evidence.0) else {
        return Ok(());
    };
    let header = format!("p cnf {} {}\n", refutation.variables, refutation.clause_count);
    let files = [
        (FORMULA, &[header.as_bytes(), &refutation.clauses].concat()[..]),
        (REASONS, refutation.reasons.as_bytes()),
        (VARIABLES, refutation.meanings.as_bytes()),
        (DRAT, &refutation.drat),
        (LRAT, &refutation.lrat),
    ];
    fs::create_dir_all(folder)?;
    for (name, content) in files.into_iter().filter(|&(_, content)| !content.is_empty()) {
        fs::write(folder.join(name), content)?;
    }
    Ok(())
}
