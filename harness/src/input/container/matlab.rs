//! `.mat` up to version 7: a full or a sparse matrix.
//!
//! A file is a header and then one element for each variable. An element starts with two words of 4
//! bytes: its kind and its length.

use flate2::read::ZlibDecoder;
use matrw::{MatVariable, MatlabType};

use super::{Content, Sparse, choose, too_large, unpack};
use crate::input::Cells;
use crate::limits;
use crate::panics::isolate;

/// The header has 116 bytes of text, and ends with a version and the mark of the byte order.
const HEADER: usize = 128;
/// The kind of an element that zlib has packed.
const COMPRESSED: u32 = 15;
const UNREAD: &str = "(of another kind)";
const RESAVE: &str = "in MATLAB, run A = full(double(A)); save('data.mat', 'A', '-v7'). For a \
                      graph, A = adjacency(G). In scipy, save A.astype(float)";

pub fn is_signed(bytes: &[u8]) -> bool {
    matches!(
        bytes.get(HEADER - 4..HEADER),
        Some(b"\0\x01IM" | b"\x01\0MI")
    )
}

fn cut_short() -> String {
    "this .mat file is cut short; save it again".into()
}

/// Each variable on its own, so that the limit applies to it unpacked, and one of an unknown kind
/// spoils no other.
fn variables(bytes: &[u8]) -> Result<Vec<(String, MatVariable)>, String> {
    let (header, mut rest) = bytes.split_at(HEADER);
    // matrw takes only MATLAB's own wording, which scipy's differs from.
    let header = &[
        format!("{:116}", "MATLAB 5.0 MAT-file,").as_bytes(),
        &header[116..],
    ]
    .concat()[..];
    let word = if header.ends_with(b"IM") {
        u32::from_le_bytes
    } else {
        u32::from_be_bytes
    };
    let mut variables = Vec::new();
    let mut size = 0;
    while !rest.is_empty() {
        let &[kind, length] = rest.as_chunks().0.first_chunk().ok_or_else(cut_short)?;
        let element;
        (element, rest) = rest
            .split_at_checked(8 + word(length) as usize)
            .ok_or_else(cut_short)?;
        let element = if word(kind) == COMPRESSED {
            unpack(ZlibDecoder::new(&element[8..]))?
        } else {
            element.into()
        };
        size += element.len() as u64;
        if size > limits::DATA_BYTES {
            return Err(too_large());
        }
        let parsed = isolate(|| {
            matrw::load_matfile_from_u8(&[header, &element].concat())
                .ok()?
                .into_iter()
                .next()
        });
        variables.push(
            parsed
                .ok()
                .flatten()
                .unwrap_or((UNREAD.into(), MatVariable::Unsupported)),
        );
    }
    Ok(variables)
}

fn reals(values: &MatlabType) -> Option<Vec<f64>> {
    fn all<T: Copy>(values: &[T], convert: fn(T) -> f64) -> Option<Vec<f64>> {
        Some(values.iter().copied().map(convert).collect())
    }
    match values {
        MatlabType::F64(values) => all(values, f64::from),
        MatlabType::F32(values) => all(values, f64::from),
        MatlabType::BOOL(values) => all(values, f64::from),
        MatlabType::U8(values) => all(values, f64::from),
        MatlabType::I8(values) => all(values, f64::from),
        MatlabType::U16(values) => all(values, f64::from),
        MatlabType::I16(values) => all(values, f64::from),
        MatlabType::U32(values) => all(values, f64::from),
        MatlabType::I32(values) => all(values, f64::from),
        MatlabType::U64(values) => all(values, |x| x as f64),
        MatlabType::I64(values) => all(values, |x| x as f64),
        MatlabType::UTF8(_) | MatlabType::UTF16(_) => None,
    }
}

/// `None` unless the variable is a real matrix.
fn matrix(variable: &MatVariable) -> Option<Content> {
    match variable {
        MatVariable::NumericArray(array) if array.value_cmp.is_none() => {
            let [rows, columns] = array.dim[..].try_into().ok()?;
            let values = reals(&array.value)?;
            if rows * columns != values.len() || values.is_empty() {
                return None;
            }
            // MATLAB stores column after column.
            Some(Content::Table(Cells::of_numbers(
                [rows, columns],
                |i, j| values[j * rows + i],
            )))
        }
        MatVariable::SparseArray(array) if array.value_cmp.is_none() => {
            let shape = array.dim[..].try_into().ok()?;
            sparse(shape, &array.jc, &array.ir, &reals(&array.value)?).map(Content::Sparse)
        }
        _ => None,
    }
}

/// Column j has the entries from `starts[j]` up to `starts[j + 1]`. Entry k is `values[k]`, in the
/// row `rows[k]`. `None` if those lists do not fit together.
fn sparse(shape: [usize; 2], starts: &[usize], rows: &[usize], values: &[f64]) -> Option<Sparse> {
    let [height, width] = shape;
    let places = starts
        .windows(2)
        .enumerate()
        .flat_map(|(column, ends)| (ends[0]..ends[1]).map(move |k| (column, k)));
    let mut entries = Vec::new();
    // In a damaged file the columns may overlap, and name the same entries again and again.
    for (column, k) in places.take(values.len() + 1) {
        let row = *rows.get(k)?;
        if row >= height || column >= width {
            return None;
        }
        entries.push(([row as u32, column as u32], *values.get(k)?));
    }
    Some(Sparse {
        shape,
        entries,
        is_listed: false,
    })
}

pub fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(Content, String), String> {
    let variables = variables(bytes)?;
    let names: Vec<&str> = variables.iter().map(|(name, _)| &**name).collect();
    let unread = |why: String| {
        if names.contains(&UNREAD) {
            format!("{why}. If it is one that cannot be read, {RESAVE}")
        } else {
            why
        }
    };
    let (name, variable) = &variables[choose(&names, wanted, "variable").map_err(unread)?];
    let content = matrix(variable).ok_or(format!(
        "the variable {name} is not a real matrix that can be read; {RESAVE}"
    ))?;
    Ok((content, format!(" of variable {name}")))
}
