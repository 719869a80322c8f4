//! Reads a file of numbers by its layout.

use super::layout::{Instances, Layout, LineForm, Word};
use super::lines::{Line, Lines};
use crate::format::counts::within_item_limit;
use crate::format::{MINIMUM_COUNTS, Source};
use crate::model::error::{Error, Result, excerpt};
use crate::model::{Instance, Item, Number, Problem, Rotate, limits};

/// Past so many, the file is not of this layout.
const MAX_DAMAGED: usize = 20;

pub(in crate::format) fn read(source: &Source, layout: &Layout) -> Result<Vec<Result<Instance>>> {
    Parser::new(source, layout, false).all()
}

pub(super) struct Parser<'a> {
    source: &'a Source<'a>,
    layout: &'a Layout,
    lines: Lines<'a>,
    /// Whether the layout is only a guess, so that ids must count the lines.
    is_guess: bool,
    items_read: u64,
}

/// What the lines before the items say.
#[derive(Default)]
struct Head {
    items: Option<u64>,
    /// The number of boxes, and the line that states it.
    boxes: Option<(u64, usize)>,
    dimension: usize,
    walls: Vec<(usize, Option<Number>)>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source<'a>, layout: &'a Layout, is_guess: bool) -> Self {
        Self {
            source,
            layout,
            lines: Lines::new(source.text, layout.has_tags()),
            is_guess,
            items_read: 0,
        }
    }

    pub fn all(mut self) -> Result<Vec<Result<Instance>>> {
        let mut instances = match self.layout.instances {
            Instances::One => vec![Ok(self.instance()?)],
            Instances::UntilTheEnd => self.several(None)?,
            Instances::Counted => {
                let pattern = LineForm {
                    text: "instances".into(),
                    words: vec![Word::Items],
                    optional: 0,
                    has_remark: false,
                };
                let count = announced(&self.line(&pattern, 0)?.0, 0)?;
                self.several(Some(count as usize))?
            }
        };
        let is_remark = self.is_at_end();
        let Some(line) = self.lines.next() else { return Ok(instances) };
        if !is_remark {
            return Err(line.error("the file holds more than its header says"));
        }
        let warning =
            format!("the text from line {} on is taken for a remark, and skipped", line.number);
        instances.iter_mut().flatten().for_each(|instance| instance.warn(warning.clone()));
        Ok(instances)
    }

    fn is_at_end(&self) -> bool {
        if self.layout.has_tags() { self.lines.is_empty() } else { self.lines.is_remark() }
    }

    /// After a damaged instance it goes on at the next line where a whole one starts.
    fn several(&mut self, count: Option<usize>) -> Result<Vec<Result<Instance>>> {
        let mut instances = Vec::new();
        let mut faults = Vec::new();
        while count.map_or_else(|| !self.is_at_end(), |count| instances.len() < count) {
            let start = self.lines.clone();
            instances.push(self.instance());
            if let Some(Err(fault)) = instances.last() {
                faults.push(fault.clone());
                if faults.len() > MAX_DAMAGED
                    || (self.is_guess && instances.len() == 1 && count.is_none())
                {
                    return Err(faults.swap_remove(0));
                }
                self.skip_damage(start);
            }
        }
        // A fault after the first may come from a lost instance, and then the numbers after it are wrong.
        if let Some(first) = instances
            .iter()
            .position(Result::is_err)
            .filter(|_| faults.len() > 1 && instances[instances.len() - 1].is_err())
        {
            instances[first..].fill(Err(faults[0].clone()));
        }
        if instances.iter().all(Result::is_err) && !faults.is_empty() {
            Err(faults.swap_remove(0))
        } else {
            Ok(instances)
        }
    }

    fn skip_damage(&mut self, mut start: Lines<'a>) {
        let items_read = self.items_read;
        while start.next().is_some() {
            self.lines = start.clone();
            self.items_read = items_read;
            if self.instance().is_ok_and(|instance| !instance.items.is_empty()) {
                break;
            }
        }
        self.lines = start;
        self.items_read = items_read;
    }

    /// The next line, with the word for each of its fields.
    fn line(&mut self, pattern: &LineForm, dimension: usize) -> Result<(Line<'a>, Vec<Word>)> {
        let ends =
            || Error::input(format!("the file ends early: `{}` should follow", pattern.text));
        let mut line =
            self.lines.next().ok_or_else(ends).map_err(|fault| fault.at_line(self.lines.last))?;
        let found = |line: &Line| {
            line.error(format!(
                "expected `{}`, found `{}`",
                pattern.text,
                excerpt(&line.fields.join(" "))
            ))
        };
        if pattern.has_remark {
            let numbers = line
                .fields
                .iter()
                .take_while(|field| !field.starts_with(char::is_alphabetic))
                .count();
            line.fields.truncate(numbers.max(1));
        }
        let spread = |word: &Word| match word {
            Word::Walls => (0..dimension).map(Word::Wall).collect(),
            Word::Sides => (0..dimension).map(Word::Side).collect(),
            word => vec![word.clone()],
        };
        let mut words: Vec<Word> = pattern.words.iter().flat_map(spread).collect();
        let lacks_tag = |(word, field): (&Word, &&str)| matches!(word, Word::Tag(tag) if !tag.eq_ignore_ascii_case(field));
        if !(words.len().saturating_sub(pattern.optional)..=words.len())
            .contains(&line.fields.len())
            || words.iter().zip(&line.fields).any(lacks_tag)
        {
            return Err(found(&line));
        }
        words.truncate(line.fields.len());
        Ok((line, words))
    }

    fn head(&mut self) -> Result<Head> {
        let mut head = Head::default();
        for pattern in &self.layout.head {
            let (line, words) = self.line(pattern, head.dimension)?;
            for (field, word) in words.into_iter().enumerate() {
                match word {
                    Word::Items => head.items = Some(announced(&line, field)?),
                    Word::Boxes => head.boxes = Some((line.count(field)?, line.number)),
                    Word::Dimension => {
                        head.dimension = line.count(field)?.min(u64::from(u32::MAX)) as usize
                    }
                    Word::Wall(axis) => head.walls.push((
                        axis,
                        (axis == 0 || line.fields[field] != "-1")
                            .then(|| line.number(field))
                            .transpose()?,
                    )),
                    Word::Skipped if self.is_guess || self.layout.instances != Instances::One => {
                        drop(line.number(field)?)
                    }
                    _ => {}
                }
                if word == Word::Dimension && !(1..=limits::DIMENSION).contains(&head.dimension) {
                    return Err(line.error(format!(
                        "the dimension must be from 1 to the limit of {}",
                        limits::DIMENSION
                    )));
                }
            }
        }
        head.walls.sort_by_key(|&(axis, _)| axis);
        Ok(head)
    }

    fn instance(&mut self) -> Result<Instance> {
        let head = self.head()?;
        let mut instance = Instance::without_container(Vec::new());
        instance.problem = self.layout.problem;
        instance.container = head.walls.into_iter().map(|(_, side)| side).collect();
        let mut columns = None;
        while head
            .items
            .map_or_else(|| !self.lines.is_empty(), |items| (instance.items.len() as u64) < items)
        {
            let (line, words) = self.line(&self.layout.item, head.dimension)?;
            // Otherwise a line that was cut short would pass.
            let columns = *columns.get_or_insert(words.len());
            if words.len() != columns {
                return Err(line.error(format!(
                    "this line has {} fields, but the first item has {columns}",
                    words.len()
                )));
            }
            self.items_read += 1;
            within_item_limit(self.items_read).map_err(|error| error.at_line(line.number))?;
            let item = self.item(&line, &words, &mut instance)?;
            instance.items.push(item);
        }
        if let Some((boxes, line)) =
            head.boxes.filter(|&(stated, _)| instance.boxes() != stated.into())
        {
            return Err(Error::input(format!(
                "the header says {boxes} boxes, but the counts sum to {}",
                instance.boxes()
            ))
            .at_line(line));
        }
        // A strip is given by its width alone.
        if self.layout.item.words.contains(&Word::Side(instance.dimension()))
            && instance.dimension() > 0
        {
            instance.container.push(None);
        }
        Ok(instance)
    }

    fn item(&self, line: &Line, words: &[Word], instance: &mut Instance) -> Result<Item> {
        let mut item = Item::new([0u64; 0]);
        let mut sides = Vec::new();
        let mut upright = Vec::new();
        let index = instance.items.len() as u64;
        let is_knapsack = self.source.problem == Some(Problem::Knapsack);
        let mut least = 0;
        let mut most = None;
        for (field, word) in words.iter().enumerate() {
            match word {
                Word::Side(axis) => sides.push((*axis, line.number(field)?)),
                Word::Count => item.count = line.count(field)?,
                Word::Value => item.value = Some(line.number(field)?),
                Word::Least => least = line.count(field)?,
                Word::Most => most = Some(line.count(field)?).filter(|_| is_knapsack),
                Word::Upright if !line.number(field)?.is_zero() => {
                    upright.extend(sides.last().map(|&(axis, _)| axis))
                }
                // Only the layouts that nothing else tells apart need this evidence.
                Word::Id
                    if self.is_guess
                        && field == 0
                        && self.layout.instances == Instances::One
                        && !(index..=index + 1).contains(&line.count(field)?) =>
                {
                    return Err(line.error("the ids do not count the lines"));
                }
                _ => {}
            }
        }
        sides.sort_by_key(|&(axis, _)| axis);
        item.size = sides.into_iter().map(|(_, side)| side).collect();
        // Beside the most copies, the count is the least.
        let least = if most.is_some() && words.contains(&Word::Count) {
            item.count.max(least)
        } else {
            least
        };
        if self.source.reads_least_counts {
            item.min_count = least;
        } else if least > 0 && most.is_none_or(|most| least < most) {
            instance.warn_of(MINIMUM_COUNTS);
        }
        if most.is_some() && item.value.is_none() && self.layout.item.words.contains(&Word::Value) {
            instance.warn("the last column is taken for the most copies; if it is the value, use --layout \"n / W H / id w h count value\"".into());
        }
        item.count = most.unwrap_or(item.count);
        match (upright.is_empty(), self.source.obeys_flags) {
            (true, _) => {}
            (false, true) => item.rotate = Some(Rotate::standing_on(item.size.len(), &upright)?),
            (false, false) => {
                instance.warn_of_flag("rotation, in the flags that let a side stand upright")
            }
        }
        item.validate().map(|()| item).map_err(|fault| fault.at_line(line.number))
    }
}

/// A header's number of items or instances.
fn announced(line: &Line, field: usize) -> Result<u64> {
    let count = line.count(field)?;
    within_item_limit(count).map(|()| count).map_err(|error| error.at_line(line.number))
}
