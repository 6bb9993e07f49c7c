//! For many runs of one script: a copy of the ops in which a pick from a list that can never change
//! leads straight to its items. Each pick waits for the one before, so one load less is a sixth faster.

use std::sync::Arc;

use super::engine::{State, Value};
use super::program::{Action, Callee, Code, NameId, Names, Op, Pick, Program};
use super::syntax::Take;

/// `state` is the one that every run starts from, at the first step that evaluates anything.
pub(super) fn linked_ops(program: &Program, state: &State) -> Arc<[Op]> {
    let changing = changing_names(program);
    let link = |code: Code| {
        let list = match program.site(code).action {
            Action::Choose(list) => list,
            Action::Plain(name, Take::Pick, _) if !changing[name.index()] => {
                match state.slot(name).value {
                    Value::List(list) => list,
                    _ => return None,
                }
            }
            _ => return None,
        };
        Pick::link_to(program.list(list))
    };
    program
        .codes_from(Code::END)
        .zip(program.ops())
        .map(|(code, &op)| Op {
            pick: link(code).unwrap_or(op.pick),
            ..op
        })
        .collect()
}

/// The names that are drawn from and never plainly picked from. Their pools may as well stay open.
pub(super) fn decks(program: &Program) -> Vec<NameId> {
    let mut taken = vec![(false, false); program.names.capacity()];
    for code in program.codes_from(Code::END) {
        match program.site(code).action {
            Action::Plain(name, Take::Draw, _) => taken[name.index()].0 = true,
            Action::Plain(name, Take::Pick, _) => taken[name.index()].1 = true,
            _ => {}
        }
    }
    program
        .names
        .ids()
        .filter(|name| taken[name.index()] == (true, false))
        .collect()
}

/// For each name, whether any run might draw from it or bind it anew.
fn changing_names(program: &Program) -> Vec<bool> {
    let names = &program.names;
    let mut changing = vec![false; names.capacity()];
    names
        .ids()
        .for_each(|name| changing[name.index()] = names.definitions(name) != 1);
    for code in program.codes_from(Code::END) {
        let touched: NameId = match program.site(code).action {
            Action::Plain(name, Take::Draw, _) | Action::Pop(name) => name,
            Action::Call(id) if program.call(id).take == Take::Draw => {
                match program.call(id).callee {
                    Callee::Named(name) => name,
                    Callee::Computed(_) => return vec![true; names.capacity()],
                }
            }
            _ => continue,
        };
        // `{card.cap}` draws from `card`.
        let stems = std::iter::successors(Some(names.text(touched)), |name| {
            Some(name.rsplit_once('.')?.0)
        });
        stems
            .take(1 + Names::MAX_SUFFIXES)
            .filter_map(|stem| names.find(stem))
            .for_each(|name| changing[name.index()] = true);
    }
    changing
}

#[cfg(test)]
mod tests {
    use crate::chance::Seed;
    use crate::grammar::{Disk, Grammar, Plan, Runner, Voice};
    use crate::source::limits::Limits;
    use crate::source::{Diagnostics, Source};

    #[test]
    fn linking_changes_no_run() {
        let lists = "a :: 1 | 2 | 3\nb :: (a) | (a)(late) | (x | y)\nname :: a | b\nf :: (a)\n";
        for text in [
            "",
            "{a}",
            "{a.upper}",
            "{a * 2}",
            "{(name)}",
            "(a :: z)",
            "(f: a = p)",
            "a <! (a)",
            "(late)",
            "{name}{name}{name}",
        ] {
            let source = Source::new(
                "test",
                format!("{lists}(b)\n{text}\n(a)(b)\nlate :: !\n(a)(b)"),
            );
            let mut grammar = Grammar::new(None);
            grammar.add(
                &source,
                Voice::Printed,
                &mut Disk,
                &mut Diagnostics::default(),
            );
            let plan = Plan::new(&grammar);
            let limits = Limits::default();
            let seed = Seed::from("1");
            let mut seasoned = Runner::new(&grammar.program, &plan, &limits);
            for run in 0..200 {
                let mut fresh = Runner::new(&grammar.program, &plan, &limits);
                seasoned.engine.output.truncate(0);
                seasoned
                    .run(seed.run(run))
                    .and(fresh.run(seed.run(run)))
                    .unwrap();
                assert_eq!(
                    seasoned.engine.output.text_from(0),
                    fresh.engine.output.text_from(0),
                    "{text}"
                );
            }
            assert!(seasoned.engine.linked.is_some());
        }
    }
}
