//! The options of an engine or an extension: what they are, and the values chosen for a run.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use super::error::{Result, excerpt, refuse, unknown_name};

pub(crate) type Settings = Vec<(String, String)>;

type CheckText = fn(&str) -> Result<(), String>;
type CheckMember = fn(&str, &str) -> Result<(), String>;

/// A built-in option is known by this and its name where a user's option has taken the name.
const BUILT_IN: &str = "packclass.";

/// One option of an engine or an extension, settable by `--set` and in sweeps.
#[derive(Debug, Clone)]
pub struct EngineOption {
    pub(crate) name: Cow<'static, str>,
    pub(crate) default: String,
    pub(crate) help: Cow<'static, str>,
    /// The values that it takes. The list is empty for a whole number or a text.
    pub(crate) choices: &'static [&'static str],
    /// An option that is a text has this check, which says why a value will not do.
    check_text: Option<CheckText>,
    /// Other options, each with the values under which this one has an effect.
    needs: Vec<(Cow<'static, str>, &'static [&'static str])>,
    former_values: &'static [FormerValue],
    /// Whether it is a built-in option that leaves its name to a user's option of the same name.
    gives_way: bool,
    /// An option that stands for many has this check of a name and its value. Its own name is their common start.
    check_member: Option<CheckMember>,
}

/// A value that an earlier release has listed. It is still taken, and stands for another.
#[derive(Debug)]
pub(crate) struct FormerValue {
    pub value: &'static str,
    pub now: &'static str,
    /// What has become of it, for the warning.
    pub fate: &'static str,
}

impl EngineOption {
    /// An option that is `true` or `false`.
    pub fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { default: default.to_string(), ..Self::choice(name, &["true", "false"], help) }
    }

    /// An option that is one of `choices`, the first by default.
    pub fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        let default = choices.first().copied().unwrap_or("0").to_owned();
        Self {
            name: name.into(),
            default,
            help: help.into(),
            choices,
            check_text: None,
            needs: Vec::new(),
            former_values: &[],
            gives_way: false,
            check_member: None,
        }
    }

    /// An option that is a whole number from 0 up.
    pub fn number(name: &'static str, default: u64, help: &'static str) -> Self {
        Self { default: default.to_string(), ..Self::choice(name, &[], help) }
    }

    /// An option that is any text which passes `check`.
    pub(crate) fn text(
        name: &'static str,
        default: &str,
        check: CheckText,
        help: &'static str,
    ) -> Self {
        Self { default: default.into(), check_text: Some(check), ..Self::choice(name, &[], help) }
    }

    /// Stands for all options whose names begin with `start`. `check` gets the rest of a name, and its value.
    pub(crate) fn group(start: &'static str, check: CheckMember, help: &'static str) -> Self {
        Self { default: String::new(), check_member: Some(check), ..Self::choice(start, &[], help) }
    }

    /// Marks a built-in option that a release has added after users could have chosen its name for their own.
    pub(crate) fn giving_way(self) -> Self {
        Self { gives_way: true, ..self }
    }

    pub(crate) fn gives_way(&self) -> bool {
        self.gives_way
    }

    /// Renames each option that [gives way](Self::giving_way) to another in the list.
    pub(crate) fn settle_names(options: &mut [Self]) {
        for number in 0..options.len() {
            let is_rival = |other: &Self| !other.gives_way && other.name == options[number].name;
            if options[number].gives_way && options.iter().any(is_rival) {
                options[number].name = format!("{BUILT_IN}{}", options[number].name).into();
            }
        }
    }

    /// The option that a setting of this name is for. One of that very name comes before a group.
    pub(crate) fn find<'a>(options: &'a [Self], name: &str) -> Option<&'a Self> {
        let is_its_group =
            |option: &&Self| option.check_member.is_some() && name.starts_with(&*option.name);
        options
            .iter()
            .find(|option| option.name == name)
            .or_else(|| options.iter().find(is_its_group))
    }

    /// The name with its default, for a listing.
    pub(crate) fn with_default(&self) -> String {
        let rest = if self.check_member.is_some() { "NAME" } else { "" };
        format!("{}{rest}={}", self.name, self.default)
    }

    /// The values that it takes, for a listing.
    pub(crate) fn values(&self) -> String {
        match self.check_text {
            Some(_) => "a text".into(),
            None if self.choices.is_empty() => "a number".into(),
            None => self.choices.join("|"),
        }
    }

    /// Says that the option has an effect only while `other` has one of these values.
    /// Whoever sets it otherwise gets a warning.
    pub fn needs(self, other: &'static str, values: &'static [&'static str]) -> Self {
        self.needs_named(other.into(), values)
    }

    pub(crate) fn needs_named(
        mut self,
        other: Cow<'static, str>,
        values: &'static [&'static str],
    ) -> Self {
        self.needs.push((other, values));
        self
    }

    pub(crate) fn with_former_values(self, former_values: &'static [FormerValue]) -> Self {
        Self { former_values, ..self }
    }

    /// The flag that switches an extension on.
    pub(crate) fn switch(name: &str, help: &str) -> Self {
        Self {
            name: name.to_owned().into(),
            help: help.to_owned().into(),
            ..Self::flag("", false, "")
        }
    }

    fn check(&self, name: &str, value: &str) -> Result<()> {
        if let Some(check) = self.check_member {
            if let Err(cause) = check(&name[self.name.len()..], value) {
                refuse!("option `{}` cannot be `{}`: {cause}", excerpt(name), excerpt(value));
            }
        } else if let Some(check) = self.check_text {
            if let Err(cause) = check(value) {
                refuse!("option `{}` cannot be `{}`: {cause}", self.name, excerpt(value));
            }
        } else if self.choices.is_empty() {
            if value.parse::<u64>().is_err() {
                refuse!("option `{}` takes a whole number, not `{}`", self.name, excerpt(value));
            }
        } else if !self.choices.contains(&value) {
            return Err(unknown_name(&format!("value of `{}`:", self.name), value, self.choices));
        }
        Ok(())
    }
}

/// A checked value for every declared option. Reading any other is a mistake in the code that
/// reads it: that gives the empty text, and a warning in the result.
#[derive(Debug, Clone, Default)]
pub struct Options {
    values: Arc<BTreeMap<Cow<'static, str>, String>>,
    /// All copies share these warnings.
    warnings: Arc<Mutex<BTreeSet<String>>>,
    /// What a search has found worth saying of how it ran. All copies share these too.
    notes: Arc<Mutex<BTreeSet<String>>>,
}

impl Options {
    pub(crate) fn defaults(known: &[EngineOption]) -> Self {
        Self::default().completed(known)
    }

    pub(crate) fn new(known: &[EngineOption], settings: &[(String, String)]) -> Result<Self> {
        let mut options = Self::defaults(known);
        let mut chosen = Vec::new();
        for (name, value) in settings {
            let Some(option) = EngineOption::find(known, name) else {
                let names: Vec<_> = known.iter().map(|option| &option.name).collect();
                return Err(unknown_name("option", name, &names));
            };
            let value = match option.former_values.iter().find(|former| former.value == value) {
                Some(FormerValue { now, fate, .. }) => {
                    options.warn(format!("`{name}={value}` runs as `{name}={now}`: {fate}"));
                    now
                }
                None => value.as_str(),
            };
            option.check(name, value)?;
            Arc::make_mut(&mut options.values).insert(name.clone().into(), value.into());
            chosen.push((name, option));
        }
        for (name, option) in chosen {
            let is_unmet = |need: &&(Cow<str>, &[&str])| {
                options.values.get(&need.0).is_some_and(|value| !need.1.contains(&value.as_str()))
            };
            if let Some((other, _)) = option.needs.iter().find(is_unmet) {
                options.warn(format!(
                    "option `{name}` has no effect with {other}={}",
                    options.get(other)
                ));
            }
        }
        Ok(options)
    }

    /// The value of an option.
    pub fn get(&self, name: &str) -> &str {
        self.values.get(name).map(String::as_str).unwrap_or_else(|| {
            let fault = format!("option `{name}` is read but not declared, which is a bug");
            if cfg!(test) {
                panic!("{fault}");
            }
            self.warn(fault);
            ""
        })
    }

    /// The value of an option declared with [`EngineOption::flag`].
    pub fn flag(&self, name: &str) -> bool {
        self.get(name) == "true"
    }

    /// The value of an option declared with [`EngineOption::number`].
    pub fn number(&self, name: &str) -> u64 {
        self.get(name).parse().unwrap_or(0)
    }

    /// The value of an option that only some engines have.
    pub(crate) fn find(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }

    /// The value of a built-in option that [gives way](EngineOption::giving_way), or the empty text if the
    /// engine does not have it.
    pub(crate) fn built_in(&self, name: &str) -> &str {
        self.find(&format!("{BUILT_IN}{name}")).or_else(|| self.find(name)).unwrap_or("")
    }

    /// The options of a [group](EngineOption::group) that are set, each by the rest of its name.
    #[cfg(feature = "cadical")]
    pub(crate) fn of_group<'a>(
        &'a self,
        start: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        let members = self
            .values
            .iter()
            .filter_map(move |(name, value)| Some((name.strip_prefix(start)?, value.as_str())));
        members.filter(|(rest, _)| !rest.is_empty())
    }

    pub(crate) fn with(mut self, name: &'static str, value: &str) -> Self {
        Arc::make_mut(&mut self.values).insert(name.into(), value.to_owned());
        self
    }

    /// Gives each of these options its default, unless it has a value.
    pub(crate) fn completed(mut self, known: &[EngineOption]) -> Self {
        let values = Arc::make_mut(&mut self.values);
        for option in known {
            values.entry(option.name.clone()).or_insert_with(|| option.default.clone());
        }
        self
    }

    pub(crate) fn warn(&self, warning: String) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).insert(warning);
    }

    pub(crate) fn note(&self, note: String) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).insert(note);
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }
}
