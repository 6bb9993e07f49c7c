//! `invocat serve`: opens the workbench in a browser.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::arguments::Set;
use super::request::Prompt;
use super::{Failure, Input, Settings, interactive, print};
use crate::chance::Seed;
use crate::examples;
use crate::repl::Watching;
use crate::session::Reply;
use crate::source::wording::{io_cause, quoted};
use crate::web::{Binding, Server, Workbench};

#[derive(Debug, Args)]
pub(super) struct Serve {
    /// Files to play with and watch [default: offer the bundled grammars]
    #[arg(value_name = "FILE|FOLDER", value_hint = ValueHint::AnyPath)]
    pub(super) files: Vec<PathBuf>,
    /// 0 picks a free one [default: 7015, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// The address to listen at; 0.0.0.0 lets a tablet on your network in
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,
    /// Any text; the same seed gives the same results
    #[arg(short, long, value_name = "VALUE", allow_hyphen_values = true)]
    seed: Option<Seed>,
    #[command(flatten)]
    set: Set,
    /// Resume from FILE, and save to it after every change
    #[arg(long, value_name = "FILE")]
    session: Option<PathBuf>,
    /// Watch files by polling, for drives that report no changes
    #[arg(long)]
    poll: bool,
}

pub(super) fn run(arguments: Serve, settings: &Settings) -> Result<(), Failure> {
    if arguments.files.iter().any(|path| path == Input::STANDARD) {
        return Err(Failure::usage(
            "`serve` watches its files, so `-` cannot be one of them",
        ));
    }
    let cannot_listen = |error| {
        let port = arguments.port.map(|port| format!(", port {port}"));
        let place = quoted(&arguments.host) + &port.unwrap_or_default();
        Failure::usage(format!("cannot listen at {place}: {}", io_cause(&error)))
    };
    let binding = Binding::new(&arguments.host, arguments.port).map_err(cannot_listen)?;
    let prompt = Prompt {
        files: arguments.files,
        seed: arguments.seed,
        values: arguments.set.values(),
        session: arguments.session,
        watching: if arguments.poll {
            Watching::Polling
        } else {
            Watching::Events
        },
        ..Prompt::default()
    };
    let host = if prompt.files.is_empty() {
        examples::host()
    } else {
        prompt.host()
    };
    let opened = interactive::open(&prompt, host, settings)?;
    let workbench = Workbench::new(
        opened.session,
        opened.reply,
        settings.limits.interrupt.clone(),
    );

    let server = Server::new(binding).map_err(cannot_listen)?;
    let mut addresses = server.url() + "\n";
    for url in server.network_urls() {
        addresses += &format!("on a tablet or phone: {url}\n");
    }
    print(addresses.as_bytes())?;
    let mut remarks = Reply::default();
    if !arguments.no_open && open::that_detached(server.url()).is_err() {
        remarks.remark("no browser could be opened; open that address in one");
    }
    remarks.remark("whoever has the address can play; Ctrl-C stops the server");
    settings.console.print(&remarks)?;
    server
        .run(workbench, prompt.watching)
        .map_err(cannot_listen)
}
