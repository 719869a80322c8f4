//! Finds the header of a table, and with it the separator.

use super::columns::Columns;
use super::heading::Heading;
use super::request::Request;

/// The first header must be among this many lines.
const TITLE_LINES: usize = 100;
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
/// This separator stands for two spaces or more.
pub(super) const WIDE_BLANKS: u8 = 0;
const SEPARATORS: [u8; 6] = [b',', b';', b'\t', b'|', WIDE_BLANKS, b' '];
/// Two headings that are likely to have a role get this rating together.
const SURE_RATING: usize = 4;
/// More further tables than this are not told apart.
const MAX_TABLES: usize = 20;

#[derive(Clone)]
pub(super) struct Header {
    /// The header's line. With no header in the file, it is the line before the first row.
    pub line: usize,
    /// The place in the text at which the rows begin.
    pub offset: usize,
    /// The separator of the cells. A space stands for any blanks.
    pub separator: u8,
    pub headings: Vec<Heading>,
    pub is_written: bool,
    rating: usize,
}

pub(super) fn records(text: &str, separator: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    builder.from_reader(text.as_bytes()).into_records()
}

pub(super) fn cells_of(line: &str, separator: u8) -> csv::StringRecord {
    let by_blanks =
        |blanks| line.split(blanks).map(str::trim).filter(|cell| !cell.is_empty()).collect();
    match separator {
        WIDE_BLANKS => by_blanks("  "),
        b' ' => by_blanks(" "),
        _ => records(line, separator).next().and_then(Result::ok).unwrap_or_default(),
    }
}

/// Whether a line is empty, or only underlines a header.
pub(super) fn is_rule(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "-=_".contains(c))
}

fn rows_in(body: &str) -> impl Iterator<Item = &str> {
    body.lines().filter(|line| {
        !is_rule(line.trim_matches([',', ';', '\t', ' '])) && !line.starts_with("# ")
    })
}

fn numbers_in(cells: &csv::StringRecord) -> usize {
    cells.iter().filter(|cell| cell.starts_with(|c: char| c.is_ascii_digit())).count()
}

/// Each line with its number, and where the next begins.
fn lines_of(text: &str) -> impl Iterator<Item = (usize, &str, usize)> {
    let lines = (1..).zip(text.split_inclusive('\n')).scan(0, |end, (number, line)| {
        *end += line.len();
        Some((number, line, *end))
    });
    lines.filter(|&(_, line, _)| line.len() < MAX_LINE_BYTES)
}

/// Whether the text starts like a table of boxes.
pub(in crate::format) fn has_header(text: &str) -> bool {
    let early = Vec::from_iter(
        text.split_inclusive('\n').take(TITLE_LINES).take_while(|line| line.len() < 10_000),
    );
    let request = Request::default();
    let is_worded = |line: &str| {
        line.trim_start_matches([',', ';', '\t', '"', ' ']).starts_with(char::is_alphabetic)
    };
    let has_sides = |lines: &[&str]| {
        Header::best(&lines.concat(), &|heading| request.rating(heading)).is_some_and(
            |Header { headings, .. }| {
                let sides = Columns::of(&headings, &request, None).map(|columns| columns.sides);
                sides
                    .is_ok_and(|sides| sides.len() > 1 || headings[sides[0]].exact_role().is_some())
            },
        )
    };
    (0..early.len())
        .filter(|&line| is_worded(early[line]))
        .any(|line| (1..=3).any(|lines| has_sides(&early[line..early.len().min(line + lines)])))
}

/// Whether all early rows have the same two or more cells.
pub(in crate::format) fn is_plain_grid(text: &str) -> bool {
    Header::by_shape(text).is_some_and(|header| {
        rows_in(text)
            .take(TITLE_LINES)
            .all(|row| cells_of(row, header.separator).len() == header.headings.len())
    })
}

impl Header {
    fn new(
        line: usize,
        offset: usize,
        separator: u8,
        cells: &csv::StringRecord,
        rate: &dyn Fn(&Heading) -> usize,
    ) -> Self {
        let headings = Vec::from_iter(cells.iter().map(Heading::new));
        let rating = headings.iter().map(rate).sum();
        // With one column there is no separator, and a comma is a decimal comma.
        let separator = if headings.len() == 1 { b';' } else { separator };
        Self { line, offset, separator, headings, rating, is_written: true }
    }

    /// A line as a header, split in the way that `rate` rates highest. `body` is the text after it.
    fn in_line(
        place: (usize, usize),
        line: &str,
        body: &str,
        rate: &dyn Fn(&Heading) -> usize,
    ) -> Option<Self> {
        let (number, end) = place;
        let mut best = None::<Self>;
        let below = rows_in(body).next();
        let numbers = SEPARATORS
            .map(|separator| numbers_in(&cells_of(line, separator)))
            .into_iter()
            .fold(0, usize::max);
        for separator in SEPARATORS {
            let cells = cells_of(line, separator);
            let header = Self::new(number, end, separator, &cells, rate);
            // A title is words between blanks too, so such a header needs a row like it below.
            let is_row = |row: &str| {
                row.contains(|c: char| c.is_ascii_digit())
                    && row.trim().contains(' ')
                    && !row.trim().contains([';', '\t', '|'])
            };
            let is_title = matches!(separator, WIDE_BLANKS | b' ')
                && (line.trim().contains([',', ';', '\t', '|']) || !below.is_some_and(is_row));
            // Where wide blanks give both lines the same cells, a single blank lies within a heading.
            let wide = |line: &str| cells_of(line, WIDE_BLANKS).len();
            let splits_headings = separator == b' '
                && best.as_ref().is_some_and(|best| best.headings.len() > 1)
                && below.map(wide) == Some(wide(line));
            // A box may be called `Side L`.
            let is_data = header.rating < SURE_RATING && numbers > 1;
            // One cell may hold all the headings, and be rated by a word of one.
            let merit = |header: &Self| {
                (
                    header.rating,
                    header.headings.len() > 1 && !matches!(header.separator, WIDE_BLANKS | b' '),
                )
            };
            if merit(&header) > best.as_ref().map_or((0, true), merit)
                && !is_title
                && !splits_headings
                && !is_data
            {
                best = Some(header);
            }
        }
        best
    }

    fn highest(headers: impl Iterator<Item = Self>) -> Option<Self> {
        headers.min_by_key(|header| std::cmp::Reverse(header.rating))
    }

    /// The first of the early lines whose headings are rated highest.
    pub fn best(text: &str, rate: &dyn Fn(&Heading) -> usize) -> Option<Self> {
        let early =
            lines_of(text).take(TITLE_LINES).filter(|&(_, line, _)| !line.starts_with("# "));
        Self::highest(early.filter_map(|(number, line, end)| {
            Self::in_line((number, end), line, &text[end..], rate)
        }))
    }

    /// Finds the best header among the comments that have as many cells as the row below them.
    pub fn in_comment(text: &str, rate: &dyn Fn(&Heading) -> usize) -> Option<Self> {
        Self::highest(lines_of(text).take(TITLE_LINES).filter_map(|(number, line, end)| {
            let header =
                Self::in_line((number, end), line.strip_prefix("# ")?, &text[end..], rate)?;
            let cells = cells_of(rows_in(&text[end..]).next()?, header.separator).len();
            (cells == header.headings.len()
                && rows_in(&text[..end])
                    .all(|row| numbers_in(&cells_of(row, header.separator)) < 2))
            .then_some(header)
        }))
    }

    /// Finds a header whose headings are all unknown: the line above the first row with numbers, if it is like that
    /// row. Otherwise there is no header, and the columns have no names.
    pub fn by_shape(text: &str) -> Option<Self> {
        let rows = Vec::from_iter(
            lines_of(text).take(TITLE_LINES).filter(|&(_, line, _)| rows_in(line).next().is_some()),
        );
        // A comma may be part of a number, where the others cannot.
        let split = |line: &str| {
            let splits = [b'\t', b';', b'|', b',', WIDE_BLANKS, b' ']
                .into_iter()
                .map(|separator| (separator, cells_of(line, separator)));
            splits
                .into_iter()
                .find(|(_, cells)| cells.len() > 1)
                .filter(|(separator, cells)| numbers_in(cells) > usize::from(*separator == b' '))
        };
        let (first, (separator, cells)) =
            rows.iter().enumerate().find_map(|(place, row)| Some((place, split(row.1)?)))?;
        let above =
            first.checked_sub(1).map(|place| (rows[place], cells_of(rows[place].1, separator)));
        Some(
            match above.filter(|above| {
                above.1.len() == cells.len()
                    && above.1.iter().filter(|cell| !cell.is_empty()).count() > 1
            }) {
                Some(((number, _, end), headings)) => {
                    Self::new(number, end, separator, &headings, &|_| 0)
                }
                None => {
                    let (number, line, end) = rows[first];
                    Self {
                        is_written: false,
                        ..Self::new(
                            number - 1,
                            end - line.len(),
                            separator,
                            &cells.iter().map(|_| "").collect(),
                            &|_| 0,
                        )
                    }
                }
            },
        )
    }

    /// All lines that are surely the header of a table with rows, with cells between this header's separator.
    pub fn all_like(&self, text: &str, rate: &dyn Fn(&Heading) -> usize) -> Vec<Self> {
        let starts_number = |cell: &str| {
            cell.trim_start_matches(['"', ' ']).starts_with(|c: char| c.is_ascii_digit())
        };
        let is_worded = |line: &str| {
            line.contains(char::is_alphabetic)
                && !line.starts_with('#')
                && !line.split(self.separator.max(b'\t') as char).any(starts_number)
        };
        let header = |(number, line, end): (usize, &str, usize)| {
            let header =
                Self::new(number, end, self.separator, &cells_of(line, self.separator), rate);
            let has_row = || {
                rows_in(&text[end..])
                    .next()
                    .is_some_and(|row| numbers_in(&cells_of(row, self.separator)) > 0)
            };
            (header.rating >= SURE_RATING && header.headings.len() > 1 && has_row())
                .then_some(header)
        };
        lines_of(text)
            .filter(|&(_, line, _)| is_worded(line))
            .take(10_000)
            .filter_map(header)
            .take(MAX_TABLES)
            .collect()
    }

    /// The line with this number, whatever it holds.
    pub fn at(text: &str, number: usize, rate: &dyn Fn(&Heading) -> usize) -> Option<Self> {
        let (_, line, end) = lines_of(text).find(|&(at, _, _)| at == number)?;
        let line = line.strip_prefix("# ").unwrap_or(line);
        Self::in_line((number, end), line, &text[end..], rate).or_else(|| {
            let separator =
                SEPARATORS.into_iter().find(|&separator| cells_of(line, separator).len() > 1)?;
            Some(Self::new(number, end, separator, &cells_of(line, separator), rate))
        })
    }
}
