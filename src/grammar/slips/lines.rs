//! `not-a-list`, `not-continued`, `lost-text` and `printed-line`: lines that are not meant as output, or not
//! all printed.

use super::site::{Line, Site};
use crate::grammar::syntax::{
    Dialect, Item, ListForm, Name, Part, assignment_head, comment_start, line_content, name_length,
};
use crate::source::wording::quoted;
use crate::source::{NearNames, Span};

/// What other languages put between a name and its value. A longer sign comes before its start.
const OTHER_OPERATORS: [&str; 7] = [":=", "=>", "->", "→", "<=", "=", ":"];
const DIRECTIVES: [&str; 4] = ["load", "dialect", "input", "text"];
const MAX_WORDS_IN_NAME: usize = 3;

pub(super) fn find(site: &mut Site<'_, '_>, text: &Item) {
    // In a block of text, every line is meant as it stands.
    if site.statement.form == ListForm::Block {
        return;
    }
    let _ = not_continued(site)
        || not_a_list(site, text)
        || printed_line(site)
        || lost_text(site, text);
}

/// `x = a | b`, and `x: a | b` in the 2017 dialect.
fn not_a_list(site: &mut Site<'_, '_>, text: &Item) -> bool {
    let line = site.text();
    let written = line[..name_length(line)].trim_end_matches('-');
    let rest = &line[written.len()..];
    let sign = OTHER_OPERATORS.iter().find(|sign| rest.starts_with(**sign));
    let (Some(name), Some(sign)) = (Name::parse(written), sign) else {
        return false;
    };
    let items = &rest[sign.len()..];
    let has_bar = text.parts.iter().any(|part| match part {
        Part::Literal(span) => span.of(line).contains('|'),
        _ => false,
    });
    let is_plainly_a_list = has_bar
        && *sign != ":"
        && !items.contains(sign)
        && name.split(' ').count() <= MAX_WORDS_IN_NAME
        && name.starts_with(char::is_lowercase);
    let is_label = items.contains(&format!("({name}")) && !has_bar;
    let is_wanted = site.known.wanted(&name).is_some() && !is_label;
    if items.trim().is_empty() || items.starts_with(':') || !(is_plainly_a_list || is_wanted) {
        return false;
    }
    let at = site.locate(written.len()..written.len() + sign.len());
    let message = format!("`{sign}` does not define {}", quoted(&name));
    let warning = site.warning("not-a-list", message, at, "so this line is printed");
    let blank = if written.ends_with(' ') { "" } else { " " };
    let mend = |operator: &str| site.mend().replace(at, format!("{blank}{operator}"));
    let warning = if has_bar || text.is_literal() {
        mend("::").fix_showing(warning, "write")
    } else {
        let warning = mend("<!").offer_showing(warning, "to roll it once and keep it, write");
        mend("::").offer_showing(warning, "to roll it each time, write")
    };
    let warning = warning.hint("to print the line without this warning, start it with `\\e`");
    site.report_explaining(warning, vec![name]);
    true
}

/// Items on the line after a list, which starts with `|` or follows one.
fn not_continued(site: &mut Site<'_, '_>) -> bool {
    let continues = |above: Line<'_>, line: Line<'_>| {
        let text = line.content();
        let is_table_row = text.starts_with('|') && text.ends_with('|');
        let follows_bar = above.content().ends_with('|')
            && (line.is_indented() || text.contains(" | "))
            && assignment_head(text, Dialect::V2017).is_none();
        !text.is_empty() && !is_table_row && (text.starts_with('|') || follows_bar)
    };
    let first = site.first_line();
    let mut above = site.line(first.number - 1);
    if !continues(above, first) {
        return false;
    }
    let mut head = above;
    while line_content(site.line(head.number.saturating_sub(1)).whole).is_continued {
        head = site.line(head.number - 1);
    }
    let Some(list) = assignment_head(head.content(), Dialect::V2017) else {
        return false;
    };
    let mut mend = site.mend();
    let mut line = first;
    while continues(above, line) {
        if !line_content(above.whole).is_continued {
            mend = mend.insert(above.content_span().end, " \\");
        }
        above = line;
        line = site.line(line.number + 1);
    }
    let message = format!("the list {} ends with its line", quoted(&list.name));
    let warning = site.warning(
        "not-continued",
        message,
        first.content_span(),
        "so this line is printed",
    );
    let warning = mend.fix_showing(warning, "to go on, end the line above with a backslash");
    site.report(warning.hint("to print the line without this warning, start it with `\\e`"));
    true
}

/// `// a comment`, a misspelt directive, and a list's bare name as a file's only text.
fn printed_line(site: &mut Site<'_, '_>) -> bool {
    let line = site.text();
    let directive = line
        .strip_prefix(':')
        .and_then(|rest| rest.split(' ').next());
    let is_only_text = site.suspects.lines_of_text == 1 && site.source().path().is_some();
    let (length, meant, message) = if line.starts_with("// ") {
        ("//".len(), "--".into(), "a comment starts with `--`")
    } else if let Some(word) = directive
        && let Some(meant) = NearNames::new(DIRECTIVES).closest(word)
    {
        (
            1 + word.len(),
            format!(":{meant}"),
            "there is no such directive",
        )
    } else if is_only_text && site.known.is_defined(line) {
        (
            line.len(),
            format!("({line})"),
            "a list is rolled only in brackets",
        )
    } else {
        return false;
    };
    let at = site.locate(0..length);
    let warning = site.warning("printed-line", message, at, "so this line is printed");
    let warning = site.mend().replace(at, meant).fix_showing(warning, "write");
    let warning = warning.hint("to print the line without this warning, start it with `\\e`");
    site.report_explaining(warning, Name::parse(line).into_iter().collect());
    true
}

/// `He drank -- and died.`, where the comment finishes a sentence that the text has begun.
pub(super) fn lost_text(site: &mut Site<'_, '_>, text: &Item) -> bool {
    let line = site.line_at(site.locate(text.span).end);
    let Some(start) = comment_start(line.whole) else {
        return false;
    };
    let (before, comment) = line.whole.split_at(start);
    let comment = comment["--".len()..].trim();
    let has_words = text.parts.iter().any(|part| match part {
        Part::Literal(span) => span.of(site.text()).contains(char::is_alphabetic),
        _ => false,
    });
    let is_open = has_words && !before.trim_end().ends_with(['.', '!', '?', ':', '"', '”']);
    let is_set_apart = before.ends_with("  ") || before.ends_with('\t');
    let ends_sentence =
        comment.ends_with(['.', '!', '?', '"', '”']) && !comment.starts_with(char::is_uppercase);
    let mut names = comment.split(['(', ')']).skip(1).step_by(2);
    let rolls = names.any(|name| site.known.is_defined(name)) && comment.ends_with(['.', ')']);
    if !is_open || is_set_apart || !(ends_sentence || rolls || comment.contains(" -- ")) {
        return false;
    }
    let lost = Span::new(start, line.whole.len()).shifted(line.span.start);
    let warning = site.warning(
        "lost-text",
        "`--` starts a comment",
        lost,
        "so this is not printed",
    );
    let escaped = lost.of(site.source().text()).replace("-- ", "\\-- ");
    let warning = site
        .mend()
        .replace(lost, escaped)
        .offer_showing(warning, "to print it, write");
    site.report(warning.hint("or use a dash, `—`; if it is a comment, put two blanks before it"));
    true
}
