//! Lookup by name.

use std::{fs, thread};

use classnom::classpath::{ClassPath, ErrorKind, Index, Limits, Location};
use classnom::hierarchy::{ClassSource, Hierarchy};

use crate::build::{class, deflated, jar, manifest, named_class, save, stored, zip};
use crate::{entries, in_memory};

fn sources(locations: Vec<Location<'_>>) -> Vec<String> {
    locations.iter().map(Location::source).collect()
}

fn read(source: &impl ClassSource, name: &str) -> Option<Vec<u8>> {
    source.read_class(name).unwrap().map(Into::into)
}

#[test]
fn the_first_path_wins_whatever_its_kind() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = |field| named_class("p/A", field);
    save(folder.path(), "classes/p/A.class", bytes("folder"));
    let mut paths = [
        (folder.path().join("classes"), "folder"),
        (save(folder.path(), "a.jar", zip([deflated("p/A.class", bytes("jar"))])), "jar"),
        (save(folder.path(), "Renamed.bin", bytes("loose")), "loose"),
        (
            save(
                folder.path(),
                "m.jmod",
                [&b"JM\x01\0"[..], &zip([stored("classes/p/A.class", bytes("jmod"))])].concat(),
            ),
            "jmod",
        ),
    ];
    for _ in 0..paths.len() {
        paths.rotate_left(1);
        let class_path = ClassPath::new().paths(paths.iter().map(|(path, _)| path));
        let index = class_path.index();
        assert_eq!(read(&index, "p/A"), Some(bytes(paths[0].1)));
        let listed: Vec<_> = entries(&class_path).iter().map(|entry| entry.source().to_owned()).collect();
        assert_eq!(sources(index.locate_all("p/A")), listed);
        assert_eq!(index.locate("p/A").unwrap().container(), paths[0].0.to_str().unwrap());
        assert_eq!((index.class_names(), index.packages()), (vec!["p/A".to_owned()], vec!["p".to_owned()]));
        assert!(index.locate("p/B").is_none() && index.locate("A").is_none() && index.errors().is_empty());
    }
}

#[test]
fn a_launchers_layout_is_understood() {
    let library = |field| zip([deflated("T.class", class(field)), stored("r.txt", field)]);
    for (classes, lib) in [("BOOT-INF/classes", "BOOT-INF/lib"), ("WEB-INF/classes", "WEB-INF/lib")] {
        let index = in_memory(zip([
            stored(format!("{lib}/a.jar"), library("a")),
            deflated(format!("{lib}/b.jar"), library("b")),
            deflated(format!("{classes}/T.class"), class("own")),
        ]))
        .index();
        let expected = [
            format!("x!/{classes}/T.class"),
            format!("x!/{lib}/a.jar!/T.class"),
            format!("x!/{lib}/b.jar!/T.class"),
        ];
        assert_eq!(sources(index.locate_all("T")), expected);
        assert_eq!(
            index.resources("r.txt").iter().map(|it| it.read().unwrap()).collect::<Vec<_>>(),
            [b"a", b"b"]
        );
        assert_eq!(sources(index.resources("T.class")), expected);
        assert!(index.resources("T").is_empty() && index.locate("r.txt").is_none());
    }
}

#[test]
fn only_the_class_asked_for_is_read() {
    let mut broken = deflated("B.class", class("f"));
    broken.data.fill(0xFF);
    let index = in_memory(zip([broken, deflated("T.class", class("f"))])).path("missing.jar").index();
    assert!(Hierarchy::new(&index).header("T").is_ok());
    let error = index.locate("B").unwrap().read().unwrap_err();
    assert_eq!((error.source(), error.kind()), ("x!/B.class", ErrorKind::Damaged));
    assert!(index.read_class("B").is_err());
    assert_eq!(index.errors().iter().map(|it| it.source()).collect::<Vec<_>>(), ["missing.jar"]);
}

#[test]
fn no_name_leads_out_of_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    let outside = save(folder.path(), "outside.txt", "text");
    save(folder.path(), "in/a/r.txt", "text");
    let index = ClassPath::new().path(folder.path().join("in")).index();
    assert_eq!(index.resources("a/r.txt").len(), 1);
    for name in
        ["../outside.txt", "a/../../outside.txt", outside.to_str().unwrap(), "a", "", "a//r.txt", "\0"]
    {
        assert!(index.resources(name).is_empty(), "{name}");
    }
}

#[test]
fn what_the_jvm_would_not_find_in_a_consulted_folder_comes_last() {
    let folder = tempfile::tempdir().unwrap();
    let stray = save(folder.path(), "target/classes/T.class", class("stray"));
    let within = save(folder.path(), "target/a.jar", jar("within"));
    let (target, later) = (folder.path().join("target"), save(folder.path(), "later.jar", jar("later")));
    let [stray, within, in_later] = [
        stray.display().to_string(),
        format!("{}!/T.class", within.display()),
        format!("{}!/T.class", later.display()),
    ];
    let consulted = ClassPath::new().consult(&target).consult(&later);
    assert_eq!(sources(consulted.index().locate_all("T")), [&*in_later, &stray, &within]);
    assert_eq!(consulted.entries().count(), 0);
    assert_eq!(
        sources(ClassPath::new().paths([target, later]).index().locate_all("T")),
        [stray, within, in_later]
    );
}

#[test]
fn an_entrys_own_container_comes_first() {
    let folder = tempfile::tempdir().unwrap();
    let pair = |field| [("p/A.class", named_class("p/A", field)), ("p/B.class", named_class("p/B", field))];
    let archive = |field| zip(pair(field).map(|(name, bytes)| deflated(name, bytes)));
    let save_pair = |root: &str, field| {
        pair(field).map(|(name, bytes)| save(folder.path(), &format!("{root}/{name}"), bytes))
    };
    let (_, _) = (save_pair("tree/v1", "v1"), save_pair("tree/v2", "v2"));
    save(folder.path(), "tree/z.jar", archive("z"));
    let versioned = pair("nine").map(|(name, bytes)| stored(format!("META-INF/versions/9/{name}"), bytes));
    let class_path = in_memory(archive("first"))
        .bytes("fat", zip([stored("a.jar", archive("a")), deflated("b.jar", archive("b"))]))
        .bytes(
            "versions",
            zip(pair("base").map(|(name, bytes)| stored(name, bytes)).into_iter().chain(versioned)),
        )
        .path(folder.path().join("tree"))
        .paths(save_pair("loose1", "one"))
        .paths(save_pair("loose2", "two"));
    let (index, entries) = (class_path.index(), entries(&class_path));
    assert_eq!(entries.len(), 20);
    for pair in entries.chunks(2) {
        let neighbours = index.neighbours(&pair[0]);
        assert_eq!(neighbours.locate("p/B").unwrap().source(), pair[1].source());
        assert_eq!(entries.iter().filter(|entry| index.neighbours(entry) == neighbours).count(), 2);
    }
}

#[test]
fn neighbours_end_with_their_file() {
    let other = |name: &str| zip([stored(format!("{name}.class"), named_class(name, "f"))]);
    let class_path = ClassPath::new()
        .bytes("y", other("Far"))
        .bytes("x", zip([stored("a.jar", jar("f")), stored("b.jar", other("Near"))]));
    let index = class_path.index();
    let neighbours = index.neighbours(&entries(&class_path)[1]);
    assert!(read(&neighbours, "Near").is_some() && read(&neighbours, "Far").is_none());
}

#[test]
fn versioned_entries_need_a_release() {
    let versioned = stored("META-INF/versions/11/q/New.class", named_class("q/New", "f"));
    let class_path =
        in_memory(zip([manifest("Multi-Release: true\n"), stored("T.class", class("f")), versioned]));
    assert_eq!(class_path.index().class_names(), ["T"]);
    assert_eq!(class_path.clone().release(10).index().packages(), [""]);
    assert_eq!(class_path.release(11).index().class_names(), ["T", "q/New"]);
}

#[test]
fn a_bomb_is_left_out() {
    let mut limits = Limits::default();
    (limits.expansion, limits.expansion_ratio) = (100_000, 0);
    let index =
        in_memory(zip([deflated("T.class", vec![0; 200_000])])).bytes("y", jar("f")).limits(limits).index();
    assert_eq!(index.errors()[0].kind(), ErrorKind::TooMuchExpansion);
    assert_eq!(sources(index.locate_all("T")), ["y!/T.class"]);
}

#[test]
fn thousands_of_jars_keep_few_files_open() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = |number: usize| named_class(&format!("C{number}"), "f");
    let paths: Vec<_> = (0..2000)
        .map(|it| save(folder.path(), &format!("{it}.jar"), zip([stored(format!("C{it}.class"), bytes(it))])))
        .collect();
    let index = ClassPath::new().paths(&paths).index();
    fs::write(&paths[0], jar("changed")).unwrap();
    assert!(index.read_class("C0").unwrap_err().to_string().contains("has changed"));
    thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                (1..2000).for_each(|it| assert_eq!(read(&index, &format!("C{it}")), Some(bytes(it))))
            });
        }
    });
    if cfg!(target_os = "linux") {
        let open = fs::read_dir("/proc/self/fd").unwrap().filter_map(|it| it.ok()?.path().read_link().ok());
        let folder = folder.path().canonicalize().unwrap();
        assert_eq!(open.filter(|path| path.starts_with(&folder)).count(), 64);
    }
}

#[test]
fn a_symbol_file_gives_the_api_of_a_release() {
    let symbol = |place: &str| stored(format!("{place}.sig"), class(place));
    let places = [
        "89/java.base/java/lang/Object",
        "AB/java.base/java/lang/Object",
        "B/java.sql/p/New",
        "9B/java.base/module-info",
    ];
    let class_path =
        in_memory(zip(places.map(symbol).into_iter().chain([stored("C/system-modules", "java.base")])));
    assert!(entries(&class_path).iter().all(|entry| entry.is_stub()) && entries(&class_path).len() == 4);
    assert_eq!(crate::names(&class_path.clone().release(8)), ["89/java.base/java/lang/Object.sig"]);
    let (old, newest) = (class_path.clone().release(9).index(), class_path.index());
    assert_eq!(read(&old, "java/lang/Object"), Some(class(places[0])));
    assert_eq!(read(&newest, "java/lang/Object"), Some(class(places[1])));
    assert_eq!(
        (old.locate("p/New").is_none(), newest.locate("p/New").unwrap().module()),
        (true, Some("java.sql"))
    );
    assert_eq!(old.modules()[0].module(), Some("java.base"));
    assert_eq!(
        crate::only_error(&class_path.release(7)).message(),
        "has the API of Java 8 to 11, but not of Java 7"
    );
}

const _: () = {
    const fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<Index>();
};
