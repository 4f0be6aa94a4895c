//! Writing files. The library makes each save atomic and refuses to replace an input.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rle_studio::{
    Bitmap, Encoded, Error, Progress, Recipe,
    files::{self, FileError, Format, Saver},
    formats::{self, ImageFormat, Loss, RleFormat},
    mask::{self, MaskSet, Order},
};

use super::{
    Document, Notice, Pixels, Prompt, Severity, ViewPicture,
    masks::MaskConversion,
    packet_text::{self, PacketText},
};
use crate::wording;

/// What will be saved. It is captured when the user asks, so it matches what was on the screen.
#[derive(Clone)]
pub enum Content {
    Rle(Arc<Encoded>),
    Converted(Pixels, files::Settings),
    Masks(MaskExport),
    MaskFile(MaskConversion),
    /// What the right side shows.
    View(ViewPicture),
    Packets(PacketText),
    /// The table of sizes, as `rle compare` has it.
    Table {
        pixels: Pixels,
        raw_bytes: u64,
        keep_metadata: bool,
    },
}

#[derive(Clone)]
pub struct MaskExport {
    bitmap: Arc<Bitmap>,
    /// Of the image, as the file is to state it.
    name: String,
    has_labels: bool,
    format: mask::Format,
    order: Order,
}

impl MaskExport {
    fn text(&self) -> rle_studio::Result<String> {
        let mut set = MaskSet::new();
        let add = if self.has_labels { MaskSet::add_labels } else { MaskSet::add_image };
        add(&mut set, &self.name, &self.bitmap)?;
        set.write(self.format, self.order)
    }
}

/// The image that a save is of. It is captured too, since another may be open by the time that a path is given.
#[derive(Clone)]
pub struct Origin {
    pub path: Option<PathBuf>,
    /// The image content that the source lacked already.
    left_out: Vec<String>,
    /// What a reduction changed.
    reduced: Option<String>,
}

impl Origin {
    pub fn of(document: &Document, content: &Content) -> Self {
        let image = content.holds_image().then_some(document);
        Self {
            path: document.source.path.clone(),
            left_out: image.map(|document| document.source.content_losses.clone()).unwrap_or_default(),
            reduced: image.and_then(Document::difference).map(wording::reduced),
        }
    }

    fn annotate(&self, mut notice: Notice) -> Notice {
        if !self.left_out.is_empty() {
            notice.severity = Severity::Warning;
        }
        notice.details.extend(self.left_out.iter().map(wording::sentence).chain(self.reduced.clone()));
        notice
    }
}

impl Content {
    pub fn rle(document: &Document) -> Option<Self> {
        document.outcome.done().map(|outcome| Self::Rle(outcome.encoded.clone()))
    }

    /// In a format that holds every frame.
    pub fn image(document: &Document) -> Option<Self> {
        let pixels = &document.source.pixels;
        let has_pages = pixels.has_several_frames() && !pixels.is_animation();
        let format = if has_pages { ImageFormat::Tiff } else { ImageFormat::Png };
        Self::converted(document, files::Settings::new(Format::Image(format)))
    }

    pub fn converted(document: &Document, mut settings: files::Settings) -> Option<Self> {
        settings.strip = !document.options.keep_metadata;
        document.prepared.done().map(|prepared| Self::Converted(prepared.pixels.clone(), settings))
    }

    pub fn masks(document: &Document, format: mask::Format, order: Order) -> Option<Self> {
        let prepared = document.prepared.done()?;
        let source = &document.source;
        let picture = source.masks.as_ref().map(|masks| masks.file.pictures()[masks.choice.picture].name());
        let name = picture.filter(|name| !name.is_empty()).unwrap_or(&source.name).to_owned();
        let has_labels = prepared.label_count? > 1;
        Some(Self::Masks(MaskExport { bitmap: prepared.pixels.first.clone(), name, has_labels, format, order }))
    }

    pub fn mask_file(document: &Document, format: mask::Format, order: Order) -> Option<Self> {
        document.source.masks.as_ref().map(|masks| Self::MaskFile(masks.conversion(format, order)))
    }

    pub(super) fn holds_image(&self) -> bool {
        !matches!(self, Self::Table { .. } | Self::View(_) | Self::Packets(_))
    }

    pub fn view(document: &Document) -> Option<Self> {
        ViewPicture::of(document).map(Self::View)
    }

    pub fn packets(document: &Document) -> Option<Self> {
        PacketText::of(document).map(Self::Packets)
    }

    /// What to add to the image's name, for a file that is about the image.
    pub(super) fn name_suffix(&self) -> Option<String> {
        match self {
            Self::View(picture) => Some(picture.view.name().to_lowercase()),
            Self::Packets(_) => Some("packets".to_owned()),
            _ => None,
        }
    }

    pub fn table(document: &Document) -> Option<Self> {
        let pixels = document.prepared.done()?.pixels.clone();
        Some(Self::Table {
            pixels,
            raw_bytes: document.source.raw_bytes,
            keep_metadata: document.options.keep_metadata,
        })
    }

    /// For the system's dialog: names, each with its extensions.
    pub fn file_types(&self) -> Vec<(&'static str, Vec<&'static str>)> {
        match self.format() {
            Some(Format::Image(chosen)) => {
                let others = ImageFormat::ALL.iter().filter(|&&format| format != chosen);
                [&chosen].into_iter().chain(others).map(|it| (it.name(), it.extensions().to_vec())).collect()
            }
            None if let Self::MaskFile(conversion) = self => vec![(conversion.format.title(), vec![self.extension()])],
            None if let Self::Masks(export) = self => vec![(export.format.title(), vec![self.extension()])],
            None if let Self::View(_) = self => vec![("PNG", vec![self.extension()])],
            None if let Self::Packets(_) = self => vec![("Text", vec![self.extension()])],
            format => vec![(format.map_or("CSV", Format::name), vec![self.extension()])],
        }
    }

    pub(super) fn format(&self) -> Option<Format> {
        match self {
            Self::Rle(_) => Some(Format::Rle),
            Self::Converted(_, settings) => Some(settings.format),
            Self::Masks(_) | Self::MaskFile(_) | Self::View(_) | Self::Packets(_) | Self::Table { .. } => None,
        }
    }

    pub(super) fn extension(&self) -> &'static str {
        match self {
            Self::Masks(export) => export.format.extension(),
            Self::MaskFile(conversion) => conversion.format.extension(),
            Self::View(_) => "png",
            Self::Packets(_) => "txt",
            _ => self.format().map_or("csv", Format::extension),
        }
    }
}

pub struct Request {
    pub(super) content: Content,
    pub(super) origin: Origin,
    /// Where the path was typed, to go back to if it fails.
    pub(super) prompt: Option<Prompt>,
    path: PathBuf,
}

impl Request {
    /// Adds the extension if the name lacks it. For a plain image, the extension picks the format.
    pub fn new(mut content: Content, origin: Origin, prompt: Option<Prompt>, path: &Path) -> Self {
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
        Self { content, origin, prompt, path }
    }

    pub fn writes_only(&self, path: &Path) -> bool {
        self.path == path && !self.has_companions()
    }

    pub fn has_companions(&self) -> bool {
        self.content.format() == Some(Format::C)
    }

    pub(super) fn write(&self, saver: &Saver, progress: &Progress) -> Result<Notice, FileError> {
        saver.check(&self.path)?;
        self.write_content(saver, progress).map(|notice| self.origin.annotate(notice))
    }

    fn write_content(&self, saver: &Saver, progress: &Progress) -> Result<Notice, FileError> {
        let name = wording::file_name(&self.path);
        let save = |bytes: &[u8]| {
            saver.save(&self.path, bytes)?;
            Ok(Notice::new(Severity::Success, format!("Saved {name}, {}", wording::size(bytes.len() as u64)), &[]))
        };
        let failed = |error| FileError::new(&self.path, error);
        let (pixels, settings) = match &self.content {
            Content::Rle(encoded) => return save(&encoded.bytes),
            Content::MaskFile(conversion) => return conversion.save(&self.path, saver, progress),
            Content::Masks(export) => return save(export.text().map_err(failed)?.as_bytes()),
            Content::View(picture) => {
                let bitmap = picture.draw(progress).map_err(failed)?;
                return save(&formats::write(&bitmap, ImageFormat::Png).map_err(failed)?.bytes);
            }
            Content::Packets(list) => {
                return save(list.text(packet_text::MAX_SAVED_BYTES, progress).map_err(failed)?.as_bytes());
            }
            Content::Table { pixels, raw_bytes, keep_metadata } => {
                let rows = pixels.measure(&Recipe::all(), *keep_metadata, progress, &|_| {}).map_err(failed)?;
                let formats = pixels.measure_formats(*keep_metadata, progress).map_err(failed)?;
                return save(files::comparison_csv(*raw_bytes, &rows, &formats).as_bytes());
            }
            Content::Converted(pixels, settings) => (pixels, settings),
        };
        let converted = pixels
            .convert(settings, &self.path, progress)
            .and_then(|converted| if progress.is_cancelled() { Err(Error::Cancelled) } else { Ok(converted) })
            .map_err(failed)?;
        saver.save_converted(&self.path, &converted)?;

        let summary = converted.summary;
        let size = wording::size(summary.bytes);
        let headline = if self.has_companions() {
            format!("Saved {name} with its header and decoder, {size} of flash")
        } else {
            format!("Saved {name}, {size}")
        };
        let headline = if summary.losses.contains(&Loss::FurtherImages) {
            format!("{headline}, with only the first {}", pixels.noun())
        } else {
            headline
        };
        let severity = if summary.losses.is_empty() { Severity::Success } else { Severity::Warning };
        let details: Vec<_> = summary.losses.iter().map(ToString::to_string).chain(summary.notes).collect();
        Ok(Notice::new(severity, headline, &details))
    }
}

pub enum SaveResult {
    Written(Notice),
    Refused(Box<Request>, FileError),
}
