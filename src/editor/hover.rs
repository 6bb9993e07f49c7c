//! What the cursor is on.

use std::path::PathBuf;

use super::glossary::{self, Glossary};
use super::names::is_candidate;
use super::rename::short;
use super::{Analysis, Target};
use crate::chance::Seed;
use crate::grammar::ListPreview;
use crate::grammar::analysis::Odds;
use crate::grammar::syntax::{Dialect, Die, assignment_head, comment_start, trim};
use crate::source::wording::{count, quoted, series};
use crate::source::{Definition, Diagnostic, Language, NameKind, Place, Role, Source, Span};

/// How many of a property's lists are named.
const MAX_NAMED_LISTS: usize = 6;

pub(crate) struct Hover {
    pub(crate) span: Span,
    pub(crate) subject: Subject,
}

pub(crate) enum Subject {
    List {
        name: String,
        origin: Origin,
        preview: ListPreview,
    },
    /// Any other name.
    Defined {
        name: String,
        /// `a goal`.
        what: String,
        origin: Origin,
        /// The whole definition.
        written: Place,
    },
    Dice {
        written: String,
        odds: Result<Box<Odds>, Diagnostic>,
    },
    /// A word of the language. Its meaning has code in backquotes.
    Word {
        word: String,
        meaning: String,
    },
    File(PathBuf),
}

/// Where a name is defined.
pub(crate) struct Origin {
    /// `names.inv:3`.
    pub(crate) place: String,
    /// The comment straight above, without its marks.
    pub(crate) comment: String,
}

/// It compiles what it rolls, which changes nothing that the analysis reports.
pub(crate) fn hover(
    analysis: &mut Analysis,
    source: &Source,
    offset: u32,
    seed: &Seed,
) -> Option<Hover> {
    if let Some((target, span)) = analysis.target_at(source, offset)
        && let Some(subject) = name(analysis, &target, &source.place(span), seed)
    {
        return Some(Hover { span, subject });
    }
    let is_root = source.is(&analysis.root);
    let role = analysis
        .token_at(offset)
        .filter(|_| is_root)
        .map(|token| token.role);
    if role == Some(Role::Comment) {
        return None;
    }
    let cursor = Cursor::new(source, offset);
    dice(analysis, &cursor).or_else(|| match analysis.language_of(source) {
        Language::Invocat => word_of_lists(analysis, &cursor, role),
        Language::Rules => word_of_rules(analysis, &cursor),
        Language::Story => word_of_story(analysis, source, &cursor),
    })
}

fn name(analysis: &mut Analysis, target: &Target, at: &Place, seed: &Seed) -> Option<Subject> {
    if target.kind == NameKind::File {
        return Some(Subject::File(at.source.resolve(&target.name)));
    }
    let all = analysis.definitions_of(target);
    let is_here = |own: &&&Definition| own.place.source.is(&at.source) && own.place.span == at.span;
    let in_force = match target.kind {
        NameKind::List | NameKind::Procedure => all.last(),
        _ => all.first(),
    };
    let chosen = all
        .iter()
        .find(is_here)
        .or(in_force)
        .filter(|own| !is_candidate(own))?;
    // A parameter covers a list of its name only for a while, so the list says more.
    let candidates: Vec<Definition> = std::iter::once(chosen)
        .chain(
            all.iter()
                .rev()
                .filter(|_| target.kind == NameKind::List)
                .take(MAX_NAMED_LISTS),
        )
        .map(|&definition| definition.clone())
        .collect();
    for definition in candidates.iter().filter(|own| own.kind == NameKind::List) {
        let grammar = analysis.checked.grammar_mut()?;
        if let Some(preview) = grammar.preview_list(&definition.name, &definition.place, seed) {
            return Some(Subject::List {
                name: target.name.clone(),
                origin: origin(analysis, definition),
                preview,
            });
        }
    }
    let definition = &candidates[0];
    Some(Subject::Defined {
        name: at.span.of(at.source.text()).to_owned(),
        what: describe(analysis, definition),
        origin: origin(analysis, definition),
        written: definition.place.source.place(definition.extent),
    })
}

fn describe(analysis: &Analysis, definition: &Definition) -> String {
    let after_name = &definition.place.source.text()[definition.place.span.end as usize..];
    match definition.kind {
        NameKind::List if after_name.trim_start().starts_with('=') => "a parameter".into(),
        NameKind::List => "a list with an error in it".into(),
        NameKind::Procedure => {
            let program = analysis.checked.procedures();
            match program.and_then(|program| program.get(&definition.name)) {
                Some(own) if own.is_for_turtle() => "a procedure of turtle commands".into(),
                Some(own) => format!("a procedure of {}", count(own.size(), "rule")),
                None => "a procedure with an error in it".into(),
            }
        }
        NameKind::Word => "a word that a rule rewrites".into(),
        NameKind::Variable if analysis.language == Language::Rules => "an input".into(),
        NameKind::Variable => "a name for an entity".into(),
        NameKind::Goal => "a goal".into(),
        NameKind::Type => "a type of entity".into(),
        NameKind::Entity => "an entity".into(),
        NameKind::Attribute => "an attribute".into(),
        NameKind::File => "a file".into(),
    }
}

fn origin(analysis: &Analysis, definition: &Definition) -> Origin {
    let source = &definition.place.source;
    let line = source.line_span(source.line_number(definition.extent.start));
    let above = &source.text()[..line.start as usize];
    let lines = above.lines().rev().map(trim);
    let mut comment: Vec<&str> = match analysis.language_of(source) {
        Language::Invocat => lines
            .take_while(|line| comment_start(line) == Some(0))
            .map(|line| line.trim_start_matches('-'))
            .collect(),
        Language::Rules => lines.map_while(|line| line.strip_prefix(';')).collect(),
        Language::Story => {
            let closed = above.trim_end_matches('\n').strip_suffix('~');
            let inside = closed
                .filter(|_| !above.ends_with("\n\n"))
                .and_then(|text| text.rsplit_once('~'));
            inside.map(|(_, comment)| comment).into_iter().collect()
        }
    };
    comment.reverse();
    let words: Vec<&str> = comment
        .into_iter()
        .flat_map(str::split_whitespace)
        .collect();
    Origin {
        place: short(&definition.place),
        comment: words.join(" "),
    }
}

/// The cursor's line, cut at the cursor.
struct Cursor<'a> {
    offset: usize,
    line: &'a str,
    before: &'a str,
    after: &'a str,
}

/// A stretch of the cursor's line.
struct Word<'a> {
    span: Span,
    text: &'a str,
    /// From the start of the line.
    before: &'a str,
}

impl<'a> Cursor<'a> {
    fn new(source: &'a Source, offset: u32) -> Self {
        let span = source.line_span(source.line_number(offset));
        let line = span.of(source.text());
        let (before, after) = line.split_at((offset - span.start) as usize);
        Self {
            offset: offset as usize,
            line,
            before,
            after,
        }
    }

    fn stretch(&self, start: usize, end: usize) -> Word<'a> {
        let line_start = self.offset - self.before.len();
        Word {
            span: Span::new(line_start + start, line_start + end),
            text: &self.line[start..end],
            before: &self.line[..start],
        }
    }

    fn word(&self, is_part: impl Fn(char) -> bool + Copy) -> Word<'a> {
        let start = self.before.trim_end_matches(is_part).len();
        let end = self.line.len() - self.after.trim_start_matches(is_part).len();
        self.stretch(start, end)
    }
}

impl Word<'_> {
    fn explained(&self, glossary: &Glossary) -> Option<Hover> {
        Some(self.with_meaning(glossary.meaning(self.text)?.to_owned()))
    }

    fn with_meaning(&self, meaning: String) -> Hover {
        let word = self.text.to_owned();
        Hover {
            span: self.span,
            subject: Subject::Word { word, meaning },
        }
    }
}

/// Dice in their brackets, or the die that heads a table.
fn dice(analysis: &mut Analysis, cursor: &Cursor<'_>) -> Option<Hover> {
    let first_word = cursor.word(|c| !c.is_whitespace());
    let (span, written) =
        if trim(first_word.before).is_empty() && Die::parse(first_word.text).is_some() {
            (first_word.span, format!("[[{}]]", first_word.text))
        } else {
            let past_brackets = cursor.line.len() - cursor.after.trim_start_matches('[').len();
            let start = cursor.line[..past_brackets].rfind("[[")?;
            let closed = start + cursor.line[start..].find("]]")?;
            // A label may end the dice: `[[2d6[fire]]]`.
            let end = cursor.line.len() - cursor.line[closed..].trim_start_matches(']').len();
            let dice = Some(cursor.stretch(start, end)).filter(|_| cursor.before.len() < end)?;
            (dice.span, dice.text.to_owned())
        };
    let odds = analysis
        .checked
        .grammar_mut()?
        .preview_dice(&written)?
        .map(Box::new);
    Some(Hover {
        span,
        subject: Subject::Dice { written, odds },
    })
}

fn word_of_lists(analysis: &Analysis, cursor: &Cursor<'_>, role: Option<Role>) -> Option<Hover> {
    let directive = cursor.word(|c| c == ':' || c.is_alphabetic());
    if trim(directive.before).is_empty() && directive.text.starts_with(':') {
        return directive.explained(&glossary::DIRECTIVES);
    }
    let sign = cursor.word(|c| ":!<-*@".contains(c));
    let head = assignment_head(cursor.line, Dialect::V2017);
    let ends_head = head.is_some_and(|head| head.length == sign.before.len() + sign.text.len());
    if (ends_head || role.is_some())
        && let Some(hover) = sign.explained(&glossary::SIGNS)
    {
        return Some(hover);
    }
    let word = cursor.word(char::is_alphanumeric);
    if word.before.ends_with('.') && word.before.contains(['(', '{']) && role.is_some() {
        return word
            .explained(&glossary::SUFFIXES)
            .or_else(|| property(analysis, &word));
    }
    role.and_then(|_| word.explained(&glossary::LIST_KEYWORDS))
}

fn property(analysis: &Analysis, word: &Word<'_>) -> Option<Hover> {
    let names = &analysis.checked.grammar()?.program.names;
    let lists = Some(names.ending_in(word.text)).filter(|lists| !lists.is_empty())?;
    let lists = series(
        lists.iter().map(|&list| quoted(names.text(list))),
        MAX_NAMED_LISTS,
    );
    Some(word.with_meaning(format!(
        "A property: it picks from the list named after the text before it. There is {lists}."
    )))
}

fn word_of_rules(analysis: &Analysis, cursor: &Cursor<'_>) -> Option<Hover> {
    let word = cursor.word(|c| !c.is_whitespace() && !"[]()".contains(c));
    let token = analysis.token_at(word.span.start);
    if token.is_some_and(|token| matches!(token.role, Role::Keyword | Role::Syntax)) {
        let capitals = word.text.to_uppercase();
        let meaning = glossary::RULE_KEYWORDS
            .meaning(&capitals)
            .or(glossary::TURTLE.meaning(&capitals))?;
        return Some(word.with_meaning(meaning.to_owned()));
    }
    // In a rule these are plain words, unless it is drawn or played.
    word.explained(&glossary::TURTLE)
        .or_else(|| word.explained(&glossary::MUSIC))
}

fn word_of_story(analysis: &Analysis, source: &Source, cursor: &Cursor<'_>) -> Option<Hover> {
    let is_root = source.is(&analysis.root);
    let token = analysis.token_at(cursor.offset as u32).filter(|_| is_root);
    if let Some(token) = token {
        let whole = Word {
            span: token.span,
            text: token.span.of(analysis.root.text()),
            before: "",
        };
        if let Some(hover) = whole.explained(&glossary::STORY_KEYWORDS) {
            return Some(hover);
        }
    }
    let word = cursor.word(|c| c.is_alphanumeric() || c == '_');
    let tag = word.before.rsplit_once("{{").map(|(_, tag)| tag);
    let is_in_tag = tag.is_some_and(|tag| !tag.contains("}}"));
    let is_in_roll = word.before.matches('`').count() % 2 == 1
        || (is_in_tag && tag.is_some_and(|tag| tag.contains("roll ")));
    match word.before.ends_with('.') {
        true if is_in_roll => word.explained(&glossary::SUFFIXES),
        true if is_in_tag || token.is_none() => word.explained(&glossary::PRONOUNS),
        false if is_in_tag && !is_in_roll => word.explained(&glossary::HELPERS),
        false if token.is_none_or(|token| token.span == word.span) => word
            .explained(&glossary::VALUE_TYPES)
            .or_else(|| word.explained(&glossary::STORY_KEYWORDS)),
        _ => None,
    }
}
