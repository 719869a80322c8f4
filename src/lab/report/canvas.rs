//! An SVG drawing by plotters, at 300 units to the inch.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::escape::wrapped;
use crate::model::error::{Error, Result, printable};

pub(super) type Point = (i32, i32);
/// Units per typographic point.
pub(super) const PT: f64 = 300.0 / 72.0;
/// plotters divides font sizes by this when it writes SVG.
const PLOTTERS_FONT_FACTOR: f64 = 1.24;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

pub(super) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// Estimates the width of a text at this size in points.
pub(super) fn text_width(text: &str, size: f64) -> i32 {
    let width = |c: char| {
        if "iljtfr .,:;'()[]|!-".contains(c) {
            0.38
        } else if c.is_ascii_lowercase() && !"mw".contains(c) || c.is_ascii_digit() {
            0.64
        } else {
            0.9
        }
    };
    (text.chars().map(width).sum::<f64>() * size * PT) as i32
}

/// The text in lines that are no wider than `room`.
pub(super) fn lines_within(text: &str, size: f64, room: i32) -> Vec<String> {
    wrapped(text, |line| text_width(line, size) <= room)
}

/// The distance from one line of text to the next.
pub(super) fn line_height(size: f64) -> i32 {
    (1.25 * size * PT) as i32
}

/// The SVG of what `paint` draws on white, with its true size in points.
pub(super) fn draw(
    (width, height): Point,
    paint: impl FnOnce(&Canvas) -> Result<()>,
) -> Result<String> {
    let mut svg = String::new();
    {
        let canvas = Canvas(
            SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area(),
        );
        canvas.0.fill(&WHITE).map_err(Error::input)?;
        paint(&canvas)?;
        canvas.0.present().map_err(Error::input)?;
    }
    let in_points = format!(
        "width=\"{:.1}pt\" height=\"{:.1}pt\"",
        f64::from(width) / PT,
        f64::from(height) / PT
    );
    Ok(svg.replacen(&format!("width=\"{width}\" height=\"{height}\""), &in_points, 1))
}

/// Sets a drawing in a serif font. A user's text cannot match, since its quotes are escaped.
pub(super) fn in_serif(svg: &str) -> String {
    svg.replace(&format!("font-family=\"{FONT}\""), "font-family=\"DejaVu Serif, Georgia, serif\"")
}

impl Canvas<'_> {
    /// `width` is in points.
    pub fn line(&self, points: Vec<Point>, colour: RGBColor, width: f64) -> Result<()> {
        self.0
            .draw(&PathElement::new(points, colour.stroke_width((width * PT).round() as u32)))
            .map_err(Error::input)
    }

    pub fn outline(&self, corners: &[Point], colour: RGBColor, width: f64) -> Result<()> {
        // Two corners over, so that the first has a proper joint.
        self.line(corners.iter().cycle().take(corners.len() + 2).copied().collect(), colour, width)
    }

    pub fn fill(&self, corners: &[Point], colour: RGBColor) -> Result<()> {
        self.0.draw(&Polygon::new(corners, colour)).map_err(Error::input)
    }

    pub fn circle(&self, centre: Point, radius: i32, style: ShapeStyle) -> Result<()> {
        self.0.draw(&Circle::new(centre, radius, style)).map_err(Error::input)
    }

    /// Centred vertically on `at`. `size` is in points.
    pub fn text(&self, text: &str, at: Point, size: f64, anchor: HPos) -> Result<()> {
        self.0.draw_text(&printable(text), &style(size, anchor), at).map_err(Error::input)
    }

    /// Lines that are together centred vertically on `at`.
    pub fn lines(&self, lines: &[String], (x, y): Point, size: f64, anchor: HPos) -> Result<()> {
        let first = y - (lines.len() as i32 - 1) * line_height(size) / 2;
        (0..).zip(lines).try_for_each(|(row, line)| {
            self.text(line, (x, first + row * line_height(size)), size, anchor)
        })
    }

    /// Reading upwards, centred on `at`.
    pub fn sideways_text(&self, text: &str, at: Point, size: f64) -> Result<()> {
        self.0
            .draw_text(
                &printable(text),
                &style(size, HPos::Center).transform(FontTransform::Rotate270),
                at,
            )
            .map_err(Error::input)
    }
}

fn style(size: f64, anchor: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT, (size * PT).round() * PLOTTERS_FONT_FACTOR).into_font())
        .pos(Pos::new(anchor, VPos::Center))
}

pub(super) fn rectangle((left, top): Point, (right, bottom): Point) -> [Point; 4] {
    [(left, top), (right, top), (right, bottom), (left, bottom)]
}

/// A colour of the palette, mixed with white: `strength` 1 is the colour itself.
pub(super) fn tint(index: usize, strength: f64) -> RGBColor {
    let (red, green, blue) = super::figure::COLOURS[index % super::figure::COLOURS.len()];
    let mixed = |channel: u8| (255.0 - strength * f64::from(255 - channel)) as u8;
    RGBColor(mixed(red), mixed(green), mixed(blue))
}
