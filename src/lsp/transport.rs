//! Reads and writes messages. `lsp_server`'s own connection ends at the first malformed
//! one, and builds a tree of each answer before it writes it.

use std::io::{BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, RequestId, ResponseError};
use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";
const VERSION: &str = "2.0";

pub(super) enum Incoming {
    Message(Message),
    /// With its id, if it has one.
    Malformed(Value, ResponseError),
    End,
}

pub(super) fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError {
        code: code as i32,
        message: message.to_string(),
        data: None,
    }
}

pub(super) fn read(input: &mut impl BufRead) -> Incoming {
    let Some(body) = read_body(input) else {
        return Incoming::End;
    };
    let mut value: Value = match serde_json::from_str(&String::from_utf8_lossy(&body)) {
        Ok(value) => value,
        Err(cause) => return Incoming::Malformed(Value::Null, error(ErrorCode::ParseError, cause)),
    };
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = super::uri::escaped(uri);
    }
    let id = value.get("id").cloned().unwrap_or_default();
    match Message::deserialize(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            let cause = "an id is a string or a 32-bit whole number";
            Incoming::Malformed(id, error(ErrorCode::InvalidRequest, cause))
        }
        Ok(message) => Incoming::Message(message),
        Err(_) => {
            let cause = "this is no request, response or notification";
            Incoming::Malformed(id, error(ErrorCode::InvalidRequest, cause))
        }
    }
}

/// Passes over whatever comes before a length, so that one bad frame does not spoil the rest.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(body);
        }
    }
}

/// Takes the body of each message that the server sends.
#[derive(Clone, Copy)]
pub(crate) struct Output(fn(&[u8]));

impl Output {
    pub(crate) fn new(write_body: fn(&[u8])) -> Self {
        Self(write_body)
    }

    pub(super) fn respond(self, id: &RequestId, result: &impl Serialize) {
        #[derive(Serialize)]
        struct Success<'a, T> {
            jsonrpc: &'a str,
            id: &'a RequestId,
            result: T,
        }
        self.write(&Success {
            jsonrpc: VERSION,
            id,
            result,
        });
    }

    pub(super) fn refuse(self, id: &impl Serialize, error: &ResponseError) {
        self.write(&json!({ "jsonrpc": VERSION, "id": id, "error": error }));
    }

    pub(super) fn notify<N: lsp_types::notification::Notification>(self, params: &N::Params) {
        #[derive(Serialize)]
        struct Notification<'a, T> {
            jsonrpc: &'a str,
            method: &'a str,
            params: T,
        }
        self.write(&Notification {
            jsonrpc: VERSION,
            method: N::METHOD,
            params,
        });
    }

    pub(super) fn warn(self, message: String) {
        self.notify::<ShowMessage>(&ShowMessageParams {
            typ: MessageType::WARNING,
            message,
        });
    }

    /// A request with no parameters, whose answer does not matter.
    pub(super) fn ask(self, id: u64, method: &str) {
        self.write(&json!({ "jsonrpc": VERSION, "id": id, "method": method }));
    }

    fn write(self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_vec(message) {
            (self.0)(&body);
        }
    }
}

/// If the editor has gone, the end of the input says so.
pub(super) fn write_to_standard_output(body: &[u8]) {
    let mut output = std::io::stdout().lock();
    let _ = write!(output, "Content-Length: {}\r\n\r\n", body.len())
        .and_then(|()| output.write_all(body))
        .and_then(|()| output.flush());
}
