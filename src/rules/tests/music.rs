//! Tunes, read back from what is written.

use std::io::Cursor;

use midly::{MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use super::Loaded;
use crate::rules::{Output, Tune};

const TUNE: &str = "C H e q REST 8TH F# 8th A DH CC W REST Q";
/// The key, start and length of each note, in eighths.
const NOTES: [(u8, u32, u32); 5] = [(60, 0, 4), (64, 4, 2), (66, 7, 1), (69, 8, 6), (72, 14, 8)];

fn playing(words: &str) -> Loaded {
    Loaded::sound(&format!("TO S\nR [S] [{words}]\nEND\nPLAY S"))
}

fn tune(words: &str) -> Tune {
    let Ok(Output::Tune(tune)) = playing(words).run(0, 0) else {
        panic!("no tune")
    };
    tune
}

#[test]
fn bars_hold_four_quarters_and_long_notes_are_tied() {
    assert_eq!(
        tune(TUNE).bars().unwrap(),
        "| C H  E Q  REST 8TH  F# 8TH | A DH  CC Q~ | CC DH  REST Q |"
    );
    assert_eq!(
        tune(&"C W ".repeat(5)).bars().unwrap(),
        "| C W | C W | C W | C W |\n| C W |"
    );
}

#[test]
fn midi_has_the_pitches_and_lengths() {
    let bytes = tune(TUNE).midi().unwrap();
    let file = Smf::parse(&bytes).unwrap();
    let Timing::Metrical(per_quarter) = file.header.timing else {
        panic!("no beat")
    };
    let mut now = 0;
    let mut start = 0;
    let mut notes = Vec::new();
    let mut end = 0;
    for event in &file.tracks[0] {
        now += event.delta.as_int() * 2 / u32::from(per_quarter.as_int());
        match event.kind {
            TrackEventKind::Midi {
                message: MidiMessage::NoteOn { .. },
                ..
            } => start = now,
            TrackEventKind::Midi {
                message: MidiMessage::NoteOff { key, .. },
                ..
            } => notes.push((key.as_int(), start, now - start)),
            TrackEventKind::Meta(MetaMessage::EndOfTrack) => end = now,
            _ => {}
        }
    }
    assert_eq!((&notes[..], end), (&NOTES[..], 24));
}

#[test]
fn wav_has_the_pitches_and_lengths() {
    let mut reader = hound::WavReader::new(Cursor::new(tune(TUNE).wav().unwrap())).unwrap();
    let rate = reader.spec().sample_rate;
    let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
    let eighths = |start: u32, length: u32| {
        &samples[(start * rate / 4) as usize..((start + length) * rate / 4) as usize]
    };
    assert_eq!(samples.len(), 6 * rate as usize);
    assert!(
        eighths(6, 1)
            .iter()
            .chain(eighths(22, 2))
            .all(|&sample| sample == 0)
    );
    for (key, start, length) in NOTES {
        let cycles = eighths(start, length)
            .windows(2)
            .filter(|pair| pair[0] < 0 && pair[1] >= 0)
            .count();
        let wanted = 440.0 * 2_f64.powf((f64::from(key) - 69.0) / 12.0) * f64::from(length) / 4.0;
        assert!(
            (cycles as f64 - wanted).abs() < 1.5,
            "key {key}: {cycles} cycles, not {wanted}"
        );
    }
}

#[test]
fn faulty_notes_are_all_reported() {
    let expected = [
        "2: `X` is not a note or a length",
        "2: the note `C` has no length after it",
        "2: the length `H` has no note before it",
        "2: `LONG` is not a note or a length",
    ];
    assert_eq!(playing("X Q C D Q H E LONG").errors(), expected);
}

#[test]
fn a_sound_too_long_to_hold_is_refused() {
    assert_eq!(tune(&"C W ".repeat(400)).wav().unwrap_err().code(), "limit");
}

#[test]
fn a_tune_serialises_as_notes() {
    let expected = serde_json::json!({
        "quarters_per_minute": 120,
        "voices": [[
            {"pitch": "C#", "key": 61, "eighths": 4},
            {"pitch": "REST", "key": null, "eighths": 1},
        ]],
    });
    assert_eq!(
        serde_json::to_value(tune("c# H REST 8TH")).unwrap(),
        expected
    );
}
