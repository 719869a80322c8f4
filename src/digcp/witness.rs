//! Both directions of the proof of Theorem 3.

use super::graphs::Completion;
use super::reduction::{Reduction, Variant, arm, biclique, clause_edges};
use super::search::interval_model;
use crate::classes::partial::Lit;
use crate::model::error::{Error, Result, refuse};

fn holds(values: &[bool], lit: Lit) -> bool {
    values[lit.unsigned_abs() as usize - 1] == (lit > 0)
}

impl Reduction {
    /// Turns a satisfying assignment, with variable 1 first, into a verified completion. This is the paper's witness
    /// with the corrections of `docs/digcp.md`.
    pub fn completion(&self, assignment: &[bool]) -> Result<Completion, Error> {
        if assignment.len() != self.given_variables {
            refuse!(
                "the assignment has {} values for {} variables",
                assignment.len(),
                self.given_variables
            );
        }
        let mut values = assignment.to_vec();
        for replaced in &self.helpers {
            values.push(!replaced.iter().any(|&lit| holds(&values, lit)));
        }
        let graphs = self.graphs();
        let mut first = graphs.graphs[0].clone();
        let mut second = graphs.graphs[1].clone();
        // For each variable, the exterior vertices of its false literal.
        let mut false_arms = vec![Vec::new(); values.len()];
        for (clause, literals) in self.clauses.iter().enumerate() {
            let Some(chosen) = literals.iter().position(|&lit| holds(&values, lit)) else {
                refuse!("the assignment does not satisfy the formula");
            };
            let [[x1, x1_prime, y1, y1_prime], [x2, x2_prime, y2, y2_prime], [x3, x3_prime, ..]] =
                [0, 1, 2].map(|turn| arm(clause, (chosen + turn) % 3));
            let mut added = vec![(y1, y1_prime), (x2, x2_prime), (x3, x3_prime)];
            added.extend(
                biclique([y1, y1_prime], [x2, x2_prime])
                    .chain(biclique([y1, y1_prime], [y2, y2_prime])),
            );
            if self.variant == Variant::WitnessAsPrinted {
                second.extend(clause_edges(clause)[0].iter().chain(&added));
            } else {
                second.push((x1, x1_prime));
            }
            first.extend(added);
            for (place, &lit) in
                literals.iter().enumerate().filter(|(_, lit)| !holds(&values, **lit))
            {
                false_arms[lit.unsigned_abs() as usize - 1]
                    .extend_from_slice(&arm(clause, place)[2..]);
            }
        }
        for (variable, exterior) in (1..).zip(&false_arms) {
            let true_literal = if holds(&values, variable) { variable } else { -variable };
            first.push(self.literal_pair(-true_literal).into());
            second.push(self.literal_pair(true_literal).into());
            second.extend(
                (0..exterior.len())
                    .flat_map(|k| exterior[..k].iter().map(move |&u| (u, exterior[k]))),
            );
        }
        let mut intervals = vec![vec![[0, 1]; graphs.vertices.len()]; graphs.graphs.len()];
        for (axis, edges) in [first, second].iter().enumerate() {
            let model = interval_model(edges, graphs.vertices.len());
            intervals[axis] = model.ok_or_else(|| {
                Error::check(format!(
                    "graph {} of the witness is not recognised as an interval graph",
                    axis + 1
                ))
            })?;
        }
        let completion = Completion { intervals };
        completion.verify(graphs).map(|()| completion)
    }

    /// Turns a completion into an assignment that satisfies the formula, with variable 1 first. A variable is true
    /// when its `z` and `z'` are apart in the first graph.
    pub fn assignment(&self, completion: &Completion) -> Result<Vec<bool>, Error> {
        completion.verify(self.graphs())?;
        let value = |variable| !completion.meet(0, self.literal_pair(variable).into());
        let mut values: Vec<bool> = (1..=self.variables() as Lit).map(value).collect();
        if let Some(clause) =
            self.clauses.iter().find(|clause| !clause.iter().any(|&lit| holds(&values, lit)))
        {
            return Err(Error::check(format!(
                "the assignment read from the completion violates the clause {clause:?}"
            )));
        }
        values.truncate(self.given_variables);
        Ok(values)
    }
}
