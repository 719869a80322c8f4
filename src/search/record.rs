//! The tree of `ranges` or `scan` as a certificate holds it: one word for each node, in the order of the search.
//! `docs/certificates.md` lists the words.

use std::fmt::{Arguments, Write};

use crate::engine::evidence::{Grounds, TreeKind};
use crate::engine::{Run, Verdict};
use crate::support::budget::Stop;

const MAX_BYTES: usize = 400 << 20;

/// It writes nothing unless the run is certifying.
pub(super) struct Record(Option<String>);

impl Record {
    pub fn new(run: &Run) -> Self {
        Self(run.certifying.then(String::new))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn word(&mut self, word: Arguments) -> Result<(), Stop> {
        self.0.as_mut().map_or(Ok(()), |tree| append(tree, word))
    }

    /// The verdict of a search that has found no packing.
    pub fn verdict(self, kind: TreeKind, run: &Run) -> Verdict {
        let transposed = run.option("axis") == "y";
        self.0.map_or(Verdict::Infeasible, |words| {
            Verdict::Refuted(Grounds::Tree { kind, transposed, words }.into())
        })
    }
}

fn append(tree: &mut String, word: Arguments) -> Result<(), Stop> {
    match write!(tree, "{word} ") {
        Ok(()) if tree.len() < MAX_BYTES => Ok(()),
        _ => Err(Stop::Declined(format!("the tree is past the limit of {} MiB", MAX_BYTES >> 20))),
    }
}
