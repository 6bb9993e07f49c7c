//! Each slip, with its mend, what the mended file prints, and a near miss that is no slip.

pub(super) struct Case {
    /// Its extension picks the language.
    pub(super) file: &'static str,
    pub(super) code: &'static str,
    pub(super) written: &'static str,
    pub(super) mended: &'static str,
    /// Whether `--fix` makes that mend, or only a hint shows it.
    pub(super) is_fixed: bool,
    /// Every result that the mended file can give, parted by `|`.
    pub(super) gives: &'static str,
    pub(super) near_miss: &'static str,
}

const fn fixed(file: &'static str, code: &'static str, texts: [&'static str; 4]) -> Case {
    let [written, mended, gives, near_miss] = texts;
    Case {
        file,
        code,
        written,
        mended,
        is_fixed: true,
        gives,
        near_miss,
    }
}

const fn offered(file: &'static str, code: &'static str, texts: [&'static str; 4]) -> Case {
    Case {
        is_fixed: false,
        ..fixed(file, code, texts)
    }
}

#[rustfmt::skip]
pub(super) const CASES: &[Case] = &[
    fixed("one-blank.inv", "weight-gap", [
        "hat :: 3 cap | 1 crown\n(hat)",
        "hat :: 3  cap | 1  crown\n(hat)",
        "cap|crown",
        "foe :: 3 wolves | 2 men | 1 imp\n(foe)",
    ]),
    offered("one-blank-of-three.inv", "weight-gap", [
        "(5 cap | hood | crown)",
        "(5  cap | hood | crown)",
        "cap|crown|hood",
        "(5 gold | a gem | 2 of cups) (ale | 12 year old whisky)",
    ]),
    fixed("one-blank-under-a-die.inv", "weight-gap", [
        "d4  sky\n---\n1-3 grey\n4 blue\n\n(sky)",
        "d4  sky\n---\n1-3  grey\n4  blue\n\n(sky)",
        "blue|grey",
        "d2  foe\n---\n2 rats\nan owl\n\n(foe)",
    ]),
    fixed("colon-after-a-weight.inv", "weight-gap", [
        "hat\n---\n3 : cap\n1 : crown\n\n(hat)",
        "hat\n---\n3  cap\n1  crown\n\n(hat)",
        "cap|crown",
        "hour\n---\n3:30 sharp\n1:15 or so\n\n(hour)",
    ]),
    fixed("one-blank-and-no-die.inv", "weight-gap", [
        "sky\n---\n1-3 grey\n4 blue\n\n(sky)",
        "d4  sky\n---\n1-3  grey\n4  blue\n\n(sky)",
        "blue|grey",
        "wait\n---\n1-2 days\n3-4 days\n\n(wait)",
    ]),
    fixed("numbered.inv", "weight-gap", [
        "sky :: 1 grey | 2 blue | 3 red\n(sky)",
        "sky :: grey | blue | red\n(sky)",
        "blue|grey|red",
        "n :: 1 wolf | 2 wolves | 3 bears\n(n)",
    ]),
    fixed("die-in-name.inv", "die-in-name", [
        "d4 sky\n---\n1-3  grey\n4  blue\n\n(sky)",
        "d4  sky\n---\n1-3  grey\n4  blue\n\n(sky)",
        "blue|grey",
        "d4 sky\n---\ngrey\n\n(d4 sky)",
    ]),
    fixed("colon-after-a-die.inv", "not-a-header", [
        "d2 : sky\n---\n1  grey\n2  blue\n\n(sky)",
        "d2  sky\n---\n1  grey\n2  blue\n\n(sky)",
        "blue|grey",
        "Roll d2 : twice\n---\nthen rest",
    ]),
    fixed("heading.inv", "not-a-header", [
        "## Sky\n\n- grey\n- blue\n\n(sky)",
        "sky\n---\ngrey\nblue\n\n(sky)",
        "blue|grey",
        "sky :: grey\n## Sky\n\n- (sky)",
    ]),
    fixed("indented.inv", "not-a-header", [
        "sky\n  grey\n  blue\n(sky)",
        "sky ::\n  grey\n  blue\n(sky)",
        "blue|grey",
        "Verse\n  grey the sky\n  and blue the sea",
    ]),
    fixed("no-die.inv", "no-die", [
        "sky\n---\n1-3  grey\n4  blue\n5-6  red\n\n(sky)",
        "d6  sky\n---\n1-3  grey\n4  blue\n5-6  red\n\n(sky)",
        "blue|grey|red",
        "sky\n---\n1  grey\n2  blue\n3  red\n\n(sky)",
    ]),
    fixed("no-die-in-a-line.inv", "no-die", [
        "sky :: 1-3  grey | 4  blue\n(sky)",
        "sky :: 1-3  grey | 4-4  blue\n(sky)",
        "blue|grey",
        "sky :: 1-3  grey | 2  blue\n(sky)",
    ]),
    fixed("text-under-a-table.inv", "runs-on", [
        "sky\n---\ngrey\nblue\nIt is (sky).",
        "sky\n---\ngrey\nblue\n\nIt is (sky).",
        "It is blue.|It is grey.",
        "road\n---\nhome\non, then (road)\n\n(road)",
    ]),
    fixed("table-under-a-table.inv", "runs-on", [
        "sky\n---\ngrey\nsea\n---\ncalm\n\n(sky) (sea)",
        "sky\n---\ngrey\n\nsea\n---\ncalm\n\n(sky) (sea)",
        "grey calm",
        "sky\n---\ngrey\n---\nblue\n---\nred\n\n(sky)",
    ]),
    fixed("list-under-a-table.inv", "runs-on", [
        "sky\n---\ngrey\nsea :: calm\n\n(sky) (sea)",
        "sky\n---\ngrey\n\nsea :: calm\n\n(sky) (sea)",
        "grey calm",
        "sky\n---\ngrey\nlook: blue\n\n(sky)",
    ]),
    fixed("dice-in-prose.inv", "not-rolled", [
        "Oil (about [[2d1]] sp).",
        "Oil \\(about [[2d1]] sp\\).",
        "Oil (about 2 sp).",
        "about 2 sp :: cheap\n(about [[2d1]] sp) (see below)",
    ]),
    fixed("json.inv", "not-rolled", [
        "q :: hums\n{\"npc\": {\"quirk\": \"(q)\"}}",
        "q :: hums\n\\{\"npc\": \\{\"quirk\": \"(q)\"\\}\\}",
        "{\"npc\": {\"quirk\": \"hums\"}}",
        "{\"npc\": {\"quirk\": \"none (yet)\"}}",
    ]),
    fixed("stat-block.inv", "taken-for-2015", [
        "Name: (Ida | Ro)\nHP: [[2d1]]",
        ":dialect 2017\nName: (Ida | Ro)\nHP: [[2d1]]",
        "Name: Ida\nHP: 2|Name: Ro\nHP: 2",
        "Name: Ida\nHP: [[2d1]]",
    ]),
    fixed("one-colon-and-dice.inv", "taken-for-2015", [
        "hat: cap | hood\n[[d1]] (hat)",
        "hat :: cap | hood\n[[d1]] (hat)",
        "1 cap|1 hood",
        "hat: cap | hood\na (hat) (of a kind)",
    ]),
    fixed("one-colon.inv", "not-a-list", [
        "a :: the\nhat: cap | hood\n(a) (hat)",
        "a :: the\nhat :: cap | hood\n(a) (hat)",
        "the cap|the hood",
        "a :: 3\nspeed: (a) | armour: 2",
    ]),
    fixed("equals.inv", "not-a-list", [
        "hat = cap | hood\n(hat)",
        "hat :: cap | hood\n(hat)",
        "cap|hood",
        "x = 3 and y = 4",
    ]),
    fixed("lazy.inv", "lazy-selection", [
        "hat :: cap | hood\nown <- (hat)\n(own) (own)",
        "hat :: cap | hood\nown <! (hat)\n(own) (own)",
        "cap cap|hood hood",
        "a :: x\nb :: y\nown <- (a) | (b)\n(own)",
    ]),
    fixed("continued.inv", "not-continued", [
        "hat :: cap -- more\n  | hood\n  | crown\n(hat)",
        "hat :: cap \\ -- more\n  | hood \\\n  | crown\n(hat)",
        "cap|crown|hood",
        "hat :: cap\n| Hat | (hat) |",
    ]),
    fixed("trailing-bar.inv", "not-continued", [
        "hat :: cap |\n  hood\n(hat)",
        "hat :: cap | \\\n  hood\n(hat)",
        "cap|hood",
        "hat :: cap |\n(hat)",
    ]),
    fixed("braces.inv", "other-syntax", [
        "A {wet|dry} day.",
        "A (wet|dry) day.",
        "A dry day.|A wet day.",
        "A \\{wet|dry\\} day.",
    ]),
    fixed("square-brackets.inv", "other-syntax", [
        "hat :: cap\nTwo [hat.pluralForm].",
        "hat :: cap\nTwo (hat.s).",
        "Two caps.",
        "hat :: cap\n(hat) [sic] [hat](https://example.org)",
    ]),
    fixed("hashes.inv", "other-syntax", [
        "hat :: cap\n#hat.capitalize#",
        "hat :: cap\n(hat.cap)",
        "Cap",
        "hat :: cap\n(hat) #hat #style",
    ]),
    fixed("underscores.inv", "other-syntax", [
        "hat :: cap\nA __hat__.",
        "hat :: cap\nA (hat).",
        "A cap.",
        "hat :: cap\nA __big__ (hat).",
    ]),
    fixed("caret.inv", "other-syntax", [
        "hat :: cap^3 | hood\n(hat)",
        "hat :: 3  cap | hood\n(hat)",
        "cap|hood",
        "area :: m^2 | 10^3\n(area)",
    ]),
    fixed("moustaches.inv", "double-brackets", [
        "hat :: cap\nA {{hat}}.",
        "hat :: cap\nA (hat).",
        "A cap.",
        "hat :: cap\ncap :: beret\nA ((hat)).",
    ]),
    fixed("perchance.inv", "other-format", [
        "output\n  A [pet].\n\npet\n  cat ^2\n  {dog|hen}\n",
        "output ::\n  A (pet).\n\npet ::\n  2  cat\n  (dog|hen)\n\n(output)\n",
        "A cat.|A dog.|A hen.",
        "Chorus\n  A pet [twice].\n",
    ]),
    fixed("bullets.inv", "bullets", [
        "sky\n---\n- grey\n- blue\n\n(sky)",
        "sky\n---\ngrey\nblue\n\n(sky)",
        "blue|grey",
        "note\n---\n- unsigned\nsigned\n\n(note)",
    ]),
    fixed("numbered-bullets.inv", "bullets", [
        "sky\n---\n1. grey\n2. blue\n\n(sky)",
        "sky\n---\ngrey\nblue\n\n(sky)",
        "blue|grey",
        "sky\n---\n\\e1. grey\n2. blue\n\n(sky)",
    ]),
    offered("commas.inv", "commas", [
        "sky :: grey, blue, red\n(sky)",
        "sky :: grey | blue | red\n(sky)",
        "blue|grey|red",
        "flag :: red, white and blue\n(flag)",
    ]),
    fixed("words-in-dice.inv", "not-dice", [
        "[[2d1 plus 3]]",
        "[[2d1+3]]",
        "5",
        "[[Wiki Link]] [[Plan D]]",
    ]),
    offered("no-sides.inv", "not-dice", [
        "[[d]]",
        "[[d6]]",
        "1|2|3|4|5|6",
        "\\[\\[d]]",
    ]),
    fixed("single-brackets.inv", "not-dice", [
        "[2d1]",
        "[[2d1]]",
        "2",
        "a club (1d4) [[[d1]]]",
    ]),
    fixed("range.inv", "not-dice", [
        "[[2-4]]",
        "[[d3+1]]",
        "2|3|4",
        "[[4-2]]",
    ]),
    fixed("name-in-dice.inv", "not-dice", [
        "n :: 2\n[[d1 + n]]",
        "n :: 2\n[[d1 + (n)]]",
        "3",
        "n :: 2\n[[d1 + (n)]]",
    ]),
    fixed("suffix.inv", "undefined", [
        "pet :: owl\n(pet.plural)",
        "pet :: owl\n(pet.s)",
        "owls",
        "pet :: owl\nowl.plural :: parliament\n(pet.plural)",
    ]),
    fixed("word-after-a-count.inv", "misspelt-word", [
        "n :: 1\n(n * 2 sortd)",
        "n :: 1\n(n * 2 sorted)",
        "1, 1",
        "(width * 2 or so)",
    ]),
    fixed("bare-name-in-a-test.inv", "not-a-test", [
        "level <! 4\n(if level > 3: ogre | rat)",
        "level <! 4\n(if (level) > 3: ogre | rat)",
        "ogre",
        "Goblin (if HP < 10: flees)",
    ]),
    fixed("is-in-a-test.inv", "not-a-test", [
        "sky <! grey\n(if (sky) is grey: rain | sun)",
        "sky <! grey\n(if (sky) = grey: rain | sun)",
        "rain",
        "(if so | if not)",
    ]),
    offered("dashes.inv", "lost-text", [
        "She knocked -- and waited.",
        "She knocked \\-- and waited.",
        "She knocked -- and waited.",
        "She knocked. -- more later\nShe waited -- the second line",
    ]),
    fixed("slashes.inv", "printed-line", [
        "// a note\nhello",
        "-- a note\nhello",
        "hello",
        "see https://example.org // twice",
    ]),
    fixed("bare-name.inv", "printed-line", [
        "hat :: cap\nhat",
        "hat :: cap\n(hat)",
        "cap",
        "hat :: cap\nhat\n(hat)",
    ]),
    offered("thresholds.inv", "row-by-weight", [
        "age\n---\n1  child\n18  young\n60  old\n\n(age @ 25)",
        "d60  age\n---\n1  child\n18  young\n60  old\n\n(age @ 25)",
        "young",
        "age\n---\n3  young\n1  old\n\n(age @ 4)",
    ]),
    fixed("bar.rules", "bar-in-choice", [
        "TO S\nR [S] [(cat | newt)]\nEND",
        "TO S\nR [S] [(cat newt)]\nEND",
        "cat|newt",
        "TO S\nR [S] [cat | (newt [|])]\nEND",
    ]),
    fixed("semicolon.rules", "lost-text", [
        "TO S\nR [S] [rain ; sun]\nEND",
        "TO S\nR [S] [rain \\; sun]\nEND",
        "rain ; sun",
        "TO S\nR [S] [rain ; wet (very)\nsun]\nEND",
    ]),
    fixed("plus.multiverse", "set-of-numbers", [
        "state { c a { age := 1 } }\ngoal g() { strategy { a.age += 1 \"{{a.age}}\" } }",
        "state { c a { age := 1 } }\ngoal g() { strategy { a.age := a.age + 1 \"{{a.age}}\" } }",
        "2",
        "state { c a { years := 1 union 2 } }\ngoal g() { strategy { a.years += 3 \"{{a.years}}\" } }",
    ]),
    offered("wrapped-row.inv", "not-continued", [
        "find\n---\na glass eye,\n    in silk\n\n(find)",
        "find\n---\na glass eye, \\\n    in silk\n\n(find)",
        "a glass eye, in silk",
        "find\n---\n  an eye\n  a tooth\n\n(find)",
    ]),
    offered("dashes-in-a-row.inv", "lost-text", [
        "news\n---\nThe miller -- a liar -- fled\n\n(news)",
        "news\n---\nThe miller \\-- a liar \\-- fled\n\n(news)",
        "The miller -- a liar -- fled",
        "news\n---\nThe miller fled -- rare\n\n(news)",
    ]),
    offered("split-range.inv", "weight-gap", [
        "news\n---\n10 - 20 pilgrims\n\n(news)",
        "news\n---\n10-20 pilgrims\n\n(news)",
        "10-20 pilgrims",
        "news\n---\n10 - 2 pilgrims\n\n(news)",
    ]),
    offered("else.inv", "not-a-test", [
        "(if [[1]] > 4: ogre else rat)",
        "(if [[1]] > 4: ogre | rat)",
        "rat",
        "(if [[1]] > 4: something else entirely)",
    ]),
    offered("range-in-a-test.inv", "not-a-test", [
        "n <! 3\n(if (n) = 1-4: low | high)",
        "n <! 3\n(if (n) >= 1 and (n) <= 4: low | high)",
        "low",
        "n <! 3\n(if (n) = \"1-4\": low | high)",
    ]),
    offered("sum.inv", "not-dice", [
        "n <! 3\n(n + 1)",
        "n <! 3\n[[(n) + 1]]",
        "4",
        "(bed + board)",
    ]),
    offered("percent-last.inv", "other-syntax", [
        "mood :: bold 80% | meek 20%\n(mood)",
        "mood :: 80%  bold | 20%  meek\n(mood)",
        "bold|meek",
        "tax :: up 5% | down 2%\n(tax)",
    ]),
];
