//! The server's answers: the page's files, its requests, and the stream that tells it of changes.

use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt, Channel, Either, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{Method, Request, Response, StatusCode};
use tokio::time::timeout;

use super::guard::Guard;
use super::workbench::{Answer, Workbench};
use super::{assets, protocol};
use crate::repl::Watcher;

/// How long a client may take over a request's head, and again over its body.
pub(super) const MAX_STALL: Duration = Duration::from_secs(10);
/// Room for a long table pasted at the prompt.
const MAX_BODY_BYTES: usize = 1 << 20;
/// How often a page hears that nothing has changed, so that it can tell when it hears nothing.
const HEARTBEAT: Duration = Duration::from_secs(2);

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
    media-src blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const SAFETY_HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

type Sent = Response<Either<Full<Bytes>, Channel<Bytes>>>;

pub(super) struct Site {
    pub(super) guard: Guard,
    pub(super) workbench: Arc<Workbench>,
    pub(super) watcher: Watcher,
}

/// `path` follows the token. It is None if the guard refused the request.
pub(super) async fn answer(
    site: Arc<Site>,
    path: Option<String>,
    request: Request<Incoming>,
) -> Sent {
    let method = request.method().clone();
    let mut response = match (method, path.as_deref()) {
        (_, None) => refusal(
            StatusCode::FORBIDDEN,
            "Open the whole address that `invocat serve` printed.",
        ),
        (Method::POST, Some("/request")) => perform(site, request.into_body()).await,
        (Method::GET, Some("/changes")) => changes(&site.workbench),
        (Method::GET | Method::HEAD, Some("")) => with_slash(request.uri().path()),
        (Method::GET | Method::HEAD, Some(path)) => match assets::find(path) {
            Some(asset) => whole(asset.media_type(), asset.text),
            None => refusal(StatusCode::NOT_FOUND, "There is no such page."),
        },
        _ => refusal(StatusCode::METHOD_NOT_ALLOWED, "That cannot be done here."),
    };
    for (name, value) in SAFETY_HEADERS {
        set(&mut response, HeaderName::from_static(name), value);
    }
    response
}

async fn perform(site: Arc<Site>, body: Incoming) -> Sent {
    let too_large = || {
        let why = format!("That is over the limit of {} MiB.", MAX_BODY_BYTES >> 20);
        refusal(StatusCode::PAYLOAD_TOO_LARGE, why)
    };
    let malformed = || refusal(StatusCode::BAD_REQUEST, "The request cannot be read.");
    if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
        return too_large();
    }
    let bytes = match timeout(MAX_STALL, Limited::new(body, MAX_BODY_BYTES).collect()).await {
        Ok(Ok(collected)) => collected.to_bytes(),
        Ok(Err(error)) if error.is::<LengthLimitError>() => return too_large(),
        Ok(Err(_)) => return malformed(),
        Err(_) => return refusal(StatusCode::REQUEST_TIMEOUT, "The request stalled."),
    };
    let answer = match serde_json::from_slice(&bytes) {
        Err(_) => return malformed(),
        // Every working thread may be waiting for the work that is to be stopped.
        Ok(request @ protocol::Request::Stop) => Ok(site.workbench.answer(request)),
        Ok(request) => {
            let work = move || {
                let is_action = matches!(request, protocol::Request::Act { .. });
                let answer = site.workbench.answer(request);
                if is_action {
                    site.watcher.update_files();
                }
                answer
            };
            tokio::task::spawn_blocking(work).await
        }
    };
    match answer {
        Ok(Answer::Json(json)) => whole("application/json", json),
        Ok(Answer::File(bytes)) => whole("application/octet-stream", bytes),
        Ok(Answer::Refusal(why)) => refusal(StatusCode::NOT_FOUND, why),
        Err(_) => refusal(StatusCode::INTERNAL_SERVER_ERROR, "Invocat failed at that."),
    }
}

/// Server-sent events, each with the name of the latest state.
fn changes(workbench: &Workbench) -> Sent {
    let mut versions = workbench.versions();
    let (mut sender, body) = Channel::new(1);
    tokio::spawn(async move {
        loop {
            let event = format!("data: {}\n\n", *versions.borrow_and_update());
            if sender.send_data(Bytes::from(event)).await.is_err() {
                return;
            }
            let _ = timeout(HEARTBEAT, versions.changed()).await;
        }
    });
    let mut response = Response::new(Either::Right(body));
    set(&mut response, header::CONTENT_TYPE, "text/event-stream");
    response
}

/// The page finds its files, and so passes on the token, only from an address that ends in a slash.
fn with_slash(path: &str) -> Sent {
    let mut response = whole("text/plain", "");
    *response.status_mut() = StatusCode::TEMPORARY_REDIRECT;
    if let Ok(location) = HeaderValue::try_from(format!("{path}/")) {
        response.headers_mut().insert(header::LOCATION, location);
    }
    response
}

fn whole(media_type: &'static str, bytes: impl Into<Bytes>) -> Sent {
    let mut response = Response::new(Either::Left(Full::new(bytes.into())));
    set(&mut response, header::CONTENT_TYPE, media_type);
    response
}

fn refusal(status: StatusCode, why: impl Into<Bytes>) -> Sent {
    let mut response = whole("text/plain; charset=utf-8", why);
    *response.status_mut() = status;
    set(&mut response, header::CONNECTION, "close");
    response
}

fn set(response: &mut Sent, name: HeaderName, value: &'static str) {
    let value = HeaderValue::from_static(value);
    response.headers_mut().insert(name, value);
}
