//! The system calls that the standard library lacks.
#![allow(unsafe_code)]

use std::process::Child;

use benches::Result;

/// What a process used in its life.
pub(crate) struct Usage {
    pub(crate) cpu_seconds: f64,
    /// Linux starts a child's count at its parent's peak, so a small child reads too high.
    pub(crate) peak_mebibytes: f64,
}

fn checked(result: i32) -> Result<()> {
    if result < 0 { Err(std::io::Error::last_os_error().into()) } else { Ok(()) }
}

pub(crate) fn signal(child: &Child, signal: i32) -> Result<()> {
    // SAFETY: `kill` takes no pointers.
    checked(unsafe { libc::kill(child.id().try_into()?, signal) })
}

/// Waits for a child, and gives its usage if it succeeded.
pub(crate) fn wait(child: Child) -> Result<Option<Usage>> {
    // SAFETY: `rusage` holds only integers.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are to live values of the right types.
    checked(unsafe { libc::wait4(child.id().try_into()?, &raw mut status, 0, &raw mut usage) })?;
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6;
    let per_mebibyte = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    Ok((status == 0).then(|| Usage {
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_mebibytes: usage.ru_maxrss as f64 / f64::from(per_mebibyte),
    }))
}

/// The cores this thread may run on.
#[cfg(target_os = "linux")]
pub(crate) fn cores() -> Result<Vec<usize>> {
    // SAFETY: a `cpu_set_t` is a bit array, its size is passed with it, and indices stay within it.
    unsafe {
        let mut set = std::mem::zeroed::<libc::cpu_set_t>();
        checked(libc::sched_getaffinity(0, size_of_val(&set), &raw mut set))?;
        Ok((0..8 * size_of_val(&set)).filter(|&core| libc::CPU_ISSET(core, &set)).collect())
    }
}

/// Keeps this thread, and the processes it starts from now on, to these cores.
#[cfg(target_os = "linux")]
pub(crate) fn confine(cores: &[usize]) -> Result<()> {
    // SAFETY: a `cpu_set_t` is a bit array, its size is passed with it, and `CPU_SET` checks bounds.
    unsafe {
        let mut set = std::mem::zeroed::<libc::cpu_set_t>();
        cores.iter().for_each(|&core| libc::CPU_SET(core, &mut set));
        checked(libc::sched_setaffinity(0, size_of_val(&set), &raw const set))
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn cores() -> Result<Vec<usize>> {
    Err("giving the client a core of its own needs Linux".into())
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn confine(_: &[usize]) -> Result<()> {
    cores().map(drop)
}
