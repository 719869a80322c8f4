//! Draws a figure as SVG, at its size in print.

use plotters::prelude::{BLACK, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, PT, Point, rectangle, text_width, tint};
use super::canvas::{line_height, lines_within};
use super::figure::{Figure, Series, Spot, Tick};
use super::legend::Legend;
use super::strokes::{mark, stroke};
use super::style::{LegendPlace, Typeface};
use crate::model::error::{Result, refuse};

const GRID: RGBColor = RGBColor(226, 226, 226);
/// Of the axes, unless they are square.
const ASPECT: f64 = 0.72;
/// The darkest tile still shows black text.
pub(super) const DARKEST: f64 = 0.7;

fn tick_text(tick: &Tick) -> String {
    let raised = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    match tick {
        Tick::Text(text) => text.clone(),
        Tick::Scientific(factor, power) => {
            let factor = if *factor == 1 { String::new() } else { format!("{factor}·") };
            format!("{factor}10{}", power.to_string().chars().map(raised).collect::<String>())
        }
    }
}

fn units(inches: f64) -> i32 {
    (inches * 72.0 * PT).round() as i32
}

/// The places of a figure's parts.
pub(super) struct Frame<'a> {
    figure: &'a Figure,
    pub legend: Legend,
    /// The font size of the axes' labels, and then that of all other text.
    large: f64,
    small: f64,
    size: Point,
    top_left: Point,
    bottom_right: Point,
}

impl<'a> Frame<'a> {
    pub fn new(figure: &'a Figure) -> Result<Self> {
        let style = &figure.style;
        let large = style.font_size.0;
        let small = style.font_size.0 * 7.0 / 8.0;
        let width = units(style.width.0);
        let em = |count: f64| (count * large * PT) as i32;
        let ticks = Vec::from_iter(
            figure
                .y
                .ticks
                .iter()
                .map(|(_, tick)| lines_within(&tick_text(tick), small, width * 2 / 5)),
        );
        let widest_tick =
            ticks.iter().flatten().map(|line| text_width(line, small)).max().unwrap_or(0);
        // The label of the vertical axis takes width, on which the height depends, on which its lines depend.
        let tick_rows = (ticks.iter().map(Vec::len).max().unwrap_or(1) * ticks.len()) as i32;
        let mut lines = 1;
        loop {
            let label = if figure.y.label.is_empty() {
                em(0.8)
            } else {
                em(0.95) + lines as i32 * line_height(large)
            };
            let frame = Self::within(
                figure,
                widest_tick + label,
                width - em(1.0),
                width,
                tick_rows * line_height(small),
            )?;
            if frame.label_lines(&figure.y.label, false).len() <= lines {
                return Ok(frame);
            }
            lines += 1;
        }
    }

    /// `least` is the height of the axes that their ticks need.
    fn within(figure: &'a Figure, left: i32, right: i32, width: i32, least: i32) -> Result<Self> {
        let style = &figure.style;
        let large = figure.style.font_size.0;
        let small = large * 7.0 / 8.0;
        let em = |count: f64| (count * large * PT) as i32;
        let more_lines =
            lines_within(&figure.x.label, large, right - left + em(2.0)).len() as i32 - 1;
        let legend = Legend::new(
            figure,
            if style.legend.corner().is_some() { right - left } else { width },
            small,
        );
        let legend_height = |place| if style.legend == place { legend.size().1 } else { 0 };
        let top = em(0.6) + legend_height(LegendPlace::Above);
        let below = em(3.3) + more_lines * line_height(large) + legend_height(LegendPlace::Below);
        let across = if figure.is_square {
            right - left
        } else {
            (ASPECT * f64::from(width - em(5.0))) as i32
        };
        let inside = if style.legend.corner().is_some() { legend.size().1 + em(1.0) } else { 0 };
        let height = style
            .height
            .map_or(top + below + across.max(least).max(inside), |height| units(height.0));
        if (right - left).min(height - below - top) < em(3.0) {
            refuse!("the figure is too small for its text and legend");
        }
        Ok(Self {
            figure,
            legend,
            large,
            small,
            size: (width, height),
            top_left: (left, top),
            bottom_right: (right, height - below),
        })
    }

    /// The lines of the label of the horizontal axis, or of the vertical.
    pub fn label_lines(&self, label: &str, is_horizontal: bool) -> Vec<String> {
        let em = self.large * PT;
        let (left, top) = self.top_left;
        let (right, bottom) = self.bottom_right;
        lines_within(
            label,
            self.large,
            if is_horizontal {
                right - left + (2.0 * em) as i32
            } else {
                bottom - top + (1.2 * em) as i32
            },
        )
    }

    pub fn tick_lines(&self, text: &str) -> Vec<String> {
        lines_within(text, self.small, self.size.0 * 2 / 5)
    }

    /// The width and height of the axes, as shares of the figure's width.
    pub fn axes(&self) -> (f64, f64) {
        let share = |length: i32| f64::from(length) / f64::from(self.size.0);
        (share(self.bottom_right.0 - self.top_left.0), share(self.bottom_right.1 - self.top_left.1))
    }

    pub fn place(&self, &(x, y): &Spot) -> Point {
        let (left, top) = self.top_left;
        let (right, bottom) = self.bottom_right;
        let along =
            |share: f64, length: i32| (share.clamp(-1e3, 1e3) * f64::from(length)).round() as i32;
        (
            left + along(self.figure.x.share(x), right - left),
            bottom - along(self.figure.y.share(y), bottom - top),
        )
    }

    pub fn contains(&self, (x, y): Point) -> bool {
        (self.top_left.0..=self.bottom_right.0).contains(&x)
            && (self.top_left.1..=self.bottom_right.1).contains(&y)
    }

    pub fn svg(&self) -> Result<String> {
        let svg = canvas::draw(self.size, |canvas| {
            self.draw_background(canvas)?;
            let lines =
                Vec::from_iter(self.figure.series.iter().map(|series| {
                    Vec::from_iter(series.points.iter().map(|spot| self.place(spot)))
                }));
            self.figure
                .series
                .iter()
                .zip(&lines)
                .try_for_each(|(series, points)| stroke(canvas, points, series.look))?;
            if lines.iter().flatten().any(|&point| !self.contains(point)) {
                self.clear_margins(canvas)?;
            }
            self.draw_axes(canvas)?;
            self.figure
                .series
                .iter()
                .zip(&lines)
                .try_for_each(|(series, points)| self.draw_marks(canvas, series, points))?;
            for (spot, text) in
                self.figure.notes.iter().filter(|&&(spot, _)| self.contains(self.place(&spot)))
            {
                canvas.text(text, self.place(spot), self.small * 6.0 / 7.0, HPos::Center)?;
            }
            self.draw_legend(canvas)
        })?;
        Ok(if self.figure.style.font == Typeface::Serif { canvas::in_serif(&svg) } else { svg })
    }

    fn draw_background(&self, canvas: &Canvas) -> Result<()> {
        let figure = self.figure;
        let (left, top) = self.top_left;
        let (right, bottom) = self.bottom_right;
        for &((x, y), darkness) in &figure.tiles {
            canvas.fill(
                &rectangle(self.place(&(x - 0.5, y + 0.5)), self.place(&(x + 0.5, y - 0.5))),
                tint(0, DARKEST * darkness),
            )?;
        }
        let xs = figure
            .x
            .ticks
            .iter()
            .map(|&(value, _)| self.place(&(value, figure.y.range.0)).0)
            .map(|x| vec![(x, top), (x, bottom)]);
        let ys = figure
            .y
            .ticks
            .iter()
            .map(|&(value, _)| self.place(&(figure.x.range.0, value)).1)
            .map(|y| vec![(left, y), (right, y)]);
        xs.chain(ys)
            .filter(|_| figure.tiles.is_empty())
            .try_for_each(|line| canvas.line(line, GRID, 0.4))
    }

    /// Covers what lines have drawn outside a range that the spec has set.
    fn clear_margins(&self, canvas: &Canvas) -> Result<()> {
        let (left, top) = self.top_left;
        let (right, bottom) = self.bottom_right;
        let (width, height) = self.size;
        let margins = [
            ((0, 0), (left, height)),
            ((right, 0), (width, height)),
            ((0, 0), (width, top)),
            ((0, bottom), (width, height)),
        ];
        margins.into_iter().try_for_each(|(from, to)| canvas.fill(&rectangle(from, to), WHITE))
    }

    fn draw_axes(&self, canvas: &Canvas) -> Result<()> {
        let figure = self.figure;
        let (left, top) = self.top_left;
        let (right, bottom) = self.bottom_right;
        let em = |count: f64| (count * self.large * PT) as i32;
        for (value, tick) in &figure.x.ticks {
            canvas.text(
                &tick_text(tick),
                (self.place(&(*value, figure.y.range.0)).0, bottom + em(0.95)),
                self.small,
                HPos::Center,
            )?;
        }
        for (value, tick) in &figure.y.ticks {
            canvas.lines(
                &self.tick_lines(&tick_text(tick)),
                (left - em(0.35), self.place(&(figure.x.range.0, *value)).1),
                self.small,
                HPos::Right,
            )?;
        }
        canvas.outline(&rectangle((left, top), (right, bottom)), BLACK, 0.5)?;
        for (row, line) in (0..).zip(self.label_lines(&figure.x.label, true)) {
            canvas.text(
                &line,
                ((left + right) / 2, bottom + em(2.3) + row * line_height(self.large)),
                self.large,
                HPos::Center,
            )?;
        }
        (0..).zip(self.label_lines(&figure.y.label, false)).try_for_each(|(row, line)| {
            canvas.sideways_text(
                &line,
                (em(0.85) + row * line_height(self.large), (top + bottom) / 2),
                self.large,
            )
        })
    }

    fn draw_marks(&self, canvas: &Canvas, series: &Series, points: &[Point]) -> Result<()> {
        let mut marked =
            points.iter().step_by(series.mark_every()).filter(|&&point| self.contains(point));
        marked.try_for_each(|&point| mark(canvas, point, series.look))
    }

    fn draw_legend(&self, canvas: &Canvas) -> Result<()> {
        let (width, height) = self.legend.size();
        let inset = 10;
        let centred = (self.size.0 - width) / 2;
        let at = match self.figure.style.legend.corner() {
            Some((on_right, at_top)) => {
                let x = if on_right {
                    self.bottom_right.0 - width - inset
                } else {
                    self.top_left.0 + inset
                };
                let y = if at_top {
                    self.top_left.1 + inset
                } else {
                    self.bottom_right.1 - height - inset
                };
                canvas.fill(&rectangle((x, y), (x + width, y + height)), WHITE)?;
                (x, y)
            }
            None if self.figure.style.legend == LegendPlace::Above => (centred, 2),
            None => (centred, self.size.1 - height - 2),
        };
        self.legend.draw(canvas, at)
    }
}
