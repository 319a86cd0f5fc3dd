//! Writing lists of codes.

mod encoder;
mod numbering;
mod points;
mod syntax;
mod terminal;
mod writer;

use std::borrow::Borrow;
use std::path::Path;

pub use encoder::{Batch, Encoder};
pub use numbering::export_warning;
pub use syntax::Syntax;
pub use writer::{ListWriter, WriterState};

use super::{Coverage, Fields, Header, parse};
use crate::{Code, Equivalence, Error, Form, Result};

/// A format that codes can be written in.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Our own: compact, versioned and checksummed.
    #[default]
    Orbicode,
    /// One JSON object a line.
    Jsonl,
    /// GAP source for the GUAVA package.
    Gap,
    /// Magma source.
    Magma,
    /// Sage source.
    Sage,
    /// The files of QextNewEdition.
    Qext,
    /// LaTeX arrays.
    Latex,
    /// Each distinct point with its multiplicity.
    Points,
    /// Rows of integers, with a blank line between matrices.
    Plain,
    /// Matrices for a person at a terminal. It has no name, and is never stored.
    #[doc(hidden)]
    Terminal,
}

impl Format {
    #[doc(hidden)]
    pub const NAMES: &[(&str, Self)] = &[
        ("orbicode", Self::Orbicode),
        ("jsonl", Self::Jsonl),
        ("gap", Self::Gap),
        ("magma", Self::Magma),
        ("sage", Self::Sage),
        ("qext", Self::Qext),
        ("latex", Self::Latex),
        ("points", Self::Points),
        ("plain", Self::Plain),
    ];

    /// Whether elements are written as numbers that other programs read by their own polynomials.
    #[doc(hidden)]
    pub fn has_bare_numbers(self) -> bool {
        matches!(self, Self::Qext | Self::Plain)
    }

    /// The format that a file's extension stands for, `.gz` aside; ours for any that is unknown.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        match name.rsplit_once('.').map_or("", |(_, extension)| extension) {
            "jsonl" | "ndjson" | "json" => Self::Jsonl,
            "g" | "gap" => Self::Gap,
            "m" | "mag" | "mgm" | "magma" => Self::Magma,
            "sage" => Self::Sage,
            "qext" => Self::Qext,
            "tex" => Self::Latex,
            "points" | "pts" => Self::Points,
            _ => Self::Orbicode,
        }
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        parse::choice("format", name, Self::NAMES)
    }
}

/// How [`write()`] writes a list.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// By default, the format that the file's extension stands for.
    pub format: Option<Format>,
    /// The equivalence that the list records, and that its readers then obey.
    pub equivalence: Option<Equivalence>,
    /// The form that this equivalence keeps.
    pub form: Option<Form>,
    /// For [`Format::Qext`] and [`Format::Plain`], the polynomial that numbers the elements of an
    /// extension field, if it is not to be Conway's. LinCodeWeightInv needs `x^2+x+2` for GF(9)
    /// and GF(25), `x^2+x+3` for GF(49) and `x^6+x+1` for GF(64).
    pub polynomial: Option<String>,
}

/// Writes `codes` to the file `path`, and returns their number.
///
/// The file is replaced in one step, when all is written. A name that ends in `.gz` is compressed.
///
/// # Errors
/// If the file cannot be written, or the polynomial does not suit the format or a code's field.
pub fn write(
    codes: impl IntoIterator<Item: Borrow<Code>>,
    path: impl AsRef<Path>,
    options: &WriteOptions,
) -> Result<u64> {
    let WriteOptions { format, equivalence, form, polynomial } = options.clone();
    let (path, header) =
        (path.as_ref(), Header { equivalence, form, polynomial, ..Header::default() });
    let format = format.unwrap_or_else(|| Format::for_path(path));
    let mut writer = ListWriter::create(Some(path), format, &header, true)?;
    for code in codes {
        writer.write_code(code.borrow(), &Fields::new())?;
    }
    writer.finish(Coverage::Unstated)
}
