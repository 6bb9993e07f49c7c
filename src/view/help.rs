//! Pages of help.

use super::block::{Layout, name};
use super::table::Cell;
use crate::session::reply::{CommandGroup, HelpPart, Styled};
use crate::source::Role;

pub(super) fn page(parts: &[HelpPart], layout: &mut Layout<'_>) {
    for part in parts {
        match part {
            HelpPart::Paragraph(text) => layout.prose(text.clone()),
            HelpPart::Break => layout.line(""),
            HelpPart::Examples(examples) => layout.table(examples.iter().map(|example| {
                vec![
                    Cell::Left(name(example.text)),
                    Cell::Wrapped(example.remark.into()),
                ]
            })),
            HelpPart::Command(command) => {
                let synopsis = Styled::new(Role::Keyword, &command.synopsis);
                layout.prose(synopsis.and(Role::Plain, format!(": {}", command.summary)));
            }
            HelpPart::Commands(groups) => commands(groups, layout),
        }
    }
}

/// A table for each group, all with one width of first column.
fn commands(groups: &[CommandGroup], layout: &mut Layout<'_>) {
    let all = groups.iter().flat_map(|group| &group.commands);
    let width = all.map(|command| command.synopsis.len()).max().unwrap_or(0);
    for group in groups {
        layout.line(Styled::new(Role::Strong, group.title));
        layout.table(group.commands.iter().map(|command| {
            let synopsis = format!("{:width$}", command.synopsis);
            vec![
                Cell::Left(Styled::new(Role::Keyword, synopsis)),
                Cell::Wrapped(command.summary.into()),
            ]
        }));
    }
}
