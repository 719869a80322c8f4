//! The record of how a solver has refuted a formula, and the part of it that the refutation needs.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::write_clause;
use crate::classes::partial::Lit;
use crate::engine::evidence::Refutation;

pub(crate) type Derivation = Rc<RefCell<Steps>>;

/// A solver writes either `drat`, or each clause with those that it follows from.
#[derive(Default)]
pub(crate) struct Steps {
    pub drat: Vec<u8>,
    /// The start of each clause's entry in `entries`, by the solver's number for the clause.
    starts: Vec<usize>,
    /// Each clause has the numbers of its literals and hints here, and then both lists. One of the formula has no
    /// hints.
    entries: Vec<i32>,
    empty_clause: Option<usize>,
}

impl Steps {
    #[cfg_attr(not(feature = "cadical"), allow(dead_code))]
    pub fn add(&mut self, id: usize, clause: &[Lit], hints: &[i64]) {
        self.starts.resize(self.starts.len().max(id + 1), usize::MAX);
        self.starts[id] = self.entries.len();
        self.entries.extend([clause.len() as i32, hints.len() as i32]);
        self.entries.extend_from_slice(clause);
        self.entries.extend(hints.iter().map(|&hint| hint as i32));
        if clause.is_empty() {
            self.empty_clause.get_or_insert(id);
        }
    }

    /// The literals and the hints.
    fn entry(&self, id: usize) -> (&[Lit], &[i32]) {
        let (sizes, rest) = self.entries[self.starts[id]..].split_at(2);
        let (clause, rest) = rest.split_at(sizes[0] as usize);
        (clause, &rest[..sizes[1] as usize])
    }

    /// Completes a refutation that has its formula. With hints, both keep only what leads to the empty clause.
    pub fn complete(self, whole: Refutation) -> Refutation {
        let Some(last) = self.empty_clause else {
            // Solvers may leave the empty clause out, or go on after it.
            let lines = self.drat.split_inclusive(|&byte| byte == b'\n');
            let length = lines.take_while(|line| line.trim_ascii() != b"0").map(<[u8]>::len).sum();
            return Refutation { drat: [&self.drat[..length], b"0\n"].concat(), ..whole };
        };
        let last_uses = self.last_uses(last);
        let (given, mut derived): (Vec<_>, Vec<_>) =
            (0..=last).filter(|&id| last_uses[id] > 0).partition(|&id| self.entry(id).1.is_empty());
        let mut numbers = vec![0; last + 1];
        (1..).zip(given.iter().chain(&derived)).for_each(|(number, &id)| numbers[id] = number);
        let mut trimmed = self.formula(&given, whole);
        let drat = &mut trimmed.drat;
        let mut lrat = Vec::new();
        if derived.is_empty() {
            // The formula has the empty clause.
            *drat = b"0\n".to_vec();
            lrat = b"2 0 1 0\n".to_vec();
        }
        for id in derived.drain(..) {
            let (clause, hints) = self.entry(id);
            let start = drat.len();
            let renumbered =
                |ids: &[i32]| Vec::from_iter(ids.iter().map(|&id| numbers[id as usize]));
            write_clause(drat, clause);
            // Writing to memory cannot fail.
            let _ = write!(lrat, "{} ", numbers[id]);
            lrat.extend_from_slice(drat[start..].trim_ascii_end());
            lrat.push(b' ');
            write_clause(&mut lrat, &renumbered(hints));
            // DRAT checkers differ on what deleting a unit means, and keeping one costs nothing.
            let is_spent = |hint: &i32| {
                last_uses[*hint as usize] == id && self.entry(*hint as usize).0.len() > 1
            };
            let mut spent = Vec::from_iter(hints.iter().copied().filter(is_spent));
            spent.sort_unstable();
            spent.dedup();
            if id < last && !spent.is_empty() {
                let _ = write!(lrat, "{} d ", numbers[id]);
                write_clause(&mut lrat, &renumbered(&spent));
                for hint in spent {
                    drat.extend_from_slice(b"d ");
                    write_clause(drat, self.entry(hint as usize).0);
                }
            }
        }
        Refutation { lrat, ..trimmed }
    }

    /// Finds for each clause the last needed one that has it as a hint, or 0 if it is not needed.
    fn last_uses(&self, last: usize) -> Vec<usize> {
        let mut uses = vec![0; last + 1];
        uses[last] = last;
        for id in (0..=last).rev() {
            let hints = if uses[id] > 0 { self.entry(id).1 } else { &[] };
            hints.iter().for_each(|&hint| uses[hint as usize] = uses[hint as usize].max(id));
        }
        uses
    }

    /// Selects these clauses of the whole formula, each with its reason.
    fn formula(&self, ids: &[usize], whole: Refutation) -> Refutation {
        let as_set = |mut clause: Vec<Lit>| {
            clause.sort_unstable();
            clause.dedup();
            clause
        };
        let key = |id: &usize| as_set(self.entry(*id).0.to_vec());
        // Without its reason a line stays empty, and the checker rejects it.
        let mut reasons = FxHashMap::from_iter(ids.iter().map(|id| (key(id), "")));
        for (line, reason) in
            String::from_utf8_lossy(&whole.clauses).lines().zip(whole.reasons.lines())
        {
            let clause = line.split(' ').filter_map(|lit| lit.parse().ok()).filter(|&lit| lit != 0);
            reasons.entry(as_set(clause.collect())).and_modify(|found| *found = reason);
        }
        let mut clauses = Vec::new();
        ids.iter().for_each(|&id| write_clause(&mut clauses, self.entry(id).0));
        let reasons = ids.iter().flat_map(|id| [reasons[&key(id)], "\n"]).collect();
        Refutation { clause_count: ids.len(), clauses, reasons, ..whole }
    }
}
