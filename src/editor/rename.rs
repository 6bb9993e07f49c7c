//! Renames a name in every file, or says why that would change what the files do.

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::HashSet;

use super::names::is_candidate;
use super::{Analysis, Mention, Options, Target};
use crate::grammar::analysis::indirect_reference;
use crate::grammar::program::without_suffixes;
use crate::grammar::syntax::normal_name;
use crate::grammar::unparse::is_writable_name;
use crate::host::{Host, Overlay};
use crate::source::wording::quoted;
use crate::source::{Format, Importer, Language, NameKind, Place, Source, Span};

/// Attributes that a story's narration reads by itself.
const BUILT_IN_ATTRIBUTES: [&str; 2] = ["name", "gender"];
/// The symbol that a Tracery grammar prints.
const TRACERY_START: &str = "origin";

pub(crate) struct Renaming {
    /// Each is to hold `text`. None comes twice.
    pub(crate) places: Vec<Place>,
    pub(crate) text: String,
    /// Why it may not be whole.
    pub(crate) warnings: Vec<String>,
}

/// The name at the cursor, and where it is spelled. An error is a sentence for the user.
pub(crate) fn renamable(
    analysis: &Analysis,
    source: &Source,
    offset: u32,
) -> Result<(Target, Span), String> {
    let mention = analysis.mention_at(source, offset);
    let mention = mention.ok_or("there is no name here to rename")?;
    let name = quoted(mention.name);
    match mention.kind {
        NameKind::File => Err(format!("{name} is a file: rename it in its folder")),
        NameKind::Attribute if BUILT_IN_ATTRIBUTES.contains(&mention.name) => Err(format!(
            "{name} has a meaning of its own in narration, so it cannot be renamed"
        )),
        _ => Ok((analysis.target_of(mention), mention.place.span)),
    }
}

/// `analyses` are all that share the name.
pub(crate) fn rename(
    analyses: &[&Analysis],
    target: &Target,
    wanted: &str,
    files: &Overlay<'_>,
    options: &Options,
) -> Result<Renaming, String> {
    let text = wanted.trim();
    check_spelling(target, text)?;
    let is_path = |analysis: &&Analysis| {
        analysis
            .definitions_of(target)
            .iter()
            .any(|own| own.name != target.name)
    };
    if analyses.iter().any(is_path) {
        return Err(format!(
            "{} is the path of a list whose name several files share",
            quoted(&target.name)
        ));
    }
    let mut places = BTreeMap::new();
    let mut warnings = Vec::new();
    for &analysis in analyses {
        let plan = Plan::new(analysis, target, text);
        plan.check_clashes()?;
        let edits = plan.edits()?;
        // It takes as long as loading, and the checks above leave little for a list to get wrong.
        if !(analysis.is_large() && target.kind == NameKind::List) {
            plan.try_out(&edits, files, options)?;
        }
        for warning in plan.warnings(options) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        places.extend(edits);
    }
    Ok(Renaming {
        places: places.into_values().collect(),
        text: text.to_owned(),
        warnings,
    })
}

fn check_spelling(target: &Target, text: &str) -> Result<(), String> {
    let shown = quoted(text);
    match target.kind {
        _ if text.is_empty() => Err("the new name is empty".into()),
        NameKind::List if !is_writable_name(text) => Err(format!(
            "{shown} cannot be a list's name, which is letters, digits, blanks and `_ ! ' ? . , ; -`"
        )),
        NameKind::List
            if without_suffixes(text) != text && without_suffixes(&target.name) == target.name =>
        {
            Err(format!(
                "{shown} ends in a suffix, and would change what that suffix gives"
            ))
        }
        NameKind::List => Ok(()),
        _ if text.contains(char::is_whitespace) => Err(format!("{shown} must be one word")),
        NameKind::Attribute if BUILT_IN_ATTRIBUTES.contains(&text) => {
            Err(format!("{shown} has a meaning of its own in narration"))
        }
        _ => Ok(()),
    }
}

/// By file and place in it.
type Edits<'a> = BTreeMap<(&'a Path, Span), Place>;

/// The renaming within one analysis.
struct Plan<'a> {
    analysis: &'a Analysis,
    /// The one asked for, then those that share a spelling with it, as a procedure does with its first word.
    targets: Vec<Target>,
    /// The lists that an importer names after it: `Weather.Wind`.
    columns: HashSet<&'a str>,
    text: &'a str,
}

impl<'a> Plan<'a> {
    fn new(analysis: &'a Analysis, target: &Target, text: &'a str) -> Self {
        let mut plan = Self {
            analysis,
            targets: vec![target.clone()],
            columns: HashSet::new(),
            text,
        };
        if target.kind == NameKind::List {
            plan.add_columns();
        } else {
            plan.add_linked_targets();
        }
        plan
    }

    fn old_name(&self) -> &str {
        &self.targets[0].name
    }

    fn add_columns(&mut self) {
        let own = self.analysis.definitions_of(&self.targets[0]);
        let prefix = format!("{}.", self.old_name());
        for column in &self.analysis.index().definitions {
            if column.place.span.len() == 0
                && column.name.starts_with(&prefix)
                && own
                    .iter()
                    .any(|table| table.place.source.is(&column.place.source))
            {
                self.columns.insert(&column.name);
            }
        }
    }

    fn add_linked_targets(&mut self) {
        let key = |place: &Place| (place.source.text().as_ptr(), place.span);
        let mut done = 0;
        while let Some(target) = self.targets.get(done) {
            done += 1;
            let mentions = self.analysis.mentions_of(target);
            let spellings: HashSet<_> = mentions.iter().map(|own| key(own.place)).collect();
            for mention in self.analysis.mentions() {
                if spellings.contains(&key(mention.place)) && self.kept_ending(mention).is_none() {
                    self.targets.push(self.analysis.target_of(mention));
                }
            }
        }
    }

    /// What stays of a mention's name after the part that is renamed. None if it is not touched.
    fn kept_ending<'m>(&self, mention: Mention<'m>) -> Option<&'m str> {
        if self.targets.iter().any(|target| target.matches(mention)) {
            return Some("");
        }
        let is_column = mention.kind == NameKind::List && self.columns.contains(mention.name);
        is_column.then(|| &mention.name[self.old_name().len()..])
    }

    /// The new name, in the form in which those of this kind are compared.
    fn new_name(&self, kind: NameKind) -> String {
        match (kind, self.analysis.language) {
            (NameKind::Word, _) => self.text.to_owned(),
            (_, Language::Rules) => self.text.to_uppercase(),
            _ => normal_name(self.text).into_owned(),
        }
    }

    fn check_clashes(&self) -> Result<(), String> {
        let shown = quoted(self.text);
        for target in &self.targets {
            let renamed = Target {
                name: self.new_name(target.kind),
                ..target.clone()
            };
            if renamed.name == target.name {
                continue;
            }
            match self.analysis.mentions_of(&renamed).first() {
                Some(other) if other.definition.is_some() => {
                    return Err(format!(
                        "{shown} is defined already, at {}",
                        short(other.place)
                    ));
                }
                Some(other) => {
                    return Err(format!(
                        "{shown} is written already, at {}, and would take on this meaning there",
                        short(other.place)
                    ));
                }
                None => {}
            }
        }
        Ok(())
    }

    fn edits(&self) -> Result<Edits<'a>, String> {
        let mut edits = Edits::new();
        for mention in self.analysis.mentions() {
            let Some(ending) = self.kept_ending(mention) else {
                continue;
            };
            if mention.definition.is_some() && !ending.is_empty() {
                continue;
            }
            let Place { source, mut span } = mention.place.clone();
            let shown = quoted(self.old_name());
            let identity = self.analysis.identity_of(&source);
            let Some(identity) = identity.filter(|_| span.len() > 0) else {
                let cause = match mention.definition {
                    Some(own) if is_candidate(own) => "is what `where` calls its candidate",
                    Some(_) => "takes its name from a file or a heading that does not spell it so",
                    None => "is written with escapes, or under another name",
                };
                return Err(format!("{shown} {cause}, at {}", short(mention.place)));
            };
            let is_in = |importer| {
                Format::for_extension(&source.extension()).any(|format| format.importer == importer)
            };
            if is_in(Importer::Workbook) {
                return Err(format!(
                    "{shown} is in a workbook, which an editor cannot change, at {}",
                    short(mention.place)
                ));
            }
            if is_in(Importer::Tracery)
                && mention.definition.is_some()
                && mention.name == TRACERY_START
            {
                return Err(format!(
                    "{shown} is the symbol that a Tracery grammar starts from"
                ));
            }
            let dots = span.of(source.text()).rmatch_indices('.');
            if let Some((at, _)) = dots.take(ending.matches('.').count()).last() {
                span.end = span.start + at as u32;
            }
            edits.insert((identity, span), source.place(span));
        }
        Ok(edits)
    }

    /// Loads the files as they would be, and sees that every name is still read as it was.
    fn try_out(
        &self,
        edits: &Edits<'_>,
        files: &Overlay<'_>,
        options: &Options,
    ) -> Result<(), String> {
        let before = self.analysis;
        let mut root = before.root.clone();
        let mut edited = Overlay::new(files as &dyn Host);
        let places: Vec<&Place> = edits.values().collect();
        for places in places.chunk_by(|one, next| one.source.is(&next.source)) {
            let source = with_text_at(places, self.text);
            if places[0].source.is(&before.root) {
                root = source.clone();
            }
            edited.insert(source);
        }
        let after = Analysis::new(root, before.language, &edited, options);

        let refusal = |place: Option<&Place>| {
            let at = place.map(|place| format!(" at {}", short(place)));
            let shown = quoted(self.text);
            format!(
                "{shown} would mean something else{}",
                at.unwrap_or_default()
            )
        };
        let mut now = after.mentions();
        for old in before.mentions() {
            let expected = match self.kept_ending(old) {
                Some(ending) => self.new_name(old.kind) + ending,
                None => old.name.to_owned(),
            };
            if !now
                .next()
                .is_some_and(|new| new.kind == old.kind && new.name == expected)
            {
                return Err(refusal(Some(old.place)));
            }
        }
        if let Some(gained) = now.next() {
            return Err(refusal(Some(gained.place)));
        }
        if error_places(&after).count() > error_places(before).count() {
            return Err(refusal(error_places(&after).next()));
        }
        Ok(())
    }

    fn warnings(&self, options: &Options) -> Vec<String> {
        let mut warnings = Vec::new();
        let target = &self.targets[0];
        let shown = quoted(&target.name);
        if target.kind == NameKind::List
            && let Some(grammar) = self.analysis.checked.grammar()
        {
            let find = |name: &str| indirect_reference(&grammar.program, name, &options.limits);
            let written = |place: &Place| quoted(place.span.of(place.source.text()));
            if let Some(place) = find(&target.name) {
                warnings.push(format!(
                    "{} at {} is a computed name that may mean {shown}, and is missed by the rename",
                    written(&place),
                    short(&place)
                ));
            } else if let Some(place) = find(&self.new_name(target.kind)) {
                warnings.push(format!(
                    "{} at {} is a computed name that may now mean this list",
                    written(&place),
                    short(&place)
                ));
            }
            if let Some(place) = error_places(self.analysis).next() {
                let place = short(place);
                warnings.push(format!(
                    "the statement at {place} has an error, so {shown} may be missed there"
                ));
            }
        }
        if target.kind == NameKind::Word && !self.is_always_rewritten(target) {
            warnings.push(format!(
                "no rule rewrites {shown} by itself, so the new word may be printed"
            ));
        }
        warnings
    }

    /// Whether the word is the whole left side of some rule.
    fn is_always_rewritten(&self, word: &Target) -> bool {
        self.analysis.definitions_of(word).iter().any(|definition| {
            let Place { source, span } = &definition.place;
            let before = source.text()[..span.start as usize].trim_end();
            let after = source.text()[span.end as usize..].trim_start();
            before.ends_with('[') && after.starts_with(']')
        })
    }
}

fn error_places(analysis: &Analysis) -> impl Iterator<Item = &Place> {
    let all = analysis.checked.diagnostics.iter();
    all.filter(|found| found.is_error())
        .filter_map(|error| error.place())
}

/// The source of these places, which are in order, with `text` in each.
fn with_text_at(places: &[&Place], text: &str) -> Source {
    let source = &places[0].source;
    let mut edited = String::new();
    let mut done = 0;
    for place in places {
        edited.extend([
            source
                .text()
                .get(done..place.span.start as usize)
                .unwrap_or_default(),
            text,
        ]);
        done = place.span.end as usize;
    }
    edited.push_str(&source.text()[done..]);
    source.with_text(edited)
}

/// `names.inv:3`, since an editor's paths are absolute.
pub(super) fn short(place: &Place) -> String {
    match place.source.path().and_then(Path::file_name) {
        Some(name) => format!("{}:{}", name.display(), place.line()),
        None => place.to_string(),
    }
}
