//! Writes CSV, with a row for each mask and for each picture that has none.

use std::io::Write;

use super::guard::{class_needs_guard, id_needs_guard};
use crate::{
    Result,
    files::printable,
    mask::{
        LossKind, Size,
        loss::Losses,
        write::{Dataset, Output, write_numbers},
    },
};

pub fn write(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<()> {
    dataset.lose_coco_fields(&mut output.losses);
    dataset.lose_unused_classes(&mut output.losses);
    dataset.lose_shared_names(&mut output.losses);
    let losses = &mut output.losses;
    let classes: Vec<_> = dataset.classes.iter().map(|class| cell(&class.name, class_needs_guard, losses)).collect();
    let has_scores = dataset.records().any(|record| record.score().is_some());
    let row_end = |class: &str, sides: &str, score: &str| {
        let cells = [(dataset.has_class_column, class), (dataset.has_size_columns, sides), (has_scores, score)];
        cells.iter().filter(|(is_there, _)| *is_there).map(|(_, cell)| format!(",{cell}")).collect::<String>()
    };

    writeln!(output.text, "ImageId,EncodedPixels{}", row_end("ClassId", "Width,Height", "Score"))?;
    for picture in &dataset.pictures {
        let name = dataset.name_of(picture);
        output.losses.add_if(picture.id.as_deref().is_some_and(|id| id != name), LossKind::PictureIds);
        output.losses.add(LossKind::PictureFields, picture.fields.get().len());
        let id = cell(name, id_needs_guard, &mut output.losses);
        let sides =
            dataset.size_of(picture).map_or(",".to_owned(), |Size { width, height }| format!("{width},{height}"));
        if picture.records.is_empty() {
            writeln!(output.text, "{id},{}", row_end("", &sides, ""))?;
        }
        for record in &picture.records {
            let instance = dataset.instance(picture, record, &mut output.losses)?;
            instance.lose_coco_fields(&mut output.losses);
            output.losses.add_if(instance.details.id.is_some(), LossKind::MaskIds);
            output.losses.add_if(instance.details.is_crowd, LossKind::CrowdFlags);
            output.losses.add(LossKind::Attributes, instance.details.attributes.len());

            let mask = instance.mask.in_order(dataset.geometry.order)?;
            // A row with no runs reads as no mask.
            if mask.runs().is_empty() {
                output.losses.add(LossKind::EmptyMasks, 1);
            } else {
                output.mask_count += 1;
            }
            write!(output.text, "{id},")?;
            let runs = mask.runs().iter().flat_map(|run| [run.start + 1, run.end - run.start]);
            write_numbers(&mut output.text, runs, " ")?;
            let class = record.class().map_or("", |class| &classes[class]);
            let score = instance.details.score.map(|score| score.to_string()).unwrap_or_default();
            writeln!(output.text, "{}", row_end(class, &sides, &score))?;
        }
    }
    Ok(())
}

/// It is quoted for any delimiter, since a spreadsheet may split at another than the comma.
fn cell(name: &str, needs_guard: fn(&str) -> bool, losses: &mut Losses) -> String {
    let text = printable(name);
    // Readers trim a cell. At its start, the guard keeps the space.
    losses.add_if(text.trim_end() != name, LossKind::Characters);
    let text = if needs_guard(&text) { format!("'{text}") } else { text };
    if text.contains([',', ';', '|', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
