//! The commands that show lists: `:lists`, `:show` and `:pools`.

use std::borrow::Cow;
use std::path::Path;

use super::ListsSession;
use crate::grammar::engine::Contents;
use crate::grammar::program::NameId;
use crate::grammar::syntax::Operator;
use crate::session::{Cell, Command, Context, Role, Styled};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, grouped, percent, quoted};

/// A file's name without its folders.
pub(in crate::session) fn short_name(file: &str) -> Cow<'_, str> {
    Path::new(file)
        .file_name()
        .map_or(file.into(), |name| name.to_string_lossy())
}

/// Rows of number, faces or weight, item, chance and bar.
pub(super) fn item_rows(
    contents: Contents<'_>,
    items: impl Iterator<Item = usize> + Clone,
    chance: impl Fn(usize) -> f64,
) -> Vec<Vec<Cell>> {
    let weighted = items.clone().any(|item| contents.weight(item) != 1);
    let full_bar = items.clone().map(&chance).fold(0.5, f64::max);
    let row = |item: usize| {
        let weight = match contents.faces(item) {
            Some(faces) => faces.to_string(),
            None if weighted => format!("×{}", contents.weight(item)),
            None => String::new(),
        };
        let (role, odds) = match contents.is_drawn(item) {
            true => (Role::Faint, Styled::new(Role::Faint, "drawn")),
            false => (Role::Plain, percent(chance(item)).into()),
        };
        vec![
            Cell::Right(Styled::new(Role::Number, (item + 1).to_string())),
            Cell::Right(Styled::new(Role::Faint, weight)),
            Cell::Wide(Styled::new(role, clip(&contents.shown(item), 2000))),
            Cell::Right(odds),
            Cell::Bar(chance(item) / full_bar),
        ]
    };
    items.map(row).collect()
}

/// Whether the pattern's pieces, between its stars, all come in the name in order.
pub(in crate::session) fn matches(pattern: &str, name: &str) -> bool {
    let pattern = pattern.to_lowercase();
    let name = name.to_lowercase();
    let Some((first, rest)) = pattern.split_once('*') else {
        return name.contains(&pattern);
    };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name
        .strip_prefix(first)
        .and_then(|name| name.strip_suffix(last));
    between
        .and_then(|name| {
            middle
                .split('*')
                .try_fold(name, |name, piece| Some(name.split_once(piece)?.1))
        })
        .is_some()
}

impl ListsSession {
    fn contents(&self, name: NameId) -> Contents<'_> {
        self.state.contents(&self.grammar.program, name)
    }

    fn kind(&self, name: NameId) -> String {
        let operator = self
            .state
            .slot(name)
            .origin
            .map(|origin| self.grammar.program.assign(origin).operator);
        match (operator, self.contents(name).die()) {
            (Some(Operator::Select | Operator::SelectEvaluated), _) => "selection".into(),
            (Some(Operator::DefineEvaluated), _) => "rolled list".into(),
            (_, Some(die)) => format!("{die} table"),
            _ => "list".into(),
        }
    }

    /// `4 items`, or `2 of 4 left`.
    fn size(&self, name: NameId) -> String {
        let contents = self.contents(name);
        match contents.drawn_count() {
            0 => count(contents.len(), "item"),
            drawn => format!(
                "{} of {} left",
                grouped(contents.len() - drawn),
                grouped(contents.len())
            ),
        }
    }

    fn whence(&self, name: NameId) -> String {
        match self
            .state
            .slot(name)
            .origin
            .filter(|&origin| !self.is_typed(origin))
            .map(|origin| self.grammar.program.assign_place(origin))
        {
            Some(place) if place.source.path().is_some() => {
                format!("{}:{}", short_name(place.source.name()), place.line())
            }
            Some(place) => short_name(place.source.name()).into_owned(),
            None => "typed at the prompt".into(),
        }
    }

    pub(in crate::session) fn show_names(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let pattern = command.argument();
        let row = |name: NameId| {
            let contents = self.contents(name);
            let kind = self.kind(name);
            let is_one_value = kind == "selection" && contents.drawn_count() == 0;
            let size = if is_one_value {
                format!("= {}", clip(&contents.shown(0), 30))
            } else {
                self.size(name)
            };
            let name_cell = Cell::Left(Styled::new(Role::Name, self.name(name)));
            vec![
                name_cell,
                Cell::Left(kind.into()),
                Cell::Wide(size.into()),
                Cell::Left(Styled::new(Role::Faint, self.whence(name))),
            ]
        };
        match self
            .defined()
            .into_iter()
            .filter(|&name| matches(pattern, self.name(name)))
            .map(row)
            .collect::<Vec<_>>()
        {
            rows if !rows.is_empty() => context.reply.table(rows),
            _ if pattern.is_empty() => context
                .reply
                .remark("there are no lists yet; try `drink :: ale | mead | tea`"),
            _ => context
                .reply
                .remark(format!("no name matches {}", quoted(pattern))),
        }
        Ok(())
    }

    pub(in crate::session) fn show_lists(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let names = if argument == "*" {
            self.defined()
        } else {
            vec![self.named(argument)?]
        };
        for name in names {
            let contents = self.contents(name);
            let kind = self.kind(name);
            let kind = if kind == "list" {
                String::new()
            } else {
                format!(" · {kind}")
            };
            context
                .reply
                .show(Styled::new(Role::Name, self.name(name)).and(
                    Role::Faint,
                    format!("{kind} · {} · {}", self.size(name), self.whence(name)),
                ));
            context
                .reply
                .table(item_rows(contents, 0..contents.len(), |item| {
                    contents.chance(item)
                }));
        }
        Ok(())
    }

    pub(in crate::session) fn show_pools(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        const MAX_SHOWN: usize = 100;
        let row = |name: NameId| {
            let contents = self.contents(name);
            let left = (0..contents.len()).filter(|&item| !contents.is_drawn(item));
            let mut left: Vec<String> = left
                .take(MAX_SHOWN)
                .map(|item| clip(&contents.shown(item), 60).into_owned())
                .collect();
            left.extend((contents.len() - contents.drawn_count() > MAX_SHOWN).then(|| "…".into()));
            vec![
                Cell::Left(Styled::new(Role::Name, self.name(name))),
                Cell::Right(self.size(name).into()),
                Cell::Wrapped(Styled::new(Role::Faint, left.join(" | "))),
            ]
        };
        match self
            .defined()
            .into_iter()
            .filter(|&name| self.contents(name).drawn_count() > 0)
            .map(row)
            .collect::<Vec<_>>()
        {
            rows if rows.is_empty() => context
                .reply
                .remark("nothing is drawn; `{name}` draws from a list"),
            rows => context.reply.table(rows),
        }
        Ok(())
    }
}
