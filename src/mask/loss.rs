//! What a conversion cannot carry over, counted by kind.

use std::{collections::BTreeMap, fmt};

/// A kind of fact that a file has and its conversion has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LossKind {
    /// Annotations that are no masks, such as boxes and tags.
    OtherAnnotations,
    /// Masks with no pixel.
    EmptyMasks,
    /// Masks with pixels outside their picture.
    ClippedMasks,
    /// The corners of polygons. Their pixels are kept.
    Polygons,
    /// The levels of alpha in a brush. Any but 0 counts as mask.
    SoftEdges,
    /// The ids of masks.
    MaskIds,
    /// The flags that mark masks as crowds.
    CrowdFlags,
    /// The attributes of masks.
    Attributes,
    /// The types of attributes that became text.
    AttributeTypes,
    /// COCO's areas and boxes, where they are not those of the mask's pixels.
    AreasAndBoxes,
    /// Other members of COCO's annotations, such as keypoints.
    MaskFields,
    /// The ids of pictures.
    PictureIds,
    /// Other facts about pictures, such as their licences and addresses.
    PictureFields,
    /// The difference between pictures of one name, in a format that tells pictures by their names.
    SharedNames,
    /// The ids of classes.
    ClassIds,
    /// Other facts about classes, such as their supercategories.
    ClassFields,
    /// Classes that no mask has.
    UnusedClasses,
    /// Characters that the format cannot hold in a name or a text.
    Characters,
    /// Facts about the whole dataset, such as COCO's `info`.
    DatasetFields,
    /// What CVAT and Label Studio record of the work, such as who did it and when.
    WorkRecords,
}

impl LossKind {
    /// The name in JSON, such as `crowd_flags`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// Its name, and what is counted.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::OtherAnnotations => ("other_annotations", "annotations that are no masks"),
            Self::EmptyMasks => ("empty_masks", "masks with no pixel"),
            Self::ClippedMasks => ("clipped_masks", "parts of masks outside their picture"),
            Self::Polygons => ("polygons", "outlines of polygons, which became pixels"),
            Self::SoftEdges => ("soft_edges", "soft edges of brushes, which became hard"),
            Self::MaskIds => ("mask_ids", "ids of masks"),
            Self::CrowdFlags => ("crowd_flags", "crowd flags"),
            Self::Attributes => ("attributes", "attributes of masks"),
            Self::AttributeTypes => ("attribute_types", "types of attributes, which became text"),
            Self::AreasAndBoxes => ("areas_and_boxes", "stated areas and boxes that are not those of the pixels"),
            Self::MaskFields => ("mask_fields", "other fields of masks"),
            Self::PictureIds => ("picture_ids", "ids of pictures"),
            Self::PictureFields => ("picture_fields", "other fields of pictures"),
            Self::SharedNames => ("shared_names", "pictures that will pass for another of the same name"),
            Self::ClassIds => ("class_ids", "ids of classes"),
            Self::ClassFields => ("class_fields", "other fields of classes"),
            Self::UnusedClasses => ("unused_classes", "classes that no mask has"),
            Self::Characters => ("characters", "exact spellings of texts with control codes or outer spaces"),
            Self::DatasetFields => ("dataset_fields", "fields of the dataset"),
            Self::WorkRecords => ("work_records", "records of the work, such as its author and time"),
        }
    }
}

/// How much of one kind was lost. It displays as `crowd flags: 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// What was lost.
    pub kind: LossKind,
    /// How many times.
    pub count: u64,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind.words().1, self.count)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Losses(BTreeMap<LossKind, u64>);

impl Losses {
    pub fn add(&mut self, kind: LossKind, count: usize) {
        if count > 0 {
            *self.0.entry(kind).or_default() += count as u64;
        }
    }

    pub fn add_if(&mut self, is_lost: bool, kind: LossKind) {
        if is_lost {
            self.add(kind, 1);
        }
    }

    pub fn to_list(&self) -> Vec<Loss> {
        self.0.iter().map(|(&kind, &count)| Loss { kind, count }).collect()
    }
}
