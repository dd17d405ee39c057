//! Reading the TOML files of clients and workers.
//!
//! Fields are taken one by one, not through serde, whose messages quote the values they refuse.
//! In a damaged file any value may be part of a key.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use toml::{Table, Value};
use zeroize::Zeroizing;

use super::identity::{Credentials, Identity};
use super::{Address, ClusterError};

/// The version of both formats.
pub(super) const VERSION: u64 = 1;

/// Enough for over a hundred thousand workers.
const MOST_BYTES: u64 = 16 << 20;

/// The fields of a table that have not been taken yet.
pub(super) struct Fields<'a> {
    path: &'a Path,
    /// Names the table at the start of a message. Empty at the top level.
    context: String,
    table: Table,
}

impl<'a> Fields<'a> {
    /// Opens a file of the current version whose `role` is the one given.
    pub(super) fn open(path: &'a Path, role: &str) -> Result<Self, ClusterError> {
        let mut fields = Self { path, context: String::new(), table: Table::new() };
        let bytes =
            read(path).map_err(|source| ClusterError::Read { path: path.into(), source })?;
        let not_ours = "this is not a cluster file; `sdmm cluster init` makes them";
        if bytes.len() as u64 > MOST_BYTES {
            return Err(fields.invalid(not_ours));
        }
        let not_utf8 = "this is not a cluster file, or is not saved as UTF-8; TOML must be";
        let text = str::from_utf8(&bytes).map_err(|_| fields.invalid(not_utf8))?;
        fields.table = text.parse().map_err(|error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            fields.invalid(format!("line {line} is not valid TOML; mend it or copy the file again"))
        })?;

        match fields.count("version")? {
            Some(VERSION) => {}
            Some(version) => {
                return Err(fields.invalid(format!(
                    "the file has version {version}, and this sdmm reads version {VERSION}; \
                     upgrade sdmm"
                )));
            }
            None => return Err(fields.invalid(not_ours)),
        }
        match fields.string("role")?.as_str() {
            found if found == role => Ok(fields),
            "client" => Err(fields.invalid("this is the client's file; give a worker-K.toml")),
            "worker" => Err(fields.invalid("this is a worker's file; give client.toml")),
            _ => Err(fields.invalid(format!("`role` must be \"{role}\""))),
        }
    }

    pub(super) fn invalid(&self, problem: impl AsRef<str>) -> ClusterError {
        let problem = format!("{}{}", self.context, problem.as_ref());
        ClusterError::Invalid { path: self.path.into(), problem }
    }

    fn string(&mut self, name: &str) -> Result<Zeroizing<String>, ClusterError> {
        match self.table.remove(name) {
            Some(Value::String(text)) => Ok(Zeroizing::new(text)),
            Some(_) => Err(self.invalid(format!("`{name}` must be a string"))),
            None => Err(self.invalid(format!("`{name}` is missing"))),
        }
    }

    /// An optional positive integer.
    pub(super) fn count(&mut self, name: &str) -> Result<Option<u64>, ClusterError> {
        match self.table.remove(name) {
            Some(Value::Integer(count @ 1..)) => Ok(Some(count.unsigned_abs())),
            Some(_) => Err(self.invalid(format!("`{name}` must be a positive integer"))),
            None => Ok(None),
        }
    }

    pub(super) fn address(&mut self, name: &str) -> Result<Address, ClusterError> {
        self.string(name)?.parse().map_err(|error| self.invalid(format!("`{name}`: {error}")))
    }

    /// The identity of a peer, which must not be the file's own.
    pub(super) fn peer(&mut self, name: &str, own: &Credentials) -> Result<Identity, ClusterError> {
        match Identity::parse(&self.string(name)?) {
            Some(identity) if identity != own.identity => Ok(identity),
            Some(_) => Err(self.invalid(format!(
                "`{name}` names this file's own key; the client and each worker need their own"
            ))),
            None => Err(self.invalid(format!("`{name}` must be \"sha256:\" and 64 hex digits"))),
        }
    }

    pub(super) fn credentials(&mut self) -> Result<Credentials, ClusterError> {
        let (key, certificate) = (self.string("key")?, self.string("certificate")?);
        Credentials::from_pem(&key, &certificate)
            .map_err(|problem| self.invalid(format!("{problem}; copy the file again")))
    }

    /// The table `[name]`, which is empty if absent.
    pub(super) fn table(&mut self, name: &str) -> Result<Self, ClusterError> {
        let value = self.table.remove(name).unwrap_or_else(|| Table::new().into());
        self.nested(format!("[{name}]"), value)
    }

    /// The tables `[[name]]`.
    pub(super) fn tables(&mut self, name: &str) -> Result<Vec<Self>, ClusterError> {
        match self.table.remove(name) {
            Some(Value::Array(values)) => (values.into_iter().enumerate())
                .map(|(number, value)| self.nested(format!("{name} {number}"), value))
                .collect(),
            _ => Err(self.invalid(format!("there must be a [[{name}]] table for each {name}"))),
        }
    }

    fn nested(&self, name: String, value: Value) -> Result<Self, ClusterError> {
        match value {
            Value::Table(table) => Ok(Self { path: self.path, context: name + ": ", table }),
            _ => Err(self.invalid(format!("{name} must be a table"))),
        }
    }

    /// Refuses any field that is left, since a misspelt limit would otherwise not apply.
    pub(super) fn finish(self) -> Result<(), ClusterError> {
        let is_word = |name: &str| name.bytes().all(|b| b.is_ascii_lowercase() || b == b'_');
        match self.table.keys().next() {
            None => Ok(()),
            Some(name) if is_word(name) => Err(self.invalid(format!("unknown field `{name}`"))),
            Some(_) => Err(self.invalid("there is an unknown field")),
        }
    }
}

fn read(path: &Path) -> std::io::Result<Zeroizing<Vec<u8>>> {
    let file = File::open(path)?;
    // Growing the buffer would leave copies of the key behind.
    let size = file.metadata()?.len().min(MOST_BYTES) as usize;
    let mut bytes = Zeroizing::new(Vec::with_capacity(size + 1));
    file.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A warning if other accounts can read or change the file. It is no error, because container
/// platforms mount secrets that way.
pub(super) fn exposure(path: &Path) -> Option<String> {
    crate::record::exposure(path, "a private key")
}
