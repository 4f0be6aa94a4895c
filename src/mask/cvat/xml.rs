//! Reads "CVAT for images 1.1" and "CVAT for video 1.1".

use std::{collections::HashMap, io::BufRead, mem};

use quick_xml::{
    Reader, XmlVersion,
    escape::unescape,
    events::{BytesStart, Event},
};
use serde_json::Value;

use super::{ANNOTATION_ID, GROUP_ID, IS_CROWD, OCCLUDED, PICTURE_FIELDS, SCORE, TRACK_ID, meta::Meta, shapes};
use crate::{
    Error, Result,
    mask::{
        Format, Size,
        details::{Details, Fields, Packed, Z_ORDER},
        read::{Collector, fields},
        shape::Shape,
    },
};

const OTHER_ANNOTATIONS: [&str; 7] = ["box", "polyline", "points", "ellipse", "cuboid", "skeleton", "tag"];

pub fn read_xml(source: impl BufRead, into: &mut Collector) -> Result<()> {
    into.found(Format::Cvat);
    let mut reader = Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => document.open(&element, into)?,
            Event::End(_) => document.close(into)?,
            Event::Text(text) => document.text += &String::from_utf8_lossy(&text).replace("\r\n", "\n"),
            Event::CData(text) => document.text += &String::from_utf8_lossy(&text),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                document.text += unescape(&reference).as_deref().unwrap_or(&reference);
            }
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
    path: Vec<String>,
    /// The text since the last tag.
    text: String,
    meta: Meta,
    is_in_meta: bool,
    image: Option<usize>,
    track: Tag,
    /// The open mask or polygon, the name of its open `<attribute>`, and those that it has had so far.
    shape: Tag,
    attribute: String,
    attributes: Fields,
}

impl Document {
    fn open(&mut self, element: &BytesStart<'_>, into: &mut Collector) -> Result<()> {
        let name = String::from_utf8_lossy(element.name().into_inner()).into_owned();
        let is_in_skeleton = self.path.last().is_some_and(|parent| parent == "skeleton");
        match name.as_str() {
            "meta" => self.is_in_meta = true,
            _ if self.is_in_meta || is_in_skeleton => {}
            "image" => self.open_image(&Tag::of(element)?, into)?,
            "track" => self.track = Tag::of(element)?,
            "mask" | "polygon" => {
                self.shape = Tag::of(element)?;
                self.attributes.clear();
            }
            "attribute" => self.attribute = Tag::of(element)?.get("name").unwrap_or_default().to_owned(),
            other if OTHER_ANNOTATIONS.contains(&other) && !Tag::of(element)?.is_outside() => into.skip(),
            _ => {}
        }
        self.path.push(name);
        self.text.clear();
        Ok(())
    }

    fn close(&mut self, into: &mut Collector) -> Result<()> {
        let text = mem::take(&mut self.text);
        if self.is_in_meta {
            // No rule looks further out than this, and a deep file must not take quadratic time.
            let nearest = &self.path[self.path.len().saturating_sub(8)..];
            self.meta.read(&nearest.iter().map(String::as_str).collect::<Vec<_>>(), &text, into);
        }
        match self.path.pop().unwrap_or_default().as_str() {
            "meta" => self.is_in_meta = false,
            _ if self.is_in_meta => {}
            "image" => self.image = None,
            "track" => self.track = Tag::default(),
            "attribute" => {
                let value = self.meta.typed(self.label().unwrap_or_default(), &self.attribute, &text);
                self.attributes.insert(mem::take(&mut self.attribute), value);
            }
            kind @ ("mask" | "polygon") => self.close_shape(kind, into)?,
            _ => {}
        }
        Ok(())
    }

    fn open_image(&mut self, image: &Tag, into: &mut Collector) -> Result<()> {
        let name = image.get("name").or(image.get("id")).unwrap_or_default();
        let picture = into.new_picture(name, None);
        into.pictures[picture].id = image.get("id").map(Box::from);
        into.pictures[picture].fields = image.picture_fields();
        self.image = Some(picture);
        let size =
            fields::size_of_text(image.get("width").unwrap_or_default(), image.get("height").unwrap_or_default());
        let sized = size.and_then(|size| into.set_size(picture, size));
        sized.or_else(|error| into.refuse(format_args!("image {name}"), error))
    }

    fn close_shape(&self, kind: &str, into: &mut Collector) -> Result<()> {
        let place = into.next_place();
        if self.shape.is_outside() {
            return Ok(());
        }
        let task = self.track.get("task_id");
        let picture = self.image.unwrap_or_else(|| shapes::frame(task, self.shape.get("frame"), into));
        let mut add = || {
            if self.image.is_none() {
                into.set_size(picture, self.meta.video_size(task)?)?;
                into.pictures[picture].fields = self.track.picture_fields();
            }
            let size = into.pictures[picture].size;
            let shape = if kind == "mask" { self.shape.mask(size, into)? } else { self.shape.polygon()? };
            into.add(picture, place, self.label(), shape, &self.details())
        };
        add().or_else(|error| into.refuse_in(picture, place, error))
    }

    fn label(&self) -> Option<&str> {
        self.shape.get("label").or(self.track.get("label"))
    }

    fn details(&self) -> Details {
        let mut attributes = self.attributes.clone();
        let score = attributes.get(SCORE).and_then(fields::real);
        if score.is_some() {
            attributes.shift_remove(SCORE);
        }
        let is_crowd = attributes.shift_remove(IS_CROWD).is_some_and(|flag| fields::is_set(&flag));
        let id = attributes.shift_remove(ANNOTATION_ID).and_then(|id| fields::text(&id)).filter(|id| !id.is_empty());

        if self.shape.get(OCCLUDED) == Some("1") {
            attributes.insert(OCCLUDED.to_owned(), true.into());
        }
        for name in [Z_ORDER, GROUP_ID] {
            if let Some(number) = self.shape.integer(name).or(self.track.integer(name)).filter(|&number| number != 0) {
                attributes.insert(name.to_owned(), number.into());
            }
        }
        if let Some(track) = self.track.integer("id") {
            attributes.insert(TRACK_ID.to_owned(), track.into());
        }
        Details { id, score, is_crowd, attributes, ..Details::default() }
    }
}

/// The attributes of an element's start tag.
#[derive(Default)]
struct Tag(HashMap<Vec<u8>, String>);

impl Tag {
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

    fn integer(&self, name: &str) -> Option<i64> {
        self.get(name).and_then(|text| fields::integer(text).ok())
    }

    /// Such a shape only marks where a track leaves the picture.
    fn is_outside(&self) -> bool {
        self.get("outside") == Some("1")
    }

    fn picture_fields(&self) -> Packed<Fields> {
        let field = |name: &str| Some((name.to_owned(), Value::from(self.get(name)?)));
        Packed::new(&PICTURE_FIELDS.into_iter().filter_map(field).collect())
    }

    fn mask(&self, picture: Option<Size>, into: &mut Collector) -> Result<Shape> {
        let counts = self.required("rle")?.split(',').map(fields::whole_number).collect::<Result<Vec<_>>>()?;
        let corner = [fields::integer(self.required("left")?)?, fields::integer(self.required("top")?)?];
        let sides = [fields::whole_number(self.required("width")?)?, fields::whole_number(self.required("height")?)?];
        shapes::boxed_counts(corner, sides, &counts, picture, into)
    }

    fn polygon(&self) -> Result<Shape> {
        shapes::polygon(self.required("points")?.split([',', ';']).map(|text| fields::coordinate(&text.into())))
    }
}
