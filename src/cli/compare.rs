//! `rle compare`.

use std::path::PathBuf;

use rle_studio::{
    Choice, Encoder, FrameSource, Limits, Progress, Recipe, Row,
    files::{self, FileError, FormatRow, Opened, human_bytes, printable},
    reduce::{Difference, Reduction},
};
use serde_json::{Value, json};

use crate::{
    compress::REDUCE_HELP,
    console::{self, Outcome},
    input, json, progress_bar,
    report::{describe_difference, describe_ratio, ratio},
    values,
};

const EXAMPLES: &str = "\
Examples:
  rle compare shot.png | head
  rle compare photo.jpg --reduce colors=16
  rle compare shot.png --csv > sizes.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An image, or - for standard input
    input: PathBuf,

    #[arg(long, value_name = "HOW", help = REDUCE_HELP, value_parser = values::parsed::<Reduction>)]
    reduce: Option<Reduction>,

    #[arg(long, help = values::STRIP_HELP)]
    strip: bool,

    #[arg(long, value_name = "N", help = values::FRAME_HELP, value_parser = values::frame_index)]
    frame: Option<usize>,

    /// Include dense, which is slow
    #[arg(long)]
    max: bool,

    /// Print the table as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print the table as CSV
    #[arg(long)]
    csv: bool,
}

impl Args {
    fn recipes(&self) -> Vec<Recipe> {
        if self.max { Choice::AUTO_MAX } else { Choice::AUTO }.recipes()
    }
}

struct Table {
    raw_bytes: u64,
    rows: Vec<Row>,
    formats: Vec<FormatRow>,
    difference: Option<Difference>,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let name = input::name(&args.input);
    let (opened, table) = progress_bar::watch(&printable(name), false, |progress| {
        let opened = input::open(&args.input, limits, progress)?;
        measure(opened, args, progress).map_err(|error| FileError::new(name, error))
    })?;
    if let Some(difference) = &table.difference {
        console::note(name, describe_difference(difference));
    }
    for loss in &opened.losses {
        console::note(name, loss);
    }
    for note in &opened.notes {
        console::note(name, note);
    }
    if args.json {
        json::print(&table.to_json(&opened))
    } else if args.csv {
        console::print(files::comparison_csv(table.raw_bytes, &table.rows, &table.formats))
    } else {
        console::print(format!("{}: {}", printable(name), table.to_text(&opened)))
    }
}

fn measure(mut opened: Opened, args: &Args, progress: &Progress) -> rle_studio::Result<(Opened, Table)> {
    opened.rle = None;
    if let Some(index) = args.frame {
        opened = opened.into_frame(index)?;
    }
    let original = opened.source();
    let reduced = args.reduce.map(|reduction| reduction.apply_to_frames(original, None, progress)).transpose()?;
    let (source, difference): (&dyn FrameSource, _) = match &reduced {
        Some(reduced) => (reduced, Some(reduced.difference(progress)?)),
        None => (original, None),
    };
    let encoder = Encoder::for_frames(source).with_progress(progress.clone()).with_metadata(!args.strip);
    let rows = encoder.measure(&args.recipes(), |_| ())?;
    let formats = files::measure_formats_of_frames(source, args.strip, progress)?;
    // Only now have all frames been read.
    let table = Table { raw_bytes: opened.raw_bytes(), rows, formats, difference };
    opened.update_losses();
    Ok((opened, table))
}

impl Table {
    fn to_json(&self, opened: &Opened) -> Value {
        let rows = self.rows.iter().map(|row| {
            let bytes = row.bytes;
            let ratio = ratio(self.raw_bytes, row.bytes);
            let sizes = json!({ "bytes": bytes, "ratio": ratio, "unstored_bytes": row.unstored_bytes });
            json::joined([json::recipe(Some(row.recipe)), sizes])
        });
        let formats = self.formats.iter().map(|row| {
            let bytes = row.bytes.as_ref().ok();
            json!({
                "format": row.format.extensions()[0],
                "bytes": bytes,
                "ratio": bytes.map(|&bytes| ratio(self.raw_bytes, bytes)),
                "error": row.bytes.as_ref().err().map(ToString::to_string),
            })
        });
        json!({
            "raw_bytes": self.raw_bytes,
            "source_bytes": opened.source_bytes,
            "rows": rows.collect::<Value>(),
            "formats": formats.collect::<Value>(),
        })
    }

    fn to_text(&self, opened: &Opened) -> String {
        let bitmap = &opened.bitmap;
        let (width, height) = (bitmap.width(), bitmap.height());
        let pixel_type = bitmap.pixel_type();
        let frames = opened.frames.as_ref().map_or(String::new(), |it| format!(", {} frames", it.frame_count()));
        let source = human_bytes(opened.source_bytes);
        let raw = human_bytes(self.raw_bytes);
        let mut text = format!("{width} x {height} {pixel_type}{frames}; {}, {source}; raw {raw}\n\n", opened.format);
        let losses: Vec<_> = opened.losses.iter().filter(|it| it.affects_content()).map(ToString::to_string).collect();
        if !losses.is_empty() {
            text += &format!("These sizes cannot be compared with the source's: {}.\n\n", losses.join("; "));
        }
        let heading = |first: &str| format!("{first:<40}{:>12}{:>12}{:>11}\n", "bytes", "ratio", "of source");
        let sizes = |bytes: u64| {
            let share = 100.0 * bytes as f64 / opened.source_bytes as f64;
            let share = if losses.is_empty() { format!("{share:.1} %") } else { "-".to_owned() };
            format!("{bytes:>12}{:>12}{share:>11}", describe_ratio(self.raw_bytes, bytes))
        };
        let columns = |variant: &str, layout: &str, filter: &str| format!("{variant:<16}{layout:<13}{filter:<11}");

        text += &heading(&columns("variant", "layout", "filter"));
        for row in &self.rows {
            let layout = row.recipe.layout().map_or("-", |layout| layout.name());
            let filter = row.recipe.filter().map_or("-", |filter| filter.name());
            text += &(columns(row.recipe.variant_name(), layout, filter) + &sizes(row.bytes));
            text += &if row.has_stored_strips() { format!("  * {}\n", row.unstored_bytes) } else { "\n".to_owned() };
        }
        if self.rows.iter().any(|row| row.has_stored_strips()) {
            text += "* Strips that would grow are stored as they are. This is the size if they were not.\n";
        }
        text += &format!("\n{}", heading("standard format"));
        for row in &self.formats {
            text += &match &row.bytes {
                Ok(bytes) => format!("{:<40}{}\n", row.format.name(), sizes(*bytes)),
                Err(unfit) => format!("{unfit}\n"),
            };
        }
        text
    }
}
