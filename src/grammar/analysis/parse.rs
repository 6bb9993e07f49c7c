//! Runs a grammar backwards: whether it can give a text, by which choices, and how likely that is.

use super::Question;
use super::chart::Chart;
use super::intern::Id;
use super::machine::{Cursor, Frontier, Machine, Note, Point, Rest};
use super::maths::{Chance, Likeliest, NONE, chances};
use crate::grammar::program::{NameId, Program};
use crate::grammar::syntax::Take;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, quoted};
use crate::source::{Diagnostic, Place};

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
    Ok(Some((
        end,
        chances(&chart.forest, &[end], &mut machine.effort)?[end as usize],
    )))
}

fn tree(machine: &Machine<'_>, chart: &Chart, likeliest: &Likeliest, end: u32) -> Vec<Branch> {
    /// Empty items can nest so that their tree doubles with each list.
    const MAX_VISITS: usize = 1_000_000;
    let mut branches = Vec::new();
    let mut visits = 0;
    // The items of one call, last first.
    let trail = |end: u32| {
        let before =
            |&item: &u32| Some(likeliest.term(item).nodes[0]).filter(|&before| before != NONE);
        std::iter::successors(Some(end), before).collect::<Vec<u32>>()
    };
    // Each call under way, with its depth and the selections under way in it.
    let mut calls = vec![(trail(end), 0, Vec::<Rest>::new())];
    while let Some((items, depth, selections)) = calls.last_mut().filter(|_| visits < MAX_VISITS) {
        let Some(item) = items.pop() else {
            calls.pop();
            continue;
        };
        visits += 1;
        let term = likeliest.term(item);
        let rest = chart.items[item as usize].rest;
        while selections
            .pop_if(|base| !machine.stands_on(rest, *base))
            .is_some()
        {}
        let here = *depth + selections.len();
        match chart.notes.get(term.factor as usize).copied().flatten() {
            Some(note) => {
                branches.push(branch(machine, note, here, chart.forest.factor(term)));
                match note {
                    Note::Selection(_, base) => selections.push(base),
                    Note::Item(..) => *depth += 1,
                    _ => {}
                }
            }
            None if term.nodes[1] != NONE => calls.push((trail(term.nodes[1]), here, Vec::new())),
            None => {}
        }
    }
    branches
}

fn branch(machine: &Machine<'_>, note: Note, depth: usize, chance: Chance) -> Branch {
    let program = machine.program;
    let (asked, given, place) = match note {
        Note::Item(from, list, item) => (
            from.map_or("( | )".into(), |(name, take)| {
                reference(program, name, take)
            }),
            program.spelled(list, item as usize).into(),
            Some(program.item_place(list, item as usize)),
        ),
        Note::Kept(name, take, text) => (
            reference(program, name, take),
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
    let short = |text: String| clip(&text, 200).into_owned();
    Branch {
        depth,
        asked: short(asked),
        given: short(given),
        chance: (chance < Chance::ONE).then(|| chance.tidied()),
        place,
    }
}

fn reference(program: &Program, name: NameId, take: Take) -> String {
    let name = program.names.text(name);
    if take == Take::Draw {
        format!("{{{name}}}")
    } else {
        format!("({name})")
    }
}

/// Names what cannot be run backwards, if the work went on something that had to be listed in full.
fn refusal(stop: Stop, machine: &Machine<'_>, chart: &Chart) -> Diagnostic {
    const LOOKED_AT: usize = 1000;
    let program = machine.program;
    let last = (0..chart.items.len() as u32).rev().take(LOOKED_AT);
    let unseen: Vec<u32> = last
        .filter(|&item| machine.holds_text_back(chart.items[item as usize].point.cursor))
        .collect();
    let culprit = unseen
        .first()
        .filter(|_| 5 * unseen.len() > LOOKED_AT)
        .and_then(|&item| {
            let mut nodes = chart
                .callers(item)
                .flat_map(|item| machine.nodes(item.rest))
                .take(100_000);
            nodes.find_map(|node| machine.gatherer(node))
        });
    match machine.throwing.or(culprit) {
        _ if stop == Stop::Interrupted => stop.diagnostic(""),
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
