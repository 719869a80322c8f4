//! Seeded families of instances and formulas. A family's output for a seed never changes.

mod classes;
mod cuts;
mod generator;
mod jobs;
mod recipe;
mod tight;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::classes::backend::Cnf;
use crate::classes::partial::Lit;
use crate::model::error::{Result, excerpt, refuse, unknown_name};
use crate::model::limits;
use crate::support::random::Random;
use recipe::instance;

pub use generator::Generator;
pub(crate) use recipe::{Generated, Values};

pub(crate) struct Parameter {
    pub name: &'static str,
    pub default: f64,
    range: RangeInclusive<f64>,
    is_whole: bool,
}

const fn whole(name: &'static str, default: f64, range: RangeInclusive<f64>) -> Parameter {
    Parameter { name, default, range, is_whole: true }
}

const fn real(name: &'static str, default: f64, range: RangeInclusive<f64>) -> Parameter {
    Parameter { name, default, range, is_whole: false }
}

const BOXES: Parameter = whole("boxes", 12.0, 1.0..=limits::BOXES as f64);
const DIMENSION: Parameter = whole("dimension", 2.0, 1.0..=limits::DIMENSION as f64);
const SIDE: Parameter = whole("side", 20.0, 1.0..=1e15);

pub(crate) struct Family {
    pub name: &'static str,
    pub summary: &'static str,
    pub parameters: &'static [Parameter],
    make: fn(&Values, &mut Random) -> Result<Generated>,
}

pub(crate) const FAMILIES: [Family; 7] = [
    Family {
        name: "tight",
        summary: "random boxes that leave the share `waste` of the volume; no planted answer",
        parameters: &[BOXES, DIMENSION, SIDE, real("waste", 0.05, 0.0..=0.999)],
        make: tight::generate,
    },
    Family {
        name: "guillotine",
        summary: "a container cut up by guillotine cuts; feasible",
        parameters: &[BOXES, DIMENSION, SIDE],
        make: cuts::guillotine,
    },
    Family {
        name: "non-guillotine",
        summary: "a container cut up with pinwheels of five; feasible",
        parameters: &[BOXES, DIMENSION, SIDE],
        make: cuts::non_guillotine,
    },
    Family {
        name: "bwmv",
        summary: "2D bin packing: classes 1 to 6 of Berkey and Wang, 7 to 10 of Martello and Vigo",
        parameters: &[BOXES, whole("class", 1.0, 1.0..=10.0)],
        make: classes::two_dimensional,
    },
    Family {
        name: "mpv",
        summary: "3D bin packing: the nine classes of Martello, Pisinger and Vigo",
        parameters: &[BOXES, whole("class", 1.0, 1.0..=9.0)],
        make: classes::three_dimensional,
    },
    Family {
        name: "jobs",
        summary: "jobs on a floor over time, with `before` and `at`; a strip",
        parameters: &[
            whole("boxes", 12.0, 1.0..=1000.0),
            whole("dimension", 3.0, 2.0..=limits::DIMENSION as f64),
            SIDE,
            real("density", 0.15, 0.0..=1.0),
            real("fixed", 0.0, 0.0..=1.0),
        ],
        make: jobs::generate,
    },
    Family {
        name: "3sat",
        summary: "a random formula with `ratio` clauses per variable, for DIGCP",
        parameters: &[whole("variables", 5.0, 3.0..=10_000.0), real("ratio", 4.26, 0.0..=100.0)],
        make: |values, random| {
            let variables = values.whole("variables") as usize;
            Ok(Generated::Formula(random_formula(
                variables,
                (values.0["ratio"] * variables as f64).round() as usize,
                random,
            )))
        },
    },
];

impl Family {
    pub fn named(name: &str) -> Result<&'static Self> {
        FAMILIES
            .iter()
            .find(|family| family.name == name)
            .ok_or_else(|| unknown_name("generator", name, &FAMILIES.map(|family| family.name)))
    }

    pub fn values(&self, settings: &[(String, String)]) -> Result<Values> {
        let mut values: BTreeMap<_, _> =
            self.parameters.iter().map(|parameter| (parameter.name, parameter.default)).collect();
        for (name, text) in settings {
            let Some(Parameter { name, range, is_whole, .. }) =
                self.parameters.iter().find(|parameter| parameter.name == name)
            else {
                return Err(unknown_name(
                    &format!("parameter of `{}`:", self.name),
                    name,
                    &Vec::from_iter(values.keys()),
                ));
            };
            let Some(value) = text
                .parse::<f64>()
                .ok()
                .filter(|value| range.contains(value) && !(*is_whole && value.fract() != 0.0))
            else {
                refuse!(
                    "`{name}` must be a {}number from {} to the limit of {}, not `{}`",
                    if *is_whole { "whole " } else { "" },
                    range.start(),
                    range.end(),
                    excerpt(text)
                );
            };
            values.insert(name, value);
        }
        Ok(Values(values))
    }

    /// The name and content of the family's member for these values and this seed.
    pub fn generate(&self, values: &Values, seed: u64) -> Result<(String, Generated)> {
        let settings: String =
            values.0.iter().map(|(name, value)| format!("-{name}{value}")).collect();
        let name = format!("{}{settings}-seed{seed}", self.name);
        let mut generated = (self.make)(values, &mut Random::new(seed))?;
        if let Generated::Instance(instance, _) = &mut generated {
            instance.name = name.clone();
        }
        Ok((name, generated))
    }
}

/// Each clause has three different variables, each negated with probability one half.
pub(crate) fn random_formula(variables: usize, clauses: usize, random: &mut Random) -> Cnf {
    let mut clause = || {
        let mut literals: Vec<Lit> = Vec::new();
        while literals.len() < 3 {
            let variable = random.between(1, variables as u64) as Lit;
            if literals.iter().all(|lit| lit.abs() != variable) {
                literals.push(if random.chance(0.5) { variable } else { -variable });
            }
        }
        literals
    };
    Cnf { variables, clauses: (0..clauses).map(|_| clause()).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Item, Number, Status};
    use crate::search::solver::Solver;

    fn make(family: &str, settings: &[(&str, f64)], seed: u64) -> Instance {
        let family = Family::named(family).unwrap();
        let settings: Vec<_> =
            settings.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        let Generated::Instance(instance, _) =
            family.generate(&family.values(&settings).unwrap(), seed).unwrap().1
        else {
            panic!()
        };
        instance
    }

    fn filled(instance: &Instance) -> f64 {
        let container: Vec<Number> = instance.container.iter().flatten().cloned().collect();
        instance.items.iter().map(|item| item.worth().to_f64()).sum::<f64>()
            / Number::product(&container).to_f64()
    }

    #[test]
    fn cut_containers_are_full_and_go_together_again() {
        for (family, dimension, seed) in (1..=4).flat_map(|dimension| {
            (0..5).flat_map(move |seed| {
                [("guillotine", dimension, seed), ("non-guillotine", dimension.max(2), seed)]
            })
        }) {
            let instance = make(
                family,
                &[("dimension", dimension.into()), ("boxes", 9.0), ("side", 12.0)],
                seed,
            );
            assert_eq!((instance.boxes(), filled(&instance)), (9, 1.0));
            assert_eq!(Solver::new().solve(&instance).unwrap().status, Status::Feasible);
        }
    }

    #[test]
    fn tight_instances_have_the_waste_asked_for() {
        for (dimension, waste, seed) in (1..=4)
            .flat_map(|dimension| (0..10).map(move |seed| (dimension, 0.03 * seed as f64, seed)))
        {
            let settings = [("dimension", dimension.into()), ("side", 200.0), ("waste", waste)];
            let instance = make("tight", &settings, seed);
            assert!((-1e-9..0.006).contains(&(1.0 - filled(&instance) - waste)), "{instance:?}");
            assert_eq!(instance, make("tight", &settings, seed));
            assert_ne!(instance.items, make("tight", &settings, seed + 1).items);
        }
    }

    #[test]
    fn the_classes_have_their_published_ranges() {
        let share_of = |instance: &Instance, ranges: &[(f64, f64)]| {
            let inside = |item: &&Item| {
                item.size
                    .iter()
                    .zip(ranges)
                    .all(|(side, range)| (range.0..=range.1).contains(&side.to_f64()))
            };
            instance.items.iter().filter(inside).count() as f64 / instance.items.len() as f64
        };
        let class = |family, class: f64| make(family, &[("class", class), ("boxes", 2000.0)], 1);
        assert_eq!(
            (
                share_of(&class("bwmv", 4.0), &[(1.0, 35.0); 2]),
                class("bwmv", 4.0).container[0].clone()
            ),
            (1.0, Some(100.into()))
        );
        assert!((share_of(&class("bwmv", 8.0), &[(1.0, 50.0), (66.0, 100.0)]) - 0.7).abs() < 0.04);
        assert!(
            (share_of(&class("mpv", 2.0), &[(66.0, 100.0), (1.0, 50.0), (66.0, 100.0)]) - 0.6)
                .abs()
                < 0.04
        );
        assert_eq!(filled(&make("mpv", &[("class", 9.0), ("boxes", 62.0)], 1)), 3.0);
    }
}
