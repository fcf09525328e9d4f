//! How a batch of queries, on polynomials or on their linear combinations, becomes single openings.
//!
//! The order of the openings and of the values is that of ark-poly-commit's provers. Its verifiers
//! panic if a proof has too few of either, and skip a query that they cannot place.

use std::collections::{BTreeMap, BTreeSet};

use ark_ff::Field;
use ark_poly_commit::{
    Error, Evaluations, LCTerm, LabeledCommitment, LinearCombination, PCCommitment, QuerySet,
};

/// `batch_check`, from a scheme's `check` of some commitments and their values at one point.
pub(crate) fn check_batch<'a, 'q, C: PCCommitment + 'a, T: Ord + Clone, F: Copy, P>(
    commitments: impl IntoIterator<Item = &'a LabeledCommitment<C>>,
    queries: &'q QuerySet<T>,
    values: &Evaluations<T, F>,
    proofs: &[P],
    mut check: impl FnMut(Vec<&'a LabeledCommitment<C>>, &'q T, Vec<F>, &P) -> Result<bool, Error>,
) -> Result<bool, Error> {
    let by_label: BTreeMap<_, _> = commitments.into_iter().map(|c| (c.label(), c)).collect();
    let openings = by_point(queries)?;
    check_count((proofs.len(), "proofs"), (openings.len(), "points"))?;
    for ((point, labels), proof) in openings.into_iter().zip(proofs) {
        let (mut commitments, mut claimed) = (Vec::new(), Vec::new());
        for label in labels {
            let missing = || Error::MissingPolynomial { label: label.clone() };
            commitments.push(*by_label.get(label).ok_or_else(missing)?);
            claimed.push(value_at(values, label, point)?);
        }
        if !check(commitments, point, claimed, proof)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `check_combinations`, from a scheme's `batch_check`. `values` are the single polynomials', from
/// the proof.
pub(crate) fn check_combinations<'a, F: Field, T: Ord + Clone>(
    combinations: impl IntoIterator<Item = &'a LinearCombination<F>>,
    queries: &QuerySet<T>,
    claimed: &Evaluations<T, F>,
    values: Option<&[F]>,
    check_batch: impl FnOnce(&QuerySet<T>, &Evaluations<T, F>) -> Result<bool, Error>,
) -> Result<bool, Error> {
    let combinations = CombinationQueries::new(&Vec::from_iter(combinations), queries)?;
    let queries = combinations.on_polynomials();
    let values = label_values(&queries, values)?;
    Ok(combinations.hold(claimed, &values)? && check_batch(&queries, &values)?)
}

/// Each point with the labels of the polynomials that are opened there, in the order of the points'
/// labels.
fn by_point<T: Eq>(queries: &QuerySet<T>) -> Result<Vec<(&T, Vec<&String>)>, Error> {
    let mut openings = BTreeMap::new();
    for (label, (point_label, point)) in queries {
        let (known, labels) = openings.entry(point_label).or_insert((point, Vec::new()));
        if *known != point {
            let cause = format!("two points are labeled `{point_label}`; give each its own label");
            return Err(Error::InvalidParameters(cause));
        }
        labels.push(label);
    }
    Ok(openings.into_values().collect())
}

fn value_at<T: Ord + Clone, F: Copy>(
    values: &Evaluations<T, F>,
    label: &str,
    point: &T,
) -> Result<F, Error> {
    let value = values.get(&(label.to_owned(), point.clone())).copied();
    value.ok_or_else(|| Error::MissingEvaluation { label: label.to_owned() })
}

/// Queries on linear combinations of polynomials.
struct CombinationQueries<'a, F, T>(Vec<(&'a LinearCombination<F>, &'a (String, T))>);

impl<'a, F: Field, T: Ord + Clone> CombinationQueries<'a, F, T> {
    fn new(
        combinations: &[&'a LinearCombination<F>],
        queries: &'a QuerySet<T>,
    ) -> Result<Self, Error> {
        let by_label: BTreeMap<_, _> = combinations.iter().map(|&sum| (sum.label(), sum)).collect();
        let find = |(label, point): &'a (String, (String, T))| match by_label.get(label) {
            Some(&combination) => Ok((combination, point)),
            None => Err(Error::MissingPolynomial { label: label.clone() }),
        };
        queries.iter().map(find).collect::<Result<_, _>>().map(Self)
    }

    /// The queries on single polynomials that answer these.
    fn on_polynomials(&self) -> QuerySet<T> {
        let mut queries = QuerySet::new();
        for &(combination, point) in &self.0 {
            for (_, term) in combination.iter() {
                if let LCTerm::PolyLabel(label) = term {
                    queries.insert((label.clone(), point.clone()));
                }
            }
        }
        queries
    }

    /// Whether the polynomials' `values` give every combination the value that is `claimed`.
    fn hold(&self, claimed: &Evaluations<T, F>, values: &Evaluations<T, F>) -> Result<bool, Error> {
        for (combination, (_, point)) in &self.0 {
            let term = |(coefficient, term): &(F, LCTerm)| match term {
                LCTerm::One => Ok(*coefficient),
                LCTerm::PolyLabel(label) => Ok(value_at(values, label, point)? * coefficient),
            };
            let sum = combination.iter().map(term).sum::<Result<F, Error>>()?;
            if sum != value_at(claimed, combination.label(), point)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Pairs a proof's `values` with the polynomials and points of `queries`.
fn label_values<T: Ord + Clone, F: Copy>(
    queries: &QuerySet<T>,
    values: Option<&[F]>,
) -> Result<Evaluations<T, F>, Error> {
    let places: BTreeSet<_> =
        queries.iter().map(|(label, (_, point))| (label.clone(), point.clone())).collect();
    let values = values.unwrap_or_default();
    check_count((values.len(), "values in the proof"), (places.len(), "queries"))?;
    Ok(places.into_iter().zip(values.iter().copied()).collect())
}

/// Fails unless two lists, each given by its length and its name, are equally long.
pub(crate) fn check_count(
    (count, name): (usize, &str),
    (expected, expected_name): (usize, &str),
) -> Result<(), Error> {
    if count == expected {
        return Ok(());
    }
    let cause = format!("{count} {name} for {expected} {expected_name}; give one for each");
    Err(Error::IncorrectInputLength(cause))
}
