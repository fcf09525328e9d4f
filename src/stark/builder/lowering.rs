//! From expressions to the graph that prover and verifier work on.

use core::ops::Range;
use std::collections::{HashMap, HashSet};

use super::expression::{Column, Expr, Form, Kind};
use crate::field::{Cells, Field, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel};
use crate::stark::statement::{Graph, Input, Node};

/// The columns and public inputs that an AIR has declared.
#[derive(Clone, Default)]
pub(super) struct Variables {
    pub fixed: Vec<Column>,
    pub witness: Vec<Column>,
    pub counts: Vec<Column>,
    pub public: Vec<&'static str>,
}

impl Variables {
    /// Its number among all committed columns, unless it is another AIR's.
    pub fn position(&self, column: Column) -> Option<usize> {
        let lists = [&self.fixed, &self.witness, &self.counts];
        let before: usize = lists[..column.kind as usize].iter().map(|list| list.len()).sum();
        let is_own = column.kind == Kind::Aux
            || lists[column.kind as usize].get(column.index) == Some(&column);
        is_own.then_some(before + column.index)
    }
}

/// A graph that grows by expressions. Equal parts become one node, and constants are folded.
pub(super) struct Lowering<'a> {
    field: &'a Field,
    variables: &'a Variables,
    pub graph: Graph,
    by_content: HashMap<Node, usize>,
    /// The expressions are borrowed, so their addresses stay theirs.
    by_address: HashMap<usize, usize>,
    seen: HashSet<usize>,
}

impl<'a> Lowering<'a> {
    pub fn new(field: &'a Field, variables: &'a Variables) -> Self {
        let (graph, by_content, by_address, seen) = Default::default();
        Self { field, variables, graph, by_content, by_address, seen }
    }

    /// The expression's node, or what is wrong with it.
    pub fn add(&mut self, expression: &'a Expr) -> Result<usize, String> {
        let foreign =
            |name| format!("reads `{name}`, which is another AIR's; declare it in this one");
        for part in expression.parts(&mut self.seen) {
            let node = match *part.form() {
                Form::Constant(ref value) => Node::Constant(
                    value
                        .to_scalar(self.field)
                        .map_err(|cause| format!("has a bad constant: {cause}"))?,
                ),
                Form::Cell(column, offset) => {
                    let column =
                        self.variables.position(column).ok_or_else(|| foreign(column.name))?;
                    Node::Input(Input::Cell { column, offset })
                }
                Form::Public(index, name) if self.variables.public.get(index) == Some(&name) => {
                    Node::Input(Input::Parameter(index))
                }
                Form::Public(_, name) => return Err(foreign(name)),
                Form::Challenge(index) => {
                    Node::Input(Input::Parameter(self.variables.public.len() + index))
                }
                Form::Apply(operator, ref operands) => {
                    let [a, b] =
                        operands.each_ref().map(|operand| self.by_address[&operand.address()]);
                    match (&self.graph.nodes[a], &self.graph.nodes[b]) {
                        (Node::Constant(a), Node::Constant(b)) => {
                            Node::Constant(a.clone().apply(operator, b))
                        }
                        _ => Node::Apply(operator, a, b),
                    }
                }
            };
            let index = self
                .by_content
                .entry(node)
                .or_insert_with_key(|node| self.graph.push(node.clone()));
            self.by_address.insert(part.address(), *index);
        }
        Ok(self.by_address[&expression.address()])
    }
}

/// A few expressions with a graph of their own, for the prover to evaluate on a run of rows.
pub(super) struct RowFunction {
    graph: Graph,
    outputs: Vec<usize>,
    /// Every offset stays within the trace from these.
    pub rows: Range<usize>,
}

impl RowFunction {
    pub fn new<'a>(
        field: &'a Field,
        variables: &'a Variables,
        expressions: impl IntoIterator<Item = &'a Expr>,
        rows: Range<usize>,
    ) -> Result<Self, String> {
        let mut lowering = Lowering::new(field, variables);
        let outputs = expressions.into_iter().map(|e| lowering.add(e)).collect::<Result<_, _>>()?;
        Ok(Self { graph: lowering.graph, outputs, rows })
    }

    /// Writes each expression to its output, which has as many rows as the run.
    pub fn run(
        &self,
        kernel: &Kernel,
        trace: &[Cells],
        parameters: &[Scalar],
        outputs: &mut [GridMut],
    ) {
        let (mut inputs, mut numbers) = (Vec::new(), HashMap::new());
        for node in &self.graph.nodes {
            if let Node::Input(input @ Input::Cell { column, offset }) = *node {
                let first = self.rows.start.strict_add_signed(offset);
                numbers.insert(input, inputs.len());
                inputs.push(Grid::column(trace[column].range(first..first + self.rows.len())));
            }
        }
        // An output's old contents are an input too, which gives constants a term to start from.
        let formula = Formula::record(kernel.field(), inputs.len() + 1, &mut |terms| {
            let input = |input| match input {
                Input::Parameter(index) => terms[0].constant(&parameters[index]),
                cell => terms[numbers[&cell]],
            };
            let mut values = self.graph.evaluate(&terms[0], &input);
            self.outputs.iter().map(|&node| values.get(node)).collect()
        });
        kernel.run(&kernel.compile(&formula), &inputs, outputs);
    }
}
