//! The boxes of an instance by kind, and what one container of each type allows, in whole numbers.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::bounds::scaled_volumes;
use super::exact::converted;
use crate::model::error::{Error, Result, ensure};
use crate::model::{ContainerType, Instance, Item, Number, Problem, common_unit, limits};

const MAX_KINDS: usize = 5_000;
/// The bits that a limit keeps. Dropping the others from all its amounts keeps it true.
const LIMIT_BITS: u64 = 62;

/// Items that can take each other's places.
pub(crate) struct Kind {
    pub items: Vec<usize>,
    pub count: u64,
    /// Whether it has an order or a fixed start. It is then one item.
    is_bound: bool,
}

/// The kinds of an instance's boxes, by falling volume. An item that takes no room, or has no copies, is of no kind.
pub(crate) struct Kinds<'a> {
    pub instance: &'a Instance,
    pub list: Vec<Kind>,
    pub of_item: Vec<Option<usize>>,
}

impl<'a> Kinds<'a> {
    pub fn new(instance: &'a Instance, problem: Problem) -> Result<Self> {
        let mut is_bound = Vec::from_iter(instance.items.iter().map(|item| !item.at.is_empty()));
        instance
            .before
            .iter()
            .for_each(|arc| (is_bound[arc.first], is_bound[arc.then]) = (true, true));
        let mut alike = BTreeMap::<_, Vec<usize>>::new();
        for (index, item) in instance.items.iter().enumerate() {
            let shapes = item.fitting_shapes(&[])?;
            let sides = Vec::from_iter((0..shapes.len()).flat_map(|shape| shapes.get(shape)));
            let worth = (problem == Problem::Knapsack).then(|| item.worth());
            if item.count > 0 && !instance.is_void(index) {
                alike
                    .entry((
                        Number::product(&item.size),
                        sides,
                        &item.weight,
                        worth,
                        is_bound[index].then_some(index),
                    ))
                    .or_default()
                    .push(index);
            }
        }
        ensure!(alike.len() <= MAX_KINDS, "lemmas are about up to {MAX_KINDS} kinds of boxes");
        let mut list = Vec::new();
        let mut of_item = vec![None; instance.items.len()];
        for items in alike.into_values().rev() {
            items.iter().for_each(|&item| of_item[item] = Some(list.len()));
            let count =
                items.iter().try_fold(0, |sum, &item| instance.items[item].count.checked_add(sum));
            let count = count.ok_or_else(|| Error::check("there are too many copies"))?;
            list.push(Kind { is_bound: is_bound[items[0]], items, count });
        }
        Ok(Self { instance, list, of_item })
    }

    /// One item of each kind.
    pub fn items(&self) -> impl Iterator<Item = &'a Item> + Clone {
        self.list.iter().map(|kind| &self.instance.items[kind.items[0]])
    }

    pub fn counts(&self) -> Vec<u64> {
        self.list.iter().map(|kind| kind.count).collect()
    }

    /// Without `containers` there is one type, and each bin costs 1.
    pub fn types(&self) -> Vec<ContainerType> {
        let only = ContainerType {
            cost: Some(1.into()),
            ..ContainerType::new(self.instance.container.iter().flatten().cloned())
        };
        if self.instance.containers.is_empty() {
            vec![only]
        } else {
            self.instance.containers.clone()
        }
    }
}

/// The numbers as multiples of a common unit, and that unit.
pub(super) fn whole<'a>(
    numbers: impl Iterator<Item = &'a Number> + Clone,
    limit: u128,
) -> Result<(Vec<u128>, Number)> {
    let unit = common_unit(numbers.clone(), limit)
        .ok_or_else(|| Error::check("the numbers are too far from their common unit"))?;
    Ok((numbers.map(|number| number.in_units(&unit)).collect(), unit))
}

/// One type of container. A *limit* gives each kind an amount, and the boxes in one container have at most its room.
pub(crate) struct Holder {
    /// The container's sides, in the largest unit that measures the boxes. Sides include the gap.
    pub walls: Vec<u128>,
    /// The shapes of each kind that fit.
    pub shapes: Vec<Vec<Vec<u128>>>,
    is_bound: Vec<bool>,
    /// The room under each limit. There is one for each choice of scales, and then one for the capacity, if there is
    /// one.
    pub rooms: Vec<u64>,
    /// What a box of each kind takes of each limit.
    pub amounts: Vec<Vec<u64>>,
    /// The shortest side of each kind on each axis. Empty for a kind that does not fit.
    least_sides: Vec<Vec<u128>>,
    /// The answer of [`can_share`](Self::can_share) for each kind, once it has been asked for.
    sharing: Vec<OnceCell<Vec<bool>>>,
}

impl Holder {
    /// It has no limits yet.
    pub fn new(kinds: &Kinds, bin: &ContainerType) -> Result<Self> {
        let instance = kinds.instance;
        let given = Vec::from_iter(bin.size.iter().map(Some));
        let fitting =
            kinds.items().map(|item| item.fitting_shapes(&given)).collect::<Result<Vec<_>>>()?;
        let mut walls = Vec::new();
        let mut units = Vec::new();
        for (axis, wall) in bin.size.iter().enumerate() {
            let sides = Vec::from_iter(
                fitting
                    .iter()
                    .flat_map(|shapes| shapes.lengths(axis))
                    .map(|side| side.plus(&instance.gap)),
            );
            units.push(whole(sides.iter(), limits::AXIS_UNITS)?.1);
            let whole_units = (wall.plus(&instance.gap).0 / &units[axis].0).to_integer();
            walls.push(converted::<_, u128>(whole_units)?.max(1));
        }
        ensure!(
            walls.iter().all(|&wall| wall <= limits::AXIS_UNITS),
            "a side is too long for lemmas"
        );
        let measured = |(side, unit): (&Number, &Number)| side.plus(&instance.gap).in_units(unit);
        let shapes: Vec<Vec<Vec<u128>>> = fitting
            .iter()
            .map(|shapes| {
                (0..shapes.len())
                    .map(|shape| shapes.get(shape).zip(&units).map(measured).collect())
                    .collect()
            })
            .collect();
        let least_sides = |shapes: &Vec<Vec<u128>>| {
            (0..walls.len()).filter_map(|axis| shapes.iter().map(|size| size[axis]).min()).collect()
        };
        Ok(Self {
            least_sides: shapes.iter().map(least_sides).collect(),
            sharing: vec![OnceCell::new(); shapes.len()],
            is_bound: kinds.list.iter().map(|kind| kind.is_bound).collect(),
            rooms: Vec::new(),
            amounts: vec![Vec::new(); shapes.len()],
            walls,
            shapes,
        })
    }

    /// The boxes' volumes must fit under any conservative scales.
    pub fn limit_volume(&mut self, scales: &[String]) -> Result<()> {
        let (volumes, room) = scaled_volumes(&self.shapes, &self.walls, scales)?;
        self.limit(volumes.into_iter(), room)
    }

    pub fn limit_weight(&mut self, kinds: &Kinds, bin: &ContainerType) -> Result<()> {
        if let Some(capacity) = kinds.instance.capacity_of(bin) {
            let (weights, unit) =
                whole(kinds.items().map(|item| &item.weight), limits::COST_UNITS)?;
            self.limit(
                weights.into_iter().map(BigInt::from),
                (&capacity.0 / &unit.0).to_integer(),
            )?;
        }
        Ok(())
    }

    /// Says for each kind whether a box of it and one of `kind` fit side by side on some axis.
    pub fn can_share(&self, kind: usize) -> &[bool] {
        let can_part = |other: &Vec<u128>| {
            let mut sides = self.least_sides[kind].iter().zip(other).zip(&self.walls);
            sides.any(|((a, b), wall)| wall.checked_sub(*a).is_some_and(|room| *b <= room))
        };
        self.sharing[kind].get_or_init(|| self.least_sides.iter().map(can_part).collect())
    }

    fn limit(&mut self, amounts: impl Iterator<Item = BigInt>, room: BigInt) -> Result<()> {
        let dropped = room.bits().saturating_sub(LIMIT_BITS);
        let room = room >> dropped;
        // An amount that is past the room stays so, however large it is.
        let too_much = &room + 1u8;
        for (of_kind, amount) in self.amounts.iter_mut().zip(amounts) {
            of_kind.push(converted((amount >> dropped).min(too_much.clone()))?);
        }
        self.rooms.push(converted(room)?);
        Ok(())
    }

    /// Whether a box of kind `small` can take the place of one of kind `large` in any packing.
    fn can_replace(&self, small: usize, large: usize) -> bool {
        let holds = |large: &Vec<u128>| {
            self.shapes[small].iter().any(|small| small.iter().zip(large).all(|(a, b)| a <= b))
        };
        small == large || (!self.is_bound[small] && self.shapes[large].iter().all(holds))
    }

    /// Whether each box of `core` can replace a different one of `boxes`. Then `boxes` fit only if `core` does.
    pub fn covers(&self, boxes: &[usize], core: &[usize]) -> bool {
        let mut partners = vec![None; boxes.len()];
        core.len() <= boxes.len()
            && core
                .iter()
                .all(|&kind| self.assign(kind, boxes, &mut partners, &mut vec![false; boxes.len()]))
    }

    /// One augmenting path of a bipartite matching.
    fn assign(
        &self,
        kind: usize,
        boxes: &[usize],
        partners: &mut [Option<usize>],
        tried: &mut [bool],
    ) -> bool {
        (0..boxes.len()).any(|place| {
            let is_free = !tried[place] && self.can_replace(kind, boxes[place]) && {
                tried[place] = true;
                partners[place].is_none_or(|other| self.assign(other, boxes, partners, tried))
            };
            partners[place] = if is_free { Some(kind) } else { partners[place] };
            is_free
        })
    }
}
