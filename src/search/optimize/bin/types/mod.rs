//! Bin packing with several container types, for the least cost.
//!
//! The set-covering program alone leaves a gap, since it may buy fractions of bins. So the exact search
//! fixes how many bins of each type there are. It takes these *vectors* in order of cost, and refutes
//! each by a [`Capacity`](capacity::Capacity) or by bin completion. Heuristics bring the cost down meanwhile.

mod capacity;
mod choice;
mod completion;
mod covering;
mod exact;
mod exchange;
mod guess;
mod large;
mod tuning;
mod vectors;

use std::rc::Rc;

use super::cover;
use super::layers::by_layers;
use super::patterns::{Bin, Patterns};
use super::value_correction::ValueCorrection;
use crate::model::{BinType, Method, Task, method};
use crate::search::optimize::portfolio::Portfolio;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::graph::{MAX_VERTICES, with_words};
use capacity::Capacity;
use choice::Choice;
pub(crate) use covering::Covering;

const TYPES: Method = method!("the search over container types", TURNS, WEIGHTS, GUILLOTINE);

/// The container of `task` holds each of the `types`.
pub(super) fn minimise_cost(
    task: &Task,
    types: &[BinType],
    decider: &Decider,
    best: &Best,
) -> Result<(), Stop> {
    TYPES.admit(task)?;
    if decider.run.option("bins") == "strip" {
        return Err(Stop::Declined("`bins=strip` does not handle container types".into()));
    }
    let patterns = Patterns::new(task, types.to_vec(), &decider.run.budget)?;
    if let Some(bins) = shelved(&patterns) {
        patterns.offer(bins, best);
    }
    let capacities = Vec::from_iter(Capacity::plain(&patterns).into_iter().map(Rc::new));
    capacities.iter().for_each(|capacity| best.prove(capacity.least_cost(types)));
    if best.is_closed() {
        return Ok(());
    }
    let filled: f64 = patterns.kind_of.iter().map(|&kind| patterns.share(kind)).sum();
    let largest = (0..types.len()).map(|bin| patterns.room(bin)).fold(0.0, f64::max);
    let has_program = decider.presolves()
        && patterns.kinds.len() <= super::tuning::MAX_KINDS
        && patterns.kinds.len() as f64 * largest <= tuning::KINDS_PER_BIN * filled;
    let choice = Rc::new(Choice { patterns, capacities: capacities.into(), has_program });
    if decider.presolves() {
        take_turns(&choice, decider, best)
    } else {
        search(&choice, decider, best)
    }
}

fn take_turns(choice: &Rc<Choice>, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let mut correction = ValueCorrection::new(&choice.patterns, decider.run.seed);
    correction.round(best, &decider.run.budget)?;
    let mut portfolio = Portfolio::new(decider, best);
    let exact_share =
        if choice.has_program || choice.patterns.task.len() <= tuning::FEW_BOXES { 16 } else { 3 };
    if choice.patterns.task.len() > MAX_VERTICES && choice.has_program {
        portfolio.add_once("bounds", 0, move |_| exact_share, choice, large::prove);
    }
    portfolio.add_once("assignments", 0, move |_| exact_share, choice, search);
    let exchange_share = if choice.has_program { 4 } else { 12 };
    portfolio.add("ruin", move |_| exchange_share, choice, exchange::improve);
    let early = |spent| if spent < super::tuning::LONG_SEARCH { 3 } else { 1 };
    portfolio.add("correction", early, choice, |_, decider, best| {
        correction.repeat(best, &decider.run.budget)
    });
    if choice.has_program {
        portfolio.add("diving", |_| 2, &choice.patterns, cover::dive);
        portfolio.add(
            "covering",
            |spent| 10 * u64::from(spent > super::tuning::SHORT_SEARCH),
            choice,
            guess::improve,
        );
    }
    portfolio.run()
}

/// The exact search alone, for bins of one type.
pub(super) fn prove(patterns: &Rc<Patterns>, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let capacities = Vec::from_iter(Capacity::plain(patterns).into_iter().map(Rc::new)).into();
    search(&Choice { patterns: patterns.clone(), capacities, has_program: true }, decider, best)
}

fn search(choice: &Choice, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let boxes = choice.patterns.task.len();
    if boxes > MAX_VERTICES {
        return Err(Stop::Declined(format!(
            "too large for the search over container types: the limit is {MAX_VERTICES} boxes"
        )));
    }
    with_words!(boxes, W => exact::search::<W>(choice, decider, best))
}

/// Shelves in the largest type while its stock lasts, then in the next.
fn shelved(patterns: &Patterns) -> Option<Vec<Bin>> {
    let mut types = Vec::from_iter(0..patterns.types.len());
    types.sort_by(|&a, &b| patterns.room(b).total_cmp(&patterns.room(a)));
    let (mut is_packed, mut bins) = (vec![false; patterns.task.len()], Vec::new());
    for number in types {
        let BinType { task, takes, count, .. } = &patterns.types[number];
        let boxes =
            Vec::from_iter((0..task.len()).filter(|&index| takes[index] && !is_packed[index]));
        for mut layout in by_layers(&task.subset(&boxes))?.into_iter().take(*count) {
            layout.iter_mut().for_each(|entry| entry.0 = boxes[entry.0]);
            layout.iter().for_each(|entry| is_packed[entry.0] = true);
            bins.push((number, layout));
        }
    }
    is_packed.iter().all(|&packed| packed).then_some(bins)
}
