//! What a test can find out about its window: what a screen reader would read, and what is painted.

use eframe::egui::{Color32, Pos2, Role, Shape, ViewportCommand, accesskit::Toggled, vec2};
use egui_kittest::{Node, kittest::NodeT};

use super::window::{Side, Window};

impl Window {
    fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.harness.root().children_recursive().filter(|node| node.accesskit_node().role() != Role::TextRun)
    }

    /// All that a screen reader would read.
    pub fn texts(&self) -> Vec<String> {
        self.nodes().filter_map(|node| name(&node)).collect()
    }

    pub fn has(&self, part: &str) -> bool {
        self.texts().iter().any(|text| text.contains(part))
    }

    /// The first text that has `part` in it.
    #[track_caller]
    pub fn see(&self, part: &str) -> String {
        let texts = self.texts();
        texts.iter().find(|text| text.contains(part)).cloned().unwrap_or_else(|| panic!("no {part:?} in {texts:#?}"))
    }

    /// The topmost control of that name, or else the topmost whose name starts so.
    #[track_caller]
    pub fn control(&self, label: &str) -> Node<'_> {
        let find = |matches: &dyn Fn(&str) -> bool| {
            let controls = self.nodes().filter(|node| node.accesskit_node().role() != Role::Label);
            controls.filter(|node| name(node).is_some_and(|name| matches(&name))).last()
        };
        let found = find(&|name| name == label).or_else(|| find(&|name| name.starts_with(label)));
        found.unwrap_or_else(|| panic!("no control {label:?} in {:#?}", self.texts()))
    }

    pub fn has_control(&self, label: &str) -> bool {
        let mut controls = self.nodes().filter(|node| node.accesskit_node().role() != Role::Label);
        controls.any(|node| name(&node).is_some_and(|name| name.starts_with(label)))
    }

    /// The whole name of the [control](Self::control) whose name starts so.
    pub fn name_of(&self, label: &str) -> String {
        name(&self.control(label)).unwrap_or_default()
    }

    /// What the controls say of the variant, the layout and the filter.
    pub fn recipe(&self) -> [String; 3] {
        let layouts = ["auto", "scanlines", "bit-planes", "channels"];
        let layout = layouts.into_iter().find(|layout| self.is_on(&format!("Layout {layout}"))).unwrap();
        [self.value("Variant"), layout.to_owned(), self.value("Filter")]
    }

    pub fn is_enabled(&self, label: &str) -> bool {
        !self.control(label).accesskit_node().is_disabled()
    }

    pub fn is_on(&self, label: &str) -> bool {
        self.control(label).accesskit_node().toggled() == Some(Toggled::True)
    }

    pub fn value(&self, label: &str) -> String {
        self.control(label).value().unwrap_or_default()
    }

    /// The name of the control that has the keyboard's focus.
    pub fn focused(&self) -> String {
        self.nodes().filter(Node::is_focused).last().and_then(|node| name(&node)).unwrap_or_default()
    }

    /// The text that is painted inside a control, which its name need not have.
    pub fn painted_text(&self, label: &str) -> Vec<String> {
        let rect = self.control(label).rect();
        let texts = self.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) if rect.expand(1.0).contains_rect(text.visual_bounding_rect()) => {
                Some(text.galley.text().to_owned())
            }
            _ => None,
        });
        texts.collect()
    }

    pub fn title(&self) -> String {
        let title = |request: &ViewportCommand| {
            if let ViewportCommand::Title(title) = request { Some(title.clone()) } else { None }
        };
        self.requests.iter().rev().find_map(title).unwrap_or_default()
    }

    /// Screen pixels per image pixel.
    pub fn zoom(&self) -> f32 {
        self.texts().iter().rev().find_map(|text| text.strip_suffix(" %")?.parse::<f32>().ok()).unwrap() / 100.0
    }

    /// Where a pixel of a 64 x 32 image is, while the two sides are apart and have not been panned.
    pub fn position_of(&self, side: Side, [x, y]: [u32; 2]) -> Pos2 {
        let (left, right) = self.control("Picture").rect().split_left_right_at_fraction(0.5);
        [left, right][side as usize].center() + vec2(x as f32 - 31.5, y as f32 - 15.5) * self.zoom()
    }

    pub fn colors_at(&self, at: Pos2) -> Vec<Color32> {
        self.textures.colors_at(&self.harness.output().shapes, at)
    }

    pub fn color_of(&self, side: Side, pixel: [u32; 2]) -> Color32 {
        self.colors_at(self.position_of(side, pixel))[0]
    }
}

pub fn name(node: &Node<'_>) -> Option<String> {
    let node = node.accesskit_node();
    if node.role() == Role::Label { node.value() } else { node.label() }
}
