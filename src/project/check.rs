//! Checks files, and tells on request what they define and use.

use super::{Loaded, Project};
use crate::grammar::program::Code;
use crate::grammar::{Grammar, analysis};
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Index, Language, Source, Token};
use crate::story::Story;
use crate::{rules, story};

pub(crate) struct Checked {
    /// After [`Project::check`], all that `invocat check` reports.
    pub(crate) diagnostics: Vec<Diagnostic>,
    compiled: Compiled,
}

enum Compiled {
    Lists(Box<Grammar>),
    Rules {
        files: Vec<Source>,
        program: rules::Program,
    },
    Story(Box<Story>),
}

impl Project<'_> {
    /// Fails only if it is interrupted.
    pub(crate) fn check(&self, language: Language, limits: &Limits) -> Result<Checked, Diagnostic> {
        let mut checked = self.begin_check(language, limits);
        let findings = checked.findings(limits)?;
        checked.diagnostics.extend(findings);
        Ok(checked)
    }

    /// All of [`Self::check`] but [`Checked::findings`], for a caller that has other work to do meanwhile.
    pub(crate) fn begin_check(&self, language: Language, limits: &Limits) -> Checked {
        match language {
            Language::Invocat => {
                let Loaded {
                    compiled: grammar,
                    mut diagnostics,
                } = self.compile_lists();
                grammar.warn_of_unclear_names(Code::END, &mut diagnostics);
                grammar.note_borrowed_words(&mut diagnostics);
                let remarks = grammar.folder_remarks().cloned();
                let diagnostics: Vec<_> = remarks.chain(diagnostics.into_vec()).collect();
                Checked {
                    diagnostics,
                    compiled: Compiled::Lists(Box::new(grammar)),
                }
            }
            Language::Rules => {
                let Loaded {
                    compiled,
                    mut diagnostics,
                } = self.load_rules(None);
                diagnostics.append(rules::check(&compiled.program, &compiled.jobs));
                Checked {
                    diagnostics: diagnostics.into_vec(),
                    compiled: Compiled::Rules {
                        files: self.files.to_vec(),
                        program: compiled.program,
                    },
                }
            }
            Language::Story => {
                let (story, diagnostics) = Story::check(self.files, self.host, limits);
                Checked {
                    diagnostics: diagnostics.into_vec(),
                    compiled: Compiled::Story(Box::new(story)),
                }
            }
        }
    }
}

impl Checked {
    /// The slow part of checking lists. Fails only if it is interrupted.
    pub(crate) fn findings(&self, limits: &Limits) -> Result<Vec<Diagnostic>, Diagnostic> {
        let Compiled::Lists(grammar) = &self.compiled else {
            return Ok(Vec::new());
        };
        let findings = analysis::check(grammar, None, limits)?.into_iter();
        Ok(findings.map(|finding| finding.diagnostic).collect())
    }

    /// The lists, which may be those that a story uses.
    pub(crate) fn grammar(&self) -> Option<&Grammar> {
        match &self.compiled {
            Compiled::Lists(grammar) => Some(grammar),
            Compiled::Rules { .. } => None,
            Compiled::Story(story) => Some(story.grammar()),
        }
    }

    pub(crate) fn grammar_mut(&mut self) -> Option<&mut Grammar> {
        match &mut self.compiled {
            Compiled::Lists(grammar) => Some(grammar),
            Compiled::Rules { .. } => None,
            Compiled::Story(story) => Some(story.grammar_mut()),
        }
    }

    pub(crate) fn procedures(&self) -> Option<&rules::Program> {
        match &self.compiled {
            Compiled::Rules { program, .. } => Some(program),
            Compiled::Lists(_) | Compiled::Story(_) => None,
        }
    }
}

/// These read the files' text again, so that nobody else pays for them.
impl Checked {
    /// Every file that was read, with those that were reached by `:load` or `use`.
    pub(crate) fn sources(&self) -> Vec<&Source> {
        match &self.compiled {
            Compiled::Lists(grammar) => grammar.sources().collect(),
            Compiled::Rules { files, .. } => files.iter().collect(),
            Compiled::Story(story) => story.sources().collect(),
        }
    }

    pub(crate) fn index(&self) -> Index {
        let mut index = Index::default();
        match &self.compiled {
            Compiled::Lists(grammar) => grammar.index(&mut index),
            Compiled::Rules { files, .. } => {
                for file in files {
                    rules::index(file, &mut index);
                }
            }
            Compiled::Story(story) => {
                for file in story
                    .sources()
                    .filter(|file| !story.grammar().has_file(file))
                {
                    story::index(file, &mut index);
                }
                story.grammar().index(&mut index);
            }
        }
        index
    }

    /// The tokens of one of [`Self::sources`], in order. `index` is [`Self::index`].
    pub(crate) fn tokens(&self, source: &Source, index: &Index) -> Vec<Token> {
        match &self.compiled {
            Compiled::Lists(grammar) => grammar.tokens(source),
            Compiled::Rules { program, .. } => rules::tokens(source.text(), program),
            Compiled::Story(story) if story.grammar().has_file(source) => {
                story.grammar().tokens(source)
            }
            Compiled::Story(_) => story::tokens(source, index),
        }
    }
}
