//! What the heading of a column says.

use super::notation::unit_named;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Sides become the axes in the order of these numbers.
    Side(usize),
    Count,
    Value,
    Name,
}

/// For each role the names that mean it by themselves, then the words that mean it among others.
const ROLES: [(Role, &[&str], &[&str]); 7] = [
    (Role::Side(0), &["length", "l", "len"], &["length", "len", "l"]),
    (Role::Side(1), &["width", "w", "x", "breadth"], &["width", "breadth", "w", "x"]),
    (Role::Side(2), &["height", "h", "y"], &["height", "h", "y"]),
    (Role::Side(3), &["depth", "d", "z"], &["depth", "d", "z"]),
    (
        Role::Count,
        &["count", "qty", "quantity", "copies", "demand", "amount", "pieces", "pcs", "n", "num"],
        &[
            "count",
            "qty",
            "quantity",
            "copies",
            "demand",
            "pieces",
            "pcs",
            "anzahl",
            "stück",
            "menge",
            "cantidad",
            "quantité",
            "aantal",
        ],
    ),
    (Role::Value, &["value", "profit", "price", "v"], &["value", "profit", "price"]),
    (
        Role::Name,
        &["name", "label", "item", "part", "box", "sku", "description"],
        &["name", "label"],
    ),
];
/// With one of these, a heading is about something other than one box.
const OTHER_MATTERS: [&str; 16] = [
    "min",
    "minimum",
    "max",
    "maximum",
    "stock",
    "container",
    "bin",
    "sheet",
    "edge",
    "band",
    "trim",
    "nesting",
    "pos",
    "position",
    "offset",
    "per",
];

pub(crate) struct Heading {
    /// As written.
    pub text: String,
    /// In lower case, letters and digits only, without a unit.
    pub name: String,
    words: Vec<String>,
    pub unit: Option<&'static str>,
    /// Whether its cells may have a unit.
    pub(super) is_side: bool,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let (before, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let mut spaced = String::new();
        for (previous, letter) in std::iter::once(' ').chain(before.chars()).zip(before.chars()) {
            spaced.extend((previous.is_lowercase() && letter.is_uppercase()).then_some(' '));
            spaced.extend(letter.to_lowercase());
        }
        let mut words: Vec<String> = spaced
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect();
        let mut unit = unit_named(bracketed.trim_end_matches([')', ']', ' ']));
        // "Length in mm" ends in two words that are units.
        while words.len() > 1
            && let Some(last) = words.last().and_then(|word| unit_named(word))
        {
            unit = unit.or(Some(last));
            words.pop();
        }
        Self { text: text.to_owned(), name: words.concat(), words, unit, is_side: false }
    }

    /// The role that its whole name stands for, and how early that name is listed.
    pub(super) fn exact_role(&self) -> Option<(Role, usize)> {
        if let Some(axis) = self
            .name
            .strip_prefix("size")
            .and_then(|axis| axis.parse::<u8>().ok())
            .filter(|&axis| axis > 0)
        {
            return Some((Role::Side(ROLES.len() + usize::from(axis)), 0));
        }
        ROLES.iter().find_map(|(role, names, _)| {
            Some((*role, names.iter().position(|name| *name == self.name)?))
        })
    }

    /// The one role that some of its words stand for.
    pub(super) fn likely_role(&self) -> Option<Role> {
        let has = |words: &[&str]| self.words.iter().any(|word| words.contains(&word.as_str()));
        let mut roles = ROLES.iter().filter(|entry| has(entry.2)).map(|entry| entry.0);
        let role = roles.next().filter(|_| roles.next().is_none() && !has(&OTHER_MATTERS))?;
        (role == Role::Count || !has(&["total"])).then_some(role)
    }

    /// Whether it only labels rows, so that skipping it changes no answer.
    pub(super) fn is_label(&self) -> bool {
        const LABELS: [&str; 9] =
            ["id", "index", "no", "nr", "ref", "note", "notes", "comment", "comments"];
        self.name.is_empty() && !self.text.is_empty()
            || self.words.last().is_some_and(|word| LABELS.contains(&word.as_str()))
            || self.exact_role().is_some_and(|role| role.0 == Role::Name)
    }
}
