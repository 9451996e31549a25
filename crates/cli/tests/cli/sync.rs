//! `urlproof sync`, from a local repository.

use std::fs;

use crate::sandbox::{Sandbox, fixture};

const COMMIT: &str = "git -C wpt add -A && git -C wpt -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm test && git -C wpt rev-parse HEAD";

/// A repository in `wpt`, and its commit.
fn repository() -> (Sandbox, String) {
    repository_with("sha1")
}

fn repository_with(hash: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("wpt/dom/other.json", "[]");
    let setup = format!(
        "git init -q -b master --object-format={hash} wpt && git -C wpt config uploadpack.allowFilter true && mkdir wpt/url && cp -R '{}' wpt/url/resources",
        fixture("wpt-shaped")
    );
    let commit = sandbox.shell(0, &format!("{setup} && {COMMIT}")).stdout.trim().to_owned();
    (sandbox, commit)
}

#[test]
fn it_fetches_only_the_data_and_records_the_commit() {
    let (sandbox, first) = repository();
    fs::remove_file(sandbox.path("wpt/url/resources/toascii.json")).unwrap();
    let second = sandbox.shell(0, COMMIT).stdout.trim().to_owned();
    let address = format!("file://{}", sandbox.path("wpt").display());
    for (repo, rev, commit, tests) in
        [(address.as_str(), first.as_str(), &first, 13), ("wpt", "master", &second, 11)]
    {
        sandbox.run(0, "sync --repo {} --rev {}", &[repo, rev]).says(commit);
        let run = &sandbox.run(0, "run --format json", &[]).json()["runs"][0];
        assert_eq!(
            (run["data"][0]["revision"].as_str(), run["results"].as_array().unwrap().len()),
            (Some(commit.as_str()), tests)
        );
    }
    assert_eq!(
        sandbox.shell(0, "find cache -type f | wc -l").stdout.trim(),
        "6",
        "four data files, the record and the lock"
    );
    assert_eq!(
        sandbox.run(0, "run --wpt wpt --format wptreport", &[]).json()["run_info"]["revision"],
        second
    );
}

#[test]
fn a_sync_that_fails_or_is_killed_leaves_the_old_copy() {
    let (sandbox, commit) = repository();
    sandbox.run(0, "sync --repo wpt --rev master", &[]);
    sandbox.write("wpt/url/resources/toascii.json", "[{");
    sandbox.shell(0, COMMIT);
    sandbox.run(2, "sync --repo wpt --rev master", &[]).says("url/resources/toascii.json:1");
    sandbox.run(2, "sync --repo wpt", &[]).says("181476aa16e8b28a07698bef3a0275fa53dd22e5");
    sandbox.run(2, "sync --repo ./nowhere --rev master", &[]).says("git says");
    sandbox.run(2, "sync --repo wpt --rev=--upload-pack=false", &[]).says("a revision is");
    sandbox.write("bin/git", "#!/bin/sh\nkill -KILL $PPID\n");
    sandbox.shell(0, "chmod +x bin/git; PATH=\"$PWD/bin:$PATH\" \"$URLPROOF\" sync --repo wpt --rev master; test $? = 137");
    sandbox.run(0, "run", &[]).prints(&commit[..12]).prints("12 passed");
}

#[test]
fn it_works_whichever_hash_git_and_the_repository_use() {
    for (hash, default) in [("sha1", "sha256"), ("sha256", "sha1")] {
        let (sandbox, commit) = repository_with(hash);
        for rev in ["master", &commit] {
            let sync =
                format!("GIT_DEFAULT_HASH={default} \"$URLPROOF\" sync --repo wpt --rev {rev}");
            sandbox.shell(0, &sync).says(&commit);
        }
    }
}

#[test]
fn only_an_unchanged_checkout_of_wpt_claims_a_commit() {
    let (sandbox, commit) = repository();
    let revision_after = |change: &str| {
        sandbox.shell(0, &format!("cd wpt && git reset -q --hard && git clean -qfd && {change}"));
        let report = sandbox.run(0, "run --wpt wpt --format wptreport", &[]).json();
        report["run_info"]["revision"].as_str().unwrap().to_owned()
    };
    assert_eq!(revision_after("echo >> dom/other.json"), commit);
    assert_eq!(revision_after("mv url/resources . && rmdir url"), "unknown");
    for change in ["echo >> toascii.json", "git rm -q toascii.json", "cp toascii.json new.json"] {
        assert_eq!(revision_after(&format!("cd url/resources && {change}")), "unknown");
        sandbox.run(0, "run --wpt wpt", &[]).prints("wpt, with uncommitted changes");
    }
}
