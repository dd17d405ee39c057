//! A progress line for long runs on a terminal.

use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use sdmm::carrier::Progress;

/// Shorter runs show nothing.
const QUIET: Duration = Duration::from_millis(500);

/// Drawn on standard error, and only if that is a terminal.
#[derive(Clone, Debug)]
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{elapsed:>4} [{bar:24}] {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(1000).with_style(style.progress_chars("=> ")))
    }

    pub(crate) fn show(&self, progress: Progress) {
        if self.0.elapsed() < QUIET {
            return;
        }
        let (sent, total) = (progress.bytes_sent(), progress.bytes_to_send());
        let (accepted, needed) = (progress.accepted(), progress.needed());
        // Sending fills one half of the bar, and replies the other.
        let done = sent as f64 / total as f64 + accepted.min(needed) as f64 / needed as f64;
        self.0.set_position((done * 500.0) as u64);
        self.0.set_message(format!(
            "sent {} of {}, {accepted} of {needed} replies",
            HumanBytes(sent),
            HumanBytes(total)
        ));
    }

    pub(crate) fn clear(&self) {
        self.0.finish_and_clear();
    }
}
