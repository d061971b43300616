import java.lang.classfile.ClassSignature;
import java.lang.classfile.MethodSignature;
import java.lang.classfile.Signature;
import java.lang.classfile.Signature.*;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/** The trees of descriptors and signatures, from java.lang.constant and java.lang.classfile. */
class GrammarTree {
    enum Goal { FIELD_DESCRIPTOR, METHOD_DESCRIPTOR, CLASS_SIGNATURE, METHOD_SIGNATURE, FIELD_SIGNATURE, JAVA_TYPE_SIGNATURE }

    static String of(Goal goal, String text) {
        return tree(switch (goal) {
            case FIELD_DESCRIPTOR -> ClassDesc.ofDescriptor(text);
            case METHOD_DESCRIPTOR -> MethodTypeDesc.ofDescriptor(text);
            case CLASS_SIGNATURE -> ClassSignature.parseFrom(text);
            case METHOD_SIGNATURE -> MethodSignature.parseFrom(text);
            // The JDK has no parser for this goal.
            case FIELD_SIGNATURE -> RefTypeSig.class.cast(Signature.parseFrom(text));
            case JAVA_TYPE_SIGNATURE -> Signature.parseFrom(text);
        });
    }

    static String quote(String text) {
        var out = new StringBuilder("\"");
        for (char unit : text.toCharArray()) {
            if (unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\') out.append(unit);
            else out.append("\\u").append(HexFormat.of().toHexDigits(unit));
        }
        return out.append('"').toString();
    }

    private static String node(Object... items) {
        return join(new StringJoiner(" ", "(", ")"), List.of(items));
    }

    private static String join(StringJoiner out, List<?> items) {
        for (Object item : items) out.add(tree(item));
        return out.toString();
    }

    private static String tree(Object value) {
        return switch (value) {
            case String word -> word;
            case List<?> items -> join(new StringJoiner(" ", "[", "]"), items);
            case ClassDesc it when it.isPrimitive() -> it.displayName();
            case ClassDesc it when it.isArray() -> node("array", it.componentType());
            case ClassDesc it -> node("class", quote(it.descriptorString().substring(1, it.descriptorString().length() - 1)));
            case MethodTypeDesc it -> node(it.parameterList(), it.returnType());
            case ClassSignature it -> node(it.typeParameters(), it.superclassSignature(), it.superinterfaceSignatures());
            case MethodSignature it -> node(it.typeParameters(), it.arguments(), it.result(), it.throwableSignatures());
            case BaseTypeSig it -> ClassDesc.ofDescriptor(it.signatureString()).displayName();
            case ClassTypeSig it -> node("class", classes(it));
            case TypeVarSig it -> node("variable", quote(it.identifier()));
            case ArrayTypeSig it -> node("array", it.componentSignature());
            case TypeArg.Unbounded _ -> "any";
            case TypeArg.Bounded it -> switch (it.wildcardIndicator()) {
                case NONE -> tree(it.boundType());
                case EXTENDS -> node("extends", it.boundType());
                case SUPER -> node("super", it.boundType());
            };
            case TypeParam it -> node(quote(it.identifier()), it.classBound().map(GrammarTree::tree).orElse("none"), it.interfaceBounds());
            default -> throw new AssertionError(value);
        };
    }

    private static String classes(ClassTypeSig type) {
        String name = type.className();
        int slash = name.lastIndexOf('/');
        String before = type.outerType().map(GrammarTree::classes).orElse(quote(name.substring(0, Math.max(slash, 0))));
        return before + " " + quote(name.substring(slash + 1)) + (type.typeArgs().isEmpty() ? "" : " " + tree(type.typeArgs()));
    }
}
