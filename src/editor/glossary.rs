//! What each word and sign of the three languages means, in a sentence or two.

/// Each entry has its spellings, with blanks between them, and their meaning.
pub(super) struct Glossary(&'static [(&'static str, &'static str)]);

impl Glossary {
    pub(super) fn words<'a>(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let entries: &'a [(&'a str, &'a str)] = self.0;
        entries.iter().flat_map(|(words, _)| words.split(' '))
    }

    pub(super) fn meaning(&self, word: &str) -> Option<&'static str> {
        let mut entries = self.0.iter();
        let (_, meaning) = entries.find(|(words, _)| words.split(' ').any(|own| own == word))?;
        Some(meaning)
    }
}

#[rustfmt::skip]
pub(super) const DIRECTIVES: Glossary = Glossary(&[
    (":load", "Brings in the lists of another file, without its output. The path starts from this file's folder."),
    (":dialect", "Reads this file as `2015` or `2017`, whichever it looks like."),
    (":input", "A value that `--set` and `:set` can change. With one item it takes any text; with several, one of them."),
    (":text", "Prints every line up to `:end` as it stands; references and dice still work. `:text NAME` makes that a list's one item."),
    (":end", "Ends a block of `:text`."),
]);

#[rustfmt::skip]
pub(super) const SIGNS: Glossary = Glossary(&[
    ("::", "Defines a list. An item is rolled each time it is picked."),
    (":!", "Rolls every item now. The texts are the list."),
    ("<-", "Picks one item now, which is rolled each time it is used."),
    ("<!", "Picks one item and rolls it now. The text is kept."),
    ("*", "Repeats a reference, as in `(beast * 3 and)`. At the start of an item, `(* 2)` multiplies its weight."),
    ("@", "Gives the row for a number, as in `(mood @ 7)`."),
]);

#[rustfmt::skip]
pub(super) const SUFFIXES: Glossary = Glossary(&[
    ("a A", "Puts the article, a or an, before it: an owl, a unicorn. Alone, `(.a)` is the article for the next word."),
    ("s", "Makes it plural: wolves, bottles of rum. Alone, `(.s)` does so to the word before, unless the last number is 1."),
    ("ed", "Makes it past tense: played, fought."),
    ("ing", "Makes it a present participle: rowing, lying."),
    ("poss", "Makes it possessive: Iris's, the wolves'."),
    ("cap", "Capitalises its first letter: Snowy owl."),
    ("title", "Puts it in title case, with a capital for each main word: Snowy Owl."),
    ("upper", "Puts it in upper case: SNOWY OWL."),
    ("lower", "Puts it in lower case: snowy owl."),
    ("words", "Spells a number out: twenty-one."),
    ("th", "Makes a number an ordinal: 21st, or twenty-first after `.words`."),
    ("signed", "Gives a number its sign: +2."),
    ("length", "Gives its number of characters."),
    ("trim", "Takes the blanks off its ends."),
    ("reverse", "Writes its characters backwards."),
    ("first", "Keeps so many characters from its start: `.first 3`."),
    ("last", "Keeps so many characters from its end: `.last 3`."),
    ("skip", "Drops so many characters from its start: `.skip 1`."),
    ("replace", "Replaces every occurrence of one text by another: `.replace \"kk\" \"k\"`."),
]);

#[rustfmt::skip]
pub(super) const LIST_KEYWORDS: Glossary = Glossary(&[
    ("if", "`(if TEST: this | that)` takes one branch. At the start of an item, `(if TEST)` keeps it in play only while the test holds."),
    ("where", "Keeps to the results that pass a test, in which `(it)` is the candidate."),
    ("it", "The candidate that `where` is testing."),
    ("not", "Holds if the comparison after it does not."),
    ("and", "After a count, joins the items as a, b and c. In a test, both sides must hold."),
    ("or", "After a count, joins the items as a, b or c. In a test, either side must hold."),
    ("lines", "Puts each item of a repeat on a line of its own."),
    ("spaces", "Joins the items of a repeat with spaces."),
    ("joined", "Joins the items of a repeat with nothing between them."),
    ("distinct", "Takes no item twice in this repeat, and leaves the list whole."),
    ("sorted", "Puts the items of a repeat in order: numbers by value, text by alphabet."),
]);

#[rustfmt::skip]
pub(super) const RULE_KEYWORDS: Glossary = Glossary(&[
    ("TO", "Begins a procedure, of rules or of turtle commands. One of rules starts from its own name."),
    ("END", "Ends a procedure."),
    ("R", "A rule: `R [LEFT] [RIGHT]` replaces the words on the left by those on the right, in which `( )` chooses one."),
    ("R.ONCE RONCE", "A rule that makes one choice for every match in a pass."),
    ("CONTROL", "Changes how this procedure runs."),
    ("RESCAN", "A rule also looks at what it has just put in."),
    ("ONE.PASS", "Goes through the rules only once."),
    ("PASSES", "Goes through the rules so many times at most."),
    ("PROSE", "Joins punctuation to its word, and capitalises sentences."),
    ("HEADING", "The way that the turtle faces at the start, in degrees clockwise from up."),
    ("TEMPO", "How fast the tune is played, in beats a minute."),
    ("SAY", "Runs a procedure, and prints the words."),
    ("DRAW DOIT", "Runs a procedure, and has the turtle draw the words."),
    ("PLAY", "Runs a procedure, and plays the words as a tune."),
    ("WITH", "Plays another procedure at the same time, as a second voice."),
    ("*", "On the left of a rule, the shortest run of words that fits. On the right, that run."),
]);

#[rustfmt::skip]
pub(super) const TURTLE: Glossary = Glossary(&[
    ("FD FORWARD", "Moves the turtle forward by the number after it."),
    ("BK BACK BACKWARD", "Moves the turtle back by the number after it."),
    ("RT RIGHT", "Turns the turtle right by so many degrees."),
    ("LT LEFT", "Turns the turtle left by so many degrees."),
    ("PU PENUP", "Lifts the pen, so that the turtle moves without drawing."),
    ("PD PENDOWN", "Lowers the pen, so that the turtle draws again."),
    ("MARK", "Writes the word after it where the turtle stands."),
    ("PUSH", "Remembers where the turtle is, and which way it faces."),
    ("POP", "Takes the turtle back to the last `PUSH`."),
    ("REPEAT", "Does the commands in the brackets so many times: `REPEAT 4 [FD 10 RT 90]`."),
]);

#[rustfmt::skip]
pub(super) const MUSIC: Glossary = Glossary(&[
    ("REST", "In a tune, silence for the length after it."),
    ("8TH", "In a tune, an eighth note."),
    ("Q", "In a tune, a quarter note."),
    ("H", "In a tune, a half note."),
    ("DH", "In a tune, a dotted half note."),
    ("W", "In a tune, a whole note."),
]);

#[rustfmt::skip]
pub(super) const STORY_KEYWORDS: Glossary = Glossary(&[
    ("story", "The story's title. A number after it is the seed."),
    ("use", "Brings in a file of lists, or another story's types, state and goals."),
    ("type", "Declares the attributes that entities of a type may have."),
    ("relationship", "Declares an attribute that relationships may have."),
    ("required", "Every entity of the type must have this attribute."),
    ("state", "The world at the start."),
    ("goal", "Something that can happen. Without parameters it is on the menu whenever it can be satisfied; with them, other goals call it."),
    ("strategy", "One way to satisfy a goal: statements that must all succeed. Strategies are tried in random order."),
    ("gendered", "Gives the first, second or third word, as its entity's `gender` is male, female or any other."),
    ("?=", "Succeeds if the condition is true, and binds the names before it to entities of which it is."),
    ("?", "Succeeds if the condition is true of every entity of these types."),
    (":=", "Sets an attribute."),
    ("+=", "Adds members to a set."),
    ("-=", "Takes members out of a set."),
    ("->", "The relationship of the left entity to the right one."),
    ("<->", "The relationship that two entities have both ways."),
    ("#", "The number of members in a set."),
    ("and &&", "True if both sides are."),
    ("or ||", "True if either side is."),
    ("not !", "True if what follows is false."),
    ("union", "The members of either set."),
    ("intersection", "The members of both sets."),
    ("difference", "The members of the left set that are not in the right one."),
    ("subset", "True if every member of the left set is in the right one."),
    ("superset", "True if every member of the right set is in the left one."),
    ("empty", "The set with no members, which is the value of any attribute that is not set."),
    ("true false", "A boolean."),
]);

#[rustfmt::skip]
pub(super) const VALUE_TYPES: Glossary = Glossary(&[
    ("boolean", "The type of an attribute that is `true` or `false`."),
    ("number", "The type of an attribute that is a decimal number."),
    ("string", "The type of an attribute that is text."),
    ("set", "The type of an attribute that may hold any value."),
]);

#[rustfmt::skip]
pub(super) const PRONOUNS: Glossary = Glossary(&[
    ("sub Sub", "The pronoun for its `gender`: he, she, it, they."),
    ("obj Obj", "The pronoun for its `gender`: him, her, it, them."),
    ("pos Pos", "The pronoun for its `gender`: his, hers, its, theirs."),
    ("det Det", "The pronoun for its `gender`: his, her, its, their."),
    ("ref Ref", "The pronoun for its `gender`: himself, herself, itself, themselves."),
]);

#[rustfmt::skip]
pub(super) const HELPERS: Glossary = Glossary(&[
    ("if", "Narrates its block if the value is true or has members."),
    ("unless", "Narrates its block if the value is false or empty."),
    ("else", "What is narrated otherwise."),
    ("with", "Narrates its block with the value's attributes at hand."),
    ("each", "Narrates its block for each member of a set."),
    ("gendered", "Gives the first, second or third word, as the entity's `gender` is male, female or any other."),
    ("roll", "Rolls Invocat text against the lists that the story uses."),
]);

#[cfg(test)]
mod tests {
    use super::SUFFIXES;
    use crate::grammar::english::Modifier;

    #[test]
    fn every_suffix_has_a_meaning() {
        for suffix in Modifier::SUFFIXES {
            assert!(SUFFIXES.meaning(suffix).is_some(), "{suffix}");
        }
    }
}
