//! A worker that decodes frames on request. It keeps its decoders, so the next frame costs only itself.

use std::sync::{
    Arc,
    mpsc::{self, Receiver, Sender},
};

use eframe::egui::Context;
use rle_studio::{Bitmap, Encoded, Error, FrameIter, FrameSource, Progress, RleFile, inspect::Unstored};

use super::{Frame, Source, View, layers, outcome::parse};
use crate::{
    gate::{self, Checkpoint},
    work::{Failure, Work, in_own_pool},
};

pub struct Reply {
    pub frame: Frame,
    /// The picture of the view that was asked for, if that has one.
    pub layer: Option<(View, Arc<Bitmap>)>,
}

/// Dropping it ends the worker.
pub struct FrameReader {
    requests: Sender<(usize, View)>,
    replies: Receiver<Reply>,
    worker: Work<()>,
    is_reading: bool,
}

impl FrameReader {
    pub fn start(ctx: &Context, source: Arc<Source>, encoded: Option<Arc<Encoded>>) -> Self {
        let (requests, incoming) = mpsc::channel();
        let (outgoing, replies) = mpsc::channel();
        let worker_ctx = ctx.clone();
        let worker = Work::start(ctx, move |progress| {
            in_own_pool(move || {
                let stored = source.stored.as_deref().map(parse).transpose()?;
                let file = encoded.as_deref().map(parse).transpose()?;
                let mut originals = match &stored {
                    Some(stored) => Stream::of_rle(stored),
                    None => Stream::of_other_format(source.pixels.source()),
                };
                let is_as_opened = source.stored.as_ref().map(Arc::as_ptr) == encoded.as_ref().map(Arc::as_ptr);
                let mut results = if is_as_opened { None } else { file.as_ref().map(Stream::of_rle) };
                let mut painter = file.as_ref().map(|file| Unstored::new(file).frame_painter());
                for (index, view) in incoming {
                    gate::pass(&worker_ctx, Checkpoint::BeforeReadingFrame);
                    let original = originals.read(index, progress)?;
                    let decoded = match &mut results {
                        Some(results) => Some(results.read(index, progress)?),
                        None => file.as_ref().map(|_| original.clone()),
                    };
                    let frame = Frame { index, original, decoded };
                    let layer = match &mut painter {
                        Some(painter) => layers::of_frame(view, &frame, painter, progress)?,
                        None => None,
                    };
                    let reply = Reply { frame, layer: layer.map(|layer| (view, layer)) };
                    outgoing.send(reply).map_err(|_| Error::Cancelled)?;
                    worker_ctx.request_repaint();
                }
                Ok(())
            })
        });
        Self { requests, replies, worker, is_reading: false }
    }

    pub fn is_reading(&self) -> bool {
        self.is_reading
    }

    pub fn request(&mut self, index: usize, view: View) {
        // If the worker has ended, `poll` says why.
        let _ = self.requests.send((index, view));
        self.is_reading = true;
    }

    pub fn poll(&mut self) -> Result<Option<Reply>, String> {
        self.worker.take().transpose()?;
        let reply = self.replies.try_recv().ok();
        self.is_reading &= reply.is_none();
        Ok(reply)
    }
}

/// Reads frames at any index, and starts afresh only where that is less work than going on.
struct Stream<'a> {
    source: &'a dyn FrameSource,
    /// Whether each frame decodes without those before it.
    is_key: Vec<bool>,
    /// The open frames, and the index of the next of them.
    open: Option<(FrameIter<'a>, usize)>,
}

impl<'a> Stream<'a> {
    fn of_rle(file: &'a RleFile<'_>) -> Self {
        let is_key = (0..file.frame_count()).map(|index| file.at_frame(index).is_ok_and(|it| it.is_key_frame()));
        Self { source: file, is_key: is_key.collect(), open: None }
    }

    /// Pages stand alone, and an animation builds on its first frame.
    fn of_other_format(source: &'a dyn FrameSource) -> Self {
        Self { source, is_key: vec![source.animation().is_none(); source.frame_count()], open: None }
    }

    fn read(&mut self, index: usize, progress: &Progress) -> Result<Arc<Bitmap>, Failure> {
        let key = self.is_key.iter().take(index + 1).rposition(|&is_key| is_key).unwrap_or(0);
        self.open.take_if(|(_, next)| !(key..=index).contains(next));
        let (frames, next) = self.open.get_or_insert_with(|| (self.source.frames_from(key), key));
        while !progress.is_cancelled() {
            let frame = frames.next().ok_or("the file has fewer frames than it says")??;
            *next += 1;
            if *next > index {
                return Ok(Arc::new(frame));
            }
        }
        Err(Error::Cancelled.into())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use rle_studio::{Animation, PixelType};

    use super::*;

    /// Ten frames, each of one pixel that holds its index. It logs where it is opened.
    #[derive(Default)]
    struct Logged(Mutex<Vec<usize>>);

    impl FrameSource for Logged {
        fn frame_count(&self) -> usize {
            10
        }

        fn animation(&self) -> Option<&Animation> {
            None
        }

        fn frames_from(&self, first: usize) -> FrameIter<'_> {
            self.0.lock().unwrap().push(first);
            Box::new((first..10).map(|index| Bitmap::new(1, 1, PixelType::Gray8, vec![index as u8])))
        }
    }

    #[test]
    fn a_stream_starts_afresh_only_to_go_back_or_to_jump_past_a_key_frame() {
        let source = Logged::default();
        let mut stream = Stream { source: &source, is_key: (0..10).map(|index| index % 4 == 0).collect(), open: None };
        for index in [0, 1, 3, 4, 5, 9, 6] {
            assert_eq!(stream.read(index, &Progress::new()).unwrap().data(), [index as u8]);
        }
        assert_eq!(*source.0.lock().unwrap(), [0, 8, 4]);
    }
}
