//! An export's own two files, from templates.

use std::{ffi::OsStr, fmt::Write};

use super::{Content, decoder, names, plan::Coded};
use crate::{
    Animation,
    firmware::{Conversion, PixelFormat},
};

/// The longest array on AVR, where one has under 32 KiB. It is a whole number of lines.
const PART_SIZE: usize = 32_752;

const ROW_ORDER: &str = "Rows run from the top, and each starts on a byte.";
const PAGE_ORDER: &str = "What this file calls a row is a page of 8 rows. Pages run from the top.";
const CAUTION: &str = "
 * It decodes from the row before, which must still be unchanged where it was written. One buffer will do for both.";

const PALETTE_DEFINITION: &str = "
const uint32_t @NAME@_palette[@MACRO@_PALETTE_SIZE] RLE_FLASH = {
@COLORS@};
";

const KEPT_FRAME: &str = "    /* After the first frame, a whole frame counts as a row. */
    decoder->symbol = frame;
    return @READ@(decoder, frame, size, is_first ? @MACRO@_ROW_SIZE : size);
";
const XORED_FRAME: &str = "    if (is_first)
        return @READ@(decoder, frame, size);
    /* A later frame is coded as its XOR with the one before. */
    for (; size > 0; size--) {
        uint8_t change;
        @READ@(decoder, &change, 1);
        *frame++ ^= change;
    }
    return (size_t)@MACRO@_DECODED_SIZE;
";

/// The text for each `@KEY@` of a template.
#[derive(Default)]
pub(super) struct Values(Vec<(&'static str, String)>);

impl Values {
    pub fn set(&mut self, key: &'static str, value: impl ToString) {
        self.0.push((key, value.to_string()));
    }

    /// Sets a key to a template that is filled now.
    fn nest(&mut self, key: &'static str, template: &str) {
        self.0.push((key, self.fill(template)));
    }

    /// Replaces each key by its latest value in one pass, so that a value is never mistaken for a key.
    pub fn fill(&self, template: &str) -> String {
        let value_of = |key| &self.0.iter().rfind(|(known, _)| *known == key).expect("a template has known keys").1;
        let mut text = String::new();
        for (nth, piece) in template.split('@').enumerate() {
            text.push_str(if nth % 2 == 0 { piece } else { value_of(piece) });
        }
        text
    }
}

/// The header and the source.
pub(super) fn files(stem: &OsStr, content: Content<'_>, images: &[Conversion], coded: &Coded) -> [String; 2] {
    let mut values = common_values(&names::identifier(stem), &images[0], coded);
    let [header, source] = match content {
        Content::Still => image_templates(&mut values, &images[0], None, coded),
        Content::Animation(animation) => image_templates(&mut values, &images[0], Some(animation), coded),
        Content::Set(constants) => set_templates(&mut values, constants, images, coded),
    };
    let header = values.fill(header);
    // `#include` has no escapes, so a name that it cannot express gets a copy of the header instead.
    let include = names::includable(stem).map_or_else(|| header.clone(), |stem| format!("#include \"{stem}.h\"\n"));
    values.set("INCLUDE", include);
    [header, values.fill(source)]
}

fn common_values(name: &str, first: &Conversion, coded: &Coded) -> Values {
    let Coded { variant, decoder, .. } = coded;
    let format = first.format;
    let mut values = decoder.values();
    values.set("NAME", name);
    values.set("MACRO", name.to_ascii_uppercase());
    values.set("FORMAT", format.name());
    values.set("SUMMARY", format.summary());
    values.set("ORDER", if format == PixelFormat::MonoPages { PAGE_ORDER } else { ROW_ORDER });
    values.set("SYMBOL_SIZE", format.symbol_size());
    values.set("VARIANT", variant);
    values.set("PARAMETER", decoder.parameter.and_then(|parameter| variant.get(parameter)).unwrap_or(0));
    values.set("DECODER", decoder.file_name());
    values.set("STREAM", decoder::STREAM);
    values.set("WORD", include_str!("templates/word.h"));
    values.set("CAUTION", if coded.needs_row_above { CAUTION } else { "" });

    let palette = first.palette();
    let argb = |&[red, green, blue, alpha]: &[u8; 4]| u32::from_be_bytes([alpha, red, green, blue]);
    values.set("PALETTE_SIZE", palette.len());
    values.set("COLORS", initializer(palette.iter().map(argb), 8));
    values.nest("PALETTE_DECLARATION", if palette.is_empty() { "" } else { include_str!("templates/palette.h") });
    values.nest("PALETTE_DEFINITION", if palette.is_empty() { "" } else { PALETTE_DEFINITION });

    values.set("PART_SIZE", PART_SIZE);
    values.set("DATA", data_array(name, &coded.data));
    values.nest("DATA_AND_SEEK", include_str!("templates/data.c"));
    values
}

fn image_templates(
    values: &mut Values,
    image: &Conversion,
    animation: Option<&Animation>,
    coded: &Coded,
) -> [&'static str; 2] {
    let Conversion { format, preview, .. } = image;
    values.set("WIDTH", preview.width());
    values.set("HEIGHT", preview.height());
    values.set("ROW_SIZE", image.row_bytes());
    values.set("DECODED_SIZE", format.image_bytes(preview));
    values.set("PAGE_COUNT", format.row_count(preview.height()));
    values.nest(
        "PAGES",
        if *format == PixelFormat::MonoPages { "#define @MACRO@_PAGE_COUNT @PAGE_COUNT@\n" } else { "" },
    );
    values.nest("ROW_ARGUMENT", if coded.variant.uses_rows() { ", @MACRO@_ROW_SIZE" } else { "" });
    if let Some(Animation { delays, loop_count }) = animation {
        values.set("FRAME_COUNT", delays.len());
        values.set("LOOP_COUNT", loop_count);
        values.set("TOTAL_SIZE", format.image_bytes(preview) * delays.len() as u64);
        values.set("DURATIONS", initializer(delays.iter().map(|delay| delay.as_millis().round() as u32), 8));
        values.nest("NEXT_FRAME", if coded.variant.uses_rows() { KEPT_FRAME } else { XORED_FRAME });
    }
    values.nest("ANIMATION_DECLARATIONS", animation.map_or("", |_| include_str!("templates/animation.h")));
    values.nest("ANIMATION_DEFINITIONS", animation.map_or("", |_| include_str!("templates/animation.c")));
    [include_str!("templates/image.h"), include_str!("templates/image.c")]
}

fn set_templates(values: &mut Values, constants: &[String], images: &[Conversion], coded: &Coded) -> [&'static str; 2] {
    let format = images[0].format;
    let prefix = values.fill("@MACRO@_ID");
    let mut ids = String::new();
    let mut table = String::new();
    for (id, ((constant, image), offset)) in constants.iter().zip(images).zip(&coded.offsets).enumerate() {
        let (width, height) = (image.preview.width(), image.preview.height());
        ids += &format!("#define {prefix}_{constant} {id} /* {width} x {height} */\n");
        table += &format!("    0x{offset:08x}, 0x{height:04x}{width:04x}, /* {constant} */\n");
    }
    values.set("IDS", ids);
    values.set("TABLE", table);
    values.set("COUNT", images.len());
    values.set("MAX_ROW_SIZE", images.iter().map(Conversion::row_bytes).max().unwrap_or_default());
    values.set("MAX_DECODED_SIZE", images.iter().map(|it| format.image_bytes(&it.preview)).max().unwrap_or_default());
    values.set("COLUMN_BITS", format.row_bytes(8));
    values.set("ROW_COUNT", if format == PixelFormat::MonoPages { "((height + 7) / 8)" } else { "height" });
    values.set("ROW_ARGUMENT", if coded.variant.uses_rows() { ", decoder->row_size" } else { "" });
    [include_str!("templates/set.h"), include_str!("templates/set.c")]
}

/// One array, which on AVR ends and starts anew after each part.
fn data_array(name: &str, data: &[u8]) -> String {
    let placement = if data.len() > PART_SIZE { "RLE_DATA_PART" } else { "RLE_DATA" };
    let mut text = String::new();
    for (nth, part) in data.chunks(PART_SIZE).enumerate() {
        let rest = data.len() - nth * PART_SIZE;
        let declarator = format!("[RLE_DATA_SIZE({rest})] {placement}(\"{name}_data\") = {{\n");
        text += &match nth {
            0 => format!("static const uint8_t {name}_data{declarator}"),
            _ => format!("#ifdef __AVR__\n}};\nstatic const uint8_t {name}_part_{nth}{declarator}#endif\n"),
        };
        text += &initializer(part.iter().map(|&byte| byte.into()), 2);
    }
    text + "};\n"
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
