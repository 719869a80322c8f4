//! Planning, sharding, merging and comparing sweeps.

use super::*;

pub const GRID: &str = "name = 'grid'
work_limit = 3000000
seeds = [1, 2]
[[suite]]
generator = 'tight'
parameters = { boxes = [6, 14] }
count = 2
[[solver]]
engine = 'sat'
options = { c4 = ['lazy', 'eager'], shrink = true }
[[solver]]
engine = 'bnb'
";

/// The rows without what depends on the machine.
fn counts(rows: Vec<Row>) -> Vec<Row> {
    let repeatable = |name: &str| !["_s", "_us", "_kb"].iter().any(|end| name.ends_with(end));
    rows.into_iter()
        .map(|row| row.into_iter().filter(|(column, _)| repeatable(column)).collect())
        .collect()
}

#[test]
fn every_takes_a_sample_of_a_suite() {
    let desk = Desk::new();
    let spec = |every| {
        format!(
            "name = 's'\n[[suite]]\ngenerator = 'tight'\ncount = 7\nevery = {every}\n[[solver]]\nengine = 'auto'\n"
        )
    };
    desk.write("s.toml", spec(3));
    desk.ok("sweep s.toml --out out");
    let rows = desk.read("out/results.csv");
    assert_eq!(
        Vec::from_iter((0..7).filter(|seed| rows.contains(&format!("-seed{seed},")))),
        [0, 3, 6]
    );
    desk.write("s.toml", spec(0));
    desk.fails("sweep s.toml --out out", 2, "nonzero");
}

#[test]
fn init_writes_an_experiment_that_runs_and_replaces_nothing() {
    let desk = Desk::new();
    desk.ok("init study");
    assert!(desk.ok("sweep study/sweep.toml").out.contains("results/starter/report"));
    assert!(fs::read(desk.path("results/starter/report/cactus.pdf")).unwrap().starts_with(b"%PDF"));
    desk.fails("init study", 2, "already there");
}

#[test]
fn a_dry_run_lists_the_runs_and_writes_nothing() {
    let desk = Desk::new();
    let listed = desk.write("s.toml", GRID).ok("sweep s.toml --dry-run --jobs 2").out;
    assert!(
        listed.contains("/ sat c4=eager / seed 2")
            && listed.contains("24 runs")
            && listed.contains("720 s"),
        "{listed}"
    );
    assert!(!desk.path("results").exists());
}

#[test]
fn a_faulty_spec_is_refused_before_anything_runs() {
    let desk = Desk::new();
    fs::create_dir(desk.path("empty")).unwrap();
    desk.write_program("orphan", "#!/absent\n");
    let files = |path: &str| format!("[[suite]]\npath = '{path}'\n[[solver]]\nengine = 'sat'");
    for (spec, message) in [
        (
            GRID.replace("work_limit", "time_limt"),
            "line 2: unknown key `time_limt`; did you mean `time_limit`?",
        ),
        (GRID.replace("'bnb'", "'bmb'"), "line 11: unknown engine `bmb`; did you mean `bnb`?"),
        (GRID.replace("shrink", "shrnk"), "did you mean `shrink`?"),
        (GRID.replace("boxes", "boxs"), "did you mean `boxes`?"),
        (GRID.replace("[1, 2]", "[1, 1]"), "line 3: `seeds`"),
        (GRID.replace("count = 2", "count = 1000000000000"), "past the limit of 5000000 runs"),
        (format!("certify = true\n{GRID}"), "`bnb` cannot certify"),
        (format!("{GRID}[[solver]]\nengine = 'bnb'"), "two solvers are named `bnb`"),
        (files("empty"), "is empty"),
        (
            format!("{GRID}[[solver]]\ncommand = ['./absent']"),
            "line 13: the program `./absent` cannot start",
        ),
        (
            format!("{GRID}[[solver]]\ncommand = ['./orphan']"),
            "its interpreter \"/absent\" is not found",
        ),
        (
            format!("{GRID}[[solver]]\ncommand = ['sh', 'absent.sh']"),
            "the script `absent.sh` is not found",
        ),
        (
            format!("{GRID}[[solver]]\ncommand = ['sh', '{{instanse}}']"),
            "placeholder `instanse`; did you mean `instance`?",
        ),
        (files("data/public/cjcm"), "scripts/fetch_suites.py"),
    ] {
        desk.write("s.toml", spec).fails("sweep s.toml", 2, message);
        desk.fails("sweep s.toml --dry-run", 2, message);
    }
    assert!(!desk.path("results").exists());
    desk.write("s.toml", GRID).write("mine/results.csv", "precious").fails(
        "sweep s.toml --out mine",
        2,
        "no result folder",
    );
    assert_eq!(desk.read("mine/results.csv"), "precious");
}

#[test]
fn shards_and_jobs_give_the_rows_of_one_sweep() {
    let desk = Desk::new();
    desk.write("s.toml", GRID).ok("sweep s.toml --out whole");
    for part in 1..=3 {
        desk.ok(&format!("sweep s.toml --out part{part} --shard {part}/3 --jobs 2 --no-report"));
    }
    assert!(
        desk.ok("report part1 part3 --out merged")
            .err
            .contains("9 of 24 runs are missing, from shard 2/3")
    );
    assert!(!desk.ok("report part1 part2 part3 part1 --out merged").err.contains("missing"));
    desk.fails("report part1 --out whole", 2, "not among these");
    desk.fails("report part1 --out merged", 2, "not among these");
    desk.ok("report merged --out copy");
    assert!(desk.ok("compare whole copy").out.starts_with("24 runs in both"));
    assert_eq!(counts(desk.rows("merged")), counts(desk.rows("whole")));
    assert!(desk.ok("compare whole part2").out.contains("changed answers: 0\nchanged counts: 0\n"));

    desk.write("s.toml", GRID.replace("3000000", "1")).ok("sweep s.toml --out starved --no-report");
    desk.fails("report whole starved", 2, "the limits are not the same");
    let changes = desk.ok("compare whole starved").out;
    assert!(changes.contains("-> unknown") && changes.contains("changed counts: 24"), "{changes}");
}

#[test]
fn suites_of_every_kind_run() {
    let desk = Desk::new();
    desk.write("files/ngcut.txt", "2\n1\n4 4\n2 2 0 9 5\n1\n4 4\n3 3 0 2 7\n")
        .write("files/README.md", "about");
    desk.write("files/expected.csv", "instance,status,objective,source\nngcut#1,optimal,20,us\n");
    desk.write("a/x.json", FITS).write("b/x.json", MISFIT);
    let suites = "[[suite]]\npath = 'files'\nproblem = 'knapsack'\n[[suite]]\npath = '[ab]/*.json'\n[[suite]]\ngenerator = '3sat'\nparameters = { ratio = 1 }\n";
    desk.write("s.toml", format!("{suites}[[solver]]\nengine = 'sat'"))
        .ok("sweep s.toml --out out");
    let answers: Vec<_> = desk
        .rows("out")
        .iter()
        .map(|row| format!("{} {} {}", row["instance"], row["status"], row["objective"]))
        .collect();
    assert_eq!(
        answers,
        [
            "ngcut#1 optimal 20",
            "ngcut#2 optimal 7",
            "a/x.json feasible ",
            "b/x.json infeasible ",
            "3sat-ratio1-variables5-seed0 feasible "
        ]
    );
}

#[test]
fn certify_checks_each_refutation_and_dimacs_solvers_take_part() {
    let desk = Desk::new();
    desk.write("suite/misfit.json", MISFIT)
        .write("dimacs.sh", "grep -q '^p cnf' \"$1\" && echo 's UNSATISFIABLE' && exit 20");
    let solvers = "[[solver]]\nengine = 'sat'\n[[solver]]\ncommand = ['sh', 'dimacs.sh', '{cnf}']";
    desk.write("s.toml", format!("certify = true\n[[suite]]\npath = 'suite'\n{solvers}"))
        .ok("sweep s.toml --out out");
    let rows = desk.rows("out");
    assert!(rows.iter().all(|row| row["status"] == "infeasible"));
    assert!(
        rows[0]["proof_bytes"].parse::<u64>().unwrap() > 100
            && !rows[0]["check_s"].is_empty()
            && rows[1]["check_s"].is_empty()
    );
}
