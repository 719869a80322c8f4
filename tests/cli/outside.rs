//! A real MaxSAT solver, MiniZinc and an IPASIR library. `.ci/run` installs them, and runs these tests too.

use super::*;

/// With turns, a gap, copies and sizes that are not whole. Not all fit.
const MIXED: &str = r#"{"container": [5, 4.5], "gap": 0.5, "items": [{"size": [3, 2], "count": 2, "rotate": true, "value": 7},
    {"size": [1.5, 3], "count": 2, "value": "7/2"}, {"size": [1, 1]}, {"size": [4, 1], "rotate": true}]}"#;
const ORDERED: &str = r#"{"container": [4, 6], "items": [{"size": [2, 3]}, {"size": [2, 4]}, {"size": [1, 1], "at": [2, null], "value": 0},
    {"size": [3, 2], "rotate": true}], "before": [{"first": 0, "then": 1}, {"first": 3, "then": 1}]}"#;
const CUBES: &str = r#"{"container": [3, 3, 3], "items": [{"size": [1, 2, 2], "count": 3, "rotate": true}, {"size": [2, 2, 2], "count": 2}]}"#;
const RODS: &str =
    r#"{"container": [10], "items": [{"size": [6], "count": 2}, {"size": [5]}, {"size": [3]}]}"#;

/// Every solver must give the answers of `auto`, on all problems.
fn agree_with_auto(solvers: &str, runs_each: usize) {
    let desk = Desk::new();
    desk.write("all/mixed.json", MIXED).write("all/cubes.json", CUBES).write("all/rods.json", RODS);
    desk.write("all/fits.json", FITS)
        .write("all/oversized.json", r#"{"container": [2, 2], "items": [{"size": [3, 1]}]}"#)
        .write("ordered.json", ORDERED);
    let suite = |path: &str, problem: &str| {
        format!("[[suite]]\nname = '{path} {problem}'\npath = '{path}'\nproblem = '{problem}'\n")
    };
    let all = ["opp", "strip", "bin", "knapsack"].map(|problem| suite("all", problem)).concat();
    let ordered =
        ["opp", "strip", "knapsack"].map(|problem| suite("ordered.json", problem)).concat();
    desk.write("s.toml", format!("{all}{ordered}[[solver]]\nengine = 'auto'\n{solvers}"))
        .ok("sweep s.toml --out out --no-report");
    let rows = desk.rows("out");
    assert_eq!(rows.len(), 23 * (1 + runs_each));
    for runs in rows.chunks(1 + runs_each) {
        let answer = |row: &Row| ["status", "objective", "bound"].map(|column| row[column].clone());
        assert!(runs.iter().all(|run| answer(run) == answer(&runs[0])), "{runs:?}");
    }
}

#[test]
#[ignore = "needs rc2.py of python-sat"]
fn rc2_solves_every_problem_with_either_form_of_model() {
    agree_with_auto(
        "[[solver]]\nname = 'old'\ncommand = ['rc2.py', '-vv', '{wcnf}']\n[[solver]]\nname = 'new'\ncommand = ['rc2.py', '-vv', '--vnew', '{wcnf}']",
        2,
    );
}

#[test]
#[ignore = "needs minizinc with Gecode"]
fn minizinc_solves_every_problem() {
    agree_with_auto("[[solver]]\ncommand = ['minizinc', '--solver', 'gecode', '{mzn}']", 1);
}

#[test]
fn what_does_not_go_together_is_named() {
    let desk = Desk::new();
    desk.write("a.json", ORDERED).write("said.txt", "start = [0, 0];\n----------\n");
    desk.fails("encode a.json --problem strip --to dimacs", 2, "DIMACS has no objective");
    desk.fails("encode a.json --to mzn", 2, "minizinc");
    desk.fails("encode a.json --to minizinc --set encoding=log", 2, "a MiniZinc model has none");
    desk.fails("encode a.json --set encoding=cells", 2, "use encoding=order");
    desk.fails("decode a.json said.txt --to minizinc", 2, "line 1");
    desk.fails("solve a.json --engine sat --set backend=ipasir", 2, "needs the option `library`");
    desk.fails(
        "solve a.json --engine sat --set backend=ipasir --set library=none.so",
        2,
        "No such file",
    );
    desk.fails(
        "solve a.json --engine sat --set backend=ipasir --set library=a.json",
        2,
        "no shared library",
    );
    assert!(
        desk.ok("encode a.json --set c4=none")
            .err
            .contains("`c4` has no effect with encoding=order")
    );
}

#[test]
#[ignore = "needs the static library of CaDiCaL, as in libcadical-dev"]
fn an_ipasir_library_runs_every_engine_and_keeps_the_time_limit() {
    let desk = Desk::new();
    let link = "-shared -o libsolver.so -Wl,--whole-archive -l:libcadical.a -Wl,--no-whole-archive";
    assert!(desk.command_of("c++", link).status().unwrap().success());
    let options = format!(
        "options = {{ backend = 'ipasir', library = '{}' }}",
        desk.path("libsolver.so").display()
    );
    agree_with_auto(
        &["sat", "order", "log"]
            .map(|engine| format!("[[solver]]\nengine = '{engine}'\n{options}\n"))
            .concat(),
        3,
    );

    desk.write("hard.json", r#"{"container": [29, 29], "items": [{"size": [5, 5], "count": 26}]}"#);
    let solve = "solve hard.json --json --engine log --set symmetry=false --set backend=ipasir --set library=";
    let stopped = desk.json(&format!("{solve}libsolver.so --work-limit 100000000"));
    assert!(
        stopped["stopped_by"] == "work_limit" && stopped["stats"]["clauses"].is_number(),
        "{stopped}"
    );
    assert_eq!(
        desk.json(&format!("{solve}libsolver.so --time-limit 0.3"))["stopped_by"],
        "time_limit"
    );
    desk.fails(
        "solve hard.json --engine sat --set backend=ipasir --set library=libsolver.so --proof p",
        2,
        "no proofs",
    );
    desk.write("empty.cpp", "")
        .command_of("c++", "-shared -o empty.so empty.cpp")
        .output()
        .unwrap();
    desk.fails(&format!("{solve}empty.so"), 2, "no function `ipasir_init`");
}

#[test]
fn a_solver_that_is_stopped_keeps_its_last_packing() {
    let desk = Desk::new();
    let result = |height: u8, second: &str| {
        format!(
            r#"echo '{{"status": "feasible", "objective": {height}, "bound": 2, "placements": [{{"item": 0, "position": [0, 0]}}, {{"item": 0, "position": {second}}}]}}'"#
        )
    };
    let [first, better, invalid] = [result(4, "[0, 2]"), result(2, "[2, 0]"), result(2, "[1, 0]")];
    desk.write(
        "child.sh",
        format!("last() {{ sleep 0.1; {better}; exit; }}; trap last TERM; sleep 60 & wait"),
    );
    let solvers = [
        desk.script(
            "deaf",
            &format!("trap '' TERM; {first}; printf '{{\"status\": \"opt'; sleep 60"),
        ),
        desk.script("wrapped", "sh child.sh; true"),
        desk.script("crashed", &format!("{first}; exit 3")),
        desk.script("invalid", &format!("{invalid}; sleep 60")),
    ];
    desk.write("a.json", r#"{"container": [4, null], "items": [{"size": [2, 2], "count": 2}]}"#);
    desk.write(
        "s.toml",
        format!("time_limit = 0.5\n[[suite]]\npath = 'a.json'\n{}", solvers.concat()),
    );
    desk.fails("sweep s.toml --out out --jobs 4 --no-report", 1, "overlap");
    let rows = desk.rows("out");
    let ends = rows.iter().map(|row| format!("{} {}", row["status"], row["objective"]));
    assert_eq!(Vec::from_iter(ends), ["timeout 4", "timeout 2", "error 4", "wrong "]);
    assert!(desk.run("audit out").out.contains("3 packing(s)"));
}

#[test]
#[cfg_attr(not(feature = "cadical"), ignore = "needs a C++ compiler")]
fn an_ipasir_library_may_print_ask_from_any_thread_or_never_ask() {
    let desk = Desk::new();
    desk.write("stuck.cpp", include_str!("../samples/stuck_solver.cpp")).write("a.json", MISFIT);
    for flags in ["-o asking.so", "-o deaf.so -DDEAF"] {
        let mut compile =
            desk.command_of("c++", &format!("-shared -fPIC -pthread stuck.cpp {flags}"));
        assert!(compile.output().unwrap().status.success());
    }
    let solve = |settings: &str| {
        let ran =
            desk.ok(&format!("solve a.json --json --engine log --set backend=ipasir {settings}"));
        assert!(ran.err.contains("c solving"), "{}", ran.err);
        serde_json::from_str::<Value>(&ran.out).unwrap()
    };
    let enclosed = solve(
        "--set library=asking.so --problem enclose --container nullxnull --work-limit 200000000",
    );
    assert_eq!(enclosed["stopped_by"], "work_limit");
    // The watchdog ends this one, with the counts so far.
    let ended = solve("--set library=deaf.so --time-limit 1");
    assert_eq!(ended["stopped_by"], "time_limit");
    assert!(
        ended["stats"]["work"].as_u64() > Some(0) && ended["stats"]["encode_us"].is_number(),
        "{ended}"
    );
}

#[test]
fn a_model_with_numbers_past_32_bits_has_a_warning() {
    let desk = Desk::new();
    desk.write("truck.json", r#"{"container": [2352, 2393, 5898], "items": [{"size": [1207, 1003, 1507], "count": 2}, {"size": [801, 1200, 1499]}]}"#);
    assert!(
        desk.ok("encode truck.json --problem knapsack --to minizinc")
            .err
            .contains("Gecode and Chuffed take only")
    );
    assert_eq!(desk.ok("encode truck.json --to minizinc").err, "");
}
