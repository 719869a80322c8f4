//! Lays the entries of a legend out in columns.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Point, line_height, lines_within, text_width};
use super::figure::{Figure, Look};
use super::strokes::{mark, stroke};
use super::style::LegendPlace;
use crate::model::error::Result;

/// The length of an entry's line.
const SAMPLE: i32 = 70;
const PADDING: i32 = 30;

pub(super) struct Legend {
    /// The lines of each label.
    entries: Vec<(Vec<String>, Look)>,
    /// The width of each column.
    pub widths: Vec<i32>,
    font_size: f64,
    room: i32,
}

impl Legend {
    pub fn new(figure: &Figure, room: i32, font_size: f64) -> Self {
        let place = figure.style.legend;
        let mut legend = Self { entries: Vec::new(), widths: Vec::new(), font_size, room };
        let labels = figure.legend().into_iter().filter(|_| place != LegendPlace::None);
        legend.entries = labels.map(|(label, look)| (legend.lines(label), look)).collect();
        let widths = |columns: usize| {
            let lines = |column| {
                legend.entries.iter().skip(column).step_by(columns).flat_map(|(lines, _)| lines)
            };
            Vec::from_iter((0..columns).map(|column| {
                SAMPLE
                    + PADDING
                    + lines(column).map(|line| text_width(line, font_size)).max().unwrap_or(0)
            }))
        };
        let columns = if place.corner().is_some() { 1 } else { legend.entries.len() };
        legend.widths = (1..=columns)
            .rev()
            .map(widths)
            .find(|widths| widths.iter().sum::<i32>() <= room)
            .unwrap_or(vec![room]);
        legend
    }

    pub fn lines(&self, label: &str) -> Vec<String> {
        lines_within(label, self.font_size, self.room - SAMPLE - PADDING)
    }

    /// The rows of the legend, each with its height.
    fn rows(&self) -> impl Iterator<Item = (&[(Vec<String>, Look)], i32)> {
        self.entries.chunks(self.widths.len()).map(|row| {
            (
                row,
                line_height(self.font_size)
                    * row.iter().map(|(lines, _)| lines.len()).max().unwrap_or(1) as i32,
            )
        })
    }

    pub fn size(&self) -> Point {
        (self.widths.iter().sum(), self.rows().map(|(_, height)| height).sum())
    }

    pub fn draw(&self, canvas: &Canvas, (left, mut top): Point) -> Result<()> {
        for (row, height) in self.rows() {
            for (column, (lines, look)) in row.iter().enumerate() {
                let x = left + PADDING / 3 + self.widths[..column].iter().sum::<i32>();
                let y = top + height / 2;
                stroke(canvas, &[(x, y), (x + SAMPLE, y)], *look)?;
                mark(canvas, (x + SAMPLE / 2, y), *look)?;
                canvas.lines(lines, (x + SAMPLE + PADDING / 3, y), self.font_size, HPos::Left)?;
            }
            top += height;
        }
        Ok(())
    }
}
