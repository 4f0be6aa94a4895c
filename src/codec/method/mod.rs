//! The registry of methods: all that `--variant` can name, and that a file's header can hold.

pub(crate) mod classic;
pub(crate) mod coder;
pub(crate) mod strips;

use std::{fmt, hash, str::FromStr};

use self::coder::Definition;
use crate::{Error, Result, error::find_named, variant::Variant};

macro_rules! whole_image_methods {
    ($($(#[$doc:meta])* $name:ident = $definition:path,)*) => {
        impl WholeImage {
            $($(#[$doc])* pub const $name: Self = Self(&$definition);)*

            /// Every whole-image method.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

whole_image_methods! {
    /// Runs in two dimensions, and a context model for them and for the pixels that interrupt them.
    ADAPTIVE = crate::codec::adaptive::DEFINITION,
    /// Runs and copies in two dimensions, found in one pass and entropy-coded in bulk.
    QUICK = crate::codec::quick::DEFINITION,
    /// The runs of `adaptive` with a mixture of many models: the smallest files, at microseconds a pixel.
    DENSE = crate::codec::dense::DEFINITION,
}

/// A way to code pixels.
///
/// ```
/// use rle_studio::{Method, variant::Variant};
///
/// assert_eq!("jump".parse::<Method>()?, Method::Classic(Variant::JUMP));
/// assert!(Method::all().any(|method| method.name() == "adaptive"));
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// It codes rows as a picture.
    WholeImage(WholeImage),
    /// It codes a stream of symbols, which a layout and a filter make of the rows.
    Classic(Variant),
}

impl Method {
    /// Every method, with default parameters. The whole-image ones come first.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        WholeImage::ALL.iter().copied().map(Self::WholeImage).chain(Variant::ALL.iter().copied().map(Self::Classic))
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::WholeImage(method) => method.0.name,
            Self::Classic(variant) => variant.name(),
        }
    }

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::WholeImage(method) => method.0.summary,
            Self::Classic(variant) => variant.summary(),
        }
    }

    /// Whether it takes so long that [`Choice::AUTO`](crate::Choice::AUTO) leaves it out.
    pub fn is_slow(self) -> bool {
        matches!(self, Self::WholeImage(method) if method.0.is_slow)
    }

    /// Its number in a file's header.
    pub fn id(self) -> u8 {
        match self {
            Self::WholeImage(method) => method.0.id,
            Self::Classic(variant) => variant.id(),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WholeImage(method) => f.pad(method.0.name),
            Self::Classic(variant) => variant.fmt(f),
        }
    }
}

/// Finds a method by its [name](Method::name).
impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("variant", name, &Self::all().collect::<Vec<_>>(), Self::name)
    }
}

/// A method that codes rows as a picture, and so has no layout, filter or parameters.
#[derive(Clone, Copy)]
pub struct WholeImage(pub(crate) &'static Definition);

impl PartialEq for WholeImage {
    fn eq(&self, other: &Self) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for WholeImage {}

impl hash::Hash for WholeImage {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl fmt::Debug for WholeImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn names_and_numbers_are_unique() {
        let count = Method::all().count();
        assert_eq!(Method::all().map(Method::name).collect::<HashSet<_>>().len(), count);
        assert_eq!(Method::all().map(Method::id).collect::<HashSet<_>>().len(), count);
    }
}
