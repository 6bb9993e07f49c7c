//! The prompt on a terminal: keys, colours and history.

use vt100::Color;

use crate::harness::{Folder, grammar};
use crate::terminal::Terminal;

const LISTS: &str = "first name :: Io\nfirst light :: dawn\nbeast :: wolf\nn :: a | b";

fn open(folder: &Folder) -> Terminal {
    Terminal::open(folder, &["-i", "main.inv", "-s", "1"])
}

#[track_caller]
fn completes(terminal: &mut Terminal, keys: &str, line: &str) {
    terminal.press(keys);
    terminal.wait_until(|terminal| terminal.last_line() == format!("› {line}"));
    terminal.press("\x15");
}

#[test]
fn tab_completes_names_suffixes_commands_and_paths() {
    let folder = grammar(LISTS).with("my tables/elves.inv", "");
    let mut terminal = open(&folder);
    completes(&mut terminal, "Hi (first n\t", "Hi (first name)");
    completes(&mut terminal, "{be\t", "{beast}");
    completes(&mut terminal, "(beast.ti\t", "(beast.title)");
    completes(&mut terminal, "(fi\tl\t", "(first light)");
    completes(&mut terminal, ":sho\tbe\t", ":show beast");
    completes(&mut terminal, ":roll 3 (be\t", ":roll 3 (beast)");
    completes(&mut terminal, ":load my\te\t", ":load my tables/elves.inv");
}

fn cell_at_start_of(terminal: &Terminal, text: &str) -> vt100::Cell {
    let rows: Vec<String> = terminal.screen().lines().map(str::to_owned).collect();
    let row = rows.iter().rposition(|row| row.contains(text)).unwrap();
    let column = rows[row][..rows[row].find(text).unwrap()].chars().count();
    terminal
        .cells()
        .cell(row as u16, column as u16)
        .unwrap()
        .clone()
}

#[test]
fn input_is_highlighted() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.press("(beast.s) (baest) [[2d6]] -- note");
    terminal.wait_for("-- note");
    let colours =
        ["(beast.s)", "(baest)", "[[2d6]]"].map(|text| cell_at_start_of(&terminal, text).fgcolor());
    assert_eq!(colours, [Color::Idx(6), Color::Idx(1), Color::Idx(2)]);
    assert!(cell_at_start_of(&terminal, "-- note").dim());
}

#[test]
fn a_reroll_highlights_what_changed() {
    let folder = grammar("n :: apple | pear");
    let mut terminal = open(&folder);
    terminal.enter("<(n.upper)>", ">\n›");
    let other = if terminal.screen().contains("APPLE") {
        "PEAR"
    } else {
        "APPLE"
    };
    terminal.enter(":reroll 1", other);
    assert!(
        cell_at_start_of(&terminal, other).underline()
            && !cell_at_start_of(&terminal, &format!("<{other}")).underline()
    );
}

#[test]
fn ctrl_c_stops_a_long_roll_and_changes_nothing() {
    let doubling: String = (0..60)
        .map(|n| format!("l{n} :: (l{0})(l{0})\n", n + 1))
        .collect();
    let folder = grammar(&format!("card :: ace\n{doubling}l60 :: \\e"));
    let mut terminal = Terminal::open(
        &folder,
        &["-i", "main.inv", "--max-steps", "9999999999999999"],
    );
    terminal.press("{card}(l0)\r");
    terminal.wait_until(|terminal| {
        terminal.screen().contains("(l0)") && terminal.cells().cursor_position().1 == 0
    });
    // Nothing shows that the roll has begun, and a Ctrl-C from before then does not count.
    terminal.press_until("\x03", |terminal| {
        terminal.screen().contains("stopped by Ctrl-C")
    });
    terminal.wait_until(|terminal| terminal.last_line() == "›");
    terminal.enter("{card}!", "ace!");
    assert_eq!(terminal.leave(), 0);
}

#[test]
fn ctrl_c_drops_a_line_an_entry_or_a_step() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.enter("beast ::", "…");
    terminal.press("half an item\x03");
    terminal.wait_until(|terminal| terminal.last_line() == "›");
    terminal.enter(":step {beast}(n)", "step ›");
    terminal.press("\x03");
    terminal.wait_until(|terminal| terminal.last_line() == "›");
    terminal.enter("{beast}!", "wolf!");
}

#[test]
fn an_empty_line_rolls_again_and_a_rule_makes_a_table() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.enter("<(beast)>", "<wolf>");
    terminal.press("beast\r---\relk\r\r");
    terminal.wait_for("beast: 1 item");
    terminal.enter("", "<elk>");
}

#[test]
fn a_paste_is_read_as_a_file() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.enter(
        "\x1b[200~tree\r\n---\r\n[1-2] oak\r\n\r\nold: (tree)s(gone)\r\n<(old)>\x1b[201~",
        "<oaks>",
    );
    assert!(!terminal.screen().contains("\ntree\ntree"));
}

#[test]
fn a_resize_loses_nothing_of_a_paste_or_a_quoted_key() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    for (columns, before, after, result) in [
        (90, "1\x1b[200~(bea", "st)\x1b[201~", "1wolf"),
        (80, "2\x16", "(beast)", "2wolf"),
    ] {
        terminal.press(before);
        terminal.wait_until(|terminal| terminal.last_line().ends_with(&before[..1]));
        terminal.resize(columns);
        terminal.enter(after, result);
    }
}

#[test]
fn a_paste_that_is_not_text_is_refused_whole() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.press("typed ");
    terminal.wait_for("typed");
    let rest = "\rbeast :: pasted\r".repeat(100);
    terminal.press([b"\x1b[200~caf\xe9 ", rest.as_bytes(), b"\x1b[201~"].concat());
    terminal.wait_until(|terminal| {
        terminal.screen().contains("is not UTF-8") && terminal.last_line() == "› typed"
    });
    terminal.enter("(beast)", "typed wolf");
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    for signal in ["TERM", "HUP"] {
        let folder = grammar(LISTS);
        assert!(open(&folder).is_sane_after(signal), "{signal}");
    }
}

#[test]
fn ctrl_c_drops_an_entry_on_a_dumb_terminal() {
    let folder = grammar(LISTS);
    let mut terminal = Terminal::start(&folder, &["-i", "main.inv"], "dumb");
    terminal.wait_for("›");
    terminal.enter("beast ::", "…");
    terminal.press_until("\x03", |terminal| terminal.last_line() == "›");
    terminal.enter("(beast)!", "wolf!");
}

#[test]
fn the_flag_and_then_the_environment_decide_on_colour() {
    let folder = Folder::new();
    let forced = ("CLICOLOR_FORCE", "1");
    for (flags, variables, has_colour) in [
        (&[][..], &[forced][..], true),
        (&[], &[("CLICOLOR_FORCE", "0")], false),
        (&[], &[forced, ("NO_COLOR", "1")], false),
        (&["--color=never"], &[forced], false),
        (&["--color", "always"], &[("NO_COLOR", "1")], true),
    ] {
        for call in ["missing.inv", "--help", "--no-such-flag"] {
            let mut command = folder.command(&[&[call], flags].concat());
            let done = command.envs(variables.iter().copied()).output().unwrap();
            let printed = [done.stdout, done.stderr].concat();
            assert_eq!(
                printed.contains(&0x1b),
                has_colour,
                "{call} {flags:?} {variables:?}"
            );
        }
    }
}

#[test]
fn history_is_kept_between_starts_and_can_be_searched() {
    let folder = grammar(LISTS);
    let mut terminal = open(&folder);
    terminal.enter("good (first light)", "good dawn");
    terminal.enter("(beast)", "wolf");
    assert_eq!(terminal.leave(), 0);
    open(&folder).enter("\x12good", "good dawn");
}
