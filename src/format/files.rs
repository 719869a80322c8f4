//! Text in whatever encoding it was saved, and output files that appear whole.

use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxBuildHasher;

use crate::model::error::{Error, InFile, Result};
use crate::model::limits;

/// The text of a file, with every line ended by `\n`.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    read_text_within(path, limits::FILE_BYTES)
}

pub(crate) fn read_text_within(path: &Path, limit: u64) -> Result<String> {
    decode(&read_bytes(path, limit)?).in_file(path)
}

/// `-` is standard input.
pub(super) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).in_file(path)?)
    };
    input.take(limit + 1).read_to_end(&mut bytes).in_file(path)?;
    if bytes.len() as u64 > limit {
        return Err(Error::input(format!("the file is past the limit of {} MiB", limit >> 20)))
            .in_file(path);
    }
    Ok(bytes)
}

/// The encoding of a file, and the length of its byte-order mark.
fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, ..] => (UTF_16BE, 0),
        // Some UTF-8 beyond ASCII marks the file as UTF-8, even if it is damaged elsewhere.
        _ if std::str::from_utf8(bytes).is_ok()
            || bytes
                .utf8_chunks()
                .any(|chunk| chunk.valid().contains(|c| ('\u{a0}'..'\u{180}').contains(&c))) =>
        {
            (UTF_8, 0)
        }
        _ => (WINDOWS_1252, 0),
    })
}

/// Warns about the `text` that [`decode`] has made of `bytes`, if it had to guess.
pub(super) fn code_page_warning(bytes: &[u8], text: &str) -> Option<String> {
    let first =
        text.find(|c: char| !c.is_ascii()).filter(|_| encoding_of(bytes).0 == WINDOWS_1252)?;
    Some(format!(
        "line {}: the file is not in UTF-8, and its code page is guessed as Windows-1252; if names or headings come out garbled, save it as UTF-8",
        line_at(text, first)
    ))
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = encoding_of(bytes);
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.trim_end_matches('\u{1a}');
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::input("this is a workbook or an archive, not text"));
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::input(
            "this is an old or encrypted workbook; save it as .xlsx, .ods or CSV",
        ));
    }
    if line_at(&text, text.len()) > limits::LINES {
        return Err(Error::input(format!("the file is past the limit of {} lines", limits::LINES)));
    }
    match text.find('\0').or_else(|| text.find('\u{fffd}').filter(|_| damaged)) {
        Some(offset) => Err(Error::input(format!("this is not valid {} text", encoding.name()))
            .at_line(line_at(&text, offset))),
        None => Ok(text),
    }
}

pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// The size of all files in a folder and below it.
pub(crate) fn bytes_in(folder: &Path) -> u64 {
    let size = |entry: fs::DirEntry| {
        entry
            .metadata()
            .map_or(0, |file| if file.is_dir() { bytes_in(&entry.path()) } else { file.len() })
    };
    fs::read_dir(folder).into_iter().flatten().flatten().map(size).sum()
}

pub(crate) fn parent_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Replaces a file in one step: a reader sees the old content or the new, never a part.
pub(crate) fn write_atomically(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or pipe cannot be replaced, and a link must stay one.
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return fs::write(path, content).in_file(path);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = existing.map_or(fs::Permissions::from_mode(0o666), |file| file.permissions());
    let write = || {
        fs::create_dir_all(parent_of(&target))?;
        let mut draft = tempfile::Builder::new()
            .prefix(&draft_prefix(&target))
            .permissions(permissions)
            .tempfile_in(parent_of(&target))?;
        draft.as_file_mut().write_all(content.as_ref())?;
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().in_file(path)
}

/// It names the file, and is short enough for any file system.
fn draft_prefix(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default();
    format!(".draft-{:016x}-", FxBuildHasher.hash_one(name))
}

/// Removes what a process has left that was killed while it wrote this file. No other may be writing it.
pub(crate) fn remove_drafts(path: &Path) {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let prefix = draft_prefix(&target);
    for entry in fs::read_dir(parent_of(&target)).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(prefix.as_bytes()) {
            // A draft that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Fails now where [`write_atomically`] would later.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    if path.exists() && !path.is_file() || path == Path::new("-") {
        return Err(Error::input("this is no regular file")).in_file(path);
    }
    fs::create_dir_all(parent_of(path))
        .and_then(|()| tempfile::tempfile_in(parent_of(path)))
        .map(drop)
        .in_file(path)
}

/// A name made safe as one part of a path.
pub(crate) fn file_name(name: &str) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() || "-_.".contains(c) { c } else { '_' };
    let name: String = name.trim_start_matches(['.', '-']).chars().take(100).map(safe).collect();
    if name.is_empty() { "_".into() } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_drafts_of_the_named_file_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [own, other] = ["a.json", "b.json"].map(|name| folder.path().join(name));
        let drafts = [&own, &other].map(|path| folder.path().join(draft_prefix(path) + "x"));
        drafts.iter().chain([&own]).for_each(|path| fs::write(path, "").unwrap());
        remove_drafts(&own);
        assert_eq!([&drafts[0], &drafts[1], &own].map(|path| path.exists()), [false, true, true]);
    }
}
