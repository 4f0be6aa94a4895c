//! The tests of C export that need no compiler.

use std::collections::HashMap;

use rle_studio::{
    Animation, Bitmap, Choice, Delay, Filter, Layout, PixelType, Progress, Recipe, Sequence,
    files::{self, Format, Settings},
    firmware::{self, PixelFormat},
    variant::Variant,
};

use crate::{
    array, colors_of,
    common::{Random, assert_invalid, sample_animation, sample_bitmap},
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
        // A name that cannot stand in an `#include` gets the header's text in its place.
        let is_plain_name = stem.is_ascii() && !stem.contains(['"', '\\', '/']);
        let replacement = if is_plain_name { format!("#include \"{stem}.h\"\n") } else { plain.header };
        assert_eq!(odd.source, plain.source.replace(&include, &replacement), "{stem:?}");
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
fn a_decoder_supersedes_the_releases_unless_that_was_edited() {
    let mut settings = Settings::new(Format::C);
    settings.choice = Variant::VARINT.into();
    let converted = files::convert(&row_of(&[[0; 4]]), &settings, "x.c".as_ref(), &Progress::new()).unwrap();
    let [header, decoder] = &converted.companions[..] else { panic!("{converted:?}") };
    let released = include_bytes!("released/rle_varint.c");
    assert!(decoder.supersedes(released) && !header.supersedes(released));
    assert!(!decoder.supersedes(&[released, &b"/* mine */"[..]].concat()));
}

#[test]
fn auto_takes_the_least_flash_with_the_decoder_counted() {
    let mut had_less_data = false;
    for (seed, &format) in (0..).zip(PixelFormat::FOR_C) {
        let bitmap = sample_bitmap(PixelType::Indexed2, 40, 12, seed);
        let auto = export_c(&bitmap, "x", Some(format), Choice::AUTO);
        assert_eq!(auto.flash.data, array(&auto.source, "_data").len() as u64);
        for &variant in Variant::ALL.iter().filter(|variant| !variant.uses_rows()) {
            let other = export_c(&bitmap, "x", Some(format), variant).flash;
            assert!(auto.flash.total() <= other.total(), "{format}: {} is beaten by {variant}", auto.variant);
            had_less_data |= other.data < auto.flash.data;
        }
    }
    assert!(had_less_data, "no case tells the least flash from the least data");
}

#[test]
fn auto_leaves_keep_to_be_named_and_says_what_it_would_save() {
    let columns = Bitmap::new(200, 50, PixelType::Gray8, Random(1).bytes(200).repeat(50)).unwrap();
    let keep = export_c(&columns, "x", Some(PixelFormat::L8), Variant::KEEP);
    assert_eq!((keep.flash.data, keep.flash_with_keep, keep.ram), (205, None, 224));
    assert!(keep.header.contains("must still be unchanged"));
    for choice in [Choice::AUTO, Choice::AUTO_SIMPLE] {
        let auto = export_c(&columns, "x", Some(PixelFormat::L8), choice);
        assert!(!auto.variant.uses_rows() && !auto.header.contains("must still be unchanged"));
        assert_eq!(auto.flash_with_keep, Some(keep.flash.total()));
        let saved = auto.flash.total() - keep.flash.total();
        assert!(auto.notes().concat().contains(&format!("keep by name would save {saved} bytes")));
    }
}

#[test]
fn a_frame_that_repeats_the_one_before_takes_next_to_nothing() {
    let noise = Bitmap::new(100, 20, PixelType::Gray8, Random(1).bytes(2000)).unwrap();
    let source = Sequence::new(vec![noise; 30], Some(Animation::new(vec![Delay::new(1, 15).unwrap(); 30], 2))).unwrap();
    for choice in [Choice::AUTO, Variant::KEEP.into(), Variant::VARINT.into()] {
        let export =
            firmware::export_c_animation(&source, "x".as_ref(), Some(PixelFormat::L8), choice, &Progress::new());
        let export = export.unwrap();
        assert!(export.flash.data < 2000 + 30 * 4 + 50 && export.ram == 2024, "{}", export.flash);
        assert!(export.header.contains("#define X_FRAME_COUNT 30\n#define X_LOOP_COUNT 2\n"));
        assert!(export.source.contains(&" 0x00000043,".repeat(8)));
    }
}

#[test]
fn a_set_has_one_format_and_one_palette_for_all() {
    let export = |bitmaps: &[Bitmap], pixel| {
        let images: Vec<_> = ["a", "8 ball", "count"].map(AsRef::as_ref).into_iter().zip(bitmaps).collect();
        firmware::export_c_set(&images, "x".as_ref(), pixel, Choice::AUTO, &Progress::new()).unwrap()
    };
    let dots = [[9, 0, 0, 255], [0, 9, 0, 255], [0, 0, 200, 255]].map(|color| row_of(&[color]));
    let exact = export(&dots, None);
    assert_eq!((exact.conversion.format, exact.flash.palette), (PixelFormat::I2, 12));
    assert!(exact.conversion.difference.is_identical() && colors_of(&exact.conversion.preview) == colors_of(&dots[0]));
    assert!(["X_ID_A 0", "X_ID_8_BALL 1", "X_ID_COUNT 2", "X_COUNT 3"].iter().all(|it| exact.header.contains(it)));
    let reduced = export(&dots, Some(PixelFormat::I1));
    assert_eq!((reduced.flash.palette, reduced.conversion.difference.changed_pixels()), (8, 2));
}

#[test]
fn what_makes_no_set_or_animation_is_refused() {
    let dot = row_of(&[[0; 4]]);
    let wide = Bitmap::new(65_536, 1, PixelType::Gray1, vec![0; 8192]).unwrap();
    let message = |images: &[(&str, &Bitmap)]| {
        let images: Vec<_> = images.iter().map(|&(name, bitmap)| (name.as_ref(), bitmap)).collect();
        firmware::export_c_set(&images, "x".as_ref(), None, Choice::AUTO, &Progress::new()).unwrap_err().to_string()
    };
    assert!(message(&[]).contains("no images"));
    assert!(message(&[("go-up", &dot), ("Go up", &dot)]).contains(r#""go-up" and "Go up" are both GO_UP"#));
    assert!(message(&[("banner", &wide)]).contains("a side of banner passes 65535"));
    let pages = Sequence::new(sample_animation(PixelType::Gray8, 4, 4, 2).frames().to_vec(), None).unwrap();
    assert_invalid(
        firmware::export_c_animation(&pages, "x".as_ref(), None, Choice::AUTO, &Progress::new()),
        "the frames have no durations",
    );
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
