//! Says what each stretch of Invocat text is, for the prompt and for editors alike.

use super::syntax::{
    Change, Item, ListForm, Name, Opening, Part, Passage, Reference, Selector, Statement,
    StatementKind, comment_start, normal_name,
};
use crate::chance::dice::Dice;
use crate::grammar::english::{Agreement, suffixed_number};
use crate::grammar::program::{Filter, Names};
use crate::source::{Role, Span, Token};

/// Gathers the tokens of one text, a statement at a time.
pub(crate) struct Highlighter<'a> {
    /// Whether a name as written, suffixes and all, means a list.
    is_defined: &'a dyn Fn(&str) -> bool,
    tokens: Vec<Token>,
    /// Where the blocks of text are, in order.
    blocks: Vec<Span>,
}

impl<'a> Highlighter<'a> {
    pub(crate) fn new(is_defined: &'a dyn Fn(&str) -> bool) -> Self {
        Self {
            is_defined,
            tokens: Vec::new(),
            blocks: Vec::new(),
        }
    }

    pub(crate) fn statement(&mut self, statement: &Statement<'_>) {
        if !matches!(statement.kind, StatementKind::Text(_)) {
            self.tokens.push(Token::new(statement.head, Role::Strong));
        }
        if statement.form == ListForm::Block {
            let passage = &statement.passage;
            self.blocks.push(passage.locate(passage.whole()));
        }
        let mut painter = Painter {
            is_defined: self.is_defined,
            passage: &statement.passage,
            tokens: &mut self.tokens,
            local: Vec::new(),
            filters: 0,
        };
        match &statement.kind {
            StatementKind::Text(item) => painter.parts(&item.parts),
            StatementKind::Assignment(assignment) => {
                painter.local.push(&assignment.name);
                for item in assignment.list.items.iter().chain(&statement.other_items) {
                    painter.item(item);
                }
            }
            StatementKind::Broken(_) | StatementKind::Load(_) => {}
        }
    }

    /// Marks comments and the words of directives. Call it after the last statement.
    pub(crate) fn comments(&mut self, text: &str) {
        let mut start = 0;
        let mut blocks = self.blocks.iter().map(|block| block.range()).peekable();
        for line in text.split('\n') {
            let end = start + line.len();
            while blocks.next_if(|block| block.end <= start).is_some() {}
            if blocks.peek().is_none_or(|block| block.start >= end) {
                let rest = line.trim_start();
                let word = rest.split(char::is_whitespace).next().unwrap_or_default();
                if matches!(word, ":input" | ":text" | ":end") {
                    let at = end - rest.len();
                    self.tokens
                        .push(Token::new(at..at + word.len(), Role::Keyword));
                }
                if let Some(at) = comment_start(line) {
                    self.tokens.push(Token::new(start + at..end, Role::Comment));
                }
            }
            start = end + 1;
        }
    }

    /// In order. Of tokens that overlap, as those of a table's cell do, only the first is kept.
    pub(crate) fn finish(mut self) -> Vec<Token> {
        self.tokens.retain(|token| token.span.len() > 0);
        self.tokens.sort_by_key(|token| token.span.start);
        self.tokens
            .dedup_by(|later, kept| later.span.start < kept.span.end);
        self.tokens
    }
}

struct Painter<'a> {
    is_defined: &'a dyn Fn(&str) -> bool,
    passage: &'a Passage<'a>,
    tokens: &'a mut Vec<Token>,
    /// Names that the statement itself defines.
    local: Vec<&'a Name>,
    /// How many filters it is inside.
    filters: usize,
}

impl<'a> Painter<'a> {
    fn mark(&mut self, span: Span, role: Role) {
        self.tokens
            .push(Token::new(self.passage.locate(span), role));
    }

    fn role_of(&self, name: &str) -> Role {
        let stem = normal_name(name.split('.').next().unwrap_or(name));
        let is_candidate = self.filters > 0 && stem == Filter::CANDIDATE;
        let is_local = is_candidate || self.local.iter().any(|&local| **local == *stem);
        if is_local || (self.is_defined)(name) {
            Role::Name
        } else if Agreement::from_name(name).is_some() {
            Role::Keyword
        } else if suffixed_number(name, Names::MAX_SUFFIXES).is_some() {
            Role::Number
        } else {
            Role::Undefined
        }
    }

    /// Paints the items of a bracketed part as text, and all between them in `role`.
    fn around(&mut self, span: Span, role: Role, items: impl IntoIterator<Item = &'a Item>) {
        self.around_with(span, role, items, |painter, item| {
            painter.parts(&item.parts)
        });
    }

    fn around_with(
        &mut self,
        span: Span,
        role: Role,
        items: impl IntoIterator<Item = &'a Item>,
        paint: impl Fn(&mut Self, &'a Item),
    ) {
        let mut start = span.start;
        for item in items.into_iter().filter(|item| item.span.len() > 0) {
            self.mark(
                Span {
                    start,
                    end: item.span.start,
                },
                role,
            );
            paint(self, item);
            start = item.span.end;
        }
        self.mark(Span { start, ..span }, role);
    }

    /// An item of a list, which may start with guards and multipliers.
    fn item(&mut self, item: &'a Item) {
        let rest = Opening::of(&item.parts, self.passage.text())
            .map_or(item.parts.len(), |opening| opening.rest.len());
        let (opening, rest) = item.parts.split_at(item.parts.len() - rest);
        for part in opening {
            if let Part::Condition(span, condition) = part {
                self.around(*span, Role::Keyword, condition.texts());
            }
        }
        self.parts(rest);
    }

    fn parts(&mut self, parts: &'a [Part]) {
        for part in parts {
            self.part(part);
        }
    }

    fn part(&mut self, part: &'a Part) {
        let span = part.span();
        match part {
            Part::Literal(_) | Part::Prose(_) | Part::Condition(..) => {}
            Part::Conditional(_, conditional) => {
                self.around(span, Role::Keyword, conditional.texts())
            }
            Part::Quoted(_, quoted) => {
                let arguments = quoted.changes.iter().flat_map(Change::texts);
                self.around(
                    span,
                    Role::Keyword,
                    std::iter::once(&quoted.text).chain(arguments),
                );
            }
            Part::Escape(..) | Part::Pop(..) => self.mark(span, Role::Keyword),
            Part::Plain(..) => self.mark(span, self.role_of(span.inside().of(self.passage.text()))),
            Part::Symbol(_, symbol) => self.mark(span, self.role_of(&symbol.name)),
            Part::Choice(_, list) => self.around_with(span, Role::Keyword, &list.items, Self::item),
            Part::Assignment(_, assignment) | Part::Push(_, assignment) => {
                self.around_with(span, Role::Keyword, &assignment.list.items, Self::item);
                self.local.push(&assignment.name);
            }
            Part::Reference(_, reference) => self.reference(span, reference),
            Part::Dice(_, parts) => self.dice(span, parts),
            Part::Silent(_, parts) => self.parts(parts),
        }
    }

    fn reference(&mut self, span: Span, reference: &'a Reference) {
        let mut items = Vec::new();
        let role = if reference.name.is_literal() {
            self.role_of(reference.name.span.of(self.passage.text()))
        } else {
            items.push(&reference.name);
            Role::Keyword
        };
        items.extend(reference.changes.iter().flat_map(Change::texts));
        if let Selector::Repeat(number, _) | Selector::Row(number) = &reference.selector {
            items.push(number);
        }
        items.extend(reference.listing.texts());
        items.extend(reference.filter.iter().flat_map(|test| test.texts()));
        items.extend(
            reference
                .parameters
                .iter()
                .map(|parameter| &parameter.value),
        );
        let filters = usize::from(reference.filter.is_some());
        self.filters += filters;
        self.around(span, role, items);
        self.filters -= filters;
    }

    fn dice(&mut self, span: Span, parts: &'a [Part]) {
        let text = self.passage.text();
        let is_dice = |text: &str| Dice::parse(text).is_some();
        let mut start = span.start;
        for part in parts {
            if let Part::Plain(name, _) = part
                && !Dice::fits_in_brackets(name.inside().of(text))
            {
                self.mark(
                    Span {
                        start,
                        end: name.start,
                    },
                    Role::Number,
                );
                self.part(part);
                start = name.end;
            }
        }
        let holds_names = start > span.start;
        if holds_names || is_dice(span.of(text).trim_matches(['[', ']'])) {
            self.mark(Span { start, ..span }, Role::Number);
        }
    }
}
