//! The SAT solvers behind one trait, and formulas as DIMACS text.

#[cfg(feature = "cadical")]
mod cadical;
#[cfg(feature = "cadical")]
mod cadical_options;
mod cnf;
mod derivation;
mod ipasir;
mod traits;
mod varisat;

use crate::engine::Run;
use crate::model::{EngineOption, Options};
use crate::support::budget::{Budget, Stop};

pub(crate) use cnf::{Cnf, write_clause};
pub(crate) use derivation::Derivation;
pub(crate) use traits::{Backend, Clauses, Theory, Watching};

const CHOICES: &[&str] = if cfg!(feature = "cadical") {
    &["cadical", "varisat", "ipasir"]
} else {
    &["varisat", "ipasir"]
};

/// The back ends that are part of this build, the default first.
pub(crate) const BACKENDS: &[&str] = CHOICES.split_at(CHOICES.len() - 1).0;

pub(crate) fn open(
    name: &str,
    seed: u64,
    budget: &Budget,
    derivation: Option<Derivation>,
) -> Box<dyn Backend> {
    #[cfg(feature = "cadical")]
    if name == "cadical" {
        return Box::new(cadical::Cadical::new(seed, &[], budget, derivation));
    }
    // varisat has no seed; encodings vary the order of their clauses instead.
    let _ = (name, seed);
    Box::new(varisat::Varisat::new(budget, derivation))
}

/// The options by which an engine's user chooses a back end and sets it up.
pub(crate) fn options() -> Vec<EngineOption> {
    #[cfg(feature = "cadical")]
    let check_solver_option = cadical_options::check;
    #[cfg(not(feature = "cadical"))]
    let check_solver_option = |_: &str, _: &str| Err("this build has no CaDiCaL".into());
    vec![
        EngineOption::choice("backend", CHOICES, "the SAT solver"),
        EngineOption::text(
            "library",
            "",
            ipasir::check,
            "the path of a shared library with the IPASIR interface",
        )
        .needs("backend", &["ipasir"]),
        EngineOption::group(
            "solver.",
            check_solver_option,
            "an option of CaDiCaL, such as solver.restart=0",
        )
        .needs("backend", &["cadical"]),
    ]
}

/// Says what keeps the chosen back end from writing a proof, if anything does.
pub(crate) fn can_prove(options: &Options) -> Result<(), String> {
    match options.get("backend") {
        "ipasir" => Err("not with backend=ipasir, which has no proofs".into()),
        #[cfg(feature = "cadical")]
        "cadical" => cadical_options::against_proofs(options).map_or(Ok(()), Err),
        _ => Ok(()),
    }
}

/// The back end that a run has chosen.
pub(crate) fn open_for(
    run: &Run,
    derivation: Option<Derivation>,
) -> Result<Box<dyn Backend>, Stop> {
    Ok(match run.option("backend") {
        "ipasir" => Box::new(ipasir::Ipasir::new(run.option("library"), &run.budget)?),
        #[cfg(feature = "cadical")]
        "cadical" => {
            let chosen = cadical_options::chosen(&run.options);
            Box::new(cadical::Cadical::new(run.seed, &chosen, &run.budget, derivation))
        }
        name => open(name, run.seed, &run.budget, derivation),
    })
}
