//! Frames or pages to one file. They are read once for each pass, and only the latest is held.

use std::{fmt, ops::Range, sync::OnceLock};

use super::{
    Encoded, Encoder, Row, compare::MeasuredFrame, groups::Group, sequence_plan::SequencePlan, smallest, stored_rows,
};
use crate::{
    Bitmap, Choice, Error, FrameSource, Progress, Recipe, Result,
    bitmap::frames,
    codec::method::{
        classic,
        coder::{Previous, Strip},
    },
    container::{self, FileWriter, FrameKind, FrameStrip, Lane, Picture, StripEntry},
    sys::{memory, parallel},
};

/// As [`Encoder`], for an animation or a document of several pages. Memory holds a few frames, however many there are.
///
/// ```
/// use rle_studio::{Animation, Bitmap, Choice, Delay, Limits, PixelType, RleFile, Sequence, SequenceEncoder};
///
/// let frames = [10, 20].map(|gray| Bitmap::new(8, 8, PixelType::Gray8, vec![gray; 64]));
/// let animation = Animation::new(vec![Delay::from_millis(40); 2], 0);
/// let sequence = Sequence::new(frames.into_iter().collect::<Result<_, _>>()?, Some(animation))?;
///
/// let bytes = SequenceEncoder::new(&sequence).encode(Choice::AUTO)?.bytes;
/// assert_eq!(Sequence::read(&RleFile::parse(&bytes, Limits::default())?)?, sequence);
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub struct SequenceEncoder<'a> {
    source: &'a dyn FrameSource,
    progress: Progress,
    keeps_metadata: bool,
    plan: OnceLock<SequencePlan>,
}

impl<'a> SequenceEncoder<'a> {
    /// An encoder that keeps the frames' metadata. A single frame is written as a still image.
    pub fn new(source: &'a dyn FrameSource) -> Self {
        Self { source, progress: Progress::new(), keeps_metadata: true, plan: OnceLock::new() }
    }

    /// Reports to `progress`, and stops when that is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Whether the metadata goes into the file. Palettes, colour keys and timing always do.
    #[must_use]
    pub fn with_metadata(self, keeps_metadata: bool) -> Self {
        Self { keeps_metadata, plan: OnceLock::new(), ..self }
    }

    /// Writes the file for a recipe, or the smallest file for a [`Choice`].
    pub fn encode(&self, choice: impl Into<Choice>) -> Result<Encoded> {
        if self.source.frame_count() < 2 {
            return self.still(&self.source.frame(0)?).encode(choice);
        }
        smallest(choice.into(), &|recipe| self.write(recipe), &|recipes, to_beat| {
            self.measure_classic(&recipes, to_beat)
        })
    }

    /// As [`Encoder::measure`].
    pub fn measure(&self, recipes: &[Recipe], on_row: impl Fn(&Row) + Sync) -> Result<Vec<Row>> {
        if self.source.frame_count() < 2 {
            return self.still(&self.source.frame(0)?).measure(recipes, on_row);
        }
        self.measure_all(recipes, &on_row)
    }

    /// The size of the raw pixels of all frames together.
    pub fn raw_bytes(&self) -> Result<u64> {
        Ok(self.plan()?.raw_bytes)
    }

    fn still<'b>(&self, bitmap: &'b Bitmap) -> Encoder<'b> {
        Encoder::new(bitmap).with_progress(self.progress.clone()).with_metadata(self.keeps_metadata)
    }

    fn plan(&self) -> Result<&SequencePlan> {
        if let Some(plan) = self.plan.get() {
            return Ok(plan);
        }
        // The plan is not the last pass, so it is not shown as all of the work.
        let plan = SequencePlan::new(self.source, self.keeps_metadata, &self.progress.child())?;
        Ok(self.plan.get_or_init(|| plan))
    }

    fn measure_all(&self, recipes: &[Recipe], on_row: &(dyn Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        self.plan()?;
        let (classic, whole_image): (Vec<_>, Vec<_>) = recipes.iter().partition(|recipe| recipe.variant().is_some());
        // `None` stands for all the classic recipes.
        let tables = parallel::try_map(whole_image.into_iter().map(Some).chain([None]), |task| {
            let rows = match task {
                Some(recipe) => vec![Row::of(recipe, &self.code(recipe)?.0, self.source.animation())],
                None => self.measure_classic(&classic, None)?,
            };
            rows.iter().for_each(on_row);
            Ok(rows)
        })?;
        let mut rows = tables.concat();
        Row::sort(&mut rows, recipes);
        Ok(rows)
    }

    fn write(&self, recipe: Recipe) -> Result<Encoded> {
        let (frames, payloads) = self.code(recipe)?;
        let frames: Vec<_> = frames.iter().map(|frame| frame.record(true)).collect();
        Ok(Encoded {
            bytes: FileWriter { recipe, frames: &frames, animation: self.source.animation() }.write(payloads)?,
            recipe,
        })
    }

    /// Returns the frames' entries and the payloads of all their strips.
    fn code(&self, recipe: Recipe) -> Result<(Vec<MeasuredFrame<'_>>, Vec<Vec<u8>>)> {
        let plan = self.plan()?;
        self.progress.expect(self.source.frame_count() as u64);
        let mut measured = Vec::new();
        let mut payloads = Vec::new();
        let mut strips = Vec::new();
        let mut lanes: Vec<Lane> = Vec::new();
        for (index, frame) in frames::all_frames(self.source).enumerate() {
            let frame = frame?;
            let (fields, kind) = plan.frame(index, recipe);
            let picture = &fields.picture;
            replan(&mut strips, &frame, picture, kind, recipe)?;
            lanes.truncate(strips.len());
            lanes
                .extend((lanes.len()..strips.len()).map(|number| Lane::new(recipe, number, self.source.frame_count())));
            let coded = parallel::try_map(lanes.iter_mut().zip(&strips), |(lane, rows)| {
                let stored = memory::into_owned(stored_rows(&frame, picture, rows)?)?;
                lane.encode(recipe, picture, kind, rows.clone(), stored, &self.progress.child())
            })?;
            measured.push(MeasuredFrame {
                fields,
                kind,
                strips: coded.iter().map(|it| (it.entry.clone(), it.coded_len)).collect(),
            });
            payloads.extend(coded.into_iter().map(|strip| strip.payload.into_owned()));
            self.progress.advance(1)?;
        }
        Ok((measured, payloads))
    }

    /// Counts all `recipes` in one pass, and drops each as soon as it is past `to_beat`.
    fn measure_classic(&self, recipes: &[Recipe], to_beat: Option<u64>) -> Result<Vec<Row>> {
        let Some(&any) = recipes.first() else { return Ok(Vec::new()) };
        let plan = self.plan()?;
        let mut candidates: Vec<_> =
            recipes.iter().map(|&recipe| Candidate { recipe, frames: Vec::new(), bytes: 0 }).collect();
        let mut strips = Vec::new();
        let mut previous: Vec<Vec<u8>> = Vec::new();
        self.progress.expect(self.source.frame_count() as u64);
        for (index, frame) in frames::all_frames(self.source).enumerate() {
            let frame = frame?;
            let (fields, kind) = plan.frame(index, any);
            let picture = &fields.picture;
            replan(&mut strips, &frame, picture, kind, any)?;
            previous.resize(strips.len(), Vec::new());
            candidates.iter_mut().for_each(|it| it.frames.push(MeasuredFrame { fields, kind, strips: Vec::new() }));
            for (rows, before) in strips.iter().zip(&mut previous) {
                let stored = memory::into_owned(stored_rows(&frame, picture, rows)?)?;
                let coded = if kind == FrameKind::Delta {
                    container::changed_rows(rows, before, &stored)
                } else {
                    rows.clone()
                };
                let entry = &StripEntry::smaller_of(rows.clone(), coded, 0, 0);
                count_strip(FrameStrip { recipe: any, picture, kind, entry }, before, &stored, &mut candidates)?;
                *before = stored;
                candidates.retain(|candidate| to_beat.is_none_or(|limit| candidate.bytes <= limit));
            }
            if candidates.is_empty() {
                self.progress.advance((self.source.frame_count() - index) as u64)?;
                break;
            }
            self.progress.advance(1)?;
        }
        let mut rows = parallel::map(&candidates, |it| Row::of(it.recipe, &it.frames, self.source.animation()));
        Row::sort(&mut rows, recipes);
        Ok(rows)
    }
}

/// A classic recipe that is being measured.
struct Candidate<'a> {
    recipe: Recipe,
    frames: Vec<MeasuredFrame<'a>>,
    /// Of its payloads so far.
    bytes: u64,
}

/// Adds a strip to the last frame of each candidate.
fn count_strip(strip: FrameStrip<'_>, before: &[u8], stored: &[u8], candidates: &mut [Candidate<'_>]) -> Result<()> {
    let StripEntry { rows, coded, .. } = strip.entry;
    let shape = strip.picture.shape(coded);
    let previous =
        (strip.kind == FrameKind::Delta).then_some(Previous { rows: before, top: (coded.start - rows.start) as usize });
    let residue = classic::residue(Strip { shape, palette: &[], previous }, &stored[strip.coded_bytes()])?;
    let recipes: Vec<_> = candidates.iter().map(|candidate| candidate.recipe).filter(|_| !coded.is_empty()).collect();
    let groups = Group::all(&recipes, shape)?;
    let lens = parallel::map(&groups, |group| group.payload_lens(None, &residue)).concat();
    let measured: Vec<_> = groups.iter().flat_map(|group| &group.recipes).zip(lens).collect();
    for Candidate { recipe, frames, bytes } in candidates {
        let len = measured.iter().find(|&&(other, _)| other == recipe).map_or(0, |&(_, len)| len);
        let entry = StripEntry::smaller_of(rows.clone(), coded.clone(), len, residue.len());
        *bytes += entry.len as u64;
        frames.last_mut().into_iter().for_each(|frame| frame.strips.push((entry.clone(), len)));
    }
    Ok(())
}

/// Cuts a frame into strips, unless it is a delta frame and so keeps those of the frame before.
fn replan(
    strips: &mut Vec<Range<u32>>,
    frame: &Bitmap,
    picture: &Picture,
    kind: FrameKind,
    recipe: Recipe,
) -> Result<()> {
    if (frame.width(), frame.height(), frame.pixel_type())
        != (picture.width, picture.height, picture.narrowing.original)
    {
        return Err(Error::invalid("the frames changed while they were being compressed"));
    }
    if kind != FrameKind::Delta {
        *strips = recipe.plan_strips(frame, picture.narrowing.stored());
    }
    Ok(())
}

impl fmt::Debug for SequenceEncoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SequenceEncoder").field("frames", &self.source.frame_count()).finish_non_exhaustive()
    }
}
