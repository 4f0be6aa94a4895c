//! The classic variants: ways to turn a stream of symbols into bytes and back. They know nothing about images.
//!
//! ```
//! use rle_studio::{Limits, variant::{Parameter, Variant}};
//!
//! let coder = Variant::ESCAPE.with(Parameter::Escape, b'#')?.coder();
//! let encoded = coder.encode(b"AAAAABCD")?;
//! assert_eq!(encoded, b"#\x05ABCD");
//! assert_eq!(coder.decode(&encoded, Limits::default())?, b"AAAAABCD");
//! # Ok::<(), rle_studio::Error>(())
//! ```

mod bit_runs;
pub(crate) mod codec;
mod coder;
pub(crate) mod control;
mod escape;
pub(crate) mod keep;
pub(crate) mod output;
mod packet;
mod pairs;
mod parameter;
pub(crate) mod scan;
mod search;
pub(crate) mod sink;
mod streaming;
mod textbook;
mod unbuffered;
mod varint;

use std::{fmt, str::FromStr};

use codec::Codec;
pub use coder::Coder;
pub use packet::{Packet, PacketKind};
pub use parameter::Parameter;
pub use streaming::{UnbufferedReader, UnbufferedWriter};

pub use crate::error::StreamError;
use crate::{Error, Result};

/// What the rest of the library needs to know of a variant.
struct Definition {
    name: &'static str,
    summary: &'static str,
    /// With their defaults. An escape without one is chosen to suit the data.
    parameters: &'static [(Parameter, Option<u8>)],
    codec: fn(Variant) -> Box<dyn Codec>,
}

/// A classic variant with its parameters.
#[derive(Clone, Copy)]
pub struct Variant {
    id: u8,
    definition: &'static Definition,
    values: [Option<u8>; Parameter::ALL.len()],
    /// The symbols in a row, for a variant that looks at the row above. It comes from the data and is no setting, so
    /// it is 1 in every variant that leaves the library.
    row_len: usize,
}

macro_rules! variants {
    ($($id:literal $name:ident = $module:ident::$definition:ident,)*) => {
        impl Variant {
            $(
                #[doc = concat!("The ", stringify!($name), " variant, with its default parameters.")]
                pub const $name: Self = Self::defined($id, &$module::$definition);
            )*

            /// Every classic variant, with its default parameters.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

// The number identifies the variant in files and must never change. These take 1 to 63, and whole-image methods the
// others.
variants! {
    1 PAIRS = pairs::DEFINITION,
    2 ESCAPE = escape::PLAIN,
    3 ESCAPE_BIASED = escape::BIASED,
    4 MARKER = escape::MARKER,
    5 JUMP = control::JUMP,
    6 JUMP_SPLIT = control::JUMP_SPLIT,
    7 SIGNED = control::SIGNED,
    8 PACKBITS = control::PACKBITS,
    9 UNBUFFERED = unbuffered::DEFINITION,
    10 BIT_RUNS = bit_runs::DEFINITION,
    11 VARINT = varint::DEFINITION,
    12 KEEP = keep::DEFINITION,
}

impl Variant {
    const fn defined(id: u8, definition: &'static Definition) -> Self {
        let mut values = [None; Parameter::ALL.len()];
        let mut parameters = definition.parameters;
        while let [(parameter, default), rest @ ..] = parameters {
            values[*parameter as usize] = *default;
            parameters = rest;
        }
        Self { id, definition, values, row_len: 1 }
    }

    /// The name on the command line, such as `jump-split`.
    pub fn name(self) -> &'static str {
        self.definition.name
    }

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        self.definition.summary
    }

    /// The parameters that it takes.
    pub fn parameters(self) -> impl Iterator<Item = Parameter> {
        self.definition.parameters.iter().map(|&(parameter, _)| parameter)
    }

    /// A parameter's value. It is `None` if the variant does not take it, and for an escape that is not set:
    /// in an image that is then chosen to suit the data, and in a bare stream it is 255.
    pub fn get(self, parameter: Parameter) -> Option<u8> {
        self.values[parameter as usize]
    }

    /// This variant with a parameter set. Fails if the variant does not take it, or the value is out of range.
    pub fn with(mut self, parameter: Parameter, value: u8) -> Result<Self> {
        if !self.parameters().any(|taken| taken == parameter) {
            return Err(Error::invalid(format!("the {} variant has no {parameter} parameter", self.name())));
        }
        let range = parameter.range();
        if !range.contains(&value) {
            return Err(Error::invalid(format!(
                "{parameter} must be {} to {}, not {value}",
                range.start(),
                range.end()
            )));
        }
        self.values[parameter as usize] = Some(value);
        Ok(self)
    }

    /// Whether it looks at the row above, so that its bytes depend on the [length of a row](Coder::with_row_len).
    pub fn uses_rows(self) -> bool {
        self.id == Self::KEEP.id
    }

    /// Whether the [textbook rule](Coder::with_textbook_rule) can change its bytes: `jump`, `jump-split` and `signed`.
    pub fn has_textbook_rule(self) -> bool {
        control::textbook_scheme(self).is_some()
    }

    /// An encoder and decoder for bare streams of one-byte symbols.
    pub fn coder(self) -> Coder {
        Coder::new(self)
    }

    pub(crate) fn id(self) -> u8 {
        self.id
    }

    /// This variant, for a stream with `row_len` symbols in a row.
    pub(crate) fn in_rows_of(self, row_len: usize) -> Self {
        Self { row_len, ..self }
    }

    pub(crate) fn codec(self) -> Box<dyn Codec> {
        (self.definition.codec)(self)
    }

    /// Whether the variant takes an escape and none is set.
    pub(crate) fn has_unset_escape(self) -> bool {
        self.get(Parameter::Escape).is_none() && self.parameters().any(|taken| taken == Parameter::Escape)
    }

    /// This variant with an unset escape set to the one that suits the data.
    pub(crate) fn fitted_to(mut self, scan: &scan::Scan<'_>) -> Self {
        if self.has_unset_escape() {
            self.values[Parameter::Escape as usize] = self.codec().best_escape(scan);
        }
        self
    }

    /// The value to code with: only an unset escape has none of its own.
    fn value(self, parameter: Parameter) -> u8 {
        self.get(parameter).unwrap_or(u8::MAX)
    }
}

impl PartialEq for Variant {
    fn eq(&self, other: &Self) -> bool {
        (self.id, self.values) == (other.id, other.values)
    }
}

impl Eq for Variant {}

impl std::hash::Hash for Variant {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.id, self.values).hash(state);
    }
}

/// The name, and any parameters that differ from their defaults: `marker (threshold 5)`.
impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = self.definition.parameters.iter().filter(|&&(parameter, default)| self.get(parameter) != default);
        let changed: Vec<_> = changed.map(|&(parameter, _)| format!("{parameter} {}", self.value(parameter))).collect();
        if changed.is_empty() {
            f.pad(self.name())
        } else {
            f.pad(&format!("{} ({})", self.name(), changed.join(", ")))
        }
    }
}

impl fmt::Debug for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Finds a variant by its [name](Variant::name).
impl FromStr for Variant {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        crate::error::find_named("variant", name, Self::ALL, Self::name)
    }
}
