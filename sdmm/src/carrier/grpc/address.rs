//! Where a worker is.

use std::net::{SocketAddr, ToSocketAddrs};
use std::str::FromStr;
use std::{fmt, io};

use super::ClusterError;

/// A host and a port: `node1:7000`, `192.0.2.1:7000` or `[::1]:7000`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Address(Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Socket(SocketAddr),
    /// The name is in lower case, and holds nothing that TOML or a terminal treats specially.
    Name(String, u16),
}

impl Address {
    /// The socket, if no look-up is needed to find it.
    pub(super) fn literal(&self) -> Option<SocketAddr> {
        match self.0 {
            Form::Socket(socket) => Some(socket),
            Form::Name(..) => None,
        }
    }

    pub(super) fn host(&self) -> String {
        match &self.0 {
            Form::Socket(socket) => socket.ip().to_string(),
            Form::Name(name, _) => name.trim_end_matches('.').to_owned(),
        }
    }

    pub(super) fn port(&self) -> u16 {
        match self.0 {
            Form::Socket(socket) => socket.port(),
            Form::Name(_, port) => port,
        }
    }

    /// Asks the system's resolver, which may block for long.
    pub(super) fn resolve(&self) -> io::Result<Vec<SocketAddr>> {
        match &self.0 {
            Form::Socket(socket) => Ok(vec![*socket]),
            Form::Name(name, port) => {
                Ok((name.as_str(), *port).to_socket_addrs()?.map(canonical).collect())
            }
        }
    }
}

/// An IPv4 address has a second spelling as IPv6, which must compare equal.
fn canonical(mut socket: SocketAddr) -> SocketAddr {
    socket.set_ip(socket.ip().to_canonical());
    socket
}

impl From<SocketAddr> for Address {
    fn from(socket: SocketAddr) -> Self {
        Self(Form::Socket(canonical(socket)))
    }
}

impl FromStr for Address {
    type Err = ClusterError;

    fn from_str(text: &str) -> Result<Self, ClusterError> {
        if let Ok(socket) = text.parse::<SocketAddr>() {
            return Ok(socket.into());
        }
        let (name, port) = text.rsplit_once(':').ok_or(ClusterError::MalformedAddress)?;
        let is_label = |label: &str| {
            (1..=63).contains(&label.len())
                && label.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_')
        };
        let is_name =
            name.len() <= 254 && name.strip_suffix('.').unwrap_or(name).split('.').all(is_label);
        match port.parse() {
            Ok(port) if is_name => Ok(Self(Form::Name(name.to_ascii_lowercase(), port))),
            _ => Err(ClusterError::MalformedAddress),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Socket(socket) => socket.fmt(f),
            Form::Name(name, port) => f.pad(&format!("{name}:{port}")),
        }
    }
}
