//! The hosts keep one contract, so a test on the one in memory holds for the real one.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use super::{FileKind, Host, LockError, MemoryHost, Overlay, RealHost, WriteError};
use crate::source::{ReadError, Source};

fn names(host: &dyn Host, folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for entry in host.list(folder).unwrap() {
        let slash = if entry.kind == FileKind::Folder {
            "/"
        } else {
            ""
        };
        names.push(format!("{}{slash}", entry.name.display()));
    }
    names
}

/// `root` holds `b.inv` and `a/c.inv`.
fn keeps_the_contract(host: &dyn Host, root: &Path) {
    let file = root.join("b.inv");
    let roundabout = root.join("a/../b.inv");
    let new = root.join("new.json");

    assert_eq!(host.read(&file).unwrap().text(), "one\ntwo");
    assert_eq!(host.read(&roundabout).unwrap().path(), Some(&*roundabout));
    assert_eq!(host.identity(&roundabout), host.identity(&file));
    assert!(host.read(root).unwrap().is_folder());
    assert!(matches!(host.read(&new), Err(ReadError::Io(_))));

    assert_eq!(names(host, root), ["a/", "b.inv"]);
    assert_eq!(host.list(&new).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(host.kind(&file), Some(FileKind::File));
    assert_eq!(host.kind(root), Some(FileKind::Folder));
    assert_eq!(host.stamp(&new), None);

    assert!(matches!(host.lock(root), Err(LockError::NotAFile)));
    let mut first = host.lock(&new).unwrap();
    let mut rival = host.lock(&new).unwrap();
    assert_eq!(first.contents, None);
    first.file.replace(b"1").unwrap();
    let refusal = rival.file.replace(b"rival").unwrap_err();
    assert!(matches!(refusal, WriteError::Changed));
    let stamp = host.stamp(&new);
    first.file.replace(b"22").unwrap();
    assert_ne!(host.stamp(&new), stamp);
    assert!(matches!(host.lock(&new), Err(LockError::InUse)));
    drop(first);
    assert_eq!(host.lock(&new).unwrap().contents.unwrap(), b"22");
    let mut stray = host.lock(&root.join("nowhere/new.json")).unwrap();
    assert!(stray.file.replace(b"").is_err());
    assert_eq!(names(host, root), ["a/", "b.inv", "new.json"]);

    assert_ne!(host.entropy(), host.entropy());
}

fn in_memory() -> MemoryHost {
    MemoryHost::with(&[("b.inv", "one\r\ntwo"), ("a/c.inv", "")])
}

#[test]
fn the_real_host_keeps_the_contract() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    std::fs::create_dir(root.join("a")).unwrap();
    std::fs::write(root.join("a/c.inv"), "").unwrap();
    std::fs::write(root.join("b.inv"), "one\r\ntwo").unwrap();
    keeps_the_contract(&RealHost, root);
}

#[test]
fn the_host_in_memory_keeps_the_contract() {
    let host = in_memory();
    keeps_the_contract(&host, Path::new("."));

    host.remove("a/c.inv");
    assert_eq!(host.stamp(Path::new("a")), None);
    host.advance_clock(Duration::from_secs(2));
    assert_eq!(host.now(), Duration::from_secs(2));
    assert_eq!(host.expand_home("~/x.inv"), Path::new("/home/x.inv"));
    assert_eq!(host.expand_home("~x.inv"), Path::new("~x.inv"));
}

#[test]
fn an_overlay_keeps_the_contract() {
    let base = in_memory();
    base.write("b.inv", "as it was last saved");
    let mut overlay = Overlay::new(&base);
    overlay.insert(Source::at_path(Path::new("b.inv"), "one\r\ntwo"));
    keeps_the_contract(&overlay, Path::new("."));
}

#[test]
fn an_overlay_shows_buffers_that_were_never_saved() {
    let base = in_memory();
    let path = Path::new("a/b.inv");
    let mut overlay = Overlay::new(&base);
    overlay.insert(Source::at_path(path, "cat"));
    assert_eq!(names(&overlay, Path::new("a")), ["b.inv", "c.inv"]);
    assert_eq!(base.stamp(path), None);

    let stamp = overlay.stamp(path);
    overlay.insert(Source::at_path(path, "dog"));
    assert_ne!(overlay.stamp(path), stamp);
    assert_eq!(overlay.read(path).unwrap().text(), "dog");
}
