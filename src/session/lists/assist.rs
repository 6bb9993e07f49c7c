//! Helps with Invocat as it is typed: what is unfinished, what may come next, what each part means.

use super::ListsSession;
use crate::grammar::english::Modifier;
use crate::grammar::syntax::{
    Item, Parser, Part, Passage, Selector, StatementKind, comment_start, is_name_char, is_rule,
    line_content, normal_name, open_list, trim,
};
use crate::session::{Highlights, PROMPT};
use crate::source::{Diagnostics, Role, Source, Span};

/// Longer input is not highlighted, so that typing stays quick.
const LONGEST: usize = 20_000;

pub(super) fn is_unfinished(typed: &str) -> bool {
    let mut lines = typed.lines().map(trim);
    let first = lines.next().unwrap_or_default();
    let second = lines.next();
    let last = lines.next_back();
    let latest = last.or(second).unwrap_or(first);
    match second.filter(|line| is_rule(line)) {
        _ if line_content(latest).1 && !is_rule(latest) => true,
        Some(rule) => {
            let is_closed =
                rule.starts_with('=') && last.is_some_and(|last| last.starts_with("==="));
            !latest.is_empty() && !is_closed
        }
        None => open_list(line_content(first).0).is_some() && !latest.is_empty(),
    }
}

impl ListsSession {
    pub(super) fn completions(&self, before_cursor: &str) -> (usize, Vec<String>) {
        let start = before_cursor.trim_end_matches(is_name_char).len();
        let closer = match before_cursor[..start].chars().next_back() {
            Some('(') => ")",
            Some('{') => "}",
            _ => return (before_cursor.len(), Vec::new()),
        };
        let typed = before_cursor[start..].trim_start();
        let names: Vec<&str> = self.defined().into_iter().map(|id| self.name(id)).collect();
        let mut words: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        if let Some((stem, _)) = typed
            .rsplit_once('.')
            .filter(|(stem, _)| self.is_known(stem))
        {
            let properties = names
                .iter()
                .filter_map(|name| Some(name.rsplit_once('.')?.1));
            words.extend(
                Modifier::SUFFIXES
                    .into_iter()
                    .chain(properties)
                    .map(|suffix| format!("{stem}.{suffix}")),
            );
        }
        words.retain(|word| word.starts_with(typed));
        words.sort();
        words.dedup();
        if let [only] = &mut words[..] {
            only.push_str(closer);
        }
        (before_cursor.len() - typed.len(), words)
    }

    fn is_known(&self, name: &str) -> bool {
        self.grammar
            .program
            .names
            .resolve(&normal_name(name), |id| self.state.is_defined(id))
            .is_some()
    }

    pub(super) fn highlights(&self, text: &str) -> Highlights {
        let source = Source::new(PROMPT, text);
        if text.len() > LONGEST || source.text() != text {
            return Vec::new();
        }
        let mut marks = Vec::new();
        let mut parser = Parser::new(&source, Some(self.session_state.dialect)).with_open_lists();
        while let Some(statement) = parser.next_statement(&mut Diagnostics::default()) {
            let mut painter = Painter {
                session: self,
                passage: &statement.passage,
                marks: &mut marks,
                local: Vec::new(),
            };
            match &statement.kind {
                StatementKind::Text(item) => painter.item(item),
                StatementKind::Assignment(assignment) => {
                    painter.local.push(assignment.name.to_string());
                    painter.marks.push((statement.head.range(), Role::Strong));
                    assignment
                        .list
                        .items
                        .iter()
                        .for_each(|item| painter.item(item));
                }
                StatementKind::Broken(_) | StatementKind::Load(_) => {
                    marks.push((statement.head.range(), Role::Strong))
                }
            }
        }
        let mut start = 0;
        for line in text.split('\n') {
            marks.extend(
                comment_start(line).map(|at| (start + at..start + line.len(), Role::Faint)),
            );
            start += line.len() + 1;
        }
        marks.sort_by_key(|(range, _)| range.start);
        marks
    }
}

struct Painter<'a> {
    session: &'a ListsSession,
    passage: &'a Passage<'a>,
    marks: &'a mut Highlights,
    /// Names that the statement itself defines.
    local: Vec<String>,
}

impl Painter<'_> {
    fn mark(&mut self, span: Span, role: Role) {
        self.marks.push((self.passage.locate(span).range(), role));
    }

    fn item(&mut self, item: &Item) {
        item.parts.iter().for_each(|part| self.part(part));
    }

    fn role_of(&self, name: &str) -> Role {
        let stem = normal_name(name.split('.').next().unwrap_or(name));
        if self.session.is_known(name) || self.local.iter().any(|local| *local == stem) {
            Role::Name
        } else {
            Role::Undefined
        }
    }

    /// Paints the items of a bracketed part as text, and all between them in `role`.
    fn around<'i>(&mut self, span: Span, role: Role, items: impl IntoIterator<Item = &'i Item>) {
        let mut start = span.start;
        for item in items.into_iter().filter(|item| item.span.len() > 0) {
            self.mark(
                Span {
                    start,
                    end: item.span.start,
                },
                role,
            );
            self.item(item);
            start = item.span.end;
        }
        self.mark(
            Span {
                start,
                end: span.end,
            },
            role,
        );
    }

    fn part(&mut self, part: &Part) {
        let span = part.span();
        let text = self.passage.text();
        match part {
            Part::Escape(..) => self.mark(span, Role::Keyword),
            Part::Plain(..) => self.mark(
                span,
                self.role_of(&text[span.start as usize + 1..span.end as usize - 1]),
            ),
            Part::Choice(_, list) => self.around(span, Role::Keyword, &list.items),
            Part::Assignment(_, assignment) => {
                self.around(span, Role::Keyword, &assignment.list.items);
                self.local.push(assignment.name.to_string());
            }
            Part::Reference(_, reference) => {
                let is_computed = reference
                    .name
                    .parts
                    .iter()
                    .any(|part| !matches!(part, Part::Literal(_)));
                let role = if is_computed {
                    Role::Keyword
                } else {
                    self.role_of(reference.name.span.of(text))
                };
                let number = match &reference.selector {
                    Selector::Repeat(number, _) | Selector::Row(number) => Some(number),
                    Selector::One => None,
                };
                let values = reference
                    .parameters
                    .iter()
                    .map(|parameter| &parameter.value);
                self.around(
                    span,
                    role,
                    is_computed
                        .then_some(&reference.name)
                        .into_iter()
                        .chain(number)
                        .chain(values),
                );
            }
            Part::Dice(_, parts) => {
                let is_name = |part: &&Part| matches!(part, Part::Plain(span, _) if crate::chance::dice::Dice::parse(span.of(text)).is_none());
                let names: Vec<Item> = parts
                    .iter()
                    .filter(is_name)
                    .map(|part| Item::new(part.span(), vec![part.clone()]))
                    .collect();
                if !names.is_empty()
                    || crate::chance::dice::Dice::parse(span.of(text).trim_matches(['[', ']']))
                        .is_some()
                {
                    self.around(span, Role::Number, &names);
                }
            }
            _ => {}
        }
    }
}
