//! The text of a result says what its JSON says.

use serde_json::json;

use super::*;

/// The result that a reader of the text would take down.
fn read_back(text: &str) -> Value {
    let between = |line: &str, from: &str, to: &str| {
        line.split_once(from).map(|(_, rest)| rest.split(to).next().unwrap().to_owned())
    };
    let placement = |line: &str| {
        let size = between(line, " (", ")").unwrap().replace(", turned", "");
        let corner = between(line, " at (", ")").unwrap();
        json!({
            "item": between(line, "item ", " ").unwrap().parse::<usize>().unwrap(),
            "size": Vec::from_iter(size.split(" x ")),
            "position": Vec::from_iter(corner.split(", ")),
            "bin": between(line, "in bin ", " ").map(|bin| bin.parse::<usize>().unwrap()),
        })
    };
    let values = text.lines().find(|line| line.contains(", bound ")).unwrap_or("");
    json!({
        "status": between(text, ": ", ",").unwrap(),
        "objective": between(values, " ", ","),
        "bound": between(values, "bound ", " "),
        "placements": Vec::from_iter(text.lines().filter(|line| line.starts_with("  item")).map(placement)),
    })
}

#[test]
fn a_turned_box_is_shown_as_it_lies() {
    let desk = Desk::new();
    desk.write("a.json", r#"{"container": [5, 2], "items": [{"size": [2, 5], "rotate": true}]}"#);
    assert!(desk.ok("solve a.json").out.contains("item 0 (5 x 2, turned) at (0, 0)"));
}

#[test]
fn the_text_verifies_as_the_json_does_under_every_mix_of_constraints() {
    let desk = Desk::new();
    let mut turned = 0;
    for mix in 0..16 {
        let [has_gap, has_order, is_fine, is_solid] = [1, 2, 4, 8].map(|bit| mix & bit != 0);
        let sides = |sides: [u64; 3]| {
            let side =
                |side| if is_fine { format!("{side}000000001/3") } else { format!("{side}") };
            Vec::from_iter(sides.into_iter().take(2 + usize::from(is_solid)).map(side))
        };
        let item = |size, count| json!({"size": sides(size), "count": count, "rotate": true});
        let mut instance = json!({
            "container": sides([13, 7, 8]),
            "gap": if has_gap { "1/2" } else { "0" },
            "items": [item([2, 9, 3], 1), item([1, 4, 2], 2), item([3, 2, 5], 1), item([0, 8, 1], 1)],
        });
        if has_order {
            instance["before"] = json!([{"first": 1, "then": 0}]);
            instance["items"][2]["at"] =
                json!([json!(0), json!(null), json!(null)][..2 + usize::from(is_solid)]);
        }
        desk.write("a.json", instance.to_string());
        for problem in ["opp", "strip", "knapsack", "bin"].iter().take(4 - usize::from(has_order)) {
            let [text, json] = ["", " --json"]
                .map(|form| desk.ok(&format!("solve a.json --problem {problem}{form}")).out);
            turned += text.matches("turned").count();
            desk.write("text.json", read_back(&text).to_string()).write("result.json", json);
            let verdict = |file| desk.ok(&format!("verify a.json {file} --problem {problem}")).out;
            assert_eq!(verdict("text.json"), verdict("result.json"), "{text}");
        }
    }
    assert!(turned > 50, "{turned}");
}
