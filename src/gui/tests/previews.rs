//! Pictures that are not shown as their plain samples: damaged, stretched or with a colour profile.

use eframe::egui::{Color32, Key};
use moxcms::ColorProfile;
use rle_studio::{Bitmap, Metadata, PixelType, variant::Variant};

use super::{
    images::{self, plain, png, rle},
    window::{
        Side::{Left, Right},
        Window,
    },
};
use crate::input;

#[test]
fn a_damaged_file_shows_what_survives_marks_the_rest_and_saves_after_a_warning() {
    let whole = images::two_strips();
    let file = rle(&whole, plain(Variant::VARINT));
    let mut window = Window::new();
    window.open("cut.rle", &file[..file.len() - 1]);
    window.see("cut.rle is damaged, so only the rows that survive are shown");
    assert_eq!(window.color_of(Left, [32, 0]), Color32::from_gray(200));
    assert_eq!(window.painted_text("Picture"), ["Lost rows"; 2]);
    assert!(!window.has("identical") && !window.has("smaller than"));

    window.click("Save as image");
    window.see("Save only the rows that survive?");
    window.click("Save anyway");
    window.press(Key::Enter);
    assert!(
        images::open(&window.path("cut.png")).bitmap.data() == [&whole.data()[..512 * 1024], &[0; 512 * 1024]].concat()
    );
    assert!(window.has("Saved cut.png") && window.has("The file is damaged: rows 512 to 1023 are lost"));
}

#[test]
fn a_narrow_range_of_16_bits_is_stretched_on_the_screen_alone() {
    let data = (0..64 * 32).flat_map(|at| [100_u16, 500, 1120][at % 64 / 22].to_be_bytes()).collect();
    let dim = Bitmap::new(64, 32, PixelType::Gray16, data).unwrap();
    let mut window = Window::showing(&dim);
    window.see("Preview stretched: samples 100 to 1120");
    for side in [Left, Right] {
        assert_eq!([5, 30, 60].map(|x| window.color_of(side, [x, 5])), [0, 100, 255].map(Color32::from_gray));
    }
    window.shortcut(input::SAVE_RLE);
    window.press(Key::Enter);
    assert_eq!(images::open(&window.path("image.rle")).bitmap, dim);

    window.choose("View", "Stretch dim 16-bit images");
    assert!(window.color_of(Left, [60, 5]) == Color32::from_gray(4) && !window.has("Preview stretched"));
}

#[test]
fn a_colour_profile_is_applied_and_one_that_cannot_be_read_is_named() {
    let with_profile = |profile| {
        let mut metadata = Metadata::default();
        metadata.icc_profile = Some(profile);
        Bitmap::new(64, 32, PixelType::Gray8, vec![128; 64 * 32]).unwrap().with_metadata(metadata)
    };
    let mut window = Window::showing(&with_profile(ColorProfile::new_gray_with_gamma(1.0).encode().unwrap()));
    window.see("Colour profile applied");
    // Half the light is 188 in sRGB.
    assert_eq!([Left, Right].map(|side| window.color_of(side, [5, 5])), [Color32::from_gray(188); 2]);
    window.click("Keep metadata");
    assert_eq!([Left, Right].map(|side| window.color_of(side, [5, 5])), [188, 128].map(Color32::from_gray));

    window.open("odd.png", &png(&with_profile(b"no profile".to_vec())));
    window.see("Its colour profile cannot be applied");
    assert_eq!(window.color_of(Left, [5, 5]), Color32::from_gray(128));
}

#[test]
fn a_wide_gamut_colour_is_converted_to_the_screens() {
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(ColorProfile::new_display_p3().encode().unwrap());
    // This is sRGB's own red, as Display P3 has it.
    let red = Bitmap::new(64, 32, PixelType::Rgb8, [234, 51, 35].repeat(64 * 32)).unwrap().with_metadata(metadata);
    let shown = Window::showing(&red).color_of(Left, [5, 5]);
    assert!(shown.r() >= 253 && shown.g() <= 8 && shown.b() <= 8, "{shown:?}");
}
