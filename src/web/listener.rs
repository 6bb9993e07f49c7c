//! Accepts connections, and keeps idle or stalled ones from crowding out the page's.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use super::routes::{self, MAX_STALL, Site};

/// Half of the files that macOS lets a process open.
const MAX_CONNECTIONS: usize = 128;
const MAX_HEADER_BYTES: usize = 64 << 10;
/// The wait after a failure to accept, which would otherwise come again at once.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

struct Connection {
    task: JoinHandle<()>,
    /// Whether a request on it has shown the token.
    is_admitted: Arc<AtomicBool>,
}

pub(super) async fn run(listener: std::net::TcpListener, site: Arc<Site>) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = TcpListener::from_std(listener)?;
    let mut connections: Vec<Connection> = Vec::new();
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        connections.retain(|connection| !connection.task.is_finished());
        if connections.len() == MAX_CONNECTIONS {
            let is_stranger = |open: &Connection| !open.is_admitted.load(Ordering::Relaxed);
            let oldest = connections.iter().position(is_stranger).unwrap_or(0);
            connections.remove(oldest).task.abort();
        }
        let is_admitted = Arc::new(AtomicBool::new(false));
        let task = tokio::spawn(converse(stream, site.clone(), is_admitted.clone()));
        connections.push(Connection { task, is_admitted });
        // Lets the new connection speak, and the old one close, before a flood takes its place.
        tokio::task::yield_now().await;
    }
}

async fn converse(stream: TcpStream, site: Arc<Site>, is_admitted: Arc<AtomicBool>) {
    let Ok(local) = stream.local_addr() else {
        return;
    };
    let _ = stream.set_nodelay(true);
    let service = service_fn(move |request| {
        let path = site.guard.admit(&request, local).map(str::to_owned);
        is_admitted.fetch_or(path.is_some(), Ordering::Relaxed);
        let site = site.clone();
        async move { Ok::<_, Infallible>(routes::answer(site, path, request).await) }
    });
    // A client's failure is its own affair.
    let _ = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(MAX_STALL)
        .max_buf_size(MAX_HEADER_BYTES)
        .serve_connection(TokioIo::new(stream), service)
        .await;
}
