//! Checks docs/spec/format.md and the pages of the whole-image methods with a plain decoder written from them alone.
//!
//! Only the tests, `agreement` and `validity`, and their `pictures` and `sequences` use the library. If one fails, the
//! library or a page is wrong.

mod adaptive;
mod agreement;
mod chunks;
#[path = "../common/mod.rs"]
mod common;
mod container;
mod dense;
mod fields;
mod frames;
mod layouts;
mod metadata;
mod pictures;
mod pixels;
mod quick;
mod reading;
mod sequences;
mod strips;
mod validity;
mod variants;
