//! What an importer tells the loader besides its statements.

use std::path::PathBuf;

use crate::grammar::syntax::{Name, Statement};
use crate::source::{Diagnostic, Source, Span};

/// Starts the name of a list that an importer made for its own use. Such a list has no path.
pub(crate) const HELPER_MARK: char = '_';

#[derive(Default)]
pub(crate) struct Imported {
    /// Statements that come after those of the sink, each with the file that it is written in.
    pub(crate) statements: Vec<(Source, Statement<'static>)>,
    pub(crate) naming: Naming,
    /// Names that are an error to roll.
    pub(crate) failures: Vec<Failure>,
}

/// How a file's lists are named, and how it names those of other files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    pub(crate) other_names: Vec<OtherName>,
    /// Lists that give up their bare name to any other list of that name.
    pub(crate) new_lists: Vec<Name>,
    /// The list that the file's path names, if that is not simply its only one.
    pub(crate) main: Option<Name>,
    pub(crate) links: Vec<Link>,
    /// Variables that all files share. Each starts as the empty text.
    pub(crate) globals: Vec<Name>,
    /// Whether its brackets were all made by the importer, so that none may be taken for prose.
    pub(crate) is_translated: bool,
}

/// A block id, a caption or the like. It never displaces a list's own name.
#[derive(Clone, Debug)]
pub(crate) struct OtherName {
    pub(crate) name: Name,
    pub(crate) list: Name,
}

/// A name that, in this file, stands for a list that may be in another.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) name: Name,
    pub(crate) target: Target,
    pub(crate) span: Span,
    /// What it prints, after a warning, if there is no such list.
    pub(crate) otherwise: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// A list of a file, which is loaded if need be: by any of its names, in any case, or else the
    /// file's only table.
    InFile { path: PathBuf, list: Option<Name> },
    /// Whichever loaded list has this name or path.
    Named(Name),
}

/// If its name has the helpers' mark, only its own file can reach it.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) name: Name,
    pub(crate) error: Diagnostic,
}
