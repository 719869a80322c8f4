//! PackingSolver's tables: `X_items.csv` beside `X_bins.csv`, and maybe defects and parameters.

use std::path::{Path, PathBuf};

use super::table::boxes::Boxes;
use super::table::containers::Containers;
use super::table::{Table, read_boxes};
use super::{CONTAINER_TYPES, Reading, Source, files};
use crate::model::error::{Error, InFile, Result, excerpt, refuse};
use crate::model::{ContainerType, Instance, Item, Number, Problem, Rotate};

const COMPANIONS: [&str; 3] = ["bins.csv", "defects.csv", "parameters.csv"];
const MAX_DEFECTS: usize = 2_000;

fn sibling(path: &Path, from: &str, to: &str) -> Option<PathBuf> {
    let prefix = path.file_name()?.to_str()?.strip_suffix(from)?;
    Some(path.with_file_name(format!("{prefix}{to}"))).filter(|path| path.exists())
}

pub(super) fn bins_file(items: &Path) -> Option<PathBuf> {
    sibling(items, "items.csv", "bins.csv")
}

/// Whether this file belongs to a table of items, and so is no instance itself.
pub(crate) fn is_companion(path: &Path) -> bool {
    COMPANIONS.iter().any(|name| sibling(path, name, "items.csv").is_some())
}

pub(super) fn read(source: &Source) -> Result<Reading> {
    let path = bins_file(source.path).ok_or_else(|| {
        Error::input("the name must end in `items.csv`, with `bins.csv` beside it")
    })?;
    let text = files::read_text(&path)?;
    let bins = Bins::read(&text, source).in_file(&path)?;
    let reads_weights = source.reads_weights || bins.types.iter().any(|bin| bin.capacity.is_some());
    let of_items = Source { dimension: Some(bins.types[0].size.len()), reads_weights, ..*source };
    let Boxes { mut instance, mut choice, has_turn_flags, .. } = read_boxes(&of_items, &[])?;
    instance
        .warnings
        .extend(bins.warnings.iter().map(|warning| format!("in the table of bins: {warning}")));
    if source.reads_types {
        choice = format!("{choice}; {}", bins.choice);
        instance.containers = bins.types;
    } else {
        bins.give_first_to(&mut instance, source);
    }
    match (has_turn_flags || instance.dimension() != 2, source.obeys_flags) {
        (true, _) => {}
        (false, true) => {
            instance.items.iter_mut().for_each(|item| item.rotate = Some(Rotate::Freely(true)))
        }
        (false, false) => instance
            .warn_of_flag("rotation, which this format allows where there is no column `ORIENTED`"),
    }
    if let Some(path) = sibling(source.path, "items.csv", "defects.csv") {
        add_defects(&files::read_text(&path)?, source.obeys_flags, &mut instance).in_file(&path)?;
    }
    if let Some(path) = sibling(source.path, "items.csv", "parameters.csv") {
        let text = files::read_text(&path)?;
        let names: Vec<_> = text
            .lines()
            .skip(1)
            .filter_map(|line| line.split(',').next())
            .filter(|name| !name.is_empty())
            .take(20)
            .map(excerpt)
            .collect();
        let hint = if text.contains("cut_thickness") {
            " (--gap keeps a cut's thickness free)"
        } else {
            ""
        };
        instance.warn_of(&format!("`parameters.csv`, with {}{hint}", names.join(", ")));
    }
    Ok(Reading::of(instance, format!("read as `packingsolver` with {choice}")))
}

/// The table of bins, which has at least one row.
struct Bins {
    types: Vec<ContainerType>,
    /// What the reader chose.
    choice: String,
    warnings: Vec<String>,
}

impl Bins {
    /// Costs and capacities are read only if they are asked for, and otherwise get a warning.
    fn read(text: &str, source: &Source) -> Result<Self> {
        let bins = if source.reads_types || source.reads_capacity {
            let Containers { instance, choice, .. } =
                Containers::read(text, None, None, source.dimension)?;
            Self { types: instance.containers, choice, warnings: instance.warnings }
        } else {
            let as_boxes = Source {
                text,
                columns: None,
                obeys_flags: false,
                reads_weights: false,
                reads_least_counts: false,
                keeps_upright: false,
                // The options of a command are about the items.
                command: "",
                ..*source
            };
            let Boxes { instance, choice, .. } = read_boxes(&as_boxes, &["cost"])?;
            let as_type = |bin: Item| ContainerType {
                count: Some(bin.count),
                ..ContainerType::new(bin.size)
            };
            let types = instance.items.into_iter().map(as_type).collect();
            Self { types, choice, warnings: instance.warnings }
        };
        if bins.types.is_empty() {
            refuse!("there is no bin");
        }
        Ok(bins)
    }

    /// Makes the first bin the container, and warns of the others.
    fn give_first_to(&self, instance: &mut Instance, source: &Source) {
        let first = &self.types[0];
        instance.container = first.size.iter().cloned().map(Some).collect();
        instance.capacity = first.capacity.clone();
        if self.types.iter().any(|bin| bin.size != first.size || bin.capacity != first.capacity) {
            instance.warn_of(CONTAINER_TYPES);
        }
        let in_stock: u128 = self.types.iter().filter_map(|bin| bin.count).map(u128::from).sum();
        if in_stock > 1 {
            let how = if source.problem == Some(Problem::Bin) {
                "`bin` takes as many as it needs"
            } else {
                "only one is used; see --problem bin"
            };
            instance.warn_of(&format!("that {in_stock} containers are in stock ({how})"));
        }
    }
}

/// A start and an end on each axis.
type Rectangle = [[Number; 2]; 2];

/// Each defect of the first bin becomes a fixed box of no value.
fn add_defects(text: &str, obeys_flags: bool, instance: &mut Instance) -> Result<()> {
    if !obeys_flags {
        if text.lines().filter(|line| !line.trim().is_empty()).count() > 1 {
            instance.warn_of_flag("the defects in `defects.csv`");
        }
        return Ok(());
    }
    let [Some(width), Some(height)] = instance.container.clone().try_into().unwrap_or([None, None])
    else {
        refuse!("defects need one container, in two dimensions")
    };
    let table = Table::read(text, |heading| {
        ["x", "y", "width", "height"].contains(&heading.name.as_str()).into()
    })?;
    let mut pieces: Vec<Rectangle> = Vec::new();
    for row in &table.rows {
        let number = |name: &str| {
            let found = table
                .column(&[name])?
                .map(|column| row.number(column, &table, table.notation(&[])))
                .transpose()?;
            found.flatten().ok_or_else(|| {
                Error::input(format!("the defect has no `{name}`")).at_line(row.line)
            })
        };
        if number("bin").is_ok_and(|bin| !bin.is_zero()) {
            continue;
        }
        let span = |start: Number, length: Number, wall: &Number| {
            [start.clone(), start.plus(&length).min(wall.clone())]
        };
        let defect = [
            span(number("x")?, number("width")?, &width),
            span(number("y")?, number("height")?, &height),
        ];
        // Fixed boxes must not overlap, though defects may.
        pieces = pieces
            .into_iter()
            .flat_map(|piece| outside(piece, &defect))
            .chain([defect.clone()])
            .collect();
        pieces.retain(|piece| piece.iter().all(|[start, end]| start < end));
        if pieces.len() > MAX_DEFECTS {
            refuse!("the defects are past the limit of {MAX_DEFECTS}");
        }
    }
    instance.items.extend(pieces.into_iter().map(|piece| Item {
        value: Some(Number::default()),
        name: Some("defect".into()),
        at: piece.iter().map(|span| Some(span[0].clone())).collect(),
        rotate: Some(Rotate::Freely(false)),
        ..Item::new(piece.iter().map(|[start, end]| end.minus(start)))
    }));
    Ok(())
}

/// The parts of `piece` beside, below and above `hole`. Some may be empty.
fn outside(mut piece: Rectangle, hole: &Rectangle) -> Vec<Rectangle> {
    if (0..2).any(|axis| piece[axis][1] <= hole[axis][0] || hole[axis][1] <= piece[axis][0]) {
        return vec![piece];
    }
    let mut parts = Vec::new();
    for axis in 0..2 {
        let [start, end] = piece[axis].clone();
        let inner =
            [start.clone().max(hole[axis][0].clone()), end.clone().min(hole[axis][1].clone())];
        for span in [[start, inner[0].clone()], [inner[1].clone(), end]] {
            piece[axis] = span;
            parts.push(piece.clone());
        }
        piece[axis] = inner;
    }
    parts
}
