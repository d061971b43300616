import java.io.DataInputStream;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.lang.module.ModuleDescriptor;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/**
 * Defines and links each class in a file, without initialising it, and prints one line for each:
 * "linked", or what was thrown. A module goes to the module system instead.
 *
 * <p>Arguments: the file, which has each class behind its length as a u4, then the jars they need.
 */
public class DefineClasses {
    /** One for each class, so that many can have the same name. */
    static class Loader extends ClassLoader {
        Loader(ClassLoader parent) {
            super(parent);
        }

        void link(byte[] bytes) {
            try {
                // Listing the fields links a class, and runs none of its code.
                defineClass(null, bytes, 0, bytes.length).getFields();
            } catch (NoClassDefFoundError error) {
                if (!String.valueOf(error.getMessage()).endsWith("ACC_MODULE is set")) {
                    throw error;
                }
                ModuleDescriptor.read(ByteBuffer.wrap(bytes));
            } catch (ClassFormatError error) {
                // HotSpot can object to a module's pool before it sees that it is a module.
                try {
                    ModuleDescriptor.read(ByteBuffer.wrap(bytes));
                } catch (RuntimeException notAModule) {
                    throw error;
                }
            }
        }
    }

    public static void main(String[] arguments) throws Exception {
        URL[] jars = new URL[arguments.length - 1];
        for (int i = 0; i < jars.length; i++) {
            jars[i] = Path.of(arguments[i + 1]).toUri().toURL();
        }
        ClassLoader parent = new URLClassLoader(jars);
        StringBuilder lines = new StringBuilder();
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(arguments[0])))) {
            while (in.available() > 0) {
                byte[] bytes = in.readNBytes(in.readInt());
                try {
                    new Loader(parent).link(bytes);
                    lines.append("linked\n");
                } catch (LinkageError | RuntimeException thrown) {
                    String message = String.valueOf(thrown.getMessage()).lines().findFirst().orElse("");
                    lines.append(thrown.getClass().getSimpleName()).append(' ').append(message).append('\n');
                }
            }
        }
        System.out.print(lines);
    }
}
