//! Access control and nests (JVMS 5.4.4).

use crate::{hierarchy, member, missing};

#[test]
fn a_class_is_accessible_if_public_or_in_the_package() {
    let hierarchy = hierarchy("public class a/Open \n class a/Closed \n class Unnamed");
    for (from, class, expected) in [
        ("b/B", "a/Open", Ok(true)),
        ("a/B", "a/Closed", Ok(true)),
        ("b/B", "a/Closed", Ok(false)),
        ("a/b/B", "[[La/Closed;", Ok(false)),
        ("b/B", "[[I", Ok(true)),
        ("B", "Unnamed", Ok(true)),
        ("b/B", "[La/Gone;", missing("a/Gone")),
    ] {
        assert_eq!(hierarchy.can_access_class(from, class), expected, "{from} {class}");
    }
}

#[test]
fn members_are_accessible_by_their_flags() {
    let hierarchy = hierarchy(
        "public class a/A | public open:I | protected kin:I | protected static shared:I | local:I | private own:I
        class a/Neighbour
        class b/Stranger
        class b/Sub extends a/A
        class b/SubSub extends b/Sub
        class b/Sibling extends a/A
        class b/Orphan extends Gone",
    );
    for (from, reference, expected) in [
        ("b/Stranger", "a/A.open:I", Ok(true)),
        ("a/A", "b/Sub.own:I", Ok(true)),
        ("a/Neighbour", "a/A.own:I", Ok(false)),
        ("a/Neighbour", "b/Sub.local:I", Ok(true)),
        ("b/Sub", "b/Sub.local:I", Ok(false)),
        ("a/Neighbour", "b/Sub.kin:I", Ok(true)),
        ("b/Stranger", "a/A.shared:I", Ok(false)),
        ("b/Sub", "a/A.kin:I", Ok(true)),
        ("b/Sub", "b/SubSub.kin:I", Ok(true)),
        ("b/Sub", "b/Sibling.kin:I", Ok(false)),
        ("b/Sub", "b/Sibling.shared:I", Ok(true)),
        ("b/Stranger", "[I.clone()Ljava/lang/Object;", Ok(true)),
        ("b/Stranger", "a/A.clone()Ljava/lang/Object;", Ok(false)),
        ("b/Orphan", "a/A.kin:I", missing("Gone")),
        ("b/Orphan", "a/A.local:I", Ok(false)),
    ] {
        let (through, member) = (reference.split_once('.').unwrap().0, member(&hierarchy, reference));
        assert_eq!(hierarchy.can_access_member(from, through, &member), expected, "{from} {reference}");
    }
}

#[test]
fn a_nest_needs_the_word_of_both_sides() {
    let hierarchy = hierarchy(
        "class a/Host members a/Two b/Far a/One a/Old a/Silent | private own:I
        class a/One host a/Host | private own:I
        class a/Two host a/Host
        class b/Far host a/Host
        class a/Old host a/Host version 54
        class a/Silent
        class a/Unlisted host a/Host
        class a/Orphan host a/Gone",
    );
    for class in ["a/Host", "a/One", "a/Two", "b/Far", "a/Old", "a/Silent", "a/Unlisted"] {
        let is_mate = ["a/Host", "a/One", "a/Two"].contains(&class);
        assert_eq!(hierarchy.nest_host(class).unwrap().name(), if is_mate { "a/Host" } else { class });
        for owner in ["a/Host", "a/One"] {
            let field = member(&hierarchy, &format!("{owner}.own:I"));
            assert_eq!(hierarchy.can_access_member(class, owner, &field), Ok(is_mate), "{class} {owner}");
        }
    }
    assert_eq!(hierarchy.nest_host("a/Orphan").map(drop), missing("a/Gone"));
}
