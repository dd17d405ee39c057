//! One number, as it is written.

use num_bigint::BigInt;

use super::error::Problem;
use super::{DecimalMark, FileOptions};

pub(super) const MAX_DIGITS: usize = 20_000;
/// No number is longer than this in bytes, however its digits are grouped.
pub(super) const MAX_LENGTH: usize = 4 * MAX_DIGITS;

/// Marks that only ever group digits.
const GROUP_MARKS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

/// What spreadsheets and statistics programs write where there is no number.
const MISSING: [&str; 10] =
    ["nan", "inf", "infinity", "∞", "na", "n/a", "<na>", "null", "none", "nan(ind)"];
const SPREADSHEET_ERRORS: [&str; 12] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV",
    "#WERT!", "#ERROR!",
];

#[derive(Clone)]
pub(super) enum Number {
    Small(i64),
    Big(BigInt),
    Float(f64),
}

impl Number {
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Small(value) => {
                value.checked_neg().map_or_else(|| Self::Big(-BigInt::from(value)), Self::Small)
            }
            Self::Big(value) => Self::Big(-value),
            Self::Float(value) => Self::Float(-value),
        }
    }
}

/// What becomes of a number that has a point or an exponent.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Float,
    /// A float, even if it underflows to zero.
    Rounded,
    /// The integer that it spells.
    Whole,
}

impl Reading {
    pub(super) fn of(options: &FileOptions) -> Self {
        match options {
            FileOptions { integers: true, .. } => Self::Whole,
            FileOptions { round_to_float: true, .. } => Self::Rounded,
            _ => Self::Float,
        }
    }
}

/// Reads `-12`, `3.5` or `1e-3`. Gives none for anything else.
#[inline]
pub(super) fn parse_plain(text: &str, reading: Reading) -> Result<Option<Number>, Problem> {
    let negative = text.starts_with('-');
    let digits = &text.as_bytes()[usize::from(negative | text.starts_with('+'))..];
    if !matches!(digits.first(), Some(b'0'..=b'9' | b'.')) {
        return Ok(None);
    }
    if digits.len() > MAX_DIGITS {
        return Err(Problem::TooManyDigits);
    }
    if digits.iter().all(u8::is_ascii_digit) {
        if digits.len() <= 18 {
            let size = digits.iter().fold(0, |size, digit| 10 * size + i64::from(digit - b'0'));
            return Ok(Some(Number::Small(if negative { -size } else { size })));
        }
        return Ok(text.parse().map(Number::Small).or_else(|_| text.parse().map(Number::Big)).ok());
    }
    let Ok(value) = text.parse::<f64>() else { return Ok(None) };
    if reading == Reading::Whole {
        return parse_whole(text).map(Some);
    }
    if value.is_infinite() {
        return Err(Problem::Overflow(text.into()));
    }
    if value == 0.0 && reading == Reading::Float {
        let mut mantissa = digits.iter().take_while(|byte| !byte.is_ascii_alphabetic());
        if mantissa.any(|digit| matches!(digit, b'1'..=b'9')) {
            return Err(Problem::Underflow(text.into()));
        }
    }
    Ok(Some(Number::Float(value)))
}

/// The exact value of a valid float such as `1.5e+03`, which never passes through a float.
fn parse_whole(text: &str) -> Result<Number, Problem> {
    let (sign, unsigned) = split_sign(text);
    let (mantissa, exponent) = split_at_first(unsigned, &['e', 'E']);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let digits = all.trim_matches('0');
    if digits.is_empty() {
        return Ok(Number::Small(0));
    }
    // Only its size can keep a valid exponent from parsing.
    let saturated = |text: &str| if text.starts_with('-') { i32::MIN } else { i32::MAX };
    let exponent = exponent.map_or(0, |text| text.parse().unwrap_or_else(|_| saturated(text)));
    let trailing = all.len() - all.trim_end_matches('0').len();
    let zeros = i64::from(exponent) + trailing as i64 - fraction.len() as i64;
    let zeros = u32::try_from(zeros).map_err(|_| Problem::NotWhole(text.into()))?;
    if digits.len() + zeros as usize > MAX_DIGITS {
        return Err(Problem::TooManyDigits);
    }
    let small = || digits.parse::<i64>().ok()?.checked_mul(10i64.checked_pow(zeros)?);
    let size = small().map(Number::Small).unwrap_or_else(|| {
        let digits = digits.parse::<BigInt>().expect("they are digits");
        Number::Big((digits * BigInt::from(5).pow(zeros)) << zeros)
    });
    Ok(if sign == "-" { size.negated() } else { size })
}

/// 1 or 0 for `true` or `false`, in any case.
pub(super) fn boolean(text: &str) -> Option<i64> {
    (0..)
        .zip(["false", "true"])
        .find(|(_, word)| word.eq_ignore_ascii_case(text))
        .map(|(bit, _)| bit)
}

/// The plain spelling of a number that is written with this decimal mark, if it is one.
///
/// This takes off single quotes, groups of three digits, typographic minus signs, and Fortran's
/// `D` before an exponent.
pub(super) fn respell(text: &str, mark: DecimalMark) -> Option<String> {
    if text.len() > MAX_LENGTH || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (decimal, thousands) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let quotes = [('\'', '\''), ('“', '”'), ('‘', '’')];
    let unquoted = quotes.iter().find_map(|&(l, r)| text.strip_prefix(l)?.strip_suffix(r));
    let (sign, text) = split_sign(unquoted.unwrap_or(text).trim());
    let (mantissa, exponent) = split_at_first(text, &['e', 'E', 'd', 'D']);
    let (whole, fraction) = split_at_first(mantissa, &[decimal]);

    let mut plain = String::from(sign);
    match whole.chars().find(|character| !character.is_ascii_digit()) {
        None => plain.push_str(whole),
        Some(group_mark) if group_mark == thousands || GROUP_MARKS.contains(&group_mark) => {
            for (index, group) in whole.split(group_mark).enumerate() {
                let leads = (1..=3).contains(&group.len()) && !group.starts_with('0');
                let fits = if index == 0 { leads } else { group.len() == 3 };
                plain.push_str(only_digits(group).filter(|_| fits && exponent.is_none())?);
            }
        }
        Some(_) => return None,
    }
    // `1.` is a number, but `1,` is a number and a separator.
    let dangles = mark == DecimalMark::Comma && fraction == Some("");
    if dangles || (whole.is_empty() && fraction.is_none_or(str::is_empty)) {
        return None;
    }
    if let Some(fraction) = fraction {
        plain.extend([".", only_digits(fraction)?]);
    }
    if let Some((sign, digits)) = exponent.map(split_sign) {
        plain.extend(["e", sign, only_digits(digits).filter(|digits| !digits.is_empty())?]);
    }
    Some(plain)
}

fn split_sign(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '−', '–', '‐', '‑', '－']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

fn split_at_first<'a>(text: &'a str, marks: &[char]) -> (&'a str, Option<&'a str>) {
    text.split_once(marks).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn only_digits(text: &str) -> Option<&str> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text)
}

/// Whether the text is a number under either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    let is_plain = text.ends_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok();
    is_plain || [DecimalMark::Point, DecimalMark::Comma].iter().any(|&m| respell(text, m).is_some())
}

/// Whether the text starts with what a spreadsheet puts in a cell that it cannot work out or show.
pub(super) fn starts_with_spreadsheet_error(text: &str) -> bool {
    let overflowed =
        text.starts_with("###") && text.trim_start_matches('#').starts_with([',', ';']);
    overflowed || SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

/// Whether the text stands for NaN, infinity or a missing value.
pub(super) fn is_missing(text: &str) -> bool {
    let unsigned = split_sign(text).1;
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(unsigned))
        || SPREADSHEET_ERRORS.contains(&text)
        || (text.len() >= 3 && text.bytes().all(|byte| byte == b'#'))
}

/// Whether the text is a number dressed as money, a percentage or an accountant's negative.
pub(super) fn is_amount(text: &str) -> bool {
    let bare = text.trim_matches(|character: char| {
        character.is_whitespace() || "$€£¥₹%‰()-−".contains(character)
    });
    is_number(bare) && !is_number(text)
}

/// Why text that should be a number is not one.
pub(super) fn refusal(text: &str) -> Problem {
    match text {
        _ if is_missing(text) => Problem::NotFinite(text.into()),
        _ if is_amount(text) => Problem::Amount(text.into()),
        _ if is_number(text) => Problem::MixedMarks(text.into()),
        _ => Problem::NotANumber(text.into()),
    }
}
