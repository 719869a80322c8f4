//! A result folder in the hands of a referee.

use super::*;

fn certified() -> Desk {
    let desk = Desk::new();
    desk.write("suite/a.json", FITS).write("suite/b.json", MISFIT);
    desk.write("s.toml", "certify = true\n[[suite]]\npath = 'suite'\n[[suite]]\nname = 'strips'\npath = 'suite'\nproblem = 'strip'\n[[solver]]\nengine = 'sat'\noptions = { c4 = ['lazy', 'eager'] }");
    desk.ok("sweep s.toml --out out");
    desk
}

fn first_in(folder: PathBuf) -> PathBuf {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).min().unwrap()
}

#[test]
fn each_kind_of_damage_is_named() {
    let desk = certified();
    assert!(desk.ok("audit out").out.contains("6 packing(s) and 6 certificate(s)"));
    let instance = first_in(first_in(desk.path("out/instances")));
    let journal = desk.path("out/journal.jsonl");
    let table = desk.path("out/results.csv");
    for (file, old, new, fault) in [
        (&instance, "5", "6", "SHA-256"),
        (&journal, r#""position":[0,0]"#, r#""position":[1,1]"#, "overlap"),
        (
            &journal,
            r#""status":"feasible""#,
            r#""status":"infeasible""#,
            "shows that it is feasible",
        ),
        (&journal, r#""objective":5"#, r#""objective":4"#, "the packing has 5"),
        (&table, ",infeasible,", ",unknown,", "`unknown` as `status`"),
        (&table, "suite,a,", "suite,c,", "is not in the journal"),
        (&table, ",true,", ",false,", "as `solved`"),
    ] {
        let original = fs::read_to_string(file).unwrap();
        fs::write(file, original.replacen(old, new, 1)).unwrap();
        desk.fails("audit out", 1, fault);
        fs::write(file, original).unwrap();
    }
    let proofs = Vec::from_iter(
        fs::read_dir(desk.path("out/proofs")).unwrap().map(|entry| entry.unwrap().path()),
    );
    proofs.iter().for_each(|proof| fs::remove_dir_all(proof).unwrap());
    assert_eq!(desk.run("audit out").err.matches("is missing").count(), 6);
    desk.fails("audit suite", 2, "no result folder");
}

#[test]
fn folders_of_earlier_releases_pass() {
    for version in ["v1", "v2"] {
        let folder = format!("{}/tests/stored/{version}/results", env!("CARGO_MANIFEST_DIR"));
        let ran =
            finish(Desk::new().command("audit").current_dir("/").arg(folder).spawn().unwrap());
        assert!(ran.code == 0 && ran.out.starts_with("0 fault(s)"), "{}", ran.err);
    }
}

#[test]
fn a_folder_reruns_elsewhere_from_its_own_copies() {
    let desk = certified();
    let elsewhere = Desk::new();
    fs::rename(desk.path("out"), elsewhere.path("copy")).unwrap();
    assert!(
        elsewhere.ok("sweep copy/spec.toml --out again --no-report").err.contains("8 run(s) to do")
    );
    assert!(
        elsewhere.ok("sweep copy/spec.toml --out copy --no-report").err.contains("0 run(s) to do")
    );
    elsewhere.ok("compare copy again");
    fs::write(first_in(first_in(elsewhere.path("copy/instances"))), FITS).unwrap();
    elsewhere.fails("sweep copy/spec.toml --out third", 2, "SHA-256");
}

#[test]
fn the_table_says_what_is_solved_and_which_options_vary() {
    let desk = certified();
    assert!(
        desk.rows("out")
            .iter()
            .all(|row| row["solved"] == "true" && row["solver"].ends_with(&row["c4"]))
    );
    desk.write("answer.txt", r#"{"status": "infeasible", "seconds": 0.01}"#);
    let solvers = "[[solver]]\nname = 'late'\ncommand = ['sh', '-c', 'sleep 0.4; cat answer.txt']\n\
        [[solver]]\nname = 'slow start'\nclock = 'reported'\ncommand = ['sh', '-c', 'sleep 1.6; cat answer.txt']\n\
        [[solver]]\nname = 'piped'\nclock = 'cpu'\nstdin = true\ncommand = ['sh', '-c', 'grep -q container && cat answer.txt']\n\
        [[solver]]\nname = 'waits'\nclock = 'cpu'\ncommand = ['sleep', '12']";
    desk.write(
        "t.toml",
        format!("time_limit = 0.3\nwall_limit = 4\n[[suite]]\npath = 'suite/b.json'\n{solvers}"),
    )
    .ok("sweep t.toml --out t --jobs 2 --no-report");
    let mut rows = Vec::from_iter(
        desk.rows("t")
            .iter()
            .map(|row| format!("{} {} {}", row["solver"], row["status"], row["solved"])),
    );
    rows.sort();
    assert_eq!(
        rows,
        [
            "late infeasible false",
            "piped infeasible true",
            "slow start infeasible true",
            "waits timeout false"
        ]
    );
}

#[test]
fn seeds_that_change_nothing_are_named() {
    let desk = Desk::new();
    let solvers = "[[solver]]\nengine = 'scan'\n[[solver]]\nengine = 'auto'\noptions = { only = 'separate' }\n[[solver]]\nname = 'deaf'\ncommand = ['echo', '{\"status\": \"unknown\"}']";
    desk.write("s.toml", format!("seeds = [1, 2]\nwork_limit = 30000000\n[[suite]]\ngenerator = 'tight'\ncount = 3\n{solvers}"));
    let warnings = desk.ok("sweep s.toml --out out").err;
    assert_eq!(
        ["scan", "auto", "deaf"]
            .map(|name| warnings.contains(&format!("`{name}`: the seeds change nothing"))),
        [true, false, true]
    );
}

#[test]
fn shared_pages_count_once_and_a_forgotten_child_has_its_time() {
    let desk = Desk::new();
    let forks = "import os, time\nshared = b'x' * (100 << 20)\nfor _ in range(7):\n    if not os.fork(): time.sleep(0.7); os._exit(0)\nfor _ in range(7): os.wait()";
    let forgets = "import os, signal, time\nsignal.signal(signal.SIGCHLD, signal.SIG_IGN)\nif not os.fork():\n    while time.process_time() < 0.8: pass\n    os._exit(0)\ntry: os.wait()\nexcept OSError: pass";
    for (name, script) in [("forks.py", forks), ("forgets.py", forgets)] {
        desk.write(name, format!("{script}\nprint('{{\"status\": \"unknown\"}}')\n"));
    }
    desk.write("a.json", FITS).write("s.toml", "memory_limit_mb = 400\n[[suite]]\npath = 'a.json'\n[[solver]]\ncommand = ['python3', '{script}']\noptions = { script = ['forks.py', 'forgets.py'] }");
    let rows = (desk.ok("sweep s.toml --out out --no-report"), desk.rows("out")).1;
    assert!(
        rows[0]["status"] == "unknown" && rows[1]["cpu_s"].parse::<f64>().unwrap() > 0.4,
        "{rows:?}"
    );
}

/// A change to the journal's line of one run.
type Spoiler = fn(&mut Value);

/// `report` writes the table anew from the journal, so only the run's own parts can give it away.
#[test]
fn a_run_whose_parts_disagree_is_a_fault_and_is_not_solved() {
    let desk = Desk::new();
    desk.write("a.json", MISFIT);
    desk.write("s.toml", "[[suite]]\npath = 'a.json'\nproblem = 'strip'\n[[solver]]\nengine = 'sat'\n[[solver]]\nengine = 'bnb'");
    desk.ok("sweep s.toml --out out --no-report");
    let journal = desk.read("out/journal.jsonl");
    let (first, second) = journal.split_once('\n').unwrap();
    let spoilers: [(Spoiler, &str); 8] = [
        (|run| run["bound"] = Value::Null, "it has no bound"),
        (|run| run["bound"] = 5.into(), "its bound 5 is not its objective 6"),
        (|run| run["objective"] = Value::Null, "it has no objective"),
        (|run| run["status"] = "unknown".into(), "it has the objective 6"),
        (|run| run["cpu_s"] = (-1).into(), "a negative time"),
        (|run| run["improvements"][0]["objective"] = 5.into(), "its packing only 6"),
        (|run| run["improvements"][0]["bound"] = 7.into(), "the bound 7, which is past 6"),
        (|run| run["improvements"][0]["seconds"] = 99.into(), "goes back"),
    ];
    for (spoil, fault) in spoilers {
        let mut line: Value = serde_json::from_str(first).unwrap();
        spoil(&mut line["run"]);
        desk.write("out/journal.jsonl", format!("{line}\n{second}"));
        desk.write("r.toml", "[[table]]\nname = 'all'\nkind = 'summary'");
        desk.fails("report out --spec r.toml", 1, fault);
        assert_eq!(desk.rows("out")[0]["solved"], "false");
        desk.fails("audit out", 1, fault);
    }
    for (spoilt, fault) in [
        (format!("{journal}{first}\n"), "a second line"),
        (second.into(), "fault: 1 of 2 runs are missing"),
        (String::new(), "fault: 2 of 2 runs are missing"),
    ] {
        desk.write("out/journal.jsonl", spoilt).ok("report out --spec r.toml");
        desk.fails("audit out", 1, fault);
    }
    // Without that file, the sweep may be unfinished.
    fs::remove_file(desk.path("out/complete")).unwrap();
    desk.fails("audit out", 1, "2 of 2 runs are missing");
    desk.write("out/journal.jsonl", second).ok("report out --spec r.toml");
    assert!(desk.ok("audit out").err.contains("warning: 1 of 2 runs are missing"));
    let table = desk.read("out/results.csv");
    let (header, row) = table.trim().split_once('\n').unwrap();
    desk.write("out/results.csv", format!("objective,{header}\n1,{row}\n"));
    desk.fails("audit out", 1, "the column `objective` comes twice");
}

#[test]
fn a_renamed_solver_takes_its_certificates_into_a_merged_folder() {
    let desk = certified();
    desk.write(
        "s.toml",
        desk.read("s.toml").replace("engine = 'sat'", "name = 'new'\nengine = 'sat'"),
    );
    assert!(desk.ok("sweep s.toml --out out --no-report").err.contains("0 run(s) to do"));
    desk.write("r.toml", "[[table]]\nname = 'all'\nkind = 'summary'")
        .ok("report out --out merged --spec r.toml");
    assert!(desk.ok("audit merged").out.contains("6 certificate(s)"));
}
