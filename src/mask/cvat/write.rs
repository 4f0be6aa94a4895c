//! Writes "CVAT for images 1.1".

use std::{collections::BTreeMap, io::Write};

use serde_json::Value;

use super::{ANNOTATION_ID, GROUP_ID, IS_CROWD, OCCLUDED, PICTURE_FIELDS, SCORE};
use crate::{
    Result,
    mask::{
        LossKind, Mask, Order, Rect, Size,
        details::{Details, Fields, Z_ORDER},
        loss::Losses,
        read::fields,
        runs::split_lines,
        write::{Dataset, Instance, Output, write_numbers},
    },
};

const TEXT: &str = "text";
/// CVAT's own box for a mask with no pixel.
const ONE_PIXEL: Rect = Rect { left: 0, top: 0, width: 1, height: 1 };

/// The input type of each attribute of a label, by its name.
type InputTypes = BTreeMap<String, &'static str>;

pub fn write(dataset: &Dataset<'_>, output: &mut Output<'_>) -> Result<()> {
    dataset.lose_coco_fields(&mut output.losses);
    dataset.lose_shared_names(&mut output.losses);
    let labels: Vec<_> = dataset.classes.iter().map(|class| escaped(&class.name, &mut output.losses)).collect();
    let input_types = input_types(dataset);

    writeln!(output.text, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<annotations>\n  <version>1.1</version>")?;
    writeln!(output.text, "  <meta>\n    <task>\n      <labels>")?;
    for class in dataset.class_order() {
        write_label(&labels[class], &input_types[class], output)?;
    }
    writeln!(output.text, "      </labels>\n    </task>\n  </meta>")?;

    // CVAT finds an image by its name, and takes the id for a frame's number only if no name matches.
    for (picture, id) in dataset.pictures.iter().zip(dataset.picture_numbers(0, &mut output.losses)) {
        write!(output.text, r#"  <image id="{id}" name="{}""#, escaped(dataset.name_of(picture), &mut output.losses))?;
        for (name, value) in picture.fields.get() {
            match fields::text(&value) {
                Some(text) if PICTURE_FIELDS.contains(&name.as_str()) => {
                    write!(output.text, r#" {name}="{}""#, escaped(&text, &mut output.losses))?;
                }
                _ => output.losses.add(LossKind::PictureFields, 1),
            }
        }
        if let Some(Size { width, height }) = dataset.size_of(picture) {
            write!(output.text, r#" width="{width}" height="{height}""#)?;
        }
        writeln!(output.text, ">")?;
        for record in &picture.records {
            let instance = dataset.instance(picture, record, &mut output.losses)?;
            write_mask(&labels[instance.class], &input_types[instance.class], instance, output)?;
        }
        writeln!(output.text, "  </image>")?;
    }
    Ok(writeln!(output.text, "</annotations>")?)
}

/// For each class. An attribute whose values are of several types is text.
fn input_types(dataset: &Dataset<'_>) -> Vec<InputTypes> {
    let mut all = vec![InputTypes::new(); dataset.classes.len()];
    for record in dataset.records() {
        // The losses are counted when the mask is written.
        for (name, value) in Properties::of(record.details(), &mut Losses::default()).attributes {
            let own_type = match value {
                Value::Bool(_) => "checkbox",
                Value::Number(_) => "number",
                _ => TEXT,
            };
            let shared_type = all[dataset.class_of(record)].entry(name).or_insert(own_type);
            if *shared_type != own_type {
                *shared_type = TEXT;
            }
        }
    }
    all
}

fn write_label(label: &str, input_types: &InputTypes, output: &mut Output<'_>) -> Result<()> {
    write!(output.text, "        <label><name>{label}</name><type>mask</type>")?;
    if !input_types.is_empty() {
        write!(output.text, "<attributes>")?;
        for (name, input_type) in input_types {
            write!(output.text, "<attribute><name>{}</name>", escaped(name, &mut Losses::default()))?;
            write!(output.text, "<mutable>False</mutable><input_type>{input_type}</input_type></attribute>")?;
        }
        write!(output.text, "</attributes>")?;
    }
    Ok(writeln!(output.text, "</label>")?)
}

fn write_mask(label: &str, input_types: &InputTypes, instance: Instance, output: &mut Output<'_>) -> Result<()> {
    if instance.is_placeholder() {
        output.losses.add(LossKind::EmptyMasks, 1);
        return Ok(());
    }
    instance.lose_coco_fields(&mut output.losses);
    let Properties { is_occluded, z_order, group, attributes } = Properties::of(instance.details, &mut output.losses);
    let bounds @ Rect { left, top, width, height } = instance.mask.bounds().unwrap_or(ONE_PIXEL);
    write!(output.text, r#"    <mask label="{label}" source="file" occluded="{}" rle=""#, u8::from(is_occluded))?;
    write_numbers(&mut output.text, crop(&instance.mask, bounds)?.counts(), ", ")?;
    write!(output.text, r#"" left="{left}" top="{top}" width="{width}" height="{height}" z_order="{z_order}""#)?;
    if group != 0 {
        write!(output.text, r#" group_id="{group}""#)?;
    }
    write!(output.text, ">")?;
    for (name, value) in attributes {
        output.losses.add_if(input_types[&name] == TEXT && !value.is_string(), LossKind::AttributeTypes);
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let [name, text] = [name, text].map(|it| escaped(&it, &mut output.losses));
        write!(output.text, r#"<attribute name="{name}">{text}</attribute>"#)?;
    }
    output.mask_count += 1;
    Ok(writeln!(output.text, "</mask>")?)
}

/// A mask's details, sorted into CVAT's own fields and attributes.
struct Properties {
    is_occluded: bool,
    z_order: i64,
    group: i64,
    attributes: Fields,
}

impl Properties {
    fn of(details: Details, losses: &mut Losses) -> Self {
        let mut attributes = details.attributes;
        // A field at its default reads back as no attribute, so an attribute that says the same stays one.
        let mut take = |name: &str, is_field: fn(&Value) -> bool| {
            if attributes.get(name).is_some_and(is_field) { attributes.shift_remove(name) } else { None }
        };
        let is_occluded = take(OCCLUDED, |value| *value == true).is_some();
        let z_order = take(Z_ORDER, |value| value.as_i64().is_some_and(|number| number != 0));
        let group = take(GROUP_ID, |value| value.as_i64().is_some_and(|number| number > 0));
        let [z_order, group] = [z_order, group].map(|value| value.and_then(|value| value.as_i64()).unwrap_or(0));

        let mut put = |name: &str, value: Value| {
            losses.add_if(attributes.insert(name.to_owned(), value).is_some(), LossKind::Attributes);
        };
        if let Some(id) = details.id {
            put(ANNOTATION_ID, id.into());
        }
        if let Some(score) = details.score {
            put(SCORE, score.into());
        }
        if details.is_crowd {
            put(IS_CROWD, true.into());
        }
        Self { is_occluded, z_order, group, attributes }
    }
}

/// Text for an element or an attribute. XML cannot hold most control codes at all, so they are spelled out.
fn escaped(text: &str, losses: &mut Losses) -> String {
    let mut xml = String::new();
    let mut is_exact = true;
    for character in quick_xml::escape::escape(text).chars() {
        match character {
            // A parser would turn these into spaces in an attribute.
            '\t' | '\n' | '\r' => xml += &format!("&#{};", u32::from(character)),
            ..' ' | '\u{fffe}' | '\u{ffff}' => {
                xml.extend(character.escape_default());
                is_exact = false;
            }
            _ => xml.push(character),
        }
    }
    losses.add_if(!is_exact, LossKind::Characters);
    xml
}

/// The part of a mask inside its bounds, row by row.
fn crop(mask: &Mask, bounds: Rect) -> Result<Mask> {
    let mut cropped = Mask::empty(Size::new(bounds.width, bounds.height), Order::Row)?;
    let left = u64::from(bounds.left);
    for run in mask.in_order(Order::Row)?.runs() {
        for (row, span) in split_lines(run.clone(), mask.size().width.into()) {
            let origin = (row - u64::from(bounds.top)) * u64::from(bounds.width);
            cropped.push(origin + span.start - left..origin + span.end - left)?;
        }
    }
    Ok(cropped)
}
