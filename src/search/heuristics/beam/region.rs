//! The free part of a container in two dimensions, known by its corners alone.
//!
//! Taking a rectangle out flips its four corners: each becomes a corner, or stops being one. Sorted
//! line by line, the corners pair up into the region's edges.

/// A point as seen along one axis: its level on the other axis in the high half, its place in the low.
pub(super) type Corner = u64;

fn corner(place: u32, level: u32) -> Corner {
    u64::from(level) << 32 | u64::from(place)
}

/// A piece of the border that runs along an axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub level: u32,
    pub from: u32,
    pub to: u32,
}

impl Edge {
    pub fn length(&self) -> u32 {
        self.to - self.from
    }
}

/// An edge with a wall at both ends. Whatever covers it must lie between those.
#[derive(Clone, Copy, Default)]
pub(super) struct Niche {
    pub axis: usize,
    pub floor: Edge,
    /// Whether the free side is that of the higher levels.
    pub opens_up: bool,
}

impl Niche {
    /// The low and the high corner of a rectangle that stands on the floor.
    pub fn rectangle(&self, from: u32, [length, depth]: [u32; 2]) -> [[u32; 2]; 2] {
        let level = self.floor.level - if self.opens_up { 0 } else { depth };
        let corners = [[from, level], [from + length, level + depth]];
        if self.axis == 0 { corners } else { corners.map(|[y, x]| [x, y]) }
    }
}

/// So many parallel free lines of one length, each from border to border.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub length: u32,
    pub count: u64,
}

/// A region is kept as its corners, in rising order on each axis.
#[derive(Default)]
pub(super) struct Region([Vec<Corner>; 2]);

impl Region {
    pub fn corners(&self) -> &[Corner] {
        &self.0[0]
    }

    pub fn store(&self, arena: &mut Vec<Corner>) -> std::ops::Range<usize> {
        let start = arena.len();
        self.0.iter().for_each(|corners| arena.extend_from_slice(corners));
        start..arena.len()
    }

    pub fn load(&mut self, stored: &[Corner]) {
        let halves = stored.split_at(stored.len() / 2);
        for (corners, half) in self.0.iter_mut().zip([halves.0, halves.1]) {
            corners.clear();
            corners.extend_from_slice(half);
        }
    }

    /// Takes out a rectangle that is wholly free, or adds one that is wholly taken.
    pub fn flip(&mut self, [low, high]: [[u32; 2]; 2]) {
        for (axis, corners) in self.0.iter_mut().enumerate() {
            let mut at = 0;
            for level in [low[1 - axis], high[1 - axis]] {
                for place in [low[axis], high[axis]] {
                    at = flip_sorted(corners, at, corner(place, level));
                }
            }
        }
    }

    pub fn edges(&self, axis: usize) -> impl Iterator<Item = Edge> {
        self.0[axis].as_chunks().0.iter().map(|&[from, to]| Edge {
            level: (from >> 32) as u32,
            from: from as u32,
            to: to as u32,
        })
    }

    /// The edges that face a niche or end its walls, each with its distance in place of its level.
    pub fn facing(&self, niche: Niche) -> impl Iterator<Item = Edge> {
        let Niche { floor, opens_up, .. } = niche;
        self.edges(niche.axis)
            .filter(move |edge| edge.level != floor.level && (edge.level > floor.level) == opens_up)
            .filter(move |edge| edge.from <= floor.to && edge.to >= floor.from)
            .map(move |edge| Edge { level: edge.level.abs_diff(floor.level), ..edge })
    }

    /// Gives up a niche as far as its shape stays the same. Returns the area that is lost.
    pub fn abandon(&mut self, niche: Niche) -> u64 {
        let depth = self.facing(niche).map(|edge| edge.level).min().unwrap_or(0);
        self.flip(niche.rectangle(niche.floor.from, [niche.floor.length(), depth]));
        u64::from(niche.floor.length()) * u64::from(depth)
    }

    /// Lists the lines along an axis by rising length, and adds the niches whose floors run along it.
    pub fn sweep(
        &self,
        axis: usize,
        borders: &mut Vec<u32>,
        lines: &mut Vec<Lines>,
        niches: &mut Vec<Niche>,
    ) {
        lines.clear();
        let mut level = 0;
        for edge in self.edges(axis) {
            if edge.level > level {
                for &[from, to] in borders.as_chunks().0 {
                    add_lines(lines, to - from, (edge.level - level).into());
                }
                level = edge.level;
            }
            let before = borders.len();
            let first = flip_sorted(borders, 0, edge.from);
            let second = flip_sorted(borders, first, edge.to);
            // A free stretch appears or ends, with no border between the edge's two ends.
            let opens_up = borders.len() > before;
            if first % 2 == 0 && borders.len() != before && second == first + usize::from(opens_up)
            {
                niches.push(Niche { axis, floor: edge, opens_up });
            }
        }
    }
}

fn add_lines(lines: &mut Vec<Lines>, length: u32, count: u64) {
    let at = lines.iter().take_while(|other| other.length < length).count();
    match lines.get_mut(at) {
        Some(equal) if equal.length == length => equal.count += count,
        _ => lines.insert(at, Lines { length, count }),
    }
}

/// Puts `entry` in or takes it out, at `start` or later. Returns where.
#[inline]
fn flip_sorted<T: Copy + Ord>(sorted: &mut Vec<T>, start: usize, entry: T) -> usize {
    let at = start + sorted[start..].iter().filter(|&&other| other < entry).count();
    if sorted.get(at) == Some(&entry) {
        sorted.remove(at);
    } else {
        sorted.insert(at, entry);
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_region_knows_its_lines_and_its_niches_on_all_sides() {
        // A container of 6 by 4, less 2 by 3 in the middle of its floor.
        let mut region = Region::default();
        region.flip([[0, 0], [6, 4]]);
        region.flip([[1, 0], [3, 3]]);
        let mut lines = Vec::new();
        let mut niches = Vec::new();
        region.sweep(0, &mut Vec::new(), &mut lines, &mut niches);
        let lines = Vec::from_iter(lines.iter().map(|lines| (lines.length, lines.count)));
        assert_eq!(lines, [(1, 3), (3, 3), (6, 1)]);
        let floor = |niche: &Niche| (niche.floor.from, niche.floor.to, niche.opens_up);
        assert_eq!(
            Vec::from_iter(niches.iter().map(floor)),
            [(0, 1, true), (3, 6, true), (0, 6, false)]
        );
        assert_eq!((region.abandon(niches[0]), region.corners().len()), (3, 6));
        assert_eq!((region.abandon(niches[2]), region.corners().len()), (6, 4));
    }
}
