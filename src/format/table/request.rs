//! What `--columns` asks for.

use super::heading::{Heading, Role};
use crate::model::error::{Error, Result, excerpt, unknown_name};

/// The roles that one column can be given, by their words in `--columns`.
pub(super) const SINGLE_ROLES: [(&str, Role); 4] = [
    ("count", Role::Count),
    ("value", Role::Value),
    ("name", Role::Name),
    ("enabled", Role::Switch),
];

/// A column goes by its heading, or else by its number from 1.
#[derive(Clone, Default)]
pub(super) struct Request {
    pub sides: Vec<String>,
    /// The names asked for the [`SINGLE_ROLES`], in their order. The empty text says that no column has the role.
    pub singles: [Option<String>; SINGLE_ROLES.len()],
    /// The line of the header, in a file of several tables.
    pub line: Option<usize>,
    pub skipped_lines: Vec<usize>,
}

/// `--columns` with only its axes.
pub(in crate::format) fn sides_among(columns: &str) -> String {
    Request::parse(Some(columns)).unwrap_or_default().sides.join(",")
}

impl Request {
    pub fn parse(columns: Option<&str>) -> Result<Self> {
        let mut request = Self::default();
        for entry in columns.into_iter().flat_map(|columns| columns.split(',')) {
            let Some((role, name)) =
                entry.split_once('=').map(|(role, name)| (role.trim(), name.trim()))
            else {
                request.sides.push(entry.trim().into());
                continue;
            };
            let line = || {
                name.parse().map_err(|_| {
                    Error::input(format!(
                        "`{role}=` in --columns takes the number of a line, not `{}`",
                        excerpt(name)
                    ))
                })
            };
            match (role, SINGLE_ROLES.iter().position(|&(known, _)| known == role)) {
                (_, Some(place)) => request.singles[place] = Some(name.into()),
                ("line", _) => request.line = Some(line()?),
                ("skip", _) => request.skipped_lines.push(line()?),
                _ => {
                    let known = Vec::from_iter(
                        SINGLE_ROLES.iter().map(|&(role, _)| role).chain(["line", "skip"]),
                    );
                    return Err(unknown_name("role in --columns:", role, &known));
                }
            }
        }
        Ok(request)
    }

    /// How much a heading speaks for its line being the header.
    pub fn rating(&self, heading: &Heading) -> usize {
        let mut names = self.sides.iter().chain(self.singles.iter().flatten());
        // A row of numbers is no header just because columns are asked for by number.
        if names.any(|name| !name.is_empty() && heading.is_called(name)) && !heading.is_number() {
            return 100;
        }
        match heading.exact_role() {
            Some((role, rank)) if role != Role::Name || rank < 2 => 3,
            _ => 2 * usize::from(heading.likely_role().is_some()),
        }
    }
}

impl std::fmt::Display for Request {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let singles = SINGLE_ROLES
            .iter()
            .zip(&self.singles)
            .filter_map(|(role, name)| Some(format!("{}={}", role.0, name.as_ref()?)));
        let lines = self
            .line
            .iter()
            .map(|line| format!("line={line}"))
            .chain(self.skipped_lines.iter().map(|line| format!("skip={line}")));
        f.write_str(
            &Vec::from_iter(self.sides.iter().cloned().chain(singles).chain(lines)).join(","),
        )
    }
}
