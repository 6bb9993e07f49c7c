//! Reads a Tracery grammar: a JSON object whose values are rules or arrays of rules.

use hashbrown::HashSet;

use super::json::{Documents, Kind, Token, Tokens, Value, ValueKind, decode, documents};
use super::{Arrival, Failure, Report, Sink, table};
use crate::grammar::syntax::{ListBuilder, Name, Notation, Operator, Passage};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Source, Span};

const MAX_SYMBOLS_IN_HINT: usize = 20;
const SHAPE: &str = r#"a grammar looks like `{"origin": "a #beast#", "beast": ["newt", "yak"]}`"#;

pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) {
    if report.library.arrival != Arrival::Named && is_other_data(report.source) {
        return;
    }
    let mut tokens = Tokens::new(report);
    let Some(opener) = tokens.eat(b'{', report) else {
        let message = match tokens.peek().kind {
            Kind::End => "this file is empty, so it holds no Tracery grammar",
            _ => "a Tracery grammar is one JSON object, and starts with `{`",
        };
        return report.error("json", tokens.peek().span, message, SHAPE);
    };
    let origin = opener.span;
    let mut reader = Reader {
        tokens,
        report,
        sink,
        seen: HashSet::new(),
        order: Vec::new(),
        rules: Vec::new(),
        origin,
    };
    reader.symbols(opener.span);
    if !reader.seen.contains("origin") {
        reader.offer_symbols();
    }
    let output = Passage::new("#origin#", reader.origin);
    table::print(output, Notation::Tracery, report, sink);
}

/// Whether a file in a folder is sound JSON that is no grammar: settings, a manifest, a data set.
fn is_other_data(source: &Source) -> bool {
    let Documents {
        values,
        diagnostics,
    } = documents(source);
    let Some(ValueKind::Object(entries)) = values.first().map(|value| &value.kind) else {
        return !diagnostics.has_errors();
    };
    let is_rules = |value: &Value| match value.items() {
        Some(rules) => rules.iter().all(|rule| rule.text().is_some()),
        None => value.text().is_some(),
    };
    let has_origin = entries
        .iter()
        .any(|(key, value)| key == "origin" && is_rules(value));
    let is_grammar = entries.iter().all(|(_, value)| is_rules(value))
        && entries
            .iter()
            .any(|(_, value)| value.items().is_some_and(|rules| !rules.is_empty()));
    !has_origin && !is_grammar && !diagnostics.has_errors()
}

/// Whether a key may go without quotes.
fn is_bare_key(word: &str) -> bool {
    word.chars()
        .all(|c| c.is_alphanumeric() || "_$-. ".contains(c))
}

struct Reader<'r, 'a, 'd> {
    tokens: Tokens<'a>,
    report: &'r mut Report<'a, 'd>,
    sink: Sink<'r>,
    seen: HashSet<Name>,
    /// The symbols, as they come.
    order: Vec<Name>,
    /// The strings of the symbol being read.
    rules: Vec<Span>,
    /// Where the file's output is said to be.
    origin: Span,
}

impl Reader<'_, '_, '_> {
    fn complain(&mut self, span: Span, message: &str, hint: &str) {
        self.tokens.complain(self.report, span, message, hint);
    }

    /// Says which symbols there are, when `origin` is rolled.
    fn offer_symbols(&mut self) {
        let mut error =
            Diagnostic::error("undefined", "this grammar has no `origin` to start from")
                .at(self.report.source.place(self.origin), "");
        if let Some(first) = self.order.first() {
            let symbols = series(
                self.order.iter().map(|name| quoted(name)),
                MAX_SYMBOLS_IN_HINT,
            );
            error = error
                .hint(format!("its symbols are {symbols}"))
                .hint(format!("to roll one, run with `-e \"({first})\"`"));
        }
        let name = Name::new("origin");
        self.report.imported.failures.push(Failure { name, error });
    }

    fn symbols(&mut self, opener: Span) {
        while self.tokens.eat(b'}', self.report).is_none() {
            let next = self.tokens.peek();
            match next.kind {
                Kind::End => {
                    return self.report.error(
                        "json",
                        opener,
                        "this `{` is never closed",
                        "end the file with `}`",
                    );
                }
                Kind::Text => {}
                Kind::Word if is_bare_key(next.span.of(self.report.source.text())) => {}
                Kind::Word => self.complain(
                    next.span,
                    "a symbol's name goes in straight double quotes",
                    SHAPE,
                ),
                Kind::Sign(_) => {
                    self.complain(next.span, "a symbol's name should come here", SHAPE);
                    self.tokens.skip_value(self.report);
                    continue;
                }
            }
            let mut key = Some(self.tokens.take(self.report).span);
            while let Some(name) = key {
                key = self.symbol(name);
            }
            self.comma();
        }
        if self.tokens.peek().kind != Kind::End {
            let hint = "a file holds one grammar; is there a `}` too many above?";
            self.complain(
                self.tokens.peek().span,
                "this comes after the end of the grammar",
                hint,
            );
        }
    }

    /// Reads and defines one symbol. If its array is left open, returns the next symbol's name.
    fn symbol(&mut self, key: Span) -> Option<Span> {
        self.rules.clear();
        let errors = self.report.diagnostics.error_count();
        if self.tokens.eat(b':', self.report).is_none() {
            self.complain(key, "a `:` should follow this name", SHAPE);
        }
        let next_key = match self.tokens.eat(b'[', self.report) {
            Some(opener) => self.array(opener.span),
            None => {
                self.rule();
                None
            }
        };
        self.define(key, errors);
        next_key
    }

    fn array(&mut self, opener: Span) -> Option<Span> {
        while self.tokens.eat(b']', self.report).is_none() {
            let ended = matches!(self.tokens.peek().kind, Kind::End | Kind::Sign(b'}'));
            let was_rule = !ended && self.rule();
            if ended || (was_rule && self.tokens.peek().kind == Kind::Sign(b':')) {
                self.report.error(
                    "json",
                    opener,
                    "this `[` is never closed",
                    "put `]` after its last rule",
                );
                return if ended { None } else { self.rules.pop() };
            }
            self.comma();
        }
        None
    }

    /// Takes a string, or reports what stands in its place.
    fn rule(&mut self) -> bool {
        let Token { kind, span } = self.tokens.peek();
        match kind {
            Kind::Text => self.rules.push(span),
            Kind::Sign(b'{' | b'[') => {
                let what = if kind == Kind::Sign(b'{') {
                    "an object"
                } else {
                    "an array inside an array"
                };
                self.report.error(
                    "json",
                    span,
                    format!("a rule is a string, and this is {what}"),
                    SHAPE,
                );
            }
            Kind::Word => {
                let message = format!(
                    "{} is not a string, as a rule must be",
                    quoted(span.of(self.report.source.text()))
                );
                self.complain(span, &message, "put it in straight double quotes");
            }
            Kind::Sign(_) | Kind::End => self.complain(span, "a rule should come here", SHAPE),
        }
        if !matches!(kind, Kind::Sign(b'}' | b',')) {
            self.tokens.skip_value(self.report);
        }
        kind == Kind::Text
    }

    /// Takes the comma that goes between entries, and may follow the last.
    fn comma(&mut self) {
        let comma = self.tokens.eat(b',', self.report);
        let next = self.tokens.peek();
        if comma.is_none() && matches!(next.kind, Kind::Text | Kind::Word) {
            let hint =
                "put a comma after the entry before it; inside a string, write a quote as `\\\"`";
            self.complain(next.span, "a `,` is missing before this", hint);
        }
    }

    /// `errors_before` is how many errors there were before this symbol.
    fn define(&mut self, key: Span, errors_before: usize) {
        let is_sound = errors_before == self.report.diagnostics.error_count();
        let source = self.report.source;
        let mut written = String::new();
        decode(source.text(), key, |piece, _| written.push_str(piece));
        let name = Name::new(&written);
        if &*name == "origin" {
            self.origin = key;
        }
        if self.seen.insert(name.clone()) {
            self.order.push(name.clone());
        } else {
            let message = format!(
                "{} is defined again here, and its earlier rules are lost",
                quoted(&name)
            );
            self.report.warn(
                "redefined",
                key,
                message,
                "put all its rules in one array, or rename one of them",
            );
        }
        if self.rules.is_empty() {
            if is_sound {
                let message = format!("{} has no rules, so it gives the empty text", quoted(&name));
                self.report
                    .warn("no-items", key, message, "if that is meant, write `[\"\"]`");
            }
            self.rules.push(Span {
                start: key.end,
                end: key.end,
            });
        }
        let mut list = ListBuilder::new(Notation::Tracery, None);
        list.reserve(
            self.rules.len(),
            self.rules.iter().map(|rule| rule.len()).sum(),
        );
        for &rule in &self.rules {
            let mut is_first = true;
            decode(source.text(), rule, |piece, place| {
                if std::mem::take(&mut is_first) {
                    list.push_weighed(piece, place, 1, None);
                } else {
                    list.extend_row(piece, place);
                }
            });
        }
        (self.sink)(list.finish(name, Operator::Define, source, key, self.report.diagnostics));
    }
}
