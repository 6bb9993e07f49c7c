//! `invocat odds`.

use super::arguments::{Odds, Shared};
use super::{Failure, Input, lists, print, report};
use crate::grammar::analysis::{self, Basis, Question, Ways};
use crate::grammar::{Grammar, Plan};
use crate::session::Reply;
use crate::session::answers::{DEFAULT_TOP, show_odds};
use crate::source::{Diagnostic, Diagnostics, Language};

pub(super) fn run(arguments: &Odds, shared: &Shared) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, false)?;
    if input.language != Language::Invocat {
        return Err(Failure::usage(
            "`odds` is for lists: Invocat, Tracery and tables",
        ));
    }
    let grammar = load(&input, &arguments.texts, shared)?;
    let top = arguments.top.map(usize::from);
    let mut question = question(&grammar)?;
    question.seed = arguments.seed.clone().unwrap_or(question.seed);
    let odds = analysis::odds(&question, top.unwrap_or(DEFAULT_TOP), &shared.limits)?;
    if arguments.json {
        odds.warning
            .iter()
            .for_each(|warning| shared.console.report(warning.clone()));
        return print(json(&odds).as_bytes());
    }
    let mut reply = Reply::default();
    show_odds(&odds, top, &mut reply);
    Ok(shared.console.print(&reply)?)
}

/// Loads the files and texts that a question is about, and reports what is wrong with them.
pub(super) fn load(input: &Input, texts: &[String], shared: &Shared) -> Result<Grammar, Failure> {
    let mut diagnostics = Diagnostics::default();
    let grammar = lists::load(input, texts, shared, &mut diagnostics);
    grammar.warn_of_misspellings(&mut diagnostics);
    report(diagnostics, shared.console).map(|()| grammar)
}

pub(super) fn question(grammar: &Grammar) -> Result<Question<'_>, Failure> {
    let question = Question::fresh(&grammar.program, Plan::new(grammar));
    let silent = || {
        Diagnostic::error("usage", "there is no text to ask about")
            .hint("give one with `-e`, as in `-e '(name)'`")
    };
    if question.prints() {
        Ok(question)
    } else {
        Err(Failure::Call(silent()))
    }
}

/// Written by hand, because a chance may be too small for a float.
fn json(odds: &analysis::Odds) -> String {
    let error = |share: f64| {
        odds.basis
            .error(share)
            .map_or_else(String::new, |error| format!(r#","error":{error:?}"#))
    };
    let outcomes = odds.outcomes.iter().map(|outcome| {
        format!(
            r#"{{"text":{},"p":{}{}}}"#,
            serde_json::Value::from(&*outcome.text),
            outcome.chance,
            error(outcome.chance.to_f64())
        )
    });
    let outcomes = outcomes.collect::<Vec<_>>().join(",");
    let ways = serde_json::Value::from(match &odds.ways {
        Some(Ways::Infinite) => Some("infinite".into()),
        ways => ways.as_ref().and_then(Ways::digits),
    });
    let (exact, basis) = match odds.basis {
        Basis::Proven => (true, String::new()),
        Basis::Found => (true, r#","proven":false"#.into()),
        Basis::Sampled(runs) => (false, format!(r#","samples":{runs}{}"#, error(0.5))),
    };
    let mean = odds.numbers.as_ref().map_or_else(String::new, |numbers| {
        format!(r#","mean":{:?}"#, numbers.mean)
    });
    format!(
        r#"{{"exact":{exact},"ways":{ways},"outcomes":[{outcomes}],"rest":{:?}{mean}{basis}}}"#,
        odds.rest
    ) + "\n"
}
