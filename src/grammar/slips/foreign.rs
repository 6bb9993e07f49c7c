//! `other-format`: a file that is plainly JavaScript, YAML, HTML or Perchance.

use super::site::Line;
use super::{Slip, Suspects};
use crate::grammar::syntax::{Dialect, Name, Notation};
use crate::source::{Diagnostic, Mend, Source, Span};

/// A format shows in a file's first lines.
const MAX_LINES_READ: usize = 400;

const SCRIPT_OPENERS: [&str; 6] = [
    "var ",
    "let ",
    "const ",
    "function ",
    "module.exports",
    "export ",
];

pub(super) fn find(suspects: &Suspects) -> Option<Slip> {
    let source = &suspects.source;
    if suspects.assigns_in == Some(Notation::Invocat2017) || !suspects.is_detected {
        return None;
    }
    let lines: Vec<&str> = source.text().lines().take(MAX_LINES_READ).collect();
    let extension = source.extension();
    let named = |format: &str, advice: &str| Some(warning(source, format).hint(advice));
    let diagnostic = match extension.as_str() {
        _ if lines.iter().any(|line| is_directive(line)) => None,
        "yaml" | "yml" => named("YAML", YAML_ADVICE),
        "js" | "mjs" | "ts" => named("JavaScript", SCRIPT_ADVICE),
        "html" | "htm" => named("HTML", HTML_ADVICE),
        _ if is_html(&lines) => named("HTML", HTML_ADVICE),
        _ if is_script(&lines) => named("JavaScript", SCRIPT_ADVICE),
        _ if is_json(&lines) => named("JSON", JSON_ADVICE),
        _ if is_yaml(&lines) => named("YAML", YAML_ADVICE),
        _ => perchance(source, &lines),
    }?;
    Dialect::declared(source.text()).is_none().then(|| Slip {
        diagnostic: diagnostic.hint("if it is Invocat, start it with the line `:dialect 2017`"),
        names: Vec::new(),
        is_whole_file: true,
    })
}

const YAML_ADVICE: &str = "for a Tracery grammar, save it as JSON in a `.json` file; otherwise write \
    each list as `name ::`, with its items indented below and no `-`";
const SCRIPT_ADVICE: &str =
    "if it holds a Tracery grammar, copy the part from `{` to `}` into a `.json` file";
const HTML_ADVICE: &str = "paste its tables into a spreadsheet, and save that as `.csv` or `.xlsx`";
const JSON_ADVICE: &str = "a Tracery grammar is read from a file whose name ends in `.json`";

fn warning(source: &Source, format: &str) -> Diagnostic {
    let text = source.text();
    let start = text.len() - text.trim_start().len();
    let first = Line::numbered(source, source.line_number(start as u32));
    let message = format!("this looks like {format}, not Invocat, so it is printed as text");
    Diagnostic::warning("other-format", message).at(source.place(first.span), "")
}

fn is_directive(line: &str) -> bool {
    line.starts_with(":load ") || line.starts_with(":text")
}

fn first_line<'a>(lines: &[&'a str]) -> &'a str {
    let mut trimmed = lines.iter().map(|line| line.trim());
    trimmed.find(|line| !line.is_empty()).unwrap_or_default()
}

fn is_html(lines: &[&str]) -> bool {
    let first = first_line(lines).to_lowercase();
    first.starts_with("<!doctype html") || first.starts_with("<html")
}

fn is_script(lines: &[&str]) -> bool {
    lines.iter().any(|line| {
        SCRIPT_OPENERS.iter().any(|word| line.starts_with(word))
            && line.contains(['=', '('])
            && line.trim_end().ends_with([';', '{', '['])
    })
}

fn is_json(lines: &[&str]) -> bool {
    first_line(lines).starts_with('{') && lines.iter().any(|line| line.contains("\"origin\""))
}

/// Keys over dashes, and nothing else at the margin.
fn is_yaml(lines: &[&str]) -> bool {
    let is_key = |line: &str| line.trim_end().strip_suffix(':').and_then(Name::parse);
    let opens_list = |pair: &[&str]| is_key(pair[0]).is_some() && pair[1].starts_with("  - ");
    let fits = |line: &&str| {
        line.is_empty() || line.starts_with([' ', '#', '-']) || is_key(line).is_some()
    };
    lines.windows(2).any(opens_list)
        && lines.iter().all(fits)
        && !lines.iter().any(|line| line.contains('('))
}

/// Names over indented items, of which one is used in square brackets or is called `output`.
fn perchance(source: &Source, first_lines: &[&str]) -> Option<Diagnostic> {
    if !first_lines.iter().any(|line| line.starts_with([' ', '\t'])) {
        return None;
    }
    let text = source.text();
    let mut headers = Vec::new();
    for number in 1..text.lines().count() {
        let line = Line::numbered(source, number);
        if !line.is_indented()
            && Line::numbered(source, number + 1).is_indented()
            && Name::parse(line.content()).is_some()
        {
            headers.push(line);
        }
    }
    let has_output = headers.iter().any(|line| line.content() == "output");
    let is_used = |line: &Line<'_>| text.contains(&format!("[{}", line.content()));
    if !has_output && !headers.iter().take(MAX_LINES_READ).any(is_used) {
        return None;
    }
    let mut mend = Mend::of(source);
    for header in &headers {
        mend = mend.insert(header.content_span().end, " ::");
    }
    if has_output {
        let end = Span::new(text.trim_end().len(), text.len());
        mend = mend.replace(end, "\n\n(output)\n");
    }
    let advice =
        "put `::` after each list's name, and use it as `(name)`; `invocat check --fix` does so";
    Some(mend.fix(warning(source, "Perchance"), advice))
}
