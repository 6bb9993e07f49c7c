//! The editor's end of the protocol. The benchmark uses it too.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a failing test waits this long, even on a busy machine.
const MAX_WAIT: Duration = Duration::from_secs(90);

pub(crate) struct Connection {
    pub(crate) child: Child,
    input: ChildStdin,
    /// Unparsed, so that the benchmark can time the server alone.
    output: Receiver<Vec<u8>>,
    /// The messages that were passed over while waiting for another.
    pub(crate) unread: Vec<Value>,
    last_id: u64,
}

impl Connection {
    pub(crate) fn start(command: &mut Command) -> Self {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::inherit()).spawn().unwrap();
        let mut stream = BufReader::new(child.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(body) = read_body(&mut stream) {
                let _ = sender.send(body);
            }
        });
        Self {
            input: child.stdin.take().unwrap(),
            child,
            output,
            unread: Vec::new(),
            last_id: 0,
        }
    }

    pub(crate) fn send_body(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.input
            .write_all(&[header.as_bytes(), body].concat())
            .unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        let message = json!({ "jsonrpc": "2.0", "method": method, "params": params });
        self.send_body(message.to_string().as_bytes());
    }

    /// Gives its id.
    pub(crate) fn send(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        let message =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send_body(message.to_string().as_bytes());
        self.last_id
    }

    #[track_caller]
    pub(crate) fn next_body(&mut self) -> Vec<u8> {
        self.output
            .recv_timeout(MAX_WAIT)
            .expect("a message from the server")
    }

    /// The first such message, whether it has come already or not.
    #[track_caller]
    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(at);
        }
        loop {
            let message = serde_json::from_slice(&self.next_body()).unwrap();
            if is_wanted(&message) {
                return message;
            }
            self.unread.push(message);
        }
    }

    /// The whole response.
    #[track_caller]
    pub(crate) fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.response(id)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn read_body(stream: &mut BufReader<impl Read>) -> Option<Vec<u8>> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        stream
            .read_line(&mut header)
            .ok()
            .filter(|&bytes| bytes > 0)?;
    }
    let length = header
        .strip_prefix("Content-Length:")?
        .trim()
        .parse()
        .ok()?;
    let mut body = vec![0; length];
    stream.read_exact(&mut body).ok()?;
    Some(body)
}
