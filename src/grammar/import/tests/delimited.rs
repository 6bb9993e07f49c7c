//! CSV and TSV.

use super::check;

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let saved = [
        "d4,Haul\n1-3,\"eels, live\"\n4,a boot",
        "\u{feff}d4;Haul\r\n1-3;eels, live\r\n;\r\n4;a boot\r\n;\r\n",
        "d4\tHaul\n1–3\teels, live\n4\ta boot\n",
        "d4|Haul\n1-3|eels, live\n4|a boot\n",
        "sep=;\nd4;Haul\n1-3;eels, live\n4;a boot",
        "\"d4\", \"Haul\" ,\n\"1-3\", \"eels, live\",\n\"4.0\", \"a boot\",",
        "Fishing, by night\n\nd4,Haul\n1-3,\"eels, live\"\n4,a boot",
        "Fishing;\n;\nRoll;Haul\n1-3;eels, live\n4;a boot",
        "# Exported: today\n# From: a, b, c\nd4,Haul\n1-3,\"eels, live\"\n4,a boot",
        ",,\n,d4,Haul\n,1-3,\"eels, live\"\n,４,a boot",
        "Min,Max,Haul\n1,3,\"eels, live\"\n4,,a boot",
        "d4,Haul\n1-3,\"eels, live\"\n4E+00,a boot",
        "d4,Haul\n=\"1‑3\",\"eels, live\"\n4,a boot",
        "Haul,d4\n\"eels, live\",1-3\na boot,4",
        ",Haul\n1-3,\"eels, live\"\n4,a boot",
        "d4,1-3,4\nHaul,\"eels, live\",a boot",
    ];
    check(
        "t.csv",
        &saved.map(|text| (text, "d4 Haul: 3 eels, live | 1 a boot")),
    );
}

#[test]
fn quotes() {
    check(
        "t.csv",
        &[
            (
                "1,\"two\nlines\"\n2,\"a \"\"b\"\"\"",
                "d2 t: 1 two\\nlines | 1 a \"b\"",
            ),
            (
                "1,\"Halt,\" he said\n2,6\" nail",
                "d2 t: 1 \"Halt,\" he said | 1 6\" nail",
            ),
            ("1,\"open\n2,b\n3,\"c\"", "error unclosed-quote 1"),
        ],
    );
}

#[test]
fn weights() {
    check(
        "t.csv",
        &[
            (
                "Fish,Weight\neel,3\ncod,1\nkraken,0",
                "Fish: 3 eel | 1 cod | 0 kraken",
            ),
            ("weight;Fish\n0,5;eel\n2;cod", "Fish: 5 eel | 20 cod"),
            (
                "Fish,weight\neel,75%\ncod,25%\nTotal,100%",
                "Fish: 75 eel | 25 cod / note stray-row 4",
            ),
            (
                "#,Fish,weight\n1,eel,1e3\n2,cod,2 000",
                "Fish: 1000 eel | 2000 cod",
            ),
            ("weight,Fish\n1,eel\n2,cod", "Fish: 1 eel | 2 cod"),
            (
                "Fish,weight\neel,\"1,500\"\ncod,",
                "Fish: 1500 eel | 1 cod / warning ambiguous-number 2 / warning unnumbered-row 3",
            ),
            (
                "Fish,weight\neel,-1\ncod,2\nray,lots",
                "error bad-number 2 / error bad-number 4",
            ),
            ("Fish,weight\neel,0", "error zero-weights 1"),
            (
                "Fish,weight\neel,99999999999999999999",
                "error huge-weights 2",
            ),
        ],
    );
}

#[test]
fn a_header_is_told_from_a_row() {
    check(
        "fish.csv",
        &[
            ("Fish\neel\ncod", "Fish: 1 eel | 1 cod"),
            ("name\neel\ncod", "name: 1 eel | 1 cod"),
            (
                "Catch\neel\ncod",
                "Catch: 1 eel | 1 cod / note ambiguous-layout 1",
            ),
            (
                "ray\neel\ncod",
                "fish: 1 ray | 1 eel | 1 cod / note ambiguous-layout 1",
            ),
            ("My list\n\nName\nEel", "Name: 1 Eel / note title 1"),
            (
                "Catch of 2d4\n2-3,eel\n4-8,cod",
                "2d4 fish: 3 eel | 13 cod / note title 1",
            ),
            ("10\n20\n50", "fish: 1 10 | 1 20 | 1 50"),
            ("Name", "error no-items 1"),
            (
                "die\nswim",
                "fish: 1 die | 1 swim / note ambiguous-layout 1",
            ),
            (
                "n/a,eel\n2,cod\n3,ray",
                "d2+1 eel: 1 cod | 1 ray / note ambiguous-layout 1",
            ),
            (
                "Name,Fate\neel,die\ncod,swim",
                "fish: 1 eel, die | 1 cod, swim / fish.Name: 1 eel | 1 cod / fish.Fate: 1 die | 1 swim",
            ),
            ("1,eel", "d1 fish: 1 eel"),
            ("d6,Fish", "error no-items 1"),
            ("", "error no-table 1"),
        ],
    );
    check(
        "fish.tsv",
        &[("Fish\neel, raw\ncod, dry", "Fish: 1 eel, raw | 1 cod, dry")],
    );
}

#[test]
fn doubts_and_faults_name_their_line() {
    check(
        "t.csv",
        &[
            (
                "d3,R\n1,a\n2,b,c\n3,d,e",
                "error ragged-row 3 / error ragged-row 4",
            ),
            (
                "d2,A,B\n1,a,b\n2,c",
                "d2 t: 1 a, b | 1 c / d2 t.A: 1 a | 1 c / d2 t.B: 1 b | 1  / warning ragged-row 3",
            ),
            (
                "d6,R\n3-Jan,a\n4-Jun,b",
                "error bad-number 2 / error bad-number 3",
            ),
            ("2,a\n1,b", "d2 t: 1 a | 1 b / note ambiguous-layout 1"),
            ("5,a\n1,b", "d5 t: 1 a | 1 b / warning die-gap 1"),
            (
                "Name,Cost\na,9\nb,5",
                "t: 1 a, 9 | 1 b, 5 / t.Name: 1 a | 1 b / t.Cost: 1 9 | 1 5",
            ),
            (
                "d1,weight,R\n1,9,a",
                "d1 t: 1 9, a / d1 t.weight: 1 9 / d1 t.R: 1 a / warning ambiguous-layout 1",
            ),
            (
                "d1,d2,R\n1,1,a\n-,2,b",
                "d1 R: 1 a | 0 b / warning ambiguous-layout 1 / warning unnumbered-row 3",
            ),
            (
                "Name\na\nb, c\nd",
                "Name: 1 a | 1 b, c | 1 d / warning ragged-row 3",
            ),
        ],
    );
    assert!(super::imported("t.csv", "a;b,c\nd;e,f").contains("warning ambiguous-layout 1"));
}

#[test]
fn the_separator_gives_every_line_the_same_width() {
    let foes = "t: 1 ogre, club; 2d8 | 1 imp, sting; 1d4 / t.Name: 1 ogre | 1 imp \
                / t.Attack: 1 club; 2d8 | 1 sting; 1d4";
    check(
        "t.csv",
        &[
            ("Name,Attack\nogre,club; 2d8\nimp,sting; 1d4", foes),
            (
                "Foes\nName,Attack\nogre,club; 2d8\nimp,sting; 1d4",
                &format!("{foes} / note title 1"),
            ),
            ("Name\neel, raw\ncod, dry", "Name: 1 eel, raw | 1 cod, dry"),
        ],
    );
}
