//! How the user wants an image compressed.

use rle_studio::{Choice, Filter, Layout, Recipe, reduce::Reduction, variant::Variant};

/// An entry of the Variant list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Auto,
    AutoSimple,
    Adaptive,
    Classic(Variant),
}

impl Selection {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Auto, Self::AutoSimple, Self::Adaptive].into_iter().chain(Self::classic())
    }

    pub fn classic() -> impl Iterator<Item = Self> {
        Variant::ALL.iter().copied().map(Self::Classic)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::AutoSimple => "auto-simple",
            Self::Adaptive => Recipe::ADAPTIVE.variant_name(),
            Self::Classic(variant) => variant.name(),
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Auto => "Tries every recipe and keeps the smallest",
            Self::AutoSimple => "The smallest of the classic variants, which decode fastest",
            Self::Adaptive => Recipe::ADAPTIVE.summary(),
            Self::Classic(variant) => variant.summary(),
        }
    }

    pub fn choice(self) -> Choice {
        match self {
            Self::Auto => Choice::AUTO,
            Self::AutoSimple => Choice::AUTO_SIMPLE,
            Self::Adaptive => Recipe::ADAPTIVE.into(),
            Self::Classic(variant) => variant.into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub selection: Selection,
    /// `None` leaves it to the encoder.
    pub layout: Option<Layout>,
    /// `None` leaves it to the encoder.
    pub filter: Option<Filter>,
    pub reduction: Option<Reduction>,
    pub keep_metadata: bool,
}

impl Options {
    pub const AUTO: Self =
        Self { selection: Selection::Auto, layout: None, filter: None, reduction: None, keep_metadata: true };

    pub fn with_recipe(self, recipe: Recipe) -> Self {
        let selection = recipe.variant().map_or(Selection::Adaptive, Selection::Classic);
        Self { selection, layout: recipe.layout(), filter: recipe.filter(), ..self }
    }

    /// Choosing "auto" means the smallest of all, so it resets the layout and the filter too.
    pub fn with_selection(self, selection: Selection) -> Self {
        match selection {
            Selection::Classic(_) => Self { selection, ..self },
            _ => Self { selection, layout: None, filter: None, ..self },
        }
    }

    pub fn with_layout(self, layout: Option<Layout>) -> Self {
        let options = Self { layout, ..self };
        Self { filter: self.filter.filter(|filter| options.filters().contains(filter)), ..options }
    }

    /// The filters that are valid for the layout.
    pub fn filters(self) -> &'static [Filter] {
        self.layout.map_or(Filter::ALL, Layout::filters)
    }

    pub fn choice(self) -> rle_studio::Result<Choice> {
        let choice = self.selection.choice();
        let choice = self.layout.map_or(Ok(choice), |layout| choice.with_layout(layout))?;
        self.filter.map_or(Ok(choice), |filter| choice.with_filter(filter))
    }
}
