//! The turtle itself: where it is, where it faces, and what it has drawn.

use super::drawing::{Drawing, Mark, Point};

/// Farther out, a step of 1 would be lost in rounding.
const MAX_COORDINATE: f64 = 1e15;
/// What the allocator takes for even the shortest text.
const MIN_ALLOCATION_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum PenState {
    Up,
    #[default]
    Down,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pose {
    at: Point,
    /// Degrees clockwise from up, from 0 to 360.
    heading: f64,
    pen: PenState,
}

#[derive(Debug, Default)]
pub(super) struct Pen {
    pose: Pose,
    pushed: Vec<Pose>,
    mark_bytes: usize,
    pub(super) drawing: Drawing,
}

impl Pen {
    /// Says whether the turtle is still on the page.
    pub(super) fn forward(&mut self, distance: f64) -> bool {
        let from = self.pose.at;
        let (across, up) = direction(self.pose.heading);
        let to = Point {
            x: from.x + across * distance,
            y: from.y + up * distance,
        };
        if self.pose.pen == PenState::Down {
            let Drawing { points, starts, .. } = &mut self.drawing;
            if points.last() != Some(&from) {
                starts.push(points.len() as u32);
                points.push(from);
            }
            points.push(to);
        }
        self.pose.at = to;
        to.x.abs() <= MAX_COORDINATE && to.y.abs() <= MAX_COORDINATE
    }

    pub(super) fn turn(&mut self, degrees: f64) {
        self.pose.heading = (self.pose.heading + degrees % 360.0).rem_euclid(360.0);
    }

    pub(super) fn set(&mut self, state: PenState) {
        self.pose.pen = state;
    }

    /// Control characters have no look, and neither XML nor a terminal may be given them.
    pub(super) fn mark(&mut self, text: &str) {
        let text = text.replace(
            |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'),
            "\u{fffd}",
        );
        self.mark_bytes += size_of::<Mark>() + text.len().max(MIN_ALLOCATION_BYTES);
        self.drawing.marks.push(Mark {
            at: self.pose.at,
            text: text.into(),
        });
    }

    pub(super) fn push(&mut self) {
        self.pushed.push(self.pose);
    }

    /// Says whether there was a `PUSH` to go back to.
    pub(super) fn pop(&mut self) -> bool {
        let Some(pose) = self.pushed.pop() else {
            return false;
        };
        self.pose = pose;
        true
    }

    pub(super) fn bytes(&self) -> usize {
        let Drawing { points, starts, .. } = &self.drawing;
        size_of_val(&points[..])
            + size_of_val(&starts[..])
            + size_of_val(&self.pushed[..])
            + self.mark_bytes
    }
}

/// The sine and cosine, by their series: the same on every platform, and exact at right angles.
fn direction(heading: f64) -> (f64, f64) {
    let quarter = (heading / 90.0 + 0.5) as u32;
    let angle = (heading - f64::from(quarter) * 90.0).to_radians();
    let mut sine = 1.0;
    let mut cosine = 1.0;
    for term in [16.0, 14.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        sine = 1.0 - sine * angle * angle * (1.0 / (term * (term + 1.0)));
        cosine = 1.0 - cosine * angle * angle * (1.0 / (term * (term - 1.0)));
    }
    sine *= angle;
    match quarter % 4 {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

#[cfg(test)]
mod tests {
    use super::direction;

    #[test]
    fn directions_agree_with_the_standard_library() {
        for tenth in 0..=3600 {
            let heading = f64::from(tenth) / 10.0;
            let ours = direction(heading);
            let theirs = heading.to_radians().sin_cos();
            assert!(
                (ours.0 - theirs.0).abs() + (ours.1 - theirs.1).abs() < 1e-14,
                "{heading}"
            );
        }
    }
}
