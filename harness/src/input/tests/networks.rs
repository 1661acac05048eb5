//! Networks, as people save them.

use super::*;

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
            .contains("`format: adjacency-list`")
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
            "line 4: column 4: expected a number",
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
    let gml = "Creator \"x [y]\"\ngraph [ directed D node [ id 0 label \"A\" graphics [ id 5 ] ] \
        node [ id 1 label \"A\" ]\n edge [ id \"e1\" source 0 target 1 ] ]";
    assert_eq!(
        [edges(&gml.replace('D', "0")), edges(&gml.replace('D', "1"))],
        [Ok("A-A".into()), Ok("A>A".into())]
    );
    let labelled = "graph [ directed 1 node [ id 0 label \"7\" ] node [ id 1 label \"3\" ] edge \
        [ source 0 target 1 directed 0 ] ]";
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
    let xml = "<?xml version='1.0'?><graphml xmlns='urn:x'><graph edgedefault='undirected'>\n\
        <node id='a&amp;b'><data><node/></data></node>\
               <node id='c'/><edge source='a&amp;b' target='c'/><edge source='c' \
               target='a&amp;b' directed='true'/></graph></graphml>";
    assert_eq!(edges(xml).unwrap(), "a&b-c c>a&b");
    for cut in [&gml[..gml.len() - 1], &xml[..xml.len() - 10]] {
        assert!(edges(cut).unwrap_err().contains("cut short"));
    }
}

#[test]
fn a_name_may_have_a_hash_a_brace_or_a_line_break() {
    for (text, expected) in [
        (
            "from,to\nHub,Plant #1\nPlant #1,Plant #2",
            "Hub>Plant #1 Plant #1>Plant #2",
        ),
        ("Hub,Plant\nHub,Plant #2 # spare", "Hub>Plant Hub>Plant #2"),
        ("Hub,Plant #A\nHub,Plant #B", "Hub>Plant #A Hub>Plant #B"),
        (
            "from,to\nHub,Plant {a}\nHub,Plant {b}",
            "Hub>Plant {a} Hub>Plant {b}",
        ),
        (
            "from,to\nHub,\"New\nYork\"\n\"New\nYork\",Hub",
            "Hub>New York New York>Hub",
        ),
        ("a,b # spare, old\nb,a #new", "a>b b>a"),
        ("a,b,\"\nb,a,\"", "a>b b>a"),
    ] {
        assert_eq!(edges(text).as_deref(), Ok(expected), "{text}");
    }
    let tagged = "a,#2\n#2,a";
    assert!(edges(tagged).unwrap_err().contains("`comments: false`"));
    assert_eq!(
        edges_with(tagged, json!({"comments": false})).unwrap(),
        "a>#2 #2>a"
    );
}

#[test]
fn titles_units_and_totals_are_no_edges() {
    for text in [
        "Ring of 3 nodes\n1 2\n2 3\n3 1",
        "Lines from north to south\n1 2\n2 3\n3 1",
        "To bus From bus x (km)\n2 1 5\n3 2 6\n1 3 7",
        "from,to,length\n,,km\n1,2,5\n2,3,6\n3,1,7\nTotal,,18",
        "from,to,length\n-,-,km\n1,2,5\n2,3,6\n3,1,7\n,,18",
        "from,to,source\n1,2,survey\n2,3,map\n3,1,map",
        "1: 2\n2: 3\n3: 1",
    ] {
        assert_eq!(edges(text).as_deref(), Ok("1>2 2>3 3>1"), "{text}");
    }
    for text in [
        "A small test network\nup down\ndown up",
        "from,to,length\nUnit,,km\nup,down,5\ndown,up,6\nTotal,,11",
    ] {
        assert_eq!(edges(text).as_deref(), Ok("up>down down>up"), "{text}");
    }
    assert_eq!(
        edges("A small test network\n0 1 1\n1 0 0\n1 0 0").unwrap(),
        "0>1 0>2 1>0 2>0"
    );
    assert_eq!(
        list("Ring of 3 nodes\n1 2\n2 3\n3 1").unwrap().understood,
        "from columns 1 and 2"
    );
    assert_eq!(
        edges("from,to\nTotal,Shell\nShell,Total").unwrap(),
        "Total>Shell Shell>Total"
    );
}

#[test]
fn each_doubt_names_the_key_that_settles_it() {
    let distances = "0,1,2,3,4\n1,0,0,0,0\n2,0,0,1,0\n3,0,1,0,1\n4,0,0,1,0";
    for (text, key, value, count) in [
        (
            "u,v,start,end\n0,1,0,10\n1,2,10,20\n2,0,20,30",
            "columns",
            json!(["u", "v"]),
            3,
        ),
        (
            "node1,node2,from,to\n0,1,0,10\n1,0,10,20",
            "columns",
            json!(["node1", "node2"]),
            2,
        ),
        (distances, "header", json!(false), 12),
        ("0 1 7\n2 0 7\n1 2 0", "format", json!("edges"), 3),
        ("0 1 2\n1 2\n2 0", "format", json!("adjacency-list"), 4),
        ("Scenario B\nA B\nB A", "header", json!(true), 2),
    ] {
        let message = edges(text).unwrap_err();
        assert!(message.contains(&format!("`{key}: ")), "{message}");
        assert_eq!(
            list_with(text, json!({key: value})).unwrap().edges.len(),
            count,
            "{text}"
        );
    }
}

#[test]
fn d3_may_name_a_node_by_its_name_or_its_position() {
    for [from, to] in [["\"b\"", "\"a\""], ["1", "0"]] {
        let text = format!(
            r#"{{"nodes": [{{"name": "a"}}, {{"name": "b"}}], "links": [{{"source": {from}, "target": {to}}}]}}"#
        );
        assert_eq!(edges(&text).unwrap(), "b-a");
    }
}
