//! What Inspiration Pad does and Invocat has no word for, written in Invocat. The arguments are the
//! parameters `__a`, `__b` and `__c`. A file gets only the helpers that it needs.

/// Each list's name and items.
pub(super) const HELPERS: &[(&str, &[&str])] = &[
    // Only a number is the same with another zero after its point.
    (
        "__is number",
        &[r#"(if "(__c.trim)" = "(__c.trim).0" or "(__c.trim)" = "(__c.trim)0": 1 | 0)"#],
    ),
    (
        "__are numbers",
        &["(if (__is number: __c = (__a)) = 1 and (__is number: __c = (__b)) = 1: 1 | 0)"],
    ),
    ("__is true", &[r#"(if (__a) = "" or (__a) = 0: 0 | 1)"#]),
    (
        "__is less",
        &[concat!(
            "(if (__are numbers) = 1: (if (__a) < (__b): 1 | 0)",
            r#" | if (__a) = (__b) or (__b) = "": 0 | if (__a) = "": 1"#,
            r#" | if (__either * 2 distinct sorted "\n") = "(__a)\n(__b)": 1 | 0)"#,
        )],
    ),
    ("__either", &["(__a)", "(__b)"]),
    (
        "__plus",
        &["(if (__are numbers) = 1: [[(__a) + (__b)]] | (__a)(__b))"],
    ),
    ("__over", &["(if (__b) = 0: 0 | [[(__a) * 1.0 / (__b)]])"]),
    ("__sign", &["(if (__a) > 0: 1 | if (__a) < 0: -1 | 0)"]),
    ("__signed", &["(if (__a) = 0: +0 | (__a.trim.signed))"]),
    (
        "__power",
        &[
            "(if (__b) = 0.5: (__root) | if (__b) < 0: [[1.0 / (__power: __b = [[0 - (__b)]])]] | [[1(__factor * (__b) joined)]])",
        ],
    ),
    ("__factor", &["*(__a)"]),
    // Newton's method, to six places.
    (
        "__root",
        &[
            "(if (__a) <= 0: 0 | (__guess <! [[((__a) + 1) / 2.0]])(__improve * 40 joined)(__guess))",
        ],
    ),
    (
        "__improve",
        &["(__guess <! [[round(((__guess) + (__a) * 1.0 / (__guess)) * 500000) / 1000000.0]])"],
    ),
    (
        "__rolled",
        &[r#"(if (__a) ~ d and (__undiced) = "": [[(__a)]] | (__a))"#],
    ),
    (
        "__undiced",
        &[concat!(
            r#"(__a.replace "d" "".replace "+" "".replace "-" "".replace "*" "".replace "0" "".replace "1" """#,
            r#".replace "2" "".replace "3" "".replace "4" "".replace "5" "".replace "6" "".replace "7" """#,
            r#".replace "8" "".replace "9" "")"#,
        )],
    ),
    ("__left", &["(__a.first [[max(0, (__b))]])"]),
    ("__right", &["(__a.last [[max(0, (__b))]])"]),
    (
        "__substring",
        &["(if (__c) <= 0: (__from) | (__from.first (__c)))"],
    ),
    ("__from", &["(__a.skip [[max(0, (__b) - 1)]])"]),
    (
        "__left trimmed",
        &["(__a.last [[(__with end.trim.length) - 1]])"],
    ),
    ("__with end", &["(__a)x"]),
    (
        "__right trimmed",
        &["(__a.first [[(__with start.trim.length) - 1]])"],
    ),
    ("__with start", &["x(__a)"]),
    ("__position", &[r#"(if "(__a)" ~ "(__b)": (__seek) | 0)"#]),
    (
        "__seek",
        &[
            r#"(if "x(__a.first (__b.length))" = "x(__b)": 1 | [[1 + (__seek: __a = (__a.skip 1))]])"#,
        ],
    ),
    (
        "__replaced",
        &[r#"(if (__b.length) > 0 and "(__a)" ~ "(__b)": (__spliced: __at = (__seek)) | (__a))"#],
    ),
    (
        "__spliced",
        &[
            "(__a.first [[(__at) - 1]])(__c)(__replaced: __a = (__a.skip [[(__at) - 1 + (__b.length)]]))",
        ],
    ),
];
