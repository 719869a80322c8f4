//! One container and its boxes, in up to three dimensions, as the pictures draw them.

use plotters::prelude::{BLACK, RGBColor};
use plotters::style::text_anchor::HPos;
use serde::Serialize;

use super::canvas::{Canvas, Point, text_width, tint};
use crate::model::error::Result;

/// Up to this many boxes, hidden faces and neighbours are worked out exactly; it takes quadratic time.
const EXACT_DEPTH_ORDER: usize = 1500;
/// How far the third axis is drawn to the right and up, per unit.
const SLANT: (f64, f64) = (0.45, 0.35);
const CUT: RGBColor = RGBColor(200, 0, 0);
/// The colours of the palette, with black last.
const COLOURS: [usize; 7] = [0, 1, 2, 4, 5, 6, 3];

/// Its coordinates are right, up and back.
#[derive(Clone, Default, Serialize)]
pub(super) struct Solid {
    pub low: [f64; 3],
    pub high: [f64; 3],
    pub label: String,
    pub colour: usize,
}

impl Solid {
    /// In three dimensions the last axis points up, as a strip grows. In one, a box is `bar` tall.
    pub fn new(corner: &[f64], size: &[f64], bar: f64, label: String) -> Self {
        let arranged = |sides: &[f64], thickness: f64| match *sides {
            [x] => [x, thickness, 0.0],
            [x, y] => [x, y, 0.0],
            _ => [sides[0], sides[2], sides[1]],
        };
        let low = arranged(corner, 0.0);
        let size = arranged(size, bar);
        Self { low, high: std::array::from_fn(|axis| low[axis] + size[axis]), label, colour: 0 }
    }

    /// The width and the height that it takes on the page.
    pub fn extent(&self) -> (f64, f64) {
        let side = |axis: usize| self.high[axis] - self.low[axis];
        (side(0) + SLANT.0 * side(2), side(1) + SLANT.1 * side(2))
    }

    pub fn fill(&self, strength: f64) -> RGBColor {
        tint(self.colour, strength * if self.colour == 3 { 0.5 } else { 1.0 })
    }

    fn touches(&self, other: &Self) -> bool {
        let shared = |axis: usize| {
            self.high[axis].min(other.high[axis]) - self.low[axis].max(other.low[axis])
        };
        let tolerance = 1e-9 * self.high.iter().sum::<f64>();
        (0..3).all(|axis| shared(axis) >= -tolerance) && (0..3).any(|axis| shared(axis) > tolerance)
    }
}

/// Gives each solid the colour that the fewest of its neighbours have, the most crowded solid first.
pub(super) fn colour(solids: &mut [Solid]) {
    let compared = if solids.len() <= EXACT_DEPTH_ORDER { solids.len() } else { 0 };
    let near = |a: usize| {
        Vec::from_iter((0..compared).filter(|&b| a != b && solids[a].touches(&solids[b])))
    };
    let mut neighbours: Vec<(usize, Vec<usize>)> =
        (0..solids.len()).map(|index| (index, near(index))).collect();
    neighbours.sort_by_key(|(_, near)| std::cmp::Reverse(near.len()));
    let mut chosen = vec![None; solids.len()];
    for (index, near) in neighbours {
        let clashes =
            |colour: &usize| near.iter().filter(|&&other| chosen[other] == Some(*colour)).count();
        let candidates = (0..6).map(|step| COLOURS[(index + step) % 6]).chain([COLOURS[6]]);
        chosen[index] = candidates.min_by_key(clashes);
        solids[index].colour = chosen[index].unwrap_or(0);
    }
}

/// A place on the canvas, with the origin at the lower left.
pub(super) struct Panel<'a, 'b> {
    pub canvas: &'a Canvas<'b>,
    pub origin: Point,
    pub scale: f64,
}

impl Panel<'_, '_> {
    /// The face of a solid across `axis`, at its high or low end.
    fn face(&self, solid: &Solid, axis: usize, high: bool) -> [Point; 4] {
        [(false, false), (true, false), (true, true), (false, true)].map(|(first, second)| {
            let mut corner = [0.0; 3];
            for (turn, high) in [high, first, second].into_iter().enumerate() {
                let axis = (axis + turn) % 3;
                corner[axis] = self.scale * if high { solid.high[axis] } else { solid.low[axis] };
            }
            (
                self.origin.0 + (corner[0] + SLANT.0 * corner[2]).round() as i32,
                self.origin.1 - (corner[1] + SLANT.1 * corner[2]).round() as i32,
            )
        })
    }

    pub fn draw(&self, container: &Solid, solids: Vec<Solid>) -> Result<()> {
        let spatial = container.high[2] > 0.0;
        for &(axis, high) in &[(2, true), (0, false), (1, false)][..if spatial { 3 } else { 1 }] {
            self.canvas.fill(&self.face(container, axis, high), RGBColor(245, 245, 245))?;
            self.canvas.outline(&self.face(container, axis, high), RGBColor(140, 140, 140), 0.5)?;
        }
        let weight = if solids.len() > 200 { 0.25 } else { 0.5 };
        for solid in if spatial { back_to_front(solids) } else { solids } {
            self.solid(&solid, weight)?;
        }
        self.canvas.outline(&self.face(container, 2, false), BLACK, if spatial { 0.3 } else { 1.0 })
    }

    /// Red lines, each with its number where it has room. In three dimensions a cut is the outline of its plane.
    pub fn cuts(&self, cuts: &[(Solid, usize)]) -> Result<()> {
        for (cut, axis) in cuts {
            let is_spatial = cut.high[2] > 0.0;
            let face = self.face(cut, if is_spatial { *axis } else { 2 }, false);
            if !is_spatial {
                self.canvas.fill(&face, CUT)?;
            }
            self.canvas.outline(&face, CUT, if is_spatial { 0.4 } else { 0.8 })?;
        }
        for (cut, _) in cuts.iter().filter(|&(solid, _)| solid.high[2] == 0.0) {
            let [(left, bottom), _, (right, top), _] = self.face(cut, 2, false);
            let half = text_width(&cut.label, 4.5) / 2 + 3;
            let x = (left + right) / 2;
            let y = (top + bottom) / 2;
            if (right - left).max(bottom - top) > 4 * half + 20 {
                self.canvas.fill(
                    &[
                        (x - half, y - 11),
                        (x + half, y - 11),
                        (x + half, y + 11),
                        (x - half, y + 11),
                    ],
                    RGBColor(255, 235, 235),
                )?;
                self.canvas.text(&cut.label, (x, y), 4.5, HPos::Center)?;
            }
        }
        Ok(())
    }

    pub fn solid(&self, solid: &Solid, weight: f64) -> Result<()> {
        let faces = if solid.high[2] > 0.0 { 3 } else { 1 };
        for &(axis, high, strength) in
            &[(2, false, 0.45), (1, true, 0.25), (0, true, 0.65)][..faces]
        {
            let face = self.face(solid, axis, high);
            self.canvas.fill(&face, solid.fill(strength))?;
            self.canvas.outline(&face, BLACK, weight)?;
        }
        let [(left, bottom), _, (right, top), _] = self.face(solid, 2, false);
        let centre = ((left + right) / 2, (top + bottom) / 2);
        let fits = |size: f64, along: i32, across: i32| {
            text_width(&solid.label, size) + 4 <= along && f64::from(across) >= 4.4 * size
        };
        // A smaller label is easier to read than one on its side.
        if let Some(size) =
            [7.0, 6.0, 5.0].into_iter().find(|&size| fits(size, right - left, bottom - top))
        {
            self.canvas.text(&solid.label, centre, size, HPos::Center)?;
        } else if fits(6.0, bottom - top, right - left) {
            self.canvas.sideways_text(&solid.label, centre, 6.0)?;
        }
        Ok(())
    }
}

/// An order in which no solid is drawn after one that hides part of it, as far as there is one.
fn back_to_front(mut solids: Vec<Solid>) -> Vec<Solid> {
    let nearness = |solid: &Solid| solid.low[0] + solid.low[1] - solid.high[2];
    solids.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
    if solids.len() > EXACT_DEPTH_ORDER {
        return solids;
    }
    // Whether a ray from inside `far` towards the eye passes through `near`.
    let hides = |near: &Solid, far: &Solid| {
        let towards_eye = [SLANT.0, SLANT.1, -1.0];
        let mut enters = 0.0f64;
        let mut leaves = f64::INFINITY;
        for (axis, speed) in towards_eye.into_iter().enumerate() {
            let a = (near.low[axis] - far.high[axis]) / speed;
            let b = (near.high[axis] - far.low[axis]) / speed;
            enters = enters.max(a.min(b));
            leaves = leaves.min(a.max(b));
        }
        leaves - enters > 1e-9 * (far.high[0] + far.high[1] + far.high[2])
    };
    let hidden_by = |near: usize| {
        (0..solids.len()).filter(|&far| far != near && hides(&solids[near], &solids[far])).count()
    };
    let mut waiting: Vec<(usize, usize)> =
        (0..solids.len()).map(|near| (hidden_by(near), near)).collect();
    let mut ranks = vec![0; solids.len()];
    while let Some(place) = (0..waiting.len()).min_by_key(|&place| waiting[place]) {
        let (_, drawn) = waiting.swap_remove(place);
        ranks[drawn] = solids.len() - waiting.len();
        waiting
            .iter_mut()
            .filter(|(_, index)| hides(&solids[*index], &solids[drawn]))
            .for_each(|(hiding, _)| *hiding -= 1);
    }
    let mut ranked: Vec<_> = ranks.into_iter().zip(solids).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, solid)| solid).collect()
}
