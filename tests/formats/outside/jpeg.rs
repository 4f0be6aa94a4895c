//! Our JPEG reader against libjpeg-turbo, over a grid of files from its `cjpeg`.

use std::{fs, process::Command};

use rle_studio::{
    PixelType,
    formats::{self, ImageFormat},
};

use crate::{common::sample_bitmap, support::*};

const SAMPLINGS: [&str; 14] = [
    "1x1",
    "2x1",
    "1x2",
    "2x2",
    "4x1",
    "1x4",
    "4x2",
    "3x2",
    "1x1,2x2,2x2",
    "1x1,2x1,1x1",
    "2x2,2x1,1x2",
    "2x1,1x2,1x1",
    "4x1,2x1,1x1",
    "1x2,1x2,1x2",
];
const SCRIPTS: [&str; 6] = [
    "0 1 2;",
    "0; 1; 2;",
    "1; 2; 0;",
    "0; 1 2;",
    "0 2; 1;",
    "0 1 2: 0 0 0 1; 0: 1 5 0 1; 1: 1 63 0 0; 2: 1 63 0 0; 0: 6 63 0 1; 0: 1 63 1 0; 0 1 2: 0 0 1 0;",
];
const RESTARTS: [&str; 3] = ["0", "1", "3B"];
const CODINGS: [&str; 3] = ["-baseline", "-arithmetic", "-rgb"];

#[test]
#[ignore = "needs cjpeg and djpeg"]
fn every_sampling_scan_script_and_restart_interval_has_the_pixels_of_libjpeg_turbo() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| {
        let words: Vec<_> = line.split(' ').collect();
        let output = Command::new(words[0]).args(&words[1..]).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    };
    let grid = SAMPLINGS.iter().flat_map(|sampling| SCRIPTS.map(|script| (sampling, script)));
    for ((sampling, script), seed) in grid.zip(0..) {
        let [width, height] = [[67, 45], [3, 2], [32, 33], [50, 16], [5, 71]][seed as usize % 5];
        let image = formats::write(&sample_bitmap(PixelType::Rgb8, width, height, seed), ImageFormat::Ppm).unwrap();
        fs::write(folder.path().join("in.ppm"), image.bytes).unwrap();
        fs::write(folder.path().join("script"), script).unwrap();
        for (restart, coding) in RESTARTS.iter().flat_map(|restart| CODINGS.map(|coding| (restart, coding))) {
            let line =
                format!("cjpeg {coding} -sample {sampling} -scans script -restart {restart} -outfile a.jpg in.ppm");
            run(&line);
            let ours = read(&fs::read(folder.path().join("a.jpg")).unwrap());
            assert!(ours.data() == read(&run("djpeg a.jpg")).data(), "{line} with {script} at {width} x {height}");
        }
    }
}
