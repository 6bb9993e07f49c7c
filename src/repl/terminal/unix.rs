//! Puts the terminal back when a signal ends the program, and empties its input.

use std::io::{self, Write};
use std::os::fd::AsFd;

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::termios::{FlushArg, LocalFlags, SetArg, tcflush, tcgetattr, tcsetattr};
use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::repl::line_reader::LineEditor;

const BRACKETED_PASTE_OFF: &[u8] = b"\x1b[?2004l";
/// A pause this long is the end of a paste.
const PASTE_PAUSE_MILLISECONDS: u16 = 100;

/// Every change is on the disk before it is shown, so a signal has only the terminal to tidy.
pub(in crate::repl) fn prepare(_: &mut LineEditor) -> io::Result<()> {
    let original = tcgetattr(io::stdin())?;
    let mut signals = Signals::new([SIGTERM, SIGHUP, SIGQUIT])?;
    // Standard output itself may be locked by a long write.
    let mut output = std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?);
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            // After a hang-up there may be no terminal left.
            let _ = tcsetattr(io::stdin(), SetArg::TCSANOW, &original);
            // A terminal that has stopped reading must not keep the program alive.
            let mut room = [PollFd::new(output.as_fd(), PollFlags::POLLOUT)];
            if poll(&mut room, 0_u8) == Ok(1) {
                let _ = output.write_all(&[BRACKETED_PASTE_OFF, b"\n"].concat());
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

/// Waits for the end of a paste, and drops what is left of it.
pub(in crate::repl) fn discard_waiting_input() -> io::Result<()> {
    let input = io::stdin();
    let original = tcgetattr(&input)?;
    let mut unechoed = original.clone();
    unechoed.local_flags &= !(LocalFlags::ECHO | LocalFlags::ICANON | LocalFlags::ISIG);
    tcsetattr(&input, SetArg::TCSANOW, &unechoed)?;
    loop {
        let mut waiting = [PollFd::new(input.as_fd(), PollFlags::POLLIN)];
        let has_input = poll(&mut waiting, PASTE_PAUSE_MILLISECONDS) != Ok(0);
        if !has_input || tcflush(&input, FlushArg::TCIFLUSH).is_err() {
            return Ok(tcsetattr(&input, SetArg::TCSANOW, &original)?);
        }
    }
}
