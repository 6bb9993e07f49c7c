//! `invocat serve` over plain HTTP: what it refuses, and what it survives. `tests/browser` tests its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};

use serde_json::{Value, json};

use crate::deadline::{MAX_WAIT, Running};
use crate::harness::{Folder, files_in, grammar};

const GRAMMAR: &str = "card :: ace | king | queen\n(card)\n";

struct Server {
    _running: Running,
    /// `127.0.0.1:port`.
    address: String,
    /// `/token/`.
    path: String,
}

impl Server {
    fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = folder.command(&[&["serve", "--no-open"], arguments].concat());
        let mut running = Running::start(command.env("XDG_STATE_HOME", folder.path("state")));
        let mut url = String::new();
        let output = running.child.stdout.as_mut().unwrap();
        BufReader::new(output).read_line(&mut url).unwrap();
        let rest = url.trim_end().strip_prefix("http://").expect(&url);
        let (address, path) = rest.split_at(rest.find('/').unwrap());
        Self {
            _running: running,
            address: address.to_owned(),
            path: path.to_owned(),
        }
    }

    fn with(folder: &Folder) -> Self {
        Self::start(folder, &["main.inv", "--port", "0"])
    }

    fn port(&self) -> &str {
        self.address.rsplit(':').next().unwrap()
    }

    fn connect(&self, sent: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(MAX_WAIT)).unwrap();
        // A refusal may close the connection before all of it is sent.
        let _ = stream.write_all(sent.as_bytes());
        stream
    }

    fn exchange(&self, request: &str) -> String {
        let mut response = Vec::new();
        let _ = self.connect(request).read_to_end(&mut response);
        String::from_utf8_lossy(&response).into()
    }

    /// A sound request, for a test to spoil.
    fn request(&self, method: &str, name: &str, body: &str) -> String {
        let Self { address, path, .. } = self;
        format!(
            "{method} {path}{name} HTTP/1.1\r\nHost: {address}\r\nOrigin: http://{address}\r\n\
             Connection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
    }

    fn typing(&self, line: &str) -> String {
        let action = json!({"kind": "act", "action": {"kind": "type", "line": line}});
        self.request("POST", "request", &action.to_string())
    }

    fn json(&self, request: &str) -> Value {
        let response = self.exchange(request);
        serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).expect(&response)
    }

    fn state(&self) -> Value {
        self.json(&self.request("POST", "request", r#"{"kind": "state"}"#))
    }

    /// The log's last exchange, as JSON.
    fn answer_to(&self, line: &str) -> String {
        let state = self.json(&self.typing(line));
        state["log"].as_array().unwrap().last().unwrap()["entries"].to_string()
    }

    #[track_caller]
    fn assert_status(&self, request: &str, status: u16) {
        let response = self.exchange(request);
        let wanted = format!("HTTP/1.1 {status} ");
        assert!(response.starts_with(&wanted), "{request:.300}\n{response}");
    }
}

#[test]
fn every_file_of_the_page_is_in_the_binary_under_a_strict_policy() {
    let folder = grammar(GRAMMAR);
    let server = Server::with(&folder);
    assert!(server.address.starts_with("127.0.0.1:"));
    for file in files_in("src/web/page") {
        let name = file.file_name().unwrap().to_str().unwrap();
        if !name.ends_with(".d.ts") {
            let response = server.exchange(&server.request("GET", name, ""));
            assert!(
                response.ends_with(&std::fs::read_to_string(&file).unwrap()),
                "{name}"
            );
            assert!(response.contains("content-security-policy: default-src 'none';"));
            assert!(!response.contains("'unsafe-"));
        }
    }
    for name in ["main.inv", "../main.inv", "%2e%2e/main.inv"] {
        server.assert_status(&server.request("GET", name, ""), 404);
    }
    let page = server.request("GET", "", "");
    server.assert_status(&page.replace("/ HTTP", " HTTP"), 307);
    server.assert_status(&page.replace("127.0.0.1", "localhost"), 200);
}

#[test]
fn a_bad_request_is_refused_and_changes_nothing() {
    let folder = grammar(GRAMMAR);
    let server = Server::with(&folder);
    let before = server.state();
    let sound = server.typing("{card}");
    let host = format!("Host: {}", server.address);
    let origin = format!("Origin: http://{}", server.address);
    let wrong_token = format!("/{}/", "0".repeat(server.path.len() - 2));
    let foreign = format!("other.invalid:{}", server.port());
    let forbidden = [
        sound.replace(&server.path, "/"),
        sound.replace(&server.path, &wrong_token),
        sound.replace(&server.address, &foreign),
        sound.replace(&host, "Host: 127.0.0.1:1"),
        sound.replace(&host, &format!("{host}\r\nHost: {foreign}")),
        sound.replace(&origin, &format!("Origin: http://{foreign}")),
        sound.replace(&origin, "Origin: null"),
        server.request("GET", "", "").replace(&server.path, "/"),
    ];
    for request in forbidden {
        server.assert_status(&request, 403);
    }
    for body in ["", "{", r#"{"kind": "act"}"#, &"[".repeat(10_000)] {
        server.assert_status(&server.request("POST", "request", body), 400);
    }
    server.assert_status("not HTTP\r\n\r\n", 400);
    server.assert_status(&sound.replace("POST", "PUT"), 405);
    let empty = server.request("POST", "request", "");
    server.assert_status(&empty.replace("Length: 0", "Length: 999999999999"), 413);
    let long = server.typing(&"x".repeat(2 << 20));
    let (_, body) = long.split_once("\r\n\r\n").unwrap();
    let chunked = empty.replace("Content-Length: 0", "Transfer-Encoding: chunked");
    server.exchange(&format!("{chunked}{:x}\r\n{body}\r\n0\r\n\r\n", body.len()));
    assert_eq!(server.state(), before);

    server.assert_status(&sound, 200);
    assert_ne!(server.state(), before);
}

#[test]
fn stalled_clients_hold_up_nobody_and_the_oldest_are_dropped() {
    let folder = grammar(GRAMMAR);
    let server = Server::with(&folder);
    let before = server.state();
    let sound = server.typing("{card}");
    let mut half_sent = server.connect(&sound[..sound.len() - 1]);
    let mut stalled: Vec<TcpStream> = (0..200).map(|_| server.connect("GET /")).collect();
    assert_eq!(server.state(), before);
    assert_eq!(stalled[0].read(&mut [0]).unwrap_or(0), 0);

    let mut response = String::new();
    half_sent.read_to_string(&mut response).unwrap();
    assert!(response.starts_with("HTTP/1.1 408"), "{response}");
    assert_eq!(server.state(), before);
}

#[test]
fn no_command_reaches_a_file() {
    let folder = grammar(GRAMMAR)
        .with("private.inv", "secret :: hidden")
        .with("private.multiverse", "state { thing secret {} }");
    let server = Server::with(&folder);
    for line in [
        ":load private.inv",
        "pasted\n:LOAD private.inv",
        ":open private.inv",
        ":save new.json",
        ":save! private.inv",
    ] {
        assert!(server.answer_to(line).contains("is refused here"), "{line}");
    }
    assert!(
        server
            .answer_to(":export! private.inv")
            .contains(r#""kind":"export""#)
    );
    let completion = json!({"kind": "complete", "before": ":load pri"}).to_string();
    let completed = server.json(&server.request("POST", "request", &completion));
    assert_eq!(completed["words"], json!([]));
    assert!(!server.answer_to(":lists").contains("secret"));
    for line in [
        ":lang story",
        "use \"private.multiverse\"",
        "use \"private.inv\"",
    ] {
        server.answer_to(line);
    }
    assert!(!server.answer_to(":files").contains("private"));
    assert!(!server.answer_to(":state").contains("secret"));
    assert_eq!(folder.read("private.inv"), "secret :: hidden");
    assert!(!folder.path("new.json").exists());
}

#[test]
fn a_kill_loses_no_play_and_a_restart_keeps_its_address() {
    let folder = grammar(GRAMMAR);
    let first = Server::start(
        &folder,
        &["main.inv", "--session", "game.json", "--port", "0"],
    );
    first.answer_to("{card}");
    assert_ne!(Server::with(&folder).path, first.path);
    let port = first.port().to_owned();
    let path = first.path.clone();
    drop(first);
    let again = Server::start(&folder, &["--session", "game.json", "--port", &port]);
    assert_eq!(again.path, path);
    assert!(again.answer_to(":pools").contains(r#""drawn":1"#));
}

#[test]
fn a_taken_port_is_an_error_only_if_it_was_asked_for() {
    let folder = grammar(GRAMMAR);
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let serve = |arguments: &[&str]| folder.run(&[&["serve", "--no-open"], arguments].concat());
    serve(&["--port", &port])
        .status(2)
        .says("cannot listen")
        .prints("");
    serve(&["--port", "0", "absent.inv"])
        .status(2)
        .says("absent.inv")
        .prints("");
    let one = Server::start(&folder, &[]);
    let other = Server::start(&folder, &[]);
    assert_ne!(one.address, other.address);
}
