//! `invocat odds`.

use serde::Serialize;

use super::arguments::Odds;
use super::json::{self, Number};
use super::{Failure, Input, Settings, accept};
use crate::grammar::analysis::{self, Basis, Question, Ways};
use crate::grammar::{Grammar, Plan};
use crate::host::RealHost;
use crate::rules;
use crate::session::Reply;
use crate::session::answers::{DEFAULT_TOP, show_odds};
use crate::source::{Diagnostic, Language};

pub(super) fn run(arguments: &Odds, settings: &Settings) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, &arguments.eval.texts)?
        .with_values(arguments.set.values())?;
    if input.language != Language::Story && (arguments.auto.is_some() || arguments.runs.is_some()) {
        return Err(Failure::usage(
            "here `--auto` and `-n` are for stories, in `.multiverse` files",
        ));
    }
    let top = arguments.top.map(usize::from);
    let most = top.unwrap_or(DEFAULT_TOP);
    let odds = match input.language {
        Language::Invocat => {
            let grammar = accept(input.project(settings).load_lists(), settings.console)?;
            let mut question = question(&grammar)?;
            question.seed = arguments.seed.clone().unwrap_or(question.seed);
            analysis::odds(&question, most, &settings.limits)?
        }
        Language::Rules => {
            let loaded = input.project(settings).load_rules(None);
            let jobs = accept(loaded, settings.console)?.jobs;
            if jobs.is_empty() {
                return Err(Failure::usage(
                    "name a procedure to ask about, with `-e NAME`",
                ));
            }
            rules::odds(
                &jobs,
                most,
                arguments.seed.as_ref(),
                &RealHost,
                &settings.limits,
            )?
        }
        Language::Story => return super::story_odds::run(arguments, &input, settings),
    };
    if arguments.json {
        if let Some(warning) = &odds.warning {
            settings.console.report(warning.clone());
        }
        return json::print_lines(&[OddsRecord::new(&odds)]);
    }
    let mut reply = Reply::default();
    show_odds(&odds, top, &mut reply);
    Ok(settings.console.print(&reply)?)
}

pub(super) fn question(grammar: &Grammar) -> Result<Question<'_>, Failure> {
    let question = Question::fresh(&grammar.program, Plan::new(grammar));
    if !question.prints() {
        let error = Diagnostic::error("usage", "there is no text to ask about");
        return Err(Failure::Call(
            error.hint("give one with `-e`, as in `-e '(name)'`"),
        ));
    }
    Ok(question)
}

#[derive(Serialize)]
struct OddsRecord<'a> {
    exact: bool,
    ways: Option<String>,
    outcomes: Vec<OutcomeRecord<'a>>,
    rest: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    mean: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proven: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    samples: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Number>,
}

#[derive(Serialize)]
struct OutcomeRecord<'a> {
    text: &'a str,
    p: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Number>,
}

impl<'a> OddsRecord<'a> {
    /// Sampling is least sure of an even chance.
    const LEAST_SURE_SHARE: f64 = 0.5;

    fn new(odds: &'a analysis::Odds) -> Self {
        let error = |share: f64| odds.basis.error(share).map(Number::from);
        let samples = match odds.basis {
            Basis::Proven | Basis::Found => None,
            Basis::Sampled(runs) => Some(runs),
        };
        let outcomes = odds.outcomes.iter().map(|outcome| OutcomeRecord {
            text: &outcome.text,
            p: outcome.chance.into(),
            error: error(outcome.chance.to_f64()),
        });
        Self {
            exact: samples.is_none(),
            ways: match &odds.ways {
                Some(Ways::Infinite) => Some("infinite".into()),
                ways => ways.as_ref().and_then(Ways::digits),
            },
            outcomes: outcomes.collect(),
            rest: odds.rest.into(),
            mean: odds.numbers.as_ref().map(|numbers| numbers.mean.into()),
            proven: matches!(odds.basis, Basis::Found).then_some(false),
            samples,
            error: error(Self::LEAST_SURE_SHARE),
        }
    }
}
