//! Segmentation masks. The comparisons with pycocotools and the Label Studio SDK are in `bindings/python/tests`.

#![cfg(feature = "mask")]

#[path = "../common/mod.rs"]
mod common;

mod csv;
mod damage;
mod images;
mod operations;
mod reading;
mod rendering;
mod runs;
mod support;
mod writing;
