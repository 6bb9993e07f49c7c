//! Cuts an input into files. A line such as `@@ lib/names.txt` starts another.

use std::io::{Cursor, Write};

use memchr::{memchr, memmem};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::host::MemoryHost;

const FILE_MARK: &[u8] = b"\n@@ ";

pub(super) struct File {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

pub(super) struct Input {
    /// What comes before the first mark.
    pub(super) first: File,
    pub(super) others: Vec<File>,
}

impl File {
    pub(super) fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}

impl Input {
    pub(super) fn new(first_name: &str, bytes: &[u8]) -> Self {
        let mut files = Vec::new();
        let mut name = first_name.to_owned();
        let mut rest = bytes;
        while let Some(mark) = memmem::find(rest, FILE_MARK) {
            let bytes = rest[..=mark].to_owned();
            files.push(File { name, bytes });
            rest = &rest[mark + FILE_MARK.len()..];
            let name_end = memchr(b'\n', rest).unwrap_or(rest.len());
            name = String::from_utf8_lossy(&rest[..name_end]).into_owned();
            rest = rest.get(name_end + 1..).unwrap_or_default();
        }
        let bytes = rest.to_owned();
        files.push(File { name, bytes });
        Self {
            first: files.remove(0),
            others: files,
        }
    }

    /// The marked files as one zip, since a changed byte in a real zip only spoils its checksum.
    /// An input with no mark stays as it is.
    pub(super) fn zipped(name: &str, bytes: &[u8]) -> Self {
        let mut input = Self::new(name, bytes);
        if input.others.is_empty() {
            return input;
        }
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for file in input.others.drain(..) {
            if zip.start_file(file.name, options).is_ok() {
                zip.write_all(&file.bytes).expect("memory takes any write");
            }
        }
        input.first.bytes = zip.finish().map(Cursor::into_inner).unwrap_or_default();
        input
    }

    pub(super) fn host(&self) -> MemoryHost {
        let host = MemoryHost::default();
        for file in std::iter::once(&self.first).chain(&self.others) {
            host.write(&file.name, &file.bytes);
        }
        host
    }
}
