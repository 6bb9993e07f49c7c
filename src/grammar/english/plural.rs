//! Plurals of nouns, and of phrases by their head noun.

use super::word::{
    Ending, Lexicon, Lowered, ends_in_consonant_y, is_initialism, is_letter, last_letters, words,
};

/// Whole words that no rule below gets right.
static IRREGULAR: Lexicon = Lexicon::new(
    "ox:oxen die:dice louse:lice person:people life:lives quiz:quizzes fez:fezzes whiz:whizzes \
     distaff:distaffs flagstaff:flagstaffs mongoose:mongooses bigfoot:bigfoots tenderfoot:tenderfoots \
     sabretooth:sabretooths sabertooth:sabertooths leman:lemans catoblepas:catoblepases \
     afterlife:afterlives woodlouse:woodlice muskox:muskoxen salesperson:salespeople townsperson:townspeople \
     \
     human:humans subhuman:subhumans superhuman:superhumans demihuman:demihumans nonhuman:nonhumans \
     metahuman:metahumans posthuman:posthumans transhuman:transhumans shaman:shamans talisman:talismans \
     caiman:caimans cayman:caymans german:germans roman:romans norman:normans ottoman:ottomans \
     doberman:dobermans dolman:dolmans brahman:brahmans dragoman:dragomans hetman:hetmans walkman:walkmans \
     \
     alumnus:alumni bacillus:bacilli cactus:cacti colossus:colossi fungus:fungi homunculus:homunculi \
     incubus:incubi succubus:succubi locus:loci magus:magi archmagus:archmagi nucleus:nuclei radius:radii \
     sarcophagus:sarcophagi stimulus:stimuli syllabus:syllabi terminus:termini papyrus:papyri oculus:oculi \
     tumulus:tumuli gladius:gladii denarius:denarii genus:genera corpus:corpora \
     alga:algae alumna:alumnae antenna:antennae larva:larvae nebula:nebulae pupa:pupae vertebra:vertebrae \
     amphora:amphorae stigma:stigmata \
     addendum:addenda arcanum:arcana bacterium:bacteria curriculum:curricula datum:data erratum:errata \
     memorandum:memoranda millennium:millennia ovum:ova simulacrum:simulacra spectrum:spectra stratum:strata \
     quantum:quanta mycelium:mycelia automaton:automata criterion:criteria phenomenon:phenomena \
     polyhedron:polyhedra ganglion:ganglia \
     appendix:appendices codex:codices cortex:cortices helix:helices index:indices matrix:matrices \
     vertex:vertices vortex:vortices axis:axes testis:testes cyclops:cyclopes \
     cherub:cherubim seraph:seraphim djinni:djinn jinni:jinn efreeti:efreet chateau:chateaux tableau:tableaux \
     beau:beaux graffito:graffiti \
     \
     alias:aliases atlas:atlases bias:biases canvas:canvases gas:gases pancreas:pancreases christmas:christmases \
     cosmos:cosmoses rhinoceros:rhinoceroses thermos:thermoses ouroboros:ouroboroses lens:lenses yes:yeses \
     summons:summonses \
     \
     buffalo:buffaloes calico:calicoes cargo:cargoes desperado:desperadoes dingo:dingoes do:does domino:dominoes \
     echo:echoes embargo:embargoes fresco:frescoes go:goes grotto:grottoes mango:mangoes mosquito:mosquitoes \
     motto:mottoes no:noes portico:porticoes potato:potatoes tomato:tomatoes tornado:tornadoes \
     torpedo:torpedoes undergo:undergoes undo:undoes veto:vetoes volcano:volcanoes \
     \
     czech:czechs epoch:epochs eunuch:eunuchs loch:lochs mech:mechs stomach:stomachs tech:techs \
     triptych:triptychs diptych:diptychs monarch:monarchs oligarch:oligarchs tetrarch:tetrarchs exarch:exarchs \
     hierarch:hierarchs anarch:anarchs autarch:autarchs psych:psychs standby:standbys flyby:flybys \
     \
     aircraft bison cattle chassis cod debris elk grouse hovercraft moose offspring pike salmon shrimp \
     spacecraft squid swine trout tuna vermin watercraft carp mackerel police chaos ethos kudos chamois \
     dead undead drow duergar djinn jinn efreet fae fey kenku kitsune oni samurai ronin sidhe tengu yokai \
     sahuagin githyanki nephilim jedi kin dragonborn spawn \
     advice knowledge evidence homework housework courage luck fun garbage rubbish machinery scenery weaponry \
     poetry cutlery crockery pottery laundry music money wealth health happiness gold platinum electrum mithril \
     mithral adamantine rice wheat barley flour mud beef pork mutton venison bacon spaghetti mana oxygen \
     electricity lightning gunpowder ammo foliage wildlife sewage offal carrion bedding kindling firewood \
     driftwood footwear underwear headgear hardware software silverware earthenware cookware tableware glassware \
     merchandise feedback lore folklore gossamer \
     passerby:passersby standerby:standersby passersby \
     equipment information luggage baggage furniture clothing jewelry jewellery ammunition livestock \
     children dice feet geese lice mice oxen people teeth men women cacti fungi magi larvae algae data \
     criteria phenomena bacteria cherubim seraphim menus gurus emus haikus tutus skis taxis yetis",
);

/// Endings that change the same way in compounds: werewolf, swordsman, quarterstaff.
const ENDINGS: [(&str, &str); 29] = [
    ("man", "men"),
    ("child", "children"),
    ("foot", "feet"),
    ("tooth", "teeth"),
    ("goose", "geese"),
    ("mouse", "mice"),
    ("elf", "elves"),
    ("alf", "alves"),
    ("wolf", "wolves"),
    ("dwarf", "dwarves"),
    ("scarf", "scarves"),
    ("wharf", "wharves"),
    ("leaf", "leaves"),
    ("sheaf", "sheaves"),
    ("loaf", "loaves"),
    ("thief", "thieves"),
    ("hoof", "hooves"),
    ("staff", "staves"),
    ("knife", "knives"),
    ("wife", "wives"),
    ("hero", "heroes"),
    ("iarch", "iarchs"),
    ("sis", "ses"),
    ("fish", "fish"),
    ("sheep", "sheep"),
    ("deer", "deer"),
    ("folk", "folk"),
    ("children", "children"),
    ("people", "people"),
];

/// Words that start what follows the head: bottle *of* rum, man *who* knew.
static AFTER_HEAD: Lexicon = Lexicon::new(
    "of in on at to by for from with without within into upon under over about against among around behind \
     beneath beside between beyond near through that which who whose named called de du la au \
     above below across along amid atop after before toward towards",
);

/// Words that describe the head when a preposition follows: bag *full* of gold. So do most in `-ed`.
static DESCRIBING: Lexicon = Lexicon::new(
    "full made worn torn woven hewn bound wrought built stolen taken written hidden frozen laden strewn sewn \
     drawn found lost sworn born slain held kept hung stuck caught spun grown forgotten broken devoid worthy \
     dripping glowing brimming teeming crawling overflowing belonging smelling leading",
);

static NOUNS_IN_ED: Lexicon = Lexicon::new(
    "hundred hatred kindred biped quadruped moped bobsled dogsled seabed riverbed flowerbed deathbed sickbed \
     hotbed featherbed woodshed watershed bloodshed toolshed",
);

/// Verbs that need no article to show that their object follows: box *containing* keys.
static TAKING_OBJECTS: Lexicon = Lexicon::new("containing depicting wielding wearing resembling");

/// Words that follow the head when they end a phrase: knight *errant*, give *up*.
static TRAILING: Lexicon = Lexicon::new(
    "errant apparent presumptive laureate martial militant templar regnant royal incarnate elect up out off away",
);

/// Heads before which `general` and `public` are adjectives.
static OFFICES: Lexicon =
    Lexicon::new("attorney surgeon secretary governor inspector postmaster consul notary");

/// Adjectives that come before a comma in "big, red dog", or last in "sword, slightly bent".
static ADJECTIVES: Lexicon = Lexicon::new(
    "big small large little tiny huge tall short long thin thick fat old new young ancient heavy light dark pale \
     bright dull sharp blunt fine good bad poor cheap rare common plain ornate cold hot warm wet dry damp soft hard \
     red green blue black white grey gray brown yellow golden wooden rusty dusty dirty clean empty lit unlit bent \
     burnt torn dead alive asleep awake angry hungry strange quiet loud open shut whole sick rotten fresh stale",
);

pub(super) fn write(text: &str, out: &mut String) {
    let (before, head) = last_letters(&text[..head_end(text)]);
    let after = &text[before.len() + head.len()..];
    out.push_str(before);
    let is_possessive = head.eq_ignore_ascii_case("s") && before.ends_with(['\'', '’']);
    if head.is_empty() || is_possessive {
        out.push_str(head);
    } else if is_initialism(head) || head.len() == 1 {
        out.extend([head, "s"]);
    } else {
        ending(Lowered::new(head).text()).write(head, out);
    }
    out.push_str(after);
}

/// Where the phrase's head noun ends, give or take punctuation.
fn head_end(text: &str) -> usize {
    let mut words = words(text).peekable();
    let Some((mut start, mut head)) = words.next() else {
        return 0;
    };
    let first_comma = text.find(',');
    while let Some((at, word)) = words.next() {
        if first_comma == Some(start + head.len() - 1) && comma_ends_head(head, &text[at..]) {
            break;
        }
        let lowered = Lowered::new(word);
        let previous = head;
        let lowered = lowered.text();
        let is_last = words.peek().is_none();
        let is_aside =
            word.starts_with(['(', '[', '+', '—', '–']) || word == "-" || previous.ends_with(':');
        let is_title = || {
            matches!(lowered, "general" | "public") && OFFICES.has(Lowered::new(previous).text())
        };
        let follows = AFTER_HEAD.has(lowered) || (is_last && TRAILING.has(lowered)) || is_title();
        let starts_clause = words
            .peek()
            .is_some_and(|&(_, next)| starts_clause(lowered, next));
        let can_be_head = previous.contains(char::is_alphabetic) && !is_article(previous);
        if can_be_head && (is_aside || follows || starts_clause) {
            break;
        }
        if word.contains(is_letter) {
            (start, head) = (at, word);
        }
    }
    start + compound_head_end(head)
}

/// Whether what follows a word and its comma only describes it: *torch*, lit. Not so in: big, red *dog*.
fn comma_ends_head(word: &str, rest: &str) -> bool {
    let is_adjective = |text: &str| {
        let (_, last) = last_letters(text);
        let last = Lowered::new(last);
        ADJECTIVES.has(last.text()) || describes(last.text())
    };
    let mut words = rest.split_whitespace();
    let first = words.next().unwrap_or_default();
    let is_one_word = words.next().is_none();
    let is_measure = first.starts_with(|c: char| c.is_ascii_digit()) || is_article(first);
    word.contains(char::is_alphabetic)
        && (is_one_word || (!is_adjective(word) && (is_measure || is_adjective(rest))))
}

/// Whether a word in lower case is a plural in `s`, as wolves is and iris is not.
pub(super) fn is_plural_in_s(word: &str) -> bool {
    word.len() > 2 && word.ends_with('s') && ending(word) == Ending::add("")
}

/// Whether a word starts a clause about the noun before it: chest *filled* with gems, man *holding* a hat.
fn starts_clause(word: &str, next: &str) -> bool {
    // Short words such as `ring` and `thing` are nouns.
    let has_object = word.len() > 5 && word.ends_with("ing") && is_article(next);
    has_object
        || TAKING_OBJECTS.has(word)
        || (describes(word) && AFTER_HEAD.has(Lowered::new(next).text()))
}

fn describes(word: &str) -> bool {
    // Short words such as `bed` and `sled` are nouns.
    let is_participle = word.len() > 4 && word.ends_with("ed") && !word.ends_with("eed");
    DESCRIBING.has(word) || (is_participle && !NOUNS_IN_ED.has(word))
}

fn is_article(word: &str) -> bool {
    ["a", "an", "the"]
        .iter()
        .any(|article| word.eq_ignore_ascii_case(article))
}

/// The same inside a word with hyphens: *man*-at-arms and *passer*-by, but jack-in-the-*box*.
fn compound_head_end(word: &str) -> usize {
    let mut pieces = word.splitn(4, '-');
    let (Some(first), Some(second)) = (pieces.next(), pieces.next()) else {
        return word.len();
    };
    let leads = match (Lowered::new(second).text(), pieces.next()) {
        ("in", Some(third)) => !is_article(third),
        ("at" | "of" | "de", Some(_)) => true,
        ("by" | "on" | "up" | "in", None) => {
            Lowered::new(first).text().ends_with("er") && first.len() > 5
        }
        ("errant" | "martial" | "elect", None) => true,
        ("general", None) => OFFICES.has(Lowered::new(first).text()),
        _ => false,
    };
    if leads { first.len() } else { word.len() }
}

fn ending(word: &str) -> Ending {
    if let Some(plural) = IRREGULAR.form(word) {
        return Ending::swap(word, plural);
    }
    let last = word.as_bytes().last();
    if let Some(&(old, new)) = ENDINGS
        .iter()
        .find(|(old, _)| old.as_bytes().last() == last && word.ends_with(old))
    {
        return Ending::swap(old, new);
    }
    match word.as_bytes() {
        [.., b's' | b'u' | b'i', b's'] | [.., b'x' | b'z'] | [.., b'c' | b's', b'h'] => {
            Ending::add("es")
        }
        // Boots and scissors are plural already.
        [.., b's'] => Ending::add(""),
        _ if ends_in_consonant_y(word) => Ending::swap("y", "ies"),
        _ => Ending::add("s"),
    }
}
