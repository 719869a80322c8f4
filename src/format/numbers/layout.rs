//! The language of `--layout`; `docs/formats.md` describes it.

use super::lines::MAX_FIELDS;
use crate::model::Problem;
use crate::model::error::{Result, excerpt, refuse, unknown_name};

/// The letters for sides. Those in use become the axes in this order.
const LETTERS: &str = "lwhd";

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Word {
    Items,
    Boxes,
    Dimension,
    /// The container's side on this axis.
    Wall(usize),
    Side(usize),
    /// The container's sides, as many as the dimension says.
    Walls,
    Sides,
    Id,
    Count,
    Value,
    Least,
    /// The count in a knapsack.
    Most,
    /// Whether the side before it may stand upright.
    Upright,
    Skipped,
    Tag(String),
}

const WORDS: [(&str, Word); 12] = [
    ("n", Word::Items),
    ("boxes", Word::Boxes),
    ("dimension", Word::Dimension),
    ("SIDES", Word::Walls),
    ("sides", Word::Sides),
    ("id", Word::Id),
    ("count", Word::Count),
    ("value", Word::Value),
    ("min", Word::Least),
    ("max", Word::Most),
    ("flag", Word::Upright),
    ("_", Word::Skipped),
];

#[derive(Clone)]
pub(super) struct LineForm {
    pub text: String,
    pub words: Vec<Word>,
    /// So many words at the end may be missing.
    pub optional: usize,
    /// Whether words may follow the numbers.
    pub has_remark: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Instances {
    One,
    /// The first line says how many.
    Counted,
    UntilTheEnd,
}

#[derive(Clone)]
pub(in crate::format) struct Layout {
    pub text: String,
    pub(super) instances: Instances,
    pub(super) head: Vec<LineForm>,
    pub(super) item: LineForm,
    /// The problem that such files are for, if they are for one only.
    pub problem: Option<Problem>,
}

impl Layout {
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_lines(text)
            .map_err(|fault| fault.about(format_args!("the layout `{}`", excerpt(text))))
    }

    fn of_lines(text: &str) -> Result<Self> {
        let mut lines: Vec<String> = text
            .split('/')
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        let text = lines.join(" / ");
        let instances = match lines[0].as_str() {
            "instances" => Instances::Counted,
            "repeat" => Instances::UntilTheEnd,
            _ => Instances::One,
        };
        lines.drain(..usize::from(instances != Instances::One));
        let is_used = |letter: &char| {
            text.split([' ', '[', ']']).any(|word| word.eq_ignore_ascii_case(&letter.to_string()))
        };
        let letters: String = LETTERS.chars().filter(is_used).collect();
        let mut head =
            lines.iter().map(|line| LineForm::parse(line, &letters)).collect::<Result<Vec<_>>>()?;
        let Some(item) = head.pop() else { refuse!("it has no line for the items") };
        let layout = Self { text, instances, head, item, problem: None };
        layout.check(letters.len()).map(|()| layout)
    }

    fn check(&self, axes: usize) -> Result<()> {
        let head: Vec<&Word> = self.head.iter().flat_map(|line| &line.words).collect();
        let is_of_head = |word: &Word| {
            matches!(
                word,
                Word::Items | Word::Boxes | Word::Dimension | Word::Wall(_) | Word::Walls
            )
        };
        let is_free = |word: &Word| matches!(word, Word::Skipped | Word::Tag(_));
        if self.item.words.iter().any(is_of_head)
            || head.iter().any(|word| !is_of_head(word) && !is_free(word))
        {
            refuse!(
                "the last line describes an item, with sides in lower case; the others hold `n` and the container, in capitals"
            );
        }
        let all: Vec<&Word> = head
            .iter()
            .copied()
            .chain(&self.item.words)
            .filter(|word| !is_free(word) && **word != Word::Upright)
            .collect();
        if (0..all.len()).any(|place| all[..place].contains(&all[place])) {
            refuse!("a word comes twice");
        }
        let required = &self.item.words[..self.item.words.len() - self.item.optional];
        let is_by_dimension =
            required.contains(&Word::Sides) && head.contains(&&Word::Dimension) && axes == 0;
        if !is_by_dimension
            && (axes == 0
                || all.contains(&&Word::Sides)
                || all.contains(&&Word::Walls)
                || (0..axes).any(|axis| !required.contains(&Word::Side(axis))))
        {
            refuse!("the last line needs a side for each axis, as in `n / W H / w h`");
        }
        if (1..axes)
            .any(|axis| head.contains(&&Word::Wall(axis)) && !head.contains(&&Word::Wall(axis - 1)))
        {
            refuse!("only the last side of the container may be missing");
        }
        if self.instances != Instances::One && !head.contains(&&Word::Items) {
            refuse!("several instances need `n`");
        }
        Ok(())
    }

    pub(super) fn has_tags(&self) -> bool {
        self.head
            .iter()
            .chain([&self.item])
            .flat_map(|line| &line.words)
            .any(|word| matches!(word, Word::Tag(_)))
    }
}

impl LineForm {
    fn parse(text: &str, letters: &str) -> Result<Self> {
        let (line, has_remark) =
            text.strip_suffix(" ...").map_or((text, false), |line| (line, true));
        let mut pattern =
            Self { text: text.to_owned(), words: Vec::new(), optional: 0, has_remark };
        for word in line.split(' ') {
            let inner = word.strip_prefix('[').and_then(|word| word.strip_suffix(']'));
            if inner.is_none() && pattern.optional > 0 {
                refuse!("only the last words of a line may be in brackets");
            }
            pattern.optional += usize::from(inner.is_some());
            pattern.words.push(Word::parse(inner.unwrap_or(word), letters)?);
        }
        if pattern.words.len() > MAX_FIELDS {
            refuse!("a line is past the limit of {MAX_FIELDS} words");
        }
        Ok(pattern)
    }
}

impl Word {
    fn parse(word: &str, letters: &str) -> Result<Self> {
        if let Some(axis) = letters.find(&word.to_lowercase()).filter(|_| word.len() == 1) {
            return Ok(if letters.contains(word) { Self::Side(axis) } else { Self::Wall(axis) });
        }
        if let Some(tag) = word.strip_prefix('\'').and_then(|word| word.strip_suffix('\'')) {
            return Ok(Self::Tag(tag.to_owned()));
        }
        let names = || {
            WORDS
                .iter()
                .map(|&(name, _)| name)
                .chain(["L", "W", "H", "D", "l", "w", "h", "d"])
                .collect::<Vec<_>>()
        };
        WORDS
            .iter()
            .find(|&&(name, _)| name == word)
            .map(|(_, word)| word.clone())
            .ok_or_else(|| unknown_name("word", word, &names()))
    }
}
