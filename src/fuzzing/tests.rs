//! Every input in `tests/fuzzed/TARGET`: a sample for each target, and those that once found a fault.

use std::fs;
use std::path::Path;

use crate::source::limits::STACK_BYTES;

#[test]
fn the_kept_inputs_find_no_fault() {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzzed");
    let mut count = 0;
    for folder in fs::read_dir(kept).unwrap() {
        let folder = folder.unwrap();
        for file in fs::read_dir(folder.path()).unwrap() {
            let path = file.unwrap().path();
            let target = folder.file_name().into_string().unwrap();
            let bytes = fs::read(&path).unwrap();
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let run = thread.spawn(move || super::run(&target, &bytes));
            assert!(run.unwrap().join().is_ok(), "{}", path.display());
            count += 1;
        }
    }
    assert!(count >= 14, "there is a sample for each target");
}
