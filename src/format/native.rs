//! The native JSON format: one instance, or a list of them.

use super::json::{self, Json, Object};
use super::{MINIMUM_COUNTS, Reading, Source, WEIGHTS, unmodelled};
use crate::model::error::{Result, unknown_name};
use crate::model::{Before, ContainerType, Instance, Item, Number, Problem, Rotate, limits};

pub(super) fn read(source: &Source) -> Result<Reading> {
    let document = json::prepare(source.text)?;
    let root = Json::parse(&document)?;
    let entries = if root.is_list() { root.list(limits::BOXES, "instances")? } else { vec![root] };
    Ok(Reading::of_all(entries.iter().map(|entry| instance(entry, source.problem)).collect(), None))
}

/// Refuses keys that are not known, except those that ask for something not modelled.
fn check_keys(object: &Object, known: &[&str], instance: &mut Instance) -> Result<()> {
    for (key, value) in object.members.iter().filter(|&(name, _)| !known.contains(&name.as_str())) {
        let letters: String =
            key.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
        match unmodelled(&letters) {
            Some(_) if value.is_nothing() => {}
            Some(what) => {
                let what = match what {
                    WEIGHTS => "weights (the keys for them are `weight` and `capacity`)",
                    MINIMUM_COUNTS => "minimum counts (the key for them is `min_count`)",
                    other => other,
                };
                instance
                    .warn_of(&format!("{what}, in the key `{}`", crate::model::error::excerpt(key)))
            }
            None => return Err(value.place(unknown_name("key", key, known))),
        }
    }
    Ok(())
}

fn instance(json: &Json, asked: Option<Problem>) -> Result<Instance> {
    let object = json.object()?;
    let mut instance = Instance::without_container(Vec::new());
    check_keys(
        &object,
        &[
            "name",
            "problem",
            "container",
            "containers",
            "capacity",
            "items",
            "before",
            "gap",
            "guillotine",
        ],
        &mut instance,
    )?;
    instance.name = object.get("name").map(|name| name.text()).transpose()?.unwrap_or_default();
    if let Some(problem) = object.get("problem") {
        instance.problem = Some(problem.text()?.parse().map_err(|error| problem.place(error))?);
    }
    if let Some(container) = object.get("container") {
        let mut sides = container.list(limits::DIMENSION, "dimensions")?;
        if let Some(first) = sides.first().filter(|first| first.is_list()) {
            if sides.len() > 1 {
                instance.warn_of("several container types in `container` (only the first is used; the key for them is `containers`)");
            }
            sides = first.list(limits::DIMENSION, "dimensions")?;
        }
        // A strip ignores its last side, so that may be a placeholder such as -1.
        let is_strip = asked.or(instance.problem) == Some(Problem::Strip);
        for (axis, side) in sides.iter().enumerate() {
            let number = (!side.is_null()).then(|| side.number()).transpose();
            instance.container.push(if is_strip && axis + 1 == sides.len() {
                number.unwrap_or(None)
            } else {
                number?
            });
        }
        instance.validate().map_err(|error| container.place(error))?;
    }
    if let Some(list) = object.get("containers") {
        let entries = list.list(limits::CONTAINER_TYPES, "container types")?;
        if entries.is_empty() {
            return Err(list.error("`containers` is empty"));
        }
        instance.containers = entries.iter().map(container_type).collect::<Result<_>>()?;
        instance.validate().map_err(|error| list.place(error))?;
    }
    instance.capacity = number(&object, "capacity")?;
    for entry in object.need("items")?.list(limits::BOXES, "items")? {
        let item = item(&entry, &mut instance)?;
        if item.size.len() != instance.dimension() && instance.dimension() > 0 {
            let index = instance.items.len();
            let sides = item.size.len();
            return Err(entry.error(format!(
                "item {index} has {sides} sides, but the container has {}",
                instance.dimension()
            )));
        }
        instance.items.push(item);
    }
    instance.gap = number(&object, "gap")?.unwrap_or_default();
    instance.guillotine =
        object.get("guillotine").map_or(Ok(false), |flag| flag.read("true or false"))?;
    let dimension = instance.items.first().map_or(instance.dimension(), |item| item.size.len());
    for entry in object.get("before").map_or(Ok(Vec::new()), |before| {
        before.list(limits::ORDERED_PAIRS, "entries of `before`")
    })? {
        let arc = before(&entry, dimension)?;
        arc.validate(instance.items.len(), dimension).map_err(|fault| entry.place(fault))?;
        instance.before.push(arc);
    }
    Ok(instance)
}

fn number(object: &Object, key: &str) -> Result<Option<Number>> {
    object
        .get(key)
        .map(|value| value.number().map_err(|fault| fault.about(format_args!("`{key}`"))))
        .transpose()
}

fn container_type(json: &Json) -> Result<ContainerType> {
    let object = json.object()?;
    object.allow_only(&["size", "cost", "count", "capacity", "name"])?;
    Ok(ContainerType {
        size: sides(&object)?,
        cost: number(&object, "cost")?,
        count: object.get("count").map(|count| count.count()).transpose()?,
        capacity: number(&object, "capacity")?,
        name: object.get("name").map(|name| name.text()).transpose()?,
    })
}

fn sides(object: &Object) -> Result<Vec<Number>> {
    object.need("size")?.list(limits::DIMENSION, "dimensions")?.iter().map(Json::number).collect()
}

/// Without a capacity, a weight may be a remark such as "5 kg".
fn weight(object: &Object, instance: &mut Instance) -> Result<Number> {
    let has_capacity = instance.capacity.is_some()
        || instance.containers.iter().any(|kind| kind.capacity.is_some());
    let Some(weight) = object.get("weight").filter(|weight| !weight.is_nothing()) else {
        return Ok(Number::default());
    };
    match number(object, "weight") {
        Err(_) if !has_capacity && weight.read::<f64>("").is_err() => {
            instance.warn_of("weights that are no numbers");
            Ok(Number::default())
        }
        other => other.map(Option::unwrap_or_default),
    }
}

fn item(json: &Json, instance: &mut Instance) -> Result<Item> {
    let object = json.object()?;
    check_keys(
        &object,
        &["size", "count", "value", "weight", "min_count", "name", "rotate", "at", "data"],
        instance,
    )?;
    let start = |start: &Json| (!start.is_null()).then(|| start.number()).transpose();
    let item = Item {
        rotate: object.get("rotate").map_or(Ok(None), |value| rotate(&value, instance))?,
        at: object.get("at").map_or(Ok(Vec::new()), |at| {
            at.list(limits::DIMENSION, "dimensions")?.iter().map(start).collect()
        })?,
        size: sides(&object)?,
        weight: weight(&object, instance)?,
        min_count: object
            .get("min_count")
            .filter(|least| !least.is_nothing())
            .map_or(Ok(0), |least| least.count())?,
        count: object.get("count").map_or(Ok(1), |count| count.count())?,
        value: object.get("value").map(|value| value.number()).transpose()?,
        name: object.get("name").map(|name| name.text()).transpose()?,
        data: object.get("data").map(|data| data.read("JSON")).transpose()?.unwrap_or_default(),
    };
    item.validate()
        .map_err(|fault| json.place(fault.about(format_args!("item {}", instance.items.len()))))?;
    Ok(item)
}

fn rotate(value: &Json, instance: &mut Instance) -> Result<Option<Rotate>> {
    if value.is_nothing() {
        return Ok(Some(Rotate::Freely(false)));
    }
    if value.is_list() {
        return value.read("a list of orders, like [[0, 1], [1, 0]]").map(Rotate::Orders).map(Some);
    }
    if value.read::<bool>("").is_ok() {
        return Ok(Some(Rotate::Freely(true)));
    }
    instance.warn_of("rotation, since `rotate` is neither true nor a list of orders");
    Ok(None)
}

fn before(json: &Json, dimension: usize) -> Result<Before> {
    let object = json.object()?;
    object.allow_only(&["first", "then", "axis"])?;
    let number = |value: Json| value.read::<usize>("a whole number from 0 up");
    let axis = object.get("axis").map_or(Ok(dimension.saturating_sub(1)), number)?;
    Ok(Before::new(number(object.need("first")?)?, number(object.need("then")?)?, axis))
}
