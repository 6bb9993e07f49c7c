//! The one buffer that text is written to, and reused.

/// Literals are copied as blocks of this size, whatever their length, which is far quicker.
pub(super) const BLOCK: usize = 32;

#[derive(Debug, Default)]
pub(crate) struct Output {
    /// Always longer than the text, so that a block fits after it.
    pub(super) room: Vec<u8>,
    pub(super) len: usize,
}

impl Output {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn bytes_from(&self, start: usize) -> &[u8] {
        &self.room[start..self.len]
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
        self.make_room(text.len());
        self.room[self.len..self.len + text.len()].copy_from_slice(text);
        self.len += text.len();
    }

    #[inline]
    pub(super) fn make_room(&mut self, more: usize) {
        let needed = self.len + more + BLOCK;
        if self.room.len() < needed {
            self.room.resize(needed + (needed / 2).clamp(1024, 1 << 20), 0);
        }
    }
}
