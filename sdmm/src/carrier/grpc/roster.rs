//! Checks that a list of addresses names distinct workers, and finds which share a host.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::{Address, ClusterError};

/// How long all names together get to resolve. One that is slower is compared by its spelling,
/// and pinned identities still keep two shares from reaching one key.
const LOOKUP_TIME: Duration = Duration::from_secs(2);

/// Refuses wildcards and duplicates, and gives a label for each worker's host. Workers have the
/// same label if their names, or any of the IP addresses behind them, agree.
pub(super) fn survey(addresses: &[Address]) -> Result<Vec<String>, ClusterError> {
    if addresses.is_empty() {
        return Err(ClusterError::NoWorkers);
    }
    let ips = look_up(addresses);
    let mut owners = HashMap::new();
    let mut labels = HashMap::<String, String>::new();
    let mut hosts = Vec::<String>::with_capacity(addresses.len());
    for (worker, address) in addresses.iter().enumerate() {
        let (name, port) = (address.host(), address.port());
        let ips = ips.get(&name).map_or(&[][..], Vec::as_slice);
        if port == 0 || ips.iter().any(IpAddr::is_unspecified) {
            return Err(ClusterError::WildcardAddress { worker, address: address.clone() });
        }

        let resolved = ips.iter().map(|&ip| Address::from(SocketAddr::new(ip, port)));
        for address in resolved.chain([address.clone()]) {
            let first = *owners.entry((address.host(), port)).or_insert(worker);
            if first != worker {
                return Err(ClusterError::DuplicateAddress { first, second: worker, address });
            }
        }

        // Every loopback address is this one machine.
        let machine =
            |ip: &IpAddr| if ip.is_loopback() { "localhost".into() } else { ip.to_string() };
        let aliases: Vec<String> = ips.iter().map(machine).chain([name.clone()]).collect();
        let known: Vec<String> = aliases.iter().filter_map(|a| labels.get(a).cloned()).collect();
        let label = known.first().unwrap_or(&name).clone();
        if known.iter().any(|other| *other != label) {
            // This name has addresses that were taken for separate hosts until now.
            let merged = labels.values_mut().chain(&mut hosts).filter(|old| known.contains(old));
            merged.for_each(|old| old.clone_from(&label));
        }
        labels.extend(aliases.into_iter().map(|alias| (alias, label.clone())));
        hosts.push(label);
    }
    Ok(hosts)
}

/// The IP addresses of each host, as far as they are found in time.
fn look_up(addresses: &[Address]) -> HashMap<String, Vec<IpAddr>> {
    let mut ips = HashMap::new();
    let (sender, answers) = mpsc::channel();
    for address in addresses {
        let literal = address.literal().map(|socket| socket.ip());
        if ips.insert(address.host(), Vec::from_iter(literal)).is_none() && literal.is_none() {
            let (address, sender) = (address.clone(), sender.clone());
            // A look-up cannot be interrupted, so each gets a thread that can be left behind. A
            // name without a thread counts as unresolved.
            let _ = std::thread::Builder::new().spawn(move || {
                sender.send((address.host(), address.resolve().unwrap_or_default()))
            });
        }
    }
    drop(sender);
    let deadline = Instant::now() + LOOKUP_TIME;
    while let Ok((host, sockets)) =
        answers.recv_timeout(deadline.saturating_duration_since(Instant::now()))
    {
        ips.insert(host, sockets.iter().map(SocketAddr::ip).collect());
    }
    ips
}
