//! What the searches for the cheapest bins share.

use std::cell::RefCell;
use std::rc::Rc;

use super::columns::{ColumnPool, DualCut};

pub(super) struct Pools {
    pub columns: Rc<ColumnPool>,
    /// The cuts that are proved so far.
    pub cuts: RefCell<Vec<Rc<DualCut>>>,
    /// Whether column generation is likely to converge, and so is used.
    pub has_master: bool,
}

impl Pools {
    pub fn new(columns: Rc<ColumnPool>, has_master: bool) -> Self {
        let cuts = DualCut::plain(&columns).into_iter().map(Rc::new).collect();
        Self { columns, cuts: RefCell::new(cuts), has_master }
    }
}
