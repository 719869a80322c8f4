//! The size and lettering of a figure.

use serde::Deserialize;

#[derive(Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Style {
    pub width: Inches,
    /// The height of the whole figure. By default it follows from the width and the legend.
    pub height: Option<Inches>,
    pub font: Typeface,
    pub font_size: Points,
    pub legend: LegendPlace,
}

/// One column of a two-column article.
pub(super) const COLUMN: Inches = Inches(3.3);

impl Default for Style {
    fn default() -> Self {
        Self {
            width: COLUMN,
            height: None,
            font: Typeface::Sans,
            font_size: Points(8.0),
            legend: LegendPlace::Below,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) struct Inches(pub f64);

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) struct Points(pub f64);

/// A text such as "8.4cm", in inches.
fn inches(value: &toml::Value) -> Option<f64> {
    let units = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", 72.0)];
    let text = value.as_str()?;
    units.into_iter().find_map(|(unit, per_inch)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? / per_inch)
    })
}

impl TryFrom<toml::Value> for Inches {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let length = inches(&value).filter(|length| (1.5..=30.0).contains(length));
        length.map(Self).ok_or("a size has a unit, as in \"3.3in\", \"8.4cm\" or \"240pt\", and is from 1.5 to 30 inches")
    }
}

impl TryFrom<toml::Value> for Points {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let bare = value.as_float().or(value.as_integer().map(|points| points as f64));
        let size = bare
            .or(inches(&value).map(|length| 72.0 * length))
            .filter(|size| (4.0..=40.0).contains(size));
        size.map(Self).ok_or("a font size is from 4 to 40 points")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Typeface {
    Sans,
    Serif,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum LegendPlace {
    Below,
    Above,
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
    None,
}

impl LegendPlace {
    /// Says of a place inside the axes whether it is on the right, and whether at the top.
    pub fn corner(self) -> Option<(bool, bool)> {
        match self {
            Self::TopLeft => Some((false, true)),
            Self::TopRight => Some((true, true)),
            Self::BottomLeft => Some((false, false)),
            Self::BottomRight => Some((true, false)),
            _ => None,
        }
    }
}
