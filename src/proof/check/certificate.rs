//! What `certificate.json` holds, and the names of the other files. `docs/certificates.md` explains each part.

use serde::{Deserialize, Serialize};

use crate::model::{Number, Problem};

pub(crate) const FORMAT_VERSION: u64 = 4;
pub(crate) const CERTIFICATE: &str = "certificate.json";
pub(crate) const PACKING: &str = "packing.json";
pub(crate) const FORMULA: &str = "formula.cnf";
pub(crate) const REASONS: &str = "reasons.txt";
pub(crate) const VARIABLES: &str = "variables.txt";
pub(crate) const DRAT: &str = "refutation.drat";
pub(crate) const LRAT: &str = "refutation.lrat";
/// It has a folder for each core or container that is refuted by clauses, named by its number.
pub(crate) const PARTS: &str = "parts";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    pub format_version: u64,
    pub problem: Problem,
    pub claim: Claim,
    /// The height that `refutation` is about, for an optimal strip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refuted_height: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refutation: Option<Argument>,
    /// The containers that are too small, for `enclose`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refuted_containers: Vec<RefutedContainer>,
    /// The lemmas behind an answer to `knapsack` or `bin`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lemmas: Option<Lemmas>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Claim {
    Feasible,
    Infeasible,
    Optimal,
}

/// Why boxes do not fit. `boxes` names the item of each box, and `units` gives the unit of each axis.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Argument {
    Oversized {
        item: usize,
    },
    Weight,
    Volume {
        boxes: Vec<usize>,
        units: Vec<Number>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        tables: Vec<Option<Lengths>>,
        scales: Vec<String>,
    },
    Clash {
        boxes: Vec<usize>,
        units: Vec<Number>,
    },
    Clique {
        boxes: Vec<usize>,
        units: Vec<Number>,
        axis: usize,
    },
    Cells {
        boxes: Vec<usize>,
        units: Vec<Number>,
        /// The rising points on each axis.
        points: Vec<Vec<u128>>,
        /// The weight of each point of their grid, with the first axis running fastest.
        weights: Vec<u64>,
    },
    Clauses {
        boxes: Vec<usize>,
        units: Vec<Number>,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        lrat: bool,
    },
    Ranges(Tree),
    Scan(Tree),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tree {
    pub boxes: Vec<usize>,
    pub units: Vec<Number>,
    /// Whether `x` is the second axis.
    pub transposed: bool,
    pub tree: String,
}

impl Argument {
    /// The boxes and units of an argument that is about their sizes alone, and so holds for any set with them in it.
    pub fn boxes(&self) -> Option<(&[usize], &[Number])> {
        match self {
            Self::Oversized { .. } | Self::Weight => None,
            Self::Volume { boxes, units, .. }
            | Self::Clash { boxes, units }
            | Self::Clique { boxes, units, .. }
            | Self::Cells { boxes, units, .. }
            | Self::Clauses { boxes, units, .. }
            | Self::Ranges(Tree { boxes, units, .. })
            | Self::Scan(Tree { boxes, units, .. }) => Some((boxes, units)),
        }
    }
}

/// New lengths for one axis.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lengths {
    pub container: u128,
    pub boxes: Vec<u128>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RefutedContainer {
    pub size: Vec<Number>,
    pub refutation: Argument,
}

/// Facts about sets of boxes. Each rests only on those before it.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lemmas {
    /// Each type of container has some choices of one scale per axis.
    pub scales: Vec<Vec<Vec<String>>>,
    pub cores: Vec<Core>,
    #[serde(rename = "weighings", default, skip_serializing_if = "Vec::is_empty")]
    pub dual_cuts: Vec<DualCut>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shortages: Vec<Shortage>,
    /// A knapsack has this tree over the sets that would be worth more.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub tree: String,
}

/// The boxes of the refutation do not fit one container of this type.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Core {
    pub bin_type: usize,
    pub refutation: Argument,
}

/// Each kind has a dual value, and in no bin do those sum to more than the `most` of its type.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DualCut {
    #[serde(rename = "weights")]
    pub duals: Vec<u128>,
    pub most: Vec<u128>,
    /// There is one for each type.
    pub trees: Vec<String>,
}

/// So many bins of each type do not hold so many boxes of each kind.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shortage {
    pub bins: Vec<u64>,
    pub boxes: Vec<u64>,
    /// For each type, `trees` goes through the ways to fill the bin that has a box of this kind.
    pub first: usize,
    pub trees: Vec<String>,
}
