//! What the JSON of all subcommands has in common.

use std::path::Path;

use rle_studio::{Recipe, files::printable};
use serde_json::{Map, Value, json};

use crate::console::{self, Outcome};

pub fn print(value: &Value) -> Outcome {
    let mut text = String::new();
    // JSON itself escapes only the lowest control codes, and a terminal obeys more than those.
    for character in format!("{value:#}\n").chars() {
        if character < '\x7f' || !printable(character.to_string()).starts_with('\\') {
            text.push(character);
        } else {
            text += &format!("\\u{:04x}", u32::from(character));
        }
    }
    console::print(text)
}

/// JSON has no way to hold bytes that are not UTF-8, so each becomes U+FFFD.
pub fn path(path: &Path) -> Value {
    path.to_string_lossy().into()
}

pub fn sentences(items: &[impl ToString]) -> Value {
    items.iter().map(ToString::to_string).collect()
}

/// `variant`, `layout` and `filter`, each null where it does not apply.
pub fn recipe(recipe: Option<Recipe>) -> Value {
    json!({
        "variant": recipe.map(|recipe| recipe.variant_name()),
        "layout": recipe.and_then(|recipe| recipe.layout()).map(|layout| layout.name()),
        "filter": recipe.and_then(|recipe| recipe.filter()).map(|filter| filter.name()),
    })
}

/// `parameters`: the value of each one that the recipe's variant takes.
pub fn parameters(recipe: Option<Recipe>) -> Value {
    let variant = recipe.and_then(|recipe| recipe.variant());
    let values = variant.iter().flat_map(|&variant| variant.parameters().map(move |it| (it.name(), variant.get(it))));
    json!({ "parameters": values.collect::<Value>() })
}

/// One object with the fields of all these.
pub fn joined(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = objects.into_iter().flat_map(|object| if let Value::Object(map) = object { map } else { Map::new() });
    fields.collect()
}
