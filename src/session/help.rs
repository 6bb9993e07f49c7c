//! `:help`: a first lesson in the present language, the commands, and topics.
//!
//! Each language session's `help.txt` holds its lesson and then its topics. `# word` starts a topic. An indented
//! line is an example, with any remark after three blanks; other lines are prose.

use super::commands::{COMMANDS, Group, Spec};
use super::reply::{CommandGroup, CommandSummary, Entry, Example, HelpPart, Reply, Styled};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Language, NearNames, Role};

/// A shorter word is part of too many others to lead to a topic.
const MIN_STEM_BYTES: usize = 4;

/// The topic that lists every command.
const ALL_COMMANDS: &str = "commands";

const GROUPS: [(Group, &str); 6] = [
    (Group::Stories, "Stories"),
    (Group::Rolling, "Rolling"),
    (Group::Lists, "Lists"),
    (Group::Questions, "Questions"),
    (Group::Files, "Files"),
    (Group::Settings, "Settings"),
];

struct Page {
    topic: &'static str,
    text: &'static str,
}

fn pages(language: Language) -> impl Iterator<Item = Page> {
    let text = match language {
        Language::Invocat => include_str!("lists/help.txt"),
        Language::Rules => include_str!("rules/help.txt"),
        Language::Story => include_str!("story/help.txt"),
    };
    text.trim_start_matches("# ")
        .split("\n# ")
        .filter_map(|page| page.split_once('\n'))
        .map(|(topic, text)| Page { topic, text })
}

fn all_pages() -> impl Iterator<Item = Page> {
    Language::ALL.into_iter().flat_map(pages)
}

pub(super) fn topics() -> impl Iterator<Item = &'static str> {
    let commands = COMMANDS.iter().map(|spec| spec.name);
    all_pages()
        .map(|page| page.topic)
        .chain([ALL_COMMANDS])
        .chain(commands)
}

pub(super) fn show(topic: &str, language: Language, reply: &mut Reply) -> Result<(), Diagnostic> {
    let parts = if topic.is_empty() {
        overview(language)
    } else if topic.eq_ignore_ascii_case(ALL_COMMANDS) {
        let more = paragraph("`:help COMMAND` says more on one.");
        vec![commands(language), HelpPart::Break, more]
    } else {
        on_topic(topic)
            .or_else(|| on_topic(mentioning(topic)?))
            .ok_or_else(|| unknown(topic))?
    };
    reply.push(Entry::Help(parts));
    Ok(())
}

/// It fits a screen of 24 lines, with the prompt.
fn overview(language: Language) -> Vec<HelpPart> {
    let mut pages = pages(language);
    let mut parts = read_page(pages.next().map_or("", |lesson| lesson.text));
    let topics = series(pages.map(|page| page.topic), usize::MAX);
    parts.push(paragraph(&format!(
        "`:help commands` has the rest. `:help TOPIC` explains {topics}."
    )));
    parts
}

fn on_topic(topic: &str) -> Option<Vec<HelpPart>> {
    if let Some(page) = all_pages().find(|page| page.topic.eq_ignore_ascii_case(topic)) {
        return Some(read_page(page.text));
    }
    let spec = Spec::named(topic.trim_start_matches(':'))?;
    Some(vec![
        HelpPart::Command(summary(spec)),
        paragraph(spec.detail),
    ])
}

/// The topic that a word most likely belongs to: the first that uses it.
fn mentioning(word: &str) -> Option<&'static str> {
    let stem = word.trim_end_matches('s').to_lowercase();
    if stem.len() < MIN_STEM_BYTES {
        return None;
    }
    let commands = COMMANDS.iter().map(|spec| Page {
        topic: spec.name,
        text: spec.summary,
    });
    // The first lesson touches on nearly everything.
    let mut candidates = all_pages().skip(1).chain(commands);
    let found = candidates.find(|page| page.text.to_lowercase().contains(&stem))?;
    Some(found.topic)
}

fn unknown(topic: &str) -> Diagnostic {
    let mut message = format!("there is no help on {}", quoted(topic));
    if let Some(meant) = NearNames::new(topics()).closest(topic) {
        message += &format!("; did you mean `{meant}`?");
    }
    let hint = format!("the topics are commands, each command, {}", page_topics());
    Diagnostic::error("usage", message).hint(hint)
}

fn page_topics() -> String {
    series(all_pages().map(|page| page.topic), usize::MAX)
}

fn commands(language: Language) -> HelpPart {
    let mut groups = Vec::new();
    for (group, title) in GROUPS {
        let specs = COMMANDS
            .iter()
            .filter(|spec| spec.group == group && spec.is_for(language));
        let commands: Vec<CommandSummary> = specs.map(summary).collect();
        if !commands.is_empty() {
            groups.push(CommandGroup { title, commands });
        }
    }
    HelpPart::Commands(groups)
}

fn summary(spec: &Spec) -> CommandSummary {
    CommandSummary {
        synopsis: spec.synopsis(),
        summary: spec.summary,
    }
}

fn read_page(text: &'static str) -> Vec<HelpPart> {
    let is_example = |line: &str| line.starts_with(' ');
    let lines: Vec<&str> = text.lines().collect();
    let blocks = lines.chunk_by(|one, next| {
        !one.is_empty() && !next.is_empty() && is_example(one) == is_example(next)
    });
    let part = |block: &[&'static str]| match block[0] {
        "" => HelpPart::Break,
        first if is_example(first) => {
            HelpPart::Examples(block.iter().copied().map(example).collect())
        }
        _ => paragraph(&block.join(" ")),
    };
    blocks.map(part).collect()
}

fn example(line: &'static str) -> Example {
    let line = line.trim_start();
    let (text, remark) = line.split_once("   ").unwrap_or((line, ""));
    let remark = remark.trim_start();
    Example { text, remark }
}

/// What is in backquotes is a keyword.
fn paragraph(text: &str) -> HelpPart {
    let mut styled = Styled::default();
    for (index, piece) in text.split('`').enumerate() {
        styled = if index.is_multiple_of(2) {
            styled.and(Role::Plain, piece)
        } else {
            styled.and(Role::Keyword, format!("`{piece}`"))
        };
    }
    HelpPart::Paragraph(styled)
}
