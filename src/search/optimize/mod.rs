//! Strip packing, bin packing, knapsack and the smallest container, as anytime searches over any decision engine.

mod best;
mod bin;
#[cfg(test)]
mod choice_tests;
mod decider;
mod enclose;
#[cfg(test)]
mod formula_tests;
#[cfg(test)]
mod guillotine_tests;
mod portfolio;

mod fillings;
mod knapsack;
#[cfg(test)]
mod limit_tests;
mod saving;
mod side_strip;
#[cfg(test)]
mod side_tests;
mod strip;
mod subset_cache;
mod subsets;
mod whole;
mod workers;

#[cfg(test)]
mod tests;

pub(crate) use best::{Best, PackedBin};
pub(crate) use bin::{CutGuesser, layers_as_bins, minimise_bins, minimise_cost};
pub(crate) use decider::{Decider, Known};
pub(crate) use enclose::{Volume, minimise_volume};

pub(crate) use knapsack::maximise_value;
pub(crate) use saving::{Newest, Saver};
pub(crate) use strip::{Heights, minimise_height};
pub(crate) use subsets::{SubsetTest, Tested, subset_test};
pub(crate) use workers::on_workers;
