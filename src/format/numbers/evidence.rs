//! Chooses the layout of a file of numbers by what speaks for each, and never between equals.

use super::count_or_value::{self, copies_that_fit, has_large_value, weigh_rivals};
use super::known::{BY_FILE_NAME, KNOWN, Known, LAST_RESORT};
use super::lines::Lines;
use super::read::{Parser, read};
use crate::format::{Reading, Source};
use crate::model::error::{Error, Result, refuse};
use crate::model::{Instance, Item};

/// So many ids in a row are no accident.
const TELLING_IDS: usize = 3;

struct Candidate {
    known: &'static Known,
    instances: Vec<Result<Instance>>,
}

impl Candidate {
    fn whole(&self) -> impl Iterator<Item = &Instance> {
        self.instances.iter().flatten()
    }

    fn all_items(&self, test: impl Fn(&Item, &Instance) -> bool) -> bool {
        self.whole().all(|instance| instance.items.iter().all(|item| test(item, instance)))
    }

    fn is_undamaged(&self) -> bool {
        self.instances.iter().all(Result::is_ok)
    }

    fn has_volumes_as_values(&self) -> bool {
        self.whole().all(count_or_value::has_volumes_as_values)
    }

    /// The reader has checked that they count the lines.
    fn has_telling_ids(&self) -> bool {
        self.known.text.contains("/ id ")
            && self.whole().all(|instance| instance.items.len() >= TELLING_IDS)
    }

    fn has_boxes_that_fit(&self) -> bool {
        self.all_items(|item, instance| copies_that_fit(item, instance) >= 1.0)
    }

    /// Whether a third and last column is plausible. A count is within what could fit, and a value is far beyond
    /// that.
    fn has_a_likely_third_column(&self) -> bool {
        match self.known.text.rsplit("/ ").next() {
            Some("w h count") => self
                .all_items(|item, instance| item.count as f64 <= copies_that_fit(item, instance)),
            Some("w h value") => self.all_items(has_large_value),

            _ => false,
        }
    }

    fn reads_like(&self, other: &Self) -> bool {
        self.instances.len() == other.instances.len() && self.whole().eq(other.whole())
    }

    fn into_reading(self) -> Reading {
        Reading::of_all(
            self.instances,
            count_or_value::choice(Some(self.known.name), self.known.text),
        )
    }
}

/// The layout that the extension names, else the first that the file's name holds.
fn by_file_name(source: &Source) -> Option<&'static Known> {
    let name = source.path.file_name()?.to_string_lossy().to_lowercase();
    let named = &KNOWN[..BY_FILE_NAME];
    named
        .iter()
        .find(|known| name.ends_with(&format!(".{}", known.name)))
        .or_else(|| named.iter().find(|known| name.contains(known.name)))
}

fn candidates(source: &Source) -> Result<Vec<Candidate>> {
    let mut found: Vec<Candidate> = Vec::new();
    for known in &KNOWN {
        if known.name == LAST_RESORT && !found.is_empty() {
            continue;
        }
        let Ok(instances) = Parser::new(source, &known.layout()?, true).all() else { continue };
        let candidate = Candidate { known, instances };
        // Of layouts that read alike, the one with the fewest words stands for all.
        match found.iter_mut().find(|other| other.reads_like(&candidate)) {
            _ if candidate.instances.is_empty() => {}
            Some(other) if other.known.text.contains('[') => *other = candidate,
            Some(_) => {}
            None => found.push(candidate),
        }
    }
    Ok(found)
}

pub(in crate::format) fn detect(source: &Source) -> Result<Reading> {
    let mut named = None;
    if let Some(known) = by_file_name(source) {
        named = Some(
            read(source, &known.layout()?)
                .map(|instances| Candidate { known, instances })
                .map_err(|fault| (known, fault)),
        );
    }
    // A name decides, unless its first side counts the lines.
    let counts_lines = |instance: &Instance| {
        instance.items.len() >= TELLING_IDS
            && (1..).zip(&instance.items).all(|(id, item)| item.size[0] == id.into())
    };
    let is_doubtful =
        |named: &Candidate| named.whole().all(counts_lines) && !named.has_volumes_as_values();
    let mut found = match named {
        Some(Ok(named)) if !is_doubtful(&named) => return Ok(named.into_reading()),
        _ => candidates(source)?,
    };
    let tests = [
        Candidate::is_undamaged,
        Candidate::has_volumes_as_values,
        Candidate::has_telling_ids,
        Candidate::has_boxes_that_fit,
        Candidate::has_a_likely_third_column,
    ];
    for (rank, test) in tests.into_iter().enumerate() {
        // Where one reading has ids, what another makes of them is no evidence.
        let is_void = rank == tests.len() - 1
            && found.iter().any(|candidate| candidate.known.text.contains("/ id "));
        if !is_void && found.iter().any(test) {
            found.retain(test);
        }
    }
    match (named, found.len()) {
        (Some(Ok(named)), _) if !found.iter().any(Candidate::has_telling_ids) => {
            Ok(named.into_reading())
        }
        (_, 1) => weigh_rivals(source, found[0].known, found.remove(0).into_reading()),
        (Some(Err((known, fault))), 0) => Err(fault.with_note(&format!(
            "read as `{}`, by the file's name; --format or --layout names another",
            known.name
        ))),
        (_, 0) => Err(unknown_layout(source)),
        _ => {
            let shown = found.iter().map(|Candidate { known, .. }| {
                format!("`{}`, --layout \"{}\"", known.name, known.text)
            });
            refuse!(
                "this can be read in several ways; choose with --format or --layout: {}",
                shown.collect::<Vec<_>>().join(", or ")
            )
        }
    }
}

/// Says what the file is like.
fn unknown_layout(source: &Source) -> Error {
    const RUNS: usize = 6;
    // Each run of lines with as many fields: its first line, its lines, their fields, and their start.
    let mut runs: Vec<(usize, usize, usize, String)> = Vec::new();
    for line in Lines::new(source.text, false) {
        if let Some(Err(fault)) =
            (0..line.fields.len()).map(|field| line.number(field)).find(Result::is_err)
        {
            return fault.with_note("the file is neither JSON, nor a table with a header, nor numbers in a known layout");
        }
        match runs.last_mut() {
            Some(run) if run.2 == line.fields.len() => run.1 += 1,
            _ => runs.push((
                line.number,
                1,
                line.fields.len(),
                crate::model::error::excerpt(&line.fields.join(" ")),
            )),
        }
        if runs.len() > RUNS {
            break;
        }
    }
    if runs.is_empty() {
        return Error::input("the file is empty").at_line(1);
    }
    let described = runs.iter().take(RUNS).map(|(first, lines, fields, start)| match lines {
        1 => format!("line {first} is `{start}`"),
        _ => format!("{lines} lines from line {first} on have {fields} number(s) each"),
    });
    let more = if runs.len() > RUNS { ", and so on" } else { "" };
    Error::input(format!(
        "no known layout fits: {}{more}; describe it, as in --layout \"n / W H / w h count\"",
        described.collect::<Vec<_>>().join(", ")
    ))
}
