//! The commands that take one instance.

use std::io::{BufRead, BufReader};

use super::*;

const ENGINES: [&str; 6] = ["auto", "sat", "bnb", "scan", "order", "ranges"];

fn hard(desk: &Desk) {
    desk.write("hard.json", desk.ok("generate tight --boxes 45 --side 997 --waste 0.001").out);
}

#[test]
fn every_engine_answers_and_its_packing_verifies() {
    let desk = Desk::new();
    desk.write("fits.json", FITS).write("misfit.json", MISFIT);
    for engine in ENGINES {
        assert_eq!(
            desk.json(&format!("solve misfit.json --json --engine {engine}"))["status"],
            "infeasible"
        );
        desk.write(
            "result.json",
            desk.ok(&format!("solve fits.json --json --engine {engine}")).out,
        );
        assert!(
            desk.ok("verify fits.json result.json").out.starts_with("valid packing of 4 boxes")
        );
        desk.fails("verify misfit.json result.json", 1, "result.json: item 0 is placed 2 times");
    }
}

#[test]
fn numbers_are_exact() {
    let desk = Desk::new();
    for (container, first, second, status) in [
        ("[0.3, 1]", "[0.1, 1]", "[0.2, 1]", "feasible"),
        ("[0.3, 1]", "[0.1, 1]", "[0.200000000001, 1]", "infeasible"),
        ("[9007199254740993, 1]", "[9007199254740992, 1]", "[1, 1]", "feasible"),
        ("[9007199254740992, 1]", "[9007199254740992, 1]", "[1, 1]", "infeasible"),
        (
            "[1e30, 1e30]",
            "[500000000000000000000000000001, 1e30]",
            "[499999999999999999999999999999, 3]",
            "feasible",
        ),
        ("[1e30, 1e30]", "[500000000000000000000000000001, 1e30]", "[5e29, 3]", "infeasible"),
        ("[1, 0]", "[1, 0]", "[1, 0]", "feasible"),
        ("[1, 1]", "[2, 0]", "[1, 1]", "infeasible"),
    ] {
        desk.write("a.json", format!(r#"{{"container": {container}, "items": [{{"size": {first}}}, {{"size": {second}}}]}}"#));
        for engine in ["auto", "sat", "bnb", "order"] {
            assert_eq!(
                desk.json(&format!("solve a.json --json --engine {engine}"))["status"],
                status,
                "{container} {engine}"
            );
        }
    }
    desk.write("a.json", r#"{"container": [1], "items": [{"size": ["1/3"], "count": 3}]}"#);
    assert!(desk.ok("solve a.json --json").out.contains(r#""position":["2/3"]"#));
}

#[test]
fn a_limit_gives_unknown_and_counts_repeat() {
    let desk = Desk::new();
    hard(&desk);
    for engine in ENGINES {
        let timed =
            desk.json(&format!("solve hard.json --json --engine {engine} --time-limit 0.05"));
        assert_eq!(
            (&timed["status"], &timed["reason"]),
            (&"unknown".into(), &"time limit".into()),
            "{engine}"
        );
        let counts = || {
            let mut result = desk.json(&format!(
                "solve hard.json --json --engine {engine} --work-limit 30000000 --seed 3"
            ));
            assert_eq!(result["reason"], "work limit");
            result["stats"].as_object_mut().unwrap().retain(|name, _| !name.ends_with("_us"));
            result["stats"].take()
        };
        assert_eq!(counts(), counts());
    }
}

#[test]
fn ctrl_c_prints_the_best_packing_so_far() {
    let desk = Desk::new();
    hard(&desk);
    for problem in ["strip", "bin", "knapsack"] {
        let mut child = desk.start(&format!("solve hard.json --json --problem {problem}"));
        let mut progress = String::new();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut progress).unwrap();
        assert!(progress.contains("objective") && progress.contains("bound"));
        signal(&child, Signal::INT);
        let ran = finish(child);
        assert!(
            ran.code == 130
                && ran.out.contains(r#""status":"feasible""#)
                && ran.out.contains("interrupted")
        );
        assert!(
            desk.write("result.json", ran.out)
                .ok("verify hard.json result.json")
                .out
                .contains(problem)
        );
    }
}

#[test]
fn bad_input_names_file_line_and_cause() {
    let desk = Desk::new();
    desk.write("bad.json", "{\"container\": [5, 5],\n\"items\": [{\"size\": [1 }]}")
        .write("fits.json", FITS);
    desk.write(
        "many.json",
        r#"{"container": [5], "items": [{"size": [1], "count": 1000000000000}]}"#,
    );
    desk.write("boxes.csv", "w,h\n1,2\n");
    for (arguments, message) in [
        ("solve bad.json", "bad.json, line 2: expected `,` or `]`"),
        ("solve absent.json", "absent.json: No such file"),
        ("solve /dev/zero", "past the limit of 16 MiB"),
        ("solve many.json", "many.json: 1000000000000 boxes are past the limit"),
        ("solve boxes.csv", "--container 10x8"),
        ("solve boxes.csv --container 4x4x4", "2 side(s), but the container has 3"),
        ("solve fits.json --engine sta", "did you mean `sat`?"),
        ("solve fits.json --engine sat --set c4=egaer", "did you mean `eager`?"),
        ("solve fits.json --time-limit nan", "seconds"),
        ("solve fits.json --threads 0", "threads"),
        ("solve fits.json --index 2", "there is no instance 2"),
        ("solve fits.json --draw a.bmp", ".svg, .pdf or .png"),
        ("solve fits.json --engine bnb --proof p", "cannot certify"),
        ("solve fits.json --proof .", "no part of a certificate"),
        ("generate tight --boxes 0", "`boxes` must be"),
    ] {
        desk.fails(arguments, 2, message);
    }
}

#[test]
fn an_instance_too_large_for_an_engine_is_unknown_with_the_reason() {
    let desk = Desk::new();
    desk.write(
        "many.json",
        r#"{"container": [200, 200], "items": [{"size": [1, 2], "count": 5000}]}"#,
    );
    for engine in &ENGINES[1..] {
        let result = desk.json(&format!("solve many.json --json --engine {engine}"));
        assert!(
            result["status"] == "unknown"
                && result["reason"].as_str().unwrap().contains("too large"),
            "{result}"
        );
    }
    assert_eq!(desk.json("solve many.json --json")["placements"].as_array().unwrap().len(), 5000);
}

#[test]
fn from_a_spreadsheet_to_a_picture() {
    let desk = Desk::new();
    desk.write(
        "boxes.csv",
        "Order 7\nName;Breadth;Height;Qty;Weight\n<b>&;2,5;4;2;9\nbase;7,5;4;1;9\n",
    );
    let result = desk.json("solve boxes.csv --container 10x8 --json --draw packing.svg");
    assert!(
        result["status"] == "feasible"
            && result["warnings"][0].as_str().unwrap().contains("weights")
    );
    assert!(desk.read("packing.svg").contains("&lt;b&gt;&amp;"));
    desk.write("cubes.json", desk.ok("generate mpv --boxes 8").out)
        .ok("solve cubes.json --draw bins.png");
    assert!(fs::read(desk.path("bins.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn certificates_explanations_and_models() {
    let desk = Desk::new();
    desk.write("fits.json", FITS)
        .write("misfit.json", MISFIT.replace("}]}", r#"}, {"size": [1, 1]}]}"#));
    desk.ok("solve misfit.json --engine sat --proof proof");
    assert!(desk.ok("verify misfit.json --proof proof").out.contains("do not fit"));
    desk.fails("verify fits.json --proof proof", 1, "proof/");
    let explanation = desk.json("solve misfit.json --json --explain")["explanation"].take();
    assert_eq!(
        explanation.to_string(),
        r#"{"minimal":true,"items":[{"item":0,"count":1},{"item":1,"count":4}]}"#
    );
    let cut_short =
        desk.json("solve misfit.json --json --explain --work-limit 1500")["explanation"].take();
    assert_eq!(cut_short["minimal"], false);

    desk.write("pair.json", r#"{"container": [2], "items": [{"size": [1], "count": 2}]}"#);
    assert!(
        desk.ok("encode pair.json")
            .out
            .contains("c variable 2: box 1 starts at 1 or later on axis 0\n")
    );
    assert_eq!(
        desk.write("model", "s SATISFIABLE\nv -1 2 3 0\n").json("decode pair.json model")["status"],
        "feasible"
    );
    desk.write("model", "s SATISFIABLE\nv -1 -2 3 0\n").fails(
        "decode pair.json model",
        1,
        "does not satisfy",
    );
    hard(&desk);
    desk.fails("encode hard.json --set encoding=class", 2, "too large");
}

#[test]
fn example_1_has_seven_classes() {
    let desk = Desk::new();
    let classes = desk
        .write("a.json", include_str!("../../data/example1.json"))
        .json("classes a.json --json");
    assert_eq!(classes["classes"].as_array().unwrap().len(), 7);
    assert!(desk.ok("classes a.json").out.contains("36 packings"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    let mut child = desk.start("generate guillotine --boxes 20000 --side 1000");
    drop(child.stdout.take());
    let ran = finish(child);
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
}

#[test]
fn engines_and_completions_are_listed() {
    let desk = Desk::new();
    assert!(desk.ok("engines").out.contains("c4=lazy"));
    assert!(desk.ok("completions bash").out.contains("--time-limit"));
}
