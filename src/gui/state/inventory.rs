//! The metadata of a file, gathered from all its frames.

use rle_studio::{Metadata, Text, files::printable};

/// More lists more of a file's texts, but each is laid out whenever the window is drawn.
const MAX_TEXTS: usize = 32;
/// More shows more of a long text, but pushes the others out of view.
const MAX_CHARACTERS: usize = 300;

#[derive(Default)]
pub struct Inventory {
    /// Such as `EXIF data`.
    pub kinds: Vec<&'static str>,
    /// The first distinct texts, as `keyword: text` and safe to show.
    pub texts: Vec<String>,
    pub has_more_texts: bool,
    pub has_gps_position: bool,
}

impl Inventory {
    pub fn add(&mut self, metadata: &Metadata) {
        self.has_gps_position |= metadata.has_gps_position();
        for kind in metadata.kinds() {
            if !self.kinds.contains(&kind) {
                self.kinds.push(kind);
            }
        }
        for text in &metadata.texts {
            if self.has_more_texts {
                break;
            }
            let line = line(text);
            if !self.texts.contains(&line) {
                self.has_more_texts = self.texts.len() == MAX_TEXTS;
                if !self.has_more_texts {
                    self.texts.push(line);
                }
            }
        }
    }
}

fn line(text: &Text) -> String {
    let whole = format!("{}: {text}", text.keyword);
    let mut characters = whole.trim_end().chars().map(|it| if it.is_whitespace() { ' ' } else { it });
    let start: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    printable(start) + if characters.next().is_some() { "…" } else { "" }
}
