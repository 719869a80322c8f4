//! The command line, from outside.

mod audit;
mod bricks;
mod checkpoints;
mod claims;
mod constraints;
mod containers;
mod digcp;
mod faults;
mod guillotine;
mod limits;
mod measuring;
mod misreads;
mod outside;
mod reading;
mod report;
mod report_spec;
mod resume;
mod sat_solvers;
mod see;
mod slurm;
mod solve;
mod stored;
mod sweep;
mod text;

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

/// Four boxes that fit only as a pinwheel.
const FITS: &str = r#"{"container": [5, 5], "items": [{"size": [3, 2], "count": 2}, {"size": [2, 3], "count": 2}]}"#;
const MISFIT: &str =
    r#"{"container": [5, 5], "items": [{"size": [3, 3]}, {"size": [2, 2], "count": 4}]}"#;

type Row = HashMap<String, String>;

/// An empty folder to run the program in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn write_program(&self, name: &str, body: &str) -> &Self {
        self.write(name, body);
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_packclass"), arguments)
    }

    fn command_of(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn start(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(self.start(arguments))
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "{arguments}: {}", ran.err);
        ran
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(arguments).out).unwrap()
    }

    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, message: &str) {
        let ran = self.run(arguments);
        assert!(
            ran.code == code && ran.err.contains(message),
            "{arguments}: exit {}: {}",
            ran.code,
            ran.err
        );
    }

    fn rows(&self, folder: &str) -> Vec<Row> {
        let mut table = csv::Reader::from_path(self.path(folder).join("results.csv")).unwrap();
        table.deserialize().map(Result::unwrap).collect()
    }

    /// A spec's entry for a solver that is a shell script. It gets the instance and the seed.
    fn script(&self, name: &str, body: &str) -> String {
        self.write(&format!("{name}.sh"), body);
        format!(
            "[[solver]]\nname = '{name}'\ncommand = ['sh', '{name}.sh', '{{instance}}', '{{seed}}']\n"
        )
    }
}

fn finish(child: Child) -> Ran {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        code: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// The deadline only keeps a broken build from hanging.
#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "the condition never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn is_running(pid: &str) -> bool {
    fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}
