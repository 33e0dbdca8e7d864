//! Collects output lines, and passes them on in large pieces.

use std::io::{self, Write};

const FLUSH_BYTES: usize = 1 << 16;
/// The least number that does not fit the eight digits of [`decimal_digits`].
const NINE_DIGITS: u32 = 100_000_000;

pub struct Buffer<'a> {
    bytes: Vec<u8>,
    out: Box<dyn Write + Send + 'a>,
}

impl<'a> Buffer<'a> {
    pub fn new(out: Box<dyn Write + Send + 'a>) -> Self {
        Self {
            bytes: Vec::with_capacity(2 * FLUSH_BYTES),
            out,
        }
    }

    #[inline(always)]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    /// Appends text from the user, which must not break the line.
    #[inline]
    pub fn name(&mut self, name: &str) -> io::Result<&mut Self> {
        match memchr::memchr3(b'\n', b'\r', 0, name.as_bytes()) {
            None => Ok(self.text(name)),
            Some(_) => Err(super::unsupported(format!(
                "the name {name:?} holds a line end or a NUL, and cannot be written"
            ))),
        }
    }

    /// Appends a number.
    pub fn digits(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    /// Appends a space and a number.
    #[inline(always)]
    pub fn number(&mut self, number: impl Into<i64>) -> &mut Self {
        let number = number.into();
        let Ok(magnitude @ ..NINE_DIGITS) = u32::try_from(number.unsigned_abs()) else {
            return self.text(" ").digits(number);
        };
        // Copying a fixed size and cutting it back avoids a call and a branch on the length.
        let digits = decimal_digits(magnitude);
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        let ascii = u128::from((digits | 0x3030_3030_3030_3030) >> (8 * zeros));
        let (word, length) = match number < 0 {
            true => (
                ascii << 16 | u128::from(u16::from_le_bytes(*b" -")),
                10 - zeros,
            ),
            false => (ascii << 8 | u128::from(b' '), 9 - zeros),
        };
        let end = self.bytes.len() + length as usize;
        self.bytes.extend_from_slice(&word.to_le_bytes());
        self.bytes.truncate(end);
        self
    }

    /// Appends a space and the length of a list.
    #[inline(always)]
    pub fn count(&mut self, count: usize) -> &mut Self {
        if count >= 10 {
            return self.number(count as i64);
        }
        self.bytes.extend_from_slice(&[b' ', b'0' + count as u8]);
        self
    }

    /// Appends a space before each number.
    #[inline(always)]
    pub fn numbers<N: Into<i64>>(&mut self, numbers: impl IntoIterator<Item = N>) -> &mut Self {
        for number in numbers {
            self.number(number);
        }
        self
    }

    #[inline(always)]
    pub fn end_line(&mut self) -> io::Result<()> {
        self.bytes.push(b'\n');
        match self.bytes.len() < FLUSH_BYTES {
            true => Ok(()),
            false => self.flush(),
        }
    }

    #[cold]
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.bytes)?;
        self.bytes.clear();
        self.out.flush()
    }
}

/// The eight decimal digits of a number, one a byte, the most significant in the lowest byte.
///
/// It halves the number three times, dividing all the parts at once by multiplication: a method
/// of Paul Khuong's.
#[inline(always)]
fn decimal_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let high_pairs = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = high_pairs | (fours - 100 * high_pairs) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_does() {
        let near_powers =
            (0..19).flat_map(|power| (-2..3).map(move |step| 10i64.pow(power) + step));
        let both_halves = (0..10_000).map(|half| half * 10_001);
        let numbers = near_powers.chain(both_halves).flat_map(|n| [n, -n]);
        let mut buffer = Buffer::new(Box::new(io::sink()));
        for number in numbers.chain([i64::MIN, i64::MAX]) {
            buffer.bytes.clear();
            assert_eq!(buffer.number(number).bytes, format!(" {number}").as_bytes());
        }
    }
}
