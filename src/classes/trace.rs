//! The course of a packing-class search, as one JSON object a line. `docs/extending.md` lists the events.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::extend::Cut;
use super::partial::{ClassSpace, Lit, Obstruction, Statement, Vocabulary};
use crate::classes::partial::variable::Values;

const MAX_BYTES: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Trace {
    text: String,
    /// The pair variables as of the last event, and as the next one will show them.
    written: Vec<i8>,
    current: Vec<i8>,
    names: BTreeMap<Lit, String>,
    /// The number of each box of the task in the trace, which is its place among the placements of a result.
    numbers: Vec<usize>,
    is_full: bool,
}

impl Trace {
    /// Writes a pair as `[axis, a, b, state]`, where the state is 1 for E+, -1 for E- and 0 for open.
    fn pair(&self, space: &ClassSpace, lit: Lit, state: i8) -> Value {
        let (layer, u, v) = space.locate(lit);
        let [a, b] = [u, v].map(|vertex| self.number(space.layers[layer].members[vertex]));
        json!([space.layers[layer].axis, a.min(b), a.max(b), state])
    }

    fn pairs(&self, space: &ClassSpace, clause: &[Lit]) -> Vec<Value> {
        clause
            .iter()
            .filter(|&&lit| space.is_pair(lit))
            .map(|&lit| self.pair(space, lit, lit.signum() as i8))
            .collect()
    }

    fn number(&self, index: usize) -> usize {
        self.numbers.get(index).copied().unwrap_or(index)
    }

    /// A search begins, with all pairs open.
    pub fn start(&mut self, space: &ClassSpace) {
        let Some(task) = &space.task else { return };
        self.written = vec![0; space.variables() + 1];
        self.current = self.written.clone();
        self.names.clear();
        let floats = |sides: &[u128]| {
            Vec::from_iter(
                sides
                    .iter()
                    .map(|&side| u64::try_from(side).map_or(json!(side as f64), Value::from)),
            )
        };
        let mut by_item = Vec::from_iter(0..task.len());
        by_item.sort_by_key(|&index| task.item(index));
        self.numbers = vec![0; task.len()];
        by_item.iter().enumerate().for_each(|(number, &index)| self.numbers[index] = number);
        let boxes = by_item.into_iter().map(|index| json!({"item": task.item(index), "size": floats(task.size(index)), "box": index}));
        self.write(space, json!({"event": "start", "container": floats(task.container()), "boxes": Vec::from_iter(boxes)}));
    }

    /// The state that the next events are about.
    pub fn observe(&mut self, values: &Values) {
        if !self.is_full {
            self.current.iter_mut().zip(values).for_each(|(current, &value)| *current = value);
        }
    }

    /// `event` is `round` or `class`.
    pub fn mark(&mut self, space: &ClassSpace, event: &str) {
        self.write(space, json!({"event": event}));
    }

    /// Learns the names of the variables that extensions have added.
    pub fn name(&mut self, vocabulary: &Vocabulary, variables: std::ops::Range<Lit>) {
        let named = variables.filter_map(|variable| {
            let statement = match vocabulary.statement(variable)? {
                Statement::Before { axis, first, then } => {
                    Statement::Before { axis, first: self.number(first), then: self.number(then) }
                }
                Statement::StartsFrom { axis, index, start } => {
                    Statement::StartsFrom { axis, index: self.number(index), start }
                }
                fresh => fresh,
            };
            Some((variable, vocabulary.describe(statement.literal())))
        });
        let named = Vec::from_iter(named);
        self.names.extend(named);
    }

    /// A literal over such a variable, as text.
    fn added(&self, lit: Lit) -> Option<String> {
        Some(format!("{}{}", if lit < 0 { "!" } else { "" }, self.names.get(&lit.abs())?))
    }

    pub fn decision(&mut self, space: &ClassSpace, lit: Lit, depth: usize) {
        let mut event =
            json!({"event": "decision", "depth": depth, "pair": self.pairs(space, &[lit]).pop()});
        if let Some(literal) = self.added(lit) {
            event["literals"] = json!([literal]);
        }
        self.write(space, event);
    }

    pub fn obstruction(&mut self, space: &ClassSpace, obstruction: &Obstruction) {
        if self.is_full {
            return;
        }
        let mut clause = Vec::new();
        obstruction.write_clause(space, &mut clause);
        self.clause(space, obstruction.kind.name(), obstruction.boxes(space).collect(), &clause);
    }

    pub fn cut(&mut self, space: &ClassSpace, cut: &Cut) {
        let mut boxes = Vec::new();
        for (layer, u, v) in
            cut.lits.iter().filter(|&&lit| space.is_pair(lit)).map(|&lit| space.locate(lit))
        {
            boxes.extend([u, v].map(|vertex| space.layers[layer].members[vertex]));
        }
        boxes.sort_unstable();
        boxes.dedup();
        self.clause(space, &cut.family, boxes, &cut.lits);
    }

    fn clause(&mut self, space: &ClassSpace, kind: &str, boxes: Vec<usize>, clause: &[Lit]) {
        let mut event = json!({"event": "obstruction", "kind": kind, "boxes": Vec::from_iter(boxes.into_iter().map(|index| self.number(index))), "clause": self.pairs(space, clause)});
        let literals = Vec::from_iter(clause.iter().filter_map(|&lit| self.added(lit)));
        if !literals.is_empty() {
            event["literals"] = literals.into();
        }
        self.write(space, event);
    }

    fn write(&mut self, space: &ClassSpace, mut event: Value) {
        if self.is_full {
            return;
        }
        let changed = (1..self.current.len()).filter(|&variable| {
            self.current[variable] != self.written[variable] && space.is_pair(variable as Lit)
        });
        event["changes"] = changed
            .map(|variable| self.pair(space, variable as Lit, self.current[variable]))
            .collect();
        self.written.clone_from(&self.current);
        let line = format!("{event}\n");
        self.is_full = self.text.len() + line.len() > MAX_BYTES - 1000;
        self.text += if self.is_full { "{\"event\":\"truncated\"}\n" } else { &line };
    }

    /// The whole trace, closed by the status of the result.
    pub fn finish(self, status: &str) -> String {
        format!("{}{}\n", self.text, json!({"event": "result", "status": status}))
    }
}
