//! Labels with a LaTeX form.
//!
//! All text that reaches LaTeX is escaped. So the LaTeX files are made from a second report, in which each such label
//! is one private character, and that character's escape is then replaced by the label's own source.

use std::collections::BTreeMap;

use super::escape::latex;
use super::spec::Label;

/// The start of the second private use area, which has no letters of any font that LaTeX knows.
const FIRST_STAND_IN: u32 = 0x10_0000;

#[derive(Default)]
pub(super) struct Labels {
    pub texts: BTreeMap<String, String>,
    /// The labels with the stand-ins.
    pub for_latex: BTreeMap<String, String>,
    /// Each escaped stand-in with its source.
    sources: Vec<(String, String)>,
}

impl Labels {
    pub fn new(labels: &BTreeMap<String, Label>) -> Self {
        let mut all = Self::default();
        let mut stand_ins = (FIRST_STAND_IN..).map_while(char::from_u32).map(String::from);
        for (name, label) in labels {
            let (Label::Plain(text) | Label::Both { text, .. }) = label;
            let stand_in = match label {
                Label::Both { latex: source, .. } => stand_ins.next().inspect(|stand_in| {
                    all.sources.push((latex(stand_in), format!("{{{source}}}")))
                }),
                Label::Plain(_) => None,
            };
            all.texts.insert(name.clone(), text.clone());
            all.for_latex.insert(name.clone(), stand_in.unwrap_or(text.clone()));
        }
        all
    }

    pub fn have_latex(&self) -> bool {
        !self.sources.is_empty()
    }

    pub fn filled_in(&self, source: String) -> String {
        self.sources.iter().fold(source, |source, (stand_in, own)| {
            // A comment holds one line.
            let replaced = |line: &str| {
                line.replace(
                    stand_in,
                    &if line.starts_with('%') { own.replace('\n', " ") } else { own.clone() },
                )
            };
            source.split_inclusive('\n').map(replaced).collect()
        })
    }
}
