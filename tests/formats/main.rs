//! Other people's formats, read and written through the library.

#[path = "../common/mod.rs"]
mod common;

mod bmp;
mod detection;
mod hostile;
mod input_only;
mod outside;
mod pcx;
mod png;
mod pnm;
mod round_trip;
mod support;
mod tga;
mod tiff;
mod utah;
