// Computes frames in ASM or java.lang.classfile. Needs JDK 25; see benches/src/bin/frames.rs.
import java.lang.classfile.*;
import java.lang.classfile.ClassHierarchyResolver.ClassHierarchyInfo;
import java.lang.constant.ClassDesc;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.util.*;
import java.util.function.UnaryOperator;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Both get the hierarchy as a map, and copy the pool, which is the fastest way that each has. */
public class Frames {
    static final long WARM_UP_AND_TIMING = 12_000_000_000L;
    static final String OBJECT = "java/lang/Object";
    /** An interface has the superclass Object here, as in its class file. */
    static final Map<String, String> superclasses = new HashMap<>();
    static final Map<ClassDesc, ClassHierarchyInfo> infos = new HashMap<>();
    static long sink;

    /** Prints the best round's nanoseconds, and then the position of each class that it left out. */
    public static void main(String[] arguments) throws Exception {
        for (String line : Files.readAllLines(Path.of(arguments[2]))) {
            String[] row = line.split(";");
            superclasses.put(row[0], row[1]);
            infos.put(ClassDesc.ofInternalName(row[0]), row[2].equals("true")
                    ? ClassHierarchyInfo.ofInterface() : ClassHierarchyInfo.ofClass(ClassDesc.ofInternalName(row[1])));
        }
        infos.put(ClassDesc.ofInternalName(OBJECT), ClassHierarchyInfo.ofClass(null));
        UnaryOperator<byte[]> reframe = arguments[0].equals("ASM") ? Frames::asm : jdk();

        var classes = new ArrayList<byte[]>();
        var leftOut = new ArrayList<Integer>();
        for (var pack = ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[1]))); pack.hasRemaining(); ) {
            byte[] bytes = new byte[pack.getInt()];
            pack.get(bytes);
            try {
                reframe.apply(bytes);
                classes.add(bytes);
            } catch (RuntimeException e) {
                leftOut.add(classes.size() + leftOut.size());
            }
        }
        long best = Long.MAX_VALUE, end = System.nanoTime() + WARM_UP_AND_TIMING;
        for (int round = 0; round < 5 || (System.nanoTime() < end && round < 2000); round++) {
            long start = System.nanoTime();
            for (byte[] bytes : classes) sink += reframe.apply(bytes).length;
            best = Math.min(best, System.nanoTime() - start);
        }
        System.out.println(best);
        leftOut.forEach(System.out::println);
    }

    static UnaryOperator<byte[]> jdk() {
        var context = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(infos::get));
        var transform = ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL);
        return bytes -> context.transformClass(context.parse(bytes), transform);
    }

    static byte[] asm(byte[] bytes) {
        var reader = new ClassReader(bytes);
        var writer = new ClassWriter(reader, ClassWriter.COMPUTE_FRAMES) {
            @Override
            protected String getCommonSuperClass(String first, String second) {
                for (String a = first; !a.equals(OBJECT); a = superclasses.get(a)) {
                    for (String b = second; !b.equals(OBJECT); b = superclasses.get(b)) {
                        if (a.equals(b)) return a;
                    }
                }
                return OBJECT;
            }
        };
        reader.accept(new ClassVisitor(Opcodes.ASM9, writer) {
            // Without a visitor in between, ASM would copy the method and compute nothing.
            @Override
            public MethodVisitor visitMethod(int flags, String name, String descriptor, String signature, String[] thrown) {
                return new MethodVisitor(api, super.visitMethod(flags, name, descriptor, signature, thrown)) {};
            }
        }, ClassReader.SKIP_FRAMES);
        return writer.toByteArray();
    }
}
