//! Every file in `tests/broken` is run, and what the product says of it is a snapshot.

use crate::harness::{Folder, files_in};

#[test]
fn broken_files_are_explained() {
    let folder = Folder::new().with_copy_of("tests/broken", ".");
    for file in files_in("tests/broken") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let outcome = folder.run(&[name, "-s", "1", "--max-steps", "100000"]);
        assert_ne!(outcome.err, "", "{name}");
        insta::assert_snapshot!(
            name,
            format!("{}{}exit {}", outcome.err, outcome.out, outcome.status)
        );
    }
}
