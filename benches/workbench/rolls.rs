//! `:new` and re-rolls with dependants, among 10,000 lists.

use crate::measure::{Bench, millis, row, time};
use crate::prompt::Prompt;
use crate::workloads::{Workload, lines};

const LISTS: usize = 10_000;
/// Each is made from the one before, so all follow the first.
const SELECTIONS: usize = 100;
const TARGET: &str = "under 10 ms";

pub(crate) fn run(bench: &Bench) {
    let selections = lines(SELECTIONS, |number| {
        let next = number + 1;
        format!("s{next} <! [[(s{number})+d6]]\nt{next} <! {{l{next}}}")
    });
    let lists = Workload::wide(LISTS).invocat();
    let text = format!("~(s{SELECTIONS}) (t1) (l0)");
    bench.write(
        "wide.inv",
        format!("{lists}\ns0 <! [[d1000]]\n{selections}\n{text}\n"),
    );
    for (mode, label) in [
        (&["-i"][..], ""),
        (&["--session", "s.json"], ", with its autosave"),
    ] {
        let mut prompt = Prompt::open(bench, &[&["wide.inv", "-s", "1"], mode].concat());
        for (what, line) in [
            ("`:new`", ":new"),
            ("a re-roll that 100 follow", ":reroll s0"),
        ] {
            let taken = millis(time(|| prompt.ask(line, "~")));
            row(
                &format!("10,000 lists and 200 selections: {what}{label}"),
                format!("{taken} (target: {TARGET})"),
            );
        }
    }
}
