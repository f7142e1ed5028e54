//! Imports point down the table of folders in docs/code.md.

use crate::support::{files_under, repository};

#[test]
fn a_folder_imports_only_from_those_below_it() {
    let page = std::fs::read_to_string(repository().join("docs/code.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| `src/`"))
        .skip(2);
    let folders: Vec<&str> = rows
        .map_while(|row| Some(row.strip_prefix("| `")?.split_once('/')?.0))
        .collect();
    for (path, contents) in files_under(&repository().join("src")) {
        let Some((own, _)) = path.split_once('/').filter(|_| path.ends_with(".rs")) else {
            continue;
        };
        let Some(place) = folders.iter().position(|folder| *folder == own) else {
            panic!("docs/code.md lacks the folder {own}");
        };
        let text = String::from_utf8(contents).unwrap();
        for import in text
            .lines()
            .filter_map(|line| line.strip_prefix("use crate::"))
        {
            let folder = import.split([':', ';']).next().unwrap();
            assert!(
                folders[place..].contains(&folder),
                "{path} imports {import}"
            );
        }
    }
}
