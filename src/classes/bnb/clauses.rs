//! The clauses that hold throughout the tree, listed under each of their literals.

use crate::classes::extend::Cut;
use crate::classes::partial::Lit;
use crate::classes::partial::variable::slot;

#[derive(Clone, Default)]
pub(super) struct Clauses {
    pub all: Vec<Cut>,
    /// The clauses of each literal. The list is empty while there are none.
    by_literal: Vec<Vec<u32>>,
}

impl Clauses {
    /// `last` is the last variable that there is by now.
    pub fn extend(&mut self, cuts: Vec<Cut>, last: usize) {
        for cut in cuts {
            self.by_literal.resize(2 * last + 2, Vec::new());
            cut.lits.iter().for_each(|&lit| self.by_literal[slot(lit)].push(self.all.len() as u32));
            self.all.push(cut);
        }
    }

    /// The clauses that have lost a literal now that `lit` is true.
    #[inline]
    pub fn shortened_by(&self, lit: Lit) -> impl Iterator<Item = &Cut> {
        self.by_literal
            .get(slot(-lit))
            .into_iter()
            .flatten()
            .map(|&index| &self.all[index as usize])
    }
}
