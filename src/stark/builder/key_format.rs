//! A verifying key as bytes. `docs/stark-protocol.md` lists the fields of version 1.

use num_bigint::BigUint;

use super::layout::{BusSize, Layout, Summary};
use crate::commit::{decode_scalars, encode_scalars};
use crate::curve::Curve;
use crate::field::{Field, Operator, Scalar};
use crate::kernel::Kernel;
use crate::stark::StarkError;
use crate::stark::proof::Header;
use crate::stark::statement::{Constraint, Graph, Input, Node, Statement, check_field_size};

const MAGIC: &[u8; 8] = b"ECFFTAIR";
const VERSION: u8 = 1;

/// A node starts with its operator's position here, or with one of the tags below.
const OPERATORS: [Operator; 3] = [Operator::Add, Operator::Sub, Operator::Mul];
const CELL: u8 = 3;
const PARAMETER: u8 = 4;
const CONSTANT: u8 = 5;

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    fn numbers(&mut self, numbers: &[usize]) -> &mut Self {
        for &number in numbers {
            self.bytes(&u32::try_from(number).expect("no AIR has 2^32 of anything").to_le_bytes());
        }
        self
    }

    fn counted_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.numbers(&[bytes.len()]).bytes(bytes)
    }
}

pub(super) fn write(statement: &Statement, summary: &Summary) -> Vec<u8> {
    let (system, curve, mut out) = (&statement.system, statement.curve(), Writer::default());
    out.bytes(MAGIC).bytes(&[VERSION]).bytes(&statement.header.to_bytes());
    out.counted_bytes(summary.name.as_bytes())
        .counted_bytes(&curve.field().characteristic().to_bytes_le());
    out.numbers(&[curve.log_order() as usize])
        .bytes(&encode_scalars(&curve.numbers().map(Scalar::clone)));
    out.numbers(&[
        system.height,
        system.usable_rows,
        system.fixed_width,
        system.main_width,
        system.aux_width,
    ]);
    out.numbers(&[summary.public_inputs, summary.bus.terms, summary.bus.width]);
    out.bytes(system.fixed_root.as_slice().as_flattened()).numbers(&[system.regions.len()]);
    for region in &system.regions {
        out.numbers(&[region.start, region.end]);
    }
    out.numbers(&[system.graph.nodes.len()]);
    for node in &system.graph.nodes {
        match *node {
            Node::Apply(operator, left, right) => {
                let tag =
                    OPERATORS.iter().position(|&known| known == operator).expect("it is listed");
                out.bytes(&[tag as u8]).numbers(&[left, right])
            }
            Node::Input(Input::Cell { column, offset }) => {
                out.bytes(&[CELL]).numbers(&[column]).bytes(&(offset as i8).to_le_bytes())
            }
            Node::Input(Input::Parameter(index)) => out.bytes(&[PARAMETER]).numbers(&[index]),
            Node::Input(Input::Periodic(_)) => {
                unreachable!("the builder commits to its public columns")
            }
            Node::Constant(ref value) => {
                out.bytes(&[CONSTANT]).bytes(&encode_scalars(core::slice::from_ref(value)))
            }
        };
    }
    out.numbers(&[system.constraints.len()]);
    for constraint in &system.constraints {
        out.numbers(&[constraint.node, constraint.region]);
    }
    out.0
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, len: usize) -> Result<&'a [u8], StarkError> {
        self.0.split_off(..len).ok_or(StarkError::InvalidKey("it ends early"))
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], StarkError> {
        self.bytes(N).map(|bytes| core::array::from_fn(|index| bytes[index]))
    }

    fn number(&mut self) -> Result<usize, StarkError> {
        self.array().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], StarkError> {
        self.number().and_then(|len| self.bytes(len))
    }

    /// A count and so many items. The list grows as they are read, whatever the count says.
    fn list<T>(
        &mut self,
        item: impl Fn(&mut Self) -> Result<T, StarkError>,
    ) -> Result<Vec<T>, StarkError> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn scalars(&mut self, field: &Field, count: usize) -> Result<Vec<Scalar>, StarkError> {
        decode_scalars(field, self.bytes(count * field.format().size())?)
            .ok_or(StarkError::InvalidKey("a field element is not reduced"))
    }

    fn node(&mut self, field: &Field) -> Result<Node, StarkError> {
        Ok(match self.array()? {
            [CELL] => {
                let column = self.number()?;
                Node::Input(Input::Cell { column, offset: i8::from_le_bytes(self.array()?).into() })
            }
            [PARAMETER] => Node::Input(Input::Parameter(self.number()?)),
            [CONSTANT] => Node::Constant(self.scalars(field, 1)?.remove(0)),
            [tag @ ..CELL] => {
                Node::Apply(OPERATORS[usize::from(tag)], self.number()?, self.number()?)
            }
            _ => return Err(StarkError::InvalidKey("a constraint has an unknown operation")),
        })
    }

    fn curve(&mut self) -> Result<Curve, StarkError> {
        let field = Field::prime(&BigUint::from_bytes_le(self.counted_bytes()?))
            .map_err(crate::Error::from)?;
        check_field_size(field.characteristic().bits() as u32)?;
        let (log_order, numbers) = (self.number()? as u32, self.scalars(&field, 6)?);
        Ok(Curve::new(
            &Kernel::new(&field),
            log_order,
            core::array::from_fn(|i| numbers[i].clone()),
        )?)
    }
}

pub(in crate::stark) fn read(bytes: &[u8]) -> Result<(Statement, Summary), StarkError> {
    let invalid = StarkError::InvalidKey;
    let mut input =
        Reader(bytes.strip_prefix(MAGIC).ok_or(invalid("it does not start with a key's header"))?);
    if input.array()? != [VERSION] {
        return Err(invalid("its format version is unknown; upgrade the library"));
    }
    let header = Header::read(input.0).map_err(|_| invalid("its options are out of range"))?;
    input.bytes(header.to_bytes().len())?;
    let name = str::from_utf8(input.counted_bytes()?)
        .map_err(|_| invalid("its name is not UTF-8"))?
        .into();
    let curve = input.curve()?;
    let (height, usable_rows) = (input.number()?, input.number()?);
    let (widths, public_inputs) =
        ([input.number()?, input.number()?, input.number()?], input.number()?);
    let bus = BusSize { terms: input.number()?, width: input.number()? };
    let fixed_root = (widths[0] > 0).then(|| input.array()).transpose()?;
    let regions = input.list(|input| Ok(input.number()?..input.number()?))?;
    let graph = Graph { nodes: input.list(|input| input.node(curve.field()))? };
    let constraints =
        input.list(|input| Ok(Constraint { node: input.number()?, region: input.number()? }))?;

    let options = header.options;
    let layout = Layout {
        name,
        options,
        height,
        usable_rows,
        widths,
        public_inputs,
        bus,
        regions,
        graph,
        constraints,
    };
    let (mut statement, summary) = layout.into_statement(&curve)?;
    statement.system.fixed_root = fixed_root;
    match write(&statement, &summary) == bytes {
        true => Ok((statement, summary)),
        false => Err(invalid("bytes follow its end, or it is not in the one form that a key has")),
    }
}
