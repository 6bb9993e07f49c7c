//! Prints a value as one line of JSON, with numbers that no float can hold.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use super::{Failure, print};
use crate::chance::Chance;

/// A JSON number with exactly these digits. A chance may be as small as `2e-1000`.
pub(super) struct Number(String);

impl From<Chance> for Number {
    fn from(chance: Chance) -> Self {
        Self(chance.to_string())
    }
}

/// Spelled as a chance is, which is not always as serde_json would.
impl From<f64> for Number {
    fn from(number: f64) -> Self {
        Self(format!("{number:?}"))
    }
}

/// Serde has no type for such a number, so it goes as bytes, which nothing else here uses.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0.as_bytes())
    }
}

struct BytesAsDigits;

impl Formatter for BytesAsDigits {
    fn write_byte_array<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        digits: &[u8],
    ) -> io::Result<()> {
        writer.write_all(digits)
    }
}

pub(super) fn append_line(value: &impl Serialize, bytes: &mut Vec<u8>) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(
        &mut *bytes,
        BytesAsDigits,
    ))?;
    bytes.push(b'\n');
    Ok(())
}

pub(super) fn print_lines(values: &[impl Serialize]) -> Result<(), Failure> {
    let mut lines = Vec::new();
    for value in values {
        append_line(value, &mut lines)?;
    }
    print(&lines)
}

#[cfg(test)]
mod tests {
    use super::{Chance, Number, append_line};

    #[test]
    fn numbers_keep_their_digits() {
        let tiny = (0..1000).fold(Chance::ONE, |chance, _| chance * Chance::from(0.1));
        let numbers: [Number; 3] = [tiny.into(), 1e-5.into(), 1.0.into()];
        let mut line = Vec::new();
        append_line(&numbers, &mut line).unwrap();
        assert_eq!(line, b"[1.000000000e-1000,1e-5,1.0]\n");
    }
}
