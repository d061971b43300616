//! Adding and replacing constants, against a plain list.

use classnom::format::{Constant, ConstantIndex, ConstantPool, Encode, constant_pool, parse_all};
use classnom::{EncodeError, Mutf8};

#[test]
fn a_pool_does_what_a_list_would() {
    let mut rng = fastrand::Rng::with_seed(1);
    let texts = Vec::from_iter((0..200).map(|length| "a".repeat(length)));
    let start = b"\0\x03\x01\0\x01a\x03\0\0\0\x07";
    let mut pool = parse_all(constant_pool, start).unwrap();
    let mut list = vec![Constant::Utf8(Mutf8::new(b"a")), Constant::Integer(7)];
    for _ in 0..3000 {
        let constant = match rng.bool() {
            true => Constant::Integer(rng.i32(0..400)),
            false => Constant::Utf8(Mutf8::new(rng.choice(&texts).unwrap().as_bytes())),
        };
        let known = list.iter().position(|it| *it == constant);
        if known.is_none() && rng.bool() {
            let row = rng.usize(..list.len());
            pool.replace(ConstantIndex(row as u16 + 1), constant).unwrap();
            list[row] = constant;
        } else {
            assert_eq!(usize::from(pool.add(constant).unwrap().0), known.unwrap_or(list.len()) + 1);
            list.extend(known.is_none().then_some(constant));
        }
    }
    let bytes = pool.to_bytes().unwrap();
    let written = parse_all(constant_pool, &bytes).unwrap();
    assert!(written.iter().map(|(_, constant)| constant).eq(list));
    assert!(written == pool && pool.iter().all(|(index, _)| pool.offset(index) == written.offset(index)));
}

#[test]
fn a_replacement_that_does_not_fit_changes_nothing() {
    let mut pool = ConstantPool::new();
    let (long, text) = (pool.add(Constant::Long(1)).unwrap(), pool.add_utf8("a").unwrap());
    let before = pool.to_bytes();
    for index in [long, ConstantIndex(0), ConstantIndex(2), ConstantIndex(4)] {
        assert_eq!(
            pool.replace(index, Constant::Integer(1)),
            Err(EncodeError::Inconsistent("constant_pool"))
        );
    }
    assert!(pool.replace(text, Constant::Utf8(Mutf8::new(&[b'a'; 65_536]))).is_err());
    assert_eq!(pool.to_bytes(), before);
}
