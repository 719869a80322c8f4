//! The clauses that `sat` has from the start. They speak of a space and not of a task, since DIGCP has none.

use crate::classes::backend::Clauses;
use crate::classes::encodings::eager;
use crate::classes::formula::Formula;
use crate::classes::partial::Lit;
use crate::engine::Run;
use crate::support::budget::Stop;
use crate::support::random::Random;

/// Writes P3, and what the options ask for. With `orders_classes`, it keeps one of the classes that are alike.
pub(super) fn write(formula: &mut Formula, orders_classes: bool, run: &Run) -> Result<(), Stop> {
    let space = formula.space.clone();
    let mut overlaps = eager::overlaps(&space);
    if run.seed != 0 {
        Random::new(run.seed).shuffle(&mut overlaps);
    }
    formula.forbid(overlaps)?;
    formula.forbid(formula.obstructions_at_root())?;
    space.given.iter().for_each(|&edge| formula.add(&[edge]));
    if run.option("c4") == "eager" {
        formula.forbid(eager::four_cycles(&space)?)?;
    }
    if orders_classes {
        break_symmetries(formula, run)?;
    }
    if run.flag("orientation") {
        let first = formula.new_variables(0);
        run.count("clauses_orientation", eager::orientations(&space, formula, &run.budget)?);
        formula.share_orientation(first);
    }
    if run.flag("theorem2") {
        run.count("clauses_theorem2", eager::theorem_2(&space, formula, &run.budget)?);
    }
    Ok(())
}

/// Of the classes that differ only by swaps of twins and of equal axes, the lexicographically greatest is enough.
fn break_symmetries(formula: &mut Formula, run: &Run) -> Result<(), Stop> {
    let space = formula.space.clone();
    for &(a, b) in &space.twins {
        order_lexicographically(formula, space.exchanged(a, b).collect(), a, b, run)?;
    }
    for (&(i, j), task) in space.equal_axes.iter().zip(space.task.iter().cycle()) {
        let word = task.pairs().map(|(a, b)| (space.edge(i, a, b), space.edge(j, a, b)));
        order_lexicographically(formula, word.collect(), i, j, run)?;
    }
    Ok(())
}

/// The first literals of `word` are at least the second, with a variable for "equal so far".
fn order_lexicographically(
    formula: &mut Formula,
    word: Vec<(Lit, Lit)>,
    a: usize,
    b: usize,
    run: &Run,
) -> Result<(), Stop> {
    run.spend(600 * word.len() as u64)?;
    run.count("clauses_symmetry", 3 * word.len() as u64);
    let first = formula.new_variables(word.len());
    for (place, &(of_a, of_b)) in word.iter().enumerate() {
        let equal = first + place as Lit;
        for (part, tail) in [[of_a, -of_b], [of_a, equal], [-of_b, equal]].iter().enumerate() {
            let clause = &[-(equal - 1), tail[0], tail[1]][usize::from(place == 0)..];
            formula.add_because(clause, format_args!("symmetry {a} {b} {first} {place} {part}"));
        }
    }
    Ok(())
}
