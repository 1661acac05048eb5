//! A random graph or table, written in every form that is read, comes back the same.

use std::collections::BTreeSet;
use std::io::{Cursor, Write};

use asynag_algorithms::settings::{Keys, Node, Place, Value, json};
use flate2::write::{GzEncoder, ZlibEncoder};
use proptest::prelude::*;

use crate::input::network::Options;
use crate::input::{Files, Part};

type Rows = Vec<Vec<f64>>;

fn text(rows: &Rows, line: impl Fn(usize, Vec<String>) -> String) -> String {
    rows.iter()
        .enumerate()
        .map(|(i, row)| line(i, row.iter().map(f64::to_string).collect()) + "\n")
        .collect()
}

fn by_column(rows: &Rows) -> Vec<u8> {
    (0..rows[0].len())
        .flat_map(|j| rows.iter().flat_map(move |row| row[j].to_le_bytes()))
        .collect()
}

pub fn npy(rows: &Rows) -> Vec<u8> {
    let header = format!(
        "{{'descr': '<f8', 'fortran_order': True, 'shape': ({}, {}), }}",
        rows.len(),
        rows[0].len()
    );
    [
        &b"\x93NUMPY\x01\0\x76\0"[..],
        format!("{header:117}\n").as_bytes(),
        &by_column(rows),
    ]
    .concat()
}

fn mat(rows: &Rows) -> Vec<u8> {
    let words = |words: &[usize]| {
        words
            .iter()
            .flat_map(|&word| (word as u32).to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let data = by_column(rows);
    let head = words(&[
        14,
        48 + data.len(),
        6,
        8,
        6,
        0,
        5,
        8,
        rows.len(),
        rows[0].len(),
        0x1_0001,
        b'A'.into(),
        9,
        data.len(),
    ]);
    let mut packed = ZlibEncoder::new(Vec::new(), Default::default());
    packed.write_all(&[head, data].concat()).unwrap();
    let packed = packed.finish().unwrap();
    [
        format!("{:116}", "MATLAB 5.0 MAT-file").as_bytes(),
        &[0; 8],
        b"\0\x01IM",
        &words(&[15, packed.len()]),
        &packed,
    ]
    .concat()
}

fn xlsx(rows: &Rows) -> Vec<u8> {
    let row = |i: usize, cells: Vec<String>| {
        let cells: String = (b'B'..)
            .zip(cells)
            .map(|(j, value)| format!("<c r='{}{}'><v>{value}</v></c>", j as char, i + 2))
            .collect();
        format!("<row>{cells}</row>")
    };
    workbook(&text(rows, row))
}

/// A workbook of one sheet, from the XML of its rows.
pub fn workbook(rows: &str) -> Vec<u8> {
    workbook_with(rows, "")
}

/// The same, with more XML for the workbook's own `settings`.
pub fn workbook_with(rows: &str, settings: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='r1' \
             Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' \
             Target='{target}'/></Relationships>"
        )
    };
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        (
            "xl/workbook.xml",
            format!(
                "<workbook \
                 xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'>\
                 <sheets><sheet name='S' sheetId='1' r:id='r1'/></sheets>{settings}</workbook>"
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relation("worksheet", "worksheets/s.xml"),
        ),
        (
            "xl/worksheets/s.xml",
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The forms of any table of numbers.
fn forms(rows: &Rows) -> Vec<Vec<u8>> {
    let mut packed = GzEncoder::new(Vec::new(), Default::default());
    packed
        .write_all(text(rows, |_, row| row.join(",")).as_bytes())
        .unwrap();
    let texts = [
        text(rows, |_, row| row.join("\t")),
        text(rows, |_, row| row.join(";").replace('.', ",") + ";"),
        format!("A = [\n{}];", text(rows, |_, row| row.join(" ") + ";")),
        json!(rows).to_string(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([packed.finish().unwrap(), npy(rows), mat(rows), xlsx(rows)])
        .collect()
}

fn files(bytes: &[u8]) -> (Files, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), bytes).unwrap();
    (Files::beside(&folder.path().join("e.yaml")), folder)
}

fn links(bytes: &[u8], settings: serde_json::Value) -> Result<Vec<(u32, u32)>, String> {
    let (options, _) = Keys::read(
        &Node::from_json(&settings, &Place::default()),
        Options::file_keys,
    )
    .unwrap();
    Ok(files(bytes)
        .0
        .network("f", &Part::default(), &options)
        .map_err(|problem| problem.to_string())?
        .links(None))
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn a_table_reads_back_from_every_form(
        rows in (2..6_usize).prop_flat_map(|width| {
            prop::collection::vec(prop::collection::vec(-1e3..1e3_f64, width), 2..6)
        }),
    ) {
        let headings = (0..rows[0].len())
            .map(|j| format!("c{j}"))
            .collect::<Vec<_>>()
            .join(",");
        let named = [
            format!("# {headings}\n{}", text(&rows, |_, row| row.join(","))),
            format!(
                ",{headings}\n{}",
                text(&rows, |i, row| format!("{i},{}", row.join(",")))
            ),
            format!(
                "plant,{headings}\n{}",
                text(&rows, |i, row| format!("P{i},{}", row.join(",")))
            ),
        ];
        for (k, bytes) in forms(&rows)
            .into_iter()
            .chain(named.map(String::into_bytes))
            .enumerate()
        {
            let node = files(&bytes)
                .0
                .load_tables(
                    &Node::from_json(&json!({"file": "f"}), &Place::default()),
                    1,
                )
                .map(|node| node.value);
            prop_assert!(
                matches!(&node, Ok(Value::File(file)) if file.rows == rows),
                "form {}: {:?}",
                k,
                node
            );
        }
    }

    #[test]
    fn a_graph_reads_back_from_every_form(
        n in 4..9_u32,
        extra in prop::collection::vec((0..9_u32, 0..9_u32), 0..12),
    ) {
        let all = (0..n)
            .map(|i| (i, (i + 1) % n))
            .chain(extra)
            .filter(|&(i, j)| i != j && i.max(j) < n);
        let expected: Vec<(u32, u32)> = BTreeSet::from_iter(all).into_iter().collect();
        let matrix = |entry: &dyn Fn(u32, u32) -> f64| -> Rows {
            (0..n)
                .map(|i| (0..n).map(|j| entry(i, j)).collect())
                .collect()
        };
        let sends = matrix(&|i, j| f64::from(expected.contains(&(i, j))));
        let laplacian = matrix(&|i, j| {
            if i == j {
                2.5
            } else {
                -0.5 * f64::from(expected.contains(&(j, i)))
            }
        });
        let pairs: Rows = expected
            .iter()
            .map(|&(i, j)| vec![i.into(), j.into()])
            .collect();
        let each = |line: &dyn Fn(u32, u32) -> String| {
            expected
                .iter()
                .map(|&(i, j)| line(i, j))
                .collect::<String>()
        };
        let nodes = |line: &dyn Fn(u32) -> String| (0..n).map(line).collect::<String>();
        let xml = nodes(&|i| format!("<node id='{i}'/>"))
            + &each(&|i, j| format!("<edge source='{i}' target='{j}'/>"));
        let edges: Vec<_> = expected
            .iter()
            .map(|(i, j)| json!({"source": i, "target": j}))
            .collect();
        let self_describing = [
            format!(
                "w,To bus,From bus\n{}",
                each(&|i, j| format!("1,{j},{i}\n"))
            ),
            format!(
                "graph [ directed 1 {}{}]",
                nodes(&|i| format!("node [ id {} label \"{i}\" ] ", 9 - i)),
                each(&|i, j| format!("edge [ source {} target {} ] ", 9 - i, 9 - j))
            ),
            format!("<graphml><graph edgedefault='directed'>{xml}</graph></graphml>"),
            format!("<gexf><graph defaultedgetype='directed'>{xml}</graph></gexf>"),
            json!({
                "directed": true,
                "nodes": (0..n).map(|i| json!({"id": i})).collect::<Vec<_>>(),
                "links": edges,
            })
            .to_string(),
        ];
        let matrices = [
            format!(
                "{}\n{}",
                nodes(&|i| format!(",n{i}")),
                text(&sends, |i, row| format!("n{i},{}", row.join(",")))
            ),
            format!(
                "%%MatrixMarket matrix coordinate pattern general\n{n} {n} {}\n{}",
                expected.len(),
                each(&|i, j| format!("{} {}\n", i + 1, j + 1))
            ),
        ];
        let adjacency = nodes(&|i| {
            format!(
                "{i}{}\n",
                each(&|from, j| if from == i {
                    format!(" {j}")
                } else {
                    String::new()
                })
            )
        });
        for (k, (forms, settings)) in [
            (forms(&sends), json!({"rows": "senders"})),
            (
                matrices.map(String::into_bytes).into(),
                json!({"rows": "senders"}),
            ),
            (forms(&laplacian), json!({"rows": "receivers"})),
            (forms(&pairs), json!({})),
            (self_describing.map(String::into_bytes).into(), json!({})),
            (vec![adjacency.into()], json!({"format": "adjacency-list"})),
        ]
        .into_iter()
        .enumerate()
        {
            for (l, bytes) in forms.iter().enumerate() {
                prop_assert_eq!(
                    links(bytes, settings.clone()),
                    Ok(expected.clone()),
                    "form {}.{}",
                    k,
                    l
                );
            }
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused(
        form in 0..8_usize,
        changes in prop::collection::vec((any::<usize>(), any::<u8>()), 1..4),
        cut in 0..9_usize,
    ) {
        let mut bytes = forms(&vec![
            vec![0.0, 1.0, 1.5],
            vec![1.0, 0.0, 1.0],
            vec![1.5, 1.0, 0.0],
        ])
        .swap_remove(form);
        let length = bytes.len();
        changes
            .into_iter()
            .for_each(|(at, byte)| bytes[at % length] = byte);
        let read = links(&bytes[..length - cut], json!({}));
        prop_assert!(read.err().is_none_or(|message| message.contains("/f")));
    }
}
