//! The two themes.

pub mod maps;

use eframe::epaint::FontColorTransferFunction;

use eframe::egui::{Color32, Context, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Theme, Ui, vec2};

pub const RADIUS: u8 = 5;
/// Lower thickens the built-in font, which is thin in dark on light, but roughens its edges.
const LIGHT_TEXT_GAMMA: f32 = 0.7;

pub struct Colors {
    pub panel: Color32,
    /// Behind the pictures, and inside text fields.
    pub well: Color32,
    pub control: Color32,
    pub small_control: Color32,
    pub hovered: Color32,
    pub line: Color32,
    pub text: Color32,
    pub strong: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub selected: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub error: Color32,
    pub checkers: [Color32; 2],
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const DARK: Colors = Colors {
    panel: rgb(0x1b1f29),
    well: rgb(0x101319),
    control: rgb(0x2a303e),
    small_control: rgb(0x3f485c),
    hovered: rgb(0x363e50),
    line: rgb(0x303747),
    text: rgb(0xdde2ec),
    strong: rgb(0xffffff),
    weak: rgb(0xa0a9bc),
    accent: rgb(0x56b4e9),
    on_accent: rgb(0x04121c),
    selected: rgb(0x24506e),
    good: rgb(0x4fd6a8),
    warning: rgb(0xf5b84a),
    error: rgb(0xff8f80),
    checkers: [rgb(0x3a3e47), rgb(0x2b2e36)],
};

const LIGHT: Colors = Colors {
    panel: rgb(0xfafbfd),
    well: rgb(0xe9ecf2),
    control: rgb(0xe1e6ee),
    small_control: rgb(0xccd4e1),
    hovered: rgb(0xd1d8e4),
    line: rgb(0xd3d9e4),
    text: rgb(0x161b26),
    strong: rgb(0x000000),
    weak: rgb(0x4d576b),
    accent: rgb(0x0a6cb0),
    on_accent: rgb(0xffffff),
    selected: rgb(0xbfe0f7),
    good: rgb(0x00694a),
    warning: rgb(0x8f5200),
    error: rgb(0xb3261a),
    checkers: [rgb(0xffffff), rgb(0xd9dce2)],
};

pub fn colors(ui: &Ui) -> &'static Colors {
    colors_of(Theme::from_dark_mode(ui.visuals().dark_mode))
}

pub fn colors_of(theme: Theme) -> &'static Colors {
    if theme == Theme::Dark { &DARK } else { &LIGHT }
}

pub fn install(ctx: &Context) {
    ctx.style_mut_of(Theme::Dark, |style| configure_style(style, &DARK));
    ctx.style_mut_of(Theme::Light, |style| configure_style(style, &LIGHT));
}

fn configure_style(style: &mut Style, colors: &Colors) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(12.0)),
        (TextStyle::Body, FontId::proportional(14.0)),
        (TextStyle::Button, FontId::proportional(14.0)),
        (TextStyle::Heading, FontId::proportional(20.0)),
        (TextStyle::Monospace, FontId::monospace(12.5)),
    ]);
    style.interaction.selectable_labels = false;

    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(10.0, 4.0);
    spacing.interact_size.y = 26.0;
    spacing.menu_margin = Margin::same(6);
    spacing.combo_height = 480.0;
    // A list cannot open higher than this, and the Variant list is long.
    spacing.default_area_size.y = 540.0;
    spacing.tooltip_width = 380.0;
    spacing.icon_width = 16.0;
    spacing.scroll.dormant_handle_opacity = 0.4;

    let visuals = &mut style.visuals;
    visuals.panel_fill = colors.panel;
    visuals.window_fill = colors.panel;
    visuals.extreme_bg_color = colors.well;
    visuals.faint_bg_color = colors.well.gamma_multiply(0.5);
    visuals.warn_fg_color = colors.warning;
    visuals.error_fg_color = colors.error;
    visuals.weak_text_color = Some(colors.weak);
    visuals.hyperlink_color = colors.accent;
    visuals.selection.bg_fill = colors.selected;
    visuals.selection.stroke = Stroke::new(1.0, colors.strong);
    visuals.window_stroke = Stroke::new(1.0, colors.line);
    visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(60) };
    visuals.slider_trailing_fill = true;
    if !visuals.dark_mode {
        visuals.text_options.color_transfer_function = FontColorTransferFunction::Gamma(LIGHT_TEXT_GAMMA);
    }
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;

    let widgets = &mut visuals.widgets;
    for (state, fill, text, outline) in [
        (&mut widgets.noninteractive, colors.panel, colors.text, Stroke::new(1.0, colors.line)),
        (&mut widgets.inactive, colors.control, colors.text, Stroke::NONE),
        (&mut widgets.hovered, colors.hovered, colors.strong, Stroke::NONE),
        (&mut widgets.open, colors.hovered, colors.strong, Stroke::NONE),
        // This is also how the keyboard's focus looks.
        (&mut widgets.active, colors.hovered, colors.strong, Stroke::new(1.5, colors.accent)),
    ] {
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.bg_stroke = outline;
        state.fg_stroke.color = text;
        state.corner_radius = CornerRadius::same(RADIUS);
        state.expansion = 0.0;
    }
    // Boxes and radio buttons are small, so they need more contrast than buttons.
    widgets.inactive.bg_fill = colors.small_control;
    widgets.hovered.bg_fill = colors.selected;
}
