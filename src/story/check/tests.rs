//! Tests of what is found without playing.

use super::Strictness;
use crate::story::testing::{load, messages, outcomes};

fn found(text: &str, strictness: Strictness) -> Vec<String> {
    messages(load(text, &[], strictness).1)
}

#[test]
fn check_finds_each_kind_of_slip() {
    let text = "state { cook sam { name := \"Sam\" } pot urn { full := true } sam <-> urn { owns := true } }
        goal dine() { strategy {
          stirr(sam)
          stir()
          stir(urn)
          cok other ?= other.name == som.name
          \"{{guest.name}} {{sam.nmae}} {{sam.sub}}\"
          ?= sam.full && (sam->urn).owns
        } }
        goal stir(cook cook) { strategy { cook cook { } n := 1 } }
        goal wash(pot pot) { strategy { wash(pot) } }";
    assert_eq!(
        found(text, Strictness::Check),
        [
            "3: no goal is called `stirr`",
            "4: `stir` takes 1 argument, but is given 0",
            "6: no entity is called `som` here",
            "7: no entity is called `guest` here",
            "5: wrong arguments for `stir`: `urn` is an entity of type `pot`, not of type `cook`",
            "10: `cook` already names an entity, so a new one cannot be called that",
            "10: `n` is not an attribute, so it cannot be set",
            "6: no entity has the type `cok`",
            "7: `nmae` is read but never set on any `cook`",
            "7: `sub` needs a `gender`, which is never set on any `cook`",
            "8: `full` is read but never set on any `cook`",
            "8: `owns` is read but never set on any `->` relationship",
            "11: the goal `wash` is never called",
        ]
    );
    assert!(!load(text, &[], Strictness::Play).1.has_errors());
}

#[test]
fn a_sound_story_gets_no_warning() {
    let text = "state { cook sam { gender := \"male\" pot own { } } }
        goal dine() { strategy {
          guest new { tags += \"late\" }
          sam.own.full := true
          pot any ?= any.full
          seat(new)
          \"{{#each new.tags as |tag|}}{{tag}}{{@index}}{{/each}} {{#with sam}}{{Sub}} {{own.full}} {{new.tags}}{{/with}}\"
        } }
        goal seat(guest guest) { strategy { } }";
    assert_eq!(found(text, Strictness::Check), [""; 0]);
    assert_eq!(
        found(
            "goal seat(guest guest) { strategy { ?= guest.hungry } }",
            Strictness::Check
        ),
        [""; 0]
    );
}

#[test]
fn declared_types_are_held_to_before_play() {
    let text = "type cook { name: string, age: number boss: cook, tags: set, pot: pott }
        relationship trust: number
        state { pot urn { any := 1 } cook sam { name := 7 boss := urn tags := 1 age := empty } }
        goal g() { strategy {
          sam.boss.agee := 1
          sam.age += 1
          ?= sam.name > 3 && sam.age == \"old\" && sam.age
          (sam->sam).trust := true
          (sam<->sam).trusts := 1
          \"{{sam.Sub}} {{sam.boss.nick}}\"
          ?= 1 + \"a\" == urn.any
        } }";
    assert_eq!(
        found(text, Strictness::Play),
        [
            "1: no type is called `pott`",
            "3: `name` is declared as a string, but is given a number",
            "3: `boss` is declared as an entity of type `cook`, but is given an entity of type `pot`",
            "5: the type `cook` has no attribute `agee`",
            "6: `sam.age` is declared as a number, but `+=` and `-=` change sets",
            "7: `sam.name` is declared as a string, but is used as a number",
            "7: `sam.age` is declared as a number, but is used as a string",
            "7: `sam.age` is declared as a number, but is used as a boolean",
            "8: `(sam->sam).trust` is declared as a number, but is given a boolean",
            "9: no relationship is declared with the attribute `trusts`",
            "10: the type `cook` has no attribute `nick`",
        ]
    );
}

#[test]
fn what_cannot_be_known_before_play_is_refused_in_it() {
    let text = "type cook { age: number } state { cook sam { } jar jar { holds := \"jam\" size := 2 } }
        goal g() { strategy { sam.age := jar.holds \"jam\" } strategy { sam.age := jar.size \"{{sam.age}}\" } }";
    assert_eq!(outcomes(text), ["2"]);
}

#[test]
fn a_broken_file_raises_no_false_alarms() {
    assert_eq!(
        found(
            "goal g() { strategy { h() } } goal h( { }",
            Strictness::Check
        ),
        ["1: expected `)`, but found `{`"]
    );
}
