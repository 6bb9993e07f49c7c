//! The errors of tests, filters, guards and multipliers, which the engine and analysis share.

use super::{Comparison, MAX_SAFE_DIGITS};
use crate::chance::dice::Dice;
use crate::grammar::program::{Code, NameId, Program};
use crate::source::Diagnostic;
use crate::source::wording::quoted;

impl Comparison {
    /// The error for texts that it cannot order.
    #[cold]
    pub(crate) fn unordered(&self, program: &Program, left: &str, right: &str) -> Diagnostic {
        let left = self.left.trimmed(left);
        let right = self.right.trimmed(right);
        let word = if self.left.number(left).is_some() {
            right
        } else {
            left
        };
        let shown = |text: &str| match text {
            "" => "the empty text".into(),
            text => quoted(text),
        };
        let is_numeral = |c: char| c.is_ascii_digit() || "+-.,".contains(c);
        let (label, hint) = if word.len() > MAX_SAFE_DIGITS && word.chars().all(is_numeral) {
            (
                "is out of range",
                "numbers must stay within ±9,223,372,036,854,775,807",
            )
        } else if word.starts_with('(') {
            (
                "is not a number",
                "that is what a reference gives when it finds no list: define it, or mend the name",
            )
        } else if Dice::parse(word).is_some() {
            (
                "is not a number",
                "put dice and arithmetic in double square brackets, as in `[[(level) + 1]] > 3`",
            )
        } else {
            (
                "is not a number",
                "only numbers have an order; compare text with `=`, `!=`, `~` or `!~`",
            )
        };
        let message = format!(
            "{} and {} cannot be put in order",
            shown(left),
            shown(right)
        );
        let place = program.source(self.left.text).place(self.span);
        Diagnostic::error("test", message)
            .at(place, format!("{} {label}", shown(word)))
            .hint(hint)
    }
}

impl Program {
    /// The error for a guard or multiplier, at `site`, that has changed the state.
    pub(crate) fn impure_conditions(&self, site: Code) -> Diagnostic {
        Diagnostic::error("test", "a guard or multiplier may not draw or assign")
            .at(self.place(site), "this leads to a list that does")
            .hint("do that beforehand, as in `top <! {card}`, and refer to `(top)` here")
    }

    /// The error for a filter, at `site`, that no item of this list can pass.
    pub(crate) fn nothing_passes(&self, site: Code, list: NameId) -> Diagnostic {
        let list = quoted(self.names.text(list));
        Diagnostic::error(
            "filter",
            format!("no item left in {list} passes this filter"),
        )
        .at(self.place(site), "")
        .hint("loosen the test, or add an item that passes it; text is compared exactly")
    }

    /// The error for a multiplier, at `site`, that is out of range.
    pub(crate) fn huge_weights(&self, site: Code) -> Diagnostic {
        Diagnostic::error("huge-weights", "the multiplied weights do not fit 64 bits")
            .at(self.place(site), "")
            .hint("only the proportions matter: use smaller numbers, or fewer decimal places")
    }

    /// The error for a multiplier, at `site`, that came out as this text.
    pub(crate) fn bad_multiplier(&self, site: Code, text: &str) -> Diagnostic {
        let message = format!("a weight cannot be multiplied by {}", quoted(text));
        Diagnostic::error("not-a-number", message)
            .at(self.place(site), "")
            .hint("after `(*` write a number, dice, or a reference that gives one")
    }
}
