//! Spells the lines of a wildcard file in Invocat.
//!
//! Variable `v` is the list `_value v`, and `_has v` is 1 once it is set. All files share them.

mod paths;

use hashbrown::HashSet;

use self::paths::Paths;
use super::super::markup::{self, Markup};
use super::super::spelling::{Draft, Nesting, Row, protected, push_text, set_apart, text};
use super::super::{Failure, Report, tidy_name};
use super::syntax::{self, Choice, Count, Node, Wildcard};
use super::{Reading, WeightedLine, whole_weights};
use crate::grammar::syntax::{Name, is_name_char};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Source, Span};

const PLACEHOLDERS: [&str; 2] = ["...", "…"];

pub(super) struct Translator<'r, 'a, 'd> {
    report: &'r mut Report<'a, 'd>,
    helpers: Vec<Draft>,
    paths: Paths,
    variables: HashSet<String>,
    names_made: usize,
    /// The line at hand.
    line: Span,
    /// What goes in place of `...`, inside a wrapper.
    wrapped: Option<String>,
    has_noted_order: bool,
}

impl<'r, 'a, 'd> Translator<'r, 'a, 'd> {
    pub(super) fn new(report: &'r mut Report<'a, 'd>) -> Self {
        Self {
            report,
            helpers: Vec::new(),
            paths: Paths::default(),
            variables: HashSet::new(),
            names_made: 0,
            line: Span::default(),
            wrapped: None,
            has_noted_order: false,
        }
    }

    fn fresh_name(&mut self, about: &str) -> String {
        self.names_made += 1;
        let about = tidy_name(&about.replace(['/', '.'], " "));
        Name::new(&format!("_{about} {}", self.names_made)).to_string()
    }

    pub(super) fn rows(
        &mut self,
        source: &Source,
        lines: &[WeightedLine],
        reading: Reading,
    ) -> Vec<Row> {
        let weights = whole_weights(lines.iter().map(|line| line.weight));
        let mut rows = Vec::new();
        for (line, weight) in lines.iter().zip(weights) {
            self.line = line.span;
            let spelled = self.spell_line(line.span.of(source.text()), reading);
            rows.push(Row::new(spelled, line.span).weighing(weight));
        }
        rows
    }

    /// The lists that the rows need.
    pub(super) fn finish(mut self) -> Vec<Draft> {
        self.fill_pools();
        self.helpers
    }

    fn add_list(&mut self, name: &str, items: Vec<String>, weights: &[f64]) {
        let weights = whole_weights(weights.iter().copied());
        let row = |(item, weight)| Row::new(item, self.line).weighing(weight);
        let rows = items.into_iter().zip(weights).map(row).collect();
        self.helpers.push(Draft::new(name, self.line, rows));
    }

    fn spell_line(&mut self, line: &str, reading: Reading) -> String {
        if reading == Reading::Rows {
            return self.spell_row(line);
        }
        let parsed = match syntax::parse(line) {
            Ok(parsed) => parsed,
            Err(trouble) => {
                return self.refuse(
                    trouble,
                    "wildcards have no escapes, so pair the braces or take them out",
                );
            }
        };
        if parsed.has_order && !std::mem::replace(&mut self.has_noted_order, true) {
            let message =
                "choices marked `@` or `!` are made at random, since runs are independent";
            self.report.note(
                "order",
                self.line,
                message,
                "`invocat odds` lists every result",
            );
        }
        self.spell(&parsed.nodes, Nesting::Outside)
    }

    /// A row whose brackets are Invocat's.
    fn spell_row(&mut self, line: &str) -> String {
        let mut out = String::new();
        let mut done = 0;
        for (at, _) in line.match_indices('_') {
            if at >= done
                && let Some(wildcard) = syntax::leading_wildcard(&line[at..])
            {
                out += &markup::item(&line[done..at], Markup::Plain);
                out += &self.wildcard(&wildcard);
                done = at + wildcard.written.len();
            }
        }
        out + &markup::item(&line[done..], Markup::Plain)
    }

    /// Warns now, and gives a reference that is an error to roll.
    fn refuse(&mut self, message: &str, hint: &str) -> String {
        self.report.warn("wildcard", self.line, message, hint);
        self.failure(message, hint)
    }

    fn failure(&mut self, message: &str, hint: &str) -> String {
        let place = self.report.source.place(self.line);
        let name = self.fresh_name("error");
        let error = Diagnostic::error("wildcard", message)
            .at(place, "")
            .hint(hint);
        self.report.imported.failures.push(Failure {
            name: Name::new(&name),
            error,
        });
        format!("({name})")
    }

    fn spell(&mut self, nodes: &[Node<'_>], nesting: Nesting) -> String {
        let mut out = String::new();
        for node in nodes {
            match node {
                Node::Text(literal) => self.literal(literal, nesting, &mut out),
                Node::Wildcard(wildcard) => out += &self.wildcard(wildcard),
                Node::Choice(choice) => out += &self.choice(choice, nesting),
                Node::Store {
                    name,
                    value,
                    is_evaluated,
                    only_if_unset,
                } => {
                    let name = self.variable(name);
                    let operator = if *is_evaluated { "<!" } else { "::" };
                    let store = format!(
                        "(_value {name} {operator} {})(_has {name} <! 1)",
                        self.inner(value)
                    );
                    out += &if *only_if_unset {
                        format!("(if (_has {name}) != 1: {store})")
                    } else {
                        store
                    };
                }
                Node::Read { name, default } => {
                    let otherwise = match default {
                        Some(default) => self.inner(default),
                        None => {
                            let message = format!("the variable {} is not set", quoted(name));
                            self.failure(
                                &message,
                                &format!("set it first, or give a default: `${{{name}:…}}`"),
                            )
                        }
                    };
                    let name = self.variable(name);
                    out += &format!("(if (_has {name}) = 1: (_value {name}) | {otherwise})");
                }
                Node::Wrap { wrapper, inner } => out += &self.wrap(wrapper, inner, nesting),
            }
        }
        out
    }

    fn inner(&mut self, nodes: &[Node<'_>]) -> String {
        protected(&self.spell(nodes, Nesting::InBrackets))
    }

    fn literal(&self, literal: &str, nesting: Nesting, out: &mut String) {
        let halves = PLACEHOLDERS
            .iter()
            .find_map(|dots| literal.split_once(dots));
        match (halves, &self.wrapped) {
            (Some((before, after)), Some(wrapped)) => {
                out.extend([
                    &text(before, nesting),
                    wrapped.as_str(),
                    &text(after, nesting),
                ]);
            }
            _ => push_text(literal, nesting, out),
        }
    }

    fn wrap(&mut self, wrapper: &[Node<'_>], inner: &[Node<'_>], nesting: Nesting) -> String {
        let inner = self.inner(inner);
        // A wrapper that is only a wildcard has its dots in that file's lines.
        if let [Node::Wildcard(wildcard)] = wrapper
            && let Some(path) = fixed_path(wildcard)
            && self.wrapped.is_none()
            && !self.matches(path).is_empty()
        {
            let name = self.fresh_name("wrapper");
            let mut weights = Vec::new();
            let mut items = Vec::new();
            self.wrapped = Some(inner);
            for file in self.matches(path) {
                for line in self.lines_of(file) {
                    weights.push(line.weight);
                    let source = &self.files()[file].source;
                    items.push(self.spell_line(line.span.of(source.text()), Reading::Target));
                }
            }
            self.wrapped = None;
            self.add_list(&name, items, &weights);
            return format!("({name})");
        }
        // The inner text is a list, so that wrappers with many dots do not multiply it.
        let name = self.fresh_name("wrapped");
        self.add_list(&name, vec![inner], &[1.0]);
        let outer = self.wrapped.replace(format!("({name})"));
        let spelled = self.spell(wrapper, nesting);
        self.wrapped = outer;
        spelled
    }

    fn variable(&mut self, written: &str) -> String {
        let name = tidy_name(written);
        if self.variables.insert(name.clone()) {
            let lists = [format!("_value {name}"), format!("_has {name}")];
            self.report
                .imported
                .naming
                .globals
                .extend(lists.map(Name::from));
        }
        name
    }

    fn wildcard(&mut self, wildcard: &Wildcard<'_>) -> String {
        let mut reference = match fixed_path(wildcard) {
            Some(path) => self.list_for(path, wildcard.written),
            None => {
                let mut name = String::new();
                for node in &wildcard.path {
                    match node {
                        Node::Text(text) if text.contains('*') => {
                            return self.refuse(
                                "a glob cannot have a part that is worked out",
                                "write a choice of globs: `{__a/*__|__b/*__}`",
                            );
                        }
                        Node::Text(text) => name.extend(text.chars().filter(|&c| is_name_char(c))),
                        other => {
                            name += &self.spell(std::slice::from_ref(other), Nesting::InBrackets)
                        }
                    }
                }
                name
            }
        };
        for (index, (name, value)) in wildcard.parameters.iter().enumerate() {
            let name = self.variable(name);
            let sign = if index == 0 { ':' } else { ';' };
            reference += &format!(
                "{sign} _value {name} = {}; _has {name} = 1",
                self.inner(value)
            );
        }
        format!("({reference})")
    }

    fn choice(&mut self, choice: &Choice<'_>, nesting: Nesting) -> String {
        if let [(_, only)] = &choice.options[..] {
            return match (choice.count, &only[..]) {
                (Some(count), [Node::Wildcard(wildcard)]) => self.several_lines(wildcard, count),
                _ => self.spell(only, nesting),
            };
        }
        let weights: Vec<f64> = choice.options.iter().map(|(weight, _)| *weight).collect();
        let possible = weights.iter().filter(|&&weight| weight > 0.0).count();
        if possible == 0 {
            return self.refuse(
                "every choice here has a weight of 0",
                "give one of them a weight above 0",
            );
        }
        let mut items: Vec<String> = choice
            .options
            .iter()
            .map(|(_, nodes)| self.inner(nodes))
            .collect();
        let Some(count) = choice.count else {
            for (item, weight) in items.iter_mut().zip(whole_weights(weights.iter().copied())) {
                if weight != 1 {
                    *item = format!("{weight}  {item}");
                }
            }
            return format!("({})", items.join(" | "));
        };
        set_apart(&mut items);
        let name = self.fresh_name("choice");
        self.add_list(&name, items, &weights);
        repeat(&name, count, possible)
    }

    /// `{2$$__a__}`: equal lines count for more, but come up once.
    fn several_lines(&mut self, wildcard: &Wildcard<'_>, count: Count<'_>) -> String {
        let path = fixed_path(wildcard).filter(|_| wildcard.parameters.is_empty());
        let Some(path) = path.filter(|path| !self.matches(path).is_empty()) else {
            let reference = self.wildcard(wildcard);
            let name = &reference[1..reference.len() - 1];
            if !wildcard.parameters.is_empty() || count.high > usize::from(u16::MAX) {
                return self.refuse(
                    "this count needs a wildcard that is a plain path to a text file",
                    "give it an upper end, and no parameters",
                );
            }
            return repeat(name, count, count.high);
        };
        let name = self.pool_for(path, wildcard.written);
        repeat(&name, count, self.different_lines(path))
    }
}

fn fixed_path<'a>(wildcard: &Wildcard<'a>) -> Option<&'a str> {
    match wildcard.path[..] {
        [Node::Text(path)] => Some(path),
        _ => None,
    }
}

/// Both ends of the count are held to the number of items that there are.
fn repeat(name: &str, count: Count<'_>, items: usize) -> String {
    let low = count.low.min(items);
    let high = count.high.min(items);
    let times = if low == high {
        low.to_string()
    } else {
        format!("{low}-{high}")
    };
    format!(
        "({name} * {times} distinct \"{}\")",
        text(count.separator, Nesting::InBrackets)
    )
}
