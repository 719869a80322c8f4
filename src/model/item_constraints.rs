//! The turns that an item may take, and the order among items.

use serde::Serialize;

use super::error::{Result, refuse};
use super::shapes::{Shapes, Sides, Word};
use super::{Number, limits};

/// How an item may turn.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Rotate {
    /// Into any order of its sides, or not at all.
    Freely(bool),
    /// Into these orders only. Under order `p`, side `k` as placed is `size[p[k]]`.
    Orders(Vec<Vec<usize>>),
}

/// All orders of `items` that differ, sorted; `None` past the limit.
#[expect(clippy::arithmetic_side_effects, reason = "`rise` is the first place of a pair.")]
fn permutations(mut items: Word) -> Option<Vec<Word>> {
    items.sort();
    let mut all = vec![items.clone()];
    while let Some(rise) = items.windows(2).rposition(|pair| pair[0] < pair[1]) {
        let larger = items.iter().rposition(|item| *item > items[rise])?;
        items.swap(rise, larger);
        items[rise + 1..].reverse();
        all.push(items.clone());
        if all.len() > limits::SHAPES {
            return None;
        }
    }
    Some(all)
}

#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "A valid item has at most 32 sides."
)]
impl Rotate {
    /// The orders in which one of these sides comes last.
    pub(crate) fn standing_on(dimension: usize, upright: &[usize]) -> Result<Self> {
        let Some(orders) = permutations((0..dimension.saturating_sub(1) as u8).collect()) else {
            refuse!(
                "in {dimension} dimensions, a box has more than the limit of {} turns",
                limits::SHAPES
            );
        };
        let ending_in = |last: usize| {
            orders.iter().map(move |order| {
                order
                    .iter()
                    .map(|&side| usize::from(side) + usize::from(usize::from(side) >= last))
                    .chain([last])
                    .collect()
            })
        };
        Ok(Self::Orders(upright.iter().flat_map(|&last| ending_in(last)).collect()))
    }

    pub(super) fn validate(&self, dimension: usize) -> Result<()> {
        let Self::Orders(orders) = self else { return Ok(()) };
        if !(1..=limits::SHAPES).contains(&orders.len()) {
            refuse!("`rotate` must list from 1 to the limit of {} orders", limits::SHAPES);
        }
        let is_permutation = |order: &&Vec<usize>| {
            order.len() == dimension && (0..dimension).all(|side| order.contains(&side))
        };
        match orders.iter().find(|order| !is_permutation(order)) {
            Some(order) => refuse!(
                "the order {order:?} in `rotate` is no permutation of the sides 0 to {}",
                dimension.saturating_sub(1)
            ),
            None => Ok(()),
        }
    }

    /// The distinct sizes that a box of this size may take, the greatest as a word first.
    pub(super) fn shapes<'a>(&self, size: &'a [Number]) -> Result<Shapes<'a>> {
        let mut sides = Sides::from_iter(size);
        if *self == Self::Freely(false) {
            return Ok(Shapes {
                dimension: size.len(),
                words: (0..size.len() as u8).collect(),
                sides,
            });
        }
        sides.sort_unstable();
        sides.dedup();
        let ranks = Word::from_iter(
            size.iter().map(|side| sides.partition_point(|&other| other < side) as u8),
        );
        let words = match self {
            Self::Orders(orders) => Some(Vec::from_iter(
                orders.iter().map(|order| order.iter().map(|&side| ranks[side]).collect()),
            )),
            _ => permutations(ranks),
        };
        let Some(mut words) = words else {
            refuse!("it has more than the limit of {} turns", limits::SHAPES)
        };
        words.sort_by(|a, b| b.cmp(a));
        words.dedup();
        Ok(Shapes { dimension: size.len(), words: words.into_iter().flatten().collect(), sides })
    }

    pub(super) fn allows(&self, size: &[Number], placed: &[Number]) -> bool {
        let copies = |sides: &[Number], side| sides.iter().filter(|&other| other == side).count();
        match self {
            Self::Freely(false) => size == placed,
            Self::Freely(true) => {
                size.len() == placed.len()
                    && size.iter().all(|side| copies(size, side) == copies(placed, side))
            }
            Self::Orders(orders) => {
                orders.iter().any(|order| order.iter().map(|&side| &size[side]).eq(placed))
            }
        }
    }
}

/// On an axis, each packed copy of item `first` ends no later than any of item `then` starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Before {
    pub first: usize,
    pub then: usize,
    pub axis: usize,
}

impl Before {
    /// Items and axes count from 0.
    pub fn new(first: usize, then: usize, axis: usize) -> Self {
        Self { first, then, axis }
    }

    pub(crate) fn validate(&self, items: usize, dimension: usize) -> Result<()> {
        let Self { first, then, axis } = *self;
        if first.max(then) >= items {
            refuse!(
                "`before` names item {}, but there are {items} items, counted from 0",
                first.max(then)
            );
        }
        if axis >= dimension {
            refuse!("`before` names axis {axis}, but there are {dimension} axes, counted from 0");
        }
        Ok(())
    }
}
