//! What an editor shows and changes, as plain functions of an [`Analysis`]. It knows no protocol.

mod analysis;
mod complete;
mod fixes;
mod glossary;
mod hover;
mod names;
mod outline;
mod rename;
mod workspace;

pub(crate) use analysis::{Analysis, Options};
pub(crate) use complete::{SuggestionKind, complete};
pub(crate) use fixes::fixes;
pub(crate) use hover::{Origin, Subject, hover};
pub(crate) use names::{Mention, Target};
pub(crate) use outline::{FoldKind, Heading, chances, folds, headings};
pub(crate) use rename::{renamable, rename};
pub(crate) use workspace::{Workspace, related};
