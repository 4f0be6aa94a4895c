//! Names, links, permissions and limits that only Unix has.

use std::{
    ffi::OsStr,
    fs::{self, Permissions},
    os::unix::{
        ffi::OsStrExt,
        fs::{PermissionsExt, symlink},
    },
    process::Command,
};

use rle_studio::{Bitmap, PixelType};

use crate::{common::Random, sandbox::*};

/// Runs a shell script in which `$RLE` is the command.
fn shell(sandbox: &Sandbox, script: &str) -> Run {
    Run(Command::new("sh").args(["-c", script]).env("RLE", RLE).current_dir(sandbox.path("")).output().unwrap())
}

fn mode(sandbox: &Sandbox, name: &str) -> u32 {
    sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn a_new_file_has_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
    let sandbox = Sandbox::new();
    shell(&sandbox, r#"umask 027; "$RLE" compress a.png"#).ok();
    assert_eq!(mode(&sandbox, "a.rle"), 0o640);
    fs::set_permissions(sandbox.path("a.rle"), Permissions::from_mode(0o604)).unwrap();
    sandbox.run("compress a.png --force").ok();
    assert_eq!(mode(&sandbox, "a.rle"), 0o604);
}

#[test]
fn a_write_that_fails_or_is_killed_leaves_the_old_file_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("noise.png", png(&Bitmap::new(99, 99, PixelType::Gray8, Random(1).bytes(99 * 99)).unwrap()));
    sandbox.write("noise.rle", "old");
    // Past this limit on a file's size the system kills the process, or fails the write if that signal is ignored.
    let limited = r#"ulimit -c 0; ulimit -f 2; exec "$RLE" compress noise.png --force"#;
    shell(&sandbox, &format!("trap '' XFSZ; {limited}")).fails("cannot write noise.rle");
    assert_eq!(sandbox.names(), ["a.png", "noise.png", "noise.rle"]);
    assert_eq!(shell(&sandbox, limited).0.status.code(), None);
    assert_eq!(sandbox.read("noise.rle"), b"old");
}

#[test]
fn an_input_is_safe_under_its_other_names() {
    let sandbox = Sandbox::new();
    symlink("a.png", sandbox.path("soft.rle")).unwrap();
    fs::hard_link(sandbox.path("a.png"), sandbox.path("hard.rle")).unwrap();
    sandbox.run("compress a.png -o soft.rle --force").fails("an input is never replaced");
    sandbox.run("compress a.png -o hard.rle --force").fails("an input is never replaced");
    if cfg!(target_os = "linux") {
        shell(&sandbox, r#""$RLE" decode - -o a.png --force < a.png"#).fails("an input is never replaced");
    }
}

#[test]
fn links_and_pipes_are_written_through_and_not_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("real.rle", "old");
    symlink("real.rle", sandbox.path("link.rle")).unwrap();
    symlink("nowhere", sandbox.path("broken.rle")).unwrap();
    sandbox.run("compress a.png -o broken.rle").fails("exists already");
    sandbox.run("compress a.png -o link.rle --force").ok();
    assert!(sandbox.path("link.rle").is_symlink());
    assert_eq!(sandbox.open("real.rle").bitmap, picture());

    let piped = shell(&sandbox, r#"mkfifo pipe; cat pipe & "$RLE" compress -q a.png -o pipe; wait"#).ok();
    assert_eq!(piped.bytes, sandbox.read("real.rle"));
}

#[test]
fn a_walk_survives_loops_pipes_and_what_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.write("in/z.png", png(&picture()));
    symlink(".", sandbox.path("in/loop")).unwrap();
    symlink("self.png", sandbox.path("in/self.png")).unwrap();
    symlink("../a.png", sandbox.path("in/linked.png")).unwrap();
    shell(&sandbox, "mkfifo in/pipe.png").ok();
    sandbox.run("compress -r in -o out").fails("error: in/self.png");
    assert!(sandbox.names().ends_with(&["out/linked.rle".into(), "out/z.rle".into()]));
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "needs a file system that takes any bytes as a name")]
fn any_name_works_and_stays_text() {
    let sandbox = Sandbox::new();
    let stem = ["図 =\"\x1b[2J\n\u{9b}\u{202e}".as_bytes(), b"\xff"].concat();
    let [input, output] = [".png", ".rle"].map(|extension| [&stem, extension.as_bytes()].concat());
    let (input, output) = (OsStr::from_bytes(&input), OsStr::from_bytes(&output));
    sandbox.write(input, png(&picture()));
    let run = |words: &str, name: &OsStr, status| {
        let args: Vec<_> = words.split(' ').map(OsStr::new).chain([name]).collect();
        let printed = sandbox.run_args(&args).ends_with(status);
        let shown = printed.text().to_owned() + &printed.messages;
        assert!(shown.contains('図') && !shown.contains(['\x1b', '\u{9b}', '\u{202e}']), "{words}: {shown:?}");
        printed
    };
    assert!(run("compress", input, 0).text().starts_with(r#"図 ="\u{1b}[2J\n\u{9b}\u{202e}\xff.png -> "#));
    assert_eq!(sandbox.open(output).bitmap, picture());
    assert_eq!(run("compress --force --json", input, 0).json()["files"][0]["input"], *input.to_string_lossy());
    run("compress", input, 1);
    run("compare", input, 0);
    run("info", output, 0);
    run("verify", output, 0);
    run("info a.png", output, 0);
    run("compare a.png", output, 2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_a_failure() {
    let sandbox = Sandbox::new();
    for words in ["compress a.png -o -", "compress a.png", "compare a.png", "bytes encode --variant unbuffered"] {
        shell(&sandbox, &format!(r#""$RLE" {words} < a.png > /dev/full"#)).fails("standard output: No space left");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_is_refused_before_it_is_read() {
    let sandbox = Sandbox::new();
    fs::File::create(sandbox.path("sparse.ppm")).unwrap().set_len(3 << 30).unwrap();
    shell(&sandbox, r#"ulimit -v 500000; "$RLE" compress sparse.ppm"#).fails("too large: 3221225472 bytes");
}

#[test]
#[cfg(target_os = "linux")]
fn an_endless_stream_meets_the_limit_before_it_takes_twice_the_memory() {
    for words in ["bytes encode --variant pairs", "compress - -o out.rle"] {
        let script = format!(r#"ulimit -v 240000; "$RLE" {words} --max-bytes 128M < /dev/zero"#);
        shell(&Sandbox::new(), &script).fails("the limit is 134217728");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes 70 MB of disk and some time"]
fn an_a0_scan_at_600_dpi_comes_back_within_2_gb() {
    let (sandbox, (width, height)) = (Sandbox::new(), (19_866_usize, 28_087));
    let mut scan = format!("P4\n{width} {height}\n").into_bytes();
    let start = scan.len();
    let mut random = Random(1);
    scan.resize(start + width.div_ceil(8) * height, 0);
    for row in scan[start..].chunks_mut(width.div_ceil(8)) {
        for _ in 0..20 {
            row[random.below(width / 8)] = random.below(256) as u8;
        }
    }
    sandbox.write("scan.pbm", &scan);
    let script =
        r#"ulimit -v 2000000; "$RLE" compress scan.pbm --threads 2 && "$RLE" decode scan.rle -o back.pbm --threads 2"#;
    shell(&sandbox, script).ok();
    assert!(sandbox.read("back.pbm") == scan);
}

#[test]
fn a_replaced_file_keeps_its_owner_where_that_is_allowed() {
    use std::os::unix::fs::{MetadataExt, chown};

    let sandbox = Sandbox::new();
    sandbox.write("a.rle", "old");
    // Only root may give the file away. For anyone else it stays their own.
    _ = chown(sandbox.path("a.rle"), Some(1234), Some(5678));
    let owner = || sandbox.path("a.rle").metadata().map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    let before = owner();
    sandbox.run("compress a.png --force").ok();
    assert_eq!(owner(), before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_error_at_every_stage_of_encoding() {
    let sandbox = Sandbox::new();
    sandbox.write("big.pgm", [&b"P5 3000 3000 255\n"[..], &Random(1).bytes(9_000_000)].concat());
    let run_within = |megabytes: u32, words: &str| {
        shell(&sandbox, &format!("ulimit -v {}; MALLOC_ARENA_MAX=1 $RLE {words} --threads 1", megabytes << 10))
    };
    let floor =
        (8..400).step_by(4).find(|&megabytes| run_within(megabytes, "info a.png").0.status.success()).unwrap() + 4;
    let outputs = ["compress -o x.rle --variant varint", "compress -o x.tga", "decode -o x.png", "decode -o x.gif"];
    for words in outputs.into_iter().chain(["compress -o x.c --variant jump"]) {
        let runs = (floor..floor + 80).step_by(5).map(|megabytes| run_within(megabytes, &format!("{words} big.pgm")));
        let failures = runs.take_while(|run| !run.0.status.success()).map(|run| run.fails("not enough memory"));
        assert!(failures.count() > 0, "{words}");
    }
}
