//! The one table of the file formats that are imported as Invocat lists.
//!
//! To add a format, give it a row here and a reader in `grammar::import::read`. Formats may share an
//! extension: their readers are tried in the table's order, and each may decline a file by its shape.

use super::decode::{Decoded, ReadError, Reading, decode, decode_workbook};
use super::wording::series;

/// Names a format's reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Importer {
    Foundry,
    Tracery,
    InspirationPad,
    Markdown,
    Csv,
    Tsv,
    Text,
    Workbook,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    /// Another tool's grammar, and what `--help` calls it.
    Grammar(&'static str),
    /// Tables from a book or spreadsheet, which were not written with brackets in mind.
    Tables,
}

pub(crate) struct Format {
    pub(crate) importer: Importer,
    /// In lower case, the usual one first.
    extensions: &'static [&'static str],
    pub(crate) holds: Holds,
    /// Whether a file of this name is read as Invocat if it looks like Invocat.
    may_be_invocat: bool,
    /// Makes the text that the reader reads and messages point into. A binary format brings its own.
    pub(super) decode: fn(Vec<u8>, Reading) -> Result<Decoded, ReadError>,
}

static FORMATS: [Format; 8] = [
    Format {
        holds: Holds::Grammar("Foundry's tables"),
        ..Format::tables(Importer::Foundry, &["db", "json"])
    },
    Format {
        holds: Holds::Grammar("a Tracery grammar"),
        ..Format::tables(Importer::Tracery, &["json"])
    },
    Format {
        holds: Holds::Grammar("Inspiration Pad's"),
        ..Format::tables(Importer::InspirationPad, &["ipt", "rdm"])
    },
    Format::tables(Importer::Markdown, &["md", "markdown"]),
    Format::tables(Importer::Csv, &["csv"]),
    Format::tables(Importer::Tsv, &["tsv"]),
    Format {
        may_be_invocat: true,
        ..Format::tables(Importer::Text, &["txt"])
    },
    Format {
        decode: decode_workbook,
        ..Format::tables(Importer::Workbook, &["xlsx", "xls", "ods", "xlsm"])
    },
];

impl Format {
    const fn tables(importer: Importer, extensions: &'static [&'static str]) -> Self {
        Self {
            importer,
            extensions,
            holds: Holds::Tables,
            may_be_invocat: false,
            decode,
        }
    }

    /// The formats that a file with this extension may be in.
    pub(crate) fn for_extension(extension: &str) -> impl Iterator<Item = &'static Self> {
        FORMATS
            .iter()
            .filter(move |format| format.extensions.contains(&extension))
    }

    /// Whether a folder's file with this extension is loaded.
    pub(crate) fn holds_lists(extension: &str) -> bool {
        matches!(extension, "inv" | "invocat") || Self::for_extension(extension).next().is_some()
    }

    /// Whether a file with this extension is never read as Invocat.
    pub(crate) fn is_always_imported(extension: &str) -> bool {
        Self::for_extension(extension).any(|format| !format.may_be_invocat)
    }

    /// For `--help`: `.json a Tracery grammar, .md and .csv tables`.
    pub(crate) fn summary() -> String {
        let mut phrases = Vec::new();
        let mut tables = Vec::new();
        for format in &FORMATS {
            let extension = format!(".{}", format.extensions[0]);
            match format.holds {
                Holds::Grammar(name) => phrases.push(format!("{extension} {name}")),
                Holds::Tables => tables.push(extension),
            }
        }
        let tables = series(&tables, tables.len()).replace(',', "");
        phrases.push(format!("{tables} tables"));
        phrases.join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::Format;

    #[test]
    fn the_summary_names_every_usual_extension() {
        assert_eq!(
            Format::summary(),
            ".db Foundry's tables, .json a Tracery grammar, .ipt Inspiration Pad's, .md .csv .tsv .txt and .xlsx tables"
        );
    }
}
