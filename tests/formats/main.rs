//! Other people's formats, read and written through the library.

#[path = "../common/mod.rs"]
mod common;

mod bmp;
mod detection;
mod frames;
mod gif;
mod hostile;
mod ico;
mod jpeg;
mod metadata;
mod outside;
mod pcx;
mod png;
mod pnm;
mod qoi;
mod round_trip;
mod support;
mod tga;
#[cfg(feature = "image")]
mod through_image;
mod tiff;
mod utah;
mod webp;
