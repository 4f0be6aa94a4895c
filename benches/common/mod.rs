//! What the benchmarks share: their images, their peers and their clock.

#![allow(dead_code, reason = "each benchmark uses a part of it")]

pub mod contender;

use std::{
    collections::BTreeMap,
    env,
    error::Error,
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use rle_studio::{Bitmap, Limits, PixelType, Progress, files};

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub struct Image {
    /// Its path from the [`folder`].
    pub name: PathBuf,
    pub bitmap: Bitmap,
    pub file_bytes: u64,
}

/// The folder that `RLE_IMAGES` names, or else the built-in samples.
pub fn folder() -> PathBuf {
    env::var_os("RLE_IMAGES").map_or_else(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/samples"), Into::into)
}

/// The images in the [`folder`] and its subfolders. Other files are named and skipped.
pub fn images() -> Result<Vec<Image>> {
    let folder = folder();
    let mut images = Vec::new();
    for entry in walkdir::WalkDir::new(&folder).sort_by_file_name() {
        let path = entry?.into_path();
        match files::open(&path, Limits::default(), &Progress::new()) {
            Ok(opened) => {
                let name = path.strip_prefix(&folder)?.to_owned();
                images.push(Image { name, bitmap: opened.bitmap, file_bytes: opened.source_bytes });
            }
            Err(error) if path.is_file() => eprintln!("skipped {error}"),
            Err(_) => {}
        }
    }
    if images.is_empty() { Err(format!("no images in {}", folder.display()).into()) } else { Ok(images) }
}

/// The images of each subfolder.
pub fn classes(images: &[Image]) -> BTreeMap<PathBuf, Vec<&Image>> {
    let mut classes = BTreeMap::<_, Vec<_>>::new();
    for image in images {
        classes.entry(Path::new(".").join(image.name.parent().unwrap_or(Path::new("")))).or_default().push(image);
    }
    classes
}

pub fn to_ppm(rgb: &Bitmap) -> Vec<u8> {
    [format!("P6\n{} {}\n255\n", rgb.width(), rgb.height()).as_bytes(), rgb.data()].concat()
}

/// The image's colours, without its alpha.
pub fn to_rgb(bitmap: &Bitmap) -> Result<Bitmap> {
    let pixels = (0..bitmap.height()).flat_map(|y| bitmap.row_rgba8(y));
    let data = pixels.flat_map(|[red, green, blue, _]| [red, green, blue]).collect();
    Ok(Bitmap::new(bitmap.width(), bitmap.height(), PixelType::Rgb8, data)?)
}

/// The seconds that the fastest of several runs takes.
pub fn best_seconds(runs: usize, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..runs {
        let start = Instant::now();
        work()?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(best)
}

/// Returns the seconds that a command takes. Its output is removed first, so that none pays for replacing a file.
pub fn run(line: &str, folder: &Path) -> Result<f64> {
    let words: Vec<_> = line.split(' ').collect();
    // The first word with a dot is the input, and the second the output.
    if let Some(output) = words.iter().filter(|word| word.contains('.')).nth(1) {
        _ = fs::remove_file(folder.join(output));
    }
    let program = if words[0] == "rle" { option_env!("CARGO_BIN_EXE_rle").unwrap_or("rle") } else { words[0] };
    let mut command = Command::new(program);
    command.args(&words[1..]).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    best_seconds(1, || if command.status()?.success() { Ok(()) } else { Err(format!("`{line}` failed").into()) })
}

/// The [`folder`]'s `peers.tsv`, if it has one: a row for each file, and a column of sizes for each other coder.
pub struct Peers(Vec<Vec<String>>);

impl Peers {
    pub fn read() -> Self {
        let table = fs::read_to_string(folder().join("peers.tsv")).unwrap_or_default();
        Self(table.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect())
    }

    pub fn names(&self) -> &[String] {
        self.0.first().map_or(&[], Vec::as_slice)
    }

    pub fn size(&self, file: &Path, peer: &str) -> Option<u64> {
        let column = self.names().iter().position(|name| name == peer)?;
        self.0.iter().find(|row| Path::new(&row[0]) == file)?.get(column)?.parse().ok()
    }
}
