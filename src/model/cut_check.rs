//! Follows the cuts of a result, and confirms that they can be made and that they free every box.
//!
//! The cuts of one container form a tree of pieces. Parallel cuts through one piece share a node, so that a long
//! row of boxes is no deep tree. A point is found by going down to the last part that starts at or before it.

use std::collections::BTreeMap;

use super::error::{Result, reject};
use super::verify::container_of;
use super::{GuillotineCut, Instance, Number, Outcome, Placement, Problem};

struct Piece {
    from: Vec<Number>,
    to: Vec<Number>,
    content: Content,
}

enum Content {
    Empty,
    Placement(usize),
    /// The parts by their starts on the axis.
    Parts {
        axis: usize,
        by_start: BTreeMap<Number, Piece>,
    },
}

impl Piece {
    fn new(from: Vec<Number>, to: Vec<Number>) -> Self {
        Self { from, to, content: Content::Empty }
    }

    /// Goes down towards a point. It stops at an uncut piece, or at one whose uncut part lies `across` that axis.
    fn piece_at(&mut self, point: &[Number], across: Option<usize>) -> Option<&mut Self> {
        let mut piece = self;
        loop {
            let Content::Parts { axis, by_start } = &piece.content else { return Some(piece) };
            let (start, part) = by_start.range(..=&point[*axis]).next_back()?;
            if across == Some(*axis) && matches!(part.content, Content::Empty) {
                return Some(piece);
            }
            let start = start.clone();
            let Content::Parts { by_start, .. } = &mut piece.content else { return None };
            piece = by_start.get_mut(&start)?;
        }
    }

    /// Returns the two parts, if the cut runs from wall to wall and is as thick as the gap or ends at an edge.
    fn split(
        &self,
        GuillotineCut { axis, from, to, .. }: &GuillotineCut,
        gap: &Number,
    ) -> Option<[Self; 2]> {
        let mut others = (0..from.len()).filter(|other| other != axis);
        let spans =
            others.all(|other| from[other] == self.from[other] && to[other] == self.to[other]);
        let [start, end] = [&from[*axis], &to[*axis]];
        let [first, last] = [&self.from[*axis], &self.to[*axis]];
        let full_end = start.plus(gap);
        let has_thickness =
            *end == full_end || (*end < full_end && (start == first || end == last));
        (spans && has_thickness && [first, start, end, last].is_sorted()).then(|| {
            let mut near = Self::new(self.from.clone(), self.to.clone());
            let mut far = Self::new(self.from.clone(), self.to.clone());
            near.to[*axis] = start.clone();
            far.from[*axis] = end.clone();
            [near, far]
        })
    }

    /// Makes a cut in this container. `None` if no piece allows it.
    fn cut(&mut self, cut: &GuillotineCut, gap: &Number) -> Option<()> {
        let axis = cut.axis;
        let piece = self.piece_at(&cut.from, Some(axis))?;
        if matches!(piece.content, Content::Empty) {
            let whole = Self::new(piece.from.clone(), piece.to.clone());
            let by_start = BTreeMap::from([(whole.from[axis].clone(), whole)]);
            piece.content = Content::Parts { axis, by_start };
        }
        let Content::Parts { by_start, .. } = &mut piece.content else { return None };
        let parts = by_start.range(..=&cut.from[axis]).next_back()?.1.split(cut, gap)?;
        by_start.extend(parts.map(|part| (part.from[axis].clone(), part)));
        Some(())
    }

    fn holds(&self, at: &Placement, instance: &Instance) -> bool {
        let mut spans = at.position.iter().zip(at.sides(instance)).enumerate();
        spans.all(|(axis, (start, side))| {
            self.from[axis] <= *start && start.plus(side) <= self.to[axis]
        })
    }
}

/// A deep tree would overflow the stack if it were dropped part within part.
impl Drop for Piece {
    fn drop(&mut self) {
        let mut waiting = vec![std::mem::replace(&mut self.content, Content::Empty)];
        while let Some(content) = waiting.pop() {
            if let Content::Parts { by_start, .. } = content {
                let contents = by_start
                    .into_values()
                    .map(|mut part| std::mem::replace(&mut part.content, Content::Empty));
                waiting.extend(contents);
            }
        }
    }
}

impl Outcome {
    /// The placements and the container must be valid. A result need not list its cuts.
    pub(crate) fn check_cuts(&self, instance: &Instance, problem: Problem) -> Result<()> {
        if self.cuts.is_empty() {
            return Ok(());
        }
        let bin_of = |bin: Option<usize>| bin.filter(|_| problem == Problem::Bin).unwrap_or(0);
        let mut containers = BTreeMap::new();
        for at in &self.placements {
            containers.entry(bin_of(at.bin)).or_insert_with(|| {
                let stated = self.container.clone().filter(|_| problem == Problem::Enclose);
                let walls = stated.unwrap_or_else(|| {
                    container_of(instance, problem, &self.placements, at.bin_type)
                });
                Piece::new(vec![Number::default(); walls.len()], walls)
            });
        }
        let dimension = instance.dimension();
        for (number, cut) in self.cuts.iter().enumerate() {
            if cut.axis >= dimension || [cut.from.len(), cut.to.len()] != [dimension; 2] {
                reject!(
                    "cut {number} does not have an axis and two corners in {dimension} dimensions"
                );
            }
            let container = containers.get_mut(&bin_of(cut.bin));
            if container.and_then(|container| container.cut(cut, &instance.gap)).is_none() {
                reject!(
                    "cut {number} does not run from wall to wall of a piece that earlier cuts have left, as thick as the gap"
                );
            }
        }
        let solid = self.placements.iter().enumerate().filter(|(_, at)| !instance.is_void(at.item));
        for (index, at) in solid {
            let container = containers.get_mut(&bin_of(at.bin));
            let piece = container.and_then(|container| container.piece_at(&at.position, None));
            let Some(piece) = piece.filter(|piece| piece.holds(at, instance)) else {
                reject!("a cut passes through placement {index} (item {})", at.item);
            };
            if let Content::Placement(other) = piece.content {
                reject!("no cut parts the placements {other} and {index}");
            }
            piece.content = Content::Placement(index);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Item, Status, cutting_plan};

    #[test]
    fn a_plan_passes_and_each_fault_in_it_is_named() {
        let mut instance =
            Instance::new([7, 5], vec![Item::new([2, 2]).times(2), Item::new([3, 1])]);
        instance.gap = 1.into();
        instance.guillotine = true;
        let at = |item, corner: [u64; 2]| Placement::new(item, corner.map(Number::from).to_vec());
        let placements = vec![at(0, [0, 0]), at(0, [3, 0]), at(1, [0, 3])];
        let fault = |cuts: Vec<GuillotineCut>| {
            let placements = placements.clone();
            let outcome =
                Outcome { status: Status::Feasible, placements, cuts, ..Outcome::default() };
            outcome.verify(&instance, Problem::Opp).err().map(|fault| fault.to_string())
        };
        assert_eq!(fault(cutting_plan(&instance, Problem::Opp, &placements)), None);
        let cut = |axis, from: [u64; 2], to: [u64; 2]| GuillotineCut {
            bin: None,
            axis,
            from: from.map(Number::from).to_vec(),
            to: to.map(Number::from).to_vec(),
        };
        let first = || cut(1, [0, 2], [7, 3]);
        assert_eq!(fault(vec![first(), cut(0, [2, 0], [3, 2])]), None);
        for (cuts, cause) in [
            (vec![cut(0, [1, 0], [2, 5])], "passes through placement 0"),
            (vec![first()], "no cut parts the placements 0 and 1"),
            (vec![cut(0, [2, 0], [3, 2]), first()], "cut 0 does not run"),
            (vec![first(), cut(0, [2, 0], [3, 5])], "cut 1 does not run"),
            (vec![first(), cut(0, [2, 0], [2, 2])], "cut 1 does not run"),
            (vec![first(), first()], "cut 1 does not run"),
            (vec![cut(1, [0, 5], [7, 6])], "cut 0 does not run"),
            (vec![cut(2, [0, 2], [7, 3])], "does not have an axis"),
        ] {
            assert!(fault(cuts).unwrap().contains(cause), "{cause}");
        }
    }
}
