//! What an engine is, what it has at hand, and how several share one task. The engines themselves
//! are in `classes` and `search`.

mod contract;
pub(crate) mod evidence;
pub(crate) mod favourites;
pub(crate) mod guard;
pub(crate) mod portfolio;
mod run;
mod sat_engine;
pub(crate) mod threads;

pub use contract::{Engine, Verdict};
pub(crate) use contract::{Lower, all_options, probe_afresh, probes_downwards, takes_families};
pub use evidence::Evidence;
pub use run::Run;
pub(crate) use sat_engine::{NextProbe, Offer, Probe, SatEngine};
