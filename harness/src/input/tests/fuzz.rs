//! Any text is read or refused, and never ends in a panic.

use proptest::prelude::*;

use super::*;
use crate::input::{decode, to_yaml};

/// Text made of the pieces that the parsers look for, so that it gets past their first line.
fn soup(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..40).prop_map(|pieces| pieces.concat())
}

fn json_tree() -> impl Strategy<Value = Json> {
    let leaf = prop_oneof![
        "[ -~αé\n]{0,12}".prop_map(Json::from),
        any::<i32>().prop_map(Json::from),
        Just(Json::Null)
    ];
    leaf.prop_recursive(3, 40, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(Json::from),
            prop::collection::btree_map("[a-z.]{1,9}", inner, 0..6)
                .prop_map(|map| map.into_iter().collect())
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded(4000))]

    #[test]
    fn any_bytes_decode_to_plain_lines_or_an_error(bytes: Vec<u8>) {
        prop_assert!(decode(&bytes).map_or(true, |text| !text.contains(['\r', '\0'])));
    }

    #[test]
    fn any_yaml_parses_or_names_its_file(
        text in soup(&[
            "a", ": ", "\n", " ", "- ", "[", "]", "{", "}", ",", "&a ", "*a", "<<", "'", "\"", "?",
            "|", "é", "---", "!",
        ]),
    ) {
        prop_assert!(
            yaml(&text)
                .err()
                .is_none_or(|message| message.starts_with('f'))
        );
    }

    #[test]
    fn printed_yaml_reads_back(json in json_tree()) {
        let canonical = |json: &Json| {
            asynag_algorithms::settings::Node::from_json(json, &Default::default()).to_json()
        };
        prop_assert_eq!(yaml(&to_yaml(&json)), Ok(canonical(&json)));
    }

    #[test]
    fn any_table_is_rectangular_or_an_error(
        text in soup(&[
            "1", "23", "456", ".", ",", ";", "\t", " ", "\n", "\n", "\"", "x", "id", "-", "#", "é",
            "e", "[", "]", "=", "total", "2020", "0", " #", "%", "NaN", "I", "sep=", "TRUE",
        ]),
        named: bool,
    ) {
        if let Ok(rows) = column(&text, named.then_some("x")) {
            prop_assert!(!rows[0].is_empty() && rows.iter().all(|row| row.len() == rows[0].len()));
        }
    }

    #[test]
    fn any_network_has_its_edges_nodes_or_is_an_error(
        start in prop::sample::select(&[
            "", "graph [ ", "<graphml><graph>", "", "",
            "%%MatrixMarket matrix array real symmetric\n",
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n",
        ][..]),
        text in soup(&[
            "1", "2", "0", "0,1\n", "1 0\n", ";", "a", "(", " #", "type", "\n", " ", ",", "\n",
            "é", "\"", "{", "#", "[", "]", "node [ id ", "edge [ source 1 target ", "from", "to",
            "<node id='1'/>", "<edge source='1' target='2'/>", "<", ">", "</graph></graphml>", "&",
            "}", ":", "Total", "-", "\t", "%",
        ]),
    ) {
        if let Ok(file) = list(&format!("{start}{text}")) {
            prop_assert!(
                file.edges
                    .iter()
                    .all(|edge| (edge.from.max(edge.to) as usize) < file.names.len())
            );
        }
    }
}
