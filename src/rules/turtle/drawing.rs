//! What the turtle leaves behind.

use serde::ser::{Serialize, SerializeStruct, Serializer};

/// Up is +y.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Mark {
    pub(crate) at: Point,
    pub(crate) text: Box<str>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drawing {
    pub(super) points: Vec<Point>,
    /// Where in `points` each unbroken stroke begins.
    pub(super) starts: Vec<u32>,
    pub(in crate::rules) marks: Vec<Mark>,
}

impl Serialize for Drawing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut drawing = serializer.serialize_struct("Drawing", 2)?;
        drawing.serialize_field("strokes", &self.strokes().collect::<Vec<_>>())?;
        drawing.serialize_field("marks", &self.marks)?;
        drawing.end()
    }
}

/// Maps a drawing into a box whose y goes down, keeping its proportions.
pub(crate) struct Fit {
    corner: Point,
    pub(crate) scale: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Fit {
    pub(crate) fn place(&self, point: Point) -> Point {
        Point {
            x: (point.x - self.corner.x) * self.scale,
            y: (self.corner.y - point.y) * self.scale,
        }
    }
}

impl Drawing {
    pub(crate) fn is_empty(&self) -> bool {
        self.points.is_empty() && self.marks.is_empty()
    }

    pub(crate) fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        let text: usize = self.marks.iter().map(|mark| mark.text.len()).sum();
        size_of_val(&self.points[..])
            + size_of_val(&self.starts[..])
            + size_of_val(&self.marks[..])
            + text
    }

    pub(crate) fn strokes(&self) -> impl Iterator<Item = &[Point]> {
        let ends = self
            .starts
            .iter()
            .skip(1)
            .map(|&end| end as usize)
            .chain([self.points.len()]);
        self.starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| &self.points[start as usize..end])
    }

    /// As large as it can be within `width` by `height`.
    pub(crate) fn fit(&self, width: f64, height: f64) -> Fit {
        let bounds = self.bounds();
        bounds.at_scale(bounds.scale_within(width, height))
    }

    pub(super) fn bounds(&self) -> Bounds {
        let mut points = self
            .points
            .iter()
            .chain(self.marks.iter().map(|mark| &mark.at));
        let mut low = points.next().copied().unwrap_or_default();
        let mut high = low;
        for point in points {
            low.x = low.x.min(point.x);
            low.y = low.y.min(point.y);
            high.x = high.x.max(point.x);
            high.y = high.y.max(point.y);
        }
        Bounds { low, high }
    }
}

/// The corners of the smallest box round a drawing.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    /// The largest scale at which it is within `width` by `height`. For a single point, infinity.
    pub(super) fn scale_within(self, width: f64, height: f64) -> f64 {
        (width / (self.high.x - self.low.x)).min(height / (self.high.y - self.low.y))
    }

    pub(super) fn at_scale(self, scale: f64) -> Fit {
        // A single point fits at any scale.
        let scale = if scale.is_finite() { scale } else { 1.0 };
        Fit {
            corner: Point {
                x: self.low.x,
                y: self.high.y,
            },
            scale,
            width: (self.high.x - self.low.x) * scale,
            height: (self.high.y - self.low.y) * scale,
        }
    }
}
