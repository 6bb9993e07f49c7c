//! `invocat lsp`: the Language Server Protocol on standard input and output, over [`crate::editor`].
//!
//! One thread reads messages, one checks a document at a time, and the first answers requests. So a
//! keystroke can interrupt a check, and completion need not wait for one.

#![allow(
    clippy::mutable_key_type,
    reason = "a `Uri` is hashed and ordered by its text, which never changes"
)]

mod capabilities;
mod checker;
mod diagnostics;
mod documents;
mod markdown;
mod navigation;
mod positions;
mod requests;
mod server;
mod transport;
mod uri;
mod views;

use std::io::{BufRead, IsTerminal};
use std::sync::mpsc;

pub(crate) use server::Ending;
pub(crate) use transport::Output;

use crate::editor::Options;
use crate::host::{Host, RealHost};

/// The files that the buffers are laid over.
type Machine = &'static (dyn Host + Sync);

/// What the server's own thread waits for.
enum Event {
    Received(transport::Incoming),
    Checked(Box<checker::Finished>),
}

/// Serves one editor until it says to exit, or goes away.
pub(crate) fn run(options: Options) -> Ending {
    if std::io::stdin().is_terminal() {
        eprintln!("This is the language server, which an editor starts by itself. Ctrl-D ends it.");
    }
    let output = Output::new(transport::write_to_standard_output);
    serve(|| std::io::stdin().lock(), output, &RealHost, options)
}

/// `open_input` is called on the thread that reads.
pub(crate) fn serve<Input: BufRead>(
    open_input: impl FnOnce() -> Input + Send + 'static,
    output: Output,
    machine: Machine,
    options: Options,
) -> Ending {
    let (events, inbox) = mpsc::channel();
    let received = events.clone();
    std::thread::spawn(move || {
        let mut input = open_input();
        loop {
            let incoming = transport::read(&mut input);
            let is_last = matches!(incoming, transport::Incoming::End);
            if received.send(Event::Received(incoming)).is_err() || is_last {
                return;
            }
        }
    });
    server::Server::new(output, machine, options, events).run(&inbox)
}
