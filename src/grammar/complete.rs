//! What may come next in Invocat text, for the prompt and for editors alike.

use hashbrown::HashSet;

use super::Grammar;
use super::english::{Agreement, Modifier};
use super::program::{Filter, NameId, Program};
use super::syntax::{Operator, is_name_char, normal_name};

/// What may follow the count of a repeat.
const REPEAT_WORDS: [&str; 8] = [
    "distinct", "sorted", "and", "or", "lines", "spaces", "joined", WHERE,
];
const WHERE: &str = "where";
/// How much of what a list leads to is searched for its parameters.
const MAX_SEARCHED_OPS: usize = 5_000;

/// What the words of a completion are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    /// Names with their suffixes, in a reference that this bracket would close.
    Name {
        closer: char,
    },
    Parameter,
    Keyword,
}

pub(crate) struct Completions {
    /// Where the text to replace starts.
    pub(crate) start: usize,
    /// In order.
    pub(crate) words: Vec<String>,
    pub(crate) expected: Expected,
}

pub(crate) struct Completer<'a> {
    pub(crate) program: &'a Program,
    pub(crate) is_defined: &'a dyn Fn(NameId) -> bool,
}

impl Grammar {
    /// With every name that its files give a value anywhere.
    pub(crate) fn complete(&self, before_cursor: &str) -> Option<Completions> {
        let program = &self.program;
        let broken = self.broken_names();
        let is_defined = &|name| program.names.definitions(name) > 0 || broken.contains(&name);
        Completer {
            program,
            is_defined,
        }
        .complete(before_cursor)
    }
}

impl Completer<'_> {
    /// None outside brackets.
    pub(crate) fn complete(&self, before_cursor: &str) -> Option<Completions> {
        let (outside, bracket) = before_cursor.split_at(open_bracket(before_cursor)?);
        let (opener, inside) = bracket.split_at(1);
        let rest = inside.trim_start_matches(|c| is_name_char(c) || c == '/');
        let name = &inside[..inside.len() - rest.len()];
        let (expected, typed, mut words) = if rest.is_empty() {
            let closer = if opener == "(" { ')' } else { '}' };
            let typed = name.trim_start();
            match typed.rsplit_once(' ') {
                Some((list, word)) if self.starts_filter(typed, list, word) => {
                    (Expected::Keyword, word, vec![format!("{WHERE} ")])
                }
                _ => (
                    Expected::Name { closer },
                    typed,
                    self.names(typed, is_in_filter(outside)),
                ),
            }
        } else if let Some(typed) = suffix_after_text(inside) {
            let words = Modifier::SUFFIXES.map(str::to_owned).into();
            (Expected::Name { closer: ')' }, typed, words)
        } else if let Some(typed) = parameter_being_typed(rest) {
            (Expected::Parameter, typed, self.parameters(name))
        } else {
            let (count, typed) = rest.strip_prefix('*')?.trim_start().rsplit_once(' ')?;
            if count.contains(':') || count.contains(WHERE) {
                return None;
            }
            let words = REPEAT_WORDS.map(str::to_owned).into();
            (Expected::Keyword, typed, words)
        };
        words.retain(|word| word.starts_with(typed));
        words.sort_unstable();
        words.dedup();
        Some(Completions {
            start: before_cursor.len() - typed.len(),
            words,
            expected,
        })
    }

    fn stem(&self, written: &str) -> Option<NameId> {
        let names = &self.program.names;
        let (stem, _) = names.resolve(&normal_name(written), self.is_defined)?;
        Some(stem)
    }

    /// Whether a `word` after a `list` can only be the start of `where`. `typed` is both.
    fn starts_filter(&self, typed: &str, list: &str, word: &str) -> bool {
        let starts_name = || {
            self.names(typed, false)
                .iter()
                .any(|name| name.starts_with(typed))
        };
        WHERE.starts_with(word) && self.stem(list).is_some() && !starts_name()
    }

    fn names(&self, typed: &str, is_in_filter: bool) -> Vec<String> {
        let names = &self.program.names;
        let defined = names.ids().filter(|&id| (self.is_defined)(id));
        // The properties of records are offered as suffixes, not one by one.
        let properties = self.program.properties();
        let properties: HashSet<NameId> =
            properties.map(|id| self.program.assign(id).name).collect();
        let defined = defined.filter(|id| !properties.contains(id));
        let defined: Vec<&str> = defined.map(|id| names.text(id)).collect();
        let paths = names.other_spellings().map(|(path, _)| path);
        let all = defined
            .iter()
            .copied()
            .chain(paths.filter(|_| typed.contains('/')));
        let mut words: Vec<String> = all.map(str::to_owned).collect();
        words.extend(is_in_filter.then(|| Filter::CANDIDATE.to_owned()));
        if typed.starts_with('.') {
            words.extend(Agreement::NAMES.map(str::to_owned));
        }
        let is_candidate = is_in_filter && typed.split('.').next() == Some(Filter::CANDIDATE);
        if let Some((stem, _)) = typed.rsplit_once('.')
            && (is_candidate || self.stem(stem).is_some())
        {
            let properties = defined
                .iter()
                .filter_map(|name| Some(name.rsplit_once('.')?.1));
            let suffixes = Modifier::SUFFIXES
                .into_iter()
                .chain(properties)
                .chain(self.program.column_names());
            words.extend(suffixes.map(|suffix| format!("{stem}.{suffix}")));
        }
        words
    }

    /// The names that a list's items use, and those further on that no statement gives a value.
    fn parameters(&self, callee: &str) -> Vec<String> {
        let Some(callee) = self.stem(callee) else {
            return Vec::new();
        };
        let program = self.program;
        let assigned: HashSet<NameId> = program.assigns().map(|(_, assign)| assign.name).collect();
        let reach = program.reach_of(callee, MAX_SEARCHED_OPS);
        let unassigned = reach.names.iter().filter(|name| !assigned.contains(*name));
        let names = reach.direct.iter().chain(unassigned);
        names
            .filter(|&&name| name != callee)
            .map(|&name| format!("{} = ", program.names.text(name)))
            .collect()
    }
}

/// Where the innermost bracket is that has not been closed.
fn open_bracket(text: &str) -> Option<usize> {
    let mut open = Vec::new();
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '(' | '{' => open.push(at),
            ')' | '}' => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}

/// Whether the innermost open bracket of this text has come to a `where`.
fn is_in_filter(text: &str) -> bool {
    open_bracket(text).is_some_and(|at| text[at..].split(' ').any(|word| word == WHERE))
}

/// `ca` in `"the (beast)".ca` or `[[d6]].words.ca`.
fn suffix_after_text(inside: &str) -> Option<&str> {
    let before_suffixes = inside.trim_end_matches(|c: char| c.is_alphanumeric() || c == '.');
    let (_, typed) = inside[before_suffixes.len()..].rsplit_once('.')?;
    (before_suffixes.ends_with('"') || before_suffixes.ends_with("]]")).then_some(typed)
}

/// `to` in `: who = Ann; to`.
fn parameter_being_typed(after_name: &str) -> Option<&str> {
    let is_statement = [Operator::Define, Operator::DefineEvaluated]
        .iter()
        .any(|operator| after_name.starts_with(operator.symbol()));
    let (_, parameters) = after_name.split_once(':').filter(|_| !is_statement)?;
    let last = parameters.rsplit(';').next()?.trim_start();
    last.chars().all(is_name_char).then_some(last)
}
