// The two jobs in ASM and java.lang.classfile. Needs JDK 25; see benches/readers.sh.
import java.lang.classfile.*;
import java.lang.classfile.Attribute;
import java.lang.classfile.attribute.*;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.util.*;
import java.util.function.Consumer;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

public class Readers {
    static final long WARM_UP_AND_TIMING = 8_000_000_000L;
    static long members, signatures, annotations, instructions, sink;

    public static void main(String[] arguments) throws Exception {
        boolean asm = arguments[0].equals("ASM");
        int newest = asm ? newestForAsm() : ClassFile.latestMajorVersion();
        var classes = new ArrayList<byte[]>();
        for (var pack = ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[1]))); pack.hasRemaining(); ) {
            byte[] bytes = new byte[pack.getInt()];
            pack.get(bytes);
            if (ByteBuffer.wrap(bytes).getChar(6) <= newest) classes.add(bytes);
        }
        time("scan", newest, classes, asm ? Readers::asmScan : bytes -> jdk(bytes, false));
        time("full", newest, classes, asm ? Readers::asmFull : bytes -> jdk(bytes, true));
    }

    static int newestForAsm() throws Exception {
        int newest = 0;
        for (var field : Opcodes.class.getFields()) {
            if (field.getName().matches("V\\d+")) newest = Math.max(newest, field.getInt(null));
        }
        return newest;
    }

    /** The best round counts, so the early ones serve as the warm-up. */
    static void time(String job, int newest, List<byte[]> classes, Consumer<byte[]> read) {
        long best = Long.MAX_VALUE, end = System.nanoTime() + WARM_UP_AND_TIMING;
        for (int round = 0; round < 8 || (System.nanoTime() < end && !classes.isEmpty()); round++) {
            members = signatures = annotations = instructions = 0;
            long start = System.nanoTime();
            classes.forEach(read);
            best = Math.min(best, System.nanoTime() - start);
        }
        System.out.printf("%s %d %d %d %d %d %d%n", job, newest, best, members, signatures, annotations, instructions);
    }

    static void member(String name, String descriptor) {
        members++;
        sink += name.length() + descriptor.length();
    }

    static void signature(String text) {
        if (text == null) return;
        signatures++;
        sink += text.length();
    }

    static void annotation(String descriptor) {
        annotations++;
        sink += descriptor.length();
    }

    static void jdk(byte[] bytes, boolean full) {
        ClassModel model = ClassFile.of().parse(bytes);
        for (FieldModel field : model.fields()) {
            member(field.fieldName().stringValue(), field.fieldType().stringValue());
            attributes(field, full);
        }
        for (MethodModel method : model.methods()) {
            member(method.methodName().stringValue(), method.methodType().stringValue());
            attributes(method, full);
        }
        attributes(model, full);
    }

    static void attributes(AttributedElement element, boolean full) {
        for (Attribute<?> attribute : element.attributes()) {
            if (full) decode(attribute);
            else if (attribute instanceof SignatureAttribute it) signature(it.signature().stringValue());
            else if (attribute instanceof RuntimeVisibleAnnotationsAttribute it) types(it.annotations());
            else if (attribute instanceof RuntimeInvisibleAnnotationsAttribute it) types(it.annotations());
        }
    }

    static void types(List<Annotation> list) {
        for (Annotation it : list) annotation(it.className().stringValue());
    }

    /** Asking for a table decodes it. The elements of the code have its lines, variables and type annotations. */
    static void decode(Attribute<?> attribute) {
        switch (attribute) {
            case CodeAttribute code -> {
                code.forEach(element -> instructions += element instanceof Instruction ? 1 : 0);
                code.findAttribute(Attributes.stackMapTable()).ifPresent(it -> sink += it.entries().size());
            }
            case RecordAttribute it -> it.components().forEach(component -> attributes(component, true));
            case RuntimeVisibleAnnotationsAttribute it -> sink += it.annotations().size();
            case RuntimeInvisibleAnnotationsAttribute it -> sink += it.annotations().size();
            case RuntimeVisibleParameterAnnotationsAttribute it -> sink += it.parameterAnnotations().size();
            case RuntimeInvisibleParameterAnnotationsAttribute it -> sink += it.parameterAnnotations().size();
            case RuntimeVisibleTypeAnnotationsAttribute it -> sink += it.annotations().size();
            case RuntimeInvisibleTypeAnnotationsAttribute it -> sink += it.annotations().size();
            case AnnotationDefaultAttribute it -> sink += it.defaultValue().tag();
            case InnerClassesAttribute it -> sink += it.classes().size();
            case ExceptionsAttribute it -> sink += it.exceptions().size();
            case MethodParametersAttribute it -> sink += it.parameters().size();
            case BootstrapMethodsAttribute it -> sink += it.bootstrapMethods().size();
            case NestMembersAttribute it -> sink += it.nestMembers().size();
            case PermittedSubclassesAttribute it -> sink += it.permittedSubclasses().size();
            case ModuleAttribute it -> sink += it.exports().size();
            default -> {}
        }
    }

    static void asmScan(byte[] bytes) {
        new ClassReader(bytes).accept(ASM_SCAN, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
    }

    static void asmFull(byte[] bytes) {
        new ClassReader(bytes).accept(ASM_FULL, 0);
    }

    static final ClassVisitor ASM_SCAN = new Visitor(false), ASM_FULL = new Visitor(true);

    /** ASM skips the values of an annotation that gets no visitor, as type and parameter annotations do here. */
    static class Visitor extends ClassVisitor {
        static final AnnotationVisitor VALUES = new AnnotationVisitor(Opcodes.ASM9) {
            public AnnotationVisitor visitAnnotation(String name, String descriptor) { return this; }
            public AnnotationVisitor visitArray(String name) { return this; }
        };

        final boolean full;

        final FieldVisitor field = new FieldVisitor(Opcodes.ASM9) {
            public AnnotationVisitor visitAnnotation(String type, boolean visible) { return annotated(type); }
        };

        final MethodVisitor method = new MethodVisitor(Opcodes.ASM9) {
            public AnnotationVisitor visitAnnotation(String type, boolean visible) { return annotated(type); }
            public void visitInsn(int opcode) { instructions++; }
            public void visitIntInsn(int opcode, int operand) { instructions++; }
            public void visitVarInsn(int opcode, int index) { instructions++; }
            public void visitTypeInsn(int opcode, String type) { instructions++; }
            public void visitFieldInsn(int opcode, String owner, String name, String type) { instructions++; }
            public void visitMethodInsn(int opcode, String owner, String name, String type, boolean face) { instructions++; }
            public void visitInvokeDynamicInsn(String name, String type, Handle method, Object... values) { instructions++; }
            public void visitJumpInsn(int opcode, Label target) { instructions++; }
            public void visitLdcInsn(Object value) { instructions++; }
            public void visitIincInsn(int index, int increment) { instructions++; }
            public void visitTableSwitchInsn(int low, int high, Label other, Label... cases) { instructions++; }
            public void visitLookupSwitchInsn(Label other, int[] keys, Label[] cases) { instructions++; }
            public void visitMultiANewArrayInsn(String type, int dimensions) { instructions++; }
        };

        Visitor(boolean full) {
            super(Opcodes.ASM9);
            this.full = full;
        }

        AnnotationVisitor annotated(String type) {
            if (full) return VALUES;
            annotation(type);
            return null;
        }

        public void visit(int version, int flags, String name, String signature, String parent, String[] faces) {
            if (!full) signature(signature);
        }

        public AnnotationVisitor visitAnnotation(String type, boolean visible) {
            return annotated(type);
        }

        public FieldVisitor visitField(int flags, String name, String type, String signature, Object value) {
            member(name, type);
            if (!full) signature(signature);
            return field;
        }

        public MethodVisitor visitMethod(int flags, String name, String type, String signature, String[] thrown) {
            member(name, type);
            if (!full) signature(signature);
            return method;
        }
    }
}
