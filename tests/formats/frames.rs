//! Animations and pages, in and out.

use gif::DisposalMethod;
use rle_studio::{
    Animation, Bitmap, Delay, Error, FrameSource, Limits, PixelType, Sequence,
    formats::{self, ImageFormat, Loss, RleFormat},
};

use crate::{
    common::{Random, sample_animation, sample_bitmap},
    png,
    support::*,
    webp,
};

const CLEAR: [u8; 4] = [0; 4];
const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn each_frame(file: &[u8]) -> Vec<Vec<[u8; 4]>> {
    read_all(file).unwrap().frames().iter().map(colors).collect()
}

/// The milliseconds of each frame, and the loop count.
fn timing(source: &dyn FrameSource) -> (Vec<f64>, u32) {
    let animation = source.animation().unwrap();
    (animation.delays.iter().map(|delay| delay.as_millis()).collect(), animation.loop_count)
}

/// Two pixels: red and clear, then green on the left, disposed of in this way, then blue on the right.
fn gif_with(dispose: DisposalMethod, repeat: Option<gif::Repeat>) -> Vec<u8> {
    let mut encoder = gif::Encoder::new(Vec::new(), 2, 1, &[0, 0, 0, 255, 0, 0, 0, 255, 0]).unwrap();
    if let Some(repeat) = repeat {
        encoder.set_repeat(repeat).unwrap();
    }
    let patch = |indices: &[u8]| gif::Frame::from_indexed_pixels(indices.len() as u16, 1, indices, Some(0));
    let frames = [
        gif::Frame { delay: 7, dispose: DisposalMethod::Keep, ..patch(&[1, 0]) },
        gif::Frame { delay: 0, dispose, ..patch(&[2]) },
        gif::Frame { delay: 300, left: 1, palette: Some(vec![9, 9, 9, 0, 0, 255]), ..patch(&[1]) },
    ];
    for frame in &frames {
        encoder.write_frame(frame).unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn a_gif_is_disposed_of_as_it_says() {
    let cases = [(DisposalMethod::Keep, GREEN), (DisposalMethod::Background, CLEAR), (DisposalMethod::Previous, RED)];
    for (dispose, left) in cases {
        assert_eq!(each_frame(&gif_with(dispose, None)), [[RED, CLEAR], [GREEN, CLEAR], [left, BLUE]]);
    }
}

#[test]
fn a_gif_counts_repeats_and_we_count_plays() {
    for (repeat, plays) in [(None, 1), (Some(gif::Repeat::Infinite), 0), (Some(gif::Repeat::Finite(4)), 5)] {
        let sequence = read_all(&gif_with(DisposalMethod::Keep, repeat)).unwrap();
        assert_eq!(timing(&sequence), (vec![70.0, 0.0, 3000.0], plays));
        assert_eq!(read_all(&formats::write_frames(&sequence, ImageFormat::Gif).unwrap().bytes).unwrap(), sequence);
    }
}

/// As [`gif_with`], but the green is half transparent.
fn apng_with(dispose: u8, blend: u8) -> Vec<u8> {
    let control = |number: u32, width: u32, left: u32, dispose, blend| {
        let fields = [number, width, 1, left, 0].map(u32::to_be_bytes);
        png::chunk(b"fcTL", &[fields.as_flattened(), &[0, 1, 0, 8, dispose, blend]].concat())
    };
    let row =
        |pixels: &[[u8; 4]]| miniz_oxide::deflate::compress_to_vec_zlib(&[&[0], pixels.as_flattened()].concat(), 6);
    let later = |number: u32, pixel| png::chunk(b"fdAT", &[&number.to_be_bytes()[..], &row(&[pixel])].concat());
    png::from_chunks(&[
        png::header(2, 8, 6),
        png::chunk(b"acTL", &[0, 0, 0, 3, 0, 0, 0, 2]),
        control(0, 2, 0, 0, 0),
        png::chunk(b"IDAT", &row(&[RED, CLEAR])),
        control(1, 1, 0, dispose, blend),
        later(2, [0, 255, 0, 51]),
        control(3, 1, 1, 0, 1),
        later(4, BLUE),
    ])
}

#[test]
fn an_apng_is_blended_and_disposed_of_as_it_says() {
    for (blend, green) in [(0, [0, 255, 0, 51]), (1, [204, 51, 0, 255])] {
        for (dispose, left) in [(0, green), (1, CLEAR), (2, RED)] {
            assert_eq!(each_frame(&apng_with(dispose, blend)), [[RED, CLEAR], [green, CLEAR], [left, BLUE]]);
        }
    }
    assert_eq!(timing(&read_all(&apng_with(0, 0)).unwrap()), (vec![125.0; 3], 2));
}

/// Red and green, with these flags, and then clear and blue, blended.
fn webp_with(flags: u8) -> Vec<u8> {
    let frame = |pixels: [[u8; 4]; 2], flags| {
        let mut still = Vec::new();
        image_webp::WebPEncoder::new(&mut still)
            .encode(pixels.as_flattened(), 2, 1, image_webp::ColorType::Rgba8)
            .unwrap();
        webp::riff_chunk(b"ANMF", &[&[0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 33, 0, 0, flags], &still[12..]].concat())
    };
    let animation = webp::riff_chunk(b"ANIM", &[9, 9, 9, 255, 4, 0]);
    webp::extended_webp(0x12, &[animation, frame([RED, GREEN], flags), frame([CLEAR, BLUE], 0)])
}

#[test]
fn a_webp_is_blended_and_disposed_of_as_it_says() {
    assert_eq!(each_frame(&webp_with(0)), [[RED, GREEN], [RED, BLUE]]);
    assert_eq!(each_frame(&webp_with(1)), [[RED, GREEN], [CLEAR, BLUE]]);
    assert_eq!(timing(&read_all(&webp_with(0)).unwrap()), (vec![33.0; 2], 4));
}

#[test]
fn png_and_tiff_hold_an_animation_of_every_pixel_type() {
    for &pixel_type in PixelType::ALL {
        let animation = sample_animation(pixel_type, 19, 7, 8);
        let png = formats::write_frames(&animation, ImageFormat::Png).unwrap();
        let back = read_all(&png.bytes).unwrap();
        assert_eq!((shown(&back), timing(&back), png.losses), (shown(&animation), timing(&animation), vec![]));

        let tiff = formats::write_rle_frames(&animation, RleFormat::Tiff).unwrap();
        assert_eq!(shown(&read_all(&tiff.bytes).unwrap()), shown(&animation));
        assert_eq!(tiff.losses, [Loss::Metadata(vec!["frame timing"])]);
    }
}

#[test]
fn any_animation_that_a_gif_can_show_comes_back_from_one() {
    let mut random = Random(1);
    for (color_count, first_color) in [(2, 1), (4, 0), (4, 1), (255, 0), (256, 1), (700, 0), (700, 1)] {
        // Colour 0 is the transparent one.
        let color = |index: usize| if index == 0 { CLEAR } else { [index as u8, (index >> 8) as u8, 7, 255] };
        let mut pixels = vec![color(1); 20 * 12];
        let mut next_frame = |_| {
            for _ in 0..random.below(4) {
                let start = random.below(pixels.len());
                for run in pixels[start..].chunks_mut(1 + random.below(3)).take(random.below(70)) {
                    run.fill(color(first_color + random.below(color_count)));
                }
            }
            bitmap(20, PixelType::Rgba8, pixels.as_flattened())
        };
        let timed = Animation::new(vec![Delay::from_millis(20); 40], 0);
        let animation = Sequence::new((0..40).map(&mut next_frame).collect(), Some(timed)).unwrap();
        let written = formats::write_frames(&animation, ImageFormat::Gif).unwrap();
        let back = read_all(&written.bytes).unwrap();
        assert!(shown(&back) == shown(&animation), "{color_count} colours from {first_color}");
        assert_eq!((timing(&back), written.losses), (timing(&animation), vec![]));
    }
}

#[test]
fn pages_may_differ_in_tiff_and_other_formats_get_the_first() {
    let mut metadata = rle_studio::Metadata::default();
    metadata.resolution = Some(rle_studio::Resolution { x: 11_811, y: 7874, per_metre: true });
    let pages: Vec<Bitmap> = vec![
        sample_bitmap(PixelType::Gray1, 30, 4, 1),
        sample_bitmap(PixelType::Rgb16, 3, 9, 2).with_metadata(metadata),
    ];
    let document = Sequence::new(pages, None).unwrap();
    for &format in ImageFormat::ALL {
        let written = formats::write_frames(&document, format).unwrap();
        let back = read_all(&written.bytes).unwrap();
        if format == ImageFormat::Tiff {
            assert_eq!((back, written.losses), (document.clone(), vec![]));
        } else {
            assert_eq!((shown(&back), &written.losses[0]), (shown(&document)[..1].to_vec(), &Loss::FurtherImages));
        }
    }
}

fn specimens() -> [Vec<u8>; 4] {
    let tiff = formats::write_frames(&sample_animation(PixelType::Gray8, 3, 2, 3), ImageFormat::Tiff).unwrap();
    [gif_with(DisposalMethod::Previous, None), apng_with(2, 1), webp_with(1), tiff.bytes]
}

/// All frames of a file, with its losses and its notes.
fn read_with_report(file: &[u8]) -> rle_studio::Result<(Sequence, Vec<Loss>, Vec<String>)> {
    match formats::read_frames(file.to_vec(), Limits::default())? {
        formats::Contents::Still(loaded) => {
            Ok((Sequence::new(vec![loaded.bitmap], None)?, loaded.losses, loaded.notes))
        }
        formats::Contents::Frames(frames) => Ok((Sequence::read(&frames)?, frames.losses(), frames.notes())),
    }
}

/// Whether an end marker alone makes a flawless file of these frames: zeros close a TIFF file, and a semicolon a GIF.
fn lacks_only_its_end_marker(file: &[u8], frames: &Sequence) -> bool {
    let markers: [&[u8]; _] = [b"\0", b"\0\0", b"\0\0\0", b"\0\0\0\0", b";", b"\0;", b"\0\0;"];
    markers.iter().any(|marker| {
        read_with_report(&[file, marker].concat())
            .is_ok_and(|(closed, losses, notes)| closed == *frames && losses.is_empty() && notes.is_empty())
    })
}

#[test]
fn frames_that_a_cut_removed_are_an_error_or_a_loss_wherever_the_file_shows_the_cut() {
    for file in specimens() {
        let whole = shown(&read_all(&file).unwrap());
        for len in 0..file.len() {
            let Ok((cut, losses, notes)) = read_with_report(&file[..len]) else { continue };
            if cut.frame_count() < whole.len() && !losses.iter().any(Loss::affects_content) {
                // GIF and TIFF do not count their frames, so a cut right after one looks like a missing end marker.
                assert!(lacks_only_its_end_marker(&file[..len], &cut), "{} at {len}: {notes:?}", load(&file).format);
                assert_eq!(notes, ["the file has no end marker"]);
            }
            assert!(cut.frames().iter().zip(&whole).all(|(cut, whole)| {
                deep_colors(cut).iter().zip(whole).all(|(cut, whole)| cut == whole || cut[3] == 0 && whole[3] == 0)
            }));
        }
    }
}

#[test]
fn a_changed_byte_ends_in_an_error_or_frames_within_the_limit() {
    const MAX_BYTES: usize = 1 << 16;
    for mut file in specimens() {
        for (at, change) in (0..file.len()).flat_map(|at| [1, 0x80, 0xff].map(|change| (at, change))) {
            file[at] ^= change;
            let limits = Limits::default().with_max_bytes(MAX_BYTES as u64);
            if let Ok(formats::Contents::Frames(frames)) = formats::read_frames(file.clone(), limits) {
                assert!(frames.frames_from(0).flatten().all(|frame| frame.data().len() <= MAX_BYTES), "at {at}");
            }
            file[at] ^= change;
        }
    }
}

#[test]
fn too_many_frames_or_pixels_are_refused_before_any_is_decoded() {
    for (size, count) in [([2, 1], Limits::MAX_FRAMES + 1), ([4000, 4000], 2000)] {
        let error = formats::read_frames(crate::gif::file(size, count), Limits::default()).unwrap_err();
        assert!(matches!(error, Error::Limit { .. }), "{error}");
    }
}
