//! Starts on an axis that meet what side constraints say, or the clause that shows there are none.
//!
//! Lemma 1 keeps boxes apart, but may lose an overlap, and knows no `before` or `starts_from`. Each of
//! those is a *difference constraint*: one start is at least another plus a constant. For example, `a` of
//! length 3 before `b` is `b >= a + 3`, and their overlap is `a > b - 3` with the same the other way round.
//! Such constraints can be met exactly when their graph has no cycle of positive weight, and the longest
//! paths are then the earliest starts (Dechter, Meiri and Pearl 1991).
//!
//! An overlap is a strict inequality, so it can need a start between two whole numbers: a box of length 1
//! can overlap two others that are apart. We count in ticks, of which a unit has more than a cycle has
//! arcs. Taking `>` for "at least one tick more" then gives the same answer as real numbers do.
//!
//! A pair that is apart has two directions. The search guesses one only for a pair that overlaps at the
//! earliest starts, and skips the second if the guess had no part in the conflict.

use std::collections::{BTreeSet, VecDeque};

use super::variable::value_of;
use super::{Lit, PartialClass, Step};
use crate::model::{Length, Packing, Placed, TICKS};
use crate::support::budget::{Budget, Stop};

const UNIT: i128 = TICKS as i128;

/// `to` starts at least `weight` ticks after `from`.
#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    weight: i128,
    /// The true literals that it rests on. An unused place holds 0.
    reasons: [Lit; 2],
    /// The level of a guess, counted from 1, and otherwise 0.
    level: usize,
}

/// Literals and guesses that leave no starts.
#[derive(Default)]
struct Conflict {
    reasons: BTreeSet<Lit>,
    levels: BTreeSet<usize>,
}

impl Conflict {
    fn clause(self) -> Vec<Lit> {
        self.reasons.into_iter().filter(|&lit| lit != 0).map(|lit| -lit).collect()
    }
}

struct Guess {
    pair: (usize, usize),
    /// The arcs and the changes before it.
    marks: (usize, usize),
    /// The conflict of the first direction, once that has failed.
    first_conflict: Option<Conflict>,
}

/// The nodes are the boxes, and last the origin, which must stay at 0.
struct Axis<'a> {
    class: &'a PartialClass<'a>,
    axis: usize,
    arcs: Vec<Arc>,
    leaving: Vec<Vec<usize>>,
    /// The earliest start of each node, and the arc that has last raised it.
    starts: Vec<(i128, Option<usize>)>,
    changes: Vec<(usize, (i128, Option<usize>))>,
    work: u64,
}

/// A violated clause, if the pairs and directions that are decided on an axis leave no starts.
/// `demanded` is as in [`place`].
pub(crate) fn conflict(
    class: &PartialClass,
    axis: usize,
    demanded: impl Fn(Lit) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<Lit>>, Stop> {
    let mut line = Axis::new(class, axis);
    let conflict = line.constrain(1, demanded).err();
    budget.spend(line.work)?;
    Ok(conflict.map(Conflict::clause))
}

/// Finds a packing for a whole class, or else a violated clause. The packing keeps every `apart`, `before` and
/// `starts_from` that is true, and of the opposite literals those that are `demanded`.
///
/// The search tries the directions of a packing `near` it first. Without one, the class must have P1.
pub(crate) fn place(
    class: &PartialClass,
    near: Option<&Packing>,
    demanded: impl Fn(Lit) -> bool,
    budget: &Budget,
) -> Result<Result<Packing, Vec<Lit>>, Stop> {
    let task = class.task;
    let model = Vec::from_iter(class.values.iter().map(|&value| value > 0));
    let first_guess = near
        .map(Packing::corners)
        .or_else(|| class.space.positions(&model))
        .ok_or_else(|| Stop::bug("a class that passed its checks has no packing"))?;
    let mut corners = vec![Vec::new(); task.len()];
    for axis in 0..task.dimension() {
        let hint = Vec::from_iter(first_guess.iter().map(|corner| corner[axis]));
        let search = |step| Axis::new(class, axis).search(step, &demanded, &hint, budget);
        // Whole numbers if they will do, and else the coarsest fractions that do.
        let mut step = UNIT;
        let mut found = search(UNIT)?;
        if found.is_err()
            && let Err(conflict) = search(1)?
        {
            return Ok(Err(conflict.clause()));
        }
        while found.is_err() {
            step /= 2;
            found = search(step)?;
        }
        corners
            .iter_mut()
            .zip(found.into_iter().flatten())
            .for_each(|(corner, start)| corner.push(start));
    }
    let placed = |(index, corner): (usize, &Vec<Length>)| {
        Placed::in_ticks(corner, class.space.turns.size(task, index, &model))
    };
    Ok(Ok(Packing::new(corners.iter().enumerate().map(placed).collect())))
}

impl<'a> Axis<'a> {
    fn new(class: &'a PartialClass<'a>, axis: usize) -> Self {
        let nodes = class.task.len() + 1;
        Self {
            class,
            axis,
            arcs: Vec::new(),
            leaving: vec![Vec::new(); nodes],
            starts: vec![(0, None); nodes],
            changes: Vec::new(),
            work: 500,
        }
    }

    /// The least length that a box can still have, in ticks, and the literal that says so.
    fn shortest(&self, index: usize) -> (i128, Lit) {
        let PartialClass { task, space, values, .. } = *self.class;
        let reached = space
            .turns
            .longer(index, self.axis)
            .iter()
            .rfind(|&&(_, variable)| values[variable as usize] > 0);
        let (length, reason) = reached.copied().unwrap_or((task.least_length(index, self.axis), 0));
        (length as i128 * UNIT, reason)
    }

    /// The greatest length that a box can still have, with the literal that says so.
    fn longest(&self, index: usize) -> (i128, Lit) {
        let PartialClass { task, space, values, .. } = *self.class;
        let longer = space.turns.longer(index, self.axis);
        let possible =
            longer.iter().take_while(|&&(_, variable)| values[variable as usize] >= 0).count();
        let length = longer[..possible]
            .last()
            .map_or(task.least_length(index, self.axis), |&(length, _)| length);
        (length as i128 * UNIT, longer.get(possible).map_or(0, |&(_, variable)| -variable))
    }

    fn require(
        &mut self,
        from: usize,
        to: usize,
        weight: i128,
        reasons: [Lit; 2],
    ) -> Result<(), Conflict> {
        self.add(Arc { from, to, weight, reasons, level: 0 })
    }

    /// `first` ends at least `step` after `then` starts.
    fn reach_past(
        &mut self,
        first: usize,
        then: usize,
        step: i128,
        reason: Lit,
    ) -> Result<(), Conflict> {
        let (length, turn) = self.longest(first);
        self.require(then, first, step - length, [reason, turn])
    }

    /// All constraints but the pairs that are apart. A strict one holds by `step` ticks.
    fn constrain(&mut self, step: i128, demanded: impl Fn(Lit) -> bool) -> Result<(), Conflict> {
        let class = self.class;
        let axis = self.axis;
        let origin = self.class.task.len();
        for index in 0..origin {
            let (length, turn) = self.shortest(index);
            self.require(
                index,
                origin,
                length - class.task.container()[axis] as i128 * UNIT,
                [turn, 0],
            )?;
        }
        for at in class.task.fixed().iter().filter(|at| at.axis == axis) {
            self.require(origin, at.index, at.start as i128 * UNIT, [0; 2])?;
            self.require(at.index, origin, -(at.start as i128) * UNIT, [0; 2])?;
        }
        for arc in class.task.order().iter().filter(|arc| arc.axis == axis) {
            let (length, turn) = self.shortest(arc.first);
            self.require(arc.first, arc.then, length - arc.leeway as i128 * UNIT, [turn, 0])?;
        }
        for (first, then, variable) in class.vocabulary.befores(axis) {
            self.work += 5;
            match value_of(class.values, variable) {
                Some(true) => {
                    let (length, turn) = self.shortest(first);
                    self.require(first, then, length, [variable, turn])?;
                }
                Some(false) if demanded(-variable) => {
                    self.reach_past(first, then, step, -variable)?
                }
                _ => {}
            }
        }
        for index in 0..origin {
            // The last step that is reached and the first that is not say all that the others do.
            let steps = &class.vocabulary.ladder(axis, index).steps;
            self.work += 2 * steps.len() as u64;
            let value = |rung: &Step| value_of(class.values, rung.variable);
            if let Some(reached) = steps.iter().rfind(|rung| value(rung) == Some(true)) {
                self.require(origin, index, reached.start as i128 * UNIT, [reached.variable, 0])?;
            }
            if let Some(limit) =
                steps.iter().find(|rung| value(rung) == Some(false) && demanded(-rung.variable))
            {
                self.require(
                    index,
                    origin,
                    step - limit.start as i128 * UNIT,
                    [-limit.variable, 0],
                )?;
            }
        }
        for (a, b) in class.overlapping(axis) {
            let edge = class.space.edge(axis, a, b);
            if demanded(edge) {
                self.reach_past(a, b, step, edge)?;
                self.reach_past(b, a, step, edge)?;
            }
        }
        Ok(())
    }

    /// The starts were consistent before, so a new cycle leads back to where the arc leaves, or to the origin.
    fn add(&mut self, arc: Arc) -> Result<(), Conflict> {
        let mut waiting = VecDeque::from([self.arcs.len()]);
        self.leaving[arc.from].push(self.arcs.len());
        self.arcs.push(arc);
        while let Some(number) = waiting.pop_front() {
            self.work += 25;
            let Arc { from, to, weight, .. } = self.arcs[number];
            let start = self.starts[from].0 + weight;
            if start > self.starts[to].0 {
                self.changes
                    .push((to, std::mem::replace(&mut self.starts[to], (start, Some(number)))));
                if to == arc.from || to == self.class.task.len() {
                    return Err(self.path_to(to));
                }
                waiting.extend(&self.leaving[to]);
            }
        }
        Ok(())
    }

    /// The arcs that have raised a node, back to a start of 0 or round a cycle.
    fn path_to(&self, mut node: usize) -> Conflict {
        let mut conflict = Conflict::default();
        let mut is_seen = vec![false; self.starts.len()];
        while !std::mem::replace(&mut is_seen[node], true)
            && let Some(number) = self.starts[node].1
        {
            conflict.reasons.extend(self.arcs[number].reasons);
            conflict.levels.insert(self.arcs[number].level);
            node = self.arcs[number].from;
        }
        conflict
    }

    fn undo_to(&mut self, (arcs, changes): (usize, usize)) {
        self.arcs.drain(arcs..).for_each(|arc| {
            self.leaving[arc.from].pop();
        });
        self.changes.drain(changes..).rev().for_each(|(node, start)| self.starts[node] = start);
    }

    fn guess(&mut self, from: usize, to: usize, level: usize) -> Result<(), Conflict> {
        let (weight, turn) = self.shortest(from);
        self.add(Arc {
            from,
            to,
            weight,
            reasons: [-self.class.space.edge(self.axis, from, to), turn],
            level,
        })
    }

    /// The starts in ticks. `hint` has those of Lemma 1, which need no second guess where nothing else is asked.
    fn search(
        mut self,
        step: i128,
        demanded: impl Fn(Lit) -> bool,
        hint: &[Length],
        budget: &Budget,
    ) -> Result<Result<Vec<Length>, Conflict>, Stop> {
        let mut state = self.constrain(step, demanded);
        let mut guesses = Vec::<Guess>::new();
        let lengths = Vec::from_iter((0..hint.len()).map(|index| self.shortest(index).0));
        let mut apart = Vec::from_iter(
            self.class
                .apart(self.axis)
                .map(|(a, b)| if hint[a] < hint[b] { (a, b) } else { (b, a) }),
        );
        apart.sort_by_key(|&(a, b)| (hint[b], std::cmp::Reverse(hint[a])));
        loop {
            budget.spend(std::mem::take(&mut self.work) + 2 * apart.len() as u64)?;
            let pair = match state {
                Ok(()) => {
                    let reaches_past =
                        |a: usize, b: usize| self.starts[a].0 + lengths[a] > self.starts[b].0;
                    let Some(&pair) =
                        apart.iter().find(|&&(a, b)| reaches_past(a, b) && reaches_past(b, a))
                    else {
                        return Ok(Ok(self.starts[..hint.len()]
                            .iter()
                            .map(|&(start, _)| start as Length)
                            .collect()));
                    };
                    guesses.push(Guess {
                        pair,
                        marks: (self.arcs.len(), self.changes.len()),
                        first_conflict: None,
                    });
                    pair
                }
                Err(mut conflict) => loop {
                    let Some(mut guess) = guesses.pop() else { return Ok(Err(conflict)) };
                    self.undo_to(guess.marks);
                    if !conflict.levels.remove(&(guesses.len() + 1)) {
                        continue;
                    }
                    let Some(first) = guess.first_conflict else {
                        let reversed = (guess.pair.1, guess.pair.0);
                        guess.first_conflict = Some(conflict);
                        guesses.push(guess);
                        break reversed;
                    };
                    conflict.reasons.extend(first.reasons);
                    conflict.levels.extend(first.levels);
                },
            };
            let (from, to) = pair;
            state = self.guess(from, to, guesses.len());
        }
    }
}
