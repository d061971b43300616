// Answers find's questions through java.lang.classfile. Arguments: ANNOTATIONS SUPERTYPES JAR...
// The first two are lists of binary names with commas. The running JDK's classes are read too.
import java.io.*;
import java.lang.classfile.*;
import java.lang.classfile.attribute.*;
import java.net.URI;
import java.nio.file.*;
import java.util.*;
import java.util.zip.*;

public class FindClasses {
    static final PrintWriter out = new PrintWriter(new BufferedOutputStream(System.out), false, java.nio.charset.StandardCharsets.UTF_8);
    static final Map<String, Set<String>> children = new HashMap<>();
    static List<String> sought;

    public static void main(String[] arguments) throws Exception {
        sought = List.of(arguments[0].split(","));
        for (String jar : Arrays.copyOfRange(arguments, 2, arguments.length)) {
            try (var zip = new ZipFile(jar)) {
                for (ZipEntry entry : Collections.list(zip.entries())) {
                    if (entry.getName().endsWith(".class")) read(zip.getInputStream(entry).readAllBytes());
                }
            }
        }
        try (var files = Files.walk(FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules"))) {
            for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) read(Files.readAllBytes(file));
        }
        for (String supertype : arguments[1].split(",")) {
            var found = new HashSet<String>();
            for (var pending = new ArrayDeque<>(List.of(supertype)); !pending.isEmpty(); ) {
                for (String child : children.getOrDefault(pending.pop(), Set.of())) if (found.add(child)) pending.add(child);
            }
            found.forEach(name -> out.println("subtype " + supertype + " " + name));
        }
        out.flush();
    }

    static void read(byte[] bytes) {
        ClassModel model = ClassFile.of().parse(bytes);
        String name = model.thisClass().asInternalName().replace('/', '.');
        var parents = new ArrayList<>(model.interfaces());
        model.superclass().ifPresent(parents::add);
        parents.forEach(it -> children.computeIfAbsent(it.asInternalName().replace('/', '.'), _ -> new HashSet<>()).add(name));

        attributes(model, name + " ", "Class");
        model.fields().forEach(it -> attributes(it, name + " " + it.fieldName(), "Field"));
        model.methods().forEach(it -> attributes(it, name + " " + it.methodName(), "Method"));
        model.findAttribute(Attributes.record()).ifPresent(record -> {
            if (model.superclass().get().name().equalsString("java/lang/Record")) out.println("record " + name);
            record.components().forEach(it -> attributes(it, name + " " + it.name(), "RecordComponent"));
        });
    }

    static void attributes(AttributedElement element, String owner, String place) {
        for (Attribute<?> attribute : element.attributes()) {
            switch (attribute) {
                case RuntimeVisibleAnnotationsAttribute it -> uses(it.annotations(), owner, place);
                case RuntimeInvisibleAnnotationsAttribute it -> uses(it.annotations(), owner, place);
                case RuntimeVisibleParameterAnnotationsAttribute it -> it.parameterAnnotations().forEach(row -> uses(row, owner, "Parameter"));
                case RuntimeInvisibleParameterAnnotationsAttribute it -> it.parameterAnnotations().forEach(row -> uses(row, owner, "Parameter"));
                case RuntimeVisibleTypeAnnotationsAttribute it -> typeUses(it.annotations(), owner);
                case RuntimeInvisibleTypeAnnotationsAttribute it -> typeUses(it.annotations(), owner);
                case CodeAttribute it -> attributes(it, owner, place);
                default -> {}
            }
        }
    }

    static void typeUses(List<TypeAnnotation> entries, String owner) {
        uses(entries.stream().map(TypeAnnotation::annotation).toList(), owner, "Type");
    }

    static void uses(List<Annotation> annotations, String owner, String place) {
        for (Annotation annotation : annotations) {
            use(annotation, owner, place);
            annotation.elements().forEach(it -> usesWithin(it.value(), owner, place));
        }
    }

    static void usesWithin(AnnotationValue value, String owner, String place) {
        if (value instanceof AnnotationValue.OfAnnotation it) uses(List.of(it.annotation()), owner, place);
        if (value instanceof AnnotationValue.OfArray array) array.values().forEach(it -> usesWithin(it, owner, place));
    }

    static void use(Annotation annotation, String owner, String place) {
        String descriptor = annotation.className().stringValue();
        String name = descriptor.substring(1, descriptor.length() - 1).replace('/', '.');
        if (sought.contains(name)) out.println("use " + name + " " + owner + " " + place + " " + annotation.elements().size());
    }
}
