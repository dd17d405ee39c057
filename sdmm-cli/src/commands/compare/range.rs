//! Ranges of m, n and colluding workers on the command line.

use std::collections::BTreeSet;

use sdmm::plan::MAX_SWEEP_VALUE;

/// One end of a range: a number, or none for the current m.
type End = Option<usize>;

/// Runs of evenly spaced values, both ends included.
#[derive(Clone, Debug)]
pub(super) struct Range {
    runs: Vec<(End, End, usize)>,
}

impl Range {
    /// A range of plain numbers.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let range = Self::parse_with_m(text)?;
        if range.runs.iter().any(|(first, last, _)| first.is_none() || last.is_none()) {
            return Err("only --n may refer to m; give numbers".to_owned());
        }
        Ok(range)
    }

    /// A range whose ends may be the letter m.
    pub(super) fn parse_with_m(text: &str) -> Result<Self, String> {
        Ok(Self { runs: text.split(',').map(run).collect::<Result<_, _>>()? })
    }

    /// The values at this `m`, rising.
    pub(super) fn values(&self, m: usize) -> BTreeSet<usize> {
        let values = |&(first, last, step): &(End, End, usize)| {
            (first.unwrap_or(m)..=last.unwrap_or(m)).step_by(step)
        };
        self.runs.iter().flat_map(values).collect()
    }
}

fn run(text: &str) -> Result<(End, End, usize), String> {
    let text = text.replace("..=", ":").replace("..", ":").replace('-', ":");
    let parts = text.split(':').map(end).collect::<Result<Vec<_>, _>>()?;
    let run = match parts[..] {
        [only] => (only, only, 1),
        [first, last] => (first, last, 1),
        [first, last, Some(step)] => (first, last, step),
        _ => return Err(malformed()),
    };
    match run {
        (Some(first), Some(last), _) if first > last => {
            Err(format!("{first}..{last} is empty; write FIRST..LAST or FIRST..LAST:STEP"))
        }
        run => Ok(run),
    }
}

fn end(text: &str) -> Result<End, String> {
    match text.trim() {
        "m" => Ok(None),
        text => match text.parse() {
            Ok(value @ 1..=MAX_SWEEP_VALUE) => Ok(Some(value)),
            _ => Err(malformed()),
        },
    }
}

fn malformed() -> String {
    format!("write 14, 1..50, 2..50:2 or 2,4,8, with numbers from 1 to {MAX_SWEEP_VALUE}")
}
