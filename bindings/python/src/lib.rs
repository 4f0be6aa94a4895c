//! `rle_studio._native`: the library's calls, with flat buffers. The Python side gives them shapes and modes.

mod file;
mod frame;
mod mask;
mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        file::{File, matches},
        frame::{Frame, compare, encode, variants},
        mask::{Mask, encode_mask},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
