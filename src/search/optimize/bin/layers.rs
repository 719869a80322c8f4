//! The first packing of bins, which takes next to no time.

use std::collections::BTreeMap;

use crate::model::{Length, Task};
use crate::search::heuristics::{self, Layout};

/// The layers of a shelf packing, each put into the last bin if it has room. A bin that is too heavy is split.
pub(super) fn by_layers(task: &Task) -> Option<Vec<Layout>> {
    let last = task.last_axis();
    let mut layers: BTreeMap<Length, Layout> = BTreeMap::new();
    for (index, placed) in heuristics::shelves(&task.weightless())?.into_layout() {
        layers.entry(placed.corner()[last]).or_default().push((index, placed));
    }
    let mut bins = Vec::<Layout>::new();
    let mut filled = 0;
    for mut layer in layers.into_values() {
        let height = layer.iter().map(|(_, placed)| placed.size()[last]).max().unwrap_or(0);
        if filled + height > task.container()[last] {
            filled = 0;
        }
        layer.iter_mut().for_each(|(_, placed)| placed.corner_mut()[last] = filled);
        match bins.last_mut().filter(|_| filled > 0) {
            Some(bin) => bin.extend(layer),
            None => bins.push(layer),
        }
        filled += height;
    }
    let Some(load) = task.load() else { return Some(bins) };
    let mut parts = Vec::<Layout>::new();
    for bin in bins {
        let mut room = None;
        for entry in bin {
            let weight = load.weights[entry.0];
            room = room.and_then(|room: u128| room.checked_sub(weight));
            match parts.last_mut().filter(|_| room.is_some()) {
                Some(part) => part.push(entry),
                None => parts.push(vec![entry]),
            }
            room = room.or(load.capacity.checked_sub(weight));
        }
    }
    Some(parts)
}
