//! Confirms each clause of the formula from its reason. `docs/certificates.md` says why each
//! kind holds in the class of any packing.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;

use super::bars;
use super::boxes::{Boxes, cross_section};
use super::exact::{converted, small_number};
use super::folder::Folder;
use super::line::Line;
use super::replay::Formula;
use super::starts::Starts;
use super::variables::Variables;
use crate::model::error::{Error, Result, ensure, excerpt};

const MAX_BOXES: usize = 2048;

struct Reasons<'a> {
    boxes: &'a Boxes,
    variables: Variables<'a>,
    starts: Option<Starts>,
    /// What each variable past those of the pairs and turns stands for: two twins and a place in their words.
    meanings: HashMap<i64, [usize; 3]>,
}

pub(super) fn check(
    boxes: &Boxes,
    formula: &Formula,
    text: &str,
    meanings: Option<&str>,
    folder: &Folder,
) -> Result<()> {
    let lines = text.matches('\n').count();
    ensure!(
        lines == formula.clauses.len() && text.ends_with('\n'),
        "there are {lines} whole lines for {} clauses",
        formula.clauses.len()
    );
    ensure!(boxes.shapes.len() <= MAX_BOXES, "a formula is about up to {MAX_BOXES} boxes");
    let variables = Variables::new(boxes);
    let starts = meanings
        .map(|text| Starts::new(boxes, &variables, text))
        .transpose()
        .map_err(|fault| fault.with_note("in variables.txt"))?;
    let mut reasons = Reasons { boxes, variables, starts, meanings: HashMap::new() };
    for ((number, line), clause) in folder.lines(text).zip(&formula.clauses) {
        let confirmed = reasons.clause_of(line, clause).and_then(|justified| {
            let missing = justified.iter().find(|lit| !clause.contains(lit));
            ensure!(
                missing.is_none(),
                "clause {} lacks the literal {}",
                number,
                missing.unwrap_or(&0)
            );
            Ok(())
        });
        confirmed.map_err(|fault| {
            fault.with_note(&format!("the reason is `{}`", excerpt(line))).at_line(number)
        })?;
    }
    Ok(())
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "The numbers of a line and the variables have 32 bits, and lengths are in `BigInt`."
)]
impl Reasons<'_> {
    fn dimension(&self) -> usize {
        self.boxes.container.len()
    }

    fn check_boxes(&self, boxes: &[usize], distinct: bool) -> Result<()> {
        ensure!(boxes.iter().all(|&index| index < self.boxes.shapes.len()), "there is no such box");
        ensure!(
            !distinct || BTreeSet::from_iter(boxes).len() == boxes.len(),
            "a box is named twice"
        );
        Ok(())
    }

    fn starts(&self) -> Result<&Starts> {
        self.starts
            .as_ref()
            .ok_or_else(|| Error::check("the certificate has no variables for coordinates"))
    }

    /// Says of any two boxes whether no line along the axis meets both, if the clause is false.
    fn separated(&self, clause: &[i64], axis: usize) -> Vec<Vec<bool>> {
        let mut separated = vec![vec![false; self.boxes.shapes.len()]; self.boxes.shapes.len()];
        for other in 0..self.dimension() {
            for &(a, b) in &self.variables.pairs_if_false(clause, other)[usize::from(other == axis)]
            {
                separated[a][b] = true;
                separated[b][a] = true;
            }
        }
        separated
    }

    /// The literals that `clause` must have. A reason that is checked against the clause itself needs none.
    fn clause_of(&mut self, line: &str, clause: &[i64]) -> Result<Vec<i64>> {
        let mut words = line.split(' ');
        let kind = words.next().unwrap_or("");
        let numbers = words.map(small_number).collect::<Result<Vec<_>>>()?;
        match (kind, &numbers[..]) {
            ("overlap", &[a, b]) => {
                self.check_boxes(&[a, b], true)?;
                Ok((0..self.dimension()).map(|axis| -self.variables.edge(axis, a, b)).collect())
            }
            ("turn", &[index]) => {
                self.check_boxes(&[index], true)?;
                ensure!(
                    self.variables.shapes_if_false(clause, index).is_empty(),
                    "the box has a shape that makes the clause false"
                );
                Ok(Vec::new())
            }
            ("order", &[axis]) if axis < self.dimension() => {
                let lengths = (0..self.boxes.shapes.len())
                    .map(|index| self.variables.length_if_false(clause, index, axis))
                    .collect();
                Line {
                    boxes: self.boxes,
                    axis,
                    lengths,
                    pairs: self.variables.pairs_if_false(clause, axis),
                }
                .refute()
                .map(|()| Vec::new())
            }
            ("bars", &[axis, ref weights @ ..]) if axis < self.dimension() => {
                bars::refute(self.boxes, axis, weights, &self.separated(clause, axis))
                    .map(|()| Vec::new())
            }
            ("guillotine", boxes) => self.guillotine(boxes, clause).map(|()| Vec::new()),
            ("starts", []) => self.starts()?.refute(clause, &self.variables).map(|()| Vec::new()),
            ("fill", &[axis, position]) => {
                self.starts()?.refute_fill(clause, axis, position).map(|()| Vec::new())
            }
            ("symmetry", &[a, b, first, place, part]) => {
                self.symmetry([a, b, place], converted(first)?, part)
            }
            (_, &[axis, ref boxes @ ..]) if axis < self.dimension() && !boxes.is_empty() => {
                self.check_boxes(boxes, kind != "odd_walk")?;
                self.on_axis(kind, axis, boxes, clause)
            }
            _ => Err(Error::check("this is no reason")),
        }
    }

    fn on_axis(
        &self,
        kind: &str,
        axis: usize,
        boxes: &[usize],
        clause: &[i64],
    ) -> Result<Vec<i64>> {
        let container = &self.boxes.container;
        let count = boxes.len();
        let at = |k: usize| boxes[k % count];
        let edge = |j: usize, k: usize| self.variables.edge(axis, at(j), at(k));
        let all_pairs = (0..count).flat_map(|k| (0..k).map(move |j| edge(j, k)));
        Ok(match kind {
            "c4" if count == 4 => {
                (0..4).map(|k| -edge(k, k + 1)).chain([edge(0, 2), edge(1, 3)]).collect()
            }
            "odd_walk" => {
                ensure!(
                    count % 2 == 1 && (0..count).all(|k| at(k) != at(k + 1)),
                    "this is no odd closed walk"
                );
                let chords = (0..count).filter(|&k| at(k) != at(k + 2)).map(|k| -edge(k, k + 2));
                (0..count).map(|k| edge(k, k + 1)).chain(chords).collect()
            }
            "stable_set" => {
                ensure!(
                    boxes
                        .iter()
                        .map(|&index| self.variables.length_if_false(clause, index, axis))
                        .sum::<BigInt>()
                        > container[axis],
                    "these boxes fit along the axis"
                );
                all_pairs.collect()
            }
            "cross_section" => {
                let sizes = self.boxes.sizes()?;
                let total: BigInt =
                    boxes.iter().map(|&index| cross_section(sizes[index], axis)).sum();
                ensure!(total > cross_section(container, axis), "these cross-sections fit");
                all_pairs.map(|edge| -edge).collect()
            }
            "slab" => {
                let sizes = self.boxes.sizes()?;
                let slab = &sizes[at(0)][axis];
                let outside = |(index, size): (usize, &&Vec<BigInt>)| {
                    let length = if boxes[1..].contains(&index) {
                        size[axis].clone()
                    } else {
                        (&size[axis] - slab).max(BigInt::ZERO)
                    };
                    length * cross_section(size, axis)
                };
                let room = (&container[axis] - slab) * cross_section(container, axis);
                ensure!(
                    sizes.iter().enumerate().map(outside).sum::<BigInt>() > room,
                    "the volume outside the slab fits"
                );
                (1..count).map(|k| edge(0, k)).collect()
            }
            _ => return Err(Error::check("this is no reason")),
        })
    }

    /// The first cut that parts some of the boxes leaves them unconnected on its axis. So they are not connected on all.
    fn guillotine(&self, boxes: &[usize], clause: &[i64]) -> Result<()> {
        self.check_boxes(boxes, true)?;
        ensure!(self.boxes.guillotine, "the instance does not ask for guillotine cuts");
        ensure!(boxes.len() > 1, "one box needs no cut");
        for axis in 0..self.dimension() {
            let [_, overlapping] = self.variables.pairs_if_false(clause, axis);
            let mut reached = BTreeSet::from([boxes[0]]);
            let mut size = 0;
            while std::mem::replace(&mut size, reached.len()) < reached.len() {
                for &(a, b) in
                    overlapping.iter().filter(|(a, b)| boxes.contains(a) && boxes.contains(b))
                {
                    if reached.contains(&a) || reached.contains(&b) {
                        reached.extend([a, b]);
                    }
                }
            }
            ensure!(reached.len() == boxes.len(), "the boxes are not connected on axis {axis}");
        }
        Ok(())
    }

    /// Twin `a`'s word is at least twin `b`'s. Variable `first + place` says that the two words
    /// are equal up to and including `place`.
    fn symmetry(&mut self, [a, b, place]: [usize; 3], first: i64, part: usize) -> Result<Vec<i64>> {
        let sizes = &self.boxes.shapes;
        let dimension = self.dimension();
        self.check_boxes(&[a, b], true)?;
        ensure!(a < b && self.boxes.are_twins(a, b), "these are no twins in rising order");
        ensure!(first > self.variables.count(), "the variable is one of a pair or a turn");
        let other = (0..sizes.len()).filter(|&c| c != a && c != b).nth(place / dimension);
        let other = other.ok_or_else(|| Error::check("the words have no such place"))?;
        for used in place.saturating_sub(1)..=place {
            let variable = first + converted::<_, i64>(used)?;
            let meaning = self.meanings.entry(variable).or_insert([a, b, used]);
            let is_coordinate =
                self.starts.as_ref().is_some_and(|starts| starts.declares(variable));
            ensure!(
                *meaning == [a, b, used] && !is_coordinate,
                "the variable already has another meaning"
            );
        }
        let of_a = self.variables.edge(place % dimension, a, other);
        let of_b = self.variables.edge(place % dimension, b, other);
        let equal = first + converted::<_, i64>(place)?;
        let tail = [[of_a, -of_b], [of_a, equal], [-of_b, equal]]
            .get(part)
            .copied()
            .ok_or_else(|| Error::check("there is no such part"))?;
        Ok(tail.into_iter().chain((place > 0).then_some(1 - equal)).collect())
    }
}
