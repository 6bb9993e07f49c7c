//! The simple past and the `-ing` form of verbs, and of phrases by the verb that they start with.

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
     bootleg hobnob leapfrog offset typeset babysit sandbag wiretap horsewhip catnap corral distil demob",
);

static ADVERBS: Lexicon = Lexicon::new(
    "never always often almost also just once soon then still sometimes seldom even already",
);

static VERBS_IN_LY: Lexicon = Lexicon::new(
    "ally apply belly bully comply dally fly imply multiply outfly overfly ply rally reapply rely reply \
     resupply sally sully supply tally",
);

/// Participles, and past forms that the table above does not give.
static OTHER_PAST_FORMS: Lexicon = Lexicon::new(
    "been done gone arisen awoken borne born begun bitten blown broken chosen drawn drunk driven eaten fallen flown \
     forbidden forsaken frozen gotten given grown hidden known lain ridden rung risen seen shaken shrunk sung sunk \
     slain smitten spoken sprung stolen stunk stricken striven sworn swum taken torn thrown trodden woken worn woven \
     written beaten shown sewn sown hewn strewn swollen burnt dreamt learnt leapt spilt spoilt spelt wrought \
     agreed disagreed freed decreed guaranteed refereed kneed",
);

/// Past forms that are also verbs of their own: to found a city, to wound a foe.
static ALSO_PRESENT: Lexicon = Lexicon::new("bore bound fell found ground lay rent saw wound");

static ONLY_LOOK_PAST: Lexicon = Lexicon::new("embed imbed bobsled relent resent dissent");

/// Verbs that keep their final `e` before `-ing`, besides those in `-ee`, `-oe` and `-ye`.
static KEEPING_E: Lexicon = Lexicon::new("be singe swinge binge tinge whinge");

pub(super) fn past(text: &str, out: &mut String) {
    inflect(text, out, |verb, next| match (verb, next) {
        ("lie", Some("down" | "in" | "on" | "low" | "still" | "awake")) => {
            Ending::swap("lie", "lay")
        }
        _ => past_ending(verb),
    });
}

pub(super) fn gerund(text: &str, out: &mut String) {
    inflect(text, out, |verb, _| gerund_ending(verb));
}

/// `ending` is given a verb and the word after it, both in lower case.
fn inflect(text: &str, out: &mut String, ending: fn(&str, Option<&str>) -> Ending) {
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
        ending(lowered, next).write(verb, out);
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

fn past_ending(verb: &str) -> Ending {
    let irregular = |root| IRREGULAR.form(root).map(|past| Ending::swap(root, past));
    let prefixed = || {
        roots(verb)
            .filter(|&root| !matches!(root, "am" | "are" | "be" | "is" | "can"))
            .find_map(irregular)
    };
    if let Some(ending) = irregular(verb).or_else(prefixed) {
        return ending;
    }
    match *verb.as_bytes() {
        _ if is_past(verb) => Ending::add(""),
        [.., b'e'] => Ending::add("d"),
        [.., before, b'c'] if is_vowel(before) => Ending::add("ked"),
        _ if ends_in_consonant_y(verb) => Ending::swap("y", "ied"),
        [.., last] if doubles(verb) => Ending::add(doubled(last, &DOUBLED_ED).unwrap_or("ed")),
        _ => Ending::add("ed"),
    }
}

fn gerund_ending(verb: &str) -> Ending {
    match *verb.as_bytes() {
        _ if verb.strip_suffix("ing").is_some_and(has_vowel) => Ending::add(""),
        [b'a', b'm'] => Ending::swap("am", "being"),
        [b'a', b'r', b'e'] => Ending::swap("are", "being"),
        [b'i', b's'] => Ending::swap("is", "being"),
        [b'h', b'a', b's'] => Ending::swap("has", "having"),
        [b'g', b'a', b's'] => Ending::add("sing"),
        [.., b'i', b'e'] => Ending::swap("ie", "ying"),
        [.., b'e' | b'o' | b'y', b'e'] => Ending::add("ing"),
        [.., b'e'] if !KEEPING_E.has(verb) => Ending::swap("e", "ing"),
        [.., before, b'c'] if is_vowel(before) => Ending::add("king"),
        [.., last] if doubles(verb) => Ending::add(doubled(last, &DOUBLED_ING).unwrap_or("ing")),
        _ => Ending::add("ing"),
    }
}

/// What is left of the verb without each prefix that it may have.
fn roots(verb: &str) -> impl Iterator<Item = &str> {
    PREFIXES
        .iter()
        .filter_map(move |prefix| verb.strip_prefix(prefix))
}

fn has_vowel(stem: &str) -> bool {
    stem.bytes()
        .any(|letter| is_vowel(letter) || letter == b'y')
}

fn is_past(verb: &str) -> bool {
    let is_listed = |form: &str| {
        (IRREGULAR.gives(form) && !ALSO_PRESENT.has(form)) || OTHER_PAST_FORMS.has(form)
    };
    // Need and shred are not.
    let is_regular = verb
        .strip_suffix("ed")
        .is_some_and(|stem| has_vowel(stem) && !stem.ends_with('e'));
    (is_regular || is_listed(verb) || roots(verb).any(is_listed)) && !ONLY_LOOK_PAST.has(verb)
}

fn doubles(verb: &str) -> bool {
    is_short(verb) || DOUBLING.has(verb) || roots(verb).any(is_short_verb)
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

const DOUBLED_ED: [&str; 12] = [
    "bed", "ded", "ged", "ked", "led", "med", "ned", "ped", "red", "ted", "ved", "zed",
];
const DOUBLED_ING: [&str; 12] = [
    "bing", "ding", "ging", "king", "ling", "ming", "ning", "ping", "ring", "ting", "ving", "zing",
];

fn doubled(letter: u8, endings: &[&'static str]) -> Option<&'static str> {
    let mut endings = endings.iter().copied();
    endings.find(|ending| ending.as_bytes()[0] == letter)
}
