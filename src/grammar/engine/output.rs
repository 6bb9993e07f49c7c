//! The one buffer that text is written to, and reused.

use std::ops::Range;

/// Literals are copied as blocks of this size, whatever their length, which is far quicker.
pub(super) const BLOCK_BYTES: usize = 32;
/// The buffer grows by half again, within these bounds.
const MIN_SPARE_BYTES: usize = 1024;
const MAX_SPARE_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Output {
    /// Always longer than the text, so that a block fits after it.
    pub(super) buffer: Vec<u8>,
    pub(super) len: usize,
}

impl Output {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn bytes_from(&self, start: usize) -> &[u8] {
        &self.buffer[start..self.len]
    }

    /// Only whole characters are ever written, so this is never short of the bytes.
    #[inline]
    pub(crate) fn text_from(&self, start: usize) -> &str {
        str::from_utf8(self.bytes_from(start)).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        self.push_from(text, 0..text.len());
    }

    #[inline]
    pub(crate) fn end_line(&mut self) {
        self.make_room(1);
        self.buffer[self.len] = b'\n';
        self.len += 1;
    }

    /// Appends part of a longer text, which lets a short part be copied as a block.
    #[inline(always)]
    pub(super) fn push_from(&mut self, text: &[u8], part: Range<usize>) {
        self.make_room(part.len());
        copy(
            &text[part.start..],
            part.len(),
            &mut self.buffer[self.len..],
        );
        self.len += part.len();
    }

    #[inline(always)]
    pub(super) fn make_room(&mut self, more: usize) {
        if self.buffer.len() < self.len + more + BLOCK_BYTES {
            self.grow(self.len + more + BLOCK_BYTES);
        }
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.buffer.resize(
            needed + (needed / 2).clamp(MIN_SPARE_BYTES, MAX_SPARE_BYTES),
            0,
        );
    }
}

/// Copies the first `size` bytes, and perhaps more.
#[inline(always)]
fn copy(from: &[u8], size: usize, to: &mut [u8]) {
    match (from.first_chunk::<BLOCK_BYTES>(), to.first_chunk_mut()) {
        (Some(block), Some(target)) if size <= BLOCK_BYTES => *target = *block,
        _ => to[..size].copy_from_slice(&from[..size]),
    }
}
