//! What `adaptive` and `dense` share: the range coder, the canvas, and runs in two dimensions.
//!
//! Every constant here is part of the file format, except those of `strips`.

pub mod canvas;
pub mod changes;
pub mod context;
pub mod logit;
pub mod pixel;
pub mod range_coder;
pub mod rows;
pub mod runs;
pub mod strips;
