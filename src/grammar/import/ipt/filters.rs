//! Spells the filters that follow `>>`.

use super::scan;
use super::translator::{Translator, Way, with_parameters};
use crate::source::wording::quoted;

pub(super) struct Filter<'a> {
    /// In lower case.
    pub(super) name: String,
    pub(super) argument: &'a str,
}

impl<'a> Filter<'a> {
    pub(super) fn of(written: &'a str) -> Self {
        let written = written.trim();
        let letters = written
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(written.len());
        let (name, argument) = written.split_at(if letters == 0 { written.len() } else { letters });
        Self {
            name: name.to_ascii_lowercase(),
            argument: argument.trim_start(),
        }
    }
}

impl Translator<'_> {
    pub(super) fn filtered(&mut self, mut spelled: String, filters: &[&str]) -> String {
        for (index, written) in filters.iter().enumerate() {
            if index > 0 {
                // A long chain must not become deep brackets.
                spelled = format!("({})", self.named(&spelled));
            }
            spelled = self.filter(spelled, written);
        }
        spelled
    }

    fn filter(&mut self, text: String, written: &str) -> String {
        let Filter { name, argument } = Filter::of(written);
        let is_html = self.files[self.files.len() - 1].is_html;
        match name.as_str() {
            // One text is in order, and joined, already.
            "sort" | "implode" => text,
            "bold" | "italic" | "underline" if is_html => text,
            "upper" | "lower" | "trim" | "reverse" | "length" => self.suffixed(&text, &name),
            "proper" => self.suffixed(&text, "title"),
            "bold" => self.suffixed(&text, "upper"),
            "italic" => format!("*{text}*"),
            "underline" => format!("\\\"{text}\\\""),
            "ltrim" => self.helper("__left trimmed", &[("__a", &text)]),
            "rtrim" => self.helper("__right trimmed", &[("__a", &text)]),
            "+-" | "plusminus" => self.helper("__signed", &[("__a", &text)]),
            "left" | "right" => {
                let [count] = self.numbers(argument);
                self.helper(&format!("__{name}"), &[("__a", &text), ("__b", &count)])
            }
            "substr" => {
                let [from, length] = self.numbers(argument);
                self.helper(
                    "__substring",
                    &[("__a", &text), ("__b", &from), ("__c", &length)],
                )
            }
            "at" => {
                let wanted = self.inner(scan::unquoted(argument).unwrap_or(argument));
                self.helper("__position", &[("__a", &text), ("__b", &wanted)])
            }
            "replace" => self.replaced(text, argument),
            "each" | "eachchar" => {
                let callee = self.callee(argument, Way::Roll);
                let table = self.list_of(&callee, Way::Roll.prefix());
                let first = self.set_variable("1");
                if name == "each" {
                    return with_parameters(&table, &[(first, text)]);
                }
                let each = self.next_part();
                let step = format!(
                    "({table}: {first} = (__rest.first 1))({each}: __rest = (__rest.skip 1))"
                );
                self.define(&each, format!("(if (__rest.length) > 0: {step})"));
                with_parameters(&each, &[("__rest", text)])
            }
            _ => {
                let message = format!(
                    "there is no filter {}, so it is passed over",
                    quoted(written.trim())
                );
                self.warn(written.trim(), message, "to print `>>`, write `\\>>`");
                text
            }
        }
    }

    /// Any that is left out is 1.
    fn numbers<const COUNT: usize>(&mut self, argument: &str) -> [String; COUNT] {
        let words = scan::split(argument, " ")
            .into_iter()
            .map(|word| word.trim_matches(','));
        let mut words = words.filter(|word| !word.is_empty());
        std::array::from_fn(|_| self.whole_number(words.next().unwrap_or("1")))
    }

    /// `/old/new/`, with any sign in place of the slash.
    fn replaced(&mut self, text: String, argument: &str) -> String {
        let (sign, rest) = argument.split_at(argument.ceil_char_boundary(argument.len().min(1)));
        let pieces = if sign.is_empty() {
            Vec::new()
        } else {
            scan::split(rest, sign)
        };
        let [old, new, ..] = pieces[..] else {
            self.warn(
                argument,
                "this `replace` says nothing to replace, so it is passed over",
                "write `replace /old/new/`",
            );
            return text;
        };
        let is_fixed = scan::is_fixed(old) && scan::is_fixed(new) && !old.is_empty();
        let [old, new] = [old, new].map(|piece| self.inner(piece));
        if is_fixed {
            self.suffixed(&text, &format!("replace \"{old}\" \"{new}\""))
        } else {
            self.helper(
                "__replaced",
                &[("__a", &text), ("__b", &old), ("__c", &new)],
            )
        }
    }
}
