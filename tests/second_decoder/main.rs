//! Checks docs/format.md and docs/adaptive.md with a plain decoder that was written from them alone.
//!
//! Only the tests, `agreement` and `validity`, use the library. If one fails, the library or a page is wrong.

mod adaptive;
mod agreement;
mod chunks;
#[path = "../common/mod.rs"]
mod common;
mod container;
mod layouts;
mod pixels;
mod reading;
mod validity;
mod variants;
