//! Solvers that misbehave each become one row.

use super::*;

#[test]
fn each_fault_is_one_row_with_its_log_and_leaves_no_process() {
    let desk = Desk::new();
    let cases = [
        ("hangs", "trap '' TERM INT; setsid sleep 600 & echo $! $$ >> pids; sleep 600", "timeout"),
        (
            "leaves",
            "setsid sleep 600 & echo $! >> pids; echo '{\"status\": \"unknown\"}'",
            "unknown",
        ),
        ("crashes", "echo last words >&2; kill -SEGV $$", "error"),
        ("fails", "exit 3", "error"),
        ("eats", "head -c 900000000 /dev/zero | tail -c 900000000", "memout"),
        ("floods", "yes", "error"),
        ("shouts", "yes >&2", "error"),
        ("babbles", "echo '{\"status\": \"maybe\"}'", "error"),
        ("logs", "echo starting; echo '{\"status\": \"unknown\"}'; echo done", "unknown"),
    ];
    let solvers: String = cases.iter().map(|(name, body, _)| desk.script(name, body)).collect();
    let spec =
        format!("time_limit = 2\nmemory_limit_mb = 100\n[[suite]]\npath = 'fits.json'\n{solvers}");
    desk.write("fits.json", FITS).write("s.toml", spec).ok("sweep s.toml --out out");
    let rows = desk.rows("out");
    for ((name, _, status), row) in cases.iter().zip(&rows) {
        assert_eq!((row["solver"].as_str(), row["status"].as_str()), (*name, *status), "{row:?}");
        assert!(*status == "unknown" || desk.read(&format!("out/{}", row["log"])).len() < 200_000);
    }
    assert!(desk.read(&format!("out/{}", rows[2]["log"])).contains("last words"));

    assert_eq!(
        desk.read("pids").split_whitespace().map(is_running).collect::<Vec<_>>(),
        [false; 3]
    );
}

#[test]
fn only_known_placeholders_are_replaced_and_no_shell_is_used() {
    let desk = Desk::new();
    desk.write("fits.json", FITS)
        .write("echo.sh", "printf '%s\\n' \"$@\" > arguments; echo '{\"status\": \"unknown\"}'");
    let solver = "command = ['sh', 'echo.sh', '$(touch x); {seed}{time_limit}', '{{unknown}} ${other} {', '{mode}']\noptions = { mode = '{seed}' }";
    desk.write(
        "s.toml",
        format!(
            "time_limit = 2.5\nseeds = [7]\n[[suite]]\npath = 'fits.json'\n[[solver]]\n{solver}"
        ),
    )
    .ok("sweep s.toml --no-report");
    assert_eq!(desk.read("arguments"), "$(touch x); 72.5\n{unknown} ${other} {\n{seed}\n");
}

#[test]
fn contradicted_answers_are_wrong_and_the_sweep_exits_with_1() {
    let desk = Desk::new();
    desk.write("suite/two.json", r#"{"container": [2], "items": [{"size": [1], "count": 2}]}"#);
    let placed = |second: u8| {
        format!(
            r#""placements": [{{"item": 0, "position": [0]}}, {{"item": 0, "position": [{second}]}}]"#
        )
    };
    let honest = "[[solver]]\nengine = 'auto'";
    for (problem, answer, others, known, fault) in [
        ("opp", r#""status": "infeasible""#.into(), honest, "", "the verified packing of `auto`"),
        ("opp", r#""status": "infeasible""#.into(), "", "two,feasible,", "the known answer"),
        ("opp", format!(r#""status": "feasible", {}"#, placed(0)), "", "", "overlap"),
        ("opp", r#""status": "feasible""#.into(), "", "", "placed 0 times"),
        (
            "opp",
            format!(r#""status": "feasible", {}"#, placed(1)),
            "",
            "two,infeasible,",
            "check expected.csv",
        ),
        (
            "strip",
            format!(r#""status": "optimal", "objective": 6, {}"#, placed(5)),
            honest,
            "",
            "reaches 2, past the bound 6",
        ),
        (
            "strip",
            format!(r#""status": "feasible", "objective": 2, {}"#, placed(5)),
            "",
            "",
            "the packing has 6",
        ),
    ] {
        desk.write("suite/expected.csv", format!("instance,status,objective\n{known}\n"));
        let liar = desk.script("liar", &format!("echo '{{{answer}}}'"));
        desk.write(
            "s.toml",
            format!("[[suite]]\npath = 'suite'\nproblem = '{problem}'\n{liar}{others}"),
        )
        .fails("sweep s.toml --out out", 1, fault);
        assert!(
            desk.rows("out")
                .iter()
                .all(|row| (row["status"] == "wrong") == (row["solver"] == "liar"))
        );
    }
}
