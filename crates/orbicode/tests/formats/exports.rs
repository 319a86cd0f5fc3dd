//! An export means the same code to the program that it is for.

use orbicode::internal::{Action, Syntax, group_source};
use orbicode::{Code, Elements, Equivalence, Field, Format, Result, WriteOptions};

use crate::{over, read, shown};

fn written(codes: &[Code], format: Format, polynomial: Option<&str>) -> Result<String> {
    let (folder, mut options) = (tempfile::tempdir()?, WriteOptions::default());
    (options.format, options.polynomial) = (Some(format), polynomial.map(String::from));
    orbicode::write(codes, folder.path().join("f"), &options)?;
    Ok(std::fs::read_to_string(folder.path().join("f"))?)
}

/// The product of two elements, numbered by the monic polynomial with these lower coefficients.
fn product(p: usize, lower: &[usize], a: usize, b: usize) -> usize {
    let digits = |x: usize| Vec::from_iter((0..lower.len()).map(|i| x / p.pow(i as u32) % p));
    let mut sum = vec![0; lower.len()];
    for digit in digits(b).into_iter().rev() {
        sum.insert(0, 0);
        let top = sum.pop().unwrap();
        for (i, x) in digits(a).into_iter().enumerate() {
            sum[i] = (sum[i] + top * (p - lower[i]) + digit * x) % p;
        }
    }
    sum.iter().rev().fold(0, |number, digit| number * p + digit)
}

#[test]
fn powers_stay_powers_under_another_polynomial() {
    for (q, polynomial, lower) in [
        (9, "x^2+x+2", &[2, 1][..]),
        (25, "x^2+x+2", &[2, 1]),
        (49, "x^2+x+3", &[3, 1]),
        (64, "x^6+x+1", &[1, 1, 0, 0, 0, 0]),
    ] {
        let powers = Vec::from_iter((0..q - 1).map(|i| format!("w^{i}"))).join(" ");
        let code = read(powers, &over(q)).unwrap().0.remove(0).code;
        let binary = Code::new(Field::new(2).unwrap(), 2, &[[1, 1]]).unwrap();
        let codes = [code.clone(), binary, code];
        for format in [Format::Qext, Format::Plain] {
            let text = written(&codes, format, Some(polynomial)).unwrap();
            let row = text.lines().find(|line| line.starts_with('1')).unwrap();
            let words = row.split_inclusive(|c: char| q == 9 || !c.is_ascii_digit());
            let row = Vec::from_iter(words.flat_map(|it| it.trim_matches([' ', ',']).parse()));
            let p = codes[0].field().characteristic();
            assert_eq!(row.len(), q - 1);
            assert!(row.windows(2).all(|it| product(p, lower, it[0], row[1]) == it[1]), "{text}");
            let (back, warnings) = read(&text, &over(0)).unwrap();
            assert!(back.iter().map(|it| &it.code).eq(&codes) && warnings.is_empty(), "{text}");
        }
        assert!(written(&codes, Format::Gap, Some(polynomial)).is_err());
        assert!(written(&codes, Format::Qext, Some("x^2+x")).is_err());
    }
}

#[test]
fn files_of_qext_name_their_polynomial() {
    for (q, polynomial) in [(25, "x^2+x+2"), (49, "x^2+x+3"), (64, "x^6+x+1")] {
        let (records, warnings) = read(format!("? 1 2 {q} 1\n1,20,"), &over(0)).unwrap();
        assert!(records[0].code.rows().eq([[1, 20]]) && warnings.contains(polynomial));
    }
    assert_eq!(shown("! 2 4 4 1\n0401\n4020", &over(0)), "4:1012/0131");
    // The root of x^2+x+2 is minus the Conway root.
    assert_eq!(shown("! 1 3 9 1\n091", &over(0)), "9:106");
    let mut exponents = over(0);
    exponents.elements = Some(Elements::Exponents);
    assert_eq!(shown("! 1 3 9 1\n0 -1 1", &exponents), "9:103");
}

#[test]
fn sage_source_keeps_its_catalogues_and_goes_on_after_a_zero_code() {
    let zero = Code::new(Field::new(2).unwrap(), 1700, &[[0; 1700]]).unwrap();
    let text = written(std::slice::from_ref(&zero), Format::Sage, None).unwrap();
    assert!(text.contains("_old=globals().get(\"codes\")") && text.contains("except ValueError"));
    assert_eq!(read(text, &over(0)).unwrap().1, "");
    // 1700! has 4756 digits, which is more than Python reads in decimal.
    let group = zero.automorphism_group(Equivalence::Permutation, None).unwrap();
    let source = group_source(Syntax::Sage, Action::Coordinates, &zero, &group).unwrap();
    assert!(source.contains(&format!("aut_order = 0x{:x}\n", group.order())));
}

#[test]
fn points_come_with_their_intersection_numbers_and_their_group() {
    let hyperoval =
        read("1 0 0 1 1 1\n0 1 0 1 2 3\n0 0 1 1 3 2", &over(4)).unwrap().0.remove(0).code;
    let text = written(std::slice::from_ref(&hyperoval), Format::Points, None).unwrap();
    assert!(text.contains("# intersection numbers 0:6 2:15\n# collineation order 720\n"), "{text}");
    let (records, warnings) = read(text, &over(0)).unwrap();
    assert!(records.len() == 1 && records[0].fields.is_empty() && warnings.is_empty());
    assert_eq!(
        records[0].code.weight_distribution().unwrap(),
        hyperoval.weight_distribution().unwrap()
    );
}
