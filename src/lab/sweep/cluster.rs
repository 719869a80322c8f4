//! What a sweep asks of a Slurm cluster.

use serde::Deserialize;

/// The settings of a cluster, from the spec's `[slurm]` table or from the command line.
#[derive(Clone, Default, Deserialize, clap::Args)]
#[serde(deny_unknown_fields)]
pub(crate) struct Cluster {
    /// The Slurm partition
    #[arg(long, requires = "slurm")]
    pub(super) partition: Option<String>,
    /// The Slurm account
    #[arg(long, requires = "slurm")]
    pub(super) account: Option<String>,
    /// The time of each Slurm task, as for sbatch [default: its worst case]
    #[arg(long, requires = "slurm")]
    pub(super) time: Option<String>,
    /// The number of Slurm tasks [default: 100, within the cluster's limit]
    #[arg(long, requires = "slurm")]
    pub(super) tasks: Option<std::num::NonZeroUsize>,
}

impl Cluster {
    pub fn or(self, spec: Self) -> Self {
        Self {
            partition: self.partition.or(spec.partition),
            account: self.account.or(spec.account),
            time: self.time.or(spec.time),
            tasks: self.tasks.or(spec.tasks),
        }
    }
}
