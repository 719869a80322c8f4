//! Which column of a table of boxes is which.

use super::heading::{Heading, Role};
use super::request::{Request, SINGLE_ROLES};
use crate::model::error::{Error, Result, excerpt, refuse, unknown_name};

#[derive(Default)]
pub(super) struct Columns {
    pub sides: Vec<usize>,
    pub count: Option<usize>,
    pub value: Option<usize>,
    pub name: Option<usize>,
    pub switch: Option<usize>,
}

fn called(headings: &[Heading], name: &str) -> Result<usize> {
    let by_text = headings.iter().position(|heading| heading.text == name);
    let by_number =
        name.parse::<usize>().ok().filter(|number| (1..=headings.len()).contains(number));
    let found = by_text
        .or_else(|| headings.iter().position(|heading| heading.is_called(name)))
        .or(by_number.map(|number| number - 1));
    let known = headings
        .iter()
        .filter(|heading| !heading.text.is_empty())
        .map(|heading| excerpt(&heading.text));
    found.ok_or_else(|| unknown_name("column", name, &Vec::from_iter(known.take(40))))
}

/// How `--columns` names a column, with nothing in it that a shell would expand.
pub(super) fn entry_for(headings: &[Heading], column: usize) -> String {
    let text = &headings[column].text;
    let is_plain = text.starts_with(char::is_alphabetic)
        && text.len() <= 40
        && text.chars().all(|c| c.is_alphanumeric() || " _-.()[]".contains(c));
    if is_plain && called(headings, text).ok() == Some(column) {
        text.clone()
    } else {
        (column + 1).to_string()
    }
}

impl Columns {
    /// `dimension` is that of the container, if it is known.
    pub fn of(headings: &[Heading], request: &Request, dimension: Option<usize>) -> Result<Self> {
        let sides =
            request.sides.iter().map(|name| called(headings, name)).collect::<Result<Vec<_>>>()?;
        let mut given = [None; SINGLE_ROLES.len()];
        for (given, name) in given.iter_mut().zip(&request.singles) {
            *given = name
                .as_ref()
                .map(|name| (!name.is_empty()).then(|| called(headings, name)).transpose())
                .transpose()?;
        }
        let taken =
            Vec::from_iter(sides.iter().copied().chain(given.into_iter().flatten().flatten()));
        if (0..taken.len()).any(|place| taken[..place].contains(&taken[place])) {
            refuse!("--columns names a column twice");
        }
        let free = Free { headings, taken };
        let [count, value, name, switch] = std::array::from_fn(|place| {
            given[place].map_or_else(|| free.column(SINGLE_ROLES[place].1, true), Ok)
        });
        let sides = if sides.is_empty() { free.sides(dimension)? } else { sides };
        Ok(Self { sides, count: count?, value: value?, name: name?, switch: switch? })
    }

    /// The columns of the [`SINGLE_ROLES`], in their order.
    pub fn singles(&self) -> [Option<usize>; SINGLE_ROLES.len()] {
        [self.count, self.value, self.name, self.switch]
    }

    pub fn contains(&self, column: usize) -> bool {
        self.sides.contains(&column) || self.singles().contains(&Some(column))
    }

    pub fn describe(&self, headings: &[Heading]) -> String {
        let heading = |column: usize| headings[column].name_at(column);
        let axes = Vec::from_iter(self.sides.iter().map(|&column| heading(column)));
        let count =
            self.count.map_or("no count".into(), |column| format!("the count {}", heading(column)));
        let value =
            self.value.map(|column| format!(", the value {}", heading(column))).unwrap_or_default();
        format!("the axes {}, {count}{value} (--columns changes that)", axes.join(" x "))
    }
}

/// The columns that the user has not named.
struct Free<'a> {
    headings: &'a [Heading],
    taken: Vec<usize>,
}

impl Free<'_> {
    fn headings(&self) -> impl Iterator<Item = (usize, &Heading)> {
        self.headings.iter().enumerate().filter(|&(column, _)| !self.taken.contains(&column))
    }

    /// A heading that is exactly a role's name goes before any that only holds one. Two alike would be a guess.
    fn column(&self, role: Role, or_likely: bool) -> Result<Option<usize>> {
        let exact = self.headings().filter_map(|(column, heading)| {
            Some((heading.exact_role().filter(|&(found, _)| found == role)?.1, column))
        });
        let mut found: Vec<(usize, usize)> = exact.collect();
        if found.is_empty() && or_likely {
            found.extend(
                self.headings()
                    .filter(|&(_, heading)| heading.likely_role() == Some(role))
                    .map(|(column, _)| (0, column)),
            );
        }
        found.sort_unstable();
        if let ([(_, first), (_, second), ..], false) =
            (&found[..], matches!(role, Role::Name | Role::Switch | Role::Sizes))
        {
            let [first, second] =
                [first, second].map(|&column| excerpt(&self.headings[column].text));
            refuse!(
                "the columns `{first}` and `{second}` mean the same; rename one, or choose with --columns"
            );
        }
        Ok(found.first().map(|&(_, column)| column))
    }

    fn sides(&self, dimension: Option<usize>) -> Result<Vec<usize>> {
        let roles = self.headings().filter_map(|(_, heading)| heading.exact_role());
        let numbered = std::collections::BTreeSet::from_iter(
            roles.map(|(role, _)| role).filter(|role| matches!(role, Role::Side(4..))),
        );
        let all_of = |roles: &mut dyn Iterator<Item = Role>, or_likely| {
            roles
                .filter_map(|role| self.column(role, or_likely).transpose())
                .collect::<Result<Vec<_>>>()
        };
        let mut sides = all_of(&mut numbered.iter().copied(), false)?;
        if (1..=sides.len())
            .any(|axis| self.headings().all(|(_, heading)| heading.name != format!("size{axis}")))
        {
            refuse!("the columns `size1`, `size2` and so on must be numbered without a gap");
        }
        for or_likely in [false, true] {
            if numbered.is_empty() && sides.len() < dimension.unwrap_or(2) {
                sides = all_of(&mut (0..4).map(Role::Side), or_likely)?;
            }
        }
        if sides.len() < dimension.unwrap_or(2)
            && let Some(column) = self.column(Role::Sizes, true)?
        {
            return Ok(vec![column]);
        }
        if sides.is_empty() {
            return Err(Error::input(
                match self.headings.iter().all(|heading| heading.text.is_empty()) {
                    true => {
                        "the table has no header; add one, or name the columns by number with --columns"
                    }
                    false => {
                        "the header names no sides, such as `width` and `height`; name them with --columns"
                    }
                },
            ));
        }
        Ok(sides)
    }
}
