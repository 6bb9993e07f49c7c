//! `invocat convert`: a file of lists as Invocat source.

use std::path::Path;

use super::{Failure, Settings, input, print, report};
use crate::grammar::Grammar;
use crate::host::RealHost;
use crate::source::{Diagnostics, Language};

pub(super) fn run(file: &Path, settings: &Settings) -> Result<(), Failure> {
    if Language::of(file) != Language::Invocat {
        return Err(Failure::usage(format!(
            "`{}` holds no lists, so it cannot be converted",
            file.display()
        )));
    }
    let mut diagnostics = Diagnostics::default();
    let program = Grammar::convert(
        &input::read(file)?,
        settings.dialect,
        &RealHost,
        &mut diagnostics,
    );
    report(diagnostics, settings.console)?;
    print(program.unwrap_or_default().as_bytes())
}
