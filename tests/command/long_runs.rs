//! The options for folders that take hours: dry runs, exclusions, preserved times, and resuming.

use std::{
    fs::{self, File},
    time::{Duration, SystemTime},
};

use rle_studio::{Metadata, PixelType, Text};

use crate::{
    common::{sample_animation, sample_bitmap},
    sandbox::{Sandbox, picture, png},
};

fn other_picture() -> Vec<u8> {
    png(&sample_bitmap(PixelType::Rgb8, 37, 11, 2))
}

fn modified(sandbox: &Sandbox, name: &str) -> SystemTime {
    fs::metadata(sandbox.path(name)).unwrap().modified().unwrap()
}

/// Sets a time long ago, so that a file that is written again shows.
fn age(sandbox: &Sandbox, name: &str) -> SystemTime {
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_700);
    File::options().write(true).open(sandbox.path(name)).unwrap().set_modified(time).unwrap();
    time
}

#[test]
fn a_dry_run_writes_nothing_and_reports_what_the_real_run_does() {
    for command in
        ["compress -r in -o out/deep", "compress -r in -o out --format c", "decode in/b.png -o out/ --format ppm"]
    {
        let sandbox = Sandbox::new();
        sandbox.write("in/b.png", png(&picture()));
        sandbox.write("in/sub/c.png", other_picture());
        sandbox.write("in/sub/d.png", other_picture());
        let before = sandbox.names();
        let dry = sandbox.run(&format!("{command} --dry-run")).ok();
        assert_eq!(sandbox.names(), before);
        assert!(!sandbox.path("out").exists());
        assert!(dry.text().lines().all(|line| line.starts_with("dry run: ")), "{}", dry.text());
        assert_eq!(dry.text().replace("dry run: ", ""), sandbox.run(command).ok().text());
    }
}

#[test]
fn a_dry_run_fails_where_the_real_run_would() {
    let sandbox = Sandbox::new();
    sandbox.run("decode a.png -o a.bmp").ok();
    sandbox.run("compress a.png a.bmp --dry-run").fails("another output has that name");
    sandbox.run("compress a.png -o missing/a.rle --dry-run").fails("cannot write missing/a.rle");
    sandbox.write("a.rle", "old");
    sandbox.run("compress a.png --dry-run").fails("it exists already");
    assert_eq!(sandbox.run("compress a.png --dry-run --force --json").ok().json()["dry_run"], true);
    assert_eq!(sandbox.read("a.rle"), b"old");
}

#[test]
fn a_dry_run_writes_nothing_for_streams_or_sets() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", other_picture());
    assert!(sandbox.run("compress a.png -o - --dry-run").ok().text().starts_with("dry run: a.png -> standard output"));
    sandbox.feed("compress - -o in.rle --dry-run", png(&picture())).ok();
    sandbox.run("compress a.png b.png -o set.c --dry-run").ok();
    assert_eq!(sandbox.names(), ["a.png", "b.png"]);
}

#[test]
fn exclude_leaves_out_names_paths_and_whole_folders() {
    let all = ["in/a.png", "in/b.tmp.png", "in/old/c.png", "in/sub/d.png", "in/sub/old/e.png"];
    for (patterns, taken) in [
        ("--exclude *.tmp.png", "acde"),
        ("--exclude old", "abd"),
        ("--exclude old/ --exclude ?.tmp.*", "ad"),
        ("--exclude sub/old", "abcd"),
        ("--exclude ./old", "abde"),
        ("--exclude in/sub/*.png", "abce"),
        ("--exclude sub/**/*.png", "abc"),
        ("--exclude [a-c].png", "bde"),
    ] {
        let sandbox = Sandbox::new();
        for name in all {
            sandbox.write(name, png(&picture()));
        }
        let report = sandbox.run(&format!("compress -r in -o out --fast --dry-run --json {patterns}")).ok().json();
        let initial = |file: &serde_json::Value| {
            file["input"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap().chars().next().unwrap()
        };
        assert_eq!(report["files"].as_array().unwrap().iter().map(initial).collect::<String>(), taken, "{patterns}");
    }
}

#[test]
fn exclude_applies_to_named_files_and_sets_and_refuses_a_bad_pattern() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", other_picture());
    sandbox.run("compress a.png b.png --exclude b.*").ok();
    assert_eq!(sandbox.names(), ["a.png", "a.rle", "b.png"]);
    assert!(sandbox.run("compress a.png b.png -o set.c --exclude b.*").ok().messages.contains("images in the set: 1"));
    sandbox.run("compress a.png --exclude [a").misused("\"[a\" is no valid pattern");
}

#[test]
fn preserve_gives_the_output_its_sources_time() {
    let sandbox = Sandbox::new();
    let time = age(&sandbox, "a.png");
    sandbox.run("compress a.png --preserve").ok();
    sandbox.run("decode a.rle -o back.ppm --preserve").ok();
    sandbox.run("decode a.rle -o plain.ppm").ok();
    assert_eq!([modified(&sandbox, "a.rle"), modified(&sandbox, "back.ppm")], [time; 2]);
    assert_ne!(modified(&sandbox, "plain.ppm"), time);
    sandbox.run("compress a.png -o - --preserve").misused("--preserve needs a file");
}

#[cfg(unix)]
#[test]
fn preserve_gives_the_output_its_sources_mode_but_for_the_set_id_bits() {
    use std::os::unix::fs::PermissionsExt;

    let sandbox = Sandbox::new();
    sandbox.write("a.rle", "old");
    fs::set_permissions(sandbox.path("a.png"), fs::Permissions::from_mode(0o4450)).unwrap();
    sandbox.run("compress a.png --preserve --force").ok();
    assert_eq!(fs::metadata(sandbox.path("a.rle")).unwrap().permissions().mode() & 0o7777, 0o450);
}

#[test]
fn skip_existing_resumes_a_run() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", other_picture());
    sandbox.run("compress a.png --variant pairs").ok();
    let time = age(&sandbox, "a.rle");
    let report = sandbox.run("compress a.png b.png --skip-existing --json").ok().json();
    let [first, second] = [&report["files"][0], &report["files"][1]];
    assert_eq!([&first["up_to_date"], &first["skipped"], &second["skipped"]], [true, true, false]);
    assert_eq!([&first["output"], &first["variant"]], ["a.rle", "pairs"]);
    assert_eq!(first["bytes"], sandbox.read("a.rle").len());
    assert_eq!(modified(&sandbox, "a.rle"), time);

    let again = sandbox.run("compress a.png b.png --skip-existing --force").ok();
    assert!(again.text().contains("a.png: skipped, since a.rle holds it already"), "{}", again.text());
    assert!(again.text().contains("0 done, 0 failed, 2 skipped"), "{}", again.text());
    assert_eq!(modified(&sandbox, "a.rle"), time);
}

#[test]
fn skip_existing_names_a_stale_or_foreign_output_and_replaces_it_only_by_force() {
    let whole = rle_studio::encode(&picture()).unwrap();
    let mut metadata = Metadata::default();
    metadata.texts.push(Text::new("Author", "me"));
    for (existing, reason) in [
        (rle_studio::encode(&sample_bitmap(PixelType::Rgb8, 37, 11, 2)).unwrap(), "it has other pixels"),
        (rle_studio::encode(&sample_bitmap(PixelType::Rgb8, 11, 37, 1)).unwrap(), "it has other pixels"),
        (rle_studio::encode(&picture().with_metadata(metadata)).unwrap(), "it has other metadata"),
        (whole[..whole.len() - 1].to_vec(), "it cannot be read: the .rle file is cut short"),
        (Vec::new(), "it cannot be read"),
        (png(&picture()), "its format is PNG"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("a.rle", &existing);
        let printed =
            sandbox.run("compress a.png --skip-existing").fails(&format!("a.rle: it exists already, but {reason}"));
        assert!(printed.messages.contains("--force"));
        assert_eq!(sandbox.read("a.rle"), existing);
        sandbox.run("compress a.png --skip-existing --force").ok();
        assert_eq!(sandbox.read("a.rle"), whole);
    }
}

#[test]
fn skip_existing_checks_every_frame() {
    let sandbox = Sandbox::new();
    let frames = sample_animation(PixelType::Rgb8, 9, 9, 3);
    let apng = rle_studio::formats::write_frames(&frames, rle_studio::formats::ImageFormat::Png).unwrap();
    sandbox.write("clip.png", apng.bytes);
    sandbox.run("compress clip.png --frame 1").ok();
    sandbox.run("compress clip.png --frame 1 --skip-existing").ok();
    sandbox.run("compress clip.png --skip-existing").fails("another number of frames");
    sandbox.run("compress clip.png --force").ok();
    let mut damaged = sandbox.read("clip.rle");
    *damaged.last_mut().unwrap() ^= 1;
    sandbox.write("clip.rle", damaged);
    sandbox.run("compress clip.png --skip-existing").fails("it cannot be read: frame 3");
}

#[test]
fn skip_existing_follows_the_settings_and_the_format() {
    let sandbox = Sandbox::new();
    for command in
        ["compress a.png --reduce colors=4", "compress a.png -o a.c", "decode a.png -o a.gif", "decode a.png -o a.tiff"]
    {
        sandbox.run(command).ok();
        assert!(
            sandbox.run(&format!("{command} --skip-existing")).ok().text().contains("holds it already"),
            "{command}"
        );
    }
    sandbox.run("compress a.png --skip-existing").fails("it has other pixels");
    sandbox.run("compress a.png -o a.c --pixel l8 --skip-existing").fails("another text");
    // Other bytes, and the same image.
    assert!(sandbox.run("decode a.png -o a.tiff --compress --skip-existing").ok().text().contains("holds it already"));

    let whole = png(&picture());
    sandbox.write("cut.png", &whole[..whole.len() - 12]);
    sandbox.run("decode a.tiff -o cut.png --skip-existing").fails("it is not whole");
}

#[test]
fn an_output_that_was_skipped_is_not_replaced_for_a_later_input() {
    let sandbox = Sandbox::new();
    sandbox.write("b.png", other_picture());
    sandbox.run("decode b.png -o a.tiff").ok();
    sandbox.run("compress a.png").ok();
    sandbox.run("compress a.png a.tiff --skip-existing --force").fails("another output has that name");
    assert_eq!(sandbox.open("a.rle").bitmap, picture());
    sandbox.run("decode a.png --skip-existing").fails("an input is never replaced");
}
