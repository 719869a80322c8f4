//! The options of CaDiCaL that a user may set, as `solver.NAME`.

use cadical_sys::CaDiCal;

use crate::model::Options;

pub(super) const START: &str = "solver.";

const PRINTS: &str = "it makes CaDiCaL print or end the process";
const PROOF_FORMAT: &str = "packclass writes the proof itself";

/// The options that must keep their values, by the starts of their names, each with the reason.
const FIXED: [(&str, &str); 17] = [
    ("factor", "it adds variables, whose numbers the clauses that come lazily need"),
    ("terminateint", "limits and counted work need the solver to ask at every step"),
    ("seed", "the seed of the run is the solver's"),
    ("check", PRINTS),
    ("exttracecalls", PRINTS),
    ("log", PRINTS),
    ("profile", PRINTS),
    ("quiet", PRINTS),
    ("report", PRINTS),
    ("stats", PRINTS),
    ("verbose", PRINTS),
    ("binary", PROOF_FORMAT),
    ("frat", PROOF_FORMAT),
    ("idrup", PROOF_FORMAT),
    ("lidrup", PROOF_FORMAT),
    ("lrat", PROOF_FORMAT),
    ("veripb", PROOF_FORMAT),
];

/// These remove clauses and restore them when new ones arrive, which a certificate's proof cannot express.
const NOT_IN_PROOFS: [&str; 2] = ["inprocessing", "preprocesslight"];

fn number(value: &str) -> Option<i32> {
    match value {
        "true" => Some(1),
        "false" => Some(0),
        digits => digits.parse().ok(),
    }
}

/// Says why an option cannot have this value, if so.
pub(super) fn check(name: &str, value: &str) -> Result<(), String> {
    if !name.bytes().all(|byte| byte.is_ascii_alphanumeric()) || !CaDiCal::is_valid_option(name) {
        return Err(format!("CaDiCaL {} has no such option", CaDiCal::version()));
    }
    if let Some((_, reason)) = FIXED.iter().find(|(start, _)| name.starts_with(start)) {
        return Err((*reason).into());
    }
    let value = number(value).ok_or("it takes a whole number, `true` or `false`")?;
    // CaDiCaL moves a value into its range without a word.
    let mut solver = CaDiCal::new();
    let mut taken = |value| {
        solver.set(name, value);
        solver.get(name)
    };
    if taken(value) != value {
        return Err(format!("it takes a number from {} to {}", taken(i32::MIN), taken(i32::MAX)));
    }
    Ok(())
}

/// The options that a run has set. One that fails the check is a user's own, with a name like ours.
pub(super) fn chosen(options: &Options) -> Vec<(&str, i32)> {
    let valid = options.of_group(START).filter(|(name, value)| check(name, value).is_ok());
    valid.filter_map(|(name, value)| Some((name, number(value)?))).collect()
}

/// The first chosen option that a certificate cannot be written with.
pub(super) fn against_proofs(options: &Options) -> Option<String> {
    let is_against = |&(name, value): &(&str, i32)| value != 0 && NOT_IN_PROOFS.contains(&name);
    let (name, value) = chosen(options).into_iter().find(is_against)?;
    Some(format!("not with {START}{name}={value}, which removes clauses and restores them"))
}
