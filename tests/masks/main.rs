//! Segmentation masks. The comparisons with pycocotools and the Label Studio SDK are in `bindings/python/tests`.

#![cfg(feature = "mask")]

#[path = "../common/mod.rs"]
mod common;

mod converting;
mod csv;
mod cvat;
mod damage;
mod images;
mod label_studio;
mod operations;
mod reading;
mod rendering;
mod runs;
mod support;
mod writing;
