//! The mistakes in a line or a procedure that its shape alone does not show.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::token::{SETTINGS, keywords};
use super::{Body, Definition, Line, Setting, Term, TermKind, phrase_label};
use crate::rules::music::TEMPOS;
use crate::rules::suggest::suggest;
use crate::rules::turtle::{is_turtle_word, number, turtle_words};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Source, Span};

/// The most labels that a hint lists.
const MAX_LABELS_LISTED: usize = 6;

fn error(message: impl Into<String>, place: Place, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::error("syntax", message)
        .at(place, "")
        .hint(hint)
}

/// Checks `TO NAME :INPUT …`, and gives the inputs.
pub(super) fn heading(
    source: &Source,
    name: Span,
    inputs: &[Span],
    found: &mut Diagnostics,
) -> Vec<String> {
    let text = source.text();
    if name.of(text).starts_with(':') || number(name.of(text)).is_some() {
        let message = format!(
            "{} cannot be the name of a procedure",
            quoted(name.of(text))
        );
        found.push(error(
            message,
            source.place(name),
            "begin the name with a letter",
        ));
    }
    let mut seen = HashSet::default();
    for &input in inputs {
        let word = input.of(text);
        if word.len() < 2 || !word.starts_with(':') {
            let hint =
                "a name is one word, and each input begins with a colon: `TO BOX :WIDTH :HEIGHT`";
            found.push(error(
                format!("{} is not an input", quoted(word)),
                source.place(input),
                hint,
            ));
            break;
        }
        if !seen.insert(word.to_uppercase()) {
            let message = format!("there are two inputs called {}", quoted(word));
            found.push(error(message, source.place(input), "rename one of them"));
        }
    }
    inputs
        .iter()
        .map(|input| input.of(text))
        .filter(|word| word.starts_with(':'))
        .map(str::to_owned)
        .collect()
}

pub(super) fn settings(
    source: &Source,
    line: Span,
    words: &[Span],
    found: &mut Diagnostics,
) -> Vec<Setting> {
    const KNOWN: &str = "the settings are `RESCAN`, `ONE.PASS` and `PROSE`; and `PASSES`, `HEADING` and `TEMPO`, each with a number";
    if words.is_empty() {
        found.push(error(
            "`CONTROL` needs a setting",
            source.place(line),
            KNOWN,
        ));
    }
    let mut settings = Vec::new();
    let mut words = words.iter().map(|&span| (span.of(source.text()), span));
    while let Some((word, span)) = words.next() {
        match word.to_ascii_uppercase().as_str() {
            "RESCAN" => settings.push(Setting::Rescan),
            "ONE.PASS" => settings.push(Setting::Passes(1)),
            "PROSE" => settings.push(Setting::Prose),
            name @ ("PASSES" | "HEADING" | "TEMPO") => {
                let (value, span) = words.next().unwrap_or(("", span));
                match numbered_setting(name, value, source.place(span)) {
                    Ok(setting) => settings.push(setting),
                    Err(error) => found.push(error),
                }
            }
            _ => {
                let message = format!("no setting is called {}", quoted(word));
                let error = Diagnostic::error("syntax", message).at(source.place(span), "");
                let near = NearNames::new(SETTINGS).closest(word);
                found.push(suggest(error, source.place(span), near).hint(KNOWN));
                break;
            }
        }
    }
    settings
}

fn numbered_setting(name: &str, value: &str, place: Place) -> Result<Setting, Diagnostic> {
    let (setting, wanted, example) = match name {
        "PASSES" => (
            value.parse().ok().map(Setting::Passes),
            "a whole number of passes".to_owned(),
            4,
        ),
        "HEADING" => (
            number(value)
                .filter(|degrees| degrees.is_finite())
                .map(Setting::Heading),
            "a number of degrees, clockwise from up".to_owned(),
            90,
        ),
        _ => (
            value
                .parse()
                .ok()
                .filter(|tempo| TEMPOS.contains(tempo))
                .map(Setting::Tempo),
            format!(
                "a whole number of quarters a minute, from {} to {}",
                TEMPOS.start(),
                TEMPOS.end()
            ),
            90,
        ),
    };
    setting.ok_or_else(|| {
        let hint = format!("for example, `CONTROL {name} {example}`");
        error(format!("`{name}` needs {wanted}"), place, hint)
    })
}

pub(super) fn line(line: &Line, found: &mut Diagnostics) {
    match &line.body {
        Body::Rule { left, right, .. } => rule(line, left, right, found),
        Body::Commands(terms) if has_stray_list(line, terms) => {
            found.push_with(Severity::Error, || not_a_rule(line, &terms[0]));
        }
        _ => {}
    }
}

/// Square brackets with no `REPEAT` before them: the line was meant to be a rule.
fn has_stray_list(line: &Line, terms: &[Term]) -> bool {
    let mut before_repeat = terms
        .iter()
        .take_while(|term| !line.text(term.span).eq_ignore_ascii_case("REPEAT"));
    before_repeat.any(|term| matches!(term.kind, TermKind::All(_)))
}

fn rule(line: &Line, left: &Term, right: &Term, found: &mut Diagnostics) {
    let pattern = left.inside();
    if let Some(group) = pattern
        .iter()
        .find(|term| !matches!(term.kind, TermKind::Word))
    {
        let hint = "write a rule for each run of words to look for";
        found.push(error(
            "the left side of a rule cannot hold more brackets",
            line.at(group.span),
            hint,
        ));
    } else if pattern.iter().all(|term| line.text(term.span) == "*") {
        let hint = "put at least one word on the left; a `*` there stands for whatever is between two words";
        found.push(error(
            "this rule has no word to look for",
            line.at(left.span),
            hint,
        ));
    }
    let labels = || {
        pattern
            .iter()
            .map(|term| line.text(term.span))
            .filter(|word| phrase_label(word).is_some())
    };
    let bound: HashSet<&str> = labels().collect();
    right.walk(&mut |term| match &term.kind {
        TermKind::OneOf(items) if items.is_empty() => found.push_with(Severity::Error, || {
            error(
                "there is nothing to choose from",
                line.at(term.span),
                "for no words at all, write `[]`",
            )
            .edit(line.at(term.span), "[]")
        }),
        TermKind::Word if !bound.is_empty() => {
            let word = line.text(term.span);
            if phrase_label(word).is_some() && !bound.contains(word) {
                found.push_with(Severity::Error, || {
                    let message = format!("{} is not on the left side of this rule", quoted(word));
                    error(
                        message,
                        line.at(term.span),
                        format!("it has {}", series(labels().map(quoted), MAX_LABELS_LISTED)),
                    )
                });
            }
        }
        _ => {}
    });
}

fn not_a_rule(line: &Line, first: &Term) -> Diagnostic {
    let word = line.text(first.span);
    let near = NearNames::new(["R.ONCE", "CONTROL", "REPEAT", "END"]).closest(word);
    let hint =
        "a rule looks like `R [PET] [(CAT DOG)]`; turtle commands go in a procedure without rules";
    let error = Diagnostic::error("syntax", "this line is not a rule").at(line.place.clone(), "");
    suggest(error, line.at(first.span), near).hint(hint)
}

/// `first` is the place of the line's first word.
pub(in crate::rules) fn unknown_statement(first: Place) -> Diagnostic {
    let word = first.span.of(first.source.text());
    let near = NearNames::new(keywords().chain(turtle_words())).closest(word);
    let hint = if is_turtle_word(word) {
        "in a file, turtle commands go between `TO NAME` and `END`, or in a list: `DRAW [FD 10 RT 90]`"
    } else {
        "outside a procedure, a line begins with `TO`, `SAY`, `DRAW` or `PLAY`, or with `;` for a comment"
    };
    let message = format!("no statement begins with {}", quoted(word));
    let error = Diagnostic::error("syntax", message).at(first.clone(), "");
    suggest(error, first.clone(), near).hint(hint)
}

/// Sorts by line number. A line with none stays after the line above it, and of two lines with one
/// number the later takes the place of the earlier.
pub(super) fn order_lines(lines: &mut Vec<Arc<Line>>, found: &mut Diagnostics) {
    let mut ordered: Vec<(u32, Arc<Line>)> = Vec::with_capacity(lines.len());
    let mut numbered: HashMap<u32, usize> = HashMap::default();
    let mut rank = 0;
    for line in lines.drain(..) {
        let Some(number) = line.number else {
            ordered.push((rank, line));
            continue;
        };
        rank = number;
        let index = *numbered.entry(number).or_insert(ordered.len());
        let Some((_, earlier)) = ordered.get_mut(index) else {
            ordered.push((rank, line));
            continue;
        };
        found.push_with(Severity::Warning, || {
            Diagnostic::warning(
                "redefined",
                format!("there are two lines numbered {number}"),
            )
            .at(line.place.clone(), "this one is used")
            .at(earlier.place.clone(), "this one is not")
            .hint("to use both, give each a number of its own")
        });
        *earlier = line;
    }
    ordered.sort_by_key(|&(rank, _)| rank);
    lines.extend(ordered.into_iter().map(|(_, line)| line));
}

/// A procedure holds rules or turtle commands, never both.
pub(in crate::rules) fn misplaced_lines(definition: &Definition, found: &mut Diagnostics) {
    let name = || quoted(definition.name());
    if !definition.has_rules() {
        if !definition.lines.is_empty() && is_turtle_word(definition.name()) {
            let message = format!("the turtle already knows {}", name());
            found.push(error(
                message,
                definition.place.clone(),
                "give this procedure another name",
            ));
        }
        return;
    }
    let find =
        |is_kind: fn(&Body) -> bool| definition.lines.iter().find(|line| is_kind(&line.body));
    if let Some(control) = find(|body| matches!(body, Body::Control(_)))
        && find(|body| matches!(body, Body::Rule { .. })).is_none()
        && let Some(commands) = find(|body| matches!(body, Body::Commands(_)))
        && matches!(&commands.body, Body::Commands(terms) if !has_stray_list(commands, terms))
    {
        let message = format!("`CONTROL` is for rules, but {} has turtle commands", name());
        let hint = "take this line out; `RT 90` turns the turtle";
        return found.push(error(message, control.place.clone(), hint));
    }
    if !definition.inputs.is_empty() {
        let message = format!("{} has rules, so it cannot take inputs", name());
        found.push(error(
            message,
            definition.place.clone(),
            "inputs are for procedures of turtle commands",
        ));
    }
    for line in &definition.lines {
        if let Body::Commands(terms) = &line.body
            && !has_stray_list(line, terms)
        {
            found.push_with(Severity::Error, || not_a_rule(line, &terms[0]));
        }
    }
}
