//! Images on their way into a `.rle` file.

use std::iter;

use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::{
    prelude::*,
    pybacked::PyBackedBytes,
    types::{IntoPyDict, PyBytes, PyDict},
};
use rle_studio::{
    Animation, Bitmap, Choice, Delay, Encoder, Error, FrameIter, FrameSource, LentFrames, Metadata, PixelType,
    PngChunk, Recipe, Resolution, Text,
};

use crate::work::{self, exception};

/// A copy of an image, which Python cannot change while it is being coded.
#[pyclass(frozen, module = "rle_studio._native")]
pub struct Frame(Bitmap);

#[pymethods]
impl Frame {
    #[new]
    #[pyo3(signature = (size, pixel_type, pixels, extras))]
    fn new(size: (u32, u32), pixel_type: &str, pixels: PyReadonlyArray1<u8>, extras: &Bound<PyDict>) -> PyResult<Self> {
        let known = PixelType::ALL.iter().copied().find(|known| known.to_string() == pixel_type);
        let pixel_type = known.ok_or_else(|| exception(Error::Unsupported(format!("the pixel type {pixel_type}"))))?;
        let palette = item::<Vec<[u8; 4]>>(extras, "palette")?.unwrap_or_default();
        let mut bitmap = Bitmap::with_palette(size.0, size.1, pixel_type, pixels.to_vec()?, palette);
        if let Some(key) = item(extras, "color_key")? {
            bitmap = bitmap.and_then(|bitmap| bitmap.with_color_key(key));
        }
        Ok(Self(bitmap.map_err(exception)?.with_metadata(metadata(extras)?)))
    }
}

fn metadata(extras: &Bound<PyDict>) -> PyResult<Metadata> {
    let block = |key| PyResult::Ok(item::<PyBackedBytes>(extras, key)?.map(|bytes| bytes.to_vec()));
    let mut metadata = Metadata::default();
    metadata.icc_profile = block("icc_profile")?;
    metadata.exif = block("exif")?;
    metadata.xmp = block("xmp")?;
    metadata.gamma = item(extras, "gamma")?;
    metadata.chromaticities = item(extras, "chromaticities")?;
    metadata.srgb_intent = item(extras, "srgb_intent")?;
    metadata.resolution =
        item(extras, "pixels_per_metre")?.map(|[x, y]: [u32; 2]| Resolution { x, y, per_metre: true });
    let texts: Vec<(String, String)> = item(extras, "texts")?.unwrap_or_default();
    metadata.texts = texts.into_iter().map(|(keyword, text)| Text::new(keyword, text)).collect();
    let chunks: Vec<([u8; 4], Vec<u8>)> = item(extras, "png_chunks")?.unwrap_or_default();
    metadata.png_chunks = chunks.into_iter().map(|(kind, data)| PngChunk { kind, data }).collect();
    Ok(metadata)
}

fn item<'py, T: FromPyObjectOwned<'py>>(dict: &Bound<'py, PyDict>, key: &str) -> PyResult<Option<T>> {
    dict.get_item(key)?.filter(|value| !value.is_none()).map(|value| value.extract().map_err(Into::into)).transpose()
}

struct Frames<'a> {
    frames: &'a [Py<Frame>],
    animation: Option<Animation>,
}

impl FrameSource for Frames<'_> {
    fn frame_count(&self) -> usize {
        self.frames.len()
    }

    fn animation(&self) -> Option<&Animation> {
        self.animation.as_ref()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        Box::new(self.frames.iter().skip(first).flat_map(|frame| frame.get().0.frames_from(0)))
    }

    fn lend_frames_from(&self, first: usize) -> LentFrames<'_> {
        Box::new(self.frames.iter().skip(first).flat_map(|frame| frame.get().0.lend_frames_from(0)))
    }
}

/// With `delays`, in fractions of a second, several frames are an animation, and without them pages.
#[pyfunction]
#[pyo3(signature = (frames, variant, delays=None, loop_count=0))]
pub fn encode<'py>(
    py: Python<'py>,
    frames: Vec<Py<Frame>>,
    variant: &str,
    delays: Option<Vec<(u32, u32)>>,
    loop_count: u32,
) -> PyResult<Bound<'py, PyBytes>> {
    let encoded = work::run(py, |progress| {
        let choice: Choice = variant.parse()?;
        let mut animation = None;
        if let Some(delays) = delays
            && frames.len() > 1
        {
            let delays = delays.into_iter().map(|(numerator, denominator)| Delay::new(numerator, denominator));
            animation = Some(Animation::new(delays.collect::<Result<_, _>>()?, loop_count));
        }
        Encoder::for_frames(&Frames { frames: &frames, animation }).with_progress(progress.clone()).encode(choice)
    })?;
    Ok(PyBytes::new(py, &encoded.bytes))
}

/// Every recipe with the size of its file, smallest first.
#[pyfunction]
pub fn compare<'py>(py: Python<'py>, frame: &Frame) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let encoder = Encoder::new(&frame.0);
    let rows = work::run(py, |progress| encoder.with_progress(progress.clone()).measure(&Recipe::all(), |_| ()))?;
    let describe = |row: &rle_studio::Row| {
        let dict = describe_recipe(py, row.recipe)?;
        dict.set_item("bytes", row.bytes)?;
        dict.set_item("ratio", frame.0.data().len() as f64 / row.bytes as f64)?;
        Ok(dict)
    };
    rows.iter().map(describe).collect()
}

pub fn describe_recipe(py: Python<'_>, recipe: Recipe) -> PyResult<Bound<'_, PyDict>> {
    let names = [Some(recipe.variant_name()), recipe.layout().map(|it| it.name()), recipe.filter().map(|it| it.name())];
    iter::zip(["variant", "layout", "filter"], names).into_py_dict(py)
}

#[pyfunction]
pub fn variants() -> Vec<&'static str> {
    Choice::named().map(Choice::name).collect()
}
