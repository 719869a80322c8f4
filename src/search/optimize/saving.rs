//! Hands the best packing so far to a second thread, so that saving it never holds up the search.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::model::{Layout, Number, Outcome};

/// Saves the best packing and bound of an optimisation as they improve.
pub(crate) struct Saver {
    pub save: Box<dyn Fn(&Outcome) + Send + Sync>,
    /// The time before the first save, and at least between two.
    pub pauses: (Duration, Duration),
    /// Whether what is newer than the last save is saved when the search ends.
    pub saves_at_end: bool,
}

/// The type and the layout of each container.
type Bins = (Vec<usize>, Vec<Layout>);

#[derive(Default)]
struct State {
    bins: Arc<Bins>,
    /// The packing's objective and the bound, until they are saved.
    unsaved: Option<(Number, Number)>,
    /// A packing whose objective is still to come.
    newer_bins: Option<Bins>,
    has_ended: bool,
}

/// Only the newest state is kept, however slow the saving is.
#[derive(Default)]
pub(crate) struct Newest {
    state: Mutex<State>,
    changed: Condvar,
}

impl Newest {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_packing(&self, types: &[usize], layouts: &[Layout]) {
        self.lock().newer_bins = Some((types.to_vec(), layouts.to_vec()));
    }

    pub fn set_values(&self, objective: &Number, bound: &Number) {
        let mut state = self.lock();
        if let Some(bins) = state.newer_bins.take() {
            state.bins = bins.into();
        }
        if state.unsaved.replace((objective.clone(), bound.clone())).is_none() {
            self.changed.notify_one();
        }
    }

    /// Runs `search`, and saves meanwhile what `outcome` makes of each state.
    pub fn save_during<T>(
        &self,
        saver: &Saver,
        outcome: impl Fn(&Bins, (Number, Number)) -> Outcome + Send,
        search: impl FnOnce() -> T,
    ) -> T {
        std::thread::scope(|scope| {
            scope.spawn(move || self.keep_saving(saver, outcome));
            let _end = End(self);
            search()
        })
    }

    fn keep_saving(&self, saver: &Saver, outcome: impl Fn(&Bins, (Number, Number)) -> Outcome) {
        let mut pause = saver.pauses.0;
        let mut has_ended = false;
        while !has_ended {
            drop(self.changed.wait_timeout_while(self.lock(), pause, |state| !state.has_ended));
            let is_idle = |state: &mut State| !state.has_ended && state.unsaved.is_none();
            let mut state = self
                .changed
                .wait_while(self.lock(), is_idle)
                .unwrap_or_else(PoisonError::into_inner);
            pause = saver.pauses.1;
            has_ended = state.has_ended;
            let bins = state.bins.clone();
            let values = state.unsaved.take();
            drop(state);
            if let Some(values) = values.filter(|_| !has_ended || saver.saves_at_end) {
                (saver.save)(&outcome(&bins, values));
            }
        }
    }
}

/// Ends the saving thread, even if a user's engine panics.
struct End<'a>(&'a Newest);

impl Drop for End<'_> {
    fn drop(&mut self) {
        self.0.lock().has_ended = true;
        self.0.changed.notify_one();
    }
}
