//! The command line: arguments, and a file for each thing that it can do.

mod arguments;
mod bulk;
mod check;
mod convert;
mod example;
mod failure;
mod fix;
mod input;
mod interactive;
mod json;
mod lists;
#[cfg(feature = "lsp")]
mod lsp;
mod odds;
mod ordered_writer;
mod parse;
mod request;
mod rules;
#[cfg(feature = "browser")]
mod serve;
mod sink;
mod slips;
mod story;
mod story_odds;
mod train;

use std::io::Write;
use std::panic::resume_unwind;
use std::process::ExitCode;
use std::thread::Builder;

use clap::CommandFactory;

use self::arguments::{Arguments, Run, Subcommand};
use self::failure::Failure;
use self::input::Input;
use self::request::{Request, Settings};
use crate::grammar::Values;
use crate::host::{RealHost, remember_working_folder};
use crate::project::Loaded;
use crate::repl::Console;
use crate::source::limits::STACK_BYTES;
use crate::source::{Diagnostics, Language, Reading};

pub(crate) fn main() -> ExitCode {
    // Windows gives the main thread too little stack for the deepest brackets.
    if cfg!(windows)
        && let Ok(thread) = Builder::new().stack_size(STACK_BYTES).spawn(obey_arguments)
    {
        return thread.join().unwrap_or_else(|panic| resume_unwind(panic));
    }
    obey_arguments()
}

fn obey_arguments() -> ExitCode {
    let arguments = Arguments::read();
    remember_working_folder();
    RealHost::set_reading(Reading {
        encoding: arguments.common.encoding,
        is_plain: arguments.common.plain,
    });
    let files = arguments.files().to_vec();
    let settings = Settings::from(arguments.common);
    let outcome = slips::check_files(&files).and_then(|()| match arguments.subcommand {
        Some(subcommand) => perform(subcommand, &settings),
        None => run(arguments.run, &settings),
    });
    settings
        .console
        .count_hidden_warnings(&slips::as_typed(&files));
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.conclude(settings.console),
    }
}

fn perform(subcommand: Subcommand, settings: &Settings) -> Result<(), Failure> {
    match subcommand {
        #[cfg(feature = "browser")]
        Subcommand::Serve(arguments) => serve::run(arguments, settings),
        Subcommand::Check(arguments) => check::run(&arguments, settings),
        Subcommand::Odds(arguments) => odds::run(&arguments, settings),
        Subcommand::Parse(arguments) => parse::run(&arguments, settings),
        Subcommand::Convert { file } => convert::run(&file, settings),
        Subcommand::Train(arguments) => train::run(&arguments),
        Subcommand::Example(arguments) => example::run(arguments, settings),
        #[cfg(feature = "lsp")]
        Subcommand::Lsp { .. } => lsp::run(settings),
        Subcommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "invocat", &mut script);
            print(&script)
        }
    }
}

fn run(arguments: Run, settings: &Settings) -> Result<(), Failure> {
    slips::check_output(&arguments, settings.console)?;
    match Request::new(arguments)? {
        Request::Prompt(prompt) => interactive::run(&prompt, prompt.host(), settings),
        Request::Runs(runs) => match runs.input.language {
            Language::Invocat => lists::run(&runs, settings),
            Language::Rules => rules::run(&runs, settings),
            Language::Story => story::run(&runs, settings),
        },
    }
}

/// Writes to standard output.
fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut output = std::io::stdout().lock();
    Ok(output.write_all(bytes).and_then(|()| output.flush())?)
}

/// Reports what loading found, and fails if that includes errors.
fn report(diagnostics: Diagnostics, console: Console) -> Result<(), Failure> {
    let failed = diagnostics.has_errors();
    console.report_all(diagnostics);
    if failed {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}

/// The same, and gives what was loaded if it can be used.
fn accept<T>(loaded: Loaded<T>, console: Console) -> Result<T, Failure> {
    let is_wrong_call = loaded.diagnostics.errors().any(Values::is_refusal);
    if is_wrong_call {
        let (others, last) = loaded.diagnostics.split_last_error();
        console.report_all(others);
        return Err(Failure::Call(last));
    }
    report(loaded.diagnostics, console)?;
    Ok(loaded.compiled)
}
