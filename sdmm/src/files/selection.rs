//! Lists of columns, such as `height,3-5`.

use std::ops::Range;

use super::error::Problem;
use super::excerpt::{Excerpt, listed};
use super::memory::{check_memory, reserve};

/// The columns that a list names, counting from 0.
pub(super) struct Selection {
    /// In the list's order.
    pub(super) columns: Vec<usize>,
    /// Those that it names one by one, and not within a range.
    pub(super) singled_out: Vec<usize>,
}

struct Columns<'a> {
    names: &'a [String],
    width: usize,
}

impl Columns<'_> {
    /// The column with this name or position, if there is one.
    fn find(&self, word: &str) -> Result<Option<usize>, String> {
        let word = word.trim();
        let position = |digits: &str| {
            let number = digits.parse::<usize>().ok().filter(|_| !digits.starts_with('+'))?;
            number.checked_sub(1).filter(|&index| index < self.width)
        };
        if let Some(index) = word.strip_prefix('@').and_then(position) {
            return Ok(Some(index));
        }
        let quoted = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let name = quoted.map_or(word.into(), |inside| inside.replace("\"\"", "\""));
        let mut named = (0..self.names.len()).filter(|&index| self.names[index] == name);
        let shown = Excerpt::from(word);
        match (named.next(), named.next(), position(word)) {
            _ if word.is_empty() => Ok(None),
            (Some(_), Some(_), _) => {
                Err(format!("two are named {shown}; give positions, as in @2"))
            }
            (Some(index), _, Some(other)) if index != other => Err(format!(
                "{shown} is the name of one and the position of another; write \"{word}\" for the \
                 name, or @{word} for the position"
            )),
            (index, _, other) => Ok(index.or(other)),
        }
    }

    /// The columns from one to another, where a missing end is the table's.
    fn range(&self, item: &str) -> Result<Range<usize>, String> {
        let end = |word: &str, default: Option<usize>| match word.trim() {
            "" => Ok(default),
            word => self.find(word),
        };
        for (at, _) in item.match_indices('-') {
            let ends =
                (end(&item[..at], Some(0))?, end(&item[at + 1..], self.width.checked_sub(1))?);
            match ends {
                (Some(first), Some(last)) if first <= last => return Ok(first..last + 1),
                (Some(_), Some(_)) => {
                    return Err(format!("{} runs backwards; swap its ends", Excerpt::from(item)));
                }
                _ => {}
            }
        }
        let names = self.names.iter().filter(|name| !name.is_empty());
        let names = match listed(names.map(|name| Excerpt::from(name.as_str()))) {
            none if none.is_empty() => none,
            names => format!(", or names from {names}"),
        };
        let (item, width) = (Excerpt::from(item), self.width);
        Err(format!("{item} is not among them; give positions from 1 to {width}{names}"))
    }
}

/// Finds the columns of a table that has `width` of them, and perhaps a name for each.
pub(super) fn resolve(
    list: &str,
    names: Option<&[String]>,
    width: usize,
) -> Result<Selection, Problem> {
    let all = Columns { names: names.unwrap_or_default(), width };
    check_memory::<bool>(2 * width)?;
    let mut taken = vec![false; width];
    let (mut columns, mut singled_out, mut in_quotes) = (Vec::new(), Vec::new(), false);
    let items = list.split(|character| {
        in_quotes ^= character == '"';
        character == ',' && !in_quotes
    });
    for item in items {
        let single = all.find(item).map_err(Problem::Columns)?;
        singled_out.extend(single);
        let range = single.map_or_else(|| all.range(item), |index| Ok(index..index + 1));
        let range = range.map_err(Problem::Columns)?;
        reserve(&mut columns, range.len())?;
        for index in range {
            if std::mem::replace(&mut taken[index], true) {
                let cause = format!("column {} is listed twice; list it once", index + 1);
                return Err(Problem::Columns(cause));
            }
            columns.push(index);
        }
    }
    check_memory::<bool>(width)?;
    Ok(Selection { columns, singled_out })
}

/// A list of these columns, which are in order, that is safe to paste into a shell.
pub(super) fn spell(columns: &[usize], names: Option<&[String]>) -> String {
    let names = names.unwrap_or_default();
    let is_position = |name: &String| name.parse::<usize>().is_ok();
    let mark = if names.iter().any(is_position) { "@" } else { "" };
    let runs = columns.chunk_by(|left, right| left + 1 == *right).map(|run| match run {
        [first, .., last] => format!("{mark}{}-{mark}{}", first + 1, last + 1),
        _ => format!("{mark}{}", run[0] + 1),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// The columns of `among` that were not picked, such as "columns `kind`, 5".
pub(super) fn left_out(
    picks: &[usize],
    among: Range<usize>,
    names: Option<&[String]>,
) -> Option<String> {
    let mut picked = vec![false; among.end];
    picks.iter().for_each(|&index| picked[index] = true);
    let rest = among.filter(|&index| !picked[index]);
    let name = |index: usize| match names.and_then(|names| names.get(index)) {
        Some(name) if !name.is_empty() => Excerpt::from(name.as_str()).to_string(),
        _ => (index + 1).to_string(),
    };
    match rest.clone().count() {
        0 => None,
        1 => Some(format!("column {}", listed(rest.map(name)))),
        _ => Some(format!("columns {}", listed(rest.map(name)))),
    }
}
