use rle_studio::{Bitmap, Metadata, Method, PixelType, Recipe};
use serde_json::Value;

use crate::{common::Random, sandbox::*};

fn rows<'a>(table: &'a Value, key: &str) -> &'a [Value] {
    table[key].as_array().unwrap()
}

#[test]
fn each_size_is_that_of_the_file_that_compress_writes() {
    let sandbox = Sandbox::new();
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(Random(1).bytes(200));
    sandbox.write("a.png", png(&picture().with_metadata(metadata)));
    for options in ["", "--strip", "--reduce bits=2"] {
        let table = sandbox.run(&format!("compare a.png --json {options}")).ok().json();
        let size = |flags: &str| sandbox.run(&format!("compress a.png -o - {options} {flags}")).ok().bytes.len();
        let adaptive = rows(&table, "rows").iter().find(|row| row["variant"] == "adaptive");
        for row in rows(&table, "rows").iter().step_by(13).chain(adaptive).chain(rows(&table, "formats")) {
            let keys = ["variant", "layout", "filter", "format"];
            let flags: String = keys.iter().flat_map(|key| Some(format!(" --{key} {}", row[key].as_str()?))).collect();
            assert_eq!(row["bytes"], size(&flags), "{options} {flags}");
        }
        assert_eq!(table["rows"][0]["bytes"], size(""), "auto is the smallest");
    }
}

#[test]
fn the_json_has_every_recipe_smallest_first() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("compare a.png --json").ok().json();
    assert_eq!([&table["raw_bytes"], &table["source_bytes"]], [37 * 11 * 3, sandbox.read("a.png").len()]);
    assert_eq!(rows(&table, "rows").len(), Recipe::all().len());
    assert!(rows(&table, "rows").is_sorted_by_key(|row| row["bytes"].as_u64()));
    for row in rows(&table, "rows") {
        assert!((row["ratio"].as_f64().unwrap() * row["bytes"].as_f64().unwrap() - 1221.0).abs() < 1e-6);
        let is_whole_image = matches!(row["variant"].as_str().unwrap().parse(), Ok(Method::WholeImage(_)));
        assert_eq!([row["layout"].is_null(), row["filter"].is_null()], [is_whole_image; 2]);
    }
}

#[test]
fn the_csv_has_the_rows_of_the_json() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("compare a.png --json").ok().json();
    let printed = sandbox.run("compare a.png --csv").ok();
    let lines: Vec<Vec<_>> = printed.text().lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(lines[0], ["variant", "layout", "filter", "bytes", "ratio", "unstored_bytes", "format"]);
    assert_eq!(lines.len(), 1 + Recipe::all().len() + 4);
    for (line, row) in lines[1..].iter().zip(rows(&table, "rows").iter().chain(rows(&table, "formats"))) {
        assert_eq!(line[..3], ["variant", "layout", "filter"].map(|key| row[key].as_str().unwrap_or("")));
        assert_eq!([line[3], line[6]], [&row["bytes"].to_string(), row["format"].as_str().unwrap_or("rle")]);
    }
}

#[test]
fn stored_rows_are_marked_and_formats_that_do_not_fit_say_why() {
    let sandbox = Sandbox::new();
    sandbox.write("noise.png", png(&Bitmap::new(40, 40, PixelType::Rgba8, Random(1).bytes(6400)).unwrap()));
    let printed = sandbox.run("compare noise.png").ok();
    assert!(printed.text().lines().filter(|line| line.starts_with("pairs")).all(|line| line.contains(" * ")));
    assert!(printed.text().contains("\npairs") && printed.text().contains("PCX cannot hold this image"));

    let table = sandbox.run("compare noise.png --json").ok().json();
    let unfit = rows(&table, "formats").last().unwrap();
    assert!(unfit["bytes"].is_null() && unfit["error"].as_str().unwrap().contains("transparent"));
}
