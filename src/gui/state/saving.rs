//! Writing files. The library makes each save atomic and refuses to replace an input.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rle_studio::{
    Bitmap, Encoded, Error, Progress,
    files::{self, FileError, Format, Saver},
    formats::{ImageFormat, RleFormat},
};

use super::{Dialog, Document, Notice, Purpose, Severity, State};
use crate::{wording, work::Work};

/// What will be saved. It is captured when the user asks, so it matches what was on the screen.
#[derive(Clone)]
pub enum Content {
    Rle(Arc<Encoded>),
    Converted(Arc<Bitmap>, files::Settings),
    Csv(String),
}

impl Content {
    pub fn rle(document: &Document) -> Option<Self> {
        document.outcome.done().map(|outcome| Self::Rle(outcome.encoded.clone()))
    }

    pub fn image(document: &Document) -> Option<Self> {
        Self::converted(document, files::Settings::new(Format::Image(ImageFormat::Png)))
    }

    pub fn converted(document: &Document, mut settings: files::Settings) -> Option<Self> {
        settings.strip = !document.options.keep_metadata;
        document.prepared.done().map(|prepared| Self::Converted(prepared.bitmap.clone(), settings))
    }

    pub fn table(document: &Document) -> Option<Self> {
        let rows = document.comparison.measuring.done()?;
        let references = document.comparison.references.done()?;
        Some(Self::Csv(files::comparison_csv(document.source.raw_bytes(), rows, &references.standard)))
    }

    /// For the system's dialog: names, each with its extensions.
    pub fn file_types(&self) -> Vec<(&'static str, Vec<&'static str>)> {
        match self.format() {
            Some(Format::Image(_)) => ImageFormat::ALL.iter().map(|it| (it.name(), it.extensions().to_vec())).collect(),
            format => vec![(format.map_or("CSV", Format::name), vec![self.extension()])],
        }
    }

    fn format(&self) -> Option<Format> {
        match self {
            Self::Rle(_) => Some(Format::Rle),
            Self::Converted(_, settings) => Some(settings.format),
            Self::Csv(_) => None,
        }
    }

    fn extension(&self) -> &'static str {
        self.format().map_or("csv", Format::extension)
    }
}

pub struct Request {
    content: Content,
    path: PathBuf,
}

impl Request {
    /// Adds the extension if the name lacks it. For a plain image, the extension picks the format.
    pub fn new(mut content: Content, path: &Path) -> Self {
        let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
        let has_extension = match &mut content {
            Content::Converted(_, files::Settings { format: Format::Image(format), .. }) => {
                ImageFormat::from_extension(extension).map(|named| *format = named).is_some()
            }
            Content::Converted(_, files::Settings { format: Format::Standard(format), .. }) => {
                RleFormat::from_extension(extension) == Some(*format) || extension.eq_ignore_ascii_case("rle")
            }
            other => extension.eq_ignore_ascii_case(other.extension()),
        };
        let path = if has_extension { path.to_owned() } else { path.with_added_extension(content.extension()) };
        Self { content, path }
    }

    pub fn writes_only(&self, path: &Path) -> bool {
        self.path == path && !self.has_companions()
    }

    pub fn has_companions(&self) -> bool {
        self.content.format() == Some(Format::C)
    }

    fn write(&self, saver: &Saver, progress: &Progress) -> Result<Notice, FileError> {
        let name = wording::file_name(&self.path);
        let save = |bytes: &[u8]| {
            saver.save(&self.path, bytes)?;
            Ok(Notice::new(Severity::Success, format!("Saved {name}, {}", wording::size(bytes.len() as u64)), &[]))
        };
        let (bitmap, settings) = match &self.content {
            Content::Rle(encoded) => return save(&encoded.bytes),
            Content::Csv(text) => return save(text.as_bytes()),
            Content::Converted(bitmap, settings) => (bitmap, settings),
        };
        saver.check(&self.path)?;
        let converted = files::convert(bitmap, settings, &self.path, progress)
            .and_then(|converted| if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(converted) })
            .map_err(|error| FileError::new(&self.path, error))?;
        saver.save_converted(&self.path, &converted)?;

        let summary = converted.summary;
        let size = wording::size(summary.bytes);
        let headline = if self.has_companions() {
            format!("Saved {name} with its header and decoder, {size} of flash")
        } else {
            format!("Saved {name}, {size}")
        };
        let severity = if summary.losses.is_empty() { Severity::Success } else { Severity::Warning };
        let details: Vec<_> = summary.losses.iter().map(ToString::to_string).chain(summary.notes).collect();
        Ok(Notice::new(severity, headline, &details))
    }
}

pub enum SaveResult {
    Written(Notice),
    NeedsConfirmation { request: Request, existing: PathBuf },
}

impl State {
    pub(super) fn ask_to_save(&mut self, content: impl FnOnce(&Document) -> Option<Content>) {
        let Some(document) = &self.document else { return };
        match content(document) {
            Some(content) => {
                let source = document.source.path_or_name();
                let mut suggestion = source.with_extension(content.extension());
                if suggestion == source {
                    let mut name = source.file_stem().unwrap_or_default().to_owned();
                    name.push(format!("-2.{}", content.extension()));
                    suggestion.set_file_name(name);
                }
                self.ask(Purpose::Save { content, suggestion });
            }
            None => self.notice = Some(Notice::new(Severity::Warning, "There is no finished result to save yet", &[])),
        }
    }

    /// Shows an error instead of asking for a path, if the format is known not to hold the image.
    pub(super) fn export(&mut self, format: RleFormat) {
        match self.document.as_ref().and_then(|document| document.comparison.standard_size(format)) {
            Some(Err(error)) => self.notice = Some(Notice::error("The image does not fit", error.to_string())),
            _ => self
                .ask_to_save(|document| Content::converted(document, files::Settings::new(Format::Standard(format)))),
        }
    }

    pub(super) fn save(&mut self, request: Request, may_replace: bool) {
        let input = self.document.as_ref().and_then(|document| document.source.path.clone());
        let reduced =
            self.document.as_ref().and_then(Document::difference).filter(|_| request.content.format().is_some());
        self.saving.push(Work::start(&self.ctx, move |progress| {
            match request.write(&Saver::new().with_overwrite(may_replace).with_inputs(input), progress) {
                Ok(mut notice) => {
                    notice.details.extend(reduced.map(wording::reduced));
                    Ok(SaveResult::Written(notice))
                }
                Err(FileError { path, error: Error::Exists, .. }) => {
                    Ok(SaveResult::NeedsConfirmation { request, existing: path })
                }
                Err(error) => Err(error.into()),
            }
        }));
    }

    pub(super) fn advance_saving(&mut self) {
        for result in self.saving.iter_mut().filter_map(Work::take) {
            match result {
                Ok(SaveResult::Written(notice)) => self.notice = Some(notice),
                Ok(SaveResult::NeedsConfirmation { request, existing }) => {
                    self.dialog = Some(Dialog::Replace { request, existing });
                }
                Err(failure) => self.notice = Some(Notice::error("The file was not saved", failure)),
            }
        }
        self.saving.retain(Work::is_running);
    }
}
