//! The flags that say how to read a file.

use sdmm::Operand;
use sdmm::files::{DecimalMark, FileError, Remark, Remedy, Setting};

use super::Advise;

impl Advise for FileError {
    fn cause(&self) -> String {
        self.describe()
    }

    fn advice(&self) -> Option<String> {
        alternatives(self.remedies())
    }
}

impl Advise for Remark {
    fn cause(&self) -> String {
        self.text().to_owned()
    }

    fn advice(&self) -> Option<String> {
        alternatives(self.remedies())
    }
}

/// Such as "give --header if the line is a header, or --no-header if the line holds data".
fn alternatives(remedies: &[Remedy]) -> Option<String> {
    let mut advice = String::new();
    for remedy in remedies {
        let flags = remedy.settings().iter().map(|setting| flag(setting, remedy.operand()));
        let (lead, verb) = if advice.is_empty() { ("", "give ") } else { (", or ", "") };
        let action = match (remedy.settings(), flags.collect::<Option<Vec<_>>>()) {
            (_, Some(flags)) => format!("{verb}{}", flags.join(" ")),
            ([Setting::Labels(false)], _) => "leave out --labels".into(),
            ([Setting::Integers(false)], _) => {
                let holder = remedy.operand().map_or("the file".into(), |name| name.to_string());
                format!("{holder} holds floats, so leave out --integers, --prime and --value-bits")
            }
            _ => continue,
        };
        advice += &format!("{lead}{action} if {}", remedy.case());
    }
    (!advice.is_empty()).then_some(advice)
}

/// The flag that makes a setting. It is aimed at one input, as it could spoil the other.
fn flag(setting: &Setting, operand: Option<Operand>) -> Option<String> {
    let input = operand.map(|operand| operand.to_string().to_lowercase());
    let switch = |name: &str| match &input {
        Some(input) => format!("--{name}={input}"),
        None => format!("--{name}"),
    };
    let valued = |name: &str, value: &str| match &input {
        Some(input) => format!("--{name} {input}:{value}"),
        None => format!("--{name} {value}"),
    };
    Some(match setting {
        Setting::Encoding(name) => valued("encoding", name),
        Setting::Separator(name) => valued("separator", &format!("{name:?}").to_lowercase()),
        Setting::SkipLines(count) => valued("skip-lines", &count.to_string()),
        Setting::Columns(list) => valued("columns", list),
        Setting::DecimalMark(DecimalMark::Comma) => switch("decimal-comma"),
        Setting::DecimalMark(DecimalMark::Point) => switch("decimal-point"),
        Setting::Header(true) => switch("header"),
        Setting::Header(false) => switch("no-header"),
        Setting::RowLabels(true) => switch("row-labels"),
        Setting::RowLabels(false) => switch("no-row-labels"),
        Setting::SkipTotals(true) => switch("skip-totals"),
        Setting::SkipTotals(false) => switch("keep-totals"),
        Setting::EmptyAsZero(true) => switch("empty-as-zero"),
        Setting::RoundToFloat(true) => switch("round-to-float"),
        Setting::SumDuplicates(true) => switch("sum-duplicates"),
        _ => return None,
    })
}
