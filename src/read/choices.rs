//! The reader's settings that are one word out of a few.

use std::borrow::Cow;

use super::cell::folded;
use crate::setting::choice;

choice! {
    /// The least likely to stand in a file by chance comes first.
    pub enum Delimiter {
        // A shell makes a tab hard to type.
        Tab = "tab" | "\t" | "\\t",
        Semicolon = "semicolon" | ";",
        Pipe = "pipe" | "|",
        Comma = "comma" | ",",
        Space = "space" | " ",
    }
}

impl Delimiter {
    pub fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Pipe => b'|',
            Self::Comma => b',',
            Self::Space => b' ',
        }
    }
}

choice! {
    /// What becomes of a node that seems to be a sum of others.
    pub enum TotalRows {
        Keep = "keep",
        Drop = "drop",
    }
}

choice! {
    /// What to do with a pair that stands more than once.
    pub enum Repeats {
        Sum = "sum",
        /// Its rows have the same amount, which counts once.
        Once = "once",
    }
}

choice! {
    /// When two labels are one node.
    #[derive(Default)]
    pub enum LabelMatch {
        /// Also if they differ in case, spaces or Unicode form.
        #[default]
        Folded = "folded",
        Exact = "exact",
    }
}

impl LabelMatch {
    /// The form in which labels are compared.
    #[inline]
    pub(crate) fn key(self, label: &str) -> Cow<'_, str> {
        match self {
            Self::Folded => folded(label),
            Self::Exact => Cow::Borrowed(label),
        }
    }

    pub(super) fn is_usual(&self) -> bool {
        *self == Self::Folded
    }
}

choice! {
    /// What a node's flow to itself is.
    pub enum Diagonal {
        /// A pair like any other.
        Keep = "keep",
        Drop = "drop",
    }
}

choice! {
    /// By the name that `allow` takes.
    pub enum Check {
        /// The first row is data, though it could be a header.
        Header = "header",
        /// Three columns of numbers are a matrix, though they could be links.
        Shape = "shape",
        /// The columns have the roles that they were given.
        Columns = "columns",
        /// A row has more or fewer cells than the header.
        Cells = "cells",
        Formulas = "formulas",
        Units = "units",
        Direction = "direction",
        /// A matrix has a label on one side only.
        OneSided = "one-sided",
        /// A label or a value that was looked for is not there.
        Unmatched = "unmatched",
        /// Expected weights stand for a network.
        Expected = "expected",
        /// The figures are those of no banking system.
        BalanceSheets = "balance-sheets",
        /// A network misses the totals that are given beside it.
        Agreement = "agreement",
        /// One period is a copy of another, or in another unit.
        Periods = "periods",
    }
}
