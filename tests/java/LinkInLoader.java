import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/**
 * Links classes without running them, each in a loader of its own that also defines the class's
 * library. Only so are its package and its place in the hierarchy its own.
 *
 * <p>The argument is a file of records, each behind its length as a u4: a letter, a class's name, a
 * zero byte and the class. L adds the class to the library, and C links it. One line is printed for
 * each record: "linked", what was thrown, or nothing.
 */
public class LinkInLoader {
    static final Map<String, byte[]> LIBRARY = new HashMap<>();

    static class Loader extends ClassLoader {
        Loader() {
            super(ClassLoader.getPlatformClassLoader());
        }

        Class<?> define(String name, byte[] bytes) {
            return defineClass(name, bytes, 0, bytes.length);
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            byte[] bytes = name.startsWith("java.") ? null : LIBRARY.get(name);
            return bytes == null ? getParent().loadClass(name) : define(name, bytes);
        }
    }

    static String link(String name, byte[] bytes) {
        try {
            // Listing the public fields links a class, also an interface, and runs none of its code.
            new Loader().define(name, bytes).getFields();
            return "linked";
        } catch (LinkageError thrown) {
            String message = String.valueOf(thrown.getMessage()).lines().findFirst().orElse("");
            return thrown.getClass().getSimpleName() + " " + message;
        }
    }

    public static void main(String[] arguments) throws Exception {
        StringBuilder lines = new StringBuilder();
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(arguments[0])))) {
            while (in.available() > 0) {
                byte[] record = in.readNBytes(in.readInt());
                int end = 1;
                while (record[end] != 0) {
                    end++;
                }
                String name = new String(record, 1, end - 1, StandardCharsets.UTF_8).replace('/', '.');
                byte[] bytes = java.util.Arrays.copyOfRange(record, end + 1, record.length);
                if (record[0] == 'L') {
                    LIBRARY.put(name, bytes);
                } else {
                    lines.append(link(name, bytes));
                }
                lines.append('\n');
            }
        }
        System.out.print(lines);
    }
}
