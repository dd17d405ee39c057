//! Quantities to three figures.

/// Three significant figures, or all the whole ones.
pub(super) fn figure(value: f64) -> String {
    let decimals = [9.995, 99.95].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

/// `value` in the first of `units`, each a thousand times the last, that keeps it under 1000.
fn scaled(mut value: f64, units: &[&str]) -> String {
    let mut unit = 0;
    while value >= 999.5 && unit + 1 < units.len() {
        value /= 1000.0;
        unit += 1;
    }
    let number = if unit == 0 { format!("{value:.0}") } else { figure(value) };
    format!("{number} {}", units[unit])
}

pub(super) fn bytes(count: u64) -> String {
    scaled(count as f64, &["B", "kB", "MB", "GB", "TB", "PB", "EB"])
}

pub(super) fn work(count: u64) -> String {
    let amount = scaled(count as f64, &["", "k", "M", "G", "T", "P", "E"]);
    format!("{} multiply-adds", amount.trim_end())
}

pub(super) fn time(seconds: f64) -> String {
    match seconds {
        ..1e-9 => "under 1 ns".to_owned(),
        ..600.0 => scaled(seconds * 1e9, &["ns", "µs", "ms", "s"]),
        ..7200.0 => format!("{} min", figure(seconds / 60.0)),
        _ => format!("{} h", figure(seconds / 3600.0)),
    }
}

/// `count` of a noun that takes an s.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_next_unit() {
        let shown = [24, 999, 1000, 9_996, 99_960, 999_600].map(bytes);
        assert_eq!(shown, ["24 B", "999 B", "1.00 kB", "10.0 kB", "100 kB", "1.00 MB"]);
        let shown = [1e-10, 0.0123, 0.9996, 90.0, 900.0, 36e4].map(time);
        assert_eq!(shown, ["under 1 ns", "12.3 ms", "1.00 s", "90.0 s", "15.0 min", "100 h"]);
    }
}
