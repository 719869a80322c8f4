//! Bounds and packings from the [set-covering program](super::program).
//!
//! If no bin can weigh more than `M`, which the exact knapsack shows in whole numbers, the boxes need
//! their total weight over `M` bins. Rounding the program's solution, bin by bin, gives packings.

use super::patterns::{Bin, Patterns};
use super::program::{Goal, Program, TOLERANCE};
use super::tuning;
use crate::search::optimize::knapsack::heavier_than;
use crate::search::optimize::{Best, Decider};
use crate::support::budget::Stop;
use crate::support::random::Random;

/// The weight that stands for a dual value of 1.
const PRECISION: f64 = (1u64 << 30) as f64;

/// With one type of bin: raises the bound, until it meets the program's value.
pub(super) fn prove(patterns: &Patterns, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let mut program = Program::new(
        patterns,
        patterns.demands(),
        patterns.stock(),
        Goal::Cost,
        &decider.run.budget,
    );
    let mut random = Random::new(decider.run.seed);
    loop {
        let prices = program.generate(
            tuning::PRICING_FAILURES,
            |program| program.cost() <= best.bound(),
            &mut random,
        )?;
        let bins = program.cost().min(best.objective());
        if bins <= best.bound() {
            return Ok(());
        }
        let weights = Vec::from_iter(
            prices.weights.iter().map(|dual| (dual.clamp(0.0, 2.0) * PRECISION) as u128),
        );
        let total: u128 = weights
            .iter()
            .zip(&program.left)
            .map(|(&weight, &copies)| weight * copies as u128)
            .sum();
        // One bin fewer than `bins`, each of this weight, falls short of the total.
        let Some(most) = total.div_ceil(bins - 1).checked_sub(1) else { return Ok(()) };
        if !find_heavier(patterns, 0, &weights, most, decider)? {
            best.prove(bins);
            return Ok(());
        }
        let before = program.pivots();
        program.settle()?;
        if program.pivots() == before {
            return Ok(());
        }
    }
}

/// Asks the exact knapsack for a bin of a type that weighs more than `most`, and adds it to the pool.
/// False means that there is none.
pub(super) fn find_heavier(
    patterns: &Patterns,
    bin: usize,
    weights: &[u128],
    most: u128,
    decider: &Decider,
) -> Result<bool, Stop> {
    let weighty = Vec::from_iter((0..weights.len()).filter(|&kind| weights[kind] > 0));
    let mut boxes = patterns.candidates(bin, &weighty, &patterns.demands());
    boxes.sort_unstable();
    let values = Vec::from_iter(boxes.iter().map(|&index| weights[patterns.kind_of[index]]));
    decider.run.count("pricings", 1);
    let task = patterns.types[bin].task.subset(&boxes);
    let Some(layout) = heavier_than(most, &task, &values, decider)? else { return Ok(false) };
    let layout = layout.into_iter().map(|(place, placed)| (boxes[place], placed)).collect();
    patterns.record(bin, &layout, true);
    Ok(true)
}

/// Takes the bins that the program uses most, solves it for the rest, and so on, again and again.
pub(super) fn dive(patterns: &Patterns, decider: &Decider, best: &Best) -> Result<(), Stop> {
    let (budget, mut random) = (&decider.run.budget, Random::new(!decider.run.seed));
    for round in (0..).take_while(|_| !best.is_closed()) {
        let (mut left, mut stock, mut bins) = (patterns.demands(), patterns.stock(), Vec::new());
        while left.iter().any(|&copies| copies > 0) {
            let mut program =
                Program::new(patterns, left.clone(), stock.clone(), Goal::Cost, budget);
            let (spent, failures) =
                (patterns.cost_of(&bins), (1 + round).min(tuning::PRICING_FAILURES));
            program.generate(
                failures,
                |program| program.cost() + spent < best.bound(),
                &mut random,
            )?;
            if program.cost() + spent >= best.to_beat()
                || !round_off(&program, round > 0, &mut random, (&mut left, &mut stock), &mut bins)
            {
                break;
            }
            budget.spend(40 * (left.len() + bins.len()) as u64)?;
        }
        if left.iter().all(|&copies| copies == 0) {
            patterns.offer(bins, best);
        }
    }
    Ok(())
}

/// Adds the whole bins of the program's solution to `bins`, or else the one that it uses most. False if there is none.
pub(super) fn round_off(
    program: &Program,
    varies: bool,
    random: &mut Random,
    (left, stock): (&mut [usize], &mut [usize]),
    bins: &mut Vec<Bin>,
) -> bool {
    let (patterns, before) = (program.patterns, bins.len());
    for (pattern, usage) in program.solution() {
        patterns.repeat(pattern, (usage + TOLERANCE) as usize, (left, stock), bins);
    }
    let noise = if varies { 0.4 } else { 0.0 };
    let scored = program
        .solution()
        .map(|(pattern, usage)| (usage * (1.0 + noise * random.fraction()), pattern));
    if let Some((_, pattern)) =
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| bins.len() == before)
    {
        patterns.repeat(pattern, 1, (left, stock), bins);
    }
    bins.len() > before
}
