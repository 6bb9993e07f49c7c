//! Looks at the last roll again, changing nothing.

use super::reply::StepQuestion;
use super::{Entry, Reply, Session};
use crate::source::Diagnostic;

impl Session {
    /// As it was shown, with its locks as they are now. Empty if there is none.
    pub(crate) fn last_roll(&mut self) -> Vec<Entry> {
        let language = self.language();
        let generator = self.settings.generator.clone();
        let recalled =
            self.with_generator(generator, &mut Reply::default(), |languages, context| {
                languages.of_mut(language).recall(context)
            });
        recalled.into_iter().collect()
    }

    /// What `:pick` could make the choice with this number take.
    #[cfg_attr(
        not(feature = "browser"),
        allow(dead_code, reason = "it is for the browser")
    )]
    pub(crate) fn choice_question(&mut self, number: &str) -> Result<StepQuestion, Diagnostic> {
        let language = self.language();
        let generator = self.settings.generator.clone();
        self.with_generator(generator, &mut Reply::default(), |languages, context| {
            languages.of_mut(language).choice_question(number, context)
        })
    }
}
