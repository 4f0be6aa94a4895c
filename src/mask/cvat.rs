//! CVAT's XML, and the shapes of its API. Counts go row by row inside a box.

use std::{collections::HashMap, io::BufRead};

use quick_xml::{
    Reader, XmlVersion,
    escape::escape,
    events::{BytesStart, Event},
};
use serde_json::Value;

use super::{
    Format, Mask, MaskSet, Order, Rect, Size,
    read::{Collector, fields},
    runs::split_lines,
    set::joined,
    shape::Shape,
};
use crate::{Error, Result};

const OTHER_SHAPES: [&[u8]; 7] = [b"box", b"polygon", b"polyline", b"points", b"ellipse", b"cuboid", b"skeleton"];

pub(super) fn read_xml(source: impl BufRead, into: &mut Collector) -> Result<()> {
    into.found(Format::Cvat);
    let mut reader = Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => document.open(&element, into)?,
            Event::End(_) => document.close(),
            Event::Text(text) => document.read_text(&text),
            Event::Eof if document.path.is_empty() => return Ok(()),
            Event::Eof => return Err(Error::Truncated { format: Format::Cvat.title() }),
            _ => {}
        }
    }
}

fn damaged(reason: impl ToString) -> Error {
    Error::malformed(Format::Cvat.title(), reason)
}

/// What the elements so far say of the masks to come.
#[derive(Default)]
struct Document {
    /// The names of the open elements.
    path: Vec<Vec<u8>>,
    image: Option<usize>,
    track: Attributes,
    /// The size of a video's frames.
    video: Attributes,
}

impl Document {
    fn open(&mut self, element: &BytesStart<'_>, into: &mut Collector) -> Result<()> {
        let name = element.name().into_inner();
        self.path.push(name.to_vec());
        match name {
            b"image" => {
                let image = Attributes::of(element)?;
                let name = image.get("name").or(image.get("id")).unwrap_or_default();
                let size = image.size().map_err(|error| into.damaged(format_args!("image {name}"), error))?;
                self.image = Some(into.new_picture(name, size));
            }
            b"track" => self.track = Attributes::of(element)?,
            b"mask" => self.read_mask(&Attributes::of(element)?, into)?,
            _ if OTHER_SHAPES.contains(&name) => into.skip(),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        if self.path.pop().is_some_and(|name| name == b"image") {
            self.image = None;
        }
    }

    fn read_text(&mut self, text: &[u8]) {
        if let [.., parent, name] = &self.path[..]
            && parent == b"original_size"
        {
            self.video.0.insert(name.clone(), String::from_utf8_lossy(text).into_owned());
        }
    }

    fn read_mask(&self, mask: &Attributes, into: &mut Collector) -> Result<()> {
        let place = into.next_place();
        // It marks where a track leaves the picture.
        if mask.get("outside") == Some("1") {
            return Ok(());
        }
        let picture = self.image.unwrap_or_else(|| frame(mask.get("frame"), into));
        let mut add = || {
            if self.image.is_none() {
                into.set_size(picture, self.video.size()?)?;
            }
            let counts = mask.required("rle")?.split(',').map(fields::whole_number).collect::<Result<Vec<_>>>()?;
            let rect = [mask.number("left")?, mask.number("top")?, mask.number("width")?, mask.number("height")?];
            into.add(picture, place, mask.get("label").or(self.track.get("label")), Shape::boxed_counts(rect, &counts)?)
        };
        add().map_err(|error| into.damaged_in(picture, place, error))
    }
}

#[derive(Default)]
struct Attributes(HashMap<Vec<u8>, String>);

impl Attributes {
    fn of(element: &BytesStart<'_>) -> Result<Self> {
        let mut values = HashMap::new();
        for attribute in element.attributes() {
            let attribute = attribute.map_err(damaged)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?;
            values.insert(attribute.key.into_inner().to_vec(), value.into_owned());
        }
        Ok(Self(values))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name.as_bytes()).map(String::as_str)
    }

    fn required(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| Error::invalid(format!("the attribute {name} is missing")))
    }

    fn number(&self, name: &str) -> Result<u64> {
        fields::whole_number(self.required(name)?)
    }

    fn size(&self) -> Result<Option<Size>> {
        fields::size_of_text(self.get("width").unwrap_or_default(), self.get("height").unwrap_or_default())
    }
}

/// The picture of a video's frame, under the name that CVAT gives it.
fn frame(number: Option<&str>, into: &mut Collector) -> usize {
    match number {
        Some(number) => into.picture(&format!("frame_{number:0>6}")),
        None => into.unnamed_picture(None),
    }
}

/// Takes in one of the API's `shapes`.
pub(super) fn read_shape(shape: &Value, into: &mut Collector) -> Result<()> {
    into.found(Format::Cvat);
    let place = into.next_place();
    if shape["type"] != "mask" {
        into.skip();
        return Ok(());
    }
    let picture = frame(fields::text(&shape["frame"]).as_deref(), into);
    let class = fields::text(&shape["label_id"]);
    let points = fields::whole_numbers(&shape["points"]);
    let added = points.and_then(|points| into.add(picture, place, class.as_deref(), shape_of_points(&points)?));
    added.map_err(|error| into.damaged_in(picture, place, error))
}

/// The counts, and then the first and last column and row of the box.
pub(super) fn shape_of_points(points: &[u64]) -> Result<Shape> {
    let &[ref counts @ .., left, top, right, bottom] = points else {
        return Err(Error::invalid("the points do not end with a box"));
    };
    let side = |first: u64, last: u64| last.saturating_add(1).saturating_sub(first);
    Shape::boxed_counts([left, top, side(left, right), side(top, bottom)], counts)
}

pub(super) fn write(set: &MaskSet) -> Result<String> {
    let mut xml = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<annotations>\n  <version>1.1</version>\n".to_owned();
    xml += "  <meta>\n    <task>\n      <labels>\n";
    for label in set.labels() {
        xml += &format!("        <label><name>{}</name><type>mask</type></label>\n", label.name());
    }
    xml += "      </labels>\n    </task>\n  </meta>\n";
    for (id, image) in set.images.iter().enumerate() {
        let Size { width, height } = image.size;
        xml +=
            &format!("  <image id=\"{id}\" name=\"{}\" width=\"{width}\" height=\"{height}\">\n", escape(&image.name));
        for (label, mask) in &image.masks {
            let Some(rect @ Rect { left, top, width, height }) = mask.bounds() else { continue };
            let counts = joined(crop(mask, rect)?.counts(), ", ");
            xml += &format!(r#"    <mask label="{}" source="file" occluded="0" rle="{counts}""#, label.name());
            xml += &format!(r#" left="{left}" top="{top}" width="{width}" height="{height}" z_order="0">"#);
            xml += "</mask>\n";
        }
        xml += "  </image>\n";
    }
    Ok(xml + "</annotations>\n")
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
