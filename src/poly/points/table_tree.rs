//! The tree of products of linear factors, with every node held as a table.
//!
//! A node over `h` points is their monic product `M`, on the standard domain of `h` points. The
//! points are padded with zeros to a power of two. Nothing here divides, so any points will do.

use core::mem::{replace, swap};

use crate::Error;
use crate::domain::{Blocks, PolyDomain};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::tables::{Level, even_vanishing_on_odd};

/// One level's nodes, one after another, on the even and on the odd moiety of their parents' domain.
type Nodes = [Column; 2];

/// The left and right siblings on the even moiety, then on the odd one.
fn siblings<'a>(even: &'a Column, odd: &'a Column, half: usize) -> [Grid<'a>; 4] {
    let [[a, b], [c, d]] =
        [even, odd].map(|nodes| Grid::column_major(nodes, half).even_odd_columns());
    [a, b, c, d]
}

/// Two more columns as long as the domain.
fn buffers(domain: &PolyDomain) -> Result<(Column, Column), Error> {
    Ok((domain.field().zeros(domain.size())?, domain.field().zeros(domain.size())?))
}

/// The nodes of the lowest level: each `X − point`, on the domain of one point.
fn leaves(domain: &PolyDomain, points: Cells) -> Result<Column, Error> {
    let (mut leaves, x) = (points.padded(domain.size())?, &domain.offset().x);
    domain.kernel().update([GridMut::column(&mut leaves)], [], |[point], []| [-point + x]);
    Ok(leaves)
}

/// Writes the products of siblings to `parents`. MEXTEND is EXTEND plus the even moiety's vanishing
/// polynomial `Z`, which the products add as they read. So `odd` is left with each node minus `Z`.
fn multiply_siblings(
    level: &Level,
    even: &Column,
    odd: &mut Column,
    parents: &mut Column,
) -> Result<(), Error> {
    let (half, vanishing) = (level.half(), even_vanishing_on_odd(level)?);
    level
        .even_to_odd()?
        .apply(Grid::column_major(even, half), GridMut::column_major(&mut *odd, half));
    let [l0, r0, l1, r1] = siblings(even, odd, half);
    level.whole.kernel().map(
        [l0, r0, l1, r1, Grid::column(&vanishing)],
        GridMut::column_major(parents, 2 * half).even_odd_rows(),
        |[l0, r0, l1, r1, z]| [l0 * r0, (l1 + z) * (r1 + z)],
    );
    Ok(())
}

/// The table of the product of `X − point`, with no lower level kept.
pub(super) fn climb(domain: &PolyDomain, points: Cells) -> Result<Column, Error> {
    let (mut even, (mut odd, mut parents)) = (leaves(domain, points)?, buffers(domain)?);
    for level in Level::all(domain) {
        multiply_siblings(&level, &even, &mut odd, &mut parents)?;
        swap(&mut even, &mut parents);
    }
    Ok(even)
}

pub(super) struct TableTree {
    domain: PolyDomain,
    levels: Vec<Nodes>,
    pub root: Column,
}

impl TableTree {
    pub fn new(domain: &PolyDomain, points: Cells) -> Result<Self, Error> {
        let (mut even, mut levels) = (leaves(domain, points)?, Vec::new());
        for level in Level::all(domain) {
            let (mut odd, mut parents) = buffers(domain)?;
            multiply_siblings(&level, &even, &mut odd, &mut parents)?;
            let (nodes, vanishing) =
                (GridMut::column_major(&mut odd, level.half()), even_vanishing_on_odd(&level)?);
            domain.kernel().update([nodes], [Grid::column(&vanishing)], |[node], [z]| [node + z]);
            levels.push([replace(&mut even, parents), odd]);
        }
        Ok(Self { domain: domain.clone(), levels, root: even })
    }

    /// The table of `Σ c_i·M/(X − point_i)`, from the `c_i`.
    pub fn gather(&self, mut sums: Column) -> Result<Column, Error> {
        let (mut odd, mut parents) = buffers(&self.domain)?;
        for (level, nodes) in Level::all(&self.domain).zip(&self.levels) {
            let half = level.half();
            level
                .even_to_odd()?
                .apply(Grid::column_major(&sums, half), GridMut::column_major(&mut odd, half));
            let ([a0, b0, a1, b1], [l0, r0, l1, r1]) =
                (siblings(&sums, &odd, half), siblings(&nodes[0], &nodes[1], half));
            self.domain.kernel().map(
                [a0, b0, a1, b1, l0, r0, l1, r1],
                GridMut::column_major(&mut parents, 2 * half).even_odd_rows(),
                |[a0, b0, a1, b1, l0, r0, l1, r1]| [a0 * r0 + b0 * l0, a1 * r1 + b1 * l1],
            );
            swap(&mut sums, &mut parents);
        }
        Ok(sums)
    }

    /// The transpose of `gather`: `Σ_s y_s·M(s)/(s − point_i)` for each point, from the `y_s`.
    pub fn scatter(&self, mut weights: Column) -> Result<Column, Error> {
        let (kernel, (mut odd, mut children)) = (self.domain.kernel(), buffers(&self.domain)?);
        for (level, nodes) in Level::all(&self.domain).zip(&self.levels).rev() {
            let half = level.half();
            let [y0, y1] = Grid::column_major(&weights, 2 * half).even_odd_rows();
            let [l0, r0, l1, r1] = siblings(&nodes[0], &nodes[1], half);
            let outputs = GridMut::column_major(&mut odd, half).even_odd_columns();
            kernel.map([y1, l1, r1], outputs, |[y, left, right]| [y * right, y * left]);
            level.even_to_odd()?.transposed().apply_in_place(GridMut::column_major(&mut odd, half));
            let [a, b] = Grid::column_major(&odd, half).even_odd_columns();
            let outputs = GridMut::column_major(&mut children, half).even_odd_columns();
            kernel.map([y0, l0, r0, a, b], outputs, |[y, left, right, a, b]| {
                [a + y * right, b + y * left]
            });
            swap(&mut weights, &mut children);
        }
        Ok(weights)
    }
}
