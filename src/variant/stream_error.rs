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
