//! What users stored with each format version still opens whole. The files are never regenerated.

use std::collections::BTreeSet;

use super::*;

fn stored() -> Desk {
    let desk = Desk::new();
    for version in ["v1", "v2", "v3", "v4", "b993f32"] {
        let folder = format!("{}/tests/stored/{version}", env!("CARGO_MANIFEST_DIR"));
        std::os::unix::fs::symlink(folder, desk.path(version)).unwrap();
    }
    desk
}

fn answers(desk: &Desk, folder: &str) -> BTreeSet<[String; 5]> {
    let columns = ["instance_hash", "solver", "seed", "status", "objective"];
    desk.rows(folder).iter().map(|row| columns.map(|name| row[name].clone())).collect()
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
fn certificates_of_version_3_pass() {
    let desk = stored();
    for (instance, kind, verdict) in [
        ("pinwheel", "guillotine", "do not fit"),
        ("heavy", "weight", "do not fit"),
        ("heavy", "knapsack", "the greatest value is 23"),
        ("misfit", "ranges", "do not fit"),
        ("misfit", "scan", "do not fit"),
        ("types", "types", "the least cost is 18"),
        ("free", "enclose", "the least volume is 28"),
    ] {
        let said = desk.ok(&format!("verify v3/{instance}.json --proof v3/{kind}-certificate")).out;
        assert!(said.contains(verdict), "{kind}");
    }
}

#[test]
fn a_certificate_of_version_4_passes() {
    assert!(
        stored()
            .ok("verify v4/bricks.json --proof v4/cells-certificate")
            .out
            .contains("do not fit")
    );
}

#[test]
fn a_checkpoint_of_version_1_is_resumed() {
    let desk = stored();
    desk.write("c.json", desk.read("v3/checkpoint.json"));
    let resumed = desk.json("solve v3/types.json --work-limit 1 --checkpoint c.json --json");
    assert_eq!((&resumed["status"], &resumed["objective"]), (&"optimal".into(), &18.into()));
}

#[test]
fn a_result_folder_of_version_1_gives_its_rows_and_pictures() {
    let desk = stored();
    assert_eq!(desk.ok("report v1/results --out again").err, "");
    let mut again = desk.rows("again");
    assert!(again.iter_mut().all(|row| row.remove("solved").is_some()));
    assert_eq!(again, desk.rows("v1/results"));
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

#[test]
fn a_result_folder_and_a_report_spec_of_the_second_release_give_every_entry() {
    let desk = stored();
    // That release did not pass its seeds on.
    let warned = desk.ok("report v2/results --spec v2/report.toml --out again").err;
    assert!(warned.lines().count() == 1 && warned.contains("the seeds change nothing"), "{warned}");
    let [again, stored] = ["again", "v2/results"].map(|folder| {
        let mut rows = desk.rows(folder);
        rows.sort_by_key(|row| ["instance", "solver", "seed"].map(|name| row[name].clone()));
        rows
    });
    assert_eq!((again.len(), stored.len()), (24, 24));
    for (again, stored) in again.iter().zip(&stored) {
        assert!(stored.iter().all(|(column, cell)| again[column] == *cell), "{again:?}");
    }
    let spec = desk.read("v2/report.toml");
    for name in spec.lines().filter_map(|line| line.strip_prefix("name = ")) {
        assert!(desk.path(&format!("again/report/{}.tex", name.trim_matches('"'))).exists());
    }
    assert!(desk.read("again/report/summary.md").contains("| turning opp | Lazy SAT | 8 | 8 |"));
}

#[test]
fn a_spec_of_the_second_release_gives_the_same_answers() {
    let desk = stored();
    desk.ok("sweep v2/sweep.toml --out again --no-report");
    assert_eq!(answers(&desk, "again"), answers(&desk, "v2/results"));
}

#[test]
fn a_trace_of_version_1_gives_its_page() {
    let desk = stored();
    desk.ok("trace v2/trace.jsonl --out page.html");
    assert_eq!(desk.read("page.html").matches(r#"{"event":"#).count(), 8);
}

#[test]
fn a_result_folder_of_the_third_release_passes_its_audit_and_gives_every_entry() {
    let desk = stored();
    assert!(desk.ok("audit b993f32/results").out.contains("9 packing(s) and 3 certificate(s)"));
    desk.ok("report b993f32/results --out again");
    assert_eq!(desk.rows("again"), desk.rows("b993f32/results"));
    for name in ["speed", "adds", "apart"] {
        assert!(
            desk.read(&format!("again/report/{name}.tex")).contains(r"\textsc{Auto}"),
            "{name}"
        );
    }
    desk.ok("audit again");
}

#[test]
fn a_spec_of_the_third_release_gives_the_same_answers() {
    let desk = stored();
    desk.ok("sweep b993f32/sweep.toml --out again --no-report");
    assert_eq!(answers(&desk, "again"), answers(&desk, "b993f32/results"));
}

#[test]
fn an_open_checkpoint_of_the_third_release_is_resumed() {
    let desk = stored();
    desk.write("c.json", desk.read("b993f32/strip-checkpoint.json"));
    let resumed = desk.json("solve b993f32/misfit.json --problem strip --checkpoint c.json --json");
    assert_eq!((&resumed["status"], &resumed["objective"]), (&"optimal".into(), &6.into()));
}
