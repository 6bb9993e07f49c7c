//! Completion in a file. The languages' own completers, which the prompt uses too, do the work.

use std::path::Path;

use hashbrown::HashMap;

use super::Analysis;
use super::glossary::{DIRECTIVES, PRONOUNS, VALUE_TYPES};
use crate::grammar::Expected;
use crate::grammar::english::Modifier;
use crate::host::{Host, complete_path};
use crate::source::{Definition, Language, NameKind, Source, Span};
use crate::story::{Surroundings, Vocabulary};
use crate::{rules, story};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SuggestionKind {
    Name(NameKind),
    Suffix,
    Property,
    Parameter,
    Keyword,
    Folder,
}

pub(crate) struct Suggestion {
    pub(crate) text: String,
    pub(crate) kind: SuggestionKind,
}

#[derive(Default)]
pub(crate) struct Suggestions {
    /// How many bytes before the cursor they replace.
    pub(crate) typed_bytes: usize,
    pub(crate) all: Vec<Suggestion>,
}

impl Suggestions {
    fn new(
        typed_bytes: usize,
        words: impl IntoIterator<Item = impl Into<String>>,
        kind_of: impl Fn(&str) -> SuggestionKind,
    ) -> Self {
        let suggest = |text: String| Suggestion {
            kind: kind_of(&text),
            text,
        };
        Self {
            typed_bytes,
            all: words.into_iter().map(Into::into).map(suggest).collect(),
        }
    }

    fn keywords<'a>(typed: &str, words: impl IntoIterator<Item = &'a str>) -> Self {
        let fitting = words.into_iter().filter(|word| word.starts_with(typed));
        Self::new(typed.len(), fitting, |_| SuggestionKind::Keyword)
    }
}

/// `source` is the text as it is now, which may be newer than the analysis.
pub(crate) fn complete(
    analysis: &Analysis,
    source: &Source,
    language: Language,
    offset: u32,
    host: &dyn Host,
) -> Suggestions {
    let before = &source.text()[..offset as usize];
    let line = before.rsplit('\n').next().unwrap_or(before).trim_start();
    match language {
        Language::Invocat => match line.split_once([' ', '\t']) {
            Some((":load", path)) => paths(source, path.trim_start().trim_start_matches('"'), host),
            Some((":dialect", year)) => Suggestions::keywords(year.trim_start(), ["2015", "2017"]),
            None if line.starts_with(':') => Suggestions::keywords(line, DIRECTIVES.words()),
            _ => in_lists(analysis, line),
        },
        Language::Rules => in_rules(analysis, before, line),
        Language::Story => match story::surroundings(before) {
            Surroundings::Code => in_story(analysis, before),
            Surroundings::Prose => Suggestions::default(),
            Surroundings::Roll(start) => in_lists(analysis, &before[start..]),
            Surroundings::Path(start) => paths(source, &before[start..], host),
        },
    }
}

fn paths(source: &Source, typed: &str, host: &dyn Host) -> Suggestions {
    let (start, mut names) = complete_path(host, &source.resolve(""), typed);
    let own_name = source.path().and_then(Path::file_name);
    names.retain(|name| start > 0 || own_name != Some(name.as_ref()));
    Suggestions::new(typed.len() - start, names, |name| {
        if name.ends_with('/') {
            SuggestionKind::Folder
        } else {
            SuggestionKind::Name(NameKind::File)
        }
    })
}

fn in_lists(analysis: &Analysis, before: &str) -> Suggestions {
    let grammar = analysis.checked.grammar();
    let Some(found) = grammar.and_then(|grammar| grammar.complete(before)) else {
        return Suggestions::default();
    };
    let typed = &before[found.start..];
    let kind = match (found.expected, typed.rsplit_once('.')) {
        // A menu of suffixes is easier to read without the name before each.
        (Expected::Name { .. }, Some((stem, suffix))) if !suffix.starts_with(' ') => {
            let suffixes = found.words.iter().map(|word| &word[stem.len() + 1..]);
            return Suggestions::new(suffix.len(), suffixes, |suffix| {
                if Modifier::SUFFIXES.contains(&suffix) {
                    SuggestionKind::Suffix
                } else {
                    SuggestionKind::Property
                }
            });
        }
        (Expected::Name { .. }, _) => SuggestionKind::Name(NameKind::List),
        (Expected::Parameter, _) => SuggestionKind::Parameter,
        (Expected::Keyword, _) => SuggestionKind::Keyword,
    };
    Suggestions::new(typed.len(), found.words, |_| kind)
}

fn in_rules(analysis: &Analysis, before: &str, line: &str) -> Suggestions {
    let Some(program) = analysis.checked.procedures() else {
        return Suggestions::default();
    };
    if line.split_whitespace().any(|word| word.starts_with(';')) {
        return Suggestions::default();
    }
    let (start, mut words) = rules::complete(before, program);
    let typed = before[start..].to_uppercase();
    // The procedure that is being typed has errors, and so is not in the program.
    let mut kinds = HashMap::new();
    for definition in in_scope(analysis, before.len()) {
        let spelled = definition.place.span.of(definition.place.source.text());
        let (word, is_offered) = match definition.kind {
            NameKind::Variable => (format!(":{spelled}"), true),
            NameKind::Word => (spelled.to_owned(), line.contains('[')),
            _ => (
                spelled.to_owned(),
                !typed.is_empty() && program.get(spelled).is_none(),
            ),
        };
        if is_offered && word.to_uppercase().starts_with(&typed) {
            words.push(word.clone());
        }
        kinds
            .entry(word)
            .or_insert(SuggestionKind::Name(definition.kind));
    }
    words.sort_unstable();
    words.dedup();
    Suggestions::new(before.len() - start, words, |word| {
        kinds.get(word).copied().unwrap_or(SuggestionKind::Keyword)
    })
}

fn in_story(analysis: &Analysis, before: &str) -> Suggestions {
    let mut kinds: HashMap<&str, NameKind> = HashMap::new();
    for definition in in_scope(analysis, before.len()) {
        if definition.kind != NameKind::List {
            let kind = kinds.entry(&definition.name).or_insert(definition.kind);
            if *kind == NameKind::Attribute {
                *kind = definition.kind;
            }
        }
    }
    let attributes = analysis.index().definitions.iter();
    let attributes = attributes.filter(|definition| definition.kind == NameKind::Attribute);
    let vocabulary = StoryVocabulary {
        names: kinds.keys().copied().chain(VALUE_TYPES.words()).collect(),
        attributes: attributes
            .map(|own| own.name.as_str())
            .chain(PRONOUNS.words())
            .collect(),
    };
    let (start, words) = story::complete(before, &vocabulary);
    let follows_dot = before[..start].ends_with('.');
    Suggestions::new(before.len() - start, words, |word| match kinds.get(word) {
        _ if follows_dot => SuggestionKind::Name(NameKind::Attribute),
        Some(&kind) => SuggestionKind::Name(kind),
        None => SuggestionKind::Keyword,
    })
}

/// The definitions that text at this offset of the root can use.
fn in_scope(analysis: &Analysis, offset: usize) -> impl Iterator<Item = &Definition> {
    let cursor = Span::empty_at(offset as u32);
    analysis
        .index()
        .definitions
        .iter()
        .filter(move |definition| {
            definition.scope.is_none_or(|scope| {
                definition.place.source.is(&analysis.root) && scope.contains(cursor)
            })
        })
}

struct StoryVocabulary<'a> {
    names: Vec<&'a str>,
    /// Without play, it is not known which entity a path leads to.
    attributes: Vec<&'a str>,
}

impl Vocabulary for StoryVocabulary<'_> {
    fn names(&self) -> Vec<&str> {
        self.names.clone()
    }

    fn attributes(&self, _: &str) -> Vec<&str> {
        self.attributes.clone()
    }
}
