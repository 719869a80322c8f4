//! The parts of the packing-class encoding that can be written down before any search.

use crate::classes::backend::Clauses;
use crate::classes::partial::{ClassSpace, Kind, Layer, Lit, Obstruction};
use crate::model::{Length, Task};
use crate::support::budget::{Budget, Stop};

/// The most clauses in any one family.
const MAX_CLAUSES: u128 = 3_000_000;

fn within_limit(what: &str, clauses: u128) -> Result<(), Stop> {
    if clauses <= MAX_CLAUSES {
        return Ok(());
    }
    Err(Stop::Declined(format!(
        "too large: {clauses} clauses for {what}, the limit is {MAX_CLAUSES}"
    )))
}

/// The ordered ways to pick `count` vertices, over all layers.
fn tuples(space: &ClassSpace, count: usize) -> u128 {
    let ways =
        |layer: &Layer| (0..count).map(|k| layer.len().saturating_sub(k) as u128).product::<u128>();
    space.layers.iter().map(ways).sum()
}

/// P3.
pub(crate) fn overlaps(space: &ClassSpace) -> Vec<Obstruction> {
    let firsts =
        (1..=space.pair_variables() as Lit).filter(|&edge| space.across_axes(edge).start == edge);
    firsts
        .map(|edge| space.locate(edge))
        .map(|(layer, u, v)| Obstruction::new(Kind::Overlap, layer, [u, v]))
        .collect()
}

/// Every possible 4-cycle, as a pair of disjoint chords.
pub(crate) fn four_cycles(space: &ClassSpace) -> Result<impl Iterator<Item = Obstruction>, Stop> {
    within_limit("4-cycles", tuples(space, 4) / 8)?;
    Ok(space.layers.iter().enumerate().flat_map(|(index, layer)| {
        layer.pairs().flat_map(move |(u, v)| {
            let earlier = layer
                .pairs()
                .take_while(move |&(_, y)| y < v)
                .filter(move |&(x, y)| x != u && y != u);
            earlier.map(move |(x, y)| Obstruction::new(Kind::C4, index, [u, x, v, y]))
        })
    }))
}

/// P2 in full: every minimal set that is too long for its axis, in every way to turn its boxes.
#[derive(Clone, Default)]
pub(crate) struct LongSetClauses {
    /// The side of each axis for which all clauses have been written.
    sides: Vec<Length>,
}

impl LongSetClauses {
    /// Writes the clauses that it has not written for a larger container.
    pub fn write(
        &mut self,
        space: &ClassSpace,
        budget: &Budget,
        mut add: impl FnMut(&[Lit]),
    ) -> Result<(), Stop> {
        self.sides.resize(space.layers.len(), Length::MAX);
        let mut sets =
            LongSets { found: Vec::new(), literals: 0, chosen: Vec::new(), longest: 0, budget };
        for (index, layer) in space.layers.iter().enumerate() {
            if layer.capacity >= self.sides[index] {
                continue;
            }
            sets.longest = std::mem::replace(&mut self.sides[index], layer.capacity);
            sets.grow(index, layer, layer.capacity)?;
        }
        let mut clause = Vec::new();
        for set in sets.found {
            set.write_clause(space, &mut clause);
            budget.spend(100 + 30 * clause.len() as u64)?;
            add(&clause);
        }
        Ok(())
    }
}

struct LongSets<'a> {
    found: Vec<Obstruction>,
    literals: u128,
    /// The set so far: each vertex with its length.
    chosen: Vec<(usize, Length)>,
    /// A longer set has a clause already.
    longest: Length,
    budget: &'a Budget,
}

impl LongSets<'_> {
    /// Longest first: without turns, a set is minimal when its last member is the one that overflows.
    fn grow(&mut self, index: usize, layer: &Layer, room: Length) -> Result<(), Stop> {
        self.budget.spend(10 * layer.len() as u64)?;
        let first = self.chosen.last().map_or(0, |&(v, _)| v + 1);
        let mut available: Length =
            (first..layer.len()).map(|v| layer.length_under(v, |_| true)).sum();
        for v in first..layer.len() {
            if available <= room {
                break;
            }
            available -= layer.length_under(v, |_| true);
            let longer = layer.longer.get(v).into_iter().flatten().map(|&(length, _)| length);
            for length in std::iter::once(layer.lengths[v]).chain(longer) {
                self.chosen.push((v, length));
                match room.checked_sub(length) {
                    Some(room) => self.grow(index, layer, room)?,
                    None => self.record(index, layer)?,
                }
                self.chosen.pop();
            }
        }
        Ok(())
    }

    fn record(&mut self, index: usize, layer: &Layer) -> Result<(), Stop> {
        if self.chosen.iter().map(|&(_, length)| length).sum::<Length>() > self.longest {
            return Ok(());
        }
        let length_of = |v| {
            self.chosen.iter().find(|(chosen, _)| *chosen == v).map_or(0, |(_, length)| *length)
        };
        let set = Obstruction::new(Kind::StableSet, index, self.chosen.iter().map(|&(v, _)| v));
        self.found.push(set.with_lengths(layer, length_of));
        self.literals += (self.chosen.len() * (self.chosen.len() - 1) / 2) as u128;
        if self.literals <= 10 * MAX_CLAUSES {
            return Ok(());
        }
        Err(Stop::Declined(format!(
            "too large: more than {} clauses with {} literals for stable sets, the limit is {} literals",
            self.found.len(),
            self.literals,
            10 * MAX_CLAUSES
        )))
    }
}

/// A transitive orientation of each complement, which rules out all odd walks and extends the
/// task's order. Per layer of `n`
/// vertices it makes `n * n` variables; that of `u` before `v` has the offset `u * n + v`.
/// Returns the number of clauses.
pub(crate) fn orientations(
    space: &ClassSpace,
    formula: &mut dyn Clauses,
    budget: &Budget,
) -> Result<u64, Stop> {
    let clauses = tuples(space, 3) + 2 * tuples(space, 2);
    within_limit("orientations", clauses)?;
    for layer in &space.layers {
        let first = formula.new_variables(layer.len().pow(2));
        let before = |u: usize, v: usize| first + (u * layer.len() + v) as Lit;
        for arc in space
            .task
            .iter()
            .flat_map(Task::order)
            .filter(|arc| arc.axis == layer.axis && arc.leeway == 0)
        {
            let [u, v] = [arc.first, arc.then].map(|index| space.home(arc.axis, index).1);
            formula.add(&Vec::from_iter((u != v).then(|| before(u, v))));
        }
        for (u, v) in layer.pairs() {
            budget.spend(400 * layer.len() as u64)?;
            formula.add(&[layer.edge(u, v), before(u, v), before(v, u)]);
            formula.add(&[-before(u, v), -before(v, u)]);
            for (a, c) in [(u, v), (v, u)] {
                formula.add(&[-layer.edge(a, c), -before(a, c)]);
                for b in (0..layer.len()).filter(|&b| b != a && b != c) {
                    formula.add(&[-before(a, b), -before(b, c), before(a, c)]);
                }
            }
        }
    }
    Ok(clauses as u64)
}

/// The variable of [`orientations`] for "`a` is before `b`", where `first` is the first of them all.
pub(crate) fn orientation(space: &ClassSpace, first: Lit, axis: usize, a: usize, b: usize) -> Lit {
    let (layer, u) = space.home(axis, a);
    let (_, v) = space.home(axis, b);
    let earlier: usize = space.layers[..layer].iter().map(|layer| layer.len().pow(2)).sum();
    first + (earlier + u * space.layers[layer].len() + v) as Lit
}

/// Theorem 2: boxes whose lengths fill the axis more than `k - 1` times hold a clique of `k`.
/// For each `k` from 3 to 6 this demands it of the fewest boxes that do, by `k` picks in rising
/// order. Returns the number of clauses.
pub(crate) fn theorem_2(
    space: &ClassSpace,
    formula: &mut dyn Clauses,
    budget: &Budget,
) -> Result<u64, Stop> {
    within_limit("Theorem 2", 12 * tuples(space, 2))?;
    let mut clauses = 0;
    for (layer, size) in
        space.layers.iter().flat_map(|layer| (3..=6).map(move |size| (layer, size)))
    {
        let mut total = 0;
        let Some(last) = layer.lengths.iter().position(|length| {
            total += length;
            total > (size as u128 - 1) * layer.capacity
        }) else {
            continue;
        };
        let count = last + 1;
        budget.spend(200 * (size * count * count) as u64)?;
        let first = formula.new_variables((size + 1) * count);
        let pick = |slot: usize, v: usize| first + (slot * count + v) as Lit;
        let member = |v: usize| pick(size, v);
        let mut add = |clause: Vec<Lit>| {
            formula.add(&clause);
            clauses += 1;
        };
        add((0..count).map(|v| pick(0, v)).collect());
        for v in 0..count {
            (0..size).for_each(|slot| add(vec![-pick(slot, v), member(v)]));
            (1..size).for_each(|slot| {
                add((v + 1..count).map(|w| pick(slot, w)).chain([-pick(slot - 1, v)]).collect())
            });
            (0..v).for_each(|u| add(vec![-member(u), -member(v), layer.edge(u, v)]));
        }
    }
    Ok(clauses)
}
