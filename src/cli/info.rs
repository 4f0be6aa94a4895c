//! `rle info`.

use std::path::{Path, PathBuf};

use rle_studio::{
    Animation, Bitmap, Limits, Metadata, Resolution, RleFile,
    files::{FileError, Opened, printable},
};
use serde_json::{Value, json};

use crate::{
    console::{self, Failure, Outcome},
    input, json, progress_bar,
    report::{describe_ratio, ratio},
};

const EXAMPLES: &str = "\
Examples:
  rle info shot.rle
  rle info *.png
  rle info scan.tiff --json";

/// Longer text is cut in the lines, and whole in the JSON.
const MAX_TEXT_CHARACTERS: usize = 80;
const METRES_PER_INCH: f64 = 0.0254;
/// Gamma and chromaticities are kept as multiples of its inverse.
const FIXED_POINT: f64 = 100_000.0;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// .rle files or any other images, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Print the description as JSON. Those of several inputs are listed under "files"
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let mut outcome = Ok(());
    let mut entries = Vec::new();
    let mut separator = "";
    for path in &args.inputs {
        let input = json!({ "input": json::path(path) });
        match Description::of(path, limits) {
            Ok(description) if args.json => entries.push(json::joined([input, description.json])),
            Ok(description) => {
                console::print(format!("{separator}{}", description.text))?;
                separator = "\n";
            }
            Err(failure) if args.inputs.len() == 1 => return Err(failure.into()),
            Err(failure) => {
                console::error(&failure.path, &failure);
                entries.push(json::joined([input, json!({ "error": console::cause(&failure.path, &failure) })]));
                outcome = Err(Failure::Reported);
            }
        }
    }
    match &entries[..] {
        _ if !args.json => {}
        [only] => json::print(only)?,
        several => json::print(&json!({ "files": several }))?,
    }
    outcome
}

struct Description {
    text: String,
    json: Value,
}

impl Description {
    fn of(path: &Path, limits: Limits) -> Result<Self, FileError> {
        let name = input::name(path);
        let opened =
            progress_bar::watch(&printable(name), false, |progress| input::open_checked(path, limits, progress))?;
        let file = opened.rle.as_ref().map(|rle| RleFile::parse(&rle.bytes, limits)).transpose();
        let file = file.map_err(|error| FileError::new(name, error))?;
        let lines = [("File", printable(name))].into_iter().chain(describe(&opened, file.as_ref()));
        let text = lines.map(|(label, value)| format!("{label:<16}{value}\n")).collect();
        Ok(Self { text, json: to_json(&opened, file.as_ref()) })
    }
}

fn to_json(opened: &Opened, file: Option<&RleFile>) -> Value {
    let bitmap = &opened.bitmap;
    let metadata = bitmap.metadata();
    let recipe = file.map(|file| file.recipe());
    let raw_bytes = opened.raw_bytes();
    let animation = opened.source().animation();
    let unscaled = |value: u32| f64::from(value) / FIXED_POINT;
    let text = |text: &rle_studio::Text| json!({ "keyword": text.keyword, "text": text.to_string() });
    json::joined([
        json!({
            "format": opened.format,
            "version": file.map(|file| file.version()),
            "width": bitmap.width(),
            "height": bitmap.height(),
            "pixel_type": bitmap.pixel_type().to_string(),
            "stored_pixel_type": file.map(|file| file.stored_pixel_type().to_string()),
        }),
        json::recipe(recipe),
        json::parameters(recipe),
        json!({
            "strips": file.map(|file| file.strip_count()),
            "raw_bytes": raw_bytes,
            "bytes": opened.source_bytes,
            "ratio": ratio(raw_bytes, opened.source_bytes),
            "palette_colors": bitmap.palette().len(),
            "color_key": bitmap.color_key(),
            "icc_profile_bytes": metadata.icc_profile.as_ref().map(Vec::len),
            "srgb_intent": metadata.srgb_intent,
            "gamma": metadata.gamma.map(unscaled),
            "chromaticities": metadata.chromaticities.map(|values| values.map(unscaled)),
            "resolution": metadata.resolution.map(|it| json!({ "x": it.x, "y": it.y, "per_metre": it.per_metre })),
            "frames": opened.source().frame_count(),
            "durations_ms": animation.map(durations_ms),
            "loop_count": animation.map(|animation| animation.loop_count),
            "metadata": metadata.kinds(),
            "texts": metadata.texts.iter().map(text).collect::<Value>(),
            "has_gps_position": opened.has_gps_position(),
            "losses": json::sentences(&opened.losses),
            "notes": opened.notes,
        }),
    ])
}

fn describe(opened: &Opened, file: Option<&RleFile>) -> Vec<(&'static str, String)> {
    let bitmap = &opened.bitmap;
    let bytes = opened.source_bytes;
    let raw_bytes = opened.raw_bytes();
    let version = file.map_or(String::new(), |file| format!(", version {}", file.version()));
    let narrowed = file.map(|file| file.stored_pixel_type()).filter(|&stored| stored != bitmap.pixel_type());
    let narrowed = narrowed.map_or(String::new(), |stored| format!(", stored as {stored}"));
    let mut lines = vec![
        ("Format", format!("{}{version}", opened.format)),
        ("Size", format!("{} x {}", bitmap.width(), bitmap.height())),
        ("Pixels", format!("{}{narrowed}", bitmap.pixel_type())),
    ];
    lines.extend(describe_frames(opened));
    if let Some(file) = file {
        lines.extend([("Recipe", file.recipe().to_string()), ("Strips", file.strip_count().to_string())]);
    }
    lines.push(("Bytes", format!("{bytes}; raw {raw_bytes}; {}", describe_ratio(raw_bytes, bytes))));
    lines.extend(describe_extras(bitmap));
    lines.extend(describe_metadata(bitmap.metadata()));
    if opened.has_gps_position() {
        lines.push(("Location", "the metadata includes a GPS position; --strip leaves it out".to_owned()));
    }
    lines.extend(opened.losses.iter().map(|loss| ("Loss", loss.to_string())));
    lines.extend(opened.notes.iter().map(|note| ("Note", note.clone())));
    lines
}

fn describe_extras(bitmap: &Bitmap) -> impl Iterator<Item = (&'static str, String)> {
    let metadata = bitmap.metadata();
    let colors = bitmap.palette().len();
    let decimal = |value: u32| (f64::from(value) / FIXED_POINT).to_string();
    let extras = [
        ("Palette", (colors > 0).then(|| format!("{colors} colours"))),
        ("Colour key", bitmap.color_key().map(|key| key.map(|sample| sample.to_string()).join(", "))),
        ("Colour profile", metadata.icc_profile.as_ref().map(|profile| format!("{} bytes", profile.len()))),
        ("Colour space", metadata.srgb_intent.map(|intent| format!("sRGB, rendering intent {intent}"))),
        ("Gamma", metadata.gamma.map(decimal)),
        ("Chromaticities", metadata.chromaticities.map(|values| values.map(decimal).join(", "))),
        ("Resolution", metadata.resolution.map(describe_resolution)),
    ];
    extras.into_iter().filter_map(|(label, value)| Some((label, value?)))
}

/// Whole numbers where they are whole.
fn durations_ms(animation: &Animation) -> Value {
    let number = |millis: f64| if millis.fract() == 0.0 { Value::from(millis as u64) } else { millis.into() };
    animation.delays.iter().map(|delay| number(delay.as_millis())).collect()
}

fn describe_frames(opened: &Opened) -> Option<(&'static str, String)> {
    let count = opened.source().frame_count();
    let Some(animation) = opened.source().animation() else { return (count > 1).then(|| ("Pages", count.to_string())) };
    let seconds = animation.delays.iter().map(|delay| delay.as_millis()).sum::<f64>() / 1000.0;
    let plays = match animation.loop_count {
        0 => "for ever".to_owned(),
        1 => "once".to_owned(),
        times => format!("{times} times"),
    };
    Some(("Frames", format!("{count} in {seconds:.2} s, played {plays}")))
}

fn describe_metadata(metadata: &Metadata) -> Vec<(&'static str, String)> {
    let blocks = [
        ("EXIF", &metadata.exif),
        ("XMP", &metadata.xmp),
        ("IPTC", &metadata.iptc),
        ("Photoshop data", &metadata.photoshop),
    ];
    let mut lines: Vec<_> = blocks
        .into_iter()
        .filter_map(|(label, block)| Some((label, format!("{} bytes", block.as_ref()?.len()))))
        .collect();
    for text in &metadata.texts {
        let whole = text.to_string();
        let start: String = whole.chars().take(MAX_TEXT_CHARACTERS).collect();
        lines
            .push(("Text", printable(format!("{}: {start}{}", text.keyword, if start == whole { "" } else { "..." }))));
    }
    let chunks: Vec<_> = metadata.png_chunks.iter().map(|chunk| chunk.kind.escape_ascii().to_string()).collect();
    if !chunks.is_empty() {
        lines.push(("PNG chunks", chunks.join(", ")));
    }
    lines
}

fn describe_resolution(Resolution { x, y, per_metre }: Resolution) -> String {
    let [x_dpi, y_dpi] = [x, y].map(|count| f64::from(count) * METRES_PER_INCH);
    if per_metre { format!("{x_dpi:.0} x {y_dpi:.0} dpi") } else { format!("{x} x {y}, with no unit") }
}
