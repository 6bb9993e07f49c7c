//! Throws dice for the engine, and reads the numbers of counts and rows.

use std::io::Write;

use super::run::{Frame, Next, Run};
use super::{Decision, Fault, Notice, Pause};
use crate::chance::Number;
use crate::chance::dice::{Dice, DiceError};
use crate::grammar::program::Code;

/// Reading dice is slow work beside a pick.
const PARSED_BYTES_PER_STEP: u64 = 2;

impl Run<'_, '_> {
    pub(super) fn throw(&mut self, site: Code, dice: &Dice) -> Result<Number, Fault> {
        let tracing = self
            .guide
            .as_mut()
            .filter(|guide| !guide.tracer.is_full() && dice.is_random());
        let Some(guide) = tracing else {
            return self.throw_at_random(site, dice);
        };
        let moment = guide.tracer.moment(self.program, site);
        let Decision { value, changed } = match guide.chooser.throw(moment, dice) {
            Ok(decision) => decision,
            Err(Pause) => return Err(self.pause(site)),
        };
        let total = match value {
            Some(total) => total,
            None => self.throw_at_random(site, dice)?,
        };
        if let Some(guide) = &mut self.guide {
            let decision = Decision {
                value: total,
                changed,
            };
            let start = self.engine.output.len;
            guide
                .tracer
                .threw(self.program, moment, dice, decision, start);
        }
        Ok(total)
    }

    fn throw_at_random(&mut self, site: Code, dice: &Dice) -> Result<Number, Fault> {
        let before = self.fuel + self.reserve;
        let mut steps = before;
        match dice.roll(self.generator, &mut steps, &mut self.engine.numbers) {
            Ok(total) => {
                self.spend((before - steps).max(1))?;
                Ok(total)
            }
            Err(DiceError::TooMany) => Err(self.out_of_steps().into()),
            Err(error) => Err(Fault::Dice(site, error)),
        }
    }

    pub(super) fn print_number(&mut self, number: Number) -> Next {
        let Some(number) = number.whole() else {
            self.print(&number.to_string())?;
            return Ok(Code::END);
        };
        let mut digits = std::io::Cursor::new([0; 20]);
        // Twenty bytes hold any 64-bit number.
        let _ = write!(digits, "{number}");
        let digits = &digits.get_ref()[..digits.position() as usize];
        self.print(str::from_utf8(digits).unwrap_or_default())?;
        Ok(Code::END)
    }

    /// Reads the frame's text as dice and throws them. If it is not dice, it stays in the output.
    pub(super) fn take_decimal(&mut self, frame: Frame) -> Result<Option<Number>, Fault> {
        self.take_with(frame, Dice::parse)
    }

    /// The same for a count or a row, which must be whole.
    pub(super) fn take_number(&mut self, frame: Frame) -> Result<Option<i64>, Fault> {
        Ok(self.take_with(frame, Dice::parse_whole)?.map(Number::floor))
    }

    #[inline]
    fn take_with(
        &mut self,
        frame: Frame,
        parse: fn(&str) -> Option<Dice>,
    ) -> Result<Option<Number>, Fault> {
        let text = self.engine.output.text_from(frame.start);
        if let Ok(number) = text.parse::<i64>() {
            self.cut(frame.start)?;
            return Ok(Some(number.into()));
        }
        self.spend(text.len() as u64 / PARSED_BYTES_PER_STEP)?;
        let Some(dice) = parse(self.engine.output.text_from(frame.start)) else {
            return Ok(None);
        };
        self.cut(frame.start)?;
        self.throw(frame.site, &dice).map(Some)
    }

    pub(super) fn finish_dice(&mut self, frame: Frame) -> Next {
        match self.take_decimal(frame)? {
            Some(total) => self.print_number(total),
            None => {
                if self.program.names.is_translated_at(frame.site) {
                    let text = self.engine.output.text_from(frame.start);
                    let notice = || Notice::NotANumber(frame.site, text.into());
                    self.engine.notices.note(frame.site, notice);
                }
                self.fall_back_to_written(frame)
            }
        }
    }
}
