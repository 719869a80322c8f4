//! A packing with its intervals along each axis and its graphs, as in the paper's figures.

use std::f64::consts::TAU;

use plotters::prelude::{BLACK, Color, RGBColor};
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, Point, rectangle};
use super::escape::shortened;
use super::packing_picture::{Bin, arrange, can_draw};
use super::scene::{Panel, Solid};
use crate::model::error::{Result, refuse};
use crate::model::{ClassGraphs, EdgeLists, Instance, Outcome, Placement, Problem};

const MAX_BOXES: usize = 64;
const PACKING: f64 = 640.0;
const MARGIN: i32 = 40;
const LANE: i32 = 38;
const HEADING: i32 = 70;
const VERTEX: i32 = 22;

/// A class, and one of its packings. Its vertices are the entries of `placements`.
pub(crate) struct ShownClass<'a> {
    pub title: String,
    pub edges: &'a EdgeLists,
    pub placements: &'a [Placement],
}

pub(crate) fn can_draw_class(instance: &Instance) -> Result<()> {
    if instance.boxes() > MAX_BOXES as u128 {
        refuse!("a picture of a class shows up to {MAX_BOXES} boxes, not {}", instance.boxes());
    }
    can_draw(instance)
}

/// One class under another.
pub(crate) fn svg(instance: &Instance, problem: Problem, classes: &[ShownClass]) -> Result<String> {
    can_draw_class(instance)?;
    let rows = classes
        .iter()
        .map(|class| Row::new(instance, problem, class))
        .collect::<Result<Vec<_>>>()?;
    let left = MARGIN + rows.iter().map(Row::left_of_packing).max().unwrap_or(0);
    let width = left + rows.iter().map(Row::width).max().unwrap_or(PACKING as i32);
    canvas::draw((width, rows.iter().map(Row::height).sum::<i32>().max(HEADING)), |canvas| {
        rows.iter()
            .try_fold(0, |top, row| row.draw(canvas, (left, top)).map(|()| top + row.height()))
            .map(drop)
    })
}

struct Row<'a> {
    class: &'a ShownClass<'a>,
    container: Solid,
    solids: Vec<Solid>,
    scale: f64,
    /// Each box has on each axis an interval on the page, and a lane in which it meets no other.
    intervals: Vec<Vec<(i32, i32, i32)>>,
}

impl<'a> Row<'a> {
    fn new(instance: &Instance, problem: Problem, class: &'a ShownClass<'a>) -> Result<Self> {
        let Bin { container, mut solids, .. } =
            arrange(instance, problem, class.placements)?.0.swap_remove(0);
        solids.iter_mut().enumerate().for_each(|(vertex, solid)| solid.label = vertex.to_string());
        let scale = PACKING / container.extent().0.max(container.extent().1).max(f64::MIN_POSITIVE);
        let on_axis = |axis: usize| {
            let axis = if instance.dimension() == 3 { [0, 2, 1][axis] } else { axis };
            in_lanes(
                solids
                    .iter()
                    .map(|solid| {
                        [solid.low, solid.high].map(|end| (scale * end[axis]).round() as i32)
                    })
                    .collect(),
            )
        };
        let intervals = (0..instance.dimension()).map(on_axis).collect();
        Ok(Self { class, container, solids, scale, intervals })
    }

    /// In two dimensions the second axis stands left of the packing. All others lie under it.
    fn stands(&self, axis: usize) -> bool {
        self.intervals.len() == 2 && axis == 1
    }

    fn band(&self, axis: usize) -> i32 {
        MARGIN
            + 10
            + LANE * self.intervals[axis].iter().map(|&(_, _, lane)| lane + 1).max().unwrap_or(0)
    }

    fn left_of_packing(&self) -> i32 {
        if self.stands(1) { self.band(1) } else { 0 }
    }

    fn radius(&self) -> i32 {
        (9 * self.solids.len() as i32).max(190)
    }

    fn graph_cell(&self) -> i32 {
        2 * (self.radius() + VERTEX + MARGIN)
    }

    fn width(&self) -> i32 {
        PACKING as i32 + MARGIN + self.graph_cell() * self.intervals.len() as i32
    }

    fn packing_height(&self) -> i32 {
        (self.container.extent().1 * self.scale) as i32
    }

    fn height(&self) -> i32 {
        let lying: i32 = (0..self.intervals.len())
            .filter(|&axis| !self.stands(axis))
            .map(|axis| self.band(axis))
            .sum();
        HEADING + (self.packing_height() + lying).max(self.graph_cell()) + MARGIN
    }

    fn draw(&self, canvas: &Canvas, (left, top): Point) -> Result<()> {
        canvas.text(
            &shortened(&self.class.title, 70),
            (left, top + HEADING / 2),
            8.0,
            HPos::Left,
        )?;
        let origin = (left, top + HEADING + self.packing_height());
        Panel { canvas, origin, scale: self.scale }.draw(&self.container, self.solids.clone())?;
        let mut below = origin.1;
        for axis in 0..self.intervals.len() {
            let name = format!("axis {axis}");
            if self.stands(axis) {
                canvas.sideways_text(
                    &name,
                    (left - 26, origin.1 - self.packing_height() / 2),
                    7.0,
                )?;
                self.draw_intervals(canvas, axis, |along, across| {
                    (left - across, origin.1 - along)
                })?;
            } else {
                canvas.text(&name, (left, below + 26), 7.0, HPos::Left)?;
                self.draw_intervals(canvas, axis, |along, across| (left + along, below + across))?;
                below += self.band(axis);
            }
            let cell = self.graph_cell();
            let centre = (
                left + PACKING as i32 + MARGIN + cell * axis as i32 + cell / 2,
                top + HEADING + cell / 2,
            );
            canvas.text(
                &format!("graph of {name}"),
                (centre.0, top + HEADING + 10),
                7.0,
                HPos::Center,
            )?;
            self.draw_graph(canvas, axis, centre)?;
        }
        Ok(())
    }

    fn draw_intervals(
        &self,
        canvas: &Canvas,
        axis: usize,
        place: impl Fn(i32, i32) -> Point,
    ) -> Result<()> {
        for (solid, &(start, end, lane)) in self.solids.iter().zip(&self.intervals[axis]) {
            let near = MARGIN + 10 + lane * LANE;
            let corners = rectangle(place(start, near), place(end, near + LANE - 6));
            canvas.fill(&corners, solid.fill(0.45))?;
            canvas.outline(&corners, BLACK, 0.4)?;
            canvas.text(
                &solid.label,
                place((start + end) / 2, near + LANE / 2 - 3),
                5.5,
                HPos::Center,
            )?;
        }
        Ok(())
    }

    fn draw_graph(&self, canvas: &Canvas, axis: usize, centre: Point) -> Result<()> {
        let place = |vertex: usize| {
            let (sine, cosine) = (TAU * vertex as f64 / self.solids.len() as f64).sin_cos();
            let radius = f64::from(self.radius());
            (centre.0 + (radius * sine) as i32, centre.1 + 15 - (radius * cosine) as i32)
        };
        for &(a, b) in &self.class.edges[axis] {
            canvas.line(vec![place(a), place(b)], RGBColor(70, 70, 70), 0.5)?;
        }
        for (vertex, solid) in self.solids.iter().enumerate() {
            canvas.circle(place(vertex), VERTEX, solid.fill(0.45).filled())?;
            canvas.circle(place(vertex), VERTEX, BLACK.stroke_width(2))?;
            canvas.text(&solid.label, place(vertex), 6.0, HPos::Center)?;
        }
        Ok(())
    }
}

fn in_lanes(spans: Vec<[i32; 2]>) -> Vec<(i32, i32, i32)> {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&index| spans[index]);
    let mut placed = vec![(0, 0, 0); spans.len()];
    let mut ends = vec![0; spans.len()];
    for index in order {
        let [start, end] = spans[index];
        let lane = ends.iter().position(|&taken| taken <= start).unwrap_or(0);
        placed[index] = (start, end, lane as i32);
        ends[lane] = end;
    }
    placed
}

/// The class of a result that has a packing: the one that it states, or else the packing's own.
pub(crate) fn of_outcome(
    instance: &Instance,
    problem: Problem,
    outcome: &Outcome,
) -> Result<String> {
    can_draw_class(instance)?;
    let class = outcome.class.clone().or_else(|| ClassGraphs::of(instance, &outcome.placements));
    let Some(ClassGraphs { edges }) = class.filter(|_| problem != Problem::Bin) else {
        refuse!("this result has no class to draw")
    };
    svg(
        instance,
        problem,
        &[ShownClass {
            title: instance.name.clone(),
            edges: &edges,
            placements: &outcome.placements,
        }],
    )
}
