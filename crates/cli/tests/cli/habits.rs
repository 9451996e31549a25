//! What people expect of any command-line program.

use crate::sandbox::Sandbox;

const COMMANDS: &str =
    "run diff explain parts eval compare history report sync engines generate coverage completions";

#[test]
fn every_command_has_help_with_examples_that_fits() {
    let sandbox = Sandbox::new();
    let overview = sandbox.run(0, "--help", &[]);
    for command in COMMANDS.split(' ') {
        overview.prints(&format!("\n  {command} "));
        let help = sandbox.run(0, "{} --help", &[command]);
        assert!(
            help.prints("Examples:").stdout.lines().all(|line| line.chars().count() <= 80),
            "{}",
            help.stdout
        );
    }
    sandbox.run(0, "--version", &[]).prints("whatwg/url 6ae8486");
    sandbox.run(0, "completions bash", &[]).prints("--largest-unit");
}

#[test]
fn colour_is_for_terminals_unless_it_is_forced_or_refused() {
    let has_colour = |environment: &str| {
        Sandbox::new()
            .shell(0, &format!("{environment} \"$URLPROOF\" explain a:"))
            .stdout
            .contains('\u{1b}')
    };
    assert_eq!(
        ["", "NO_COLOR= CLICOLOR_FORCE=1", "NO_COLOR=1 CLICOLOR_FORCE=1"].map(has_colour),
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    let sandbox = Sandbox::new();
    sandbox.run(0, "generate --cases 20000 --out c.jsonl", &[]);
    for (command, status) in
        [("generate", "0"), ("eval c.jsonl", "0"), ("run -e url --format json", "1")]
    {
        let ran = sandbox
            .shell(0, &format!("{{ \"$URLPROOF\" {command}; echo $? > status; }} | head -c 1"));
        assert!(
            sandbox.read("status").trim() == status && !ran.stderr.contains("error"),
            "{command}: {}",
            ran.stderr
        );
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn a_full_disk_is_an_error() {
    Sandbox::new()
        .shell(2, "\"$URLPROOF\" run > /dev/full")
        .says("cannot write to standard output");
}

#[test]
fn a_file_that_cannot_be_written_is_refused_before_a_long_run() {
    Sandbox::new().run(2, "diff --time 1h --out .", &[]).says("cannot write");
}

#[test]
fn engines_lists_what_is_there_and_how_to_get_the_rest() {
    Sandbox::new()
        .shell(0, "PATH=/nowhere \"$URLPROOF\" engines")
        .prints("url          2.5.9")
        .prints("node         not available. Install Node.js");
}

#[test]
fn the_versions_that_engines_report_are_the_pinned_ones() {
    let manifest = std::fs::read_to_string(crate::sandbox::in_repository("Cargo.toml")).unwrap();
    let engines =
        [("url", "\nurl")].into_iter().chain(cfg!(feature = "ada").then_some(("ada", "\nada-url")));
    for (engine, package) in engines {
        let explanation = Sandbox::new().run(0, "explain a: --format json -e {}", &[engine]).json();
        assert!(manifest.contains(&format!(
            "{package} = \"={}\"",
            explanation["engines"][0]["engine"]["version"].as_str().unwrap()
        )));
    }
}
