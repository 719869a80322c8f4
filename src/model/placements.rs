//! From packings of a task to placements in the instance's numbers, and back.

use std::collections::BTreeMap;

use super::{
    ClassGraphs, EdgeLists, Invariants, Layout, Length, Number, Packing, Placed, Placement,
    Problem, Scaled, TICKS,
};

impl Scaled<'_> {
    /// A flat item: where it is fixed and else at the origin, in its lowest shape.
    pub fn flat_placement(&self, item: usize, bin: Option<usize>) -> Placement {
        let start = |axis| self.instance.items[item].start(axis).cloned().unwrap_or_default();
        let shapes = &self.shapes[item];
        let lowest = (0..shapes.len()).min_by_key(|&shape| shapes.get(shape).last());
        self.placement(item, (0..self.units.len()).map(start).collect(), lowest, bin)
    }

    /// The placement of one copy. With no shape its size is empty, which the verifier rejects.
    fn placement(
        &self,
        item: usize,
        position: Vec<Number>,
        shape: Option<usize>,
        bin: Option<usize>,
    ) -> Placement {
        let size = shape.into_iter().flat_map(|shape| self.shapes[item].get(shape));
        let is_turned = size.clone().ne(&self.instance.items[item].size);
        Placement {
            size: is_turned.then(|| size.cloned().collect()),
            bin,
            ..Placement::new(item, position)
        }
    }

    /// A class on the boxes of the task, renumbered to match [`placements_of`](Self::placements_of).
    pub fn class_graphs(&self, class: &EdgeLists) -> ClassGraphs {
        let flat = self.flat.iter().flat_map(|&(item, count)| std::iter::repeat_n(item, count));
        let mut order: Vec<(usize, usize)> =
            self.task.items.iter().copied().chain(flat).zip(0..).collect();
        order.sort_unstable();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, entry)| places[entry.1] = place);
        let renumbered = |edges: &Vec<(usize, usize)>| {
            let mut edges: Vec<_> = edges
                .iter()
                .map(|&(a, b)| (places[a].min(places[b]), places[a].max(places[b])))
                .collect();
            edges.sort_unstable();
            edges
        };
        ClassGraphs { edges: class.iter().map(renumbered).collect() }
    }

    pub fn placements_of(&self, packing: &Packing) -> Vec<Placement> {
        self.placements(packing.boxes.iter().enumerate().map(|(index, at)| (index, at, None)), None)
    }

    pub fn placements_in(&self, containers: &[Layout]) -> Vec<Placement> {
        let bin = |number: usize| (self.problem == Problem::Bin).then_some(number);
        let boxes = containers.iter().enumerate().flat_map(|(number, layout)| {
            layout.iter().map(move |(index, at)| (*index, at, bin(number)))
        });
        self.placements(boxes, bin(0))
    }

    /// The placements of these boxes of the task and of all flat ones, in the order of the items.
    pub fn placements<'b>(
        &self,
        boxes: impl Iterator<Item = (usize, &'b Placed, Option<usize>)>,
        flat_bin: Option<usize>,
    ) -> Vec<Placement> {
        let mut boxes = Vec::from_iter(boxes);
        // Only the order of ticks matters, so they become the decimals that are shortest to read.
        let ticks =
            boxes.iter().flat_map(|entry| (0..self.units.len()).map(|axis| entry.1.ticks(axis)));
        let parts = 10u128.pow(ticks.max().unwrap_or(0).max(1).ilog10() + 1);
        let placement = |(index, at, bin): (usize, &Placed, _)| {
            let start = |(axis, unit): (usize, &Number)| match (at.corner()[axis], at.ticks(axis)) {
                (whole, 0) => unit.times(whole),
                (whole, ticks) => unit.times(whole * parts + ticks).divided(parts),
            };
            let position = self.units.iter().enumerate().map(start).collect();
            let item = self.task.item(index);

            let shape = self.task.shapes(index).position(|size| size == at.size());
            self.placement(item, position, shape, bin)
        };
        // Numbers that are made in their final order lie side by side in memory.
        match self.task.keeps(Invariants::GAPLESS) {
            true => boxes.sort_by_key(|entry| self.task.item(entry.0)),
            false => boxes.sort_by_key(|entry| (self.task.item(entry.0), entry.0)),
        }
        let mut placements = Vec::from_iter(boxes.into_iter().map(placement));
        for &(item, count) in &self.flat {
            placements.extend(std::iter::repeat_n(self.flat_placement(item, flat_bin), count));
        }
        placements.sort_by_key(|placement| placement.item);
        self.instance.place_milestones(self.problem, &mut placements);
        placements
    }

    /// Sorts the boxes of valid placements into their containers. Copies are numbered in the order of the list. It is
    /// `None` if a side constraint would have to tell more starts within one unit apart than there are ticks.
    pub fn layouts(&self, placements: &[Placement]) -> Option<Vec<Layout>> {
        let mut boxes_of = self.boxes_of_items();
        let mut bins = BTreeMap::<_, Vec<_>>::new();
        for at in placements {
            let bin = at.bin.filter(|_| self.problem == Problem::Bin).unwrap_or(0);
            if let Some(index) = boxes_of[at.item].next() {
                bins.entry(bin).or_default().push((index, at));
            }
        }
        let layout = |mut boxes: Vec<(usize, &Placement)>| {
            boxes.sort_unstable_by_key(|&(index, _)| index);
            let mut corners = vec![Vec::new(); boxes.len()];
            for axis in 0..self.units.len() {
                corners
                    .iter_mut()
                    .zip(self.starts_in_ticks(&boxes, axis)?)
                    .for_each(|(corner, start)| corner.push(start));
            }
            let placed = |(&(index, at), corner): (&(usize, &Placement), Vec<Length>)| {
                let size = at
                    .sides(self.instance)
                    .iter()
                    .enumerate()
                    .map(|(axis, side)| self.length(side, axis));
                (index, Placed::in_ticks(&corner, &Vec::from_iter(size)))
            };
            Some(boxes.iter().zip(corners).map(placed).collect())
        };
        bins.into_values().map(layout).collect()
    }

    /// Sides are whole, so only the order of the starts' fractions matters, and without a side constraint not even that.
    fn starts_in_ticks(&self, boxes: &[(usize, &Placement)], axis: usize) -> Option<Vec<Length>> {
        let unit = &self.units[axis];
        let starts = boxes.iter().map(|&(_, placed)| &placed.position[axis]);
        if self.task.keeps(Invariants::GAPLESS) {
            return Some(
                self.closed_up(boxes, axis).into_iter().map(|start| start * TICKS).collect(),
            );
        }
        let split =
            Vec::from_iter(starts.map(|start| {
                (start.in_units(unit), start.minus(&unit.times(start.in_units(unit))))
            }));
        let mut fractions = Vec::from_iter(
            split.iter().map(|(_, fraction)| fraction.clone()).chain([Number::default()]),
        );
        fractions.sort_unstable();
        fractions.dedup();
        let ticks = |(whole, fraction): &(Length, Number)| {
            let rank = fractions.partition_point(|other| other < fraction) as Length;
            (rank < TICKS && *whole <= super::limits::AXIS_UNITS).then(|| whole * TICKS + rank)
        };
        split.iter().map(ticks).collect()
    }

    /// The whole starts on an axis, without the stretches beyond the last fixed start that no box covers.
    /// The task's container has no room for those.
    fn closed_up(&self, boxes: &[(usize, &Placement)], axis: usize) -> Vec<Length> {
        let unit = &self.units[axis];
        let fixed = self.task.fixed().iter().filter(|at| at.axis == axis);
        let mut rising = Vec::from_iter(0..boxes.len());
        rising.sort_by_key(|&place| &boxes[place].1.position[axis]);
        let mut covered = fixed.map(|at| at.start).max().unwrap_or(0);
        let mut shift = Number::default();
        let mut starts = vec![0; boxes.len()];
        for place in rising {
            let at = boxes[place].1;
            if at.position[axis].minus(&shift) > unit.times(covered) {
                shift = at.position[axis].minus(&unit.times(covered));
            }
            starts[place] = at.position[axis].minus(&shift).in_units(unit);
            covered =
                covered.max(starts[place] + self.length(&at.sides(self.instance)[axis], axis));
        }
        starts
    }
}
