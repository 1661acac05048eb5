//! From SVG to PNG and PDF, the same bytes every time.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use crate::error::{Result, writing};

pub const EXTENSIONS: [&str; 3] = ["svg", "png", "pdf"];
/// Every figure carries this, so that we can tell ours from other files of the same name.
pub(super) const SIGNATURE: &str = "Drawn by asynag";
/// What journals ask of a raster figure.
const DPI: f32 = 300.0;

const POINTS_PER_INCH: f32 = 72.0;
const METRES_PER_INCH: f32 = 0.0254;

/// Only the font that we carry, so that no system font can change a figure.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_font_source(fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

fn find(bytes: &[u8], text: &str) -> Option<usize> {
    bytes
        .windows(text.len())
        .position(|window| window == text.as_bytes())
}

pub fn is_signed(path: &Path) -> bool {
    std::fs::read(path).is_ok_and(|bytes| find(&bytes, SIGNATURE).is_some())
}

/// Writes `<stem>.svg`, `<stem>.png` and `<stem>.pdf`.
pub fn export(svg: &str, folder: &Path, stem: &str) -> Result<()> {
    let path = folder.join(stem);
    let options = Options {
        fontdb: FONTS.clone(),
        dpi: POINTS_PER_INCH,
        ..Options::default()
    };
    let tree = Tree::from_str(svg, &options).map_err(writing(&path))?;
    let (png, pdf) = rayon::join(|| png(&tree), || pdf(&tree));
    let files = [
        svg.into(),
        png.map_err(writing(&path))?,
        pdf.map_err(writing(&path))?,
    ];
    for (extension, bytes) in EXTENSIONS.iter().zip(files) {
        let path = folder.join(format!("{stem}.{extension}"));
        std::fs::write(&path, bytes).map_err(writing(&path))?;
    }
    Ok(())
}

fn png(tree: &Tree) -> Result<Vec<u8>, png::EncodingError> {
    let scale = DPI / POINTS_PER_INCH;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|length| (length * scale).round() as u32);
    let mut pixmap = Pixmap::new(width, height).ok_or(png::EncodingError::LimitsExceeded)?;
    pixmap.fill(resvg::tiny_skia::Color::WHITE);
    resvg::render(
        tree,
        Transform::from_scale(scale, scale),
        &mut pixmap.as_mut(),
    );
    let rgb: Vec<u8> = pixmap
        .data()
        .chunks_exact(4)
        .flat_map(|pixel| [pixel[0], pixel[1], pixel[2]])
        .collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (DPI / METRES_PER_INCH).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.add_text_chunk("Software".into(), SIGNATURE.into())?;
    encoder.write_header()?.write_image_data(&rgb)?;
    Ok(bytes)
}

fn pdf(tree: &Tree) -> Result<Vec<u8>, svg2pdf::ConversionError> {
    let mut pdf = svg2pdf::to_pdf(
        tree,
        svg2pdf::ConversionOptions::default(),
        svg2pdf::PageOptions::default(),
    )?;
    sort_resources(&mut pdf);
    // After the cross-reference table, so that no offset moves.
    let end = pdf
        .windows(9)
        .rposition(|window| window == b"startxref")
        .unwrap_or(pdf.len());
    pdf.splice(end..end, format!("% {SIGNATURE}\n").bytes());
    Ok(pdf)
}

/// svg2pdf lists resources in hash order. Sorting the lines of each list moves no object.
fn sort_resources(pdf: &mut [u8]) {
    for opening in [
        "/ExtGState <<\n",
        "/XObject <<\n",
        "/Font <<\n",
        "/ColorSpace <<\n",
    ] {
        let mut from = 0;
        while let Some(start) = find(&pdf[from..], opening).map(|at| from + at + opening.len()) {
            let lines = pdf[start..].split_inclusive(|&byte| byte == b'\n');
            let mut entries: Vec<&[u8]> =
                lines.take_while(|line| line.ends_with(b" 0 R\n")).collect();
            entries.sort_unstable();
            let sorted = entries.concat();
            from = start + sorted.len();
            pdf[start..from].copy_from_slice(&sorted);
        }
    }
}
