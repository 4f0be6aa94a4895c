//! Gives the window's program its icon and its name in Windows' Explorer.

fn main() {
    println!("cargo::rerun-if-changed=bindings/desktop/build.rs");
    #[cfg(feature = "gui")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        embed_resources();
    }
}

#[cfg(feature = "gui")]
fn embed_resources() {
    const ICON: &str = "assets/windows/icon.ico";
    println!("cargo::rerun-if-changed={ICON}");
    let mut resources = winresource::WindowsResource::new();
    resources.set_icon(ICON).set("ProductName", "RLE Studio").set("FileDescription", "RLE Studio");
    // A program that only uses the library must still build where there is no resource compiler.
    if let Err(error) = resources.compile_for("rle-studio") {
        println!("cargo::warning=rle-studio.exe will have no icon: {error}");
    }
}
