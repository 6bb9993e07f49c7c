//! The colour of each role.

use owo_colors::{Effect, OwoColorize, Style};

use super::Screen;
use crate::session::reply::{Run, Styled};
use crate::source::{Emphasis, Role};

fn style(role: Role) -> Style {
    let plain = Style::new();
    match role {
        Role::Plain => plain,
        Role::Strong => plain.bold(),
        Role::Faint | Role::Comment => plain.dimmed(),
        Role::Name => plain.cyan(),
        Role::Undefined => plain.red(),
        Role::Warning => plain.yellow(),
        Role::Keyword => plain.magenta(),
        Role::Number | Role::Literal | Role::Syntax | Role::Success => plain.green(),
        Role::Changed => plain.yellow().bold().underline(),
        Role::Narrated(emphasis) => emphasised(emphasis),
    }
}

fn emphasised(emphasis: Emphasis) -> Style {
    let mut style = Style::new();
    for (is_on, effect) in [
        (emphasis.bold, Effect::Bold),
        (emphasis.italic, Effect::Italic),
        (emphasis.underline, Effect::Underline),
        (emphasis.struck, Effect::Strikethrough),
    ] {
        if is_on {
            style = style.effect(effect);
        }
    }
    style
}

impl Screen {
    /// Text with its colours, if the screen has any.
    pub(super) fn paint(self, text: &Styled) -> String {
        if self.color { paint(text) } else { plain(text) }
    }
}

/// Text with the codes for its colours.
pub(crate) fn paint(styled: &Styled) -> String {
    let mut painted = String::new();
    for Run { role, text } in &styled.runs {
        if *role == Role::Plain || text.is_empty() {
            painted += text;
        } else {
            painted += &text.style(style(*role)).to_string();
        }
    }
    painted
}

pub(crate) fn plain(styled: &Styled) -> String {
    styled.runs.iter().map(|run| run.text.as_str()).collect()
}
