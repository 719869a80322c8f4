//! Lists all packing classes of a small instance.

use std::rc::Rc;

use super::PackingClass;
use super::partial::{ClassSpace, Finding, Inspector, Lit, Partial, Rules};
use crate::model::error::{Error, Result, refuse};
use crate::model::{Instance, Problem, Task, common_unit, limits};
use crate::support::budget::{Budget, Limits, Stop};

const MAX_BOXES: u128 = 32;
const MAX_CLASSES: usize = 100_000;
const MAX_WORK: u64 = 10_000_000_000;

/// All packing classes, sorted. It fails past 32 boxes or 100,000 classes, or after some seconds'
/// worth of work.
///
/// ```
/// use packclass::{Instance, Item, packing_classes};
/// // Example 1 of the paper.
/// let items = [[4, 1], [5, 1], [1, 3], [2, 2], [1, 2]].map(Item::new).to_vec();
/// let classes = packing_classes(&Instance::new([5, 5], items))?;
/// assert_eq!(classes.len(), 7);
/// assert!(classes.iter().any(|class| class.orientations == [6, 6]));
/// # Ok::<(), packclass::Error>(())
/// ```
pub fn packing_classes(instance: &Instance) -> Result<Vec<PackingClass>, Error> {
    let task = task_in_item_order(instance)?;
    if task.boxes().any(|size| size.iter().zip(task.container()).any(|(side, wall)| side > wall)) {
        return Ok(Vec::new());
    }
    let space = Rc::new(ClassSpace::of_task(&task).map_err(Error::input)?);
    // Only rules that follow from P1 to P3 on the graphs alone, so that no class is lost.
    let rules =
        Rules { overlap: true, c4: true, odd_cycles: true, stable_sets: true, ..Rules::default() };
    let mut search = Enumeration {
        partial: Partial::new(space, rules),
        budget: Budget::new(Limits::starting_now(None), Some(MAX_WORK)),
        classes: Vec::new(),
    };
    if search.extend(1).is_err() {
        refuse!(
            "too many classes to list: the limits are {MAX_CLASSES} classes and {MAX_WORK} units of work"
        );
    }
    search.classes.sort();
    Ok(search.classes)
}

/// Unlike a task for an engine, this keeps flat and oversized boxes: P1 to P3 speak of them too.
fn task_in_item_order(instance: &Instance) -> Result<Task> {
    instance.need_one_container(Problem::Opp, "a list of classes")?;
    let walls = instance.walls(Problem::Opp)?;
    if instance.has_constraints() || instance.capacity.is_some() {
        refuse!(
            "classes are listed only for instances without `rotate`, `before`, `at`, `gap`, `guillotine` and `capacity`"
        );
    }
    if instance.boxes() > MAX_BOXES {
        refuse!("{} boxes are past the limit of {MAX_BOXES} for listing classes", instance.boxes());
    }
    let boxes: Vec<_> =
        instance.items.iter().flat_map(|item| vec![&item.size; item.count as usize]).collect();
    let unit = |axis: usize| common_unit(boxes.iter().map(|size| &size[axis]), limits::AXIS_UNITS);
    let Some(units) = (0..walls.len()).map(unit).collect::<Option<Vec<_>>>() else {
        refuse!("the sides span more than the limit of 10^33 multiples of their common unit");
    };
    let container = walls
        .iter()
        .zip(&units)
        .map(|(wall, unit)| wall.in_units(unit).min(u128::MAX / 2))
        .collect();
    let sizes =
        boxes.iter().map(|size| size.iter().zip(&units).map(|(side, unit)| side.in_units(unit)));
    Ok(Task::new(container, sizes.map(Vec::from_iter)))
}

struct Enumeration {
    partial: Partial<1>,
    budget: Budget,
    classes: Vec<PackingClass>,
}

impl Enumeration {
    fn extend(&mut self, from: Lit) -> Result<(), Stop> {
        self.budget.spend(self.partial.take_work())?;
        let last = self.partial.space.variables() as Lit;
        let Some(open) = (from..=last).find(|&edge| self.partial.value(edge).is_none()) else {
            return self.record();
        };
        for lit in [open, -open] {
            let mark = self.partial.assigned();
            self.partial.assign(lit);
            if self.propagate() {
                self.extend(open + 1)?;
            }
            self.partial.undo_to(mark);
        }
        Ok(())
    }

    fn propagate(&mut self) -> bool {
        let mut forced = Vec::new();
        loop {
            match self.partial.examine_next(&mut forced) {
                Finding::Settled => return true,
                Finding::Examined if forced.drain(..).all(|(lit, _)| self.partial.assign(lit)) => {}
                _ => return false,
            }
        }
    }

    fn record(&mut self) -> Result<(), Stop> {
        let space = &self.partial.space;
        let mut found = Vec::new();
        let inspector = Inspector { limit: 1, shrink: false, strict: true };
        for (index, layer) in space.layers.iter().enumerate() {
            let (graph, lengths) = self.partial.required(index);
            inspector.inspect(index, layer, graph, lengths, &self.budget, &mut found)?;
        }
        if found.is_empty() {
            self.classes.push(PackingClass::new(space, &self.partial.model()));
        }
        if self.classes.len() > MAX_CLASSES { Err(Stop::WorkLimit) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Item;

    #[test]
    fn example_1_has_the_classes_of_the_paper() {
        let items = [[4, 1], [5, 1], [1, 3], [2, 2], [1, 2]].map(Item::new).to_vec();
        let classes = packing_classes(&Instance::new([5, 5], items)).unwrap();
        let mut packings: Vec<u128> =
            classes.iter().map(|class| class.orientations.iter().product()).collect();
        packings.sort_unstable();
        assert_eq!(packings, [8, 16, 16, 16, 24, 24, 36]);
        let largest = classes.iter().find(|class| class.orientations == [6, 6]).unwrap();
        assert_eq!(largest.edges[0], [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (1, 4)]);
        assert_eq!(largest.edges[1], [(2, 3), (2, 4), (3, 4)]);
    }

    #[test]
    fn a_row_of_boxes_has_one_class_with_every_order() {
        let row = |length: u64| {
            packing_classes(&Instance::new([length], vec![Item::new([1]).times(20)])).unwrap()
        };
        assert_eq!(row(20)[0].orientations, [(1..=20).product::<u128>()]);
        assert_eq!((row(20).len(), row(19).len()), (1, 0));
    }
}
