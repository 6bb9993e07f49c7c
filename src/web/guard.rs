//! Decides whether a request is from the user's own page.

use std::net::{IpAddr, SocketAddr};

use hyper::Request;
use hyper::header::{HOST, ORIGIN};

/// The port that a `Host` header leaves out.
const HTTP_PORT: u16 = 80;

pub(super) struct Guard {
    token: String,
    /// The host that the command line named.
    name: String,
}

impl Guard {
    pub(super) fn new(token: String, name: String) -> Self {
        Self { token, name }
    }

    /// Gives what follows the token in the path of a request that may be answered. `local` is the address at
    /// which it arrived.
    pub(super) fn admit<'a, B>(
        &self,
        request: &'a Request<B>,
        local: SocketAddr,
    ) -> Option<&'a str> {
        let headers = request.headers();
        let mut hosts = headers.get_all(HOST).iter();
        let host = hosts.next()?.to_str().ok()?;
        let has_other_host = hosts.next().is_some() || request.uri().authority().is_some();
        if has_other_host || !self.is_own_host(host, local) {
            return None;
        }
        let own_origin = format!("http://{host}");
        if headers
            .get_all(ORIGIN)
            .iter()
            .any(|origin| *origin != own_origin)
        {
            return None;
        }
        let path = request.uri().path().strip_prefix('/')?;
        let (token, rest) = path.split_at_checked(self.token.len())?;
        is_same_secret(token, &self.token).then_some(rest)
    }

    /// Any other name could be a stranger's that has been pointed at this machine.
    fn is_own_host(&self, host: &str, local: SocketAddr) -> bool {
        let (name, port) = match host.rsplit_once(':') {
            Some((name, port)) if !host.ends_with(']') => (name, port.parse().ok()),
            _ => (host, Some(HTTP_PORT)),
        };
        let own_ip = local.ip().to_canonical();
        let is_own_name = match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(ip) => ip.to_canonical() == own_ip,
            Err(_) if name.eq_ignore_ascii_case("localhost") => own_ip.is_loopback(),
            Err(_) => name.eq_ignore_ascii_case(&self.name),
        };
        is_own_name && port == Some(local.port())
    }
}

/// Takes as long wherever the two differ. They have one length.
fn is_same_secret(given: &str, secret: &str) -> bool {
    let pairs = given.bytes().zip(secret.bytes());
    pairs.fold(0, |difference, (one, other)| {
        std::hint::black_box(difference | (one ^ other))
    }) == 0
}
