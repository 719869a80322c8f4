//! A node in a tree over the sets of boxes that one container might hold, and a bound on their profit.

use std::cell::OnceCell;

use num_bigint::BigUint;

use super::kinds::Holder;

/// It stands for all sets with the boxes that are taken, and any of those that are open.
#[derive(Clone)]
pub(crate) struct Filling {
    /// The kind of each box.
    pub taken: Vec<usize>,
    /// The further copies of each kind. A kind has none if one more would clash with a box or break a limit.
    pub open: Vec<u64>,
    /// What the taken boxes leave of each limit.
    rooms: Vec<u64>,
}

impl Filling {
    pub fn empty(holder: &Holder, copies: Vec<u64>) -> Self {
        let mut empty = Self { taken: Vec::new(), open: copies, rooms: holder.rooms.clone() };
        empty.close(holder, |kind| !holder.shapes[kind].is_empty());
        empty
    }

    pub fn first_open(&self) -> Option<usize> {
        self.open.iter().position(|&copies| copies > 0)
    }

    /// Counts for each kind how many of the `boxes` that its root began with are in none of its sets.
    #[expect(
        clippy::arithmetic_side_effects,
        reason = "The open and the taken copies are among those of the root."
    )]
    pub fn least_left(&self, boxes: &[u64]) -> Vec<u64> {
        let mut left = Vec::from_iter(boxes.iter().zip(&self.open).map(|(all, open)| all - open));
        self.taken.iter().for_each(|&kind| left[kind] -= 1);
        left
    }

    /// Takes one more box of a kind. That gives `None` if the kind is not open.
    #[expect(
        clippy::arithmetic_side_effects,
        reason = "A kind is open only while its amounts are within the rooms."
    )]
    pub fn with(mut self, holder: &Holder, kind: usize) -> Option<Self> {
        self.open[kind] = self.open[kind].checked_sub(1)?;
        self.taken.push(kind);
        self.rooms.iter_mut().zip(&holder.amounts[kind]).for_each(|(room, amount)| *room -= amount);
        let can_share = holder.can_share(kind);
        self.close(holder, |other| can_share[other]);
        Some(self)
    }

    fn close(&mut self, holder: &Holder, may_stay: impl Fn(usize) -> bool) {
        for (kind, copies) in self.open.iter_mut().enumerate().filter(|(_, copies)| **copies > 0) {
            if !may_stay(kind)
                || holder.amounts[kind].iter().zip(&self.rooms).any(|(amount, room)| amount > room)
            {
                *copies = 0;
            }
        }
    }
}

/// The profit of each kind: its value in a knapsack, or its dual value in a dual cut.
///
/// Sums of them stop at the largest number. Each rule needs a sum to be strictly less than another number, so
/// one that has stopped confirms nothing, and on the other side it counts for less than it is.
pub(crate) struct Profits {
    pub by_kind: Vec<u128>,
    /// For each type and limit, the kinds that have a profit, by falling profit per amount.
    orders: Vec<Vec<OnceCell<Vec<usize>>>>,
}

pub(crate) fn total(amounts: &[u128], counts: &[u64]) -> u128 {
    amounts
        .iter()
        .zip(counts)
        .fold(0, |sum, (amount, &count)| amount.saturating_mul(count.into()).saturating_add(sum))
}

impl Profits {
    pub fn new(by_kind: Vec<u128>, holders: &[Holder]) -> Self {
        Self {
            by_kind,
            orders: holders
                .iter()
                .map(|holder| vec![OnceCell::new(); holder.rooms.len()])
                .collect(),
        }
    }

    /// A box with no profit can leave any set, so a bound on the profit need not look at it.
    pub fn profitable(&self, copies: &[u64]) -> Vec<u64> {
        copies
            .iter()
            .zip(&self.by_kind)
            .map(|(&copies, &profit)| if profit > 0 { copies } else { 0 })
            .collect()
    }

    pub fn of(&self, boxes: &[usize]) -> u128 {
        boxes.iter().fold(0, |sum, &kind| self.by_kind[kind].saturating_add(sum))
    }

    /// Dantzig's bound on the sets of a node: their profit under one limit if boxes could be cut.
    #[expect(
        clippy::arithmetic_side_effects,
        reason = "Amounts, copies and rooms have 64 bits, and an amount that exceeds a room is positive."
    )]
    pub fn most(&self, node: &Filling, bin: usize, holder: &Holder, limit: usize) -> u128 {
        let amount = |kind: usize| u128::from(holder.amounts[kind][limit]);
        let order = self.orders[bin][limit].get_or_init(|| {
            let mut order =
                Vec::from_iter((0..self.by_kind.len()).filter(|&kind| self.by_kind[kind] > 0));
            let product = |a: usize, b: usize| BigUint::from(self.by_kind[a]) * amount(b);
            order.sort_by(|&a, &b| product(b, a).cmp(&product(a, b)));
            order
        });
        let mut most = self.of(&node.taken);
        let mut room = u128::from(node.rooms[limit]);
        for &kind in order.iter().filter(|&&kind| node.open[kind] > 0) {
            let profit = self.by_kind[kind];
            let copies = u128::from(node.open[kind]);
            let Some(rest) = room.checked_sub(copies * amount(kind)) else {
                let whole = profit / amount(kind);
                let part = profit % amount(kind);
                return most
                    .saturating_add(whole.saturating_mul(room))
                    .saturating_add(part * room / amount(kind));
            };
            most = most.saturating_add(profit.saturating_mul(copies));
            room = rest;
        }
        most
    }
}
