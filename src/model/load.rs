//! Weights and a capacity. They say which sets of boxes may share a container, and nothing of where.

use num_bigint::BigUint;

/// A task has one only while its boxes together are too heavy, so no engine meets it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Load {
    /// The weight of each box. Their sum fits its type.
    pub weights: Vec<u128>,
    pub capacity: u128,
}

impl Load {
    pub fn binding(weights: Vec<u128>, capacity: u128) -> Option<Self> {
        (weights.iter().sum::<u128>() > capacity).then_some(Self { weights, capacity })
    }

    pub fn allows(&self, boxes: impl IntoIterator<Item = usize>) -> bool {
        boxes.into_iter().map(|index| self.weights[index]).sum::<u128>() <= self.capacity
    }

    /// Each weight as a part of `whole`, rounded down. These can stand wherever scaled volumes do.
    pub fn parts_of(&self, whole: u64) -> Vec<u64> {
        let part = |&weight: &u128| BigUint::from(weight) * whole / self.capacity.max(1);
        self.weights.iter().map(|weight| u64::try_from(part(weight)).unwrap_or(whole)).collect()
    }

    pub fn containers_needed(&self) -> u128 {
        self.weights.iter().sum::<u128>().div_ceil(self.capacity.max(1))
    }
}
