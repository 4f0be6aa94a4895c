//! Images on disk: opening, converting and saving them, one at a time or in batches.
//!
//! Errors here carry the path that they are about. Every save is atomic, and none replaces an input.
//!
//! ```
//! use rle_studio::files::{self, Format, Saver, Settings};
//! use rle_studio::{Limits, Progress};
//!
//! # let folder = tempfile::tempdir()?;
//! # let input = folder.path().join("dots.pbm");
//! # std::fs::write(&input, "P1 3 1 1 0 1")?;
//! let limits = Limits::default();
//! let progress = Progress::new();
//! let opened = files::open_whole(&input, limits, &progress)?;
//!
//! let output = files::output_name(&input, Format::Rle);
//! let converted = files::convert_frames(opened.source(), &Settings::new(Format::Rle), &output, &progress)?;
//! Saver::new().with_inputs([&input]).save_converted(&output, &converted)?;
//!
//! assert_eq!(files::open(&output, limits, &progress)?.bitmap, opened.bitmap);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod comparison;
mod convert;
mod converted;
mod exclusions;
mod existing;
mod file_error;
mod format;
mod frames;
mod open;
mod output_names;
mod plan;
mod read;
mod report;
mod run;
mod save;
mod set;
mod settings;
mod staged;
mod text;
mod walk;
mod watched;

pub use batch::{Batch, Destination, Job};
pub use comparison::{FormatRow, comparison_csv, measure_formats, measure_formats_of_frames};
pub use convert::{convert, convert_frames, convert_opened};
pub use converted::{Companion, Converted, Summary};
pub use exclusions::Exclusions;
pub use file_error::FileError;
pub use format::{Format, output_name};
pub use frames::Frames;
pub use open::{Opened, open, open_bytes, open_stream, open_whole, open_whole_stream, salvage, salvage_stream};
pub use plan::Plan;
pub use read::read_stream;
pub use report::Report;
pub use save::Saver;
pub use settings::Settings;
pub use text::{human_bytes, printable};
pub use walk::find_rle_files;
