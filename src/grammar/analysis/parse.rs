//! Runs a grammar backwards: whether it can give a text, by which choices, and how likely that is.

use super::chart::Chart;
use super::machine::{Cursor, Frontier, Machine, Note, Point, Rest};
use super::maths::{Chance, Likeliest, NONE, chances};
use super::{Question, bracketed};
use crate::grammar::program::Code;
use crate::intern::Id;

use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, quoted};
use crate::source::{Diagnostic, Place};

/// Empty items can nest so that their tree doubles with each list.
const MAX_TREE_VISITS: usize = 1_000_000;
const MAX_BRANCH_CHARS: usize = 200;

#[derive(Debug)]
pub(crate) enum Parse {
    Match {
        /// Of all the ways to get the text together.
        chance: Chance,
        /// Of the likeliest way, which is the one shown.
        likeliest: Option<Chance>,
        /// In reading order, each before those that its item leads to.
        choices: Vec<Branch>,
    },
    Mismatch {
        /// How many bytes of the text some run matches.
        matched: usize,
        expected: Vec<Expected>,
    },
}

/// Something that could have come next.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Expected {
    Text(String),
    /// A total of dice, which lies between these.
    Number(i64, i64),
    End,
}

/// One choice in the tree.
#[derive(Debug)]
pub(crate) struct Branch {
    pub(crate) depth: usize,
    /// `(colour)`, `{card}`, `[[2d6]]`, `hero <!`, or `( | )` for a choice in place.
    pub(crate) asked: String,
    /// The item as it is spelled, or the total.
    pub(crate) given: String,
    /// None if there was no choice.
    pub(crate) chance: Option<Chance>,
    pub(crate) place: Option<Place>,
}

pub(crate) fn parse(
    question: &Question<'_>,
    text: &str,
    limits: &Limits,
) -> Result<Parse, Diagnostic> {
    let mut machine = Machine::new(question, limits);
    let mut chart = Chart::default();
    let outcome = match_text(&mut machine, &mut chart, text);
    let Some((end, chance)) = outcome.map_err(|stop| refusal(stop, &machine, &chart))? else {
        let frontier = machine.frontier;
        return Ok(Parse::Mismatch {
            matched: frontier.reached,
            expected: frontier.expected.into_iter().collect(),
        });
    };
    let mut likeliest = Likeliest::default();
    likeliest.solve(&chart.forest, [end]);
    let choices = tree(&machine, &chart, &likeliest, end);
    Ok(Parse::Match {
        chance: chance.tidied(),
        likeliest: Some(likeliest.chance(end).tidied()),
        choices,
    })
}

/// The item at which the whole text has been matched, and its chance.
pub(super) fn match_text(
    machine: &mut Machine<'_>,
    chart: &mut Chart,
    text: &str,
) -> Result<Option<(u32, Chance)>, Stop> {
    machine.frontier = Frontier::new(text);
    let start = Point {
        world: Id::FIRST,
        cursor: machine.cursor(Cursor::At(0)),
    };
    let mut whole = None;
    for end in chart.solve(machine, machine.start, start, 0)? {
        match machine.position(chart.items[end as usize].point.cursor) {
            Some(at) if at < text.len() => machine.frontier.reach(at, || Some(Expected::End)),
            _ => whole = Some(end),
        }
    }
    let Some(end) = whole else { return Ok(None) };
    let chances = chances(&chart.forest, &[end], &mut machine.effort)?;
    Ok(Some((end, chances[end as usize])))
}

/// A call of the chart whose choices are being listed.
struct OpenCall {
    /// Those still to visit, last first.
    items: Vec<u32>,
    depth: usize,
    /// The work below each selection that is under way in it.
    selections: Vec<Rest>,
}

fn tree(machine: &Machine<'_>, chart: &Chart, likeliest: &Likeliest, end: u32) -> Vec<Branch> {
    let open = |end: u32, depth: usize| {
        let before = |&item: &u32| {
            let [before, _] = likeliest.term(item).nodes;
            (before != NONE).then_some(before)
        };
        OpenCall {
            items: std::iter::successors(Some(end), before).collect(),
            depth,
            selections: Vec::new(),
        }
    };
    let mut branches = Vec::new();
    let mut visits = 0;
    let mut calls = vec![open(end, 0)];
    while visits < MAX_TREE_VISITS
        && let Some(call) = calls.last_mut()
    {
        let Some(item) = call.items.pop() else {
            calls.pop();
            continue;
        };
        visits += 1;
        let term = likeliest.term(item);
        let [_, callee_end] = term.nodes;
        let rest = chart.items[item as usize].rest;
        while let Some(&base) = call.selections.last()
            && !machine.stands_on(rest, base)
        {
            call.selections.pop();
        }
        let depth = call.depth + call.selections.len();
        if let Some(&Some(note)) = chart.notes.get(term.factor as usize) {
            branches.push(branch(machine, note, depth, chart.forest.factor(term)));
            match note {
                Note::Selection(_, base) => call.selections.push(base),
                Note::Item(..) => call.depth += 1,
                Note::Selected(..) | Note::Kept(..) | Note::Total(..) => {}
            }
        } else if callee_end != NONE {
            calls.push(open(callee_end, depth));
        }
    }
    branches
}

fn branch(machine: &Machine<'_>, note: Note, depth: usize, chance: Chance) -> Branch {
    let program = machine.program;
    let (asked, given, place) = match note {
        Note::Item(from, list, item) => (
            from.map_or("( | )".into(), |(name, take)| {
                bracketed(program.names.text(name), take)
            }),
            program.spelled(list, item as usize).into(),
            Some(program.item_place(list, item as usize)),
        ),
        Note::Kept(name, take, text) => (
            bracketed(program.names.text(name), take),
            machine.texts[text].to_string(),
            None,
        ),
        Note::Selected(name, list, item) => (
            format!("{} <-", program.names.text(name)),
            program.spelled(list, item as usize).into(),
            Some(program.item_place(list, item as usize)),
        ),
        Note::Selection(name, _) => (
            format!("{} <!", program.names.text(name)),
            String::new(),
            None,
        ),
        Note::Total(site, total) => (
            program.written(site).into(),
            total.to_string(),
            Some(program.place(site)),
        ),
    };
    let short = |text: String| clip(&text, MAX_BRANCH_CHARS).into_owned();
    Branch {
        depth,
        asked: short(asked),
        given: short(given),
        chance: (chance < Chance::ONE).then(|| chance.tidied()),
        place,
    }
}

/// The action whose text the latest work went on, if much of that text could not be matched as it came.
fn culprit(machine: &Machine<'_>, chart: &Chart) -> Option<Code> {
    const LATEST_ITEMS: usize = 1000;
    const MAX_UNMATCHED_ITEMS: usize = LATEST_ITEMS / 5;
    const MAX_NODES_SEARCHED: usize = 100_000;
    let latest = (0..chart.items.len() as u32).rev().take(LATEST_ITEMS);
    let unmatched: Vec<u32> = latest
        .filter(|&item| machine.holds_text_back(chart.items[item as usize].point.cursor))
        .collect();
    if unmatched.len() <= MAX_UNMATCHED_ITEMS {
        return None;
    }
    chart
        .callers(unmatched[0])
        .flat_map(|item| machine.nodes(item.rest))
        .take(MAX_NODES_SEARCHED)
        .find_map(|node| machine.collecting_action(node))
}

/// Names what cannot be run backwards, if the work went on something that had to be listed in full.
fn refusal(stop: Stop, machine: &Machine<'_>, chart: &Chart) -> Diagnostic {
    if stop == Stop::Interrupted {
        return stop.diagnostic("");
    }
    let program = machine.program;
    if let Some(site) = machine.effects.agreement {
        let message = format!("{} cannot be run backwards", quoted(program.written(site)));
        return Diagnostic::error("unsupported", message)
            .at(program.place(site), "this depends on the text round it")
            .hint("a suffix on a reference can be, as in `(owl.a)` or `(coin.s)`");
    }
    let current = machine.current_filter().or(machine.current_dice);
    match current.or_else(|| culprit(machine, chart)) {
        Some(site) => {
            let message = format!("{} cannot be run backwards", quoted(program.written(site)));
            Diagnostic::error("unsupported", message)
                .at(program.place(site), "every value of this would have to be tried, and there are too many")
                .hint("give it fewer values, or raise the limit with `--max-steps`")
        }
        None => stop.diagnostic("matching this text").hint(
            "there are too many ways to get it; try a shorter text, or raise the limit with `--max-steps`",
        ),
    }
}
