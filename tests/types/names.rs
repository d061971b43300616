//! The names of parameters, from `MethodParameters` and from the variables that fit them.

use classnom::format::*;

use crate::support::shapes::Shape;

/// A row of `LocalVariableTable`: its start, slot, name and descriptor.
type Variable = (u16, u16, &'static str, &'static str);

/// The names in `static void m(K, int)`, and whether they are uncertain. Its code stores in slot 1 at offset 2.
fn names(listed: &[&str], variables: &[Variable]) -> (String, bool) {
    let mut shape = Shape::new(61);
    let pool = shape.pool();
    let variables = variables.iter().map(|&(start_pc, index, name, descriptor)| LocalVariable {
        start_pc,
        length: 1,
        name_index: pool.add_utf8(name).unwrap(),
        descriptor_index: pool.add_utf8(descriptor).unwrap(),
        index,
    });
    let variables = Attribute::LocalVariableTable(variables.collect());
    let access_flags = ParameterFlags::default();
    let parameters =
        listed.iter().map(|name| MethodParameter { name_index: pool.add_utf8(name).ok(), access_flags });
    let listed = Attribute::MethodParameters(MethodParameters { parameters: parameters.collect() });
    let code =
        [Opcode::Nop, Opcode::Iconst0, Opcode::Istore1, Opcode::Return].map(|it| it as u8).to_vec().into();
    let attributes = [shape.attribute(variables)].into();
    let code = Code { max_stack: 1, max_locals: 2, code, exception_table: Table::new(), attributes };
    shape.method(MethodFlags::STATIC, "m", "(LK;I)V", vec![Attribute::Code(code), listed]);
    let method = shape.read().methods.remove(0);
    let names: Vec<_> = method.parameters.iter().map(|it| it.name.as_deref().unwrap_or("?")).collect();
    (names.join(" "), method.parameters_uncertain)
}

#[test]
fn a_short_table_goes_where_the_variables_agree() {
    assert_eq!(names(&["n"], &[(0, 0, "$this", "LK;"), (0, 1, "n", "I")]), ("$this n".into(), false));
    assert_eq!(names(&["n"], &[(0, 0, "$this", "LK;")]), ("$this ?".into(), true));
}

#[test]
fn a_variable_must_have_the_parameters_type() {
    assert_eq!(names(&[], &[(0, 0, "wrong", "I"), (0, 0, "k", "LK;"), (0, 1, "wrong", "LK;")]).0, "k ?");
}

#[test]
fn a_variable_may_start_late_unless_its_slot_was_stored_in() {
    assert_eq!(names(&[], &[(3, 0, "k", "LK;"), (3, 1, "reused", "I")]).0, "k ?");
    assert_eq!(names(&[], &[(3, 1, "reused", "I"), (1, 1, "n", "I")]).0, "? n");
}
