//! A long run that is killed, and goes on.

use super::*;

/// A strip that stays open far longer than a test takes.
fn open_strip() -> Desk {
    let desk = Desk::new();
    let item = |k: u64| {
        format!(
            r#"{{"size": [{}, {}]}}"#,
            130 + k * k * 7919 % 400,
            110 + k * k * k * 104_729 % 450
        )
    };
    let items = Vec::from_iter((1..45).map(item)).join(", ");
    desk.write("a.json", format!(r#"{{"container": [1000, null], "items": [{items}]}}"#));
    desk
}

#[test]
fn a_killed_run_goes_on_from_its_packing_and_bound() {
    for threads in [1, 3] {
        let desk = open_strip();
        let mut child =
            desk.start(&format!("solve a.json --quiet --threads {threads} --checkpoint c.json"));
        let mut first = None;
        wait_until(|| {
            fs::read(desk.path("c.json"))
                .is_ok_and(|text| *first.get_or_insert(text.clone()) != text)
        });
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(desk.ok("verify a.json c.json").out.contains("valid packing for `strip`"));
        let saved: Value = serde_json::from_str(&desk.read("c.json")).unwrap();
        let [resumed, fresh] = [" --checkpoint c.json", ""]
            .map(|file| desk.json(&format!("solve a.json --json --work-limit 1{file}")));
        assert_eq!(
            (&resumed["objective"], &resumed["bound"]),
            (&saved["objective"], &saved["bound"])
        );
        assert_ne!(
            (&resumed["objective"], &resumed["bound"]),
            (&fresh["objective"], &fresh["bound"])
        );
    }
}

#[test]
fn every_problem_is_saved_and_a_renamed_instance_is_the_same() {
    let desk = Desk::new();
    let types = r#"{"containers": [{"size": [5, 5]}, {"size": [2, 3]}], "items": [{"size": [3, 3]}, {"size": [2, 2], "count": 4}]}"#;
    let free = MISFIT.replace("[5, 5]", "[null, null]");
    for (number, (instance, problem)) in [
        (FITS, "opp"),
        (MISFIT, "strip"),
        (MISFIT, "bin"),
        (MISFIT, "knapsack"),
        (types, "bin"),
        (&free, "enclose"),
    ]
    .into_iter()
    .enumerate()
    {
        desk.write("a.json", instance).write("b.json", instance);
        let options = format!("--json --problem {problem} --checkpoint new/{number}.json");
        let first = desk.json(&format!("solve a.json {options}"));
        let again = desk.json(&format!("solve b.json --work-limit 1 {options}"));
        assert_eq!(
            (&first["status"], &first["objective"]),
            (&again["status"], &again["objective"]),
            "{problem}"
        );
        desk.ok(&format!("verify a.json new/{number}.json"));
    }
}

#[test]
fn a_file_for_another_question_is_refused_and_kept() {
    let desk = Desk::new();
    desk.write("a.json", MISFIT).write("b.json", FITS).write("notes.txt", "mine");
    desk.ok("solve a.json --problem strip --checkpoint c.json");
    let saved = desk.read("c.json");
    desk.write("moved.json", saved.replacen(r#""position":[0,0]"#, r#""position":[1,1]"#, 1));
    for (arguments, fault) in [
        ("a.json --problem bin --checkpoint c.json", "for the problem `strip`, not `bin`"),
        ("b.json --problem strip --checkpoint c.json", "for another instance"),
        ("a.json --problem strip --gap 1 --checkpoint c.json", "for another instance"),
        ("a.json --problem strip --checkpoint moved.json", "packing is not valid"),
        ("a.json --checkpoint notes.txt", "this is no checkpoint"),
        ("a.json --checkpoint a.json", "this is no checkpoint"),
        ("a.json --checkpoint .", "no regular file"),
    ] {
        desk.fails(&format!("solve {arguments}"), 2, fault);
    }
    assert_eq!(
        [desk.read("c.json"), desk.read("notes.txt"), desk.read("a.json")],
        [&saved, "mine", MISFIT]
    );
}

#[test]
fn a_certificate_does_not_rest_on_a_bound_that_was_read() {
    let desk = Desk::new();
    desk.write("a.json", FITS)
        .ok("solve a.json --problem strip --work-limit 1 --checkpoint c.json");
    let mut forged: Value = serde_json::from_str(&desk.read("c.json")).unwrap();
    forged["bound"] = forged["objective"].clone();
    assert_ne!(forged["bound"], 5);
    desk.write("c.json", forged.to_string());
    assert!(
        desk.ok("solve a.json --problem strip --checkpoint c.json")
            .out
            .contains("was read from the checkpoint")
    );
    desk.ok("solve a.json --problem strip --checkpoint c.json --proof p");
    assert!(desk.ok("verify a.json --proof p").out.contains("the least height is 5"));
    assert!(desk.read("c.json").contains(r#""objective":5,"bound":5"#));
}

#[test]
fn a_sweep_keeps_the_last_packing_of_a_run_that_is_killed() {
    let desk = open_strip();
    desk.write(
        "s.toml",
        "time_limit = 60\n[[suite]]\npath = 'a.json'\n[[solver]]\nengine = 'auto'\n",
    );
    let sweep = desk.start("sweep s.toml --out out");
    let is_saved = || {
        fs::read_dir(desk.path("out"))
            .into_iter()
            .flatten()
            .flatten()
            .any(|file| file.path().extension().is_some_and(|end| end == "checkpoint"))
    };
    wait_until(is_saved);
    // The sweep's child is a supervisor, and that one's is the solver.
    let solver = only_child(&only_child(&sweep.id().to_string()));
    kill_process(Pid::from_raw(solver.parse().unwrap()).unwrap(), Signal::KILL).unwrap();
    finish(sweep);
    let row = &desk.rows("out")[0];
    assert!(
        row["status"] == "error" && !row["objective"].is_empty() && !row["bound"].is_empty(),
        "{row:?}"
    );
    assert!(desk.ok("audit out").out.contains("1 packing(s)"));
}

fn only_child(pid: &str) -> String {
    let threads = fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten();
    let children =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
    children.collect::<String>().trim().into()
}
