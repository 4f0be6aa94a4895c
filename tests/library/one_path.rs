//! A still image is a source of one frame, and frames get all that stills get.

use std::{
    borrow::Cow,
    path::Path,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use rle_studio::{
    Animation, Bitmap, Choice, Delay, Encoder, Error, FrameCursor, FrameIter, FrameSource, Limits, Misfit, PixelType,
    Progress, Recipe, Sequence, SequenceEncoder, WholeImage,
    files::{self, Converted, Format, Settings},
    firmware::{self, PixelFormat},
    formats::{self, ImageFormat, Loss, RleFormat},
    reduce::{Difference, Reduction},
    variant::Variant,
};

use crate::{
    common::{files_under, sample_animation, sample_bitmap, shared},
    decode_frames, each_kind_of_method, encode, encode_frames,
    frames::mixed_pages,
    parse,
};

fn drawn(pixel_type: PixelType, pixel: impl Fn(u32, u32) -> Vec<u8>) -> Bitmap {
    let data = (0..160).flat_map(|y| (0..200).map(move |x| (x, y))).flat_map(|(x, y)| pixel(x, y)).collect();
    Bitmap::new(200, 160, pixel_type, data).unwrap()
}

fn gradient() -> Bitmap {
    drawn(PixelType::Rgb8, |x, y| vec![(x * 255 / 199) as u8, (y * 255 / 159) as u8, ((x + y) * 2 / 3) as u8])
}

/// A noisy slope of 10 bits, in the top of 16.
fn sparse(offset: u32) -> Bitmap {
    let tone = |x: u32, y: u32| (offset + 2 * x + 3 * y + ((x * 7919 + y * 104_729).wrapping_pow(3) >> 9) % 16) as u16;
    drawn(PixelType::Gray16, |x, y| (tone(x, y) << 6).to_be_bytes().into())
}

fn dot() -> Bitmap {
    Bitmap::new(1, 1, PixelType::Gray8, vec![0]).unwrap()
}

fn animation(frames: Vec<Bitmap>) -> Sequence {
    let delays = vec![Delay::from_millis(40); frames.len()];
    Sequence::new(frames, Some(Animation::new(delays, 0))).unwrap()
}

fn rows_of(bitmap: &Bitmap, rows: impl Iterator<Item = u32>) -> Bitmap {
    let rows: Vec<_> = rows.map(|y| bitmap.row(y)).collect();
    Bitmap::new(bitmap.width(), rows.len() as u32, bitmap.pixel_type(), rows.concat()).unwrap()
}

/// Ways to make a document of two pages from one picture.
fn two_pages_of(bitmap: &Bitmap) -> [(&'static str, [Bitmap; 2]); 5] {
    let height = bitmap.height();
    let whole = || rows_of(bitmap, 0..height);
    [
        ("before a dot", [whole(), dot()]),
        ("after a dot", [dot(), whole()]),
        ("twice", [whole(), whole()]),
        ("in halves", [rows_of(bitmap, 0..height / 2), rows_of(bitmap, height / 2..height / 2 * 2)]),
        ("and upside down", [whole(), rows_of(bitmap, (0..height).rev())]),
    ]
}

fn assert_no_larger_together(name: &str, pages: &[Bitmap], recipe: Recipe) {
    let document = Sequence::new(pages.to_vec(), None).unwrap();
    let file = encode_frames(&document, recipe);
    assert!(decode_frames(&file).unwrap() == document, "{name}, {recipe}");
    let one_by_one: usize = pages.iter().map(|page| encode(page, recipe).len()).sum();
    assert!(100 * file.len() <= 103 * one_by_one, "{name}, {recipe}: {} against {one_by_one}", file.len());
}

fn recipe_of_each_kind() -> impl Iterator<Item = Recipe> {
    each_kind_of_method().map(|method| Choice::from(method).recipes()[0])
}

#[test]
fn pages_get_levels_and_differences() {
    for recipe in recipe_of_each_kind() {
        for (name, pages) in [gradient(), sparse(0)].iter().flat_map(two_pages_of) {
            assert_no_larger_together(name, &pages, recipe);
        }
        assert_no_larger_together("unlike", &[gradient(), sample_bitmap(PixelType::Rgb8, 200, 160, 1)], recipe);
    }
}

#[test]
#[ignore = "needs the reference images"]
fn shared_pages_are_no_larger_together_than_one_by_one() {
    let open = |path: &Path| files::open_whole(path, Limits::default(), &Progress::new()).unwrap();
    // `dense` would take minutes here. The test above covers it.
    for recipe in recipe_of_each_kind().filter(|recipe| !recipe.method().is_slow()) {
        for path in files_under(&shared().join("frames/pages"), "tif") {
            let pages = Sequence::read(open(&path).source()).unwrap();
            assert_no_larger_together(&path.to_string_lossy(), pages.frames(), recipe);
        }
        for class in ["harder/gradients", "harder/sparse"] {
            for path in files_under(&shared().join(class), "png") {
                for (name, pages) in two_pages_of(&open(&path).bitmap) {
                    assert_no_larger_together(&format!("{} {name}", path.display()), &pages, recipe);
                }
            }
        }
    }
}

#[test]
fn an_animation_gets_the_levels_of_all_its_frames() {
    // The first frame has levels that the last has not.
    let frames = animation(vec![sparse(100), sparse(50), sparse(0)]);
    let tight = |frame: &Bitmap| drawn(PixelType::Gray16, |x, y| (frame.samples(x, y)[0] >> 6).to_be_bytes().into());
    let without_gaps = animation(frames.frames().iter().map(tight).collect());
    let file = encode_frames(&frames, WholeImage::ADAPTIVE);
    assert!(decode_frames(&file).unwrap() == frames);
    assert!(file.len() < encode_frames(&without_gaps, WholeImage::ADAPTIVE).len() * 102 / 100 + 60, "{}", file.len());
}

/// A still image that cannot lend its frame, and counts how often it is read.
struct Counted(Bitmap, AtomicUsize);

impl FrameSource for Counted {
    fn frame_count(&self) -> usize {
        1
    }

    fn animation(&self) -> Option<&Animation> {
        None
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        self.1.fetch_add(1, Relaxed);
        self.0.frames_from(first)
    }
}

#[test]
fn a_source_of_one_frame_is_a_still_image_and_is_read_once() {
    let source = Counted(gradient(), AtomicUsize::new(0));
    let encoder = Encoder::for_frames(&source);
    assert_eq!(encoder.encode(Choice::AUTO).unwrap().bytes, encode(&source.0, Choice::AUTO));
    assert_eq!(encoder.raw_bytes().unwrap(), 200 * 160 * 3);
    assert_eq!(source.1.load(Relaxed), 1);
    assert_eq!(SequenceEncoder::new(&source).raw_bytes().unwrap(), 200 * 160 * 3);
}

#[test]
fn frames_in_memory_are_lent_and_not_copied() {
    let bitmap = gradient();
    let pages = mixed_pages(5);
    let reduced = Reduction::Gray.apply_to_frames(&bitmap, None, &Progress::new()).unwrap();
    for source in [&bitmap as &dyn FrameSource, &pages, &reduced] {
        let frames: Vec<_> = source.lend_frames_from(0).map(Result::unwrap).collect();
        assert_eq!(frames.len(), source.frame_count());
        assert!(frames.iter().all(|frame| matches!(frame, Cow::Borrowed(_))));
    }
}

#[test]
fn the_work_on_frames_ends_at_all_of_it() {
    let frames = sample_animation(PixelType::Rgb8, 40, 17, 9);
    let [encoding, measuring] = [Progress::new(), Progress::new()];
    Encoder::for_frames(&frames).with_progress(encoding.clone()).encode(Choice::AUTO).unwrap();
    Encoder::for_frames(&frames).with_progress(measuring.clone()).measure(&Recipe::all(), |_| {}).unwrap();
    assert_eq!([encoding.fraction(), measuring.fraction()], [1.0; 2]);
}

#[test]
fn an_animation_and_a_set_report_the_loss_of_a_still() {
    let mut settings = Settings::new(Format::C);
    settings.reduction = Some(Reduction::Colors(200));
    settings.pixel = Some(PixelFormat::Rgb565);
    let path = Path::new("image.c");
    let progress = Progress::new();
    // With fewer colours than that, every change is the pixel format's, and so is the same for all three.
    let still = drawn(PixelType::Rgb8, |x, _| vec![(x / 2) as u8, 77, 201]);
    let of_still = files::convert(&still, &settings, path, &progress).unwrap().summary.difference.unwrap();
    assert!(of_still.psnr().is_some());

    let frames = animation(vec![still.clone(), still.clone()]);
    let of_frames = files::convert_frames(&frames, &settings, path, &progress).unwrap().summary.difference.unwrap();
    let png = formats::write(&still, ImageFormat::Png).unwrap().bytes;
    let inputs =
        ["a", "b"].map(|name| (name.into(), files::open_bytes(png.clone(), Limits::default(), &progress).unwrap()));
    let of_set = Converted::of_set(&inputs, &settings, path, &progress).unwrap().0.summary.difference.unwrap();
    assert_eq!([of_frames.to_string(), of_set.to_string()], [of_still.to_string(), of_still.to_string()]);
}

#[test]
fn the_reported_difference_is_of_the_frames_that_were_written() {
    let flat = drawn(PixelType::Rgb8, |_, _| vec![9; 3]);
    let unlike_pages = Sequence::new(vec![gradient(), dot()], None).unwrap();
    for (source, format) in [(animation(vec![gradient(), flat]), ImageFormat::Bmp), (unlike_pages, ImageFormat::Png)] {
        let mut settings = Settings::new(Format::Image(format));
        settings.reduction = Some(Reduction::Colors(16));
        let converted = files::convert_frames(&source, &settings, "".as_ref(), &Progress::new()).unwrap();
        let written = formats::read(&converted.bytes, Limits::default()).unwrap().bitmap;
        assert_eq!(converted.summary.losses, [Loss::FurtherImages]);
        assert_eq!(converted.summary.difference, Some(Difference::between(&gradient(), &written).unwrap()));
    }
}

#[test]
fn c_export_says_how_many_frames_it_took() {
    let export = |source: &dyn FrameSource| {
        firmware::export_c_frames(source, "image".as_ref(), None, Variant::JUMP, &Progress::new()).unwrap()
    };
    assert_eq!(export(&sample_animation(PixelType::Gray8, 9, 4, 3)).image_count, 3);
    assert_eq!(export(&mixed_pages(4)).image_count, 1);

    /// 2^28 pixels in all.
    struct Long(Bitmap, Animation);
    impl FrameSource for Long {
        fn frame_count(&self) -> usize {
            self.1.delays.len()
        }

        fn animation(&self) -> Option<&Animation> {
            Some(&self.1)
        }

        fn frames_from(&self, first: usize) -> FrameIter<'_> {
            Box::new((first..self.frame_count()).map(|_| Ok(self.0.clone())))
        }
    }
    let frame = sample_bitmap(PixelType::Gray1, 128, 128, 1);
    let first_only = export(&Long(frame, Animation::new(vec![Delay::from_millis(1); 1 << 14], 0)));
    assert_eq!(first_only.image_count, 1);
    assert!(first_only.notes().last().unwrap().contains("more than 134217728 pixels in all"));
}

#[test]
fn a_cursor_reads_frames_in_any_order() {
    for source in [sample_animation(PixelType::GrayAlpha8, 30, 11, 12), mixed_pages(12)] {
        for method in each_kind_of_method() {
            let bytes = encode_frames(&source, method);
            let mut cursor = FrameCursor::new(parse(&bytes).unwrap());
            let last = source.frame_count() - 1;
            for index in [0, 1, 1, 4, 2, 3, last, last, 0, last - 1, last] {
                assert!(cursor.read(index, &Progress::new()).unwrap() == source.frames()[index], "{method}, {index}");
            }
            let past_the_end = cursor.read(last + 1, &Progress::new()).unwrap_err();
            assert!(matches!(past_the_end, Error::InvalidArgument(_)), "{past_the_end}");
        }
    }
}

#[test]
fn a_cursor_recovers_from_a_cancel() {
    let source = sample_animation(PixelType::Rgb8, 30, 11, 6);
    let bytes = encode_frames(&source, WholeImage::ADAPTIVE);
    let mut cursor = FrameCursor::new(parse(&bytes).unwrap());
    cursor.read(1, &Progress::new()).unwrap();
    let cancelled = Progress::new();
    cancelled.cancel();
    assert!(matches!(cursor.read(4, &cancelled), Err(Error::Cancelled)));
    assert!(cursor.read(2, &Progress::new()).unwrap() == source.frames()[2]);
}

#[test]
fn errors_say_what_would_help_without_their_text() {
    let too_colorful = formats::write_rle(&gradient(), RleFormat::Bmp).unwrap_err();
    let too_deep = formats::write_rle(&sparse(0), RleFormat::Tga).unwrap_err();
    let see_through = formats::write_rle(&sample_bitmap(PixelType::Rgba8, 4, 4, 1), RleFormat::Pcx).unwrap_err();
    let errors = [&too_colorful, &too_deep, &see_through];
    assert_eq!(errors.map(Error::misfit), [Some(Misfit::TooManyColors), Some(Misfit::DeepSamples), None]);
    assert_eq!(errors.map(Reduction::advised_for), [Some(Reduction::Colors(256)), Some(Reduction::Bits(8)), None]);

    let limits = Limits::default().with_max_bytes(100);
    assert_eq!(limits.check_bytes(101).unwrap_err().needed_max_bytes(), Some(101));
    let needed = limits.check_frames(2, 1601).unwrap_err().needed_max_bytes().unwrap();
    assert_eq!(needed, 101);
    limits.with_max_bytes(needed).check_frames(2, 1601).unwrap();
    assert_eq!(limits.check_frames(usize::MAX, 0).unwrap_err().needed_max_bytes(), None);
}
