//! The placement rules behind the search over orders.

use crate::budget::{Budget, Stop};
use crate::random::Random;

/// Turns an order of the boxes into a packing of as many as it can place.
pub(super) trait Packer {
    fn pack(&mut self, order: &[usize], budget: &Budget) -> Result<(), Stop>;
    /// Changes its rule of placement, if it has several.
    fn vary(&mut self, _random: &mut Random) {}
    /// The boxes that the last call placed.
    fn placed(&self) -> &[usize];
    fn position(&self, index: usize) -> &[u64];
}
