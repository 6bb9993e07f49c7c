//! The page's delays in Chromium. `tests/browser/bench.js` drives it, and prints the rows.

use std::path::Path;
use std::process::Command;

use crate::measure::{BINARY, Bench, row};

pub(crate) fn run(_: &Bench) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/browser");
    let status = Command::new("node")
        .arg("bench.js")
        .env("INVOCAT", BINARY)
        .current_dir(folder)
        .status();
    if !status.is_ok_and(|status| status.success()) {
        row(
            "The browser",
            "not measured: it needs Node.js, Chromium and `npm ci` in `tests/browser`",
        );
    }
}
