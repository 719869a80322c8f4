//! Reads a TOML spec, and turns the parser's complaints into the likely meaning.

use std::ops::Range;

use serde::de::DeserializeOwned;

use super::files::line_at;
use super::pasted::true_cause;
use crate::model::error::{Error, Result, excerpt, refuse, unknown_name};

pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    if text.len() > 1 << 20 {
        refuse!("the spec is past the limit of 1 MiB");
    }
    parse_as_it_is(text)
        .map_err(|fault| true_cause(fault, text, |text| parse_as_it_is::<T>(text).err()))
}

fn parse_as_it_is<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let line = text.lines().nth(line_at(text, span.start) - 1).unwrap_or("");
        place(explain(&error.message().replace('\n', "; "), line.trim()), text, span)
    })
}

pub(crate) fn place(error: Error, text: &str, span: Range<usize>) -> Error {
    error.at_line(line_at(text, span.start))
}

fn explain(message: &str, line: &str) -> Error {
    let key = excerpt(line.split('=').next().unwrap_or("").trim().trim_matches(['[', ']']));
    // serde names the unknown word and then the known ones, each between backticks.
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let is_near = |name: &str, known: &[&str]| {
        known.iter().any(|other| 3 * strsim::damerau_levenshtein(name, other) <= name.len() + 1)
    };
    let expected = message.rsplit_once(", expected ").map_or("", |(_, expected)| expected);
    let advice = match quoted.split_first() {
        Some((name, known)) if message.starts_with("unknown field") => {
            let table = [("engine", "options"), ("generator", "parameters")]
                .into_iter()
                .find(|&(key, _)| known.contains(&key));
            match table.filter(|_| !is_near(name, known)) {
                Some((owner, table)) => {
                    let name = excerpt(name);
                    format!(
                        "unknown key `{name}`; if the {owner} takes it, write `{table} = {{ {name} = … }}`. Known: {}",
                        known.join(", ")
                    )
                }
                None => return unknown_name("key", name, known),
            }
        }
        Some((name, known)) if message.starts_with("unknown variant") => {
            return unknown_name("value", name, known);
        }
        Some((name, _)) if message.starts_with("missing field") => {
            format!("this entry needs `{name}`")
        }
        _ if expected == "a sequence" && line.starts_with('[') => {
            format!("there can be several of these, so write `[[{key}]]`")
        }
        _ if message.starts_with("invalid type: sequence") && line.starts_with("[[") => {
            format!("there is only one of these, so write `[{key}]`")
        }
        _ if expected == "a sequence" => format!("`{key}` takes a list, in square brackets"),
        _ if expected == "f64" => format!("`{key}` takes a number, with no quotes and no unit"),
        _ if ["u64", "usize", "a nonzero u32"].contains(&expected) => format!(
            "`{key}` takes a whole number{}, with no quotes and no unit",
            if expected.contains("nonzero") { " above 0" } else { "" }
        ),
        _ if expected == "a boolean" => format!("`{key}` takes true or false, with no quotes"),
        _ if expected == "a string" => format!("`{key}` takes one text, in quotes"),
        _ => message.into(),
    };
    Error::input(advice)
}
