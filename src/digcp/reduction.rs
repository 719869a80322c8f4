//! The construction of Theorem 3: twelve vertices per clause and four per variable.

use super::graphs::{Edge, Graphs};
use crate::classes::partial::Lit;
use crate::model::error::{Error, Result, refuse};
use crate::model::limits;
use crate::support::graph::{self, NotInterval};

/// The limit on the edges of the complete graphs on the axes past the second.
const MAX_EXTRA_EDGES: usize = 1_000_000;

/// The reduction as it should be, or with a fault that `digcp test` must catch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Variant {
    /// The construction with the corrected witness
    #[default]
    Correct,
    /// The witness as printed, with the first graph's clause edges in the second too
    WitnessAsPrinted,
    /// Each clause gadget lacks the edge from x(j,1) to y(j,1)
    ClauseEdgeRemoved,
    /// Each variable gadget lacks the edge from z(i) to its negation
    VariableEdgeRemoved,
}

/// A formula in 3-CNF and the graphs that can be completed exactly when it is satisfiable.
#[derive(Debug, Clone)]
pub struct Reduction {
    /// The variables of the formula as given. Further ones stand for parts of split clauses.
    pub(super) given_variables: usize,
    /// Each further variable, with the literals that make it false.
    pub(super) helpers: Vec<Vec<Lit>>,
    pub(crate) clauses: Vec<[Lit; 3]>,
    pub(super) variant: Variant,
    graphs: Graphs,
    /// What had to be done to get three literals into each clause.
    pub(crate) notes: Vec<String>,
}

/// The vertices of one literal of one clause: `x`, `x'`, `y` and `y'`.
pub(super) fn arm(clause: usize, place: usize) -> [usize; 4] {
    [0, 1, 2, 3].map(|offset| 12 * clause + 4 * place + offset)
}

pub(super) fn biclique(left: [usize; 2], right: [usize; 2]) -> impl Iterator<Item = Edge> {
    left.into_iter().flat_map(move |u| right.map(|v| (u, v)))
}

/// The paper's `C_j^(1)` and `C_j^(2)`.
pub(super) fn clause_edges(clause: usize) -> [Vec<Edge>; 2] {
    let mut first = Vec::new();
    let mut second = Vec::new();
    for place in 0..3 {
        let [x, x_prime, y, y_prime] = arm(clause, place);
        let next = arm(clause, (place + 1) % 3);
        first.extend(biclique([x, x_prime], [y, y_prime]).chain([(x, next[0])]));
        second.extend([(x_prime, next[1]), (x, next[1]), (x_prime, next[0])]);
    }
    [first, second]
}

/// The proof's claim about a clause gadget, by the Lekkerkerker-Boland recogniser: in the second
/// graph the three `x` are an asteroidal triple, and any one edge `x x'` makes an interval graph.
/// Returns the names of the triple.
pub(crate) fn clause_gadget_triple() -> Result<[String; 3]> {
    let [_, given] = clause_edges(0);
    let test = |extra: Option<Edge>| {
        graph::lekkerkerker_boland(&graph::from_edges::<1>(12, given.iter().copied().chain(extra)))
    };
    let repaired =
        (0..3).map(|place| arm(0, place)).all(|[x, x_prime, ..]| test(Some((x, x_prime))).is_ok());
    match test(None) {
        Err(NotInterval::AsteroidalTriple(triple)) if repaired => {
            Ok(triple.map(|vertex| clause_names(0).swap_remove(vertex)))
        }
        other => {
            Err(Error::check(format!("the clause gadget is not as the proof claims: {other:?}")))
        }
    }
}

fn clause_names(clause: usize) -> Vec<String> {
    (1..=3)
        .flat_map(|place| {
            ["x", "x'", "y", "y'"].map(|letter| format!("{letter}_{{{},{place}}}", clause + 1))
        })
        .collect()
}

impl Reduction {
    /// Reduces a formula to `dimension` graphs. Literals are as in DIMACS. Short clauses are
    /// padded by repeating a literal, and long ones split with new variables.
    pub fn new(variables: usize, clauses: &[Vec<i32>], dimension: usize) -> Result<Self, Error> {
        Self::with_variant(variables, clauses, dimension, Variant::Correct)
    }

    pub(crate) fn with_variant(
        variables: usize,
        clauses: &[Vec<Lit>],
        dimension: usize,
        variant: Variant,
    ) -> Result<Self> {
        if !(2..=limits::DIMENSION).contains(&dimension) {
            refuse!("the dimension must be from 2 to {}", limits::DIMENSION);
        }
        if let Some(lit) = clauses
            .iter()
            .flatten()
            .find(|lit| !(1..=variables).contains(&(lit.unsigned_abs() as usize)))
        {
            refuse!("the literal {lit} names none of the {variables} variables");
        }
        let gadgets = |clause: &Vec<Lit>| {
            if clause.is_empty() { 28 } else { 12 + 16 * clause.len().saturating_sub(3) }
        };
        let vertices =
            variables.saturating_mul(4).saturating_add(clauses.iter().map(gadgets).sum());
        if vertices > limits::BOXES || (dimension - 2) * vertices * vertices / 2 > MAX_EXTRA_EDGES {
            refuse!(
                "{vertices} vertices in {dimension} graphs are past the limit of {} vertices, or {MAX_EXTRA_EDGES} edges on the further axes",
                limits::BOXES
            );
        }
        let graphs = Graphs::new(Vec::new(), Vec::new());
        let mut reduction = Self {
            given_variables: variables,
            helpers: Vec::new(),
            clauses: Vec::new(),
            variant,
            graphs,
            notes: Vec::new(),
        };
        clauses.iter().for_each(|clause| reduction.add_clause(clause));
        for (lengths, treatment) in [
            (0..1, "empty, replaced by a new variable and its negation"),
            (1..3, "short, padded by repeating a literal"),
            (4..usize::MAX, "long, split with new variables"),
        ] {
            let count = clauses.iter().filter(|clause| lengths.contains(&clause.len())).count();
            reduction
                .notes
                .extend((count > 0).then(|| format!("{count} of the clauses: {treatment}")));
        }
        reduction.graphs = reduction.build(dimension);
        Ok(reduction)
    }

    /// The graphs, with the paper's vertex names. `zbar` stands for z with a bar.
    pub fn graphs(&self) -> &Graphs {
        &self.graphs
    }

    pub(crate) fn variables(&self) -> usize {
        self.given_variables + self.helpers.len()
    }

    fn new_helper(&mut self, replaces: &[Lit]) -> Lit {
        self.helpers.push(replaces.to_vec());
        self.variables() as Lit
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        match *clause {
            [] => {
                let helper = self.new_helper(&[]);
                self.clauses.extend([[helper; 3], [-helper; 3]]);
            }
            [only] => self.clauses.push([only; 3]),
            [first, second] => self.clauses.push([first, second, second]),
            [mut carried, ref middle @ .., second_last, last] => {
                for &lit in middle {
                    let helper = self.new_helper(&[carried, lit]);
                    self.clauses.push([carried, lit, helper]);
                    carried = -helper;
                }
                self.clauses.push([carried, second_last, last]);
            }
        }
    }

    /// `z` and `z'` of a positive literal; the barred pair of a negative one.
    pub(super) fn literal_pair(&self, lit: Lit) -> [usize; 2] {
        let first = 12 * self.clauses.len()
            + 4 * (lit.unsigned_abs() as usize - 1)
            + 2 * usize::from(lit < 0);
        [first, first + 1]
    }

    fn build(&self, dimension: usize) -> Graphs {
        let mut vertices = Vec::new();
        let mut first = Vec::new();
        let mut second = Vec::new();
        for (clause, literals) in self.clauses.iter().enumerate() {
            vertices.extend(clause_names(clause));
            let [in_first, in_second] = clause_edges(clause);
            first.extend(
                in_first.into_iter().skip(usize::from(self.variant == Variant::ClauseEdgeRemoved)),
            );
            second.extend(in_second);
            for (place, &lit) in literals.iter().enumerate() {
                let [_, _, y, y_prime] = arm(clause, place);
                second.extend(biclique([y, y_prime], self.literal_pair(lit)));
            }
        }
        for variable in 1..=self.variables() as Lit {
            vertices
                .extend(["z", "z'", "zbar", "zbar'"].map(|letter| format!("{letter}_{variable}")));
            let edges = biclique(self.literal_pair(variable), self.literal_pair(-variable));
            first.extend(edges.skip(usize::from(self.variant == Variant::VariableEdgeRemoved)));
        }
        let complete = || (0..vertices.len()).flat_map(|v| (0..v).map(move |u| (u, v))).collect();
        let graphs =
            [first, second].into_iter().chain((2..dimension).map(|_| complete())).collect();
        Graphs { vertices, graphs }
    }
}
