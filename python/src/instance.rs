//! An instance, and all that takes no search.

use std::path::PathBuf;
use std::sync::Arc;

use packclass::{Problem, Reader, embedding};
use pyo3::prelude::*;

use crate::errors::raised;

pub type Options = Vec<(String, String)>;

/// The options of the command line that say how to read.
#[derive(FromPyObject)]
pub struct Reading {
    format: Option<String>,
    index: Option<usize>,
    container: Option<String>,
    problem: Option<String>,
    layout: Option<String>,
    columns: Option<String>,
    rotate: Option<String>,
    gap: Option<String>,
    containers: Option<PathBuf>,
    capacity: Option<String>,
    min_counts: bool,
    guillotine: bool,
}

impl Reading {
    fn reader(self) -> Result<Reader, packclass::Error> {
        let mut reader = self.index.into_iter().fold(Reader::new(), Reader::index);
        reader = self.format.as_deref().into_iter().fold(reader, Reader::format);
        reader = self.container.as_deref().into_iter().fold(reader, Reader::container);
        reader = self.containers.into_iter().fold(reader, Reader::containers);
        reader = self.capacity.as_deref().into_iter().fold(reader, Reader::capacity);
        reader = if self.min_counts { reader.min_counts() } else { reader };
        reader = if self.guillotine { reader.guillotine() } else { reader };
        reader = self.layout.as_deref().into_iter().fold(reader, Reader::layout);
        reader = self.columns.as_deref().into_iter().fold(reader, Reader::columns);
        reader = self.rotate.as_deref().into_iter().fold(reader, Reader::rotate);
        reader = self
            .problem
            .map(|name| name.parse())
            .transpose()?
            .into_iter()
            .fold(reader, Reader::problem);
        Ok(self.gap.map(|gap| gap.parse()).transpose()?.into_iter().fold(reader, Reader::gap))
    }
}

fn reader(reading: Option<Reading>) -> PyResult<Reader> {
    reading.map_or(Ok(Reader::new()), Reading::reader).map_err(raised)
}

#[pyclass(frozen, module = "packclass._core")]
pub struct Instance(pub Arc<packclass::Instance>);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn parse(json: &str, reading: Option<Reading>) -> PyResult<Self> {
        Ok(Self(embedding::parse(&reader(reading)?, json).map_err(raised)?.into()))
    }

    #[staticmethod]
    fn read(
        py: Python,
        path: PathBuf,
        reading: Option<Reading>,
    ) -> PyResult<(Self, Option<String>)> {
        let reader = reader(reading)?;
        let (instance, note) = py.detach(|| embedding::read(&reader, &path)).map_err(raised)?;
        Ok((Self(instance.into()), note))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    fn json(&self) -> PyResult<String> {
        embedding::native(&self.0).map_err(raised)
    }

    fn verify(&self, py: Python, result: &str) -> PyResult<Option<String>> {
        Ok(py
            .detach(|| embedding::verify(&self.0, result))
            .map_err(raised)?
            .map(|objective| objective.to_string()))
    }

    fn classes(&self, py: Python) -> PyResult<String> {
        let instance = self.0.clone();
        crate::worker::run_unwatched(py, move || embedding::classes(&instance))
    }

    fn check_certificate(&self, py: Python, folder: PathBuf) -> PyResult<String> {
        let instance = self.0.clone();
        crate::worker::run_unwatched(py, move || {
            Ok(packclass::check_certificate(&instance, &folder)?.to_string())
        })
    }

    fn draw_packing(&self, result: &str) -> PyResult<String> {
        embedding::draw_packing(&self.0, result).map_err(raised)
    }

    fn draw_class(&self, result: &str) -> PyResult<String> {
        embedding::draw_class(&self.0, result).map_err(raised)
    }

    fn draw_misfit(&self, items: Vec<usize>) -> PyResult<String> {
        embedding::draw_misfit(&self.0, &items).map_err(raised)
    }
}

#[pyfunction]
pub fn certified_problem(folder: PathBuf, asked: Option<&str>) -> PyResult<String> {
    let asked = asked.map(str::parse::<Problem>).transpose().map_err(raised)?;
    Ok(embedding::certified_problem(&folder, asked).map_err(raised)?.to_string())
}

#[pyfunction]
pub fn generate(family: &str, parameters: Options, seed: u64) -> PyResult<String> {
    embedding::generate(family, &parameters, seed).map_err(raised)
}

#[pyfunction]
pub fn reduce(variables: usize, clauses: Vec<Vec<i32>>, dimension: usize) -> PyResult<String> {
    embedding::reduce(variables, &clauses, dimension).map_err(raised)
}

#[pyfunction]
pub fn save_picture(svg: &str, path: PathBuf) -> PyResult<()> {
    embedding::save_picture(svg, &path).map_err(raised)
}

#[pyfunction]
pub fn results_table(py: Python, folders: Vec<PathBuf>) -> PyResult<String> {
    py.detach(|| embedding::results_table(&folders)).map_err(raised)
}
