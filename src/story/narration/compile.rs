//! Turns tags into a template's parts.

use std::str::FromStr;

use rust_decimal::Decimal;

use super::tags::{Piece, Sigil, Tag, Word, WordKind, pieces};
use super::{Markup, Part, Section, Template};
use crate::source::limits::MAX_NESTING;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Place, Severity, Span};
use crate::story::program::{Compiler, Scope};
use crate::story::syntax::{MAX_NUMBER_CHARACTERS, Unquoted};
use crate::story::world::Value;

impl Template {
    pub(in crate::story) fn compile(string: Span, compiler: &mut Compiler, scope: &Scope) -> Self {
        let narration = Unquoted::new(string, compiler.source.text());
        let mut builder = Builder {
            narration: &narration,
            compiler,
            scope,
            parts: Vec::new(),
            blocks: Vec::new(),
            contexts: Vec::new(),
        };
        let mut is_whole = true;
        for piece in pieces(&narration) {
            match piece {
                Piece::Text("") => {}
                Piece::Text(text) => builder.parts.push(Part::Text(text.into())),
                Piece::Tag(tag) => builder.tag(&tag),
                Piece::Unclosed(span) => {
                    is_whole = false;
                    builder.error(
                        span,
                        "this `{{` is never closed".into(),
                        "end it with `}}`, or write `\\{{` for the braces themselves",
                    );
                }
            }
        }
        while let Some(block) = builder.close() {
            if is_whole {
                let hint = format!("end it with `{{{{/{}}}}}` in the same string", block.name);
                builder.error(block.span, "this block is never closed".into(), &hint);
            }
        }
        Self {
            parts: builder.parts,
        }
    }
}

struct Block<'a> {
    name: &'a str,
    span: Span,
    /// The `Branch` or `Enter` whose jump is not yet known. `None` after a plain `else`.
    test: Option<usize>,
    /// The jumps to its end.
    exits: Vec<usize>,
}

/// A helper, or a value alone, while its operands are being read.
#[derive(Clone, Copy, Default)]
struct Call {
    helper: Option<Word>,
    operands: usize,
}

impl Call {
    /// A number of operands that nothing takes, and that can still be added to.
    const MALFORMED: usize = usize::MAX / 2;
}

pub(super) struct Builder<'a, 'b> {
    pub(super) narration: &'a Unquoted,
    pub(super) compiler: &'a mut Compiler<'b>,
    pub(super) scope: &'a Scope<'a>,
    pub(super) parts: Vec<Part>,
    blocks: Vec<Block<'a>>,
    pub(super) contexts: Vec<OpenContext<'a>>,
}

pub(super) struct OpenContext<'a> {
    pub(super) section: Section,
    /// Those that `as |member index|` gave.
    pub(super) names: Vec<&'a str>,
}

impl<'a> Builder<'a, '_> {
    fn text(&self, word: Word) -> &'a str {
        word.span.of(&self.narration.text)
    }

    fn place(&self, span: Span) -> Place {
        self.compiler.source.place(self.narration.written_at(span))
    }

    pub(super) fn error(&mut self, span: Span, message: String, hint: &str) {
        let place = self.place(span);
        self.compiler.diagnostics.push_with(Severity::Error, || {
            Diagnostic::error("template", message)
                .at(place, "")
                .hint(hint)
        });
    }

    fn tag(&mut self, tag: &Tag) {
        let first = tag
            .words
            .first()
            .filter(|word| word.kind == WordKind::Plain)
            .map(|&word| self.text(word));
        match (tag.sigil, first) {
            (Sigil::Print, Some("else")) => self.otherwise(tag, &tag.words[1..]),
            (Sigil::Inverse, None) => self.otherwise(tag, &[]),
            (Sigil::Print | Sigil::Raw, _) => {
                self.expression(&tag.words, tag.span);
                let markup = if tag.sigil == Sigil::Raw {
                    Markup::Raw
                } else {
                    Markup::Escaped
                };
                self.parts.push(Part::Print(markup));
            }
            (Sigil::Open | Sigil::Inverse, name) => {
                if self.blocks.len() == MAX_NESTING {
                    self.error(
                        tag.span,
                        format!("blocks are nested past the limit of {MAX_NESTING}"),
                        "split the narration",
                    );
                }
                let test = Some(self.test(&tag.words, tag));
                self.blocks.push(Block {
                    name: name.unwrap_or_default(),
                    span: tag.span,
                    test,
                    exits: Vec::new(),
                });
            }
            (Sigil::Close, name) => match self.close() {
                Some(block) if name.is_none_or(|name| name == block.name) => {}
                Some(block) => {
                    let hint =
                        format!("the block that is open ends with `{{{{/{}}}}}`", block.name);
                    let place = self.place(tag.span);
                    let error = Diagnostic::error("template", "this ends the wrong block")
                        .at(place.clone(), "")
                        .hint(hint);
                    self.compiler
                        .diagnostics
                        .push(error.edit(place, format!("{{{{/{}}}}}", block.name)));
                }
                None => self.error(
                    tag.span,
                    "this ends no block".into(),
                    "a block starts and ends in one string",
                ),
            },
            (Sigil::Partial, _) => self.error(
                tag.span,
                "narration has no partials".into(),
                "use a subgoal",
            ),
        }
    }

    /// Compiles the head of a block, and gives the index of its jump.
    fn test(&mut self, words: &[Word], tag: &Tag) -> usize {
        let bar = words
            .iter()
            .position(|word| word.kind == WordKind::Bar)
            .filter(|&at| at > 0 && self.text(words[at - 1]) == "as");
        let (words, names) = words.split_at(bar.map_or(words.len(), |at| at - 1));
        let inverse = tag.sigil == Sigil::Inverse;
        let branch = |truth| Part::Branch {
            truth,
            otherwise: 0,
        };
        let enter = |section| Part::Enter {
            section,
            otherwise: 0,
        };
        let (test, operand) = match words.first().map(|&word| self.text(word)) {
            Some("if") => (branch(!inverse), &words[1..]),
            Some("unless") => (branch(inverse), &words[1..]),
            Some("with" | "each") if inverse => (branch(false), &words[1..]),
            Some("with") => (enter(Section::With), &words[1..]),
            Some("each") => (enter(Section::Each), &words[1..]),
            _ if inverse => (branch(false), words),
            _ => (enter(Section::Bare), words),
        };
        self.expression(operand, tag.span);
        if let Part::Enter { section, .. } = test {
            let plain = names
                .iter()
                .skip(1)
                .filter(|word| word.kind == WordKind::Plain);
            let names = plain.take(2).map(|&word| self.text(word)).collect();
            self.contexts.push(OpenContext { section, names });
        }
        self.parts.push(test);
        self.parts.len() - 1
    }

    fn otherwise(&mut self, tag: &Tag, chained: &[Word]) {
        let Some(test) = self.blocks.last_mut().and_then(|block| block.test.take()) else {
            return self.error(
                tag.span,
                "this `else` has no block to belong to".into(),
                "start one with `{{#if …}}`",
            );
        };
        self.leave(test);
        let exit = self.parts.len();
        self.parts.push(Part::Jump(0));
        self.patch_jump(test);
        let test = (!chained.is_empty()).then(|| self.test(chained, tag));
        if let Some(block) = self.blocks.last_mut() {
            block.test = test;
            block.exits.push(exit);
        }
    }

    fn close(&mut self) -> Option<Block<'a>> {
        let block = self.blocks.pop()?;
        if let Some(test) = block.test {
            self.leave(test);
            self.patch_jump(test);
        }
        for &exit in &block.exits {
            self.patch_jump(exit);
        }
        Some(block)
    }

    fn leave(&mut self, test: usize) {
        if let Part::Enter { .. } = self.parts[test] {
            self.contexts.pop();
            self.parts.push(Part::Leave { body: test + 1 });
        }
    }

    /// Makes a jump lead to the next part.
    fn patch_jump(&mut self, jump: usize) {
        let next = self.parts.len();
        if let Part::Branch { otherwise: to, .. }
        | Part::Enter { otherwise: to, .. }
        | Part::Jump(to) = &mut self.parts[jump]
        {
            *to = next;
        }
    }

    /// A value, or a helper and its operands, any of which may be such a thing in brackets.
    fn expression(&mut self, words: &[Word], tag: Span) {
        // One for the whole, and one for each bracket that is open.
        let mut calls = vec![Call::default()];
        for (at, &word) in words.iter().enumerate() {
            let has_operands = words
                .get(at + 1)
                .is_some_and(|next| next.kind != WordKind::Close);
            let innermost = calls.len() - 1;
            let call = calls[innermost];
            match word.kind {
                WordKind::Open => calls.push(Call::default()),
                WordKind::Close if innermost > 0 => {
                    self.call(call, tag);
                    calls.pop();
                    calls[innermost - 1].operands += 1;
                }
                WordKind::Close | WordKind::Bar => calls[innermost].operands = Call::MALFORMED,
                WordKind::Plain if has_operands && call.helper.is_none() && call.operands == 0 => {
                    calls[innermost].helper = Some(word);
                }
                _ => {
                    let part = self.operand(word, call.helper);
                    self.parts.push(part);
                    calls[innermost].operands += 1;
                }
            }
        }
        match calls[..] {
            [call] => self.call(call, tag),
            _ => self.error(tag, "a `(` here is never closed".into(), "add the `)`"),
        }
    }

    fn call(&mut self, Call { helper, operands }: Call, tag: Span) {
        let (message, hint) = match (helper.map(|word| self.text(word)), operands) {
            (None, 1) => return,
            (Some("roll"), 1) if matches!(self.parts.last(), Some(Part::Roll(_))) => return,
            (Some("gendered"), 3 | 4) => return self.parts.push(Part::Gendered(operands - 1)),
            (Some("lookup"), 2) => return self.parts.push(Part::Lookup),
            (None, _) => (
                "expected one value here".into(),
                "name one: `{{hero.name}}`, `{{#if hero.alive}}`",
            ),
            (Some("roll"), _) => (
                "`roll` takes one Invocat text in quotes".into(),
                "write `{{roll '(weather)'}}`",
            ),
            (Some("gendered"), _) => (
                "`gendered` takes an entity, and words for male, female and any other".into(),
                "write `{{gendered hero 'boy' 'girl' 'child'}}`",
            ),
            (Some("lookup"), _) => (
                "`lookup` takes an entity and an attribute's name".into(),
                "write `{{lookup hero 'age'}}`",
            ),
            (Some(name @ ("if" | "unless" | "each" | "with")), _) => {
                (format!("`{name}` starts a block"), "put `#` before it")
            }
            (Some(name), _) => (
                format!("no helper is called {}", quoted(name)),
                "there are `#if`, `#unless`, `#each`, `#with`, `gendered`, `roll` and `lookup`; a comparison goes in a query",
            ),
        };
        self.error(tag, message, hint);
    }

    fn operand(&mut self, word: Word, helper: Option<Word>) -> Part {
        let is_rolled = helper.is_some_and(|helper| self.text(helper) == "roll");
        let text = self.text(word);
        let unescaped = || text.replace("\\\"", "\"").replace("\\'", "'");
        Part::Constant(match (word.kind, text) {
            (WordKind::Quoted, _) if is_rolled => {
                let place = self.place(word.span);
                return Part::Roll(self.compiler.lists.compile(
                    text,
                    place,
                    self.compiler.diagnostics,
                ));
            }
            (WordKind::Quoted, _) => unescaped().as_str().into(),
            (WordKind::Link(link), _) => return Part::Path(self.link(link)),
            (_, "true" | "false") => (text == "true").into(),
            (_, "null" | "undefined") => Value::Empty,
            _ if text.len() < MAX_NUMBER_CHARACTERS
                && text.ends_with(|c: char| c.is_ascii_digit())
                && let Ok(number) = Decimal::from_str(text) =>
            {
                number.into()
            }
            _ => return Part::Path(self.path(word.span)),
        })
    }
}
