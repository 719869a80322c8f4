//! Seeing the class and the search.

use super::*;

#[test]
fn a_feasible_answer_has_its_class_and_can_be_drawn() {
    let desk = Desk::new();
    desk.write("fits.json", FITS).write("misfit.json", MISFIT);
    for engine in ["sat", "bnb"] {
        let result =
            desk.json(&format!("solve fits.json --json --engine {engine} --draw-class class.svg"));
        let edges = |axis: usize| result["class"]["edges"][axis].as_array().unwrap();
        assert!(
            edges(0).len() + edges(1).len() == 6
                && edges(0).iter().all(|edge| !edges(1).contains(edge)),
            "{result}"
        );
    }
    assert!(desk.read("class.svg").contains("graph of axis 1"));
    desk.ok("classes fits.json --draw-class all.svg");
    desk.ok("solve misfit.json --explain --draw why.svg");
    assert!(
        desk.read("all.svg").contains("class 1 of")
            && desk.read("why.svg").contains("5 box(es) that do not fit")
    );
}

#[test]
fn a_trace_replays_to_its_obstructions_and_changes_no_count() {
    let desk = Desk::new();
    desk.write("a.json", desk.ok("generate tight --boxes 8 --waste 0.02").out);
    for engine in ["bnb", "sat", "sat --set backend=varisat"]
        .map(|engine| format!("{engine} --set bars=false"))
    {
        let traced = desk.json(&format!("solve a.json --json --engine {engine} --trace t.jsonl"));
        assert_eq!(
            traced["stats"]["work"],
            desk.json(&format!("solve a.json --json --engine {engine}"))["stats"]["work"]
        );
        let mut states = HashMap::new();
        let mut obstructions = 0;
        for event in
            desk.read("t.jsonl").lines().map(|line| serde_json::from_str::<Value>(line).unwrap())
        {
            let pairs = |key: &str| {
                serde_json::from_value::<Vec<[i64; 4]>>(event[key].clone()).unwrap_or_default()
            };
            states.extend(
                pairs("changes").into_iter().map(|[axis, a, b, state]| ([axis, a, b], state)),
            );
            let alive = pairs("clause")
                .into_iter()
                .filter(|&[axis, a, b, state]| states.get(&[axis, a, b]) != Some(&-state));
            assert!(alive.count() <= 1, "{engine}: {event}");
            obstructions += usize::from(event["event"] == "obstruction");
        }
        assert!(obstructions > 3, "{engine}");
    }
    desk.ok("trace t.jsonl --out page.html");
    assert!(desk.read("page.html").contains(r#""event":"round""#));
    desk.fails("solve a.json --trace t.jsonl", 2, "--engine sat or bnb");
    desk.fails("trace a.json", 2, "a.json, line 1");
}

#[test]
fn sat_runs_have_their_counts_and_an_idle_option_says_so() {
    let desk = Desk::new();
    for engine in ["sat", "order"] {
        let stats = desk
            .write("a.json", MISFIT)
            .json(&format!("solve a.json --json --engine {engine}"))["stats"]
            .take();
        let names = ["variables", "clauses", "conflicts", "decisions", "propagations"];
        assert!(
            names[..if cfg!(feature = "cadical") { 5 } else { 2 }]
                .iter()
                .all(|name| stats[name].is_u64()),
            "{stats}"
        );
    }
    let idle = desk.ok("solve a.json --engine sat --set backend=varisat --set partial=true").err;
    assert!(idle.contains("option `partial` has no effect with backend=varisat"));
    desk.fails("solve a.json --set c4=eager", 2, "did you mean `--engine sat`");
}

#[test]
fn a_trace_numbers_the_boxes_as_the_result_does() {
    let desk = Desk::new();
    desk.write(
        "a.json",
        r#"{"container": [4, 4], "items": [{"size": [1, 1]}, {"size": [1, 4]}, {"size": [3, 3]}]}"#,
    );
    let result = desk.json("solve a.json --engine bnb --json --trace t.jsonl");
    let events = Vec::from_iter(
        desk.read("t.jsonl").lines().map(|line| serde_json::from_str::<Value>(line).unwrap()),
    );
    assert!(
        (0..3).all(
            |number| events[0]["boxes"][number]["item"] == result["placements"][number]["item"]
        )
    );
    // The long box meets both others on the second axis.
    let changes = Vec::from_iter(
        events
            .iter()
            .filter_map(|event| event["changes"].as_array())
            .flatten()
            .map(Value::to_string),
    );
    assert!(
        changes.contains(&"[1,0,1,1]".into()) && changes.contains(&"[1,1,2,1]".into()),
        "{changes:?}"
    );
}
