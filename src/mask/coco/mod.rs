//! COCO's JSON.

pub(super) mod polygon;
mod read;
pub(super) mod string;
mod write;

pub(super) use read::{has_mask, read_annotation, read_dataset, read_image, shape_of};
pub(super) use write::{segmentation, write};
