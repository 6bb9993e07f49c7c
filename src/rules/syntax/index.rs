//! The names that a file defines and uses. It reads tokens, so a line with a mistake still counts.

use foldhash::HashSet;

use super::layout::Layout;
use super::phrase_label;
use super::token::{Kind, Token, WITH, split_number};
use super::tree::{called_name, phrase_word, start_word};
use crate::rules::turtle::{Mention, mentions};
use crate::source::{Definition, Index, NameKind, Reference, Source, Span};

/// Adds the names of one file.
///
/// Some text is two names at once: a procedure's name is also the word that it starts from, and a
/// word of a rule may also call one of the file's turtle procedures.
pub(crate) fn index(source: &Source, index: &mut Index) {
    let text = source.text();
    let layout = Layout::of(text);
    let mut indexer = Indexer {
        source,
        index,
        turtle_procedures: HashSet::default(),
    };
    let mut procedures: Vec<Procedure> = Vec::new();
    let mut is_open = false;
    let mut listed = Vec::new();
    for line in &layout.lines {
        let (_, tokens) = split_number(layout.tokens_of(line));
        let Some(head) = tokens.first() else { continue };
        match head.kind {
            Kind::Verb(_) => listed.extend(indexer.statement(tokens)),
            Kind::To => {
                procedures.push(Procedure {
                    heading: tokens,
                    lines: Vec::new(),
                    extent: span_of(tokens),
                });
                is_open = true;
            }
            _ => {
                if is_open && let Some(procedure) = procedures.last_mut() {
                    procedure.lines.push(tokens);
                    procedure.extent = procedure.extent.to(span_of(tokens));
                }
                is_open &= head.kind != Kind::End;
            }
        }
    }
    for procedure in procedures.iter().filter(|procedure| !procedure.has_rules()) {
        if let Some(name) = procedure.name() {
            indexer
                .turtle_procedures
                .insert(name.of(text).to_uppercase());
        }
    }
    for procedure in &procedures {
        indexer.procedure(procedure);
    }
    let names = procedures.iter().filter_map(Procedure::name);
    let names: HashSet<String> = names.map(|name| name.of(text).to_uppercase()).collect();
    for word in listed {
        if names.contains(&word.of(text).to_uppercase()) {
            indexer.refer_ignoring_case(NameKind::Procedure, word);
        }
    }
}

/// Lines without their numbers. None is empty.
struct Procedure<'a> {
    heading: &'a [Token],
    lines: Vec<&'a [Token]>,
    extent: Span,
}

impl Procedure<'_> {
    fn name(&self) -> Option<Span> {
        name_after_keyword(self.heading)
    }

    fn has_rules(&self) -> bool {
        self.lines
            .iter()
            .any(|line| matches!(line[0].kind, Kind::Rule { .. } | Kind::Control))
    }
}

struct Indexer<'a> {
    source: &'a Source,
    index: &'a mut Index,
    /// In capitals.
    turtle_procedures: HashSet<String>,
}

impl Indexer<'_> {
    /// Gives the words in its lists, which are names only if some procedure has them.
    fn statement(&mut self, line: &[Token]) -> Vec<Span> {
        let text = self.source.text();
        let mut listed = Vec::new();
        let mut depth = 0_usize;
        let mut is_name_due = true;
        for &Token { kind, span } in &line[1..] {
            let is_name = std::mem::take(&mut is_name_due);
            match kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth = depth.saturating_sub(1),
                _ if depth > 0 => listed.push(span),
                _ if is_name => {
                    self.refer_ignoring_case(NameKind::Procedure, called_name(span, text))
                }
                _ => is_name_due = span.of(text).eq_ignore_ascii_case(WITH),
            }
        }
        listed
    }

    fn procedure(&mut self, procedure: &Procedure) {
        if let Some(name) = procedure.name() {
            self.index.definitions.push(Definition {
                kind: NameKind::Procedure,
                name: name.of(self.source.text()).to_uppercase(),
                place: self.source.place(name),
                extent: procedure.extent,
                scope: None,
            });
        }
        if procedure.has_rules() {
            self.rules(procedure);
        } else {
            self.commands(procedure);
        }
    }

    fn rules(&mut self, procedure: &Procedure) {
        let text = self.source.text();
        let rules = || {
            procedure
                .lines
                .iter()
                .filter(|line| matches!(line[0].kind, Kind::Rule { .. }))
        };
        let mut mentioned: HashSet<&str> = rules()
            .flat_map(|rule| words(rule))
            .map(|word| word.of(text))
            .collect();
        let mut rewritten: Vec<&str> = Vec::new();
        for rule in rules() {
            for span in words(left_side(rule)) {
                let word = span.of(text);
                if word == "*" || phrase_label(word).is_some() {
                    continue;
                }
                rewritten.push(word);
                self.index.definitions.push(Definition {
                    kind: NameKind::Word,
                    name: word.to_owned(),
                    place: self.source.place(span),
                    extent: span_of(rule),
                    scope: Some(procedure.extent),
                });
            }
        }
        if let Some(name) = procedure.name() {
            mentioned.insert(name.of(text));
            if let Some(start) = start_word(name.of(text), rewritten.iter().copied()) {
                self.refer(NameKind::Word, start.to_owned(), name);
            }
        }
        let rewritten: HashSet<&str> = rewritten.into_iter().collect();
        for rule in rules() {
            let left = left_side(rule);
            let left_end = left.last().map_or(0, |token| token.span.end);
            for span in words(rule) {
                let label = phrase_label(span.of(text));
                let word = label.map_or(span.of(text), |label| phrase_word(label, &mentioned));
                let start = span.start as usize + usize::from(label.is_some());
                let span = Span::new(start, start + word.len());
                let is_definition = span.end <= left_end && label.is_none();
                if !is_definition && rewritten.contains(word) {
                    self.refer(NameKind::Word, word.to_owned(), span);
                }
                if self.turtle_procedures.contains(&word.to_uppercase()) {
                    self.refer_ignoring_case(NameKind::Procedure, span);
                }
            }
        }
    }

    fn commands(&mut self, procedure: &Procedure) {
        let text = self.source.text();
        let mut inputs = HashSet::default();
        for input in words(procedure.heading) {
            if let Some(name) = input_name(input, text) {
                inputs.insert(input.of(text).to_uppercase());
                self.index.definitions.push(Definition {
                    kind: NameKind::Variable,
                    name: name.of(text).to_uppercase(),
                    place: self.source.place(name),
                    extent: input,
                    scope: Some(procedure.extent),
                });
            }
        }
        let is_input = |word: &str| inputs.contains(&word.to_uppercase());
        for line in procedure
            .lines
            .iter()
            .filter(|line| line[0].kind != Kind::End)
        {
            for mention in mentions(text, words(line), &is_input) {
                match mention {
                    Mention::Procedure(name) => self.refer_ignoring_case(NameKind::Procedure, name),
                    Mention::Input(input) => {
                        if let Some(name) = input_name(input, text) {
                            self.refer_ignoring_case(NameKind::Variable, name);
                        }
                    }
                }
            }
        }
    }

    fn refer_ignoring_case(&mut self, kind: NameKind, span: Span) {
        self.refer(kind, span.of(self.source.text()).to_uppercase(), span);
    }

    fn refer(&mut self, kind: NameKind, name: String, span: Span) {
        let place = self.source.place(span);
        self.index.references.push(Reference { kind, name, place });
    }
}

/// The words that a rule looks for.
pub(super) fn left_side(rule: &[Token]) -> &[Token] {
    // After the keyword and the bracket.
    let rest = rule.get(2..).unwrap_or_default();
    let length = rest
        .iter()
        .take_while(|token| token.kind == Kind::Word)
        .count();
    &rest[..length]
}

fn words(tokens: &[Token]) -> impl Iterator<Item = Span> {
    tokens
        .iter()
        .filter(|token| token.kind == Kind::Word)
        .map(|token| token.span)
}

fn name_after_keyword(line: &[Token]) -> Option<Span> {
    let name = line.get(1)?;
    (name.kind == Kind::Word).then_some(name.span)
}

/// `SIDE` in `:SIDE`.
fn input_name(input: Span, text: &str) -> Option<Span> {
    let is_input = input.len() > 1 && input.of(text).starts_with(':');
    is_input.then_some(Span {
        start: input.start + 1,
        ..input
    })
}

fn span_of(line: &[Token]) -> Span {
    line[0].span.to(line[line.len() - 1].span)
}
