//! Turns codes into bytes, on any thread.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use super::{Format, Syntax, points};
use crate::format::{Fields, Header, Trailer, native};
use crate::{Code, Equivalence, Field, Form};

/// Stands for a code's serial number, which only the writer knows. No text holds this byte.
pub(super) const SERIAL: u8 = 0;

/// Encoded codes on their way to a [`ListWriter`](super::ListWriter).
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub(super) bytes: Vec<u8>,
    pub(super) count: u64,
    pub(super) checksum: u64,
    head: Head,
}

/// All rows but the last of a code in a batch. A search gives many codes in a row that share them.
#[derive(Clone, Debug, Default)]
struct Head {
    parameters: [usize; 3],
    entries: Vec<u8>,
    /// Where its line begins in the batch, and where the last row does.
    text: Range<usize>,
}

impl Batch {
    /// The encoded codes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The text, the number of codes and the checksum, to be sent to another process.
    pub fn parts(&self) -> (&[u8], u64, u64) {
        (&self.bytes, self.count, self.checksum)
    }

    /// The batch that gave these [`Batch::parts`].
    pub fn from_parts(bytes: Vec<u8>, count: u64, checksum: u64) -> Self {
        Self { bytes, count, checksum, head: Head::default() }
    }
}

/// Encodes the codes of one list.
#[derive(Clone, Copy, Debug)]
pub struct Encoder {
    format: Format,
    equivalence: Option<Equivalence>,
    form: Option<Form>,
}

impl Encoder {
    /// The encoder for a list that starts with `header`.
    pub fn new(format: Format, header: &Header) -> Self {
        Self { format, equivalence: header.equivalence, form: header.form }
    }

    /// The format of the list.
    pub fn format(self) -> Format {
        self.format
    }

    /// A batch of one code.
    pub fn encoded(self, code: &Code, fields: &Fields) -> Batch {
        let mut batch = Batch { bytes: Vec::with_capacity(128), ..Batch::default() };
        self.encode(code, fields, &mut batch);
        batch
    }

    /// Adds a code to `batch`. Our format and JSON allocate nothing.
    pub fn encode(self, code: &Code, fields: &Fields, batch: &mut Batch) {
        let (field, n, rows) = (code.field(), code.length(), code.rows());
        let (out, k) = (&mut batch.bytes, code.dimension());
        let start = out.len();
        match self.format {
            Format::Orbicode => {
                push_native(out, code, &mut batch.head);
                out.extend_from_slice(fields.as_text().as_bytes());
                batch.checksum = batch.checksum.wrapping_add(native::line_hash(&out[start..]));
            }
            Format::Jsonl => self.push_json(out, field, n, rows, fields),
            Format::Terminal => super::terminal::push(out, code, fields),
            Format::Qext => push_qext(out, field, n, rows, fields),
            _ => {
                let title = format!("[{n},{k}] code over {field}{}", fields.as_text());
                out.extend_from_slice(format!("\n{}", self.comment(&title)).as_bytes());
                if self.format == Format::Points {
                    let facts =
                        points::facts(code, self.equivalence.unwrap_or_default(), self.form);
                    facts.for_each(|fact| out.extend_from_slice(self.comment(&fact).as_bytes()));
                }
                self.push_matrix(out, field, n, rows.collect());
            }
        }
        out.push(b'\n');
        batch.count += 1;
    }

    fn push_json<'a>(
        self,
        out: &mut Vec<u8>,
        field: Field,
        n: usize,
        rows: impl ExactSizeIterator<Item = &'a [u8]>,
        fields: &Fields,
    ) {
        let push = |out: &mut Vec<u8>, (name, json): (&str, &str)| {
            let (name, json) = (with_spaces(name), with_spaces(json));
            [",\"", &name, "\":", &json].iter().for_each(|it| out.extend_from_slice(it.as_bytes()));
        };
        push_parameters(out, ["{\"q\":", ",\"n\":", ",\"k\":"], [field.order(), n, rows.len()]);
        fields.iter().filter(|field| field.0 == "d").for_each(|field| push(out, field));
        push(out, ("generator", "["));
        for (i, row) in rows.enumerate() {
            out.extend_from_slice(if i == 0 { b"[" } else { b",[" });
            push_entries(out, field, row, b',');
            out.push(b']');
        }
        out.push(b']');
        if let Some(equivalence) = self.equivalence {
            push(out, ("equivalence", ""));
            let _ = serde_json::to_writer(&mut *out, &equivalence);
        }
        if let Some(form) = self.form {
            push(out, ("form", ""));
            let _ = serde_json::to_writer(&mut *out, &form);
        }
        fields.iter().filter(|field| field.0 != "d").for_each(|field| push(out, field));
        out.push(b'}');
    }

    fn push_matrix(self, out: &mut Vec<u8>, field: Field, n: usize, rows: Vec<&[u8]>) {
        // An empty matrix does not show its width, so a zero code is one row of zeros.
        let (is_zero, zeros) = (rows.is_empty(), vec![0; n]);
        let rows = if is_zero { vec![&zeros[..]] } else { rows };
        let matrix = |syntax: Syntax| syntax.matrix(field, rows.iter().copied());
        let declared = |syntax: Syntax| syntax.declare_field(field);
        let text = match self.format {
            Format::Gap if is_zero => format!("Add(codes, NullCode({n}, {field}));"),
            Format::Gap => {
                format!("Add(codes, GeneratorMatCode({}, {field}));", matrix(Syntax::Gap))
            }
            Format::Magma => format!(
                "{}\nAppend(~codes, LinearCode({}));",
                declared(Syntax::Magma),
                matrix(Syntax::Magma)
            ),
            // Sage 10.6 and older have no zero code, and an error would stop the whole file.
            Format::Sage if is_zero => format!(
                "{}\ntry:\n    codes.append(LinearCode({}))\nexcept ValueError:\n    \
                 codes.append((F**{n}).zero_subspace())",
                declared(Syntax::Sage),
                matrix(Syntax::Sage)
            ),
            Format::Sage => format!(
                "{}\ncodes.append(LinearCode({}))",
                declared(Syntax::Sage),
                matrix(Syntax::Sage)
            ),
            Format::Latex => format!("\\[\n{}\n\\]", matrix(Syntax::Latex)),
            Format::Points => points::lines(field, n, &rows),
            _ => {
                for row in rows {
                    push_entries(out, field, row, b' ');
                    out.push(b'\n');
                }
                out.pop();
                return;
            }
        };
        out.extend_from_slice(text.as_bytes());
    }

    /// The text before the codes, and its share of the checksum.
    pub(super) fn header(self, header: &Header) -> (String, u64) {
        let line = format!("{}{} {}", native::HEADER, native::VERSION, json(&brief(header)));
        let text = match self.format {
            Format::Orbicode => format!("{line}\n"),
            Format::Jsonl | Format::Terminal => String::new(),
            Format::Gap => self.comment(&line) + "LoadPackage(\"guava\");;\ncodes := [];;\n",
            Format::Magma => self.comment(&line) + &Syntax::Magma.empty_list("codes"),
            Format::Sage => self.comment(&line) + &Syntax::Sage.empty_list("codes"),
            _ => self.comment(&line),
        };
        (text, native::line_hash(line.as_bytes()))
    }

    /// The text after the codes, given the checksum so far.
    pub(super) fn trailer(self, trailer: &Trailer, checksum: u64) -> String {
        let line = format!("{}{}", native::TRAILER, json(trailer));
        match self.format {
            Format::Orbicode => {
                let checksum = checksum.wrapping_add(native::line_hash(line.as_bytes()));
                format!("{line} {checksum:016x}\n")
            }
            Format::Jsonl | Format::Terminal => String::new(),
            _ => format!("\n{}", self.comment(&line)),
        }
    }

    /// A comment line. `text` may hold a user's strings, so whatever could end the comment, or
    /// means something inside one to any of the systems, becomes a JSON escape.
    fn comment(self, text: &str) -> String {
        let mut line = String::from(match self.format {
            Format::Magma => "// ",
            Format::Latex => "% ",
            _ => "# ",
        });
        for unit in text.encode_utf16() {
            match u8::try_from(unit) {
                Ok(c @ b' '..=b'~') if !b"*^?!".contains(&c) => line.push(c as char),
                _ => _ = write!(line, "\\u{unit:04x}"),
            }
        }
        line + "\n"
    }
}

/// The header less the restrictions that are not set, so that adding one changes no other list.
fn brief(header: &Header) -> serde_json::Value {
    let mut value = serde_json::json!(header);
    if let Some(all) = value.pointer_mut("/job/restrictions").and_then(|it| it.as_object_mut()) {
        all.retain(|_, set| !set.is_null() && *set != false);
    }
    value
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("a header's and a trailer's keys are strings")
}

fn push_native(out: &mut Vec<u8>, code: &Code, head: &mut Head) {
    let (n, k, bits) = (code.length(), code.dimension(), native::entry_bits(code.field()));
    let (entries, last) = code.generator().entries().split_at(k.saturating_sub(1) * n);
    let parameters = [n, k, code.field().order()];
    if head.parameters == parameters && head.entries == entries {
        out.extend_from_within(head.text.clone());
    } else {
        let start = out.len();
        push_parameters(out, ["[", ",", "]_"], parameters);
        out.extend((k > 0).then_some(b' '));
        for row in code.rows().take(k.saturating_sub(1)) {
            native::push_row(out, bits, row);
            out.push(b'/');
        }
        (head.parameters, head.text) = (parameters, start..out.len());
        entries.clone_into(&mut head.entries);
    }
    native::push_row(out, bits, last);
}

fn push_number(out: &mut Vec<u8>, value: usize) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

fn push_parameters(out: &mut Vec<u8>, before: [&str; 3], values: [usize; 3]) {
    for (before, value) in before.into_iter().zip(values) {
        out.extend_from_slice(before.as_bytes());
        push_number(out, value);
    }
}

fn push_entries(out: &mut Vec<u8>, field: Field, row: &[u8], separator: u8) {
    if field.order() <= 10 {
        out.extend(row.iter().flat_map(|&x| [b'0' + x, separator]));
    } else {
        for &x in row {
            push_number(out, x.into());
            out.push(separator);
        }
    }
    out.truncate(out.len() - usize::from(!row.is_empty()));
}

fn push_qext<'a>(
    out: &mut Vec<u8>,
    field: Field,
    n: usize,
    rows: impl ExactSizeIterator<Item = &'a [u8]>,
    fields: &Fields,
) {
    push_parameters(out, ["? ", " ", " "], [rows.len(), n, field.order()]);
    out.extend_from_slice(&[b' ', SERIAL, b'\n']);
    for row in rows {
        if field.order() > 9 {
            push_entries(out, field, row, b',');
            out.push(b',');
        } else {
            out.extend(row.iter().map(|&x| b'0' + x));
        }
        out.push(b'\n');
    }
    if let Some(order) = fields.integer("aut_order") {
        out.extend_from_slice(format!("\n {order}").as_bytes());
    }
}

/// Our own format escapes the spaces in JSON text. Elsewhere that would only make it hard to read.
fn with_spaces(json: &str) -> Cow<'_, str> {
    if !json.contains('\\') {
        return json.into();
    }
    Vec::from_iter(json.split(r"\\").map(|it| it.replace(r"\u0020", " "))).join(r"\\").into()
}
