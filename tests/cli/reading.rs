//! The readers say what they chose and what they skipped.

use std::io::Write;

use serde_json::json;

use super::*;

/// Solves one file, and returns the status and all that was said.
fn solve(desk: &Desk, arguments: &str) -> (String, String) {
    let ran = desk.ok(&format!("solve {arguments} --json"));
    let result: Value = serde_json::from_str(&ran.out).unwrap();
    for warning in ran.err.lines().filter_map(|line| line.strip_prefix("warning: ")) {
        let kept = result["warnings"].as_array().unwrap();
        assert!(kept.iter().any(|kept| warning.ends_with(kept.as_str().unwrap())), "{warning}");
    }
    (result["status"].as_str().unwrap().into(), ran.err)
}

/// The container, and the size of each box, largest first.
fn boxes(desk: &Desk, arguments: &str) -> Value {
    let instance = desk.json(&format!("convert {arguments}"));
    let copies =
        |item: &Value| vec![item["size"].clone(); item["count"].as_u64().unwrap_or(1) as usize];
    let mut sizes: Vec<_> = instance["items"].as_array().unwrap().iter().flat_map(copies).collect();
    sizes.sort_by_key(|size| std::cmp::Reverse(size[0].as_u64()));
    json!([instance["container"], sizes])
}

#[test]
fn a_table_names_its_columns_and_its_doubts() {
    let cabinet = "Name,Width,Depth,Height\ncabinet,60,40,200\n";
    for (text, options, status, said) in [
        (
            "Part,Length,Width,Qty Required\nside,60,40,4\n",
            "100x50",
            "infeasible",
            "the count `Qty Required`",
        ),
        (cabinet, "70x50x210", "infeasible", "`Width` x `Height` x `Depth`"),
        (
            cabinet,
            "70x50x210 --columns Width,Depth,Height",
            "feasible",
            "`Width` x `Depth` x `Height`",
        ),
        (
            "Name;Length;Width;Qty\ntop;1.200;800;1\nback;600;400;1\n",
            "1000x1000",
            "feasible",
            "may mean 1200",
        ),
        (
            "Length,Width,Qty,Material,Label,Enabled\n60,40,1,oak,top,true\n90,45,2,oak,old,false\n",
            "100x50",
            "feasible",
            "`Enabled`",
        ),
        ("N,Width,Height\n1,6,4\n2,3,3\n3,2,5\n", "10x8", "infeasible", "looks like a row number"),
        ("Width,Height,rotate\n15,5,yes\n", "10x30", "infeasible", "--rotate file"),
        ("Width,Height,rotate\n15,5,yes\n", "10x30 --rotate file", "feasible", "1 box"),
    ] {
        let desk = Desk::new();
        let found = solve(desk.write("t.csv", text), &format!("t.csv --container {options}"));
        assert!(found.0 == status && found.1.contains(said), "{text}{found:?}");
    }
}

#[test]
fn cut_lists_have_fractions_and_one_unit() {
    let desk = Desk::new();
    for (text, size) in [
        ("Name,Length,Width\nside,23 1/2,11 3/4\n", json!([23.5, 11.75])),
        ("Name;Length;Width\nside;720 mm;560 mm\n", json!([720, 560])),
        ("Name,Length_in,Width_in\nside,24,12\n", json!([24, 12])),
        ("width height\n24   12\n", json!([24, 12])),
    ] {
        assert_eq!(boxes(desk.write("t.csv", text), "t.csv --container 999x999")[1], json!([size]));
    }
    desk.write("t.csv", "Name,Length (m),Width (cm)\nrail,2,40\n");
    desk.fails("solve t.csv --container 100x50", 2, "line 1: the units differ");
}

#[test]
fn companion_files_are_obeyed_or_named() {
    let one_bin = "ID,WIDTH,HEIGHT\n0,10,10\n";
    let full = "ID,WIDTH,HEIGHT,COPIES,ORIENTED\n0,5,10,2,1\n";
    let defect = ("defects.csv", "ID,BIN,X,Y,WIDTH,HEIGHT\n0,0,4,4,2,2\n");
    let tall = "ID,WIDTH,HEIGHT\n0,4,12\n";
    let wide_bin = ("bins.csv", "ID,WIDTH,HEIGHT\n0,15,10\n");
    for (items, (name, text), options, status, said) in [
        (full, defect, "", "feasible", "`defects.csv`"),
        (full, defect, " --rotate file", "infeasible", "packingsolver"),
        (
            full,
            ("parameters.csv", "NAME,VALUE\ncut_thickness,1\n"),
            "",
            "feasible",
            "cut_thickness",
        ),
        (
            full,
            ("bins.csv", "ID,WIDTH,HEIGHT,COPIES\n0,8,8,2\n"),
            "",
            "infeasible",
            "2 containers are in stock",
        ),
        (full, ("bins.csv", "ID,WIDTH,HEIGHT,LEFT_TRIM\n0,10,10,1\n"), "", "feasible", "LEFT_TRIM"),
        (tall, wide_bin, "", "infeasible", "`ORIENTED`"),
        (tall, wide_bin, " --rotate file", "feasible", "packingsolver"),
    ] {
        let desk = Desk::new();
        desk.write("items.csv", items).write("bins.csv", one_bin).write(name, text);
        let found = solve(&desk, &format!("items.csv{options}"));
        assert!(found.0 == status && found.1.contains(said), "{text}{found:?}");
    }
}

#[test]
fn the_layouts_of_the_field_are_told_by_their_evidence() {
    let desk = Desk::new();
    let three = json!([[6, 4], [6, 4], [4, 8]]);
    for text in [
        "3\n10 8\n6 4\n4 8\n6 4\n",
        "10 8\n3\n6 4\n4 8\n6 4\n",
        "10 8\n2\n6 4 2\n4 8 1\n",
        "10 8 2\n6 4 24 2\n4 8 32 1\n",
        "3\n10 8\n6 4 2 24\n4 8 1 32\n",
        "3\n10 8\n1 6 4\n2 4 8\n3 6 4\n",
        "dim, 10, 8\nrect, 0, 6, 4, 24, 2\nrect, 1, 4, 8, 32, 1\n",
    ] {
        assert_eq!(boxes(desk.write("f.txt", text), "f.txt"), json!([[10, 8], three]), "{text}");
    }
    for text in ["10\n3\n6 4\n4 8\n6 4\n", "3\n10\n1 6 4\n2 4 8\n3 6 4\n"] {
        assert_eq!(boxes(desk.write("f.txt", text), "f.txt"), json!([[10, null], three]));
        assert_eq!(desk.json("solve f.txt --json")["objective"], 8);
    }
    assert_eq!(
        desk.write("f.txt", "4\n10\n6\n4\n7\n3\n").json("solve f.txt --json")["objective"],
        2
    );
    assert_eq!(
        desk.write("f.txt", "2 9 9 9\n5 6 7\n5 5 5\n").json("solve f.txt --json")["objective"],
        2
    );
    desk.write("gcut-with-ids.txt", "3\n10 10\n1 6 4\n2 5 5\n3 4 9\n");
    assert_eq!(boxes(&desk, "gcut-with-ids.txt")[1], json!([[6, 4], [5, 5], [4, 9]]));
}

#[test]
fn a_layout_is_shown_and_can_be_changed() {
    let desk = Desk::new();
    desk.write("f.txt", "2\n20 10\n12 6 30\n8 4 20\n");
    assert!(solve(&desk, "f.txt").1.contains("--layout \"n / W H / w h value\""));
    let counted = desk.command("solve f.txt --layout").arg("n / W H / w h count").spawn();
    let counted = finish(counted.unwrap());
    assert!(counted.out.contains("infeasible"), "{}", counted.err);
    desk.write("f.cnf", "p cnf 1 1\n1 0\n").fails("solve f.cnf", 2, "digcp");
}

#[test]
fn a_damaged_instance_does_not_block_the_others() {
    let desk = Desk::new();
    desk.write("thpack.txt", "2\n1\n10 10 10\n1\n1 2 1 3 1 4 1 5\n2\n10 10 10\n1\n1 2 1 3 4 1 5\n");
    assert_eq!(solve(&desk, "thpack.txt --index 1").0, "feasible");
    desk.fails("solve thpack.txt --index 2", 2, "line 9");
}

#[test]
fn a_flat_json_instance_counts_by_amount() {
    let desk = Desk::new();
    let sides = |side| json!({"Length": side, "Width": side, "Height": 1});
    let mut item = sides(60);
    item["Amount"] = 3.into();
    desk.write("f.json", json!({"Container": sides(100), "ItemTypes": [item]}).to_string());
    assert_eq!(boxes(&desk, "f.json"), json!([[100, 100], [[60, 60], [60, 60], [60, 60]]]));
}

#[test]
fn workbooks_and_standard_input_are_read() {
    let desk = Desk::new();
    let xlsx = include_bytes!("../samples/boxes.xlsx");
    let ods = include_bytes!("../samples/boxes.ods");
    for (bytes, name) in [(&xlsx[..], "b.xlsx"), (ods, "b.ods")] {
        assert_eq!(
            boxes(desk.write(name, bytes), &format!("{name} --container 5x5"))[1],
            json!([[4, 1], [4, 1], [0.3, 2]])
        );
    }
    let piped = |arguments: &str, text: &str| {
        let mut child = desk.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        let ran = finish(child);
        assert_eq!(ran.code, 0, "{arguments}: {}", ran.err);
        ran.out
    };
    desk.write("fits.json", FITS);
    piped("verify fits.json -", &piped("solve - --json", FITS));
    piped("digcp solve -", &piped("digcp reduce -", "p cnf 3 1\n1 2 3 0\n"));
}

#[test]
fn a_sweep_names_the_notes_and_the_rows_that_it_skips() {
    let desk = Desk::new();
    desk.write("suite/fits.json", FITS).write("suite/README.txt", "About these files.\n");
    desk.write("suite/expected.csv", "instance,status,objective,source\nfitz,infeasible,,a typo\n");
    desk.write(
        "s.toml",
        "time_limit = 5\n[[suite]]\npath = 'suite'\n[[solver]]\nengine = 'auto'\n",
    );
    let said = desk.ok("sweep s.toml --no-report").err;
    assert!(said.contains("README.txt") && said.contains("fitz"), "{said}");
}
