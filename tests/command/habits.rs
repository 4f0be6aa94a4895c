//! What users of other tools type, and the outputs that they expect.

use std::{fs::File, io::Read, process::Command};

use rle_studio::{
    Bitmap, FrameSource, Limits, PixelType, Progress, Sequence, files,
    formats::{self, ImageFormat},
};

use crate::{
    common::{sample_animation, sample_bitmap, shared},
    sandbox::{Sandbox, picture, png},
};

fn frames_of(sandbox: &Sandbox, name: &str) -> Sequence {
    Sequence::read(files::open_whole(&sandbox.path(name), Limits::default(), &Progress::new()).unwrap().source())
        .unwrap()
}

fn write_rle(sandbox: &Sandbox, name: &str, source: &dyn FrameSource) {
    let encoder = rle_studio::Encoder::for_frames(source);
    sandbox.write(name, encoder.encode(rle_studio::WholeImage::QUICK).unwrap().bytes);
}

#[test]
fn encode_and_decompress_are_other_names() {
    let sandbox = Sandbox::new();
    sandbox.run("encode a.png").ok();
    sandbox.run("decompress a.rle -o back.png").ok();
    assert_eq!(sandbox.open("back.png").bitmap, picture());
    assert!(sandbox.run("completions bash").ok().text().contains("decompress"));
}

#[test]
fn fast_and_best_are_quick_and_auto_max() {
    let sandbox = Sandbox::new();
    for (flag, variant) in [("--fast", "quick"), ("--best", "auto-max")] {
        let by_name = sandbox.run(&format!("compress a.png -o - --variant {variant}")).ok().bytes;
        assert_eq!(sandbox.run(&format!("compress a.png -o - {flag}")).ok().bytes, by_name);
        sandbox.run(&format!("compress a.png {flag} --variant pairs")).misused("cannot be used with");
    }
    sandbox.run("compress a.png --fast --best").misused("cannot be used with");
}

#[test]
fn verify_prints_json() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png").ok();
    sandbox.write("cut.rle", &sandbox.read("a.rle")[..40]);
    let report = sandbox.run("verify a.rle cut.rle --json").fails("cut.rle").json();
    assert_eq!(report["files"][0], serde_json::json!({ "input": "a.rle", "ok": true, "error": null }));
    assert_eq!(report["files"][1]["ok"], false);
    assert!(report["files"][1]["error"].as_str().unwrap().contains("cut short"));
}

#[test]
fn info_takes_several_files_and_goes_on_after_a_bad_one() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png").ok();
    let [first, second] = ["a.png", "a.rle"].map(|name| sandbox.run(&format!("info {name}")).ok());
    let both = sandbox.run("info a.png missing.png a.rle").fails("missing.png");
    assert_eq!(both.text(), format!("{}\n{}", first.text(), second.text()));

    let report = sandbox.run("info a.png missing.png --json").fails("missing.png").json();
    assert_eq!(report["files"][0], sandbox.run("info a.png --json").ok().json());
    assert_eq!(report["files"][1]["input"], "missing.png");
    assert!(report["files"][1]["error"].is_string());
}

#[test]
fn tif_is_another_spelling_of_tiff() {
    let sandbox = Sandbox::new();
    for command in ["compress", "decode"] {
        let [short, long] = ["tif", "tiff"].map(|it| sandbox.run(&format!("{command} a.png -o - --format {it}")).ok());
        assert_eq!(short.bytes, long.bytes);
    }
}

#[test]
fn an_output_without_its_option_gets_a_hint() {
    let sandbox = Sandbox::new();
    sandbox.run("compress a.png -o b.rle").ok();
    sandbox.run("decode b.rle back.png").fails("to write to it, use -o back.png");
    sandbox.run("compress a.png out.rle").fails("to write to it, use -o out.rle");
    assert!(!sandbox.run("decode b.rle gone.rle -o out").fails("gone.rle").messages.contains("use -o"));
}

#[test]
fn compress_makes_a_smaller_tiff_with_the_same_pages() {
    let sandbox = Sandbox::new();
    let pages = PixelType::ALL.iter().map(|&pixel_type| sample_bitmap(pixel_type, 131, 40, 1));
    let pages = Sequence::new(pages.collect(), None).unwrap();
    write_rle(&sandbox, "scan.rle", &pages);
    sandbox.run("decode scan.rle -o plain.tiff").ok();
    sandbox.run("decode scan.rle --compress").ok();
    assert!(frames_of(&sandbox, "scan.tiff") == frames_of(&sandbox, "plain.tiff"));
    assert!(sandbox.read("scan.tiff").len() < sandbox.read("plain.tiff").len() / 2);
    sandbox.run("decode scan.rle --compress -o x.png").misused("only TIFF");
}

/// Pages of black and white that are hard for a fax coder, and ones that only Deflate can hold.
fn awkward_pages() -> Sequence {
    let mut pages = Vec::new();
    for width in [1, 2, 7, 8, 9, 63, 64, 65, 2560, 2561, 5200, 32_767, 32_768] {
        let plain = |byte| Bitmap::new(width, 3, PixelType::Gray1, vec![byte; 3 * width.div_ceil(8) as usize]).unwrap();
        pages.extend([0x00, 0xff, 0x55, 0xaa].map(plain));
        pages.push(sample_bitmap(PixelType::Gray1, width, 30, width.into()));
    }
    let smooth = (0..90 * 90_u32).flat_map(|at| [at * 7, at * 5, at * 3].map(|it| (it as u16).to_be_bytes())).flatten();
    pages.push(Bitmap::new(90, 90, PixelType::Rgb16, smooth.collect()).unwrap());
    pages.push(
        Bitmap::new(90, 90, PixelType::Gray8, (0..90 * 90_u32).map(|at| (at * at / 900) as u8).collect()).unwrap(),
    );
    Sequence::new(pages, None).unwrap()
}

#[test]
fn group_4_and_the_predictor_keep_awkward_pages() {
    let sandbox = Sandbox::new();
    sandbox.write("pages.tiff", formats::write_compressed_tiff(&awkward_pages()).unwrap().bytes);
    assert!(frames_of(&sandbox, "pages.tiff") == awkward_pages());

    let palette = vec![[255; 4], [0, 0, 0, 255]];
    let indexed = Bitmap::with_palette(8, 1, PixelType::Indexed1, vec![0b1100_0001], palette).unwrap();
    let written = formats::write_compressed_tiff(&indexed).unwrap();
    assert_eq!(written.losses, [formats::Loss::Palette]);
    assert_eq!(formats::read(&written.bytes, Limits::default()).unwrap().bitmap.data(), [0b0011_1110]);
}

fn run_tool(sandbox: &Sandbox, words: &str) -> String {
    let (program, arguments) = words.split_once(' ').unwrap();
    let output = Command::new(program).args(arguments.split(' ')).current_dir(sandbox.path("")).output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{words}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs libtiff's tools"]
fn libtiff_reads_compressed_tiff() {
    let sandbox = Sandbox::new();
    sandbox.write("pages.tiff", formats::write_compressed_tiff(&awkward_pages()).unwrap().bytes);
    let description = run_tool(&sandbox, "tiffinfo pages.tiff");
    assert!(["CCITT Group 4", "Deflate", "horizontal differencing"].iter().all(|it| description.contains(it)));
    run_tool(&sandbox, "tiffcp -c none pages.tiff plain.tiff");
    let plain = frames_of(&sandbox, "plain.tiff");
    assert!(plain.frames().iter().map(Bitmap::data).eq(awkward_pages().frames().iter().map(Bitmap::data)));
}

#[test]
#[ignore = "needs the reference images"]
fn shared_faxes_come_back_at_their_own_size() {
    let sandbox = Sandbox::new();
    let fax = std::fs::read(shared().join("frames/pages/fax.tif")).unwrap();
    sandbox.write("fax.tif", &fax);
    sandbox.run("compress fax.tif --fast").ok();
    sandbox.run("decode fax.rle --compress").ok();
    assert!(100 * sandbox.read("fax.tiff").len() <= 105 * fax.len(), "{}", sandbox.read("fax.tiff").len());
    assert!(frames_of(&sandbox, "fax.tiff") == frames_of(&sandbox, "fax.tif"));
}

fn colors(bitmap: &Bitmap) -> Vec<[u8; 4]> {
    (0..bitmap.height()).flat_map(|y| bitmap.row_rgba8(y)).collect()
}

/// Every third pixel is transparent, and has a colour all the same.
fn with_hidden_colors() -> Bitmap {
    let mut data = sample_bitmap(PixelType::Rgba8, 37, 11, 1).into_data();
    for alpha in data.iter_mut().skip(3).step_by(12) {
        *alpha = 0;
    }
    Bitmap::new(37, 11, PixelType::Rgba8, data).unwrap()
}

#[test]
fn webp_is_exact_also_under_transparent_pixels() {
    let sandbox = Sandbox::new();
    write_rle(&sandbox, "hidden.rle", &with_hidden_colors());
    assert_eq!(sandbox.run("decode hidden.rle -o hidden.webp").ok().messages, "");
    assert_eq!(sandbox.open("hidden.webp").bitmap, with_hidden_colors());

    for &pixel_type in PixelType::ALL {
        let frames = sample_animation(pixel_type, 21, 9, 8);
        let written = formats::write_frames(&frames, ImageFormat::WebP).unwrap();
        assert_eq!(written.losses.contains(&formats::Loss::Depth), pixel_type.depth() == 16, "{pixel_type}");
        sandbox.write("clip.webp", written.bytes);
        let back = frames_of(&sandbox, "clip.webp");
        assert!(back.frames().iter().map(colors).eq(frames.frames().iter().map(colors)), "{pixel_type}");
        let timing = |it: &Sequence| it.animation().map(|it| (it.loop_count, it.delays[7].as_millis()));
        assert_eq!(timing(&back), timing(&frames));
    }
    sandbox.write("wide.png", png(&sample_bitmap(PixelType::Gray1, 16_384, 1, 1)));
    sandbox.run("decode wide.png -o wide.webp").fails("a side can be 16383 pixels at most");
}

#[test]
#[ignore = "needs libwebp's tools and Pillow"]
fn libwebp_reads_our_webp() {
    let sandbox = Sandbox::new();
    sandbox.write("still.webp", formats::write(&with_hidden_colors(), ImageFormat::WebP).unwrap().bytes);
    run_tool(&sandbox, "dwebp -quiet still.webp -pam -o still.pam");
    assert_eq!(sandbox.open("still.pam").bitmap, with_hidden_colors());

    let frames = sample_animation(PixelType::Rgba8, 21, 9, 8);
    sandbox.write("clip.webp", formats::write_frames(&frames, ImageFormat::WebP).unwrap().bytes);
    run_tool(&sandbox, "webpinfo -quiet clip.webp");
    let script = "from PIL import Image, ImageSequence\n\
        for index, frame in enumerate(ImageSequence.Iterator(Image.open('clip.webp'))): frame.save(f'{index}.png')";
    sandbox.write("split.py", script);
    run_tool(&sandbox, &format!("{} split.py", std::env::var("PYTHON").unwrap_or("python3".to_owned())));
    for (index, frame) in frames.frames().iter().enumerate() {
        assert_eq!(colors(&sandbox.open(format!("{index}.png")).bitmap), colors(frame), "frame {index}");
    }
}

#[test]
fn frames_can_be_written_as_numbered_files() {
    let sandbox = Sandbox::new();
    let frames = sample_animation(PixelType::Rgb8, 9, 5, 11);
    write_rle(&sandbox, "clip.rle", &frames);
    let printed = sandbox.run("decode clip.rle --numbered -o out/").ok();
    assert!(printed.text().replace('\\', "/").starts_with("clip.rle -> out/clip-01.png to out/clip-11.png: "));
    assert!(printed.messages.contains("frame timing"));
    for (frame, number) in frames.frames().iter().zip(1..) {
        assert_eq!(sandbox.open(format!("out/clip-{number:02}.png")).bitmap, *frame);
    }

    std::fs::remove_file(sandbox.path("out/clip-01.png")).unwrap();
    sandbox.run("decode clip.rle --numbered -o out/").fails("clip-02.png: it exists already");
    assert!(!sandbox.path("out/clip-01.png").exists());
    let report = sandbox.run("decode clip.rle --numbered -o out/ --skip-existing --json").ok().json();
    assert_eq!(report["files"][0]["numbered_outputs"].as_array().unwrap().len(), 11);
    assert_eq!(sandbox.open("out/clip-01.png").bitmap, frames.frames()[0]);
    sandbox.run("decode clip.rle --numbered -o -").misused("--numbered writes several files");
}

#[test]
fn a_damaged_frame_leaves_no_numbered_files() {
    let sandbox = Sandbox::new();
    write_rle(&sandbox, "clip.rle", &sample_animation(PixelType::Rgb8, 9, 5, 3));
    let whole = sandbox.read("clip.rle");
    sandbox.write("clip.rle", &whole[..whole.len() - 1]);
    sandbox.run("decode clip.rle --numbered").fails("frame 3");
    assert_eq!(sandbox.names(), ["a.png", "clip.rle"]);
}

#[test]
fn a_thumbnail_reaches_a_program_that_holds_the_empty_output_open() {
    let sandbox = Sandbox::new();
    sandbox.write("thumb.png", []);
    let mut held = File::open(sandbox.path("thumb.png")).unwrap();
    sandbox.run("thumbnail a.png -o thumb.png").fails("it exists already");
    sandbox.run("thumbnail --size 128 --force -o thumb.png a.png").ok();
    let mut bytes = Vec::new();
    held.read_to_end(&mut bytes).unwrap();
    assert_eq!(formats::read(&bytes, Limits::default()).unwrap().bitmap.width(), picture().width());
}
