//! What the variables of a refutation mean, and what is the case if a clause is false.

use num_bigint::BigInt;

use super::boxes::Boxes;

enum Turn {
    /// The box has this one of its shapes.
    Shape(usize),
    AtLeast {
        axis: usize,
        length: BigInt,
    },
}

pub(super) struct Variables<'a> {
    boxes: &'a Boxes,
    /// The pairs, in the order of their variables.
    pairs: Vec<(usize, usize)>,
    /// The variables after those of the pairs, each with its box.
    turns: Vec<(usize, Turn)>,
}

/// The pairs that are apart on one axis, and those that overlap on it.
pub(super) type Pairs = [Vec<(usize, usize)>; 2];

#[expect(
    clippy::arithmetic_side_effects,
    clippy::as_conversions,
    reason = "2,048 boxes on 32 axes have under 2^27 variables, a pair has two boxes, and a literal is from 1 to 2^30."
)]
impl<'a> Variables<'a> {
    pub fn new(boxes: &'a Boxes) -> Self {
        let mut turns = Vec::new();
        for (index, shapes) in
            boxes.shapes.iter().enumerate().filter(|&(_, shapes)| shapes.len() > 1)
        {
            turns.extend((0..shapes.len()).map(|shape| (index, Turn::Shape(shape))));
            for axis in 0..boxes.container.len() {
                let lengths =
                    std::collections::BTreeSet::from_iter(shapes.iter().map(|size| &size[axis]));
                turns.extend(
                    lengths
                        .into_iter()
                        .skip(1)
                        .map(|length| (index, Turn::AtLeast { axis, length: length.clone() })),
                );
            }
        }
        Self {
            boxes,
            pairs: (0..boxes.shapes.len()).flat_map(|b| (0..b).map(move |a| (a, b))).collect(),
            turns,
        }
    }

    fn pair_variables(&self) -> usize {
        self.pairs.len() * self.boxes.container.len()
    }

    /// The number of variables for the pairs and the turns.
    pub fn count(&self) -> i64 {
        (self.pair_variables() + self.turns.len()) as i64
    }

    /// The variable "boxes `a` and `b` overlap on `axis`".
    pub fn edge(&self, axis: usize, a: usize, b: usize) -> i64 {
        let low = a.min(b);
        let high = a.max(b);
        (1 + (high * (high - 1) / 2 + low) * self.boxes.container.len() + axis) as i64
    }

    pub fn pairs_if_false(&self, clause: &[i64], axis: usize) -> Pairs {
        let mut pairs = Pairs::default();
        let dimension = self.boxes.container.len();
        for &lit in clause {
            let place = lit.unsigned_abs() as usize - 1;
            pairs[usize::from(lit < 0)]
                .extend(self.pairs.get(place / dimension).filter(|_| place % dimension == axis));
        }
        pairs
    }

    /// The shapes of a box under which none of its literals in the clause is true.
    pub fn shapes_if_false(&self, clause: &[i64], index: usize) -> Vec<&'a [BigInt]> {
        let is_true = |lit: i64, shape: usize, size: &[BigInt]| {
            let place = (lit.unsigned_abs() as usize - 1).checked_sub(self.pair_variables());
            match place.and_then(|place| self.turns.get(place)).filter(|turn| turn.0 == index) {
                Some((_, Turn::Shape(number))) => (*number == shape) == (lit > 0),
                Some((_, Turn::AtLeast { axis, length })) => (size[*axis] >= *length) == (lit > 0),
                None => false,
            }
        };
        let shapes = self.boxes.shapes[index].iter().enumerate();
        shapes
            .filter(|(shape, size)| !clause.iter().any(|&lit| is_true(lit, *shape, size)))
            .map(|(_, size)| &size[..])
            .collect()
    }

    /// The least length of a box if the clause is false. Without a shape for that, any length holds.
    pub fn length_if_false(&self, clause: &[i64], index: usize, axis: usize) -> BigInt {
        let least =
            self.shapes_if_false(clause, index).into_iter().map(|size| size[axis].clone()).min();
        least.unwrap_or_else(|| &self.boxes.container[axis] + 1)
    }
}
