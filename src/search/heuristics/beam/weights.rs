//! The weights of the beam's score. `weights.csv` has their values and meanings, and
//! `scripts/fit_beam.py` fits them.

use std::sync::LazyLock;

use crate::model::{EngineOption, Options};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Weights {
    pub(super) sides: f32,
    pub(super) boxes: f32,
    pub(super) value_at_risk: f32,
    pub(super) slack: f32,
    pub(super) slack_scale: f32,
    pub(super) edge: f32,
    pub(super) edge_by_boxes: f32,
    pub(super) edge_by_precision: f32,
    pub(super) short_edge: f32,
    pub(super) matched_edge: f32,
    pub(super) niche: f32,
    pub(super) matched_niche: f32,
}

const OPTION: &str = "beam_weights";

impl Weights {
    pub fn fitted() -> Self {
        static FITTED: LazyLock<Weights> = LazyLock::new(|| {
            let values =
                include_str!("weights.csv").lines().skip(1).filter_map(|row| row.split(',').nth(1));
            Weights::parse(&Vec::from_iter(values).join(",")).expect("weights.csv has all weights")
        });
        *FITTED
    }

    pub fn option() -> EngineOption {
        let check =
            |text: &str| if text == "fitted" { Ok(()) } else { Self::parse(text).map(drop) };
        EngineOption::text(
            OPTION,
            "fitted",
            check,
            "other weights for the beam's score, to fit them",
        )
    }

    pub fn of(options: &Options) -> Self {
        let given = options.find(OPTION).filter(|&text| text != "fitted");
        given.and_then(|text| Self::parse(text).ok()).unwrap_or_else(Self::fitted)
    }

    /// Reads the weights in the order of `weights.csv`.
    fn parse(text: &str) -> Result<Self, String> {
        let number = |word: &str| word.trim().parse().ok().filter(|value: &f32| value.abs() <= 1e3);
        let values = text.split(',').map(number).collect::<Option<Vec<_>>>().unwrap_or_default();
        match values[..] {
            [
                sides,
                boxes,
                value_at_risk,
                slack,
                slack_scale,
                edge,
                edge_by_boxes,
                edge_by_precision,
                short_edge,
                matched_edge,
                niche,
                matched_niche,
            ] if slack_scale >= 0.0 => Ok(Self {
                sides,
                boxes,
                value_at_risk,
                slack,
                slack_scale,
                edge,
                edge_by_boxes,
                edge_by_precision,
                short_edge,
                matched_edge,
                niche,
                matched_niche,
            }),
            _ => {
                Err("it takes 12 numbers up to 1000 between commas, the fifth not negative".into())
            }
        }
    }
}
