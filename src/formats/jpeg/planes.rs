//! Decodes the scans into a plane of samples for each component.

use libjpeg_turbo_rs::{DecodeLimits, Decoder, JpegError};

use super::{
    frame::Frame,
    segments::{END_OF_IMAGE, START_OF_IMAGE, Segment, Segments},
};
use crate::{
    Error,
    formats::input::{Fault, Input, Parsed},
    sys::memory,
};

/// Each scan may take a pass over the whole image. Writers use about ten.
const MAX_SCANS: usize = 1000;

#[derive(Default)]
pub(super) struct Plane {
    pub samples: Vec<u8>,
    pub stride: usize,
}

/// What a scan holds.
struct Scan {
    /// Indices into the frame's components.
    components: Vec<usize>,
    /// A bit for each coefficient that it completes.
    coefficients: u64,
}

impl Scan {
    fn read(segment: Segment, frame: &Frame) -> Parsed<Self> {
        let mut input = Input(segment.data);
        let count = input.u8()?;
        let mut components = Vec::new();
        for &[id, _tables] in input.take(2 * usize::from(count))?.as_chunks().0 {
            // Some writers give all components one name.
            let is_named = |index: &usize| frame.components[*index].id == id && !components.contains(index);
            let index = (0..frame.components.len()).find(is_named);
            components.push(index.ok_or_else(|| Fault::damaged("a scan has an unknown component"))?);
        }
        let [first, last, approximation] = input.array()?;
        // The low half of that byte is the number of low bits that the scan leaves to later ones.
        let leaves_bits = !approximation.is_multiple_of(16);
        let coefficients = if !frame.is_progressive() {
            u64::MAX
        } else if leaves_bits {
            0
        } else {
            // The bits from `first` to `last`.
            (u64::MAX << first.min(63)) & (u64::MAX >> (63 - last.min(63)))
        };
        if count == 0 { Err(Fault::damaged("a scan is empty")) } else { Ok(Self { components, coefficients }) }
    }
}

pub(super) fn decode(frame: &Frame, segments: &Segments) -> Parsed<Vec<Plane>> {
    let scans = segments.scans().map(|segment| Scan::read(segment, frame)).collect::<Parsed<Vec<_>>>()?;
    check_complete(frame, &scans, segments.after_end.is_some())?;
    let parts = segments.list.iter().copied().filter(|segment| segment.is_table() || segment.is_scan());
    if frame.is_progressive() {
        return decode_frame(frame, parts);
    }
    // The crate refuses a scan of some but not all components, so each scan becomes an image of its own.
    let mut planes: Vec<_> = frame.components.iter().map(|_| Plane::default()).collect();
    let mut tables = Vec::new();
    let mut scans = scans.iter();
    for segment in parts {
        if !segment.is_scan() {
            tables.push(segment);
            continue;
        }
        let Scan { components, .. } = scans.next().expect("each scan has been read");
        let decoded = decode_frame(&frame.with_only(components), tables.iter().copied().chain([segment]))?;
        for (&index, plane) in components.iter().zip(decoded) {
            planes[index] = plane;
        }
    }
    Ok(planes)
}

/// A file that ends between two scans decodes without an error, to a blurred or colourless picture.
fn check_complete(frame: &Frame, scans: &[Scan], has_end_marker: bool) -> Parsed<()> {
    let max_scans = if frame.is_progressive() { MAX_SCANS } else { frame.components.len() };
    if scans.len() > max_scans {
        return Err(Fault::damaged(format!("it has {} scans", scans.len())));
    }
    let is_complete = |component: usize| {
        let own = scans.iter().filter(|scan| scan.components.contains(&component));
        // A progressive writer may leave detail out on purpose, but then it marks the end.
        own.map(|scan| scan.coefficients)
            .reduce(|all, more| all | more)
            .is_some_and(|all| has_end_marker || all == u64::MAX)
    };
    // An arithmetic decoder reads zeros past the end, so only the marker tells that nothing is missing.
    let is_sure = has_end_marker || !frame.is_arithmetic();
    if is_sure && (0..frame.components.len()).all(is_complete) { Ok(()) } else { Err(Fault::Truncated) }
}

fn decode_frame<'a>(frame: &Frame, parts: impl Iterator<Item = Segment<'a>> + Clone) -> Parsed<Vec<Plane>> {
    const FRAMING_BYTES: usize = 32;
    let mut stream = memory::with_capacity(
        FRAMING_BYTES + parts.clone().map(|part| 4 + part.data.len() + part.entropy.len()).sum::<usize>(),
    )?;
    stream.extend(START_OF_IMAGE);
    frame.write(&mut stream);
    for part in parts {
        part.write(&mut stream);
    }
    stream.extend(END_OF_IMAGE);

    // The caller has checked the size against our own limits.
    let side = u16::MAX.into();
    let limits = DecodeLimits { max_width: side, max_height: side, max_pixels: u64::MAX, ..DecodeLimits::default() };
    let raw = Decoder::new_with_limits(&stream, limits).and_then(Decoder::decode_raw).map_err(|error| match error {
        JpegError::UnexpectedEof => Fault::Truncated,
        JpegError::AllocationFailed { bytes, .. } => Error::OutOfMemory(bytes).into(),
        JpegError::CorruptData(reason) | JpegError::Unsupported(reason) => Fault::damaged(reason),
        other => Fault::damaged(other),
    })?;
    Ok(raw.planes.into_iter().zip(raw.plane_widths).map(|(samples, stride)| Plane { samples, stride }).collect())
}
