//! The system's own file dialog.

use std::path::PathBuf;

use rle_studio::formats;

use crate::state::Purpose;

/// A [`FileDialog`](crate::state::FileDialog).
pub fn ask(purpose: &Purpose, folder: Option<PathBuf>) -> Vec<PathBuf> {
    let mut dialog = rfd::FileDialog::new().set_title(purpose.title());
    if let Some(folder) = folder.filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    match purpose {
        Purpose::Open | Purpose::BatchFiles => {
            // Filters are case-sensitive on Linux.
            let extensions = formats::EXTENSIONS.iter().flat_map(|it| [it.to_lowercase(), it.to_uppercase()]);
            let dialog = dialog.add_filter("Images", &extensions.collect::<Vec<_>>());
            dialog.add_filter("All files", &["*"]).pick_files().unwrap_or_default()
        }
        Purpose::BatchFolder | Purpose::OutputFolder => dialog.pick_folder().into_iter().collect(),
        Purpose::Save { content, suggestion } => {
            for (name, extensions) in content.file_types() {
                dialog = dialog.add_filter(name, &extensions);
            }
            let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
            dialog.set_file_name(name).save_file().into_iter().collect()
        }
    }
}
