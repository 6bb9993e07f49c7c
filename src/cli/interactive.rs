//! Opens the prompt.

use std::io::{IsTerminal, stdin, stdout};

use super::Failure;
use super::arguments::{Run, Shared};
use crate::chance::Seed;
use crate::repl::{self, Watching};
use crate::session::{Occasion, Reply, Session};
use crate::view::Stream;

pub(super) fn run(arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    run_with_seed(arguments.seed.clone().unwrap_or_else(Seed::memorable), arguments, shared)
}

pub(super) fn run_with_seed(seed: Seed, arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    if arguments.files.iter().any(|path| path == "-") {
        return Err(Failure::usage(
            "the prompt reads standard input itself, so `-` cannot be one of its files",
        ));
    }
    let (console, on_terminal) = (shared.console, stdin().is_terminal() && stdout().is_terminal());
    let mut session = Session::new(seed, shared.dialect, shared.limits.clone());
    session.columns = console.screen(Stream::Output).columns;

    let resumed = arguments
        .session
        .as_deref()
        .map(|path| session.keep_in(path))
        .transpose()
        .map_err(Failure::Call)?
        .flatten();
    let occasion =
        if resumed.is_none() && arguments.texts.is_empty() { Occasion::Start } else { Occasion::Quiet };
    let started = session.start(&arguments.files, occasion).map_err(Failure::Call)?;
    let mut opening = Reply::default();
    if on_terminal {
        opening.styled_remark(session.banner());
        arguments.session.iter().for_each(|path| {
            opening.remark(format!(
                "{} {}",
                if resumed.is_some() { "going on from" } else { "saving every change to" },
                path.display()
            ));
        });
    }
    let typed: Vec<Reply> = arguments.texts.iter().map(|text| session.enter(text)).collect();
    opening.entries.extend(resumed.into_iter().chain([started]).chain(typed).flat_map(|reply| reply.entries));
    console.print(&opening)?;

    let watching = if arguments.poll { Watching::Polling } else { Watching::Events };
    if on_terminal {
        return Ok(repl::on_terminal(session, watching, console, shared.limits.interrupt.clone())?);
    }
    let sound = repl::on_pipe(session, watching, console)?;
    if sound && !opening.has_errors() { Ok(()) } else { Err(Failure::Reported) }
}
