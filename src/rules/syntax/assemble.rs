//! Gathers parsed lines into procedures, statements and edits.

use std::sync::Arc;

use chumsky::Parser;

use super::grammar::{self, Mistake, Parsed, Wanted};
use super::layout::Layout;
use super::token::{Kind, Token, split_number};
use super::{Body, Definition, Edit, Item, Line, Script, Statement, validate};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

/// What is typed may also be a numbered line that edits a procedure, a name alone, or turtle commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    File,
    Typed,
}

pub(crate) fn parse(source: &Source, origin: Origin) -> (Script, Diagnostics) {
    let layout = Layout::of(source.text());
    let parser = grammar::line();
    let mut assembly = Assembly {
        source,
        origin,
        script: Script::default(),
        found: Diagnostics::default(),
        open: None,
    };
    super::slips::warn(source, &mut assembly.found);
    // Whether an `END` comes before the next `TO`, which tells a stray statement from a lost `END`.
    let mut end_follows = vec![false; layout.lines.len() + 1];
    for (at, line) in layout.lines.iter().enumerate().rev() {
        let (_, tokens) = split_number(layout.tokens_of(line));
        end_follows[at] = match tokens.first().map(|head| head.kind) {
            Some(Kind::End) => true,
            Some(Kind::To) => false,
            _ => end_follows[at + 1],
        };
    }
    for (line, end_follows) in layout.lines.iter().zip(end_follows) {
        let (number, tokens) = split_number(layout.tokens_of(line));
        let (Some(head), Some(last)) = (tokens.first(), tokens.last()) else {
            assembly.number_alone(number.unwrap_or_default());
            continue;
        };
        if head.kind == Kind::To || (matches!(head.kind, Kind::Verb(_)) && !end_follows) {
            assembly.close_without_end(Some(head.span));
        }
        if head.kind == Kind::To {
            assembly.begin(tokens);
        }
        if let Some(open) = &mut assembly.open {
            open.last_token = last.span;
        }
        let parsed = match line.fault {
            Some(fault) => {
                assembly
                    .found
                    .push_with(Severity::Error, || fault.diagnostic(tokens, source));
                None
            }
            None => {
                let (parsed, mistakes) = parser.parse(tokens).into_output_errors();
                for mistake in mistakes {
                    assembly
                        .found
                        .push_with(Severity::Error, || explain(mistake, tokens, source));
                }
                parsed
            }
        };
        match parsed {
            Some(parsed) => assembly.take(parsed, number, head.span, last.span),
            None if head.kind == Kind::End => assembly.close(),
            None => {}
        }
    }
    assembly.close_without_end(None);
    (assembly.script, assembly.found)
}

struct Assembly<'a> {
    source: &'a Source,
    origin: Origin,
    script: Script,
    found: Diagnostics,
    open: Option<Open>,
}

/// A procedure whose `END` is still to come.
struct Open {
    definition: Definition,
    named: bool,
    last_token: Span,
    errors_before: usize,
}

impl Assembly<'_> {
    fn begin(&mut self, heading: &[Token]) {
        let name = heading.get(1).filter(|token| token.kind == Kind::Word);
        let place = self.source.place(name.unwrap_or(&heading[0]).span);
        let definition = Definition {
            place,
            inputs: Vec::new(),
            lines: Vec::new(),
        };
        self.open = Some(Open {
            definition,
            named: name.is_some(),
            last_token: heading[0].span,
            errors_before: self.found.error_count(),
        });
    }

    fn take(&mut self, parsed: Parsed, number: Option<Span>, head: Span, last: Span) {
        let source = self.source;
        let span = head.to(last);
        let body = match parsed {
            Parsed::To { name, inputs } => {
                let inputs = validate::heading(source, name, &inputs, &mut self.found);
                if let Some(open) = &mut self.open {
                    open.definition.inputs = inputs;
                }
                return;
            }
            Parsed::End if self.open.is_some() => return self.close(),
            Parsed::End => {
                return self.error(
                    "this `END` ends no procedure",
                    span,
                    "begin one with `TO NAME`, or remove this",
                );
            }
            Parsed::Statement { verb, .. } if self.open.is_some() => {
                let message = format!("`{}` cannot be inside a procedure", verb.keyword());
                return self.error(&message, span, "move this line below the `END`");
            }
            Parsed::Statement { verb, first, rest } => {
                return match Statement::read(source, verb, head, first, rest) {
                    Ok(statement) => self.script.items.push(Item::Statement(statement)),
                    Err(error) => self.found.push(error),
                };
            }
            Parsed::Rule { once, left, right } => Body::Rule { once, left, right },
            Parsed::Control(words) => {
                Body::Control(validate::settings(source, span, &words, &mut self.found))
            }
            Parsed::Terms(terms) => Body::Commands(terms),
        };
        let number = number.and_then(|number| self.number(number));
        let line = Line {
            number,
            place: source.place(span),
            body,
        };
        if let Some(open) = &mut self.open {
            validate::line(&line, &mut self.found);
            open.definition.lines.push(Arc::new(line));
        } else if let Some(number) = number
            && self.origin == Origin::Typed
        {
            validate::line(&line, &mut self.found);
            self.script.items.push(Item::Edit(Edit {
                number,
                place: line.place.clone(),
                line: Some(Arc::new(line)),
            }));
        } else {
            self.outside(line);
        }
    }

    fn outside(&mut self, line: Line) {
        let typed = self.origin == Origin::Typed;
        let hint = match line.body {
            Body::Commands(terms) if typed => {
                let statement = Statement::bare(terms, line.place);
                return self.script.items.push(Item::Statement(statement));
            }
            Body::Commands(terms) => {
                return self.found.push_with(Severity::Error, || {
                    validate::unknown_statement(self.source.place(terms[0].span))
                });
            }
            _ if typed => {
                "begin one with `TO NAME`, or put a line number in front to edit the last one"
            }
            _ => "put it between `TO NAME` and `END`",
        };
        self.error("this line is in no procedure", line.place.span, hint);
    }

    fn number_alone(&mut self, span: Span) {
        if self.open.is_some() {
            return;
        }
        if self.origin == Origin::File {
            return self.error(
                "this number is in no procedure",
                span,
                "remove it, or begin a comment with `;`",
            );
        }
        if let Some(number) = self.number(span) {
            self.script.items.push(Item::Edit(Edit {
                number,
                place: self.source.place(span),
                line: None,
            }));
        }
    }

    fn number(&mut self, span: Span) -> Option<u32> {
        let number = span.of(self.source.text()).parse().ok();
        if number.is_none() {
            self.error(
                "this line number is too large",
                span,
                "the largest is 4294967295",
            );
        }
        number
    }

    fn close_without_end(&mut self, next: Option<Span>) {
        let Some(Open {
            definition,
            last_token,
            ..
        }) = &self.open
        else {
            return;
        };
        self.found.push_with(Severity::Error, || {
            // After any comment on the last line.
            let text = self.source.text();
            let rest = &text[last_token.end as usize..];
            let end = last_token.end as usize + rest.find(['\r', '\n']).unwrap_or(rest.len());
            let error = Diagnostic::error(
                "missing-end",
                format!("{} has no `END`", quoted(definition.name())),
            )
            .at(definition.place.clone(), "begins here")
            .hint("put `END` on a line of its own after the procedure's last line")
            .edit(self.source.place(end..end), "\nEND");
            match next {
                Some(next) => error.at(self.source.place(next), "it should have ended before this"),
                None => error,
            }
        });
        self.close();
    }

    fn close(&mut self) {
        let Some(Open {
            mut definition,
            named,
            errors_before,
            ..
        }) = self.open.take()
        else {
            return;
        };
        validate::order_lines(&mut definition.lines, &mut self.found);
        validate::misplaced_lines(&definition, &mut self.found);
        if self.found.error_count() == errors_before {
            self.script.items.push(Item::Define(definition));
        } else if named {
            self.script
                .items
                .push(Item::Broken(definition.name().to_owned()));
        }
    }

    fn error(&mut self, message: &str, span: Span, hint: &str) {
        let build = || {
            Diagnostic::error("syntax", message)
                .at(self.source.place(span), "")
                .hint(hint)
        };
        self.found.push_with(Severity::Error, build);
    }
}

fn explain(mistake: Mistake, line: &[Token], source: &Source) -> Diagnostic {
    const SHAPE: &str = "a rule has two sides, each in square brackets: `R [PET] [(CAT DOG)]`";
    let head = line[0].span.of(source.text()).to_uppercase();
    let last = line[line.len() - 1].span;
    let found = line.get(mistake.at).map(|token| token.span);
    let span = found.map_or(last, |found| found.to(last));
    let (message, hint) = match mistake.wanted.unwrap_or(Wanted::EndOfLine) {
        Wanted::Name => (
            format!("`{head}` needs the name of a procedure"),
            format!("write `{head} NAME`"),
        ),
        Wanted::NameOrList => (
            format!("`{head}` needs the name of a procedure"),
            format!("write `{head} NAME`, or give it words in square brackets"),
        ),
        Wanted::LeftSide => (
            "the words to look for must be in square brackets".into(),
            SHAPE.into(),
        ),
        Wanted::RightSide if found.is_none() => (
            "this rule does not say what to put in".into(),
            format!("{SHAPE}; `[]` puts in nothing"),
        ),
        Wanted::RightSide => (
            "the words to put in must be in square brackets".into(),
            SHAPE.into(),
        ),
        Wanted::EndOfRule => (
            "the rule has ended, but its line goes on".into(),
            "put all that the rule puts in inside one pair of square brackets".into(),
        ),
        Wanted::EndOfLine => (
            format!("this does not belong on a line with `{head}`"),
            "a comment begins with `;`".into(),
        ),
    };
    Diagnostic::error("syntax", message)
        .at(source.place(span), "")
        .hint(hint)
}
