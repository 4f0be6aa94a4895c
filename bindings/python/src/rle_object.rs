//! COCO's `{"size": [height, width], "counts": ...}`, from and to Python.

use pyo3::{
    exceptions::PyTypeError,
    intern,
    prelude::*,
    pybacked::{PyBackedBytes, PyBackedStr},
    types::{PyByteArray, PyBytes, PyDict, PyList, PyString},
};
use rle_studio::{
    Error, Result,
    mask::{self, Mask, Order, Size},
};

use crate::work::exception;

/// It can be read without the GIL.
pub struct RleObject {
    pub size: Size,
    counts: Counts,
}

enum Counts {
    Bytes(PyBackedBytes),
    Text(PyBackedStr),
    List(Vec<u64>),
}

impl RleObject {
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let sides = object.get_item(intern!(py, "size"))?;
        // Nearly every size is a list, whose items are much quicker to get than those of any sequence.
        let [height, width] = match sides.cast::<PyList>() {
            Ok(list) if list.len() == 2 => [list.get_item(0)?, list.get_item(1)?],
            _ => sides.extract::<[Bound<'_, PyAny>; 2]>()?,
        };
        let counts = object.get_item(intern!(py, "counts"))?;
        let counts = if counts.is_instance_of::<PyBytes>() || counts.is_instance_of::<PyByteArray>() {
            Counts::Bytes(counts.extract()?)
        } else if counts.is_instance_of::<PyString>() {
            Counts::Text(counts.extract()?)
        } else {
            Counts::List(counts.try_iter()?.map(|count| whole_number(&count?)).collect::<PyResult<_>>()?)
        };
        Ok(Self { size: size(&height, &width)?, counts })
    }

    pub fn to_mask(&self) -> Result<Mask> {
        match &self.counts {
            Counts::Bytes(bytes) => Mask::from_coco(self.size, bytes),
            Counts::Text(text) => Mask::from_coco(self.size, text.as_bytes()),
            Counts::List(counts) => Mask::from_counts(self.size, Order::Column, counts),
        }
    }

    /// The compressed counts. Zeros in the middle stay, as they do in pycocotools.
    pub fn compressed(&self) -> Result<Vec<u8>> {
        match &self.counts {
            Counts::Bytes(bytes) => self.to_mask().map(|_| bytes.to_vec()),
            Counts::Text(text) => self.to_mask().map(|_| text.as_bytes().to_vec()),
            Counts::List(counts) => mask::compress_counts(self.size, counts).map(String::into_bytes),
        }
    }
}

pub fn to_python<'py>(py: Python<'py>, size: Size, counts: &[u8]) -> PyResult<Bound<'py, PyDict>> {
    let object = PyDict::new(py);
    object.set_item(intern!(py, "size"), PyList::new(py, [size.height, size.width])?)?;
    object.set_item(intern!(py, "counts"), PyBytes::new(py, counts))?;
    Ok(object)
}

pub fn size(height: &Bound<'_, PyAny>, width: &Bound<'_, PyAny>) -> PyResult<Size> {
    Ok(Size::new(whole_number(width)?.try_into()?, whole_number(height)?.try_into()?))
}

/// Takes `12.0` too, which files that went through a table often have.
fn whole_number(value: &Bound<'_, PyAny>) -> PyResult<u64> {
    if let Ok(number) = value.extract() {
        return Ok(number);
    }
    let reason = format!("{value:?} is not a whole number from 0");
    match value.extract::<f64>() {
        Ok(float) if float >= 0.0 && float.fract() == 0.0 => Ok(float as u64),
        Ok(_) => Err(exception(Error::InvalidArgument(reason))),
        Err(_) => Err(PyTypeError::new_err(reason)),
    }
}
