//! Spells text, with its escapes, HTML, choices and conditions.

use super::expression::{COMPARISONS, Comparison};
use super::scan::{self, Bracketed, Condition, Marker};
use super::translator::Translator;
use crate::grammar::import::html::{self, Markup};
use crate::grammar::import::spelling::{MAX_DEPTH, Nesting, protected, push_text};
use crate::source::wording::quoted;

/// One side of a comparison.
pub(super) struct Side {
    pub(super) spelled: String,
    pub(super) is_fixed: bool,
    pub(super) is_number: bool,
}

impl Translator<'_> {
    pub(super) fn inner(&mut self, text: &str) -> String {
        self.text(text, Nesting::InBrackets)
    }

    /// Does `work` one level further in, unless that is too deep.
    pub(super) fn deeper(&mut self, work: impl FnOnce(&mut Self) -> String) -> String {
        if self.depth == MAX_DEPTH {
            let message = "the brackets in this line are nested too deeply".into();
            return self.refuse("", message, "move some of it to a table of its own");
        }
        self.depth += 1;
        let spelled = work(self);
        self.depth -= 1;
        spelled
    }

    pub(super) fn text(&mut self, mut text: &str, nesting: Nesting) -> String {
        let mut out = String::new();
        while let Some(at) = text.find(['\\', '[', '{', '<', '&']) {
            push_text(&text[..at], nesting, &mut out);
            text = &text[at..];
            text = if let Some(escaped) = text.strip_prefix('\\') {
                escape(escaped, nesting, &mut out)
            } else if let Some(condition) = scan::condition(text) {
                out += &self.deeper(|this| this.condition(&condition, Self::inner));
                condition.rest
            } else if let Some(bracket) = scan::bracketed(text) {
                out += &self.deeper(|this| {
                    this.bracket(&text[..text.len() - bracket.rest.len()], &bracket, nesting)
                });
                bracket.rest
            } else {
                self.markup(text, nesting, &mut out)
            };
        }
        push_text(text, nesting, &mut out);
        out
    }

    /// Takes the tag or entity that the text starts with, or else its first sign.
    fn markup<'t>(&mut self, text: &'t str, nesting: Nesting, out: &mut String) -> &'t str {
        let is_html = self.files[self.files.len() - 1].is_html;
        let Some((markup, length)) = html::markup(text).filter(|_| is_html) else {
            push_text(&text[..1], nesting, out);
            return &text[1..];
        };
        match markup {
            Markup::Unseen => {}
            Markup::BlockStart if out.trim().is_empty() => {}
            Markup::BlockStart | Markup::BlockEnd if out.trim_end().ends_with("\\n") => {}
            Markup::BlockStart | Markup::BlockEnd | Markup::LineBreak => {
                self.has_blocks |= markup != Markup::LineBreak;
                out.push_str("\\n");
            }
            Markup::CellEnd => out.push(' '),
            Markup::Character(c) => push_text(c.encode_utf8(&mut [0; 4]), nesting, out),
        }
        &text[length..]
    }

    fn bracket(&mut self, written: &str, bracket: &Bracketed<'_>, nesting: Nesting) -> String {
        if !bracket.is_closed {
            let message = format!(
                "this {} is never closed, so it is read as if the line closed it",
                quoted(&written[..1])
            );
            self.warn(written, message, "close it, or put a backslash before it");
        }
        if written.starts_with('{') {
            return self.braces(bracket.inside);
        }
        if Marker::of(bracket.inside).is_some() {
            let message = format!("{} is out of place", quoted(written));
            return self.refuse(
                written,
                message,
                "a condition is `[when]test[do]yes[else]no[end]`",
            );
        }
        let pieces = scan::split(bracket.inside, ">>");
        let body = pieces[0];
        let filters = &pieces[1..];
        if body.trim_start().starts_with(['@', '!', '#']) {
            return self.call(written, body.trim(), filters);
        }
        let spelled = match body.trim_start().strip_prefix('|') {
            Some(choices) if filters.is_empty() => self.choice(choices),
            Some(choices) => self.choice(choices.trim_end()),
            None if filters.is_empty() => self.text(body, nesting),
            None => {
                let spelled = self.inner(body.trim());
                self.suffixed(&spelled, "trim")
            }
        };
        self.filtered(spelled, filters)
    }

    pub(super) fn choice(&mut self, choices: &str) -> String {
        let items: Vec<String> = scan::split(choices, "|")
            .into_iter()
            .map(|item| self.inner(item))
            .collect();
        if let [only] = &items[..] {
            return only.clone();
        }
        let items: Vec<String> = items.iter().map(|item| protected(item)).collect();
        format!("({})", items.join(" | "))
    }

    /// `branch` spells the text of each branch.
    pub(super) fn condition(
        &mut self,
        condition: &Condition<'_>,
        mut branch: impl FnMut(&mut Self, &str) -> String,
    ) -> String {
        if !condition.is_ended {
            self.warn(
                condition.test,
                "this condition has no `[end]`, so it runs to the end of the line",
                "add `[end]`",
            );
        }
        let test = self.test(condition.test);
        let if_true = protected(&branch(self, condition.if_true));
        let if_false = protected(&branch(self, condition.if_false));
        format!("(if {test}: {if_true} | {if_false})")
    }

    fn test(&mut self, test: &str) -> String {
        let sign_at = |at: usize| {
            COMPARISONS
                .into_iter()
                .find(|(sign, _)| test[at..].starts_with(sign))
                .map(|found| (at, found))
        };
        let Some((at, (sign, comparison))) = scan::top_level(test).find_map(sign_at) else {
            let spelled = self.inner(test.trim());
            return self.truth(&spelled);
        };
        let [left, right] = [&test[..at], &test[at + sign.len()..]].map(str::trim);
        // A variable that was set to a text in quotes holds those quotes.
        let has_quotes = scan::unquoted(left).or(scan::unquoted(right)).is_some();
        let sides = [left, right].map(|side| {
            let side = scan::unquoted(side).unwrap_or(side);
            let is_fixed = scan::is_fixed(side);
            let mut spelled = self.inner(side);
            if has_quotes && !is_fixed {
                spelled = self.suffixed(&spelled, r#"replace "\"" """#);
            }
            Side {
                spelled,
                is_fixed,
                is_number: false,
            }
        });
        self.comparison(comparison, sides)
    }

    pub(super) fn truth(&mut self, spelled: &str) -> String {
        self.helper("__is true", &[("__a", spelled)]) + " = 1"
    }

    pub(super) fn comparison(
        &mut self,
        comparison: Comparison,
        [left, right]: [Side; 2],
    ) -> String {
        let (sign, [first, second], outcome) = match comparison {
            Comparison::Equal => ("=", ["", ""], 0),
            Comparison::Unequal => ("!=", ["", ""], 0),
            Comparison::Less => ("<", ["__a", "__b"], 1),
            Comparison::Greater => (">", ["__b", "__a"], 1),
            Comparison::AtMost => ("<=", ["__b", "__a"], 0),
            Comparison::AtLeast => (">=", ["__a", "__b"], 0),
        };
        // Invocat puts only numbers in order, and Inspiration Pad any text.
        let are_numbers = left.is_number && right.is_number;
        if !first.is_empty() && !are_numbers {
            let less = self.helper(
                "__is less",
                &[(first, &left.spelled), (second, &right.spelled)],
            );
            return format!("{less} = {outcome}");
        }
        // A test needs a reference, so the left side is always one.
        let left = self.named(&left.spelled);
        if right.is_fixed {
            format!("({left}) {sign} \"{}\"", right.spelled)
        } else {
            format!("({left}) {sign} ({})", self.named(&right.spelled))
        }
    }
}

/// Spells what follows a backslash, and gives the rest.
fn escape<'t>(escaped: &'t str, nesting: Nesting, out: &mut String) -> &'t str {
    let mut letters = escaped.chars();
    match letters.next() {
        Some('n') => out.push_str("\\n"),
        Some('t') => out.push_str("\\t"),
        Some('_') => out.push_str("\\s"),
        Some('a') => out.push_str("(.a)"),
        Some('A') => out.push_str("(.A)"),
        Some('z') | None => {}
        Some(other) => push_text(other.encode_utf8(&mut [0; 4]), nesting, out),
    }
    letters.as_str()
}
