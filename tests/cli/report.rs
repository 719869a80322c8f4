//! The report: complete, repeatable, right, and safe for any name.

use std::collections::BTreeMap;

use super::*;

fn report_files(desk: &Desk, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(desk.path(folder).join("report")).unwrap().map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap()))
        .collect()
}

#[test]
fn the_report_comes_from_the_folder_alone_and_names_stay_text() {
    let desk = Desk::new();
    let suite = "[[suite]]\nname = '</script>'\ngenerator = 'tight'\nparameters = { boxes = 6, waste = [0.05, 0.4] }\ncount = 2\n";
    let solvers =
        "[[solver]]\nname = '=1+1'\nengine = 'sat'\n[[solver]]\nname = '<b>x_&%'\nengine = 'bnb'\n";
    desk.write("s.toml", format!("name = '../<b>'\n{suite}{solvers}")).ok("sweep s.toml --out out");
    let files = report_files(&desk, "out");
    fs::remove_file(desk.path("s.toml")).unwrap();
    fs::rename(desk.path("out"), desk.path("moved")).unwrap();
    desk.ok("report moved --out again");
    assert!(
        report_files(&desk, "again") == files
            && desk.read("again/results.csv") == desk.read("moved/results.csv")
    );

    for figure in
        ["cactus", "profile", "scatter-", "time-by-waste", "feasible-by-waste", "obstructions"]
    {
        for format in [".svg", ".pdf", ".png", ".tex", ".dat"] {
            assert!(
                files.keys().any(|name| name.starts_with(figure) && name.ends_with(format)),
                "{figure}{format}"
            );
        }
    }
    let text = |name: &str| String::from_utf8_lossy(&files[name]).into_owned();
    assert!(text("cactus.pdf").contains("/FontFile2"));
    assert!(
        text("cactus.svg").contains("&lt;b&gt;x_&amp;%")
            && text("summary.md").contains(r"&lt;b&gt;x\_&amp;%")
    );
    assert!(
        ["summary.tex", "cactus.tex"]
            .iter()
            .all(|name| text(name).contains(r"\textless{}b\textgreater{}x\_\&\%"))
    );
    let page = text("index.html");
    assert!(
        !page.contains("<b>x")
            && page.matches("</script>").count() == 2
            && page.contains("id=\"picture-0\"")
    );
    assert_eq!(desk.rows("again")[0]["solver"], "'=1+1");
}

#[test]
fn the_tables_hold_the_values_worked_out_by_formula() {
    let desk = Desk::new();
    // `slow` reports 0.39 s and gives up at seed 2; `fast` reports 0.09 s.
    let slow = desk.script("slow", r#"[ $2 = 2 ] && s=unknown || s=infeasible; echo "{\"status\": \"$s\", \"seconds\": 0.39}""#);
    let fast = desk.script("fast", r#"echo '{"status": "infeasible", "seconds": 0.09}'"#);
    let spec = format!(
        "time_limit = 4.995\nseeds = [1, 2]\n[[suite]]\npath = 'a.json'\n{slow}clock = 'reported'\n{fast}clock = 'reported'\n"
    );
    desk.write("a.json", MISFIT).write("s.toml", spec).ok("sweep s.toml --out out");
    // PAR-2 is (0.39 + 9.99) / 2, the mean is sqrt(0.4 * 10) - 0.01, and the speed-up 1.99 / 0.09.
    assert!(desk.read("out/report/summary.md").contains("| slow | 2 | 1 | 0 | 5.19 | 1.99 |"));
    assert!(desk.read("out/report/comparison.md").contains("| fast | slow | 1 | 22.1 |  |  |"));
}

/// The entry of a solver that prints this result on every instance.
fn printing(desk: &Desk, name: &str, result: &str) -> String {
    desk.script(name, &format!("echo '{result}'")) + "clock = 'reported'\n"
}

#[test]
fn a_size_has_no_penalty_and_a_missing_number_is_no_zero() {
    let desk = Desk::new();
    let solvers = [
        (
            "solved",
            r#"{"status": "infeasible", "stats": {"variables": 500, "conflicts": 10, "clauses_c4": 8}}"#,
        ),
        ("open", r#"{"status": "unknown", "stats": {"variables": 500, "conflicts": 1000}}"#),
        ("mute", r#"{"status": "unknown"}"#),
    ];
    let solvers = solvers.map(|(name, result)| printing(&desk, name, result)).concat();
    let entries = [
        "[[table]]\nname = 'size'\nkind = 'summary'\nmeasure = 'variables'",
        "[[table]]\nname = 'ratio'\nkind = 'comparison'\nmeasure = 'variables'",
        "[[table]]\nname = 'effort'\nkind = 'summary'\nmeasure = 'conflicts'",
        "[[figure]]\nname = 'both'\nkind = 'scatter'\nmeasure = 'conflicts'\nsolvers = ['solved', 'open']",
    ];
    desk.write("a.json", MISFIT)
        .write("s.toml", format!("[[suite]]\npath = 'a.json'\n{solvers}{}", entries.join("\n")));
    assert!(desk.ok("sweep s.toml --out out").err.contains("1 run(s) of mute have no variables"));
    let size = desk.read("out/report/size.md");
    assert!(
        size.contains("| open | 1 | 0 | 0 | 500 | 500 |")
            && size.contains("| mute | 1 | 0 | 0 |  |  |"),
        "{size}"
    );
    let ratio = desk.read("out/report/ratio.md");
    assert!(
        ratio.contains("| open | solved | 1 | 1.00 |") && !ratio.contains("| mute |"),
        "{ratio}"
    );
    // The penalty lies past what the unsolved run has used.
    assert!(desk.read("out/report/effort.md").contains("| open | 1 | 0 | 0 | 4000 |"));
    assert!(desk.read("out/report/both.svg").contains("open: conflicts"));
}

#[test]
fn captions_name_the_limit_that_held_and_the_time_that_is_left_out() {
    let desk = Desk::new();
    let start = "[[suite]]\npath = 'a.json'\n[[table]]\nname = 'all'\nkind = 'summary'\n[[solver]]\nengine = 'order'\n";
    desk.write("a.json", MISFIT)
        .write("s.toml", format!("work_limit = 10\n{start}"))
        .ok("sweep s.toml --out work");
    assert!(desk.read("work/report/all.md").contains("within 10 units of work, and"));
    desk.write(
        "s.toml",
        format!(
            "{start}[[solver]]\nname = 'outside'\ncommand = ['sh', '-c', 'echo UNSAT', '{{cnf}}']"
        ),
    );
    let caveat = "The time of outside leaves out the writing of its formula";
    assert!(desk.ok("sweep s.toml --out both").err.contains(caveat));
    assert!(desk.read("both/report/all.md").contains(caveat));
}

#[test]
fn summary_and_gaps_count_a_run_with_no_packing_alike() {
    let desk = Desk::new();
    let packed = r#""objective": 1, "placements": [{"item": 0, "position": [0, 0]}]"#;
    let late =
        printing(&desk, "late", &format!(r#"{{"status": "optimal", "seconds": 9, {packed}}}"#));
    let empty = printing(&desk, "empty", r#"{"status": "unknown"}"#);
    let tables =
        "[[table]]\nname = 'summary'\nkind = 'summary'\n[[table]]\nname = 'gaps'\nkind = 'gaps'";
    desk.write("a.json", r#"{"container": [1, null], "items": [{"size": [1, 1]}]}"#);
    desk.write(
        "s.toml",
        format!("time_limit = 5\n[[suite]]\npath = 'a.json'\n{late}{empty}{tables}"),
    )
    .ok("sweep s.toml --out out");
    let summary = desk.read("out/report/summary.md");
    assert!(
        summary.contains("| 0 | 0.00 |\n") && summary.contains("| 0 | 100.00 |\n"),
        "{summary}"
    );
    assert!(desk.read("out/report/gaps.md").contains("| empty | 0 | 0 | 100.00 |"));
}
