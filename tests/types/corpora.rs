//! What becomes of the type annotations in real classes. `docs/types.md` has the counts.

use std::collections::BTreeMap;

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::format::MethodFlags;
use classnom::resolve::Unplaced;

use crate::support::corpus;
use crate::support::jdk::Jdk;

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn only_bridges_and_elided_casts_have_unplaced_annotations() {
    let mut counts = BTreeMap::new();
    for entry in ClassPath::new().paths([corpus::folder(), Jdk::find(25).home]) {
        let entry = entry.unwrap();
        let class = ClassFile::parse(entry.bytes()).unwrap().declaration();
        assert_eq!(class.errors, [], "{}", entry.source());
        class.all_type_annotations().for_each(|it| *counts.entry(it.unplaced).or_insert(0) += 1);

        let bridges = class.methods.iter().filter(|method| method.access_flags.contains(MethodFlags::BRIDGE));
        let on_bridges =
            bridges.flat_map(|method| &method.type_annotations).filter(|it| it.unplaced.is_some());
        let misfits = class
            .all_type_annotations()
            .filter(|it| it.unplaced.is_some_and(|it| it != Unplaced::TypeNotRecorded));
        assert_eq!(misfits.count(), on_bridges.count(), "{}", entry.source());
    }
    println!("{counts:#?}");
    assert!(counts[&None] > 100_000);
}
