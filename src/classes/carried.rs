//! What a [`Run`] carries for the searches for a class: their extensions and their trace.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::Trace;
use super::backend::Backend;
use super::extend::Extensions;
use crate::engine::Run;

impl Run {
    pub(crate) fn with_extensions(self, extensions: Extensions) -> Self {
        Self { extensions: (!extensions.is_empty()).then(|| Arc::new(extensions) as _), ..self }
    }

    /// The extensions that are switched on.
    pub(crate) fn extensions(&self) -> &Extensions {
        static NONE: Extensions = Extensions::NONE;
        self.extensions.as_ref().and_then(|extensions| extensions.downcast_ref()).unwrap_or(&NONE)
    }

    pub(crate) fn start_trace(&mut self) -> Rc<RefCell<Trace>> {
        let trace = Rc::<RefCell<Trace>>::default();
        self.trace = Some(trace.clone());
        trace
    }

    /// Writes to the trace, if there is one.
    #[inline]
    pub(crate) fn trace(&self, write: impl FnOnce(&mut Trace)) {
        if let Some(trace) =
            self.trace.as_ref().and_then(|trace| trace.downcast_ref::<RefCell<Trace>>())
        {
            write(&mut trace.borrow_mut());
        }
    }

    pub(crate) fn count_solver(&self, solver: &mut dyn Backend) {
        self.count("variables", solver.variable_count() as u64);
        solver.counts().into_iter().for_each(|(name, count)| self.count(name, count));
    }
}
