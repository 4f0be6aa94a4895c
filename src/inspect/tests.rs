use super::*;
use crate::{
    Animation, Bitmap, Delay, Encoder, Error, Filter, Layout, Limits, Method, PixelType, Progress, Recipe, RleFile,
    Sequence, SequenceEncoder,
    variant::{Parameter, Variant},
};

fn encode(bitmap: &Bitmap, recipe: Recipe) -> Vec<u8> {
    Encoder::new(bitmap).encode(recipe).unwrap().bytes
}

fn parse(bytes: &[u8]) -> RleFile<'_> {
    RleFile::parse(bytes, Limits::default()).unwrap()
}

fn plain(variant: Variant, layout: Layout) -> Recipe {
    Recipe::classic(variant, layout, Filter::None).unwrap()
}

/// Flat bands between rows of noise, with too many colours to be narrowed.
fn banded(pixel_type: PixelType, width: u32, height: u32) -> Bitmap {
    let row_bytes = pixel_type.row_bytes(width);
    let noise = |at: usize| ((at as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8;
    let data = (0..row_bytes * height as usize).map(|at| if at / row_bytes % 8 == 7 { noise(at) } else { 0 });
    Bitmap::new(width, height, pixel_type, data.collect()).unwrap()
}

fn gray_ramp() -> Vec<[u8; 4]> {
    (0..=255).map(|value| [value, value, value, 255]).collect()
}

#[test]
fn a_pixel_leads_to_its_packet_and_its_share_of_it() {
    let pixels = [vec![7; 36], (100..124).collect()].concat();
    let bitmap = Bitmap::new(30, 2, PixelType::Gray8, pixels).unwrap();
    let bytes = encode(&bitmap, plain(Variant::JUMP, Layout::Scanlines));
    let trace = StripTrace::new(&parse(&bytes), 1, &Progress::new()).unwrap();

    let run = PixelPacket {
        part: None,
        coding: Coding::Run,
        count: 36,
        unit: "pixel",
        columns: 0..6,
        bytes: &[0x80 + 36, 7],
        bits: 16.0,
    };
    assert_eq!(trace.packets(5, 1), [run]);
    assert!((trace.mark(5, 1).bits - 16.0 / 36.0).abs() < 1e-6);
    let literal = &trace.packets(6, 1)[0];
    assert_eq!(
        (literal.coding, literal.columns.clone(), &literal.bytes[..2]),
        (Coding::Literal, 6..30, &[24, 100][..])
    );
    let starts = [(0, 0), (1, 0), (0, 1), (6, 1), (7, 1)].map(|(x, y)| trace.mark(x, y).starts_packet);
    assert_eq!(starts, [true, false, false, true, false]);

    let lengths = run_lengths(&parse(&bytes), &Progress::new()).unwrap();
    assert_eq!(lengths, RunLengths { shares: vec![0.0, 0.0, 0.0, 0.0, 0.0, 0.6], outside: 0.4, unit: "pixel" });
}

#[test]
fn a_pixel_has_a_packet_in_each_channel() {
    let pixels = (0..300_u16).flat_map(|x| [x as u8, (x / 256) as u8, 9]).collect();
    let bitmap = Bitmap::new(300, 1, PixelType::Rgb8, pixels).unwrap();
    let bytes = encode(&bitmap, plain(Variant::ESCAPE, Layout::Channels));
    let trace = StripTrace::new(&parse(&bytes), 0, &Progress::new()).unwrap();
    let packets: Vec<_> = trace.packets(20, 0).iter().map(|packet| (packet.part.unwrap(), packet.coding)).collect();
    assert_eq!(packets, [("red", Coding::Literal), ("green", Coding::Run), ("blue", Coding::Run)]);
    assert_eq!(trace.packets(20, 0)[2].bytes[1..], [255, 9]);
    assert_eq!(trace.mark(20, 0).coding, Coding::Mixed);
}

#[test]
fn an_empty_packet_is_charged_to_the_next() {
    let bitmap = Bitmap::new(200, 1, PixelType::Gray1, vec![255; 25]).unwrap();
    let bytes = encode(&bitmap, plain(Variant::BIT_RUNS, Layout::Scanlines));
    let trace = StripTrace::new(&parse(&bytes), 0, &Progress::new()).unwrap();
    let packet = &trace.packets(0, 0)[0];
    assert_eq!((packet.count, packet.unit, packet.bytes), (200, "pixel", &[0, 200][..]));
}

#[test]
fn the_pixels_of_every_recipe_pay_for_the_payload_and_are_painted_as_traced() {
    let narrow_counts = Variant::BIT_RUNS.with(Parameter::CountBits, 5).unwrap();
    let recipes = [Recipe::all(), vec![plain(narrow_counts, Layout::BitPlanes)]].concat();
    let shade = |mark: Mark| (mark.coding as u8 * 2 + u8::from(mark.starts_packet)) * 20 + mark.bits.min(19.0) as u8;
    for pixel_type in [PixelType::Gray1, PixelType::Gray4, PixelType::Rgb8, PixelType::Rgba16] {
        let bitmap = banded(pixel_type, 101, 32);
        for &recipe in &recipes {
            let bytes = encode(&bitmap, recipe);
            let file = parse(&bytes);
            let trace = StripTrace::new(&file, 0, &Progress::new()).unwrap();
            let picture = paint(&file, gray_ramp(), shade, &Progress::new()).unwrap();
            let mut bits = 0.0;
            for (x, y) in (0..32).flat_map(|y| (0..101).map(move |x| (x, y))) {
                let mark = trace.mark(x, y);
                assert_eq!(picture.rgba8(x, y)[0], shade(mark), "{pixel_type} {recipe} at {x}, {y}");
                bits += f64::from(mark.bits);
            }
            // An escape byte, the last byte's padding and the range coder's last bytes belong to no pixel.
            let payload = file.selected().strips().next().unwrap().payload().len() as f64;
            let slack = if recipe.variant().is_none() { 6.0 + payload / 100.0 } else { 1.1 };
            assert!((payload - bits / 8.0).abs() <= slack, "{pixel_type} {recipe}: {bits} bits of {payload} bytes");
        }
    }
}

#[test]
fn rows_that_would_grow_are_marked_as_stored() {
    let bitmap = Bitmap::new(200, 1, PixelType::Gray8, (0..200).collect()).unwrap();
    let bytes = encode(&bitmap, plain(Variant::PAIRS, Layout::Scanlines));
    let mark = StripTrace::new(&parse(&bytes), 0, &Progress::new()).unwrap().mark(50, 0);
    assert_eq!(mark, Mark { coding: Coding::Stored, starts_packet: false, bits: 8.0 });
    assert_eq!(run_lengths(&parse(&bytes), &Progress::new()).unwrap().outside, 1.0);
}

#[test]
fn planes_hold_the_bits_of_the_samples_across_strips() {
    let bitmap = banded(PixelType::Gray8, 1021, 600);
    let bytes = encode(&bitmap, plain(Variant::VARINT, Layout::BitPlanes));
    let file = parse(&bytes);
    assert!(file.strip_count() > 1);
    let planes = planes(&file, &Progress::new()).unwrap();
    assert_eq!((planes.len(), planes[0].name.as_str(), planes[7].name.as_str()), (8, "grey bit 7", "grey bit 0"));
    for (x, y) in [7, 8, 303, 599].into_iter().flat_map(|y| (0..1021).map(move |x| (x, y))) {
        let sample = planes.iter().fold(0, |sample, plane| sample << 1 | plane.picture.samples(x, y)[0]);
        assert_eq!(sample, bitmap.samples(x, y)[0], "at {x}, {y}");
    }
    let total: u64 = planes.iter().map(|plane| plane.bytes).sum();
    assert!(total.abs_diff(bytes.len() as u64) < 100, "{total} bytes of planes in a file of {}", bytes.len());
    assert!(StripTrace::new(&file, 599, &Progress::new()).unwrap().rows().start > 0);
}

#[test]
fn a_noisy_plane_costs_adaptive_more_than_a_flat_one() {
    let noise = banded(PixelType::Gray8, 64, 64).into_data();
    let bitmap = Bitmap::new(64, 64, PixelType::Gray8, noise.iter().map(|sample| sample / 2).collect()).unwrap();
    let planes = planes(&parse(&encode(&bitmap, Recipe::ADAPTIVE)), &Progress::new()).unwrap();
    assert!(planes[0].bytes + 50 < planes[7].bytes, "{} and {}", planes[0].bytes, planes[7].bytes);
}

#[test]
fn damage_misuse_and_cancelling_are_errors() {
    let mut bytes = encode(&banded(PixelType::Gray8, 64, 64), plain(Variant::JUMP, Layout::Scanlines));
    let file = parse(&bytes);
    let going = Progress::new();
    let cancelled = Progress::new();
    cancelled.cancel();
    assert!(matches!(paint(&file, gray_ramp(), |_| 0, &cancelled), Err(Error::Cancelled)));
    assert!(matches!(StripTrace::new(&file, 0, &cancelled), Err(Error::Cancelled)));
    assert!(matches!(paint(&file, Vec::new(), |_| 0, &going), Err(Error::InvalidArgument(_))));
    assert!(matches!(paint(&file, vec![[0; 4]; 2], |_| 2, &going), Err(Error::InvalidArgument(_))));
    assert!(matches!(StripTrace::new(&file, 64, &Progress::new()), Err(Error::InvalidArgument(_))));

    let in_a_literal = bytes.len() - 10;
    bytes[in_a_literal] ^= 1;
    let file = parse(&bytes);
    let errors = [
        paint(&file, gray_ramp(), |_| 0, &going).unwrap_err(),
        planes(&file, &going).unwrap_err(),
        run_lengths(&file, &going).unwrap_err(),
        StripTrace::new(&file, 0, &Progress::new()).unwrap_err(),
    ];
    assert_eq!(errors.map(|error| error.to_string()), ["the .rle file is damaged: rows 0 to 63 are lost"; 4]);
}

#[test]
fn a_frame_painter_draws_what_paint_does_in_any_order() {
    let frame = |index: usize| {
        let mut data = banded(PixelType::Rgb8, 40, 24).into_data();
        // Frames 2 and 3 are equal.
        let shift = if index > 2 { index - 1 } else { index };
        for byte in data[130 * shift..][..400].iter_mut().step_by(7) {
            *byte = 40 * shift as u8 + 9;
        }
        Bitmap::new(40, 24, PixelType::Rgb8, data).unwrap()
    };
    let animation = Animation::new(vec![Delay::from_millis(40); 7], 0);
    let frames = Sequence::new((0..7).map(frame).collect(), Some(animation)).unwrap();
    let choose = |mark: Mark| mark.coding as u8 * 32 + (mark.bits * 4.0).min(31.0) as u8;
    for method in Method::all() {
        let bytes = SequenceEncoder::new(&frames).encode(method).unwrap().bytes;
        let file = parse(&bytes);
        let mut painter = FramePainter::new(&file);
        for index in [0, 1, 2, 3, 4, 6, 6, 1, 2, 5] {
            let expected = paint(&file.at_frame(index).unwrap(), gray_ramp(), choose, &Progress::new()).unwrap();
            let found = painter.paint(index, gray_ramp(), choose, &Progress::new()).unwrap();
            assert!(found == expected, "{method}, frame {index}");
        }
    }
}
