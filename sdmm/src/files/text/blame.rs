//! The errors for a row that cannot be read, with all that might mend it.

use super::frame::{Frame, or_heading};
use super::record::Record;
use super::records::Records;
use super::{doubt, labels};
use crate::files::error::{Flaw, Problem};
use crate::files::{DecimalMark, Separator, Setting};

/// `start` is at the table's first row.
impl Frame {
    #[cold]
    pub(super) fn ragged(&self, row: &Record<'_>, start: &Records<'_>, is_first: bool) -> Flaw {
        let mut flaw = row.ragged(self.width);
        // A line of text alone is a footnote, and not a row of zeros.
        if row.values() > 0 || row.span >= self.width {
            flaw = flaw.or([Setting::EmptyAsZero(true)], "short rows end in zeros");
        }
        if start.separator == Separator::Comma {
            flaw = flaw.or([Setting::DecimalMark(DecimalMark::Comma)], "commas mark decimals");
        }
        if is_first && self.header.is_none() {
            flaw = or_heading(flaw, row, self.width);
        }
        flaw
    }

    #[cold]
    pub(super) fn refusal(
        &self,
        problem: Problem,
        row: &Record<'_>,
        index: usize,
        start: &Records<'_>,
    ) -> Flaw {
        let is_text = matches!(problem, Problem::NotANumber(_));
        let is_empty = matches!(problem, Problem::EmptyCell);
        let flaw = problem.at(row.position(index));
        match self {
            Frame { width: 2.., selection: None, .. } if is_text && index == 0 => {
                labels::typo_or_label(row)
            }
            Frame { header: Some(_), selection: None, .. } if is_text => {
                let flaw = doubt::or_numeric_columns(flaw, self, start.clone(), &[]);
                let is_first = start.clone().next().is_some_and(|first| first.line == row.line);
                if is_first { doubt::or_lower_header(flaw, row) } else { flaw }
            }
            _ if is_empty && start.separator == Separator::Tab => {
                flaw.or([Setting::Separator(Separator::Space)], "tabs only align the columns")
            }
            _ => flaw,
        }
    }
}
