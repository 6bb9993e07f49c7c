//! Tells a paste from typing. A console marks no paste, but its keys all come at once.

use std::io;
use std::time::Duration;

use crossterm_winapi::{Console, Handle, InputRecord};
use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, EventHandler, KeyCode, KeyEvent, Modifiers,
    RepeatCount,
};

use crate::repl::line_reader::LineEditor;

/// A long paste comes in pieces. A pause this long is its end.
const PASTE_PAUSE: Duration = Duration::from_millis(50);

pub(in crate::repl) fn prepare(editor: &mut LineEditor) -> io::Result<()> {
    let keys = [
        (KeyEvent(KeyCode::Enter, Modifiers::NONE), "\r"),
        // How a line feed comes.
        (KeyEvent(KeyCode::Enter, Modifiers::CTRL), "\n"),
        (KeyEvent(KeyCode::Tab, Modifiers::NONE), "\t"),
    ];
    for (key, text) in keys {
        editor.bind_sequence(key, EventHandler::Conditional(Box::new(TextIfPasted(text))));
    }
    Ok(())
}

pub(in crate::repl) fn discard_waiting_input() -> io::Result<()> {
    take_waiting_text().map(drop)
}

/// A key that is this text, and no command, if more text is waiting behind it.
struct TextIfPasted(&'static str);

impl ConditionalEventHandler for TextIfPasted {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext<'_>) -> Option<Cmd> {
        let rest = take_waiting_text().ok().filter(|rest| !rest.is_empty())?;
        let pasted = [self.0, &rest].concat();
        Some(Cmd::Insert(
            1,
            pasted.replace("\r\n", "\n").replace('\r', "\n"),
        ))
    }
}

fn take_waiting_text() -> io::Result<String> {
    let console = Console::from(Handle::current_in_handle()?);
    let mut units = Vec::new();
    loop {
        let before = units.len();
        for record in console.read_console_input()? {
            if let InputRecord::KeyEvent(key) = record
                && key.key_down
                && key.u_char != 0
            {
                units.push(key.u_char);
            }
        }
        if units.len() == before {
            return Ok(String::from_utf16_lossy(&units));
        }
        std::thread::sleep(PASTE_PAUSE);
    }
}
