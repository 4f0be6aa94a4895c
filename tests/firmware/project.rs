//! A folder of exported C to compile.

use std::{fs, process::Command};

use rle_studio::{
    Bitmap, Choice,
    firmware::{CExport, PixelFormat},
    variant::Variant,
};
use tempfile::TempDir;

use crate::export_c;

pub const STRICT: &str = "-Wall -Wextra -pedantic -Wconversion -Wshadow -Wundef -Werror";
pub const SANITIZERS: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";
pub const CORTEX_M0: &str = "-std=c99 -mcpu=cortex-m0 -mthumb -Os -ffreestanding";

/// A folder of exports.
pub struct Project {
    pub folder: TempDir,
    pub images: Vec<CExport>,
}

impl Project {
    pub fn new() -> Self {
        Self { folder: TempDir::new().unwrap(), images: Vec::new() }
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    pub fn add_as(&mut self, stem: &str, bitmap: &Bitmap, pixel: Option<PixelFormat>, choice: impl Into<Choice>) {
        self.add_export(stem, export_c(bitmap, stem, pixel, choice));
    }

    pub fn add_export(&mut self, stem: &str, export: CExport) {
        self.write(&format!("{stem}.c"), &export.source);
        self.write(&format!("{stem}.h"), &export.header);
        self.write(&export.decoder_name, &export.decoder);
        self.images.push(export);
    }

    pub fn add(&mut self, bitmap: &Bitmap, pixel: PixelFormat, variant: Variant) {
        self.add_as(&format!("image{}", self.images.len()), bitmap, Some(pixel), variant);
    }

    /// Runs a shell command in the folder, and returns its output.
    pub fn run(&self, command: &str) -> String {
        let output = Command::new("sh").args(["-c", command]).current_dir(&self.folder).output().unwrap();
        assert!(output.status.success(), "{command}\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}
