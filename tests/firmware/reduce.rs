//! The lossy reductions, and the measure of what they change.

use std::collections::HashSet;

use rle_studio::{
    Bitmap, Error, Metadata, PixelType, Progress,
    reduce::{Difference, Reduction},
};

use crate::{
    colors_of,
    common::{assert_invalid, sample_bitmap},
    row_of,
};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

fn reduce(bitmap: &Bitmap, how: &str) -> Bitmap {
    how.parse::<Reduction>().unwrap().apply(bitmap, &Progress::new()).unwrap()
}

fn color_count(bitmap: &Bitmap) -> usize {
    colors_of(bitmap).into_iter().collect::<HashSet<_>>().len()
}

fn gradient(color: impl Fn(u8, u8) -> [u8; 4]) -> Bitmap {
    let data = (0..64 * 64).flat_map(|at| color((at % 64 * 4) as u8, (at / 64 * 4) as u8));
    Bitmap::new(64, 64, PixelType::Rgba8, data.collect()).unwrap()
}

#[test]
fn names_round_trip() {
    for text in ["colors=2", "colors=256", "gray", "bilevel", "bilevel=0", "bilevel=255", "bits=1", "bits=16"] {
        assert_eq!(text.parse::<Reduction>().unwrap().to_string(), text);
    }
    assert_eq!("colours=9".parse::<Reduction>().unwrap(), Reduction::Colors(9));
}

#[test]
fn a_wrong_name_or_number_is_refused_with_the_right_ones() {
    let message = |text: &str| text.parse::<Reduction>().unwrap_err().to_string();
    for (texts, hint) in [
        (&["colors=1", "colors=257", "colors=", "colors=-4", "colors=99999999999"][..], "from 2 to 256"),
        (&["bits=0", "bits=17"], "from 1 to 16"),
        (&["bilevel=256", "bilevel=0.5"], "from 0 to 255"),
        (&["", "colors", "gray=4", "sepia"], "choose from colors=N"),
    ] {
        for text in texts {
            assert!(message(text).contains(hint), "{text}: {}", message(text));
        }
    }
    assert_invalid(Reduction::Colors(0).apply(&row_of(&[BLACK]), &Progress::new()), "from 2 to 256");
}

#[test]
fn every_reduction_takes_every_pixel_type_and_changes_nothing_the_second_time() {
    for &pixel_type in PixelType::ALL {
        for (width, how) in [1, 13]
            .into_iter()
            .flat_map(|it| ["colors=2", "colors=7", "gray", "bilevel", "bits=3"].map(|how| (it, how)))
        {
            let once = reduce(&sample_bitmap(pixel_type, width, 9, 1), how);
            let holds = |[red, green, blue, _]: [u8; 4]| match how {
                "gray" => red == green && green == blue,
                "bilevel" => once.pixel_type() == PixelType::Gray1,
                "bits=3" => once.pixel_type().bits_per_pixel() < 8 || (red | green | blue) & 0x1f == 0,
                _ => color_count(&once) <= how["colors=".len()..].parse().unwrap(),
            };
            assert!(colors_of(&once).into_iter().all(holds), "{pixel_type} {how}");
            assert_eq!(colors_of(&reduce(&once, how)), colors_of(&once), "{pixel_type} {how}");
        }
    }
}

#[test]
fn an_image_with_few_enough_colours_keeps_them_all() {
    let bitmap = row_of(&[[1, 2, 3, 0], [4, 5, 6, 0], [7, 8, 9, 100], [7, 8, 10, 100]]);
    let reduced = reduce(&bitmap, "colors=4");
    assert_eq!((reduced.pixel_type(), colors_of(&reduced)), (PixelType::Indexed2, colors_of(&bitmap)));
}

#[test]
fn each_further_colour_is_put_to_use() {
    // The second is so narrow that a coarse histogram has all of it in a few cells.
    for bitmap in
        [gradient(|x, y| [x, y, 128, 255]), gradient(|x, y| [x / 8, y / 8, 0, 255]), gradient(|x, y| [x, 0, 9, y])]
    {
        let mut last_psnr = 0.0;
        for max_colors in [4, 16, 64, 256] {
            let reduced = reduce(&bitmap, &format!("colors={max_colors}"));
            let psnr = Difference::between(&bitmap, &reduced).unwrap().psnr().unwrap();
            assert!(
                (max_colors * 9 / 10..=max_colors).contains(&color_count(&reduced)),
                "{} of {max_colors}",
                color_count(&reduced)
            );
            // In two dimensions, four times the colours halve the error, which is 6 dB.
            assert!(psnr > last_psnr + 4.5, "{max_colors} colours: {psnr} after {last_psnr}");
            last_psnr = psnr;
        }
    }
}

#[test]
fn a_flat_background_keeps_its_exact_colour() {
    let bitmap = gradient(|x, y| if y < 128 { WHITE } else { [x, y, x, 255] });
    assert!(colors_of(&reduce(&bitmap, "colors=4"))[..64 * 32].iter().all(|&color| color == WHITE));
}

#[test]
fn opaque_pixels_stay_opaque_and_invisible_ones_invisible() {
    let ramp = gradient(|x, y| [x, y, 50, y.saturating_sub(40).saturating_mul(2)]);
    let one_opaque = gradient(|x, y| [x, y, 50, if (x, y) == (8, 8) { 255 } else { y / 2 }]);
    let all_invisible = gradient(|x, y| [x, y, 50, 0]);
    for (bitmap, how) in
        [&ramp, &one_opaque, &all_invisible].into_iter().flat_map(|it| [(it, "colors=2"), (it, "colors=40")])
    {
        for (before, after) in colors_of(bitmap).into_iter().zip(colors_of(&reduce(bitmap, how))) {
            assert!(!matches!(before[3], 0 | 255) || after[3] == before[3], "{how}: {before:?} became {after:?}");
        }
    }
}

#[test]
fn the_palette_does_not_depend_on_the_thread_count() {
    let bitmap = sample_bitmap(PixelType::Rgba8, 90, 90, 2);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| reduce(&bitmap, "colors=20"))
    });
    assert_eq!(one, three);
}

#[test]
fn gray_is_the_luma_and_keeps_alpha() {
    let reduced = reduce(&row_of(&[[255, 0, 0, 255], [0, 255, 0, 9], [0, 0, 255, 0], WHITE]), "gray");
    assert_eq!(
        (reduced.pixel_type(), reduced.data()),
        (PixelType::GrayAlpha8, &[76, 255, 150, 9, 29, 0, 255, 255][..])
    );
}

#[test]
fn bilevel_is_white_from_the_threshold_up() {
    let grays = Bitmap::new(5, 1, PixelType::Gray8, vec![0, 99, 100, 127, 128]).unwrap();
    assert_eq!(reduce(&grays, "bilevel").data(), [0b0000_1000]);
    assert_eq!(reduce(&grays, "bilevel=100").data(), [0b0011_1000]);
}

#[test]
fn bilevel_keeps_an_icon_of_either_colour_apart_from_its_transparent_background() {
    assert_eq!(colors_of(&reduce(&row_of(&[BLACK, [0; 4], [0; 4]]), "bilevel")), [BLACK, WHITE, WHITE]);
    assert_eq!(colors_of(&reduce(&row_of(&[WHITE, [255, 255, 255, 0], [0; 4]]), "bilevel")), [WHITE, BLACK, BLACK]);
}

#[test]
fn bits_clears_the_low_planes_at_every_depth() {
    for (pixel_type, data, how, expected_type, expected) in [
        (PixelType::Gray4, &[0xf7][..], "bits=2", PixelType::Gray4, &[0xc4][..]),
        (
            PixelType::Rgba8,
            &[255, 0x9f, 15, 255, 1, 2, 3, 77],
            "bits=4",
            PixelType::Rgba8,
            &[0xf0, 0x90, 0, 255, 0, 0, 0, 77],
        ),
        (PixelType::Gray16, &[0x12, 0xff, 0xff, 0xff], "bits=12", PixelType::Gray16, &[0x12, 0xf0, 0xff, 0xf0]),
        (PixelType::Gray16, &[0x12, 0xff, 0xff, 0xff], "bits=8", PixelType::Gray8, &[0x12, 0xff]),
        (PixelType::Gray8, &[3, 255], "bits=12", PixelType::Gray8, &[3, 255]),
    ] {
        let reduced = reduce(&Bitmap::new(2, 1, pixel_type, data.to_vec()).unwrap(), how);
        assert_eq!((reduced.pixel_type(), reduced.data()), (expected_type, expected), "{pixel_type} {how}");
    }
}

#[test]
fn bits_works_on_the_colours_of_a_palette_and_spreads_no_colour_key() {
    let palette = vec![[0x11, 0, 0, 255], [0x1f, 0, 0, 255], [0x2f, 0, 0, 255]];
    let indexed = reduce(&Bitmap::with_palette(3, 1, PixelType::Indexed8, vec![0, 1, 2], palette).unwrap(), "bits=4");
    assert_eq!((indexed.palette(), indexed.data()), (&[[0x10, 0, 0, 255], [0x20, 0, 0, 255]][..], &[0b0010_0000][..]));

    let keyed = Bitmap::new(2, 1, PixelType::Gray8, vec![0x10, 0x11]).unwrap().with_color_key([0x10; 3]).unwrap();
    assert_eq!(colors_of(&reduce(&keyed, "bits=4")), [[0x10, 0x10, 0x10, 0], [0x10, 0x10, 0x10, 255]]);
}

#[test]
fn a_colour_profile_stays_only_while_it_fits() {
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(vec![1, 2, 3]);
    metadata.gamma = Some(45_455);
    let bitmap = sample_bitmap(PixelType::Rgb8, 9, 9, 3).with_metadata(metadata.clone());
    assert_eq!(reduce(&bitmap, "colors=3").metadata(), &metadata);
    metadata.icc_profile = None;
    assert_eq!(reduce(&bitmap, "gray").metadata(), &metadata);
}

#[test]
fn cancelled_work_returns_no_image() {
    let progress = Progress::new();
    progress.cancel();
    for reduction in [Reduction::Colors(4), Reduction::Gray, Reduction::Bilevel(9), Reduction::Bits(2)] {
        let result = reduction.apply(&sample_bitmap(PixelType::Rgb8, 9, 9, 4), &progress);
        assert!(matches!(result, Err(Error::Cancelled)), "{reduction}");
    }
}

#[test]
fn the_difference_is_the_textbook_psnr_and_the_share_of_changed_pixels() {
    let original = row_of(&[BLACK; 4]);
    let changed = row_of(&[[3, 4, 0, 255], BLACK, BLACK, BLACK]);
    let difference = Difference::between(&original, &changed).unwrap();
    assert!((difference.psnr().unwrap() - 10.0 * (255.0_f64 * 255.0 / (25.0 / 12.0)).log10()).abs() < 1e-9);
    assert_eq!(difference.to_string(), "PSNR 44.9 dB, 25.0 % of pixels changed");
    assert_eq!(Difference::in_row(&original, &changed, 0), [4, 0, 0, 0]);

    assert_eq!(Difference::between(&original, &original).unwrap().to_string(), "no pixel changed");
    assert_invalid(Difference::between(&original, &row_of(&[BLACK])), "4 x 1 cannot be compared with one of 1 x 1");
}

#[test]
fn the_smallest_change_counts() {
    let hidden = Difference::between(&row_of(&[[9, 9, 9, 0]]), &row_of(&[[0; 4]])).unwrap();
    assert_eq!(hidden.to_string(), "nothing visible changed, 100.0 % of pixels changed");

    let [dark, darker] =
        [1, 0].map(|low| Bitmap::new(2000, 1, PixelType::Gray16, [vec![0; 3999], vec![low]].concat()).unwrap());
    assert!(Difference::between(&dark, &darker).unwrap().to_string().ends_with("dB, under 0.1 % of pixels changed"));
    assert_eq!(Difference::in_row(&dark, &darker, 0)[1999], 1);
}
