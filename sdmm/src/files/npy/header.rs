//! The header of an `.npy` file: a magic string, a version, and a Python dictionary.

use std::io::{self, Read, Write};

use super::MAGIC;
use crate::files::error::Problem;
use crate::files::excerpt::Excerpt;
use crate::files::memory::check_memory;

/// A header for numbers takes about a hundred bytes; only records need more.
const MAX_LENGTH: u64 = 1 << 20;
/// NumPy's own limit.
const MAX_RANK: usize = 64;
const MALFORMED: Problem = Problem::NpyHeader("its header is malformed");

/// The other spellings that `numpy.dtype` takes for each type. Where the size depends on the
/// platform, it is that of 64-bit Unix: a file with another has the wrong length, and is refused.
const ALIASES: [(&str, &[&str]); 13] = [
    ("b1", &["?", "bool", "bool_"]),
    ("i1", &["b", "int8", "byte"]),
    ("i2", &["h", "int16", "short"]),
    ("i4", &["i", "int32", "intc"]),
    ("i8", &["l", "q", "n", "p", "int64", "int", "int_", "intp", "long", "longlong"]),
    ("u1", &["B", "uint8", "ubyte"]),
    ("u2", &["H", "uint16", "ushort"]),
    ("u4", &["I", "uint32", "uintc"]),
    ("u8", &["L", "Q", "N", "P", "uint64", "uint", "uintp", "ulong", "ulonglong"]),
    ("f2", &["e", "float16", "half"]),
    ("f4", &["f", "float32", "single"]),
    ("f8", &["d", "float64", "float", "double"]),
    ("f16", &["g", "float128", "longdouble"]),
];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::files) enum Class {
    Bool,
    Signed,
    Unsigned,
    Float,
}

/// The type of the entries.
#[derive(Clone, Copy)]
pub(in crate::files) struct Dtype {
    pub(in crate::files) class: Class,
    pub(in crate::files) size: usize,
    /// Whether the bytes are in the other order than this machine's.
    pub(in crate::files) swapped: bool,
}

pub(in crate::files) struct Header {
    pub(in crate::files) dtype: Dtype,
    pub(in crate::files) fortran_order: bool,
    pub(in crate::files) shape: Vec<usize>,
    /// Where the entries start in the file.
    pub(in crate::files) data_offset: u64,
    /// The length of the whole file.
    length: u64,
}

impl Header {
    /// Reads the header of a file that is `length` bytes long, and stops at its first entry. The
    /// shape may be of any size.
    pub(in crate::files) fn read(from: &mut dyn Read, length: u64) -> Result<Self, Problem> {
        let mut rest = length;
        let mut take = |count: u64| {
            rest =
                rest.checked_sub(count).ok_or(Problem::NpyHeader("it ends within its header"))?;
            let mut bytes = vec![0; count as usize];
            from.read_exact(&mut bytes).map(|()| bytes).map_err(Problem::Unreadable)
        };
        let start = take(8)?;
        let length_bytes = match start.strip_prefix(MAGIC) {
            Some([1, 0]) => 2,
            Some([2 | 3, 0]) => 4,
            Some(_) => return Err(Problem::NpyHeader("its version is not 1.0, 2.0 or 3.0")),
            None => return Err(Problem::NpyHeader("it does not begin as one")),
        };
        let size = take(length_bytes)?.iter().rfold(0, |size, &byte| size << 8 | u64::from(byte));
        if size > MAX_LENGTH {
            return Err(Problem::NpyHeader("its header is far too long"));
        }
        // Each byte that is not UTF-8 becomes three.
        check_memory::<[u8; 8]>(size as usize)?;
        let dictionary = take(size)?;
        Self::parse(&String::from_utf8_lossy(&dictionary), length - rest, length)
    }

    fn parse(dictionary: &str, data_offset: u64, length: u64) -> Result<Self, Problem> {
        let mut scanner = Scanner(dictionary);
        let (mut dtype, mut fortran_order, mut shape) = (None, None, None);
        scanner.expect("{")?;
        while !scanner.eat("}") {
            let key = scanner.string()?;
            scanner.expect(":")?;
            let repeated = match key {
                "descr" if scanner.eat("[") => {
                    return Err(Problem::EntryType("structured records".into()));
                }
                "descr" => dtype.replace(Dtype::parse(scanner.string()?)?).is_some(),
                "fortran_order" => fortran_order.replace(scanner.boolean()?).is_some(),
                "shape" => shape.replace(scanner.tuple()?).is_some(),
                _ => return Err(MALFORMED),
            };
            if repeated || !scanner.eat_comma_before("}") {
                return Err(MALFORMED);
            }
        }
        match (dtype, fortran_order, shape, scanner.0.trim()) {
            (Some(dtype), Some(fortran_order), Some(shape), "") => {
                Ok(Self { dtype, fortran_order, shape, data_offset, length })
            }
            _ => Err(MALFORMED),
        }
    }

    fn count(&self) -> usize {
        self.shape.iter().fold(1usize, |count, &size| count.saturating_mul(size))
    }

    pub(in crate::files) fn promised_bytes(&self) -> u64 {
        (self.count() as u64).saturating_mul(self.dtype.size as u64)
    }

    /// The number of entries, once the file is known to hold exactly that many.
    pub(in crate::files) fn checked_count(&self) -> Result<usize, Problem> {
        let promised = self.promised_bytes();
        let found = self.length - self.data_offset;
        if promised != found {
            return Err(Problem::NpyLength { promised, found });
        }
        Ok(self.count())
    }
}

impl Dtype {
    fn parse(descr: &str) -> Result<Self, Problem> {
        let foreign = if cfg!(target_endian = "little") { '>' } else { '<' };
        let code = descr.strip_prefix(['<', '>', '|', '=']).unwrap_or(descr);
        let alias = ALIASES.iter().find(|(_, names)| names.contains(&code));
        let code = alias.map_or(code, |(code, _)| code);
        let (letter, size) = code.split_at_checked(1).unwrap_or_default();
        let refuse = |name: &str| Err(Problem::EntryType(name.into()));
        let (class, size) = match (letter, size.parse()) {
            ("b", Ok(1)) => (Class::Bool, 1),
            ("i", Ok(size @ (1 | 2 | 4 | 8))) => (Class::Signed, size),
            ("u", Ok(size @ (1 | 2 | 4 | 8))) => (Class::Unsigned, size),
            ("f", Ok(size @ (2 | 4 | 8 | 12 | 16))) => (Class::Float, size),
            ("c" | "F" | "D" | "G", _) => return refuse("complex numbers"),
            ("O", _) => return refuse("Python objects (CSV holds integers of any size)"),
            ("S" | "U" | "a", _) => return refuse("strings"),
            ("M" | "m", _) => return refuse("dates or durations"),
            _ => return refuse(&format!("entries of type {}", Excerpt::from(descr))),
        };
        Ok(Self { class, size, swapped: descr.starts_with(foreign) })
    }
}

/// What is left of the dictionary.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.0 = self.0.trim_start();
        self.0.strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Problem> {
        if self.eat(token) { Ok(()) } else { Err(MALFORMED) }
    }

    /// A comma, which the last item before `end` may go without.
    fn eat_comma_before(&mut self, end: &str) -> bool {
        self.eat(",") || self.0.starts_with(end)
    }

    fn string(&mut self) -> Result<&'a str, Problem> {
        let quote = ["'", "\""].into_iter().find(|quote| self.eat(quote)).ok_or(MALFORMED)?;
        let string;
        (string, self.0) = self.0.split_once(quote).ok_or(MALFORMED)?;
        Ok(string)
    }

    fn boolean(&mut self) -> Result<bool, Problem> {
        if self.eat("True") { Ok(true) } else { self.expect("False").map(|()| false) }
    }

    fn tuple(&mut self) -> Result<Vec<usize>, Problem> {
        let mut sizes = Vec::new();
        self.expect("(")?;
        while !self.eat(")") {
            let rest = self.0.trim_start_matches(|character: char| character.is_ascii_digit());
            let digits = &self.0[..self.0.len() - rest.len()];
            // Python 2 wrote its long integers with an L.
            self.0 = rest.strip_prefix('L').unwrap_or(rest);
            if digits.is_empty() || !self.eat_comma_before(")") {
                return Err(MALFORMED);
            }
            if sizes.len() == MAX_RANK {
                return Err(MALFORMED);
            }
            sizes.push(digits.parse().map_err(|_| Problem::TooManyEntries)?);
        }
        Ok(sizes)
    }
}

/// Writes a version 1.0 header for entries such as `i8`, in this machine's byte order.
pub(super) fn write(out: &mut dyn Write, code: &str, shape: &[usize]) -> io::Result<()> {
    const ALIGNMENT: usize = 64;
    let order = if cfg!(target_endian = "little") { '<' } else { '>' };
    let sizes = shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let comma = if shape.len() == 1 { "," } else { "" };
    let dictionary = format!(
        "{{'descr': '{order}{code}', 'fortran_order': False, 'shape': ({sizes}{comma}), }}"
    );
    let before = MAGIC.len() + 4;
    let length = (before + dictionary.len() + 1).next_multiple_of(ALIGNMENT) - before;
    out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(out, "{dictionary:<0$}", length - 1)
}
