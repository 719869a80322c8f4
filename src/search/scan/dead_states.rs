//! States from which no schedule can be finished. Keys are whole states, never mere hashes.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::waste::Rest;
use crate::support::budget::Budget;

/// The waiting boxes and the profile, bit for bit. No state packs to all zeros.
pub(super) type Key = [u128; 2];

/// `waiting` holds the counts of the waiting boxes in so many bits. `None` if the state is too long.
pub(super) fn key((waiting, bits): (u128, u32), rest: &Rest) -> Option<Key> {
    let x_bits = rest.width.ilog2() + 1;
    let y_bits = rest.height.ilog2() + 1;
    let mut key = [waiting, rest.x.into()];
    let mut used = [bits, x_bits];
    for &(end, height) in rest.profile {
        let word = used.iter().position(|used| used + x_bits + y_bits <= 128)?;
        key[word] |= (u128::from(end) << y_bits | u128::from(height)) << used[word];
        used[word] += x_bits + y_bits;
    }
    Some(key)
}

const MAX_SLOTS: usize = 1 << 21;

/// A cache: a new state may push an old one out, which only costs time.
pub(super) struct DeadStates {
    slots: Vec<Key>,
    inserted: usize,
    most_slots: usize,
}

impl DeadStates {
    pub fn new(budget: &Budget) -> Self {
        Self { slots: vec![[0; 2]; 256], inserted: 0, most_slots: budget.store_size(MAX_SLOTS) }
    }

    fn slot(&self, key: &Key) -> usize {
        FxBuildHasher.hash_one(key) as usize & (self.slots.len() - 1)
    }

    pub fn contains(&self, key: &Key) -> bool {
        self.slots[self.slot(key)] == *key
    }

    pub fn insert(&mut self, key: Key) {
        self.inserted += 1;
        if self.inserted > self.slots.len() / 2 && self.slots.len() < self.most_slots {
            let larger = vec![[0; 2]; 2 * self.slots.len()];
            for old in
                std::mem::replace(&mut self.slots, larger).into_iter().filter(|&old| old != [0; 2])
            {
                let slot = self.slot(&old);
                self.slots[slot] = old;
            }
        }
        let slot = self.slot(&key);
        self.slots[slot] = key;
    }
}
