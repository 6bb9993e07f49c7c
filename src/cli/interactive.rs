//! Opens the prompt.

use std::sync::Arc;

use super::request::{Prompt, is_on_terminal};
use super::{Failure, Settings};
use crate::chance::Seed;
use crate::host::{Host, RealHost};
use crate::session::{LoadReason, Reply, Session};
use crate::{project, repl};

pub(super) fn run(prompt: &Prompt, settings: &Settings) -> Result<(), Failure> {
    let console = settings.console;
    let on_terminal = is_on_terminal();
    let seed = prompt
        .seed
        .clone()
        .or_else(|| project::header_seed(&RealHost, &prompt.files))
        .unwrap_or_else(|| Seed::memorable(RealHost.entropy()));
    let mut session = Session::new(
        Arc::new(RealHost),
        seed,
        settings.dialect,
        settings.limits.clone(),
    );
    if prompt.traces_stories {
        session.trace_stories();
    }

    let resumed = match &prompt.session {
        Some(path) => session.keep_in(path).map_err(Failure::Call)?,
        None => None,
    };
    let reason = if resumed.is_none() && prompt.texts.is_empty() {
        LoadReason::Start
    } else {
        LoadReason::Quiet
    };
    let started = session
        .start(&prompt.files, reason)
        .map_err(Failure::Call)?;
    let mut opening = Reply::default();
    if on_terminal {
        opening.styled_remark(session.banner());
        if let Some(path) = &prompt.session {
            let doing = if resumed.is_some() {
                "going on from"
            } else {
                "saving every change to"
            };
            opening.remark(format!("{doing} {}", path.display()));
        }
    }
    for reply in resumed.into_iter().chain([started]) {
        opening.entries.extend(reply.entries);
    }
    for text in prompt.goals.iter().chain(&prompt.texts) {
        opening.entries.extend(session.enter(text).entries);
    }
    console.print(&opening)?;

    let watching = prompt.watching;
    if on_terminal {
        return Ok(repl::on_terminal(
            session,
            watching,
            console,
            settings.limits.interrupt.clone(),
        )?);
    }
    let sound = repl::on_pipe(session, watching, console)?;
    if sound && !opening.has_errors() {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
