use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Output,
};

use assert_cmd::Command;
use rle_studio::{
    Bitmap, Limits, PixelType, Progress, files,
    formats::{self, ImageFormat},
};
use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::common::sample_bitmap;

pub const RLE: &str = env!("CARGO_BIN_EXE_rle");

/// The image in `a.png`.
pub fn picture() -> Bitmap {
    sample_bitmap(PixelType::Rgb8, 37, 11, 1)
}

pub fn png(bitmap: &Bitmap) -> Vec<u8> {
    formats::write(bitmap, ImageFormat::Png).unwrap().bytes
}

/// A folder to run the command in. It starts with `a.png`.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("a.png", png(&picture()));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn open(&self, name: impl AsRef<Path>) -> files::Opened {
        files::open(&self.path(name), Limits::default(), &Progress::new()).unwrap()
    }

    /// All that is no folder, hidden files too, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = WalkDir::new(self.0.path()).sort_by_file_name().into_iter().map(Result::unwrap);
        let name = |path: &Path| path.strip_prefix(self.0.path()).unwrap().to_string_lossy().replace('\\', "/");
        entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| name(entry.path())).collect()
    }

    pub fn run(&self, words: &str) -> Run {
        self.feed(words, [])
    }

    pub fn feed(&self, words: &str, input: impl Into<Vec<u8>>) -> Run {
        Run(Command::new(RLE).current_dir(&self.0).args(words.split_whitespace()).write_stdin(input).output().unwrap())
    }

    pub fn run_args(&self, args: &[&OsStr]) -> Run {
        Run(Command::new(RLE).current_dir(&self.0).args(args).output().unwrap())
    }
}

#[must_use = "check how it ended"]
pub struct Run(pub Output);

impl Run {
    /// Checks that the command succeeded, and returns what it printed.
    #[track_caller]
    pub fn ok(self) -> Printed {
        self.ends_with(0)
    }

    /// Checks that an input failed with a message that has this text.
    #[track_caller]
    pub fn fails(self, message: &str) -> Printed {
        let printed = self.ends_with(1);
        assert!(printed.messages.contains(message), "{message:?} is not in {:?}", printed.messages);
        printed
    }

    #[track_caller]
    pub fn misused(self, message: &str) {
        let printed = self.ends_with(2);
        assert!(printed.messages.contains(message), "{message:?} is not in {:?}", printed.messages);
        assert!(printed.bytes.is_empty());
    }

    #[track_caller]
    pub fn ends_with(self, status: i32) -> Printed {
        let messages = String::from_utf8(self.0.stderr).unwrap();
        assert_eq!(self.0.status.code(), Some(status), "{messages}");
        Printed { bytes: self.0.stdout, messages }
    }
}

pub struct Printed {
    /// Standard output.
    pub bytes: Vec<u8>,
    /// Standard error.
    pub messages: String,
}

impl Printed {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap()
    }
}
