//! The colour of each role.

use owo_colors::{Effect, OwoColorize, Style};

use crate::session::{Role, Styled};

fn style(role: Role) -> Style {
    let plain = Style::new();
    match role {
        Role::Plain => plain,
        Role::Strong => plain.bold(),
        Role::Faint => plain.dimmed(),
        Role::Name => plain.cyan(),
        Role::Undefined => plain.red(),
        Role::Warning => plain.yellow(),
        Role::Keyword => plain.magenta(),
        Role::Number => plain.green(),
        Role::Changed => plain.yellow().bold().underline(),
        Role::Narrated(asked) => {
            let effects = [
                (asked.bold, Effect::Bold),
                (asked.italic, Effect::Italic),
                (asked.underline, Effect::Underline),
                (asked.struck, Effect::Strikethrough),
            ];
            effects
                .into_iter()
                .filter(|&(is_on, _)| is_on)
                .fold(plain, |style, (_, effect)| style.effect(effect))
        }
    }
}

pub(crate) fn paint(text: &Styled, color: bool) -> String {
    let mut painted = String::new();
    for (role, piece) in &text.0 {
        if color && *role != Role::Plain && !piece.is_empty() {
            painted += &piece.style(style(*role)).to_string();
        } else {
            painted += piece;
        }
    }
    painted
}
