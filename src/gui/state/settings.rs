//! The settings that persist between runs. eframe itself keeps the theme and the window's size.

use std::path::{Path, PathBuf};

use rle_studio::Limits;
use serde::{Deserialize, Serialize};

use super::SavedRecipe;

/// More reaches further back, but lengthens the Open recent menu.
const MAX_RECENT_FILES: usize = 8;

/// The column that orders the table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SortKey {
    /// Each variant's smallest file. Older settings may name a column of times.
    #[serde(alias = "EncodeTime", alias = "DecodeTime")]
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
    /// Whether 16-bit images that use little of their range are shown stretched.
    pub stretch: bool,
    /// Whether the wide table of variants is shown.
    pub layouts: bool,
    /// The most that an image's raw pixels may take.
    pub limit_gib: u32,
    /// What the next image opens with.
    pub recipe: SavedRecipe,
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
            stretch: true,
            layouts: false,
            limit_gib: 1,
            recipe: SavedRecipe::default(),
            keep_metadata: true,
            system_dialogs: true,
            sort_key: SortKey::Best,
            sort_reversed: false,
            recent: Vec::new(),
        }
    }
}

impl Settings {
    /// The size limits to choose from.
    pub const LIMITS_GIB: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];

    pub fn limits(&self) -> Limits {
        Limits::default().with_max_bytes(u64::from(self.limit_gib.max(1)) << 30)
    }

    pub fn remember(&mut self, path: &Path) {
        // One path that is not Unicode would keep all the settings from being written.
        if path.to_str().is_some() {
            self.recent.retain(|recent| recent != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MAX_RECENT_FILES);
        }
    }
}
