//! Listing a file's parts and packets, also of rows that it stores as they are.

use rle_studio::{
    Animation, Bitmap, Choice, Delay, Encoder, Error, Filter, FrameSource, Layout, Limits, Method, PixelType, Progress,
    Recipe, Sequence,
    inspect::{Coding, Line, Listing, Mark, StripTrace, Unstored},
    variant::{Parameter, Variant},
};

use crate::{
    common::{Random, sample_animation, sample_bitmap},
    encode, encode_frames, parse,
};

fn plain(variant: Variant, layout: Layout) -> Recipe {
    Recipe::classic(variant, layout, Filter::None).unwrap()
}

fn noise(pixel_type: PixelType, width: u32, height: u32, seed: u64) -> Bitmap {
    Bitmap::new(width, height, pixel_type, Random(seed).bytes(pixel_type.row_bytes(width) * height as usize)).unwrap()
}

/// The lines of a frame's listing as text, and the bits of those that are in the file.
fn list(bytes: &[u8], frame: usize) -> (Vec<String>, f64) {
    let listing = Listing::new(bytes, Limits::default(), frame, &Progress::new()).unwrap();
    let file = Unstored::new(&parse(bytes).unwrap().at_frame(frame).unwrap());
    let mut trace: Option<StripTrace> = None;
    let mut lines = Vec::new();
    let mut bits = 0.0;
    for number in 0..listing.line_count() {
        match listing.line(number) {
            Line::Heading(text) => lines.push(format!("# {text}")),
            Line::Part(part) => {
                lines.push(format!("{} {:02x?}", part.name, part.bytes));
                bits += if part.is_in_file { part.bits as f64 } else { 0.0 };
            }
            Line::Packet { top, index, is_in_file, .. } => {
                trace.take_if(|trace| trace.rows().start != top);
                let packet = trace.get_or_insert_with(|| file.trace(top, &Progress::new()).unwrap()).packet(index);
                lines.push(format!("{:?} {} at {:?} {:02x?}", packet.coding, packet.count, packet.start, packet.bytes));
                bits += if is_in_file { packet.bits } else { 0.0 };
                assert_eq!(listing.line_of(top, index), Some(number));
            }
            other => panic!("{other:?}"),
        }
    }
    (lines, bits)
}

#[test]
fn the_example_of_the_specification_is_listed_byte_for_byte() {
    let bytes = crate::hex("89 52 4c 53 01 08 08 02 03 03 05 00 02 0c 54 bf 77 9c 88 10 82 80 86 f0 75 08 c0 55");
    let expected = [
        "# Header: 18 bytes",
        "Signature [89, 52, 4c, 53]",
        "Version [01]",
        "Header length [08]",
        "Width and height [08, 02]",
        "Pixel types [03, 03]",
        "Variant [05]",
        "Layout and filter [00]",
        "Table of strips [02, 0c]",
        "Header checksum [54, bf, 77, 9c]",
        "# Rows 0 to 1: 6 bytes",
        "Run 8 at [0, 0] [88, 10]",
        "Run 2 at [0, 1] [82, 80]",
        "Run 6 at [2, 1] [86, f0]",
        "Checksum [75, 08, c0, 55]",
    ];
    assert_eq!(list(&bytes, 0).0, expected);
}

#[test]
fn stored_rows_are_listed_plane_by_plane_as_the_variant_codes_them() {
    let bitmap = Bitmap::new(8, 2, PixelType::Gray2, vec![0x00, 0x55, 0xaa, 0xff]).unwrap();
    let lines = list(&encode(&bitmap, plain(Variant::PAIRS, Layout::BitPlanes)), 0).0;
    let expected = [
        "# Rows 0 to 1 would take 6 bytes in pairs",
        "# grey bit 1",
        "Run 1 at [0, 0] [01, 00]",
        "Run 1 at [0, 1] [01, ff]",
        "# grey bit 0",
        "Run 2 at [0, 0] [02, 0f]",
        "# In the file instead",
        "Rows as they are [00, 55, aa, ff]",
    ];
    assert_eq!(lines[10..18], expected);
}

#[test]
fn the_parts_add_up_to_the_file_for_every_recipe() {
    let narrow_counts = plain(Variant::BIT_RUNS.with(Parameter::CountBits, 5).unwrap(), Layout::BitPlanes);
    let recipes = [Choice::AUTO_MAX.recipes(), vec![narrow_counts]].concat();
    let samples = [PixelType::Gray1, PixelType::Indexed4, PixelType::Rgb8].map(|it| sample_bitmap(it, 21, 9, 1));
    for bitmap in samples.iter().chain([&noise(PixelType::Gray2, 9, 3, 1), &noise(PixelType::Rgb8, 30, 10, 1)]) {
        for &recipe in &recipes {
            let bytes = encode(bitmap, recipe);
            assert_eq!(list(&bytes, 0).1, 8.0 * bytes.len() as f64, "{recipe} of {bitmap:?}");
        }
    }
}

#[test]
fn the_parts_add_up_with_several_strips_and_in_every_frame() {
    let bytes = encode(&sample_bitmap(PixelType::Gray8, 1024, 1024, 1), plain(Variant::VARINT, Layout::Scanlines));
    let (lines, bits) = list(&bytes, 0);
    assert_eq!(lines.iter().filter(|line| line.starts_with("Checksum")).count(), 2);
    assert_eq!(bits, 8.0 * bytes.len() as f64);

    let animation = sample_animation(PixelType::Indexed8, 21, 9, 3);
    for method in Method::all() {
        let bytes = encode_frames(&animation, method);
        for frame in 0..3 {
            let (lines, bits) = list(&bytes, frame);
            assert_eq!(bits, 8.0 * bytes.len() as f64, "{method}, frame {frame}");
            assert!(["Palette", "Table of frames"].iter().all(|name| lines.iter().any(|line| line.starts_with(name))));
        }
    }
}

#[test]
fn a_pixel_and_its_packets_lead_to_each_other() {
    // Rows of 13 pixels end in padding, and the flat picture has runs that cross from plane to plane.
    let flat = Bitmap::new(13, 5, PixelType::Gray4, [vec![0; 32], vec![0x12, 0x3f, 0x40]].concat()).unwrap();
    for bitmap in [flat, sample_bitmap(PixelType::Gray2, 13, 5, 1), noise(PixelType::Rgb8, 60, 5, 1)] {
        for recipe in Recipe::all().into_iter().filter(|recipe| recipe.filter().is_none_or(|it| it == Filter::None)) {
            let bytes = encode(&bitmap, recipe);
            let trace = Unstored::new(&parse(&bytes).unwrap()).trace(0, &Progress::new()).unwrap();
            let packets: Vec<_> = (0..trace.packet_count()).map(|index| trace.packet(index)).collect();
            for pixel in 0..bitmap.pixel_count() {
                let (x, y) = (pixel as u32 % bitmap.width(), pixel as u32 / bitmap.width());
                let holds_pixel = |&index: &usize| packets[index].pixels.iter().any(|range| range.contains(&pixel));
                assert!(trace.indices(x, y).iter().all(holds_pixel), "{recipe} at {x}, {y}");
                if recipe.variant() != Some(Variant::BIT_RUNS) {
                    let mut indices = trace.indices(x, y);
                    indices.dedup();
                    assert_eq!((0..packets.len()).filter(holds_pixel).collect::<Vec<_>>(), indices, "{recipe}");
                }
            }
        }
    }
}

#[test]
fn stored_rows_get_the_packets_that_the_encoder_measured() {
    let bitmap = noise(PixelType::Gray8, 10, 5, 1);
    let rows = Encoder::new(&bitmap).measure(&Choice::AUTO_MAX.recipes(), |_| {}).unwrap();
    let stored: Vec<_> = rows.iter().filter(|row| row.has_stored_strips()).collect();
    assert!(stored.len() > 50);
    for row in stored {
        let lines = list(&encode(&bitmap, row.recipe), 0).0;
        let heading = lines.iter().find_map(|line| line.strip_prefix("# Rows 0 to 4 would take ")).unwrap();
        let coded_len: u64 = heading.split(' ').next().unwrap().parse().unwrap();
        // From 64 on, the length takes another byte in the header.
        let growth = coded_len - 50 + if coded_len >= 64 { 1 } else { 0 };
        assert_eq!(row.unstored_bytes - row.bytes, growth, "{}", row.recipe);
    }
}

#[test]
fn stored_frames_are_painted_as_coded_in_any_order() {
    let frames = (1..5).map(|seed| noise(PixelType::Rgb8, 30, 10, seed)).collect();
    let frames = Sequence::new(frames, Some(Animation::new(vec![Delay::from_millis(40); 4], 0))).unwrap();
    let palette = || vec![[0; 4]; 256];
    let choose = |mark: Mark| if mark.coding == Coding::Stored { 0 } else { 1 + mark.bits.min(200.0) as u8 };
    for choice in Method::all().take(3).map(Choice::from).chain([plain(Variant::PAIRS, Layout::Channels).into()]) {
        let bytes = encode_frames(&frames, choice);
        let file = parse(&bytes).unwrap();
        assert!(file.has_stored_strips() && file.frame_count() == 4, "{choice:?}");
        let mut painter = Unstored::new(&file).frame_painter();
        for index in [0, 1, 2, 3, 1] {
            let alone = Unstored::new(&file.at_frame(index).unwrap()).paint(palette(), choose, &Progress::new());
            let found = painter.paint(index, palette(), choose, &Progress::new()).unwrap();
            assert!(found == alone.unwrap() && !found.data().contains(&0), "{choice:?}, frame {index}");
        }
    }
}

#[test]
fn runs_in_stored_rows_are_counted() {
    let pixels = [vec![7; 50], (100..250).collect()].concat();
    let bytes =
        encode(&Bitmap::new(200, 1, PixelType::Gray8, pixels).unwrap(), plain(Variant::PAIRS, Layout::Scanlines));
    let lengths = Unstored::new(&parse(&bytes).unwrap()).run_lengths(&Progress::new()).unwrap();
    assert_eq!(lengths.shares, [0.75, 0.0, 0.0, 0.0, 0.0, 0.25]);
}

#[test]
fn a_damaged_file_and_a_missing_frame_are_not_listed() {
    let bytes = encode(&sample_bitmap(PixelType::Gray8, 21, 9, 1), Variant::JUMP);
    let error = |bytes, frame| Listing::new(bytes, Limits::default(), frame, &Progress::new()).unwrap_err();
    assert!(matches!(error(&bytes[..bytes.len() - 1], 0), Error::DamagedRows { cut_short: true, .. }));
    assert!(matches!(error(&bytes[..8], 0), Error::Truncated { .. }));
    assert!(matches!(error(&bytes, 1), Error::InvalidArgument(_)));
}
