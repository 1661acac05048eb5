use asynag_algorithms::settings::{Json, json};
use proptest::prelude::*;

use super::*;

fn yaml(text: &str) -> Result<Json, String> {
    parse_yaml(text, "f", true)
        .map(|node| node.to_json())
        .map_err(|problem| problem.to_string())
}

fn column(text: &str, column: Option<&str>) -> Result<Vec<Vec<f64>>, String> {
    let numbers = table::split(text, table::Commas::MayBeDecimal)
        .and_then(|cells| table::numbers::read(&cells, column, None));
    numbers
        .map(|numbers| numbers.rows)
        .map_err(|(line, message)| format!("line {line}: {message}"))
}

fn table(text: &str) -> Result<Vec<Vec<f64>>, String> {
    column(text, None)
}

fn list(text: &str) -> Result<network::EdgeList, String> {
    let list = container::open(text.as_bytes(), &Part::default())
        .and_then(|(content, _)| network::read(content, "f", &Default::default()));
    list.map_err(|(line, message)| format!("line {line}: {message}"))
}

/// The edges by name, with `>` for a directed one and `-` for the others.
fn edges(text: &str) -> Result<String, String> {
    let file = list(text)?;
    let name = |node: u32| &file.names[node as usize];
    let edges = file.edges.iter().map(|edge| {
        format!(
            "{}{}{}",
            name(edge.from),
            if edge.directed { '>' } else { '-' },
            name(edge.to)
        )
    });
    Ok(edges.collect::<Vec<_>>().join(" "))
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    let text = "title: café\nruns: 2\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, text),
        b"title: caf\xe9\r\nruns:\xa02\r\r\n\x1a".to_vec(),
        text.replace('\n', "\r").into_bytes(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert!(decode(b"PK\x03\x04\x14\0\x06\0\x08 and more of a spreadsheet").is_err());
}

#[test]
fn json_may_spell_a_letter_as_two_escapes() {
    assert_eq!(
        yaml(r#"{"a": "\ud835\udf0c \\ud835\n"}"#).unwrap(),
        json!({"a": "𝜌 \\ud835\n"})
    );
}

#[test]
fn merges_chain_and_written_keys_win() {
    let merged =
        yaml("a: &a {x: 1, y: 1}\nb: &b {<<: *a, y: 2}\nc: {z: 3, <<: [*b, {x: 9, w: 4}]}")
            .unwrap();
    assert_eq!(merged["c"], json!({"z": 3, "y": 2, "x": 1, "w": 4}));
}

#[test]
fn bad_yaml_is_refused_with_its_line() {
    let bomb: String = (1..30)
        .map(|k| format!("a{k}: &a{k} [*a{0}, *a{0}, *a{0}]\n", k - 1))
        .collect();
    let tower: String = (1..40)
        .map(|k| format!("a{k}: &a{k} [*a{}]\n", k - 1))
        .collect();
    for (text, expected) in [
        (
            "runs: 1\nRuns: 2".into(),
            "line 2: Runs: repeated key, first given at f, line 1",
        ),
        ("a: 1\n---\nb: 2".into(), "line 3: a second document"),
        ("a:\n\tb: 1".into(), "line 2: not valid YAML"),
        ("a: &x [*x]".into(), "inside its own value"),
        (
            format!("a0: &a0 1\n{bomb}"),
            "over the limit of 1000000 values",
        ),
        (format!("a0: &a0 1\n{tower}"), "nested deeper"),
        ("- ".repeat(100_000), "nested deeper"),
    ] {
        let message = yaml(&text).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn tables_read_as_people_save_them() {
    for text in [
        "1.5,2\n3,4000",
        "Costs for 2026\n\nnorth,south\n1.5,2\n,\n3,4e3\n\n",
        "sep=;\nCosts;\n1,5;2\n3;4.000,0",
        "# note\n1.5\t2\n3\t4_000",
        "Table 1\n  1.5   2\n  3  4000",
        "firm,a,b\n1,1.5,2\n2,3,4000",
        ",0,1\n0,1.5,2\n1,3,4000",
        "name,a,b\nAda,1.5,2\nBo,\"3\",\"4,000.0\"",
        ",1.5,2,\n,3,4000,",
        "1.5 2;\n3 4000;",
        "A = [1.5, 2; 3, 4e3];",
        "[[1.5e+00 2.0e+00]\n [3.0e+00 4.0e+03]]",
        "firm,a,b\nA,1.5,2\nB,3,4000\nTotal,4.5,4002",
        "\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" 3 4000",
    ] {
        assert_eq!(
            table(text),
            Ok(vec![vec![1.5, 2.0], vec![3.0, 4000.0]]),
            "{text}"
        );
    }
    assert_eq!(
        column("firm;Cost;beta\n1;10,5;1\n2;8;2", Some("cost")).unwrap(),
        [[10.5], [8.0]]
    );
    assert_eq!(
        column("plant,2020,2030\na,10,9\nb,8,7", Some("2030")).unwrap(),
        [[9.0], [7.0]]
    );
    assert_eq!(
        column("# cost,beta\n10,1\n8,1", Some("cost")).unwrap(),
        [[10.0], [8.0]]
    );
}

#[test]
fn doubtful_tables_name_the_line_and_the_cause() {
    for (text, expected) in [
        ("1;2\n1.250;3", "line 2: `1.250` is ambiguous"),
        ("1,2\n\"1,250\",3", "line 2: `1,250` is ambiguous"),
        ("10\n1,5", "decimal commas"),
        ("1,2\n3,x", "line 2: column 2: expected a number, found `x`"),
        ("1,2,3\n4,,6", "an empty cell"),
        (
            "a,b\n,3.5\n1,2\n3,4",
            "line 2: column 1: expected a number, found an empty cell",
        ),
        ("NaN\n1", "line 1: column 1"),
        ("1\n#N/A\n2", "line 2: column 1"),
        ("a,b", "no numbers"),
        (
            "1,2\n3.O,4",
            "line 2: column 1: expected a number, found `3.O`",
        ),
        (
            "1O\n8\n6",
            "line 1: column 1: expected a number, found `1O`",
        ),
        ("slot,base\n0,\n1,", "the column `base` is empty"),
        (
            "slot,base\n0,\n1,7",
            "line 2: column 2: expected a number, found an empty cell",
        ),
        (
            "c =\n  1.0e+03 *\n  1.05\n  0.8",
            "line 2: `1.0e+03 *` is MATLAB's display",
        ),
        ("A,10\nB,8\nMean,9", "line 3: `Mean 9` looks like a summary"),
        ("plant,2020,2030\na,10,9", "may be headings or numbers"),
        ("0,1\n2.5,3.5", "may be headings or numbers"),
        ("1,5;\n2,5;", "is ambiguous"),
    ] {
        let message = table(text).unwrap_err();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_first_row_of_data_is_not_skipped_as_headings() {
    for first in ["A,", "A,tbd", "A,#REF!", "A,-", "A,ask Bob", "A,about 1"] {
        for name in [None, Some("r")] {
            let message = column(&format!("firm,r\n{first}\nB,2\nC,3"), name).unwrap_err();
            assert!(
                message.starts_with("line 2: column 2: expected a number"),
                "{first}: {message}"
            );
        }
    }
    for (text, name, line) in [
        (",r\nA,\nB,2", None, 2),
        ("A,?\nB,2", None, 1),
        ("firm,r,note\nA,,x\nB,2,", Some("r"), 2),
        ("r,firm\n,A\n2,B", Some("r"), 2),
        ("r,firm\n?,A\n2,B", Some("r"), 2),
        ("I,1\nII,2", None, 1),
        ("plant,r\nA,-\nB,2", None, 2),
        ("A,12x\nB,2", None, 1),
        ("plant;r\n-;EUR\nA;\nB;2", None, 3),
        ("r q\nabc 7\n8 31", Some("r"), 2),
        ("plant r q\nA 1 2\nB  7", Some("r"), 3),
        ("plant name r q\nA 1 2\nB 3 4", Some("r"), 2),
        ("Firm 1\t12\nFirm 2\t", None, 2),
        ("Firm 1 10\nFirm 2 20\nFirm 3 30", None, 3),
        ("firm,r\nA,$1\nB,$2", None, 3),
        ("firm,r\nA,1\nSource: a survey", None, 3),
        ("firm,r\n,MW\nA,\nB,2", None, 3),
        ("#DIV/0!\n2\n3", None, 1),
        ("r\n#DIV/0!\n2", None, 2),
        ("r\nabout 1\n2", Some("r"), 2),
        ("r\n1\n\"\"\n3", None, 3),
    ] {
        assert!(
            column(text, name)
                .unwrap_err()
                .starts_with(&format!("line {line}:")),
            "{text}"
        );
    }
    for above in [
        "firm,r\n,MW",
        "firm,r\nUnit,MW",
        "firm,r\n-,-",
        "Costs,\nplant,r",
        ",cost\nplant,r",
        ",cost\n,r\nplant,",
    ] {
        for name in [None, Some("r")] {
            assert_eq!(
                column(&format!("{above}\nA,1\nB,2"), name),
                Ok(vec![vec![1.0], vec![2.0]]),
                "{above}"
            );
        }
    }
    for text in [
        "name,r\nBus,1\nTram,2",
        "country,r\nNO,1\nSE,2",
        "firm,r\nI,1\nII,2",
        "firm,r\nFirm,1\nB,2",
    ] {
        for name in [None, Some("r")] {
            assert_eq!(column(text, name), Ok(vec![vec![1.0], vec![2.0]]), "{text}");
        }
    }
    for headings in ["id,1,2", "id,2020,2030", "firm,5,10"] {
        assert_eq!(
            table(&format!("{headings}\nA,3,4")),
            Ok(vec![vec![3.0, 4.0]]),
            "{headings}"
        );
    }
    assert!(
        table("plant,r\nA,\nB,2")
            .unwrap_err()
            .starts_with("line 2: column 2")
    );
    assert_eq!(table("firm,r\n-,EUR\n1,12\n2,8").unwrap(), [[12.0], [8.0]]);
    assert_eq!(
        column("plant q (MW) r (EUR)\nA 1 2", Some("r")).unwrap(),
        [[2.0]]
    );
    assert_eq!(
        column("firm,cost,r\n,EUR,\nA,5,1", Some("r")).unwrap(),
        [[1.0]]
    );
    assert_eq!(
        column("r\nin 1000 EUR\n1\n2", Some("r")).unwrap(),
        [[1.0], [2.0]]
    );
    for rows in [
        "A,\nB,C\nC,B",
        "x,\n1,2\n2,1",
        "?,?\n1,2\n2,3\n3,1",
        "#REF!,#REF!\n1,2\n2,1",
        "A,#REF!\nA,B",
    ] {
        assert!(
            edges(&format!("source,target\n{rows}"))
                .unwrap_err()
                .starts_with("line 2:"),
            "{rows}"
        );
    }
}

#[test]
fn edge_lists_read_as_found_in_the_wild() {
    for text in [
        "1 2\n2 10\n10 1",
        "% comment\n# comment\n1\t2\t0.5\n\n2\t10\t1\n10\t1\t0",
        "My network\nu,v\n1,2\n2,10\n10,1",
        "id;Target;Source\n7;2;1\n8;10;2\n9;1;10",
        "1   2 {'weight': 3, 'a': 1}\n2 10 {}\n10 1 {'b': 2, 'c': 3} # last",
        "1.0,2.0\n02,10\n10,1",
        "1.000000e+00 2.000000e+00\n2.0e+00 1.0e+01\n1e+01 1",
        ",u,v\n0,1,2\n1,2,10\n2,10,1",
        "Line #,To bus,From bus\n(no),(bus),(bus)\n1,2,1\n2,10,2\n3,1,10",
        "# target,source\n2,1\n10,2\n1,10",
        "1 2;\n2 10;\n10 1;",
    ] {
        assert_eq!(edges(text).as_deref(), Ok("1>2 2>10 10>1"), "{text}");
    }
    assert_eq!(
        edges("from,to\nNew York,\"Paris, TX\"\n\"Paris, TX\",New York").unwrap(),
        "New York>Paris, TX Paris, TX>New York"
    );
    assert_eq!(list("10 9\n9 2\n2 10").unwrap().names, ["2", "9", "10"]);
    assert_eq!(edges("(0, 0) (0, 1) {}").unwrap(), "(0:0)>(0:1)");
    assert!(
        edges("0 1 2\n1 2\n2\n")
            .unwrap_err()
            .contains("line 3, expected a sender")
    );
    assert_eq!(edges("=====\nGrid\n=====\nP,Q\nQ,P").unwrap(), "P>Q Q>P");
    assert_eq!(
        edges("x,a\nb,x\na,b\nx,y\ny,x").unwrap(),
        "x>a b>x a>b x>y y>x"
    );
    assert!(
        edges("1 2\n3\n2 1")
            .unwrap_err()
            .contains("line 2: expected a sender and a receiver")
    );
}

#[test]
fn what_may_not_be_a_list_of_edges_is_refused() {
    for (text, expected) in [
        ("0,1,0\n0,0,1\n1,0,0", "`rows: senders`"),
        ("0 1 7\n1 0 7\n2 1 0", "`format: matrix` or `format: edges`"),
        ("0,1,1,0\n1,0,1,0\n1,1,0,1", "not square"),
        ("0,1,\n1,0,\n1,0,", "not square"),
        ("0 1 2\n1 2\n2 0", "adjacency list"),
        ("0,0,1\n1,0,2\n2,0,3\n3,1,2", "`columns: [2, 3]`"),
        ("1 -> 2\n2 -> 3\n3 -> 4\n4 -> 1", "line 1: `->` is no node"),
        (
            "source,target\n1,2\n2,3\n3,NaN",
            "line 4: `NaN` is a missing value",
        ),
        ("1,2\n2,3\n3,1\n3.O,1", "line 4: `3.O`"),
        (
            "A,\nB,C\nC,A\nA,B",
            "line 1: expected a sender and a receiver",
        ),
        (
            "a #REF! 0.5\nb a 0.5\na b 0.5\nc a 0.5",
            "line 1: `#REF!` is a missing value",
        ),
        (
            "0 1 1 0\n1 0 1 0\n1 1 0 1\n0  1 0",
            "line 4: as a matrix, column 4",
        ),
        (
            "0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1",
            "may be the nodes' numbers",
        ),
        ("4 4\n1 2\n2 3\n3 4\n4 1", "counts the nodes"),
        ("mpc.branch = [\n1 2 0.1;\n];", "MATPOWER"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1",
            "cut short",
        ),
    ] {
        let message = edges(text).unwrap_err();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn gml_and_graphml_say_their_own_direction() {
    let gml = "Creator \"x [y]\"\ngraph [ directed D node [ id 0 label \"A\" graphics [ id 5 ] ] node [ id 1 label \"A\" ]\n edge [ id \"e1\" source 0 target 1 ] ]";
    assert_eq!(
        [edges(&gml.replace('D', "0")), edges(&gml.replace('D', "1"))],
        [Ok("A-A".into()), Ok("A>A".into())]
    );
    let labelled = "graph [ directed 1 node [ id 0 label \"7\" ] node [ id 1 label \"3\" ] edge [ source 0 target 1 directed 0 ] ]";
    assert_eq!(
        (list(labelled).unwrap().names, edges(labelled).unwrap()),
        (vec!["3".into(), "7".into()], "7-3".into())
    );
    assert_eq!(
        edges("Source,Target,Type\n0,1,Undirected\n1,2,Directed").unwrap(),
        "0-1 1>2"
    );
    assert!(
        edges(&gml.replace("target 1", "target 7"))
            .unwrap_err()
            .contains("line 3: an edge names the node `7`")
    );
    let xml = "<?xml version='1.0'?><graphml xmlns='urn:x'><graph edgedefault='undirected'>\n<node id='a&amp;b'><data><node/></data></node>\
               <node id='c'/><edge source='a&amp;b' target='c'/><edge source='c' target='a&amp;b' directed='true'/></graph></graphml>";
    assert_eq!(edges(xml).unwrap(), "a&b-c c>a&b");
    for cut in [&gml[..gml.len() - 1], &xml[..xml.len() - 10]] {
        assert!(edges(cut).unwrap_err().contains("cut short"));
    }
}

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
    fn any_yaml_parses_or_names_its_file(text in soup(&["a", ": ", "\n", " ", "- ", "[", "]", "{", "}", ",", "&a ", "*a", "<<", "'", "\"", "?", "|", "é", "---", "!"])) {
        prop_assert!(yaml(&text).err().is_none_or(|message| message.starts_with('f')));
    }

    #[test]
    fn printed_yaml_reads_back(json in json_tree()) {
        let canonical = |json: &Json| asynag_algorithms::settings::Node::from_json(json, &Default::default()).to_json();
        prop_assert_eq!(yaml(&to_yaml(&json)), Ok(canonical(&json)));
    }

    #[test]
    fn any_table_is_rectangular_or_an_error(text in soup(&["1", "23", "456", ".", ",", ";", "\t", " ", "\n", "\n", "\"", "x", "id", "-", "#", "é", "e", "[", "]", "=", "total", "2020", "0"]), named: bool) {
        if let Ok(rows) = column(&text, named.then_some("x")) {
            prop_assert!(!rows[0].is_empty() && rows.iter().all(|row| row.len() == rows[0].len()));
        }
    }

    #[test]
    fn any_network_has_its_edges_nodes_or_is_an_error(
        start in prop::sample::select(&["", "graph [ ", "<graphml><graph>", "", "", "%%MatrixMarket matrix array real symmetric\n", "%%MatrixMarket matrix coordinate real general\n2 2 1\n"][..]),
        text in soup(&["1", "2", "0", "0,1\n", "1 0\n", ";", "a", "(", " #", "type", "\n", " ", ",", "\n", "é", "\"", "{", "#", "[", "]", "node [ id ", "edge [ source 1 target ", "from", "to", "<node id='1'/>", "<edge source='1' target='2'/>", "<", ">", "</graph></graphml>", "&"]),
    ) {
        if let Ok(file) = list(&format!("{start}{text}")) {
            prop_assert!(file.edges.iter().all(|edge| (edge.from.max(edge.to) as usize) < file.names.len()));
        }
    }
}
