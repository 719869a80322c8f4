//! The propositional part: reads the formula, and replays its refutation.
//!
//! Each step is a clause whose opposite leads to a conflict by unit propagation, so the formula implies
//! it. The last step is the empty clause. In LRAT (Cruz-Filipe and others 2017) a step lists the clauses
//! that propagate. In DRAT the crate `dratify` has to find them.

use std::fmt::Write;

use super::certificate::{DRAT, LRAT};
use super::exact::{converted, exact};
use super::folder::Folder;
use crate::model::error::{Error, Result, ensure};

/// Either replay allocates by the number of variables. Past this, it must be in proportion to the file.
const FEW_VARIABLES: usize = 1 << 22;

pub(super) struct Formula {
    variables: u32,
    pub clauses: Vec<Vec<i64>>,
}

fn clause(line: &str, variables: u32) -> Result<Vec<i64>> {
    let mut lits: Vec<i64> = line
        .split_ascii_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()
        .map_err(Error::check)?;
    ensure!(lits.pop() == Some(0), "the clause has no closing 0");
    ensure!(
        lits.iter().all(|lit| (1..=variables.into()).contains(&lit.unsigned_abs())),
        "a literal names no variable"
    );
    Ok(lits)
}

/// A literal's place in a table. Its opposite differs in the last bit.
#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "`clause` lets no variable pass that is above 2^30."
)]
fn place(lit: i64) -> usize {
    2 * lit.unsigned_abs() as usize + usize::from(lit < 0)
}

pub(super) fn parse_formula(text: &str, folder: &Folder) -> Result<Formula> {
    let header = text.lines().next().and_then(|line| line.strip_prefix("p cnf ")?.split_once(' '));
    let counts = header.and_then(|(variables, clauses)| {
        variables.parse::<u32>().ok().zip(clauses.parse::<usize>().ok())
    });
    let (variables, announced) =
        counts.ok_or_else(|| Error::check("expected `p cnf VARIABLES CLAUSES`").at_line(1))?;

    ensure!(
        converted::<_, usize>(variables)? <= text.len().clamp(FEW_VARIABLES, 1 << 30),
        "the header has far more variables than the clauses can use"
    );
    let parse = |(number, line)| clause(line, variables).map_err(|fault| fault.at_line(number));
    let clauses: Vec<_> = folder.lines(text).skip(1).map(parse).collect::<Result<_>>()?;
    ensure!(
        clauses.len() == announced && text.ends_with('\n'),
        "the file does not hold the {announced} clauses of its header"
    );
    Ok(Formula { variables, clauses })
}

pub(super) fn check_drat(formula: &Formula, folder: &Folder) -> Result<()> {
    folder.check(DRAT, |text| replay_drat(formula, text, folder))
}

fn replay_drat(formula: &Formula, derivation: &str, folder: &Folder) -> Result<()> {
    // That crate counts its variables from 0.
    let code = |&lit: &i64| converted::<_, u32>(exact(place(lit).checked_sub(2))?);
    let coded = |clause: &[i64]| clause.iter().map(code).collect::<Result<Vec<_>>>();
    let clauses = formula.clauses.iter().map(|clause| coded(clause)).collect::<Result<Vec<_>>>()?;
    // Only unit propagation justifies a step; no RAT.
    let mut checker = dratify::Checker::new(formula.variables, &clauses, false, true);
    for (number, line) in folder.lines(derivation) {
        let deleted = line.strip_prefix("d ");
        let step = clause(deleted.unwrap_or(line), formula.variables)
            .map_err(|fault| fault.at_line(number))?;
        if !checker.check_step(deleted.is_some(), &coded(&step)?) {
            return Err(
                Error::check("the clause does not follow by unit propagation").at_line(number)
            );
        }
    }
    ensure!(
        derivation == "0\n" || derivation.ends_with("\n0\n"),
        "the refutation does not end with the empty clause"
    );
    Ok(())
}

/// The DRAT file must have the same steps, so that whoever checks either has checked the same proof.
pub(super) fn check_lrat(
    Formula { variables, mut clauses }: Formula,
    folder: &Folder,
) -> Result<()> {
    let last = place(variables.into()) | 1;
    let mut is_true = Vec::from_iter((0..=last).map(|_| false));
    let mut as_drat = String::new();
    folder.check(LRAT, |text| {
        let given = clauses.len();
        for (number, line) in folder.lines(text) {
            lrat_step(line, &mut clauses, variables, &mut is_true, &mut as_drat)
                .map_err(|fault| fault.at_line(number))?;
        }
        let ends = clauses[given..].last().is_some_and(Vec::is_empty) && text.ends_with(" 0\n");
        ensure!(ends, "the refutation does not end with the empty clause");
        Ok(())
    })?;
    folder.check(DRAT, |text| {
        (folder.progress)(text.len());
        ensure!(text == as_drat, "these are not the steps of {LRAT}");
        Ok(())
    })
}

/// Clauses are numbered from 1 without gaps. A deleted one is kept, since it is still true.
#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "A clause's number is from 1 to 2^32, and a place lies within the line."
)]
fn lrat_step(
    line: &str,
    clauses: &mut Vec<Vec<i64>>,
    variables: u32,
    is_true: &mut [bool],
    as_drat: &mut String,
) -> Result<()> {
    let known = u32::try_from(clauses.len()).map_err(Error::check)?;
    let named = |text: &str| {
        let numbers =
            clause(text, known).ok().filter(|numbers| numbers.iter().all(|&number| number > 0));
        let numbers = numbers
            .ok_or_else(|| Error::check("expected the numbers of earlier clauses, and 0"))?;
        Ok::<_, Error>(numbers.into_iter().map(|number| &clauses[number as usize - 1]))
    };
    let (id, rest) = line.split_once(' ').unwrap_or((line, ""));
    if let Some(deleted) = rest.strip_prefix("d ") {
        for clause in named(deleted)? {
            as_drat.push_str("d ");
            clause.iter().for_each(|lit| _ = write!(as_drat, "{lit} "));
            as_drat.push_str("0\n");
        }
        return Ok(());
    }
    ensure!(
        id.parse() == Ok(clauses.len() + 1),
        "this clause must have the number {}",
        clauses.len() + 1
    );
    let end =
        if rest.starts_with("0 ") { 1 } else { rest.find(" 0 ").map_or(0, |place| place + 2) };
    let derived = clause(&rest[..end], variables)?;
    let hints = named(&rest[end..])?;
    ensure!(
        leads_to_conflict(&derived, hints, is_true),
        "the clause does not follow by unit propagation"
    );
    as_drat.extend([&rest[..end], "\n"]);
    clauses.push(derived);
    Ok(())
}

/// `is_true` is by literal, and all false before and after.
fn leads_to_conflict<'a>(
    derived: &[i64],
    hints: impl Iterator<Item = &'a Vec<i64>>,
    is_true: &mut [bool],
) -> bool {
    let mut trail = Vec::from_iter(derived.iter().map(|&lit| place(lit) ^ 1));
    trail.iter().for_each(|&lit| is_true[lit] = true);
    let mut has_conflict = false;
    for hint in hints {
        let mut open = hint.iter().filter(|&&lit| !is_true[place(lit) ^ 1]);
        let Some(&unit) = open.next() else {
            has_conflict = true;
            break;
        };
        if open.all(|&other| other == unit) {
            is_true[place(unit)] = true;
            trail.push(place(unit));
        }
    }
    trail.into_iter().for_each(|lit| is_true[lit] = false);
    has_conflict
}
