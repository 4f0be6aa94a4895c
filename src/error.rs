//! Everything that can go wrong, sorted by cause.

use std::{io, ops::Range};

/// The result of a fallible call into this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. The message states the cause; whoever knows the file's name puts it in front.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not read or write.
    #[error(transparent)]
    Io(#[from] io::Error),

    /// The path is a folder, where a file is needed.
    #[error("it is a folder")]
    IsFolder,

    /// The output exists, and replacing it was not allowed.
    #[error("it exists already")]
    Exists,

    /// The output exists, but it is not what its input gives, so it cannot be skipped.
    #[error("it exists already, but {0}")]
    Stale(String),

    /// The output is one of the inputs, which are never replaced.
    #[error("it is an input, and an input is never replaced")]
    WouldReplaceInput,

    /// Two outputs of one task have the same name.
    #[error("another output has that name")]
    SameOutput,

    /// The data is in no format that we know.
    #[error("not an image in any known format")]
    UnknownFormat,

    /// The data is in a format, or uses a part of one, that we know of but do not read.
    #[error("{0} is not supported")]
    Unsupported(String),

    /// The data is not a `.rle` file of this library.
    #[error("not an RLE Studio file")]
    NotRle,

    /// A later release wrote this file.
    #[error("the file has format version {0}, which needs a newer RLE Studio")]
    NewerVersion(u8),

    /// The file is whole, but uses a variant, layout, filter, pixel type or required chunk of a later release.
    #[error("the file uses an unknown {feature} (number {id}), which needs a newer RLE Studio")]
    UnknownFeature {
        /// What kind of thing is unknown, such as `variant`.
        feature: &'static str,
        /// Its number in the file.
        id: u8,
    },

    /// The file ends too early.
    #[error("the {format} file is cut short")]
    Truncated {
        /// The file's format.
        format: &'static str,
    },

    /// The file breaks the rules of its format.
    #[error("the {format} file is damaged: {reason}")]
    Malformed {
        /// The file's format.
        format: &'static str,
        /// The rule that it breaks.
        reason: String,
    },

    /// Strips of a `.rle` file fail their checksum, are missing or do not decode.
    #[error("the .rle file is {}: rows {} are lost", if *.cut_short { "cut short" } else { "damaged" }, list(.rows))]
    DamagedRows {
        /// The lost rows, counted from 0 at the top.
        rows: Vec<Range<u32>>,
        /// Whether the file ends before its last strip does.
        cut_short: bool,
    },

    /// Strips of a `.rle` file pass their checksums, but do not decode: its writer was at fault.
    #[error("the .rle file is damaged: rows {} are lost, because {}", list(.rows), reason(.cause))]
    UndecodableRows {
        /// The lost rows, counted from 0 at the top.
        rows: Vec<Range<u32>>,
        /// What is wrong with the first of those strips.
        #[source]
        cause: Box<Error>,
    },

    /// A frame or page other than the first could not be read.
    #[error("frame {}: {cause}", .index + 1)]
    InFrame {
        /// Which, from 0.
        index: usize,
        /// What is wrong with it.
        #[source]
        cause: Box<Error>,
    },

    /// A bare stream breaks the rules of its variant.
    #[error(transparent)]
    Stream(#[from] StreamError),

    /// The input is past a [limit](crate::Limits).
    #[error("too large: {needed} {unit}, and the limit is {limit}")]
    Limit {
        /// What the input asks for.
        needed: u64,
        /// What is allowed.
        limit: u64,
        /// What both numbers count.
        unit: &'static str,
    },

    /// The system has too little memory for an input that is within the limits.
    #[error("not enough memory for {0} bytes")]
    OutOfMemory(u64),

    /// The output format cannot hold this image.
    #[error("{format} cannot hold this image: {reason}; {remedy}")]
    Unfit {
        /// The format that was asked for.
        format: &'static str,
        /// What does not fit.
        reason: String,
        /// What the user can do about it.
        remedy: String,
    },

    /// The caller passed a value, or a combination of values, that has no meaning.
    #[error("{0}")]
    InvalidArgument(String),

    /// [`Progress::cancel`](crate::Progress::cancel) stopped the work.
    #[error("cancelled")]
    Cancelled,
}

/// What keeps an image out of a format, where a reduction would let it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misfit {
    /// It has more colours than a palette holds.
    TooManyColors,
    /// It has 16-bit samples.
    DeepSamples,
}

impl Misfit {
    /// The `reason` of its [`Error::Unfit`].
    pub(crate) const fn reason(self) -> &'static str {
        match self {
            Self::TooManyColors => "it has more than 256 colours",
            Self::DeepSamples => "it has 16-bit samples",
        }
    }
}

/// The `unit` of an [`Error::Limit`] on the size of one image.
pub(crate) const BYTES: &str = "bytes";
/// The `unit` of an [`Error::Limit`] on all frames together.
pub(crate) const PIXELS_IN_ALL_FRAMES: &str = "pixels in all frames";
/// All frames together may have this many pixels for each byte that one of them may take.
pub(crate) const PIXELS_PER_BYTE: u64 = 16;

// Released variants cannot gain fields, so these accessors are the one place that knows what their texts stand for.
impl Error {
    /// What is in the way, if this is an [`Error::Unfit`] that a [reduction](crate::reduce::Reduction::advised_for)
    /// would mend.
    pub fn misfit(&self) -> Option<Misfit> {
        let Self::Unfit { reason, .. } = self.root_cause() else { return None };
        [Misfit::TooManyColors, Misfit::DeepSamples].into_iter().find(|misfit| misfit.reason() == reason)
    }

    /// The [`max_bytes`](crate::Limits::max_bytes) that the input needs, if this is an [`Error::Limit`] that can be
    /// raised.
    pub fn needed_max_bytes(&self) -> Option<u64> {
        match *self.root_cause() {
            Self::Limit { needed, unit: BYTES, .. } => Some(needed),
            Self::Limit { needed, unit: PIXELS_IN_ALL_FRAMES, .. } => Some(needed.div_ceil(PIXELS_PER_BYTE)),
            _ => None,
        }
    }

    /// The error itself, without the [frame](Self::InFrame) that it is about.
    pub fn root_cause(&self) -> &Self {
        match self {
            Self::InFrame { cause, .. } => cause.root_cause(),
            other => other,
        }
    }

    pub(crate) fn malformed(format: &'static str, reason: impl ToString) -> Self {
        Self::Malformed { format, reason: reason.to_string() }
    }

    pub(crate) fn unfit(format: &'static str, reason: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Unfit { format, reason: reason.into(), remedy: remedy.into() }
    }

    /// Says which frame the error is about, if it is about the file and not the first frame.
    pub(crate) fn in_frame(self, index: usize) -> Self {
        match self {
            Self::Cancelled | Self::OutOfMemory(_) | Self::InFrame { .. } => self,
            _ if index == 0 => self,
            cause => Self::InFrame { index, cause: Box::new(cause) },
        }
    }

    /// For the functions that promise [`Error::DamagedRows`] for every strip that is lost.
    pub(crate) fn without_cause(self) -> Self {
        match self {
            Self::UndecodableRows { rows, .. } => Self::DamagedRows { rows, cut_short: false },
            other => other,
        }
    }

    pub(crate) fn invalid(reason: impl Into<String>) -> Self {
        Self::InvalidArgument(reason.into())
    }
}

fn reason(cause: &Error) -> String {
    match cause {
        Error::Malformed { reason, .. } => reason.clone(),
        other => other.to_string(),
    }
}

/// `0 to 9, 20 to 29`.
pub(crate) fn list(rows: &[Range<u32>]) -> String {
    let ranges: Vec<_> = rows.iter().map(|rows| format!("{} to {}", rows.start, rows.end.saturating_sub(1))).collect();
    ranges.join(", ")
}

/// Looks a name up in a list, or fails with the names that there are.
pub(crate) fn find_named<T: Copy>(kind: &str, name: &str, all: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    all.iter().copied().find(|&item| name_of(item) == name).ok_or_else(|| {
        let names: Vec<_> = all.iter().copied().map(name_of).collect();
        Error::invalid(format!("there is no {kind} {name:?}; choose from {}", names.join(", ")))
    })
}

/// How a bare stream breaks the rules of its variant. Offsets count the encoded bytes from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StreamError {
    /// A count is invalid, such as a run of 0.
    #[error("the count at offset {offset} has no meaning")]
    BadCount {
        /// Where the count is.
        offset: usize,
    },
    /// The stream ends inside a packet.
    #[error("the stream is cut short inside the packet at offset {offset}")]
    Truncated {
        /// Where the packet starts.
        offset: usize,
    },
    /// The stream holds more than was expected.
    #[error("the packet at offset {offset} runs past the end of the data")]
    TooLong {
        /// Where the packet starts.
        offset: usize,
    },
    /// The stream holds less than was expected.
    #[error("the stream holds {found} bytes, not {expected}")]
    TooShort {
        /// The decoded bytes that were expected.
        expected: usize,
        /// The decoded bytes that it holds.
        found: usize,
    },
    /// A packet repeats a symbol or a row from before the start of the data.
    #[error("the packet at offset {offset} repeats what would come before the start of the data")]
    NothingToCopy {
        /// Where the packet starts.
        offset: usize,
    },
    /// The runs of bits do not add up to whole bytes.
    #[error("the runs end inside a byte, at offset {offset}")]
    PartialByte {
        /// The length of the stream.
        offset: usize,
    },
}
