//! The manual's commands. Those in `sh` blocks are run; `bash` marks blocks that are slow, or that
//! need other programs.

use crate::Session;

#[test]
fn the_quick_commands_of_every_page_run() {
    let pages = Session::new();
    pages.copy("docs");
    pages.copy("README.md");
    let names = pages
        .path("docs")
        .read_dir()
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let mut count = 0;
    for name in names.filter(|name| name.ends_with(".md")).chain(["README.md".into()]) {
        let (session, text) = (Session::new(), pages.read(&name));
        for file in pages.path("docs/tutorial").read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), session.path("").join(file.file_name())).unwrap();
        }
        for line in text
            .split("```sh\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
        {
            session.run(line.strip_prefix("fgt ").expect(line).trim_end_matches(" --json"));
            count += 1;
        }
    }
    assert!(count > 15);
}

#[test]
fn every_subcommands_help_has_an_example() {
    let session = Session::new();
    let help =
        |line: &str| String::from_utf8(session.command(line).output().unwrap().stdout).unwrap();
    let overview = help("-h");
    let listing = overview
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.starts_with("  help"));
    let names: Vec<&str> = listing
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty())
        .collect();
    assert_eq!(names.len(), 21);
    for name in names {
        assert!(help(&format!("{name} --help")).contains(&format!("\n  fgt {name}")), "{name}");
    }
}
