//! A user's command: its placeholders, and whether it can start.

use std::ffi::OsString;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::hash;
use crate::model::error::{Result, excerpt, refuse, unknown_name};

const SCRIPT_EXTENSIONS: [&str; 8] = ["py", "sh", "jl", "jar", "js", "pl", "rb", "R"];

/// The names in `{name}`, apart from the shell's `${name}` and the escaped `{{name}}`.
fn placeholders(argument: &str) -> impl Iterator<Item = &str> {
    argument.match_indices('{').filter(|(at, _)| !argument[..*at].ends_with(['$', '{'])).filter_map(
        |(at, _)| {
            let name = argument[at + 1..].split_once('}')?.0;
            is_name(name).then_some(name)
        },
    )
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
}

pub(super) fn mentions(command: &[String], name: &str) -> bool {
    command.iter().any(|argument| argument.contains(&format!("{{{name}}}")))
}

pub(super) fn check_placeholders(command: &[String], known: &[&str]) -> Result<()> {
    match command
        .iter()
        .flat_map(|argument| placeholders(argument))
        .find(|name| !known.contains(name))
    {
        Some(name) => Err(unknown_name("placeholder", name, known)
            .with_note(&format!("`{{{{{name}}}}}` gives the text itself"))),
        None => Ok(()),
    }
}

/// The command with its placeholders replaced. What is put in is not looked at again.
pub(super) fn filled(command: &[String], values: &[(String, String)]) -> Vec<OsString> {
    let value_of =
        |name: &str| values.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str());
    let fill = |argument: &String| {
        let mut text = String::new();
        let mut rest = argument.as_str();
        while let Some((before, after)) = rest.split_once('{') {
            let escaped = after.strip_prefix('{').and_then(|inner| inner.split_once("}}"));
            let known =
                after.split_once('}').and_then(|(name, tail)| Some((value_of(name)?, tail)));
            let (part, tail) = match (known, escaped) {
                (Some((value, tail)), _) => (value.to_owned(), tail),
                (_, Some((name, tail))) if is_name(name) && value_of(name).is_none() => {
                    (format!("{{{name}}}"), tail)
                }
                _ => ("{".into(), after),
            };
            text = text + before + &part;
            rest = tail;
        }
        OsString::from(text + rest)
    };
    command.iter().map(fill).collect()
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|found| SCRIPT_EXTENSIONS.iter().any(|known| found == *known))
}

fn find_program(program: &str, base: &Path) -> Option<PathBuf> {
    if program.contains('/') {
        return Some(base.join(program)).filter(|path| is_executable(path));
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(program))
        .find(|path| is_executable(path))
}

/// Refuses a command whose program, interpreter or script is missing.
pub(super) fn check_startable(command: &[String], base: &Path) -> Result<()> {
    let Some(program) = command.first() else { refuse!("a command needs a program") };
    let Some(path) = find_program(program, base) else {
        refuse!(
            "the program `{}` cannot start: it is not found, or not executable",
            excerpt(program)
        );
    };
    let mut start = Vec::new();
    let _ = std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    let first_line =
        String::from_utf8_lossy(start.split(|&byte| byte == b'\n').next().unwrap_or_default());
    if let Some(line) = first_line.strip_prefix("#!") {
        let words: Vec<&str> = line.split([' ', '\t']).filter(|word| !word.is_empty()).collect();
        let needed = match words[..] {
            [env, next, ..] if env.ends_with("/env") && !next.starts_with('-') => next,
            _ => words.first().copied().unwrap_or(""),
        };
        if find_program(needed, base).is_none() {
            refuse!(
                "the program `{}` cannot start: its interpreter {needed:?} is not found",
                excerpt(program)
            );
        }
    } else if !start.is_empty() && !start.contains(&0) {
        refuse!("the program `{}` cannot start: it is text with no `#!` line", excerpt(program));
    }
    let script =
        command.get(1).filter(|word| is_script(Path::new(word)) && !word.contains([' ', '{', '=']));
    if let Some(script) = script.filter(|script| !base.join(script).exists()) {
        refuse!(
            "the script `{}` is not found; commands start in the folder of the spec",
            excerpt(script)
        );
    }
    Ok(())
}

/// SHA-256 over the programs and the scripts among their arguments. Other files among those are
/// left out: they may be the solver's own output.
pub(super) fn digest<'a>(commands: impl Iterator<Item = &'a [String]>, base: &Path) -> String {
    let files = commands.filter_map(<[_]>::split_first).flat_map(|(program, arguments)| {
        let paths = arguments.iter().map(|argument| base.join(argument));
        find_program(program, base)
            .into_iter()
            .chain(paths.filter(|path| (is_script(path) && path.is_file()) || is_executable(path)))
    });
    hash(files.map(|path| hash(std::fs::read(path).unwrap_or_default())).collect::<String>())
}
