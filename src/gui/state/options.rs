//! How the user wants an image compressed.

use rle_studio::{
    Choice, Filter, Layout, Method, Recipe, WholeImage,
    reduce::{Dither, Reduction},
};

/// The choice that most people want: how much time to trade for size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Fast,
    Balanced,
    Smallest,
}

impl Goal {
    pub const ALL: [Self; 3] = [Self::Fast, Self::Balanced, Self::Smallest];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "Fast",
            Self::Balanced => "Balanced",
            Self::Smallest => "Smallest",
        }
    }

    pub fn choice(self) -> Choice {
        match self {
            Self::Fast => WholeImage::QUICK.into(),
            Self::Balanced => Choice::AUTO,
            Self::Smallest => Choice::AUTO_MAX,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// An entry of the Variant list: a [named](Choice::named) choice, with any parameters.
    pub selection: Choice,
    /// `None` leaves it to the encoder.
    pub layout: Option<Layout>,
    /// `None` leaves it to the encoder.
    pub filter: Option<Filter>,
    pub reduction: Option<Reduction>,
    /// Only with a reduction that can dither.
    pub dither: Option<Dither>,
    pub keep_metadata: bool,
}

impl Options {
    pub const AUTO: Self = Self {
        selection: Choice::AUTO,
        layout: None,
        filter: None,
        reduction: None,
        dither: None,
        keep_metadata: true,
    };

    pub fn with_recipe(self, recipe: Recipe) -> Self {
        Self { selection: recipe.method().into(), layout: recipe.layout(), filter: recipe.filter(), ..self }
    }

    /// Choosing "auto" means the smallest of all, so it resets the layout and the filter too.
    pub fn with_selection(self, selection: Choice) -> Self {
        match selection.method() {
            Some(Method::Classic(_)) => Self { selection, ..self },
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
        let choice = self.selection;
        let choice = self.layout.map_or(Ok(choice), |layout| choice.with_layout(layout))?;
        self.filter.map_or(Ok(choice), |filter| choice.with_filter(filter))
    }
}
