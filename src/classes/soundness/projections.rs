//! The classes of all packings of a tiny task, by brute force and with no use of Theorem 1.
//!
//! Once the boxes are turned, the axes are independent but for one demand: no pair overlaps on
//! all. So it is enough to list, per axis, every set of overlapping pairs that some positions give.

use std::collections::BTreeMap;

use crate::classes::partial::{Literal, Statement};
use crate::model::{Length, Packing, Placed, Task};

/// One bit for each pair of boxes.
type Pairs = u32;

fn bit(a: usize, b: usize) -> Pairs {
    1 << (b * (b - 1) / 2 + a)
}

/// One way to turn all boxes, with each axis's sets of overlapping pairs and positions that give them.
struct Turned {
    sizes: Vec<Vec<Length>>,
    axes: Vec<BTreeMap<Pairs, Vec<Length>>>,
}

pub(super) struct AllProjections(Vec<Turned>);

impl AllProjections {
    /// Lists the projections of up to 8 boxes, in time exponential in their number.
    pub fn of(task: &Task) -> Self {
        let mut choices = vec![Vec::new()];
        for index in 0..task.len() {
            let extended = |chosen: &Vec<Vec<Length>>| {
                Vec::from_iter(
                    task.shapes(index).map(|size| [chosen, &[size.to_vec()][..]].concat()),
                )
            };
            choices = choices.iter().flat_map(extended).collect();
        }
        let turned = |sizes: Vec<Vec<Length>>| {
            let on_axis = |axis| {
                let mut found = BTreeMap::new();
                place_from(task, axis, &sizes, &mut Vec::new(), 0, &mut found);
                found
            };
            Turned { axes: (0..task.dimension()).map(on_axis).collect(), sizes }
        };
        Self(choices.into_iter().map(turned).collect())
    }

    /// A packing in which all these literals are true. It finds none for a literal about more than pairs and turns.
    pub fn packing_with(&self, literals: &[Literal]) -> Option<Packing> {
        self.0.iter().find_map(|turned| turned.packing_with(literals))
    }
}

fn place_from(
    task: &Task,
    axis: usize,
    sizes: &[Vec<Length>],
    starts: &mut Vec<Length>,
    pairs: Pairs,
    found: &mut BTreeMap<Pairs, Vec<Length>>,
) {
    let next = starts.len();
    let end = |starts: &[Length], index: usize| starts[index] + sizes[index][axis];
    if next == sizes.len() {
        let mut order = task.order().iter().filter(|arc| arc.axis == axis);
        let mut fixed = task.fixed().iter().filter(|at| at.axis == axis);
        if order.all(|arc| end(starts, arc.first) <= starts[arc.then] + arc.leeway)
            && fixed.all(|at| starts[at.index] == at.start)
        {
            found.entry(pairs).or_insert_with(|| starts.clone());
        }
        return;
    }
    for start in 0..=task.container()[axis] - sizes[next][axis] {
        starts.push(start);
        let met = (0..next)
            .filter(|&other| starts[other] < end(starts, next) && start < end(starts, other));
        let pairs = met.fold(pairs, |pairs, other| pairs | bit(other, next));
        place_from(task, axis, sizes, starts, pairs, found);
        starts.pop();
    }
}

impl Turned {
    fn packing_with(&self, literals: &[Literal]) -> Option<Packing> {
        // Per axis: the pairs that must be apart, and those that must overlap.
        let mut wanted = vec![[0; 2]; self.axes.len()];
        for literal in literals {
            match literal.statement {
                Statement::Overlap { axis, a, b } => {
                    wanted[axis][usize::from(literal.holds)] |= bit(a, b)
                }
                Statement::AtLeast { axis, index, length }
                    if (self.sizes[index][axis] >= length) == literal.holds => {}
                _ => return None,
            }
        }
        // By the pairs that overlap on all axes so far: the positions on those axes.
        let mut reached = BTreeMap::from([(Pairs::MAX, Vec::new())]);
        for (projections, [apart, overlapping]) in self.axes.iter().zip(wanted) {
            let mut next = BTreeMap::new();
            for (pairs, starts) in projections
                .iter()
                .filter(|(pairs, _)| *pairs & apart == 0 && *pairs & overlapping == overlapping)
            {
                for (common, earlier) in &reached {
                    next.entry(common & pairs)
                        .or_insert_with(|| [&earlier[..], &[starts]].concat());
                }
            }
            reached = next;
        }
        let starts: &Vec<&Vec<Length>> = reached.get(&0)?;
        let placed = |(index, size): (usize, &Vec<Length>)| {
            Placed::new(&Vec::from_iter(starts.iter().map(|axis| axis[index])), size)
        };
        Some(Packing::new(self.sizes.iter().enumerate().map(placed).collect()))
    }
}
