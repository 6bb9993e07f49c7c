//! A seed gives the same text in every release.
//!
//! The files in `tests/golden` are frozen, and so is the `.out` beside each: add more, but never edit one.

use crate::harness::{Folder, files_in};

#[test]
fn seeded_output_never_changes() {
    check_every_file(Folder::new());
}

pub(crate) fn check_every_file(mut folder: Folder) {
    for inside in [".", "library", "library/people", "library/smells"] {
        folder = folder.with_copy_of(&format!("tests/golden/{inside}"), inside);
    }
    let expected: Vec<_> = files_in("tests/golden")
        .into_iter()
        .filter(|file| file.extension().is_some_and(|extension| extension == "out"))
        .collect();
    assert!(!expected.is_empty());
    for file in expected {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(&file).unwrap();
        // The first line holds the arguments.
        let (arguments, text) = text.split_once('\n').unwrap();
        let arguments: Vec<&str> = arguments.split(' ').collect();
        assert_eq!(folder.run(&arguments).status(0).out, text, "{name}");
    }
}
