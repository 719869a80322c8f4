//! Checks a result folder again, with no solver run.

use std::path::{Path, PathBuf};

use super::Question;
use super::journal;
use super::manifest::was_complete;
use super::measured::RunStatus;
use super::results::{Results, Row};
use super::table_check::differences;
use crate::format::Reader;
use crate::format::files::read_text;
use crate::model::error::{Result, ensure, reject};
use crate::model::{Instance, Outcome, Problem, Scaled, Status};
use crate::proof::check::check_certificate;
use crate::search::solver::Solver;
use crate::search::solving::check_side_constraints;

#[derive(Default)]
pub(crate) struct Audit {
    pub faults: Vec<String>,
    /// What is no fault, but was not checked or is not there.
    pub warnings: Vec<String>,
    pub instances: usize,
    pub runs: usize,
    pub packings: usize,
    pub certificates: usize,
    /// Refutations and optima that have no certificate.
    pub believed: usize,
}

/// `template` knows the side constraints. `progress` gets the runs done and the runs in all.
pub(crate) fn audit(
    folder: &Path,
    template: &Solver,
    mut progress: impl FnMut(usize, usize),
) -> Result<Audit> {
    let results = Results::load(&[PathBuf::from(folder)])?;
    let mut audit = Audit {
        instances: results.plan.instances.len(),
        runs: results.rows.len(),
        ..Audit::default()
    };
    audit.warnings.clone_from(&results.warnings);
    // A sweep that is unfinished has nothing wrong with it, but one that has lost runs has.
    if results.rows.is_empty() || was_complete(folder) {
        audit.faults.extend(results.what_is_missing());
    } else {
        audit.warnings.extend(results.what_is_missing());
    }
    audit.faults.extend(results.repeated.iter().map(|&cell| {
        format!("{}: it has a second line in the journal", results.plan.describe(cell))
    }));
    let mut rows = results.rows.iter().enumerate().peekable();
    for (number, case) in results.plan.instances.iter().enumerate() {
        let read = |_| {
            Option::from(case.question)
                .map(|_: Problem| Reader::new().format("json").read(folder.join(case.file())))
                .transpose()
        };
        let instance = case
            .content_in(folder)
            .and_then(read)
            .map_err(|fault| audit.faults.push(format!("{} / {}: {fault}", case.suite, case.name)));
        while let Some((done, row)) = rows.next_if(|&(_, row)| row.cell.case == number) {
            let checked = match (&instance, case.question) {
                (Ok(Some(instance)), Question::Packing(problem)) => {
                    audit.check_run(&results, row, instance, problem, template)
                }
                (Ok(None), _) => {
                    audit.warn(
                        "the intervals of DIGCP are not kept, so they are not checked again".into(),
                    );
                    Ok(())
                }
                _ => Ok(()),
            };
            let contradiction = (row.run.status == RunStatus::Wrong).then(|| row.run.note.clone());
            let faults =
                checked.err().map(|fault| fault.to_string()).into_iter().chain(contradiction);
            audit.faults.extend(
                faults.map(|fault| format!("{}: {fault}", results.plan.describe(row.cell))),
            );
            progress(done + 1, results.rows.len());
        }
    }
    let table = folder.join("results.csv");
    // Shards leave the table to `report`.
    if table.exists() || results.plan.shards.is_none() {
        match read_text(&table).and_then(|found| differences(&found, &results.csv()?)) {
            Ok(faults) => {
                audit.faults.extend(faults.into_iter().map(|fault| format!("results.csv: {fault}")))
            }
            Err(fault) => audit.faults.push(fault.in_file(&table).to_string()),
        }
    }
    Ok(audit)
}

impl Audit {
    fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn check_run(
        &mut self,
        results: &Results,
        row: &Row,
        instance: &Instance,
        problem: Problem,
        template: &Solver,
    ) -> Result<()> {
        // The journal's own status, since a row that others contradict has its packing checked too.
        let line = journal::line_at(&row.journal, row.offset)?;
        let solver = &results.plan.solvers[row.cell.solver];
        let stem = line.stem();
        let run = &line.run;
        ensure!(
            run.has_packing() || run.status == RunStatus::Wrong || line.placements.is_empty(),
            "it says {}, but has placements",
            run.status.name()
        );
        let status = match run.status {
            RunStatus::Feasible => Status::Feasible,
            RunStatus::Optimal => Status::Optimal,
            RunStatus::Infeasible => Status::Infeasible,
            _ if run.has_packing() => Status::Feasible,
            _ => return Ok(()),
        };
        if status.has_packing() {
            let outcome = Outcome {
                status,
                objective: run.objective.clone(),
                bound: run.bound.clone(),
                placements: line.placements,
                ..Outcome::default()
            };
            outcome.verify(instance, problem)?;
            match solver.method.extensions(template) {
                _ if solver.side_constraints.is_empty() => {}
                Ok((extensions, options)) => check_side_constraints(&extensions, &options, &Scaled::under(extensions.side_constraint(), instance, problem)?, &outcome.placements)?,
                Err(_) => self.warn(format!("this program does not have the side constraint `{}`, so no packing is held against it", solver.side_constraints)),
            }
            self.packings += 1;
        }
        let is_proof = status != Status::Feasible;
        if run.proof_bytes.is_none() && !(solver.method.certify && is_proof) {
            self.believed += usize::from(is_proof);
            return Ok(());
        }
        let folder = row.journal.with_file_name("proofs").join(stem);
        if !folder.is_dir() {
            reject!("its certificate {} is missing", folder.display());
        }
        let certified = check_certificate(instance, &folder)?;
        if (certified.problem, certified.status, &certified.objective)
            != (problem, status, &run.objective)
        {
            reject!(
                "it says {status}, but its certificate shows for `{}` that {certified}",
                certified.problem
            );
        }
        self.certificates += 1;
        Ok(())
    }
}
