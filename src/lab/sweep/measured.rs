//! What came of one run.

use serde::{Deserialize, Serialize};

use crate::model::{Improvement, Number, Stats, Status};
use crate::support::budget::StoppedBy;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RunStatus {
    Feasible,
    Infeasible,
    Optimal,
    Unknown,
    Timeout,
    Memout,
    #[default]
    Error,
    Wrong,
}

impl From<Status> for RunStatus {
    fn from(status: Status) -> Self {
        match status {
            Status::Feasible => Self::Feasible,
            Status::Infeasible => Self::Infeasible,
            Status::Optimal => Self::Optimal,
            Status::Unknown => Self::Unknown,
        }
    }
}

impl RunStatus {
    pub fn name(self) -> &'static str {
        ["feasible", "infeasible", "optimal", "unknown", "timeout", "memout", "error", "wrong"]
            [self as usize]
    }

    /// Whether the run ended without an answer of its own, so that `--retry` repeats it.
    pub fn has_failed(self) -> bool {
        matches!(self, Self::Error | Self::Memout | Self::Timeout)
    }

    pub fn has_packing(self) -> bool {
        matches!(self, Self::Feasible | Self::Optimal)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub status: RunStatus,
    pub objective: Option<Number>,
    pub bound: Option<Number>,
    pub wall_s: f64,
    pub cpu_s: f64,
    pub peak_rss_kb: u64,
    /// The seconds that the solver reports.
    pub seconds: Option<f64>,
    pub proof_bytes: Option<u64>,
    pub check_s: Option<f64>,
    pub host: String,
    pub note: String,
    /// Relative to the folder.
    pub log: String,
    pub stats: Stats,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StoppedBy>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encode_s: Option<f64>,
    /// The runs that the sweep made at a time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub jobs: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub improvements: Vec<Improvement>,
}

impl Measured {
    /// Lines written before `stopped_by` was kept say it only in their note.
    pub(super) fn migrate(&mut self) {
        if self.jobs.is_none() && self.note.starts_with("time limit") {
            self.stopped_by = Some(StoppedBy::TimeLimit);
        }
    }

    pub(super) fn mark_wrong(&mut self, fault: &str) {
        self.note = format!("said {}, but {fault}", self.status.name());
        self.status = RunStatus::Wrong;
    }

    /// Whether it has a verified packing. A run that was killed may have its last.
    pub fn has_packing(&self) -> bool {
        self.status.has_packing() || (self.status.has_failed() && self.objective.is_some())
    }
}
