//! Bug drafts, and their scripts in real browsers.
