//! What can be wrong inside a statement, and how to say it.

use chumsky::error::{Error, LabelError};
use chumsky::input::Input;
use chumsky::util::MaybeRef;

use super::Passage;
use super::form::Mistake;
use crate::source::limits::MAX_NESTING;
use crate::source::{Diagnostic, Diagnostics, Place, Severity, Source, Span};

#[derive(Clone, Copy, Debug)]
pub(super) struct Flaw {
    pub(super) kind: FlawKind,
    pub(super) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FlawKind {
    Unclosed,
    Unopened,
    TooDeep,
    NoItems,
    WeightsAllZero,
    WeightsTooLarge,
    Form(Mistake),
    OverHundredPercent,
    /// The parser met a token that does not fit. It always has another way on, so this is not shown.
    Mismatch,
}

impl Flaw {
    pub(super) const MISMATCH: Self = Self {
        kind: FlawKind::Mismatch,
        span: Span { start: 0, end: 0 },
    };

    fn severity(self) -> Severity {
        match self.kind {
            FlawKind::Unclosed | FlawKind::Unopened => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Reports a flaw whose span is in `passage`.
    pub(super) fn report(
        self,
        source: &Source,
        passage: &Passage<'_>,
        diagnostics: &mut Diagnostics,
    ) {
        diagnostics.push_with(self.severity(), || {
            let place = source.place(passage.locate(self.span));
            let written = self.span.of(passage.text());
            match self.kind {
                FlawKind::Unclosed => unmatched(place, written, "is never closed"),
                FlawKind::Unopened => unmatched(place, written, "closes nothing"),
                FlawKind::Form(mistake) => mistake.diagnostic(place, written),
                kind => kind.diagnostic(place, "this list"),
            }
        });
    }
}

fn unmatched(place: Place, bracket: &str, trouble: &str) -> Diagnostic {
    let partner = match bracket {
        "(" => ")",
        ")" => "(",
        "{" => "}",
        "}" => "{",
        _ => "]]",
    };
    let message = format!("this `{bracket}` {trouble}, so it is printed as text");
    let hint =
        format!("add the `{partner}`, or write `\\{bracket}` if you mean the bracket itself");
    Diagnostic::warning("unmatched-bracket", message)
        .at(place.clone(), format!("has no `{partner}`"))
        .hint(hint)
        .respell(place, bracket, format!("\\{bracket}"))
}

impl FlawKind {
    /// The error for a flaw of a whole list. `list` is what the message calls it.
    pub(super) fn diagnostic(self, place: Place, list: &str) -> Diagnostic {
        match self {
            Self::TooDeep => {
                let message = format!("brackets are nested past the limit of {MAX_NESTING}");
                Diagnostic::error("limit", message)
                    .at(place, "too deep from here")
                    .hint("move the inner part to a list of its own")
            }
            Self::NoItems => Diagnostic::error("no-items", format!("{list} has no items"))
                .at(place, "nothing to pick from")
                .hint(
                    "write items after the operator, as in `drink :: ale | mead`, \
                     indent them on the lines below it, or put them straight under a table's rule",
                )
                .hint("for an item that prints nothing, write `\\e`"),
            Self::WeightsAllZero => Diagnostic::error(
                "zero-weights",
                format!("no item of {list} can ever come up"),
            )
            .at(place, "every weight here is 0")
            .hint(
                "give an item a weight above 0, \
                         or in a die table a number that the dice can throw",
            ),
            Self::OverHundredPercent => {
                let message = format!("the percentages of {list} add up to more than 100");
                Diagnostic::error("percentages", message)
                    .at(place, "")
                    .hint("lower them, or take off the `%` signs if only the proportions matter")
            }
            Self::WeightsTooLarge => {
                let message = format!("the weights of {list} do not fit 64 bits");
                Diagnostic::error("huge-weights", message)
                    .at(place, "they add up to more than 18,446,744,073,709,551,615")
                    .hint("only the proportions matter: use smaller numbers, or fewer dice")
            }
            Self::Unclosed | Self::Unopened | Self::Form(_) | Self::Mismatch => {
                Diagnostic::error("syntax", "this cannot be read").at(place, "")
            }
        }
    }
}

impl<'a, I: Input<'a>> Error<'a, I> for Flaw {}

impl<'a, I: Input<'a>, L> LabelError<'a, I, L> for Flaw {
    #[inline]
    fn expected_found<E: IntoIterator<Item = L>>(
        _: E,
        _: Option<MaybeRef<'a, I::Token>>,
        _: I::Span,
    ) -> Self {
        Self::MISMATCH
    }
}
