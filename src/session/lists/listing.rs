//! The commands that show lists: `:lists`, `:show` and `:pools`.

use std::path::Path;

use super::ListsSession;
use crate::grammar::engine::{self, Contents, Narrowing};
use crate::grammar::import::HELPER_MARK;
use crate::grammar::program::{Code, NameId};
use crate::grammar::syntax::Operator;
use crate::session::reply::{
    Entry, Item, ListDetail, ListKind, ListSummary, Location, MAX_LISTED_ITEMS, Origin, Pool,
};
use crate::session::{Command, Context, pattern};
use crate::source::Diagnostic;

pub(super) fn item(contents: Contents<'_>, index: usize) -> Item {
    Item {
        number: index + 1,
        text: contents.shown(index).into(),
        weight: contents.weight(index),
        faces: contents.faces(index).map(|faces| faces.to_string()),
        chance: contents.chance(index),
        is_drawn: contents.is_drawn(index),
    }
}

impl ListsSession {
    pub(in crate::session) fn show_names(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let wanted = command.argument();
        let mut names = self.defined();
        let grammar = &self.grammar;
        let file_of = |name| {
            grammar
                .path_at(self.definition(name)?)
                .filter(|_| grammar.has_folders())
        };
        names.retain(|&name| {
            let own = self.name(name);
            let by_path = |file| pattern::matches(wanted, &format!("{file}/{own}"));
            let is_helper = self
                .definition(name)
                .is_some_and(|code| grammar.is_helper(name, code));
            (!is_helper || wanted.starts_with(HELPER_MARK))
                && (pattern::matches(wanted, own) || file_of(name).is_some_and(by_path))
        });
        if names.is_empty() {
            let hint = "there are no lists yet; try `drink :: ale | mead | tea`";
            pattern::remark_on_none(wanted, hint, context.reply);
        } else {
            let lists = names.into_iter().map(|name| ListSummary {
                group: file_of(name).map(Into::into),
                ..self.list_summary(name)
            });
            context.reply.push(Entry::Lists(lists.collect()));
        }
        Ok(())
    }

    /// Where a name got its value.
    pub(super) fn definition(&self, name: NameId) -> Option<Code> {
        Some(
            self.grammar
                .program
                .assign(self.state.slot(name).origin?)
                .code,
        )
    }

    /// None if the path is no folder that was loaded.
    pub(in crate::session) fn describe_folder(&self, path: &Path) -> Option<String> {
        self.grammar.describe_folder(path)
    }

    pub(in crate::session) fn show_lists(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let names = match command.argument() {
            "*" => self.defined(),
            name => vec![self.named(name)?],
        };
        for name in names {
            let narrowing = self.present_weights(name, context)?;
            let contents = self.contents(name).narrowed(&narrowing);
            let items = (0..contents.len()).map(|index| item(contents, index));
            context.reply.push(Entry::List(ListDetail {
                list: self.list_summary(name),
                items: items.collect(),
            }));
        }
        Ok(())
    }

    /// Works out a list's guards and multipliers, and changes nothing. If one of them has an error,
    /// that is reported and the list is shown as written.
    fn present_weights(
        &mut self,
        name: NameId,
        context: &mut Context<'_>,
    ) -> Result<Narrowing, Diagnostic> {
        let program = &self.grammar.program;
        let Some(origin) = self.state.slot(name).origin else {
            return Ok(Narrowing::default());
        };
        let mark = self.state.mark();
        let mut running = engine::Context {
            program,
            state: &mut self.state,
            generator: &mut context.generator.clone(),
            limits: context.limits,
        };
        let outcome = self.engine.weigh(&mut running, name);
        running.state.roll_back(mark);
        self.engine.notices.discard();
        outcome.or_else(|fault| {
            let error = fault.explain(&mut running, program.assign_line(origin));
            if context.limits.interrupted() {
                return Err(error);
            }
            let message = format!(
                "these chances leave out guards and multipliers: {}",
                error.message()
            );
            context.reply.remark(message);
            Ok(Narrowing::default())
        })
    }

    pub(in crate::session) fn show_pools(
        &mut self,
        _: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut names = self.defined();
        names.retain(|&name| self.contents(name).drawn_count() > 0);
        if names.is_empty() {
            let hint = "nothing is drawn; `{name}` draws from a list";
            context.reply.remark(hint);
        } else {
            let pools = names.into_iter().map(|name| self.pool(name));
            context.reply.push(Entry::Pools(pools.collect()));
        }
        Ok(())
    }

    fn contents(&self, name: NameId) -> Contents<'_> {
        self.state.contents(&self.grammar.program, name)
    }

    fn pool(&self, name: NameId) -> Pool {
        let contents = self.contents(name);
        let left = (0..contents.len())
            .filter(|&index| !contents.is_drawn(index))
            .take(MAX_LISTED_ITEMS)
            .map(|index| contents.shown(index).into());
        Pool {
            list: self.list_summary(name),
            left: left.collect(),
        }
    }

    fn list_summary(&self, name: NameId) -> ListSummary {
        let contents = self.contents(name);
        let kind = self.list_kind(name);
        let drawn = contents.drawn_count();
        let has_value = kind == ListKind::Selection && drawn == 0;
        ListSummary {
            name: self.name(name).to_owned(),
            kind,
            size: contents.len(),
            drawn,
            value: has_value.then(|| contents.shown(0).into()),
            origin: self.list_origin(name),
            group: None,
        }
    }

    fn list_kind(&self, name: NameId) -> ListKind {
        let statement = self.state.slot(name).origin;
        let operator = statement.map(|id| self.grammar.program.assign(id).operator);
        match (operator, self.contents(name).die()) {
            (Some(Operator::Select | Operator::SelectEvaluated), _) => ListKind::Selection,
            (Some(Operator::DefineEvaluated), _) => ListKind::Rolled,
            (_, Some(die)) => ListKind::Table {
                die: die.to_string(),
            },
            (_, None) => ListKind::List,
        }
    }

    fn list_origin(&self, name: NameId) -> Origin {
        let statement = self.state.slot(name).origin;
        let Some(statement) = statement.filter(|&id| !self.is_typed(id)) else {
            return Origin::Typed;
        };
        let place = self.grammar.program.assign_place(statement);
        match Location::of(&place) {
            Some(location) => Origin::File(location),
            None => Origin::Text(place.source.name().to_owned()),
        }
    }
}
