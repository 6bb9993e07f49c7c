//! The engine's rules once more, but taking every choice at once instead of one at random.
//!
//! Where a run stands is three interned values: what is still to do ([`Rest`]), what the names hold
//! (a world), and where the text is going (a cursor). Runs that come to the same place are therefore
//! equal, and their chances add up. Three things keep the places few:
//!
//! - a selection is made only when it is first needed, so that it can be matched against the text;
//! - a name is forgotten once nothing still to come can read it;
//! - when only counting, items that nothing can tell apart are taken as one.

mod blur;
mod cursor;
mod keep;
mod number;
mod pick;
mod refer;
mod settle;
mod stack;
mod stock;
mod suffix;
mod world;

use std::rc::Rc;

use hashbrown::HashMap;

pub(super) use cursor::{Cursor, Frontier, shared_start};
pub(super) use stack::{Node, Rest};
pub(super) use world::World;

use super::Question;
use super::effort::Effort;
use super::intern::{Id, Interner};
use super::maths::{Chance, Factor, Ways};
use super::survey::{Effects, Mask, Reference, Survey};
use crate::chance::dice::DiceError;
use crate::grammar::engine::State;
use crate::grammar::program::{Action, Code, ListId, NameId, Program};
use crate::grammar::syntax::Take;
use crate::source::limits::{Limits, Stop};

pub(super) type Text = Id<Rc<str>>;
pub(super) const NO_TEXT: Text = Id::FIRST;

/// The steps that one move costs.
const MOVE: usize = 4;

/// What the moves are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// The texts and their chances.
    Texts,
    /// The number of ways, and the chance of the likeliest one. Words that steer nothing are dropped.
    Count,
    /// Texts, each at least as likely as it really is. It forgets which of several like items was drawn,
    /// and which text a selection gave, so that far more runs come to the same place.
    Bound,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Point {
    pub(super) world: Id<World>,
    pub(super) cursor: Id<Cursor>,
}

/// A choice that a move makes, for the tree of a parse.
#[derive(Clone, Copy)]
pub(super) enum Note {
    /// The list's name, unless it stands in place.
    Item(Option<(NameId, Take)>, ListId, u32),
    /// The item that `<-` gives a name.
    Selected(NameId, ListId, u32),
    /// Finished text that a name holds.
    Kept(NameId, Take, Text),
    /// A value for a name is evaluated. It ends with the work that is on top of this rest.
    Selection(NameId, Rest),
    Total(Code, i64),
}

#[derive(Clone)]
pub(super) struct Move {
    pub(super) rest: Rest,
    pub(super) point: Point,
    /// What comes out of an open cursor.
    pub(super) said: Text,
    pub(super) factor: Factor,
    pub(super) note: Option<Note>,
}

type Stepped = Result<(), Stop>;

pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    pub(super) effects: Effects,
    pub(super) effort: Effort<'a>,
    pub(super) aim: Aim,
    pub(super) texts: Interner<Rc<str>>,
    pub(super) frontier: Frontier,
    /// The whole of the question's work.
    pub(super) start: Rest,
    /// The first dice seen that may give an error instead of a total.
    pub(super) fault: Option<(Code, DiceError)>,
    /// The dice whose totals are being listed, which are to blame if the steps run out now.
    pub(super) throwing: Option<Code>,
    state: &'a State,
    stacks: stack::Stacks,
    worlds: world::Worlds,
    stocks: stock::Stocks,
    cursors: cursor::Cursors<'a>,
    throws: number::Throws,
    list_masks: HashMap<ListId, Mask>,
    moves: Vec<Move>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(question: &'a Question<'_>, limits: &'a Limits) -> Self {
        let program = question.program;
        let state = &question.state;
        let survey = Survey::new(
            program,
            question.tasks.iter().map(|task| task.line.code),
            Some(state),
            limits,
        );
        // A list that is needed before its definition's turn is defined in its turn, like a selection.
        let last_step = program
            .names
            .ids()
            .map(|name| state.slot(name).first_step())
            .max()
            .unwrap_or(0);
        let early = question.tasks.iter().filter(|task| task.step < last_step);
        let first = survey.first_reached(early.map(|task| (task.step, task.line.code)));
        let is_late =
            |&name: &NameId| first[survey.name_node(name) as usize] < state.slot(name).first_step();
        let late: Vec<NameId> = program.names.ids().filter(is_late).collect();
        let definitions = late.iter().map(|&name| state.slot(name));
        let definitions = definitions
            .filter_map(|slot| Some((slot.first_step(), program.assign(slot.origin?).code, false)));
        let tasks = question
            .tasks
            .iter()
            .map(|task| (task.step, task.line.code, task.prints));
        let mut script: Vec<_> = tasks.chain(definitions).collect();
        script.sort_by_key(|task| task.0);

        let effects = Effects::new(&survey, script.iter().map(|task| task.1));
        let mut machine = Self {
            program,
            cursors: cursor::Cursors::new(program, &effects.properties),
            effects,
            effort: Effort::new(limits),
            aim: Aim::Texts,
            texts: Interner::starting_with("".into()),
            frontier: Frontier::new(""),
            start: Rest::FIRST,
            fault: None,
            throwing: None,
            state,
            stacks: stack::Stacks::default(),
            worlds: world::Worlds::without(&late),
            stocks: stock::Stocks::default(),
            throws: number::Throws::default(),
            list_masks: HashMap::new(),
            moves: Vec::new(),
        };
        machine.start = machine.stack_up(&script, &survey);
        machine
    }

    /// Leaves out the statements that no printed line depends on.
    fn stack_up(&mut self, script: &[(u32, Code, bool)], survey: &Survey<'_>) -> Rest {
        let program = self.program;
        // The name that a statement gives a value, if it changes nothing else.
        let mut only_name = |code: Code| match program.site(code).action {
            Action::Assign(id) => Some(program.assign(id))
                .filter(|it| self.list_mask(it.list).writes == 0)
                .map(|it| it.name),
            _ => None,
        };
        let script: Vec<_> = script
            .iter()
            .map(|&(_, code, prints)| (code, prints, only_name(code).filter(|_| !prints)))
            .collect();
        let has_statements = script.iter().any(|task| task.2.is_some());
        let roots = script
            .iter()
            .filter(|task| has_statements && task.2.is_none());
        let reached = survey.first_reached(roots.map(|task| (0, task.0)));
        let is_needed = |name: NameId| reached[survey.name_node(name) as usize] == 0;
        let mut rest = Rest::FIRST;
        let mut printed = false;
        for (code, prints, _) in script
            .into_iter()
            .rev()
            .filter(|task| task.2.is_none_or(is_needed))
        {
            if prints && std::mem::replace(&mut printed, true) {
                let line_break = self.texts.intern_copy("\n");
                rest = self.push(rest, Node::Say(line_break));
            }
            if prints || self.effects.of_text(code).writes & self.live(rest) != 0 {
                rest = self.push_text(rest, code);
            }
        }
        rest
    }

    pub(super) fn aiming<T>(&mut self, aim: Aim, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.aim, aim);
        let outcome = work(self);
        self.aim = before;
        outcome
    }

    /// Replaces `moves` with every way to go on, as far as the next choice or text.
    pub(super) fn step(
        &mut self,
        mut rest: Rest,
        mut point: Point,
        moves: &mut Vec<Move>,
    ) -> Stepped {
        loop {
            self.moves.clear();
            let Some((node, below)) = self.top(rest) else {
                break;
            };
            self.effort.spend(MOVE)?;
            self.run(
                node,
                Move {
                    rest: below,
                    point,
                    said: NO_TEXT,
                    factor: Factor::ONE,
                    note: None,
                },
            )?;
            if self.aim == Aim::Bound && self.is_echo(point.cursor) {
                self.moves
                    .iter_mut()
                    .for_each(|path| path.factor = Factor::ONE);
            }
            match &self.moves[..] {
                [
                    Move {
                        rest: next,
                        point: there,
                        said,
                        note: None,
                        factor,
                    },
                ] if *said == NO_TEXT
                    && factor.ways == Ways::ONE
                    && factor.chance == Chance::ONE
                    && !node.chooses()
                    && self.top(*next).is_some_and(|(node, _)| !node.chooses()) =>
                {
                    (rest, point) = (*next, *there);
                }
                _ => break,
            }
        }
        std::mem::swap(moves, &mut self.moves);
        self.effort.spend(MOVE * moves.len())
    }

    fn run(&mut self, node: Node, mut path: Move) -> Stepped {
        match node {
            Node::Text(code) => self.enter(path, code),
            Node::Act(site) => self.act(path, site),
            Node::Say(text) => self.say(path, &self.texts[text].clone()),
            Node::Named(site, undo) => self.after_computed_name(path, site, undo),
            Node::Numbered(target, undo) => self.after_number(path, target, undo),
            Node::Summed(site, undo) => self.after_computed_dice(path, site, undo),
            Node::Lend(target, number, done) => self.lend(path, target, number, done),
            Node::Restore(name, old) => self.restore(path, name, old),
            Node::Repeat(target, left) => self.repeat(path, target, left),
            Node::Refer(target, row) => self.refer(path, target, row),
            Node::Pick(name, take, only) => self.pick(path, name, take, only),
            Node::Choose(list) => self.choose(path, list),
            Node::Changed(site, outer) => self.after_change(path, site, outer),
            Node::Assign(id, done) => self.assign(path, id, done),
            Node::Selected(name, was_pending) => self.after_selection(path, name, was_pending),
            Node::Pop(name) => self.restore(path, name, None),
            Node::Close => {
                self.close(&mut path);
                self.go(path)
            }
        }
    }

    fn act(&mut self, whole: Move, site: Code) -> Stepped {
        let mut path = Move {
            rest: self.push_text(whole.rest, self.program.ops()[site.index()].next),
            ..whole.clone()
        };
        let node = match self.program.site(site).action {
            Action::Plain(..) | Action::Call(_) | Action::Tag(_) | Action::ComputedDice(_) => {
                return self.begin(whole, path, site);
            }
            Action::Dice(id) => return self.print_total(path, site, number::Thrown::Written(id)),
            Action::Silent(code) => {
                self.open(&mut path, cursor::Layer::Deaf);
                path.rest = self.push(path.rest, Node::Close);
                return self.enter(path, code);
            }
            Action::Choose(list) => Node::Choose(list),
            Action::Assign(id) => Node::Assign(id, 0),
            Action::Pop(name) => Node::Pop(name),
            Action::Nothing | Action::Halt | Action::Resume | Action::Leave => {
                return self.go(path);
            }
        };
        self.go_to(path, node)
    }

    fn reference(&self, site: Code) -> Reference<'a> {
        Reference::at(self.program, site)
            .unwrap_or_else(|| unreachable!("only references have targets"))
    }

    fn go(&mut self, path: Move) -> Stepped {
        self.moves.push(path);
        Ok(())
    }

    fn go_to(&mut self, path: Move, node: Node) -> Stepped {
        let rest = self.push(path.rest, node);
        self.go(Move { rest, ..path })
    }

    /// Goes on, unless this text cannot come here.
    fn say(&mut self, mut path: Move, text: &str) -> Stepped {
        if self.feed(&mut path, text)? {
            self.go(path)
        } else {
            Ok(())
        }
    }

    /// Starts on a text.
    fn enter(&mut self, mut path: Move, code: Code) -> Stepped {
        if self.feed(&mut path, self.program.literal(code))? {
            self.go_past_literal(path, code)
        } else {
            Ok(())
        }
    }

    fn go_past_literal(&mut self, path: Move, code: Code) -> Stepped {
        if self.program.site(code).action == Action::Nothing {
            self.go(path)
        } else {
            self.go_to(path, Node::Act(code))
        }
    }
}
