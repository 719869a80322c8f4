//! Valid input at the edge of what the searches and the certificates take.

use super::*;

#[test]
fn an_enclosure_may_have_all_its_sides_given() {
    let desk = Desk::new();
    desk.write(
        "fits.json",
        r#"{"container": [3, 2], "items": [{"size": [1, 2]}, {"size": [2, 1], "count": 2}]}"#,
    );
    desk.write("misfit.json", r#"{"container": [1], "items": [{"size": [1], "count": 2}]}"#);
    for (name, verdict) in [("fits", "the least volume is 6"), ("misfit", "do not fit")] {
        desk.ok(&format!("solve {name}.json --problem enclose --proof {name}"));
        assert!(desk.ok(&format!("verify {name}.json --proof {name}")).out.contains(verdict));
    }
}

#[test]
fn weights_that_are_too_fine_for_a_certificate_name_its_limit() {
    let desk = Desk::new();
    let rest = r#""capacity": 2e19, "items": [{"size": [1], "weight": 10000000000000000001}, {"size": [1], "weight": 1e19}]"#;
    desk.write("one.json", format!(r#"{{"container": [2], "problem": "knapsack", {rest}}}"#));
    desk.write("types.json", format!(r#"{{"containers": [{{"size": [2]}}], {rest}}}"#));
    for name in ["one", "types"] {
        let result = desk.json(&format!("solve {name}.json --proof {name} --json"));
        assert_eq!(
            (&result["status"], &result["stopped_by"]),
            (&"feasible".into(), &"refusal".into())
        );
        assert!(result["reason"].as_str().unwrap().contains("limit of 2^62"), "{result}");
    }
}

#[test]
fn the_sums_of_many_copies_take_little_work_to_certify() {
    let desk = Desk::new();
    desk.write(
        "a.json",
        r#"{"container": [null, null], "items": [{"size": [2, 3], "count": 1000}]}"#,
    );
    desk.ok("solve a.json --proof p --work-limit 1500000000");
    assert!(desk.ok("verify a.json --proof p").out.contains("the least volume is 6000"));
}

#[test]
fn many_pieces_have_the_same_bound_with_a_table_of_containers() {
    let desk = Desk::new();
    desk.write("pieces.csv", "length,qty\n2700,900\n1700,1400\n950,70\n2150,33\n");
    desk.write("one.csv", "length,cost\n6500,1\n")
        .write("two.csv", "length,cost\n6500,1\n1000,1\n");
    for containers in
        ["--container 6500 --problem bin", "--containers one.csv", "--containers two.csv"]
    {
        let result =
            desk.json(&format!("solve pieces.csv {containers} --json --work-limit 2000000000"));
        assert_eq!(
            (&result["status"], &result["objective"]),
            (&"optimal".into(), &811.into()),
            "{containers}"
        );
    }
    for (stock, status) in [(810, "infeasible"), (811, "optimal")] {
        desk.write("few.csv", format!("length,cost,count\n6500,3,{stock}\n"));
        assert_eq!(
            desk.json("solve pieces.csv --containers few.csv --json --work-limit 2000000000")["status"],
            status
        );
    }
}
