//! One sample of each format: read clean, read as people save it, and read damaged.

use std::path::Path;

use super::*;
use crate::model::error::Result;
use crate::model::{Instance, Problem};
use crate::support::random::Random;

/// Each holds, first, a 10 by 8 container with a 3 by 7 box. The last entry is the number of boxes.
const SAMPLES: [(&str, &str, &str, u128); 26] = [
    (
        "json",
        "a.json",
        "{\"container\": [10, 8],\n\"items\": [{\"size\": [3, 7], \"count\": 2, \"name\": \"é\"}]}\n",
        2,
    ),
    (
        "or-datasets",
        "a.json",
        "{\"Objects\": [{\"Length\": 10, \"Height\": 8}],\n\"Items\": [{\"Length\": 3, \"Height\": 7, \"Demand\": 2}]}\n",
        2,
    ),
    ("csv", "a.csv", "Crate 5\n\nQTY;Höhe;Height (mm);W\n2;x;7;3\n;;;\n1;y;0,5;1\n", 3),
    ("ins2d", "a.txt", "2\n10 8\n1 3 7 2 4 35\n2 8 1 1 1 40\n", 3),
    ("2bp", "a.txt", "1 CLASS\n2 ITEMS\n1 1 NUMBER\n8 10 HBIN,WBIN\n7 3 H(I),W(I)\n2 4\n", 2),
    ("3kp", "a.txt", "dim, 10, 8, 2\nbox, 0, 3, 7, 1, 9, 2\n", 2),
    ("ngcut", "a.txt", "1\n2\n10 8\n3 7 0 2 35\n8 2 0 3 40\n", 5),
    ("thpack", "a.txt", "1\n1 77\n10 8 2\n1\n1 3 0 7 0 1 1 4\n", 4),
    ("okp", "okp9", "10 8\n1\n3 7 30 2\n", 2),
    ("hadchr", "HADCHR9", "10 8\n1\n3 7 2 30\n", 2),
    ("cgcut", "a.txt", "1\n10 8\n3 7 2 30\n", 2),
    ("gcut", "a.txt", "2\n10 8\n3 7 21\n4 4 9\n", 2),
    ("beng", "BENG9", "2\n10 8\n1 3 7\n2 4 4\n", 2),
    ("2kp", "a.txt", "dim, 10, 8\nrect, 0, 3, 7, 9, 2\n", 2),
    ("hopper", "a.txt", "2\n10 8\n3 7\n4 4\n", 2),
    ("bortfeldt", "a.txt", "10 8\n2\n3 7\n4 4\n", 2),
    ("cu", "a.txt", "10 8\n2\n3 7 2\n4 4 1\n", 3),
    ("valued", "a.txt", "10 8\n2\n3 7 50\n4 4 90\n", 2),
    ("chl", "a.txt", "10 8 1\n3 7 30 2\n", 2),
    ("esicup-okp", "a.txt", "3\n10 8\n3 7 2 21\n4 4 1 16\n", 3),
    ("3bp", "a.txt", "1 10 8 2\n3 7 1\n", 1),
    ("csv", "a.csv", "Part  Box width  Box height  Qty required\n----\nlid 2  3  7  2\n", 2),
    ("csv", "a.csv", "w h n\n3 7 2\n", 2),
    ("csv", "a.csv", "itemWidth_in,itemHeight_in\n3 in,\"6 2/2\"\"\"\n", 1),
    (
        "or-datasets",
        "a.json",
        "{\"Container\": {\"Length\": 10, \"Width\": 8, \"Height\": 1},\n\"ItemTypes\": [{\"Length\": 3, \"Width\": 7, \"Height\": 1, \"Amount\": 2}]}\n",
        2,
    ),
    ("cjcm", "a", "2\n1\n2\n10 8\n3 7 2 21\n", 2),
];

fn read(reader: Reader, name: &str, bytes: &[u8]) -> Result<Instance> {
    let reader = if name.ends_with(".csv") { reader.container("10x8") } else { reader };
    reader.parse(bytes, Path::new(name))?.instances.remove(0).1
}

fn without_warnings(instance: Result<Instance>) -> Instance {
    Instance { warnings: Vec::new(), ..instance.unwrap() }
}

fn fault(name: &str, text: &str) -> String {
    let message = read(Reader::new(), name, text.as_bytes()).unwrap_err().to_string();
    message.trim_start_matches(name).trim_start_matches([',', ':', ' ']).to_owned()
}

#[test]
fn every_format_is_recognised_and_read() {
    for (format, name, text, boxes) in SAMPLES {
        let instance = without_warnings(read(Reader::new(), name, text.as_bytes()));
        assert_eq!(
            instance,
            without_warnings(read(Reader::new().format(format), name, text.as_bytes())),
            "{format}"
        );
        assert_eq!(instance.container[..2], [Some(10.into()), Some(8.into())], "{format}");
        assert_eq!(
            (&instance.items[0].size[..2], instance.boxes()),
            (&[3.into(), 7.into()][..], boxes),
            "{format}"
        );
    }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    for (format, name, text, _) in SAMPLES {
        let utf16 =
            |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 9] = [
            format!("\u{feff}{text}").into(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
            utf16(u16::to_be_bytes, &format!("\u{feff}{text}")),
            utf16(u16::to_le_bytes, text),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \t\n\n").into(),
            format!("# by us, 2 boxes\n{text}# end").into(),
        ];
        let clean = without_warnings(read(Reader::new(), name, text.as_bytes()));
        for (number, variant) in variants.iter().enumerate() {
            assert_eq!(
                without_warnings(read(Reader::new(), name, variant)),
                clean,
                "{format}, variant {number}"
            );
        }
    }
}

#[test]
fn damaged_files_give_an_instance_or_a_message() {
    let mut random = Random::new(8);
    let mut refused = 0;
    let inserts =
        ["-", "\"", "\n", ",", "1000000000000", "1e999", "\0", "[", "é", "/", "/*", "#", " ", "0"];
    let others = [
        ("dimacs", "p cnf 3 2\n1 -2 0\n3 0\n"),
        ("dzn", "W = 10; % wall\nw = [3, 4];\nh = array2d(1..2, 1..1, [7, 1]);\n"),
        ("graphs", "{\"vertices\": [\"a\", \"b\"], \"graphs\": [[[0, 1]], []]}"),
    ];
    let texts = SAMPLES
        .iter()
        .map(|sample| (sample.0, sample.1, sample.2))
        .chain(others.map(|(format, text)| (format, "a", text)));
    for (format, name, text) in texts.flat_map(|sample| [sample; 400]) {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..=random.below(3) {
            let at = random.below(bytes.len() + 1);
            let end = bytes.len().min(at + [0, 1, 5, 999][random.below(4)]);
            bytes.splice(
                at..end,
                inserts[random.below(inserts.len())].bytes().filter(|_| !at.is_multiple_of(3)),
            );
        }
        let result = match format {
            "dimacs" => files::decode(&bytes).and_then(|text| dimacs::parse(&text)).map(drop),
            "dzn" => {
                read(Reader::new().format("dzn").columns("w,container=W"), name, &bytes).map(drop)
            }
            "graphs" => {
                files::decode(&bytes).and_then(|text| crate::digcp::Graphs::parse(&text)).map(drop)
            }
            _ => read(
                if random.chance(0.5) { Reader::new() } else { Reader::new().format(format) },
                name,
                &bytes,
            )
            .map(drop),
        };
        if let Err(error) = result {
            assert!(error.to_string().len() > 10 && !error.to_string().contains('\n'), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 3000, "{refused}");
}

#[test]
fn two_readings_are_both_named() {
    let layouts = "`okp`, --layout \"W H / n / w h value count\", or `hadchr`, --layout \"W H / n / w h count value\"";
    assert!(fault("a.txt", "10 8\n1\n3 7 2 30\n").ends_with(layouts));
    let message = fault("a.txt", "2\n10 8\n1 3 7\n2 4 4\n");
    assert!(
        message.contains("`gcut`") && message.contains("`beng`") && message.contains("--format")
    );
}

#[test]
fn faults_have_their_line_and_cause() {
    for (name, text, message) in [
        ("gcut1", "3\n10 8\n3 7 21\n", "line 3: the file ends early"),
        ("gcut1", "1\n10 8\n3 7 21\n4 4 4\n", "line 4: the file holds more"),
        ("gcut1", "1000000000000\n10 8\n", "line 1: 1000000000000 items are past the limit"),
        (
            "a.json",
            "{\"container\": [1],\n\"items\": [\n{\"size\": [1], \"cuont\": 2}]}",
            "line 3: unknown key `cuont`; did you mean `count`?",
        ),
        (
            "a.json",
            "{\"container\": [1],\n\"items\": [{\"size\": [-1]}]}",
            "line 2: `-1` is negative",
        ),
        (
            "a.json",
            "{\"container\": [1],\n\"items\": [{\"size\": [1, 1]}]}",
            "line 2: item 0 has 2 sides",
        ),
        ("a.json", "{\"items\": [],\n\"items\": []}", "line 2: the key `items` is given twice"),
        (
            "a.json",
            &format!("{{\"container\": [{}1]}}", "1,".repeat(32)),
            "line 1: the dimensions are past the limit of 32",
        ),
        ("a.txt", &"\n".repeat(2_000_000), "the file is past the limit of 1500000 lines"),
        ("a.json", &"[".repeat(100), "line 1: nested past the limit"),
        (
            "a.txt",
            "7\n1 2 3 4 5 6 7\n1 2 3 4 5 6 7\n",
            "no known layout fits: line 1 is `7`, 2 lines from line 2 on have 7",
        ),
        ("a.txt", "c x\np cnf 1 1\n1 0\n", "this is a formula"),
        ("a.csv", "w;h\nn/a;2\n", "line 2: column `w`: `n/a` is not a number"),
        ("a.csv", "w;h\n1,250;2\n", "line 2: column `w`: `1,250` could mean 1250 or 1.25"),
        ("a.csv", "w,h\n1,250,2\n", "line 2: this row has more cells"),
        ("a.csv", "w,h,qty\n1,2,3\n\n4,5", "line 4: column `qty`: the row ends"),
        ("a.csv", "w,h,qty\n1,2,1.5\n", "line 2: column `qty`: `1.5` is not a whole number"),
        ("a.csv", "name,w,h\n\"lid,1,2\n", "line 2: a quote"),
    ] {
        assert!(fault(name, text).starts_with(message), "{}", fault(name, text));
    }
}

#[test]
fn what_is_not_modelled_is_warned_of() {
    for (name, text, what) in [
        ("a.csv", "name,w,h\nlid,1,2\nTotal,1,2\n", "row of totals"),
        ("a.csv", "w,h,weight\n1,2,3\n", "weights"),
        ("a.csv", "w,h,oriented\n1,2,0\n", "rotation"),
        (
            "a.json",
            "{\"container\": [1], \"items\": [{\"size\": [1], \"rotation\": true}]}",
            "rotation",
        ),
        ("ngcut", "1\n1\n10 8\n3 7 1 2 35\n", "minimum counts"),
        (
            "a.json",
            "{\"Objects\": [{\"Length\": 1}, {\"Length\": 2}], \"Items\": []}",
            "several container types",
        ),
    ] {
        assert!(
            read(Reader::new(), name, text.as_bytes()).unwrap().warnings[0].contains(what),
            "{text}"
        );
    }
}

#[test]
fn ins2d_has_another_count_for_a_knapsack_and_states_a_strip() {
    let text = b"1\n10 -1\n1 3 7 2 4 35\n";
    assert_eq!(read(Reader::new().problem(Problem::Knapsack), "a.ins2D", text).unwrap().boxes(), 4);
    assert_eq!(read(Reader::new(), "a.ins2D", text).unwrap().problem_or(None), Problem::Strip);
}

#[test]
fn only_a_strip_ignores_its_last_side() {
    let text = br#"{"container": [4, -1], "items": []}"#;
    assert!(read(Reader::new().problem(Problem::Strip), "a.json", text).is_ok());
    assert!(read(Reader::new(), "a.json", text).is_err());
}

#[test]
fn written_files_read_back() {
    let text = r##"{"container": [10, 8], "items": [{"size": ["1/3", 0.1], "count": 2, "value": 5, "name": "=1+1, \"x\"\nb"},
        {"size": [1.125, 2], "value": 1, "name": "# 2"}]}"##;
    let instance = read(Reader::new(), "a.json", text.as_bytes()).unwrap();
    let back =
        |name, text: Result<String>| read(Reader::new(), name, text.unwrap().as_bytes()).unwrap();
    assert_eq!(back("a.json", write::native(&instance)), instance);
    assert_eq!(back("a.csv", write::spreadsheet(&instance)), instance);
    assert!(write::spreadsheet(&instance).unwrap().contains("\"'=1+1"));
    assert_eq!(
        back("a.ins2D", write::ins2d(&instance)).items[0],
        crate::Item { name: None, ..instance.items[0].clone() }
    );
}

#[test]
fn damaged_layouts_and_workbooks_give_an_instance_or_a_message() {
    let mut random = Random::new(9);
    let mut read_whole = 0;
    for (known, _) in
        numbers::KNOWN.iter().flat_map(|known| (0..200).map(move |case| (known, case)))
    {
        let mut words: Vec<&str> = known.text.split(' ').collect();
        let a = random.below(words.len());
        let b = random.below(words.len());
        words[a] = [words[b], "/", "", "[n]", "D", "sides", "flag", words[a]][random.below(8)];
        let sample = SAMPLES.iter().find(|sample| sample.0 == known.name).unwrap_or(&SAMPLES[3]);
        read_whole += usize::from(
            read(Reader::new().layout(&words.join(" ")).rotate("file"), "a", sample.2.as_bytes())
                .is_ok(),
        );
    }
    assert!((400..2500).contains(&read_whole), "{read_whole}");
    for book in [
        &include_bytes!("../../tests/samples/boxes.xlsx")[..],
        include_bytes!("../../tests/samples/boxes.ods"),
    ] {
        let whole = read(Reader::new().container("10x8"), "a", book).unwrap();
        assert_eq!((whole.boxes(), whole.items[1].size[0].to_string()), (3, "0.3".into()));
        for _ in 0..300 {
            let mut bytes = book.to_vec();
            let at = random.below(book.len());
            bytes[at] ^= 1 << random.below(8);
            assert!(
                read(Reader::new().container("10x8"), "a", &bytes)
                    .ok()
                    .is_none_or(|instance| instance == whole)
            );
        }
    }
}
