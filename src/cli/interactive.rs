//! Opens the prompt.

use super::request::{Prompt, is_on_terminal};
use super::{Failure, Settings};
use crate::chance::Seed;
use crate::host::SharedHost;
use crate::session::{Audience, LoadReason, Reply, Session};
use crate::{project, repl};

/// A session with its files loaded, and what it said meanwhile.
pub(super) struct Opened {
    pub(super) session: Session,
    pub(super) reply: Reply,
    is_resumed: bool,
}

pub(super) fn open(
    prompt: &Prompt,
    host: SharedHost,
    settings: &Settings,
) -> Result<Opened, Failure> {
    let seed = prompt
        .seed
        .clone()
        .or_else(|| project::header_seed(&*host, &prompt.files))
        .unwrap_or_else(|| Seed::memorable(host.entropy()));
    let mut session = Session::new(host, seed, settings.dialect, settings.limits.clone());
    session.set_separator(prompt.separator.clone());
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
        .start_with(&prompt.files, reason, &prompt.values)
        .map_err(Failure::Call)?;
    let is_resumed = resumed.is_some();
    let mut reply = resumed.unwrap_or_default();
    reply.entries.extend(started.entries);
    Ok(Opened {
        session,
        reply,
        is_resumed,
    })
}

pub(super) fn run(prompt: &Prompt, host: SharedHost, settings: &Settings) -> Result<(), Failure> {
    let console = settings.console;
    let on_terminal = is_on_terminal() && !prompt.answers_in_json;
    let Opened {
        mut session,
        reply,
        is_resumed,
    } = open(prompt, host, settings)?;
    let mut opening = Reply::default();
    if on_terminal {
        session.set_audience(Audience::Person);
        opening.styled_remark(session.banner());
        if let Some(path) = &prompt.session {
            let doing = if is_resumed {
                "going on from"
            } else {
                "saving every change to"
            };
            opening.remark(format!("{doing} {}", path.display()));
        }
    }
    opening.entries.extend(reply.entries);
    for text in prompt.goals.iter().chain(&prompt.texts) {
        opening.entries.extend(session.enter(text).entries);
    }
    if on_terminal && session.offers_next_result() && !opening.has_errors() {
        opening.remark(
            "Enter gives the next result · `:tree` numbers its choices · `:lock` keeps one",
        );
    }
    let lines_were_sound = if prompt.answers_in_json {
        repl::in_json(session, &opening, console)?
    } else {
        console.print(&opening)?;
        if on_terminal {
            let interrupt = settings.limits.interrupt.clone();
            return Ok(repl::on_terminal(
                session,
                prompt.watching,
                console,
                interrupt,
            )?);
        }
        repl::on_pipe(session, prompt.watching, console)?
    };
    if lines_were_sound && !opening.has_errors() {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
