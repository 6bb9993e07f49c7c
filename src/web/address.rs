//! Where the server listens, and the addresses that lead there.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

const DEFAULT_PORT: u16 = 7015;

pub(crate) struct Binding {
    pub(super) listener: TcpListener,
    pub(super) address: SocketAddr,
    /// The host as it was asked for, which may be a name.
    pub(super) name: String,
}

impl Binding {
    /// With no port it takes the usual one, or any other if that is taken.
    pub(crate) fn new(host: &str, port: Option<u16>) -> io::Result<Self> {
        let name = host.trim_matches(['[', ']']);
        let listener = match TcpListener::bind((name, port.unwrap_or(DEFAULT_PORT))) {
            // Windows refuses a port that it has reserved.
            Err(error)
                if port.is_none()
                    && matches!(
                        error.kind(),
                        ErrorKind::AddrInUse | ErrorKind::PermissionDenied
                    ) =>
            {
                TcpListener::bind((name, 0))?
            }
            bound => bound?,
        };
        Ok(Self {
            address: listener.local_addr()?,
            listener,
            name: name.to_owned(),
        })
    }

    pub(super) fn own_address(&self) -> SocketAddr {
        let ip = match self.address.ip() {
            IpAddr::V4(Ipv4Addr::UNSPECIFIED) => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V6(Ipv6Addr::UNSPECIFIED) => Ipv6Addr::LOCALHOST.into(),
            ip => ip,
        };
        SocketAddr::new(ip, self.address.port())
    }

    pub(super) fn network_addresses(&self) -> Vec<SocketAddr> {
        let interfaces = || {
            let all = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
            let routable = all.filter(|interface| !interface.is_link_local());
            routable.map(|interface| interface.ip()).collect()
        };
        reachable(self.address, interfaces)
    }
}

/// The addresses by which other devices reach a listener.
fn reachable(bound: SocketAddr, interfaces: impl FnOnce() -> Vec<IpAddr>) -> Vec<SocketAddr> {
    let ips = if bound.ip().is_unspecified() {
        interfaces()
    } else {
        vec![bound.ip()]
    };
    ips.into_iter()
        .filter(|ip| !ip.is_loopback() && ip.is_ipv4() == bound.is_ipv4())
        .map(|ip| SocketAddr::new(ip, bound.port()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::reachable;

    #[test]
    fn other_devices_are_told_only_addresses_that_they_can_reach() {
        let told = |bound: &str| {
            let interfaces = ["127.0.0.1", "192.0.2.7", "::1", "2001:db8::7"];
            let interfaces = || interfaces.map(|ip| ip.parse().unwrap()).into();
            let addresses = reachable(bound.parse().unwrap(), interfaces);
            addresses
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
        };
        assert!(told("127.0.0.1:80").is_empty());
        assert_eq!(told("0.0.0.0:80"), ["192.0.2.7:80"]);
        assert_eq!(told("[::]:80"), ["[2001:db8::7]:80"]);
        assert_eq!(told("192.0.2.9:80"), ["192.0.2.9:80"]);
    }
}
