//! Numbers and units as people write them in cells.

use crate::model::Number;
use crate::model::error::{Result, excerpt, refuse};

/// Each unit of length with its other spellings.
const UNITS: [(&str, &[&str]); 5] = [
    ("mm", &["millimeter", "millimeters", "millimetre", "millimetres"]),
    ("cm", &["centimeter", "centimeters", "centimetre", "centimetres"]),
    ("m", &["meter", "meters", "metre", "metres"]),
    ("in", &["inch", "inches", "in.", "\"", "″", "”", "''"]),
    ("ft", &["foot", "feet", "ft.", "'", "′"]),
];
const FRACTIONS: [(char, &str); 7] = [
    ('½', "1/2"),
    ('¼', "1/4"),
    ('¾', "3/4"),
    ('⅛', "1/8"),
    ('⅜', "3/8"),
    ('⅝', "5/8"),
    ('⅞', "7/8"),
];

pub(super) fn unit_named(name: &str) -> Option<&'static str> {
    let name = name.trim().to_lowercase();
    UNITS
        .iter()
        .find(|(unit, others)| *unit == name || others.contains(&name.as_str()))
        .map(|&(unit, _)| unit)
}

/// A cell without its remark and its unit, and that unit.
pub(super) fn split_unit(cell: &str) -> (&str, Option<&'static str>) {
    let cell = cell.split(" #").next().unwrap_or("").trim();
    let number = cell.trim_end_matches(|c: char| !c.is_numeric());
    match unit_named(&cell[number.len()..]).filter(|_| !number.is_empty()) {
        Some(unit) => (number, Some(unit)),
        None => (cell, None),
    }
}

/// The sides in a cell like `16 x 13 x 3 cm`. Any other cell is one.
pub(super) fn split_sizes(cell: &str) -> Vec<&str> {
    let sides = Vec::from_iter(cell.split(['x', 'X', '×', '*']).map(str::trim));
    let is_number = |side: &&str| {
        side.starts_with(|c: char| c.is_numeric() || c == '.')
            && split_unit(side).0.ends_with(char::is_numeric)
    };
    if sides.iter().all(is_number) { sides } else { vec![cell] }
}

/// A cell that says yes or no.
pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "yes" | "y" | "true" | "x" | "on" | "✓" | "✔" | "ja" | "wahr" | "oui" | "vrai" => {
            Some(true)
        }
        "0" | "no" | "n" | "false" | "off" | "nein" | "falsch" | "non" | "faux" => Some(false),
        _ => None,
    }
}

/// Like `23 1/2`, `23-1/2` or `23½`.
fn mixed_fraction(cell: &str) -> Option<Result<Number>> {
    let sign = FRACTIONS
        .iter()
        .find_map(|&(sign, fraction)| Some((cell.strip_suffix(sign)?.trim_end(), fraction)));
    let (whole, fraction) = sign
        .or_else(|| cell.split_once([' ', '-', '\u{a0}']).filter(|&(head, _)| !head.is_empty()))?;
    let is_whole = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (above, below) = fraction.trim().split_once('/')?;
    let sum = || Ok(format!("0{whole}").parse::<Number>()?.plus(&fraction.parse()?));
    (!above.is_empty() && [whole, above, below].into_iter().all(is_whole)).then(sum)
}

/// What the other numbers of a table say about a comma or point before three digits.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub(super) decimal_commas: bool,
}

/// Like `1,250` or `12,500,000`.
pub(super) fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.split_once(mark) else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && digits(group))
}

impl Notation {
    pub(super) fn parse(self, cell: &str) -> Result<Number> {
        let cell = cell.split(" #").next().unwrap_or("").trim();
        if let Some(number) = mixed_fraction(cell) {
            return number;
        }
        for (mark, decimal) in
            [(',', '.'), ('.', ','), (' ', ','), ('\u{a0}', ','), ('\u{202f}', ','), ('\'', '.')]
        {
            let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
            if !is_grouped(whole, mark) {
                continue;
            }
            let thousands = whole.replace(mark, "");
            if !fraction.is_empty() || whole.matches(mark).count() > 1 || !matches!(mark, ',' | '.')
            {
                return format!("{thousands}.{fraction}").parse();
            }
            if (mark == '.') == self.decimal_commas {
                let decimal: Number = whole.replace(mark, ".").parse()?;
                refuse!(
                    "`{}` could mean {thousands} or {decimal}; write one of those",
                    excerpt(cell)
                );
            }
        }
        cell.replacen(',', ".", 1).parse().or_else(|_| cell.parse())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_before_three_digits_is_never_guessed() {
        let read = |cell, decimal_commas| {
            Notation { decimal_commas }.parse(cell).ok().map(|number| number.to_string())
        };
        for (cell, alone, beside_decimal_commas) in [
            ("1,250", None, Some("1.25")),
            ("1.250", Some("1.25"), None),
            ("0,250", Some("0.25"), Some("0.25")),
            ("1,250.5", Some("1250.5"), Some("1250.5")),
            ("1.250,5", Some("1250.5"), Some("1250.5")),
            ("1 250", Some("1250"), Some("1250")),
            ("1,250,000", Some("1250000"), Some("1250000")),
            ("1,2,3", None, None),
            ("23 1/2", Some("23.5"), Some("23.5")),
            ("23-3/4", Some("23.75"), Some("23.75")),
            ("1⅛", Some("1.125"), Some("1.125")),
            ("-1/2", None, None),
        ] {
            assert_eq!(
                (read(cell, false).as_deref(), read(cell, true).as_deref()),
                (alone, beside_decimal_commas),
                "{cell}"
            );
        }
    }
}
