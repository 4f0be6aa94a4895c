//! Other people's formats, read and written through the library.

#[path = "../common/mod.rs"]
mod common;

mod bmp;
mod detection;
mod gif;
mod hostile;
mod ico;
mod jpeg;
mod outside;
mod pcx;
mod png;
mod pnm;
mod qoi;
mod round_trip;
mod support;
mod tga;
mod tiff;
mod utah;
mod webp;
