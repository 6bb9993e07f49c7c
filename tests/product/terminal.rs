//! Drives the binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::deadline::{MAX_WAIT, poll};
use crate::harness::Folder;

/// How long a key gets to take effect before it is pressed again.
const KEY_REPEAT: Duration = Duration::from_millis(100);
const ROWS: u16 = 100;
const COLUMNS: u16 = 100;

pub(crate) struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// Every byte received.
    pub(crate) received: Vec<u8>,
    master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    /// Starts the binary, and waits for its prompt.
    pub(crate) fn open(folder: &Folder, arguments: &[&str]) -> Self {
        let mut terminal = Self::start(folder, arguments, "xterm-256color");
        terminal.wait_for("›");
        terminal
    }

    pub(crate) fn start(folder: &Folder, arguments: &[&str], kind: &str) -> Self {
        Self::sized(folder, arguments, kind, COLUMNS)
    }

    pub(crate) fn narrow(folder: &Folder, arguments: &[&str], columns: u16) -> Self {
        Self::sized(folder, arguments, "xterm-256color", columns)
    }

    fn sized(folder: &Folder, arguments: &[&str], kind: &str, columns: u16) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows: ROWS,
                cols: columns,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(&folder.program[0]);
        command.args(&folder.program[1..]);
        command.args(arguments);
        command.cwd(folder.path(""));
        command.env("TERM", kind);
        command.env("XDG_STATE_HOME", folder.path("state"));
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let keys = pair.master.take_writer().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(size @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..size].to_vec()).is_ok()
            {}
        });
        Self {
            child,
            keys,
            output,
            parser: vt100::Parser::new(ROWS.try_into().unwrap(), columns.try_into().unwrap(), 0),
            received: Vec::new(),
            master: pair.master,
        }
    }

    pub(crate) fn press(&mut self, keys: impl AsRef<[u8]>) {
        self.keys.write_all(keys.as_ref()).unwrap();
        self.keys.flush().unwrap();
    }

    /// Only the program sees the new width.
    pub(crate) fn resize(&mut self, columns: u16) {
        let size = PtySize {
            rows: ROWS,
            cols: columns,
            ..PtySize::default()
        };
        self.master.resize(size).unwrap();
    }

    /// Sends a signal, waits for the end, and tells whether the terminal is as a shell needs it.
    #[cfg(unix)]
    pub(crate) fn is_sane_after(&mut self, signal: &str) -> bool {
        let id = self.child.process_id().unwrap().to_string();
        let kill = format!("kill -{signal} {id}");
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
        self.receive_until(|_| false);
        self.is_cooked() && !self.cells().bracketed_paste()
    }

    /// Whether the terminal itself edits and echoes lines.
    #[cfg(unix)]
    pub(crate) fn is_cooked(&self) -> bool {
        format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
    }

    /// Types a line, and waits for some text to appear once more than it has so far.
    #[track_caller]
    pub(crate) fn enter(&mut self, line: &str, expected: &str) {
        let times = self.screen().matches(expected).count();
        self.press(format!("{line}\r"));
        self.wait_until(|terminal| {
            terminal.screen().matches(expected).count() > times
                && terminal.last_line().ends_with(['›', '…'])
        });
    }

    pub(crate) fn screen(&self) -> String {
        self.parser.screen().contents()
    }

    pub(crate) fn cells(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub(crate) fn last_line(&self) -> String {
        self.screen()
            .trim_end()
            .lines()
            .last()
            .unwrap_or_default()
            .to_owned()
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.screen().contains(text));
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        assert!(
            self.receive_until(is_done),
            "the program ended with this screen:\n{}",
            self.screen()
        );
    }

    /// Repeats a key that the program may miss if it comes too early.
    #[track_caller]
    pub(crate) fn press_until(&mut self, key: &str, is_done: impl Fn(&Self) -> bool) {
        poll("a key to take effect", || {
            self.press(key);
            self.receive_within(KEY_REPEAT, &is_done).ok()
        });
    }

    /// False if the program ends first.
    #[track_caller]
    pub(crate) fn receive_until(&mut self, is_done: impl Fn(&Self) -> bool) -> bool {
        match self.receive_within(MAX_WAIT, is_done) {
            Ok(()) => true,
            Err(RecvTimeoutError::Disconnected) => false,
            Err(RecvTimeoutError::Timeout) => panic!("the screen stayed so:\n{}", self.screen()),
        }
    }

    fn receive_within(
        &mut self,
        time: Duration,
        is_done: impl Fn(&Self) -> bool,
    ) -> Result<(), RecvTimeoutError> {
        let began = Instant::now();
        while !is_done(self) {
            let left = time
                .checked_sub(began.elapsed())
                .ok_or(RecvTimeoutError::Timeout)?;
            let bytes = self.output.recv_timeout(left)?;
            self.parser.process(&bytes);
            self.received.extend(bytes);
        }
        Ok(())
    }

    /// Presses Ctrl-D, and gives the exit status.
    #[track_caller]
    pub(crate) fn leave(mut self) -> u32 {
        self.press("\x04");
        poll("the prompt to end", || self.child.try_wait().unwrap()).exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
