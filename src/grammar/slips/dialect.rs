//! `taken-for-2015`: a file that its colons make 2015, though it uses what only 2017 has.

use super::site::Line;
use super::{Known, Slip, Suspects, dice};
use crate::grammar::syntax::{Dialect, Name, Notation, Operator, assignment_head, is_rule};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Mend, Source, Span};

/// Longer brackets are not looked into, so that a line of nothing else costs little.
const MAX_BRACKETED_BYTES: usize = 200;

pub(super) fn find(suspects: &Suspects, known: &Known<'_>) -> Option<Slip> {
    let source = &suspects.source;
    let is_guessed = suspects.assigns_in == Some(Notation::Invocat2015)
        && suspects.is_detected
        && Dialect::declared(source.text()).is_none();
    if !is_guessed {
        return None;
    }
    let lines = (1..=source.text().lines().count()).map(|number| Line::numbered(source, number));
    let sign = lines
        .clone()
        .find_map(|line| newer_sign(line, source, known))?;
    let mut first_colon = None;
    let mut mend = Mend::of(source);
    let mut defines = false;
    for line in lines {
        let content = line.content();
        let Some(head) = assignment_head(content, Dialect::V2015) else {
            continue;
        };
        let end = line.content_span().start + head.length as u32;
        let last_sign = Span {
            start: end - 1,
            end,
        };
        if head.operator != Operator::Define {
            mend = mend.replace(last_sign, "!");
            continue;
        }
        first_colon.get_or_insert(last_sign);
        if is_meant_as_a_list(&head.name, &content[head.length..], source, known) {
            let is_spaced = content[..head.length - 1].ends_with(' ');
            mend = mend.replace(last_sign, if is_spaced { "::" } else { " ::" });
            defines = true;
        }
    }
    let message = "this file is read in the 2015 dialect, where `name: …` defines a list";
    let warning = Diagnostic::warning("taken-for-2015", message)
        .at(source.place(first_colon?), "so this line is not printed")
        .at(
            source.place(sign),
            format!("and {} is not rolled", quoted(sign.of(source.text()))),
        );
    let warning = if defines {
        mend.fix_showing(warning, "define lists with two colons")
    } else {
        let advice = "to print these lines, start the file with `:dialect 2017`, \
            or put them between `:text` and `:end`";
        Mend::of(source)
            .insert(0, ":dialect 2017\n")
            .fix(warning, advice)
    };
    Some(Slip {
        diagnostic: warning.hint("if the file is meant to be 2015, start it with `:dialect 2015`"),
        names: Vec::new(),
        is_whole_file: true,
    })
}

/// A label is not referred to, and any bars after it are in brackets.
fn is_meant_as_a_list(name: &Name, items: &str, source: &Source, known: &Known<'_>) -> bool {
    let has_outer_bar = items
        .split_once('|')
        .is_some_and(|(before, _)| before.matches('(').count() == before.matches(')').count());
    let is_label = name.starts_with(char::is_uppercase);
    known.is_referred_to(name)
        || (has_outer_bar && !is_label)
        || (has_outer_bar && source.text().contains(&format!("{{{name}")))
}

/// Dice, a draw, a choice, a suffix, or a table whose name has a blank.
fn newer_sign(line: Line<'_>, source: &Source, known: &Known<'_>) -> Option<Span> {
    let text = line.content();
    let is_newer_header = text.contains(' ')
        && is_rule(Line::numbered(source, line.number + 1).whole.trim())
        && source.text().contains(&format!("({text})"));
    if is_newer_header {
        return Some(line.content_span());
    }
    let newer_length = |rest: &str| {
        let rest = &rest[..rest.floor_char_boundary(MAX_BRACKETED_BYTES)];
        if let Some(inside) = rest.strip_prefix("[[") {
            let (inside, _) = inside.split_once("]]")?;
            return dice::is_thrown(inside).then_some(inside.len() + "[[]]".len());
        }
        let is_draw = rest.starts_with('{');
        let (inside, _) = rest[1..].split_once(if is_draw { '}' } else { ')' })?;
        let is_newer = match inside.split_once(['.', '*']) {
            _ if rest.starts_with('[') => false,
            _ if is_draw => known.is_defined(inside),
            _ if inside.contains('|') => !inside.contains('('),
            Some((stem, after)) => {
                known.is_defined(stem)
                    && (inside.contains('*') || known.is_defined(inside))
                    && known.last_assign(inside).is_none_or(|assign| {
                        !known.program.names.text(assign.name).ends_with(after)
                    })
            }
            None => false,
        };
        is_newer.then_some(inside.len() + "()".len())
    };
    text.match_indices(['(', '{', '['])
        .filter(|&(at, _)| !text[..at].ends_with('\\'))
        .find_map(|(at, _)| Some(Span::new(at, at + newer_length(&text[at..])?)))
        .map(|span| span.shifted(line.content_span().start))
}
