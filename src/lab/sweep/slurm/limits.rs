//! What a Slurm cluster says about its jobs and its limits.

use std::process::Command;

use crate::model::error::{Error, Result, excerpt, printable, refuse};

pub(super) fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command
        .output()
        .map_err(|error| Error::input(format!("Slurm's `{name}` did not start: {error}")))?;
    if !output.status.success() {
        refuse!("`{name}` failed: {}", printable(String::from_utf8_lossy(&output.stderr).trim()));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn ask(program: &str, arguments: &[&str]) -> Result<String> {
    let mut command = Command::new(program);
    // These filter what `squeue` shows.
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_"))
    {
        command.env_remove(name);
    }
    output_of(command.args(arguments))
}

/// The value in the first `key=value` or `key = value`.
fn setting<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let starts = text
        .match_indices(key)
        .filter(|(at, _)| !text[..*at].ends_with(|c: char| c.is_alphanumeric() || c == '_'));
    let mut values =
        starts.filter_map(|(at, _)| text[at + key.len()..].trim_start().strip_prefix('='));
    values.next()?.trim_start_matches(' ').split([' ', ',', '\n']).next()
}

/// One task that is queued or running.
pub(super) struct Queued {
    pub job: String,
    user: String,
    pub name: String,
}

/// The whole queue: asked about a job that it has forgotten, `squeue` fails as it does when it is down.
pub(super) fn queue() -> Result<Vec<Queued>> {
    let listed = ask("squeue", &["--noheader", "--all", "--array", "--format=%i %u %j"]).map_err(
        |fault| fault.with_note("an earlier job may still be there, so nothing is submitted"),
    )?;
    let task = |line: &str| {
        let mut words = line.split_whitespace().map(str::to_owned);
        let job = words.next()?.split('_').next()?.to_owned();
        Some(Queued {
            job,
            user: words.next().unwrap_or_default(),
            name: words.next().unwrap_or_default(),
        })
    };
    Ok(listed.lines().filter_map(task).collect())
}

/// The most tasks that one more array may have.
pub(super) fn most_tasks(queue: &[Queued], account: Option<&str>) -> Result<usize> {
    let config = ask("scontrol", &["show", "config"])?;
    let number = |key| setting(&config, key).and_then(|value| value.parse::<usize>().ok());
    let user = ask("id", &["-un"]).unwrap_or_default();
    let own = queue.iter().filter(|task| task.user == user).count();
    let limits = [
        number("MaxArraySize").or(Some(1001)),
        number("max_array_tasks"),
        number("MaxJobCount").map(|most| most.saturating_sub(queue.len())),
        most_submitted(&user, account).map(|most| most.saturating_sub(own)),
    ];
    Ok(limits.into_iter().flatten().min().unwrap_or(0))
}

/// The least `MaxSubmitJobs` of the user's associations and their qualities of service.
/// Without accounting `sacctmgr` fails, and there is no such limit.
fn most_submitted(user: &str, account: Option<&str>) -> Option<usize> {
    let show = |what: &[&str]| {
        ask("sacctmgr", &[&["--noheader", "--parsable2", "show"], what].concat()).ok()
    };
    let associations =
        show(&["associations", &format!("user={user}"), "format=MaxSubmitJobs,Account,QOS"])?;
    let rows = associations.lines().map(|line| line.split('|').collect::<Vec<_>>());
    let rows: Vec<_> = rows
        .filter(|row| account.is_none_or(|account| row.get(1).is_none_or(|name| *name == account)))
        .collect();
    let is_used = |quality: &str| {
        rows.iter()
            .filter_map(|row| row.get(2))
            .any(|list| list.split(',').any(|name| name == quality))
    };
    let qualities = show(&["qos", "format=MaxSubmitJobsPerUser,Name"]).unwrap_or_default();
    let of_qualities = qualities
        .lines()
        .filter_map(|line| line.split_once('|'))
        .filter(|&(_, partition)| is_used(partition))
        .map(|(name, _)| name);
    rows.iter().map(|row| row[0]).chain(of_qualities).filter_map(|limit| limit.parse().ok()).min()
}

/// A time as `sbatch` takes it, in seconds; `None` for no limit.
pub(super) fn seconds(time: &str) -> Result<Option<u64>> {
    if ["unlimited", "infinite"].contains(&time.to_lowercase().as_str()) {
        return Ok(None);
    }
    let units: &[u64] = match (time.contains('-'), time.matches(':').count()) {
        (true, _) => &[86_400, 3600, 60, 1],
        (false, 2) => &[3600, 60, 1],
        (false, _) => &[60, 1],
    };
    let parts: Result<Vec<u32>, _> = time.split(['-', ':']).map(str::parse).collect();
    let Some(parts) = parts.ok().filter(|parts| parts.len() <= units.len()) else {
        refuse!("`{}` is no Slurm time, such as 90, 2:00:00 or 1-12", excerpt(time));
    };
    Ok(Some(parts.iter().zip(units).map(|(&part, unit)| u64::from(part) * unit).sum())
        .filter(|&total| total > 0))
}

/// A job over its partition's limit would be accepted, and stay pending for ever.
pub(super) fn check_time(time: &str, partition: Option<&str>) -> Result<()> {
    let asked = seconds(time)?;
    let listed = ask("scontrol", &["--oneliner", "--all", "show", "partition"])?;
    let is_chosen = |line: &&str| match partition {
        Some(names) => names.split(',').any(|name| setting(line, "PartitionName") == Some(name)),
        None => setting(line, "Default") == Some("YES"),
    };
    for line in listed.lines().filter(is_chosen) {
        let most = setting(line, "MaxTime").unwrap_or("unlimited");
        if seconds(most)?.is_some_and(|most| asked.is_none_or(|asked| asked > most)) {
            let name = setting(line, "PartitionName").unwrap_or("");
            refuse!(
                "each task needs the time {time}, but the partition `{name}` allows {most}; give more --tasks, or a shorter --time and submit again later"
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_time_is_read() {
        for (text, expected) in [
            ("5", 300),
            ("5:01", 301),
            ("1:00:02", 3602),
            ("1-2", 93_600),
            ("1-0:01", 86_460),
            ("2-00:00:03", 172_803),
        ] {
            assert_eq!(seconds(text).unwrap(), Some(expected), "{text}");
        }
        assert!(seconds("UNLIMITED").unwrap().is_none() && seconds("2h").is_err());
    }
}
