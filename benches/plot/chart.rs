//! Two scatter plots side by side, as SVG: size against the speed of encoding, and of decoding.

use std::ops::Range;

const PANEL_WIDTH: f64 = 480.0;
const HEIGHT: f64 = 400.0;
/// The plot's area within a panel.
const ACROSS: Range<f64> = 50.0..PANEL_WIDTH - 20.0;
const UP: Range<f64> = HEIGHT - 46.0..34.0;
/// Both axes are logarithmic. What lies outside is not drawn.
const SPEEDS: Range<f64> = 0.3..10_000.0;
const LINE_HEIGHT: f64 = 13.0;
const LETTER_WIDTH: f64 = 6.6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    WholeImage,
    Classic,
    Peer,
}

pub struct Point {
    pub name: &'static str,
    pub group: Group,
    /// For each pixel.
    pub bits: f64,
    /// Of encoding and of decoding, in megapixels a second.
    pub speeds: [f64; 2],
}

pub fn draw(points: &[Point]) -> String {
    let least = points.iter().map(|point| point.bits).fold(f64::INFINITY, f64::min);
    let sizes = least / 1.25..least * 16.0;
    let panels = ["Encoding", "Decoding"].into_iter().enumerate().map(|(index, title)| {
        let content = [axes(title, &sizes), marks(points, index, &sizes)].concat();
        format!("<g transform=\"translate({} 0)\">\n{content}</g>\n", index as f64 * PANEL_WIDTH)
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {HEIGHT}\" font-family=\"sans-serif\" \
         font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        2.0 * PANEL_WIDTH,
        panels.collect::<String>()
    )
}

fn axes(title: &str, sizes: &Range<f64>) -> String {
    let grid = |path: String| format!("<path d=\"{path}\" stroke=\"#ddd\"/>\n");
    let mut svg = text(ACROSS.start, 20.0, "start", "#222", &format!("{title}: bits a pixel. Lower is smaller"));
    svg += &text(ACROSS.end, HEIGHT - 10.0, "end", "#222", "Megapixels a second. Right is faster");
    for speed in [1.0, 10.0, 100.0, 1000.0] {
        let x = place(speed, &SPEEDS, &ACROSS);
        svg += &grid(format!("M{x:.1} {}V{}", UP.start, UP.end));
        svg += &text(x, UP.start + 16.0, "middle", "#555", &speed.to_string());
    }
    for bits in (-5..6).map(|power| 2_f64.powi(power)).filter(|bits| sizes.contains(bits)) {
        let y = place(bits, sizes, &UP);
        svg += &grid(format!("M{} {y:.1}H{}", ACROSS.start, ACROSS.end));
        svg += &text(ACROSS.start - 6.0, y + 4.0, "end", "#555", &bits.to_string());
    }
    svg
}

/// The classic variants lie close together, so only two of them are named.
fn marks(points: &[Point], direction: usize, sizes: &Range<f64>) -> String {
    let visible = points.iter().filter(|it| sizes.contains(&it.bits) && SPEEDS.contains(&it.speeds[direction]));
    let placed: Vec<_> =
        visible.map(|it| (it, place(it.speeds[direction], &SPEEDS, &ACROSS), place(it.bits, sizes, &UP))).collect();
    let mut taken: Vec<_> = placed.iter().map(|&(_, x, y)| (x - 4.0..x + 4.0, y)).collect();
    let mut svg = String::new();
    for (point, x, y) in placed {
        let (color, radius) = match point.group {
            Group::WholeImage => ("#0b5cad", 6),
            Group::Classic => ("#2f8fd0", 3),
            Group::Peer => ("#a34e00", 4),
        };
        svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{color}\"/>\n");
        if point.group == Group::Classic && !["varint", "keep"].contains(&point.name) {
            continue;
        }
        let width = point.name.len() as f64 * LETTER_WIDTH;
        let spots = [(9.0, 0.0), (-9.0 - width, 0.0), (-width / 2.0, 14.0), (-width / 2.0, -14.0)];
        let spots = spots.map(|(right, down)| (x + right..x + right + width, y + down));
        let is_free = |(span, y): &&(Range<f64>, f64)| {
            taken.iter().all(|(other, at)| {
                (y - at).abs() >= LINE_HEIGHT - 3.0 || other.end < span.start || span.end < other.start
            })
        };
        let spot = spots.iter().find(is_free).unwrap_or(&spots[0]).clone();
        svg += &text(spot.0.start, spot.1 + 4.0, "start", color, point.name);
        taken.push(spot);
    }
    svg
}

fn place(value: f64, values: &Range<f64>, pixels: &Range<f64>) -> f64 {
    pixels.start + (value / values.start).ln() / (values.end / values.start).ln() * (pixels.end - pixels.start)
}

fn text(x: f64, y: f64, anchor: &str, color: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{color}\">{content}</text>\n")
}
