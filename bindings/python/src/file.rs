//! A `.rle` file in memory, and its frames.

use std::sync::{Arc, Mutex, PoisonError};

use numpy::PyArray1;
use pyo3::{prelude::*, pybacked::PyBackedBytes, types::PyDict};
use rle_studio::{Bitmap, FrameCursor, FrameSource, Limits, Progress, Result, RleFile};
use self_cell::self_cell;

use crate::{
    frame::describe_recipe,
    work::{self, exception},
};

self_cell!(
    struct Parsed {
        owner: PyBackedBytes,
        #[covariant]
        dependent: RleFile,
    }
);

self_cell!(
    struct Cursor {
        owner: Arc<Parsed>,
        #[covariant]
        dependent: FrameCursor,
    }
);

#[pyclass(frozen, module = "rle_studio._native")]
pub struct File {
    parsed: Arc<Parsed>,
    /// A thread takes it out while it decodes, so that no other has to wait.
    cursor: Mutex<Option<Cursor>>,
}

#[pymethods]
impl File {
    #[new]
    #[pyo3(signature = (data, max_bytes=None))]
    fn new(data: PyBackedBytes, max_bytes: Option<u64>) -> PyResult<Self> {
        let limits = max_bytes.map_or(Limits::default(), |bytes| Limits::default().with_max_bytes(bytes));
        let parsed = Parsed::try_new(data, |data| RleFile::parse(data, limits)).map_err(exception)?;
        Ok(Self { parsed: parsed.into(), cursor: Mutex::default() })
    }

    /// What the header says of the whole file.
    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let file = self.parsed.borrow_dependent();
        let animation = file.animation();
        let durations = animation.map(|it| it.delays.iter().map(|delay| delay.as_millis()).collect::<Vec<_>>());
        let dict = describe_recipe(py, file.recipe())?;
        dict.set_item("version", file.version())?;
        dict.set_item("bytes", self.parsed.borrow_owner().len())?;
        dict.set_item("raw_bytes", file.total_raw_bytes())?;
        dict.set_item("frames", file.frame_count())?;
        dict.set_item("durations_ms", durations)?;
        dict.set_item("loop_count", animation.map(|it| it.loop_count))?;
        Ok(dict)
    }

    /// What the header says of one frame.
    fn describe_frame<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyDict>> {
        let frame = self.parsed.borrow_dependent().at_frame(index).map_err(exception)?;
        let metadata = frame.metadata();
        let palette: Vec<_> = frame.palette().iter().map(|&color| <(_, _, _, _)>::from(color)).collect();
        let texts: Vec<_> = metadata.texts.iter().map(|text| (&text.keyword, text.to_string())).collect();
        let dict = PyDict::new(py);
        dict.set_item("width", frame.width())?;
        dict.set_item("height", frame.height())?;
        dict.set_item("pixel_type", frame.pixel_type().to_string())?;
        dict.set_item("channels", frame.pixel_type().channels())?;
        dict.set_item("depth", frame.pixel_type().depth())?;
        dict.set_item("palette", palette)?;
        dict.set_item("color_key", frame.color_key().map(<(_, _, _)>::from))?;
        dict.set_item("icc_profile", &metadata.icc_profile)?;
        dict.set_item("exif", &metadata.exif)?;
        dict.set_item("xmp", &metadata.xmp)?;
        dict.set_item("gamma", metadata.gamma)?;
        dict.set_item("chromaticities", metadata.chromaticities)?;
        dict.set_item("srgb_intent", metadata.srgb_intent)?;
        dict.set_item("pixels_per_metre", metadata.resolution.filter(|it| it.per_metre).map(|it| (it.x, it.y)))?;
        dict.set_item("texts", texts)?;
        Ok(dict)
    }

    /// The raw pixels of one frame.
    fn decode<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let bitmap = work::run(py, |progress| self.frame(index, progress))?;
        Ok(PyArray1::from_vec(py, bitmap.into_data()))
    }
}

impl File {
    fn frame(&self, index: usize, progress: &Progress) -> Result<Bitmap> {
        let slot = || self.cursor.lock().unwrap_or_else(PoisonError::into_inner);
        let start = || Cursor::new(self.parsed.clone(), |parsed| FrameCursor::new(parsed.borrow_dependent().clone()));
        let mut cursor = slot().take().unwrap_or_else(start);
        let bitmap = cursor.with_dependent_mut(|_, cursor| cursor.read(index, progress));
        *slot() = Some(cursor);
        bitmap
    }
}

#[pyfunction]
pub fn matches(start: &[u8]) -> bool {
    RleFile::matches(start)
}
