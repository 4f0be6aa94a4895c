//! What the machine offers, each in one place: instruction sets, threads and memory. Nothing here knows of images.

mod huge_pages;
pub(crate) mod leb128;
pub(crate) mod memory;
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod simd;
