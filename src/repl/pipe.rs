//! The prompt without a terminal: the same lines and commands, with no prompt, banner or editing.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::watcher::Watcher;
use super::{Console, SharedSession, Watching};
use crate::grammar::syntax::{is_rule, trim};
use crate::host::RealHost;
use crate::session::{Refresh, Reply, Session};
use crate::source::limits::MAX_FILE_BYTES;
use crate::source::{is_wide, read_stream};

/// How long a line that could head a table waits to see whether a rule follows it.
const LOOKAHEAD: Duration = Duration::from_millis(100);
/// How far the reading thread may get ahead of the session.
const MAX_QUEUED_LINES: usize = 256;
/// How much of the input may be decoded together.
const BUFFER_BYTES: usize = 1 << 16;

/// Tells whether every line was free of errors.
pub(crate) fn run(session: Session, watching: Watching, console: Console) -> io::Result<bool> {
    let session = SharedSession::new(session);
    let lines = read_lines();
    let watcher = Watcher::start(session.clone(), watching, move |reply, _session| {
        drop(console.print(reply))
    });
    let mut has_errors = false;
    let mut ahead = None;
    let mut print = |reply: Reply| {
        has_errors |= reply.has_errors();
        console.print(&reply).map(|()| reply.quit)
    };
    while let Some(line) = ahead.take().or_else(|| lines.recv().ok()) {
        if session.lock().could_head_a_table(&line) {
            ahead = lines.recv_timeout(LOOKAHEAD).ok();
        }
        let mut session = session.lock();
        console.print(&session.refresh(Refresh::IfStampChanged))?;
        if ahead.as_deref().is_some_and(|next| is_rule(trim(next))) {
            session.enter_header(&line);
        } else if print(session.enter(&line))? {
            break;
        }
        // Only a command can load or unload a file.
        if line.contains(':') {
            watcher.update_files();
        }
    }
    let mut session = session.lock();
    print(session.finish())?;
    Ok(!has_errors)
}

pub(super) fn read_lines() -> Receiver<String> {
    let (sender, lines) = mpsc::sync_channel(MAX_QUEUED_LINES);
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(BUFFER_BYTES, io::stdin().lock());
        let is_wide = input.fill_buf().is_ok_and(is_wide);
        let mut bytes = Vec::new();
        loop {
            bytes.clear();
            let mut limited = (&mut input).take(MAX_FILE_BYTES as u64);
            // UTF-16 cannot be cut at a byte, so it is read whole.
            let read = if is_wide {
                limited.read_to_end(&mut bytes)
            } else {
                limited.read_until(b'\n', &mut bytes)
            };
            if read.is_err() || bytes.is_empty() {
                return;
            }
            // One line is too little to guess a code page from, so all that have come go together.
            let whole_lines = memchr::memrchr(b'\n', input.buffer()).map_or(0, |last| last + 1);
            bytes.extend(&input.buffer()[..whole_lines]);
            input.consume(whole_lines);
            let text = match read_stream("", &bytes[..], RealHost::reading()) {
                Ok(source) => source.text().to_owned(),
                Err(_) => String::from_utf8_lossy(&bytes).into_owned(),
            };
            for line in text.lines() {
                if sender.send(line.to_owned()).is_err() {
                    return;
                }
            }
        }
    });
    lines
}
