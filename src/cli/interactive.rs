//! Opens the prompt.

use std::io::{IsTerminal, stdin, stdout};
use std::sync::Arc;

use super::arguments::{Run, Shared};
use super::{Failure, story};
use crate::chance::Seed;
use crate::host::{Host, RealHost};
use crate::repl::{self, Watching};
use crate::session::{LoadReason, Reply, Session};
use crate::view::Stream;

pub(super) fn run(arguments: &Run, shared: &Shared) -> Result<(), Failure> {
    if arguments.story.auto.is_some() {
        return Err(Failure::usage(
            "`--auto` plays without the prompt; `--choose` works with it",
        ));
    }
    if arguments.files.iter().any(|path| path == "-") {
        return Err(Failure::usage(
            "the prompt reads standard input itself, so `-` cannot be one of its files",
        ));
    }
    let console = shared.console;
    let on_terminal = stdin().is_terminal() && stdout().is_terminal();
    let seed = arguments
        .seed
        .clone()
        .or_else(|| story::header_seed(&arguments.files))
        .unwrap_or_else(|| Seed::memorable(RealHost.entropy()));
    let mut session = Session::new(
        Arc::new(RealHost),
        seed,
        shared.dialect,
        shared.limits.clone(),
    );
    if arguments.story.trace {
        session.trace_stories();
    }
    session.columns = console.screen(Stream::Output).columns;

    let resumed = arguments
        .session
        .as_deref()
        .map(|path| session.keep_in(path))
        .transpose()
        .map_err(Failure::Call)?
        .flatten();
    let reason = if resumed.is_none() && arguments.texts.is_empty() {
        LoadReason::Start
    } else {
        LoadReason::Quiet
    };
    let started = session
        .start(&arguments.files, reason)
        .map_err(Failure::Call)?;
    let mut opening = Reply::default();
    if on_terminal {
        opening.styled_remark(session.banner());
        arguments.session.iter().for_each(|path| {
            opening.remark(format!(
                "{} {}",
                if resumed.is_some() {
                    "going on from"
                } else {
                    "saving every change to"
                },
                path.display()
            ));
        });
    }
    let typed: Vec<Reply> = arguments
        .story
        .choose
        .iter()
        .chain(&arguments.texts)
        .map(|text| session.enter(text))
        .collect();
    opening.entries.extend(
        resumed
            .into_iter()
            .chain([started])
            .chain(typed)
            .flat_map(|reply| reply.entries),
    );
    console.print(&opening)?;

    let watching = if arguments.poll {
        Watching::Polling
    } else {
        Watching::Events
    };
    if on_terminal {
        return Ok(repl::on_terminal(
            session,
            watching,
            console,
            shared.limits.interrupt.clone(),
        )?);
    }
    let sound = repl::on_pipe(session, watching, console)?;
    if sound && !opening.has_errors() {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
