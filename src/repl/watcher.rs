//! Notices saves, on a thread of its own.
//!
//! It watches folders, because a watch on a file dies when an editor renames another over it. Events
//! only say when to look: the session reads the files and compares. It also looks now and then
//! unprompted, which covers folders that are replaced and file systems that raise no events.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::MutexGuard;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Shared;
use crate::session::{Refresh, Reply, Session};

/// How long events must pause before the save is taken to be done, and the longest wait for that.
const SETTLE: Duration = Duration::from_millis(15);
const LONGEST_SETTLE: Duration = Duration::from_millis(300);
const WATCHING_TICK: Duration = Duration::from_millis(250);
const POLLING_TICK: Duration = Duration::from_millis(50);
/// When polling, sizes and times are not trusted for longer than this.
const POLLING_READ: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Watching {
    Events,
    Polling,
}

enum Signal {
    Touched(Vec<PathBuf>),
    /// The set of files may be different now.
    Review,
    Stop,
}

/// Watches until it is dropped.
pub(super) struct Watcher {
    signals: Sender<Signal>,
}

impl Watcher {
    /// `show` is handed the session still locked, so that it can keep the report ahead of later answers.
    pub(super) fn start(
        session: Shared,
        watching: Watching,
        show: impl FnMut(&Reply, MutexGuard<'_, Session>) + Send + 'static,
    ) -> Self {
        let (signals, inbox) = mpsc::channel();
        let events = signals.clone();
        // Without the thread, files are still looked at before each line.
        let _ = thread::Builder::new().stack_size(8 << 20).spawn(move || {
            let on_event = move |event: notify::Result<notify::Event>| {
                drop(events.send(Signal::Touched(
                    event.map(|event| event.paths).unwrap_or_default(),
                )))
            };
            let config = Config::default().with_event_kinds(EventKindMask::CORE);
            let notifier = (watching == Watching::Events)
                .then(|| RecommendedWatcher::new(on_event, config).ok())
                .flatten();
            Watch {
                session,
                notifier,
                files: Vec::new(),
                folders: BTreeSet::new(),
                names: BTreeSet::new(),
            }
            .run(&inbox, show);
        });
        Self { signals }
    }

    pub(super) fn review(&self) {
        let _ = self.signals.send(Signal::Review);
    }
}

impl Drop for Watcher {
    /// Does not wait for the thread, which may be blocked on the line editor's printer.
    fn drop(&mut self) {
        let _ = self.signals.send(Signal::Stop);
    }
}

struct Watch {
    session: Shared,
    /// None when polling, by choice or because events cannot be had.
    notifier: Option<RecommendedWatcher>,
    files: Vec<PathBuf>,
    folders: BTreeSet<PathBuf>,
    names: BTreeSet<OsString>,
}

impl Watch {
    fn run(
        mut self,
        inbox: &Receiver<Signal>,
        mut show: impl FnMut(&Reply, MutexGuard<'_, Session>),
    ) {
        let tick = if self.notifier.is_some() {
            WATCHING_TICK
        } else {
            POLLING_TICK
        };
        let mut last_look = Instant::now();
        let mut last_read = Instant::now();
        self.follow_files(true);
        loop {
            let refresh = match inbox.recv_timeout(tick.saturating_sub(last_look.elapsed())) {
                Ok(Signal::Stop) => return,
                Ok(Signal::Touched(paths)) if self.concerns(&paths) => {
                    let began = Instant::now();
                    while began.elapsed() < LONGEST_SETTLE
                        && let Ok(signal) = inbox.recv_timeout(SETTLE)
                    {
                        match signal {
                            Signal::Stop => return,
                            Signal::Touched(paths) if self.concerns(&paths) => {}
                            _ if began.elapsed() > 4 * SETTLE => break,
                            _ => {}
                        }
                    }
                    Refresh::All
                }
                Ok(Signal::Review) => {
                    self.follow_files(false);
                    continue;
                }
                Ok(Signal::Touched(_)) if last_look.elapsed() < tick => continue,
                _ if self.notifier.is_none() && last_read.elapsed() > POLLING_READ => Refresh::All,
                _ => Refresh::IfStampChanged,
            };
            let mut session = self.session.lock();
            let reply = session.refresh(refresh);
            if reply.entries.is_empty() {
                drop(session)
            } else {
                show(&reply, session)
            }
            last_look = Instant::now();
            if refresh == Refresh::All {
                last_read = last_look;
            }
            self.follow_files(!reply.entries.is_empty());
        }
    }

    /// An event without paths says that events were lost.
    fn concerns(&self, paths: &[PathBuf]) -> bool {
        paths.is_empty()
            || paths.iter().any(|path| {
                path.file_name()
                    .is_some_and(|name| self.names.contains(name))
            })
    }

    /// Watches the folder of each file, and of its target if it is a link. With `renew`, does so even
    /// if the files are the same, for their links or folders may not be.
    fn follow_files(&mut self, renew: bool) {
        let files = self.session.lock().watched();
        let Some(notifier) = self
            .notifier
            .as_mut()
            .filter(|_| renew || files != self.files)
        else {
            return;
        };
        let both = |file: &PathBuf| [std::path::absolute(file).ok(), file.canonicalize().ok()];
        let paths: Vec<PathBuf> = files.iter().flat_map(both).flatten().collect();
        let folders: BTreeSet<PathBuf> = paths
            .iter()
            .filter_map(|path| {
                path.parent()
                    .and_then(|folder| Path::canonicalize(folder).ok())
            })
            .collect();
        // A folder that cannot be watched is still looked at on every tick.
        self.folders
            .difference(&folders)
            .for_each(|folder| drop(notifier.unwatch(folder)));
        folders
            .iter()
            .for_each(|folder| drop(notifier.watch(folder, RecursiveMode::NonRecursive)));
        self.names = paths
            .iter()
            .filter_map(|path| Some(path.file_name()?.to_owned()))
            .collect();
        (self.files, self.folders) = (files, folders);
    }
}
