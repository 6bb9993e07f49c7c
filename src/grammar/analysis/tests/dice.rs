//! Exact odds of dice, against enumerations that share no code with them.

use std::collections::BTreeMap;

use super::{chance_of, is_near, load, odds_of, parse_of};
use crate::chance::Generator;
use crate::chance::dice::{Dice, Scratch};

const MAX_STEPS: u64 = 10_000_000;
const SAMPLES: u32 = 4000;

/// Holds the odds, `parse`, the bounds and real throws to `total` over every fall of dice with these sides.
fn check(text: &str, sides: &[i64], total: impl Fn(&[i64]) -> Option<f64>) {
    let mut falls = vec![Vec::new()];
    for &sides in sides {
        let with_face = |fall: Vec<i64>| (1..=sides).map(move |face| [&fall[..], &[face]].concat());
        falls = falls.into_iter().flat_map(with_face).collect();
    }
    let totals: Vec<f64> = falls.iter().filter_map(|fall| total(fall)).collect();
    let mut truth = BTreeMap::<String, f64>::new();
    for total in &totals {
        *truth.entry((total + 0.0).to_string()).or_default() += 1.0 / totals.len() as f64;
    }

    let grammar = load(&format!("[[{text}]]"));
    let odds = odds_of(&grammar, 1000, MAX_STEPS).unwrap();
    assert_eq!(odds.outcomes.len(), truth.len(), "{text}");
    for outcome in &odds.outcomes {
        let wanted = truth[&outcome.text];
        let parsed = chance_of(&parse_of(&grammar, &outcome.text, MAX_STEPS).unwrap());
        assert!(
            is_near(outcome.chance.to_f64(), wanted),
            "{text}: {outcome:?}"
        );
        assert!(is_near(parsed, wanted), "{text}: {outcome:?}");
    }

    let dice = Dice::parse(text).unwrap();
    let bounds = dice.bounds();
    let bounds = *bounds.start() as f64..=*bounds.end() as f64;
    assert!(totals.iter().all(|total| bounds.contains(total)), "{text}");
    let mut generator = Generator::from_key(5);
    let mut seen = BTreeMap::<String, f64>::new();
    for _ in 0..SAMPLES {
        let mut steps = MAX_STEPS;
        let total = dice.roll(&mut generator, &mut steps, &mut Scratch::default());
        *seen.entry(total.unwrap().to_string()).or_default() += 1.0 / f64::from(SAMPLES);
    }
    for (total, share) in seen {
        assert!((share - truth[&total]).abs() < 0.035, "{text}: {total}");
    }
}

fn sorted(fall: &[i64]) -> Vec<i64> {
    let mut fall = fall.to_vec();
    fall.sort_unstable();
    fall
}

fn sum(faces: &[i64]) -> Option<f64> {
    Some(faces.iter().sum::<i64>() as f64)
}

fn count(faces: &[i64], meets: fn(i64) -> bool) -> Option<f64> {
    Some(faces.iter().filter(|&&face| meets(face)).count() as f64)
}

#[test]
fn dropping_and_keeping() {
    for text in ["4d6dl1", "4d6dl", "4d6k3", "4d6d1", "4d6-L"] {
        check(text, &[6; 4], |fall| sum(&sorted(fall)[1..]));
    }
    check("4d6dh2", &[6; 4], |fall| sum(&sorted(fall)[..2]));
    check("3d4-H", &[4; 3], |fall| sum(&sorted(fall)[..2]));
    check("2d4dl5", &[4; 2], |_| Some(0.0));
    check("(d3)d4dl", &[3, 4, 4, 4], |fall| {
        sum(&sorted(&fall[1..=fall[0] as usize])[1..])
    });
}

#[test]
fn rerolling() {
    // To throw until it stops is to leave out the falls in which it would go on.
    check("3d6r1", &[6; 3], |fall| {
        sum(fall).filter(|_| !fall.contains(&1))
    });
    check("2d6r3", &[6; 2], |fall| {
        sum(fall).filter(|_| !fall.contains(&3))
    });
    check("3d6r<3", &[6; 3], |fall| {
        sum(fall).filter(|_| sorted(fall)[0] >= 3)
    });
    check("d6r6!", &[5], sum);
    let once = |pair: &[i64]| if pair[0] < 3 { pair[1] } else { pair[0] };
    check("2d6ro<3", &[6; 4], |fall| {
        sum(&[once(fall), once(&fall[2..])])
    });
    check("2d4ro<=2kh", &[4; 4], |fall| {
        Some(once(fall).max(once(&fall[2..])) as f64)
    });
}

#[test]
fn counting_successes() {
    check("3d10>=7", &[10; 3], |fall| count(fall, |face| face >= 7));
    check("3d6>4", &[6; 3], |fall| count(fall, |face| face > 4));
    check("3d6<2", &[6; 3], |fall| count(fall, |face| face < 2));
    check("3d6<=2", &[6; 3], |fall| count(fall, |face| face <= 2));
    check("4d4kl2=3", &[4; 4], |fall| {
        count(&sorted(fall)[..2], |face| face == 3)
    });
    check("3dF=-1", &[3; 3], |fall| count(fall, |face| face == 1));
}

#[test]
fn functions_and_decimals() {
    check("max(d6, d4, 3)", &[6, 4], |fall| {
        Some(fall[0].max(fall[1]).max(3) as f64)
    });
    check("min(d6,d4)", &[6, 4], |fall| {
        Some(fall[0].min(fall[1]) as f64)
    });
    check("abs(d6 – d4)", &[6, 4], |fall| {
        Some((fall[0] - fall[1]).abs() as f64)
    });
    let half = |fall: &[i64]| (fall[0] - 4) as f64 / 2.0;
    check("(d8-4) ÷ 2.0", &[8], |fall| Some(half(fall)));
    check("round((d8-4)/2.0)", &[8], |fall| Some(half(fall).round()));
    check("floor((d8-4)/2.0)", &[8], |fall| Some(half(fall).floor()));
    check("ceil((d8-4)/2.0)", &[8], |fall| Some(half(fall).ceil()));
    check("d4[fire] x 1,000 + 0.25 * d4[cold]", &[4, 4], |fall| {
        Some(fall[0] as f64 * 1000.0 + fall[1] as f64 / 4.0)
    });
}

#[test]
fn digits() {
    check("d66", &[6; 2], |fall| Some((fall[0] * 10 + fall[1]) as f64));
    check("d666", &[6; 3], |fall| {
        Some((fall[0] * 100 + fall[1] * 10 + fall[2]) as f64)
    });
    check("1d66", &[66], sum);
}

#[test]
fn a_die_that_is_rerolled_may_explode() {
    let grammar = load("[[d3r1!]]");
    for (total, chance) in [("2", 0.5), ("5", 0.25), ("8", 0.125), ("4", 0.0)] {
        let parsed = parse_of(&grammar, total, MAX_STEPS).unwrap();
        assert!(is_near(chance_of(&parsed), chance), "{total}");
    }
}
