//! For many runs of one script: a copy of the ops in which a pick from a list that can never change
//! leads straight to its items. Each pick waits for the one before, so one load less is a sixth faster.

#![deny(clippy::wildcard_enum_match_arm)]

mod texts;

use self::texts::TextLists;
use super::engine::{Linked, State, Value};
use super::english::Modifier;
use super::program::{Action, Callee, Code, ListId, NameId, Names, OpsLink, Pick, Program, Write};
use super::syntax::Take;

/// `state` is the one that every run starts from, at the first step that evaluates anything.
pub(super) fn link(program: &Program, state: &State) -> Linked {
    let fixed = FixedLists {
        program,
        state,
        changing: changing_names(program),
    };
    let mut texts = TextLists::new(program);
    let mut ops = program.ops().to_vec();
    for code in program.codes_from(Code::END) {
        let Some((id, modifiers)) = fixed.picked_at(code) else {
            continue;
        };
        let list = program.list(id);
        if !list.weights.is_even() || list.is_conditional() || list.len() == 0 {
            continue;
        }
        let to_ops = Pick::to_ops(OpsLink {
            first: list.first,
            items: list.len() as u64,
        })
        .filter(|_| modifiers.is_empty());
        // At the end of an item a link to texts saves no return, and is one more case to foresee.
        let is_last = ops[code.index()].next == Code::END;
        let preferred = to_ops.filter(|_| is_last);
        if let Some(pick) = preferred.or_else(|| texts.link(id, modifiers)).or(to_ops) {
            ops[code.index()].pick = pick;
        }
    }
    Linked {
        ops,
        texts: texts.texts,
    }
}

/// Knows which lists no run can change.
struct FixedLists<'a> {
    program: &'a Program,
    state: &'a State,
    changing: Vec<bool>,
}

impl FixedLists<'_> {
    fn named(&self, name: NameId) -> Option<ListId> {
        let Value::List(list) = self.state.slot(name).value else {
            return None;
        };
        (!self.changing[name.index()]).then_some(list)
    }

    /// The list and the modifiers, if the action does no more than pick from such a list and modify the item.
    fn picked_at(&self, code: Code) -> Option<(ListId, Vec<Modifier>)> {
        match self.program.site(code).action {
            Action::Choose(list) => Some((list, Vec::new())),
            Action::Plain(name, Take::Pick, missing) => match self.named(name) {
                Some(list) => Some((list, Vec::new())),
                None if missing.has_suffixes() => self.suffixed(name),
                None => None,
            },
            Action::Tag(id) => {
                let tag = self.program.tag(id);
                Some((self.named(tag.name)?, tag.modifiers.to_vec()))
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
            | Action::Pop(_)
            | Action::Silent(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => None,
        }
    }

    /// For `beast.a.cap`, if no suffix can ever be a property.
    fn suffixed(&self, whole: NameId) -> Option<(ListId, Vec<Modifier>)> {
        let names = &self.program.names;
        let may_be_defined = |name| names.definitions(name) > 0 || self.state.is_defined(name);
        if may_be_defined(whole) {
            return None;
        }
        let (name, suffixes) = names.resolve(names.text(whole), may_be_defined)?;
        let modifier =
            |suffix| Modifier::from_suffix(suffix).filter(|_| names.ending_in(suffix).is_empty());
        let modifiers: Option<Vec<_>> = suffixes
            .strip_prefix('.')?
            .split('.')
            .map(modifier)
            .collect();
        Some((self.named(name)?, modifiers?))
    }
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
        let lists = "a :: 1 | 2 | 3\nb :: (a) | (a)(late) | (x | y)\nname :: a | b\nf :: (a)\n\
            word :: owl | ox | “élan”\nlong :: a | an item that is so long that to take it back costs the run some steps\n";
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
            "(word.a.cap) (word.s) (word.s.upper.a) (b.s) (long.cap) (late.s)",
            "(word.s)\nowl.s :: parliament",
            "(word.s)\nword.s :: birds",
            "pet <! (word)\n(pet.a) (pet.s) (pet.cap) (.a) (word.ed)",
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
                let steps_before = reused.engine.steps;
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
                assert_eq!(
                    reused.engine.steps - steps_before,
                    fresh.engine.steps,
                    "{text}"
                );
            }
            assert!(reused.engine.linked.is_some());
        }
    }
}
