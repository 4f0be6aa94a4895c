//! What `decode` says of the pixels that it has drawn.

use std::path::{Path, PathBuf};

use rle_studio::{
    files::printable,
    mask::{Class, MaskFile, Overlap, Values},
};
use serde_json::{Map, Value};

use super::{LISTED, counted};
use crate::console;

/// `is_default` says that the user did not choose the values.
pub fn notes(file: &MaskFile, values: Values, is_default: bool) -> Vec<String> {
    let mut notes = Vec::new();
    if values == Values::Instance {
        if is_default {
            let other = if file.classes().is_empty() { "" } else { "; --values class gives their classes" };
            notes.push(format!("the masks of each picture are numbered from 1{other}"));
        }
        let crowds = file.pictures().iter().flat_map(|picture| picture.masks()).filter(|mask| mask.is_crowd()).count();
        if crowds > 0 {
            notes.push(format!("{} left out, since a crowd is no instance", counted(crowds as u64, "crowd")));
        }
    }
    if file.unmarked_image_count() > 0 {
        notes.push(format!("{} with no brush left out", counted(file.unmarked_image_count() as u64, "image")));
    }
    notes
}

/// The value of each class, unless the classes are named by their values or their colours.
pub fn class_note(file: &MaskFile) -> Option<String> {
    let mut classes = by_value(file.classes());
    classes.retain(|class| class.name != class.value.to_string());
    if classes.is_empty() || file.has_color_classes() {
        return None;
    }
    let legend = listed(classes.iter().map(|class| format!("{} is {}", class.value, class.name)));
    let remedy = if classes.len() > LISTED { "; --class-map FILE writes all" } else { "" };
    Some(format!("pixels hold classes: {legend}{remedy}"))
}

/// A JSON object from what a pixel holds to the name of its class.
pub fn class_map(file: &MaskFile) -> String {
    let has_colors = file.has_color_classes();
    let classes = by_value(if has_colors { file.classes() } else { file.all_classes() });
    let pixel = |class: &Class| if has_colors { class.name.clone() } else { class.value.to_string() };
    let map: Map<_, _> = classes.into_iter().map(|class| (pixel(class), class.name.as_str().into())).collect();
    format!("{:#}\n", Value::Object(map))
}

fn by_value(classes: &[Class]) -> Vec<&Class> {
    let mut sorted: Vec<_> = classes.iter().collect();
    sorted.sort_by_key(|class| class.value);
    sorted
}

/// The overlaps of all pictures, for one note.
#[derive(Default)]
pub struct OverlapSum {
    /// The first picture with any.
    first: Option<(PathBuf, Vec<Overlap>)>,
    pictures: u64,
    pixels: u64,
}

impl OverlapSum {
    pub fn add(&mut self, path: &Path, overlaps: &[Overlap]) {
        if !overlaps.is_empty() {
            self.first.get_or_insert_with(|| (path.to_owned(), overlaps.to_vec()));
            self.pictures += 1;
            self.pixels += overlaps.iter().map(|overlap| overlap.pixels).sum::<u64>();
        }
    }

    pub fn print(&self, input: &Path) {
        let Self { first: Some((path, overlaps)), pictures, pixels } = self else { return };
        if *pictures == 1 {
            console::note(path, format!("masks overlap: {}", listed(overlaps.iter().map(Overlap::to_string))));
        } else {
            let example = format!("in {}, {}", printable(path), overlaps[0]);
            console::note(input, format!("masks overlap in {pictures} pictures, by {pixels} pixels in all; {example}"));
        }
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let text = items.take(LISTED).collect::<Vec<_>>().join(", ");
    if count > LISTED { format!("{text}, and {} more", count - LISTED) } else { text }
}
