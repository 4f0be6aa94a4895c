//! How the user wants an image compressed.

use rle_studio::{
    Choice, Filter, Layout, Method, Recipe, WholeImage,
    reduce::{Dither, Reduction},
    variant::Variant,
};

use super::Parameters;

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
    /// `None` leaves it to the encoder. A whole-image method ignores it and the filter, but they are kept.
    pub layout: Option<Layout>,
    /// `None` leaves it to the encoder.
    pub filter: Option<Filter>,
    pub parameters: Parameters,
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
        parameters: Parameters::DEFAULT,
        reduction: None,
        dither: None,
        keep_metadata: true,
    };

    pub fn with_recipe(self, recipe: Recipe) -> Self {
        let options =
            Self { selection: recipe.method().into(), layout: recipe.layout(), filter: recipe.filter(), ..self };
        recipe.variant().map_or(options, |variant| options.with_variant(variant))
    }

    /// A goal is a whole recipe, so it resets the layout, the filter and the parameters.
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { selection: goal.choice(), layout: None, filter: None, parameters: Parameters::DEFAULT, ..self }
    }

    /// Changes nothing else. A classic variant gets the parameters that it had before.
    pub fn with_selection(self, selection: Choice) -> Self {
        match selection.method() {
            Some(Method::Classic(variant)) => Self { selection: self.parameters.applied_to(variant).into(), ..self },
            _ => Self { selection, ..self },
        }
    }

    /// Selects a variant with exactly its parameters.
    pub fn with_variant(mut self, variant: Variant) -> Self {
        self.parameters.set(variant);
        Self { selection: variant.into(), ..self }
    }

    /// A filter that does not go with the layout becomes automatic.
    pub fn with_layout(self, layout: Option<Layout>) -> Self {
        let options = Self { layout, ..self };
        Self { filter: self.filter.filter(|filter| options.filters().contains(filter)), ..options }
    }

    /// The filters that are valid for the layout.
    pub fn filters(self) -> &'static [Filter] {
        self.layout.map_or(Filter::ALL, Layout::filters)
    }

    pub fn is_whole_image(self) -> bool {
        matches!(self.selection.method(), Some(Method::WholeImage(_)))
    }

    /// The recipes that the result is the smallest of.
    pub fn choice(self) -> Choice {
        // A whole-image method refuses a layout and a filter, and stays as it is.
        let mut choice = self.selection;
        if let Some(layout) = self.layout {
            choice = choice.with_layout(layout).unwrap_or(choice);
        }
        if let Some(filter) = self.filter {
            choice = choice.with_filter(filter).unwrap_or(choice);
        }
        choice
    }

    /// Every method, the classic ones with their parameters.
    pub fn methods(self) -> impl Iterator<Item = Method> {
        WholeImage::ALL.iter().copied().map(Method::WholeImage).chain(self.parameters.variants().map(Method::Classic))
    }
}
