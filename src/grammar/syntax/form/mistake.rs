//! What can be wrong in a test or a reference that has the shape of one, and how to mend it.

use crate::source::wording::quoted;
use crate::source::{Diagnostic, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grammar::syntax) enum Mistake {
    NoComparison,
    NoSide,
    WrongSign,
    SecondSign,
    LateNot,
    UnclosedQuote,
    NoColon,
    AfterElse,
    ConditionChanges,
    NoReplacement,
    Order,
}

const QUOTE_IT: &str = "to compare with such text, put it in double quotes";

impl Mistake {
    /// `written` is what stands at `place`.
    pub(in crate::grammar::syntax) fn diagnostic(self, place: Place, written: &str) -> Diagnostic {
        let shown = quoted(written);
        let error = |code, message: String| Diagnostic::error(code, message).at(place.clone(), "");
        match self {
            Self::NoComparison if written.is_empty() => {
                error("test", "a comparison is missing here".into())
                    .hint("each side of `and` or `or` needs one, as in `(a) = 1 or (a) = 2`")
            }
            Self::NoComparison => error("test", format!("{shown} compares nothing"))
                .hint("each side of `and` or `or` needs a comparison, as in `(a) = 1 or (a) = 2`")
                .hint("if the word is part of a text, put that text in double quotes"),
            Self::NoSide => error("test", format!("this {shown} needs a text on each side"))
                .hint("write both, as in `(age) > 12`; for the empty text, write `\"\"`"),
            Self::WrongSign => {
                let error = error("test", format!("a test has no sign {shown}"));
                match meant_sign(written) {
                    Some(meant) => {
                        error
                            .hint(format!("write `{meant}`"))
                            .respell(place.clone(), written, meant)
                    }
                    None => error
                        .hint("the signs are `=`, `!=`, `<`, `<=`, `>`, `>=`, `~` and `!~`")
                        .hint(QUOTE_IT),
                }
            }
            Self::SecondSign => error("test", format!("this {shown} is a comparison's second sign"))
                .hint("join two comparisons with `and`, as in `1 < (n) and (n) < 5`")
                .hint(QUOTE_IT),
            Self::LateNot => error("test", "`not` goes before a whole comparison".into())
                .hint("write `not (a) = b`, or `(a) != b`")
                .hint(QUOTE_IT),
            Self::UnclosedQuote => error("test", "this quote is never closed".into())
                .hint("add the other `\"`, or write `\\\"` if you mean the sign itself"),
            Self::NoColon => error("test", "this test has no text to give".into())
                .hint("put a colon and the text after it, as in `if (age) < 60: adult`"),
            Self::AfterElse => error("test", "only the last branch can go without a test".into())
                .hint("start each other branch with `if`, a test and a colon")
                .hint("to choose at random in a branch, put the choice in brackets: `(b | c)`"),
            Self::ConditionChanges => error(
                "test",
                format!("a guard or multiplier may not draw or assign, and {shown} does"),
            )
            .hint("do that beforehand, as in `top <! {card}`, and refer to `(top)` here"),
            Self::NoReplacement => error("syntax", "`.replace` needs two quoted texts".into())
                .hint("write the old and the new, as in `.replace \"kk\" \"k\"`; the new may be `\"\"`"),
            Self::Order => error("syntax", format!("{shown} is out of order")).hint(
                "the order is: name and suffixes, `*` or `@` with its number, \
                 `distinct`, `sorted`, one joiner, `where`, parameters",
            ),
        }
    }
}

/// What a sign from another language is written as here.
fn meant_sign(written: &str) -> Option<&'static str> {
    Some(match written {
        "==" | "===" => "=",
        "<>" | "!==" | "=!" => "!=",
        "=>" => ">=",
        "=<" => "<=",
        "=~" | "~=" => "~",
        "&&" => "and",
        "||" => "or",
        _ => return None,
    })
}
