//! The command line: arguments, and a file for each thing that it can do.

mod arguments;
mod bulk;
mod check;
mod convert;
mod example;
mod failure;
mod input;
mod interactive;
mod lists;
mod odds;
mod outlet;
mod parse;
mod rules;
mod sink;
mod story;
mod train;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Shared, Subcommand};
use self::failure::Failure;
use self::input::Input;
use crate::repl::Console;
use crate::source::Language;

pub(crate) fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let shared = Shared::from(&arguments.common);
    match perform(arguments, &shared) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.conclude(shared.console),
    }
}

fn perform(arguments: Arguments, shared: &Shared) -> Result<(), Failure> {
    match arguments.subcommand {
        None => run(&arguments.run, shared),
        Some(Subcommand::Check(arguments)) => check::run(&arguments, shared),
        Some(Subcommand::Odds(arguments)) => odds::run(&arguments, shared),
        Some(Subcommand::Parse(arguments)) => parse::run(&arguments, shared),
        Some(Subcommand::Convert { file }) => convert::run(&file, shared),
        Some(Subcommand::Train { files, order }) => train::run(&files, order),
        Some(Subcommand::Example { name }) => example::run(name.as_deref(), shared.console),
        Some(Subcommand::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "invocat", &mut script);
            print(&script)
        }
    }
}

fn run(arguments: &arguments::Run, shared: &Shared) -> Result<(), Failure> {
    let asks_for_nothing =
        arguments.files.is_empty() && arguments.texts.is_empty() && !arguments.asks_for_output();
    if arguments.interactive
        || arguments.session.is_some()
        || (asks_for_nothing && std::io::stdin().is_terminal())
    {
        return interactive::run(arguments, shared);
    }
    let input = Input::read(&arguments.files, arguments.texts.is_empty())?;
    if input.language != Language::Story
        && let Some(flag) = arguments.story.first_given()
    {
        return Err(Failure::usage(format!(
            "`{flag}` is for stories, in `.multiverse` files"
        )));
    }
    match input.language {
        Language::Invocat => lists::run(&input, arguments, shared),
        Language::Rules => rules::run(&input, arguments, shared),
        Language::Story => story::run(&input, arguments, shared),
    }
}

/// Writes to standard output.
fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut output = std::io::stdout().lock();
    Ok(output.write_all(bytes).and_then(|()| output.flush())?)
}

/// Reports what loading found, and fails if that includes errors.
fn report(diagnostics: crate::source::Diagnostics, console: Console) -> Result<(), Failure> {
    let failed = diagnostics.has_errors();
    console.report_all(diagnostics);
    if failed {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}
