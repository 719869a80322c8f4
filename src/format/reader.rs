//! From a file to checked instances.

use std::path::{Path, PathBuf};

use super::pasted::true_cause;
use super::source::example_container;
use super::table::containers::Containers;
use super::table::sides_among;
use super::{Reading, Source, detect, files, workbook};
use crate::model::error::{Error, InFile, Result, excerpt, printable, refuse, unknown_name};
use crate::model::{ContainerType, Instance, Number, Problem, Rotate, limits};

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
    /// Whether `problem` is a certificate's, so that the user may not know that it replaces the file's.
    pub(crate) is_for_certificate: bool,
    pub(crate) layout: Option<String>,
    pub(crate) columns: Option<String>,
    pub(crate) rotate: Option<String>,
    pub(crate) gap: Option<Number>,
    pub(crate) containers: Option<PathBuf>,
    pub(crate) capacity: Option<String>,
    pub(crate) min_counts: bool,
    pub(crate) guillotine: bool,
}

/// The instances of a file.
pub(crate) struct Contents {
    /// Each has its number if the file holds several.
    pub instances: Vec<(Option<usize>, Result<Instance>)>,
    /// What the reader chose, if it had to.
    pub choice: Option<String>,
    /// The sheets that hold the instances, as a message lists them, if they have names.
    sheets: String,
}

/// What `--rotate` says about the items that do not say it themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turning {
    All,
    Upright,
    AsFlagged,
}

impl Turning {
    pub const NAMES: [&str; 3] = ["all", "upright", "file"];

    pub fn named(name: &str) -> Result<Self> {
        let place = Self::NAMES
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| unknown_name("way to rotate", name, &Self::NAMES))?;
        Ok([Self::All, Self::Upright, Self::AsFlagged][place])
    }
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

    /// Describes a file of numbers, as in `n / W H / w h count`; see `docs/formats.md`.
    pub fn layout(self, layout: &str) -> Self {
        Self { layout: Some(layout.to_owned()), ..self }
    }

    /// Names a table's columns in the order of the axes, as in `Width,Depth,Height,count=Qty`.
    pub fn columns(self, columns: &str) -> Self {
        Self { columns: Some(columns.to_owned()), ..self }
    }

    /// Lets the items turn that have no `rotate` of their own: `all`, `upright`, or as the flags of
    /// the `file` say.
    pub fn rotate(self, how: &str) -> Self {
        Self { rotate: Some(how.to_owned()), ..self }
    }

    /// Gives or replaces the gap.
    pub fn gap(self, gap: Number) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Takes the container types from the table in this file. The word `all` takes those of the instance's own file.
    pub fn containers(self, table: impl Into<PathBuf>) -> Self {
        Self { containers: Some(table.into()), ..self }
    }

    /// Gives or replaces the capacity, and reads the file's weights. The word `file` takes that of the file's container.
    pub fn capacity(self, capacity: &str) -> Self {
        Self { capacity: Some(capacity.to_owned()), ..self }
    }

    /// Reads the least counts of a foreign format.
    pub fn min_counts(self) -> Self {
        Self { min_counts: true, ..self }
    }

    /// Asks for guillotine cuts.
    pub fn guillotine(self) -> Self {
        Self { guillotine: true, ..self }
    }

    /// The table that `--containers` names, unless it is `all`.
    pub(crate) fn table_of_containers(&self) -> Option<&Path> {
        self.containers.as_deref().filter(|path| path.as_os_str() != "all")
    }

    fn read_containers(&self, path: &Path) -> Result<Containers> {
        let bytes = files::read_bytes(path, limits::FILE_BYTES)?;
        let sides = self.columns.as_deref().map(sides_among).filter(|sides| !sides.is_empty());
        let (mut types, warning) = if workbook::is_workbook(&bytes) {
            let visible = workbook::sheets(&bytes)?.into_iter().find(|sheet| !sheet.is_hidden);
            let Some(sheet) = visible else { refuse!("the workbook shows no table") };
            (
                Containers::read(&sheet.text, Some(&sheet.marks), sides.as_deref(), None)?,
                sheet.hidden_rows_warning(),
            )
        } else {
            let text = files::decode(&bytes)?;
            (
                Containers::read(&text, None, sides.as_deref(), None)?,
                files::code_page_warning(&bytes, &text),
            )
        };
        types.instance.warnings.extend(warning);
        Ok(types)
    }

    /// The command that reads a file as this reader does, but for `--columns` and `--index`.
    fn command(&self, path: &Path) -> String {
        let shown = |path: &Path| path.display().to_string();
        let options = [
            ("--format", self.format.clone()),
            ("--container", self.container.clone()),
            ("--containers", self.containers.as_deref().map(shown)),
            ("--problem", self.problem.map(|problem| problem.to_string())),
            ("--rotate", self.rotate.clone()),
            ("--gap", self.gap.as_ref().map(Number::to_string)),
            ("--capacity", self.capacity.clone()),
        ];
        let options = options
            .into_iter()
            .filter_map(|(option, value)| Some([option.into(), value?]))
            .flatten();
        let flags = [("--min-counts", self.min_counts), ("--guillotine", self.guillotine)];
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(name, _)| name.into());
        let words = Vec::from_iter([shown(path)].into_iter().chain(options).chain(flags));
        format!(
            "packclass solve {}",
            printable(&shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default())
        )
    }

    /// Reads one instance. The path `-` is standard input.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Instance, Error> {
        Ok(self.read_noting(path.as_ref())?.0)
    }

    /// Reads a file, and says in a line what was read if the reader had to choose.
    pub(crate) fn read_noting(&self, path: &Path) -> Result<(Instance, Option<String>)> {
        self.read_all(path)?.into_only().in_file(path)
    }

    /// All instances, or the one picked.
    pub(crate) fn read_all(&self, path: &Path) -> Result<Contents> {
        self.parse(&files::read_bytes(path, limits::FILE_BYTES)?, path).in_file(path)
    }

    /// `path` gives the instances their names, and may hint at the format.
    pub(crate) fn parse(&self, bytes: &[u8], path: &Path) -> Result<Contents> {
        if self.layout.is_some() && (self.format.is_some() || self.columns.is_some()) {
            refuse!(
                "--layout describes a whole file of numbers, so it goes with neither --format nor --columns"
            );
        }
        if self.container.is_some() && self.containers.is_some() {
            refuse!("there is both --container and --containers; keep one");
        }
        let types = self
            .table_of_containers()
            .map(|path| self.read_containers(path).in_file(path))
            .transpose()?;
        let container = self.container.as_deref().map(parse_container).transpose()?;
        let turning = self.rotate.as_deref().map(Turning::named).transpose()?;
        let source = Source {
            text: "",
            path,
            problem: self.problem,
            columns: self.columns.as_deref(),
            dimension: (container.as_ref().map(|sides| {
                sides.len().max(2 * usize::from(self.problem == Some(Problem::Strip)))
            }))
            .or(types.as_ref().map(|types| types.instance.dimension())),
            obeys_flags: turning == Some(Turning::AsFlagged),
            reads_types: self.containers.is_some() && types.is_none(),
            reads_weights: self.capacity.is_some()
                || types
                    .iter()
                    .flat_map(|types| &types.instance.containers)
                    .any(|kind| kind.capacity.is_some()),
            reads_capacity: self.capacity.as_deref() == Some("file"),
            reads_least_counts: self.min_counts,
            container_unit: types.as_ref().and_then(|types| types.unit),
            keeps_upright: turning == Some(Turning::Upright),
            marks: None,
            command: &self.command(path),
        };
        let Reading { instances, choice, names } = match workbook::is_workbook(bytes) {
            true => workbook::read(bytes, &source)?,
            false => self.parse_text(bytes, &source)?,
        };
        let sheets = Vec::from_iter(
            (1..=20).zip(names).map(|(number, name)| format!("{number} is the sheet {name}")),
        )
        .join(", ");
        let sheets = if sheets.is_empty() { sheets } else { format!(": {sheets}") };

        let count = instances.len();
        if count == 0 {
            refuse!("the file holds no instance");
        }
        if let Some(index) = self.index.filter(|index| !(1..=count).contains(index)) {
            refuse!("there is no instance {index}: the file holds {count}, counted from 1{sheets}");
        }
        let chosen = (1..)
            .zip(instances)
            .filter(|(number, _)| self.index.is_none_or(|index| index == *number));
        let finish = |(number, instance): (usize, Result<Instance>)| {
            let number = (count > 1).then_some(number);
            (
                number,
                instance
                    .and_then(|instance| {
                        self.finish(
                            instance,
                            container.as_deref(),
                            types.as_ref(),
                            &instance_name(path, number),
                        )
                    })
                    .in_file(path),
            )
        };
        let choice = choice
            .into_iter()
            .chain(types.iter().map(|types| types.choice.clone()))
            .reduce(|boxes, types| format!("{boxes}; {types}"));
        Ok(Contents { instances: chosen.map(finish).collect(), choice, sheets })
    }

    fn parse_text(&self, bytes: &[u8], source: &Source) -> Result<Reading> {
        let text = files::decode(bytes)?;
        let read = |text: &str| {
            detect::read(
                &Source { text, ..*source },
                self.format.as_deref(),
                self.layout.as_deref(),
            )
        };
        let mut reading =
            read(&text).map_err(|fault| true_cause(fault, &text, |text| read(text).err()))?;
        let warning = files::code_page_warning(bytes, &text);
        reading
            .instances
            .iter_mut()
            .flatten()
            .for_each(|instance| instance.warnings.extend(warning.clone()));
        Ok(reading)
    }

    fn finish(
        &self,
        mut instance: Instance,
        container: Option<&[Option<Number>]>,
        types: Option<&Containers>,
        name: &str,
    ) -> Result<Instance> {
        if instance.name.is_empty() {
            instance.name = name.to_owned();
        }
        if let Some((stated, certified)) = instance.problem.zip(self.problem)
            && self.is_for_certificate
            && stated != certified
        {
            instance.warn(format!(
                "the file states the problem `{stated}`, but the certificate is about `{certified}`"
            ));
        }
        instance.problem = self.problem.or(instance.problem);
        if let Some(sides) = container {
            instance.container = sides.to_vec();
            instance.containers = Vec::new();
        } else if let Some(Containers { instance: types, .. }) = types {
            instance.container = Vec::new();
            instance.containers = types.containers.clone();
            types.warnings.iter().for_each(|warning| {
                instance.warn(format!("in the table of containers: {warning}"))
            });
        } else if self.containers.is_some() && !instance.container.is_empty() {
            let Some(size) = Option::<Vec<_>>::from_iter(std::mem::take(&mut instance.container))
            else {
                refuse!("--containers all needs a container with all its sides")
            };
            instance.containers = vec![ContainerType::new(size)];
        }
        if instance.dimension() == 0 {
            refuse!(
                "the file has no container; give one, as in --container {}",
                example_container(&instance)
            );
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
        self.constrain(&mut instance)?;
        instance.validate().map(|()| instance)
    }

    /// Applies `--rotate`, `--gap`, `--guillotine` and `--capacity`.
    pub(crate) fn constrain(&self, instance: &mut Instance) -> Result<()> {
        instance.gap = self.gap.clone().unwrap_or(std::mem::take(&mut instance.gap));
        instance.guillotine |= self.guillotine;
        match self.capacity.as_deref() {
            Some("file")
                if instance.capacity.is_none()
                    && instance.containers.iter().all(|kind| kind.capacity.is_none()) =>
            {
                refuse!("--capacity file: the file gives no capacity")
            }
            Some("file") | None => {}
            Some(number) => {
                instance.capacity =
                    Some(number.parse().map_err(|fault: Error| fault.about("the capacity"))?)
            }
        }
        let rotate = match self.rotate.as_deref().map(Turning::named).transpose()? {
            Some(Turning::All) => Rotate::Freely(true),
            Some(Turning::Upright) => {
                Rotate::standing_on(instance.dimension(), &[instance.dimension() - 1])?
            }
            Some(Turning::AsFlagged) | None => return Ok(()),
        };
        instance
            .items
            .iter_mut()
            .filter(|item| item.rotate.is_none())
            .for_each(|item| item.rotate = Some(rotate.clone()));

        Ok(())
    }
}

impl Contents {
    /// The one instance, and the line about it.
    pub(crate) fn into_only(mut self) -> Result<(Instance, Option<String>)> {
        match self.instances.pop() {
            Some((_, instance)) if self.instances.is_empty() => {
                let instance = instance?;
                let note =
                    self.choice.map(|choice| format!("{choice}: {} box(es)", instance.boxes()));
                Ok((instance, note))
            }
            _ => refuse!(
                "the file holds {} instances; choose one with --index{}",
                self.instances.len() + 1,
                self.sheets
            ),
        }
    }
}

/// The file's stem, with the instance's number in a file of several.
pub(crate) fn instance_name(path: &Path, number: Option<usize>) -> String {
    let stem = if path == Path::new("-") {
        "input".into()
    } else {
        path.file_stem().unwrap_or_default().to_string_lossy()
    };
    number.map_or_else(|| stem.to_string(), |number| format!("{stem}#{number}"))
}

fn parse_container(text: &str) -> Result<Vec<Option<Number>>> {
    let side = |side: &str| if side.trim() == "null" { Ok(None) } else { side.parse().map(Some) };
    text.split(['x', 'X', '×']).map(side).collect::<Result<_>>().map_err(|fault| {
        Error::input(format!(
            "the container `{}` is not like 10x8 or 2.5x4x3: {fault}",
            excerpt(text)
        ))
    })
}
