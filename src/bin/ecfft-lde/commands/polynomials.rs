//! The commands on polynomials and their values.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Domain, Lde, PointSet, PolyDomain, PolyRing};

use super::points::Points;
use super::{Job, Result};
use crate::arguments::{Input, InputAtPoints, Interpolate};

fn domain(job: &Job, rows: usize) -> Result<PolyDomain> {
    Ok(PolyDomain::with_curve(&job.setting.curve(rows, 1)?, rows)?)
}

fn point_set(job: &Job, points: Points, rows: usize) -> Result<PointSet> {
    let field = &job.setting.field;
    Ok(PointSet::new(&PolyRing::new(field), &points.into_column(field, rows)?)?)
}

/// Each column is dropped as soon as it is mapped.
fn print_each(
    job: &mut Job,
    columns: Vec<Column>,
    map: impl Fn(Column) -> std::result::Result<Column, Error>,
) -> Result<()> {
    let results = columns.into_iter().map(map).collect::<std::result::Result<Vec<_>, _>>()?;
    job.print(&results)
}

pub fn points(job: &mut Job, size: usize) -> Result<()> {
    if !size.is_power_of_two() {
        return Err(Error::NotPowerOfTwo { size }.into());
    }
    Ok(domain(job, size)?.elements().try_for_each(|x| job.output.line(&job.output.format(&x)))?)
}

pub fn extend(job: &mut Job, blowup: usize, input: &Input) -> Result<()> {
    let columns = job.tables.read_values(input)?;
    if !blowup.is_power_of_two() {
        return Err(Error::InvalidBlowup { blowup }.into());
    }
    let rows = columns[0].len();
    let domain = PolyDomain::with_curve(&job.setting.curve(rows, blowup)?, rows)?;
    let extended = domain.lde_columns(&columns, blowup)?;
    drop((columns, domain));
    job.print(&extended)
}

pub fn evaluate(job: &mut Job, input: &InputAtPoints) -> Result<()> {
    let points = Points::read(input.points.as_deref(), &mut job.tables)?;
    let columns = job.tables.read(&input.table)?;
    let Some(points) = points else {
        let domain = domain(job, columns[0].len())?;
        return print_each(job, columns, |column| domain.fft(&column));
    };
    let points = point_set(job, points, columns[0].len())?;
    print_each(job, columns, |column| points.evaluate(&column))
}

pub fn interpolate(job: &mut Job, arguments: &Interpolate) -> Result<()> {
    let input = &arguments.input;
    let (points, columns) = if arguments.pairs {
        let (points, columns) = job.tables.read_pairs(&input.table)?;
        (Some(Points::Listed(points)), columns)
    } else {
        let points = Points::read(input.points.as_deref(), &mut job.tables)?;
        let columns = job.tables.read_for_interpolation(&input.table, points.is_some())?;
        (points, columns)
    };
    let Some(points) = points else {
        let domain = domain(job, columns[0].len())?;
        return print_each(job, columns, |column| domain.ifft(&column));
    };
    points.check_count(columns[0].len())?;
    let points = point_set(job, points, columns[0].len())?;
    print_each(job, columns, |column| {
        let mut words = points.interpolate(&column)?.into_words();
        words.resize(column.words().len(), 0);
        Column::from_words(column.field(), words)
    })
}

pub fn degree(job: &mut Job, input: &Input) -> Result<()> {
    let columns = job.tables.read_values(input)?;
    let domain = domain(job, columns[0].len())?;
    let degree = |column| Ok(domain.degree(column)?.map_or("-inf".into(), |d| d.to_string()));
    Ok(job.output.line(&columns.iter().map(degree).collect::<Result<Vec<_>>>()?.join(","))?)
}
