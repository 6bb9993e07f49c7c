//! Follows `:load` and `use` from one file to another, reading each file once.

use std::path::PathBuf;

use hashbrown::HashSet;

use crate::host::Host;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Language, Place, Source};

#[derive(Clone, Copy)]
pub(crate) enum Directive {
    /// Invocat's `:load`, which takes lists.
    Load,
    /// A story's `use`, which takes lists or another story.
    Use,
}

/// One file's mention of another.
pub(crate) struct Include {
    pub(crate) directive: Directive,
    /// As written.
    pub(crate) path: String,
    pub(crate) place: Place,
}

/// The files that have been taken in, by identity.
#[derive(Debug, Default)]
pub(crate) struct Included(HashSet<PathBuf>);

impl Included {
    /// Notes a source that has been read already. False if its file was taken in before.
    pub(crate) fn insert(&mut self, source: &Source, host: &dyn Host) -> bool {
        source
            .path()
            .is_none_or(|path| self.insert_identity(host.identity(path)))
    }

    pub(super) fn insert_identity(&mut self, identity: PathBuf) -> bool {
        self.0.insert(identity)
    }

    /// Reads the file. None if it was taken in before, or cannot be, which is reported.
    pub(crate) fn follow(
        &mut self,
        include: Include,
        host: &dyn Host,
        diagnostics: &mut Diagnostics,
    ) -> Option<Source> {
        let path = include.place.source.resolve(&include.path);
        let error = match (include.directive, Language::of(&path)) {
            (Directive::Load, Language::Rules | Language::Story) => {
                let name = quoted(&path.to_string_lossy());
                let message = format!("{name} is in another language, and holds no lists");
                Diagnostic::error("load", message).hint("name it on the command line instead")
            }
            (Directive::Use, Language::Rules) => {
                Diagnostic::error("load", "a story cannot use rewrite rules")
                    .hint("`use` takes another story, or a file of Invocat lists")
            }
            _ if !self.0.insert(host.identity(&path)) => return None,
            (directive, _) => match host.read(&path) {
                Ok(source) => return Some(source),
                Err(error) => {
                    let verb = match directive {
                        Directive::Load => "loads",
                        Directive::Use => "uses",
                    };
                    let hint =
                        format!("the path is taken from the folder of the file that {verb} it");
                    error.diagnostic(path.display()).hint(hint)
                }
            },
        };
        diagnostics.push(error.at(include.place, ""));
        None
    }
}
