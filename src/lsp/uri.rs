//! Between paths and the addresses that editors use.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use url::Url;

/// What an address may hold besides letters and digits.
const UNESCAPED: &[u8] = b"-._~:/?#@!$&'()*+,;=%";

/// Editors differ in what they leave unescaped, such as square brackets, and `Uri` takes none of it.
pub(super) fn escaped(address: &str) -> String {
    let mut escaped = String::new();
    for byte in address.bytes() {
        if byte.is_ascii_alphanumeric() || UNESCAPED.contains(&byte) {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

/// None for a buffer with no file.
pub(super) fn to_path(address: &str) -> Option<PathBuf> {
    let url = Url::parse(address)
        .ok()
        .filter(|url| url.scheme() == "file")?;
    url.to_file_path().ok()
}

pub(super) fn from_path(path: &Path) -> Option<Uri> {
    escaped(Url::from_file_path(path).ok()?.as_str())
        .parse()
        .ok()
}
