//! Results and snippets that come from elsewhere.
