//! `invocat parse`.

use serde_json::Value;

use super::arguments::{self, Shared};
use super::{Failure, Input, odds, print};
use crate::grammar::analysis::{Expected, Parse, parse};
use crate::session::Reply;
use crate::session::answers::show_parse;
use crate::source::Language;

pub(super) fn run(arguments: &arguments::Parse, shared: &Shared) -> Result<(), Failure> {
    let input = Input::read(&arguments.files, false)?;
    let text = &arguments.result;
    // Status 1 means no match, so a question that cannot be answered gets 2.
    let parsed: Parse = match input.language {
        Language::Invocat => {
            let grammar = odds::load(&input, &arguments.texts, shared)?;
            parse(&odds::question(&grammar)?, text, &shared.limits).map_err(Failure::Call)?
        }
        Language::Rules => super::rules::parse(&input, &arguments.texts, text, shared)?,
        Language::Story => return Err(Failure::usage("a story cannot be run backwards")),
    };
    if arguments.json {
        print(json(&parsed, text).as_bytes())?;
    } else {
        let mut reply = Reply::default();
        show_parse(&parsed, text, &mut reply);
        shared.console.print(&reply)?;
    }
    if matches!(parsed, Parse::Match { .. }) {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

/// Written by hand, because a chance may be too small for a float.
fn json(parsed: &Parse, text: &str) -> String {
    let line = match parsed {
        Parse::Match { chance, .. } => format!(r#"{{"match":true,"p":{chance}}}"#),
        Parse::Mismatch { matched, expected } => {
            let next = expected.iter().filter_map(|next| match next {
                Expected::Text(text) => Some(Value::from(&**text)),
                Expected::Number(low, high) => Some(serde_json::json!({ "from": low, "to": high })),
                Expected::End => None,
            });
            let matched = Value::from(&text[..text.floor_char_boundary(*matched)]);
            let could_end = expected.contains(&Expected::End);
            format!(
                r#"{{"match":false,"p":0.0,"matched":{matched},"expected":{},"could_end":{could_end}}}"#,
                Value::from_iter(next)
            )
        }
    };
    line + "\n"
}
