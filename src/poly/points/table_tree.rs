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

/// The table of the product of `X − point`. The lower levels are added to `kept`, if it is given.
pub(super) fn climb(
    domain: &PolyDomain,
    points: Cells,
    mut kept: Option<&mut Vec<Nodes>>,
) -> Result<Column, Error> {
    let (kernel, mut even) = (domain.kernel(), points.padded(domain.size())?);
    kernel.update([GridMut::column(&mut even)], [], |[point], []| [-point + &domain.offset().x]);
    let (mut odd, mut parents) = buffers(domain)?;
    for level in Level::all(domain) {
        // MEXTEND is EXTEND plus the vanishing polynomial `Z`. The products add `Z` as they read.
        let (half, vanishing) = (level.half(), even_vanishing_on_odd(&level)?);
        level
            .even_to_odd()?
            .apply(Grid::column_major(&even, half), GridMut::column_major(&mut odd, half));
        let [l0, r0, l1, r1] = siblings(&even, &odd, half);
        kernel.map(
            [l0, r0, l1, r1, Grid::column(&vanishing)],
            GridMut::column_major(&mut parents, 2 * half).even_odd_rows(),
            |[l0, r0, l1, r1, z]| [l0 * r0, (l1 + z) * (r1 + z)],
        );
        swap(&mut even, &mut parents);
        if let Some(levels) = &mut kept {
            let nodes = GridMut::column_major(&mut odd, half);
            kernel.update([nodes], [Grid::column(&vanishing)], |[node], [z]| [node + z]);
            let (next_odd, next_parents) = buffers(domain)?;
            levels.push([replace(&mut parents, next_parents), replace(&mut odd, next_odd)]);
        }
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
        let mut levels = Vec::new();
        let root = climb(domain, points, Some(&mut levels))?;
        Ok(Self { domain: domain.clone(), levels, root })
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
