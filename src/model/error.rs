//! The one error type: a cause, and the place in the input where there is one.

use std::fmt::{self, Display};
use std::path::Path;

/// A failure, with a message meant for the person who ran the program.
#[derive(Debug, Clone)]
pub struct Error {
    cause: String,
    file: Option<String>,
    line: Option<usize>,
    failed_check: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), file: None, line: None, failed_check: false }
    }

    pub(crate) fn check(cause: impl Display) -> Self {
        Self::input(cause).into_failed_check()
    }

    pub(crate) fn into_failed_check(self) -> Self {
        Self { failed_check: true, ..self }
    }

    /// The innermost place wins, here and in `in_file`.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| {
            if path == Path::new("-") {
                "standard input".into()
            } else {
                path.display().to_string()
            }
        });
        self
    }

    /// Drops the place from an error in input that was never a file.
    pub(crate) fn without_place(self) -> Self {
        Self { file: None, line: None, ..self }
    }

    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self { cause: format!("{subject}: {}", self.cause), ..self }
    }

    pub(crate) fn with_note(self, note: &str) -> Self {
        Self { cause: format!("{} ({note})", self.cause), ..self }
    }

    pub(crate) fn with_sentence(self, sentence: impl Display) -> Self {
        let end = if self.cause.ends_with('?') { "" } else { "." };
        Self { cause: format!("{}{end} {sentence}", self.cause), ..self }
    }

    /// Whether a check failed (an invalid packing or proof) rather than the input being bad.
    pub fn is_failed_check(&self) -> bool {
        self.failed_check
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        let text = error.to_string();
        let place = format!(" at line {} column {}", error.line(), error.column());
        let Some(cause) = text.strip_suffix(&place) else { return Self::input(text) };
        Self::input(format!("{cause} (column {})", error.column())).at_line(error.line())
    }
}

/// Names the file that a failed operation was about.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<Error>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|error| error.into().in_file(path))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::input(error)
    }
}

/// Returns from the function with an input error.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::model::error::Error::input(format!($($message)*))) };
}

/// Returns a failed check.
macro_rules! reject {
    ($($message:tt)*) => { return Err($crate::model::error::Error::check(format!($($message)*))) };
}
pub(crate) use reject;

pub(crate) use refuse;

/// Returns from the function with a failed check, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err($crate::model::error::Error::check(format!($($message)*)));
        }
    };
}
pub(crate) use ensure;

/// The error for a name that is not among `known`, with the nearest one that is.
pub(crate) fn unknown_name<S: AsRef<str>>(what: &str, name: &str, known: &[S]) -> Error {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let name = excerpt(name);
    match known.iter().min_by_key(|other| strsim::damerau_levenshtein(&name, other)) {
        Some(nearest) => Error::input(format!(
            "unknown {what} `{name}`; did you mean `{nearest}`? Known: {}",
            known.join(", ")
        )),
        None => Error::input(format!("unknown {what} `{name}`; there are none here")),
    }
}

/// Input text made fit to quote in a message: short, and with no control characters.
pub(crate) fn excerpt(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    printable(&short) + if short.len() < text.len() { "…" } else { "" }
}

/// Text that cannot steer a terminal or break a line.
pub(crate) fn printable(text: &str) -> String {
    let unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if unprintable(c) { ' ' } else { c }).collect()
}
