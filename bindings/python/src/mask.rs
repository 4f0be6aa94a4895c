//! COCO's masks. Each takes microseconds, so the work stays on the calling thread, without the GIL.

use std::collections::HashSet;

use numpy::{
    PyArray1, PyArray2, PyReadonlyArray2, PyReadwriteArray3, PyUntypedArrayMethods,
    ndarray::{Array2, ShapeBuilder},
};
use pyo3::{
    prelude::*,
    types::{PyDict, PyInt},
};
use rle_studio::{
    Error, Result,
    mask::{self, Mask, Order, Rect, Size},
};

use crate::{
    rle_object::{self, RleObject},
    work::exception,
};

type Rle<'py> = Bound<'py, PyDict>;
type Table<'py> = Bound<'py, PyArray2<f64>>;

/// A list of masks. Each method decodes them, so that it gives up the GIL only once.
#[pyclass(frozen, module = "rle_studio._native")]
pub struct Masks(Vec<RleObject>);

#[pymethods]
impl Masks {
    #[new]
    fn new(rles: &Bound<'_, PyAny>) -> PyResult<Self> {
        rles.try_iter()?.map(|rle| RleObject::read(&rle?)).collect::<PyResult<_>>().map(Self)
    }

    fn shapes(&self) -> HashSet<(u32, u32)> {
        self.0.iter().map(|rle| (rle.size.height, rle.size.width)).collect()
    }

    fn areas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let areas = detached(py, || self.decoded().map(|mask| Ok(mask?.area())).collect::<Result<Vec<_>>>())?;
        let areas = areas.into_iter().map(u32::try_from).collect::<Result<Vec<_>, _>>()?;
        Ok(PyArray1::from_slice(py, &areas))
    }

    /// Four numbers for each mask.
    fn boxes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let box_of = |mask: Result<Mask>| {
            let Rect { left, top, width, height } = mask?.bounds().unwrap_or_default();
            Ok([left, top, width, height].map(f64::from))
        };
        let boxes = detached(py, || self.decoded().map(box_of).collect::<Result<Vec<_>>>())?;
        Ok(PyArray1::from_slice(py, boxes.as_flattened()))
    }

    /// Sets the foreground to 1 in an array in Fortran order, which has a plane for each mask.
    fn fill(&self, py: Python<'_>, mut pixels: PyReadwriteArray3<u8>) -> PyResult<()> {
        let plane_len = pixels.shape()[0] * pixels.shape()[1];
        let mut rest = pixels.as_slice_mut()?;
        detached(py, || {
            for mask in self.decoded() {
                mask?.fill(rest.split_off_mut(..plane_len).unwrap_or_default(), Order::Column, 1)?;
            }
            Ok(())
        })
    }

    fn merge<'py>(&self, py: Python<'py>, intersect: bool) -> PyResult<Rle<'py>> {
        let (size, counts) = detached(py, || {
            if let [only] = &self.0[..] {
                return Ok((only.size, only.compressed()?));
            }
            let masks = self.all()?;
            if masks.is_empty() || masks.iter().any(|mask| mask.size() != masks[0].size()) {
                return Ok((Size::new(0, 0), Vec::new()));
            }
            let merged = if intersect { Mask::intersection(&masks)? } else { Mask::union(&masks)? };
            Ok((merged.size(), merged.to_coco()?.into_bytes()))
        })?;
        rle_object::to_python(py, size, &counts)
    }

    fn iou<'py>(&self, py: Python<'py>, truths: &Self, crowds: &Bound<'py, PyAny>) -> PyResult<Table<'py>> {
        let crowds = flags(crowds)?;
        let values = detached(py, || mask::iou(&self.all()?, &truths.all()?, &crowds))?;
        Ok(table(py, self.0.len(), truths.0.len(), values))
    }
}

impl Masks {
    fn decoded(&self) -> impl Iterator<Item = Result<Mask>> {
        self.0.iter().enumerate().map(|(index, rle)| match rle.to_mask() {
            Err(Error::InvalidArgument(reason)) if self.0.len() > 1 => {
                Err(Error::InvalidArgument(format!("the mask at index {index}: {reason}")))
            }
            other => other,
        })
    }

    fn all(&self) -> Result<Vec<Mask>> {
        self.decoded().collect()
    }
}

/// Encodes a contiguous array, in either order.
#[pyfunction]
pub fn encode_mask<'py>(py: Python<'py>, pixels: PyReadonlyArray2<u8>) -> PyResult<Rle<'py>> {
    let size = Size::new(pixels.shape()[1].try_into()?, pixels.shape()[0].try_into()?);
    let order = if pixels.is_fortran_contiguous() { Order::Column } else { Order::Row };
    let pixels = pixels.as_slice()?;
    let counts = detached(py, || Mask::from_pixels(size, order, pixels)?.to_coco())?;
    rle_object::to_python(py, size, counts.as_bytes())
}

#[pyfunction]
pub fn encode_polygons<'py>(
    polygons: &Bound<'py, PyAny>,
    height: &Bound<'py, PyAny>,
    width: &Bound<'py, PyAny>,
) -> PyResult<Vec<Rle<'py>>> {
    let size = rle_object::size(height, width)?;
    let mut lists = Vec::new();
    for polygon in polygons.try_iter()? {
        lists.push(polygon?.try_iter()?.map(|coordinate| coordinate?.extract()).collect::<PyResult<Vec<f64>>>()?);
    }
    encode_all(polygons.py(), size, lists.iter().map(|coordinates| Mask::from_polygon(size, coordinates)))
}

/// Encodes the rows of an array in C order.
#[pyfunction]
pub fn encode_boxes<'py>(
    boxes: PyReadonlyArray2<'py, f64>,
    height: &Bound<'py, PyAny>,
    width: &Bound<'py, PyAny>,
) -> PyResult<Vec<Rle<'py>>> {
    let size = rle_object::size(height, width)?;
    encode_all(boxes.py(), size, boxes.as_slice()?.as_chunks().0.iter().map(|&sides| Mask::from_box(size, sides)))
}

#[pyfunction]
pub fn compress_counts<'py>(py: Python<'py>, rle: &Bound<'py, PyAny>) -> PyResult<Rle<'py>> {
    let rle = RleObject::read(rle)?;
    rle_object::to_python(py, rle.size, &detached(py, || rle.compressed())?)
}

/// Compares the rows of two arrays in C order.
#[pyfunction]
pub fn box_iou<'py>(
    py: Python<'py>,
    detections: PyReadonlyArray2<f64>,
    truths: PyReadonlyArray2<f64>,
    crowds: &Bound<'py, PyAny>,
) -> PyResult<Table<'py>> {
    let (detections, truths) = (detections.as_slice()?.as_chunks().0, truths.as_slice()?.as_chunks().0);
    let crowds = flags(crowds)?;
    let values = detached(py, || mask::box_iou(detections, truths, &crowds))?;
    Ok(table(py, detections.len(), truths.len(), values))
}

fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(work).map_err(exception)
}

fn encode_all(py: Python<'_>, size: Size, masks: impl Iterator<Item = Result<Mask>> + Send) -> PyResult<Vec<Rle<'_>>> {
    let all_counts = detached(py, || masks.map(|mask| mask?.to_coco()).collect::<Result<Vec<_>>>())?;
    all_counts.iter().map(|counts| rle_object::to_python(py, size, counts.as_bytes())).collect()
}

/// Floats, so that `bool`, integers and NumPy's scalars pass, and text such as `"0"` does not count as true.
fn flags(values: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
    let mut flags = Vec::with_capacity(values.len()?);
    for value in values.try_iter()? {
        let value = value?;
        // An integer is told without making a float of it.
        flags.push(if value.is_instance_of::<PyInt>() { value.is_truthy()? } else { value.extract::<f64>()? != 0.0 });
    }
    Ok(flags)
}

/// The values of one column after another, as an array in Fortran order.
fn table(py: Python<'_>, rows: usize, columns: usize, values: Vec<f64>) -> Table<'_> {
    let array = Array2::from_shape_vec((rows, columns).f(), values).expect("there is a value for each pair");
    PyArray2::from_owned_array(py, array)
}
