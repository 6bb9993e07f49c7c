//! Tests that the indexed search finds what trying every combination finds, fairly and cheaply.

use std::collections::BTreeSet;

use super::{Cursor, Probe};
use crate::chance::Generator;
use crate::story::evaluate::Evaluator;
use crate::story::program::Action;
use crate::story::runtime::{Purpose, Runtime};
use crate::story::testing::{limits, story, tally};
use crate::story::world::EntityId;

fn pick<'a>(random: &mut Generator, among: &[&'a str]) -> &'a str {
    among[random.index(among.len())]
}

fn random_condition(random: &mut Generator, depth: u32) -> String {
    let shapes = [
        "(A<->B).f",
        "(A<->B).f == true",
        "(A->B).f != empty",
        "(A->B).f == empty",
        "(A<->B).n > 0",
        "#(A->B).n < 1",
        "A subset (A->B).who",
        "(A->B).who.n == 1",
        "(A.next<->B).f != true",
        "A == B",
        "A != B",
        "A == B.next",
        "A.n == B.n",
        "A.n != B.n + 1",
        "A.n < B.n",
        "A.n == 1",
        "A.pals superset B",
        "A subset B.pals",
        "A.flag",
        "true",
    ];
    match if depth == 0 { 9 } else { random.below(10) } {
        0..=3 => {
            format!(
                "({} && {})",
                random_condition(random, depth - 1),
                random_condition(random, depth - 1)
            )
        }
        4..=6 => {
            format!(
                "({} || {})",
                random_condition(random, depth - 1),
                random_condition(random, depth - 1)
            )
        }
        7 => format!("!({})", random_condition(random, depth - 1)),
        _ => {
            let names = ["x", "y", "z", "x", "y", "z", "e0"];
            pick(random, &shapes)
                .replace('A', pick(random, &names))
                .replace('B', pick(random, &names))
        }
    }
}

fn random_state(random: &mut Generator) -> String {
    let shapes = [
        "(A<->B).f := true",
        "(A->B).f := true",
        "(A<->B).f := false",
        "(A<->B).n := 1",
        "(A->B).n := 0",
        "(A->B).who := A",
        "A.next := B",
        "A.n := 0",
        "A.n := 1",
        "A.n := 2",
        "A.pals += B",
        "A.flag := true",
    ];
    let names = ["e0", "e1", "e2", "e3", "e4", "odd"];
    let facts = (0..random.below(50)).map(|_| {
        pick(random, &shapes)
            .replace('A', pick(random, &names))
            .replace('B', pick(random, &names))
    });
    format!(
        "state {{ p e0 {{}} p e1 {{}} q odd {{}} p e2 {{}} p e3 {{}} p e4 {{}} {} }}",
        facts.collect::<Vec<_>>().join("\n")
    )
}

#[test]
fn the_search_agrees_with_trying_every_member() {
    for seed in 0..400 {
        let mut random = Generator::from_key(seed);
        let state = random_state(&mut random);
        let condition = random_condition(&mut random, 1 + seed as u32 % 3);
        let story = story(&format!(
            "{state} goal g() {{ strategy {{ p x, p y, p z ? {condition} = {condition} }} }}"
        ));
        let Action::Query(query) = &story.goals[0].strategies[0].statements[0].action else {
            panic!("not a query")
        };
        let limits = limits(1_000_000);
        let mut runtime = Runtime::new(&story, &limits);
        runtime.open(&story, 0).unwrap();
        let slots = &mut [EntityId::NONE; 3];
        let evaluator = &mut Evaluator::default();
        let budget = &mut limits.budget();
        let probe = &mut Probe {
            world: &runtime.state.world,
            slots,
            rolled: &[],
            evaluator,
            budget,
        };

        let mut expected = BTreeSet::new();
        for member in 0..125 {
            query.bind(member, probe).unwrap();
            expected.extend(
                probe
                    .holds(&query.some)
                    .unwrap()
                    .then(|| probe.slots.to_vec()),
            );
        }
        let mut cursor = Cursor::new(query, probe.world);
        let mut found = Vec::new();
        while cursor.next(query, probe, &mut random).unwrap() {
            found.push(probe.slots.to_vec());
        }
        found.sort();
        assert_eq!(found, Vec::from_iter(expected), "{condition}");
        assert_eq!(
            query.find_exception(probe).unwrap(),
            found.len() < 125,
            "{condition}"
        );
        assert!(
            found.len() == 125 || !probe.holds(&query.every).unwrap(),
            "{condition}"
        );
    }
}

#[test]
fn members_are_equally_likely_however_they_are_found() {
    for crowd in [0, 6, 40] {
        let extras: String = (0..crowd).map(|n| format!("p extra{n} {{ }} ")).collect();
        let text = format!(
            "state {{ p a {{}} p b {{}} p c {{}} p d {{}} {extras} a->b {{ f := true }} a->c {{ f := true }} a->d {{ f := true }} d->b {{ f := true }} }}
             goal g() {{ strategy {{ p x, p y ?= (x->y).f \"{{{{x}}}}{{{{y}}}}\" }} }}"
        );
        let tally = tally(&story(&text), 2000);
        assert_eq!(Vec::from_iter(tally.keys()), ["ab", "ac", "ad", "db"]);
        assert!(
            tally.values().all(|times| (420..=580).contains(times)),
            "{tally:?}"
        );
    }
}

#[test]
fn a_large_world_is_searched_in_few_steps() {
    let entities = (0..500).map(|n| format!("p e{n} {{ n := {n} next := e{} }}\n", (n + 1) % 500));
    let links = (0..499).map(|n| format!("e{n} -> e{} {{ f := true }}\n", n + 1));
    let queries = [
        ("?= (x->y).f && (y->z).f && z.n == 400", true),
        (
            "?= (z->y).f == true && (x->z).f != empty && x.n > y.n",
            false,
        ),
        (
            "?= ((x->y).f == true || (y->x).f == true) && (y<->z).f",
            false,
        ),
        ("?= x != y && y != z && x != z", true),
        ("?= x.n >= 0 && y.n >= 0 && z.n < 0", false),
        (
            "?= x.next == y && y.n + 1 == z.n && z.next.next == x",
            false,
        ),
        ("? x.n >= 0 && y.n >= 0 && z.n >= 0", true),
        ("? !((x->y).f == true && (y->z).f == true) || x != z", true),
    ];
    let goals = (0..)
        .zip(queries)
        .map(|(n, (query, _))| format!("goal g{n}() {{ strategy {{ p x, p y, p z {query} }} }}\n"));
    let story = story(&format!(
        "state {{ {} }} {}",
        entities.chain(links).collect::<String>(),
        goals.collect::<String>()
    ));
    let mut runtime = Runtime::new(&story, &limits(20_000));
    runtime.open(&story, 0).unwrap();
    for (goal, (query, holds)) in story.choices().zip(queries) {
        let outcome = runtime
            .plan(&story, goal, Purpose::Trial)
            .map(|scene| scene.is_some());
        assert_eq!(outcome.ok(), Some(holds), "{query}");
    }
}
