//! TLS 1.3 in which each side accepts exactly one public key.
//!
//! Sessions are never resumed, so every connection proves possession of the pinned key afresh.

use std::io;
use std::sync::Arc;

use rustls::client::Resumption;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{CryptoProvider, WebPkiSupportedAlgorithms, ring, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::NoServerSessionStorage;
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::sign::SingleCertAndKey;
use rustls::version::TLS13;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, DistinguishedName, Error,
    PeerIncompatible, ServerConfig, SignatureScheme,
};
use tokio::io::BufReader;
use tokio::net::TcpStream;
use tokio_rustls::{TlsAcceptor, TlsConnector};

use super::ClusterError;
use super::identity::{Credentials, Identity};

/// The one kind of key in use. Every gRPC implementation supports it.
pub(super) const SIGNATURE: SignatureScheme = SignatureScheme::ECDSA_NISTP256_SHA256;

/// The encrypted bytes that may wait for the socket: a chunk or two, so that each leaves in one
/// system call.
pub(super) const BUFFER_BYTES: usize = 288 << 10;

/// What TLS runs on.
pub(super) type Socket = BufReader<TcpStream>;

/// By itself rustls reads 4 KiB at a time, or one record, and each read is a system call.
pub(super) fn socket(tcp: TcpStream) -> Socket {
    BufReader::with_capacity(64 << 10, tcp)
}

/// `ring` builds with nothing but a C compiler. rustls deprecates it for lacking post-quantum key
/// exchange, a limit that the manual states.
#[allow(deprecated)]
fn provider() -> CryptoProvider {
    ring::default_provider()
}

/// The client's end of a connection to the worker with this identity.
pub(super) fn connector(own: &Credentials, worker: Identity) -> Result<TlsConnector, ClusterError> {
    let mut config = ClientConfig::builder_with_provider(Arc::new(provider()))
        .with_protocol_versions(&[&TLS13])
        .map_err(ClusterError::system)?
        .dangerous()
        .with_custom_certificate_verifier(Pinned::new(worker))
        .with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own.key.clone())));
    config.alpn_protocols = vec![b"h2".to_vec()];
    config.resumption = Resumption::disabled();
    Ok(Arc::new(config).into())
}

/// A worker's end of connections from the client with this identity.
pub(super) fn acceptor(own: &Credentials, client: Identity) -> Result<TlsAcceptor, ClusterError> {
    let mut config = ServerConfig::builder_with_provider(Arc::new(provider()))
        .with_protocol_versions(&[&TLS13])
        .map_err(ClusterError::system)?
        .with_client_cert_verifier(Pinned::new(client))
        .with_cert_resolver(Arc::new(SingleCertAndKey::from(own.key.clone())));
    config.alpn_protocols = vec![b"h2".to_vec()];
    config.session_storage = Arc::new(NoServerSessionStorage {});
    config.send_tls13_tickets = 0;
    Ok(Arc::new(config).into())
}

/// Why a handshake failed, said of the peer.
pub(super) fn describe(error: &io::Error) -> String {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
        Some(Error::InvalidCertificate(_)) => "does not hold the pinned key".into(),
        Some(Error::NoCertificatesPresented) => "showed no certificate".into(),
        Some(Error::AlertReceived(rustls::AlertDescription::AccessDenied)) => {
            "does not accept our key; both files must come from one cluster".into()
        }
        _ => format!("failed the TLS handshake: {error}"),
    }
}

#[derive(Debug)]
struct Pinned {
    identity: Identity,
    algorithms: WebPkiSupportedAlgorithms,
}

impl Pinned {
    fn new(identity: Identity) -> Arc<Self> {
        let algorithms = provider().signature_verification_algorithms;
        Arc::new(Self { identity, algorithms })
    }

    fn check_key(&self, certificate: &CertificateDer<'_>) -> Result<(), Error> {
        if Identity::of(certificate)? == self.identity {
            Ok(())
        } else {
            Err(CertificateError::ApplicationVerificationFailure.into())
        }
    }
}

/// The methods that the two verifier traits have in common. A certificate is public, so it is the
/// signature that shows the peer to hold the key.
macro_rules! signature_checks {
    () => {
        fn verify_tls12_signature(
            &self,
            _: &[u8],
            _: &CertificateDer<'_>,
            _: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            Err(PeerIncompatible::Tls12NotOfferedOrEnabled.into())
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            certificate: &CertificateDer<'_>,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            if signature.scheme != SIGNATURE {
                return Err(PeerIncompatible::NoSignatureSchemesInCommon.into());
            }
            verify_tls13_signature(message, certificate, signature, &self.algorithms)
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            vec![SIGNATURE]
        }
    };
}

impl ServerCertVerifier for Pinned {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        self.check_key(certificate).map(|()| ServerCertVerified::assertion())
    }

    signature_checks!();
}

impl ClientCertVerifier for Pinned {
    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        certificate: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        self.check_key(certificate).map(|()| ClientCertVerified::assertion())
    }

    signature_checks!();
}
