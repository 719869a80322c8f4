//! A packing class with every clause up front: P3, P2 by all minimal sets that are too long, and P1 by a
//! transitive orientation of each complement and, if asked, by all 4-cycles.

use super::eager::{self, LongSetClauses};
use super::written::{Encoder, Written};
use crate::classes::backend::Clauses;
use crate::classes::partial::{ClassSpace, Lit, Meaning, Statement, Vocabulary, packing_of};
use crate::model::{EngineOption, Features, Length, Number, Options, Packing, Task};
use crate::support::budget::{Budget, Stop};

pub(crate) struct Class;

impl Encoder for Class {
    fn name(&self) -> &str {
        "class"
    }

    fn summary(&self) -> &str {
        "a packing class with every clause up front"
    }

    fn options(&self) -> Vec<EngineOption> {
        vec![EngineOption::choice(
            "c4",
            &["eager", "none"],
            "4-cycle clauses, without which a model still gives a packing",
        )]
    }

    fn handles(&self) -> Features {
        Features::TURNS | Features::ORDER
    }

    fn encode(
        &self,
        task: &Task,
        options: &Options,
        formula: &mut dyn Clauses,
        budget: &Budget,
    ) -> Result<Box<dyn Written>, Stop> {
        let space = ClassSpace::of_task(task)?;
        formula.new_variables(space.variables());
        space.turns.clauses(task).iter().for_each(|(_, clause)| formula.add(clause));
        let cycles =
            (options.get("c4") == "eager").then(|| eager::four_cycles(&space)).transpose()?;
        eager::orientations(&space, formula, budget)?;
        let mut long_sets = LongSetClauses::default();
        let mut clause = Vec::new();
        for obstruction in eager::overlaps(&space).into_iter().chain(cycles.into_iter().flatten()) {
            budget.spend(300)?;
            obstruction.write_clause(&space, &mut clause);
            formula.add(&clause);
        }
        long_sets.write(&space, budget, |clause| formula.add(clause))?;
        Ok(Box::new(ClassFormula { task: task.clone(), space, long_sets, budget: budget.clone() }))
    }
}

struct ClassFormula {
    task: Task,
    space: ClassSpace,
    long_sets: LongSetClauses,
    budget: Budget,
}

impl ClassFormula {
    fn before(&self, axis: usize, pair: (usize, usize)) -> Lit {
        eager::orientation(&self.space, self.space.variables() as Lit + 1, axis, pair.0, pair.1)
    }
}

impl Written for ClassFormula {
    fn decode(&self, model: &[bool]) -> Result<Option<Packing>, Stop> {
        packing_of(&self.space, model, &self.budget)
    }

    fn lower(&mut self, side: Length, formula: &mut dyn Clauses) -> Result<bool, Stop> {
        let lowered =
            ClassSpace::of_task(&self.task.with_side_and_all_shapes(self.task.last_axis(), side))?;
        self.long_sets.write(&lowered, &self.budget, |clause| formula.add(clause)).map(|()| true)
    }

    fn define(&mut self, statement: Statement, _: &mut dyn Clauses) -> Option<Lit> {
        match (statement, Vocabulary::EMPTY.meaning(&self.task, &self.space, statement.literal())?)
        {
            (Statement::Before { axis, first, then }, _) => Some(self.before(axis, (first, then))),
            (_, Meaning::Variable(lit)) => Some(lit),
            _ => None,
        }
    }

    fn meanings(&self, gap: &Number) -> Vec<(Lit, String)> {
        let mut meanings = self.space.turns.meanings(&self.task, gap);
        for (axis, (a, b)) in (0..self.task.dimension())
            .flat_map(|axis| self.task.pairs().map(move |pair| (axis, pair)))
        {
            meanings.push((
                self.space.edge(axis, a, b),
                Statement::Overlap { axis, a, b }.in_words(&self.task),
            ));
            meanings.extend([(a, b), (b, a)].map(|(first, then)| {
                (
                    self.before(axis, (first, then)),
                    Statement::Before { axis, first, then }.in_words(&self.task),
                )
            }));
        }
        meanings
    }
}
