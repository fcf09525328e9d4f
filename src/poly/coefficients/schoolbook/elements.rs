//! Between cells and lists of elements, and the steps that all the algorithms share.
//!
//! A cell's words, taken as they are, make an element that is off by a constant factor. We call
//! such an element *scaled*. A result that is linear in a scaled operand is scaled too, and can be
//! written back as it is. So only the other operands need converting.

use super::arithmetic::Arithmetic;
use crate::Error;
use crate::field::{Cells, CellsMut, Column, Field, Scalar};

pub(super) type Element<A> = <A as Arithmetic>::Element;

pub(super) struct Elements<A: Arithmetic> {
    pub arithmetic: A,
    field: Field,
    pub one: Element<A>,
    /// The factors from a scaled element to the true one, and back.
    to_true: Element<A>,
    to_scaled: Element<A>,
}

impl<A: Arithmetic> Elements<A> {
    pub fn new(field: &Field, arithmetic: A) -> Self {
        let [one, to_true] = arithmetic.constants(field);
        let mut to_scaled = arithmetic.zero();
        field.read(field.list(&[field.one()]).cells(), to_scaled.as_mut());
        Self { arithmetic, field: field.clone(), one, to_true, to_scaled }
    }

    pub fn zero(&self) -> Element<A> {
        self.arithmetic.zero()
    }

    /// Whether a cell is exactly the words of an element.
    fn is_cell_sized(&self) -> bool {
        self.field.has_integer_cells()
            && self.field.format().size() == size_of_val(self.one.as_ref())
    }

    #[inline(never)]
    pub fn read_scaled(&self, cells: Cells) -> Vec<Element<A>> {
        let mut elements = vec![self.zero(); cells.len()];
        if let Some(bytes) = cells.integer_bytes().filter(|_| self.is_cell_sized()) {
            let runs = bytes.as_chunks().0.chunks_exact(self.one.as_ref().len());
            for (element, run) in elements.iter_mut().zip(runs) {
                let pairs = element.as_mut().iter_mut().zip(run);
                pairs.for_each(|(word, &bytes)| *word = u64::from_ne_bytes(bytes));
            }
        } else {
            for (index, element) in elements.iter_mut().enumerate() {
                self.field.read(cells.range(index..=index), element.as_mut());
            }
        }
        elements
    }

    /// Writes to as many of the first cells.
    #[inline(never)]
    pub fn write_scaled(&self, elements: &[Element<A>], out: CellsMut) {
        let mut out = out.range(..elements.len());
        if self.is_cell_sized() {
            let bytes = out.into_integer_bytes().expect("the cells are integers");
            let runs = bytes.as_chunks_mut().0.chunks_exact_mut(self.one.as_ref().len());
            for (element, run) in elements.iter().zip(runs) {
                let pairs = element.as_ref().iter().zip(run);
                pairs.for_each(|(word, bytes)| *bytes = word.to_ne_bytes());
            }
        } else {
            for (index, element) in elements.iter().enumerate() {
                self.field.write(out.reborrow().range(index..=index), element.as_ref());
            }
        }
    }

    #[inline(never)]
    pub fn column_of_scaled(&self, elements: &[Element<A>]) -> Result<Column, Error> {
        let mut column = self.field.zeros(elements.len())?;
        self.write_scaled(elements, column.cells_mut());
        Ok(column)
    }

    pub fn read(&self, cells: Cells) -> Vec<Element<A>> {
        let mut elements = self.read_scaled(cells);
        self.multiply_all(&mut elements, &self.to_true);
        elements
    }

    pub fn element(&self, scalar: &Scalar) -> Element<A> {
        self.read(self.field.list(core::slice::from_ref(scalar)).cells()).remove(0)
    }

    pub fn scaled(&self, element: &Element<A>) -> Element<A> {
        self.mul(element, &self.to_scaled)
    }

    #[inline(never)]
    pub fn multiply_all(&self, elements: &mut [Element<A>], factor: &Element<A>) {
        let arithmetic = &self.arithmetic;
        elements.iter_mut().for_each(|x| *x = arithmetic.reduce(arithmetic.product(x, factor)));
    }

    #[inline]
    pub fn mul(&self, a: &Element<A>, b: &Element<A>) -> Element<A> {
        self.arithmetic.reduce(self.arithmetic.product(a, b))
    }

    pub fn negated(&self, a: &Element<A>) -> Element<A> {
        self.arithmetic.sub(&self.zero(), a)
    }

    /// `None` for 0.
    pub fn inverse(&self, element: &Element<A>) -> Option<Element<A>> {
        if *element == self.one {
            return Some(element.clone());
        }
        let mut cell = self.field.list(&[self.field.zero()]);
        self.write_scaled(&[self.scaled(element)], cell.cells_mut());
        cell.get(0).inverse().map(|inverse| self.element(&inverse))
    }

    /// Coefficient `index` of `a·b`, which is 0 past its degree.
    #[inline(always)]
    pub fn unreduced_coefficient(
        &self,
        a: &[Element<A>],
        b: &[Element<A>],
        index: usize,
    ) -> A::Sum {
        let (end, mut sum) = (b.len().min(index + 1), self.arithmetic.empty_sum());
        for (a, b) in a.get(index + 1 - end..).unwrap_or_default().iter().zip(b[..end].iter().rev())
        {
            self.arithmetic.accumulate(&mut sum, a, b);
        }
        sum
    }

    #[inline]
    pub fn coefficient(&self, a: &[Element<A>], b: &[Element<A>], index: usize) -> Element<A> {
        self.arithmetic.reduce(self.unreduced_coefficient(a, b, index))
    }

    /// Removes the zeros on top.
    pub fn trim(&self, polynomial: &mut Vec<Element<A>>) {
        let zero = self.zero();
        while polynomial.pop_if(|top| *top == zero).is_some() {}
    }
}
