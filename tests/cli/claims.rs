//! False claims that must not pass through a certificate, an export or a checkpoint.

use super::*;

#[test]
fn a_file_is_read_for_the_problem_of_its_certificate() {
    let desk = Desk::new();
    // For a knapsack the fifth number is the count, and otherwise the fourth.
    desk.write("k.ins2D", "2\n4 4\n1 2 2 1 4 5\n2 3 3 1 1 6\n");
    desk.write("once.json", desk.ok("convert k.ins2D").out);
    desk.ok("solve k.ins2D --problem knapsack --proof true");
    desk.ok("solve once.json --problem knapsack --proof false");
    assert!(desk.ok("verify k.ins2D --proof true").out.contains("greatest value is 20"));
    assert!(desk.ok("verify once.json --proof false").out.contains("greatest value is 6"));
    desk.fails("verify k.ins2D --proof false", 1, "certificate.json");
}

#[test]
fn sums_that_would_take_minutes_are_refused() {
    let desk = Desk::new();
    let fraction = |k: usize| format!("\"1/1{k:040}\"");
    let places = Vec::from_iter((0..800).map(|k| format!(r#"{{"item": {k}, "position": [{k}]}}"#)));
    desk.write(
        "r.json",
        format!(r#"{{"status": "feasible", "placements": [{}]}}"#, places.join(",")),
    );
    for (key, problem) in [("weight", "opp"), ("value", "knapsack")] {
        let items = Vec::from_iter(
            (0..800).map(|k| format!(r#"{{"size": [1], "{key}": {}}}"#, fraction(k))),
        );
        desk.write(
            "a.json",
            format!(r#"{{"container": [800], "capacity": 1, "items": [{}]}}"#, items.join(",")),
        );
        desk.fails(&format!("verify a.json r.json --problem {problem}"), 2, "their common unit");
    }
}

#[test]
fn a_bound_that_was_only_read_has_its_note_however_it_is_rounded() {
    let desk = Desk::new();
    let items = r#"[{"size": [3, 3]}, {"size": [2, 2], "count": 4}, {"size": [1, 5]}]"#;
    desk.write("s.json", format!(r#"{{"container": [5, 5], "items": {items}}}"#));
    for (problem, offset) in [("strip", -0.5), ("knapsack", 0.5), ("strip", 0.0)] {
        let solve = format!("solve s.json --problem {problem} --json --checkpoint c.json");
        desk.write("c.json", "").ok(&format!("{solve} --work-limit 1"));
        let mut saved: Value = serde_json::from_str(&desk.read("c.json")).unwrap();
        saved["bound"] = (saved["objective"].as_f64().unwrap() + offset).into();
        saved["status"] = "feasible".into();
        let resumed = desk.write("c.json", saved.to_string()).json(&solve);
        assert_eq!(
            (&resumed["status"], &resumed["objective"]),
            (&"optimal".into(), &saved["objective"])
        );
        assert!(resumed["notes"][0].as_str().unwrap().contains("read from the checkpoint"));
    }
}

#[test]
fn a_maxsat_solver_is_held_to_the_cost_that_it_calls_optimal() {
    let desk = Desk::new();
    let items = r#"[{"size": [4, 1], "value": 0}, {"size": [3, 3], "value": 4}, {"size": [3, 2], "value": 3, "count": 2}]"#;
    desk.write("a.json", format!(r#"{{"container": [5, 5], "items": {items}}}"#));
    let decode = "decode a.json said.txt --problem knapsack";
    for values in ["v 1 1 0 0 1 1 0 0 1 0 0 0 0 1 0", "v 11001100\nv 1000010"] {
        let result =
            desk.write("said.txt", format!("o 3\ns OPTIMUM FOUND\n{values}\n")).json(decode);
        assert_eq!((&result["status"], &result["objective"]), (&"optimal".into(), &7.into()));
        desk.write("said.txt", format!("o 2\ns OPTIMUM FOUND\n{values}\n"));
        desk.fails(decode, 1, "calls the cost 2 optimal, but its model costs 3");
    }
}

#[test]
fn a_member_that_is_gone_cannot_label_a_row_without_a_word() {
    let desk = Desk::new();
    let warning = "`only=columns` runs as `only=ranges`";
    assert!(desk.write("a.json", FITS).ok("solve a.json --set only=columns").err.contains(warning));
    desk.write(
        "s.toml",
        "[[suite]]\npath = 'a.json'\n[[solver]]\nengine = 'auto'\noptions = { only = 'columns' }",
    );
    assert!(desk.ok("sweep s.toml --out out").err.contains(warning));
    assert!(desk.read("out/report/index.html").contains(warning));
}
