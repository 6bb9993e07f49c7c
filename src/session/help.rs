//! `:help`: a first lesson in the present language, the commands, and topics.
//!
//! Each language session's `help.txt` holds its lesson and then its topics. `# word` starts a topic. An indented
//! line is an example, with any remark after three blanks; other lines are prose.

use super::commands::{COMMANDS, Group, Spec};
use super::{Cell, Reply, Role, Styled};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Language, NearNames};

fn pages(language: Language) -> impl Iterator<Item = (&'static str, &'static str)> {
    let text = match language {
        Language::Invocat => include_str!("lists/help.txt"),
        Language::Rules => include_str!("rules/help.txt"),
        Language::Story => include_str!("story/help.txt"),
    };
    text.trim_start_matches("# ")
        .split("\n# ")
        .filter_map(|page| page.split_once('\n'))
}

fn all_pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    Language::ALL.into_iter().flat_map(pages)
}

pub(super) fn topics() -> impl Iterator<Item = &'static str> {
    all_pages()
        .map(|(topic, _)| topic)
        .chain(COMMANDS.iter().map(|spec| spec.name))
}

pub(super) fn show(topic: &str, language: Language, reply: &mut Reply) -> Result<(), Diagnostic> {
    let page = all_pages().find(|(name, _)| name.eq_ignore_ascii_case(topic));
    let listed = || series(all_pages().map(|(topic, _)| topic), usize::MAX);
    match (page, Spec::named(topic.trim_start_matches(':'))) {
        _ if topic.is_empty() => {
            pages(language)
                .take(1)
                .for_each(|(_, lesson)| show_page(lesson, reply));
            show_commands(language, reply);
            reply.show("");
            reply.prose(quoting(&format!(
                "`:help TOPIC` says more on any command, and on {}.",
                listed()
            )));
        }
        (Some((_, page)), _) => show_page(page, reply),
        (None, Some(spec)) => {
            reply.prose(
                Styled::new(Role::Keyword, spec.synopsis())
                    .and(Role::Plain, format!(": {}", spec.summary)),
            );
            reply.prose(quoting(spec.detail));
        }
        (None, None) if let Some(found) = mentioning(topic) => return show(found, language, reply),
        (None, None) => {
            let meant = NearNames::new(topics())
                .closest(topic)
                .map(|meant| format!("; did you mean `{meant}`?"));
            let message = format!(
                "there is no help on {}{}",
                quoted(topic),
                meant.unwrap_or_default()
            );
            return Err(Diagnostic::error("usage", message)
                .hint(format!("the topics are the commands, {}", listed())));
        }
    }
    Ok(())
}

/// The topic that a word most likely belongs to: the first that uses it.
fn mentioning(word: &str) -> Option<&'static str> {
    let stem = Some(word.trim_end_matches('s').to_lowercase()).filter(|stem| stem.len() > 3)?;
    let mut texts = all_pages()
        .skip(1)
        .chain(COMMANDS.iter().map(|spec| (spec.name, spec.summary)));
    texts.find_map(|(topic, text)| text.to_lowercase().contains(&stem).then_some(topic))
}

fn show_commands(language: Language, reply: &mut Reply) {
    let groups = [
        (Group::Stories, "Stories"),
        (Group::Rolling, "Rolling"),
        (Group::Lists, "Lists"),
        (Group::Questions, "Questions"),
        (Group::Files, "Files"),
        (Group::Settings, "Settings"),
    ];
    let width = COMMANDS
        .iter()
        .map(|spec| spec.synopsis().len())
        .max()
        .unwrap_or_default();
    for (group, title) in groups
        .into_iter()
        .filter(|&(group, _)| group != Group::Stories || language == Language::Story)
    {
        let row = |spec: &Spec| {
            vec![
                Cell::Left(Styled::new(
                    Role::Keyword,
                    format!("{:width$}", spec.synopsis()),
                )),
                Cell::Wrapped(spec.summary.into()),
            ]
        };
        reply.show(Styled::new(Role::Strong, title));
        reply.table(
            COMMANDS
                .iter()
                .filter(|spec| spec.group == group)
                .map(row)
                .collect(),
        );
    }
}

fn show_page(page: &str, reply: &mut Reply) {
    let lines: Vec<&str> = page.lines().collect();
    for block in lines.chunk_by(|one, next| {
        !one.is_empty() && !next.is_empty() && one.starts_with(' ') == next.starts_with(' ')
    }) {
        if !block[0].starts_with(' ') {
            reply.prose(quoting(&block.join(" ")));
            continue;
        }
        let row = |line: &&str| {
            let (example, remark) = line
                .trim_start()
                .split_once("   ")
                .unwrap_or((line.trim_start(), ""));
            vec![
                Cell::Left(Styled::new(Role::Name, example)),
                Cell::Wrapped(remark.trim_start().into()),
            ]
        };
        reply.table(block.iter().map(row).collect());
    }
}

/// Colours what is in backquotes.
fn quoting(text: &str) -> Styled {
    let roles = [Role::Plain, Role::Keyword].into_iter().cycle();
    Styled(
        roles
            .zip(text.split('`'))
            .map(|(role, piece)| {
                (
                    role,
                    if role == Role::Plain {
                        piece.into()
                    } else {
                        format!("`{piece}`")
                    },
                )
            })
            .collect(),
    )
}
