//! Follows `Use:` lines, whose paths were written for the program's own folders on Windows.

use std::path::{Component, Path, PathBuf};

use hashbrown::HashSet;

use super::file::{File, Line};
use crate::host::{FileKind, Host};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics};

/// How many folders above a file's own may be the program's.
const MAX_ANCESTORS: usize = 10;

struct OpenFile {
    file: File,
    identity: PathBuf,
    uses_followed: usize,
}

/// Every file that `root` uses, each after those that it uses, and `root` last.
pub(super) fn with_used(
    root: File,
    host: Option<&dyn Host>,
    diagnostics: &mut Diagnostics,
) -> Vec<File> {
    let (Some(host), Some(path), false) = (host, root.source.path(), root.uses.is_empty()) else {
        return vec![root];
    };
    let identity = host.identity(path);
    let mut seen = HashSet::<_>::from([identity.clone()]);
    let mut open = vec![OpenFile {
        file: root,
        identity,
        uses_followed: 0,
    }];
    let mut files = Vec::new();
    while let Some(current) = open.last_mut() {
        let Some(Line { text, span }) = current.file.uses.get(current.uses_followed).cloned()
        else {
            files.extend(open.pop().map(|done| done.file));
            continue;
        };
        current.uses_followed += 1;
        let place = current.file.source.place(span);
        let written = text.trim().trim_matches('"');
        let warning = |message: String| Diagnostic::warning("load", message).at(place.clone(), "");
        let mut found = find(written, place.source.resolve(""), host).peekable();
        let nearest = found.peek().cloned();
        // A generator may use a common file that has its own name.
        let other = found.find(|path| host.identity(path) != current.identity);
        let Some(path) = other.or(nearest) else {
            let hint =
                "it is looked for in this file's folder, in those above, and in their `Common`";
            diagnostics.push(
                warning(format!(
                    "cannot find {}, so its tables are missing",
                    quoted(written)
                ))
                .hint(hint),
            );
            continue;
        };
        let identity = host.identity(&path);
        if open.iter().any(|user| user.identity == identity) {
            let message = format!(
                "{} leads back here in a cycle, so this line is passed over",
                quoted(written)
            );
            diagnostics.push(warning(message).hint("each file is read once, so nothing is lost"));
        } else if seen.insert(identity.clone()) {
            match host.read(&path) {
                Ok(source) => {
                    let file = File::read(&source, diagnostics);
                    open.push(OpenFile {
                        file,
                        identity,
                        uses_followed: 0,
                    });
                }
                Err(error) => {
                    diagnostics.push(warning(error.diagnostic(path.display()).message().into()))
                }
            }
        }
    }
    files
}

/// The files that a path may mean, the nearest first.
fn find<'a>(
    written: &'a str,
    folder: PathBuf,
    host: &'a dyn Host,
) -> impl Iterator<Item = PathBuf> + 'a {
    let parts: Vec<&str> = written
        .split(['\\', '/'])
        .filter(|part| !part.is_empty())
        .collect();
    let is_root = |part: &&str| {
        ["common", "generators"]
            .iter()
            .any(|root| root.eq_ignore_ascii_case(part))
    };
    let from_root = &parts[parts.iter().position(is_root).unwrap_or(0)..];
    let in_common = [&["Common"], &parts[..]].concat();
    let mut places = Vec::new();
    let bases = std::iter::successors(Some(folder.clone()), |folder| Some(above(folder)));
    for base in bases.take(MAX_ANCESTORS) {
        places.extend(
            [&parts[..], &in_common, from_root].map(|parts| (base.clone(), parts.to_vec())),
        );
    }
    // A collection may have been copied without its folders.
    let tails = (1..parts.len()).rev().take(MAX_ANCESTORS).rev();
    places.extend(tails.map(|skipped| (folder.clone(), parts[skipped..].to_vec())));
    places
        .into_iter()
        .filter_map(move |(base, parts)| in_any_case(&base, &parts, host))
}

fn above(folder: &Path) -> PathBuf {
    match (folder.components().next_back(), folder.parent()) {
        (Some(Component::Normal(_)), Some(parent)) => parent.to_owned(),
        _ => folder.join(".."),
    }
}

fn in_any_case(base: &Path, parts: &[&str], host: &dyn Host) -> Option<PathBuf> {
    let mut path = base.to_owned();
    for part in parts {
        if host.kind(&path.join(part)).is_some() {
            path.push(part);
            continue;
        }
        let folder = if path.as_os_str().is_empty() {
            Path::new(".")
        } else {
            &path
        };
        let wanted = part.to_lowercase();
        let mut entries = host.list(folder).ok()?.into_iter();
        path.push(
            entries
                .find(|entry| entry.name.to_string_lossy().to_lowercase() == wanted)?
                .name,
        );
    }
    (host.kind(&path) == Some(FileKind::File)).then_some(path)
}
