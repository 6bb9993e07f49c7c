//! `invocat parse`.

use serde::Serialize;

use super::json::{self, Number};
use super::{Failure, Input, Settings, accept, arguments, odds};
use crate::grammar::analysis::{Expected, Parse, parse};
use crate::session::Reply;
use crate::session::answers::show_parse;
use crate::source::Language;

pub(super) fn run(arguments: &arguments::Parse, settings: &Settings) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, &arguments.eval.texts)?
        .with_values(arguments.set.values())?;
    let text = &arguments.result;
    // Status 1 means no match, so a question that cannot be answered gets 2.
    let parsed: Parse = match input.language {
        Language::Invocat => {
            let grammar = accept(input.project(settings).load_lists(), settings.console)?;
            parse(&odds::question(&grammar)?, text, &settings.limits).map_err(Failure::Call)?
        }
        Language::Rules => super::rules::parse(&input, text, settings)?,
        Language::Story => return Err(Failure::usage("a story cannot be run backwards")),
    };
    if arguments.json {
        json::print_lines(&[ParseRecord::new(&parsed, text)])?;
    } else {
        let mut reply = Reply::default();
        show_parse(&parsed, text, &mut reply);
        settings.console.print(&reply)?;
    }
    if matches!(parsed, Parse::Match { .. }) {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

#[derive(Serialize)]
struct ParseRecord<'a> {
    #[serde(rename = "match")]
    is_match: bool,
    p: Number,
    #[serde(flatten)]
    mismatch: Option<MismatchRecord<'a>>,
}

#[derive(Serialize)]
struct MismatchRecord<'a> {
    matched: &'a str,
    expected: Vec<ExpectedRecord<'a>>,
    could_end: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ExpectedRecord<'a> {
    Text(&'a str),
    Number { from: i64, to: i64 },
}

impl<'a> ParseRecord<'a> {
    fn new(parsed: &'a Parse, text: &'a str) -> Self {
        match parsed {
            Parse::Match { chance, .. } => Self {
                is_match: true,
                p: (*chance).into(),
                mismatch: None,
            },
            Parse::Mismatch { matched, expected } => {
                let next = expected.iter().filter_map(|next| match *next {
                    Expected::Text(ref text) => Some(ExpectedRecord::Text(text)),
                    Expected::Number(from, to) => Some(ExpectedRecord::Number { from, to }),
                    Expected::End => None,
                });
                let mismatch = MismatchRecord {
                    matched: &text[..text.floor_char_boundary(*matched)],
                    expected: next.collect(),
                    could_end: expected.contains(&Expected::End),
                };
                Self {
                    is_match: false,
                    p: 0.0.into(),
                    mismatch: Some(mismatch),
                }
            }
        }
    }
}
