//! Workbooks, written here in the two zipped formats.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::harness::{Folder, assert_odds};

pub(super) struct Sheet {
    name: &'static str,
    rows: Vec<Vec<String>>,
    is_hidden: bool,
}

impl Sheet {
    pub(super) fn new(name: &'static str, rows: Vec<Vec<String>>) -> Self {
        Self {
            name,
            rows,
            is_hidden: false,
        }
    }

    /// From lines of cells between bars. `@46025` is that day, as a date.
    fn of(name: &'static str, text: &str) -> Self {
        let cells = |line: &str| line.split('|').map(String::from).collect();
        Self::new(name, text.lines().map(cells).collect())
    }
}

fn zipped(entries: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, text) in entries {
        zip.start_file(name, options.compression_level(Some(1)))
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

fn xlsx_cell(cell: &str) -> String {
    match cell.strip_prefix('@') {
        Some(day) => format!(r#"<c s="1"><v>{day}</v></c>"#),
        None if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{}</t></is></c>"#, escaped(cell)),
    }
}

pub(super) fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    const TYPE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut entries = Vec::new();
    let mut listed = String::new();
    let mut links = String::new();
    for (id, sheet) in sheets.iter().enumerate() {
        let state = if sheet.is_hidden { "hidden" } else { "visible" };
        let name = sheet.name;
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        links += &format!(
            r#"<Relationship Id="r{id}" Type="{TYPE}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let mut xml = String::from("<worksheet><sheetData>");
        for row in &sheet.rows {
            let cells: String = row.iter().map(|cell| xlsx_cell(cell)).collect();
            xml += &format!("<row>{cells}</row>");
        }
        entries.push((
            format!("xl/worksheets/{id}.xml"),
            xml + "</sheetData></worksheet>",
        ));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{TYPE}/officeDocument" Target="xl/workbook.xml"/>"#);
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/></cellXfs></styleSheet>"#;
    for (name, xml) in [
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{TYPE}"><sheets>{listed}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{links}</Relationships>"),
        ),
        ("xl/styles.xml", styles.into()),
    ] {
        entries.push((name.into(), xml));
    }
    zipped(&entries)
}

pub(super) fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let mut tables = String::new();
    for sheet in sheets {
        tables += &format!(r#"<table:table table:name="{}">"#, sheet.name);
        for row in &sheet.rows {
            tables += "<table:table-row>";
            for cell in row {
                tables += &ods_cell(cell, 1);
            }
            tables += "</table:table-row>";
        }
        tables += "</table:table>";
    }
    ods_of(&tables)
}

fn ods_cell(text: &str, repeats: u32) -> String {
    format!(
        r#"<table:table-cell table:number-columns-repeated="{repeats}" office:value-type="string"><text:p>{}</text:p></table:table-cell>"#,
        escaped(text)
    )
}

fn ods_of(tables: &str) -> Vec<u8> {
    let body =
        format!("<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>");
    zipped(&[
        (
            "mimetype".into(),
            "application/vnd.oasis.opendocument.spreadsheet".into(),
        ),
        (
            "META-INF/manifest.xml".into(),
            "<manifest:manifest></manifest:manifest>".into(),
        ),
        (
            "content.xml".into(),
            format!("<office:document-content>{body}</office:document-content>"),
        ),
    ])
}

#[test]
fn each_visible_sheet_is_a_table_called_by_its_name() {
    let mut sheets = vec![
        Sheet::of("Catch", "Morning\n\nd4|Fish\n1-3|[eel], \"live\"\n4|(Junk)"),
        Sheet::of("Empty", ""),
        Sheet::of("Junk (d1)", "#|Thing\n1|0.30000000000000004"),
    ];
    let folder = Folder::new().with("b.ods", ods(&sheets[..1]));
    sheets.push(Sheet {
        is_hidden: true,
        ..Sheet::of("Secret", "Name\nx")
    });
    folder.write("a.xlsx", xlsx(&sheets));
    let results = folder.results(&["a.xlsx", "-e", "(Catch)"], 1500);
    assert_odds(&results, &[("[eel], \"live\"", 3), ("0.3", 1)]);
    let outcome = folder.run(&["a.xlsx", "-e", "(Thing) (Secret)"]);
    outcome.quietly().prints("0.3 (Secret)");
    let outcome = folder.run(&["b.ods", "-e", "(Catch @ 1)"]);
    outcome.quietly().prints("[eel], \"live\"");
}

#[test]
fn a_range_that_became_a_date_is_explained_and_spoils_only_its_sheet() {
    let sheets = [
        Sheet::of("Good", "Name\nx"),
        Sheet::of("Doors", "\nd4|Door\n@46025|ajar\n4|shut"),
    ];
    let folder = Folder::new().with("a.xlsx", xlsx(&sheets));
    let outcome = folder.run(&["a.xlsx"]).status(1);
    outcome
        .says("sheet `Doors`, row 3")
        .says("turned `1-3` into a date");
    folder
        .run(&["a.xlsx", "-e", "(Good)"])
        .status(0)
        .prints("x");
    folder
        .run(&["a.xlsx", "-e", "(Doors)"])
        .status(1)
        .prints("");
}

#[test]
fn a_damaged_or_enormous_workbook_is_refused() {
    let sound = xlsx(&[Sheet::of("A", "Name\nx")]);
    let row = format!(
        r#"<table:table-row table:number-rows-repeated="1000000">{}</table:table-row>"#,
        ods_cell("x", 99)
    );
    let repeated = ods_of(&format!(
        r#"<table:table table:name="A">{row}</table:table>"#
    ));
    let mut claims_too_much = sound.clone();
    let directory = sound
        .windows(4)
        .position(|mark| mark == b"PK\x01\x02")
        .unwrap();
    // The highest byte of the first entry's expanded size.
    claims_too_much[directory + 27] = 0x7f;
    for (bytes, cause) in [
        (&sound[..sound.len() / 2], "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (b"d2,Fish\n1,eel\n", "not a workbook"),
        (&repeated, "limit"),
        (&claims_too_much, "limit"),
    ] {
        let folder = Folder::new().with("a.xlsx", bytes);
        folder.run(&["a.xlsx"]).status(2).says(cause);
    }
}
