//! Which pair to branch on.

use super::node::Node;
use crate::classes::extend::Stage;
use crate::classes::partial::variable::values_of;
use crate::classes::partial::{Inspector, Lit, Obstruction};
use crate::support::budget::Stop;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Weighted,
    Obstruction,
    Size,
}

pub(super) enum Choice {
    /// Try this literal, then its opposite.
    Branch(Lit),
    /// E+ is a class as it stands.
    Complete,
    Prune,
    /// The extensions have added to the node, so the choice is to be made again.
    Again,
}

impl<const W: usize> Node<W> {
    pub(super) fn choose(&mut self, rule: Rule, early: bool) -> Result<Choice, Stop> {
        if let Some(lit) = self.extensions.choose(self.partial.values())? {
            return Ok(Choice::Branch(lit));
        }
        let turns =
            self.partial.space.pair_variables() as Lit + 1..=self.partial.space.variables() as Lit;
        match self.choose_by_rule(rule, early)? {
            // An open pair can count as apart, but every box needs a shape.
            Choice::Complete if turns.clone().any(|turn| self.partial.value(turn).is_none()) => {
                Ok(self.heaviest_open(rule, turns).map_or(Choice::Prune, Choice::Branch))
            }
            Choice::Complete if self.extensions.has_separators() => self.ask_extensions(rule),
            choice => Ok(choice),
        }
    }

    /// E+ is a class, with the open pairs apart and other open variables false.
    /// A clause that this violates must be repaired.
    fn ask_extensions(&mut self, rule: Rule) -> Result<Choice, Stop> {
        let whole = values_of(&self.partial.model());
        let clauses = self.clauses.clone();

        let standing = clauses.all.iter().find(|cut| cut.is_violated(&whole));
        let mut found = Vec::new();
        if standing.is_none() {
            self.extensions.separate(&whole, Stage::Accepting { near: None }, &mut found)?;
        }
        if self.extensions.has_additions() {
            self.take_additions();
            return Ok(Choice::Again);
        }
        let Some(cut) = standing.or(found.first()) else { return Ok(Choice::Complete) };
        let repair = self.heaviest_open(rule, cut.lits.iter().copied());
        if repair.is_none() {
            self.apply(cut);
        }
        Ok(repair.map_or(Choice::Prune, Choice::Branch))
    }

    fn choose_by_rule(&mut self, rule: Rule, early: bool) -> Result<Choice, Stop> {
        let space = self.partial.space.clone();
        self.run.spend(
            100 + if space.is_weighted() { 5 * space.variables() } else { 100 * space.layers.len() }
                as u64,
        )?;
        // Without lengths, few pairs matter, and the obstructions show which.
        if rule != Rule::Obstruction
            && space.is_weighted()
            && let Some(edge) = self.heaviest_open(rule, 1..=space.variables() as Lit)
        {
            // Once every pair is apart on some axis, little is missing for a packing.
            let separated = |first: Lit| {
                space.across_axes(first).any(|edge| self.partial.value(edge) == Some(false))
            };
            let promising = early
                && (1..=space.pair_variables() as Lit).step_by(space.dimension).all(separated);
            return Ok(if promising && self.obstructions_of_required(early)?.is_empty() {
                Choice::Complete
            } else {
                Choice::Branch(edge)
            });
        }
        let mut repairs = Vec::new();
        for obstruction in self.obstructions_of_required(early)? {
            // Open pairs count as apart in E+, so those in the clause are the ways to repair it.
            obstruction.write_clause(&space, &mut self.clause);
            let Some(repair) = self.heaviest_open(rule, self.clause.iter().copied()) else {
                self.prune(&obstruction);
                return Ok(Choice::Prune);
            };
            repairs.push(repair);
        }
        Ok(self.heaviest_open(rule, repairs.into_iter()).map_or(Choice::Complete, Choice::Branch))
    }

    fn heaviest_open(&self, rule: Rule, lits: impl Iterator<Item = Lit>) -> Option<Lit> {
        let weights = if rule == Rule::Size { &self.weights.size } else { &self.weights.learned };
        let weight = |lit: &Lit| weights[lit.unsigned_abs() as usize];
        lits.filter(|&lit| self.partial.value(lit).is_none())
            .max_by(|a, b| weight(a).total_cmp(&weight(b)))
    }

    /// One for each layer that has any. P3 holds already, since every node has been propagated.
    fn obstructions_of_required(&mut self, early: bool) -> Result<Vec<Obstruction>, Stop> {
        let space = &self.partial.space;
        let inspector =
            Inspector { limit: 1, shrink: true, strict: !(early && space.is_weighted()) };
        for (index, layer) in space.layers.iter().enumerate() {
            let (graph, found) = &mut self.inspected[index];
            let (required, lengths) = self.partial.required(index);
            if graph != required || !layer.longer.is_empty() {
                found.clear();
                inspector.inspect(index, layer, required, lengths, &self.run.budget, found)?;
                required.clone_into(graph);
            }
        }
        Ok(self.inspected.iter().flat_map(|(_, found)| found).cloned().collect())
    }
}
