//! Items sorted into numbered rows by counting, and packed in one allocation: compressed sparse rows.

#[derive(Debug, Clone, Default)]
pub(crate) struct Rows<T> {
    /// Where each row starts in `items`, and then where the last one ends.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    /// Each entry is a row's number and an item. A row keeps its items in their order.
    #[inline]
    pub fn new(rows: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; rows + 1];
        // Unlike a loop, `for_each` lets a chain of iterators run as nested loops.
        entries.clone().for_each(|(row, _)| starts[row + 1] += 1);
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        let mut next = starts.clone();
        let mut items = vec![T::default(); starts[rows]];
        entries.for_each(|(row, item)| {
            items[next[row]] = item;
            next[row] += 1;
        });
        Self { starts, items }
    }

    /// Adds a row after the last.
    #[inline]
    pub fn push(&mut self, items: impl Iterator<Item = T>) {
        if self.starts.is_empty() {
            self.starts.push(0);
        }
        self.items.extend(items);
        self.starts.push(self.items.len());
    }

    #[inline(always)]
    pub fn of(&self, row: usize) -> &[T] {
        &self.items[self.starts[row]..self.starts[row + 1]]
    }
}

/// The far end of a pair, and a number that belongs to the pair. It is packed, since loops over these wait for memory.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Partner {
    number: u32,
    value: f64,
}

impl Partner {
    #[inline(always)]
    pub fn new(number: usize, value: f64) -> Self {
        Self {
            number: number as u32,
            value,
        }
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        self.number as usize
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        self.value
    }
}

impl Rows<Partner> {
    /// Each cell is a row and a column, both below `size`, and a value. A row has its columns in order. They are sorted by
    /// counting, which takes a fraction of the time of comparing.
    pub fn sorted(size: usize, cells: impl Iterator<Item = ((usize, usize), f64)> + Clone) -> Self {
        let by_column = cells.map(|((row, column), value)| (column, Partner::new(row, value)));
        let by_column = Self::new(size, by_column);
        let by_row = (0..size).flat_map(|column| {
            let rows = by_column.of(column).iter();
            rows.map(move |row| (row.number(), Partner::new(column, row.value())))
        });
        Self::new(size, by_row)
    }

    /// The sum over a row of each pair's number times its partner's value.
    #[inline(always)]
    pub fn times(&self, row: usize, values: &[f64]) -> f64 {
        // Four running sums, so that the additions overlap.
        let (runs, rest) = self.of(row).as_chunks::<4>();
        let mut sums = [0.0; 4];
        for run in runs {
            for lane in 0..4 {
                sums[lane] += run[lane].value() * values[run[lane].number()];
            }
        }
        for cell in rest {
            sums[0] += cell.value() * values[cell.number()];
        }
        sums.iter().sum()
    }
}
