//! The engine's rules once more, but taking every choice at once instead of one at random.
//!
//! Where a run stands is three interned values: what is still to do ([`Rest`]), what the names hold
//! (a world), and where the text is going (a cursor). Runs that come to the same place are therefore
//! equal, and their chances add up. Three things keep the places few:
//!
//! - a selection is made only when it is first needed, so that it can be matched against the text;
//! - a name is forgotten once nothing still to come can read it;
//! - when only counting, items that nothing can tell apart are taken as one.

mod assign;
mod canonical;
mod certain;
mod condition;
mod cursor;
mod deferred;
mod items;
mod listing;
mod number;
mod pick;
mod refer;
mod script;
mod search;
mod stack;
mod suffix;
mod weigh;
mod world;

use std::rc::Rc;

use hashbrown::HashMap;

pub(super) use cursor::{Cursor, Frontier, shared_start};
pub(super) use stack::{Node, Rest};
pub(super) use world::World;

use super::Question;
use super::cost;
use super::effort::Effort;
use super::graph::{Effects, Graph, Mask};
use super::maths::{Chance, Factor, Ways};
use crate::chance::dice::DiceError;
use crate::grammar::engine::State;
use crate::grammar::program::{Action, Code, ListId, NameId, Program, Reference};
use crate::grammar::syntax::Take;
use crate::intern::{Id, Interner};
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use script::{late_definitions, script};

pub(super) type Text = Id<Rc<str>>;
pub(super) const NO_TEXT: Text = Id::FIRST;

/// What the moves are wanted for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aim {
    /// The texts and their chances.
    Texts,
    /// The number of ways, and the chance of the likeliest one. Words that steer nothing are dropped.
    Count,
    /// Texts, each at least as likely as it really is. It forgets which of several like items was drawn,
    /// and which text a selection gave, so that far more runs come to the same place.
    Bound,
}

/// Where a run stands, apart from what it has still to do.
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
    Total(Code, crate::chance::Number),
}

/// One way for a run to go on, with its chance.
#[derive(Clone)]
pub(super) struct Move {
    pub(super) rest: Rest,
    pub(super) point: Point,
    /// What comes out of an open cursor.
    pub(super) printed: Text,
    pub(super) factor: Factor,
    pub(super) note: Option<Note>,
}

impl Move {
    /// Whether no choice was made for it.
    pub(super) fn is_forced(&self) -> bool {
        self.note.is_none() && self.factor.chance == Chance::ONE && self.factor.ways == Ways::ONE
    }

    /// A copy that has made one of several choices.
    fn branch(&self, factor: Factor, note: Option<Note>) -> Self {
        Self {
            rest: self.rest,
            point: self.point,
            printed: self.printed,
            factor,
            note,
        }
    }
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
    /// The first error seen that a test, a filter or a multiplier may give.
    pub(super) mistake: Option<Diagnostic>,
    /// The dice whose totals are being listed, which are to blame if the steps run out now.
    pub(super) current_dice: Option<Code>,
    state: &'a State,
    stacks: stack::Stacks,
    worlds: world::Worlds,
    tables: items::ItemTables,
    cursors: cursor::Cursors<'a>,
    throws: number::Throws,
    searches: search::Searches,
    /// The factors for the node that is being run again, now that its list has been weighed.
    weighed: Option<Id<weigh::Factors>>,
    list_masks: HashMap<ListId, Mask>,
    moves: Vec<Move>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(question: &'a Question<'_>, limits: &'a Limits) -> Self {
        let program = question.program;
        let state = &question.state;
        let graph = Graph::new(
            program,
            question.tasks.iter().map(|task| task.line.code),
            Some(state),
            limits,
        );
        let late = late_definitions(question, &graph);
        let script = script(question, &late);
        let effects = Effects::new(&graph, script.iter().map(|line| line.code));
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
            mistake: None,
            current_dice: None,
            state,
            stacks: stack::Stacks::default(),
            worlds: world::Worlds::without(&late),
            tables: items::ItemTables::default(),
            throws: number::Throws::default(),
            searches: search::Searches::default(),
            weighed: None,
            list_masks: HashMap::new(),
            moves: Vec::new(),
        };
        machine.start = machine.initial_stack(&script, &graph);
        machine
    }

    pub(super) fn with_aim<T>(&mut self, aim: Aim, work: impl FnOnce(&mut Self) -> T) -> T {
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
        // `(.s)` changes text that has been matched already, so not even a mismatch could be trusted.
        if self.effects.agreement.is_some() {
            return Err(self.effort.exhausted());
        }
        loop {
            self.moves.clear();
            let Some((node, below)) = self.top(rest) else {
                break;
            };
            self.effort.spend(cost::MOVE)?;
            let path = Move {
                rest: below,
                point,
                printed: NO_TEXT,
                factor: Factor::ONE,
                note: None,
            };
            self.run(node, path)?;
            if self.aim == Aim::Bound && self.is_reprint(point.cursor) {
                for path in &mut self.moves {
                    path.factor = Factor::ONE;
                }
            }
            let [only] = &self.moves[..] else { break };
            let goes_on = only.printed == NO_TEXT
                && only.is_forced()
                && !node.chooses()
                && self.top(only.rest).is_some_and(|(next, _)| !next.chooses());
            if !goes_on {
                break;
            }
            rest = only.rest;
            point = only.point;
        }
        std::mem::swap(moves, &mut self.moves);
        self.effort.spend(cost::MOVE * moves.len())
    }

    fn run(&mut self, node: Node, mut path: Move) -> Stepped {
        match node {
            Node::Text(code) => self.enter(path, code),
            Node::Act(site) => self.act(path, site),
            Node::Print(text) => self.print(path, &self.texts[text].clone()),
            Node::Named(site, undo) => self.after_computed_name(path, site, undo),
            Node::Numbered(target, undo) => self.after_number(path, target, undo),
            Node::Summed(site, undo) => self.after_computed_dice(path, site, undo),
            Node::Parameters {
                target,
                number,
                done,
            } => self.bind_parameters(path, target, number, done),
            Node::Restore(name, old) => self.restore(path, name, old),
            Node::Repeat {
                target,
                left,
                taken,
            } => self.repeat(path, target, left, taken),
            Node::Collect => {
                self.open(&mut path, cursor::Layer::Private);
                self.go(path)
            }
            Node::Sort(_, count) => self.sort(path, count),
            Node::Search(id) => self.search(path, self.searches.requests[id]),
            Node::Tried(site) => self.test_candidate(path, site),
            Node::Compare(comparing) => self.after_side(path, comparing),
            Node::Weigh(id) => self.weigh(path, id),
            Node::Multiplied(id) => self.after_multiplier(path, id),
            Node::Replace { site, change, done } => self.replace(path, site, change, done),
            Node::Refer { target, row } => self.refer(path, target, row),
            Node::Pick(name, take, allowed) => self.pick(path, name, take, allowed),
            Node::Choose(list) => self.choose(path, list),
            Node::Suffixed { site, outer } => self.after_suffix(path, site, outer),
            Node::Assign { id, done } => self.assign(path, id, done),
            Node::Selected(name, order) => self.after_selection(path, name, order),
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
            Action::Plain(..) | Action::Call(_) | Action::Tag(_) => {
                return self.with_undo(&whole, site, |machine, undo| {
                    machine.begin_reference(path, site, undo)
                });
            }
            Action::ComputedDice(text) => {
                return self.with_undo(&whole, site, |machine, undo| {
                    machine.work_out(path, text, Node::Summed(site, undo))
                });
            }
            Action::Dice(id) => return self.print_total(path, site, number::Thrown::Written(id)),
            Action::Silent(code) => {
                self.open(&mut path, cursor::Layer::Discard);
                path.rest = self.push(path.rest, Node::Close);
                return self.enter(path, code);
            }
            Action::Conditional(id) => return self.branch(path, site, id, 0),
            Action::Quoted(id) => return self.quoted(path, site, id),
            Action::Agree(..) => return Err(self.effort.exhausted()),
            Action::Choose(list) => Node::Choose(list),
            Action::Assign(id) => Node::Assign { id, done: 0 },
            Action::Pop(name) => Node::Pop(name),
            Action::Nothing
            | Action::Conditions(_)
            | Action::Halt
            | Action::Resume
            | Action::Leave => {
                return self.go(path);
            }
        };
        self.go_to(path, node)
    }

    fn reference(&self, site: Code) -> Reference<'a> {
        self.program
            .reference(site)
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
    fn print(&mut self, mut path: Move, text: &str) -> Stepped {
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
        if self.program.fixed_text(code).is_some() {
            self.go(path)
        } else {
            self.go_to(path, Node::Act(code))
        }
    }
}
