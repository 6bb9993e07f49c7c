//! What a procedure's `CONTROL` lines say.

use crate::rules::prose::Style;
use crate::rules::syntax::Setting;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::rules) struct Control {
    pub(in crate::rules) rescan: bool,
    pub(in crate::rules) passes: Option<u64>,
    pub(in crate::rules) style: Style,
    /// In degrees, clockwise from up.
    pub(in crate::rules) heading: Option<f64>,
    /// In quarters a minute.
    pub(in crate::rules) tempo: Option<u32>,
}

impl Control {
    pub(super) fn set(&mut self, setting: Setting) {
        match setting {
            Setting::Rescan => self.rescan = true,
            Setting::Passes(passes) => self.passes = Some(passes),
            Setting::Prose => self.style = Style::Prose,
            Setting::Heading(degrees) => self.heading = Some(degrees),
            Setting::Tempo(tempo) => self.tempo = Some(tempo),
        }
    }

    /// A list is said, drawn and played as the first of its procedures that has a setting for it.
    pub(super) fn inherit(&mut self, called: Self) {
        if called.style == Style::Prose {
            self.style = Style::Prose;
        }
        self.heading = self.heading.or(called.heading);
        self.tempo = self.tempo.or(called.tempo);
    }
}
