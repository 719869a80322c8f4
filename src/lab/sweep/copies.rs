//! The instances of a spec that lies in a result folder.

use std::path::Path;

use serde::Deserialize;

use super::Case;
use super::manifest::read_manifest;
use super::spec::SuiteSpec;
use super::suite::Suite;
use crate::format::files;
use crate::model::error::Result;

#[derive(Deserialize)]
struct Kept {
    instances: Vec<Case>,
}

/// The copy of a spec in a result folder falls back on that folder's copies of the instances.
pub(super) fn load_or_copies(
    spec: &SuiteSpec,
    path: &Path,
    warnings: &mut Vec<String>,
    notes: &mut Vec<String>,
) -> Result<Vec<(Case, String)>> {
    let base = files::parent_of(path);
    let name = spec.name();
    let loaded = Suite::load(spec, base, &mut *warnings, &mut *notes);
    let plan = path.ends_with("spec.toml").then(|| read_manifest::<Kept>(base).ok()).flatten();
    let kept = Vec::from_iter(
        plan.into_iter().flat_map(|plan| plan.instances).filter(|case| case.suite == name),
    );
    match loaded {
        Err(fault) if !kept.is_empty() => {
            notes.push(format!("suite `{name}`: taking the {} instance(s) that this result folder holds, since its own do not load: {fault}", kept.len()));
            kept.into_iter().map(|case| Ok((case.clone(), case.content_in(base)?))).collect()
        }
        Ok(cases)
            if !kept.is_empty()
                && cases
                    .iter()
                    .map(|(case, _)| &case.hash)
                    .ne(kept.iter().map(|case| &case.hash)) =>
        {
            warnings.push(format!(
                "suite `{name}`: its instances are not those that the spec's result folder holds"
            ));
            Ok(cases)
        }
        loaded => loaded,
    }
}
