//! JSON values that know their line, and whose numbers are read from their own text.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::counts::whole_number;
use super::files::line_at;
use crate::model::error::{Error, Result, excerpt, unknown_name};
use crate::model::{Number, limits};

const MAX_KEYS: usize = 1000;

/// The text with its comments blanked out, if it nests no deeper than the limit.
pub(crate) fn prepare(text: &str) -> Result<String> {
    let mut bytes = text.as_bytes().to_vec();
    let mut at = 0;
    let mut depth = 0usize;
    let mut last_comma = None;
    while at < bytes.len() {
        let end_of =
            |closer: &str| text[at..].find(closer).map(|offset| at + offset + closer.len());
        let comment_end = match bytes[at..] {
            [b'#', ..] | [b'/', b'/', ..] => end_of("\n").or(Some(bytes.len())),
            [b'/', b'*', ..] => end_of("*/"),
            _ => None,
        };
        if let Some(end) = comment_end {
            bytes[at..end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
            at = end;
            continue;
        }
        if let (Some(comma), b']' | b'}') = (last_comma, bytes[at]) {
            let cause = format!(
                "JSON allows no trailing comma; remove the one before `{}`",
                bytes[at] as char
            );
            return Err(Error::input(cause).at_line(line_at(text, comma)));
        }
        last_comma = if bytes[at] == b',' {
            Some(at)
        } else {
            last_comma.filter(|_| bytes[at].is_ascii_whitespace())
        };
        match bytes[at] {
            b'"' => {
                at += 1;
                while bytes.get(at).is_some_and(|&byte| byte != b'"') {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(Error::input(format!(
                "nested past the limit of {} levels",
                limits::NESTING
            ))
            .at_line(line_at(text, at)));
        }
        at += 1;
    }
    String::from_utf8(bytes).map_err(Error::input)
}

#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    raw: &'a RawValue,
    document: &'a str,
}

impl<'a> Json<'a> {
    /// `document` comes from [`prepare`].
    pub fn parse(document: &'a str) -> Result<Self> {
        Ok(Self { raw: serde_json::from_str(document)?, document })
    }

    pub fn place(&self, error: Error) -> Error {
        error.at_line(line_at(
            self.document,
            self.raw.get().as_ptr().addr() - self.document.as_ptr().addr(),
        ))
    }

    pub fn error(&self, cause: impl fmt::Display) -> Error {
        self.place(Error::input(cause))
    }

    pub fn read<T: Deserialize<'a>>(&self, expected: &str) -> Result<T> {
        serde_json::from_str(self.raw.get()).map_err(|_| {
            self.error(format!("expected {expected}, found `{}`", excerpt(self.raw.get())))
        })
    }

    pub fn is_null(&self) -> bool {
        self.raw.get() == "null"
    }

    /// Whether the value switches something off, or asks for nothing.
    pub fn is_nothing(&self) -> bool {
        ["null", "false", "0", "[]"].contains(&self.raw.get())
    }

    pub fn is_list(&self) -> bool {
        self.raw.get().starts_with('[')
    }

    pub fn text(&self) -> Result<String> {
        self.read("a string")
    }

    pub fn number(&self) -> Result<Number> {
        Number::from_json(self.raw, limits::DIGITS).map_err(|error| self.place(error))
    }

    pub fn count(&self) -> Result<u64> {
        whole_number(&self.number()?).map_err(|error| self.place(error))
    }

    /// The entries of a list of at most `limit` of `what`.
    pub fn list(&self, limit: usize, what: &str) -> Result<Vec<Self>> {
        if !self.is_list() {
            self.read::<Vec<()>>("a list")?;
        }
        let entries =
            serde_json::Deserializer::from_str(self.raw.get()).deserialize_seq(AtMost(limit));
        let entries =
            entries.map_err(|_| self.error(format!("the {what} are past the limit of {limit}")))?;
        Ok(entries.into_iter().map(|raw| Self { raw, ..*self }).collect())
    }

    pub fn object(&self) -> Result<Object<'a>> {
        let Members(members) = self.read("an object")?;
        let mut object = Object { whole: *self, members: Vec::new() };
        for (key, raw) in members {
            let value = Self { raw, ..*self };
            if object.members.iter().any(|(name, _)| *name == key) {
                return Err(value.error(format!("the key `{}` is given twice", excerpt(&key))));
            }
            object.members.push((key, value));
        }
        Ok(object)
    }
}

pub(crate) struct Object<'a> {
    whole: Json<'a>,
    pub members: Vec<(String, Json<'a>)>,
}

impl<'a> Object<'a> {
    /// The value under a key, unless it is missing or `null`.
    pub fn get(&self, key: &str) -> Option<Json<'a>> {
        self.members
            .iter()
            .find(|&(name, value)| name == key && !value.is_null())
            .map(|&(_, value)| value)
    }

    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        let unknown = self.members.iter().find(|&(name, _)| !known.contains(&name.as_str()));
        unknown.map_or(Ok(()), |(key, value)| Err(value.place(unknown_name("key", key, known))))
    }

    pub fn need(&self, key: &str) -> Result<Json<'a>> {
        self.get(key).ok_or_else(|| self.whole.error(format!("the key `{key}` is missing")))
    }
}

/// An object's members in order, with repeated keys kept so that they can be refused.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
            if self.0.len() > MAX_KEYS {
                return Err(serde::de::Error::custom("too many keys"));
            }
        }
        Ok(self)
    }
}

/// Reads a list, and gives up as soon as it has more entries than this.
struct AtMost(usize);

impl<'de> Visitor<'de> for AtMost {
    type Value = Vec<&'de RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    /// Entries left unread are an error to the deserializer.
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).take(self.0).collect()
    }
}
