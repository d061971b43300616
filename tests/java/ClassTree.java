import java.lang.classfile.*;
import java.lang.classfile.TypeAnnotation.*;
import java.lang.classfile.attribute.*;
import java.lang.classfile.attribute.StackMapFrameInfo.*;
import java.lang.classfile.constantpool.*;
import java.lang.classfile.instruction.*;
import java.lang.constant.ClassDesc;
import java.util.*;
import jdk.internal.classfile.impl.BoundAttribute;

/** The tree of a whole class, from java.lang.classfile. An array prints as a node, and a List as a list. */
class ClassTree {
    /** An index whose text should parse as the goal. */
    private record Use(Utf8Entry text, GrammarTree.Goal goal) {}

    /** An attribute, with the goal that a Signature has in its place. */
    private record Placed(Attribute<?> attribute, GrammarTree.Goal signature) {}

    private final StringBuilder out = new StringBuilder();
    private final Set<Use> uses = new TreeSet<>(Comparator.comparingInt((Use use) -> use.text.index()).thenComparing(Use::goal));
    /** What labels belong to. */
    private CodeAttribute code;

    static String of(ClassModel model) {
        var tree = new ClassTree();
        var constants = new ArrayList<Object>();
        for (PoolEntry entry : model.constantPool()) constants.add(constant(entry));
        tree.print(node(model.majorVersion(), model.minorVersion(), model.constantPool().size()));
        tree.print(constants);
        tree.print(node(model.flags().flagsMask(), model.thisClass(), model.superclass(), model.interfaces()));
        tree.print(node(model.fields(), model.methods(), attributes(model, GrammarTree.Goal.CLASS_SIGNATURE)));
        for (Use use : tree.uses) {
            String parsed;
            try {
                parsed = GrammarTree.of(use.goal, use.text.stringValue());
            } catch (IllegalArgumentException | ClassCastException refusal) {
                parsed = "rejected";
            }
            tree.print(node(use.text, parsed));
        }
        return tree.out.toString();
    }

    private static Object[] node(Object... items) {
        return items;
    }

    private static Use field(Utf8Entry descriptor) {
        return new Use(descriptor, GrammarTree.Goal.FIELD_DESCRIPTOR);
    }

    private static Use method(Utf8Entry descriptor) {
        return new Use(descriptor, GrammarTree.Goal.METHOD_DESCRIPTOR);
    }

    private static List<Placed> attributes(AttributedElement owner, GrammarTree.Goal signature) {
        return owner.attributes().stream().map(attribute -> new Placed(attribute, signature)).toList();
    }

    private static String bytes(byte[] bytes) {
        var list = new StringJoiner(" ", "[", "]");
        for (byte it : bytes) list.add(Integer.toString(it & 0xFF));
        return list.toString();
    }

    private StringBuilder word() {
        char last = out.isEmpty() ? '(' : out.charAt(out.length() - 1);
        return last == '(' || last == '[' ? out : out.append(' ');
    }

    private void print(Object value) {
        if (value instanceof Integer number) {
            word().append(number.intValue());
        } else if (value instanceof String text) {
            word().append(text);
        } else if (value instanceof Object[] items) {
            word().append('(');
            for (Object item : items) print(item);
            out.append(')');
        } else if (value instanceof PoolEntry entry) {
            word().append('#').append(entry.index());
        } else if (value instanceof List<?> items) {
            word().append('[');
            for (Object item : items) print(item);
            out.append(']');
        } else {
            print(expand(value));
        }
    }

    private static Object[] constant(PoolEntry entry) {
        return switch (entry) {
            case Utf8Entry it -> node(it, "Utf8", GrammarTree.quote(it.stringValue()));
            case IntegerEntry it -> node(it, "Integer", it.intValue());
            case FloatEntry it -> node(it, "Float", Float.floatToRawIntBits(it.floatValue()));
            case LongEntry it -> node(it, "Long", "" + it.longValue());
            case DoubleEntry it -> node(it, "Double", "" + Double.doubleToRawLongBits(it.doubleValue()));
            case ClassEntry it -> node(it, "Class", it.name());
            case StringEntry it -> node(it, "String", it.utf8());
            case FieldRefEntry it -> node(it, "Fieldref", node(it.owner(), it.nameAndType()));
            case MethodRefEntry it -> node(it, "Methodref", node(it.owner(), it.nameAndType()));
            case InterfaceMethodRefEntry it -> node(it, "InterfaceMethodref", node(it.owner(), it.nameAndType()));
            case NameAndTypeEntry it ->
                node(it, "NameAndType", node(it.name(), it.type().stringValue().startsWith("(") ? method(it.type()) : field(it.type())));
            case MethodHandleEntry it -> node(it, "MethodHandle", node(it.kind(), it.reference()));
            case MethodTypeEntry it -> node(it, "MethodType", method(it.descriptor()));
            case ConstantDynamicEntry it -> node(it, "Dynamic", node(it.bootstrapMethodIndex(), it.nameAndType()));
            case InvokeDynamicEntry it -> node(it, "InvokeDynamic", node(it.bootstrapMethodIndex(), it.nameAndType()));
            case ModuleEntry it -> node(it, "Module", it.name());
            case PackageEntry it -> node(it, "Package", it.name());
        };
    }

    private Object expand(Object value) {
        return switch (value) {
            case Use it -> {
                uses.add(it);
                yield it.text;
            }
            case LineNumberInfo it -> node(it.startPc(), it.lineNumber());
            case LocalVariableInfo it -> node(it.startPc(), it.length(), it.name(), field(it.type()), it.slot());
            case Placed(var it, var signature) -> {
                Object body = it instanceof SignatureAttribute text ? new Use(text.signature(), signature) : body(it);
                yield body == null
                        ? node("opaque", it.attributeName(), bytes(((BoundAttribute<?>) it).contents()))
                        : node(it.attributeMapper().name(), it.attributeName(), body);
            }
            case Optional<?> it -> it.isPresent() ? it.get() : "none";
            case Label it -> code.labelToBci(it);
            case SimpleVerificationTypeInfo it -> it.name().toLowerCase(Locale.ROOT);
            case ObjectVerificationTypeInfo it -> node("object", it.className());
            case UninitializedVerificationTypeInfo it -> node("uninitialized", it.newTarget());
            case FieldModel it ->
                node(it.flags().flagsMask(), it.fieldName(), field(it.fieldType()), attributes(it, GrammarTree.Goal.FIELD_SIGNATURE));
            case MethodModel it ->
                node(it.flags().flagsMask(), it.methodName(), method(it.methodType()), attributes(it, GrammarTree.Goal.METHOD_SIGNATURE));
            case RecordComponentInfo it -> node(it.name(), field(it.descriptor()), attributes(it, GrammarTree.Goal.FIELD_SIGNATURE));
            case LocalVariableTypeInfo it ->
                node(it.startPc(), it.length(), it.name(), new Use(it.signature(), GrammarTree.Goal.FIELD_SIGNATURE), it.slot());
            case ExceptionCatch it -> node(it.tryStart(), it.tryEnd(), it.handler(), it.catchType());
            case InnerClassInfo it -> node(it.innerClass(), it.outerClass(), it.innerName(), it.flagsMask());
            case BootstrapMethodEntry it -> node(it.bootstrapMethod(), it.arguments());
            case MethodParameterInfo it -> node(it.name(), it.flagsMask());
            case ModuleRequireInfo it -> node(it.requires(), it.requiresFlagsMask(), it.requiresVersion());
            case ModuleExportInfo it -> node(it.exportedPackage(), it.exportsFlagsMask(), it.exportsTo());
            case ModuleOpenInfo it -> node(it.openedPackage(), it.opensFlagsMask(), it.opensTo());
            case ModuleProvideInfo it -> node(it.provides(), it.providesWith());
            case Annotation it -> node(field(it.className()), it.elements());
            case AnnotationElement it -> node(it.name(), it.value());
            case AnnotationValue.OfString it -> node("string", it.constant());
            case AnnotationValue.OfConstant it -> node(ClassDesc.ofDescriptor(Character.toString(it.tag())).displayName(), it.constant());
            case AnnotationValue.OfEnum it -> node("enum", field(it.className()), it.constantName());
            case AnnotationValue.OfClass it -> node("class", it.className());
            case AnnotationValue.OfAnnotation it -> node("annotation", it.annotation());
            case AnnotationValue.OfArray it -> node("array", it.values());
            case TypeAnnotation it ->
                node("0x%02x".formatted(it.targetInfo().targetType().targetTypeValue()), target(it.targetInfo()), it.targetPath(), it.annotation());
            case TypePathComponent it -> node(it.typePathKind().tag(), it.typeArgumentIndex());
            case LocalVarTargetInfo it -> node(it.startLabel(), code.labelToBci(it.endLabel()) - code.labelToBci(it.startLabel()), it.index());
            default -> throw new AssertionError(value);
        };
    }

    /** Null for an attribute that the JVMS does not define. */
    private Object body(Attribute<?> attribute) {
        return switch (attribute) {
            case CodeAttribute it -> {
                code = it;
                yield node(it.maxStack(), it.maxLocals(), instructions(), it.exceptionHandlers(), attributes(it, GrammarTree.Goal.FIELD_SIGNATURE));
            }
            case LineNumberTableAttribute it -> it.lineNumbers();
            case LocalVariableTableAttribute it -> it.localVariables();
            case LocalVariableTypeTableAttribute it -> it.localVariableTypes();
            case StackMapTableAttribute it -> frames(it.entries());
            case ConstantValueAttribute it -> it.constant();
            case ExceptionsAttribute it -> it.exceptions();
            case InnerClassesAttribute it -> it.classes();
            case EnclosingMethodAttribute it -> node(it.enclosingClass(), it.enclosingMethod());
            case SyntheticAttribute _, DeprecatedAttribute _ -> node();
            case SourceFileAttribute it -> it.sourceFile();
            case SourceDebugExtensionAttribute it -> bytes(it.contents());
            case RuntimeVisibleAnnotationsAttribute it -> it.annotations();
            case RuntimeInvisibleAnnotationsAttribute it -> it.annotations();
            case RuntimeVisibleParameterAnnotationsAttribute it -> it.parameterAnnotations();
            case RuntimeInvisibleParameterAnnotationsAttribute it -> it.parameterAnnotations();
            case RuntimeVisibleTypeAnnotationsAttribute it -> it.annotations();
            case RuntimeInvisibleTypeAnnotationsAttribute it -> it.annotations();
            case AnnotationDefaultAttribute it -> it.defaultValue();
            case BootstrapMethodsAttribute it -> it.bootstrapMethods();
            case MethodParametersAttribute it -> it.parameters();
            case ModuleAttribute it ->
                node(it.moduleName(), it.moduleFlagsMask(), it.moduleVersion(), it.requires(), it.exports(), it.opens(), it.uses(), it.provides());
            case ModulePackagesAttribute it -> it.packages();
            case ModuleMainClassAttribute it -> it.mainClass();
            case NestHostAttribute it -> it.nestHost();
            case NestMembersAttribute it -> it.nestMembers();
            case RecordAttribute it -> it.components();
            case PermittedSubclassesAttribute it -> it.permittedSubclasses();
            default -> null;
        };
    }

    private static Object[] target(TargetInfo target) {
        return switch (target) {
            case TypeParameterTarget it -> node("type_parameter", it.typeParameterIndex());
            case SupertypeTarget it -> node("supertype", it.supertypeIndex());
            case TypeParameterBoundTarget it -> node("type_parameter_bound", it.typeParameterIndex(), it.boundIndex());
            case EmptyTarget _ -> node("empty");
            case FormalParameterTarget it -> node("formal_parameter", it.formalParameterIndex());
            case ThrowsTarget it -> node("throws", it.throwsTargetIndex());
            case LocalVarTarget it -> node("localvar", it.table());
            case CatchTarget it -> node("catch", it.exceptionTableIndex());
            case OffsetTarget it -> node("offset", it.target());
            case TypeArgumentTarget it -> node("type_argument", it.target(), it.typeArgumentIndex());
        };
    }

    /** The JDK gives each frame in full, so this cuts it back to what the file lists. */
    private List<Object> frames(List<StackMapFrameInfo> frames) {
        var nodes = new ArrayList<Object>();
        int previous = -1;
        for (var frame : frames) {
            int type = frame.frameType(), offset = code.labelToBci(frame.target()), locals = frame.locals().size();
            int listed = type == 255 ? locals : Math.max(type - 251, 0);
            nodes.add(node(type, offset - previous - 1, frame.locals().subList(locals - listed, locals), frame.stack()));
            previous = offset;
        }
        return nodes;
    }

    private List<Object> instructions() {
        var nodes = new ArrayList<Object>();
        int offset = 0;
        for (CodeElement element : code) {
            if (element instanceof Instruction instruction) {
                nodes.add(instruction(offset, instruction));
                offset += instruction.sizeInBytes();
            }
        }
        return nodes;
    }

    private static final List<String> MNEMONICS = Arrays.stream(Opcode.values())
            .map(it -> (it.isWide() ? "wide " + it.name().replace("_W", "") : it.name()).toLowerCase(Locale.ROOT))
            .toList();

    private Object[] instruction(int at, Instruction instruction) {
        String name = MNEMONICS.get(instruction.opcode().ordinal());
        return switch (instruction) {
            case LoadInstruction it -> node(at, name, it.slot());
            case InvokeInstruction it when it.opcode() == Opcode.INVOKEINTERFACE -> node(at, name, it.method(), it.count());
            case InvokeInstruction it -> node(at, name, it.method());
            case StoreInstruction it -> node(at, name, it.slot());
            case FieldInstruction it -> node(at, name, it.field());
            case ConstantInstruction.LoadConstantInstruction it -> node(at, name, it.constantEntry());
            case ConstantInstruction.ArgumentConstantInstruction it -> node(at, name, it.constantValue());
            case BranchInstruction it -> node(at, name, distance(at, it.target()));
            case IncrementInstruction it -> node(at, name, it.slot(), it.constant());
            case InvokeDynamicInstruction it -> node(at, name, it.invokedynamic());
            case TypeCheckInstruction it -> node(at, name, it.type());
            case NewObjectInstruction it -> node(at, name, it.className());
            case NewPrimitiveArrayInstruction it -> node(at, name, it.typeKind().newarrayCode());
            case NewReferenceArrayInstruction it -> node(at, name, it.componentType());
            case NewMultiArrayInstruction it -> node(at, name, it.arrayType(), it.dimensions());
            case TableSwitchInstruction it ->
                node(at, name, node(distance(at, it.defaultTarget()), it.lowValue(), it.highValue(), cases(at, it.cases())));
            case LookupSwitchInstruction it -> node(at, name, node(distance(at, it.defaultTarget()), cases(at, it.cases())));
            case DiscontinuedInstruction.JsrInstruction it -> node(at, name, distance(at, it.target()));
            case DiscontinuedInstruction.RetInstruction it -> node(at, name, it.slot());
            default -> node(at, name);
        };
    }

    private int distance(int from, Label to) {
        return code.labelToBci(to) - from;
    }

    private List<Object[]> cases(int at, List<SwitchCase> cases) {
        return cases.stream().map(it -> node(it.caseValue(), distance(at, it.target()))).toList();
    }
}
