import com.sun.source.util.JavacTask;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.*;
import javax.lang.model.type.*;
import javax.lang.model.util.Elements;
import javax.lang.model.util.Types;
import javax.tools.ToolProvider;

/**
 * Prints the fields and methods that javac sees in some classes, with their types as members of the class.
 * The columns are the class, the member's class, its name, its type, and its erased parameters.
 *
 * <p>Arguments: a file with the canonical name of a class on each line, and a class path.
 */
public class InheritedMembers {
    static Elements elements;
    static Types types;
    /** The variables of the method that is being printed, which are given by number. */
    static List<? extends TypeVariable> own;

    static String nameOf(Element type) {
        return elements.getBinaryName((TypeElement) type).toString().replace('.', '/');
    }

    static String all(List<? extends TypeMirror> list) {
        return list.stream().map(InheritedMembers::signature).collect(Collectors.joining());
    }

    static String signature(TypeMirror type) {
        return switch (type.getKind()) {
            case ARRAY -> "[" + signature(((ArrayType) type).getComponentType());
            case TYPEVAR -> "T" + (own.contains(type) ? own.indexOf(type) : types.asElement(type).getSimpleName()) + ";";
            case DECLARED, ERROR -> "L" + segments((DeclaredType) type) + ";";
            case INTERSECTION -> all(((IntersectionType) type).getBounds());
            case WILDCARD -> {
                var it = (WildcardType) type;
                yield it.getExtendsBound() != null ? "+" + signature(it.getExtendsBound())
                        : it.getSuperBound() != null ? "-" + signature(it.getSuperBound()) : "*";
            }
            case EXECUTABLE -> {
                var it = (ExecutableType) type;
                yield all(it.getTypeVariables().stream().map(TypeVariable::getUpperBound).toList())
                        + "(" + all(it.getParameterTypes()) + ")" + signature(it.getReturnType()) + all(it.getThrownTypes());
            }
            case BOOLEAN -> "Z";
            case LONG -> "J";
            default -> type.getKind().name().substring(0, 1);
        };
    }

    static String segments(DeclaredType type) {
        String outer = type.getEnclosingType() instanceof DeclaredType it ? segments(it) : "";
        String name = outer.contains("<") ? outer + "." + type.asElement().getSimpleName() : nameOf(type.asElement());
        return type.getTypeArguments().isEmpty() ? name : name + "<" + all(type.getTypeArguments()) + ">";
    }

    /** getAllMembers leaves in what is hidden, and some of what is overridden. */
    static boolean replaces(Element lower, Element upper, TypeElement type) {
        // In a class, Object's methods implement those of the interfaces, and not the reverse.
        if (!type.getKind().isInterface() && lower.getEnclosingElement().getKind().isInterface()
                && !upper.getEnclosingElement().getKind().isInterface()) {
            return false;
        }
        // Elements.overrides also takes Object's "equals" to override an abstract one that is declared below it.
        if (types.isSubtype(types.erasure(upper.getEnclosingElement().asType()), types.erasure(lower.getEnclosingElement().asType()))) {
            return false;
        }
        return elements.hides(lower, upper) || lower instanceof ExecutableElement a && upper instanceof ExecutableElement b
                && (elements.overrides(a, b, type) || elements.overrides(a, b, (TypeElement) a.getEnclosingElement()));
    }

    static void print(TypeElement type, StringBuilder lines) {
        // getAllMembers also takes an interface's "equals" to override that of Object.
        var ofObject = elements.getTypeElement("java.lang.Object").getEnclosedElements().stream()
                .filter(it -> it.getModifiers().contains(Modifier.PUBLIC));
        // It drops the class's own methods too, where two of them differ only in their results.
        var dropped = Stream.<Element>concat(ofObject, type.getEnclosedElements().stream());
        var byName = Stream.<Element>concat(elements.getAllMembers(type).stream(), dropped).distinct()
                .filter(it -> it.getKind().isField() || it.getKind() == ElementKind.METHOD)
                .collect(Collectors.groupingBy(Element::getSimpleName));
        for (var namesakes : byName.values()) {
            for (Element member : namesakes) {
                if (namesakes.stream().anyMatch(other -> other != member && replaces(other, member, type))) {
                    continue;
                }
                TypeMirror seen = types.asMemberOf((DeclaredType) type.asType(), member);
                String parameters = "field";
                own = List.of();
                if (seen instanceof ExecutableType it) {
                    own = it.getTypeVariables();
                    parameters = all(it.getParameterTypes().stream().map(types::erasure).toList());
                }
                lines.append(String.join("\t", nameOf(type), nameOf(member.getEnclosingElement()),
                        member.getSimpleName(), signature(seen), parameters)).append('\n');
            }
        }
    }

    public static void main(String[] arguments) throws Exception {
        var options = List.of("-classpath", arguments[1], "-proc:none");
        var task = (JavacTask) ToolProvider.getSystemJavaCompiler().getTask(null, null, ignored -> {}, options, null, null);
        elements = task.getElements();
        types = task.getTypes();
        StringBuilder lines = new StringBuilder();
        for (String name : Files.readAllLines(Path.of(arguments[0]))) {
            if (elements.getTypeElement(name) instanceof TypeElement type) {
                print(type, lines);
            }
        }
        System.out.write(lines.toString().getBytes("UTF-8"));
        System.out.flush();
    }
}
