//! The settings that persist between runs. eframe itself keeps the theme and the window's size.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// More reaches further back, but lengthens the Open recent menu.
const MAX_RECENT_FILES: usize = 8;

/// The column that orders the table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SortKey {
    /// Each variant's smallest file.
    Best,
    Name,
    /// The layout of this name.
    Layout(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// One picture under a slider, not two side by side.
    pub split: bool,
    pub pixel_grid: bool,
    /// Whether the table of sizes is shown.
    pub table: bool,
    pub keep_metadata: bool,
    pub system_dialogs: bool,
    pub sort_key: SortKey,
    pub sort_reversed: bool,
    /// The newest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            split: false,
            pixel_grid: true,
            table: true,
            keep_metadata: true,
            system_dialogs: true,
            sort_key: SortKey::Best,
            sort_reversed: false,
            recent: Vec::new(),
        }
    }
}

impl Settings {
    pub fn remember(&mut self, path: &Path) {
        // One path that is not Unicode would keep all the settings from being written.
        if path.to_str().is_some() {
            self.recent.retain(|recent| recent != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MAX_RECENT_FILES);
        }
    }
}
