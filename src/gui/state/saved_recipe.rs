//! The recipe that the user chose last, as the settings keep it.

use rle_studio::variant::Variant;
use serde::{Deserialize, Serialize};

use super::Options;

/// It holds names, so that it means the same to a later release. Nothing lossy is ever part of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedRecipe {
    variant: String,
    layout: Option<String>,
    filter: Option<String>,
    /// A variant, one of its parameters and the value.
    parameters: Vec<(String, String, u8)>,
}

impl Default for SavedRecipe {
    fn default() -> Self {
        Self::of(Options::AUTO)
    }
}

impl SavedRecipe {
    pub fn of(options: Options) -> Self {
        let mut parameters = Vec::new();
        for variant in options.parameters.changed_variants() {
            for parameter in variant.parameters() {
                if let Some(value) = variant.get(parameter) {
                    parameters.push((variant.name().to_owned(), parameter.name().to_owned(), value));
                }
            }
        }
        Self {
            variant: options.selection.name().to_owned(),
            layout: options.layout.map(|layout| layout.name().to_owned()),
            filter: options.filter.map(|filter| filter.name().to_owned()),
            parameters,
        }
    }

    /// Whatever this release does not know, or cannot combine, is left automatic.
    pub fn options(&self) -> Options {
        let mut options = Options::AUTO;
        for (variant, parameter, value) in &self.parameters {
            if let Ok(variant) = variant.parse::<Variant>()
                && let Some(parameter) = variant.parameters().find(|known| known.name() == parameter)
                && let Ok(changed) = options.parameters.applied_to(variant).with(parameter, *value)
            {
                options.parameters.set(changed);
            }
        }
        options.filter = self.filter.as_ref().and_then(|name| name.parse().ok());
        options
            .with_layout(self.layout.as_ref().and_then(|name| name.parse().ok()))
            .with_selection(self.variant.parse().unwrap_or_default())
    }
}
