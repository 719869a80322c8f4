//! A sweep loses nothing and mixes nothing.

use super::*;

/// A solver that notes each call, and hangs at seed 3 while the file `block` is there.
fn counting_sweep(seeds: &str) -> Desk {
    let desk = Desk::new();
    let body = "echo $2 >> calls; [ $2 = 3 ] && [ -e block ] && echo $$ > pid && sleep 600; echo '{\"status\": \"unknown\"}'";
    let spec = format!(
        "time_limit = 500\nseeds = {seeds}\n[[suite]]\npath = 'fits.json'\n{}",
        desk.script("counter", body)
    );
    desk.write("fits.json", FITS).write("s.toml", spec);
    desk
}

fn calls(desk: &Desk) -> String {
    desk.read("calls").split_whitespace().collect()
}

#[test]
fn after_a_signal_only_the_run_in_flight_repeats() {
    for (kind, code) in [(Signal::INT, 130), (Signal::KILL, -1)] {
        let desk = counting_sweep("[1, 2, 3, 4]");
        let sweep = desk.write("block", "").start("sweep s.toml --out out");
        wait_until(|| {
            fs::read_to_string(desk.path("pid")).is_ok_and(|pid| pid.ends_with('\n'))
                && desk.rows("out").len() == 2
        });
        desk.fails("sweep s.toml --out out", 2, "busy");
        desk.fails("sweep s.toml --out out --shard 1/2", 2, "busy");
        signal(&sweep, kind);
        assert_eq!(finish(sweep).code, code);
        wait_until(|| !is_running(desk.read("pid").trim()));
        fs::remove_file(desk.path("block")).unwrap();
        desk.ok("sweep s.toml --out out");
        assert_eq!((calls(&desk).as_str(), desk.rows("out").len()), ("12334", 4));
    }
}

#[test]
fn a_torn_last_line_costs_one_run() {
    let desk = counting_sweep("[1, 2]");
    desk.ok("sweep s.toml --out out --no-report");
    let journal = desk.read("out/journal.jsonl");
    assert!(
        desk.write("out/journal.jsonl", &journal[..journal.len() - 20])
            .ok("sweep s.toml --out out --no-report")
            .err
            .contains("torn")
    );
    desk.ok("sweep s.toml --out out --no-report");
    assert_eq!((calls(&desk).as_str(), desk.rows("out").len()), ("122", 2));
}

#[test]
fn a_full_disk_stops_the_sweep_and_it_resumes() {
    let desk = counting_sweep(&format!("{:?}", Vec::from_iter(10..50)));
    // A limit on file size makes writes fail part-way, as a full disk does.
    let limited = format!(
        "trap '' XFSZ; ulimit -f 8; exec '{}' sweep s.toml --out out",
        env!("CARGO_BIN_EXE_packclass")
    );
    let ran = finish(
        Command::new("sh")
            .args(["-c", &limited])
            .current_dir(desk.path(""))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    assert!(
        ran.code == 2 && ran.err.contains("journal.jsonl") && ran.err.contains("resumes"),
        "{}",
        ran.err
    );
    let kept = desk.read("out/journal.jsonl").matches('\n').count();
    desk.write("calls", "").ok("sweep s.toml --out out --no-report");
    assert!(
        kept > 0 && desk.rows("out").len() == 40 && desk.read("calls").lines().count() == 40 - kept
    );
}

#[test]
fn only_new_or_changed_cells_run_and_changes_are_named() {
    let desk = counting_sweep("[1]");
    let edit = |file: &str, from: &str, to: &str| {
        desk.write(file, desk.read(file).replace(from, to))
            .ok("sweep s.toml --out out --no-report")
            .err
    };
    edit("s.toml", "[1]", "[1]");
    edit("s.toml", "[1]", "[1, 2]");
    edit("s.toml", "[[suite]]", "[[solver]]\nengine = 'bnb'\n[[suite]]");
    assert_eq!(calls(&desk), "12");
    assert!(
        edit("s.toml", "'bnb'", "'bnb'\noptions = { c4 = false }")
            .contains("changed options: 2 earlier")
    );
    assert!(edit("counter.sh", "600", "601").contains("changed binary: 2 earlier"));
    assert!(edit("fits.json", "[5, 5]", "[6, 5]").contains("changed instance: 4 earlier"));
    assert!(edit("s.toml", "500", "400").contains("changed limits: 4 earlier"));
    assert!(edit("s.toml", "400", "500").contains("0 run(s) to do"));
    assert_eq!((calls(&desk).as_str(), desk.rows("out").len()), ("12121212", 4));
}

#[test]
fn a_folder_of_a_later_format_is_left_alone() {
    let desk = counting_sweep("[1]");
    desk.ok("sweep s.toml --out out --no-report");
    desk.write(
        "out/manifest.json",
        desk.read("out/manifest.json").replace("\"format_version\": 1", "\"format_version\": 99"),
    );
    desk.fails("sweep s.toml --out out", 2, "format version 99");
    desk.fails("report out", 2, "format version 99");
}

#[test]
fn the_runs_of_a_second_folder_are_never_dropped_without_a_word() {
    let desk = counting_sweep("[1]");
    desk.ok("sweep s.toml --out first --no-report");
    desk.ok("sweep s.toml --out again --no-report");
    assert!(
        desk.ok("report first again --out both").err.contains("1 run(s) are in several folders")
    );
    desk.write("counter.sh", desk.read("counter.sh").replace("600", "601"));
    desk.ok("sweep s.toml --out rebuilt --no-report");
    desk.fails("report first rebuilt --out apart", 2, "`counter` from another binary");
    desk.write("s.toml", desk.read("s.toml").replace("'counter'", "'new'"));
    assert!(desk.ok("sweep s.toml --out rebuilt --no-report").err.contains("0 run(s) to do"));
    desk.ok("report first rebuilt --out apart");
    assert_eq!(desk.rows("apart").len(), 2);
}
