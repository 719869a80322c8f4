//! The partial class at the current node, closed under the forcing rules and the extensions.
//!
//! Whatever is forced holds in every class below the node, so a conflict prunes nothing but the node.

use std::rc::Rc;

use super::clauses::Clauses;
use super::weights::Weights;
use crate::classes::Trace;
use crate::classes::extend::{Cut, Linking, RunningExtensions, Stage};
use crate::classes::partial::{
    ClassSpace, Finding, Forced, Kind, Lit, Obstruction, Partial, Rules,
};
use crate::classes::shared::{OwnFamilies, add_turns, start_extensions};
use crate::engine::Run;
use crate::model::Stats;
use crate::support::budget::Stop;
use crate::support::graph::Bits;

pub(super) struct Node<const W: usize> {
    pub partial: Partial<W>,
    pub weights: Weights,
    pub run: Run,
    rules: Rules,
    /// The kinds whose forcing is switched off. They still prune.
    passive: Vec<Kind>,
    /// The variables that swapping two twins exchanges, for each pair of twins.
    twin_words: Vec<Vec<(Lit, Lit)>>,
    forced: Vec<Forced>,
    pub clause: Vec<Lit>,
    /// Each layer has its E+ as it was last inspected, and what was found there.
    pub inspected: Vec<(Vec<Bits<W>>, Vec<Obstruction>)>,
    prunes: [u64; Kind::ALL.len()],
    /// The prunes by symmetry, and by each family of clauses.
    other_prunes: Stats,
    pub extensions: RunningExtensions<'static>,
    pub clauses: Rc<Clauses>,
    /// Probes are many, and go without the extensions.
    is_probing: bool,
}

impl<const W: usize> Node<W> {
    pub fn new(space: Rc<ClassSpace>, run: &Run) -> Result<Self, Stop> {
        run.trace(|trace| trace.start(&space));
        let mut extensions = RunningExtensions::new(&space, Linking::Sparse, &run.budget, false);
        add_turns(&mut extensions);
        start_extensions(&mut extensions, OwnFamilies::of_class_search(&space, run), run)?;
        let rules = Rules {
            overlap: true,
            c4: true,
            odd_cycles: run.flag("odd_cycles"),
            stable_sets: true,
            cross_sections: run.flag("sections"),
            slabs: run.flag("slabs"),
        };
        let twins = space.twins.iter().filter(|_| run.flag("symmetry"));
        Ok(Self {
            extensions,
            clauses: Rc::default(),
            is_probing: false,
            twin_words: twins.map(|&(a, b)| space.exchanged(a, b).collect()).collect(),
            inspected: vec![Default::default(); space.layers.len()],
            weights: Weights::new(&space, run.seed),
            partial: Partial::new(space, rules),
            run: run.clone(),
            rules,
            passive: [("p3", Kind::Overlap), ("c4", Kind::C4), ("cliques", Kind::StableSet)]
                .into_iter()
                .filter(|&(option, _)| !run.flag(option))
                .map(|(_, kind)| kind)
                .collect(),
            forced: Vec::new(),
            clause: Vec::new(),
            prunes: Default::default(),
            other_prunes: Stats::default(),
        })
    }

    /// Assigns what holds before any decision. False if that is already contradictory.
    pub fn settle_root(&mut self) -> Result<bool, Stop> {
        self.take_additions();
        let space = self.partial.space.clone();
        for fact in self.rules.at_root(&space) {
            fact.write_clause(&space, &mut self.clause);
            if !self.clause.first().is_some_and(|&lit| self.partial.assign(lit)) {
                return Ok(self.prune(&fact));
            }
        }
        if !self.clauses.clone().all.iter().all(|cut| self.apply(cut)) {
            return Ok(false);
        }
        Ok(space.given.iter().all(|&edge| self.partial.assign(edge)) && self.propagate()?)
    }

    /// Assigns `lit` and all that it forces. False on a conflict.
    pub fn assume(&mut self, lit: Lit) -> Result<bool, Stop> {
        let consistent = self.partial.assign(lit) && self.propagate()?;
        if !consistent {
            self.weights.bump(lit);
        }
        Ok(consistent)
    }

    fn propagate(&mut self) -> Result<bool, Stop> {
        loop {
            if let Some(lit) = self.partial.unexamined().filter(|_| !self.clauses.all.is_empty())
                && !self.clauses.clone().shortened_by(lit).all(|cut| self.apply(cut))
            {
                return Ok(false);
            }
            self.forced.clear();
            let finding = self.partial.examine_next(&mut self.forced);
            self.run.spend(self.partial.take_work())?;
            if !self.passive.is_empty() {
                self.forced.retain(|(lit, reason)| {
                    !self.passive.contains(&reason.kind) || self.partial.value(*lit) == Some(false)
                });
            }
            if let Some(conflict) =
                self.forced.iter().position(|(lit, _)| !self.partial.assign(*lit))
            {
                let (_, obstruction) = self.forced.swap_remove(conflict);
                return Ok(self.prune(&obstruction));
            }
            match finding {
                Finding::Examined => {}
                Finding::OddCycle(lit) => {
                    self.trace_odd_walk(lit);
                    self.weights.blame(&[lit]);
                    self.prunes[Kind::OddWalk as usize] += 1;
                    return Ok(false);
                }
                Finding::Settled => {
                    let assigned = self.partial.assigned();
                    if !self.order_twins() {
                        self.other_prunes.add("symmetry", 1);
                        return Ok(false);
                    }
                    if self.partial.assigned() == assigned
                        && !self.is_probing
                        && !self.separate()?
                    {
                        return Ok(false);
                    }
                    if self.partial.assigned() == assigned {
                        return Ok(true);
                    }
                }
            }
        }
    }

    fn separate(&mut self) -> Result<bool, Stop> {
        let mut cuts = Vec::new();
        self.extensions.separate(self.partial.values(), Stage::Searching, &mut cuts)?;
        if self.extensions.has_additions() {
            let known = self.take_additions();
            cuts.extend_from_slice(&self.clauses.all[known..]);
        }
        Ok(cuts.iter().all(|cut| self.apply(cut)))
    }

    /// Takes in the extensions' new variables and lasting clauses. Returns how many clauses there were before.
    ///
    /// A clause that comes below the root may force a literal higher up, which goes unnoticed. It is
    /// looked at again before a class is accepted.
    pub fn take_additions(&mut self) -> usize {
        let (variables, cuts) = self.extensions.take_additions();
        let known = self.clauses.all.len();
        let last = self.extensions.last_variable();
        self.partial.grow(last);
        self.weights.grow(last);
        Rc::make_mut(&mut self.clauses).extend(cuts, last);
        self.run.trace(|trace| trace.name(&self.extensions.vocabulary, variables));
        known
    }

    /// Assigns the last literal of a clause whose others are false. False if all are.
    pub fn apply(&mut self, cut: &Cut) -> bool {
        let mut unfalsified =
            cut.lits.iter().copied().filter(|&lit| self.partial.value(lit) != Some(false));
        match (unfalsified.next(), unfalsified.next()) {
            (Some(lit), None) => self.partial.assign(lit),
            (Some(_), Some(_)) => true,
            (None, _) => {
                self.trace(|trace, space| trace.cut(space, cut));
                self.other_prunes.add(&cut.family, 1);
                self.weights.blame(&cut.lits);
                false
            }
        }
    }

    /// Writes to the trace, if there is one, about the class as it is now.
    #[inline]
    pub fn trace(&self, write: impl FnOnce(&mut Trace, &ClassSpace)) {
        self.run.trace(|trace| {
            trace.observe(self.partial.values());
            write(trace, &self.partial.space);
        });
    }

    /// The search needs no witness, so finding one for the trace is not charged.
    fn trace_odd_walk(&mut self, lit: Lit) {
        if let Some(walk) = self.run.trace.is_some().then(|| self.partial.odd_walk(lit)).flatten() {
            self.trace(|trace, space| trace.obstruction(space, &walk));
            self.partial.take_work();
        }
    }

    /// At the first place where two twins' words may differ, the first twin has the edge if the
    /// second has; see [`ClassSpace::exchanged`].
    fn order_twins(&mut self) -> bool {
        for word in &self.twin_words {
            for &(first, second) in word {
                match (self.partial.value(first), self.partial.value(second)) {
                    (Some(false), Some(true)) => return false,
                    (Some(false), _) => self.partial.assign(-second),
                    (_, Some(true)) => self.partial.assign(first),
                    _ => break,
                };
            }
        }
        true
    }

    /// Counts a dead end and learns from it. Always false.
    pub fn prune(&mut self, obstruction: &Obstruction) -> bool {
        self.trace(|trace, space| trace.obstruction(space, obstruction));
        self.prunes[obstruction.kind as usize] += 1;
        obstruction.write_clause(&self.partial.space, &mut self.clause);
        self.weights.blame(&self.clause);
        false
    }

    /// Tries both values of each open pair, and keeps the opposite of one that fails.
    pub fn probe(&mut self) -> Result<bool, Stop> {
        for lit in (1..=self.partial.space.variables() as Lit).flat_map(|edge| [edge, -edge]) {
            if self.partial.value(lit).is_none() {
                let mark = self.partial.assigned();
                self.is_probing = true;
                let holds = self.assume(lit)?;
                self.is_probing = false;
                self.partial.undo_to(mark);
                if !holds && !self.assume(-lit)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl<const W: usize> Drop for Node<W> {
    fn drop(&mut self) {
        self.other_prunes.add("symmetry", 0);
        for (kind, count) in
            Kind::ALL.map(Kind::name).into_iter().zip(self.prunes).chain(self.other_prunes.iter())
        {
            self.run.count(&format!("prunes_{kind}"), count);
        }
        self.run.stats.lock().merge(self.extensions.counts());
    }
}
