//! Matrix Market: a banner, the size, and then entries with their places or column by column.

use super::Sparse;
use crate::input::Fault;

pub fn is_signed(text: &str) -> bool {
    text.trim_start()
        .trim_start_matches('%')
        .get(..12)
        .is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

pub fn read(text: &str) -> Result<Sparse, Fault> {
    let banner = text
        .trim_start()
        .lines()
        .next()
        .unwrap_or_default()
        .to_lowercase();
    let has = |word: &str| banner.split_whitespace().any(|other| other == word);
    let (is_listed, skew) = (has("coordinate"), has("skew-symmetric"));
    if has("complex") || !(is_listed || has("array")) {
        return Err((
            1,
            "only real Matrix Market files are read, as `coordinate` or `array`; export the real \
             part"
                .into(),
        ));
    }
    let mirrored = skew || has("symmetric") || has("hermitian");
    let mut lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.trim().starts_with('%'));
    let numbers = |line: &str| {
        line.split_whitespace()
            .map(|word| word.parse().ok())
            .collect::<Option<Vec<f64>>>()
    };
    let is_count = |value: &f64| value.fract() == 0.0 && (0.0..4e9).contains(value);
    let (size_line, size) = lines.next().unwrap_or((1, ""));
    let size = numbers(size)
        .filter(|size| size.len() == 2 + usize::from(is_listed) && size.iter().all(is_count));
    let size = size.filter(|size| size[0] * size[1] > 0.0 && (!mirrored || size[0] == size[1]));
    let size = size.ok_or((
        size_line,
        "expected the matrix's size; correct it".to_string(),
    ))?;
    let shape = [size[0] as usize, size[1] as usize];
    let top = |column: usize| {
        if mirrored {
            column + usize::from(skew)
        } else {
            0
        }
    };
    let mut places = (0..shape[1])
        .flat_map(|column| (top(column)..shape[0]).map(move |row| [row as u32, column as u32]));
    let (mut entries, mut count) = (Vec::new(), 0);
    for (line, text) in lines {
        let inside = |k: usize, index: f64| is_count(&index) && (1.0..=size[k]).contains(&index);
        let entry = match (is_listed, &numbers(text).unwrap_or_default()[..]) {
            (true, &[row, column, ref value @ ..])
                if inside(0, row) && inside(1, column) && value.len() <= 1 =>
            {
                Some((
                    [row as u32 - 1, column as u32 - 1],
                    value.first().copied().unwrap_or(1.0),
                ))
            }
            (false, &[value]) => places.next().map(|place| (place, value)),
            _ => None,
        };
        let misfit = || {
            (
                line,
                format!(
                    "this is no entry of a {} × {} matrix, counted from 1; correct it",
                    shape[0], shape[1]
                ),
            )
        };
        let ([row, column], value) = entry
            .filter(|(_, value)| !value.is_nan())
            .ok_or_else(misfit)?;
        entries.push(([row, column], value));
        entries.extend(
            (mirrored && row != column)
                .then_some(([column, row], if skew { -value } else { value })),
        );
        count += 1;
    }
    if if is_listed {
        count != size[2] as usize
    } else {
        places.next().is_some()
    } {
        return Err((
            size_line,
            format!(
                "{count} entries follow, which is not what this line says; the file may be cut \
                 short"
            ),
        ));
    }
    Ok(Sparse {
        shape,
        entries,
        is_listed,
    })
}
