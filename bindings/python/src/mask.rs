//! COCO's masks. Each takes microseconds, so the work stays on the calling thread.

use numpy::{PyReadonlyArray2, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::{
    prelude::*,
    pybacked::{PyBackedBytes, PyBackedStr},
    types::PyBytes,
};
use rle_studio::mask::{self, Order, Rect, Size};

use crate::work::exception;

#[derive(FromPyObject)]
enum Counts {
    #[pyo3(annotation = "bytes")]
    Bytes(PyBackedBytes),
    #[pyo3(annotation = "str")]
    Text(PyBackedStr),
    #[pyo3(annotation = "list[int]")]
    List(Vec<u64>),
}

#[pyclass(frozen, module = "rle_studio._native")]
pub struct Mask(mask::Mask);

#[pymethods]
impl Mask {
    #[new]
    fn new(py: Python<'_>, height: u32, width: u32, counts: Counts) -> PyResult<Self> {
        let size = Size::new(width, height);
        let mask = py.detach(|| match &counts {
            Counts::Bytes(bytes) => mask::Mask::from_coco(size, bytes),
            Counts::Text(text) => mask::Mask::from_coco(size, text.as_bytes()),
            Counts::List(counts) => mask::Mask::from_counts(size, Order::Column, counts),
        });
        mask.map(Self).map_err(exception)
    }

    fn shape(&self) -> (u32, u32) {
        (self.0.size().height, self.0.size().width)
    }

    fn area(&self) -> u64 {
        self.0.area()
    }

    fn bounds(&self) -> [u32; 4] {
        let Rect { left, top, width, height } = self.0.bounds().unwrap_or_default();
        [left, top, width, height]
    }

    /// Sets the foreground to 1 in a contiguous array.
    fn fill(&self, py: Python<'_>, mut pixels: PyReadwriteArray2<u8>) -> PyResult<()> {
        let order = if pixels.is_fortran_contiguous() { Order::Column } else { Order::Row };
        let pixels = pixels.as_slice_mut()?;
        py.detach(|| self.0.fill(pixels, order, 1)).map_err(exception)
    }
}

/// The compressed counts of a contiguous array, in either order.
#[pyfunction]
pub fn encode_mask<'py>(py: Python<'py>, pixels: PyReadonlyArray2<u8>) -> PyResult<Bound<'py, PyBytes>> {
    let size = Size::new(pixels.shape()[1].try_into()?, pixels.shape()[0].try_into()?);
    let order = if pixels.is_fortran_contiguous() { Order::Column } else { Order::Row };
    let pixels = pixels.as_slice()?;
    let counts = py.detach(|| mask::Mask::from_pixels(size, order, pixels)?.to_coco()).map_err(exception)?;
    Ok(PyBytes::new(py, counts.as_bytes()))
}
