//! The loop, and the dispatch of everything that is not a plain pick.

#![deny(clippy::wildcard_enum_match_arm)]

use std::sync::Arc;

use super::call::CallFrame;
use super::change::ChangeFrame;
use super::condition::TestFrame;
use super::fast_path::Exit;
use super::pick::Among;
use super::reader::Suffixed;
use super::search::{Probe, Search};
use super::spending::STEPS_BETWEEN_CHECKS;
use super::weigh::Weighing;
use super::{Fault, Guide, Inflections, Linked, Narrowing, Notices, Output, State};
use crate::chance::Generator;
use crate::chance::dice::Scratch;
use crate::grammar::program::{Action, AssignId, Code, Line, NameId, Program};
use crate::grammar::syntax::Take;
use crate::source::Diagnostic;
use crate::source::limits::Limits;

/// The stack of returns grows by half, within these bounds.
const MIN_RETURNS_ADDED: usize = 64;
const MAX_RETURNS_ADDED: usize = 1 << 20;

/// The memory that evaluation works in. Keep one, and nothing is allocated from run to run.
#[derive(Debug, Default)]
pub(crate) struct Engine {
    pub(crate) output: Output,
    pub(crate) notices: Notices,
    /// The steps taken in all.
    pub(crate) steps: u64,
    /// To use in place of the program's ops, if it is always the same program and script.
    pub(crate) linked: Option<Arc<Linked>>,
    pub(crate) inflections: Inflections,
    /// Where to go when the present text ends. Only the first `depth` count.
    pub(super) returns: Vec<Code>,
    pub(super) depth: usize,
    /// One for each `Code::RESUME` among the returns.
    pub(super) frames: Vec<Frame>,
    /// Where each value ends, for the actions that evaluate several in a row.
    pub(super) ends: Vec<usize>,
    /// The suffixes of the references under way, one after another.
    pub(super) suffixes: String,
    pub(super) scratch: String,
    pub(super) suffixed: Suffixed,
    pub(super) numbers: Scratch,
    /// The weights for the pick that comes next, if its list has guards or multipliers.
    pub(super) narrowing: Narrowing,
    pub(super) weighings: Vec<Weighing>,
    pub(super) searches: Vec<Search>,
    pub(super) probe: Option<Probe>,
    /// Where in the output each article ends that does not know its word yet.
    pub(super) articles: Vec<usize>,
}

/// How much each of the engine's stacks holds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Depths {
    returns: u32,
    frames: u32,
    ends: u32,
    suffixes: u32,
    weighings: u32,
    searches: u32,
    articles: u32,
}

/// What an evaluation reads and changes.
pub(crate) struct Context<'a> {
    pub(crate) program: &'a Program,
    pub(crate) state: &'a mut State,
    pub(crate) generator: &'a mut Generator,
    pub(crate) limits: &'a Limits,
}

/// An action that waits for some text to be evaluated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) site: Code,
    /// Where in the output that text starts.
    pub(super) start: usize,
    /// The journal's length when the action began.
    pub(super) since: u32,
    pub(super) task: Task,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Assign {
        id: AssignId,
        items_done: u32,
    },
    Call(CallFrame),
    /// Applies the suffixes from `next` to the end of `Engine::suffixes`, then drops those from `base`.
    Suffixes {
        base: u32,
        next: u32,
    },
    Tag,
    Dice,
    Silent,
    Test(TestFrame),
    Multiplier,
    /// Does its site's action again, now that its list has been weighed.
    Again,
    /// Tests a filter's candidate.
    Try,
    Change(ChangeFrame),
}

pub(super) struct Run<'a, 'g> {
    pub(super) program: &'a Program,
    pub(super) state: &'a mut State,
    pub(super) generator: &'a mut Generator,
    pub(super) engine: &'a mut Engine,
    pub(super) guide: Option<Guide<'g>>,
    /// Where the guide waits during a probe.
    pub(super) hidden_guide: Option<Guide<'g>>,
    /// Whether there is a guide or a probe, which must hear of every pick.
    pub(super) is_watched: bool,
    pub(super) limits: &'a Limits,
    /// The steps left before the next look at Ctrl-C and at memory.
    pub(super) fuel: u64,
    /// The steps left after those.
    pub(super) reserve: u64,
    /// Where this statement's text starts in the output.
    pub(super) start: usize,
}

#[derive(Clone, Copy)]
enum Job {
    Text(Code),
    Weigh(NameId),
}

/// Where to go on from.
pub(super) type Next = Result<Code, Fault>;

impl Engine {
    /// Appends a text's result to the output. After a fault, the caller rolls the state back.
    pub(crate) fn evaluate(
        &mut self,
        context: &mut Context<'_>,
        code: Code,
        guide: Option<Guide<'_>>,
    ) -> Result<(), Fault> {
        self.run(context, Job::Text(code), guide)
    }

    /// What a name's guards and multipliers leave of its list now. The caller rolls the state back.
    pub(crate) fn weigh(
        &mut self,
        context: &mut Context<'_>,
        name: NameId,
    ) -> Result<Narrowing, Fault> {
        self.run(context, Job::Weigh(name), None)?;
        Ok(std::mem::take(&mut self.narrowing))
    }

    fn run(
        &mut self,
        context: &mut Context<'_>,
        job: Job,
        guide: Option<Guide<'_>>,
    ) -> Result<(), Fault> {
        let Context {
            program,
            state,
            generator,
            limits,
        } = context;
        state.fit(program);
        let start = self.output.len;
        let fuel = limits.max_steps.min(STEPS_BETWEEN_CHECKS);
        self.depth = 0;
        let mut run = Run {
            program,
            state,
            generator,
            engine: self,
            is_watched: guide.is_some(),
            guide,
            hidden_guide: None,
            limits,
            fuel,
            reserve: limits.max_steps - fuel,
            start,
        };
        let outcome = run.finish(job);
        self.steps = (limits.max_steps - run.fuel - run.reserve).wrapping_add(self.steps);
        if outcome.is_err() {
            self.abandon(start);
        }
        outcome
    }

    #[cold]
    fn abandon(&mut self, start: usize) {
        self.output.len = start;
        self.frames = Vec::new();
        self.ends.clear();
        self.suffixes.clear();
        self.narrowing = Narrowing::NONE;
        self.weighings = Vec::new();
        self.searches = Vec::new();
        self.probe = None;
        self.articles.clear();
    }

    /// Evaluates a line by itself and gives its text. If it fails, nothing has changed.
    pub(crate) fn roll(
        &mut self,
        context: &mut Context<'_>,
        line: Line,
    ) -> Result<&str, Diagnostic> {
        let mark = context.state.mark();
        let before = context.generator.clone();
        self.output.truncate(0);
        match self.evaluate(context, line.code, None) {
            Ok(()) => Ok(self.output.text_from(0)),
            Err(fault) => {
                context.state.roll_back(mark);
                *context.generator = before;
                Err(fault.explain(context, line))
            }
        }
    }
}

impl Run<'_, '_> {
    #[inline(always)]
    fn finish(&mut self, job: Job) -> Result<(), Fault> {
        self.return_to(Code::HALT);
        let mut code = match job {
            Job::Text(code) => code,
            Job::Weigh(name) => {
                let among = Among::Name(name, Take::Pick);
                match self.unweighed(among) {
                    Some(list) => self.weigh(among, list)?,
                    None => Code::END,
                }
            }
        };
        loop {
            code = match self.fast_path(code) {
                Exit::Act(Code::HALT) => break,
                Exit::Act(site) => match self.act(site) {
                    Ok(code) => code,
                    Err(fault) => self.recover(fault)?,
                },
                Exit::NeedsCapacity(code) => self.make_room(code)?,
            };
        }
        if !self.engine.articles.is_empty() {
            self.finish_articles(self.start)?;
        }
        self.check_text(0)
    }

    #[cold]
    #[inline(never)]
    fn agreement_as_name(&mut self, site: Code, name: NameId) -> Next {
        self.plain(site, name, Take::Pick)
    }

    #[cold]
    #[inline(never)]
    fn act_again(&mut self, site: Code) -> Next {
        self.act(site)
    }

    #[inline]
    pub(super) fn depths(&self) -> Depths {
        let engine = &*self.engine;
        Depths {
            returns: engine.depth as u32,
            frames: engine.frames.len() as u32,
            ends: engine.ends.len() as u32,
            suffixes: engine.suffixes.len() as u32,
            weighings: engine.weighings.len() as u32,
            searches: engine.searches.len() as u32,
            articles: engine.articles.len() as u32,
        }
    }

    /// Drops all the work that has been begun since.
    pub(super) fn unwind(&mut self, to: Depths) {
        let engine = &mut *self.engine;
        engine.depth = to.returns as usize;
        engine.frames.truncate(to.frames as usize);
        engine.ends.truncate(to.ends as usize);
        engine.suffixes.truncate(to.suffixes as usize);
        engine.weighings.truncate(to.weighings as usize);
        engine.searches.truncate(to.searches as usize);
        engine.articles.truncate(to.articles as usize);
    }

    #[cold]
    fn make_room(&mut self, code: Code) -> Next {
        let size = self.program.literal(code).len();
        self.check_text(size)?;
        self.engine.output.make_room(size);
        // Pushing and popping leaves room for one more return.
        self.return_to(code);
        self.engine.depth -= 1;
        Ok(code)
    }

    #[inline(always)]
    fn act(&mut self, site: Code) -> Next {
        match self.program.site(site).action {
            Action::Plain(name, take, _) if self.state.is_defined(name) => {
                self.plain(site, name, take)
            }
            Action::Plain(name, take, missing) => self.suffixed(site, name, take, missing),
            Action::Resume => self.resume(),
            Action::Call(id) => self.begin_call(site, id),
            Action::Choose(list) => self.choose_in_place(site, list),
            Action::Assign(id) => self.begin_assign(site, id),
            Action::Dice(id) => {
                let total = self.throw(site, self.program.dice(id))?;
                self.print_number(total)
            }
            Action::ComputedDice(code) => self.evaluate_for(site, Task::Dice, code),
            Action::Conditional(id) => match self.branch_at_once(id) {
                Some(branch) => Ok(branch),
                None => self.branch(site, id, 0),
            },
            Action::Quoted(id) => self.begin_quoted(site, id),
            Action::Agree(_, name) if self.state.is_defined(name) => {
                self.agreement_as_name(site, name)
            }
            Action::Agree(agreement, _) => self.agree(agreement),
            Action::Tag(id) => self.begin_tag(site, id),
            Action::Silent(code) => self.evaluate_for(site, Task::Silent, code),
            Action::Pop(name) => {
                self.state.uncover(self.program, name);
                self.spend(1)?;
                Ok(Code::END)
            }
            Action::Leave => {
                if !self.engine.articles.is_empty() {
                    self.leave_with_articles();
                } else if let Some(guide) = &mut self.guide {
                    guide.tracer.leave(&self.engine.output);
                }
                Ok(Code::END)
            }
            Action::Nothing | Action::Conditions(_) | Action::Halt => Ok(Code::END),
        }
    }

    #[inline(always)]
    fn resume(&mut self) -> Next {
        let Some(frame) = self.engine.frames.pop() else {
            return Ok(Code::END);
        };
        if !self.engine.articles.is_empty() {
            self.finish_articles_of(frame)?;
        }
        match frame.task {
            Task::Test(test) => self.continue_test(frame, test),
            Task::Multiplier => self.finish_multiplier(frame),
            Task::Again => self.act_again(frame.site),
            Task::Try => self.test_candidate(frame),
            Task::Change(change) => self.continue_change(frame, change),
            Task::Assign { id, items_done } => self.continue_assign(frame, id, items_done + 1),
            Task::Call(call) => self.continue_call(frame, call),
            Task::Suffixes { base, next } => self.apply_suffixes(frame, base, next),
            Task::Tag => self.finish_tag(frame.site, frame.start),
            Task::Dice => self.finish_dice(frame),
            Task::Silent => {
                self.cut(frame.start)?;
                Ok(Code::END)
            }
        }
    }

    #[inline(always)]
    pub(super) fn return_to(&mut self, code: Code) {
        let Engine { returns, depth, .. } = &mut *self.engine;
        if *depth == returns.len() {
            returns.resize(
                *depth + (*depth / 2).clamp(MIN_RETURNS_ADDED, MAX_RETURNS_ADDED),
                Code::END,
            );
        }
        returns[*depth] = code;
        *depth += 1;
    }

    #[inline]
    pub(super) fn frame(&self, site: Code, task: Task) -> Frame {
        Frame {
            site,
            start: self.engine.output.len,
            since: self.state.journal_len() as u32,
            task,
        }
    }

    /// Arranges for a frame to be resumed when the text evaluated next has ended.
    #[inline]
    pub(super) fn suspend(&mut self, frame: Frame) {
        self.engine.frames.push(frame);
        self.return_to(Code::RESUME);
    }

    /// Takes a step, and goes on with a text whose result the task needs.
    pub(super) fn evaluate_for(&mut self, site: Code, task: Task, code: Code) -> Next {
        self.spend(1)?;
        self.suspend(self.frame(site, task));
        Ok(code)
    }
}
