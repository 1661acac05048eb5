//! Workbooks and arrays, whose cells have types of their own.

use super::round_trips::{npy, workbook, workbook_with};
use super::*;

fn sheet(rows: &[&[&str]]) -> Vec<u8> {
    let mut xml = String::new();
    for (line, row) in (1..).zip(rows) {
        xml += "<row>";
        for (letter, &cell) in ('A'..).zip(*row) {
            let (kind, inside) = match cell {
                "TRUE" => ("b", "<v>1</v>".into()),
                _ if cell.starts_with('=') => ("n", format!("<f>{}</f><v/>", &cell[1..])),
                _ if cell.starts_with("2026-") => ("d", format!("<v>{cell}</v>")),
                _ if cell.parse::<f64>().is_ok() => ("n", format!("<v>{cell}</v>")),
                _ => ("inlineStr", format!("<is><t>{cell}</t></is>")),
            };
            xml += &format!("<c r='{letter}{line}' t='{kind}'>{inside}</c>");
        }
        xml += "</row>";
    }
    workbook(&xml)
}

#[test]
fn a_date_a_boolean_or_a_formula_without_a_value_is_no_number() {
    for (rows, place, remedy) in [
        (
            &[&["2026-05-10"][..], &["8"], &["6"]][..],
            "cell A1",
            "`header: true`",
        ),
        (&[&["TRUE"], &["8"], &["6"]], "cell A1", "`header: true`"),
        (
            &[&["cost"], &["10"], &["8"], &["=A3-2"]],
            "cell A4",
            "save the workbook",
        ),
    ] {
        let message = numbers_with(sheet(rows), json!({})).err().unwrap();
        assert!(
            message.contains(place) && message.contains(remedy),
            "{message}"
        );
    }
    let dated = sheet(&[&["2026-05-10"], &["8"], &["6"]]);
    assert_eq!(
        numbers_with(dated, json!({"header": true})).unwrap().rows,
        [[8.0], [6.0]]
    );
}

#[test]
fn nor_is_it_a_node() {
    for (last, place) in [
        (["=B3", "=A2"], "cell A4"),
        (["Hub", "2026-01-02"], "cell B4"),
    ] {
        let book = sheet(&[&["from", "to"], &["Hub", "A"], &["A", "Hub"], &last]);
        let message = edges_with(book, json!({})).unwrap_err();
        assert!(message.contains(place), "{message}");
    }
    let unused = sheet(&[
        &["from", "to", "built", "x"],
        &["1", "2", "2026-01-02", "=1"],
        &["2", "1", "2026-01-03", "=2"],
    ]);
    assert_eq!(edges_with(unused, json!({})).unwrap(), "1>2 2>1");
}

#[test]
fn an_array_has_no_headings() {
    let distances = vec![
        vec![0.0, 1.0, 2.0],
        vec![1.0, 0.0, 1.0],
        vec![2.0, 1.0, 0.0],
    ];
    assert_eq!(
        edges_with(npy(&distances), json!({})).unwrap(),
        "0>1 0>2 1>0 1>2 2>0 2>1"
    );
    let years = vec![vec![2020.0, 2030.0], vec![1.0, 2.0]];
    assert_eq!(numbers_with(npy(&years), json!({})).unwrap().rows, years);
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The sparse matrix of the cycle 1 → 2 → 3 → 1, with these flags and these three values.
fn sparse_cycle(flags: u32, type_of_values: u32, values: &[u8]) -> Vec<u8> {
    let mut variable = words(&[6, 8, flags, 3, 5, 8, 3, 3, 0x1_0001, b'A'.into()]);
    variable.extend(words(&[
        5,
        12,
        2,
        0,
        1,
        0,
        5,
        16,
        0,
        1,
        2,
        3,
        type_of_values,
        values.len() as u32,
    ]));
    variable.extend(values);
    variable.resize(variable.len().next_multiple_of(8), 0);
    [
        format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(),
        b"\0\x01IM",
        &words(&[14, variable.len() as u32]),
        &variable,
    ]
    .concat()
}

fn version_4(kind: u32, [rows, columns]: [u32; 2], values: &[f64]) -> Vec<u8> {
    let numbers: Vec<u8> = values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect();
    [&words(&[kind, rows, columns, 0, 2])[..], b"A\0", &numbers].concat()
}

#[test]
fn every_real_matrix_of_matlab_is_read() {
    let senders = json!({"rows": "senders"});
    for file in [
        // MATLAB tags logicals as doubles, and gives each one byte.
        sparse_cycle(0x205, 9, &[1, 1, 1]),
        // Octave gives sparse logicals the class of a full array of bytes.
        sparse_cycle(0x209, 9, &[1.0_f64.to_le_bytes(); 3].concat()),
        sparse_cycle(5, 12, &words(&[1, 0, 1, 0, 1, 0])),
        sparse_cycle(5, 3, &[0xff, 0xff, 0xfe, 0xff, 1, 0]),
        sparse_cycle(5, 7, &words(&[0.5_f32.to_bits(); 3])),
        version_4(
            2,
            [4, 3],
            &[3.0, 1.0, 2.0, 3.0, 1.0, 2.0, 3.0, 3.0, 1.0, 1.0, 1.0, 0.0],
        ),
    ] {
        assert_eq!(edges_with(&file, senders.clone()).unwrap(), "1>2 2>3 3>1");
        assert!(
            edges_with(&file[..file.len() - 9], senders.clone())
                .unwrap_err()
                .contains("cut short")
        );
    }
    let signed = sparse_cycle(5, 3, &[0xff, 0xff, 0xfe, 0xff, 1, 0]);
    assert_eq!(
        numbers_with(signed, json!({})).unwrap().rows,
        [[0.0, -2.0, 0.0], [0.0, 0.0, 1.0], [-1.0, 0.0, 0.0]]
    );
    let full = version_4(0, [2, 2], &[1.5, 3.0, 2.0, 4.0]);
    assert_eq!(
        numbers_with(full, json!({})).unwrap().rows,
        [[1.5, 2.0], [3.0, 4.0]]
    );
}

#[test]
fn a_formula_that_awaits_computing_has_no_value_even_beside_one_that_has() {
    let rows = "<row r='1'><c r='A1'><f>2*3</f><v>6</v></c></row>\
                <row r='2'><c r='A2'><f>A1*10</f><v>0</v></c></row>";
    let computed = numbers_with(workbook(rows), json!({})).unwrap();
    assert_eq!(computed.rows, [[6.0], [0.0]]);

    let awaiting = workbook_with(rows, "<calcPr fullCalcOnLoad='1'/>");
    let refusal = numbers_with(awaiting, json!({})).err().unwrap();
    assert!(refusal.contains("cell A2"), "{refusal}");
}
