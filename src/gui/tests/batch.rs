//! Running a batch.

use rle_studio::{
    Choice, PixelType, Progress, WholeImage, files::Report, formats::ImageFormat, reduce::Reduction, variant::Variant,
};

use super::{
    images::{self, bars, flag, png, rle, size},
    window::Window,
};
use crate::{gate::Checkpoint, wording};

#[test]
fn a_folder_is_compressed_into_another_that_keeps_its_tree_and_a_bad_file_stops_nothing() {
    let mut window = Window::new();
    window.write("in/a.png", &png(&flag()));
    window.write("in/broken.png", &png(&flag())[..200]);
    window.write("in/notes.txt", b"no image");
    window.write("in/sub/b.png", &png(&bars()));
    window.drop_files(&["in"]);
    assert!(window.is_on("Batch"));
    window.see("0 of 3 files done");
    window.see(&size(&png(&flag())));
    window.see("1 other file ignored");
    window.choose("Variant", "jump");
    window.click("Only if smaller");
    window.click("In a folder");
    window.type_path("out");
    window.click("Start");

    let [a, b] = [flag(), bars()].map(|bitmap| rle(&bitmap, Variant::JUMP));
    assert_eq!([window.read("out/a.rle"), window.read("out/sub/b.rle")], [&a[..], &b]);
    let texts = window.texts();
    let before = png(&flag());
    let row = &texts[texts.iter().position(|text| text == "a.png").unwrap()..][..6];
    assert_eq!([&row[1], &row[2], &row[5]], [&size(&before), &size(&a), "Done"]);
    let share = wording::percent(before.len().abs_diff(a.len()) as f64 / before.len() as f64);
    assert!(
        row[3] == format!("{share} {}", if a.len() > before.len() { "larger" } else { "smaller" })
            && row[4].starts_with("jump in "),
        "{row:?}"
    );
    window.see("sub/b.png");
    window.see("The PNG file is cut short");
    window.see("2 of 3 files done");
    window.see("1 failed");
    window.see(&format!("{} became {}", size(&[before, png(&bars())].concat()), size(&[a, b].concat())));

    window.click("Open output folder");
    window.step_until(|window| *window.shown_folders.lock().unwrap() == [window.path("out")]);
}

#[test]
fn a_file_that_would_grow_is_skipped_and_not_counted_unless_the_switch_is_off() {
    let mut window = Window::new();
    let plain = images::file_of(&bars(), ImageFormat::Bmp);
    window.write("a.bmp", &plain);
    window.write("photo.jpg", &images::jpeg());
    window.drop_files(&["a.bmp", "photo.jpg"]);
    assert!(window.is_on("Only if smaller"));
    window.choose("Variant", "pairs");
    window.click("Start");
    assert_eq!(window.files(), ["a.bmp", "a.rle", "photo.jpg"]);
    window.see("Skipped: no smaller");
    window.see("1 of 2 files done  ·  1 skipped");
    window.see(&format!("{} became {}", size(&plain), size(&window.read("a.rle"))));
    window.see(&wording::sentence(Report::LOSSY_SOURCE_GROWS));

    window.click("Only if smaller");
    window.click("Start");
    assert!(window.read("photo.rle").len() > images::jpeg().len() && !window.has("no smaller"));
}

#[test]
fn a_batch_keeps_all_frames_and_claims_no_saving_for_a_format_that_cannot() {
    let mut window = Window::new();
    window.write("a.tiff", &images::file_of(&images::pages(), ImageFormat::Tiff));
    window.click("Batch");
    window.drop_files(&["a.tiff"]);
    window.click("Start");
    assert_eq!(images::open_frames(&window.path("a.rle")), images::open_frames(&window.path("a.tiff")));
    window.see("% smaller");

    window.choose("Format", "TGA RLE");
    window.click("Start");
    window.see("Done, but the file has further frames");
    window.see("1 incomplete");
    assert!(!window.has("% smaller"));
}

#[test]
fn a_folder_of_rle_files_is_decoded_and_nothing_is_called_larger() {
    let mut window = Window::new();
    window.write("in/a.rle", &rle(&flag(), Choice::AUTO));
    window.write("in/sub/b.rle", &rle(&bars(), Choice::AUTO));
    window.drop_files(&["in"]);
    assert!(window.is_on("Decode"), "there is nothing else to do with .rle files");
    window.click("Start");
    assert_eq!(["in/a.png", "in/sub/b.png"].map(|name| images::open(&window.path(name)).bitmap), [flag(), bars()]);
    assert!(window.has("2 of 2 files done") && !window.has("larger"));
    window.drop_files(&["in/a.png"]);
    assert!(window.is_on("Compress") && window.has("0 of 1 file done"));
}

#[test]
fn a_damaged_file_fails_to_decode_unless_it_is_salvaged() {
    let mut window = Window::new();
    let file = rle(&images::two_strips(), images::plain(Variant::VARINT));
    window.write("in/cut.rle", &file[..file.len() - 1]);
    window.drop_files(&["in"]);
    window.click("Start");
    window.see("The .rle file is cut short");
    window.click("Salvage damaged files");
    window.click("Retry failed");
    assert!(window.has("Done, but the file is damaged: rows 512 to 1023") && window.has("1 incomplete"));
    assert_eq!(images::open(&window.path("in/cut.png")).bitmap.row(511), [200; 1024]);
}

#[test]
fn a_folder_with_no_input_says_so() {
    let mut window = Window::new();
    window.write("in/notes.txt", b"no image");
    window.drop_files(&["in"]);
    assert!(window.has("There are no images to compress here") && !window.is_enabled("Start"));
}

#[test]
fn the_goals_and_reduce_reach_the_files() {
    let mut window = Window::new();
    window.write("in/a.bmp", &images::file_of(&flag(), ImageFormat::Bmp));
    window.drop_files(&["in"]);
    window.click("Fast");
    window.choose("Reduce", "grey");
    window.click("Start");
    let source = images::open(&window.path("in/a.bmp")).bitmap;
    assert_eq!(
        window.read("in/a.rle"),
        rle(&Reduction::Gray.apply(&source, &Progress::new()).unwrap(), WholeImage::QUICK)
    );
    window.see("Done, but lossy, PSNR");
}

#[test]
fn a_second_run_skips_what_exists_and_only_the_broken_file_fails_until_it_is_retried() {
    let mut window = Window::new();
    let image = images::file_of(&bars(), ImageFormat::Bmp);
    window.write("in/a.bmp", &image);
    window.write("in/b.bmp", &image);
    window.write("in/broken.bmp", &image[..200]);
    window.drop_files(&["in"]);
    window.click("Start");
    for option in ["Fast", "Only if smaller", "Keep metadata", "Decode", "Compress"] {
        window.click(option);
    }
    window.see("2 of 3 files done  ·  1 failed");

    window.click("Start");
    window.see("0 of 3 files done  ·  2 skipped  ·  1 failed");
    window.see("Skipped: a.rle exists");

    window.write("in/broken.bmp", &image);
    window.click("Replace");
    window.write("in/a.rle", b"precious");
    window.click("Retry failed");
    window.see("1 of 3 files done  ·  2 skipped");
    assert!(window.read("in/a.rle") == b"precious" && !window.has("failed"));
}

#[test]
fn two_inputs_with_one_output_are_settled_by_each_choice() {
    let mut window = Window::new();
    window.write("a.bmp", &png(&bars()));
    window.write("a.png", &png(&flag()));
    window.write("a.rle", b"precious");
    window.drop_files(&["a.bmp", "a.png"]);
    window.click("Only if smaller");
    let [first, second] = [bars(), flag()].map(|bitmap| rle(&bitmap, Choice::AUTO));
    window.click("Start");
    window.see("2 skipped");

    window.click("Keep both");
    window.click("Start");
    window.see("Done as a-3.rle");
    assert_eq!(["a.rle", "a-2.rle", "a-3.rle"].map(|name| window.read(name)), [&b"precious"[..], &first, &second]);

    window.click("Replace");
    window.click("Start");
    window.see("Skipped: a.rle is another file's result");
    assert_eq!(window.read("a.rle"), first);
}

#[test]
fn a_later_run_replaces_neither_an_input_nor_an_earlier_result() {
    let mut window = Window::new();
    window.write("a.bmp", &png(&bars()));
    window.write("misnamed.rle", &png(&bars()));
    window.write("a.png", &png(&flag()));
    window.drop_files(&["a.bmp", "misnamed.rle"]);
    window.click("Only if smaller");
    window.click("Replace");
    window.click("Start");
    window.see("an input is never replaced");

    window.click("Add files");
    window.type_path("a.png");
    window.click("Continue");
    window.see("Skipped: a.rle is another file's result");
    assert_eq!((window.read("a.rle"), window.read("misnamed.rle")), (rle(&bars(), Choice::AUTO), png(&bars())));
    window.click("Clear");
    window.see("Drop files or folders here");
}

#[test]
fn a_batch_shows_progress_and_can_be_cancelled_and_continued() {
    let mut window = Window::new();
    window.write("a.png", &png(&bars()));
    // It is too large to run together with the other.
    window.write("b.bmp", &images::file_of(&images::grain(1100, 1000, PixelType::Gray8), ImageFormat::Bmp));
    window.drop_files(&["a.png", "b.bmp"]);
    window.click("Only if smaller");
    window.click("Fast");
    let second_job = window.hold(Checkpoint::BeforeBatchGroup(1));
    window.click_without_waiting("Start");
    window.step_until(|window| second_job.arrivals() == 1 && window.has("1 of 2 files done"));
    window.see("Progress of the batch");
    window.click_without_waiting("Cancel the batch");
    second_job.open();
    window.settle();
    assert_eq!(window.files(), ["a.png", "a.rle", "b.bmp"]);
    window.click("Continue");
    window.see("2 of 2 files done");
    assert_eq!(window.files(), ["a.png", "a.rle", "b.bmp", "b.rle"]);
}
