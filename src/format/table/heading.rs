//! What the heading of a column says.

use super::notation::unit_named;
use crate::model::error::excerpt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Sides become the axes in the order of these numbers.
    Side(usize),
    /// All sides in one cell.
    Sizes,
    Count,
    Value,
    Name,
    /// Whether a row is to be packed.
    Switch,
}

/// The names of a switch that turns rows off when it says yes.
const EXCLUDING: [&str; 8] =
    ["disabled", "disable", "inactive", "exclude", "excluded", "skip", "ignore", "ignored"];
/// With one of these, a name is that of something that several boxes share.
const SHARED: [&str; 14] = [
    "material", "customer", "client", "project", "supplier", "colour", "color", "finish", "file",
    "layer", "group", "room", "order", "job",
];

/// Each role has names that mean it by themselves, and words that mean it among others.
const ROLES: [(Role, &[&str], &[&str]); 9] = [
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
            "stückzahl",
            "qté",
            "quantità",
            "quantidade",
            "antal",
            "ilość",
            "количество",
            "数量",
        ],
    ),
    (Role::Value, &["value", "profit", "price", "v"], &["value", "profit", "price"]),
    (
        Role::Name,
        &[
            "name",
            "label",
            "partname",
            "itemname",
            "productname",
            "item",
            "part",
            "box",
            "sku",
            "description",
            "designation",
            "bezeichnung",
            "naam",
            "nom",
        ],
        &["name", "label", "description"],
    ),
    (
        Role::Sizes,
        &["dimensions", "dims", "dimension", "size", "sizes", "lxwxh", "lxw", "wxh", "wxhxd"],
        &["dimensions", "dims"],
    ),
    (
        Role::Switch,
        &[
            "enabled",
            "enable",
            "active",
            "include",
            "included",
            "selected",
            "use",
            "isenabled",
            "isactive",
        ],
        &[],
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

#[derive(Clone)]
pub(crate) struct Heading {
    /// The heading as it is written.
    pub text: String,
    /// In lower case, letters and digits only, without a unit.
    pub name: String,
    pub(super) words: Vec<String>,
    pub unit: Option<&'static str>,
    /// Whether its cells may have a unit.
    pub(super) is_side: bool,
    /// Whether its cells are a part of those of another column.
    pub(super) is_part: bool,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let (mut before, bracketed) = text.split_once(['(', '[', '（', '【']).unwrap_or((text, ""));
        let bracketed = bracketed.trim_end_matches([')', ']', '）', '】', ' ']);
        // Of a heading in another script, the translation is read.
        let is_latin = |letter: char| letter < '\u{250}';
        if before.chars().any(|letter| !is_latin(letter))
            && !before.contains(|c: char| c.is_ascii_alphabetic())
            && bracketed.contains(|c: char| c.is_ascii_alphabetic())
            && unit_named(bracketed).is_none()
        {
            before = bracketed;
        }
        let mut spaced = String::new();
        for (previous, letter) in std::iter::once(' ').chain(before.chars()).zip(before.chars()) {
            let starts_word = (previous.is_lowercase() && letter.is_uppercase())
                || is_latin(previous) != is_latin(letter);
            spaced.extend(starts_word.then_some(' '));

            spaced.extend(letter.to_lowercase());
        }
        let mut words: Vec<String> = spaced
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect();
        let mut unit = unit_named(bracketed);
        // "Length in mm" ends in two words that are units.
        while words.len() > 1
            && let Some(last) = words.last().and_then(|word| unit_named(word))
        {
            unit = unit.or(Some(last));
            words.pop();
        }
        Self {
            text: text.to_owned(),
            name: words.concat(),
            words,
            unit,
            is_side: false,
            is_part: false,
        }
    }

    pub(super) fn is_called(&self, name: &str) -> bool {
        let plain = Self::new(name);
        self.text.eq_ignore_ascii_case(name)
            || (!plain.name.is_empty() && plain.unit.is_none() && self.name == plain.name)
    }

    pub(super) fn is_number(&self) -> bool {
        self.text.parse::<f64>().is_ok()
    }

    /// What a message calls this heading in a given column.
    pub(super) fn name_at(&self, column: usize) -> String {
        if self.text.is_empty() {
            format!("number {}", column + 1)
        } else {
            format!("`{}`", excerpt(&self.text))
        }
    }

    pub(super) fn excludes(&self) -> bool {
        EXCLUDING.contains(&self.name.as_str())
    }

    pub(super) fn role(&self) -> Option<Role> {
        self.exact_role().map(|(role, _)| role).or_else(|| self.likely_role())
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
        if self.excludes() {
            return Some((Role::Switch, 0));
        }
        ROLES.iter().find_map(|(role, names, _)| {
            Some((*role, names.iter().position(|name| *name == self.name)?))
        })
    }

    /// The one role that some of its words stand for.
    pub(super) fn likely_role(&self) -> Option<Role> {
        let has = |words: &[&str]| self.words.iter().any(|word| words.contains(&word.as_str()));
        let mut roles = ROLES.iter().filter(|&(_, _, words)| has(words)).map(|&(role, _, _)| role);
        let role = roles.next().filter(|_| roles.next().is_none() && !has(&OTHER_MATTERS))?;
        ((role == Role::Count || !has(&["total"])) && (role != Role::Name || !has(&SHARED)))
            .then_some(role)
    }

    /// Whether it only labels rows, so that skipping it changes no answer.
    pub(super) fn is_label(&self) -> bool {
        const LABELS: [&str; 9] =
            ["id", "index", "no", "nr", "ref", "note", "notes", "comment", "comments"];
        self.name.is_empty() && !self.text.is_empty()
            || self.words.last().is_some_and(|word| LABELS.contains(&word.as_str()))
            || self.exact_role().is_some_and(|(role, _)| role == Role::Name)
    }
}
