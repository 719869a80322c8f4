//! The order encoding as a formula for a file, in which a family's literals can be defined.

use super::{OrderEncoding, Relation};
use crate::classes::backend::Clauses;
use crate::classes::encodings::written::{Encoder, Written};
use crate::classes::partial::{Lit, Statement};
use crate::model::{EngineOption, Features, Length, Number, Options, Packing, Task};
use crate::support::budget::{Budget, Stop};

impl Encoder for super::Order {
    fn name(&self) -> &str {
        "order"
    }

    fn summary(&self) -> &str {
        "coordinates in the order encoding, for a SAT solver"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::flag(
            "symmetry",
            true,
            "order identical boxes, and keep the largest from mirroring",
        )]
    }

    fn handles(&self) -> Features {
        super::encoding::ORDER_ENCODING.handles
    }

    fn encode(
        &self,
        task: &Task,
        options: &Options,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Box<dyn Written>, Stop> {
        Ok(Box::new(OrderEncoding::new(task, options.flag("symmetry"), formula, budget)?))
    }
}

impl OrderEncoding {
    fn define_before(
        &mut self,
        axis: usize,
        first: usize,
        then: usize,
        formula: &mut dyn Clauses,
    ) -> Lit {
        let variable = formula.new_variables(1);
        let lengths = self.lengths(first, axis);
        self.put_before(Some(variable), axis, (first, then), 0, formula);
        // Otherwise `first` ends after `then` starts, and so it would if it were longer than it is.
        for (rank, &(length, _)) in lengths.iter().enumerate() {
            let no_longer = lengths.get(rank + 1).and_then(|&(_, lit)| lit).map(|longer| -longer);
            self.precede([Some(-variable), no_longer], axis, (then, first), (1, length), formula);
        }
        variable
    }
}

impl Written for OrderEncoding {
    fn decode(&self, model: &[bool]) -> Result<Option<Packing>, Stop> {
        Ok(Some(self.packing(model)))
    }

    fn lower(&mut self, side: Length, formula: &mut dyn Clauses) -> Result<bool, Stop> {
        self.limit(self.task.last_axis(), side, formula);
        Ok(true)
    }

    fn define(&mut self, statement: Statement, formula: &mut dyn Clauses) -> Option<Lit> {
        if self.coordinates.is_empty() {
            return Some(formula.new_variables(1));
        }
        match statement {
            Statement::AtLeast { axis, index, length } => {
                self.lengths(index, axis).into_iter().find(|&(own, _)| own == length)?.1
            }
            Statement::Before { axis, first, then } => {
                Some(self.define_before(axis, first, then, formula))
            }
            Statement::StartsFrom { axis, index, start } => {
                let variable = formula.new_variables(1);
                self.coordinates[index][axis].define_within(variable, start..=Length::MAX, formula);
                Some(variable)
            }
            Statement::Overlap { axis, a, b } => {
                let [forth, back] = [(a, b), (b, a)]
                    .map(|(first, then)| self.define_before(axis, first, then, formula));
                let variable = formula.new_variables(1);
                [&[variable, forth, back][..], &[-variable, -forth], &[-variable, -back]]
                    .into_iter()
                    .for_each(|clause| formula.add(clause));
                Some(variable)
            }
            Statement::Fresh { .. } => None,
        }
    }

    fn meanings(&self, gap: &Number) -> Vec<(Lit, String)> {
        let mut meanings = self.turns.meanings(&self.task, gap);
        for (index, axes) in self.coordinates.iter().enumerate() {
            for (axis, coordinate) in axes.iter().enumerate() {
                let words = coordinate.values[1..].iter().map(|&start| {
                    Statement::StartsFrom { axis, index, start }.in_words(&self.task)
                });
                meanings.extend((coordinate.first..).zip(words));
            }
        }
        let relation = |&Relation { variable, axis, first, then }| {
            (variable, Statement::Before { axis, first, then }.in_words(&self.task))
        };
        meanings.extend(self.relations.iter().map(relation));
        meanings
    }
}
