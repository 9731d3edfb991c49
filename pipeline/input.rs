//! Decodes users' text files, as editors and spreadsheets save them.
//!
//! A byte-order mark is dropped, and UTF-16 becomes UTF-8, with or without a mark. Text that is
//! neither is taken for Windows-1252, which differs from UTF-8 only outside ASCII.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The most bytes in a file that is read whole.
const MAX_BYTES: u64 = 64 << 20;
/// How many bytes at the start decide the encoding.
const SNIFFED: u64 = 1 << 16;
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
    let (mut bytes, shown) = (Vec::new(), path.display());
    let read = open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes);
    read.with_context(|| format!("cannot read {shown}"))?;
    ensure!(
        bytes.len() as u64 <= MAX_BYTES,
        "{shown} is larger than the limit of {MAX_BYTES} bytes"
    );
    Ok(text(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

/// The text of `bytes` that came from [`open`].
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// Streams `source` as UTF-8, or as it is if it is not UTF-16.
pub fn decode(mut source: impl Read + 'static) -> io::Result<Box<dyn BufRead>> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let (plain, marked) = ("a = 1 # é\r\nb", "\u{feff}a = 1 # é\r\nb");
        let mut files = vec![plain.into(), marked.into(), b"a = 1 # \xe9\rb".to_vec()];
        for text in [plain, marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        for bytes in files {
            std::fs::write(&file, &bytes).unwrap();
            assert_eq!(read_to_string(file.path()).unwrap(), "a = 1 # é\nb", "{bytes:?}");
        }
    }

    #[test]
    fn utf16_needs_no_mark_whatever_its_first_letter() {
        for first in ["Ł", "Нагрузка", "一", "上海の電力需要", "😀", "\u{100}", "\u{8b1f}", "7"]
        {
            let text = format!("{first}\n1\n3\n");
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(io::read_to_string(decode(Cursor::new(bytes)).unwrap()).unwrap(), text);
            }
        }
        let stray = "a\0,1\nb,2\nc,3\n";
        assert_eq!(io::read_to_string(decode(stray.as_bytes()).unwrap()).unwrap(), stray);
    }
}
