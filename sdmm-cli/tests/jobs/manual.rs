//! Runs the manual's `console` blocks, and follows its links.
//!
//! A line that starts with `$ ` goes to `sh`, in one scratch folder for each page. The lines below
//! it must be its output, standard error included. `...` stands for any text within a line, or,
//! alone on a line, for any number of lines.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Desk, repository};

fn pages() -> Vec<PathBuf> {
    let docs = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([repository().join("README.md")]).collect()
}

/// Each command with the lines expected of it.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut examples, mut inside) = (Vec::<(_, Vec<_>)>::new(), false);
    for line in page.lines() {
        match line.strip_prefix("$ ") {
            _ if line.starts_with("```") => inside = line == "```console",
            _ if !inside => {}
            Some(command) => examples.push((command, Vec::new())),
            None => {
                examples.last_mut().expect("a console block starts with a command").1.push(line)
            }
        }
    }
    examples
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((head, rest)) = pattern.split_once("...") else {
        return pattern.trim_end() == line.trim_end();
    };
    line.strip_prefix(head).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|tail| line_matches(rest, tail))
    })
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match patterns {
        [] => lines.is_empty(),
        ["...", rest @ ..] => (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..])),
        [first, rest @ ..] => {
            lines.first().is_some_and(|line| line_matches(first, line))
                && lines_match(rest, &lines[1..])
        }
    }
}

#[test]
fn patterns_match_only_what_they_should() {
    assert!(lines_match(&["a ... c", "...", "z"], &["a b c", "x", "y", "z"]));
    assert!(!lines_match(&["a ... c", "..."], &["a b d"]));
    assert!(!lines_match(&["a"], &["a", "b"]));
}

#[cfg(unix)]
#[test]
fn the_examples_print_what_the_manual_shows() {
    let binary = Path::new(env!("CARGO_BIN_EXE_sdmm")).parent().unwrap();
    let search = format!("{}:{}", binary.display(), std::env::var("PATH").unwrap());
    let (mut count, mut wrong) = (0, String::new());
    for path in pages() {
        let (page, desk) = (std::fs::read_to_string(&path).unwrap(), Desk::new());
        for (command, expected) in examples(&page) {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1\n{command}")]).env("PATH", &search);
            let done = shell.current_dir(desk.path("")).output().unwrap();
            let output = String::from_utf8(done.stdout).unwrap();
            let refusal = expected.iter().any(|line| line.starts_with("error:"));
            if done.status.success() == refusal
                || !lines_match(&expected, &output.lines().collect::<Vec<_>>())
            {
                wrong += &format!("\n{}\n$ {command}\n{output}", path.display());
            }
            count += 1;
        }
    }
    assert!(wrong.is_empty(), "these print something else:\n{wrong}");
    assert!(count >= 20, "only {count} examples were found");
}

#[test]
fn every_link_leads_somewhere() {
    let slug = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = |text: String| {
                text.lines().any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            let found = if anchor.is_empty() {
                target.exists()
            } else {
                std::fs::read_to_string(target).is_ok_and(has_anchor)
            };
            assert!(found, "{}: {link}", path.display());
        }
    }
}
