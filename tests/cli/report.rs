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
