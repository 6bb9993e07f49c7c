//! Explains a fault. The engine keeps no history, so a limit is explained by rolling again, traced.

use hashbrown::HashMap;

use super::{AtRandom, Choice, Context, Engine, Fault, Guide, Tracer};
use crate::grammar::program::Line;
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, count, quoted};

/// Enough steps to fill a tracer.
const MAX_REPLAYED_STEPS: u64 = 600_000;
/// How much of a cycle a message shows: its lists, each name, and the definitions pointed at.
const MAX_SHOWN_LISTS: usize = 6;
const MAX_NAME_CHARS: usize = 40;
const MAX_SHOWN_PLACES: usize = 3;

impl Fault {
    /// The context must be as it was before the line was evaluated, and is left so.
    pub(crate) fn explain(self, context: &mut Context<'_>, line: Line) -> Diagnostic {
        let program = context.program;
        let stop = match self {
            Self::Dice(site, error) => return error.diagnostic(program, site),
            Self::Mistake(error) => return *error,
            Self::Stopped(Stop::Interrupted) | Self::Paused(_) | Self::Uncertain => {
                return Stop::Interrupted.diagnostic("");
            }
            Self::Stopped(stop) => stop,
        };
        let limits = Limits {
            max_steps: context.limits.max_steps.min(MAX_REPLAYED_STEPS),
            ..Limits::default()
        };
        let mark = context.state.mark();
        let mut tracer = Tracer::new(line);
        let mut again = Context {
            program,
            state: context.state,
            generator: &mut context.generator.clone(),
            limits: &limits,
        };
        // It is expected to fail; only the trace matters.
        let _ = Engine::default().evaluate(
            &mut again,
            line.code,
            Some(Guide {
                chooser: &mut AtRandom,
                tracer: &mut tracer,
            }),
        );
        let place = program.source(line.code).place(line.span);
        let diagnostic = stop.diagnostic("this line").at(place, "");
        let chain: Vec<&str> = tracer
            .unfinished()
            .into_iter()
            .filter_map(|id| tracer.choices[id].list.as_deref())
            .collect();
        let diagnostic = match cycle(&chain) {
            Some(cycle) => name_the_cycle(diagnostic, context, cycle),
            None => name_the_commonest_list(diagnostic, &tracer.choices, stop),
        };
        context.state.roll_back(mark);
        diagnostic
    }
}

/// The shortest way from the name that recurs most in a chain of lists back to itself.
fn cycle<'a>(chain: &'a [&'a str]) -> Option<&'a [&'a str]> {
    let name = commonest(chain.iter().copied())?;
    let repeats: Vec<usize> = (0..chain.len()).filter(|&at| chain[at] == name).collect();
    repeats
        .windows(2)
        .map(|pair| &chain[pair[0]..pair[1]])
        .min_by_key(|cycle| cycle.len())
}

/// Of names that tie, the first.
fn commonest<'a>(names: impl DoubleEndedIterator<Item = &'a str> + Clone) -> Option<&'a str> {
    let mut times: HashMap<&str, usize> = HashMap::new();
    for name in names.clone() {
        *times.entry(name).or_default() += 1;
    }
    names.rev().max_by_key(|name| times[name])
}

fn name_the_cycle(mut diagnostic: Diagnostic, context: &Context<'_>, cycle: &[&str]) -> Diagnostic {
    let program = context.program;
    let mut path: Vec<String> = cycle
        .iter()
        .take(MAX_SHOWN_LISTS)
        .map(|name| clip(name, MAX_NAME_CHARS).into())
        .collect();
    if cycle.len() > MAX_SHOWN_LISTS {
        path.push(format!(
            "({})",
            count(cycle.len() - MAX_SHOWN_LISTS, "more list")
        ));
    }
    path.push(path[0].clone());
    for (index, name) in cycle.iter().enumerate().take(MAX_SHOWN_PLACES) {
        if let Some(origin) = program
            .names
            .find(name)
            .and_then(|id| context.state.slot(id).origin)
        {
            let next = quoted(cycle[(index + 1) % cycle.len()]);
            diagnostic = diagnostic.at(
                program.assign_place(origin),
                format!("this leads to {next}"),
            );
        }
    }
    diagnostic
        .adding(&format!(", going round {}", path.join(" → ")))
        .hint(
            "give one of these lists an item that does not lead back, or make such items likelier",
        )
}

fn name_the_commonest_list(diagnostic: Diagnostic, choices: &[Choice], stop: Stop) -> Diagnostic {
    let diagnostic = match commonest(choices.iter().filter_map(|choice| choice.list.as_deref())) {
        Some(name) => diagnostic.adding(&format!(", mostly through {}", quoted(name))),
        None => diagnostic,
    };
    match stop {
        Stop::Steps(_) => {
            diagnostic.hint("ask for fewer picks and dice, or raise the limit with `--max-steps`")
        }
        _ => diagnostic.hint("make the text smaller; for many results, use `-n`"),
    }
}
