//! Confirms clauses about coordinates.
//!
//! If there is a packing, there is a gapless one (Lemma 1), in which each box starts at a sum of the
//! lengths of other boxes. The variables speak of that packing. A false clause narrows the starts of at
//! most two boxes, and is confirmed if none are left. For example, take two boxes 2 long on an axis of 4.
//! "The first is before the second, and the second starts before 2" leaves no starts.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;

use super::boxes::Boxes;
use super::exact::{converted, small_number};
use super::variables::Variables;
use crate::model::error::{Error, Result, ensure};

const MAX_SIDE: usize = 100_000;
const MAX_BOXES: usize = 256;
/// Where a position has less room than this, the sums that can fill it are listed.
const LISTED_ROOM: usize = 128;

#[derive(Clone, Copy)]
enum Meaning {
    /// The box starts at this value or later.
    From(usize),
    /// The box ends no later than this other box starts.
    Before(usize),
    /// The box starts at this position or sooner, and ends after it.
    Covers(usize),
}

/// What a variable of a clause says about one box on one axis.
struct Fact {
    axis: usize,
    index: usize,
    meaning: Meaning,
    /// Its value if the clause is false.
    holds: bool,
}

pub(super) struct Starts {
    meanings: HashMap<i64, (usize, usize, Meaning)>,
    container: Vec<usize>,
    sizes: Vec<Vec<usize>>,
    /// The starts of each box on each axis, rising.
    values: Vec<Vec<Vec<usize>>>,
}

#[expect(
    clippy::arithmetic_side_effects,
    reason = "Starts and lengths are at most `MAX_SIDE`, and volumes are in `BigInt`."
)]
impl Starts {
    /// `text` has a line `VARIABLE from|before|covers AXIS BOX NUMBER` for each variable.
    pub fn new(boxes: &Boxes, variables: &Variables, text: &str) -> Result<Self> {
        let is_free = boxes.order.is_empty() && boxes.fixed.iter().flatten().all(Option::is_none);
        ensure!(
            is_free && boxes.shapes.len() <= MAX_BOXES,
            "coordinates are checked for up to {MAX_BOXES} boxes with no constraint"
        );
        let small = |sides: &[BigInt]| -> Result<Vec<usize>> {
            let side = |side| usize::try_from(side).ok().filter(|&side| side <= MAX_SIDE);
            sides
                .iter()
                .map(side)
                .collect::<Option<_>>()
                .ok_or_else(|| Error::check(format!("a side is over {MAX_SIDE} units")))
        };
        let container = small(&boxes.container)?;
        let sizes = boxes.sizes()?;
        let sizes = sizes.into_iter().map(|size| small(size)).collect::<Result<Vec<_>>>()?;
        let sums = |index: usize, axis: usize| {
            let others =
                (0..sizes.len()).filter(|&other| other != index).map(|other| sizes[other][axis]);
            container[axis]
                .checked_sub(sizes[index][axis])
                .map_or(Vec::new(), |latest| subset_sums(others, latest))
        };
        let values = (0..sizes.len())
            .map(|index| (0..container.len()).map(|axis| sums(index, axis)).collect())
            .collect();
        let mut starts = Self { meanings: HashMap::new(), container, sizes, values };
        for (number, line) in (1..).zip(text.lines()) {
            starts.declare(line, variables).map_err(|fault| fault.at_line(number))?;
        }
        Ok(starts)
    }

    fn declare(&mut self, line: &str, variables: &Variables) -> Result<()> {
        let [variable, kind, axis, index, value] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(Error::check("expected `VARIABLE KIND AXIS BOX NUMBER`"));
        };
        let variable: i64 = converted(small_number(variable)?)?;
        let axis = small_number(axis)?;
        let index = small_number(index)?;
        let value = small_number(value)?;
        ensure!(
            axis < self.container.len() && index < self.sizes.len(),
            "there is no such axis or box"
        );
        let meaning = match kind {
            "from" => Meaning::From(value),
            "covers" => Meaning::Covers(value),
            "before" if value < self.sizes.len() && value != index => Meaning::Before(value),
            _ => return Err(Error::check("this is no meaning")),
        };
        let is_new = self.meanings.insert(variable, (axis, index, meaning)).is_none();
        ensure!(is_new && variable > variables.count(), "the variable already has another meaning");
        Ok(())
    }

    pub fn declares(&self, variable: i64) -> bool {
        self.meanings.contains_key(&variable)
    }

    fn facts(&self, clause: &[i64]) -> Vec<Fact> {
        let fact = |&lit: &i64| {
            self.meanings.get(&lit.abs()).map(|&(axis, index, meaning)| Fact {
                axis,
                index,
                meaning,
                holds: lit < 0,
            })
        };
        clause.iter().filter_map(fact).collect()
    }

    /// The first and the last start that the facts leave a box.
    fn window(&self, facts: &[Fact], axis: usize, index: usize) -> Option<(usize, usize)> {
        let mut values = &self.values[index][axis][..];
        let length = self.sizes[index][axis];
        let own = facts.iter().filter(|fact| (fact.axis, fact.index) == (axis, index));
        for fact in own.clone() {
            if let Meaning::From(value) = fact.meaning {
                let (sooner, later) =
                    values.split_at(values.partition_point(|&start| start < value));
                values = if fact.holds { later } else { sooner };
            }
        }
        let is_allowed = |&&start: &&usize| {
            own.clone().all(|fact| !matches!(fact.meaning, Meaning::Covers(at) if (start..start + length).contains(&at) != fact.holds))
        };
        Some((*values.iter().find(is_allowed)?, *values.iter().rfind(is_allowed)?))
    }

    /// Shows that one or two boxes have no place if the clause is false.
    pub fn refute(&self, clause: &[i64], variables: &Variables) -> Result<()> {
        let facts = self.facts(clause);
        let axes = 0..self.container.len();
        let pairs = Vec::from_iter(axes.clone().map(|axis| variables.pairs_if_false(clause, axis)));
        let mut named =
            BTreeSet::from_iter(pairs.iter().flatten().flatten().flat_map(|&(a, b)| [a, b]));
        for &Fact { index, meaning, .. } in &facts {
            named.extend([index].into_iter().chain(if let Meaning::Before(other) = meaning {
                Some(other)
            } else {
                None
            }));
        }
        ensure!(named.len() <= 2, "the clause is about more than two boxes");
        let (Some(&a), Some(&b)) = (named.first(), named.last()) else {
            return self.refute_outright();
        };
        let mut can_be_apart = a == b;
        for axis in axes {
            let Some((of_a, of_b)) = self.window(&facts, axis, a).zip(self.window(&facts, axis, b))
            else {
                return Ok(());
            };
            let states = |first: usize, holds: bool| {
                facts.iter().any(|fact| {
                    (fact.axis, fact.index, fact.holds) == (axis, first, holds)
                        && matches!(fact.meaning, Meaning::Before(_))
                })
            };
            let [is_apart, overlaps] = pairs[axis].each_ref().map(|pairs| !pairs.is_empty());
            let can_precede = |first: usize, soonest: usize, then: usize, latest: usize| {
                soonest + self.sizes[first][axis] <= latest
                    && !states(first, false)
                    && !states(then, true)
                    && !overlaps
            };
            let can_part = can_precede(a, of_a.0, b, of_b.1) || can_precede(b, of_b.0, a, of_a.1);
            if !can_part && (is_apart || states(a, true) || states(b, true)) {
                return Ok(());
            }
            can_be_apart |= can_part;
        }
        ensure!(!can_be_apart, "the boxes have starts that make the clause false");
        Ok(())
    }

    /// The empty clause holds if two boxes are apart on no axis.
    fn refute_outright(&self) -> Result<()> {
        let clash = |a: usize, b: usize| {
            (0..self.container.len())
                .all(|axis| self.sizes[a][axis] + self.sizes[b][axis] > self.container[axis])
        };
        ensure!(
            (0..self.sizes.len()).any(|b| (0..b).any(|a| clash(a, b))),
            "the clause is about no box"
        );
        Ok(())
    }

    /// Shows that the boxes across a position overfill it, or leave more empty than the container can.
    pub fn refute_fill(&self, clause: &[i64], axis: usize, position: usize) -> Result<()> {
        ensure!(
            self.container.get(axis).is_some_and(|&side| position < side),
            "there is no such position"
        );
        let volume = |sides: &[usize]| sides.iter().map(|&side| BigInt::from(side)).product();
        let whole: BigInt = volume(&self.container);
        let waste = &whole - self.sizes.iter().map(|size| volume(size)).sum::<BigInt>();
        let high = whole / self.container[axis];
        let low = &high - waste;
        let facts = self.facts(clause);
        let mut covered = BigInt::ZERO;
        let mut open = Vec::new();
        for (index, size) in self.sizes.iter().enumerate() {
            let is_here = |fact: &&Fact| {
                (fact.axis, fact.index) == (axis, index)
                    && matches!(fact.meaning, Meaning::Covers(at) if at == position)
            };
            let section = volume(size) / size[axis];
            match facts.iter().find(is_here) {
                Some(fact) if fact.holds => covered += section,
                Some(_) => {}
                None => open.push(section),
            }
        }
        if covered > high {
            return Ok(());
        }
        let room = high - &covered;
        let most: BigInt = if room < LISTED_ROOM.into() {
            let fitting = open.iter().filter(|&section| *section <= room).map(converted);
            let sections = fitting.collect::<Result<Vec<usize>>>()?;
            subset_sums(sections.into_iter(), converted(room)?).pop().unwrap_or(0).into()
        } else {
            open.iter().sum()
        };
        ensure!(covered + most < low, "the boxes can fill this position within its limits");
        Ok(())
    }
}

/// The sums of the lengths up to `most`, rising.
#[expect(
    clippy::arithmetic_side_effects,
    reason = "`most` is at most `MAX_SIDE`, and no sum is less than its length."
)]
fn subset_sums(lengths: impl Iterator<Item = usize>, most: usize) -> Vec<usize> {
    let mut is_sum = vec![false; most + 1];
    is_sum[0] = true;
    for length in lengths {
        (length..=most).rev().for_each(|sum| is_sum[sum] |= is_sum[sum - length]);
    }
    (0..=most).filter(|&sum| is_sum[sum]).collect()
}
