//! How the portfolio divides its work. `auto`'s option `only` measures each member alone.

use crate::engine::team::Shares;
use crate::model::{Features, Task};

/// Up to this many boxes, an exhaustive search has a fair chance.
const FEW_BOXES: usize = 24;
/// Up to this many, a hard task in three dimensions more often does not fit than it does.
const SOON_REFUTED: usize = 16;

/// The search by columns ends soon or not at all, as the wide boxes are few or many.
pub(super) const COLUMNS: Shares = [2, 30, 20, 3];

/// Block patterns end by themselves, and soon where they succeed.
pub(super) const BLOCKS: Shares = [60, 60, 20, 4];

/// For reorder, beam, separate, scan, bnb, sat and order. In two dimensions reorder and scan run
/// once per axis, each with the share given.
pub(super) fn of(task: &Task) -> [Shares; 7] {
    let nearly_full = volume(task) > 0.99;
    if !task.suits(Features::TURNS) {
        // With order or fixed boxes, only these take part.
        return [[4, 3, 2, 1], [0; 4], [0; 4], [0; 4], [1, 1, 0, 1], [0, 3, 3, 3], [2, 8, 10, 10]];
    }
    match (task.dimension() == 2, task.len() <= FEW_BOXES, has_long_boxes(task)) {
        // Little waste: the scan line prunes best, though a packing class may refute at once.
        (true, true, true) if nearly_full => {
            [[1; 4], [3, 3, 2, 4], [1; 4], [2, 8, 30, 20], [4, 3, 1, 1], [0, 6, 3, 4], [0, 1, 1, 2]]
        }
        // Long boxes and some room: the packing-class engines win.
        (true, true, true) => {
            [[1; 4], [3, 2, 3, 4], [2; 4], [1, 1, 3, 6], [5, 4, 2, 1], [0, 10, 10, 8], [0, 1, 3, 4]]
        }
        // Even sizes: packing classes have nothing to start from.
        (true, true, false) => {
            [[1; 4], [16, 30, 40, 40], [1; 4], [3, 12, 16, 16], [1; 4], [0, 1, 1, 1], [0, 0, 1, 1]]
        }
        // Too many boxes to count on a refutation.
        (true, false, true) => [
            [2; 4],
            [8, 12, 16, 16],
            [1, 2, 2, 2],
            [1, 2, 3, 3],
            [1; 4],
            [0, 4, 4, 4],
            [0, 1, 2, 2],
        ],
        (true, false, false) => [
            [2; 4],
            [20, 60, 80, 80],
            [1; 4],
            [1, 3, 4, 3],
            [0, 0, 1, 1],
            [0, 1, 1, 1],
            [0, 0, 1, 1],
        ],
        // Beyond two dimensions the order encoding refutes, and separating finds the packings.
        (false, true, _) if task.len() <= SOON_REFUTED => {
            [[1; 4], [0; 4], [8, 12, 12, 12], [0; 4], [3, 1, 1, 1], [0, 3, 3, 1], [0, 18, 24, 50]]
        }
        (false, true, _) => {
            [[1; 4], [0; 4], [16, 40, 36, 20], [0; 4], [2, 1, 1, 1], [0, 3, 4, 2], [0, 9, 16, 50]]
        }
        (false, false, _) => {
            [[4; 4], [0; 4], [8, 12, 12, 12], [0; 4], [1; 4], [0, 2, 2, 2], [0, 2, 3, 3]]
        }
    }
}

/// The share of the container that the boxes fill.
pub(super) fn volume(task: &Task) -> f64 {
    (0..task.len()).map(|index| task.share(index)).sum()
}

/// Whether some boxes take over half an axis. Their forced overlaps give a packing class its start.
fn has_long_boxes(task: &Task) -> bool {
    let is_long =
        |size: &&[u128]| size.iter().zip(task.container()).any(|(side, wall)| 2 * side > *wall);
    task.boxes().filter(is_long).count() >= 3
}
