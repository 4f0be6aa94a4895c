//! The system's own file dialog.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use rle_studio::formats;

use crate::state::Purpose;

/// An empty answer within this time means no file dialog: longer tolerates slow systems, but misreads a quick Cancel.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(300);

/// The file dialog of a [`Desktop`](crate::state::Desktop).
pub fn ask(purpose: &Purpose, folder: Option<PathBuf>) -> Option<Vec<PathBuf>> {
    let start = Instant::now();
    let paths = show(purpose, folder);
    interpret(paths, start.elapsed())
}

/// Returns `None` if the system seems to have no file dialog: it then answers as Cancel does, but at once.
pub fn interpret(paths: Vec<PathBuf>, elapsed: Duration) -> Option<Vec<PathBuf>> {
    (!paths.is_empty() || elapsed > MIN_CANCEL_TIME).then_some(paths)
}

fn show(purpose: &Purpose, folder: Option<PathBuf>) -> Vec<PathBuf> {
    let mut dialog = rfd::FileDialog::new().set_title(purpose.title());
    if let Some(folder) = folder.filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    match purpose {
        Purpose::Open | Purpose::BatchFiles => {
            // Filters are case-sensitive on Linux.
            let extensions = formats::EXTENSIONS.iter().flat_map(|it| [it.to_lowercase(), it.to_uppercase()]);
            let dialog = dialog.add_filter("Images", &extensions.collect::<Vec<_>>());
            let dialog = dialog.add_filter("Masks", &["json", "csv", "xml", "txt"]);
            dialog.add_filter("All files", &["*"]).pick_files().unwrap_or_default()
        }
        Purpose::BatchFolder | Purpose::OutputFolder => dialog.pick_folder().into_iter().collect(),
        Purpose::Save { content, suggestion, .. } => {
            for (name, extensions) in content.file_types() {
                dialog = dialog.add_filter(name, &extensions);
            }
            let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
            dialog.set_file_name(name).save_file().into_iter().collect()
        }
    }
}
