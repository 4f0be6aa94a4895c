//! One way to compress an image.

use std::{fmt, ops::Range};

use crate::{
    Bitmap, Choice, Filter, Layout, Method, PixelType, Result, WholeImage,
    codec::method::{
        classic::{self, Classic},
        coder::{Shape, Storage, StripCoder},
    },
    limits::MAX_STRIP_ROWS,
    variant::Variant,
};

/// One exact way to compress an image: a whole-image method, or a classic variant with a layout and a filter.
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
pub struct Recipe(pub(crate) Kind);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    WholeImage(WholeImage),
    Classic(Classic),
}

impl Recipe {
    /// The recipe of [`WholeImage::ADAPTIVE`].
    pub const ADAPTIVE: Self = Self(Kind::WholeImage(WholeImage::ADAPTIVE));

    /// A classic recipe. Fails if the filter is not one of the layout's [own](Layout::filters).
    pub fn classic(variant: Variant, layout: Layout, filter: Filter) -> Result<Self> {
        layout.check_filter(filter)?;
        Ok(Self(Kind::Classic(Classic { variant, layout, filter })))
    }

    /// The recipes that [`Choice::AUTO`] tries, with default parameters. [`Choice::AUTO_MAX`] has the slow ones too.
    pub fn all() -> Vec<Self> {
        Choice::AUTO.recipes()
    }

    /// The method.
    pub fn method(self) -> Method {
        match self.0 {
            Kind::WholeImage(method) => Method::WholeImage(method),
            Kind::Classic(classic) => Method::Classic(classic.variant),
        }
    }

    /// The variant of a classic recipe.
    pub fn variant(self) -> Option<Variant> {
        Some(self.as_classic()?.variant)
    }

    /// The layout of a classic recipe.
    pub fn layout(self) -> Option<Layout> {
        Some(self.as_classic()?.layout)
    }

    /// The filter of a classic recipe.
    pub fn filter(self) -> Option<Filter> {
        Some(self.as_classic()?.filter)
    }

    /// The method's name on the command line.
    pub fn variant_name(self) -> &'static str {
        self.method().name()
    }

    /// What the method does, in one plain line.
    pub fn summary(self) -> &'static str {
        self.method().summary()
    }

    pub(crate) fn as_classic(self) -> Option<Classic> {
        if let Kind::Classic(classic) = self.0 { Some(classic) } else { None }
    }

    pub(crate) fn new_coder(self, pixel_type: PixelType, is_in_sequence: bool) -> Box<dyn StripCoder> {
        match self.0 {
            Kind::WholeImage(WholeImage(definition)) => (definition.new_coder)(pixel_type, is_in_sequence),
            Kind::Classic(classic) => Box::new(classic),
        }
    }

    /// The rows of each strip of a bitmap whose pixels are stored as `pixel_type`.
    pub(crate) fn plan_strips(self, bitmap: &Bitmap, pixel_type: PixelType) -> Vec<Range<u32>> {
        let image = Shape { pixel_type, width: bitmap.width() as usize, rows: bitmap.height() as usize };
        match self.0 {
            Kind::WholeImage(WholeImage(definition)) => (definition.plan_strips)(bitmap),
            Kind::Classic(_) => classic::plan_strips(image, MAX_STRIP_ROWS),
        }
    }

    pub(crate) fn storage(self) -> Storage {
        match self.0 {
            Kind::WholeImage(WholeImage(definition)) => definition.storage,
            Kind::Classic(_) => Storage::Tabled,
        }
    }

    pub(crate) fn learns(self) -> bool {
        matches!(self.0, Kind::WholeImage(WholeImage(definition)) if definition.learns)
    }
}

impl From<WholeImage> for Recipe {
    fn from(method: WholeImage) -> Self {
        Self(Kind::WholeImage(method))
    }
}

/// `adaptive`, or the like of `jump, channels, up`.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::WholeImage(_) => self.method().fmt(f),
            Kind::Classic(Classic { variant, layout, filter }) => f.pad(&format!("{variant}, {layout}, {filter}")),
        }
    }
}

impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
