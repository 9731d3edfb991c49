//! Decodes users' text files, as editors and spreadsheets save them.
//!
//! Gzip is unpacked, a byte-order mark is dropped, and UTF-16 becomes UTF-8, with or without a mark.
//! Text that is neither is taken for Windows-1252, which differs from UTF-8 only outside ASCII.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

/// The most bytes in a file that is read whole.
const MAX_BYTES: u64 = 64 << 20;
/// How many bytes at the start decide the encoding.
const SNIFFED: u64 = 1 << 16;
/// The first bytes of a gzip file.
const GZIP: [u8; 3] = [0x1f, 0x8b, 8];
/// UTF-16 with no mark is known if one character in this many is ASCII.
const LEAST_ASCII: usize = 32;

/// Streams the file at `path`, or standard input for `-`. Pass pieces of it to [`text`].
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    let opened = match path.as_os_str() == "-" {
        true => decode(io::stdin()),
        false => File::open(path).and_then(decode),
    };
    opened.with_context(|| format!("cannot read {}", path.display()))
}

/// What a message calls the file at `path`.
pub fn name(path: &Path) -> String {
    match path.as_os_str() == "-" {
        true => "standard input".into(),
        false => path.display().to_string(),
    }
}

/// The whole text of the file at `path`, with `\n` ending each line.
pub fn read_to_string(path: &Path) -> Result<String> {
    read_whole(open(path)?).with_context(|| format!("cannot read {}", name(path)))
}

/// The whole text of `source`, which came from [`open`], with `\n` ending each line.
pub fn read_whole(source: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "it is larger than the limit of {MAX_BYTES} bytes");
    Ok(text(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

/// The text of `bytes` that came from [`open`].
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Streams `source`, unpacked if it is gzip.
pub fn decode(mut source: impl Read + 'static) -> io::Result<Box<dyn BufRead>> {
    let mut start = Vec::new();
    source.by_ref().take(GZIP.len() as u64).read_to_end(&mut start)?;
    let is_packed = start == GZIP;
    let source = Cursor::new(start).chain(source);
    if is_packed { as_utf8(MultiGzDecoder::new(source)) } else { as_utf8(source) }
}

/// Streams `source` as UTF-8, or as it is if it is not UTF-16.
fn as_utf8(mut source: impl Read + 'static) -> io::Result<Box<dyn BufRead>> {
    let mut start = Vec::new();
    source.by_ref().take(SNIFFED).read_to_end(&mut start)?;
    let unmarked = match start[..] {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=255, _, 0, 0, _, _, 0, 0, ..]
        | [0, 0, _, 1..=255, 0, 0, ..] => {
            return Err(io::Error::other("it is in UTF-32; save it as UTF-8"));
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [0x1f, 0x8b, 8, ..] => {
            return Err(io::Error::other("it is a workbook or an archive; save it as plain text"));
        }
        _ if start.get(257..262) == Some(b"ustar") && start[256] == 0 => {
            return Err(io::Error::other("it is an archive of files; unpack it first"));
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0xef, 0xbb, 0xbf, ..] => None,
        _ => unmarked_utf16(&start),
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
    Ok(Box::new(BufReader::with_capacity(1 << 16, decoder.build(Cursor::new(start).chain(source)))))
}

/// The byte order of a text that begins with `start`, if it is UTF-16.
///
/// In any language its digits, spaces and line ends are ASCII, and each of those has a zero byte,
/// always on the same side. Other encodings have no zero bytes.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let units = start.as_chunks::<2>().0;
    let ascii = |read: fn([u8; 2]) -> u16| {
        units.iter().filter(|&&unit| matches!(read(unit), 0x09..=0x0d | 0x20..=0x7e)).count()
    };
    let (little, big) = (ascii(u16::from_le_bytes), ascii(u16::from_be_bytes));
    // A stray zero byte in other text leaves its line ends without one.
    let breaks = |unit: &&[u8; 2]| unit.contains(&b'\n') && unit.is_ascii() && !unit.contains(&0);
    let (most, strays) = (little.max(big), units.iter().filter(breaks).count());
    (most > strays && most * LEAST_ASCII >= units.len()).then_some(if little >= big {
        UTF_16LE
    } else {
        UTF_16BE
    })
}
