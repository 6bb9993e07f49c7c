//! The words that a statement gives directly, among which a procedure's name runs it.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::Procedure;
use super::syntax::{Body, Definition, Line, Part, Statement, Term, TermKind, Verb};
use super::turtle::{REPEAT, is_quoted};
use crate::source::wording::grouped;
use crate::source::{Diagnostic, Span};

/// `REPEAT` is written out in full, so that each round makes its own choices.
const MAX_TERMS: usize = 1_000_000;

/// Finds the procedure that a name stands for in one statement.
pub(super) type LookUp<'a> = &'a dyn Fn(&str) -> Option<Arc<Procedure>>;

/// Some parts of a statement, ready to be linked.
pub(super) struct List {
    pub(super) line: Arc<Line>,
    pub(super) words: Term,
    /// Those that it runs, each once, in order.
    pub(super) procedures: Vec<Arc<Procedure>>,
    /// By where a word starts: the index of the procedure that it runs.
    pub(super) calls: HashMap<u32, usize>,
    /// Each `WITH` among the words.
    pub(super) voice_breaks: Vec<Span>,
}

impl List {
    pub(super) fn new(
        statement: &Statement,
        parts: &[Part],
        verb: Verb,
        look_up: LookUp,
    ) -> Result<Self, Diagnostic> {
        let mut words = Vec::new();
        let mut voice_breaks = Vec::new();
        let mut procedures = Vec::new();
        let mut indices = HashMap::default();
        let mut calls = HashMap::default();
        let mut room = MAX_TERMS;
        for part in parts {
            if let Some(with) = part.with.filter(|_| verb == Verb::Play) {
                voice_breaks.push(with);
                words.push(Term::word(with));
            }
            words.extend(unroll(statement, &part.terms(), &mut room)?);
            for (word, procedure) in calls_in(statement, part, verb, look_up) {
                let index = *indices
                    .entry(Arc::as_ptr(&procedure))
                    .or_insert(procedures.len());
                if index == procedures.len() {
                    procedures.push(procedure);
                }
                calls.insert(word.start, index);
            }
        }
        let span = statement.place.span.to(parts[parts.len() - 1].span());
        Ok(Self {
            line: line(statement, span, Vec::new()),
            words: Term {
                span,
                kind: TermKind::All(words.into()),
            },
            procedures,
            calls,
            voice_breaks,
        })
    }
}

/// Whether a part of a `DRAW` needs rules. One that does not is a line of turtle commands, with sums.
pub(super) fn needs_rules(statement: &Statement, part: &Part, look_up: LookUp) -> bool {
    let is_in_sum = |term: &Term| {
        let word = statement.text(term.span);
        term.is_word() && (word.contains(['+', '*', '/']) || word == "-")
    };
    let mut has_choice = false;
    part.head.walk(&mut |term| {
        if let TermKind::OneOf(items) = &term.kind {
            has_choice |= items.len() > 1 && !items.iter().any(is_in_sum);
        }
    });
    has_choice || !calls_in(statement, part, Verb::Draw, look_up).is_empty()
}

/// A part as a procedure of turtle commands, whose name is its text.
pub(super) fn as_commands(statement: &Statement, part: &Part) -> Procedure {
    Procedure::new(Definition {
        place: statement.at(part.span()),
        inputs: Vec::new(),
        lines: vec![line(statement, part.span(), part.terms())],
    })
}

fn line(statement: &Statement, span: Span, terms: Vec<Term>) -> Arc<Line> {
    Arc::new(Line {
        number: None,
        place: statement.at(span),
        body: Body::Commands(terms),
    })
}

/// The words that name procedures of rules. Names ignore case, unless the list also has the name as
/// it is spelled after `TO`: in `[my pet is PET]` there is one.
fn calls_in(
    statement: &Statement,
    part: &Part,
    verb: Verb,
    look_up: LookUp,
) -> Vec<(Span, Arc<Procedure>)> {
    let mut calls = Vec::new();
    let mut follows_mark = false;
    let mut is_in_quotes = false;
    part.head.walk(&mut |term| {
        if !term.is_word() {
            return;
        }
        let word = statement.text(term.span);
        let is_text = verb == Verb::Draw && (follows_mark || is_in_quotes);
        follows_mark = word.eq_ignore_ascii_case("MARK");
        is_in_quotes = (is_in_quotes || is_quoted(word)) && !word.ends_with(['"', '”']);
        let procedure = look_up(word).filter(|procedure| match verb {
            Verb::Draw => !procedure.is_for_turtle(),
            Verb::Say | Verb::Play => procedure.rules().is_some(),
        });
        if let Some(procedure) = procedure.filter(|_| !is_text) {
            calls.push((term.span, procedure));
        }
    });
    let written: HashSet<&str> = calls
        .iter()
        .map(|&(word, _)| statement.text(word))
        .collect();
    calls.retain(|(word, procedure)| {
        statement.text(*word) == procedure.name() || !written.contains(procedure.name())
    });
    calls
}

/// The same terms, with each `REPEAT 3 [ … ]` written out.
fn unroll(
    statement: &Statement,
    mut terms: &[Term],
    room: &mut usize,
) -> Result<Vec<Term>, Diagnostic> {
    let mut unrolled = Vec::new();
    while let Some(first) = terms.first() {
        let (times, term, rest) = match terms {
            [repeat, times, body, rest @ ..]
                if statement.text(repeat.span).eq_ignore_ascii_case(REPEAT)
                    && matches!(body.kind, TermKind::All(_))
                    && let Ok(times) = statement.text(times.span).parse::<u64>() =>
            {
                (times, body, rest)
            }
            _ => (1, first, &terms[1..]),
        };
        let mut rounds = Vec::new();
        for _ in 0..times {
            *room = room.checked_sub(1).ok_or_else(|| {
                let message = format!(
                    "this list is past the limit of {} words",
                    grouped(MAX_TERMS)
                );
                Diagnostic::error("limit", message)
                    .at(statement.place.clone(), "")
                    .hint("repeat less, or let rules do the growing")
            })?;
            let inside = unroll(statement, term.inside(), room)?.into();
            let kind = match term.kind {
                TermKind::Word => TermKind::Word,
                TermKind::All(_) => TermKind::All(inside),
                TermKind::OneOf(_) if term.inside().is_empty() => {
                    return Err(
                        Diagnostic::error("syntax", "there is nothing to choose from")
                            .at(statement.at(term.span), "")
                            .hint("for no words at all, write `[]`")
                            .edit(statement.at(term.span), "[]"),
                    );
                }
                TermKind::OneOf(_) => TermKind::OneOf(inside),
            };
            rounds.push(Term {
                span: term.span,
                kind,
            });
        }
        if rounds.len() == 1 {
            unrolled.append(&mut rounds);
        } else {
            // In a choice, the rounds are one item.
            unrolled.push(Term {
                span: first.span.to(term.span),
                kind: TermKind::All(rounds.into()),
            });
        }
        terms = rest;
    }
    Ok(unrolled)
}
