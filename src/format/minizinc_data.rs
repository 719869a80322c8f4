//! MiniZinc data files. Their names mean nothing without the model, so `--columns` says which is which.

use super::counts::{whole_number, within_item_limit};
use super::files::line_at;
use super::{Reading, Source};
use crate::model::error::{Error, Result, excerpt, refuse, unknown_name};
use crate::model::{Instance, Item, Number, Problem};

/// The assignment of a number, or of an array of numbers in one or two dimensions.
struct Parameter<'a> {
    name: &'a str,
    line: usize,
    /// Row by row.
    numbers: Result<Vec<Number>>,
    /// 0 for a number.
    columns: usize,
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(super) fn is_data(source: &Source) -> bool {
    let is_assignment = |text: &str| {
        text.split_once('=').is_some_and(|(name, value)| {
            is_name(name.trim()) && value.contains('[') && value.contains(';')
        })
    };
    source.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("dzn"))
        || (source.text.contains('=') && {
            let text = uncommented(source.text);
            is_assignment(&text) && text.trim_end().ends_with([';', ']'])
        })
}

/// Removes the comments, and keeps the lines where they are.
fn uncommented(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some((start, mark)) = rest
        .match_indices(['%', '/'])
        .find(|&(at, mark)| mark == "%" || rest[at..].starts_with("/*"))
    {
        let closer = if mark == "%" { "\n" } else { "*/" };
        let end =
            rest[start..].find(closer).map_or(rest.len(), |length| start + length + closer.len());
        kept.push_str(&rest[..start]);
        kept.extend(rest[start..end].matches('\n'));
        rest = &rest[end..];
    }
    kept + rest
}

/// The numbers, and the columns that they stand in.
fn parse_value(value: &str) -> (Result<Vec<Number>>, usize) {
    let Some((before, list)) = value.split_once('[') else {
        return (value.trim().parse().map(|number| vec![number]), 0);
    };
    let list = list.trim_end().trim_end_matches(')').trim_end().trim_end_matches(']');
    let entries = |list: &str| {
        list.split([',', '|'])
            .map(str::trim)
            .filter(|entry| !entry.is_empty())
            .map(str::parse)
            .collect::<Result<Vec<Number>>>()
    };
    let rows = Vec::from_iter(
        list.split('|')
            .filter(|row| !row.trim().is_empty())
            .map(|row| entries(row).map_or(0, |row| row.len())),
    );
    let columns = match before.trim().strip_prefix("array2d") {
        _ if list.contains('|') => {
            rows.first().copied().filter(|first| rows.iter().all(|row| row == first))
        }
        Some(ranges) => {
            let bounds = ranges.split(',').nth(1).and_then(|range| range.split_once(".."));
            let bound = |text: &str| text.trim().parse::<usize>().ok();
            bounds.and_then(|(low, high)| bound(high)?.checked_sub(bound(low)?)?.checked_add(1))
        }
        None => {
            Some(1).filter(|_| before.trim().is_empty() || before.trim().starts_with("array1d"))
        }
    };
    let numbers = entries(list).and_then(|numbers| match columns {
        Some(columns) if columns > 0 && numbers.len().is_multiple_of(columns) => Ok(numbers),
        _ => refuse!("the shape of this array is not clear; write it as [| 1, 2 | 3, 4 |]"),
    });
    (numbers, columns.unwrap_or(1).max(1))
}

fn parameters(text: &str) -> Result<Vec<Parameter<'_>>> {
    let mut found = Vec::new();
    let mut line = 1;
    for statement in text.split(';') {
        let start = line + line_at(statement, statement.len() - statement.trim_start().len()) - 1;
        match statement.split_once('=').filter(|&(name, _)| is_name(name.trim())) {
            Some((name, value)) => {
                let (numbers, columns) = parse_value(value);
                found.push(Parameter { name: name.trim(), line: start, numbers, columns });
            }
            None if statement.trim().is_empty() => {}
            None => {
                return Err(
                    Error::input("expected MiniZinc data, like `widths = [4, 6];`").at_line(start)
                );
            }
        }
        line += statement.matches('\n').count();
    }
    Ok(found)
}

pub(super) fn read(source: &Source) -> Result<Reading> {
    let text = uncommented(source.text);
    let parameters = parameters(&text)?;
    if parameters.is_empty() {
        refuse!("the file assigns no MiniZinc data");
    }
    let read = source
        .columns
        .ok_or_else(|| Error::input("this is MiniZinc data; name its arrays with --columns"));
    let instance = read
        .and_then(|names| instance(&parameters, names, source))
        .map_err(|fault| advised(fault, &parameters, source))?;
    Ok(Reading::of_all(vec![Ok(instance)], None))
}

fn instance(parameters: &[Parameter], names: &str, source: &Source) -> Result<Instance> {
    let mut instance = Instance::without_container(Vec::new());
    let mut used = Vec::new();
    let mut has_items = false;
    for entry in names.split(',') {
        let (role, name) = entry
            .split_once('=')
            .map_or(("", entry.trim()), |(role, name)| (role.trim(), name.trim()));
        let known =
            || Vec::from_iter(parameters.iter().take(40).map(|parameter| excerpt(parameter.name)));
        let parameter = parameters
            .iter()
            .find(|parameter| parameter.name == name)
            .ok_or_else(|| unknown_name("parameter", name, &known()))?;
        let at_line =
            |fault: Error| fault.about(format_args!("`{}`", excerpt(name))).at_line(parameter.line);
        let numbers = parameter.numbers.clone().map_err(at_line)?;
        used.push(name);
        if role == "container" {
            instance.container.extend(numbers.into_iter().map(Some));
            continue;
        }
        let rows = numbers.chunks(parameter.columns.max(1));
        within_item_limit(rows.len() as u64).map_err(at_line)?;
        if !std::mem::replace(&mut has_items, true) {
            instance.items = vec![Item::new([0u64; 0]); rows.len()];
        }
        if rows.len() != instance.items.len() || (parameter.columns > 1 && !role.is_empty()) {
            return Err(at_line(Error::input(format!(
                "expected one entry for each of the {} item(s)",
                instance.items.len()
            ))));
        }
        for (item, row) in instance.items.iter_mut().zip(rows) {
            match role {
                "" => item.size.extend_from_slice(row),
                "count" => item.count = whole_number(&row[0]).map_err(at_line)?,
                "value" => item.value = Some(row[0].clone()),
                _ => {
                    return Err(unknown_name(
                        "role in --columns:",
                        role,
                        &["count", "value", "container"],
                    ));
                }
            }
        }
    }
    let sides = instance.items.first().map_or(0, |item| item.size.len());
    let walls = source.dimension.unwrap_or(instance.dimension());
    if sides == 0
        || !(walls == 0
            || walls == sides
            || (walls + 1 == sides && source.problem == Some(Problem::Strip)))
    {
        refuse!("the arrays give each box {sides} side(s), but the container has {walls}");
    }
    let skipped = parameters
        .iter()
        .filter(|parameter| parameter.columns > 0 && !used.contains(&parameter.name));
    let skipped =
        Vec::from_iter(skipped.take(20).map(|parameter| format!("`{}`", excerpt(parameter.name))));
    if !skipped.is_empty() {
        instance.warn(format!(
            "skipped the array(s) {}; count= and value= in --columns read them",
            skipped.join(", ")
        ));
    }
    Ok(instance)
}

/// Adds what the file holds, and a command with its first arrays as the sides.
fn advised(fault: Error, parameters: &[Parameter], source: &Source) -> Error {
    let described = |parameter: &Parameter| match (&parameter.numbers, parameter.columns) {
        (Ok(numbers), 0) => {
            format!("`{}` = {}", excerpt(parameter.name), excerpt(&numbers[0].to_string()))
        }
        (Ok(numbers), columns) => {
            format!("`{}` with {} entries", excerpt(parameter.name), numbers.len() / columns)
        }
        (Err(_), _) => format!("`{}`, which is not numbers", excerpt(parameter.name)),
    };
    let fault = fault.with_sentence(format_args!(
        "The file has {}. In --columns, an array gives a side, a count= or a value=, and a number a container= side",
        Vec::from_iter(parameters.iter().take(20).map(described)).join(", ")
    ));
    let arrays = Vec::from_iter(
        parameters
            .iter()
            .filter(|parameter| parameter.columns > 0)
            .take(20)
            .map(|parameter| parameter.name),
    );
    let is_likely =
        |instance: &Instance| source.dimension.is_some() || instance.items[0].size.len() > 1;
    // The numbers may be the walls, but for one that counts the items.
    let counts_items =
        |number: &Parameter| ["n", "m", "items"].contains(&number.name.to_lowercase().as_str());
    let numbers =
        parameters.iter().filter(|parameter| parameter.columns == 0 && !counts_items(parameter));
    let walls = String::from_iter(
        numbers
            .filter(|_| source.dimension.is_none())
            .take(20)
            .map(|wall| format!(",container={}", wall.name)),
    );
    let sides = Vec::from_iter(
        [1, 2, 3].into_iter().flat_map(|sides| arrays.windows(sides)).map(|names| names.join(",")),
    );
    let mut guesses = sides.iter().map(|names| format!("{names}{walls}")).chain(sides.clone());

    match guesses.find_map(|names| {
        Some(source.remedy(&names, &instance(parameters, &names, source).ok().filter(is_likely)?))
    }) {
        Some(remedy) => fault.with_sentence(remedy),
        None => fault,
    }
}
