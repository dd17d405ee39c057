//! The flags that say how the input files are read.

use sdmm::Operand;
use sdmm::files::{DecimalMark, FileOptions, ReadOptions, Separator};

use crate::failure::Failure;

const HEADING: &str = "Input files";

/// The inputs that a flag speaks of.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Inputs {
    A,
    B,
    Both,
}

impl Inputs {
    fn include(self, input: Self) -> bool {
        self == input || self == Self::Both
    }
}

/// A flag's value, for both inputs or, after `a:` or `b:`, for one.
#[derive(Clone, Debug)]
struct Scoped<T>(Inputs, T);

fn scoped<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<Scoped<T>, String> {
    let (inputs, value) = match text.split_once(':') {
        Some(("a" | "A", value)) => (Inputs::A, value),
        Some(("b" | "B", value)) => (Inputs::B, value),
        _ => (Inputs::Both, text),
    };
    Ok(Scoped(inputs, parse(value)?))
}

/// The last value given for this input.
fn value_for<T>(values: &[Scoped<T>], input: Inputs) -> Option<&T> {
    values.iter().rfind(|value| value.0.include(input)).map(|value| &value.1)
}

fn separator(text: &str) -> Result<Separator, String> {
    match text.to_ascii_lowercase().as_str() {
        "comma" | "," => Ok(Separator::Comma),
        "semicolon" | ";" => Ok(Separator::Semicolon),
        "tab" | "\t" | "\\t" => Ok(Separator::Tab),
        "pipe" | "|" => Ok(Separator::Pipe),
        "space" | " " => Ok(Separator::Space),
        _ => Err("choose comma, semicolon, tab, pipe or space".into()),
    }
}

fn line_count(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| "give a number of lines, such as 2 or a:2".into())
}

/// Lets a flag stand alone for both inputs, or take `=a` or `=b`.
fn switch(arg: clap::Arg) -> clap::Arg {
    // This sees the whole command's flags, of which others take a side too.
    let is_ours = arg.get_help_heading() == Some(HEADING);
    if !is_ours || arg.get_value_names().is_none_or(|names| names != ["a|b"]) {
        return arg;
    }
    arg.num_args(0..=1)
        .require_equals(true)
        .default_missing_value("both")
        .ignore_case(true)
        .hide_possible_values(true)
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING, mut_args = switch)]
pub(crate) struct ReadFlags {
    /// Use A transposed
    #[arg(long)]
    transpose_a: bool,

    /// Use B transposed
    #[arg(long)]
    transpose_b: bool,

    /// Carry the names of A's rows and B's columns into CSV output
    #[arg(long)]
    labels: bool,

    /// The first row holds names, even if they are numbers (=a or =b: in that input only)
    #[arg(long, value_name = "a|b")]
    header: Vec<Inputs>,

    /// The first row holds numbers
    #[arg(long, value_name = "a|b")]
    no_header: Vec<Inputs>,

    /// The first column holds names, even if they are numbers
    #[arg(long, value_name = "a|b")]
    row_labels: Vec<Inputs>,

    /// The first column holds numbers
    #[arg(long, value_name = "a|b")]
    no_row_labels: Vec<Inputs>,

    /// Read only these columns: names, positions from 1, or ranges, as in x,4-6 (a:2- for A only)
    #[arg(long, value_name = "LIST", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| scoped(text, |list| Ok(list.to_owned())))]
    columns: Vec<Scoped<String>>,

    /// Leave out the rows and columns that look like totals
    #[arg(long, value_name = "a|b")]
    skip_totals: Vec<Inputs>,

    /// Multiply the rows and columns that look like totals
    #[arg(long, value_name = "a|b")]
    keep_totals: Vec<Inputs>,

    /// Numbers are written as 1.234,5
    #[arg(long, value_name = "a|b")]
    decimal_comma: Vec<Inputs>,

    /// Numbers are written as 1,234.5
    #[arg(long, value_name = "a|b")]
    decimal_point: Vec<Inputs>,

    /// Read empty cells, and those missing from short rows, as 0
    #[arg(long, value_name = "a|b")]
    empty_as_zero: Vec<Inputs>,

    /// Round what float64 cannot hold, such as a long integer among floats
    #[arg(long, value_name = "a|b")]
    round_to_float: Vec<Inputs>,

    /// Add up the entries that a sparse file gives for one place
    #[arg(long, value_name = "a|b")]
    sum_duplicates: Vec<Inputs>,

    /// What separates cells: comma, semicolon, tab, pipe or space (a:tab for A only)
    #[arg(long, visible_alias = "delimiter", value_name = "NAME")]
    #[arg(value_parser = |text: &str| scoped(text, separator))]
    separator: Vec<Scoped<Separator>>,

    /// Ignore this many lines at the top (b:2 for B only)
    #[arg(long, value_name = "COUNT", value_parser = |text: &str| scoped(text, line_count))]
    skip_lines: Vec<Scoped<usize>>,

    /// The text's encoding, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = |text: &str| scoped(text, |name| Ok(name.to_owned())))]
    encoding: Vec<Scoped<String>>,
}

impl ReadFlags {
    pub(crate) fn transposes(&self, operand: Operand) -> bool {
        [self.transpose_a, self.transpose_b][operand as usize]
    }

    /// Refuses a flag that is aimed at the other side, where only this operand is read.
    pub(crate) fn refuse_all_but(&self, operand: Operand) -> Result<(), Failure> {
        let (own, other, is_transposed) = match operand {
            Operand::A => ("a", Inputs::B, self.transpose_b),
            Operand::B => ("b", Inputs::A, self.transpose_a),
        };
        let switches = [
            &self.header,
            &self.no_header,
            &self.row_labels,
            &self.no_row_labels,
            &self.skip_totals,
            &self.keep_totals,
            &self.decimal_comma,
            &self.decimal_point,
            &self.empty_as_zero,
            &self.round_to_float,
            &self.sum_duplicates,
        ];
        let mut aims = (switches.into_iter().flatten().copied())
            .chain(self.columns.iter().chain(&self.encoding).map(|value| value.0))
            .chain(self.separator.iter().map(|value| value.0))
            .chain(self.skip_lines.iter().map(|value| value.0));
        if is_transposed || aims.any(|aim| aim == other) {
            return Err(Failure::input(format!(
                "the one file to read is {operand}, but a flag is aimed at {other:?}; aim it at \
                 {own}, as in --transpose-{own} or --header={own}"
            )));
        }
        Ok(())
    }

    /// With `integers`, whole values are read as integers however they are spelt or stored.
    pub(crate) fn options(&self, integers: bool) -> Result<ReadOptions, Failure> {
        let file = |input| self.file_options(input).map(|file| file.with_integers(integers));
        Ok(ReadOptions::default()
            .with_a(file(Inputs::A)?.with_transpose(self.transpose_a))
            .with_b(file(Inputs::B)?.with_transpose(self.transpose_b))
            .with_labels(self.labels))
    }

    fn file_options(&self, input: Inputs) -> Result<FileOptions, Failure> {
        let given = |flag: &[Inputs]| flag.iter().any(|inputs| inputs.include(input));
        let either = |yes: &[Inputs], no: &[Inputs], names: &str| match (given(yes), given(no)) {
            (true, true) => Err(Failure::input(format!(
                "{names} do not go together; leave one out, or aim them with =a and =b"
            ))),
            (yes, no) => Ok((yes || no).then_some(yes)),
        };
        let mut options = FileOptions::default()
            .with_empty_as_zero(given(&self.empty_as_zero))
            .with_round_to_float(given(&self.round_to_float))
            .with_sum_duplicates(given(&self.sum_duplicates))
            .with_skip_lines(value_for(&self.skip_lines, input).copied().unwrap_or(0));
        if let Some(header) = either(&self.header, &self.no_header, "--header and --no-header")? {
            options = options.with_header(header);
        }
        let names = "--row-labels and --no-row-labels";
        if let Some(row_labels) = either(&self.row_labels, &self.no_row_labels, names)? {
            options = options.with_row_labels(row_labels);
        }
        let names = "--skip-totals and --keep-totals";
        if let Some(skip) = either(&self.skip_totals, &self.keep_totals, names)? {
            options = options.with_skip_totals(skip);
        }
        if let Some(list) = value_for(&self.columns, input) {
            options = options.with_columns(list);
        }
        let names = "--decimal-comma and --decimal-point";
        if let Some(comma) = either(&self.decimal_comma, &self.decimal_point, names)? {
            let mark = if comma { DecimalMark::Comma } else { DecimalMark::Point };
            options = options.with_decimal_mark(mark);
        }
        if let Some(&separator) = value_for(&self.separator, input) {
            options = options.with_separator(separator);
        }
        if let Some(encoding) = value_for(&self.encoding, input) {
            options = options.with_encoding(encoding);
        }
        Ok(options)
    }
}
