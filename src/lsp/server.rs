//! The order in which things happen: messages, checks, and the requests that wait for those.

use std::collections::{BTreeSet, VecDeque};
use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, Exit, Notification as _,
};
use lsp_types::request::{Completion, Initialize, Request as _, Shutdown};
use serde::Deserialize;

use super::capabilities::{self, Client};
use super::checker::{Checker, Finished, Outcome};
use super::documents::{Document, Documents, Report};
use super::transport::{Incoming, Output, error};
use super::{Event, Machine, diagnostics, uri};
use crate::editor::{Options, Workspace};

/// How often the files that the buffers load are looked at, since not every editor watches them.
const POLLING_INTERVAL: Duration = Duration::from_millis(250);

const EDITS: [&str; 3] = [
    DidOpenTextDocument::METHOD,
    DidChangeTextDocument::METHOD,
    DidCloseTextDocument::METHOD,
];

pub(crate) enum Ending {
    AfterShutdown,
    /// The protocol has the process exit with 1.
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialised,
    Serving,
    ShutDown,
}

pub(super) struct Server {
    pub(super) options: Options,
    pub(super) output: Output,
    pub(super) client: Client,
    pub(super) documents: Documents,
    pub(super) workspace: Workspace,
    phase: Phase,
    checker: Checker,
    /// Messages that have not been looked at.
    backlog: VecDeque<Incoming>,
    /// Requests to answer once every document is checked.
    waiting: Vec<Request>,
    requests_sent: u64,
}

impl Server {
    pub(super) fn new(
        output: Output,
        machine: Machine,
        options: Options,
        events: Sender<Event>,
    ) -> Self {
        Self {
            options,
            output,
            client: Client::default(),
            documents: Documents::new(machine),
            workspace: Workspace::default(),
            phase: Phase::Uninitialised,
            checker: Checker::new(machine, events),
            backlog: VecDeque::new(),
            waiting: Vec::new(),
            requests_sent: 0,
        }
    }

    pub(super) fn run(mut self, inbox: &Receiver<Event>) -> Ending {
        loop {
            // All that has come is taken at once, so that a burst of keystrokes is checked once.
            let first = inbox.recv_timeout(POLLING_INTERVAL).ok();
            for event in first.into_iter().chain(inbox.try_iter()) {
                match event {
                    Event::Received(incoming) => self.backlog.push_back(incoming),
                    Event::Checked(finished) => self.take_report(*finished),
                }
            }
            if self.work_through_backlog().is_break() {
                return match self.phase {
                    Phase::ShutDown => Ending::AfterShutdown,
                    Phase::Uninitialised | Phase::Serving => Ending::Abrupt,
                };
            }
            self.check_or_answer();
        }
    }

    fn work_through_backlog(&mut self) -> ControlFlow<()> {
        while let Some(incoming) = self.backlog.pop_front() {
            if self.must_hold_back(&incoming) {
                self.backlog.push_front(incoming);
                break;
            }
            match incoming {
                Incoming::End => return ControlFlow::Break(()),
                Incoming::Message(Message::Notification(notification)) => {
                    if notification.method == Exit::METHOD {
                        return ControlFlow::Break(());
                    }
                    if self.phase == Phase::Serving {
                        self.take_notification(notification);
                    }
                }
                Incoming::Message(Message::Request(request)) => self.take_request(request),
                Incoming::Message(Message::Response(_)) => {}
                Incoming::Malformed(id, error) => self.output.refuse(&id, &error),
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether the check under way must end first. A request is answered about the text that it was
    /// made for, unless that would hold up typing.
    fn must_hold_back(&mut self, incoming: &Incoming) -> bool {
        let must_be_idle = match incoming {
            Incoming::End => true,
            Incoming::Message(Message::Request(request)) => request.method == Shutdown::METHOD,
            Incoming::Message(Message::Notification(edit)) if EDITS.contains(&&*edit.method) => {
                let is_behind = self.checker.is_busy() || self.documents.next_to_check().is_some();
                if is_behind && self.documents.are_large() {
                    for request in self.waiting.drain(..) {
                        let stale = error(ErrorCode::ContentModified, "the text has changed since");
                        self.output.refuse(&request.id, &stale);
                    }
                }
                !self.waiting.is_empty()
            }
            _ => false,
        };
        if must_be_idle {
            self.check_or_answer();
        }
        must_be_idle && self.checker.is_busy()
    }

    /// Starts the next check or, if none is needed, answers the requests that wait.
    fn check_or_answer(&mut self) {
        if self.checker.is_busy() || self.phase != Phase::Serving {
            return;
        }
        if let Some(document) = self.documents.next_to_check() {
            return self
                .checker
                .start(document, self.documents.buffers(), &self.options);
        }
        for request in std::mem::take(&mut self.waiting) {
            self.answer(request);
        }
    }

    fn take_request(&mut self, request: Request) {
        let output = self.output;
        let refuse = |code, cause: &str| output.refuse(&request.id, &error(code, cause));
        match (self.phase, request.method.as_str()) {
            (Phase::Uninitialised, Initialize::METHOD) => {
                self.client = Client::new(&request.params);
                self.workspace.folders = capabilities::workspace_folders(&request.params);
                self.phase = Phase::Serving;
                self.output.respond(&request.id, &capabilities::of_server());
            }
            (Phase::Uninitialised, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "only `exit` follows `shutdown`")
            }
            (Phase::Serving, Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "`initialize` comes only once")
            }
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                self.output.respond(&request.id, &());
            }
            // The names of a moment ago will do.
            (Phase::Serving, Completion::METHOD) if self.has_large_analysis(&request) => {
                self.answer(request)
            }
            (Phase::Serving, _) => self.waiting.push(request),
        }
    }

    fn has_large_analysis(&self, request: &Request) -> bool {
        let uri = request.params["textDocument"]["uri"]
            .as_str()
            .and_then(|uri| uri.parse().ok());
        let document = uri.and_then(|uri| self.documents.get(&uri));
        document
            .and_then(Document::analysis)
            .is_some_and(|analysis| analysis.is_large())
    }

    /// One that is unknown or malformed is passed over, as the protocol says.
    fn take_notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        fn read<N: lsp_types::notification::Notification>(
            params: serde_json::Value,
        ) -> Option<N::Params> {
            serde_json::from_value(params).ok()
        }
        if EDITS.contains(&&*method) {
            self.checker.interrupt();
        }
        match &*method {
            DidOpenTextDocument::METHOD => {
                let replaced = self
                    .documents
                    .add(read::<DidOpenTextDocument>(params)?.text_document);
                self.withdraw(replaced?);
            }
            DidChangeTextDocument::METHOD => {
                let params = read::<DidChangeTextDocument>(params)?;
                let document = params.text_document;
                self.documents
                    .change(&document.uri, document.version, params.content_changes);
            }
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                let closed = self.documents.remove(&uri)?;
                self.withdraw(closed);
            }
            DidChangeWorkspaceFolders::METHOD => {
                let event = read::<DidChangeWorkspaceFolders>(params)?.event;
                let path = |folder: &lsp_types::WorkspaceFolder| uri::to_path(folder.uri.as_str());
                let removed: Vec<_> = event.removed.iter().filter_map(path).collect();
                self.workspace
                    .folders
                    .retain(|folder| !removed.contains(folder));
                self.workspace
                    .folders
                    .extend(event.added.iter().filter_map(path));
            }
            Cancel::METHOD => {
                let id = RequestId::deserialize(&params["id"]).ok()?;
                let at = self.waiting.iter().position(|request| request.id == id)?;
                self.waiting.remove(at);
                self.output
                    .refuse(&id, &error(ErrorCode::RequestCanceled, "it was cancelled"));
            }
            _ => {}
        }
        Some(())
    }

    /// Takes back what a document that is gone had found.
    fn withdraw(&self, document: Document) {
        let files = document
            .report
            .into_iter()
            .flat_map(|report| report.published.into_keys());
        diagnostics::publish(files, &self.documents, self.output);
    }

    fn take_report(&mut self, Finished { root, outcome }: Finished) {
        self.checker.finish();
        let Some(at) = self
            .documents
            .open
            .iter()
            .position(|document| document.source.is(&root))
        else {
            return;
        };
        let report = match outcome {
            Outcome::Checked(analysis, _) if !analysis.is_current(&self.documents.files) => return,
            Outcome::Interrupted => return,
            Outcome::Checked(analysis, diagnostics) => {
                let uri = &self.documents.open[at].uri;
                Some(Report {
                    published: diagnostics::by_file(&diagnostics, uri, &self.documents),
                    analysis: *analysis,
                    diagnostics,
                })
            }
            Outcome::Failed => {
                self.output.warn(format!(
                    "Invocat could not check `{}`. This is a fault of its own.",
                    root.name()
                ));
                self.documents.open[at].failed = Some(root.clone());
                None
            }
        };
        let document = &mut self.documents.open[at];
        let old = std::mem::replace(&mut document.report, report);
        let reports = old.iter().chain(&document.report);
        let files: BTreeSet<_> = reports
            .flat_map(|report| report.published.keys())
            .cloned()
            .collect();
        diagnostics::publish(files, &self.documents, self.output);
        let Some(old) = old else {
            return;
        };
        // An editor asks again by itself only when the text has changed.
        if old.analysis.root.is(&root) {
            for method in &self.client.refresh_methods {
                self.requests_sent += 1;
                self.output.ask(self.requests_sent, method);
            }
        }
        // Freeing a large one takes as long as a request may.
        let analysis = old.analysis;
        if analysis.is_large() {
            let _ = std::thread::Builder::new().spawn(move || drop(analysis));
        }
    }
}
