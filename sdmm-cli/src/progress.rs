//! The one progress line, drawn on standard error if that is a terminal and the run is long.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar, ProgressDrawTarget, ProgressStyle};
use sdmm::carrier::Progress;

/// Shorter runs show nothing.
const QUIET: Duration = Duration::from_millis(500);

static LINE: OnceLock<ProgressBar> = OnceLock::new();

fn line(template: &str) -> Option<&'static ProgressBar> {
    let start = || {
        let line = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
        let later = line.clone();
        // Without a thread the line merely stays hidden.
        drop(std::thread::Builder::new().spawn(move || {
            std::thread::sleep(QUIET);
            later.set_draw_target(ProgressDrawTarget::stderr());
            while !later.is_finished() {
                later.tick();
                std::thread::sleep(QUIET);
            }
        }));
        line
    };
    let line = std::io::stderr().is_terminal().then(|| LINE.get_or_init(start))?;
    line.set_style(ProgressStyle::with_template(template).ok()?.progress_chars("=> "));
    Some(line)
}

/// Names a step whose length is not known.
pub(crate) fn stage(doing: &'static str) {
    if let Some(line) = line("{elapsed:>4} {wide_msg}") {
        line.set_message(doing);
    }
}

/// Shows how far the workers are.
pub(crate) fn show(progress: Progress) {
    let Some(line) = line("{elapsed:>4} [{bar:24}] {wide_msg}") else { return };
    let (sent, total) = (progress.bytes_sent(), progress.bytes_to_send());
    let (accepted, needed) = (progress.accepted(), progress.needed());
    // Sending fills one half of the bar, and replies the other.
    let done = sent as f64 / total as f64 + accepted.min(needed) as f64 / needed as f64;
    line.set_position((done * 500.0) as u64);
    let (sent, total) = (HumanBytes(sent), HumanBytes(total));
    line.set_message(format!("sent {sent} of {total}, {accepted} of {needed} replies"));
}

/// Lifts the line while something else is printed.
pub(crate) fn suspend(print: impl FnOnce()) {
    match LINE.get() {
        Some(line) => line.suspend(print),
        None => print(),
    }
}

/// Removes the line for good.
pub(crate) fn clear() {
    if let Some(line) = LINE.get() {
        line.finish_and_clear();
    }
}
