//! The packing verifier. It works on the instance's own numbers and uses nothing of any engine.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::error::{Error, Result, reject};
use super::guillotine::uncut;
use super::units::{Sum, sum_of};
use super::{
    Before, ClassGraphs, ContainerType, Instance, Item, Number, Outcome, Placement, Problem, Status,
};

/// Checks a packing and returns its objective: the height, the number or cost of the bins, the value or the volume.
///
/// ```
/// use packclass::{Instance, Item, Placement, Problem, verify};
/// let instance = Instance::new([2], vec![Item::new([1]).times(2)]);
/// let at = |x: u64| Placement::new(0, vec![x.into()]);
/// assert!(verify(&instance, Problem::Opp, &[at(0), at(1)]).is_ok());
/// assert!(verify(&instance, Problem::Opp, &[at(1), at(1)]).is_err());
/// ```
pub fn verify(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
) -> Result<Option<Number>, Error> {
    // A new field must be checked here, or named as one that constrains nothing.
    let Instance {
        gap,
        before,
        guillotine,
        containers,
        capacity,
        items: _,
        container: _,
        name: _,
        problem: _,
        warnings: _,
    } = instance;
    let limits = instance.limits(problem)?;
    check_counts(instance, problem, placements)?;
    let types = check_stock(instance, placements)?;
    let mut ends = ends_of(instance, placements);
    let mut bins: BTreeMap<usize, (Vec<usize>, Sum)> = BTreeMap::new();
    for (index, (placement, end)) in placements.iter().zip(&ends).enumerate() {
        let bin = placement.bin.filter(|_| problem == Problem::Bin).unwrap_or(0);
        let kind = types.get(&bin).map(|&kind| &containers[kind]);
        let wall = |axis: usize| kind.map(|kind| &kind.size[axis]).or(limits[axis]);
        if let Some(axis) =
            (0..end.len()).find(|&axis| wall(axis).is_some_and(|wall| end[axis] > *wall))
        {
            reject!(
                "placement {index} (item {}) leaves the container on axis {axis}",
                placement.item
            );
        }
        let (boxes, load) = bins.entry(bin).or_default();
        boxes.extend((!instance.is_void(placement.item)).then_some(index));
        if let Some(most) = kind.map_or(capacity.as_ref(), |kind| instance.capacity_of(kind)) {
            load.add(&instance.items[placement.item].weight, "weights")?;
            if load.total > *most {
                reject!(
                    "with placement {index}, a container's load of {} is over its capacity of {most}",
                    load.total
                );
            }
        }
    }
    check_order(before, placements, &ends)?;
    if !gap.is_zero() {
        ends.iter_mut().flatten().for_each(|end| *end = end.plus(gap));
    }
    let spans = rank_spans(placements, &ends, instance.dimension());

    if let Some((a, b)) = bins.values().find_map(|(boxes, _)| find_overlap(&spans, boxes.clone())) {
        let first = placements[a].item;
        let second = placements[b].item;
        let fault = if gap.is_zero() { "overlap" } else { "overlap, or are closer than the gap" };
        reject!("placements {a} and {b} (items {first} and {second}) {fault}");
    }
    let mut checked = bins.into_values().filter(|_| *guillotine);
    if let Some(boxes) =
        checked.find_map(|(boxes, _)| uncut(boxes, spans.len(), |axis, index| spans[axis][index]))
    {
        reject!(
            "no cut from wall to wall parts the {} placements around placement {}",
            boxes.len(),
            boxes[0]
        );
    }
    objective(instance, problem, placements)
}

/// Checks the bins against the stock, and returns the type of each. Empty if the instance has one container.
fn check_stock(instance: &Instance, placements: &[Placement]) -> Result<BTreeMap<usize, usize>> {
    let mut types = BTreeMap::new();
    for (index, at) in placements.iter().enumerate().filter(|_| !instance.containers.is_empty()) {
        let Some(kind) = at.bin_type.filter(|&kind| kind < instance.containers.len()) else {
            reject!(
                "placement {index} lies in a bin that has none of the instance's container types"
            );
        };
        if *types.entry(at.bin.unwrap_or(0)).or_insert(kind) != kind {
            reject!("placement {index} gives its bin another type than an earlier one does");
        }
    }
    for (number, kind) in instance.containers.iter().enumerate() {
        check_count(number, kind, types.values().filter(|&&used| used == number).count())?;
    }
    Ok(types)
}

fn check_count(number: usize, kind: &ContainerType, used: usize) -> Result<()> {
    let is_exceeded = |&stock: &u64| usize::try_from(stock).is_ok_and(|stock| used > stock);
    if let Some(stock) = kind.count.filter(is_exceeded) {
        reject!("{used} containers of type {number} are used, but {stock} are in stock");
    }
    Ok(())
}

/// The sides of a container that a valid packing uses.
pub(crate) fn container_of(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
    bin_type: Option<usize>,
) -> Vec<Number> {
    if let Some(kind) = instance.containers.get(bin_type.unwrap_or(0)) {
        return kind.size.clone();
    }
    let mut sides = enclosure(instance, placements);
    let last = instance.last_axis();
    if problem == Problem::Strip {
        sides[last] = reach(instance, placements, last);
    }
    sides
}

/// The instance's one container, with each side that is not given as short as the boxes allow.
fn enclosure(instance: &Instance, placements: &[Placement]) -> Vec<Number> {
    let side = |(axis, given): (usize, &Option<Number>)| {
        given.clone().unwrap_or_else(|| reach(instance, placements, axis))
    };
    instance.container.iter().enumerate().map(side).collect()
}

/// The last end of any placement on an axis.
pub(crate) fn reach(instance: &Instance, placements: &[Placement], axis: usize) -> Number {
    placements
        .iter()
        .map(|at| at.position[axis].plus(&at.sides(instance)[axis]))
        .max()
        .unwrap_or_default()
}

/// The items and coordinates of the placements must be in order.
pub(crate) fn objective(
    instance: &Instance,
    problem: Problem,
    placements: &[Placement],
) -> Result<Option<Number>> {
    Ok(Some(match problem {
        Problem::Opp => return Ok(None),
        Problem::Strip => reach(instance, placements, instance.last_axis()),
        Problem::Enclose => Number::product(&enclosure(instance, placements)),
        Problem::Bin => {
            let bins =
                BTreeMap::from_iter(placements.iter().map(|at| (at.bin.unwrap_or(0), at.bin_type)));
            let cost = |kind: Option<usize>| {
                kind.and_then(|kind| instance.containers.get(kind))
                    .map_or(1.into(), ContainerType::price)
            };
            sum_of("costs", bins.into_values().map(cost))?
        }
        Problem::Knapsack => {
            let mut copies = BTreeMap::<_, u128>::new();
            for at in placements {
                let count = copies.entry(at.item).or_default();
                *count = count.saturating_add(1);
            }
            let values =
                copies.into_iter().map(|(item, count)| instance.items[item].worth().times(count));
            sum_of("values", values)?
        }
    }))
}

impl Outcome {
    /// Checks the packing, and that the objective, bound, status and cuts agree with it.
    /// Returns the packing's objective.
    pub(crate) fn verify(&self, instance: &Instance, problem: Problem) -> Result<Option<Number>> {
        let actual = verify(instance, problem, &self.placements)?;
        let stated = self.check_containers(instance, problem)?;
        self.check_cuts(instance, problem)?;
        let Some(actual) = actual else { return Ok(None) };
        let stated = stated.unwrap_or_else(|| actual.clone());
        if let Some(claimed) = self.objective.as_ref().filter(|claimed| **claimed != stated) {
            reject!("the objective is given as {claimed}, but the packing has {stated}");
        }
        match &self.bound {
            Some(bound) if problem.prefers(&actual, bound) => {
                reject!("the packing, with objective {actual}, beats the bound {bound}")
            }
            Some(bound) if self.status == Status::Optimal && *bound != actual => {
                reject!(
                    "the status is optimal, but the bound {bound} is not the objective {actual}"
                )
            }
            _ => Ok(Some(actual)),
        }
    }

    /// Holds `bins` and `container` against valid placements. They may have room to spare, so this returns their cost or volume.
    fn check_containers(&self, instance: &Instance, problem: Problem) -> Result<Option<Number>> {
        if let Some(stated) = self.container.as_ref().filter(|_| problem == Problem::Enclose) {
            let least = enclosure(instance, &self.placements);
            let is_kept = |axis: usize| match instance.container[axis] {
                Some(_) => stated[axis] == least[axis],
                None => stated[axis] >= least[axis],
            };
            if stated.len() != least.len() || !(0..least.len()).all(is_kept) {
                reject!("the result's container changes a given side, or does not hold the boxes");
            }
            return Ok(Some(Number::product(stated)));
        }
        if instance.containers.is_empty() || self.bins.is_empty() {
            return Ok(None);
        }
        let is_listed = |at: &Placement| self.bins.get(at.bin.unwrap_or(0)).copied() == at.bin_type;
        let kinds = Option::<Vec<_>>::from_iter(
            self.bins.iter().map(|&kind| instance.containers.get(kind)),
        );
        for (number, kind) in instance.containers.iter().enumerate() {
            check_count(number, kind, self.bins.iter().filter(|&&used| used == number).count())?;
        }
        match kinds.filter(|_| self.placements.iter().all(is_listed)) {
            Some(kinds) => sum_of("costs", kinds.into_iter().map(ContainerType::price)).map(Some),
            None => reject!("`bins` does not give each bin the type that its placements have"),
        }
    }
}

impl ClassGraphs {
    /// The projections of a packing; `None` if there are too many pairs to list.
    pub(crate) fn of(instance: &Instance, placements: &[Placement]) -> Option<Self> {
        const MAX_BOXES: usize = 2048;
        let ends = (placements.len() <= MAX_BOXES).then(|| ends_of(instance, placements))?;
        let pairs = || (0..ends.len()).flat_map(|a| (a..ends.len()).skip(1).map(move |b| (a, b)));
        let on_axis = |spans: Vec<[usize; 2]>| {
            pairs()
                .filter(|&(a, b)| spans[a][0].max(spans[b][0]) < spans[a][1].min(spans[b][1]))
                .collect()
        };
        Some(Self {
            edges: rank_spans(placements, &ends, instance.dimension())
                .into_iter()
                .map(on_axis)
                .collect(),
        })
    }
}

fn ends_of(instance: &Instance, placements: &[Placement]) -> Vec<Vec<Number>> {
    // Reducing a long fraction is slow, and many boxes have the same start and side on an axis.
    let mut known = FxHashMap::default();
    let mut ends = Vec::new();
    for at in placements {
        let spans = at.position.iter().zip(at.sides(instance));
        ends.push(Vec::from_iter(spans.map(|(start, side)| match side.small() {
            Some(_) => start.plus(side),
            None => known.entry((start, side)).or_insert_with(|| start.plus(side)).clone(),
        })));
    }
    ends
}

fn check_counts(instance: &Instance, problem: Problem, placements: &[Placement]) -> Result<()> {
    let mut placed = vec![0u64; instance.items.len()];
    for (index, placement) in placements.iter().enumerate() {
        let Some(count) = placed.get_mut(placement.item) else {
            reject!("placement {index} names item {}, which does not exist", placement.item);
        };
        *count = count.saturating_add(1);
        if placement.position.len() != instance.dimension() {
            reject!("placement {index} does not have {} coordinates", instance.dimension());
        }
        let item @ Item {
            at,
            rotate: _,
            weight: _,
            min_count: _,
            size: _,
            count: _,
            value: _,
            name: _,
            data: _,
        } = &instance.items[placement.item];
        if !item.may_take(placement.sides(instance)) {
            reject!("placement {index} gives item {} a size that it may not take", placement.item);
        }
        if let Some(axis) = (0..at.len())
            .find(|&axis| item.start(axis).is_some_and(|start| *start != placement.position[axis]))
        {
            reject!(
                "placement {index} (item {}) is not where it is fixed on axis {axis}",
                placement.item
            );
        }
    }
    for (index, (item, placed)) in instance.items.iter().zip(placed).enumerate() {
        if placed > item.count || (placed < item.count && item.least_count(problem) == item.count) {
            reject!("item {index} is placed {placed} times, but its count is {}", item.count);
        }
        if placed < item.least_count(problem) {
            reject!(
                "item {index} is placed {placed} times, but its `min_count` is {}",
                item.min_count
            );
        }
    }
    Ok(())
}

fn check_order(before: &[Before], placements: &[Placement], ends: &[Vec<Number>]) -> Result<()> {
    // By item and axis: the first start and the last end of its copies.
    let mut reach = BTreeMap::<_, (&Number, &Number)>::new();
    for (at, end) in placements.iter().zip(ends).filter(|_| !before.is_empty()) {
        for (axis, span) in at.position.iter().zip(end).enumerate() {
            reach
                .entry((at.item, axis))
                .and_modify(|known| *known = (known.0.min(span.0), known.1.max(span.1)))
                .or_insert(span);
        }
    }
    for &Before { first, then, axis } in before {
        if reach
            .get(&(first, axis))
            .zip(reach.get(&(then, axis)))
            .is_some_and(|(first, then)| first.1 > then.0)
        {
            reject!("item {first} does not end before item {then} starts on axis {axis}");
        }
    }
    Ok(())
}

/// The ranks of each placement's start and end among all coordinates, axis by axis.
type Spans = Vec<Vec<[usize; 2]>>;

fn rank_spans(placements: &[Placement], ends: &[Vec<Number>], dimension: usize) -> Spans {
    let on_axis = |axis: usize| {
        let mut numbers = FxHashMap::default();
        let mut distinct = Vec::new();
        let mut number = |x| {
            *numbers.entry(x).or_insert_with(|| {
                let number = distinct.len();
                distinct.push((x, number));
                number
            })
        };
        let spans = Vec::from_iter(
            placements
                .iter()
                .zip(ends)
                .map(|(at, end)| [&at.position[axis], &end[axis]].map(&mut number)),
        );
        distinct.sort_unstable();
        let mut ranks = vec![0; distinct.len()];
        distinct.iter().enumerate().for_each(|(rank, entry)| ranks[entry.1] = rank);
        spans.into_iter().map(|span| span.map(|number| ranks[number])).collect()
    };
    (0..dimension).map(on_axis).collect()
}

/// Cuts the boxes by a plane while that leaves clearly fewer pairs, then compares all pairs.
/// Boxes that the plane meets go to both sides, so two that overlap stay together on one.
#[expect(
    clippy::arithmetic_side_effects,
    reason = "It squares numbers of placements, of which memory holds far fewer than 2^31."
)]
fn find_overlap(spans: &Spans, boxes: Vec<usize>) -> Option<(usize, usize)> {
    let cut = |axis: &Vec<[usize; 2]>| {
        let mut starts: Vec<_> = boxes.iter().map(|&index| axis[index][0]).collect();
        starts.sort_unstable();
        let after_first = starts.partition_point(|&start| start == starts[0]);
        let plane = starts[after_first.clamp(starts.len() / 2, starts.len() - 1)];
        let before: Vec<_> =
            boxes.iter().copied().filter(|&index| axis[index][0] < plane).collect();
        let after: Vec<_> = boxes.iter().copied().filter(|&index| axis[index][1] > plane).collect();
        (before.len().pow(2) + after.len().pow(2), before, after)
    };
    let best = (boxes.len() > 32)
        .then(|| spans.iter().map(cut).min_by_key(|&(cost, _, _)| cost))
        .flatten();
    if let Some((_, before, after)) =
        best.filter(|&(cost, _, _)| cost < boxes.len().pow(2) / 20 * 19)
    {
        return find_overlap(spans, before).or_else(|| find_overlap(spans, after));
    }
    let overlap = |a: usize, b: usize| spans.iter().all(|x| x[a][0] < x[b][1] && x[b][0] < x[a][1]);
    let mut pairs =
        boxes.iter().enumerate().flat_map(|(k, &b)| boxes[..k].iter().map(move |&a| (a, b)));
    pairs.find(|&(a, b)| overlap(a, b))
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::support::random::Random;

    fn at(item: usize, position: [u64; 2]) -> Placement {
        Placement::new(item, position.map(Number::from).to_vec())
    }

    #[test]
    fn each_fault_is_named() {
        let instance = Instance::new([4, 2], vec![Item::new([2, 2]).times(2), Item::new([0, 2])]);
        let fault = |placements: &[Placement]| {
            verify(&instance, Problem::Opp, placements).err().map(|error| error.to_string())
        };
        assert_eq!(fault(&[at(0, [0, 0]), at(0, [2, 0]), at(1, [1, 0])]), None);
        for (placements, cause) in [
            ([at(0, [0, 0]), at(0, [1, 0]), at(1, [0, 0])], "overlap"),
            ([at(0, [0, 0]), at(0, [2, 0]), at(1, [0, 1])], "leaves"),
            ([at(0, [0, 0]), at(1, [2, 0]), at(1, [0, 0])], "placed 1 times"),
            ([at(0, [0, 0]), at(0, [2, 0]), at(2, [0, 0])], "does not exist"),
        ] {
            assert!(fault(&placements).unwrap().contains(cause), "{cause}");
        }
    }

    #[test]
    fn one_overlap_among_many_boxes_is_found() {
        let instance = Instance::new([42, 42], vec![Item::new([2, 2]).times(400)]);
        let grid: Vec<_> = (0..400).map(|k| at(0, [k % 20 * 2, k / 20 * 2])).collect();
        assert!(verify(&instance, Problem::Opp, &grid).is_ok());
        let mut random = Random::new(1);
        for _ in 0..50 {
            let mut moved = grid.clone();
            moved[random.below(400)] =
                at(0, [random.between(0, 18) * 2 + 1, random.between(0, 38)]);
            assert!(verify(&instance, Problem::Opp, &moved).is_err());
        }
    }
}
