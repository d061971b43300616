//! Modules (JVMS 4.1, 4.2.3, 4.7.25 to 4.7.27).

use super::*;

const BASE: &str = "module:java.base 8000 0000";

fn module_info() -> Class {
    class().flags(0x8000).this("class:module-info").extends("0000")
}

/// `header` is the name and the flags; the tables are requires, exports, opens, uses and provides.
fn module_with(header: &str, tables: [&[&str]; 5]) -> Class {
    module_info().attribute(&format!("Module{{ {header} 0000 {} }}", tables.map(counted).join(" ")))
}

fn named(name: &str) -> Class {
    module_with(&format!("module:{name} 0000"), [&[BASE], &[], &[], &[], &[]])
}

fn directives(exports: &[&str], opens: &[&str], uses: &[&str], provides: &[&str]) -> Class {
    module_with("module:m 0000", [&[BASE], exports, opens, uses, provides])
}

pub(super) fn add(suite: &mut Suite) {
    let module = || named("m");
    suite
        .rule(Rule::ModuleClass)
        .pass(
            "a source file and annotations",
            module().attribute("SourceFile{ 's }").attribute("RuntimeVisibleAnnotations{ 0000 }"),
        )
        .warning("NestHost", module().attribute("NestHost{ class:T }"))
        .error("Deprecated", module().attribute("Deprecated{ }"))
        .error("no Module attribute", module_info())
        .error("PUBLIC", module().flags(0x8001))
        .error("another name", module().this("class:T"))
        .error("a superclass", module().extends("class:java/lang/Object"))
        .error("an interface", module().implements("class:I"))
        .error("a field", module().field(0, "f", "I", &[]))
        .error("a method", module().method(NATIVE, "m", "()V", &[]));
    suite
        .rule(Rule::ConstantKind)
        .pass("an unused call site in a module", module().constant("#{ 12 0000 nat:s,()V }"))
        .error("a Dynamic in a module", module().constant("#{ 11 0000 nat:c,I }"))
        .error("a Dynamic in a module of version 53", module().constant("#{ 11 0000 nat:c,I }").version(53));
    let mut short_pool = Vec::from(module().constant("long:1"));
    short_pool[9] -= 1;
    suite.rule(Rule::PoolCount).warning("a module's pool ends within a Long", short_pool);
    let (target, hashes) = ("ModuleTarget{ 'linux }", "ModuleHashes{ 'SHA 0001 module:n 0001 ff }");
    suite
        .rule(Rule::AttributeBody)
        .pass(
            "the JDK's own attributes",
            module().attribute(target).attribute(hashes).attribute("ModuleResolution{ 0009 }"),
        )
        .error("a byte after ModuleTarget", module().attribute("ModuleTarget{ 0000 00 }"))
        .error("an empty hash", module().attribute("ModuleHashes{ 'SHA 0001 module:n 0000 }"))
        .error("two warnings in ModuleResolution", module().attribute("ModuleResolution{ 0006 }"))
        .rule(Rule::DuplicateAttribute)
        .error("ModuleTarget", module().attribute(target).attribute(target));
    suite
        .rule(Rule::ConstantIndex)
        .error("ModuleTarget has a String", module().attribute("ModuleTarget{ string:linux }"))
        .error(
            "ModuleHashes has a Utf8 for a module",
            module().attribute("ModuleHashes{ 'SHA 0001 'n 0001 ff }"),
        )
        .warning("a module's unused String of index 0", module().constant("#{ 08 0000 }"));
    suite
        .rule(Rule::Utf8)
        .warning("a zero byte in a module", module().constant("#{ 01 0001 00 }"))
        .error("a stray continuation byte in a module", module().constant("#{ 01 0001 80 }"));
    suite
        .rule(Rule::ClassName)
        .warning(
            "an exported package with two slashes",
            directives(&["package:a//b 0000 0000"], &[], &[], &[]),
        )
        .error("an exported package with dots", directives(&["package:a.b 0000 0000"], &[], &[], &[]));
    suite
        .rule(Rule::ModuleName)
        .pass("escapes", named(r"a\\b\@c-d"))
        .warning("an at sign in an unused constant", module().constant("module:a@b"))
        .error("an at sign", named("a@b"))
        .error("a backslash before a letter", named(r"a\b"))
        .error("a control character", named("a\u{1}b"))
        .error("empty", named(""));
    let requires =
        |name: &str, rows: &[&str]| module_with(&format!("module:{name} 0000"), [rows, &[], &[], &[], &[]]);
    suite
        .rule(Rule::ModuleRequires)
        .pass("java.base requires nothing", requires("java.base", &[]))
        .pass(
            "a transitive java.base in version 69",
            requires("m", &["module:java.base 0020 0000"]).version(69),
        )
        .pass("a static java.base in version 53", requires("m", &["module:java.base 0040 0000"]).version(53))
        .error("a static java.base in version 54", requires("m", &["module:java.base 0040 0000"]).version(54))
        .error("a synthetic java.base", requires("m", &["module:java.base 1000 0000"]))
        .error("no java.base", requires("m", &["module:n 0000 0000"]))
        .error("itself", requires("m", &[BASE, "module:m 0000 0000"]))
        .error("java.base requires a module", requires("java.base", &["module:n 0000 0000"]));
    let (package, provides) = ("package:p 0000 0000", "class:q/S 0001 class:p/P");
    let all = || directives(&[package], &[package], &["class:q/S"], &[provides]);
    suite
        .rule(Rule::ModuleDirectives)
        .pass("one of each", all())
        .warning("one provider twice", directives(&[], &[], &[], &["class:q/S 0002 class:p/P class:p/P"]))
        .error("requires twice", requires("m", &[BASE; 2]))
        .error("exports twice", directives(&[package; 2], &[], &[], &[]))
        .error(
            "opens to one module twice",
            directives(&[], &["package:p 0000 0002 module:n module:n"], &[], &[]),
        )
        .error("opens in an open module", module_with("module:m 0020", [&[BASE], &[], &[package], &[], &[]]))
        .error("uses twice", directives(&[], &[], &["class:q/S"; 2], &[]))
        .error("uses a class of the unnamed package", directives(&[], &[], &["class:S"], &[]))
        .error("uses a class in a package named by a keyword", directives(&[], &[], &["class:q/enum/S"], &[]))
        .error("uses a class with a hyphen", directives(&[], &[], &["class:q/S-1"], &[]))
        .pass("provides a class with a hyphen", directives(&[], &[], &[], &["class:q/S-1 0001 class:p/int"]))
        .error("provides twice", directives(&[], &[], &[], &[provides; 2]))
        .error("provides with nothing", directives(&[], &[], &[], &["class:q/S 0000"]))
        .error("a provider in the unnamed package", directives(&[], &[], &[], &["class:q/S 0001 class:P"]))
        .error("a main class in the unnamed package", module().attribute("ModuleMainClass{ class:Main }"));
    let (only_p, none) = ("ModulePackages{ 0001 package:p }", "ModulePackages{ 0000 }");
    suite
        .rule(Rule::ModulePackages)
        .pass(
            "all but the package of a service",
            all().attribute(only_p).attribute("ModuleMainClass{ class:p/Main }"),
        )
        .error("an exported package is missing", directives(&[package], &[], &[], &[]).attribute(none))
        .error("a provider's package is missing", directives(&[], &[], &[], &[provides]).attribute(none))
        .error(
            "the main class's package is missing",
            all().attribute(only_p).attribute("ModuleMainClass{ class:p/q/Main }"),
        )
        .error("one package twice", module().attribute("ModulePackages{ 0002 package:p package:p }"));
}
