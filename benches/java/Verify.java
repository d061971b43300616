// Times java.lang.classfile's verifier on a file of classes. Needs JDK 25; see benches/src/bin/verify.rs.
import java.io.ByteArrayInputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.constant.ClassDesc;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;

public class Verify {
    static final long WARM_UP_AND_TIMING = 20_000_000_000L;

    /** Prints the nanoseconds of the best round, so the early ones are the warm-up, and the classes refused. */
    public static void main(String[] arguments) throws Exception {
        var classes = new ArrayList<byte[]>();
        var byName = new HashMap<ClassDesc, byte[]>();
        var pack = ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[0])));
        while (pack.hasRemaining()) {
            byte[] bytes = new byte[pack.getInt()];
            pack.get(bytes);
            classes.add(bytes);
            byName.putIfAbsent(ClassFile.of().parse(bytes).thisClass().asSymbol(), bytes);
        }
        var resolver = ClassHierarchyResolver
                .ofResourceParsing(name -> byName.containsKey(name) ? new ByteArrayInputStream(byName.get(name)) : null)
                .orElse(ClassHierarchyResolver.defaultResolver())
                .cached(HashMap::new);
        var verifier = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(resolver));

        long best = Long.MAX_VALUE, refused = 0, end = System.nanoTime() + WARM_UP_AND_TIMING;
        for (int round = 0; round < 4 || (round < 60 && System.nanoTime() < end); round++) {
            long start = System.nanoTime();
            refused = classes.stream().filter(bytes -> !verifier.verify(bytes).isEmpty()).count();
            best = Math.min(best, System.nanoTime() - start);
        }
        System.out.println(best + " " + refused);
    }
}
