//! One job, from its opened input to its saved output.

use std::{fs, path::Path};

use super::{
    Batch, Destination, FileError, Format, Job, Opened, Report, Saver, Summary, convert_frames, convert_opened,
    existing, file_error::About, output_names,
};
use crate::{
    Error, FrameSource, Progress, Result,
    bitmap::frames,
    firmware,
    formats::{self, ImageFormat, Loss},
};

pub(super) struct Run<'a> {
    pub batch: &'a Batch,
    pub saver: &'a Saver,
    pub job: &'a Job,
    /// If the output is to take after the input.
    pub input_metadata: Option<fs::Metadata>,
    pub progress: &'a Progress,
}

impl Run<'_> {
    /// Fails if the output would be refused, so that the input need not be read first.
    pub fn check_output(&self) -> Result<(), FileError> {
        // The names of frames' files depend on how many there are.
        if self.batch.file_per_frame { Ok(()) } else { self.check(self.job.output()) }
    }

    pub fn save(&self, mut opened: Opened) -> Result<Report, FileError> {
        let input = self.job.input();
        let output = self.job.output();
        opened.rle = None;
        if let Some(index) = self.batch.settings.frame {
            opened = opened.into_frame(index).about(input)?;
        }
        if self.batch.file_per_frame {
            return self.save_each_frame(opened);
        }
        if let Some(summary) = self.summary_if_up_to_date(opened.source(), output)? {
            opened.update_losses();
            return Ok(Report { is_skipped: true, is_up_to_date: true, ..Report::new(&opened, summary) });
        }
        if opened.frames.is_none()
            && let Some(format) = self.streamed_format()
        {
            return self.stream(&opened, format);
        }
        // The frame has been picked already.
        let mut settings = self.batch.settings.clone();
        settings.frame = None;
        let (converted, report) = convert_opened(opened, &settings, output, self.progress).about(input)?;
        if !report.is_skipped {
            self.prepare_folder()?;
            self.saver.commit(self.saver.stage_converted(output, &converted, self.input_metadata.as_ref())?)?;
        }
        Ok(report)
    }

    /// No file gets its name until all are written, so a damaged frame leaves none of them.
    fn save_each_frame(&self, mut opened: Opened) -> Result<Report, FileError> {
        let input = self.job.input();
        let source = opened.source();
        let count = source.frame_count();
        let paths: Vec<_> = (0..count).map(|index| output_names::of_frame(self.job.output(), index, count)).collect();
        for path in &paths {
            self.check(path)?;
        }
        let mut total = Summary::of_size(0);
        if source.animation().is_some() {
            total.losses.push(Loss::Metadata(vec![formats::TIMING]));
        }
        let mut pending = Vec::new();
        let mut is_up_to_date = true;
        self.progress.expect(count as u64);
        for (frame, path) in frames::all_frames(source).zip(&paths) {
            let frame = frame.about(input)?;
            if let Some(summary) = self.summary_if_up_to_date(&*frame, path)? {
                total.add(summary);
            } else {
                let converted = convert_frames(&*frame, &self.batch.settings, path, &self.progress.child());
                let converted = converted.about(input)?;
                self.prepare_folder()?;
                pending.extend(self.saver.stage_converted(path, &converted, self.input_metadata.as_ref())?);
                total.add(converted.summary);
                is_up_to_date = false;
            }
            self.progress.advance(1).about(input)?;
        }
        self.saver.commit(pending)?;
        opened.update_losses();
        Ok(Report { is_skipped: is_up_to_date, is_up_to_date, frame_files: paths, ..Report::new(&opened, total) })
    }

    fn check(&self, path: &Path) -> Result<(), FileError> {
        if self.may_skip(path) { self.saver.check_ignoring_existence(path) } else { self.saver.check(path) }
    }

    fn may_skip(&self, path: &Path) -> bool {
        self.batch.skip_existing && path.is_file()
    }

    /// Returns `None` if the file at `path` is to be written.
    fn summary_if_up_to_date(&self, source: &dyn FrameSource, path: &Path) -> Result<Option<Summary>, FileError> {
        if !self.may_skip(path) {
            return Ok(None);
        }
        match existing::check(source, &self.batch.settings, path, self.batch.limits, &self.progress.child()) {
            Ok(summary) => {
                self.saver.adopt(path);
                Ok(Some(summary))
            }
            Err(Error::Stale(_)) if self.batch.overwrite => Ok(None),
            Err(stale @ Error::Stale(_)) => Err(FileError::new(path, stale)),
            Err(error) => Err(FileError::new(self.job.input(), error)),
        }
    }

    /// Netpbm's formats take the pixels as they are, so they go to the file with no copy in memory.
    fn streamed_format(&self) -> Option<ImageFormat> {
        let settings = &self.batch.settings;
        let is_plain = settings.reduction.is_none() && !settings.strip && !settings.only_smaller && !self.batch.dry_run;
        // A device or a pipe cannot tell afterwards how much was written.
        let has_size = || self.job.output().metadata().map_or(true, |metadata| metadata.is_file());
        match settings.format {
            Format::Image(format) if format.is_netpbm() && is_plain && has_size() => Some(format),
            _ => None,
        }
    }

    fn stream(&self, opened: &Opened, format: ImageFormat) -> Result<Report, FileError> {
        self.prepare_folder()?;
        let saved = self.saver.save_with(self.job.output(), self.input_metadata.as_ref(), |file| {
            let losses = formats::write_to(&opened.bitmap, format, &mut *file)?;
            Ok(Report::new(opened, Summary { losses, ..Summary::of_size(file.metadata()?.len()) }))
        });
        saved.map_err(|failure| match failure.error {
            unfit @ Error::Unfit { .. } => FileError::new(self.job.input(), unfit),
            _ => failure,
        })
    }

    /// The last step before anything is written.
    fn prepare_folder(&self) -> Result<(), FileError> {
        self.progress.advance(0).about(self.job.input())?;
        let output = self.job.output();
        let Some(folder) = output.parent().filter(|folder| !folder.as_os_str().is_empty()) else { return Ok(()) };
        match self.batch.destination {
            Destination::Folder(_) if self.batch.dry_run || folder.is_dir() => Ok(()),
            Destination::Folder(_) => fs::create_dir_all(folder).about(folder),
            // A real run finds out by writing that the folder is missing.
            _ if self.batch.dry_run => folder.metadata().map(drop).about(output),
            _ => Ok(()),
        }
    }
}

impl Summary {
    /// Adds the output for one more frame.
    fn add(&mut self, frame: Self) {
        self.bytes += frame.bytes;
        firmware::merge_losses(&mut self.losses, &frame.losses);
        for note in frame.notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        if let Some(difference) = frame.difference {
            self.difference = Some(self.difference.map_or(difference, |total| total.plus(difference)));
        }
    }
}
