//! Walks JSON of any of the formats. Long lists are taken an item at a time, so that no tree of the whole is built.

use std::{fmt, io::Read};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::{Collector, fields};
use crate::{
    Error, Result,
    mask::{Format, coco, cvat, label_studio},
};

/// Reads one value, or one on each line.
pub fn read(source: impl Read, into: &mut Collector) -> Result<()> {
    let mut parser = serde_json::Deserializer::from_reader(source);
    let mut walker = Walker { into, failure: None };
    loop {
        match parser.deserialize_any(&mut walker).map(|()| parser.end()) {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(more)) if more.is_syntax() => {}
            Err(error) if error.is_eof() => return Err(Error::Truncated { format: "JSON" }),
            Ok(Err(error)) | Err(error) => return Err(walker.failure.unwrap_or(Error::malformed("JSON", error))),
        }
    }
}

struct Walker<'a> {
    into: &'a mut Collector,
    /// What stopped the walk. serde's own errors hold only text.
    failure: Option<Error>,
}

impl Walker<'_> {
    fn stop_on<T, E: de::Error>(&mut self, result: Result<T>) -> Result<T, E> {
        result.map_err(|error| {
            self.failure = Some(error);
            E::custom("stopped")
        })
    }
}

impl<'de> Visitor<'de> for &mut Walker<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        let take = |item: Value, into: &mut Collector| {
            // Several results may be one region, so they are read together.
            if !item.is_object() || is_brush(&item) {
                return Ok(Some(item));
            }
            read_object(&item, into).map(|()| None)
        };
        let others = List { walker: self, take }.visit_seq(items)?;
        let result = if others.is_empty() { Ok(()) } else { read_list(others, self.into) };
        self.stop_on(result)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut rest = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            let value = match LONG_LISTS.iter().find(|(name, _)| *name == key) {
                Some(&(_, take)) => entries.next_value_seed(List { walker: self, take })?.into(),
                None => entries.next_value()?,
            };
            rest.insert(key, value);
        }
        let result = read_object(&rest.into(), self.into);
        self.stop_on(result)
    }
}

/// Takes in an item of a list, or hands it back to be kept.
type Take = fn(Value, &mut Collector) -> Result<Option<Value>>;

const LONG_LISTS: [(&str, Take); 3] = [
    ("images", |item, into| take_unless_of_task(item, into, coco::read_image)),
    ("shapes", |item, into| take_unless_of_task(item, into, cvat::read_shape)),
    ("annotations", |item, into| take_unless_of_task(item, into, coco::read_annotation)),
];

/// A task of Label Studio may have lists of the same names, whose items need the rest of the task.
fn take_unless_of_task(
    item: Value,
    into: &mut Collector,
    read: fn(&Value, &mut Collector) -> Result<()>,
) -> Result<Option<Value>> {
    if item.is_string() || item.get("result").is_some() || is_brush(&item) {
        return Ok(Some(item));
    }
    read(&item, into).map(|()| None)
}

fn is_brush(item: &Value) -> bool {
    label_studio::is_brush(item) && !coco::has_mask(item)
}

struct List<'a, 'b> {
    walker: &'a mut Walker<'b>,
    take: Take,
}

impl<'de> DeserializeSeed<'de> for List<'_, '_> {
    type Value = Vec<Value>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_, '_> {
    type Value = Vec<Value>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut kept = Vec::new();
        while let Some(item) = items.next_element()? {
            let result = (self.take)(item, self.walker.into);
            kept.extend(self.walker.stop_on::<_, A::Error>(result)?);
        }
        Ok(kept)
    }
}

/// The tags and columns of Label Studio may have any name, so what a member holds counts before what it is called.
fn read_object(object: &Value, into: &mut Collector) -> Result<()> {
    let has = |key: &str| object.get(key).is_some();
    let has_long_list = LONG_LISTS.iter().any(|(name, _)| has(name));
    if coco::has_mask(object) {
        coco::read_annotation(object, into)
    } else if label_studio::owns(object) {
        label_studio::read(object, into)
    } else if has("points") && has("type") {
        cvat::read_shape(object, into)
    } else if object["categories"][0].is_object() || (has_long_list && into.format() == Some(Format::Coco)) {
        coco::read_dataset(object, into);
        Ok(())
    } else if into.format() != Some(Format::Coco) && label_studio::may_own(object) {
        label_studio::read(object, into)
    } else if has("counts") || has("segmentation") || has("image_id") {
        coco::read_annotation(object, into)
    } else if has_long_list {
        for _ in fields::items(&object["tracks"]).iter().chain(fields::items(&object["tags"])) {
            into.skip();
        }
        Ok(())
    } else {
        into.skip();
        Ok(())
    }
}

/// A bare list of brushes, of polygons or of numbers.
fn read_list(items: Vec<Value>, into: &mut Collector) -> Result<()> {
    if items.iter().all(Value::is_object) {
        return label_studio::read_bare_results(&items, into);
    }
    let list = Value::Array(items);
    if list[0].is_array() {
        return super::add_bare(Format::Coco, into, |into| coco::shape_of(&list, into));
    }
    super::read_numbers(&fields::whole_numbers(&list)?, into)
}
