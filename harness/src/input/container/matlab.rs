//! `.mat` up to version 7: a full or a sparse matrix.

use flate2::read::ZlibDecoder;
use matrw::{MatVariable, MatlabType};

use super::{Content, Sparse, choose, too_large, unpack};
use crate::input::Cells;
use crate::limits;
use crate::panics::isolate;

const HEADER: usize = 128;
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
    let (mut variables, mut size) = (Vec::new(), 0);
    while !rest.is_empty() {
        let cut_short = || "this .mat file is cut short; save it again".to_string();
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

fn matrix(variable: &MatVariable) -> Option<Content> {
    match variable {
        MatVariable::NumericArray(array) if array.value_cmp.is_none() => {
            let ([rows, columns], values) = (array.dim[..].try_into().ok()?, reals(&array.value)?);
            (rows * columns == values.len() && !values.is_empty()).then(|| {
                Content::Table(Cells::of_numbers([rows, columns], |i, j| {
                    values[j * rows + i]
                }))
            })
        }
        MatVariable::SparseArray(array) if array.value_cmp.is_none() => {
            let (shape, values): ([usize; 2], _) =
                (array.dim[..].try_into().ok()?, reals(&array.value)?);
            let places = array
                .jc
                .windows(2)
                .enumerate()
                .flat_map(|(j, ends)| (ends[0]..ends[1]).map(move |k| (j, k)));
            let entry = |(j, k): (usize, usize)| {
                let i = array.ir.get(k).filter(|&&i| i < shape[0] && j < shape[1])?;
                Some(([*i as u32, j as u32], *values.get(k)?))
            };
            let entries = places
                .take(values.len() + 1)
                .map(entry)
                .collect::<Option<_>>()?;
            Some(Content::Sparse(Sparse {
                shape,
                entries,
                is_listed: false,
            }))
        }
        _ => None,
    }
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
