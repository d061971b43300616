//! Small classes built in code, in shapes that compilers and shrinkers write.

use classnom::ClassFile;
use classnom::format::*;
use classnom::resolve::{ClassDeclaration, MethodDeclaration, Unplaced};

use super::fixtures;

pub fn fixture(name: &str) -> ClassDeclaration {
    let declaration = ClassFile::parse(&fixtures::load(name)).unwrap().declaration();
    assert_eq!(declaration.errors, []);
    declaration
}

pub fn method(class: &ClassDeclaration, name: &str) -> MethodDeclaration {
    class.methods.iter().find(|method| method.name.starts_with(name)).unwrap().clone()
}

pub fn texts<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

pub fn reasons(class: &ClassDeclaration) -> Vec<Option<Unplaced>> {
    class.all_type_annotations().map(|entry| entry.unplaced).collect()
}

/// A class named `T`.
pub struct Shape(pub ClassFile<'static>);

impl Shape {
    pub fn new(major: u16) -> Self {
        Self(
            ClassFile::new(Version::new(major, 0), ClassFlags::PUBLIC, "T", Some("java/lang/Object"))
                .unwrap(),
        )
    }

    pub fn pool(&mut self) -> &mut ConstantPool<'static> {
        &mut self.0.constant_pool
    }

    pub fn attribute(&mut self, attribute: Attribute) -> AttributeInfo<'static> {
        AttributeInfo::new(self.pool(), &attribute).unwrap()
    }

    pub fn add(&mut self, attribute: Attribute) {
        let attribute = self.attribute(attribute);
        self.0.attributes.push(attribute);
    }

    pub fn signature(&mut self, text: &str) -> Attribute<'static> {
        Attribute::Signature(self.pool().add_utf8(text).unwrap())
    }

    pub fn marker(&mut self, name: &str) -> Annotation<'static> {
        Annotation {
            type_index: self.pool().add_utf8(&format!("L{name};")).unwrap(),
            element_value_pairs: Table::new(),
        }
    }

    /// An `@A` for each target and path.
    pub fn type_annotations(
        &mut self,
        entries: &[(TargetType, TargetInfo<'static>, &[PathStep])],
    ) -> Attribute<'static> {
        let annotation = self.marker("A");
        let entry = |(target_type, target_info, path): &(_, TargetInfo<'static>, &[_])| TypeAnnotation {
            target: Target { target_type: *target_type, target_info: target_info.clone() },
            target_path: path.iter().copied().collect(),
            annotation: annotation.clone(),
        };
        Attribute::RuntimeVisibleTypeAnnotations(entries.iter().map(entry).collect())
    }

    /// Rows of inner, outer, simple name and flags; an empty text stands for none.
    pub fn inner_classes(&mut self, rows: &[(&str, &str, &str, InnerClassFlags)]) {
        let pool = self.pool();
        let row = |&(inner, outer, name, flags): &(&str, &str, &str, _)| InnerClass {
            inner_class_info_index: pool.add_class(inner).unwrap(),
            outer_class_info_index: (!outer.is_empty()).then(|| pool.add_class(outer).unwrap()),
            inner_name_index: (!name.is_empty()).then(|| pool.add_utf8(name).unwrap()),
            inner_class_access_flags: flags,
        };
        let table = rows.iter().map(row).collect();
        self.add(Attribute::InnerClasses(table));
    }

    pub fn field(&mut self, flags: FieldFlags, name: &str, descriptor: &str, attributes: Vec<Attribute>) {
        let field = FieldInfo::new(self.pool(), flags, name, descriptor).unwrap();
        let attributes = attributes.into_iter().map(|it| self.attribute(it)).collect();
        self.0.fields.push(FieldInfo { attributes, ..field });
    }

    pub fn method(&mut self, flags: MethodFlags, name: &str, descriptor: &str, attributes: Vec<Attribute>) {
        let method = MethodInfo::new(self.pool(), flags, name, descriptor).unwrap();
        let attributes = attributes.into_iter().map(|it| self.attribute(it)).collect();
        self.0.methods.push(MethodInfo { attributes, ..method });
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.to_bytes().unwrap()
    }

    pub fn read(&self) -> ClassDeclaration {
        ClassFile::parse(&self.bytes()).unwrap().declaration()
    }
}
