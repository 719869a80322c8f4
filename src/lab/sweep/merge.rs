//! Makes a full result folder of results from others, without losing any that it holds.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::folder::Folder;
use super::journal::{self, Journal, Line};
use super::manifest::{has_manifest, read_manifest};
use super::results::{Results, Row};
use crate::format::files::{parent_of, write_atomically};
use crate::model::error::{InFile, Result, refuse};

/// Tells one measurement from any other, even of the same run.
fn identity(results: &Results, row: &Row) -> String {
    format!("{} {:.6} {:.6}", results.plan.describe(row.cell), row.run.wall_s, row.run.cpu_s)
}

/// The runs in the folder's journals or, without those, in its `results.csv`.
fn runs_in(folder: &Path) -> Result<Vec<String>> {
    if has_manifest(folder) {
        let there = Results::under(read_manifest(folder)?, folder)?;
        return Ok(there.rows.iter().map(|row| identity(&there, row)).collect());
    }
    let Ok(table) = fs::read(folder.join("results.csv")) else { return Ok(Vec::new()) };
    let mut reader =
        csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(&table[..]);
    let rows = reader
        .records()
        .flatten()
        .filter(|row| row.get(0) != Some("suite") || row.get(3) != Some("seed"));
    let cell = |row: &csv::StringRecord, column| {
        crate::format::write::unguarded(row.get(column).unwrap_or("")).to_owned()
    };
    Ok(rows
        .map(|row| {
            let [suite, instance, solver, seed, wall, cpu] =
                [0, 1, 2, 3, 7, 8].map(|column| cell(&row, column));
            format!("{suite} / {instance} / {solver} / seed {seed} {wall} {cpu}")
        })
        .collect())
}

/// `results` must not have been judged yet: a journal holds what each solver said.
pub(super) fn write(results: &Results, out: &Path) -> Result<()> {
    let ours: HashSet<String> = results.rows.iter().map(|row| identity(results, row)).collect();
    let held: HashSet<String> = runs_in(out)?.into_iter().collect();
    if !held.is_subset(&ours) {
        refuse!(
            "the folder holds {} result(s) that are not among these; choose another with --out",
            held.difference(&ours).count()
        );
    }
    let journaled = has_manifest(out);
    let folder = Folder::claim(out, None)?;
    let mut journal = Journal::open(&folder.path.join("journal-merged.jsonl"))?;
    for row in
        results.rows.iter().filter(|row| !journaled || !held.contains(&identity(results, row)))
    {
        let source = parent_of(&row.journal);
        let instance = results.case(row).file();
        copy(&source.join(&instance), &out.join(instance))?;
        // A journal may come from anywhere, so its path is followed only within `logs`.
        if let Some(name) = Path::new(&row.run.log).file_name() {
            copy(&source.join("logs").join(name), &out.join("logs").join(name))?;
        }
        // A certificate is named after its line, which changes with a solver's name or binary.
        let old = journal::line_at(&row.journal, row.offset)?;
        let old_proof = source.join("proofs").join(old.stem());
        let line = Line::new(&results.plan, row.cell, row.run.clone(), old.placements);
        copy(&old_proof, &out.join("proofs").join(line.stem()))?;
        journal.append(&line)?;
    }
    journal.sync()?;
    results.machines.iter().try_for_each(|machine| folder.record_machine(machine))?;
    folder.record_plan(&results.plan)?;
    results.mark_if_complete(out)
}

/// Copies a file or a folder, unless it is there already.
fn copy(source: &Path, target: &Path) -> Result<()> {
    if source.symlink_metadata().is_ok_and(|entry| entry.is_dir()) {
        let mut entries = fs::read_dir(source).in_file(source)?.flatten();
        return entries.try_for_each(|entry| copy(&entry.path(), &target.join(entry.file_name())));
    }
    if source.is_file() && !target.exists() {
        write_atomically(target, fs::read(source).in_file(source)?)?;
    }
    Ok(())
}

/// The judged results of these folders, which `out` holds too from then on.
pub(crate) fn gather(folders: &[std::path::PathBuf], out: &Path) -> Result<Results> {
    let results = Results::unjudged(folders)?;
    let is_out =
        |folder: &std::path::PathBuf| folder.canonicalize().ok() == out.canonicalize().ok();
    if !folders.iter().all(is_out) {
        write(&results, out).in_file(out)?;
    }
    Ok(results.judged())
}
