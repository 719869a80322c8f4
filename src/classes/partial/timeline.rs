//! One axis on which order or fixed coordinates count: there it matters which way a pair is apart.
//!
//! An *arc* says that one box ends before another starts. From the given ones, three rules derive
//! more, each true in every packing with this E+ and E- (Fekete, Köhler and Teich 2006):
//!
//! - Path: two boxes that overlap lie on the same side of a third that is apart from both.
//! - Transitivity.
//! - Windows: arcs push the earliest starts up and the latest down, which may leave a pair of E-
//!   one direction only.
//!
//! Every fact keeps what it came from, so a clash is explained by the few literals that it used.

use smallvec::SmallVec;

use super::{Literal, PartialClass, apart, at_least, overlap};
use crate::model::{Length, Precedence};
use crate::support::budget::{Budget, Stop};
use crate::support::graph::{self, Bits};

type Boxes = Bits<4>;
pub(crate) const MAX_ORDERED_BOXES: usize = 256;

/// An index into the facts. 0 is what the task gives.
type FactId = u32;

#[derive(Default)]
struct Fact {
    /// The literals that it rests on, which are true in the class.
    literals: SmallVec<[Literal; 2]>,
    from: SmallVec<[FactId; 4]>,
}

/// A limit on a start or an end, and the fact behind it.
#[derive(Clone, Copy)]
struct Limit(Length, FactId);

pub(crate) struct Timeline<'a> {
    class: &'a PartialClass<'a>,
    axis: usize,
    lengths: Vec<Limit>,
    plus: Vec<Boxes>,
    minus: Vec<Boxes>,
    /// The given orders that let their boxes overlap a little, and so are no arcs.
    loose: Vec<&'a Precedence>,
    after: Vec<Boxes>,
    before: Vec<Boxes>,
    /// The arcs, in the order of their discovery. The rules have been applied to the first `closed`.
    arcs: Vec<(usize, usize)>,
    closed: usize,
    arc_facts: Vec<FactId>,
    facts: Vec<Fact>,
    earliest: Vec<Limit>,
    /// The least room from each box's start to the far wall.
    tails: Vec<Limit>,
}

/// A fact that cannot be.
type Clash = FactId;

impl<'a> Timeline<'a> {
    pub fn new(class: &'a PartialClass<'a>, axis: usize) -> Self {
        let task = class.task();
        let boxes = class.task().len();
        let mut line = Self {
            class,
            axis,
            lengths: Vec::new(),
            plus: graph::from_edges(boxes, class.overlapping(axis)),
            minus: graph::from_edges(boxes, class.apart(axis)),
            loose: task.order().iter().filter(|arc| arc.axis == axis && arc.leeway > 0).collect(),
            after: vec![Boxes::EMPTY; boxes],
            before: vec![Boxes::EMPTY; boxes],
            arcs: Vec::new(),
            closed: 0,
            arc_facts: vec![0; boxes * boxes],
            facts: vec![Fact::default()],
            earliest: Vec::new(),
            tails: Vec::new(),
        };
        for index in 0..boxes {
            let length = class.length(axis, index);
            let is_turned = length > task.least_length(index, axis);
            let fact = if is_turned { line.note([at_least(axis, index, length)], []) } else { 0 };
            line.lengths.push(Limit(length, fact));
        }
        line
    }

    /// The clauses that the rules give: one that is violated, or some that force an open pair.
    pub fn consequences(mut self, budget: &Budget) -> Result<Vec<Vec<Literal>>, Stop> {
        let settled = self.add_given().and_then(|()| self.settle());
        budget.spend(self.work())?;
        if let Err(clash) = settled {
            return Ok(vec![self.clause(clash, None)]);
        }
        let mut clauses = Vec::new();
        for (a, b) in self.class.open(self.axis) {
            if let Some((first, then)) =
                [(a, b), (b, a)].into_iter().find(|&(first, then)| self.after[first].contains(then))
            {
                clauses.push(self.clause(self.arc_fact(first, then), Some(apart(self.axis, a, b))));
            } else if let Some((forward, backward)) =
                self.cannot_precede(a, b).zip(self.cannot_precede(b, a))
            {
                let both = self.note([], forward.into_iter().chain(backward));
                clauses.push(self.clause(both, Some(overlap(self.axis, a, b))));
            }
        }
        Ok(clauses)
    }

    /// Finds starts for a whole class under which E- is apart, or else a violated clause. It directs one pair after
    /// another, and goes back on a clash. With order alone that never takes long.
    pub fn starts(mut self, budget: &Budget) -> Result<Result<Vec<Length>, Vec<Literal>>, Stop> {
        let mut state = self.add_given().and_then(|()| self.settle());
        // Each guess whose reverse is still to be tried, with the number of arcs before it.
        let mut guesses = Vec::new();
        let mut used = Vec::new();
        loop {
            budget.spend(self.work())?;
            let (first, then) = match state {
                Ok(()) => {
                    let undirected = |a: usize| self.minus[a] - self.after[a] - self.before[a];
                    let soonest = |boxes: &mut dyn Iterator<Item = usize>| {
                        boxes.min_by_key(|&index| self.earliest[index].0)
                    };
                    let first = soonest(
                        &mut (0..self.lengths.len()).filter(|&a| !undirected(a).is_empty()),
                    );
                    let Some(pair) = first.and_then(|a| Some((a, soonest(&mut undirected(a))?)))
                    else {
                        return Ok(Ok(self.earliest.iter().map(|limit| limit.0).collect()));
                    };
                    guesses.push((pair, self.arcs.len(), self.facts.len()));
                    pair
                }
                Err(clash) => {
                    used.extend(self.clause(clash, None));
                    let Some(((a, b), arcs, facts)) = guesses.pop() else {
                        used.sort_unstable();
                        used.dedup();
                        return Ok(Err(used));
                    };
                    self.undo_to(arcs, facts);
                    (b, a)
                }
            };
            let guess = self.note([apart(self.axis, first, then)], []);
            state = self.add_arc(first, then, guess).and_then(|()| self.settle());
        }
    }

    fn work(&self) -> u64 {
        (300 + 6 * self.arc_facts.len() + 60 * self.arcs.len()) as u64
    }

    fn note(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        from: impl IntoIterator<Item = FactId>,
    ) -> FactId {
        self.facts.push(Fact {
            literals: literals.into_iter().collect(),
            from: from.into_iter().filter(|&id| id != 0).collect(),
        });
        self.facts.len() as FactId - 1
    }

    /// The negations of the literals that a fact rests on, and what the fact implies.
    fn clause(&self, fact: FactId, implied: Option<Literal>) -> Vec<Literal> {
        let mut clause = Vec::from_iter(implied);
        let mut waiting = std::collections::BTreeSet::from([fact]);
        // A fact rests on earlier ones only, so from the last down each is met once.
        while let Some(id) = waiting.pop_last() {
            clause.extend(self.facts[id as usize].literals.iter().map(|&literal| !literal));
            waiting.extend(&self.facts[id as usize].from);
        }
        clause
    }

    fn arc_fact(&self, first: usize, then: usize) -> FactId {
        self.arc_facts[first * self.lengths.len() + then]
    }

    fn add_given(&mut self) -> Result<(), Clash> {
        let axis = self.axis;
        let mut given =
            self.class.task().order().iter().filter(|arc| arc.axis == axis && arc.leeway == 0);
        given.try_for_each(|arc| self.add_arc(arc.first, arc.then, 0))
    }

    fn add_arc(&mut self, first: usize, then: usize, fact: FactId) -> Result<(), Clash> {
        if first == then || self.after[then].contains(first) {
            return Err(self.note([], [fact, self.arc_fact(then, first)]));
        }
        if self.plus[first].contains(then) {
            return Err(self.note([overlap(self.axis, first, then)], [fact]));
        }
        if !self.after[first].contains(then) {
            self.after[first].insert(then);
            self.before[then].insert(first);
            self.arc_facts[first * self.lengths.len() + then] = fact;
            self.arcs.push((first, then));
        }
        Ok(())
    }

    fn undo_to(&mut self, arcs: usize, facts: usize) {
        for (first, then) in self.arcs.drain(arcs..) {
            self.after[first].remove(then);
            self.before[then].remove(first);
        }
        self.closed = arcs;
        self.facts.truncate(facts);
    }

    /// Applies all three rules until none gives a new arc.
    fn settle(&mut self) -> Result<(), Clash> {
        loop {
            self.close()?;
            self.narrow_windows()?;
            for a in 0..self.lengths.len() {
                for b in self.minus[a] - self.after[a] - self.before[a] {
                    if let Some(limits) = self.cannot_precede(a, b) {
                        let fact = self.note([apart(self.axis, a, b)], limits);
                        self.add_arc(b, a, fact)?;
                    }
                }
            }
            if self.closed == self.arcs.len() {
                return Ok(());
            }
        }
    }

    fn close(&mut self) -> Result<(), Clash> {
        while let Some(&(a, b)) = self.arcs.get(self.closed) {
            self.closed += 1;
            let axis = self.axis;
            let known = self.arc_fact(a, b);
            for c in self.after[b] - self.after[a] {
                let fact = self.note([], [known, self.arc_fact(b, c)]);
                self.add_arc(a, c, fact)?;
            }
            for c in self.before[a] - self.before[b] {
                let fact = self.note([], [known, self.arc_fact(c, a)]);
                self.add_arc(c, b, fact)?;
            }
            for c in (self.minus[a] & self.plus[b]) - self.after[a] {
                let fact = self.note([apart(axis, a, c), overlap(axis, b, c)], [known]);
                self.add_arc(a, c, fact)?;
            }
            for c in (self.minus[b] & self.plus[a]) - self.before[b] {
                let fact = self.note([apart(axis, b, c), overlap(axis, a, c)], [known]);
                self.add_arc(c, b, fact)?;
            }
        }
        Ok(())
    }

    /// The boxes, each after those that an arc or a loose order puts before it.
    fn sorted(&mut self) -> Result<Vec<usize>, Clash> {
        let mut before = self.before.clone();
        self.loose.iter().for_each(|arc| before[arc.then].insert(arc.first));
        let mut left = Boxes::below(before.len());
        let mut sorted = Vec::new();
        while let Some(next) = left.into_iter().find(|&index| (before[index] & left).is_empty()) {
            left.remove(next);
            sorted.push(next);
        }
        if left.is_empty() {
            return Ok(sorted);
        }
        let cyclic = self.arcs.iter().filter(|(a, b)| left.contains(*a) && left.contains(*b));
        let facts: Vec<FactId> = cyclic.map(|&(a, b)| self.arc_fact(a, b)).collect();
        Err(self.note([], facts))
    }

    /// The limit that is most demanding once its neighbour's length is added, if that beats `own`.
    /// Each neighbour comes with its limit, the fact that makes it one, and its leeway.
    fn pushed(&mut self, own: Limit, neighbours: &[(usize, Limit, FactId, Length)]) -> Limit {
        let reach = |&(other, limit, _, leeway): &(usize, Limit, FactId, Length)| {
            (limit.0 + self.lengths[other].0).saturating_sub(leeway)
        };
        match neighbours
            .iter()
            .max_by_key(|entry| reach(entry))
            .filter(|entry| reach(entry) > own.0)
        {
            Some(entry) => {
                Limit(reach(entry), self.note([], [entry.1.1, entry.2, self.lengths[entry.0].1]))
            }
            None => own,
        }
    }

    fn narrow_windows(&mut self) -> Result<(), Clash> {
        let sorted = self.sorted()?;
        let task = self.class.task();
        let axis = self.axis;
        let capacity = task.container()[self.axis];
        let fixed = || task.fixed().iter().filter(|at| at.axis == axis);
        self.earliest = vec![Limit(0, 0); sorted.len()];
        fixed().for_each(|at| self.earliest[at.index].0 = at.start);
        let mut neighbours = Vec::new();
        for &b in &sorted {
            neighbours.clear();
            neighbours
                .extend(self.before[b].map(|a| (a, self.earliest[a], self.arc_fact(a, b), 0)));
            neighbours.extend(
                self.loose
                    .iter()
                    .filter(|arc| arc.then == b)
                    .map(|arc| (arc.first, self.earliest[arc.first], 0, arc.leeway)),
            );
            self.earliest[b] = self.pushed(self.earliest[b], &neighbours);
            if self.earliest[b].0 + self.lengths[b].0 > capacity {
                return Err(self.note([], [self.earliest[b].1, self.lengths[b].1]));
            }
        }
        if let Some(at) = fixed().find(|at| self.earliest[at.index].0 > at.start) {
            return Err(self.earliest[at.index].1);
        }
        self.tails.clone_from(&self.lengths);
        fixed().for_each(|at| self.tails[at.index] = Limit(capacity - at.start, 0));
        for &a in sorted.iter().rev() {
            neighbours.clear();
            neighbours.extend(self.after[a].map(|b| (a, self.tails[b], self.arc_fact(a, b), 0)));
            neighbours.extend(
                self.loose
                    .iter()
                    .filter(|arc| arc.first == a)
                    .map(|arc| (a, self.tails[arc.then], 0, arc.leeway)),
            );
            self.tails[a] = self.pushed(self.tails[a], &neighbours);
        }
        Ok(())
    }

    /// The facts by which `first` cannot end before `then` starts, if there are such.
    fn cannot_precede(&self, first: usize, then: usize) -> Option<[FactId; 3]> {
        let limits = [self.earliest[first], self.lengths[first], self.tails[then]];
        (limits.iter().map(|limit| limit.0).sum::<Length>()
            > self.class.task().container()[self.axis])
            .then(|| limits.map(|limit| limit.1))
    }
}
