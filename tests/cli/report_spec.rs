//! Figures and tables as a spec asks for them.

use super::*;

const SUITE: &str = "[[suite]]\nname = 'grid'\ngenerator = 'tight'\nparameters = { boxes = [5, 6], waste = [0.05, 0.4] }\ncount = 2\n";
const SOLVERS: &str = "[[solver]]\nengine = 'sat'\n[[solver]]\nengine = 'bnb'\n";

fn swept() -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", format!("{SUITE}{SOLVERS}")).ok("sweep s.toml --out runs --no-report");
    desk
}

#[test]
fn an_entry_chooses_orders_labels_and_measures() {
    let desk = swept();
    let figures = "[[figure]]\nname = 'main'\nkind = 'cactus'\nsolvers = ['bnb', 'sat']\nmeasure = 'work'\nwidth = '5in'\nfont = 'serif'\ny = { log = false, min = 0 }\n[[figure]]\nname = 'one'\nkind = 'cactus'\nsolvers = ['bnb']\nparameters = { boxes = 5 }\n";
    let table = "[[table]]\nname = 'each'\nkind = 'instances'\nanswer = 'feasible'\nrows = 2\n";
    desk.write("p.toml", format!("[labels]\nsat = 'Lazy – <SAT> ≤'\n{figures}{table}"))
        .ok("report runs --spec p.toml --out paper");
    let [main, one, each] =
        ["main.tex", "one.tex", "each.tex"].map(|name| desk.read(&format!("paper/report/{name}")));
    assert!(
        main.find("{bnb}").unwrap()
            < main.find(r"Lazy – \textless{}SAT\textgreater{} $\le$").unwrap()
    );
    assert!(main.contains("ymode=normal, ymin=0,") && main.contains("ylabel={work}"));
    let work = &desk.rows("paper")[0]["work"];
    assert!(main.contains(&format!(",{work})")));
    let svg = desk.read("paper/report/main.svg");
    assert!(
        svg.contains("width=\"360.0pt\"")
            && svg.contains("DejaVu Serif")
            && svg.contains("&lt;SAT&gt;")
    );
    // `bnb` is the second solver of the sweep, in whatever company.
    assert!(
        one.contains("red,213")
            && !one.contains("red,0;")
            && one.contains("  (4,")
            && !one.contains("  (5,")
    );
    let feasible = desk.rows("runs").iter().filter(|row| row["status"] == "feasible").count() / 2;
    assert_eq!(each.matches(r"\toprule").count(), (feasible + 1).div_ceil(2));
    assert!(!desk.path("paper/report/cactus.svg").exists());
}

#[test]
fn mistakes_get_their_line_and_their_likely_meaning() {
    let desk = swept();
    for (entry, message) in [
        ("kind = 'cactis'", "line 3: unknown value `cactis`; did you mean `cactus`?"),
        ("kind = 'cactus'\nsolvers = ['bnd']", "line 1: unknown solver `bnd`; did you mean `bnb`?"),
        ("kind = 'cactus'\nmeasure = 'node'", "did you mean `nodes`?"),
        ("kind = 'cactus'\nwidth = 3.3", "line 4: a size has a unit"),
        ("kind = 'cactus'\nsolvers = 'sat'", "line 4: `solvers` takes a list"),
        ("kind = 'cactus'\ny = { min = 0 }", "logarithmic"),
        ("kind = 'heatmap'\nparameter = 'boxes'", "second parameter"),
    ] {
        desk.write("p.toml", format!("[[figure]]\nname = 'f'\n{entry}\n")).fails(
            "report runs --spec p.toml",
            2,
            message,
        );
    }
    desk.write("p.toml", "[[table]]\nname = '../f'\nkind = 'summary'\n").fails(
        "report runs --spec p.toml",
        2,
        "stem",
    );
    for (spec, message) in [
        (
            format!("{SUITE}{SOLVERS}c4 = 'eager'\n"),
            "line 10: unknown key `c4`; if the engine takes it, write `options = { c4 = … }`",
        ),
        (
            format!("{SUITE}[solver]\nengine = 'sat'\n"),
            "line 6: there can be several of these, so write `[[solver]]`",
        ),
        (format!("time_limit = '1s'\n{SUITE}{SOLVERS}"), "line 1: `time_limit` takes a number"),
        (
            format!("{SUITE}{SOLVERS}[[table]]\nname = 't'\nkind = 'summary'\nsuites = ['grit']\n"),
            "did you mean `grid`?",
        ),
    ] {
        desk.write("bad.toml", spec).fails("sweep bad.toml --dry-run", 2, message);
    }
    desk.write("fits.json", FITS).fails("solve fits.json --set c4=eager", 2, "`--engine sat`");
}

#[test]
fn unsolved_runs_are_marked_and_counted_and_ten_solvers_leave_room() {
    let desk = Desk::new();
    let solvers = "[[solver]]\nname = 'a rather long name'\nengine = 'bnb'\noptions = { probing = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] }\n";
    desk.write("s.toml", format!("work_limit = 1\n{SUITE}{solvers}")).ok("sweep s.toml --out out");
    let by_waste = desk.read("out/report/time-by-waste-grid.tex");
    assert!(by_waste.contains("triangle*") && by_waste.contains("{limit, "));
    assert!(!by_waste.lines().any(|line| line.starts_with(r"\addplot[sharp plot")));
    let files = fs::read_dir(desk.path("out/report"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let scatter = files
        .into_iter()
        .find(|name| name.starts_with("scatter") && name.ends_with(".tex"))
        .unwrap();
    assert!(desk.read(&format!("out/report/{scatter}")).contains(") {8};"));
    let cactus = desk.read("out/report/cactus.tex");
    assert!(
        cactus.contains("legend columns=1") && cactus.contains("{a rather long name probing=9}")
    );
}

#[test]
fn problems_are_not_pooled_and_known_values_are_set_beside_ours() {
    let desk = Desk::new();
    desk.write("strips/a.json", MISFIT).write("strips/b.json", FITS).write("fits.json", FITS);
    desk.write(
        "strips/expected.csv",
        "instance,status,objective,source,published_s\na,feasible,7,x,12.5\nb,optimal,5,x,\n",
    );
    let script = desk.script("late", r#"echo '{"status": "unknown"}'"#);
    desk.write("s.toml", format!("time_limit = 4\n[[suite]]\npath = 'strips'\nproblem = 'strip'\n[[suite]]\npath = 'fits.json'\n[[solver]]\nengine = 'auto'\n{script}"));
    assert!(!desk.ok("sweep s.toml --out out").out.contains("(all)"));
    assert!(
        ["cactus-opp", "cactus-strip", "progress-strip"]
            .iter()
            .all(|name| desk.path(&format!("out/report/{name}.svg")).exists())
    );
    assert!(desk.read("out/report/instances.md").contains("| strips | a | 7 | 12.5 | **6** |"));
    let improved = desk.read("out/report/improved.md");
    assert!(
        improved.contains(r"| strips | a | auto | 7 | – | 6\* |") && !improved.contains("| b |")
    );
    // With no packing the excess is 1 throughout, so the integral is the limit.
    assert!(desk.read("out/report/gaps.md").contains("| late | 0 | 0 | 100.00 | 100.00 | 4.00 |"));
}

#[test]
fn labels_are_whole_and_only_a_latex_form_is_not_escaped() {
    let desk = swept();
    let long =
        "a label with many words that no legend and no heading of a narrow column has room for";
    let labels = format!(
        "[labels]\nsat = '{long} $x$'\nbnb = {{ text = 'plain', latex = '$B^2$ \\cite{{fs}}' }}\n"
    );
    let entries = "[[figure]]\nname = 'a'\nkind = 'cactus'\n[[figure]]\nname = 'b'\nkind = 'scatter'\n[[figure]]\nname = 'c'\nkind = 'speedup'\n[[table]]\nname = 'd'\nkind = 'instances'\n";
    desk.write("p.toml", labels + entries).ok("report runs --spec p.toml --out paper");
    for name in ["a", "b", "c", "d"] {
        let shown = if name == "d" { "md" } else { "svg" };
        let [source, shown] =
            ["tex", shown].map(|end| desk.read(&format!("paper/report/{name}.{end}")));
        assert!(
            source.contains(r"{$B^2$ \cite{fs}}")
                && source.contains(r"\$x\$")
                && !source.contains(r"\dots"),
            "{source}"
        );
        assert!(shown.contains("plain") && !shown.contains("cite") && !shown.contains('…'));
        assert!(long.split(' ').all(|word| shown.contains(word) && source.contains(word)));
    }
}

#[test]
fn a_key_is_obeyed_or_gets_a_warning() {
    let desk = swept();
    for kind in ["cactus", "profile", "scatter", "parameter", "clauses", "speedup"] {
        let entry = format!(
            "[[figure]]\nname = 'f'\nkind = '{kind}'\nby = 'boxes'\nparameter = 'waste'\nrows = 3"
        );
        let warnings = desk.write("p.toml", entry).ok("report runs --spec p.toml").err;
        assert!(desk.read("runs/report/f.tex").contains("boxes 6}"), "{kind}");
        let warned =
            ["by", "parameter", "rows"].map(|key| warnings.contains(&format!("key `{key}`")));
        assert_eq!(warned, [false, kind != "parameter", true], "{kind}");
    }
}

#[test]
fn the_virtual_best_and_the_differences_follow_from_the_rows() {
    let desk = swept();
    let table = |name: &str, more: &str| {
        format!("[[table]]\nname = '{name}'\nkind = '{name}'\nmeasure = 'work'\n{more}\n")
    };
    let spec = [
        table("summary", "virtual_best = true"),
        table("contribution", ""),
        table("differences", "top = 1"),
    ]
    .concat();
    desk.write("p.toml", spec + "[[figure]]\nname = 'f'\nkind = 'cactus'\nvirtual_best = false")
        .ok("report runs --spec p.toml");
    let rows = desk.rows("runs");
    let work = |row: &Row| row["work"].parse::<f64>().unwrap();
    let cells = |name: &str, line: usize| {
        Vec::from_iter(
            desk.read(&format!("runs/report/{name}.md"))
                .lines()
                .nth(line)
                .unwrap()
                .split(" | ")
                .map(String::from),
        )
    };
    let least: f64 = rows.chunks(2).map(|pair| work(&pair[0]).min(work(&pair[1]))).sum();
    assert_eq!(
        (cells("summary", 4)[1].as_str(), cells("summary", 4)[5].clone()),
        ("virtual best", format!("{:.0}", least / 8.0))
    );
    assert_eq!(
        cells("contribution", 3)[3],
        rows.chunks(2).filter(|pair| work(&pair[1]) < work(&pair[0])).count().to_string()
    );
    let distance = |pair: &[Row]| ((work(&pair[0]) + 10.0) / (work(&pair[1]) + 10.0)).ln().abs();
    assert_eq!(
        cells("differences", 2)[1],
        rows.chunks(2).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()[0]["instance"]
    );
    let figure = desk.read("runs/report/f.tex");
    assert!(!figure.contains("virtual best") && figure.contains("limit, 60 s"));
}

#[test]
fn an_own_value_is_not_shown_as_published() {
    let desk = Desk::new();
    desk.write("suite/a.json", FITS).write("suite/b.json", FITS);
    desk.write(
        "suite/expected.csv",
        "instance,status,objective,source\na,feasible,7,own run\nb,feasible,6,A paper\n",
    );
    desk.write(
        "s.toml",
        "[[suite]]\npath = 'suite'\nproblem = 'strip'\n[[solver]]\nengine = 'auto'",
    )
    .ok("sweep s.toml --out out");
    let table = desk.read("out/report/improved.md");
    assert!(
        ["| published | own |", "| a | auto | – | 7 |", "| b | auto | 6 | – |"]
            .iter()
            .all(|line| table.contains(line)),
        "{table}"
    );
}
