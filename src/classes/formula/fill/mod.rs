//! Fill limits: what the boxes across one column, row or layer of the container can add up to.
//!
//! Their cross-sections sum to at most the container's, and to at least that less all the waste,
//! since one layer cannot hold more empty room than the whole container has. A variable says that
//! a box covers a layer. The limits on those are a theory, which gives its clauses when asked.
//!
//! A packing stays one when its starts are rounded down, so the limits also hold where starts need not be whole.

mod layer;

use smallvec::{SmallVec, smallvec};

use crate::classes::backend::Theory;
use crate::classes::extend::RunningExtensions;
use crate::classes::partial::variable::slot;
use crate::classes::partial::{Lit, Rung};
use crate::model::{Length, Method, Task, method};
use crate::support::budget::{Budget, Stop};
use layer::{Covers, Layer};

const FILL_LIMITS: Method =
    method!("fill limits", ORDER, FIXED, LEEWAY, SIDE_CONSTRAINT, GUILLOTINE);

/// The most layers on one axis. A longer axis has so many, evenly spread.
const MAX_LAYERS: Length = 128;

/// Told of each clause that the theory hands over, with its axis and position.
pub(crate) type Recorder = Box<dyn FnMut(&[Lit], usize, Length)>;

type Definition = SmallVec<[Lit; 3]>;

/// A box `covers` a layer exactly when it starts late enough that it `reaches` it, and not so late that it `is_past` it.
fn define(covers: Lit, reaches: Rung, is_past: Rung, definitions: &mut Vec<Definition>) {
    if reaches == is_past {
        return definitions.push(smallvec![-covers]);
    }
    let ends = Definition::from_iter(
        reaches.variable().into_iter().chain(is_past.variable().map(|lit| -lit)),
    );
    definitions.extend(ends.iter().map(|&end| smallvec![-covers, end]));
    definitions.push(ends.iter().map(|end| -end).chain([covers]).collect());
}

pub(crate) struct Fill {
    layers: Vec<Layer>,
    /// The variables run from here, layer by layer, one per box.
    first: Lit,
    boxes: usize,
    covers: Vec<Covers>,
    trail: Vec<Lit>,
    levels: Vec<usize>,
    /// The layers that have changed since they were examined.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    forced: Vec<Lit>,
    /// What the layer of each forced literal held at that time.
    reasons: Vec<Covers>,
    conflict: Option<(usize, Covers)>,
    recorder: Recorder,
    budget: Budget,
}

impl Fill {
    pub fn suits(task: &Task) -> bool {
        FILL_LIMITS.takes(task) && (1..=64).contains(&task.len()) && task.is_smaller_than(1 << 56)
    }

    /// Makes the variables, and returns the clauses that define them by the starts. The task must be suited.
    pub fn new(
        task: &Task,
        extensions: &mut RunningExtensions,
        recorder: Recorder,
    ) -> Result<(Self, Vec<Definition>), Stop> {
        let budget = extensions.cuts.budget.clone();
        let mut layers = Vec::new();
        for (axis, &side) in task.container().iter().enumerate() {
            let count = side.min(MAX_LAYERS);
            layers.extend(
                (0..count).map(|k| Layer::new(task, axis, (2 * k + 1) * side / (2 * count))),
            );
        }
        let boxes = task.len();
        let count = layers.len();
        let first = extensions.vocabulary.reserve(count * boxes);
        let mut variables = first..;
        let mut definitions = Vec::new();
        for layer in &layers {
            budget.spend(1_000 * boxes as u64)?;
            for (&index, covers) in layer.boxes.iter().zip(&mut variables) {
                let earliest = (layer.position + 1).saturating_sub(task.size(index)[layer.axis]);
                let [reaches, is_past] = [earliest, layer.position + 1]
                    .map(|start| extensions.vocabulary.name_start(task, layer.axis, index, start));
                define(covers, reaches, is_past, &mut definitions);
            }
        }
        let fill = Self {
            layers,
            first,
            boxes,
            covers: vec![Covers::default(); count],
            trail: Vec::new(),
            levels: Vec::new(),
            changed: (0..count).collect(),
            is_changed: vec![true; count],
            forced: Vec::new(),
            reasons: vec![Covers::default(); 2 * count * boxes + 2],
            conflict: None,
            recorder,
            budget,
        };
        Ok((fill, definitions))
    }

    pub fn variables(&self) -> std::ops::Range<Lit> {
        self.first..self.first + (self.layers.len() * self.boxes) as Lit
    }

    /// Lists for each variable its axis, its box and the position that the box covers.
    pub fn meanings(&self) -> impl Iterator<Item = (usize, usize, Length)> {
        self.layers
            .iter()
            .flat_map(|layer| layer.boxes.iter().map(|&index| (layer.axis, index, layer.position)))
    }

    /// The layer of a literal, and its place there.
    fn locate(&self, lit: Lit) -> (usize, usize) {
        let offset = (lit.abs() - self.first) as usize;
        (offset / self.boxes, offset % self.boxes)
    }

    fn literal(&self, layer: usize, place: usize, covers: bool) -> Lit {
        let variable = self.first + (layer * self.boxes + place) as Lit;
        if covers { variable } else { -variable }
    }

    fn reason_slot(&self, lit: Lit) -> usize {
        slot(lit) - 2 * self.first as usize
    }

    /// The clause against what of `covers` is needed to break the layer's limits.
    fn write_clause(
        &mut self,
        layer: usize,
        covers: Covers,
        kept: Option<usize>,
        clause: &mut Vec<Lit>,
    ) {
        let needed = self.layers[layer].shrink(covers, kept);
        clause.clear();
        clause.extend(needed.decided().map(|(place, covers)| -self.literal(layer, place, covers)));
        (self.recorder)(clause, self.layers[layer].axis, self.layers[layer].position);
    }

    fn examine(&mut self, layer: usize) {
        self.is_changed[layer] = false;
        let covers = self.covers[layer];
        let Some(forced) = self.layers[layer].consequences(covers) else {
            self.conflict = Some((layer, covers));
            return;
        };
        for (place, covers) in forced.decided() {
            let lit = self.literal(layer, place, covers);
            self.forced.push(lit);
        }
    }
}

impl Theory for Fill {
    fn assign(&mut self, lit: Lit) {
        let (layer, place) = self.locate(lit);
        if self.covers[layer].value(place).is_none() {
            self.covers[layer] = self.covers[layer].with(place, lit > 0);
            self.trail.push(lit);
            if !std::mem::replace(&mut self.is_changed[layer], true) {
                self.changed.push(layer);
            }
        }
    }

    fn open_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    fn backtrack(&mut self, level: usize) {
        let kept = self.levels.get(level).copied().unwrap_or(self.trail.len());
        while let Some(&lit) = self.trail[kept..].last() {
            let (layer, place) = self.locate(lit);
            self.covers[layer] = self.covers[layer].without(place);
            self.trail.pop();
        }
        self.levels.truncate(level);
        self.forced.clear();
    }

    fn implied(&mut self) -> Option<Lit> {
        while self.conflict.is_none() {
            while let Some(lit) = self.forced.pop() {
                let (layer, place) = self.locate(lit);
                if self.covers[layer].value(place) != Some(lit > 0) {
                    let slot = self.reason_slot(lit);
                    self.reasons[slot] = self.covers[layer].without(place);
                    return Some(lit);
                }
            }
            let layer = self.changed.pop()?;
            self.budget.spend(8 * self.boxes as u64).ok()?;
            self.examine(layer);
        }
        None
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) {
        let (layer, place) = self.locate(lit);
        self.write_clause(
            layer,
            self.reasons[self.reason_slot(lit)].with(place, lit < 0),
            Some(place),
            clause,
        );
    }

    fn decide(&mut self) -> Option<Lit> {
        None
    }

    /// The limits only prune. The encoding sees to it that a model is a packing.
    fn accepts(&mut self) -> bool {
        true
    }

    fn violated(&mut self, clause: &mut Vec<Lit>) -> bool {
        let Some((layer, covers)) = self.conflict.take() else { return false };
        self.write_clause(layer, covers, None, clause);
        true
    }
}
