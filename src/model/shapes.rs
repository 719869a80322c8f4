//! The sizes that one item may take. There can be hundreds, so each is a word over the item's sides.

use smallvec::SmallVec;

use super::Number;

pub(super) type Sides<'a> = SmallVec<[&'a Number; 4]>;
/// A shape as a permutation, which gives each axis a place among the item's sides.
pub(super) type Word = SmallVec<[u8; 24]>;

pub(crate) struct Shapes<'a> {
    pub(super) dimension: usize,
    pub(super) sides: Sides<'a>,
    /// The words of all shapes, one after another.
    pub(super) words: Word,
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "There are 1 to 32 axes and sides, and up to 720 shapes."
)]
impl<'a> Shapes<'a> {
    pub fn len(&self) -> usize {
        self.words.len() / self.dimension
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The sides of one shape.
    pub fn get(&self, shape: usize) -> impl Iterator<Item = &'a Number> + Clone {
        self.words[shape * self.dimension..][..self.dimension]
            .iter()
            .map(|&side| self.sides[usize::from(side)])
    }

    /// The sides that some shape has on an axis.
    pub fn lengths(&self, axis: usize) -> impl Iterator<Item = &'a Number> {
        let words = self.words.iter().skip(axis).step_by(self.dimension);
        let used = words.fold(0u64, |used, side| used | 1 << side);
        self.sides
            .iter()
            .zip(0..)
            .filter(move |(_, side)| used >> side & 1 == 1)
            .map(|(axis, _)| *axis)
    }

    /// `measure` of each side of each shape, in a row. It is asked once for an axis and a side.
    pub fn measured<T: Copy>(
        &self,
        mut measure: impl FnMut(usize, &'a Number) -> T,
    ) -> impl Iterator<Item = T> {
        let mut known: SmallVec<[_; 9]> =
            smallvec::smallvec![None; self.dimension * self.sides.len()];
        self.words.iter().enumerate().map(move |(place, &side)| {
            let axis = place % self.dimension;
            let side = usize::from(side);
            *known[side * self.dimension + axis]
                .get_or_insert_with(|| measure(axis, self.sides[side]))
        })
    }

    /// Keeps the shapes of which every side `fits` its axis.
    pub fn retain(&mut self, fits: impl FnMut(usize, &'a Number) -> bool) {
        let fitting = SmallVec::<[bool; 24]>::from_iter(self.measured(fits));
        let shapes = self.words.chunks(self.dimension).zip(fitting.chunks(self.dimension));
        self.words = shapes
            .filter(|&(_, fits)| !fits.contains(&false))
            .flat_map(|(word, _)| word)
            .copied()
            .collect();
    }
}
