//! Ways to compress an image: one exactly, or a set to pick the smallest from.

use std::{fmt, str::FromStr};

use crate::{Error, Filter, Layout, Result, variant::Variant};

const ADAPTIVE_NAME: &str = "adaptive";

/// One exact way to compress an image: `adaptive`, or a classic variant with a layout and a filter.
///
/// ```
/// use rle_studio::{Filter, Layout, Recipe, variant::Variant};
///
/// let recipe = Recipe::classic(Variant::JUMP, Layout::Channels, Filter::Up)?;
/// assert_eq!(recipe.to_string(), "jump, channels, up");
/// assert_eq!(Recipe::ADAPTIVE.layout(), None);
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Recipe(Option<Classic>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Classic {
    pub variant: Variant,
    pub layout: Layout,
    pub filter: Filter,
}

impl Recipe {
    /// Runs in two dimensions, and a context model for them and for the pixels that break them.
    pub const ADAPTIVE: Self = Self(None);

    /// A classic recipe. Fails if the filter is not one of the layout's [own](Layout::filters).
    pub fn classic(variant: Variant, layout: Layout, filter: Filter) -> Result<Self> {
        layout.check_filter(filter)?;
        Ok(Self(Some(Classic { variant, layout, filter })))
    }

    /// Every recipe, with default parameters.
    pub fn all() -> Vec<Self> {
        Choice::AUTO.recipes()
    }

    /// The classic variant; `None` for `adaptive`.
    pub fn variant(self) -> Option<Variant> {
        Some(self.0?.variant)
    }

    /// The layout; `None` for `adaptive`.
    pub fn layout(self) -> Option<Layout> {
        Some(self.0?.layout)
    }

    /// The filter; `None` for `adaptive`.
    pub fn filter(self) -> Option<Filter> {
        Some(self.0?.filter)
    }

    /// The variant's name on the command line.
    pub fn variant_name(self) -> &'static str {
        self.variant().map_or(ADAPTIVE_NAME, Variant::name)
    }

    /// What the variant does, in one plain line.
    pub fn summary(self) -> &'static str {
        let adaptive = "Runs in two dimensions for speed, and a model that learns the picture for size";
        self.variant().map_or(adaptive, Variant::summary)
    }

    pub(crate) fn as_classic(self) -> Option<Classic> {
        self.0
    }
}

/// `adaptive`, or the like of `jump, channels, up`.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(Classic { variant, layout, filter }) => f.pad(&format!("{variant}, {layout}, {filter}")),
            None => f.pad(ADAPTIVE_NAME),
        }
    }
}

impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A set of recipes, never empty, from which the encoder takes the one with the smallest file.
///
/// ```
/// use rle_studio::{Choice, Layout};
///
/// let choice = "packbits".parse::<Choice>()?.with_layout(Layout::Channels)?;
/// assert_eq!(choice.recipes().len(), Layout::Channels.filters().len());
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    variants: Variants,
    layout: Option<Layout>,
    filter: Option<Filter>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Variants {
    All,
    AllClassic,
    Adaptive,
    Only(Variant),
}

impl Choice {
    /// Every recipe.
    pub const AUTO: Self = Self::of(Variants::All);
    /// Every recipe but `adaptive`.
    pub const AUTO_SIMPLE: Self = Self::of(Variants::AllClassic);

    const fn of(variants: Variants) -> Self {
        Self { variants, layout: None, filter: None }
    }

    /// Keeps to one layout. That leaves out `adaptive`, which has none, and fails if nothing else is left.
    pub fn with_layout(self, layout: Layout) -> Result<Self> {
        Self { layout: Some(layout), ..self }.checked()
    }

    /// Keeps to one filter. That leaves out `adaptive`, which has none, and fails if nothing else is left.
    pub fn with_filter(self, filter: Filter) -> Result<Self> {
        Self { filter: Some(filter), ..self }.checked()
    }

    /// The recipes in the set.
    pub fn recipes(self) -> Vec<Recipe> {
        let variants = match &self.variants {
            Variants::Adaptive => &[],
            Variants::Only(variant) => std::slice::from_ref(variant),
            Variants::All | Variants::AllClassic => Variant::ALL,
        };
        let mut recipes = Vec::new();
        for &variant in variants {
            for &layout in Layout::ALL.iter().filter(|&&layout| self.layout.is_none_or(|only| only == layout)) {
                let filters = layout.filters().iter().filter(|&&filter| self.filter.is_none_or(|only| only == filter));
                recipes.extend(filters.map(|&filter| Recipe(Some(Classic { variant, layout, filter }))));
            }
        }
        if self == Self::AUTO || self.variants == Variants::Adaptive {
            recipes.push(Recipe::ADAPTIVE);
        }
        recipes
    }

    fn checked(self) -> Result<Self> {
        if self.variants == Variants::Adaptive {
            return Err(Error::invalid("the adaptive variant has no layout and no filter"));
        }
        if let (Some(layout), Some(filter)) = (self.layout, self.filter) {
            layout.check_filter(filter)?;
        }
        Ok(self)
    }
}

impl Default for Choice {
    fn default() -> Self {
        Self::AUTO
    }
}

/// The variant with any layout and filter.
impl From<Variant> for Choice {
    fn from(variant: Variant) -> Self {
        Self::of(Variants::Only(variant))
    }
}

impl From<Recipe> for Choice {
    fn from(recipe: Recipe) -> Self {
        let variants = recipe.variant().map_or(Variants::Adaptive, Variants::Only);
        Self { variants, layout: recipe.layout(), filter: recipe.filter() }
    }
}

/// Takes `auto`, `auto-simple`, or the name of a variant.
impl FromStr for Choice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut named =
            vec![("auto", Self::AUTO), ("auto-simple", Self::AUTO_SIMPLE), (ADAPTIVE_NAME, Recipe::ADAPTIVE.into())];
        named.extend(Variant::ALL.iter().map(|&variant| (variant.name(), variant.into())));
        Ok(crate::error::find_named("variant", name, &named, |(name, _)| name)?.1)
    }
}
