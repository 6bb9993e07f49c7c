//! For many runs of one script: a copy of the ops in which a pick from a list that can never change
//! leads straight to its items. Each pick waits for the one before, so one load less is a sixth faster.

#![deny(clippy::wildcard_enum_match_arm)]

use std::sync::Arc;

use super::engine::{State, Value};
use super::program::{Action, Callee, Code, NameId, Names, Op, Pick, Program, Write};
use super::syntax::Take;

/// `state` is the one that every run starts from, at the first step that evaluates anything.
pub(super) fn linked_ops(program: &Program, state: &State) -> Arc<[Op]> {
    let changing = changing_names(program);
    let link = |code: Code| {
        let list = match program.site(code).action {
            Action::Choose(list) => list,
            Action::Plain(name, Take::Pick, _) if !changing[name.index()] => {
                let Value::List(list) = state.slot(name).value else {
                    return None;
                };
                list
            }
            Action::Nothing
            | Action::Plain(..)
            | Action::Call(_)
            | Action::Assign(_)
            | Action::Dice(_)
            | Action::ComputedDice(_)
            | Action::Conditional(_)
            | Action::Conditions(_)
            | Action::Quoted(_)
            | Action::Agree(..)
            | Action::Tag(_)
            | Action::Pop(_)
            | Action::Silent(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => return None,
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
pub(super) fn draw_only_names(program: &Program) -> Vec<NameId> {
    let mut drawn = vec![false; program.names.capacity()];
    let mut picked = drawn.clone();
    for code in program.codes_from(Code::END) {
        if let Action::Plain(name, take, _) = program.site(code).action {
            match take {
                Take::Draw => drawn[name.index()] = true,
                Take::Pick => picked[name.index()] = true,
            }
        }
    }
    let names = program.names.ids();
    names
        .filter(|name| drawn[name.index()] && !picked[name.index()])
        .collect()
}

/// For each name, whether any run might draw from it or bind it anew.
fn changing_names(program: &Program) -> Vec<bool> {
    let names = &program.names;
    let mut changing = vec![false; names.capacity()];
    for name in names.ids() {
        changing[name.index()] = names.definitions(name) != 1;
    }
    // `{card.cap}` draws from `card`.
    let mut mark_with_stems = |name: NameId| {
        let stems = std::iter::successors(Some(names.text(name)), |text| {
            let (stem, _) = text.rsplit_once('.')?;
            Some(stem)
        });
        for stem in stems.take(1 + Names::MAX_SUFFIXES) {
            if let Some(name) = names.find(stem) {
                changing[name.index()] = true;
            }
        }
    };
    for code in program.codes_from(Code::END) {
        let description = program.describe(code);
        if let Some(reference) = description.reference
            && reference.take == Take::Draw
        {
            match reference.callee {
                Callee::Named(name) => mark_with_stems(name),
                Callee::Computed(_) => return vec![true; names.capacity()],
            }
        }
        match description.write {
            Some(Write::Pop(name)) => mark_with_stems(name),
            // Assignments are among the definitions counted above.
            Some(Write::Assign(_)) | None => {}
        }
    }
    changing
}

#[cfg(test)]
mod tests {
    use crate::chance::Seed;
    use crate::grammar::{Grammar, Plan, Runner, Voice};
    use crate::host::MemoryHost;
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
                &MemoryHost::default(),
                &mut Diagnostics::default(),
            );
            let plan = Plan::new(&grammar);
            let limits = Limits::default();
            let seed = Seed::from("1");
            let mut reused = Runner::new(&grammar.program, &plan, &limits);
            for run in 0..200 {
                let mut fresh = Runner::new(&grammar.program, &plan, &limits);
                reused.engine.output.truncate(0);
                reused
                    .run(seed.run(run))
                    .and(fresh.run(seed.run(run)))
                    .unwrap();
                assert_eq!(
                    reused.engine.output.text_from(0),
                    fresh.engine.output.text_from(0),
                    "{text}"
                );
            }
            assert!(reused.engine.linked.is_some());
        }
    }
}
