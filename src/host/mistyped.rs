//! Finds the file that a mistyped path was meant to name.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::Host;
use crate::source::NearNames;

/// A hint that names the nearest file in the path's folder. None if the path itself is there.
pub(crate) fn nearest_file_hint(host: &dyn Host, path: &Path) -> Option<String> {
    if host.kind(path).is_some() {
        return None;
    }
    let meant = nearest_file(host, path)?;
    Some(format!("did you mean `{}`?", meant.display()))
}

fn nearest_file(host: &dyn Host, path: &Path) -> Option<PathBuf> {
    let name = &*path.file_name()?.to_string_lossy();
    let folder = path.parent()?;
    let entries = host.list(&Path::new(".").join(folder)).ok()?;
    let names: Vec<&str> = entries
        .iter()
        .filter_map(|entry| entry.name.to_str())
        .collect();
    let with_stem = |wanted: &str| names.iter().copied().find(|own| stem(own) == wanted);
    let meant = with_stem(name)
        .or_else(|| NearNames::new(names.iter().copied()).closest(name))
        .or_else(|| with_stem(stem(name)))
        .or_else(|| with_stem(NearNames::new(names.iter().map(|own| stem(own))).closest(name)?))?;
    Some(folder.join(meant))
}

fn stem(name: &str) -> &str {
    let stem = Path::new(name).file_stem();
    stem.and_then(OsStr::to_str).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    use super::{nearest_file, nearest_file_hint};
    use crate::host::MemoryHost;

    fn host() -> MemoryHost {
        MemoryHost::with(&[("tavern.inv", ""), ("lib/cards.inv", ""), (".hidden", "")])
    }

    fn nearest(typed: &str) -> Option<PathBuf> {
        nearest_file(&host(), Path::new(typed))
    }

    #[test]
    fn a_slip_in_the_name_or_the_extension_is_found() {
        for typed in ["tavern", "tavren.inv", "tavern.rules", "tavren"] {
            assert_eq!(nearest(typed), Some("tavern.inv".into()), "{typed}");
        }
        assert_eq!(nearest("lib/card.inv"), Some("lib/cards.inv".into()));
        assert_eq!(nearest("dragons.inv"), None);
    }

    #[test]
    fn a_leading_dot_does_not_make_two_names_alike() {
        assert_eq!(nearest(".dragons"), None);
    }

    #[test]
    fn a_file_that_is_there_gets_no_hint() {
        assert_eq!(nearest_file_hint(&host(), Path::new("tavern.inv")), None);
    }
}
