//! The simple past of verbs, and of phrases by the verb that they start with.

use super::word::{Ending, Lexicon, Lowered, ends_in_consonant_y, is_vowel, last_letters, words};

/// Verbs that no rule below gets right. They change the same way after a prefix.
static IRREGULAR: Lexicon = Lexicon::new(
    "am:was are:were be:was is:was has:had have:had can:could do:did go:went \
     arise:arose awake:awoke bear:bore begin:began bend:bent beseech:besought bind:bound bite:bit bleed:bled \
     blow:blew break:broke breed:bred bring:brought build:built buy:bought catch:caught choose:chose \
     cling:clung come:came creep:crept deal:dealt dig:dug draw:drew drink:drank drive:drove dwell:dwelt eat:ate \
     fall:fell feed:fed feel:felt fight:fought find:found flee:fled fling:flung fly:flew forbid:forbade \
     forsake:forsook freeze:froze get:got give:gave grind:ground grow:grew hang:hung hear:heard hide:hid \
     hold:held keep:kept kneel:knelt know:knew lay:laid lead:led leave:left lend:lent light:lit lose:lost \
     make:made mean:meant meet:met pay:paid rend:rent ride:rode ring:rang rise:rose run:ran say:said see:saw \
     seek:sought sell:sold send:sent shake:shook shine:shone shoe:shod shoot:shot shrink:shrank sing:sang \
     sink:sank sit:sat slay:slew sleep:slept slide:slid sling:slung slink:slunk smite:smote speak:spoke \
     speed:sped spend:spent spin:spun spit:spat spring:sprang stand:stood steal:stole stick:stuck sting:stung \
     stink:stank stride:strode strike:struck string:strung strive:strove swear:swore sweep:swept swim:swam \
     swing:swung take:took teach:taught tear:tore tell:told think:thought throw:threw tread:trod wake:woke \
     wear:wore weave:wove weep:wept win:won wind:wound wring:wrung write:wrote \
     beat bet bid burst cast cost cut hit hurt let put quit read rid set shed shut slit split spread thrust \
     broadcast offset typeset waylay:waylaid gainsay:gainsaid partake:partook babysit:babysat browbeat \
     hamstring:hamstrung spellbind:spellbound underlie:underlay \
     behave:behaved belay:belayed relay:relayed \
     arc:arced sync:synced bus:bused gas:gassed",
);

const PREFIXES: [&str; 14] = [
    "be", "for", "fore", "inter", "mis", "out", "over", "re", "un", "under", "up", "with", "en",
    "dis",
];

/// Longer verbs that double their last letter, most of them because the stress falls at the end.
static DOUBLING: Lexicon = Lexicon::new(
    "abet abhor abut acquit admit allot annul appal aver commit compel concur confer control debug debar defer \
     demur deter dispel embed emit enrol enthral equip excel expel extol format fulfil handicap impel incur \
     infer instil inter disinter kidnap occur omit outwit patrol permit prefer program propel rebel rebut recur \
     refer regret remit repel submit transfer transmit worship zigzag backstab sidestep eavesdrop \
     bootleg hobnob leapfrog sandbag wiretap horsewhip catnap corral distil demob",
);

static ADVERBS: Lexicon = Lexicon::new(
    "never always often almost also just once soon then still sometimes seldom even already",
);

static VERBS_IN_LY: Lexicon = Lexicon::new(
    "ally apply belly bully comply dally fly imply multiply outfly overfly ply rally reapply rely reply \
     resupply sally sully supply tally",
);

pub(super) fn write(text: &str, out: &mut String) {
    let mut written = 0;
    let mut words = words(text).peekable();
    while let Some((at, word)) = words.next() {
        let next = words.peek().map(|&(_, next)| Lowered::new(next));
        let next = next.as_ref().map(Lowered::text);
        let (before, verb) = last_letters(word);
        let lowered = Lowered::new(verb);
        let lowered = lowered.text();
        if verb.is_empty() || (next.is_some() && is_adverb(lowered)) {
            continue;
        }
        out.push_str(&text[written..at + before.len()]);
        written = at + before.len() + verb.len();
        let reclines = lowered == "lie"
            && matches!(next, Some("down" | "in" | "on" | "low" | "still" | "awake"));
        let change = if reclines {
            Ending::swap("lie", "lay")
        } else {
            ending(lowered)
        };
        change.write(verb, out);
        // Both verbs of "hack and slash" change.
        if !matches!(next, Some("and" | "or")) {
            break;
        }
        words.next();
    }
    out.push_str(&text[written..]);
}

fn is_adverb(word: &str) -> bool {
    (word.ends_with("ly") && !VERBS_IN_LY.has(word)) || ADVERBS.has(word)
}

fn ending(verb: &str) -> Ending {
    let roots = || {
        PREFIXES
            .iter()
            .filter_map(|prefix| verb.strip_prefix(prefix))
    };
    let irregular = |root| IRREGULAR.form(root).map(|past| Ending::swap(root, past));
    let prefixed = || {
        roots()
            .filter(|&root| !matches!(root, "am" | "are" | "be" | "is" | "can"))
            .find_map(irregular)
    };
    if let Some(ending) = irregular(verb).or_else(prefixed) {
        return ending;
    }
    let doubles = || is_short(verb) || DOUBLING.has(verb) || roots().any(is_short_verb);
    match *verb.as_bytes() {
        [.., b'e'] => Ending::add("d"),
        [.., before, b'c'] if is_vowel(before) => Ending::add("ked"),
        _ if ends_in_consonant_y(verb) => Ending::swap("y", "ied"),
        [.., last] if doubles() => Ending::add(doubled(last)),
        _ => Ending::add("ed"),
    }
}

/// One syllable that ends in one vowel and one consonant: stab, quip, yap.
fn is_short(verb: &str) -> bool {
    let [start @ .., vowel, last] = verb.as_bytes() else {
        return false;
    };
    let start = start.strip_suffix(b"qu").unwrap_or(start);
    let is_consonant = |(at, &letter): (usize, &u8)| {
        letter.is_ascii_alphabetic() && !is_vowel(letter) && (letter != b'y' || at == 0)
    };
    is_vowel(*vowel) && !is_vowel(*last) && start.iter().enumerate().all(is_consonant)
}

/// The same after a prefix, where `-er`, `-el`, `-en` and `-on` are unstressed endings and no verbs.
fn is_short_verb(root: &str) -> bool {
    root.len() > 2
        && is_short(root)
        && !["er", "el", "en", "on"]
            .iter()
            .any(|end| root.ends_with(end))
}

fn doubled(letter: u8) -> &'static str {
    let endings = [
        "bed", "ded", "ged", "ked", "led", "med", "ned", "ped", "red", "ted", "ved", "zed",
    ];
    endings
        .into_iter()
        .find(|ending| ending.as_bytes()[0] == letter)
        .unwrap_or("ed")
}
