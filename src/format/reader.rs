//! From a file to checked instances.

use std::path::Path;

use super::{Source, detect, files};
use crate::error::{Error, InFile, Result, excerpt, refuse};
use crate::model::{Instance, Number, Problem};

/// How to read an instance file. By default the content and the file's name choose the format.
///
/// ```
/// let instance = packclass::Reader::new().read("data/example1.json")?;
/// assert_eq!(instance.items.len(), 5);
/// # Ok::<(), packclass::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    pub(crate) format: Option<String>,
    pub(crate) index: Option<usize>,
    pub(crate) container: Option<String>,
    pub(crate) problem: Option<Problem>,
}

impl Reader {
    /// A reader with no overrides.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the format, as `--format` does.
    pub fn format(self, name: &str) -> Self {
        Self { format: Some(name.to_owned()), ..self }
    }

    /// Picks one instance of a file of several, counting from 1.
    pub fn index(self, index: usize) -> Self {
        Self { index: Some(index), ..self }
    }

    /// Gives or replaces the container, written like `10x8`.
    pub fn container(self, sides: &str) -> Self {
        Self { container: Some(sides.to_owned()), ..self }
    }

    /// Says which problem the instance is read for.
    pub fn problem(self, problem: Problem) -> Self {
        Self { problem: Some(problem), ..self }
    }

    /// Reads one instance.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Instance, Error> {
        let path = path.as_ref();
        let mut instances = self.read_all(path)?;
        match instances.pop() {
            Some((_, instance)) if instances.is_empty() => Ok(instance),
            _ => Err(Error::input(format!(
                "the file holds {} instances; choose one with --index",
                instances.len() + 1
            )))
            .in_file(path),
        }
    }

    /// All instances, or the one picked. Each has its number if the file holds several.
    pub(crate) fn read_all(&self, path: &Path) -> Result<Vec<(Option<usize>, Instance)>> {
        let container = self.container.as_deref().map(parse_container).transpose()?;
        self.parse(&files::read_text(path)?, path, container).in_file(path)
    }

    pub(super) fn parse(
        &self,
        text: &str,
        path: &Path,
        container: Option<Vec<Option<Number>>>,
    ) -> Result<Vec<(Option<usize>, Instance)>> {
        let source = Source { text, path, problem: self.problem, guessing: false };
        let instances = detect::read(source, self.format.as_deref())?;
        let count = instances.len();
        if count == 0 {
            refuse!("the file holds no instance");
        }
        if let Some(index) = self.index.filter(|index| !(1..=count).contains(index)) {
            refuse!("there is no instance {index}: the file holds {count}, counted from 1");
        }
        let chosen = (1..)
            .zip(instances)
            .filter(|(number, _)| self.index.is_none_or(|index| index == *number));
        let finish = |(number, mut instance): (usize, Instance)| {
            let number = (count > 1).then_some(number);
            if instance.name.is_empty() {
                instance.name = instance_name(path, number);
            }
            instance.container = container.clone().unwrap_or(instance.container);
            instance.problem = self.problem.or(instance.problem);
            if instance.container.is_empty() {
                refuse!("the file has no container; give one, as in --container 10x8");
            }
            // A strip may be given by its width alone.
            if instance.problem == Some(Problem::Strip)
                && instance
                    .items
                    .first()
                    .is_some_and(|item| item.size.len() == instance.dimension() + 1)
            {
                instance.container.push(None);
            }
            instance.validate()?;
            Ok((number, instance))
        };
        chosen.map(finish).collect()
    }
}

/// The file's stem, with the instance's number in a file of several.
pub(crate) fn instance_name(path: &Path, number: Option<usize>) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    number.map_or_else(|| stem.to_string(), |number| format!("{stem}#{number}"))
}

pub(crate) fn parse_container(text: &str) -> Result<Vec<Option<Number>>> {
    let side = |side: &str| if side.trim() == "null" { Ok(None) } else { side.parse().map(Some) };
    text.split(['x', 'X', '×']).map(side).collect::<Result<_>>().map_err(|fault| {
        Error::input(format!(
            "the container `{}` is not like 10x8 or 2.5x4x3: {fault}",
            excerpt(text)
        ))
    })
}
