//! Lines of fields, with blank lines and comments skipped.

use crate::format::counts::whole_number;
use crate::model::error::{Error, Result};
use crate::model::{Number, limits};

/// No line of any layout has more fields; the rest of a longer one need not be looked at.
pub(super) const MAX_FIELDS: usize = limits::DIMENSION + 8;

#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: std::iter::Zip<std::ops::RangeFrom<usize>, std::str::Lines<'a>>,
    /// Whether commas and semicolons separate fields too.
    has_commas: bool,
    /// The last line that held something.
    pub last: usize,
}

pub(super) struct Line<'a> {
    pub number: usize,
    pub fields: Vec<&'a str>,
}

/// The part of a line before any comment.
pub(in crate::format) fn uncommented(line: &str) -> &str {
    let line = line.split(['#', '%']).next().unwrap_or("");
    line.split("//").next().unwrap_or("").trim()
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, has_commas: bool) -> Self {
        Self { rest: (1..).zip(text.lines()), has_commas, last: 1 }
    }

    /// Whether no numbers are left: the next line starts with no digit, and no later one has only numbers.
    pub fn is_remark(&self) -> bool {
        let has_digit = |field: &&str| {
            field.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        };
        let mut rest = self.clone().peekable();
        rest.peek().is_none_or(|line| !has_digit(&line.fields[0]))
            && rest.all(|line| !line.fields.iter().all(has_digit))
    }

    pub fn is_empty(&self) -> bool {
        self.clone().next().is_none()
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let separates = |c: char| c.is_whitespace() || (self.has_commas && (c == ',' || c == ';'));
        let line = self.rest.by_ref().filter(|&(_, words)| !words.is_empty()).find_map(
            |(number, line)| {
                let fields: Vec<_> = uncommented(line)
                    .split(separates)
                    .filter(|field| !field.is_empty())
                    .take(MAX_FIELDS + 1)
                    .collect();
                (!fields.is_empty()).then_some(Line { number, fields })
            },
        )?;
        self.last = line.number;
        Some(line)
    }
}

impl Line<'_> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(cause).at_line(self.number)
    }

    pub fn number(&self, field: usize) -> Result<Number> {
        self.fields[field].parse::<Number>().map_err(|error| error.at_line(self.number))
    }

    pub fn count(&self, field: usize) -> Result<u64> {
        whole_number(&self.number(field)?).map_err(|error| error.at_line(self.number))
    }
}
