//! `packclass._core`. Instances and results cross as JSON, which keeps numbers exact; the Python
//! files beside this crate turn them into objects.

mod callback;
mod extension;
mod instance;
mod literal;
mod search;
mod view;
mod worker;

use pyo3::prelude::*;

mod errors {
    use pyo3::exceptions::PyValueError;
    use pyo3::{PyErr, create_exception};

    create_exception!(
        packclass,
        Error,
        PyValueError,
        "Bad input, with the command line's message."
    );
    create_exception!(packclass, CheckError, Error, "A packing or a certificate is not valid.");

    pub fn raised(error: packclass::Error) -> PyErr {
        match error.is_failed_check() {
            true => CheckError::new_err(error.to_string()),
            false => Error::new_err(error.to_string()),
        }
    }
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::errors::{CheckError, Error};
    #[pymodule_export]
    use super::extension::{Extension, run_command};
    #[pymodule_export]
    use super::instance::{
        Instance, certified_problem, generate, reduce, results_table, save_picture,
    };
    #[pymodule_export]
    use super::literal::{
        Literal, Soft, Starts, Sum, apart, at_least, at_most, before, overlap, restrict_starts,
        soft, starts_from, sum_at_least, sum_at_most,
    };
    #[pymodule_export]
    use super::search::Search;
    #[pymodule_export]
    use super::view::{Model, PartialClass, Task, WholeProblem};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
