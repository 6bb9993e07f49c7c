//! Short or repetitive text that must not take much time or memory.

use super::{run, runs};

#[test]
fn a_roller_too_long_to_write_out_is_printed() {
    let many_digits = format!("1d{}%", "6".repeat(60_000));
    for formula in ["0d6!99999999999", &many_digits] {
        let roller = format!("`dice: {formula}`");
        let (_, found) = runs("t.md", &roller, 0);
        assert_eq!(found, ["warning unread-roller 1"]);
    }
    assert_eq!(run("t.md", "`dice: 1d111%`"), "111");
}
