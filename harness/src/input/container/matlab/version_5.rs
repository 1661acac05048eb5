//! Versions 5 to 7: a header, and then an element for each variable.
//!
//! An element starts with its type and its length. That of a variable holds further elements: its
//! flags, its shape, its name, and its numbers.

use flate2::read::ZlibDecoder;

use super::numbers::{ByteOrder, Stored, full_matrix};
use super::{Variable, cut_short};
use crate::input::container::array::Array;
use crate::input::container::{Content, Sparse, too_large, unpack};
use crate::limits;

/// The header has 116 bytes of text, and ends with a version and the mark of the byte order.
const HEADER: usize = 128;
/// The type of an element that zlib has packed.
const COMPRESSED: usize = 15;

/// The classes of variables, which are the lowest byte of their flags.
const SPARSE: usize = 5;
const NUMERIC: std::ops::RangeInclusive<usize> = 6..=15;
/// An object, such as a `graph` or a `table`. It has no shape.
const OPAQUE: usize = 17;
const COMPLEX_FLAG: usize = 0x800;
const LOGICAL_FLAG: usize = 0x200;

pub fn is_signed(bytes: &[u8]) -> bool {
    matches!(
        bytes.get(HEADER - 4..HEADER),
        Some(b"\0\x01IM" | b"\x01\0MI")
    )
}

struct Element<'a> {
    code: usize,
    data: &'a [u8],
}

/// Elements that follow each other.
#[derive(Clone)]
struct Elements<'a> {
    rest: &'a [u8],
    order: ByteOrder,
}

impl<'a> Elements<'a> {
    fn take(&mut self) -> Option<Element<'a>> {
        let tag = self.order.take_word(&mut self.rest)?;
        // An element of up to 4 bytes has its length in the upper half of its first word.
        if tag >> 16 != 0 {
            let data = self.rest.split_off(..4)?.get(..tag >> 16)?;
            return Some(Element {
                code: tag & 0xffff,
                data,
            });
        }
        let length = self.order.take_word(&mut self.rest)?;
        let data = self.rest.split_off(..length)?;
        if tag != COMPRESSED {
            let padding = length.next_multiple_of(8) - length;
            self.rest = self.rest.get(padding..).unwrap_or_default();
        }
        Some(Element { code: tag, data })
    }

    fn count(mut self) -> usize {
        std::iter::from_fn(|| self.take()).count()
    }

    fn numbers_of(&self, element: &Element) -> Option<Vec<f64>> {
        let stored = match element.code {
            1 => Stored::Signed(1),
            2 => Stored::Unsigned(1),
            3 => Stored::Signed(2),
            4 => Stored::Unsigned(2),
            5 => Stored::Signed(4),
            6 => Stored::Unsigned(4),
            7 => Stored::Single,
            9 => Stored::Double,
            12 => Stored::Signed(8),
            13 => Stored::Unsigned(8),
            _ => return None,
        };
        Some(stored.values(element.data, self.order))
    }

    fn take_numbers(&mut self) -> Option<Vec<f64>> {
        let element = self.take()?;
        self.numbers_of(&element)
    }

    fn take_counts(&mut self) -> Option<Vec<usize>> {
        self.take_numbers()?
            .into_iter()
            .map(|count| (count >= 0.0).then_some(count as usize))
            .collect()
    }

    /// Reads the elements within a variable. `None` if it is damaged.
    fn variable(mut self) -> Option<Variable> {
        let flags = *self.take_counts()?.first()?;
        let class = flags & 0xff;
        let shape = if class == OPAQUE {
            Vec::new()
        } else {
            self.take_counts()?
        };
        let name = String::from_utf8_lossy(self.take()?.data).into();
        let is_logical = flags & LOGICAL_FLAG != 0;
        // A full array has one more element. Octave gives a sparse logical one a full one's class.
        let has_several_parts = self.clone().count() > 1;
        let content = match shape[..] {
            _ if flags & COMPLEX_FLAG != 0 => None,
            [rows, columns] if class == SPARSE || (is_logical && has_several_parts) => {
                Some(Content::Sparse(self.sparse([rows, columns], is_logical)?))
            }
            _ if NUMERIC.contains(&class) && has_several_parts => return None,
            [rows, columns] if NUMERIC.contains(&class) => {
                full_matrix([rows, columns], &self.take_numbers()?)
            }
            [_, _, _, ..] if NUMERIC.contains(&class) => {
                let values = self.take_numbers()?;
                let count = shape
                    .iter()
                    .fold(1, |count: usize, &length| count.saturating_mul(length));
                (count > 0 && count == values.len())
                    .then(|| Content::Array(Array::new(shape, values, true)))
            }
            _ => None,
        };
        Some(Variable { name, content })
    }

    /// Column j has the entries from `starts[j]` up to `starts[j + 1]`. Entry k is `values[k]`, in
    /// the row `rows[k]`.
    fn sparse(&mut self, shape: [usize; 2], is_logical: bool) -> Option<Sparse> {
        let [height, width] = shape;
        let rows = self.take_counts()?;
        let starts = self
            .take_counts()
            .filter(|starts| starts.len() == width + 1 && starts.is_sorted())?;
        let element = self.take()?;
        let mut values = self.numbers_of(&element)?;
        // MATLAB tags logicals as doubles, but gives each one byte.
        if is_logical && values.len() < starts[width] {
            values = Stored::Unsigned(1).values(element.data, self.order);
        }
        let mut entries = Vec::new();
        for column in 0..width {
            for entry in starts[column]..starts[column + 1] {
                let row = *rows.get(entry).filter(|&&row| row < height)?;
                entries.push(([row as u32, column as u32], *values.get(entry)?));
            }
        }
        Some(Sparse {
            shape,
            entries,
            is_listed: false,
        })
    }
}

pub(super) fn variables(bytes: &[u8]) -> Result<Vec<Variable>, String> {
    let (header, rest) = bytes.split_at(HEADER);
    let order = if header.ends_with(b"IM") {
        ByteOrder::Little
    } else {
        ByteOrder::Big
    };
    let mut file = Elements { rest, order };
    let mut variables = Vec::new();
    let mut size = 0;
    while !file.rest.is_empty() {
        let mut element = file.take().ok_or_else(cut_short)?;
        let unpacked;
        if element.code == COMPRESSED {
            unpacked = unpack(ZlibDecoder::new(element.data))?;
            element = Elements {
                rest: &unpacked,
                order,
            }
            .take()
            .ok_or_else(cut_short)?;
        }
        size += element.data.len() as u64;
        if size > limits::DATA_BYTES {
            return Err(too_large());
        }
        let variable = Elements {
            rest: element.data,
            order,
        }
        .variable()
        .ok_or_else(cut_short)?;
        // MATLAB keeps the inside of its objects in a variable without a name.
        if !variable.name.is_empty() {
            variables.push(variable);
        }
    }
    Ok(variables)
}
