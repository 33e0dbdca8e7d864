//! Turns input bytes into text, however an editor or a shell saved them.
//!
//! Every command reads through here. What comes out is UTF-8 with `\n` line ends, no byte-order
//! mark and no NUL. A byte that is not part of a UTF-8 sequence is read as Windows-1252.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read};
use std::path::Path;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const BYTE_ORDER_MARK: char = '\u{feff}';
/// Small enough to stay in cache between the decoder and the parser.
const BLOCK_BYTES: usize = 1 << 17;
/// How many bytes are examined to recognise compression and UTF-16.
const SAMPLE_BYTES: usize = 64;

/// Reads and decodes a whole file. The error does not name the path.
pub fn read_text(path: impl AsRef<Path>) -> io::Result<String> {
    decode(std::fs::read(path)?)
}

/// Decodes a whole input. Clean UTF-8 is not copied.
pub fn decode(bytes: Vec<u8>) -> io::Result<String> {
    if bytes.starts_with(GZIP_MAGIC) || utf16_encoding(&bytes).is_some() {
        let mut text = String::new();
        let mut stream = TextStream::new(bytes.as_slice())?;
        let mut block = String::new();
        while stream.next_block(&mut block, || Ok(()))? {
            text.push_str(&block);
        }
        Ok(text)
    } else {
        clean(bytes)
    }
}

/// Decodes an input of any size, a block of whole lines at a time.
pub(crate) struct TextStream<'a> {
    bytes: Box<dyn Read + 'a>,
    utf16: Option<encoding_rs::Decoder>,
    /// The start of a line whose end has not been read.
    carry: Vec<u8>,
    ended: bool,
}

impl<'a> TextStream<'a> {
    pub fn new(bytes: impl Read + 'a) -> io::Result<Self> {
        let (mut sample, mut bytes) = peek(bytes)?;
        if sample.starts_with(GZIP_MAGIC) {
            (sample, bytes) = peek(MultiGzDecoder::new(bytes))?;
        }
        Ok(Self {
            bytes,
            utf16: utf16_encoding(&sample).map(Encoding::new_decoder_without_bom_handling),
            carry: Vec::new(),
            ended: false,
        })
    }

    /// Replaces `block` with the next lines, and says whether there were any. Only the input's
    /// last line can lack its `\n`. `proceed` is asked before each read.
    pub fn next_block(
        &mut self,
        block: &mut String,
        proceed: impl Fn() -> io::Result<()>,
    ) -> io::Result<bool> {
        let mut bytes = std::mem::take(block).into_bytes();
        bytes.clear();
        bytes.append(&mut self.carry);
        while !self.ended {
            proceed()?;
            let start = bytes.len();
            self.fill(&mut bytes)?;
            refuse_binary(&bytes[start..])?;
            if let Some(end) = last_line_end(&bytes[start..]).filter(|_| !self.ended) {
                self.carry.extend(bytes.drain(start + end..));
                break;
            }
        }
        let more = !bytes.is_empty();
        *block = clean(bytes)?;
        Ok(more)
    }

    fn fill(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        let start = bytes.len();
        let mut limited = (&mut self.bytes).take(BLOCK_BYTES as u64);
        self.ended = limited.read_to_end(bytes)? < BLOCK_BYTES;
        if let Some(decoder) = &mut self.utf16 {
            let raw = bytes.split_off(start);
            // A two-byte unit takes at most three bytes; a few more may be pending.
            let mut text = String::with_capacity(2 * raw.len() + 16);
            let (_, _, malformed) = decoder.decode_to_string(&raw, &mut text, self.ended);
            if malformed {
                return Err(invalid("it begins as UTF-16, but is cut off or damaged"));
            }
            bytes.extend_from_slice(text.as_bytes());
        }
        Ok(())
    }
}

/// The first bytes of a stream, and a stream that still yields them.
fn peek<'a>(mut bytes: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut sample = Vec::new();
    let mut limited = bytes.by_ref().take(SAMPLE_BYTES as u64);
    limited.read_to_end(&mut sample)?;
    let again = Cursor::new(sample.clone());
    if sample.len() < SAMPLE_BYTES {
        // A terminal must not be read again after its end of input.
        return Ok((sample, Box::new(again)));
    }
    Ok((sample, Box::new(again.chain(bytes))))
}

/// The position after the last line end. A final CR does not count: an LF may follow it.
fn last_line_end(bytes: &[u8]) -> Option<usize> {
    let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    memchr::memrchr2(b'\n', b'\r', bytes).map(|position| position + 1)
}

/// UTF-16 has a byte-order mark, or else shows by the zero half of its first ASCII character.
fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn refuse_binary(bytes: &[u8]) -> io::Result<()> {
    match memchr::memchr(0, bytes) {
        Some(_) => Err(invalid(
            "it holds a NUL byte, so it is not text in UTF-8, UTF-16 or Windows-1252",
        )),
        None => Ok(()),
    }
}

/// Makes whole lines of uncompressed, byte-oriented text meet the module's guarantee.
fn clean(mut bytes: Vec<u8>) -> io::Result<String> {
    // DOS editors end a file with Ctrl-Z.
    bytes.pop_if(|byte| *byte == 0x1a);
    if memchr::memchr2(b'\r', 0, &bytes).is_some() {
        refuse_binary(&bytes)?;
        unify_line_ends(&mut bytes);
    }
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| repair(error.as_bytes()));
    if !text.is_ascii() {
        if text.starts_with(BYTE_ORDER_MARK) {
            text.remove(0);
        }
        // Joining files leaves the marks of all but the first at the start of a line.
        if text.contains("\n\u{feff}") {
            text = text.replace("\n\u{feff}", "\n");
        }
    }
    Ok(text)
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let keep = !(after_return && *byte == b'\n');
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        keep
    });
}

fn repair(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use flate2::{Compression, write::GzEncoder};
    use std::io::Write;

    const TEXT: &str = "p(\"café\").\nq.\n";

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }

    fn savings(text: &str) -> Vec<Vec<u8>> {
        let marked = format!("\u{feff}{text}");
        let mut forms = vec![WINDOWS_1252.encode(text).0.into_owned()];
        for text in [text, &marked] {
            for line_end in ["\n", "\r\n", "\r"] {
                let text = text.replace('\n', line_end);
                forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                forms.push(text.into_bytes());
            }
        }
        forms
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for form in savings(TEXT) {
            assert_eq!(decode(gzip(&form)).unwrap(), TEXT);
            assert_eq!(decode(form).unwrap(), TEXT);
        }
    }

    #[test]
    fn a_block_may_end_anywhere_in_a_line() {
        for shift in 0..TEXT.len() + 2 {
            let text = " ".repeat(BLOCK_BYTES - shift) + TEXT + TEXT;
            let saved = text.replace('\n', "\r\n");
            assert_eq!(decode(gzip(saved.as_bytes())).unwrap(), text);
        }
    }

    #[test]
    fn clean_text_is_not_copied() {
        let bytes = TEXT.as_bytes().to_vec();
        let address = bytes.as_ptr();
        let text = decode(bytes).unwrap();
        assert_eq!(text.as_ptr(), address);
    }

    #[test]
    fn marks_left_by_joining_files_are_dropped() {
        assert_eq!(decode("a.\n\u{feff}b.".into()).unwrap(), "a.\nb.");
    }

    #[test]
    fn binary_and_cut_off_inputs_are_refused() {
        let packed = gzip(TEXT.as_bytes());
        assert!(decode(packed[..packed.len() - 6].to_vec()).is_err());
        assert!(decode(b"\x7fELF\0\0".to_vec()).is_err());
        assert!(decode(b"\xff\xfea\0b".to_vec()).is_err());
    }
}
