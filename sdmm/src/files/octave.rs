//! The text that Octave's `save` writes, in which comments say what the numbers mean.

use super::error::{Flaw, Problem};
use super::excerpt::Excerpt;
use super::listing::{Form, Line, Symmetry, ValueType, lines};
use super::memory::push;
use super::stream::choose;
use super::{FileOptions, Input, text};

/// The last words of Octave's names for types.
const TYPES: [&str; 10] = [
    "matrix",
    "scalar",
    "bool",
    "range",
    "double_range",
    "string",
    "sq_string",
    "null_matrix",
    "cell",
    "struct",
];

/// What follows the key in a line such as `# rows: 2`.
fn field<'a>(line: &Line<'a>, key: &str) -> Option<&'a str> {
    let rest = line.text.strip_prefix('#')?.trim_start().strip_prefix(key)?;
    rest.strip_prefix(':').map(str::trim)
}

fn is_comment(line: &Line<'_>) -> bool {
    line.text.starts_with('#')
}

/// Whether the comments at the top name a variable and its type.
pub(super) fn has_preamble(text: &str) -> bool {
    let mut from_name =
        lines(text).take_while(is_comment).skip_while(|l| field(l, "name").is_none());
    let kind = from_name.nth(1).and_then(|line| field(&line, "type"));
    kind.and_then(|kind| kind.rsplit(' ').next()).is_some_and(|word| TYPES.contains(&word))
}

pub(super) fn read(
    text: &str,
    wanted: Option<&str>,
    options: &FileOptions,
    most: usize,
) -> Result<Input, Flaw> {
    let (mut names, mut starts) = (Vec::new(), Vec::new());
    for line in lines(text) {
        if let Some(name) = field(&line, "name") {
            push(&mut names, name)?;
            push(&mut starts, line.number)?;
        }
        // The parts of these have names too, and would pass for variables.
        if field(&line, "type").is_some_and(|kind| kind == "cell" || kind.ends_with("struct")) {
            return Err(Problem::EntryType("an Octave cell array or struct".into()).into());
        }
    }
    let chosen = choose(&names, wanted)?;
    let (start, end) = (starts[chosen], starts.get(chosen + 1).copied().unwrap_or(usize::MAX));
    let own = || lines(text).skip_while(|line| line.number < start).take_while(|l| l.number < end);
    let first = own().next().expect("the name is on a line");
    let value = |key| own().take_while(is_comment).find_map(|line| field(&line, key));
    let size = |key| first.size(value(key).unwrap_or(""), 1);

    let kind = value("type").unwrap_or("");
    let is_plain = |word: &str| {
        ["global", "sparse", "float", "bool", "matrix", "scalar"].contains(&word)
            || word.trim_start_matches('u').starts_with("int")
    };
    if !kind.split(' ').all(is_plain) {
        let kind = format!("a value of Octave's type {}", Excerpt::from(kind));
        return Err(Problem::EntryType(kind).into());
    }
    let coordinate = kind.contains("sparse");
    let form = Form { coordinate, value_type: ValueType::AsSpelt, symmetry: Symmetry::General };
    let mut body = own().filter(|line| !is_comment(line));
    if coordinate {
        let sizes = [size("rows")?, size("columns")?, size("nnz")?];
        return form.read(&first, sizes, &mut body, options, most);
    }
    if value("ndims").is_some() {
        let rank = size("ndims")?;
        if rank != 2 {
            return Err(Problem::Rank(rank).into());
        }
        // The entries run down the columns, one on each line.
        let line = body.next().ok_or(Problem::NoNumbers)?;
        let [rows, cols, _] = line.words(2)?;
        let (rows, cols) = (line.size(rows, 1)?, line.size(cols, 2)?);
        return form.read(&line, [rows, cols, rows.saturating_mul(cols)], &mut body, options, most);
    }
    // What is left is a plain table.
    let length: usize = text.split_inclusive('\n').take(end - 1).map(str::len).sum();
    let above = if chosen == 0 { 0 } else { start - 1 };
    let options = options.clone().with_skip_lines(options.skip_lines.max(above));
    if value("rows").is_some() {
        let (promised, found) = (size("rows")?, body.count());
        if promised != found {
            return Err(first.flaw(1, format!("{promised} rows are promised but it holds {found}")));
        }
    }
    text::read(&text[..length], &options, false, most)
}
