//! All that a task asks beyond "these boxes in this container".
//!
//! Each function here takes [`Constraints`] apart field by field. So a new field does not compile
//! until each has decided what it means for subsets, twins and the other shortcuts. Its flag in
//! [`Features`] then keeps it from every method that has not declared it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::{Features, Length, Load};

/// On `axis`, box `first` ends no later than `leeway` after box `then` starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Precedence {
    pub first: usize,
    pub then: usize,
    pub axis: usize,
    /// 0 without [`Features::LEEWAY`], and less than any side of `first` on that axis. A task's
    /// sides include the instance's gap, which boxes need not keep on the axis of their order.
    pub leeway: u128,
}

/// On `axis`, box `index` starts at `start`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Fixed {
    pub index: usize,
    pub axis: usize,
    pub start: u128,
}

bitflags::bitflags! {
    /// The changes that turn every packing into a packing. The searches' shortcuts rest on them.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Invariants: u8 {
        /// Leaving boxes out. Then no superset of a set that does not fit can fit.
        const SUBSETS = 1;
        /// Putting a smaller box in the place of a larger.
        const SMALLER_BOXES = 1 << 1;
        /// Swapping two boxes that have the same shapes and the same part in all listed constraints.
        const TWINS = 1 << 2;
        /// Swapping two axes, where that maps the container and each box's shapes to themselves.
        const AXIS_SWAPS = 1 << 3;
        /// Pushing boxes towards the origin until something stops them (Lemma 1).
        const GAPLESS = 1 << 4;
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Constraints {
    /// The sides of all shapes of each box, one shape after another. Empty if no box turns.
    pub shapes: Arc<[Arc<[Length]>]>,
    pub order: Vec<Precedence>,
    pub fixed: Vec<Fixed>,
    /// It is a property of the class's graphs that removing boxes keeps, so no shortcut is lost.
    pub guillotine: bool,
    pub load: Option<Load>,
    /// The data of each box's item, which an extension may constrain it by. Empty if there is none.
    pub data: Vec<Arc<Json>>,
    /// A constraint that is not spelled out here, such as a user's clauses, with what it keeps.
    pub unlisted: Option<(Features, Invariants)>,
}

/// One part that a box plays in a constraint.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Role {
    /// The first box with the same data.
    Data(usize),
    Weighs(u128),
    Precedes {
        axis: usize,
        then: usize,
        leeway: Length,
    },
    Follows {
        axis: usize,
        first: usize,
        leeway: Length,
    },
    StartsAt {
        axis: usize,
        start: Length,
    },
    /// No other box has this role.
    Is(usize),
}

impl Constraints {
    pub fn features(&self) -> Features {
        let Self { shapes, order, fixed, guillotine, load, data: _, unlisted } = self;
        let mut features = unlisted.map_or(Features::empty(), |(features, _)| features);
        features.set(Features::TURNS, !shapes.is_empty());
        features.set(Features::ORDER, !order.is_empty());
        features.set(Features::FIXED, !fixed.is_empty());
        features.set(Features::GUILLOTINE, *guillotine);
        features.set(Features::WEIGHTS, load.is_some());
        features.set(Features::LEEWAY, order.iter().any(|arc| arc.leeway > 0));
        features
    }

    pub(super) fn invariants(&self) -> Invariants {
        let Self { shapes: _, order, fixed, guillotine: _, load, data, unlisted } = self;
        let mut kept = unlisted.map_or(Invariants::all(), |(_, invariants)| invariants);
        if load.is_some() || (unlisted.is_some() && !data.is_empty()) {
            kept -= Invariants::SMALLER_BOXES;
        }
        if order.is_empty() && fixed.is_empty() {
            return kept;
        }
        // An order or a start belongs to one box on one axis.
        kept - Invariants::SMALLER_BOXES - Invariants::AXIS_SWAPS
    }

    pub(super) fn can_mirror(&self, axis: usize) -> bool {
        let Self { shapes: _, order, fixed, guillotine: _, load: _, data: _, unlisted } = self;
        unlisted.is_none()
            && order.iter().all(|arc| arc.axis != axis)
            && fixed.iter().all(|at| at.axis != axis)
    }

    /// The sorted roles of each box. Boxes with the same shapes and roles are twins. Empty if no box has a role.
    pub(super) fn roles(&self, boxes: usize) -> Vec<Vec<Role>> {
        let Self { shapes: _, order, fixed, guillotine: _, load, data, unlisted } = self;
        if unlisted.is_some_and(|(_, invariants)| !invariants.contains(Invariants::TWINS)) {
            return (0..boxes).map(|index| vec![Role::Is(index)]).collect();
        }
        let has_roles =
            !(order.is_empty() && fixed.is_empty() && load.is_none() && data.is_empty());
        let mut roles = vec![Vec::new(); if has_roles { boxes } else { 0 }];
        let mut firsts = FxHashMap::default();
        for (index, data) in data.iter().enumerate() {
            roles[index].push(Role::Data(*firsts.entry(data).or_insert(index)));
        }
        for (index, &weight) in load.iter().flat_map(|load| &load.weights).enumerate() {
            roles[index].push(Role::Weighs(weight));
        }
        for &Precedence { first, then, axis, leeway } in order {
            roles[first].push(Role::Precedes { axis, then, leeway });
            roles[then].push(Role::Follows { axis, first, leeway });
        }
        for &Fixed { index, axis, start } in fixed {
            roles[index].push(Role::StartsAt { axis, start });
        }
        roles.iter_mut().for_each(|roles| roles.sort_unstable());
        roles
    }

    /// The constraints among some of `all` boxes, which are numbered by their places in `boxes`.
    pub(super) fn among(&self, boxes: &[usize], all: usize, dimension: usize) -> Self {
        let Self { shapes, order, fixed, guillotine, load, data, unlisted } = self;
        let data = boxes.iter().filter_map(|&index| data.get(index).cloned()).collect();
        let load = load.as_ref().and_then(|load| {
            Load::binding(boxes.iter().map(|&index| load.weights[index]).collect(), load.capacity)
        });
        let mut part =
            Self { guillotine: *guillotine, load, data, unlisted: *unlisted, ..Self::default() };
        if !shapes.is_empty() && boxes.iter().any(|&index| shapes[index].len() > dimension) {
            part.shapes = boxes.iter().map(|&index| shapes[index].clone()).collect();
        }
        if !order.is_empty() || !fixed.is_empty() {
            let mut places = vec![None; all];
            boxes.iter().enumerate().for_each(|(place, &index)| places[index] = Some(place));
            let arc = |arc: &Precedence| {
                Some(Precedence { first: places[arc.first]?, then: places[arc.then]?, ..*arc })
            };
            let at = |at: &Fixed| Some(Fixed { index: places[at.index]?, ..*at });
            part.order = order.iter().filter_map(arc).collect();
            part.fixed = fixed.iter().filter_map(at).collect();
        }
        part
    }

    /// These constraints, for the same boxes with other sizes.
    pub(super) fn with_shapes(&self, shapes: Arc<[Arc<[Length]>]>) -> Self {
        let Self { shapes: _, order, fixed, guillotine, load, data, unlisted } = self;
        Self {
            guillotine: *guillotine,
            shapes,
            order: order.clone(),
            fixed: fixed.clone(),
            load: load.clone(),
            data: data.clone(),
            unlisted: *unlisted,
        }
    }

    /// Reverses the order of the axes.
    pub(super) fn transpose(&mut self, dimension: usize) {
        let Self { shapes, order, fixed, guillotine: _, load: _, data: _, unlisted } = self;
        assert!(
            unlisted.is_none(),
            "an unlisted constraint cannot be told that the axes have changed"
        );
        for sides in Arc::make_mut(shapes) {
            Arc::make_mut(sides).chunks_mut(dimension).for_each(<[_]>::reverse);
        }
        order.iter_mut().for_each(|arc| arc.axis = dimension - 1 - arc.axis);
        fixed.iter_mut().for_each(|at| at.axis = dimension - 1 - at.axis);
    }
}
