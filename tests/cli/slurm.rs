//! Submitting, against stand-ins for Slurm's commands. `scripts/slurm_cluster.sh test` uses the real ones.

use super::sweep::GRID;
use super::*;

const OUT: &str = "it's$(x)";

fn cluster() -> Desk {
    let desk = Desk::new();
    for (name, body) in [
        (
            "scontrol",
            "[ $1 = show ] && cat config || echo 'PartitionName=p Default=NO MaxTime=00:10:00'",
        ),
        ("sacctmgr", "cat $4"),
        ("squeue", "cat queue"),
        ("sbatch", "echo \"$@\" > arguments; echo 77"),
    ] {
        desk.write_program(&format!("bin/{name}"), &format!("#!/bin/sh\n{body}\n"));
    }
    desk.write("s.toml", format!("{GRID}[slurm]\naccount = 'a'"))
        .write("queue", "")
        .write("config", "MaxArraySize = 3");
    desk
}

fn submit(desk: &Desk, flags: &str) -> Ran {
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    finish(
        desk.command(&format!("sweep s.toml --out {OUT} --slurm --partition p{flags}"))
            .env("PATH", path)
            .spawn()
            .unwrap(),
    )
}

#[test]
fn tasks_run_the_plan_as_submitted_and_only_the_missing_shards() {
    let desk = cluster();
    let run_task = |id: &str| {
        let mut task = desk.command_of("sh", &format!("{OUT}/slurm/task.sh"));
        assert_eq!(finish(task.env("SLURM_ARRAY_TASK_ID", id).spawn().unwrap()).code, 0);
    };
    let arguments = || desk.read(&format!("{OUT}/arguments"));
    assert!(
        submit(&desk, " --time 5")
            .out
            .contains("job 77 with 3 task(s), each asking for the time 5.")
    );
    assert!(
        ["--array=0,1,2 ", "--partition=p ", "--account=a ", "--time=5 "]
            .iter()
            .all(|flag| arguments().contains(flag))
    );
    assert!(submit(desk.write("queue", "77_1"), "").err.contains("still queued"));
    fs::remove_file(desk.path("queue")).unwrap();
    assert!(submit(&desk, " --time 5").err.contains("`squeue` failed"));
    let spec = desk.read("s.toml");
    desk.write("queue", "").write("s.toml", "spoilt");
    run_task("0");
    run_task("2");
    assert!(
        submit(desk.write("s.toml", spec), " --time 5").code == 0
            && arguments().contains("--array=1 ")
    );
    run_task("1");
    assert!(submit(&desk, "").out.contains("No run is missing"));
}

#[test]
fn the_limits_of_the_cluster_are_kept() {
    let desk = cluster();
    assert!(
        submit(&desk, "")
            .err
            .contains("needs the time 0:12:00, but the partition `p` allows 00:10:00")
    );
    desk.write(
        "config",
        "MaxArraySize = 100\nSchedulerParameters = defer,max_array_tasks=5,bf_continue",
    );
    assert!(submit(&desk, " --time 5").out.contains("with 5 task(s)"));
    assert!(
        submit(desk.write("associations", "4|a|slow\n1|b|"), " --time 5")
            .out
            .contains("with 4 task(s)")
    );
    assert!(
        submit(desk.write("qos", "2|slow\n1|fast"), " --time 5").out.contains("with 2 task(s)")
    );
}
