//! The three kinds of text chunk, and the binary blocks that ImageMagick hides in them.

use std::fmt::Write;

use miniz_oxide::deflate::compress_to_vec_zlib;

use super::chunks::{self, Chunk};
use crate::{Text, formats::inflate};

pub(super) const XMP_KEYWORD: &str = "XML:com.adobe.xmp";
pub(super) const RAW_PROFILE: &str = "Raw profile type ";

/// Longer text is compressed. Shorter text gains little, and stays readable to simple tools.
const MAX_PLAIN_BYTES: usize = 1024;

pub(super) fn read(Chunk { kind, data, .. }: Chunk) -> Option<Text> {
    let (keyword, rest) = split_field(data)?;
    let latin_1 = |bytes| Text {
        is_utf8: false,
        ..Text::new(keyword.iter().copied().map(char::from).collect::<String>(), bytes)
    };
    match (&kind, rest) {
        (b"tEXt", text) => Some(latin_1(text.to_vec())),
        (b"zTXt", [0, stream @ ..]) => inflate::metadata(stream).map(latin_1),
        (b"iTXt", [is_compressed, _, rest @ ..]) => {
            let (language, rest) = split_field(rest)?;
            let (translated_keyword, text) = split_field(rest)?;
            let bytes = if *is_compressed == 0 { text.to_vec() } else { inflate::metadata(text)? };
            let [language, translated_keyword] =
                [language, translated_keyword].map(|it| String::from_utf8_lossy(it).into());
            Some(Text { is_utf8: true, language, translated_keyword, ..latin_1(bytes) })
        }
        _ => None,
    }
}

/// Returns `None`, and writes nothing, if PNG cannot hold the text.
pub(super) fn write(text: &Text, out: &mut Vec<u8>) -> Option<()> {
    let keyword: Vec<u8> = text.keyword.chars().map(|letter| letter.try_into().ok()).collect::<Option<_>>()?;
    let language = text.language.as_bytes();
    let translated = text.translated_keyword.as_bytes();
    if !(1..=79).contains(&keyword.len()) || [&keyword, language, translated].iter().any(|field| field.contains(&0)) {
        return None;
    }
    let is_international = text.is_utf8 || !language.is_empty() || !translated.is_empty();
    let bytes = if is_international && !text.is_utf8 { text.to_string().into_bytes() } else { text.bytes.clone() };
    // Readers of XMP expect it plain.
    let is_compressed = bytes.len() > MAX_PLAIN_BYTES && text.keyword != XMP_KEYWORD;
    let body = if is_compressed { compress_to_vec_zlib(&bytes, 6) } else { bytes };
    if is_international {
        chunks::write(
            b"iTXt",
            &[&keyword, &[0, is_compressed.into(), 0], language, &[0], translated, &[0], &body],
            out,
        );
    } else if is_compressed {
        chunks::write(b"zTXt", &[&keyword, &[0, 0], &body], out);
    } else {
        chunks::write(b"tEXt", &[&keyword, &[0], &body], out);
    }
    Some(())
}

/// What comes before and after the first zero byte.
pub(super) fn split_field(data: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = data.iter().position(|&byte| byte == 0)?;
    Some((&data[..end], &data[end + 1..]))
}

/// A raw profile is a name, a length and hex digits, each on lines of their own.
pub(super) fn read_raw_profile(text: &[u8]) -> Option<Vec<u8>> {
    let mut lines = str::from_utf8(text).ok()?.trim_start().lines().skip(1);
    let len: usize = lines.next()?.trim().parse().ok()?;
    let digits = lines.flat_map(str::chars).filter(|it| !it.is_whitespace()).map(|digit| digit.to_digit(16));
    let digits: Vec<_> = digits.map(|digit| Some(digit? as u8)).collect::<Option<_>>()?;
    Some(digits.as_chunks().0.get(..len)?.iter().map(|&[high, low]| high << 4 | low).collect())
}

pub(super) fn raw_profile(name: &str, block: &[u8]) -> Text {
    let mut text = format!("\n{name}\n{:8}\n", block.len());
    for line in block.chunks(36) {
        for byte in line {
            _ = write!(text, "{byte:02x}");
        }
        text.push('\n');
    }
    Text::new(format!("{RAW_PROFILE}{name}"), text)
}
