//! `rle_studio._native`: the library's calls, with flat buffers. The Python side gives them shapes and modes.

mod file;
mod frame;
mod mask;
mod rle_object;
mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        file::{File, matches},
        frame::{Frame, compare, encode, variants},
        mask::{Masks, box_iou, compress_counts, encode_boxes, encode_mask, encode_polygons},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
