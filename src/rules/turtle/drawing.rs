//! What the turtle leaves behind.

/// Up is +y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::rules) struct Point {
    pub(in crate::rules) x: f64,
    pub(in crate::rules) y: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::rules) struct Mark {
    pub(in crate::rules) at: Point,
    pub(in crate::rules) text: Box<str>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Drawing {
    pub(super) points: Vec<Point>,
    /// Where in `points` each unbroken stroke begins.
    pub(super) starts: Vec<u32>,
    pub(in crate::rules) marks: Vec<Mark>,
}

/// Maps a drawing into a box whose y goes down, keeping its proportions.
pub(super) struct Fit {
    corner: Point,
    pub(super) scale: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Fit {
    pub(super) fn place(&self, point: Point) -> Point {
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

    pub(in crate::rules) fn strokes(&self) -> impl Iterator<Item = &[Point]> {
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
    pub(super) fn fit(&self, width: f64, height: f64) -> Fit {
        let mut points = self
            .points
            .iter()
            .chain(self.marks.iter().map(|mark| &mark.at));
        let first = points.next().copied().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), point| {
            let x = point.x;
            let y = point.y;
            (
                Point {
                    x: low.x.min(x),
                    y: low.y.min(y),
                },
                Point {
                    x: high.x.max(x),
                    y: high.y.max(y),
                },
            )
        });
        let across = high.x - low.x;
        let down = high.y - low.y;
        let scale = Some((width / across).min(height / down))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0);
        Fit {
            corner: Point {
                x: low.x,
                y: high.y,
            },
            scale,
            width: across * scale,
            height: down * scale,
        }
    }
}
