//! A set of bytes to search for, where there are too many for `memchr`.

/// So many bytes are tested with one branch, since most are not in the set.
const STRIDE_BYTES: usize = 4;

pub(super) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(super) const fn of(bytes: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut index = 0;
        while index < bytes.len() {
            table[bytes[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }

    #[inline(always)]
    pub(super) fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// Where the first byte of the text is that is in the set.
    #[inline(always)]
    pub(super) fn first_in(&self, text: &[u8]) -> Option<usize> {
        first_where(text, |byte| self.has(byte))
    }

    /// Where the first is that is not.
    #[inline(always)]
    pub(super) fn first_outside(&self, text: &[u8]) -> Option<usize> {
        first_where(text, |byte| !self.has(byte))
    }
}

#[inline(always)]
fn first_where(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let mut passed = 0;
    for stride in text.as_chunks::<STRIDE_BYTES>().0 {
        if stride
            .iter()
            .fold(false, |any, &byte| any | is_wanted(byte))
        {
            break;
        }
        passed += STRIDE_BYTES;
    }
    Some(passed + text[passed..].iter().position(|&byte| is_wanted(byte))?)
}
