//! Decoders that are kept from one traced frame to the next.

use std::{
    borrow::Cow,
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use super::unstored;
use crate::{
    Progress, Result, RleFile,
    codec::method::coder::Span,
    container::{Lane, StripData, undecodable},
    sys::parallel,
};

/// By the number of their strip.
#[derive(Default)]
pub(super) struct KeptLanes(Mutex<HashMap<usize, Kept>>);

/// Tracing returns no pixels, so a second lane decodes the rows that the next frame builds on.
struct Kept {
    /// The index of the frame that they are ready for.
    next: usize,
    tracer: Lane,
    decoder: Lane,
}

impl KeptLanes {
    /// Hands over the spans of a strip's coded rows in the selected frame, and returns their payload.
    pub fn trace<'a>(
        &self,
        file: &RleFile<'_>,
        data: StripData<'a>,
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<Cow<'a, [u8]>> {
        let frame = file.selected();
        let kept = self.lock().remove(&data.number);
        let earlier = kept.map_or([None, None], |it| [Some((it.next, it.tracer)), Some((it.next, it.decoder))]);
        let mut lanes = parallel::try_map(earlier, |earlier| frame.resume_lane(data.number, earlier, progress))?;
        let mut tracer = lanes.remove(0);
        let mut decoder = lanes.remove(0);
        let in_rows = |error| undecodable(data.rows())(error).without_cause();
        let payload = unstored::trace_strip(file, &mut tracer, data, progress, on_span).map_err(in_rows)?;
        decoder.decode(data.strip, data.payload(), &progress.child()).map_err(in_rows)?;
        tracer.rows.clone_from(&decoder.rows);
        self.lock().insert(data.number, Kept { next: frame.index + 1, tracer, decoder });
        Ok(payload)
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<usize, Kept>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
