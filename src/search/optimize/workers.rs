//! An optimisation on several threads. Each worker runs it with a seed and a part of the work of its
//! own, and between two turns the workers exchange their best packing and bound.

use super::{Best, Decider};
use crate::engine::{Run, threads};
use crate::support::budget::{Stop, Worker};

/// A named engine runs alone, and then gets the threads itself.
pub(crate) fn on_workers(
    decider: &Decider,
    best: &Best,
    optimise: impl Fn(&Decider, &Best) -> Result<(), Stop> + Sync,
) -> Result<(), Stop> {
    let of = decider.run.threads;
    if of == 1 || !decider.presolves() {
        return optimise(decider, best);
    }
    let common = best.common(of);
    let engine = &decider.engine;
    let maximises = best.maximises();
    let cutoff = best.cutoff();
    let work = |number: usize, run: &Run, best: &Best| {
        best.join(Worker { number, of }, &common);
        cutoff.inspect(|&cutoff| best.cut_off(cutoff));
        let run = Run { threads: 1, seed: run.seed.wrapping_add(number as u64), ..run.clone() };
        let ended = optimise(&Decider::new(engine.clone(), run), best);
        best.exchange();
        ended.map(|()| {
            (best.is_closed() || best.is_feasible() == Some(false)).then(|| best.is_feasible())
        })
    };
    let others = |number, run: &Run| work(number, run, &Best::new(maximises, |_, _| {}));
    let ended = threads::race_beside(&decider.run, of, |run| work(0, run, best), others);
    best.exchange();
    if ended? == Some(Some(false)) {
        best.refute();
    }
    Ok(())
}
