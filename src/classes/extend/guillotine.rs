//! The family of clauses for guillotine cuts.
//!
//! A cut across an axis parts boxes just where their graph on that axis falls apart. So a packing can be cut
//! exactly when no two or more boxes are connected on every axis. If some are, one edge of their spanning trees must go.

use super::{Cuts, Promises, Separator};
use crate::classes::partial::{PartialClass, apart};
use crate::model::Features;
use crate::support::graph::{Bits, with_words};

#[derive(Clone, Copy)]
pub(crate) struct Guillotine;

impl Separator for Guillotine {
    fn name(&self) -> &str {
        "guillotine"
    }

    fn promises(&self) -> Promises {
        Promises::VALID | Promises::REASONS
    }

    fn handles(&self) -> Features {
        Features::TURNS
            | Features::ORDER
            | Features::FIXED
            | Features::LEEWAY
            | Features::GUILLOTINE
    }

    fn separate(&mut self, class: &PartialClass, cuts: &mut Cuts) {
        with_words!(class.task().len(), W => separate::<W>(class, cuts));
    }
}

/// The boxes that each box overlaps.
type Graph<const W: usize> = Vec<Bits<W>>;

fn separate<const W: usize>(class: &PartialClass, cuts: &mut Cuts) {
    let boxes = class.task().len();
    let mut graphs = vec![vec![Bits::<W>::EMPTY; boxes]; class.task().dimension()];
    for (axis, graph) in graphs.iter_mut().enumerate() {
        for (a, b) in class.overlapping(axis) {
            graph[a].insert(b);
            graph[b].insert(a);
        }
    }
    let work = (30 * W * boxes * graphs.len()) as u64;
    let Some(mut set) = cuts.spend(work).ok().and_then(|()| connected(&graphs, Bits::below(boxes)))
    else {
        return;
    };
    // Fewer boxes give a shorter clause. The smallest go first.
    for index in set.rev() {
        if set.contains(index) && cuts.spend(work).is_ok() {
            set = connected(&graphs, set.without(index)).unwrap_or(set);
        }
    }
    let mut clause = Vec::new();
    for (axis, graph) in graphs.iter().enumerate() {
        component(graph, set, |a, b| clause.push(apart(axis, a, b)));
    }
    cuts.add_because(clause, || {
        set.fold("guillotine".into(), |line, index| format!("{line} {index}"))
    });
}

/// The boxes of `set` that its first is connected with. `tree` gets the edges of a spanning tree.
fn component<const W: usize>(
    graph: &Graph<W>,
    set: Bits<W>,
    mut tree: impl FnMut(usize, usize),
) -> Bits<W> {
    let mut reached = Bits::from_iter(set.first());
    let mut waiting = reached;
    while let Some(a) = waiting.next() {
        let new = (graph[a] & set) - reached;
        new.for_each(|b| tree(a, b));
        reached = reached | new;
        waiting = waiting | new;
    }
    reached
}

/// Two or more boxes of `set` that are connected on every axis.
fn connected<const W: usize>(graphs: &[Graph<W>], set: Bits<W>) -> Option<Bits<W>> {
    let mut waiting = vec![set];
    while let Some(set) = waiting.pop() {
        match graphs.iter().map(|graph| component(graph, set, |_, _| {})).find(|&part| part != set)
        {
            Some(part) => waiting.extend([part, set - part]),
            None if set.into_iter().nth(1).is_some() => return Some(set),
            None => {}
        }
    }
    None
}
