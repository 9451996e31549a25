use std::fs;

use super::{Interface, RUSTDOC_FLAGS, check_out};
use crate::shell::{Run, command};

/// A module before and after a change, and the start of the message for it.
const BREAKING: [(&str, &str, &str); 22] = [
    ("pub fn f() {}", "fn f() {}", "::f is gone"),
    ("#[doc(hidden)] pub fn f() {}", "", "::f is gone"),
    ("pub fn f(_: u8) {}", "#[doc(hidden)] pub fn f(_: u16) {}", "::f has changed"),
    ("pub fn f(_: &u8) {}", "pub fn f(_: &mut u8) {}", "::f has changed"),
    ("pub fn f(_: Vec<()>) {}", "pub fn f(_: Vec<u8>) {}", "::f has changed"),
    ("pub fn f(_: impl Copy) {}", "pub fn f(_: impl Copy + Send) {}", "::f has changed"),
    ("pub fn f<T>(_: T) {}", "pub fn f<T>(_: T) where T: Copy {}", "::f has changed"),
    ("pub fn f() {}", "pub unsafe fn f() {}", "::f has changed"),
    ("pub const fn f() {}", "pub fn f() {}", "::f: const is gone"),
    ("pub const C: [u8; 1] = [0];", "pub const C: [u8; 2] = [0; 2];", "::C has changed"),
    ("pub struct S { pub a: u8 }", "pub struct S { pub a: u8, b: u8 }", "::S: literal is gone"),
    ("pub struct S(pub u8);", "pub struct S(pub u8, pub u8);", "::S: literal has changed"),
    ("pub struct S(pub u8, u8);", "pub struct S(pub i8, u8);", "::S.0 has changed"),
    ("pub struct S; impl S { pub fn f() {} }", "pub struct S;", "::S::f is gone"),
    ("#[derive(Clone)] pub struct Cloned;", "pub struct Cloned;", "Clone for a::Cloned is gone"),
    ("pub struct Sent(u8);", "pub struct Sent(*const u8);", "Send for a::Sent is gone"),
    ("pub enum E { A }", "pub enum E { A, B }", "::E: exhaustive match has changed"),
    ("pub enum E { A, B }", "pub enum E { B, A }", "::E::A: number has changed"),
    ("pub enum E { A {} }", "pub enum E { A { b: u8 } }", "::E::A: literal has changed"),
    ("pub trait T { fn f() {} }", "pub trait T { fn f(); }", "::T: requirements has changed"),
    ("pub trait T {}", "pub trait T { fn f() {} }", "::T: dyn is gone"),
    ("pub use std::fmt::Error;", "pub use std::io::Error;", "::Error has changed"),
];

const HARMLESS: [(&str, &str); 8] = [
    ("pub fn f(a: u8) {}", "#[doc(hidden)] pub const fn f(b: u8) {} pub fn g() {}"),
    ("pub struct S; pub fn f(_: S) {}", "mod m { pub struct S; } pub use m::*; pub fn f(_: S) {}"),
    ("mod m { pub fn f() {} } pub use m::f;", "mod n { pub fn g() {} } pub use n::g as f;"),
    ("pub struct S { pub a: u8, b: u8 }", "pub struct S { pub c: u8, pub a: u8 }"),
    ("#[non_exhaustive] pub enum E { A }", "#[non_exhaustive] pub enum E { A, B }"),
    ("pub trait T { fn f(&self); }", "pub trait T { fn f(&self); fn g(&self) {} }"),
    ("pub struct S; impl S { pub fn f(_: S) {} }", "pub struct S; impl S { pub fn f(_: Self) {} }"),
    ("pub fn f(_: std::str::Chars) {}", "use std::str::Chars; pub fn f(_: Chars<'_>) {}"),
];

fn interface<'a>(modules: impl Iterator<Item = &'a str>) -> Interface {
    let source: String = modules
        .enumerate()
        .map(|(index, body)| format!("pub mod m{index} {{ {body} }}\n"))
        .collect();
    interface_with_dependency(&source, None)
}

/// The interface of a crate `a`, and of the crate `b` that it may use.
fn interface_with_dependency(a: &str, b: Option<&str>) -> Interface {
    let folder = tempfile::tempdir().unwrap();
    let run = |program, words: &str| {
        command(program, words).current_dir(&folder).env("RUSTC_BOOTSTRAP", "1").run().unwrap();
    };
    let describe = |name: &str, source: &str, flags: &str| {
        fs::write(folder.path().join(format!("{name}.rs")), source).unwrap();
        run("rustdoc", &format!("{name}.rs --edition 2024 -o . {RUSTDOC_FLAGS}{flags}"));
        let json = fs::read(folder.path().join(format!("{name}.json"))).unwrap();
        serde_json::from_slice(&json).unwrap()
    };
    let mut crates = Vec::from_iter(b.map(|source| describe("b", source, "")));
    if b.is_some() {
        run("rustc", "b.rs --edition 2024 --crate-type lib --emit metadata");
    }
    crates.push(describe("a", a, if b.is_some() { " --extern b=libb.rmeta" } else { "" }));
    Interface::of_crates(&crates).unwrap()
}

#[test]
fn an_item_that_moves_to_another_library_is_followed() {
    let items = "#[derive(Clone)] pub struct S(pub u8); pub fn f(_: S) -> Option<S> { None }";
    let old =
        interface_with_dependency(&format!("{items} pub mod all {{ pub use super::f; }}"), None);
    let breaks_after_move = |items: &str| {
        let b = format!("mod private {{ {items} }} pub use private::*;");
        let a = "pub use b::{S, f}; pub use b as all;";
        old.breaks_in(&interface_with_dependency(a, Some(&b)))
    };
    assert_eq!(breaks_after_move(items), [""; 0]);
    let breaks = breaks_after_move(&items.replace("u8", "i8").replace("#[derive(Clone)]", ""));
    assert!(breaks.len() == 2 && breaks[0].starts_with("a::S.0 has changed"), "{breaks:#?}");
}

#[test]
fn each_breaking_change_is_named() {
    let old = interface(BREAKING.iter().map(|it| it.0));
    let breaks = old.breaks_in(&interface(BREAKING.iter().map(|it| it.1)));
    for (index, (before, _, message)) in BREAKING.into_iter().enumerate() {
        let start =
            if message.starts_with("::") { format!("a::m{index}") } else { "impl core::".into() };
        let expected = start + message;
        assert!(breaks.iter().any(|it| it.starts_with(&expected)), "{before}: {breaks:#?}");
    }
}

#[test]
fn additions_moves_and_hiding_break_nothing() {
    let old = interface(HARMLESS.iter().map(|it| it.0));
    assert_eq!(old.breaks_in(&interface(HARMLESS.iter().map(|it| it.1))), [""; 0]);
}

#[test]
fn a_feature_that_is_gone_or_no_longer_a_default_is_named() {
    let [old, new] = [r#"{"a": [], "b": [], "default": ["a"]}"#, r#"{"a": [], "default": []}"#]
        .map(|features| {
            let mut interface = Interface::default();
            let metadata = format!(r#"{{"packages": [{{"name": "p", "features": {features}}}]}}"#);
            interface.add_features(&serde_json::from_str(&metadata).unwrap());
            interface
        });
    assert_eq!(old.breaks_in(&new), ["p: default \"a\" is gone", "p: feature b is gone"]);
}

#[test]
fn a_shallow_clone_is_told_how_to_get_the_released_commit() {
    let folder = tempfile::tempdir().unwrap();
    let git = |words: &str| {
        let settings = "-c user.name=a -c user.email=a@example.com -c commit.gpgsign=false";
        command("git", &format!("{settings} {words}")).current_dir(&folder).read().unwrap()
    };
    git("init --quiet");
    git("commit --quiet --allow-empty --message released");
    let released = git("rev-parse HEAD");
    git("commit --quiet --allow-empty --message later");
    git("clone --quiet --no-local --depth 1 . shallow");
    let error = check_out(&folder.path().join("shallow"), &released).unwrap_err();
    assert!(error.to_string().ends_with("run `git fetch --unshallow` first"), "{error}");
}
