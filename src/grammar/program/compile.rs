//! Turns statements into ops. It recurses over brackets, whose depth the parser has bounded.

use super::{
    Action, Assign, AssignId, Call, CallId, Callee, Code, DiceId, Effect, Filter, List, ListId,
    Missing, NameId, Op, Pick, Program, Site, Spelling, Tag, TagId,
};
use crate::chance::dice::Dice;
use crate::grammar::english::Agreement;
use crate::grammar::syntax::{
    self, Assignment, Item, Listing, Notation, Opening, Part, Passage, Reference, Selector,
    Statement, StatementKind, Take, normal_name, unescape,
};
use crate::source::{Source, Span};

/// Guesses at how much source goes to an op and to an item, for reserving memory.
const TYPICAL_OP_BYTES: usize = 16;
const TYPICAL_ITEM_BYTES: usize = 24;

/// A line of text, compiled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(crate) code: Code,
    /// Where it is spelled in the program's text.
    pub(crate) written: Span,
    /// Where it is in its file.
    pub(crate) span: Span,
    pub(crate) notation: Notation,
}

#[derive(Debug)]
pub(crate) enum Compiled {
    Assign(AssignId),
    Text(Line),
    Broken(NameId),
    Load(String),
}

impl Program {
    /// Compiles a statement's own text. `compile` also sees to what its list has besides.
    pub(super) fn compile_statement(
        &mut self,
        source: &Source,
        statement: &Statement<'_>,
    ) -> Compiled {
        if !self.sources.last().is_some_and(|(_, last)| last.is(source)) {
            self.sources.push((self.end(), source.clone()));
        }
        let passage = &statement.passage;
        let base = self.text.len() as u32;
        self.text.push_str(passage.text());
        let mut compiler = Compiler {
            program: self,
            passage,
            base,
            notation: statement.notation,
            in_dice: false,
        };
        match &statement.kind {
            StatementKind::Assignment(assignment) => {
                let id = compiler.assignment(assignment, Effect::Replace, None);
                let code = self.assign(id).code;
                self.sites[code.index()].span = statement.head;
                Compiled::Assign(id)
            }
            StatementKind::Text(item) => {
                let code = compiler.text(&item.parts);
                Compiled::Text(Line {
                    code,
                    written: item.span.shifted(base),
                    span: statement.head,
                    notation: statement.notation,
                })
            }
            StatementKind::Broken(name) => Compiled::Broken(self.names.intern(name)),
            StatementKind::Load(path) => Compiled::Load(path.clone()),
        }
    }

    /// Makes room for a source of this size, so that the arrays are not moved as they grow.
    pub(crate) fn reserve(&mut self, bytes: usize) {
        self.text.reserve(bytes);
        self.ops.reserve(bytes / TYPICAL_OP_BYTES);
        self.sites.reserve(bytes / TYPICAL_OP_BYTES);
        self.spellings.reserve(bytes / TYPICAL_ITEM_BYTES);
    }
}

pub(super) struct Compiler<'a> {
    pub(super) program: &'a mut Program,
    pub(super) passage: &'a Passage<'a>,
    /// Where the passage starts in the program's text.
    base: u32,
    notation: Notation,
    in_dice: bool,
}

impl Compiler<'_> {
    /// Appends ops that do nothing yet.
    #[inline]
    fn append_blank_ops(&mut self, count: usize) -> Code {
        let first = self.program.end();
        for _ in 0..count {
            self.program.ops.push(Op::BLANK);
            self.program.sites.push(Site::BLANK);
        }
        first
    }

    pub(super) fn text(&mut self, parts: &[Part]) -> Code {
        let code = self.append_blank_ops(1);
        self.fill(code, parts);
        code
    }

    /// Compiles a text whose first op is already in place.
    fn fill(&mut self, mut code: Code, parts: &[Part]) {
        let mut literal = Span::default();
        for (index, part) in parts.iter().enumerate() {
            let Some(action) = self.part(part, &mut literal) else {
                continue;
            };
            let next = if index + 1 < parts.len() {
                self.append_blank_ops(1)
            } else {
                Code::END
            };
            self.set(
                code,
                std::mem::take(&mut literal),
                action,
                part.span(),
                next,
            );
            if next == Code::END {
                return;
            }
            code = next;
        }
        self.program.ops[code.index()].literal = literal;
    }

    #[inline(always)]
    pub(super) fn set(
        &mut self,
        code: Code,
        literal: Span,
        action: Action,
        span: Span,
        next: Code,
    ) {
        self.program.ops[code.index()] = Op {
            literal,
            pick: Pick::of(action),
            next,
        };
        self.program.sites[code.index()] = Site {
            action,
            written: span.shifted(self.base),
            span: self.passage.locate(span),
        };
    }

    /// Gives the part's action, or adds it to `literal` if it is only text. The commonest come first.
    #[inline(always)]
    fn part(&mut self, part: &Part, literal: &mut Span) -> Option<Action> {
        match *part {
            Part::Literal(span) if literal.len() == 0 => {
                *literal = span.shifted(self.base);
                None
            }
            Part::Plain(span, take) => Some(self.plain(span, take)),
            _ => self.any_part(part, literal),
        }
    }

    #[inline]
    fn plain(&mut self, span: Span, take: Take) -> Action {
        let name = normal_name(span.inside().of(self.passage.text()));
        let id = self.program.names.intern(&name);
        let may_agree = take == Take::Pick && self.notation == Notation::Invocat2017;
        match Agreement::from_name(&name).filter(|_| may_agree) {
            Some(agreement) => Action::Agree(agreement, id),
            None => Action::Plain(id, take, self.missing()),
        }
    }

    #[inline(never)]
    fn any_part(&mut self, part: &Part, literal: &mut Span) -> Option<Action> {
        let source = self.passage.text();
        match part {
            Part::Literal(span) if literal.end == span.start + self.base => {
                literal.end += span.len() as u32
            }
            Part::Literal(span) => self.append(literal, span.of(source)),
            Part::Escape(_, meant) => {
                if let Some(meant) = meant {
                    self.append(literal, meant.encode_utf8(&mut [0; 4]));
                }
            }
            Part::Prose(span) | Part::Condition(span, _) => {
                unescape(span.of(source), |piece| self.append(literal, piece))
            }
            Part::Plain(span, take) => return Some(self.plain(*span, *take)),
            Part::Reference(_, reference) => return Some(self.call(reference)),
            Part::Conditional(_, conditional) => return Some(self.conditional(conditional)),
            Part::Quoted(_, quoted) => return Some(self.quoted(quoted)),
            Part::Choice(_, list) => return Some(Action::Choose(self.list(list))),
            Part::Assignment(span, assignment) => {
                return Some(Action::Assign(self.assignment(
                    assignment,
                    Effect::Replace,
                    Some(*span),
                )));
            }
            Part::Push(span, assignment) => {
                return Some(Action::Assign(self.assignment(
                    assignment,
                    Effect::Cover,
                    Some(*span),
                )));
            }
            Part::Pop(_, name) => return Some(Action::Pop(self.program.names.intern(name))),
            Part::Silent(_, parts) => return Some(Action::Silent(self.text(parts))),
            Part::Dice(span, parts) => {
                return self
                    .dice(*span, parts)
                    .or_else(|| self.part(&Part::Prose(*span), literal));
            }
            Part::Symbol(_, symbol) => {
                let name = self.program.names.intern(&symbol.name);
                if symbol.modifiers.is_empty() {
                    return Some(Action::Plain(name, Take::Pick, Missing::Doubled));
                }
                self.program.tags.push(Tag {
                    name,
                    modifiers: symbol.modifiers.as_slice().into(),
                });
                return Some(Action::Tag(TagId(self.program.tags.len() as u32 - 1)));
            }
        }
        None
    }

    /// Extends a literal with text that is not spelled next to it, moving it to the end if need be.
    fn append(&mut self, literal: &mut Span, piece: &str) {
        let text = &mut self.program.text;
        let mut start = literal.start as usize;
        if literal.end as usize != text.len() {
            start = text.len();
            text.extend_from_within(literal.range());
        }
        text.push_str(piece);
        *literal = Span::new(start, text.len());
    }

    fn missing(&self) -> Missing {
        match self.notation {
            Notation::Invocat2015 => Missing::Nothing,
            _ if self.in_dice => Missing::Grouping,
            _ => Missing::AsWritten,
        }
    }

    fn list(&mut self, list: &syntax::List) -> ListId {
        let first = self.append_blank_ops(list.items.len());
        let program = &mut *self.program;
        let base = self.base;
        let id = ListId(program.lists.len() as u32);
        program.lists.push(List::new(
            first,
            program.spellings.len() as u32,
            self.notation,
            list.die,
            &list.items,
        ));
        let spelling = |item: &Item| Spelling {
            written: item.span.shifted(base),
            span: self.passage.locate(item.span),
        };
        program.spellings.extend(list.items.iter().map(spelling));
        let mut conditional = Vec::new();
        for (index, item) in (0..).zip(&list.items) {
            let code = Code(first.0 + index);
            if let Some(opening) = Opening::of(&item.parts, self.passage.text()) {
                self.conditional_item(code, &opening);
                conditional.push(index);
            } else {
                self.fill(code, &item.parts);
            }
        }
        if !conditional.is_empty() {
            self.program.lists[id.0 as usize].conditional = conditional.into();
        }
        id
    }

    fn assignment(
        &mut self,
        assignment: &Assignment,
        effect: Effect,
        in_place: Option<Span>,
    ) -> AssignId {
        let name = self.program.names.define(&assignment.name);
        let code = self.append_blank_ops(1);
        let list = self.list(&assignment.list);
        let id = AssignId(self.program.assigns.len() as u32);
        let operator = assignment.operator;
        self.program.assigns.push(Assign {
            name,
            operator,
            list,
            effect,
            in_place: in_place.is_some(),
            code,
        });
        let span = in_place.unwrap_or(Span::new(0, self.passage.text().len()));
        self.set(code, Span::default(), Action::Assign(id), span, Code::END);
        id
    }

    fn call(&mut self, reference: &Reference) -> Action {
        if let Some(number) = self.replaced_number(reference) {
            return self.quoted(&number);
        }
        let callee = match self.fixed(&reference.name.parts) {
            Some(name) => Callee::Named(self.program.names.intern(&normal_name(&name))),
            None => Callee::Computed(self.text(&reference.name.parts)),
        };
        let selector = match &reference.selector {
            Selector::One => Selector::One,
            Selector::Repeat(count, joiner) => Selector::Repeat(self.count(count), *joiner),
            Selector::Row(number) => Selector::Row(self.arithmetic(&number.parts)),
        };
        let changes = self.changes(&reference.changes);
        let mut joiner = |text: &Option<Item>| text.as_ref().map(|text| self.text(&text.parts));
        let listing = Listing {
            is_distinct: reference.listing.is_distinct,
            is_sorted: reference.listing.is_sorted,
            gap: joiner(&reference.listing.gap),
            last_gap: joiner(&reference.listing.last_gap),
        };
        let filter = reference.filter.as_ref().map(|test| Filter {
            it: self.program.names.define(Filter::CANDIDATE),
            test: self.test(test),
        });
        let mut parameters = Vec::with_capacity(reference.parameters.len());
        for parameter in &reference.parameters {
            let name = self.program.names.define(&parameter.name);
            parameters.push((name, self.text(&parameter.value.parts)));
        }
        let call = Call {
            take: reference.take,
            missing: match reference.name.parts[..] {
                // An aside that may turn out to be a name: `(\eholds (gem))`.
                [Part::Escape(_, None), ..] => Missing::Grouping,
                _ => self.missing(),
            },
            callee,
            name_written: reference.name.span.shifted(self.base),
            changes,
            selector,
            listing,
            filter,
            parameters: parameters.into(),
        };
        self.program.calls.push(call);
        Action::Call(CallId(self.program.calls.len() as u32 - 1))
    }

    /// A range, such as `2-4`, is compiled as the die that gives each of its numbers evenly.
    fn count(&mut self, count: &Item) -> Code {
        let number = |text: &str| {
            let digits = syntax::trim(text);
            let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            digits.parse::<i64>().ok().filter(|_| is_plain)
        };
        let ends = count.span.of(self.passage.text()).split_once(['-', '–']);
        let range = ends.and_then(|(low, high)| number(low).zip(number(high)));
        let Some((low, high)) = range.filter(|(low, high)| low < high) else {
            return self.arithmetic(&count.parts);
        };
        let code = self.append_blank_ops(1);
        let mut literal = Span::default();
        let sides = high.abs_diff(low) + 1;
        self.append(&mut literal, &format!("1d{sides}{:+}", low - 1));
        self.program.ops[code.index()].literal = literal;
        code
    }

    pub(super) fn arithmetic(&mut self, parts: &[Part]) -> Code {
        let outside = std::mem::replace(&mut self.in_dice, true);
        let code = self.text(parts);
        self.in_dice = outside;
        self.count_computed_dice(code);
        code
    }

    /// Writes `d(sides)` as `1d(sides)`, so that 66 sides are not read as the digits of `d66`.
    fn count_computed_dice(&mut self, text: Code) {
        for code in self.program.walk(text).collect::<Vec<_>>() {
            let Some(before) = self.program.literal(code).strip_suffix(['d', 'D']) else {
                continue;
            };
            let has_count = match before.trim_end().chars().next_back() {
                Some(last) => (last.is_alphanumeric() && last != 'x') || last == ')',
                None => code != text,
            };
            if !has_count && self.program.site(code).action != Action::Nothing {
                let counted = format!("{before}1d");
                let mut literal = Span::default();
                self.append(&mut literal, &counted);
                self.program.ops[code.index()].literal = literal;
            }
        }
    }

    /// None if the brackets can never hold dice.
    fn dice(&mut self, span: Span, parts: &[Part]) -> Option<Action> {
        let Some(text) = self.fixed(parts) else {
            return Some(Action::ComputedDice(self.arithmetic(parts)));
        };
        if span.of(self.passage.text()).contains('\\') {
            return None;
        }
        self.program.dice.push(Dice::parse(&text)?);
        Some(Action::Dice(DiceId(self.program.dice.len() as u32 - 1)))
    }

    /// The text of these parts, if it is always the same.
    fn fixed(&self, parts: &[Part]) -> Option<String> {
        let mut text = String::new();
        for part in parts {
            match part {
                Part::Literal(span) => text.push_str(span.of(self.passage.text())),
                Part::Prose(span) | Part::Condition(span, _) => {
                    unescape(span.of(self.passage.text()), |piece| text.push_str(piece))
                }
                Part::Escape(_, meant) => text.extend(meant),
                _ => return None,
            }
        }
        Some(text)
    }
}
