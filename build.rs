//! Records the commit, which result folders keep beside their rows, and sets how the binary is linked.

use std::path::Path;
use std::process::Command;

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// `cargo package` leaves the commit in a file of its own.
fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(info.split("\"sha1\"").nth(1)?.split('"').nth(1)?.to_owned())
}

/// Most small instances are solved in less time than loading the program takes. A fixed address
/// and a static C++ library halve that. This touches our own binary only.
#[cfg(unix)]
fn link_for_a_quick_start() -> Option<()> {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let native =
        variable("TARGET") == variable("HOST") && variable("TARGET").ends_with("-linux-gnu");
    if !native || variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static") {
        return None;
    }
    println!("cargo:rustc-link-arg-bins=-no-pie");
    // The linker takes a library from the first folder that has it in any form.
    let archive = output_of("c++", &["-print-file-name=libstdc++.a"])
        .filter(|path| Path::new(path).is_absolute())?;
    let link = Path::new(&variable("OUT_DIR")).join("libstdc++.a");
    let _ = std::fs::remove_file(&link);
    std::os::unix::fs::symlink(archive, link).ok()?;
    println!("cargo:rustc-link-arg-bins=-L{}", variable("OUT_DIR"));
    Some(())
}

fn main() {
    #[cfg(unix)]
    link_for_a_quick_start();
    println!("cargo:rerun-if-changed=build.rs");
    let mut commit = packaged_commit();
    // Without this test, a copy inside another repository would take that one's commit.
    if commit.is_none() && Path::new(".git").exists() {
        commit = output_of("git", &["rev-parse", "HEAD"]);
        let log = output_of("git", &["rev-parse", "--git-path", "logs/HEAD"]);
        if let Some(log) = log.filter(|log| Path::new(log).exists()) {
            println!("cargo:rerun-if-changed={log}");
        }
    }
    println!("cargo:rustc-env=PACKCLASS_PROFILE={}", std::env::var("PROFILE").unwrap_or_default());
    println!("cargo:rustc-env=PACKCLASS_COMMIT={}", commit.as_deref().unwrap_or("unknown"));
}
