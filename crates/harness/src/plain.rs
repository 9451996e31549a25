//! Text for a test's or a fuzzer's log.

use urlproof_runner::files::log_safe;

/// `text` without its terminal styles, and with nothing that a CI service would take for a command.
/// Text from cases and engines is escaped already, so each escape character begins a style.
pub(crate) fn plain(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.map(|piece| piece.split_once('m').map_or(piece, |(_style, rest)| rest));
    log_safe(&[first].into_iter().chain(rest).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn styles_go_and_cannot_hide_a_command() {
        assert_eq!(plain("\x1b[1m\x1b[31mmain\x1b[0m mast"), "main mast");
        assert!(!plain(":\x1b[0m:error::x").starts_with("::"));
    }
}
