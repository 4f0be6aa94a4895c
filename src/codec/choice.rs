//! A set of recipes to pick the smallest from.

use std::str::FromStr;

use crate::{Error, Filter, Layout, Method, Recipe, Result, WholeImage, error::find_named, variant::Variant};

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
    methods: Methods,
    layout: Option<Layout>,
    filter: Option<Filter>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Methods {
    Auto,
    All,
    AllClassic,
    Only(Method),
}

impl Choice {
    /// Every recipe but those of the [slow](Method::is_slow) methods.
    pub const AUTO: Self = Self::of(Methods::Auto);
    /// Every recipe.
    pub const AUTO_MAX: Self = Self::of(Methods::All);
    /// Every classic recipe.
    pub const AUTO_SIMPLE: Self = Self::of(Methods::AllClassic);

    const fn of(methods: Methods) -> Self {
        Self { methods, layout: None, filter: None }
    }

    /// The choices that have a name: the automatic ones, and then each method with any layout and filter.
    pub fn named() -> impl Iterator<Item = Self> + Clone {
        [Self::AUTO, Self::AUTO_MAX, Self::AUTO_SIMPLE].into_iter().chain(Method::all().map(Self::from))
    }

    /// The name on the command line. It says nothing of the layout, the filter or any parameters.
    pub fn name(self) -> &'static str {
        self.wording().0
    }

    /// What it tries, in one plain line.
    pub fn summary(self) -> &'static str {
        self.wording().1
    }

    /// The method, if there is only one.
    pub fn method(self) -> Option<Method> {
        if let Methods::Only(method) = self.methods { Some(method) } else { None }
    }

    /// Keeps to one layout. That leaves out the whole-image methods, and fails if nothing else is left.
    pub fn with_layout(self, layout: Layout) -> Result<Self> {
        Self { layout: Some(layout), ..self }.checked()
    }

    /// Keeps to one filter. That leaves out the whole-image methods, and fails if nothing else is left.
    pub fn with_filter(self, filter: Filter) -> Result<Self> {
        Self { filter: Some(filter), ..self }.checked()
    }

    /// The recipes in the set, the classic ones first.
    pub fn recipes(self) -> Vec<Recipe> {
        let variants = match &self.methods {
            Methods::Only(Method::WholeImage(method)) => return vec![(*method).into()],
            Methods::Only(Method::Classic(variant)) => std::slice::from_ref(variant),
            Methods::Auto | Methods::All | Methods::AllClassic => Variant::ALL,
        };
        let mut recipes = Vec::new();
        for &variant in variants {
            for &layout in Layout::ALL.iter().filter(|&&layout| self.layout.is_none_or(|only| only == layout)) {
                let filters = layout.filters().iter().filter(|&&filter| self.filter.is_none_or(|only| only == filter));
                recipes.extend(filters.flat_map(|&filter| Recipe::classic(variant, layout, filter)));
            }
        }
        for &method in WholeImage::ALL {
            let recipe = Recipe::from(method);
            if self == Self::AUTO_MAX || (self == Self::AUTO && !recipe.method().is_slow()) {
                recipes.push(recipe);
            }
        }
        recipes
    }

    fn wording(self) -> (&'static str, &'static str) {
        match self.methods {
            Methods::Auto => ("auto", "Picks the smallest result that is quick to make"),
            Methods::All => ("auto-max", "Picks the smallest result of all, which takes far longer"),
            Methods::AllClassic => ("auto-simple", "Picks the smallest classic variant, which is simple to decode"),
            Methods::Only(method) => (method.name(), method.summary()),
        }
    }

    fn checked(self) -> Result<Self> {
        if let Methods::Only(method @ Method::WholeImage(_)) = self.methods {
            return Err(Error::invalid(format!("the {method} variant has no layout and no filter")));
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

/// The method with any layout and filter.
impl From<Method> for Choice {
    fn from(method: Method) -> Self {
        Self::of(Methods::Only(method))
    }
}

/// The variant with any layout and filter.
impl From<Variant> for Choice {
    fn from(variant: Variant) -> Self {
        Method::Classic(variant).into()
    }
}

impl From<WholeImage> for Choice {
    fn from(method: WholeImage) -> Self {
        Method::WholeImage(method).into()
    }
}

impl From<Recipe> for Choice {
    fn from(recipe: Recipe) -> Self {
        Self { layout: recipe.layout(), filter: recipe.filter(), ..recipe.method().into() }
    }
}

/// Finds one of the [named](Choice::named) choices.
impl FromStr for Choice {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("variant", name, &Self::named().collect::<Vec<_>>(), Self::name)
    }
}
