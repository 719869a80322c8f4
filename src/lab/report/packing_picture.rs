//! Pictures of a packing, with one panel per bin, and of boxes that do not fit.

use std::collections::BTreeMap;

use plotters::style::text_anchor::HPos;
use serde::Serialize;

use super::canvas::{self, text_width};
use super::escape::shortened;
use super::scene::{self, Panel, Solid};
use crate::model::error::{Result, refuse};
use crate::model::{Instance, Number, Placement, Problem, container_of, cutting_plan, objective};

const SIZE: f64 = 1400.0;
const MARGIN: i32 = 40;
const TITLE: i32 = 130;
/// The room under a bin for its type.
const LABEL: i32 = 24;

pub(crate) fn can_draw(instance: &Instance) -> Result<()> {
    if instance.dimension() > 3 {
        refuse!("a picture shows up to 3 dimensions, not {}", instance.dimension());
    }
    Ok(())
}

pub(super) fn floats(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(Number::to_f64).collect()
}

fn label(instance: &Instance, item: usize) -> String {
    instance.items[item].name.as_deref().map_or(item.to_string(), |name| shortened(name, 24))
}

/// A strip is as tall as `height`.
fn walls(instance: &Instance, height: Option<&Number>) -> Vec<Number> {
    let mut walls: Vec<Number> =
        instance.container.iter().map(|side| side.clone().unwrap_or_default()).collect();
    if let Some((last, height)) = walls.last_mut().zip(height) {
        *last = height.clone();
    }
    walls
}

pub(super) fn container(walls: &[Number]) -> Solid {
    Solid::new(&vec![0.0; walls.len()], &floats(walls), walls[0].to_f64() / 8.0, String::new())
}

fn sides_text(walls: &[Number]) -> String {
    walls.iter().map(|side| shortened(&side.to_string(), 16)).collect::<Vec<_>>().join(" × ")
}

/// One container with its coloured boxes. With several types, its label says which it is.
#[derive(Serialize)]
pub(super) struct Bin {
    pub container: Solid,
    pub solids: Vec<Solid>,
    /// Each cut has its number as its label, and the axis that it lies across.
    #[serde(skip)]
    pub cuts: Vec<(Solid, usize)>,
}

/// The bins, of which there is at least one, and a line about them.
pub(super) fn arrange(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
) -> Result<(Vec<Bin>, String)> {
    can_draw(instance)?;
    let objective = objective(instance, problem, placements)?;
    let empty = |number: usize| {
        let walls = container_of(instance, problem, placements, Some(number));
        let label = instance.containers.get(number).map(|kind| {
            let name =
                kind.name.as_deref().map_or(format!("type {number}"), |name| shortened(name, 24));
            format!("{name}: {}", sides_text(&walls))
        });
        Bin {
            container: Solid { label: label.unwrap_or_default(), ..container(&walls) },
            solids: Vec::new(),
            cuts: Vec::new(),
        }
    };
    let mut bins: BTreeMap<usize, Bin> = BTreeMap::new();
    for at in placements {
        let bin =
            bins.entry(at.bin.unwrap_or(0)).or_insert_with(|| empty(at.bin_type.unwrap_or(0)));
        let corner = floats(&at.position);
        let size = floats(at.sides(instance));
        bin.solids.push(Solid::new(
            &corner,
            &size,
            bin.container.high[1],
            label(instance, at.item),
        ));
    }
    for (number, cut) in (1..).zip(cutting_plan(instance, problem, placements)) {
        if let Some(bin) = bins.get_mut(&cut.bin.unwrap_or(0)) {
            let size = Vec::from_iter(
                cut.from.iter().zip(&cut.to).map(|(from, to)| to.minus(from).to_f64()),
            );
            let solid =
                Solid::new(&floats(&cut.from), &size, bin.container.high[1], format!("{number}"));
            bin.cuts.push((solid, if size.len() == 3 { [0, 2, 1][cut.axis] } else { cut.axis }));
        }
    }
    let mut bins: Vec<Bin> = bins.into_values().collect();
    let subject = match instance.containers.is_empty() {
        true => {
            format!("container {}", sides_text(&container_of(instance, problem, placements, None)))
        }
        false => format!("{} bin(s)", bins.len()),
    };
    bins.resize_with(bins.len().max(1), || empty(0));
    bins.iter_mut().for_each(|bin| scene::colour(&mut bin.solids));
    let measure = objective.map(|objective| {
        format!(", {} {}", problem.measure(instance), shortened(&objective.to_string(), 24))
    });
    Ok((bins, subject + &measure.unwrap_or_default()))
}

fn largest(extents: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    extents.fold((0.0, 0.0), |a, b| (a.0.max(b.0), a.1.max(b.1)))
}

/// The panels in a grid, under the instance's name and a caption.
fn sheet(
    name: &str,
    caption: &str,
    extent: (f64, f64),
    is_labelled: bool,
    panels: usize,
    mut paint: impl FnMut(usize, Panel) -> Result<()>,
) -> Result<String> {
    let columns = (panels as f64).sqrt().ceil() as usize;
    let scale = (SIZE / columns as f64).max(100.0) / extent.0.max(extent.1).max(f64::MIN_POSITIVE);
    let cell = (
        (extent.0 * scale) as i32 + MARGIN,
        (extent.1 * scale) as i32 + MARGIN + LABEL * i32::from(is_labelled),
    );
    let title = shortened(name, 70);
    let width = (cell.0 * columns as i32 - MARGIN)
        .max(text_width(&title, 8.0))
        .max(text_width(caption, 7.0));
    canvas::draw((width + 2 * MARGIN, TITLE + cell.1 * panels.div_ceil(columns) as i32), |canvas| {
        canvas.text(&title, (MARGIN, 40), 8.0, HPos::Left)?;
        canvas.text(caption, (MARGIN, 88), 7.0, HPos::Left)?;
        (0..panels).try_for_each(|index| {
            let origin = (
                MARGIN + cell.0 * (index % columns) as i32,
                TITLE - MARGIN - LABEL * i32::from(is_labelled)
                    + cell.1 * (index / columns + 1) as i32,
            );
            paint(index, Panel { canvas, origin, scale })
        })
    })
}

pub(crate) fn svg(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
) -> Result<String> {
    let (mut bins, caption) = arrange(instance, problem, placements)?;
    let extent = largest(bins.iter().map(|bin| bin.container.extent()));
    sheet(
        &instance.name,
        &caption,
        extent,
        !instance.containers.is_empty(),
        bins.len(),
        |bin, panel| {
            let Bin { container, solids, cuts } = &mut bins[bin];
            let label = std::mem::take(&mut container.label);
            if !label.is_empty() {
                let points =
                    (6.0 * extent.0 * panel.scale / f64::from(text_width(&label, 6.0))).min(6.0);
                panel.canvas.text(
                    &label,
                    (panel.origin.0, panel.origin.1 + LABEL),
                    points,
                    HPos::Left,
                )?;
            }
            panel.draw(container, std::mem::take(solids))?;
            panel.cuts(cuts)
        },
    )
}

/// The empty container, then one box for each of `items`, all to one scale.
pub(crate) fn misfit(instance: &Instance, items: &[usize]) -> Result<String> {
    can_draw(instance)?;
    instance.need_one_container(Problem::Opp, "a picture of boxes that do not fit")?;
    let last = instance.dimension() - 1;
    let tallest = items.iter().map(|&item| &instance.items[item].size[last]).max();
    let walls = walls(instance, tallest.filter(|_| instance.container[last].is_none()));
    let container = container(&walls);
    let solid = |(colour, &item): (usize, &usize)| {
        let size = floats(&instance.items[item].size);
        Solid {
            colour: colour % 3,
            ..Solid::new(&vec![0.0; size.len()], &size, container.high[1], label(instance, item))
        }
    };
    let solids: Vec<Solid> = items.iter().enumerate().map(solid).collect();
    let extent = largest(solids.iter().chain([&container]).map(Solid::extent));
    let caption = format!(
        "container {}, and {} box(es) that do not fit it together",
        sides_text(&walls),
        items.len()
    );
    sheet(&instance.name, &caption, extent, false, 1 + solids.len(), |index, panel| {
        match index.checked_sub(1) {
            Some(index) => panel.solid(&solids[index], 0.5),
            None => panel.draw(&container, Vec::new()),
        }
    })
}
