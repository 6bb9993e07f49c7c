//! A text of a few words with its length, in one block, so that it is printed with no look at either.

use super::output::BLOCK_BYTES;

/// The length is the last byte.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct ShortText(pub(super) [u8; BLOCK_BYTES]);

impl ShortText {
    const MAX_BYTES: usize = BLOCK_BYTES - 1;

    /// None if the text is too long.
    pub(crate) fn new(text: &str) -> Option<Self> {
        let mut block = [0; BLOCK_BYTES];
        let (length, room) = block.split_last_mut()?;
        room.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        *length = text.len() as u8;
        Some(Self(block))
    }

    #[inline(always)]
    pub(super) fn len(&self) -> u8 {
        self.0[Self::MAX_BYTES]
    }
}
