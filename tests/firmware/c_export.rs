//! The tests of C export that need no compiler.

use std::collections::HashMap;

use rle_studio::{
    Bitmap, Choice, Filter, Layout, PixelType, Progress, Recipe,
    firmware::{self, PixelFormat},
    variant::Variant,
};

use crate::{
    array,
    common::{Random, sample_bitmap},
    export_c, row_of,
};

/// File stems, and how their identifiers start.
pub const NAMES: &[(&str, &str)] = &[
    ("Logo", "logo"),
    ("my icon (2).v1", "my_icon_2_v1"),
    ("8ball", "image_8ball"),
    ("__x--y__", "x_y"),
    ("---", "image"),
    ("图标", "u56fe_u6807"),
    ("标志", "u6807_u5fd7"),
    ("size", "image_size"),
    ("uint_fast16", "image_uint_fast16"),
    ("intro", "intro"),
    ("static", "static"),
    ("rle", "rle"),
    ("a@DATA@", "a_data"),
    ("b\"\n#error out", "b_error_out"),
    ("c??=\\", "c"),
];

#[test]
fn any_name_changes_only_the_identifiers() {
    let bitmap = row_of(&[[0; 4]]);
    for &(stem, name) in NAMES.iter().chain(&[("*/ d /*", "d"), ("", "image")]) {
        let odd = export_c(&bitmap, stem, None, Variant::JUMP);
        let plain = export_c(&bitmap, name, None, Variant::JUMP);
        assert!(odd.header.contains(&format!("size_t {name}_decode(uint8_t *out, size_t capacity);")), "{stem:?}");
        assert_eq!(odd.header, plain.header);
        let include = format!("#include \"{name}.h\"\n");
        let forms = [format!("#include \"{stem}.h\"\n"), plain.header].map(|it| plain.source.replace(&include, &it));
        assert_eq!(odd.source, forms[usize::from(!stem.is_ascii() || stem.contains(['"', '\\', '/']))], "{stem:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_name_need_not_be_unicode() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let export =
        firmware::export_c(&row_of(&[[0; 4]]), OsStr::from_bytes(b"caf\xe9"), None, Choice::AUTO, &Progress::new());
    assert!(export.unwrap().header.contains("#define CAF_XE9_WIDTH 1\n"));
}

#[test]
fn an_image_cannot_take_the_name_of_a_decoder() {
    let export = firmware::export_c(&row_of(&[[0; 4]]), "RLE_jump".as_ref(), None, Variant::PAIRS, &Progress::new());
    assert!(export.unwrap_err().to_string().contains("RLE_jump.c is the name of a shared decoder"));
}

#[test]
fn a_decoder_file_is_the_same_for_every_image_and_parameter() {
    let mut texts = HashMap::new();
    for &variant in Variant::ALL {
        let changed = variant.parameters().fold(variant, |variant, parameter| variant.with(parameter, 5).unwrap());
        for (variant, stem, pixel_type) in [(variant, "a", PixelType::Gray1), (changed, "b", PixelType::Rgba8)] {
            let export = export_c(&sample_bitmap(pixel_type, 20, 20, 1), stem, None, variant);
            assert_eq!(texts.entry(export.decoder_name).or_insert_with(|| export.decoder.clone()), &export.decoder);
        }
    }
}

#[test]
fn auto_takes_the_least_flash_with_the_decoder_counted() {
    let mut had_less_data = false;
    for (seed, &format) in (0..).zip(PixelFormat::FOR_C) {
        let bitmap = sample_bitmap(PixelType::Indexed2, 40, 12, seed);
        let auto = export_c(&bitmap, "x", Some(format), Choice::AUTO);
        assert_eq!(auto.flash.data, array(&auto.source, "_data").len() as u64);
        for &variant in Variant::ALL {
            let other = export_c(&bitmap, "x", Some(format), variant).flash;
            assert!(auto.flash.total() <= other.total(), "{format}: {} is beaten by {variant}", auto.variant);
            had_less_data |= other.data < auto.flash.data;
        }
    }
    assert!(had_less_data, "no case tells the least flash from the least data");
}

#[test]
fn auto_tries_other_parameters() {
    let stripes = Bitmap::new(8000, 9, PixelType::Gray1, [vec![0; 499], vec![1], vec![255; 500]].concat().repeat(9));
    assert_eq!(export_c(&stripes.unwrap(), "x", None, Choice::AUTO).variant.to_string(), "bit-runs (count-bits 12)");
}

#[test]
fn a_note_says_when_plain_data_is_smaller() {
    let [noise, flat] = [Random(1).bytes(1024), vec![7; 1024]].map(|data| {
        export_c(&Bitmap::new(32, 32, PixelType::Gray8, data).unwrap(), "x", Some(PixelFormat::L8), Choice::AUTO)
    });
    let total = noise.flash.total();
    assert_eq!(noise.notes(), [format!("plain uncompressed data would be smaller: 1024 bytes of flash, not {total}")]);
    assert!(flat.notes().is_empty());
}

#[test]
fn unsupported_options_are_rejected() {
    let dot = crate::row_of(&[[0; 4]]);
    let export = |pixel, choice: Choice| firmware::export_c(&dot, "dot".as_ref(), pixel, choice, &Progress::new());
    let message = |pixel, choice| export(pixel, choice).unwrap_err().to_string();
    assert!(message(None, Recipe::ADAPTIVE.into()).contains("no decoder for the adaptive variant"));
    assert!(message(None, Choice::AUTO.with_layout(Layout::Channels).unwrap()).contains("only the scanlines layout"));
    assert!(message(None, Choice::from(Variant::JUMP).with_filter(Filter::Up).unwrap()).contains("no filter"));
    assert!(message(Some(PixelFormat::Rgb565A8), Choice::AUTO).contains("no pixel format rgb565a8"));
    assert!(export(None, Choice::AUTO.with_layout(Layout::Scanlines).unwrap()).is_ok());
}
