//! Multiverse stories.
