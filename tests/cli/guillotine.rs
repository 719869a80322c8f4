//! From a cut list to a cutting plan.

use super::*;

const PINWHEEL: &str = r#"{"container": [5, 5], "items": [{"size": [3, 2], "count": 2}, {"size": [2, 3], "count": 2}]}"#;

#[test]
fn a_cut_list_gives_cuts_in_the_text_the_json_and_the_picture() {
    let desk = Desk::new();
    desk.write("parts.csv", "name,length,width,qty\nside,700,300,4\n")
        .write("sheets.csv", "length,width\n1403,603\n");
    let command = "solve parts.csv --containers sheets.csv --guillotine --gap 3";
    let text = desk.ok(&format!("{command} --draw plan.svg")).out;
    assert!(text.contains("cut 1 in bin 0 across axis 0, from (700, 0) to (703, 603)"), "{text}");
    assert_eq!(desk.json(&format!("{command} --json"))["cuts"].as_array().unwrap().len(), 3);
    assert_eq!(desk.read("plan.svg").matches(r##"stroke="#C80000""##).count(), 3);
}

#[test]
fn a_pinwheel_is_rejected_refuted_and_kept_from_what_cannot_cut() {
    let desk = Desk::new();
    desk.write("a.json", PINWHEEL);
    desk.write("r.json", desk.ok("solve a.json --json").out);
    desk.fails("verify a.json r.json --guillotine", 1, "no cut from wall to wall");
    desk.fails("solve a.json --guillotine --start r.json", 2, "no cut from wall to wall");
    assert!(desk.ok("solve a.json --guillotine --proof p").out.contains("infeasible"));
    desk.ok("verify a.json --guillotine --proof p");
    desk.fails("verify a.json --proof p", 1, "does not ask for guillotine cuts");
    let reasons = desk.read("p/reasons.txt");
    desk.write("p/reasons.txt", reasons.replacen("guillotine 0 1 2 3", "guillotine 0 1 2", 1));
    desk.fails("verify a.json --guillotine --proof p", 1, "not connected");
    for engine in ["order", "cells"] {
        assert!(
            desk.ok(&format!("solve a.json --guillotine --engine {engine}"))
                .out
                .contains("infeasible")
        );
    }
    for engine in ["scan", "ranges"] {
        assert!(
            desk.ok(&format!("solve a.json --guillotine --engine {engine}"))
                .out
                .contains("does not handle guillotine cuts")
        );
    }
    assert!(desk.ok("solve a.json --engine patterns").out.contains("only for guillotine cuts"));
    desk.fails("encode a.json --guillotine", 2, "guillotine cuts");
    desk.fails("encode a.json --guillotine --to minizinc", 2, "guillotine cuts");
}

#[test]
fn a_sweep_takes_the_known_answers_for_guillotine_cuts() {
    let desk = Desk::new();
    desk.write("suite/a.json", PINWHEEL)
        .write("suite/expected.csv", "instance,status\na,feasible\n");
    desk.write(
        "s.toml",
        "[[suite]]\npath = 'suite'\nguillotine = true\n[[solver]]\nengine = 'auto'\n",
    );
    assert!(desk.ok("sweep s.toml --out a --no-report").err.contains("skipped expected.csv"));
    assert_eq!(desk.rows("a")[0]["status"], "infeasible");
    desk.write("suite/expected-guillotine.csv", "instance,status\na,feasible\n")
        .run("sweep s.toml --out b --no-report");
    assert_eq!(desk.rows("b")[0]["status"], "wrong");
}
