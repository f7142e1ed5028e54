//! Every model's rank on every score, a panel for each dataset.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::canvas::{Rect, Type, WIDE, page};
use super::style::{INK, legend_name, style_of};
use super::{Figure, Subject};
use crate::failure::Result;

/// One dataset's ranks: for each score, its name and each model's rank from 1.
pub(crate) type Ranks<'a> = Vec<(&'a str, Vec<Option<usize>>)>;

pub(crate) fn ranks(models: &[&str], datasets: &[(&Subject, Ranks)]) -> Result<Figure> {
    page(WIDE, |canvas| {
        let font = canvas.font;
        let left = 14.5 * font;
        let height = 1.3 * font;
        let width = (canvas.width - left - 8.0) / models.len() as f64;
        for ((subject, scores), letter) in datasets.iter().zip(('a'..='z').cycle()) {
            canvas.heading(&format!("({letter}) {}", subject.title));
            canvas.cursor += 1.3 * font;
            let set = Type {
                upright: false,
                ..Type::new(0.85 * font, HPos::Left)
            };
            canvas.cursor += models
                .iter()
                .map(|model| set.width(model))
                .fold(0.0, f64::max)
                - font;
            for (column, model) in models.iter().enumerate() {
                let middle = left + (column as f64 + 0.5) * width;
                canvas.text(model, (middle, canvas.cursor - 0.3 * font), set);
                canvas.marker(
                    (middle, canvas.cursor + 0.3 * font),
                    style_of(model),
                    0.34 * font,
                );
            }
            canvas.cursor += 0.95 * font;
            for (score, ranks) in scores {
                let top = canvas.cursor;
                let middle = canvas.cursor + height / 2.0;
                canvas.text(
                    score,
                    (left - 0.4 * font, middle),
                    Type::new(0.9 * font, HPos::Right),
                );
                for (column, rank) in ranks.iter().enumerate() {
                    let cell = Rect {
                        left: left + column as f64 * width + 1.0,
                        top: top + 1.0,
                        width: width - 3.0,
                        height: height - 3.0,
                    };
                    // Greys, since colours stand for models.
                    let lightness = rank.map_or(1.0, |rank| {
                        ((rank - 1) as f64 / (models.len() as f64 - 1.0).max(1.0)).powf(0.6)
                    });
                    let grey = (50.0 + 192.0 * lightness) as u8;
                    canvas.fill(cell, RGBColor(grey, grey, grey));
                    let set = Type {
                        colour: if grey < 135 { WHITE } else { INK },
                        ..Type::new(0.9 * font, HPos::Center)
                    };
                    canvas.text(
                        &rank.map_or("–".to_owned(), |rank| rank.to_string()),
                        (cell.left + cell.width / 2.0, middle),
                        set,
                    );
                }
                canvas.cursor += height;
            }
            canvas.cursor += 0.5 * font;
        }

        let mut notes = vec![
            "1 is best, and equal scores share a rank. Only years in which all models ran count."
                .to_owned(),
        ];
        let informed = models.iter().filter(|model| legend_name(model) != **model);
        notes.extend(
            informed.map(|model| {
                format!("{model} is given the true degrees, and so is no fair rival.")
            }),
        );
        notes.extend(
            datasets
                .iter()
                .filter_map(|(subject, _)| subject.caveat_note()),
        );
        canvas.notes(&notes);
    })
}
