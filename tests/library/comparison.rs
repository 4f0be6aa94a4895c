//! The table of sizes, and `auto`.

use std::sync::Mutex;

use rle_studio::{
    Bitmap, Choice, Encoder, Filter, Layout, PixelType, Recipe,
    variant::{Parameter, Variant},
};

use crate::{common::sample_bitmap, encode};

#[test]
fn each_row_is_the_size_of_its_file_and_auto_takes_the_smallest() {
    for &pixel_type in PixelType::ALL {
        let bitmap = sample_bitmap(pixel_type, 171, 43, 5);
        let encoder = Encoder::new(&bitmap);
        let heard = Mutex::new(0);
        let rows = encoder.measure(&Recipe::all(), |_| *heard.lock().unwrap() += 1).unwrap();
        assert!(rows.len() == Recipe::all().len() && rows.len() == *heard.lock().unwrap());
        assert!(rows.is_sorted_by_key(|row| row.bytes));
        for row in &rows {
            assert_eq!(
                encoder.encode(row.recipe).unwrap().bytes.len() as u64,
                row.bytes,
                "{pixel_type}, {}",
                row.recipe
            );
        }
        assert_eq!(encoder.encode(Choice::AUTO).unwrap().recipe, rows[0].recipe);
        let best_classic = rows.iter().find(|row| row.recipe.variant().is_some()).unwrap();
        assert_eq!(encoder.encode(Choice::AUTO_SIMPLE).unwrap().recipe, best_classic.recipe);
    }
}

#[test]
fn auto_stays_within_one_percent_of_the_table_on_large_images() {
    let (width, height) = (1200, 1000);
    let paint = |byte: fn(u32, u32) -> u32| {
        let data = (0..width * height).map(|at| byte(at % width, at / width) as u8).collect();
        Bitmap::new(width, height, PixelType::Gray8, data).unwrap()
    };
    let images = [
        paint(|_, _| 7),
        paint(|_, y| y * y / 7),
        paint(|x, _| x * x / 7),
        paint(|x, y| x / 300 * 77 + y * y * y / 11),
        paint(|x, y| if y % 125 == 62 { x * x * y / 13 } else { y * y * y / 11 }),
        sample_bitmap(PixelType::Gray8, width, height, 1),
    ];
    for (index, bitmap) in images.iter().enumerate() {
        let best = Encoder::new(bitmap).measure(&Recipe::all(), |_| {}).unwrap()[0];
        let auto = encode(bitmap, Choice::AUTO).len() as u64;
        assert!(auto * 100 <= best.bytes * 101, "image {index}: {auto} bytes against {best:?}");
    }
}

#[test]
fn an_open_escape_is_an_absent_byte_or_else_the_cheapest() {
    for variant in [Variant::ESCAPE, Variant::ESCAPE_BIASED] {
        for (width, height) in [(40, 9), (300, 100)] {
            let bitmap = sample_bitmap(PixelType::Gray8, width, height, 7);
            let len =
                |variant| encode(&bitmap, Recipe::classic(variant, Layout::Scanlines, Filter::None).unwrap()).len();
            let absent: Vec<_> = (0..=255).filter(|byte| !bitmap.data().contains(byte)).collect();
            assert_eq!(absent.is_empty(), width == 300);
            let escapes = (0..=255).filter(|byte| absent.is_empty() || absent.contains(byte));
            let stream_len =
                |escape| variant.with(Parameter::Escape, escape).unwrap().coder().encode(bitmap.data()).unwrap().len();
            let best = escapes.rev().min_by_key(|&escape| stream_len(escape)).unwrap();
            // The open one names its escape in the strip, and its 256 may take a byte more than the number.
            let overhead = 1 + usize::from(best < 128);
            assert_eq!(len(variant), len(variant.with(Parameter::Escape, best).unwrap()) + overhead, "{variant}");
        }
    }
}
