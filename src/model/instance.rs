//! A container and its items, as the user gave them.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::error::{Error, Result, refuse, unknown_name};
use super::shapes::Shapes;
use super::{Before, ContainerType, Number, Rotate, common_unit, limits};

/// The question asked about an instance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Problem {
    /// Do all boxes fit into the container?
    #[default]
    Opp,
    /// What is the least length of the last axis at which all boxes fit?
    Strip,
    /// How few containers hold all boxes? With several types: at what least cost?
    Bin,
    /// What is the most value that fits into the container?
    Knapsack,
    /// What is the container of least volume, with the sides that are given, that holds all boxes?
    Enclose,
}

impl Problem {
    const NAMES: [(Self, &str); 5] = [
        (Self::Opp, "opp"),
        (Self::Strip, "strip"),
        (Self::Bin, "bin"),
        (Self::Knapsack, "knapsack"),
        (Self::Enclose, "enclose"),
    ];

    /// What its objective is called.
    pub(crate) fn measure(self, instance: &Instance) -> &'static str {
        match self {
            Self::Opp => "",
            Self::Strip => "height",
            Self::Bin if instance.containers.is_empty() => "bins",
            Self::Bin => "cost",
            Self::Knapsack => "value",
            Self::Enclose => "volume",
        }
    }

    /// Whether `a` is a strictly better objective than `b`.
    pub(crate) fn prefers(self, a: &Number, b: &Number) -> bool {
        if self == Self::Knapsack { a > b } else { a < b }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(problem, _)| problem == self).map_or("", |(_, name)| name))
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|(_, name)| *name == text).map(|&(problem, _)| problem);
        found.ok_or_else(|| unknown_name("problem", text, &Self::NAMES.map(|(_, name)| name)))
    }
}

/// A kind of box.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Item {
    /// One side per axis.
    pub size: Vec<Number>,
    /// The number of copies.
    #[serde(skip_serializing_if = "is_one")]
    pub count: u64,
    /// The value of one copy in a knapsack; `None` stands for its volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Number>,
    /// The weight of one copy. It matters only with a capacity.
    #[serde(skip_serializing_if = "Number::is_zero")]
    pub weight: Number,
    /// A knapsack packs at least this many copies.
    #[serde(skip_serializing_if = "is_none")]
    pub min_count: u64,
    /// A label for summaries and pictures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How it may turn; `None` keeps it as it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rotate: Option<Rotate>,
    /// The item's position on each axis that is not `None`. The list may be empty. Such an item is always packed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<Option<Number>>,
    /// Anything else that is known of it, for extensions to read. `Null` stands for nothing.
    #[serde(skip_serializing_if = "Json::is_null")]
    pub data: Json,
}

fn is_none(count: &u64) -> bool {
    *count == 0
}

fn is_one(count: &u64) -> bool {
    *count == 1
}

impl Item {
    /// One box of this size.
    pub fn new(size: impl IntoIterator<Item = impl Into<Number>>) -> Self {
        Self {
            size: size.into_iter().map(Into::into).collect(),
            count: 1,
            value: None,
            weight: Number::default(),
            min_count: 0,
            name: None,
            rotate: None,
            at: Vec::new(),
            data: Json::Null,
        }
    }

    /// Sets the number of copies.
    pub fn times(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Sets the item's data.
    pub fn with_data(self, data: impl Into<Json>) -> Self {
        Self { data: data.into(), ..self }
    }

    /// Lets the item turn freely.
    pub fn turning(self) -> Self {
        Self { rotate: Some(Rotate::Freely(true)), ..self }
    }

    fn rotation(&self) -> &Rotate {
        self.rotate.as_ref().unwrap_or(&Rotate::Freely(false))
    }

    pub(crate) fn may_take(&self, size: &[Number]) -> bool {
        self.rotation().allows(&self.size, size)
    }

    /// The copies that every packing has. Any `at` asks for all, even one that fixes no axis.
    pub(crate) fn least_count(&self, problem: Problem) -> u64 {
        if problem == Problem::Knapsack && self.at.is_empty() { self.min_count } else { self.count }
    }

    /// Its coordinate on an axis if that is fixed.
    pub(crate) fn start(&self, axis: usize) -> Option<&Number> {
        self.at.get(axis)?.as_ref()
    }

    /// The sizes that it may take and that stay within `walls`, from where it is fixed.
    pub(crate) fn fitting_shapes(&self, walls: &[Option<&Number>]) -> Result<Shapes<'_>> {
        let fits = |axis: usize, side: &Number, wall: &Number| {
            self.start(axis).map_or_else(|| side <= wall, |start| start.plus(side) <= *wall)
        };
        let mut shapes = self.rotation().shapes(&self.size)?;
        shapes.retain(|axis, side| {
            walls.get(axis).copied().flatten().is_none_or(|wall| fits(axis, side, wall))
        });
        Ok(shapes)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if ![0, self.size.len()].contains(&self.at.len()) {
            refuse!(
                "`at` has {} entries for {} sides; null leaves an axis free",
                self.at.len(),
                self.size.len()
            );
        }
        if self.min_count > self.count {
            refuse!("`min_count` is {}, but `count` is only {}", self.min_count, self.count);
        }
        self.rotation().validate(self.size.len())
    }

    pub(crate) fn worth(&self) -> Number {
        self.value.clone().unwrap_or_else(|| Number::product(&self.size))
    }

    pub(crate) fn is_worthless(&self) -> bool {
        self.value.as_ref().map_or_else(|| self.is_flat(), Number::is_zero)
    }

    /// A box with a zero side is the empty set: it overlaps nothing.
    pub(crate) fn is_flat(&self) -> bool {
        self.size.iter().any(Number::is_zero)
    }
}

/// A container and the items to pack, in any dimension from 1 up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Instance {
    /// A label for summaries and pictures.
    pub name: String,
    /// The problem that the instance states, if it states one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<Problem>,
    /// One side per axis. A strip's last may be `None`, and so may any that [`Problem::Enclose`] is to find.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub container: Vec<Option<Number>>,
    /// The types that bin packing chooses from, in place of `container`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub containers: Vec<ContainerType>,
    /// The most that the boxes in one container may weigh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<Number>,
    /// Any two boxes are at least this far apart on some axis. Walls need no gap.
    #[serde(skip_serializing_if = "Number::is_zero")]
    pub gap: Number,
    /// Whether cuts from wall to wall, again and again on the parts, must free every box. A cut is as thick as the gap.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub guillotine: bool,
    /// Which items come before which.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<Before>,
    /// The kinds of boxes.
    pub items: Vec<Item>,
    /// What the file asked for that is not modelled.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Instance {
    /// An instance with no name that states no problem.
    pub fn new(container: impl IntoIterator<Item = impl Into<Number>>, items: Vec<Item>) -> Self {
        let container = container.into_iter().map(|side| Some(side.into())).collect();
        Self {
            name: String::new(),
            problem: None,
            container,
            containers: Vec::new(),
            capacity: None,
            gap: Number::default(),
            guillotine: false,
            before: Vec::new(),
            items,
            warnings: Vec::new(),
        }
    }

    /// An instance of bin packing with a choice of containers.
    ///
    /// ```
    /// use packclass::{ContainerType, Instance, Item, Solver};
    /// let types = vec![ContainerType::new([4, 4]), ContainerType::new([3, 2])];
    /// let outcome = Solver::new().solve(&Instance::with_containers(types, vec![Item::new([2, 2]).times(5)]))?;
    /// assert_eq!((outcome.objective, outcome.bins.len()), (Some(22.into()), 2));
    /// # Ok::<(), packclass::Error>(())
    /// ```
    pub fn with_containers(containers: Vec<ContainerType>, items: Vec<Item>) -> Self {
        Self { containers, ..Self::new([0u64; 0], items) }
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.containers.first().map_or(self.container.len(), |first| first.size.len())
    }

    pub(crate) fn last_axis(&self) -> usize {
        self.dimension().saturating_sub(1)
    }

    pub(crate) fn boxes(&self) -> u128 {
        self.items.iter().map(|item| u128::from(item.count)).sum()
    }

    /// The problem asked for, else the one stated, else the one that the container suggests.
    pub(crate) fn problem_or(&self, asked: Option<Problem>) -> Problem {
        asked.or(self.problem).unwrap_or(match self.container.iter().position(Option::is_none) {
            Some(axis) if axis == self.last_axis() => Problem::Strip,
            Some(_) => Problem::Enclose,
            None if self.containers.is_empty() => Problem::Opp,
            None => Problem::Bin,
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let dimension = self.dimension();
        if dimension == 0 {
            refuse!("the container has no sides");
        }
        if dimension > limits::DIMENSION {
            refuse!("{dimension} axes are past the limit of {} dimensions", limits::DIMENSION);
        }
        if !self.container.is_empty() && !self.containers.is_empty() {
            refuse!("there is both `container` and `containers`; keep one");
        }
        if self.containers.len() > limits::CONTAINER_TYPES {
            refuse!("there are more than the limit of {} container types", limits::CONTAINER_TYPES);
        }
        if let Some(index) = self.containers.iter().position(|kind| kind.size.len() != dimension) {
            let sides = self.containers[index].size.len();
            refuse!("container type {index} has {sides} sides, but the first has {dimension}");
        }
        if let Some(index) = self.items.iter().position(|item| item.size.len() != dimension) {
            let sides = self.items[index].size.len();
            refuse!("item {index} has {sides} sides, but the container has {dimension}");
        }
        for (index, item) in self.items.iter().enumerate() {
            item.validate().map_err(|fault| fault.about(format_args!("item {index}")))?;
        }
        self.before.iter().try_for_each(|arc| arc.validate(self.items.len(), dimension))
    }

    /// Whether an item overlaps nothing: it has a zero side, and there is no gap.
    pub(crate) fn is_void(&self, item: usize) -> bool {
        self.items[item].is_flat() && self.gap.is_zero()
    }

    /// A length of which the extent of every gapless packing on an axis is a multiple, unless it is too fine.
    pub(crate) fn unit_on(&self, axis: usize) -> Result<Option<Number>> {
        let mut lengths = vec![self.gap.clone()];
        for item in self.items.iter().filter(|item| item.count > 0) {
            lengths
                .extend(item.fitting_shapes(&[])?.lengths(axis).chain(item.start(axis)).cloned());
        }
        Ok(common_unit(lengths.iter(), u128::MAX))
    }

    /// Whether anything but their sizes says where boxes may lie in a container.
    pub(crate) fn has_constraints(&self) -> bool {
        let Self {
            gap,
            guillotine,
            before,
            items,
            capacity: _,
            name: _,
            problem: _,
            container: _,
            containers: _,
            warnings: _,
        } = self;
        let is_bound = |item: &Item| {
            let Item {
                rotate,
                at,
                weight: _,
                min_count: _,
                size: _,
                count: _,
                value: _,
                name: _,
                data: _,
            } = item;
            !at.is_empty() || rotate.as_ref().is_some_and(|rotate| *rotate != Rotate::Freely(false))
        };
        *guillotine || !gap.is_zero() || !before.is_empty() || items.iter().any(is_bound)
    }
}
