//! A worker that decodes frames on request. It keeps its decoders, so the next frame costs only itself.

use std::sync::{
    Arc,
    mpsc::{self, Receiver, Sender},
};

use eframe::egui::Context;
use rle_studio::{Bitmap, Encoded, Error, FrameCursor, FrameIter, FrameSource, Progress, RleFile, inspect::Unstored};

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
                    Some(stored) => Frames::of_rle(stored),
                    None => Frames::OtherFormat(Stream { source: source.pixels.source(), open: None }),
                };
                let is_as_opened = source.stored.as_ref().map(Arc::as_ptr) == encoded.as_ref().map(Arc::as_ptr);
                let mut results = if is_as_opened { None } else { file.as_ref().map(Frames::of_rle) };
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

/// Reads frames at any index.
enum Frames<'a> {
    Rle(FrameCursor<'a>),
    OtherFormat(Stream<'a>),
}

impl<'a> Frames<'a> {
    fn of_rle(file: &RleFile<'a>) -> Self {
        Self::Rle(FrameCursor::new(file.clone()))
    }

    fn read(&mut self, index: usize, progress: &Progress) -> Result<Arc<Bitmap>, Failure> {
        let frame = match self {
            Self::Rle(cursor) => cursor.read(index, progress)?,
            Self::OtherFormat(stream) => stream.read(index, progress)?,
        };
        Ok(Arc::new(frame))
    }
}

/// The frames of a source that has no key frames to jump to.
struct Stream<'a> {
    source: &'a dyn FrameSource,
    /// The open frames, and the index of the next of them.
    open: Option<(FrameIter<'a>, usize)>,
}

impl Stream<'_> {
    fn read(&mut self, index: usize, progress: &Progress) -> Result<Bitmap, Failure> {
        // Pages stand alone, and an animation builds on its first frame.
        let start = if self.source.animation().is_some() { 0 } else { index };
        self.open.take_if(|(_, next)| !(start..=index).contains(next));
        let (frames, next) = self.open.get_or_insert_with(|| (self.source.frames_from(start), start));
        while !progress.is_cancelled() {
            let frame = frames.next().ok_or("the file has fewer frames than it says")??;
            *next += 1;
            if *next > index {
                return Ok(frame);
            }
        }
        Err(Error::Cancelled.into())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use rle_studio::{Animation, Delay, PixelType};

    use super::*;

    /// Ten frames, each of one pixel that holds its index. It logs where it is opened.
    struct Logged {
        animation: Option<Animation>,
        starts: Mutex<Vec<usize>>,
    }

    impl FrameSource for Logged {
        fn frame_count(&self) -> usize {
            10
        }

        fn animation(&self) -> Option<&Animation> {
            self.animation.as_ref()
        }

        fn frames_from(&self, first: usize) -> FrameIter<'_> {
            self.starts.lock().unwrap().push(first);
            Box::new((first..10).map(|index| Bitmap::new(1, 1, PixelType::Gray8, vec![index as u8])))
        }
    }

    #[test]
    fn a_stream_starts_afresh_only_to_go_back_or_to_skip_pages() {
        let animation = Animation::new(vec![Delay::from_millis(10); 10], 0);
        for (animation, starts) in [(None, vec![0, 3, 9, 6]), (Some(animation), vec![0, 0])] {
            let source = Logged { animation, starts: Mutex::default() };
            let mut stream = Stream { source: &source, open: None };
            for index in [0, 1, 3, 4, 5, 9, 6] {
                assert_eq!(stream.read(index, &Progress::new()).unwrap().data(), [index as u8]);
            }
            assert_eq!(*source.starts.lock().unwrap(), starts);
        }
    }
}
