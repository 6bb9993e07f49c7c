//! Spells the lines of a wildcard file in Invocat.
//!
//! Variable `v` is the list `_value v`, and `_has v` is 1 once it is set. All files share them.

use hashbrown::{HashMap, HashSet};

use super::super::markup::{self, Markup};
use super::super::spelling::{Draft, Row, Standing, protected, push_text, set_apart, text};
use super::super::{Failure, Link, Neighbour, Report, Target, tidy_name};
use super::syntax::{self, Choice, Count, Node, Wildcard};
use super::{Reading, WeightedLine, lines, whole_weights};
use crate::grammar::syntax::{Name, is_name_char};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Source, Span};

const PLACEHOLDERS: [&str; 2] = ["...", "…"];

/// The lines of several files as one list, for a count to choose from.
struct Pool {
    name: String,
    files: Vec<usize>,
    span: Span,
}

pub(super) struct Translator<'r, 'a, 'd> {
    report: &'r mut Report<'a, 'd>,
    helpers: Vec<Draft>,
    /// The list that stands for each path that has been met.
    paths: HashMap<String, String>,
    pools: HashMap<String, String>,
    unfilled: Vec<Pool>,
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
            paths: HashMap::new(),
            pools: HashMap::new(),
            unfilled: Vec::new(),
            variables: HashSet::new(),
            names_made: 0,
            line: Span::default(),
            wrapped: None,
            has_noted_order: false,
        }
    }

    fn files(&self) -> &'a [Neighbour] {
        self.report.library.neighbours.files()
    }

    fn reading_of(&self, file: usize) -> Reading {
        let writers = &self.report.library.neighbours.collection().writers;
        if writers.contains(&file) {
            Reading::Wildcards
        } else {
            Reading::Target
        }
    }

    fn lines_of(&self, file: usize) -> Vec<WeightedLine> {
        lines(&self.files()[file].source, self.reading_of(file))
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
        while let Some(Pool { name, files, span }) = self.unfilled.pop() {
            self.line = span;
            let mut weights = Vec::new();
            let mut items = Vec::new();
            for file in files {
                let source = &self.files()[file].source;
                for line in self.lines_of(file) {
                    weights.push(line.weight);
                    items.push(self.spell_line(line.span.of(source.text()), self.reading_of(file)));
                }
            }
            self.add_list(&name, items, &weights);
        }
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
        self.spell(&parsed.nodes, Standing::Outside)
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

    fn spell(&mut self, nodes: &[Node<'_>], standing: Standing) -> String {
        let mut out = String::new();
        for node in nodes {
            match node {
                Node::Text(literal) => self.literal(literal, standing, &mut out),
                Node::Wildcard(wildcard) => out += &self.wildcard(wildcard),
                Node::Choice(choice) => out += &self.choice(choice, standing),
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
                Node::Wrap { wrapper, inner } => out += &self.wrap(wrapper, inner, standing),
            }
        }
        out
    }

    fn inner(&mut self, nodes: &[Node<'_>]) -> String {
        protected(&self.spell(nodes, Standing::InBrackets))
    }

    fn literal(&self, literal: &str, standing: Standing, out: &mut String) {
        let halves = PLACEHOLDERS
            .iter()
            .find_map(|dots| literal.split_once(dots));
        match (halves, &self.wrapped) {
            (Some((before, after)), Some(wrapped)) => {
                out.extend([
                    &text(before, standing),
                    wrapped.as_str(),
                    &text(after, standing),
                ]);
            }
            _ => push_text(literal, standing, out),
        }
    }

    fn wrap(&mut self, wrapper: &[Node<'_>], inner: &[Node<'_>], standing: Standing) -> String {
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
        let spelled = self.spell(wrapper, standing);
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

    fn matches(&self, path: &str) -> Vec<usize> {
        let collection = self.report.library.neighbours.collection();
        let mut files = collection.matches(path, self.files());
        files.retain(|&file| !self.lines_of(file).is_empty());
        files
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
                            name += &self.spell(std::slice::from_ref(other), Standing::InBrackets)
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

    fn link(&mut self, about: &str, target: Target, written: &str) -> String {
        let name = self.fresh_name(about);
        self.report.imported.naming.links.push(Link {
            name: Name::new(&name),
            target,
            span: self.line,
            otherwise: written.to_owned(),
        });
        name
    }

    fn link_to_file(&mut self, file: usize, written: &str) -> String {
        let file = &self.files()[file];
        let path = file.source.path().map(Into::into).unwrap_or_default();
        self.link(
            &file.path_in_folder().join("/"),
            Target::InFile { path, list: None },
            written,
        )
    }

    /// Several files are pooled, so a longer one is likelier.
    fn list_for(&mut self, path: &str, written: &str) -> String {
        if let Some(name) = self.paths.get(path) {
            return name.clone();
        }
        let name = match self.matches(path)[..] {
            [] => self.link(path, Target::Named(Name::new(path)), written),
            [file] => self.link_to_file(file, written),
            ref files => {
                let total =
                    |&file: &usize| self.lines_of(file).iter().map(|line| line.weight).sum();
                let weights: Vec<f64> = files.iter().map(total).collect();
                let items = files
                    .iter()
                    .map(|&file| format!("({})", self.link_to_file(file, written)));
                let items = items.collect();
                let name = self.fresh_name(&path.replace('*', "any"));
                self.add_list(&name, items, &weights);
                name
            }
        };
        self.paths.insert(path.to_owned(), name.clone());
        name
    }

    fn choice(&mut self, choice: &Choice<'_>, standing: Standing) -> String {
        if let [(_, only)] = &choice.options[..] {
            return match (choice.count, &only[..]) {
                (Some(count), [Node::Wildcard(wildcard)]) => self.several_lines(wildcard, count),
                _ => self.spell(only, standing),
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
        let files = path.map(|path| self.matches(path)).unwrap_or_default();
        let Some(path) = path.filter(|_| !files.is_empty()) else {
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
        let mut different = HashSet::new();
        for &file in &files {
            let lines = self
                .lines_of(file)
                .into_iter()
                .filter(|line| line.weight > 0.0);
            different.extend(lines.map(|line| line.span.of(self.files()[file].source.text())));
        }
        let name = match self.pools.get(path) {
            _ if files.len() == 1 => self.list_for(path, wildcard.written),
            Some(name) => name.clone(),
            None => {
                let name = self.fresh_name("lines");
                self.pools.insert(path.to_owned(), name.clone());
                self.unfilled.push(Pool {
                    name: name.clone(),
                    files,
                    span: self.line,
                });
                name
            }
        };
        repeat(&name, count, different.len())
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
        text(count.separator, Standing::InBrackets)
    )
}
