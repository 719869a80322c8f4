//! One pass of the beam. All states with the same number of boxes compete, and the most promising go on.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::moves::{self, Move};
use super::pass_weights::PassWeights;
use super::piece_table::PieceTable;
use super::region::Corner;
use super::score::{Score, log};
use super::state::{Evaluation, Evaluator, State};
use super::tuning;
use crate::support::budget::{Budget, Stop};
use crate::support::graph::Bits;
use crate::support::random::Random;

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub piece: u16,
    pub shape: u8,
    pub corner: [u32; 2],
}

#[derive(Clone, Copy)]
struct Step {
    /// The place of the previous step in the history. The first step has none, and points past its end.
    previous: u32,
    placement: Placement,
}

#[derive(Clone)]
struct Node<const W: usize> {
    state: State<W>,
    /// The place of its corners in its generation's arena.
    corners: Range<usize>,
    /// Its last step in the history, once it has survived.
    last: u32,
}

#[derive(Default)]
struct Generation<const W: usize> {
    nodes: Vec<Node<W>>,
    corners: Vec<Corner>,
}

struct Candidate {
    guess: f32,
    parent: u32,
    action: Move,
}

pub(super) struct Beam<'a, const W: usize> {
    table: &'a PieceTable,
    /// The value that a packing must have. It rises past each that is found.
    goal: f64,
    best: Option<Step>,
    history: Vec<Step>,
    evaluator: Evaluator,
    random: &'a mut Random,
    budget: &'a Budget,
}

impl<'a, const W: usize> Beam<'a, W> {
    pub fn new(
        table: &'a PieceTable,
        goal: f64,
        random: &'a mut Random,
        budget: &'a Budget,
    ) -> Self {
        Self {
            table,
            goal,
            best: None,
            history: Vec::new(),
            evaluator: Evaluator::default(),
            random,
            budget,
        }
    }

    /// The best packing that reaches the goal. `width` is that of the first steps.
    pub fn run(mut self, width: f32) -> Result<Option<Vec<Placement>>, Stop> {
        let pass = PassWeights::draw(self.table, self.random);
        let mut current = self.root(pass);
        let all = current.nodes.first().map_or(0.0, |root| root.state.evaluation.need.totals.boxes)
            as f32;
        let mut candidates = Vec::new();
        while let Some(leader) = current.nodes.first() {
            let Evaluation { need, slack, .. } = leader.state.evaluation;
            let weights = Score::new(need.totals, slack, pass);
            // Late steps are cheap, and most passes fail in them.
            let width = ((width * (all + 4.0) / (need.totals.boxes as f32 + 4.0)) as usize)
                .clamp(1, self.budget.store_size(tuning::MAX_STATES));
            self.expand(&mut current, &weights, width, &mut candidates)?;
            current = self.select(&current, &weights, width, &candidates)?;
        }
        let steps = std::iter::successors(self.best, |step| {
            self.history.get(step.previous as usize).copied()
        });
        Ok(self.best.map(|_| steps.map(|step| step.placement).collect()))
    }

    fn root(&mut self, pass: PassWeights) -> Generation<W> {
        let free = u64::from(self.table.container[0]) * u64::from(self.table.container[1]);
        let mut state = State {
            waiting: self.table.all(),
            value: 0.0,
            free,
            evaluation: Evaluation::default(),
        };
        let mut first = Generation::default();
        self.evaluator.region.flip([[0; 2], self.table.container]);
        let weights = Score::new(state.waiting.totals, 0.0, pass);
        if self.evaluator.update(&mut state, self.table, self.goal, &weights).is_some() {
            first.nodes.push(Node {
                state,
                corners: self.evaluator.region.store(&mut first.corners),
                last: u32::MAX,
            });
        }
        first
    }

    /// Lists the best moves of all states, best first. A state that gives its niche up joins the others.
    fn expand(
        &mut self,
        current: &mut Generation<W>,
        weights: &Score,
        width: usize,
        candidates: &mut Vec<Candidate>,
    ) -> Result<(), Stop> {
        let by_guess = |a: &Candidate, b: &Candidate| b.guess.total_cmp(&a.guess);
        let most = tuning::LISTED_MOVES * (width + 3);
        let mut cutoff = f32::MIN;
        let worst = current.nodes.last().map_or(0.0, |node| node.state.evaluation.score);
        candidates.clear();
        for parent in 0.. {
            let Some(Node { mut state, corners, last }) = current.nodes.get(parent).cloned() else {
                break;
            };
            self.evaluator.region.load(&current.corners[corners]);
            let mut count = 0;
            moves::for_each(
                &state,
                &self.evaluator.region,
                self.table,
                weights,
                |action, change| {
                    let guess = state.evaluation.score + change;
                    count += 1;
                    if guess > cutoff {
                        candidates.push(Candidate { guess, parent: parent as u32, action });
                    }
                },
            );
            if candidates.len() > 2 * most {
                cutoff = candidates.select_nth_unstable_by(most, by_guess).1.guess;
                candidates.truncate(most);
            }
            let lost = self.evaluator.region.abandon(state.evaluation.niche);
            state.free -= lost;
            let before = state.evaluation.score;
            let slack = state.evaluation.slack;
            let after =
                before + weights.of_slack((slack - lost as f64).max(0.0)) - weights.of_slack(slack);
            if (count == 0 || (slack > 0.0 && after + tuning::ABANDON_MARGIN > worst))
                && self.evaluator.update(&mut state, self.table, self.goal, weights).is_some()
            {
                current.nodes.push(Node {
                    state,
                    corners: self.evaluator.region.store(&mut current.corners),
                    last,
                });
            }
            self.budget.spend(500 + 80 * count + std::mem::take(&mut self.evaluator.work))?;
        }
        candidates.sort_unstable_by(by_guess);
        Ok(())
    }

    /// Evaluates the first candidates, and keeps the most promising of those.
    fn select(
        &mut self,
        current: &Generation<W>,
        weights: &Score,
        width: usize,
        candidates: &[Candidate],
    ) -> Result<Generation<W>, Stop> {
        let mut next = Generation::default();
        let mut steps = Vec::new();
        let mut seen = FxHashSet::default();
        let mut ranking = Vec::new();
        for &Candidate { parent, action, .. } in candidates {
            if next.nodes.len() as f32 >= tuning::EVALUATED_STATES * width as f32 {
                break;
            }
            self.budget.spend(200 + std::mem::take(&mut self.evaluator.work))?;
            let parent = &current.nodes[parent as usize];
            self.evaluator.region.load(&current.corners[parent.corners.clone()]);
            let (mut state, placement) = self.place(parent.state, action);
            let step = Step { previous: parent.last, placement };
            if state.value >= self.goal {
                self.goal = (state.value + 1.0).max(state.value.next_up());
                self.best = Some(step);
            }
            if seen.insert(
                FxBuildHasher.hash_one((self.evaluator.region.corners(), state.waiting.pieces)),
            ) && self.evaluator.update(&mut state, self.table, self.goal, weights).is_some()
            {
                let noise =
                    -tuning::NOISE * log(-log(0.001 + 0.99 * self.random.fraction() as f32));
                ranking.push((state.evaluation.score + noise, next.nodes.len()));
                next.nodes.push(Node {
                    state,
                    corners: self.evaluator.region.store(&mut next.corners),
                    last: 0,
                });
                steps.push(step);
            }
        }
        spread(&mut ranking, |at| next.nodes[at].state.waiting.pieces);
        let survivor = |&(_, at): &(f32, usize)| {
            self.history.push(steps[at]);
            Node { last: self.history.len() as u32 - 1, ..next.nodes[at].clone() }
        };
        next.nodes = ranking.iter().take(width).map(survivor).collect();
        Ok(next)
    }

    fn place(
        &mut self,
        mut state: State<W>,
        Move { piece, shape, from }: Move,
    ) -> (State<W>, Placement) {
        let entry = &self.table.pieces[usize::from(piece)];
        let niche = state.evaluation.niche;
        let size = entry.shapes[usize::from(shape)];
        let rectangle = niche.rectangle(from, [size[niche.axis], size[1 - niche.axis]]);
        self.evaluator.region.flip(rectangle);
        self.table.remove(&mut state.waiting, piece.into());
        state.value += entry.value;
        state.free -= u64::from(size[0]) * u64::from(size[1]);
        (state, Placement { piece, shape, corner: rectangle[0] })
    }
}

/// Sorts by falling rank. Many arrangements of the same boxes would crowd out all others, so they lose some.
fn spread<const W: usize>(ranking: &mut [(f32, usize)], boxes_of: impl Fn(usize) -> Bits<W>) {
    let by_rank = |a: &(f32, usize), b: &(f32, usize)| b.0.total_cmp(&a.0);
    ranking.sort_unstable_by(by_rank);
    let mut counts = FxHashMap::default();
    for (rank, at) in &mut *ranking {
        let count = counts.entry(boxes_of(*at)).or_insert(0.0);
        *count += 1.0;
        *rank -= tuning::DUPLICATE_PENALTY * log(*count);
    }
    ranking.sort_unstable_by(by_rank);
}
