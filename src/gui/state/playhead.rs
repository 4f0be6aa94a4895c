//! Which frame is wanted, and how that moves with time.

use rle_studio::{Animation, FrameSource};

/// How long a page is shown, in seconds. Pages have no durations of their own.
const PAGE_SECS: f64 = 1.0;
/// For a frame whose duration is 0, as in web browsers.
const UNTIMED_FRAME_SECS: f64 = 0.1;
/// Bounds the frames that one tick passes over.
const MIN_FRAME_SECS: f64 = 0.001;
/// How far playback catches up by skipping frames. More keeps time on a slow machine, but makes larger jumps.
const MAX_LAG_SECS: f64 = 0.5;

/// Times are in seconds, on any one clock.
pub struct Playhead {
    position: usize,
    count: usize,
    animation: Option<Animation>,
    /// While playing, when the frame at `position` ends.
    due: Option<f64>,
    finished_plays: u32,
}

impl Playhead {
    pub fn new(frames: &dyn FrameSource) -> Self {
        Self {
            position: 0,
            count: frames.frame_count(),
            animation: frames.animation().cloned(),
            due: None,
            finished_plays: 0,
        }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_playing(&self) -> bool {
        self.due.is_some()
    }

    pub fn due(&self) -> Option<f64> {
        self.due
    }

    /// From the last frame it starts again at the first.
    pub fn play(&mut self, now: f64) {
        if self.position + 1 == self.count {
            self.position = 0;
        }
        self.finished_plays = 0;
        self.due = Some(now + self.duration());
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    /// Pauses at `index`, or at the last frame if there are fewer.
    pub fn seek(&mut self, index: usize) {
        self.position = index.min(self.count - 1);
        self.pause();
    }

    /// Moves to the frame that belongs on the screen at `now`.
    pub fn tick(&mut self, now: f64) {
        while let Some(due) = self.due.filter(|&due| due <= now) {
            if self.position + 1 == self.count {
                self.finished_plays = self.finished_plays.saturating_add(1);
                if self.finished_plays == self.animation.as_ref().map_or(1, |animation| animation.loop_count) {
                    return self.pause();
                }
            }
            self.position = (self.position + 1) % self.count;
            self.due = Some(due.max(now - MAX_LAG_SECS) + self.duration());
        }
    }

    fn duration(&self) -> f64 {
        match self.animation.as_ref().and_then(|animation| animation.delays.get(self.position)) {
            None => PAGE_SECS,
            Some(delay) if delay.fraction().0 == 0 => UNTIMED_FRAME_SECS,
            Some(delay) => (delay.as_millis() / 1000.0).max(MIN_FRAME_SECS),
        }
    }
}

#[cfg(test)]
mod tests {
    use rle_studio::{Bitmap, Delay, PixelType, Sequence};

    use super::*;

    fn playing(millis: &[u32], loop_count: u32) -> Playhead {
        let frames = vec![Bitmap::new(1, 1, PixelType::Gray8, vec![0]).unwrap(); millis.len()];
        let animation = Animation::new(millis.iter().copied().map(Delay::from_millis).collect(), loop_count);
        let mut playhead = Playhead::new(&Sequence::new(frames, Some(animation)).unwrap());
        playhead.play(0.0);
        playhead
    }

    fn positions<const N: usize>(playhead: &mut Playhead, times: [f64; N]) -> [usize; N] {
        times.map(|now| {
            playhead.tick(now);
            playhead.position()
        })
    }

    #[test]
    fn it_stops_on_the_last_frame_after_the_loop_count() {
        let mut playhead = playing(&[100, 200], 2);
        assert_eq!(positions(&mut playhead, [0.05, 0.15, 0.35, 0.45, 0.65]), [0, 1, 0, 1, 1]);
        assert!(!playhead.is_playing());
    }

    #[test]
    fn a_duration_of_zero_is_a_tenth_of_a_second() {
        assert_eq!(positions(&mut playing(&[0, 0], 0), [0.09, 0.11, 0.21]), [0, 1, 0]);
    }

    #[test]
    fn late_frames_are_skipped_but_a_long_stall_is_not_made_up() {
        assert_eq!(positions(&mut playing(&[120; 100], 0), [0.4, 60.0]), [3, 8]);
    }
}
