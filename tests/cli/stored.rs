//! What users stored with each format version still opens whole. The files are never regenerated.

use std::collections::BTreeSet;

use super::*;

fn stored() -> Desk {
    let desk = Desk::new();
    for version in ["v1", "v2"] {
        let folder = format!("{}/tests/stored/{version}", env!("CARGO_MANIFEST_DIR"));
        std::os::unix::fs::symlink(folder, desk.path(version)).unwrap();
    }
    desk
}

#[test]
fn certificates_of_version_1_pass() {
    let desk = stored();
    assert!(
        desk.ok("verify v1/misfit.json --proof v1/strip-certificate")
            .out
            .contains("the least height is 6")
    );
    assert!(
        desk.ok("verify v1/misfit.json --proof v1/volume-certificate").out.contains("do not fit")
    );
}

#[test]
fn certificates_of_version_2_pass() {
    let desk = stored();
    for (instance, kind, verdict) in [
        ("jobs", "order", "the least height is 6"),
        ("misfit", "bars", "do not fit"),
        ("misfit", "fill", "do not fit"),
        ("misfit", "bin", "the least number of bins is 2"),
    ] {
        assert!(
            desk.ok(&format!("verify v2/{instance}.json --proof v2/{kind}-certificate"))
                .out
                .contains(verdict),
            "{kind}"
        );
    }
}

#[test]
fn a_result_folder_of_version_1_gives_its_rows_and_pictures() {
    let desk = stored();
    assert_eq!(desk.ok("report v1/results --out again").err, "");
    assert_eq!(desk.rows("again"), desk.rows("v1/results"));
    assert!(desk.read("again/report/index.html").contains("id=\"picture-1\""));
}

#[test]
fn a_spec_of_version_1_generates_the_same_instances() {
    let desk = stored();
    desk.ok("sweep v1/sweep.toml --out again --no-report");
    let hashes = |folder| {
        BTreeSet::from_iter(desk.rows(folder).iter().map(|row| row["instance_hash"].clone()))
    };
    assert_eq!((hashes("again").len(), hashes("again")), (7, hashes("v1/results")));
}
