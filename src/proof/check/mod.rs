//! The certificate checker. It shares the instance model with the engines, and nothing else.
//!
//! A certificate claims that boxes fit, that they do not, or that a packing is the best. A packing goes
//! to the verifier, and `refutation` confirms that some boxes do not fit one container. "The best" is a packing
//! together with a proof against all that would be better: for a strip one refutation, for `enclose` several
//! (`containers`), and for a knapsack or bins the `lemmas`. `docs/certificates.md` has the argument for each rule.
//!
//! No number may overflow or lose bits unnoticed. So each sum, product and conversion is in `BigInt`, or is
//! checked and refuses the certificate, or stands under an `expect` that says why it stays in range.

#![deny(clippy::arithmetic_side_effects, clippy::as_conversions)]

mod bars;
mod bounds;
mod boxes;
mod cells;
pub(crate) mod certificate;
mod certified;
pub(super) mod containers;
mod exact;
pub(super) mod extents;
pub(super) mod filling;
mod folder;
pub(super) mod kinds;
pub(super) mod lemmas;
mod line;
mod ranges;
mod reasons;
mod rectangles;
mod refutation;
mod replay;
mod scan;
mod starts;
mod variables;

use std::path::Path;

use crate::model::error::{Error, InFile, Result, ensure};
use crate::model::{Instance, Number, Outcome, Problem, Status};
use certificate::{Argument, CERTIFICATE, Certificate, Claim, PACKING};
use containers::{Corners, roomiest};
use exact::converted;
use extents::Extents;
use folder::{Folder, read_certificate};
use refutation::refute;

pub use certified::Certified;

/// What the certificate in `folder` proves about the instance. It is about its own problem, whatever
/// the instance states. If it proves nothing, the error [is a failed check](Error::is_failed_check).
///
/// ```
/// use packclass::{Instance, Item, Problem, Solver, Status, check_certificate};
/// # let folder = tempfile::tempdir().unwrap();
/// # let folder = &folder.path().join("proof");
/// let mut instance = Instance::new([5, 5], vec![Item::new([3, 3]), Item::new([2, 2]).times(4)]);
/// Solver::new().problem(Problem::Strip).certify(&instance, folder)?;
/// let certified = check_certificate(&instance, folder)?;
/// assert_eq!((certified.status, certified.objective), (Status::Optimal, Some(6.into())));
///
/// instance.container[0] = Some(9.into());
/// assert!(check_certificate(&instance, folder).unwrap_err().is_failed_check());
/// # Ok::<(), packclass::Error>(())
/// ```
pub fn check_certificate(
    instance: &Instance,
    folder: impl AsRef<Path>,
) -> Result<Certified, Error> {
    check_with_progress(instance, folder.as_ref(), &|_| {})
}

/// `progress` gets the number of bytes that have just been checked.
pub(crate) fn check_with_progress(
    instance: &Instance,
    folder: &Path,
    progress: &dyn Fn(usize),
) -> Result<Certified> {
    check_claim(instance, &Folder { path: folder.to_owned(), progress })
        .map_err(Error::into_failed_check)
        .in_file(&folder.join(CERTIFICATE))
}

/// The certificate's problem, which must be the one that is `asked`, if any is.
pub(crate) fn problem_of(folder: &Path, asked: Option<Problem>) -> Result<Problem> {
    let certificate = read_certificate(folder).map_err(Error::into_failed_check);
    let certified = certificate.in_file(&folder.join(CERTIFICATE))?.problem;
    let asked = asked.unwrap_or(certified);
    ensure!(
        asked == certified,
        "the certificate is about the problem `{certified}`, not `{asked}`"
    );
    Ok(certified)
}

fn check_claim(instance: &Instance, folder: &Folder) -> Result<Certified> {
    let certificate = read_certificate(&folder.path)?;
    let problem = certificate.problem;
    let walls = Vec::from_iter(instance.limits(problem)?.into_iter().flatten().cloned());
    if certificate.claim == Claim::Infeasible {
        no_packing(instance, &walls, &certificate, folder)?;
        return Ok(Certified::new(instance, problem, Status::Infeasible, None));
    }
    let objective = folder.check(PACKING, |text| {
        let packing = Outcome::parse(text)?;
        let stated = packing.problem.unwrap_or(problem);
        ensure!(
            stated == problem,
            "this is a result for `{stated}`, but the certificate is about `{problem}`"
        );
        packing.verify(instance, problem)
    })?;
    if certificate.claim == Claim::Feasible {
        return Ok(Certified::new(instance, problem, Status::Feasible, objective));
    }
    let optimum =
        objective.as_ref().ok_or_else(|| Error::check(format!("`{problem}` has no optimum")))?;
    none_better(instance, walls, optimum, &certificate, folder)?;
    Ok(Certified::new(instance, problem, Status::Optimal, objective))
}

fn missing(what: &str) -> Error {
    Error::check(format!("the {what} is missing"))
}

fn no_packing(
    instance: &Instance,
    walls: &[Number],
    certificate: &Certificate,
    folder: &Folder,
) -> Result<()> {
    let refutation = certificate.refutation.as_ref();
    match (certificate.problem, &certificate.lemmas) {
        (Problem::Opp | Problem::Strip, _) => refute(instance, walls, 1, refutation, folder),
        (Problem::Knapsack, _) => refute(&instance.required_part(), walls, 1, refutation, folder),
        (Problem::Enclose, _) => refute(instance, &roomiest(instance), 1, refutation, folder),
        (Problem::Bin, Some(lemmas)) => lemmas::no_cheaper_bins(instance, None, lemmas, folder),
        (Problem::Bin, None) => {
            // No number of bins holds a box that is too large.
            ensure!(
                matches!(refutation, Some(Argument::Oversized { .. })),
                "`bin` has no such certificate"
            );
            refute(instance, walls, 1, refutation, folder)
        }
    }
}

fn none_better(
    instance: &Instance,
    mut walls: Vec<Number>,
    optimum: &Number,
    certificate: &Certificate,
    folder: &Folder,
) -> Result<()> {
    let refutation = certificate.refutation.as_ref();
    let lemmas = certificate.lemmas.as_ref();
    let all_lemmas = || lemmas.ok_or_else(|| missing("list of lemmas"));
    match certificate.problem {
        Problem::Knapsack => lemmas::no_better_subset(instance, optimum, all_lemmas()?, folder),
        _ if optimum.is_zero() => Ok(()),
        Problem::Bin if lemmas.is_some() || !instance.containers.is_empty() => {
            lemmas::no_cheaper_bins(instance, Some(optimum), all_lemmas()?, folder)
        }
        Problem::Bin => match converted(optimum.0.to_integer() - 1u8)? {
            0 => Ok(()),
            fewer => refute(instance, &walls, fewer, refutation, folder),
        },
        Problem::Enclose => {
            let mut corners = Corners::under(optimum, instance, &|_| Ok(()))?;
            for (number, refuted) in certificate.refuted_containers.iter().enumerate() {
                ensure!(
                    refuted.size.len() == instance.dimension(),
                    "container {number} must have one side per axis"
                );
                refute(instance, &refuted.size, 1, Some(&refuted.refutation), &folder.part(number))
                    .map_err(|fault| fault.about(format_args!("container {number}")))?;
                corners.remove(&refuted.size)?;
            }
            let sides =
                Vec::from_iter(corners.open.first().into_iter().flatten().map(Number::to_string));
            ensure!(sides.is_empty(), "the smaller container {} is not refuted", sides.join(" x "));
            Ok(())
        }
        Problem::Strip | Problem::Opp => {
            let refuted =
                certificate.refuted_height.as_ref().ok_or_else(|| missing("refuted height"))?;
            let next =
                Extents::new(instance, instance.last_axis(), optimum, &|_| Ok(()))?.after(refuted);
            ensure!(next >= *optimum, "sums of heights may lie between {refuted} and {optimum}");
            walls.push(refuted.clone());
            refute(instance, &walls, 1, refutation, folder)
        }
    }
}
