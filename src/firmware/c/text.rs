//! An image's own two files.

use std::{ffi::OsStr, fmt::Write};

use super::{
    decoder::{self, Decoder},
    names,
};
use crate::{firmware::Conversion, variant::Variant};

const HEADER: &str = include_str!("image.h");
const SOURCE: &str = include_str!("image.c");

const PALETTE_DECLARATION: &str = "
/* The colour of each index, as 0xAARRGGBB. On AVR it is in program memory: read it with pgm_read_dword. */
#define @MACRO@_PALETTE_SIZE @PALETTE_SIZE@
extern const uint32_t @NAME@_palette[@MACRO@_PALETTE_SIZE] RLE_FLASH;
";
const PALETTE_DEFINITION: &str = "
const uint32_t @NAME@_palette[@MACRO@_PALETTE_SIZE] RLE_FLASH = {
@COLORS@};
";

/// The header and the source.
pub(super) fn image_files(
    stem: &OsStr,
    conversion: &Conversion,
    variant: Variant,
    decoder: &Decoder,
    data: &[u8],
) -> [String; 2] {
    let Conversion { format, preview, .. } = conversion;
    let name = names::identifier(stem);
    let palette = conversion.palette();
    let argb = |&[red, green, blue, alpha]: &[u8; 4]| u32::from_be_bytes([alpha, red, green, blue]);
    let parameter = decoder.parameter.and_then(|parameter| variant.get(parameter));
    let values = [
        ("NAME", &name[..]),
        ("MACRO", &name.to_ascii_uppercase()),
        ("WIDTH", &preview.width().to_string()),
        ("HEIGHT", &preview.height().to_string()),
        ("ROW_SIZE", &conversion.row_bytes().to_string()),
        ("DECODED_SIZE", &(conversion.row_bytes() * preview.height() as usize).to_string()),
        ("FORMAT", format.name()),
        ("SUMMARY", format.summary()),
        ("SYMBOL_SIZE", &format.symbol_size().to_string()),
        ("PALETTE_SIZE", &palette.len().to_string()),
        ("COLORS", &initializer(palette.iter().map(argb), 8)),
        ("VARIANT", &variant.to_string()),
        ("PARAMETER", &parameter.unwrap_or(0).to_string()),
        ("DECODER", &decoder.file_name()),
        ("READ", &decoder.function()),
        ("STREAM", decoder::STREAM),
        ("DATA_SIZE", &data.len().to_string()),
        ("DATA", &initializer(data.iter().map(|&byte| byte.into()), 2)),
    ];
    let with_palette =
        |template: &str, lines| template.replace("@PALETTE@", if palette.is_empty() { "" } else { lines });

    let header = fill(&with_palette(HEADER, PALETTE_DECLARATION), &values);
    // `#include` has no escapes, so a name that it cannot express gets a copy of the header instead.
    let include = names::includable(stem).map_or_else(|| header.clone(), |stem| format!("#include \"{stem}.h\"\n"));
    let source = fill(&with_palette(SOURCE, PALETTE_DEFINITION), &[&values[..], &[("INCLUDE", &include)]].concat());
    [header, source]
}

/// Replaces each `@KEY@` in one pass, so that a value is never mistaken for a key.
pub(super) fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let value_of = |key| values.iter().find(|(known, _)| *known == key).expect("a template has only known keys").1;
    let mut text = String::new();
    for (nth, piece) in template.split('@').enumerate() {
        text.push_str(if nth % 2 == 0 { piece } else { value_of(piece) });
    }
    text
}

/// Indented lines of numbers of that many hex digits.
fn initializer(numbers: impl ExactSizeIterator<Item = u32>, digits: usize) -> String {
    let count = numbers.len();
    let per_line = if digits > 2 { 8 } else { 16 };
    let mut text = String::new();
    for (nth, number) in numbers.enumerate() {
        let before = if nth % per_line == 0 { "    " } else { " " };
        let after = if nth % per_line == per_line - 1 || nth + 1 == count { "\n" } else { "" };
        write!(text, "{before}0x{number:0digits$x},{after}").expect("a string takes any text");
    }
    text
}
