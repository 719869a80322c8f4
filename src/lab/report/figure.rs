//! What a figure shows, apart from how it is drawn. SVG and pgfplots both start from this.

use super::spec::AxisSpec;
use super::style::Style;
use crate::lab::sweep::Cell;
use crate::model::error::{Result, refuse};

pub(super) type Spot = (f64, f64);

#[derive(Default)]
pub(super) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub caption: String,
    pub style: Style,
    pub x: Axis,
    pub y: Axis,
    pub is_square: bool,
    pub series: Vec<Series>,
    /// The tiles of a heat map: the centre of a unit square, and how dark it is, from 0 to 1.
    pub tiles: Vec<(Spot, f64)>,
    /// Small texts, centred on their places.
    pub notes: Vec<(Spot, String)>,
}

#[derive(Default)]
pub(super) struct Axis {
    pub label: String,
    pub log: bool,
    pub range: (f64, f64),
    pub ticks: Vec<(f64, Tick)>,
}

#[derive(Clone)]
pub(super) enum Tick {
    Text(String),
    /// A digit times a power of ten.
    Scientific(u8, i32),
}

pub(super) struct Series {
    /// The label is empty for a series with no entry in the legend.
    pub label: String,
    pub look: Look,
    pub points: Vec<Spot>,
    /// The run behind each point, where points stand for runs.
    pub runs: Vec<Cell>,
}

/// The number picks a colour, dashes and a mark together, so that greyscale loses nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Look {
    Line(usize),
    Steps(usize),
    Marks(usize),
    /// Thin steps with no marks.
    Bound(usize),
    /// A thin stroke from each even point to the next.
    Spread(usize),
    /// Filled arrowheads: the true value lies beyond.
    Beyond(usize),
    /// A dashed grey line.
    Limit,
    /// A broad, pale line behind the others.
    Envelope,
    /// A thin grey line.
    Guide,
}

/// The colours are from Okabe and Ito's palette for colour-blind readers.
pub(super) const COLOURS: [(u8, u8, u8); 7] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (0, 0, 0),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
];
/// The lengths of dash and gap, in points.
pub(super) const DASHES: [Option<(f64, f64)>; 4] =
    [None, Some((4.0, 2.0)), Some((1.0, 1.5)), Some((7.0, 2.0))];
pub(super) const MARKS: usize = 6;
/// The most marks on one line.
const MARKS_PER_LINE: usize = 9;
/// Points closer than this share of an axis look the same in print, and one stands for all.
const RESOLUTION: f64 = 1.0 / 250.0;

impl Axis {
    /// Covers the values, which must be positive, from just below to just above.
    pub fn log(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(values.map(f64::log10));
        let padding = 0.04 * (high - low).max(1.0);
        let (low, high) = if high - low < 1.0 {
            (low.floor() - padding, high.max(low.floor() + 1.0) + padding)
        } else {
            (low - padding, high + padding)
        };
        let range = (10f64.powf(low), 10f64.powf(high));
        Self { label: label.into(), log: true, range, ticks: log_ticks(range) }
    }

    pub fn linear(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.collect();
        let (low, high) = extent(values.iter().copied());
        let span = if high > low { high - low } else { 1.0 };
        let least =
            if values.iter().all(|value| value.fract() == 0.0) && high > 1.0 { 1.0 } else { 0.0 };
        let decade = 10f64.powf((span / 6.0).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|step| span / step <= 6.0)
            .unwrap_or(span)
            .max(least);
        let range = (low - 0.03 * span, low + 1.03 * span);
        let multiples = (range.0 / step).ceil() as i64..=(range.1 / step).floor() as i64;
        Self {
            label: label.into(),
            log: false,
            range,
            ticks: multiples
                .map(|k| k as f64 * step)
                .map(|value| (value, Tick::Text(decimal(value))))
                .collect(),
        }
    }

    /// The names from the top down, at the coordinates 0, -1, -2 and so on.
    pub fn categories(names: &[String]) -> Self {
        let ticks = names
            .iter()
            .enumerate()
            .map(|(index, name)| (-(index as f64), Tick::Text(name.clone())))
            .collect();
        Self { label: String::new(), log: false, range: (0.4 - names.len() as f64, 0.6), ticks }
    }

    /// A tick for each level, at the coordinates 0, 1, 2 and so on.
    pub fn steps(label: &str, levels: &[f64]) -> Self {
        let ticks = levels
            .iter()
            .enumerate()
            .map(|(place, &level)| (place as f64, Tick::Text(decimal(level))));
        Self {
            label: label.into(),
            log: false,
            range: (-0.5, levels.len() as f64 - 0.5),
            ticks: ticks.collect(),
        }
    }

    /// Adjusts the axis to what the spec says about it. `values` are those of the points.
    fn adjusted(self, spec: &AxisSpec, values: Vec<f64>) -> Result<Self> {
        let label = spec.label.clone().unwrap_or(self.label.clone());
        let log = spec.log.unwrap_or(self.log);
        if log == self.log && spec.min.is_none() && spec.max.is_none() {
            return Ok(Self { label, ..self });
        }
        let covering = |values: &mut dyn Iterator<Item = f64>| {
            if log { Self::log(&label, values) } else { Self::linear(&label, values) }
        };
        let whole = covering(&mut values.into_iter().filter(|&value| !log || value > 0.0));
        let range = (spec.min.unwrap_or(whole.range.0), spec.max.unwrap_or(whole.range.1));
        if !(range.0 < range.1 && range.0.abs().max(range.1.abs()) < 1e100)
            || (log && range.0 < 1e-100)
        {
            refuse!(
                "an axis from {} to {} cannot be drawn{}",
                range.0,
                range.1,
                if log { " on a logarithmic scale" } else { "" }
            );
        }
        let mut axis = Self { range, ..covering(&mut [range.0, range.1].into_iter()) };
        if log {
            axis.ticks = log_ticks(range);
        }
        axis.ticks.retain(|&(value, _)| (range.0..=range.1).contains(&value));
        Ok(axis)
    }

    /// The place of a value, from 0 at one end to 1 at the other.
    pub fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.log { value.log10() } else { value };
        (scale(value) - scale(self.range.0)) / (scale(self.range.1) - scale(self.range.0))
    }
}

/// Finds at least three ticks: the powers of ten if those are enough, and else ever more of the numbers between them.
fn log_ticks(range: (f64, f64)) -> Vec<(f64, Tick)> {
    let low = range.0.log10();
    let high = range.1.log10();
    let with_factors = |factors: &[u8]| {
        let powers = (low.floor() as i32..=high.floor() as i32)
            .step_by(((high - low) / 7.0).ceil().max(1.0) as usize);
        let tick = |power: i32, factor: u8| {
            let value = f64::from(factor) * 10f64.powi(power);
            (
                value,
                if high < 4.0 && low > -4.0 {
                    Tick::Text(decimal(value))
                } else {
                    Tick::Scientific(factor, power)
                },
            )
        };
        let ticks = powers.flat_map(|power| factors.iter().map(move |&factor| tick(power, factor)));
        Vec::from_iter(ticks.filter(|&(value, _)| (range.0..=range.1).contains(&value)))
    };
    let mut choices =
        [&[1][..], &[1, 3], &[1, 2, 5], &[1, 2, 3, 4, 6, 8]].into_iter().map(with_factors);
    let evenly = || {
        Vec::from_iter(
            Axis::linear("", [range.0, range.1].into_iter())
                .ticks
                .into_iter()
                .filter(|&(value, _)| value > 0.0),
        )
    };
    choices.find(|ticks| ticks.len() >= 3).unwrap_or_else(evenly)
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .filter(|value| value.is_finite())
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 1.0))
}

/// Writes a number, with the noise of binary fractions rounded away.
pub(super) fn decimal(value: f64) -> String {
    let text = format!("{:.9}", value + 0.0);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl Figure {
    pub fn xs(&self) -> impl Iterator<Item = f64> {
        self.series.iter().flat_map(|series| series.points.iter().map(|&(x, _)| x))
    }

    pub fn ys(&self) -> impl Iterator<Item = f64> {
        self.series.iter().flat_map(|series| series.points.iter().map(|&(_, y)| y))
    }

    pub fn adjust_axes(&mut self, x: &AxisSpec, y: &AxisSpec) -> Result<()> {
        let xs = self.xs().collect();
        let ys = self.ys().collect();
        self.x = std::mem::take(&mut self.x).adjusted(x, xs)?;
        self.y = std::mem::take(&mut self.y).adjusted(y, ys)?;
        // A logarithmic axis has no place for these.
        let x_log = self.x.log;
        let y_log = self.y.log;
        for series in &mut self.series {
            series.retain(|&(x, y)| (!x_log || x > 0.0) && (!y_log || y > 0.0));
        }
        Ok(())
    }

    /// Drops the points that print could not tell apart, which large sweeps have by thousands.
    pub fn thin(&mut self) {
        for series in self.series.iter_mut().filter(|series| series.points.len() > 1000) {
            let mut seen = std::collections::HashSet::new();
            let last = series.points[series.points.len() - 1];
            let cell = |&(x, y): &Spot| {
                ((self.x.share(x) / RESOLUTION) as i64, (self.y.share(y) / RESOLUTION) as i64)
            };
            series.retain(|point| seen.insert(cell(point)) || *point == last);
        }
    }

    /// The labels and looks of the legend.
    pub fn legend(&self) -> Vec<(&str, Look)> {
        self.series
            .iter()
            .filter(|series| !series.label.is_empty())
            .map(|series| (series.label.as_str(), series.look))
            .collect()
    }
}

impl Series {
    pub fn new(label: impl Into<String>, look: Look, points: Vec<Spot>) -> Self {
        Self { label: label.into(), look, points, runs: Vec::new() }
    }

    pub fn of_runs(
        label: impl Into<String>,
        look: Look,
        points: impl Iterator<Item = (Spot, Cell)>,
    ) -> Self {
        let (points, runs) = points.unzip();
        Self { label: label.into(), look, points, runs }
    }

    fn retain(&mut self, is_kept: impl FnMut(&Spot) -> bool) {
        let kept = Vec::from_iter(self.points.iter().map(is_kept));
        let mut for_points = kept.iter();
        let mut for_runs = kept.iter();
        self.points.retain(|_| for_points.next() == Some(&true));
        self.runs.retain(|_| for_runs.next() == Some(&true));
    }

    /// One point in so many has a mark.
    pub fn mark_every(&self) -> usize {
        if matches!(self.look, Look::Marks(_) | Look::Beyond(_)) || self.points.len() <= 16 {
            1
        } else {
            self.points.len().div_ceil(MARKS_PER_LINE)
        }
    }
}

#[test]
fn a_logarithmic_axis_has_three_to_nine_numbers() {
    for (low, factor) in [1e-6, 0.003, 1.1, 7.0, 1.2e4, 9e8]
        .into_iter()
        .flat_map(|low| [1.0, 1.5, 4.0, 30.0, 200.0, 1e5, 1e12].map(|factor| (low, factor)))
    {
        let axis = Axis::log("", [low, low * factor].into_iter());
        assert!((3..=9).contains(&axis.ticks.len()), "{low} {factor}");
    }
}
