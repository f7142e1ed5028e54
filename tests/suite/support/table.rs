/// A CSV table, read without the code under test.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn parse(text: &str) -> Self {
        let (mut rows, mut row, mut cell, mut quoted) =
            (Vec::new(), Vec::new(), String::new(), false);
        let mut letters = text.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '"' if quoted && letters.next_if_eq(&'"').is_some() => cell.push('"'),
                '"' => quoted = !quoted,
                ',' | '\n' if !quoted => {
                    row.push(std::mem::take(&mut cell));
                    if letter == '\n' {
                        rows.push(std::mem::take(&mut row));
                    }
                }
                _ => cell.push(letter),
            }
        }
        Self {
            header: rows.remove(0),
            rows,
        }
    }

    #[track_caller]
    pub fn texts(&self, column: &str) -> Vec<&str> {
        let index = self.header.iter().position(|name| name == column);
        let index = index.unwrap_or_else(|| panic!("no column {column} in {:?}", self.header));
        self.rows.iter().map(|row| row[index].as_str()).collect()
    }

    /// NaN where a cell is empty.
    #[track_caller]
    pub fn numbers(&self, column: &str) -> Vec<f64> {
        self.texts(column)
            .iter()
            .map(|cell| {
                if cell.is_empty() {
                    f64::NAN
                } else {
                    cell.parse().unwrap()
                }
            })
            .collect()
    }

    /// The number in a table of one row.
    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        assert_eq!(self.rows.len(), 1, "{self:?}");
        self.numbers(column)[0]
    }

    #[track_caller]
    pub fn having(&self, column: &str, value: &str) -> Self {
        let kept = self
            .rows
            .iter()
            .zip(self.texts(column))
            .filter(|(_, cell)| *cell == value);
        Self {
            header: self.header.clone(),
            rows: kept.map(|(row, _)| row.clone()).collect(),
        }
    }

    /// Asserts that each row of a per-node table stands here too, with every number within a relative tolerance.
    #[track_caller]
    pub fn assert_holds(&self, expected: &Self, tolerance: f64) {
        assert_eq!(self.header[..expected.header.len()], expected.header);
        assert!(!expected.rows.is_empty());
        for wanted in &expected.rows {
            let found = self.rows.iter().find(|row| row[..2] == wanted[..2]);
            let found = found.unwrap_or_else(|| panic!("no row for {:?}", &wanted[..2]));
            for ((column, found), cell) in expected.header.iter().zip(found).zip(wanted).skip(2) {
                let place = format!("{column} of {:?}", &wanted[..2]);
                match (found.parse(), cell.parse()) {
                    (Ok(found), Ok(cell)) => super::assert_close(found, cell, tolerance, place),
                    _ => assert_eq!(found, cell, "{place}"),
                }
            }
        }
    }
}
