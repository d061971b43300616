//! An index over real JDKs.

use classnom::ClassFile;
use classnom::classpath::{self, ClassPath};

use crate::support::jdk::Jdk;

#[test]
#[ignore = "needs JDK 17 and JDK 25"]
fn the_hash_table_finds_every_class_of_an_image() {
    for version in [17, 25] {
        let home = Jdk::find(version).home;
        let class_path = ClassPath::new().path(&home);
        let index = class_path.index();
        let (mut classes, mut modules) = (0, 0);
        for entry in class_path.entries().map(Result::unwrap) {
            let (module, name) = entry.name().strip_suffix(".class").unwrap().split_once('/').unwrap();
            let copies = index.locate_all(name);
            let location = copies.iter().find(|it| it.module() == Some(module)).expect(name);
            assert!(
                location.is_jdk()
                    && location.source() == entry.source()
                    && location.read().unwrap() == entry.bytes()
            );
            *if name == "module-info" { &mut modules } else { &mut classes } += 1;
        }
        assert!(classes > 20_000);
        assert_eq!((index.class_names().len(), index.modules().len()), (classes, modules));
        assert!(index.locate("java/lang/Missing").is_none() && index.locate("no/such/Package").is_none());
        assert_eq!(index.resources("sun/net/www/content-types.properties")[0].module(), Some("java.base"));
        assert_eq!(index.jdk().map(|jdk| (jdk.home(), jdk.release())), Some((&*home, Some(version))));
        let by_image = ClassPath::new().path(home.join("lib/modules")).index();
        assert_eq!(by_image.jdk(), classpath::Jdk::at(&home).as_ref());
    }
}

#[test]
#[ignore = "needs JDK 17 and JDK 25"]
fn a_home_gives_the_api_of_an_older_release() {
    for version in [17, 25] {
        let home = Jdk::find(version).home;
        for release in [8, 9, 11, 16, version] {
            let class_path = ClassPath::new().path(&home).release(release);
            let index = class_path.index();
            let buffer = index.locate("java/nio/ByteBuffer").unwrap();
            assert_eq!((buffer.module(), buffer.is_stub()), (Some("java.base"), release < version));
            let bytes = buffer.read().unwrap();
            let has_flip = ClassFile::parse(&bytes).unwrap().methods().any(|it| it.name().unwrap() == "flip");
            assert_eq!(has_flip, release >= 9);
            assert_eq!(index.locate("java/net/http/HttpClient").is_some(), release >= 11);
            assert_eq!(index.locate("javax/xml/bind/JAXB").is_some(), release < 11);
            let listed =
                crate::entries(&class_path.filter_names(|name| name.contains("/java/nio/ByteBuffer.")));
            assert_eq!(listed.iter().map(|entry| entry.source()).collect::<Vec<_>>(), [buffer.source()]);
        }
    }
}
