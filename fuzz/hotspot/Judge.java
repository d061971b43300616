import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;

/**
 * Reads classes from standard input, each behind its length as a u4, and answers each with a line: "linked",
 * or what was thrown. A class is defined and linked in a loader of its own, and none of its code runs.
 */
class Judge extends ClassLoader {
    public static void main(String[] arguments) throws IOException {
        var in = new DataInputStream(new BufferedInputStream(System.in));
        try {
            while (true) {
                Throwable thrown = new Judge().link(in.readNBytes(in.readInt()));
                String answer = thrown == null ? "linked" : thrown.getClass().getSimpleName() + " " + thrown.getMessage();
                answer = answer.replaceAll("[^\\x00-\\xFF]+", "<wide>").replaceAll("[^!-~]+", " ");
                System.out.println(answer.substring(0, Math.min(answer.length(), 500)));
            }
        } catch (EOFException end) {
            // The other side is done.
        }
    }

    private Throwable link(byte[] bytes) {
        try {
            // Looking for a field links the class. Listing the fields would also load their types.
            Class<?> defined = defineClass(null, bytes, 0, bytes.length);
            MethodHandles.privateLookupIn(defined, MethodHandles.lookup()).findStaticGetter(defined, "?", Judge.class);
            return null;
        } catch (NoSuchFieldException linked) {
            return null;
        } catch (IllegalAccessException wrapped) {
            return wrapped.getCause() == null ? wrapped : wrapped.getCause();
        } catch (LinkageError | RuntimeException | InternalError | OutOfMemoryError thrown) {
            return thrown;
        }
    }
}
