//! The brackets, punctuation and cells of a list.

use crate::input::number::{self, Syntax, is_decimal, quote};

/// Calls around a list that leave its values as they are.
const CONSTRUCTORS: [&str; 17] = [
    "array",
    "np.array",
    "tensor",
    "GF",
    "vector",
    "matrix",
    "Vector",
    "Matrix",
    "list",
    "List",
    "Vec",
    "Vecsmall",
    "Col",
    "Mat",
    "fmpz_poly",
    "nmod_poly",
    "Array",
];

#[derive(Clone, Copy)]
pub struct Opening {
    pub closer: char,
    pub is_bare_parenthesis: bool,
    /// Whether the list is a constructor's argument.
    is_in_call: bool,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

/// A line without the `x =`, `%1 =` or `Out[1]:` before its value.
pub fn without_label(line: &str) -> &str {
    let output = line.trim_start().strip_prefix("Out[").and_then(|rest| rest.split_once(']'));
    let assignment = line.split_once('=').filter(|(name, _)| {
        name.trim_start().starts_with(|c: char| c.is_alphabetic() || "%_$".contains(c))
            && !name.contains(['[', '(', '{', ',', ';'])
    });
    let value = output.and_then(|(_, rest)| rest.strip_prefix([':', '=']));
    value.or(assignment.map(|(_, value)| value)).unwrap_or(line)
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, line: usize) -> Self {
        Self { rest: text, line }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        (self.rest, self.line) = (rest, self.line + taken.bytes().filter(|&b| b == b'\n').count());
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    /// Consumes the next character after any spaces, if it is one of `wanted`.
    fn eat(&mut self, wanted: &[char]) -> Option<char> {
        self.take_while(char::is_whitespace);
        let next = self.rest.chars().next().filter(|next| wanted.contains(next))?;
        self.take(next.len_utf8());
        Some(next)
    }

    pub fn is_at(&self, wanted: char) -> bool {
        self.rest.trim_start().starts_with(wanted)
    }

    pub fn is_at_end(&mut self) -> bool {
        self.take_while(char::is_whitespace);
        self.rest.is_empty()
    }

    pub fn punctuation(&mut self) -> Option<char> {
        self.eat(&[',', ';', ']', ')', '}'])
    }

    /// Skips PARI's `~`, the end of a statement, or a spreadsheet's closing quote.
    pub fn skip_list_end(&mut self) {
        self.take_while(|c| c != '\n' && (c.is_whitespace() || "~;,\"".contains(c)));
    }

    pub fn ends_after_list(&self) -> bool {
        let mut ahead = self.clone();
        ahead.skip_list_end();
        ahead.is_at_end()
    }

    /// Consumes the start of a list, if one comes next.
    pub fn open(&mut self, is_outer: bool) -> Option<Opening> {
        let mut ahead = self.clone();
        ahead.eat(if is_outer { &['"'] } else { &[] });
        let name = ahead.take_while(|c| c.is_ascii_alphanumeric() || "_.!".contains(c));
        // Julia puts the elements' type first, as in `Vector{BigInt}[`.
        let is_type = is_outer && name.len() > 2 && name.starts_with(char::is_alphabetic);
        if is_type && ahead.rest.starts_with('{') {
            ahead.take(ahead.rest.find("}[")? + 1);
        }
        let mut opener = ahead.rest.chars().next().filter(|c| "[({".contains(*c))?;
        ahead.take(1);
        let is_in_call = opener == '(' && CONSTRUCTORS.contains(&name);
        if is_in_call {
            opener = ahead.eat(&['[', '('])?;
        } else if !(name.is_empty() || (is_type && opener == '[') || (name == "c" && opener == '('))
        {
            return None;
        }
        *self = ahead;
        let closer = match opener {
            '[' => ']',
            '{' => '}',
            _ => ')',
        };
        Some(Opening { closer, is_bare_parenthesis: name.is_empty() && opener == '(', is_in_call })
    }

    /// Consumes a constructor's further arguments, such as `dtype=object` or a modulus.
    pub fn close(&mut self, opening: Opening, syntax: &Syntax) -> Result<(), String> {
        while opening.is_in_call && self.eat(&[')']).is_none() {
            self.eat(&[',']).ok_or("the call around the list is not closed by `)`")?;
            self.take_while(char::is_whitespace);
            let argument = self.cell();
            match argument.split_once('=').unwrap_or(("order", argument)) {
                ("order", modulus) if is_decimal(modulus) => syntax.check_modulus(modulus)?,
                ("dtype" | "shape" | "device", _) => {}
                _ => {
                    return Err(format!(
                        "{} follows the list; give the list alone",
                        quote(argument)
                    ));
                }
            }
        }
        Ok(())
    }

    /// The next word, with its quotes removed and any parentheses that it opens closed.
    pub fn cell(&mut self) -> &'a str {
        let (mut open_quote, mut depth) = (None, 0usize);
        let ends = |c: char| {
            match c {
                '\n' => return true,
                _ if open_quote.is_some() => open_quote = open_quote.filter(|&quote| quote != c),
                '"' | '\'' => open_quote = Some(c),
                '(' => depth += 1,
                ')' if depth > 0 => depth -= 1,
                _ => return depth == 0 && (c.is_whitespace() || ",;])}".contains(c)),
            }
            false
        };
        let len = self.rest.find(ends).unwrap_or(self.rest.len());
        number::unwrap(self.take(len))
    }
}
