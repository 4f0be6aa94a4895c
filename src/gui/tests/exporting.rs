//! Standard formats, reduction and firmware.

use eframe::egui::{Color32, Key};
use rle_studio::{
    Bitmap, Choice, PixelType, Progress,
    firmware::{self, PixelFormat},
    formats::{self, RleFormat},
    reduce::{Difference, Dither, Reduction},
    variant::Variant,
};

use super::{
    images::{self, bars, colors, flag, png, rle, size},
    window::{Side, Window},
};
use crate::{theme::maps, wording};

fn reduced(reduction: Reduction) -> Bitmap {
    reduction.apply(&flag(), &Progress::new()).unwrap()
}

#[test]
fn each_standard_format_shows_its_size_and_is_written() {
    let mut window = Window::showing(&bars());
    for &format in RleFormat::ALL {
        let file = formats::write_rle(&bars(), format).unwrap().bytes;
        window.click("Export");
        assert!(window.see(&format!("{}…", format.name())).ends_with(&size(&file)));
        window.click(&format!("{}…", format.name()));
        window.type_path("out");
        assert_eq!(window.read(&format!("out.{}", format.extensions()[0])), file);
    }
}

#[test]
fn a_format_that_cannot_hold_the_image_reports_why_and_works_after_a_reduction() {
    let mut window = Window::showing(&flag());
    window.choose("Export", "BMP RLE…");
    window.see("it has more than 256 colours; reduce it to 256 colours, or use TGA");
    window.click("Formats");
    assert!(!window.has("colors="));

    window.click("Reduce to 256 colours and export…");
    window.type_path("out.bmp");
    assert_eq!(colors(&images::open(&window.path("out.bmp")).bitmap), colors(&reduced(Reduction::Colors(256))));
    assert!(window.value("Reduce") == "fewer colours" && window.has("Reduced: PSNR"));
}

#[test]
fn sixteen_bits_get_a_button_too() {
    let mut window = Window::showing(&images::grain(8, 8, PixelType::Gray16));
    window.choose("Export", "TGA RLE…");
    assert!(!window.has("bits="));
    window.click("Reduce to 8 bits and export…");
    window.type_path("out");
    assert_eq!(images::open(&window.path("out.tga")).bitmap.pixel_type(), PixelType::Gray8);
}

#[test]
fn each_reduction_is_labelled_as_lossy_and_the_preview_and_table_follow() {
    let mut window = Window::showing(&flag());
    assert!(window.value("Reduce") == "off" && !window.is_enabled("Changes"));
    for (name, reduction) in [
        ("fewer colours", Reduction::Colors(16)),
        ("grey", Reduction::Gray),
        ("black and white", Reduction::Bilevel(128)),
        ("fewer bits", Reduction::Bits(4)),
    ] {
        let bitmap = reduced(reduction);
        window.choose("Reduce", name);
        assert!(window.see("lossy, ").contains(&Difference::between(&flag(), &bitmap).unwrap().to_string()));
        assert!(window.see("Balanced: ").contains(&size(&rle(&bitmap, Choice::AUTO))));
        assert_eq!(window.color_of(Side::Left, [50, 9]).to_array(), flag().rgba8(50, 9));
        assert_eq!(window.color_of(Side::Right, [50, 9]).to_array(), bitmap.rgba8(50, 9));
    }
}

#[test]
fn the_reduced_image_is_saved_and_the_next_image_is_lossless_again() {
    let mut window = Window::showing(&flag());
    window.choose("Reduce", "fewer bits");
    window.fill("Bits", "2");
    window.press(Key::Enter);
    window.click("Save .rle");
    window.type_path("out.rle");
    assert_eq!(images::open(&window.path("out.rle")).bitmap, reduced(Reduction::Bits(2)));
    window.see("Reduced: PSNR");

    window.advance_clock(10.0);
    window.choose("Export", "C source…");
    assert!(window.has("Reduced: PSNR") && !window.has("no pixel changed"));
    window.click("Cancel");

    window.open("next.png", &png(&flag()));
    assert_eq!(window.value("Reduce"), "off");
}

#[test]
fn a_dither_shows_its_cost_and_reaches_a_display_in_pages() {
    let mut window = Window::showing(&bars());
    window.choose("Reduce", "black and white");
    assert!(window.value("Dither") == "none" && !window.has("Dithering"));
    window.choose("Dither", "diffusion");
    let reduce = |dither| Reduction::Bilevel(128).apply_dithered(&bars(), dither, &Progress::new()).unwrap();
    let [plain, dithered] = [None, Some(Dither::Diffusion)].map(|dither| rle(&reduce(dither), Choice::AUTO));
    window.see(&format!("Dithering costs {}: {} without it", size(&dithered[plain.len()..]), size(&plain)));

    window.choose("Export", "C source…");
    window.choose("Pixels", "mono-pages");
    let bitmap = reduce(Some(Dither::Diffusion));
    let export =
        firmware::export_c(&bitmap, "a".as_ref(), Some(PixelFormat::MonoPages), Choice::AUTO, &Progress::new())
            .unwrap();
    assert!(window.see("of flash: mono-pages").ends_with(&format!("{} of RAM", wording::size(export.ram))));
    window.click("Save…");
    window.type_path("a.c");
    assert_eq!(window.read("a.c"), export.source.as_bytes());
}

#[test]
fn the_changes_view_marks_what_differs() {
    let data = (0..64 * 32).map(|at| if at % 64 < 32 { 0x40 } else { 0x45 }).collect();
    let mut window = Window::showing(&Bitmap::new(64, 32, PixelType::Gray8, data).unwrap());
    window.choose("Reduce", "fewer bits");
    window.click("Changes");
    window.see("50.0 % of pixels changed");
    assert!(maps::unchanged().contains(&window.color_of(Side::Right, [31, 5])));
    assert_eq!(window.color_of(Side::Right, [32, 5]), maps::changed()[2]);
    window.point_at(Side::Right, [32, 5]);
    window.see("grey 64   was grey 69");
    window.choose("Reduce", "off");
    assert!(window.is_on("Decoded"));
}

#[test]
fn c_export_shows_flash_and_picture_before_it_writes_three_files() {
    let mut window = Window::showing(&flag());
    window.choose("Export", "C source…");
    window.see("rgb888");
    window.see("no pixel changed");
    window.choose("Pixels", "rgb565");
    window.choose("Decoder", "packbits");

    let pixel = Some(PixelFormat::Rgb565);
    let export = firmware::export_c(&flag(), "logo".as_ref(), pixel, Variant::PACKBITS, &Progress::new()).unwrap();
    window.see(&export.flash.to_string());
    window.see("The pixel format rgb565 is lossy for this image");
    let [red, green, blue, _] = export.conversion.preview.rgba8(5, 5);
    assert_eq!(window.color_of(Side::Right, [5, 5]), Color32::from_rgb(red, green, blue));
    assert_eq!(window.files(), ["image.png"]);

    window.click("Save…");
    window.type_path("logo.c");
    let written = ["logo.c", "logo.h", &export.decoder_name].map(|name| String::from_utf8(window.read(name)).unwrap());
    assert_eq!(written, [export.source, export.header, export.decoder]);
}

#[test]
fn c_export_asks_before_it_replaces_a_header_and_says_when_plain_data_is_smaller() {
    let mut window = Window::showing(&images::grain(4, 4, PixelType::Gray1));
    window.write("logo.h", b"mine");
    window.choose("Export", "C source…");
    window.see("Plain uncompressed data would be smaller");
    window.click("Save…");
    window.type_path("logo.c");
    window.see("Replace logo.h?");
    window.click("Cancel");
    assert_eq!((window.files(), window.read("logo.h")), (vec!["image.png".into(), "logo.h".into()], b"mine".into()));
}

#[test]
fn lvgl_export_shows_its_size_and_the_options_that_it_needs() {
    let mut window = Window::showing(&flag());
    window.choose("Export", "LVGL…");
    window.choose("Pixels", "argb8888");
    let file = firmware::export_lvgl(&flag(), Some(PixelFormat::Argb8888), &Progress::new()).unwrap().bytes;
    window.see(&format!("{}: argb8888", wording::size(file.len() as u64)));
    window.see("LV_USE_RLE");
    window.click("Save…");
    window.type_path("logo");
    assert_eq!(window.read("logo.bin"), file);

    window.drop_files(&["logo.bin"]);
    window.see("LVGL, 64 × 32");
}

#[test]
fn the_five_mask_formats_are_in_a_submenu_that_only_a_mask_has() {
    let mut window = Window::showing(&images::grain(64, 32, rle_studio::PixelType::Gray1));
    let mask_items = |window: &Window| window.texts().iter().filter(|text| text.ends_with("… 1 mask")).count();
    window.click("Export");
    assert_eq!(mask_items(&window), 0);
    window.click("Masks");
    assert_eq!(mask_items(&window), 5);

    let mut window = Window::showing(&flag());
    window.click("Export");
    assert!(window.has_control("PCX") && !window.has_control("Masks"));
}
