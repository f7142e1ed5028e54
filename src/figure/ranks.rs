//! Every model's rank on every score, a panel for each dataset.

use plotters::style::text_anchor::HPos;
use plotters::style::{RGBColor, WHITE};

use super::axes::panel_letter;
use super::canvas::{Canvas, Rect, Type, WIDE, page};
use super::export::Figure;
use super::style::{INK, style_of};
use crate::feedback::Result;
use crate::results::{Contest, Subject};
use crate::write::shown::model_name;

/// Where the cells stand.
struct Grid {
    left: f64,
    cell_width: f64,
    cell_height: f64,
}

pub(crate) fn ranks(models: &[&str], datasets: &[(&Subject, Vec<Contest>)]) -> Result<Figure> {
    page(WIDE, |canvas| {
        let left = 14.5 * canvas.font;
        let grid = Grid {
            left,
            cell_width: (canvas.width - left - 8.0) / models.len() as f64,
            cell_height: 1.3 * canvas.font,
        };
        for (index, (subject, scores)) in datasets.iter().enumerate() {
            canvas.heading(&format!("{} {}", panel_letter(index), subject.title));
            grid.draw_header(canvas, models);
            for contest in scores {
                grid.draw_row(canvas, &contest.score, &contest.ranks);
            }
            canvas.cursor += 0.5 * canvas.font;
        }

        let key =
            "1 is best, and equal scores share a rank. Only years in which all models ran count.";
        let mut notes = vec![key.to_owned()];
        for model in models.iter().filter(|model| model_name(model) != **model) {
            notes.push(format!(
                "{model} is given the true degrees, and so is no fair rival."
            ));
        }
        for (subject, _) in datasets {
            notes.extend(subject.caveat_note());
        }
        canvas.notes(&notes);
    })
}

impl Grid {
    fn draw_header(&self, canvas: &mut Canvas, models: &[&str]) {
        let font = canvas.font;
        let set = Type {
            upright: false,
            ..Type::new(0.85 * font, HPos::Left)
        };
        let longest = models
            .iter()
            .map(|model| set.width(model))
            .fold(0.0, f64::max);
        canvas.cursor += 1.3 * font;
        canvas.cursor += longest - font;
        for (column, model) in models.iter().enumerate() {
            let middle = self.left + (column as f64 + 0.5) * self.cell_width;
            canvas.text(model, (middle, canvas.cursor - 0.3 * font), set);
            canvas.marker(
                (middle, canvas.cursor + 0.3 * font),
                style_of(model),
                0.34 * font,
            );
        }
        canvas.cursor += 0.95 * font;
    }

    fn draw_row(&self, canvas: &mut Canvas, score: &str, ranks: &[Option<usize>]) {
        let font = canvas.font;
        let middle = canvas.cursor + self.cell_height / 2.0;
        canvas.text(
            score,
            (self.left - 0.4 * font, middle),
            Type::new(0.9 * font, HPos::Right),
        );
        for (column, &rank) in ranks.iter().enumerate() {
            let cell = Rect {
                left: self.left + column as f64 * self.cell_width + 1.0,
                top: canvas.cursor + 1.0,
                width: self.cell_width - 3.0,
                height: self.cell_height - 3.0,
            };
            let grey = grey_of(rank, ranks.len());
            canvas.fill(cell, RGBColor(grey, grey, grey));
            let set = Type {
                colour: if grey < 135 { WHITE } else { INK },
                ..Type::new(0.9 * font, HPos::Center)
            };
            let text = rank.map_or("–".to_owned(), |rank| rank.to_string());
            canvas.text(&text, (cell.left + cell.width / 2.0, middle), set);
        }
        canvas.cursor += self.cell_height;
    }
}

/// Ranks are greys, since colours stand for models.
fn grey_of(rank: Option<usize>, models: usize) -> u8 {
    let lightness = match rank {
        Some(rank) => ((rank - 1) as f64 / (models as f64 - 1.0).max(1.0)).powf(0.6),
        None => 1.0,
    };
    (50.0 + 192.0 * lightness) as u8
}
