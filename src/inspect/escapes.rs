//! The escape bytes that an encoder picked.

use crate::{Result, RleFile};

/// The distinct escapes of the selected frame's strips, from the top, if the file's variant lets each strip pick its
/// own. Strips that are stored as they are have none.
pub fn automatic_escapes(file: &RleFile<'_>) -> Result<Vec<u8>> {
    let mut escapes = Vec::new();
    if file.recipe().variant().is_some_and(|variant| variant.has_unset_escape()) {
        for data in file.selected().whole_strips(&(0..file.height()))? {
            if !data.strip.entry.is_stored
                && let Some(&escape) = data.payload().first()
                && !escapes.contains(&escape)
            {
                escapes.push(escape);
            }
        }
    }
    Ok(escapes)
}
