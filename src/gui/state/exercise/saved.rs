//! Keeps the exercise between runs.

use eframe::Storage;
use rle_studio::variant::Parameter;

use super::{Exercise, Worksheet};

/// The exercise is saved apart from the settings, so that damage to one does not lose the other.
const STORAGE_KEY: &str = "exercise";

impl Worksheet {
    /// The exercise of the last run, or the default one if that cannot be read.
    pub fn restore(storage: &dyn Storage) -> Self {
        let saved = eframe::get_value(storage, STORAGE_KEY);
        Self::new(saved.filter(is_within_limits).unwrap_or_default())
    }

    pub fn save(&self, storage: &mut dyn Storage) {
        eframe::set_value(storage, STORAGE_KEY, &self.exercise);
    }
}

/// Whether the tab's own controls could have made this exercise.
fn is_within_limits(exercise: &Exercise) -> bool {
    let Exercise { text, hex, bits, stream, attempt, escape, .. } = exercise;
    [text, hex, bits, stream, attempt, escape].iter().all(|field| field.chars().count() <= Exercise::MAX_CHARACTERS)
        && exercise.grid.is_within_limits()
        && Parameter::Threshold.range().contains(&exercise.threshold)
        && Parameter::Split.range().contains(&exercise.split)
        && Parameter::CountBits.range().contains(&exercise.count_bits)
        && (1..=Exercise::MAX_ROW_LEN).contains(&exercise.row_len)
}

/// Saves a variant as its name.
pub(super) mod variant_name {
    use rle_studio::variant::Variant;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(variant: &Variant, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(variant.name())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Variant, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
