//! Splits a ground input into lines, words and numbers.
//!
//! Invariant: `block` holds whole lines and, once scanning has begun, ends in `\n`. No method but
//! [`Scanner::next_line`] moves past a `\n`, so the others never test for the block's end.

use super::ReadError;
use crate::decode::TextStream;
use crate::{Control, Diagnostic};
use std::io::{self, Read};
use std::ops::RangeInclusive;

/// Numbers of up to this many digits cannot overflow.
const SAFE_DIGITS: usize = 18;

pub struct Scanner<'a> {
    name: String,
    stream: TextStream<'a>,
    control: Control,
    block: String,
    position: usize,
    /// Where the word last read begins.
    word_start: usize,
    first_line: usize,
    bytes_read: u64,
}

impl<'a> Scanner<'a> {
    pub fn new(name: String, bytes: impl Read + 'a, control: Control) -> Result<Self, ReadError> {
        let stream =
            TextStream::new(bytes).map_err(|error| Diagnostic::unreadable(&name, &error))?;
        Ok(Self {
            name,
            stream,
            control,
            block: String::new(),
            position: 0,
            word_start: 0,
            first_line: 1,
            bytes_read: 0,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn block(&self) -> &str {
        &self.block
    }

    #[inline]
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Before scanning: makes the block at least twice as long, and says whether it could.
    pub fn double_block(&mut self) -> Result<bool, ReadError> {
        let wanted = 2 * self.block.len();
        let mut next = String::new();
        while self.block.len() <= wanted {
            if !self.fetch(&mut next)? {
                return Ok(false);
            }
            self.block.push_str(&next);
        }
        Ok(true)
    }

    /// Before scanning: the whole text, which is expected to be about `size` bytes.
    pub fn into_text(mut self, size: usize) -> Result<String, ReadError> {
        let mut text = std::mem::take(&mut self.block);
        _ = text.try_reserve_exact((size + 1).saturating_sub(text.len()));
        let mut next = String::new();
        while self.fetch(&mut next)? {
            text.push_str(&next);
        }
        Ok(text)
    }

    fn fetch(&mut self, block: &mut String) -> Result<bool, ReadError> {
        let control = &self.control;
        let proceed = || match control.stopped() {
            Some(_) => Err(io::ErrorKind::Interrupted.into()),
            None => Ok(()),
        };
        let more = self.stream.next_block(block, proceed).map_err(|error| {
            let unreadable = || Diagnostic::unreadable(&self.name, &error).into();
            control
                .stopped()
                .map_or_else(unreadable, ReadError::Stopped)
        })?;
        if more && !block.ends_with('\n') {
            block.push('\n');
        }
        self.bytes_read += block.len() as u64;
        Ok(more)
    }

    /// Moves to the next word, on this line or a later one, and says whether there is one.
    #[inline]
    pub fn next_line(&mut self) -> Result<bool, ReadError> {
        match self.block.as_bytes().get(self.position..self.position + 2) {
            Some([b'\n', b'!'..=b'~']) => {
                self.position += 1;
                Ok(true)
            }
            _ => self.skip_empty_lines(),
        }
    }

    fn skip_empty_lines(&mut self) -> Result<bool, ReadError> {
        loop {
            let rest = self.block[self.position..].trim_start();
            if !rest.is_empty() {
                self.position = self.block.len() - rest.len();
                return Ok(true);
            }
            let mut next = String::with_capacity(self.block.capacity());
            if !self.fetch(&mut next)? {
                // Messages about the end of the input point at its last line.
                self.position = self.block.trim_end().len();
                self.word_start = self.position;
                return Ok(false);
            }
            self.first_line += memchr::memchr_iter(b'\n', self.block.as_bytes()).count();
            self.block = next;
            (self.position, self.word_start) = (0, 0);
        }
    }

    /// As [`Scanner::next_line`], where the input must go on up to `awaited`.
    #[inline]
    pub fn expect_line(&mut self, awaited: &str) -> Result<(), ReadError> {
        match self.next_line()? {
            true => Ok(()),
            false => Err(self.cut_off(awaited)),
        }
    }

    #[cold]
    pub fn cut_off(&self, awaited: &str) -> ReadError {
        let diagnostic = self.diagnostic(format!("the input ends before {awaited}"));
        let hint = "it is cut off: the program that wrote it may have failed or run out of space";
        diagnostic.with_hint(hint).into()
    }

    /// The first byte of the next word, or `\n` if the line has no more.
    #[inline]
    pub fn peek(&mut self) -> u8 {
        let bytes = self.block.as_bytes();
        self.position += usize::from(bytes[self.position] == b' ');
        match bytes[self.position] {
            byte @ (b'!'..=b'~' | b'\n') => byte,
            _ => self.skip_blanks(),
        }
    }

    #[cold]
    fn skip_blanks(&mut self) -> u8 {
        let is_blank = |character: char| character.is_whitespace() && character != '\n';
        let rest = self.block[self.position..].trim_start_matches(is_blank);
        self.position = self.block.len() - rest.len();
        rest.as_bytes()[0]
    }

    /// The next word of the line; empty if there is none.
    pub fn word(&mut self) -> &str {
        self.peek();
        self.word_start = self.position;
        let rest = &self.block[self.position..];
        let length = rest.find(char::is_whitespace).unwrap_or(0);
        self.position += length;
        &rest[..length]
    }

    /// The rest of the line, with its blanks. The scanner stays where it is.
    pub fn rest_of_line(&self) -> &str {
        let rest = &self.block[self.position..];
        &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(0)]
    }

    /// Moves over this many bytes of [`Scanner::rest_of_line`], and returns them.
    pub fn take(&mut self, length: usize) -> &str {
        self.word_start = self.position;
        self.position += length;
        &self.block[self.word_start..self.position]
    }

    /// Moves to the end of the line, and returns what it passed without the outer blanks.
    pub fn take_rest(&mut self) -> &str {
        self.take(self.rest_of_line().len()).trim()
    }

    /// Checks that the line has no more words.
    #[inline]
    pub fn end_line(&mut self) -> Result<(), ReadError> {
        match self.peek() {
            b'\n' => Ok(()),
            _ => Err(self.expected("the end of the line")),
        }
    }

    /// The next word of the line, as an integer. `what` names it in a message.
    #[inline(always)]
    pub fn integer(&mut self, what: &str) -> Result<i64, ReadError> {
        if let Some([b' ', window @ ..]) =
            self.block.as_bytes()[self.position..].first_chunk::<10>()
            && let Some((value, length)) = short_integer(window)
        {
            self.word_start = self.position + 1;
            self.position += 1 + length;
            return Ok(value);
        }
        self.any_integer(what)
    }

    /// As [`Scanner::integer`], where the number is most often one digit.
    #[inline(always)]
    pub fn small_integer(&mut self, what: &str) -> Result<i64, ReadError> {
        let (start, digit) = match self.block.as_bytes()[self.position..] {
            [b' ', digit @ b'0'..=b'9', b' ' | b'\n', ..] => (self.position + 1, digit),
            [digit @ b'0'..=b'9', b' ', ..] => (self.position, digit),
            _ => return self.any_integer(what),
        };
        (self.word_start, self.position) = (start, start + 1);
        Ok((digit - b'0').into())
    }

    fn any_integer(&mut self, what: &str) -> Result<i64, ReadError> {
        let negative = self.peek() == b'-';
        let bytes = self.block.as_bytes();
        let start = self.position + usize::from(negative);
        let (mut end, mut value) = (start, 0i64);
        while bytes[end].is_ascii_digit() {
            value = value
                .wrapping_mul(10)
                .wrapping_add((bytes[end] - b'0').into());
            end += 1;
        }
        if !(1..=SAFE_DIGITS).contains(&(end - start)) || !matches!(bytes[end], b' ' | b'\n') {
            return self.unusual_integer(what);
        }
        (self.word_start, self.position) = (self.position, end);
        Ok(if negative { -value } else { value })
    }

    #[cold]
    fn unusual_integer(&mut self, what: &str) -> Result<i64, ReadError> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        self.word()
            .parse()
            .map_err(|error: std::num::ParseIntError| match error.kind() {
                PosOverflow | NegOverflow => self.error(format!("{what} overflows 64 bits")),
                _ => self.unexpected(what),
            })
    }

    /// The next word of the line, as an integer within `range`.
    #[inline(always)]
    pub fn integer_in<T>(&mut self, range: RangeInclusive<T>, what: &str) -> Result<T, ReadError>
    where
        T: TryFrom<i64> + PartialOrd + std::fmt::Display,
    {
        match T::try_from(self.small_integer(what)?) {
            Ok(value) if range.contains(&value) => Ok(value),
            _ => Err(self.unexpected(&format!("{what} from {} to {}", range.start(), range.end()))),
        }
    }

    /// The next word of the line, as the length of a list.
    #[inline(always)]
    pub fn count(&mut self, what: &str) -> Result<u32, ReadError> {
        self.integer_in(0..=u32::MAX, what)
    }

    /// The error for a next word that should have been `what`.
    #[cold]
    pub fn expected(&mut self, what: &str) -> ReadError {
        self.word();
        self.unexpected(what)
    }

    /// The error for a word, just read, that should have been `what`.
    #[cold]
    pub fn unexpected(&self, what: &str) -> ReadError {
        self.error(match self.word_start == self.position {
            true => format!("expected {what}, but the line ends here"),
            false => format!("expected {what} here"),
        })
    }

    /// An error that points at the word last read.
    #[cold]
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        self.diagnostic(cause).into()
    }

    /// As [`Scanner::error`], for adding a hint.
    pub fn diagnostic(&self, cause: impl Into<String>) -> Diagnostic {
        let word = self.word_start..self.position;
        Diagnostic::error(cause).at_from_line(&self.name, self.first_line, &self.block, word)
    }
}

/// The value and the length of an integer of up to eight characters, if one opens the window.
///
/// It works on all eight bytes at once, since a branch on each digit or on the sign is mispredicted
/// too often. The three multiplications join digits into pairs, fours and eights.
#[inline(always)]
fn short_integer(window: &[u8; 9]) -> Option<(i64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let [word @ .., _] = *window;
    let negative = word[0] == b'-';
    let sign_as_zero = u64::from(negative) * u64::from(b'-' ^ b'0');
    let digits = u64::from_le_bytes(word) ^ (EACH * 0x30) ^ sign_as_zero;
    // A byte's top bit is set if it exceeds 9. A carry only disturbs the bytes after such a byte.
    let others = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    let after = window[length];
    if (length <= usize::from(negative)) | ((after != b' ') & (after != b'\n')) {
        return None;
    }
    let digits = digits << (64 - 8 * length);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let value = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64;
    Some((if negative { -value } else { value }, length))
}

#[cfg(test)]
mod tests {
    use super::short_integer;
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 20_000, ..Default::default() })]

        #[test]
        fn short_integers_are_read_as_the_standard_library_does(
            window in prop::array::uniform9(select(&b"001234567890123456789-- \n/:\xb5\xff"[..])),
        ) {
            let length = window.iter().position(|byte| b" \n".contains(byte));
            let expected = length.and_then(|length| {
                Some((str::from_utf8(&window[..length]).ok()?.parse().ok()?, length))
            });
            prop_assert_eq!(short_integer(&window), expected);
        }
    }
}
