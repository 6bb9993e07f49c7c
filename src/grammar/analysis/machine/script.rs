//! Turns the lines of a question into the machine's first stack of work.

use super::{Machine, Node, Rest};
use crate::grammar::analysis::Question;
use crate::grammar::analysis::graph::Graph;
use crate::grammar::program::{Code, NameId, Write};

pub(super) struct ScriptLine {
    step: u32,
    pub(super) code: Code,
    prints: bool,
}

/// The lists that are needed before their definition's turn. They are defined in their turn, like selections.
pub(super) fn late_definitions(question: &Question<'_>, graph: &Graph<'_>) -> Vec<NameId> {
    let names = &question.program.names;
    let defined_at = |name: NameId| question.state.slot(name).first_step();
    let last_step = names.ids().map(defined_at).max().unwrap_or(0);
    let early = question.tasks.iter().filter(|task| task.step < last_step);
    let needed_at = graph.first_reached(early.map(|task| (task.step, task.line.code)));
    names
        .ids()
        .filter(|&name| needed_at[graph.name_node(name) as usize] < defined_at(name))
        .collect()
}

/// The question's lines and the late definitions, in order.
pub(super) fn script(question: &Question<'_>, late: &[NameId]) -> Vec<ScriptLine> {
    let mut script = Vec::new();
    for task in &question.tasks {
        script.push(ScriptLine {
            step: task.step,
            code: task.line.code,
            prints: task.prints,
        });
    }
    for &name in late {
        let slot = question.state.slot(name);
        if let Some(origin) = slot.origin {
            script.push(ScriptLine {
                step: slot.first_step(),
                code: question.program.assign(origin).code,
                prints: false,
            });
        }
    }
    script.sort_by_key(|line| line.step);
    script
}

impl Machine<'_> {
    /// Leaves out the statements that no printed line depends on.
    pub(super) fn initial_stack(&mut self, script: &[ScriptLine], graph: &Graph<'_>) -> Rest {
        let assigned: Vec<Option<NameId>> =
            script.iter().map(|line| self.only_assigned(line)).collect();
        let lines = script.iter().zip(&assigned);
        let mut reached = Vec::new();
        if assigned.iter().any(Option::is_some) {
            let others = lines.clone().filter(|(_, name)| name.is_none());
            reached = graph.reachable(others.map(|(line, _)| line.code.0));
        }
        let mut rest = Rest::FIRST;
        let mut is_last_printed = true;
        for (line, name) in lines.rev() {
            if name.is_some_and(|name| !reached[graph.name_node(name) as usize]) {
                continue;
            }
            if line.prints && !std::mem::take(&mut is_last_printed) {
                let line_break = self.texts.intern_copy("\n");
                rest = self.push(rest, Node::Print(line_break));
            }
            if line.prints || self.effects.of_text(line.code).writes & self.live(rest) != 0 {
                rest = self.push_text(rest, line.code);
            }
        }
        rest
    }

    /// The name that a statement gives a value, if it does nothing else.
    fn only_assigned(&mut self, line: &ScriptLine) -> Option<NameId> {
        match self.program.describe(line.code).write? {
            Write::Assign(assign) => {
                (!line.prints && self.list_mask(assign.list).writes == 0).then_some(assign.name)
            }
            Write::Pop(_) => None,
        }
    }
}
