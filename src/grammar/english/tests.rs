//! Modifiers against model-labelled word lists.

use proptest::prelude::{ProptestConfig, prop_assert, prop_assert_eq, proptest};
use proptest::test_runner::RngSeed;

use super::Modifier;

fn applied(modifier: &Modifier, text: &str) -> String {
    let mut out = String::from("kept:");
    modifier.apply(text, &mut out);
    out.strip_prefix("kept:").unwrap().to_owned()
}

/// Checks `text>result` pairs parted by commas, and reports every miss.
fn check(modifier: &Modifier, pairs: &str) {
    let pairs = pairs
        .split(',')
        .map(|pair| pair.trim().split_once('>').unwrap());
    let misses = pairs
        .map(|(text, wanted)| (applied(modifier, text), wanted))
        .filter(|(got, wanted)| got != wanted);
    assert_eq!(misses.collect::<Vec<_>>(), []);
}

/// The same for words whose result follows one pattern.
fn check_all(modifier: &Modifier, words: &str, result: impl Fn(&str) -> String) {
    let pairs: Vec<_> = words
        .split(',')
        .map(str::trim)
        .map(|word| format!("{word}>{}", result(word)))
        .collect();
    check(modifier, &pairs.join(","));
}

#[test]
fn vowel_sounds_take_an() {
    let words = "owl, elf, imp, orc, ogre, axe, urn, oubliette, aboleth, eagle, ettin, illithid, umber hulk,
        undead knight, unholy relic, uninvited guest, unimportant clue, unidentified potion, unusual map,
        unearthly glow, unopened chest, unironic hat, upturned cart, usher, ugly duck, utter fool, urchin, uruk, onion,
        onerous task, oneiric vision, hour, hourglass, heir, heirloom, honest thief, honour guard, honorary title,
        x-ray, Xbox, yttrium rod, Yggdrasil leaf, élan, æther vial, Überwolf, 8, 8th son, 80-foot pit, 11, 11th hour,
        18-year siege, 18000, 1800s coat, 800, FBI agent, NPC, RPG, MRI, SOS, HTML page, F, S-bend, M16, ORC, HOUR, URN,
        \"old\" friend, *ancient* tome, nth time, Euler path, Owl, o'clock bell";
    check_all(&Modifier::Article, words, |word| format!("an {word}"));
    assert_eq!(applied(&Modifier::Article, "<b>owl</b>"), "an <b>owl</b>");
    assert_eq!(
        applied(&Modifier::Article, "11,000-year sleep"),
        "an 11,000-year sleep"
    );
}

#[test]
fn consonant_sounds_take_a() {
    let words = "wolf, yeti, hydra, harpy, horse, hotel, history, herb, honey cake, xorn, xylophone, unicorn, uniform,
        union, unit, unique gem, universe, unanimous vote, unidirectional door, usurper, user, useful owl, usual fee,
        utensil, utopia, ukulele, uranium rod, urinal, ubiquitous rat, Ukrainian, ewe, ewer, eunuch, eulogy, European,
        one-eyed cat, one, once-great king, ouija board, 1, 7th son, 100, 110, 180-foot drop, +8 sword, UFO, US coin,
        U-turn, B, DVD, SWORD, MAP, NASA probe, FLAME, UNICORN, d8, l'épée, ñandú, 狐";
    check_all(&Modifier::Article, words, |word| format!("a {word}"));
}

#[test]
fn regular_plurals() {
    let plain = "sword, goblin, month, path, day, key, monkey, roof, chief, belief, cliff, gulf, safe, giraffe, oaf,
        piano, halo, photo, zoo, human, shaman, talisman, caiman, ottoman, mongoose, blouse, house, stomach, monarch,
        patriarch, epoch, loch, dragon, wraith, kobold, tiefling, golem, medusa, chimera, pumpkin, omen, specimen,
        lowlife, boot, booth, café, d6, NPC, A, 1990";
    check_all(&Modifier::Plural, plain, |word| format!("{word}s"));
    let hissing = "lich, witch, torch, arch, ash, leech, fox, box, sphinx, phoenix, topaz, boss, abyss, cutlass, bus,
        walrus, octopus, virus, bonus, pegasus, iris, portcullis, atlas, canvas, gas, lens, rhinoceros, hero, antihero,
        potato, echo, volcano, torpedo, go";
    check_all(&Modifier::Plural, hissing, |word| format!("{word}es"));
    let unchanged = "sheep, deer, reindeer, fish, swordfish, moose, bison, salmon, series, species, drow, undead,
        merfolk, lizardfolk, samurai, offspring, aircraft, boots, scissors, trousers, wolves, children, dice, teeth";
    check_all(&Modifier::Plural, unchanged, str::to_owned);
}

#[test]
fn irregular_plurals() {
    check(
        &Modifier::Plural,
        "harpy>harpies, fairy>fairies, spy>spies, soliloquy>soliloquies, wolf>wolves, werewolf>werewolves, elf>elves,
        dwarf>dwarves, shelf>shelves, calf>calves, half>halves, thief>thieves, leaf>leaves, loaf>loaves, hoof>hooves,
        scarf>scarves, knife>knives, midwife>midwives, life>lives, staff>staves, quarterstaff>quarterstaves, man>men,
        woman>women, swordsman>swordsmen, merman>mermen, child>children, grandchild>grandchildren, person>people,
        foot>feet, tooth>teeth, goose>geese, mouse>mice, dormouse>dormice, louse>lice, ox>oxen, die>dice, quiz>quizzes,
        cactus>cacti, fungus>fungi, magus>magi, succubus>succubi, homunculus>homunculi, sarcophagus>sarcophagi,
        larva>larvae, simulacrum>simulacra, automaton>automata, phenomenon>phenomena, codex>codices, vortex>vortices,
        oasis>oases, nemesis>nemeses, crisis>crises, axis>axes, cyclops>cyclopes, seraph>seraphim, djinni>djinn",
    );
}

#[test]
fn a_phrase_changes_at_its_head() {
    check(
        &Modifier::Plural,
        "cask of ale>casks of ale, old map of the coast>old maps of the coast, dire wolf>dire wolves,
        man in black>men in black, Knife Of Woe>Knives Of Woe, half-elf>half-elves, man-at-arms>men-at-arms,
        sister-in-law>sisters-in-law, passer-by>passers-by, cover-up>cover-ups, will-o'-the-wisp>will-o'-the-wisps,
        jack-in-the-box>jack-in-the-boxes, run-of-the-mill spy>run-of-the-mill spies, knight errant>knights errant,
        attorney general>attorneys general, orc general>orc generals, potion (healing)>potions (healing),
        sword +1>swords +1, dragon's tooth>dragon's teeth, witch who fled>witches who fled, **wolf**>**wolves**,
        wolf!>wolves!, coup de grace>coups de grace, give up>gives up, the in crowd>the in crowds, baker's>baker's",
    );
    check(
        &Modifier::Plural,
        "bag full of gold>bags full of gold, cloak made of moss>cloaks made of moss, old dog sled of ash>old dog sleds of ash,
        chest filled with gems>chests filled with gems, man holding a hat>men holding a hat, gold ring of woe>gold rings of woe,
        box containing keys>boxes containing keys, dry riverbed of bones>dry riverbeds of bones, big horned owl>big horned owls,
        black steed of night>black steeds of night, bridge across the gorge>bridges across the gorge",
    );
    check(
        &Modifier::FirstPlural,
        "wolf pack leader>wolves pack leader, fox>foxes",
    );
}

#[test]
fn regular_past_tenses() {
    let plain = "play, obey, walk, fix, row, rain, look, open, visit, offer, enter, limit, travel, revel, render, summon,
        reckon, beckon, envelop, echo, ski, kiss, need, heed, relay, belay, delay, edit, gallop, poison, arc, rest, reap,
        repair, reveal, return, remember, benefit, burn, heal, enchant, curl";
    check_all(&Modifier::Past, plain, |word| format!("{word}ed"));
    check_all(
        &Modifier::Past,
        "bake, die, lie, free, conjure, dye, behave, cleave",
        |word| format!("{word}d"),
    );
    let doubling =
        "stab, nod, beg, slam, grin, stop, stir, chat, quip, yap, squat, quiz, trek, admit, prefer, occur,
        repel, patrol, regret, equip, kidnap, unwrap, entrap, outstrip, disbar, backstab, gas";
    check_all(&Modifier::Past, doubling, |word| {
        format!("{word}{}ed", &word[word.len() - 1..])
    });
    check(
        &Modifier::Past,
        "cry>cried, scry>scried, parry>parried, panic>panicked, mimic>mimicked",
    );
}

#[test]
fn irregular_past_tenses() {
    check(
        &Modifier::Past,
        "be>was, have>had, do>did, go>went, run>ran, eat>ate, see>saw, take>took, fly>flew, flee>fled, slay>slew,
        smite>smote, weave>wove, seek>sought, fight>fought, steal>stole, sing>sang, swim>swam, say>said, pay>paid,
        cast>cast, hit>hit, read>read, forsake>forsook, become>became, behold>beheld, forget>forgot, foretell>foretold,
        overthrow>overthrew, understand>understood, undo>undid, withdraw>withdrew, mislead>misled, outrun>outran,
        rebuild>rebuilt, upset>upset, waylay>waylaid, pick up>picked up, run away>ran away, lie down>lay down,
        quietly open the door>quietly opened the door, fly home>flew home, never sleep>never slept,
        hack and slash>hacked and slashed, phase-shift>phase-shifted, stop!>stopped!",
    );
}

#[test]
fn plurals_that_are_easy_to_get_wrong() {
    check(
        &Modifier::Plural,
        "passerby>passersby, derby>derbies, ATM>ATMs, ICBM>ICBMs, API>APIs, IMP>IMPS, ELF>ELVES, advice>advice,
        sound advice>sound advice, silverware>silverware, loot>loots",
    );
    for (text, plural) in [
        ("torch, lit", "torches, lit"),
        ("iron sword, slightly bent", "iron swords, slightly bent"),
        ("rope, 50 feet", "ropes, 50 feet"),
        ("potion of speed, minor", "potions of speed, minor"),
        ("big, red dog", "big, red dogs"),
        ("grim, silent watcher", "grim, silent watchers"),
    ] {
        assert_eq!(applied(&Modifier::Plural, text), plural);
    }
}

#[test]
fn a_past_form_is_left_alone() {
    let past = "changed, ran, cried, dyed, was, went, eaten, overthrew, forgotten, agreed, picked up, fled, Stole";
    check_all(&Modifier::Past, past, str::to_owned);
    check(
        &Modifier::Past,
        "need>needed, shred>shredded, embed>embedded, wound>wounded, found>founded, relate>related, relent>relented,
        resent>resented, repent>repented, revel>reveled",
    );
}

#[test]
fn gerunds() {
    check(
        &Modifier::Gerund,
        "row>rowing, lie>lying, make>making, see>seeing, be>being, dye>dyeing, singe>singeing, argue>arguing, run>running,
        begin>beginning, forget>forgetting, open>opening, visit>visiting, panic>panicking, cry>crying, fix>fixing,
        sing>singing, running>running, hack and slash>hacking and slashing, quietly sit down>quietly sitting down, GO>GOING",
    );
}

#[test]
fn possessives() {
    check(
        &Modifier::Possessive,
        "Iris>Iris's, the wolves>the wolves', The Wolves>The Wolves', James>James's, boss>boss's, children>children's,
        Silas>Silas's, atlas>atlas's, *Ann*>*Ann's*, Ann's>Ann's, wolves'>wolves', NPC>NPC's, WOLF>WOLF'S, it>its,
        She>Her, they>their, >",
    );
}

#[test]
fn numbers_in_words() {
    check(
        &Modifier::Words,
        "0>zero, 21>twenty-one, 40>forty, 115>one hundred and fifteen, 1001>one thousand and one, -3>minus three,
        2.05>two point zero five, 2300000>two million three hundred thousand, 3 owls.>three owls., 21st>twenty-first,
        d6>d6, many>many",
    );
    check(
        &Modifier::Ordinal,
        "1>1st, 2>2nd, 3>3rd, 11>11th, 21>21st, 112>112th, twenty-one>twenty-first, Twelve>Twelfth, forty>fortieth,
        one hundred>one hundredth, level 3>level 3rd, 21st>21st, 2.5>2.5, stone>stone",
    );
    check(
        &Modifier::Signed,
        "2>+2, 0>+0, -1>-1, +3>+3, 1.5 kg>+1.5 kg, owl>owl",
    );
    for (suffix, result) in [
        ("first 2", "ro"),
        ("last 3", "sé!"),
        ("skip 9", ""),
        ("reverse", "!ésor"),
    ] {
        assert_eq!(
            applied(&Modifier::from_suffix(suffix).unwrap(), "rosé!"),
            result
        );
    }
    check(&Modifier::Length, "akka>4, e\u{301}te>3, >0");
}

#[test]
fn letter_case_is_kept() {
    check(
        &Modifier::Plural,
        "Wolf>Wolves, WOLF>WOLVES, OX>OXEN, Person>People, SPY>SPIES, McDuff>McDuffs",
    );
    check(
        &Modifier::Past,
        "Go>Went, GO>WENT, Eat>Ate, STOP>STOPPED, Cry>Cried",
    );
}

#[test]
fn letter_case_changes() {
    check(
        &Modifier::Capital,
        "old McDuff>Old McDuff, éclair>Éclair, \"run\">\"Run\", 8 owls>8 owls, ﬁre>Fire, >",
    );
    check(
        &Modifier::Title,
        "the half-elf's 2nd NPC>The Half-Elf's 2nd NPC, 'tis so>'Tis So, e\u{301}te>E\u{301}te",
    );
    check(&Modifier::Upper, "straße>STRASSE, owl>OWL");
    check(&Modifier::Lower, "ΟΔΟΣ>οδος, OWL>owl");
}

#[test]
fn tracery_punctuates_and_replaces() {
    assert_eq!(
        ["so", "so!"].map(|text| applied(&Modifier::Comma, text)),
        ["so,", "so!"]
    );
    assert_eq!(applied(&Modifier::InQuotes, "so"), "\"so\"");
    check(
        &Modifier::from_tracery("replace", &["an", "o"]).unwrap(),
        "banana>booa, fig>fig",
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4), failure_persistence: None, cases: 1000, ..ProptestConfig::default()
    })]

    #[test]
    fn inflection_keeps_the_words_of_any_text(text in "(of|man|go|the|and|[a-zA-Zéİß狐8<>'(+ \n-]|\\PC){0,12}") {
        for modifier in [Modifier::Plural, Modifier::Past, Modifier::FirstPlural, Modifier::Capital, Modifier::Title] {
            prop_assert_eq!(applied(&modifier, &text).split_whitespace().count(), text.split_whitespace().count());
        }
        prop_assert!(applied(&Modifier::Article, &text).ends_with(text.trim_start()));
    }
}
