//! Notices saves, on a thread of its own.
//!
//! It watches folders, because a watch on a file dies when an editor renames another over it. Events
//! only say when to check: the session reads the files and compares. It also checks now and then
//! unprompted, which covers folders that are replaced and file systems that raise no events.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::MutexGuard;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::SharedSession;
use crate::session::{Refresh, Reply, Session};
use crate::source::limits::STACK_BYTES;

/// How long events must pause before a save is taken to be done.
const SAVE_PAUSE: Duration = Duration::from_millis(15);
/// The longest wait for that pause while our own files go on changing.
const MAX_SAVE_WAIT: Duration = Duration::from_millis(300);
/// The longest wait for it while other files in their folders do.
const MAX_UNRELATED_WAIT: Duration = Duration::from_millis(60);
/// How often the files are checked unprompted, with events and without.
const WATCHING_INTERVAL: Duration = Duration::from_millis(250);
const POLLING_INTERVAL: Duration = Duration::from_millis(50);
/// When polling, sizes and times are not trusted for longer than this.
const MAX_STAMP_AGE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Watching {
    #[default]
    Events,
    Polling,
}

enum Signal {
    Touched(Vec<PathBuf>),
    /// The set of files may be different now.
    UpdateFiles,
    Stop,
}

/// Watches until it is dropped.
pub(crate) struct Watcher {
    signals: Sender<Signal>,
}

impl Watcher {
    /// `show` is handed the session still locked, so that it can keep the report ahead of later answers.
    pub(crate) fn start(
        session: SharedSession,
        watching: Watching,
        show: impl FnMut(&Reply, MutexGuard<'_, Session>) + Send + 'static,
    ) -> Self {
        let (signals, inbox) = mpsc::channel();
        let events = signals.clone();
        // Without the thread, files are still checked before each line.
        let _ = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                let on_event = move |event: notify::Result<notify::Event>| {
                    let paths = event.map(|event| event.paths).unwrap_or_default();
                    let _ = events.send(Signal::Touched(paths));
                };
                let config = Config::default().with_event_kinds(EventKindMask::CORE);
                let notifier = match watching {
                    Watching::Events => RecommendedWatcher::new(on_event, config).ok(),
                    Watching::Polling => None,
                };
                WatchThread {
                    session,
                    notifier,
                    files: Vec::new(),
                    folders: BTreeSet::new(),
                    whole_folders: BTreeSet::new(),
                    names: BTreeSet::new(),
                }
                .run(&inbox, show);
            });
        Self { signals }
    }

    pub(crate) fn update_files(&self) {
        let _ = self.signals.send(Signal::UpdateFiles);
    }
}

impl Drop for Watcher {
    /// Does not wait for the thread, which may be blocked on the line editor's printer.
    fn drop(&mut self) {
        let _ = self.signals.send(Signal::Stop);
    }
}

struct WatchThread {
    session: SharedSession,
    /// None when polling, by choice or because events cannot be had.
    notifier: Option<RecommendedWatcher>,
    files: Vec<PathBuf>,
    folders: BTreeSet<PathBuf>,
    /// Those that are loaded themselves, so that any new file in them matters.
    whole_folders: BTreeSet<PathBuf>,
    names: BTreeSet<OsString>,
}

impl WatchThread {
    fn run(
        mut self,
        inbox: &Receiver<Signal>,
        mut show: impl FnMut(&Reply, MutexGuard<'_, Session>),
    ) {
        let interval = if self.notifier.is_some() {
            WATCHING_INTERVAL
        } else {
            POLLING_INTERVAL
        };
        let mut last_refresh = Instant::now();
        let mut last_full_read = Instant::now();
        self.renew_watches();
        loop {
            let refresh = match inbox.recv_timeout(interval.saturating_sub(last_refresh.elapsed()))
            {
                Ok(Signal::Stop) => return,
                Ok(Signal::Touched(paths)) if self.concerns(&paths) => {
                    if self.wait_for_end_of_save(inbox).is_break() {
                        return;
                    }
                    Refresh::All
                }
                Ok(Signal::UpdateFiles) => {
                    self.renew_watches_if_files_differ();
                    continue;
                }
                Ok(Signal::Touched(_)) if last_refresh.elapsed() < interval => continue,
                _ if self.notifier.is_none() && last_full_read.elapsed() > MAX_STAMP_AGE => {
                    Refresh::All
                }
                _ => Refresh::IfStampChanged,
            };
            let mut session = self.session.lock();
            let reply = session.refresh(refresh);
            if reply.entries.is_empty() {
                drop(session);
                self.renew_watches_if_files_differ();
            } else {
                show(&reply, session);
                // Even if the files are the same, their links or folders may not be.
                self.renew_watches();
            }
            last_refresh = Instant::now();
            if refresh == Refresh::All {
                last_full_read = last_refresh;
            }
        }
    }

    /// Breaks if it is told to stop meanwhile.
    fn wait_for_end_of_save(&self, inbox: &Receiver<Signal>) -> ControlFlow<()> {
        let began = Instant::now();
        while began.elapsed() < MAX_SAVE_WAIT
            && let Ok(signal) = inbox.recv_timeout(SAVE_PAUSE)
        {
            match signal {
                Signal::Stop => return ControlFlow::Break(()),
                Signal::Touched(paths) if self.concerns(&paths) => {}
                _ if began.elapsed() > MAX_UNRELATED_WAIT => break,
                _ => {}
            }
        }
        ControlFlow::Continue(())
    }

    /// An event without paths says that events were lost.
    fn concerns(&self, paths: &[PathBuf]) -> bool {
        paths.is_empty()
            || paths.iter().any(|path| {
                path.file_name()
                    .is_some_and(|name| self.names.contains(name))
                    || path
                        .parent()
                        .is_some_and(|folder| self.whole_folders.contains(folder))
            })
    }

    fn renew_watches_if_files_differ(&mut self) {
        if self.session.lock().watched() != self.files {
            self.renew_watches();
        }
    }

    /// Watches the folder of each file, and of its target if it is a link.
    fn renew_watches(&mut self) {
        self.files = self.session.lock().watched();
        let Some(notifier) = &mut self.notifier else {
            return;
        };
        let mut parents = BTreeSet::new();
        self.names.clear();
        self.whole_folders.clear();
        for file in &self.files {
            // Most are plain files, and following a path's links is slow when there are thousands.
            let is_plain = file
                .symlink_metadata()
                .is_ok_and(|metadata| metadata.is_file());
            let target = if is_plain {
                None
            } else {
                file.canonicalize().ok()
            };
            self.whole_folders
                .extend(target.clone().filter(|target| target.is_dir()));
            for path in std::path::absolute(file).into_iter().chain(target) {
                parents.extend(path.parent().map(PathBuf::from));
                self.names.extend(path.file_name().map(OsString::from));
            }
        }
        let mut folders = self.whole_folders.clone();
        folders.extend(
            parents
                .iter()
                .filter_map(|folder| folder.canonicalize().ok()),
        );
        for folder in self.folders.difference(&folders) {
            let _ = notifier.unwatch(folder);
        }
        for folder in &folders {
            // One that cannot be watched is still checked at every interval.
            let _ = notifier.watch(folder, RecursiveMode::NonRecursive);
        }
        self.folders = folders;
    }
}
