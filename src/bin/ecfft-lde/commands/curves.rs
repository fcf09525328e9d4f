//! The commands about fields and curves.

use std::ops::ControlFlow;

use ecfft_lde::CurveSearch;
use ecfft_lde::dynamic::{BigUint, Curve, Field, Point};
use indicatif::{ProgressBar, ProgressStyle};

use super::{Job, Result};
use crate::arguments::{FindCurve, ImportCurve};

pub fn list_fields(job: &mut Job) -> Result<()> {
    let setting = &job.setting;
    let chosen = setting.max_log_size()?;
    let mut rows = Vec::new();
    for name in Field::all_names() {
        let field: Field = name.parse()?;
        let is_chosen = field == setting.field;
        rows.push((
            name,
            if is_chosen { chosen } else { Curve::default_max_log_size(&field)? },
            field,
        ));
    }
    rows.extend(setting.name().is_none().then(|| ("custom", chosen, setting.field.clone())));
    for (name, max_log_size, field) in rows {
        let largest = BigUint::from(1u8) << max_log_size;
        let modulus = job.output.format(field.modulus());
        job.output.line(&format!("{name},{modulus},{largest},{}", field.backend()))?;
    }
    Ok(())
}

/// The bar draws only on a terminal.
pub fn find(job: &mut Job, arguments: &FindCurve) -> Result<()> {
    let search = CurveSearch::new(arguments.log_size).seed(arguments.seed);
    let search = arguments.budget.map_or(search, |budget| search.budget(budget));
    let style = ProgressStyle::with_template(
        "{spinner} {human_pos} candidates of about {human_len}, {elapsed}",
    )?;
    let bar = ProgressBar::no_length().with_style(style);
    let found = Curve::search_with(&job.setting.field, search, |progress| {
        bar.set_length(progress.expected());
        bar.set_position(progress.tried());
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    print(job, &found?)
}

pub fn import(job: &mut Job, arguments: &ImportCurve) -> Result<()> {
    let number = |flag: &str, text: &str| job.tables.number(flag, text);
    let point = |flag: &str, text: &str| -> Result<Point> {
        let pair = text.trim_matches([' ', '(', ')', '[', ']']).split_once(',');
        let (x, y) = pair.ok_or(format!("{flag} needs two coordinates; write it as X,Y"))?;
        Ok(Point::new(number(flag, x)?, number(flag, y)?))
    };
    let (a, b) = (number("--a", &arguments.a)?, number("--b", &arguments.b)?);
    let generator = point("--generator", &arguments.generator)?;
    let offset = arguments.offset.as_ref().map(|text| point("--offset", text)).transpose()?;
    let (curve, shift) = Curve::import(&job.setting.field, &a, &b, &generator, offset.as_ref())?;
    job.tables.note(format!(
        "the shift is {}; add it to a point of this curve to get your curve's x",
        job.output.format(&shift)
    ));
    print(job, &curve)
}

fn print(job: &mut Job, curve: &Curve) -> Result<()> {
    Ok(job.output.line(&serde_json::to_string_pretty(curve)?)?)
}
