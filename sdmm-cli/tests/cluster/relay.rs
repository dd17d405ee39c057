//! A TCP relay in front of a worker, which lets a test stop the traffic at a known point.

use std::io::{self, Read};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use crate::process::DEADLINE;

/// Dropping it while it is paused cuts the connection.
pub(crate) struct Relay {
    pub(crate) address: SocketAddr,
    paused: Receiver<()>,
    resume: Sender<()>,
}

impl Relay {
    /// Relays one connection, and pauses once so many bytes have gone to the worker.
    pub(crate) fn pausing_upload(worker: SocketAddr, bytes: u64) -> Self {
        Self::start(worker, bytes, false)
    }

    /// Relays one connection, and pauses once so many bytes have come from the worker.
    pub(crate) fn pausing_download(worker: SocketAddr, bytes: u64) -> Self {
        Self::start(worker, bytes, true)
    }

    fn start(worker: SocketAddr, bytes: u64, download: bool) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let ((pause, paused), (resume, resumed)) = (channel(), channel());
        thread::spawn(move || {
            let (client, worker) =
                (listener.accept().unwrap().0, TcpStream::connect(worker).unwrap());
            let (from, to) = if download { (&worker, &client) } else { (&client, &worker) };
            thread::scope(|scope| {
                scope.spawn(|| forward(to, from));
                let _ = io::copy(&mut from.take(bytes), &mut &*to);
                let _ = pause.send(());
                match resumed.recv() {
                    Ok(()) => forward(from, to),
                    Err(_) => drop([from, to].map(|end| end.shutdown(Shutdown::Both))),
                }
            });
        });
        Self { address, paused, resume }
    }

    pub(crate) fn wait_until_paused(&self) {
        self.paused.recv_timeout(DEADLINE).unwrap();
    }

    pub(crate) fn resume(&self) {
        self.resume.send(()).unwrap();
    }
}

fn forward(mut from: &TcpStream, mut to: &TcpStream) {
    // Either end may be killed, which the other learns from the shutdown.
    let _ = io::copy(&mut from, &mut to);
    let _ = to.shutdown(Shutdown::Write);
}
