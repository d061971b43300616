import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.lang.classfile.*;
import java.lang.classfile.Signature.*;
import java.lang.classfile.TypeAnnotation.TypePathComponent;
import java.lang.classfile.attribute.InnerClassInfo;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.reflect.AccessFlag;
import java.util.*;

/**
 * A second opinion, from java.lang.classfile, on the kinds of warning that real classes get. For each
 * class it prints the rule of each flaw, sorted. The argument is a file as for DefineClasses.
 */
public class ListFlaws {
    final ClassModel model;
    final List<String> flaws = new ArrayList<>();
    final Map<ClassDesc, InnerClassInfo> nested = new HashMap<>();

    ListFlaws(ClassModel model) {
        this.model = model;
        model.findAttribute(Attributes.innerClasses())
                .ifPresent(rows -> rows.classes().forEach(row -> nested.put(row.innerClass().asSymbol(), row)));
        if (model.flags().has(AccessFlag.INTERFACE) && !model.flags().has(AccessFlag.ABSTRACT)) {
            flaws.add("class-flags");
        }
        var signature = model.findAttribute(Attributes.signature()).map(it -> it.asClassSignature());
        signature.ifPresent(this::checkSupertypes);
        List<TypeParam> variables = signature.map(ClassSignature::typeParameters).orElse(List.of());
        model.fields().forEach(field -> checkField(field, variables));
        model.methods().forEach(method -> checkMethod(method, variables));
        Collections.sort(flaws);
    }

    void checkSupertypes(ClassSignature signature) {
        var named = signature.superinterfaceSignatures().stream().map(ClassTypeSig::classDesc).toList();
        if (!named.equals(model.interfaces().stream().map(it -> it.asSymbol()).toList())
                || !signature.superclassSignature().classDesc().equals(model.superclass().get().asSymbol())) {
            flaws.add("signature-erasure");
        }
    }

    void checkField(FieldModel field, List<TypeParam> variables) {
        Signature type = field.findAttribute(Attributes.signature())
                .map(it -> it.asTypeSignature()).orElse(Signature.of(field.fieldTypeSymbol()));
        if (!erasesTo(type, field.fieldTypeSymbol(), variables)) {
            flaws.add("signature-erasure");
        }
        typeAnnotations(field).forEach(entry -> checkPath(type, entry.targetPath()));
    }

    void checkMethod(MethodModel method, List<TypeParam> classVariables) {
        var descriptor = method.methodTypeSymbol();
        MethodSignature signature = method.findAttribute(Attributes.signature())
                .map(it -> it.asMethodSignature()).orElse(MethodSignature.of(descriptor));
        var variables = new ArrayList<>(signature.typeParameters());
        variables.addAll(classVariables);
        int matched = 0;
        for (ClassDesc actual : descriptor.parameterList()) {
            if (matched < signature.arguments().size() && erasesTo(signature.arguments().get(matched), actual, variables)) {
                matched++;
            }
        }
        if (matched < signature.arguments().size() || !erasesTo(signature.result(), descriptor.returnType(), variables)) {
            flaws.add("signature-erasure");
        }
        boolean isConstructor = method.methodName().equalsString("<init>");
        for (TypeAnnotation entry : isConstructor ? List.<TypeAnnotation>of() : typeAnnotations(method)) {
            if (entry.targetInfo() instanceof TypeAnnotation.FormalParameterTarget target) {
                checkPath(signature.arguments().get(target.formalParameterIndex()), entry.targetPath());
            } else if (entry.targetInfo().targetType() == TypeAnnotation.TargetType.METHOD_RETURN) {
                checkPath(signature.result(), entry.targetPath());
            }
        }
    }

    static boolean erasesTo(Signature type, ClassDesc actual, List<TypeParam> variables) {
        return switch (type) {
            case BaseTypeSig base -> actual.descriptorString().equals(base.signatureString());
            case ClassTypeSig named -> named.classDesc().equals(actual);
            case ArrayTypeSig array ->
                    actual.isArray() && erasesTo(array.componentSignature(), actual.componentType(), variables);
            case TypeVarSig variable -> variables.stream()
                    .filter(it -> it.identifier().equals(variable.identifier())).findFirst()
                    .map(it -> it.classBound().or(() -> it.interfaceBounds().stream().findFirst())
                            .map(bound -> erasesTo(bound, actual, variables))
                            .orElse(actual.equals(ConstantDescs.CD_Object)))
                    .orElse(!actual.isPrimitive());
        };
    }

    static List<TypeAnnotation> typeAnnotations(AttributedElement member) {
        List<TypeAnnotation> all = new ArrayList<>();
        member.findAttribute(Attributes.runtimeVisibleTypeAnnotations()).ifPresent(it -> all.addAll(it.annotations()));
        member.findAttribute(Attributes.runtimeInvisibleTypeAnnotations()).ifPresent(it -> all.addAll(it.annotations()));
        return all;
    }

    /** How many enclosing classes a type has whose instances it needs. */
    int depth(ClassDesc type) {
        InnerClassInfo row = nested.get(type);
        return row == null || row.has(AccessFlag.STATIC) ? 0 : 1 + row.outerClass().map(it -> depth(it.asSymbol())).orElse(0);
    }

    void checkPath(Signature type, List<TypePathComponent> path) {
        Object part = type;
        int entered = 0;
        for (TypePathComponent step : path) {
            boolean staysInClass = step.typePathKind() == TypePathComponent.Kind.INNER_TYPE;
            part = switch (step.typePathKind()) {
                case ARRAY -> part instanceof ArrayTypeSig array ? array.componentSignature() : null;
                case INNER_TYPE -> part instanceof ClassTypeSig named && entered < depth(named.classDesc()) ? named : null;
                case WILDCARD -> part instanceof TypeArg.Bounded wildcard ? wildcard.boundType() : null;
                case TYPE_ARGUMENT -> part instanceof ClassTypeSig named
                        ? argument(named, depth(named.classDesc()) - entered, step.typeArgumentIndex()) : null;
            };
            entered = staysInClass ? entered + 1 : 0;
        }
        if (part == null) {
            flaws.add("type-path");
        }
    }

    static Object argument(ClassTypeSig type, int outwards, int index) {
        if (outwards > 0) {
            return type.outerType().map(outer -> argument(outer, outwards - 1, index)).orElse(null);
        }
        TypeArg argument = index < type.typeArgs().size() ? type.typeArgs().get(index) : null;
        return argument instanceof TypeArg.Bounded bounded && bounded.wildcardIndicator() == TypeArg.Bounded.WildcardIndicator.NONE
                ? bounded.boundType() : argument;
    }

    public static void main(String[] arguments) throws Exception {
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(arguments[0])))) {
            while (in.available() > 0) {
                System.out.println(String.join(" ", new ListFlaws(ClassFile.of().parse(in.readNBytes(in.readInt()))).flaws));
            }
        }
    }
}
